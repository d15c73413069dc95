//! Slices: the parts of a chunk's mesh that merge independently, and so can be redone one at a time.

use glam::IVec3;

use super::Rect;
use crate::world::bits::set_bits;
use crate::world::{CHUNK, CHUNK_SIDE, Face, Region};

/// The kinds of quad in a mesh, in the order they are stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Opaque,
    Translucent,
    /// The hidden faces on the chunk's six sides. Drawn beside a chunk of another level of detail, they
    /// close the solid, so no crack can open between the two.
    Cap,
}

/// One direction of one layer of a chunk, for one group.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Slice {
    pub group: Group,
    pub face: Face,
    pub layer: usize,
}

impl Slice {
    pub const COUNT: usize = 2 * 6 * CHUNK + 6;

    pub fn cap(face: Face) -> Self {
        Self { group: Group::Cap, face, layer: if face.is_positive() { CHUNK - 1 } else { 0 } }
    }

    /// Its place in a mesh: by group, then direction, and then from front to back for anyone who can see it.
    #[inline(always)]
    pub fn index(self) -> usize {
        Self::first_index(self.group, self.face) + depth_order(self.face, self.layer)
    }

    #[inline(always)]
    pub fn first_index(group: Group, face: Face) -> usize {
        (group as usize * 6 + face as usize) * CHUNK
    }

    /// The slices of the layers whose bits are set, in order of [`Slice::index`].
    #[inline(always)]
    pub fn each(group: Group, face: Face, layers: u32) -> impl Iterator<Item = Self> {
        let in_order = if face.is_positive() { layers.reverse_bits() } else { layers };
        set_bits(in_order).map(move |depth| Self { group, face, layer: depth_order(face, depth % CHUNK) })
    }

    #[inline(always)]
    pub fn rect(self) -> Rect {
        Rect::slice(self.face, self.layer)
    }
}

/// From a layer to its place counted from the front, and back again.
#[inline(always)]
fn depth_order(face: Face, layer: usize) -> usize {
    if face.is_positive() { CHUNK - 1 - layer } else { layer }
}

/// The slices that edits have touched: for each face direction, a bit for each layer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct DirtySlices([u32; 6]);

impl DirtySlices {
    pub const ALL: Self = Self([u32::MAX; 6]);

    /// Adds what a change to these cells can affect: their own layers, and the layer behind, whose faces
    /// they hide or occlude. The cells may lie outside the chunk.
    pub fn add(&mut self, cells: Region) {
        for face in Face::ALL {
            let affected = cells.union(cells.moved(-face.normal()));
            let below = |end: IVec3| (1_u64 << end[face.axis()].clamp(0, CHUNK_SIDE)) - 1;
            self.0[face as usize] |= (below(affected.max) & !below(affected.min)) as u32;
        }
    }

    #[inline(always)]
    pub(super) fn layers(self, face: Face) -> u32 {
        self.0[face as usize]
    }

    /// Whether the slice with this [`Slice::index`] is among them.
    #[inline(always)]
    pub(super) fn has(self, slice: usize) -> bool {
        let face = Face::ALL[slice / CHUNK % 6];
        self.layers(face) >> depth_order(face, slice % CHUNK) & 1 == 1
    }

    /// The layers along an axis that redoing these slices reads: their own and those in front.
    /// Bit 0 is the layer before the chunk.
    pub(super) fn layers_read(self, axis: usize) -> u64 {
        let [backwards, forwards] = [false, true].map(|positive| u64::from(self.layers(Face::new(axis, positive))));
        backwards | (backwards | forwards) << 1 | forwards << 2
    }
}
