//! All the chunks over one footprint, at one level of detail. A world's files hold whole columns, so this is
//! the unit that is read, summarised and cached.

use std::cell::RefCell;
use std::collections::BTreeMap;

use glam::IVec2;

use crate::world::{CHUNK, Chunk, MaterialId, Shades, Tints, Voxels};

/// Patches of biome along each side of a footprint.
pub const PATCHES: usize = CHUNK / Tints::SPACING;

/// In rows along x. A patch with no land has `None`.
pub type Patches = [Option<Shades>; PATCHES * PATCHES];

pub fn patch_index(patch: IVec2) -> usize {
    patch.y as usize * PATCHES + patch.x as usize
}

/// By height in blocks, how many columns have the surface of water or the like there. Only coarse stacks have any.
pub type Water = BTreeMap<i32, u32>;

#[derive(Clone, PartialEq)]
pub struct Stack {
    /// By height, in chunks. Those of air are left out.
    pub chunks: BTreeMap<i32, Chunk>,
    pub patches: Box<Patches>,
    pub water: Water,
}

/// A stack unpacked for working on.
pub struct Slab {
    pub layers: BTreeMap<i32, Voxels>,
    pub patches: Box<Patches>,
    pub water: Water,
}

thread_local! {
    /// Making and freeing these large, aligned blocks among long-lived ones fragments the heap.
    static SPARE_LAYERS: RefCell<Vec<Voxels>> = const { RefCell::new(Vec::new()) };
}

impl Stack {
    pub fn unpack(&self) -> Slab {
        let mut slab = Slab::default();
        slab.patches.clone_from(&self.patches);
        slab.water.clone_from(&self.water);
        for (&y, chunk) in &self.chunks {
            chunk.unpack_into(slab.layer(y));
        }
        slab
    }
}

impl Default for Slab {
    fn default() -> Self {
        Self { layers: BTreeMap::new(), patches: Box::new([None; PATCHES * PATCHES]), water: Water::new() }
    }
}

impl Slab {
    /// The layer at a height, which starts as air.
    pub fn layer(&mut self, y: i32) -> &mut Voxels {
        self.layers.entry(y).or_insert_with(|| {
            let mut voxels = SPARE_LAYERS.with_borrow_mut(Vec::pop).unwrap_or_default();
            voxels.cells_mut().fill(MaterialId::AIR);
            voxels
        })
    }

    pub fn pack(&self) -> Stack {
        let chunks = self.layers.iter().map(|(&y, voxels)| (y, Chunk::pack(voxels)));
        let chunks = chunks.filter(|(_, chunk)| !chunk.is_air()).collect();
        Stack { chunks, patches: self.patches.clone(), water: self.water.clone() }
    }
}

impl Drop for Slab {
    fn drop(&mut self) {
        SPARE_LAYERS.with_borrow_mut(|spare| spare.extend(std::mem::take(&mut self.layers).into_values()));
    }
}

/// The mean of those shades that are there.
pub fn mean(shades: impl IntoIterator<Item = Option<Shades>>) -> Option<Shades> {
    let (mut sum, mut count) = (Shades::default(), 0.0);
    for shades in shades.into_iter().flatten() {
        sum = std::array::from_fn(|tint| sum[tint] + shades[tint]);
        count += 1.0;
    }
    (count > 0.0).then(|| sum.map(|shade| shade / count))
}
