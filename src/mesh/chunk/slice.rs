//! Slices: the parts of a chunk's mesh that merge independently, and so can be redone one at a time.

use std::ops::Range;

use glam::IVec3;

use crate::mesh::{Rect, RowList};
use crate::world::bits::set_bits;
use crate::world::{CHUNK, CHUNK_SIDE, Face, Region};

/// The kinds of quad in a mesh, in the order they are stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Opaque,
    Translucent,
    /// The hidden faces on the chunk's six sides. Drawn beside a chunk of another level of detail, they
    /// close the solid, so no crack can open between the two.
    Skirt,
}

impl Group {
    /// The layers that have a slice of this group and direction.
    #[inline(always)]
    pub(in crate::mesh) fn layers(self, face: Face) -> u32 {
        if self == Self::Skirt { 1 << depth_order(face, 0) } else { u32::MAX }
    }
}

/// One direction of one layer of a chunk, for one group.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::mesh) struct Slice {
    pub group: Group,
    pub face: Face,
    pub layer: usize,
}

impl Slice {
    const FIRST_SKIRT: usize = 2 * 6 * CHUNK;
    pub const COUNT: usize = Self::FIRST_SKIRT + 6;
    /// The most faces that one has.
    pub const AREA: usize = CHUNK * CHUNK;

    /// Its place in a mesh: by group, then direction, and then from front to back for anyone who can see it.
    #[inline(always)]
    pub fn index(self) -> usize {
        Self::indices(self.group, self.face).start + depth_order(self.face, self.layer)
    }

    #[inline(always)]
    pub fn from_index(index: usize) -> Self {
        let (group, face, depth) = match index.checked_sub(Self::FIRST_SKIRT) {
            Some(skirt) => (Group::Skirt, skirt, 0),
            None => (if index < 6 * CHUNK { Group::Opaque } else { Group::Translucent }, index / CHUNK, index % CHUNK),
        };
        let face = Face::ALL[face % 6];
        Self { group, face, layer: depth_order(face, depth) }
    }

    #[inline(always)]
    pub fn indices(group: Group, face: Face) -> Range<usize> {
        let (first, count) = match group {
            Group::Skirt => (Self::FIRST_SKIRT + face as usize, 1),
            _ => ((group as usize * 6 + face as usize) * CHUNK, CHUNK),
        };
        first..first + count
    }

    /// The layer that its faces look into, counted from the one before the chunk.
    #[inline(always)]
    pub fn padded_front(self) -> usize {
        self.layer % CHUNK + 2 * usize::from(self.face.is_positive())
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
pub(in crate::mesh) struct DirtySlices([u32; 6]);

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
    pub fn layers(self, face: Face) -> u32 {
        self.0[face as usize]
    }

    /// Less those along y and z whose layers have none of these rows.
    pub fn among(self, rows: &RowList) -> Self {
        let [along_y, along_z] = rows.layers;
        let used = [if along_y == 0 { 0 } else { u32::MAX }, along_y, along_z];
        self.within(std::array::from_fn(|face| used[face / 2]))
    }

    /// Only those that are among these layers for their direction.
    pub fn within(self, layers: [u32; 6]) -> Self {
        Self(std::array::from_fn(|face| self.0[face] & layers[face]))
    }

    /// For each axis, a bit for each padded layer that is one's own or in front of one.
    pub fn layers_read(self) -> [u64; 3] {
        [0, 2, 4].map(|face| {
            let (backwards, forwards) = (u64::from(self.0[face]), u64::from(self.0[face + 1]));
            backwards | (backwards | forwards) << 1 | forwards << 2
        })
    }

    /// Only those that skirts are on.
    pub fn on_sides(self) -> Self {
        self.within(Face::ALL.map(|face| Group::Skirt.layers(face)))
    }

    pub fn count(self) -> u32 {
        self.0.iter().map(|layers| layers.count_ones()).sum()
    }

    pub fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|face| self.0[face] | other.0[face]))
    }

    /// Whether the slice with this [`Slice::index`] is among them.
    #[inline(always)]
    pub fn has(self, slice: usize) -> bool {
        let Slice { face, layer, .. } = Slice::from_index(slice);
        self.layers(face) >> layer & 1 == 1
    }
}
