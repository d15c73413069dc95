//! The shape of a block that is more than a plain cube, as baked quads. One model is shared by
//! every block that has it. Coordinates are in blocks, from the lowest corner of the cell.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use crate::world::{Alpha, BlockPos, Face, Texture, Tint, srgb_to_linear};

/// What a surface shows.
#[derive(Debug, Clone, PartialEq)]
pub struct Paint {
    pub texture: Option<Arc<Texture>>,
    /// sRGB. It multiplies the texture, and is all there is without one.
    pub colour: [u8; 3],
    /// The place's shade multiplies it further.
    pub tint: Option<Tint>,
    /// It multiplies the texture's alpha.
    pub opacity: f32,
    /// As in a material. With a texture, only the bright texels glow.
    pub emission: f32,
}

impl Paint {
    pub fn alpha(&self) -> Alpha {
        if self.opacity < 1.0 {
            Alpha::Blended
        } else {
            self.texture.as_ref().map_or(Alpha::Solid, |texture| texture.alpha)
        }
    }

    pub fn linear_colour(&self) -> Vec3 {
        Vec3::from(self.colour.map(srgb_to_linear))
    }
}

/// It is seen from one side only.
#[derive(Debug, Clone, PartialEq)]
pub struct BakedQuad {
    /// Anticlockwise from the front, and a parallelogram.
    pub corners: [Vec3; 4],
    /// From (0, 0) at the texture's top left to (1, 1).
    pub uvs: [Vec2; 4],
    pub paint: Paint,
    /// The side on which a neighbour that covers it hides it.
    pub hidden_by: Option<Face>,
    /// False for such as grass, which is lit alike from every side.
    pub is_shaded: bool,
}

impl BakedQuad {
    /// Its length is the baked quad's area.
    pub fn area_normal(&self) -> Vec3 {
        (self.corners[1] - self.corners[0]).cross(self.corners[3] - self.corners[0])
    }

    /// The direction that it most nearly faces.
    pub fn facing(&self) -> Face {
        let normal = self.area_normal();
        let axis = normal.abs().max_position();
        Face::new(axis, normal[axis] > 0.0)
    }

    /// Whether it lies in the side of the cell that it faces.
    pub fn is_flush(&self) -> bool {
        let face = self.facing();
        self.corners.iter().all(|corner| (corner[face.axis()] - f32::from(face.is_positive())).abs() < 1e-4)
    }

    pub fn bounds(&self) -> [Vec3; 2] {
        [Vec3::min, Vec3::max].map(|pick| self.corners.into_iter().reduce(pick).unwrap_or_default())
    }
}

/// Which of the 16 × 16 squares of one side of a cell something takes. Opposite sides are laid out alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Footprint([u16; 16]);

impl Footprint {
    pub const FULL: Self = Self([u16::MAX; 16]);

    /// `margin`, in squares, is added around the baked quad before it is rounded to whole ones.
    fn add(&mut self, baked: &BakedQuad, side: Face, margin: f32) {
        let [min, max] = baked.bounds();
        let span = |axis: usize| {
            let [from, to] = [min[axis % 3] * 16.0 - margin, max[axis % 3] * 16.0 + margin];
            from.round().max(0.0) as usize..to.round().clamp(0.0, 16.0) as usize
        };
        let bits: u16 = span(side.axis() + 1).map(|bit| 1 << bit).sum();
        for row in span(side.axis() + 2) {
            self.0[row] |= bits;
        }
    }

    #[inline]
    pub fn covers(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).fold(0, |bare, (own, other)| bare | other & !own) == 0
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Model {
    pub baked_quads: Vec<BakedQuad>,
    /// The lowest and highest corners of boxes that make up its body, for aiming at it and for printing it.
    pub boxes: Vec<[Vec3; 2]>,
    /// For each side, what it blocks from sight, and what must be blocked to hide its own baked quads there.
    pub blocks: [Footprint; 6],
    pub shows: [Option<Footprint>; 6],
    /// One for each baked quad.
    pub bearings: Vec<Bearing>,
}

/// All that meshing asks of a baked quad, for every block that has it, in a few bytes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bearing {
    /// The layer of the cells around its block that occludes it: three times the axis, plus 0 for the layer before the
    /// block, 1 for its own and 2 for the one after. A baked quad that is not shaded has 9.
    pub layer: u8,
    pub is_blended: bool,
    /// A bit for the side that can hide it, if one can.
    pub hidden_by: u8,
}

impl Bearing {
    /// More than any [`Self::layer`], and a power of two.
    pub const LAYERS: usize = 16;
}

impl Model {
    /// The most that a material chooses among, counting repeats.
    pub const MAX_VARIANTS: usize = 32;
    pub const MAX_BAKED_QUADS: usize = 4096;

    /// Baked quads with no area are dropped, as are any past the limit.
    pub fn new(mut baked_quads: Vec<BakedQuad>, boxes: Vec<[Vec3; 2]>) -> Self {
        const ALMOST_HALF: f32 = 0.49;
        baked_quads.retain(|baked| baked.area_normal().length() > 1e-8);
        baked_quads.truncate(Self::MAX_BAKED_QUADS);
        let (mut blocks, mut shows) = ([Footprint::default(); 6], [None; 6]);
        for baked in &baked_quads {
            let [min, max] = baked.bounds();
            let size = max - min;
            let is_upright =
                (size.x * size.y + size.y * size.z + size.z * size.x - baked.area_normal().length()).abs() < 1e-4;
            if baked.is_flush() && is_upright && baked.paint.alpha() == Alpha::Solid {
                blocks[baked.facing() as usize].add(baked, baked.facing(), -ALMOST_HALF);
            }
            if let Some(side) = baked.hidden_by {
                let shown: &mut Footprint = shows[side as usize].get_or_insert_default();
                shown.add(baked, side, ALMOST_HALF);
                // One that lies further in can be seen past the edges of whatever is straight before it.
                if !baked.is_flush() || baked.facing() != side {
                    *shown = Footprint::FULL;
                }
            }
        }
        let bearing = |baked: &BakedQuad| Bearing {
            layer: match baked.facing() {
                _ if !baked.is_shaded => 9,
                face if baked.is_flush() => 3 * face.axis() as u8 + 2 * u8::from(face.is_positive()),
                face => 3 * face.axis() as u8 + 1,
            },
            is_blended: baked.paint.alpha() == Alpha::Blended,
            hidden_by: baked.hidden_by.map_or(0, |side| 1 << side as u8),
        };
        let bearings = baked_quads.iter().map(bearing).collect();
        Self { baked_quads, boxes, blocks, shows, bearings }
    }

    pub fn seals(&self, side: Face) -> bool {
        self.blocks[side as usize] == Footprint::FULL
    }
}

/// A cell's seed is the dot product of its position with these. `shaders/scene.wgsl` has them too.
const SEED_STRIDES: [u32; 3] = [0x8da6_b343, 0xd816_3841, 0xcb1a_b31f];

pub fn seed_of(cell: glam::IVec3) -> u32 {
    cell.as_uvec3().wrapping_mul(SEED_STRIDES.into()).to_array().into_iter().fold(0, u32::wrapping_add)
}

/// Which of a material's `count` variants a block has. `variant_of` in `shaders/paint.wgsl` agrees.
#[inline]
pub fn variant_at(block: BlockPos, count: usize) -> usize {
    if count < 2 {
        return 0;
    }
    let seed = seed_of(block.0);
    let bits = (seed ^ seed >> 16).wrapping_mul(0x7feb_352d);
    let bits = (bits ^ bits >> 15).wrapping_mul(0x846c_a68b);
    (bits >> 16) as usize % count
}
