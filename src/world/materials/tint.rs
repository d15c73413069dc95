//! Colours that vary from place to place, such as the green of grass.
//!
//! Like light, a tint is kept apart from the voxels and looked up in the shader, so it never limits merging.

use glam::{IVec2, Vec2, Vec3};

use crate::world::CHUNK;

/// Which of a place's tints a material takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Tint {
    Grass,
    Foliage,
    Water,
}

/// For each [`Tint`], what a material's linear colour is multiplied by. All ones change nothing.
pub type Shades = [Vec3; 3];

/// The shades over one chunk's footprint, at the corners of a coarse grid. `shaders/face.wgsl` blends them.
#[derive(Debug, Clone, PartialEq)]
pub struct Tints([[u32; Self::CORNERS * Self::CORNERS]; 3]);

impl Tints {
    /// Cells from one corner to the next.
    pub const SPACING: usize = 4;
    pub const CORNERS: usize = CHUNK / Self::SPACING + 1;
    /// A channel has ten bits, and this many of their steps make 1.
    const UNIT: f32 = 128.0;

    pub fn from_corners(mut shades_at: impl FnMut(IVec2) -> Shades) -> Self {
        let mut words = [[0; Self::CORNERS * Self::CORNERS]; 3];
        for corner in 0..Self::CORNERS * Self::CORNERS {
            let at = IVec2::new((corner % Self::CORNERS) as i32, (corner / Self::CORNERS) as i32);
            for (grid, shade) in words.iter_mut().zip(shades_at(at)) {
                let steps = (shade * Self::UNIT).round().min(Vec3::splat(1023.0)).as_uvec3();
                grid[corner] = steps.x | steps.y << 10 | steps.z << 20;
            }
        }
        Self(words)
    }

    /// As the GPU gets them: a grid for each tint, in rows along x.
    pub fn words(&self) -> &[u32] {
        self.0.as_flattened()
    }

    /// The shade at a point whose x and z are counted in cells from the chunk's corner.
    pub fn at(&self, tint: Tint, point: Vec2) -> Vec3 {
        let on_grid = (point / Self::SPACING as f32).clamp(Vec2::ZERO, Vec2::splat(Self::CORNERS as f32 - 1.001));
        let first = on_grid.y as usize * Self::CORNERS + on_grid.x as usize;
        let corner = |step: usize| {
            let word = self.0[tint as usize][first + step];
            Vec3::from([0, 10, 20].map(|shift| (word >> shift & 1023) as f32)) / Self::UNIT
        };
        let row = |start: usize| corner(start).lerp(corner(start + 1), on_grid.x.fract());
        row(0).lerp(row(Self::CORNERS), on_grid.y.fract())
    }
}
