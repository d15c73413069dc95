//! Blocks that were copied, and the ways that they can be turned before they are put down.

use glam::IVec3;

use crate::words::grouped;
use crate::world::{BlockPos, Chunk, Edit, MaterialId, Region, World};

/// It keeps the table of materials that it came with, so it outlasts its world.
#[derive(Clone)]
pub struct Clip {
    blocks: World,
    bounds: Region,
}

/// Where a clip's three axes point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Orientation([IVec3; 3]);

impl Default for Orientation {
    fn default() -> Self {
        Self(IVec3::AXES)
    }
}

impl Orientation {
    /// By a quarter, clockwise from above.
    pub fn turned(self) -> Self {
        Self(self.0.map(|axis| IVec3::new(-axis.z, axis.y, axis.x)))
    }

    pub fn flipped(self, axis: usize) -> Self {
        Self(self.0.map(|way| way - 2 * IVec3::AXES[axis] * way))
    }

    fn forwards(self, offset: IVec3) -> IVec3 {
        self.0[0] * offset.x + self.0[1] * offset.y + self.0[2] * offset.z
    }

    fn backwards(self, offset: IVec3) -> IVec3 {
        IVec3::from(self.0.map(|axis| axis.dot(offset)))
    }
}

impl Clip {
    /// The most that is copied, cleared or pasted at once: the volume of its box, air included.
    pub const MAX_VOLUME: u64 = 1 << 26;

    /// The cost is in chunks, of which a long, thin box has many.
    pub const MAX_SIDE: u64 = 4096;

    pub fn check_size(region: Region) -> Result<(), String> {
        let size = region.size().as_u64vec3();
        if size.max_element() > Self::MAX_SIDE || size.element_product() > Self::MAX_VOLUME {
            let [volume, side] = [Self::MAX_VOLUME, Self::MAX_SIDE].map(grouped);
            return Err(format!(
                "that is {} × {} × {}, and the limit is a box of {volume} blocks, or {side} a side",
                size.x, size.y, size.z
            ));
        }
        Ok(())
    }

    /// Takes all the stored blocks of a world that has no generator.
    pub fn new(blocks: World) -> Result<Self, String> {
        let bounds = blocks.bounds().ok_or("there are no blocks in it")?;
        Self::check_size(bounds)?;
        Ok(Self { blocks, bounds })
    }

    pub fn blocks(&self) -> &World {
        &self.blocks
    }

    /// The tightest box around its blocks, where they came from.
    pub fn bounds(&self) -> Region {
        self.bounds
    }

    pub fn size(&self, orientation: Orientation) -> IVec3 {
        orientation.forwards(self.bounds.size()).abs()
    }
}

impl World {
    /// Puts a clip's lowest corner at `corner`. Its air changes nothing. `materials` gives this world's material
    /// for each index of the clip's.
    pub fn paste(&mut self, clip: &Clip, orientation: Orientation, corner: IVec3, materials: &[MaterialId]) -> Edit {
        let region = Region::new(corner, corner + clip.size(orientation));
        // Where the clip's first block lands.
        let first = corner - orientation.forwards(clip.bounds.size() - 1).min(IVec3::ZERO);
        let source_of = |block: IVec3| BlockPos(clip.bounds.min + orientation.backwards(block - first));
        let mut edit = Edit::default();
        for pos in region.chunks(0) {
            let part = region.intersection(pos.region());
            let source = Region::spanning(source_of(part.min), source_of(part.max - 1));
            let mut pieces = source.chunks(0).map(|from| (from, clip.blocks.chunk(from))).collect::<Vec<_>>();
            pieces.retain(|(_, piece)| !piece.is_air());
            if pieces.is_empty() {
                continue;
            }
            let before = self.chunk(pos);
            let mut voxels = before.unpack();
            for (from, piece) in pieces {
                for block in source.intersection(from.region()).points() {
                    let id = piece.get(block - from.origin());
                    if !id.is_air() {
                        voxels[first + orientation.forwards(block - clip.bounds.min) - pos.origin()] =
                            materials[id.index()];
                    }
                }
            }
            edit.add(pos, before, Chunk::pack(&voxels), region);
        }
        self.apply(&edit);
        edit
    }
}
