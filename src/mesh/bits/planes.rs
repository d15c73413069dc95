//! A chunk's occupancy as rows of bits along each axis, from which visible faces are one `row & !front`.

use bytemuck::Zeroable;
use fearless_simd::{Level, prelude::*, u32x8};

use super::lanes::{LANES, Lanes, eight, nonzero};
use super::layers::{Layer, PADDED, Views};
use super::partings::Partings;
use super::row_list::RowList;
use crate::mesh::chunk::slice::{Group, Slice};
use crate::mesh::face_axes;
use crate::world::bits::set_bits;
use crate::world::{CHUNK, Face};

/// A source fills in the public fields, and of each `Views` only the layers along z.
#[derive(Zeroable)]
pub struct Planes {
    pub opaque: Views,
    /// It is read only if `has_translucent`.
    pub translucent: Views,
    pub has_translucent: bool,
    /// Whether two different translucent materials could meet at a face.
    pub mixes_translucents: bool,
    /// The cells past this, along any axis, get no faces. The first of them hide and darken faces, and the bits of
    /// the rest mean nothing.
    pub extent: [usize; 3],
    /// For each axis, a bit for each layer within the extent that may have a cell.
    occupied: [u32; 3],
    /// For each axis, the faces of a slice that lie within the extent.
    within: [[u32; CHUNK]; 3],
    pub(in crate::mesh) partings: Partings,
}

impl Planes {
    pub(in crate::mesh) fn new() -> Box<Self> {
        bytemuck::zeroed_box()
    }

    /// Sets one layer along z from rows as [`Layer::set`] takes them, where `None` is empty. It is for a source that
    /// clears `has_translucent` and then gives its layers in order.
    #[inline(always)]
    pub fn set_layer<S: Simd>(
        &mut self,
        simd: S,
        layer: usize,
        opaque: Option<&[u64; PADDED]>,
        translucent: Option<&[u64; PADDED]>,
    ) {
        if translucent.is_some() && !std::mem::replace(&mut self.has_translucent, true) {
            self.translucent.along_z()[..layer].fill(Layer::zeroed());
        }
        let kinds = [(&mut self.opaque, opaque), (&mut self.translucent, translucent)];
        for (views, words) in kinds.into_iter().take(1 + usize::from(self.has_translucent)) {
            match words {
                Some(words) => views.along_z()[layer].set(simd, words),
                None => views.along_z()[layer] = Layer::zeroed(),
            }
        }
    }

    /// Works out the rest from what a source has filled in.
    pub(in crate::mesh) fn complete(&mut self, level: Level, with_ao: bool) {
        fearless_simd::dispatch!(level, simd => {
            self.trim(simd);
            let views = [(&mut self.opaque, with_ao), (&mut self.translucent, false)];
            for (views, with_edges) in views.into_iter().take(1 + usize::from(self.has_translucent)) {
                views.turn(simd, self.extent, with_edges);
            }
            for axis in 0..3 {
                let (u_axis, v_axis) = face_axes(axis);
                let (row, height) = (self.span(u_axis), self.extent[v_axis] as u32);
                self.within[axis] = std::array::from_fn(|v| if (v as u32) < height { row } else { 0 });
            }
        });
        self.partings.clear();
    }

    /// The same after [`VoxelSource::load_layers`](crate::mesh::VoxelSource::load_layers), which leaves nothing to
    /// turn.
    pub(in crate::mesh) fn complete_layers(&mut self) {
        (self.occupied, self.within) = ([u32::MAX; 3], [[u32::MAX; CHUNK]; 3]);
        self.partings.clear();
    }

    /// Finds the layers that are occupied, and ends the extent at the last of them.
    #[inline(always)]
    fn trim<S: Simd>(&mut self, simd: S) {
        let (mut by_y, mut along_z) = ([Lanes::splat(simd, 0); 2], 0);
        for views in [&self.opaque, &self.translucent].into_iter().take(1 + usize::from(self.has_translucent)) {
            for (z, layer) in views.0[2][1..=CHUNK].iter().enumerate().take(self.extent[2]) {
                let (low, high) = layer.inner().split_at(LANES);
                let (low, high) = (Lanes::from_slice(simd, low), Lanes::from_slice(simd, high));
                by_y = [by_y[0] | low, by_y[1] | high];
                along_z |= u32::from(nonzero(low | high) != 0) << z;
            }
        }
        let along_x = (by_y[0] | by_y[1]).to_array().into_iter().fold(0, |all, row| all | row);
        for (axis, layers) in [along_x, nonzero(by_y[0]) | nonzero(by_y[1]) << LANES, along_z].into_iter().enumerate() {
            self.occupied[axis] = layers & self.span(axis);
            self.extent[axis] = (self.occupied[axis] | 1).ilog2() as usize + 1;
        }
    }

    /// A bit for each place along an axis whose cells get faces.
    #[inline(always)]
    pub fn span(&self, axis: usize) -> u32 {
        u32::MAX >> (CHUNK - self.extent[axis])
    }

    pub(in crate::mesh) fn has(&self, group: Group) -> bool {
        group != Group::Translucent || self.has_translucent
    }

    /// The opaque cells that a slice's faces look at.
    #[inline(always)]
    pub(in crate::mesh) fn in_front(&self, slice: Slice) -> &Layer {
        &self.opaque.0[slice.face.axis()][slice.padded_front()]
    }

    /// A slice's faces, as bit `u` of row `v`, with eight rows in each vector.
    #[inline(always)]
    pub(in crate::mesh) fn faces<S: Simd>(&self, simd: S, slice: Slice, with_hidden: bool) -> [u32x8<S>; 4] {
        let (axis, own, front) = (slice.face.axis(), slice.layer % CHUNK + 1, slice.padded_front());
        let (opaque, translucent) = (&self.opaque.0[axis], &self.translucent.0[axis]);
        let mut faces = [u32x8::splat(simd, 0); 4];
        // A loop for each case, so that none has a test in it.
        macro_rules! rows {
            (|$v:ident| $faces:expr) => {
                for ($v, faces) in [0, 8, 16, 24].into_iter().zip(&mut faces) {
                    *faces = $faces & eight(simd, &self.within[axis], $v);
                }
            };
        }
        match slice.group {
            Group::Opaque if with_hidden => rows!(|v| opaque[own].eight(simd, v)),
            Group::Opaque => rows!(|v| opaque[own].eight(simd, v) & !opaque[front].eight(simd, v)),
            Group::Skirt => rows!(|v| opaque[own].eight(simd, v) & opaque[front].eight(simd, v)),
            Group::Translucent if with_hidden => rows!(|v| translucent[own].eight(simd, v)),
            Group::Translucent => {
                let parted = self.partings.before(axis, own.max(front) - 1);
                rows!(|v| {
                    let covered = opaque[front].eight(simd, v) | translucent[front].eight(simd, v);
                    translucent[own].eight(simd, v) & !covered | eight(simd, parted, v)
                })
            }
        }
        faces
    }

    /// Bit `layer` is set where that slice is among `wanted` and has a face.
    #[inline(never)]
    pub(in crate::mesh) fn layers_in_use(
        &self,
        level: Level,
        (group, face): (Group, Face),
        with_hidden: bool,
        wanted: u32,
    ) -> u32 {
        let wanted = wanted & group.layers(face) & self.occupied[face.axis()];
        fearless_simd::dispatch!(level, simd => match group {
            // The commonest case has a loop of its own.
            Group::Opaque if !with_hidden => self.layers_with_faces(simd, (Group::Opaque, face), false, wanted),
            _ => self.layers_with_faces(simd, (group, face), with_hidden, wanted),
        })
    }

    #[inline(always)]
    fn layers_with_faces<S: Simd>(&self, simd: S, (group, face): (Group, Face), with_hidden: bool, wanted: u32) -> u32 {
        let mut layers = 0;
        for layer in set_bits(wanted) {
            let [a, b, c, d] = self.faces(simd, Slice { group, face, layer }, with_hidden);
            layers |= u32::from(!(a | b | c | d).simd_eq(0).all_true()) << (layer % CHUNK);
        }
        layers
    }

    /// Lists the rows that may show a face. With `with_hidden`, those are all that are not air.
    pub(in crate::mesh) fn list_exposed_rows(&self, level: Level, with_hidden: bool, rows: &mut RowList) {
        fearless_simd::dispatch!(level, simd => {
            let (opaque, translucent) = (&self.opaque.0[2], &self.translucent.0[2]);
            let mut exposed = self.open_rows(simd, opaque, opaque, with_hidden);
            if self.has_translucent {
                let more = self.open_rows(simd, translucent, opaque, with_hidden || self.mixes_translucents);
                exposed = std::array::from_fn(|z| exposed[z] | more[z]);
            }
            rows.set(simd, exposed);
        });
    }

    /// The rows that have a cell of `own`, less those that it and `cover` fill and surround, unless `with_hidden`.
    #[inline(always)]
    fn open_rows<S: Simd>(
        &self,
        simd: S,
        own: &[Layer; PADDED],
        cover: &[Layer; PADDED],
        with_hidden: bool,
    ) -> [u32; CHUNK] {
        let (mut used, mut full) = ([0; PADDED], [0; PADDED]);
        let (span, beyond) = (self.span(0), !(self.span(0) << 1 | 1));
        for z in 0..PADDED.min(self.extent[2] + 2) {
            let (own, cover) = (&own[z], &cover[z]);
            let is_full = |y: usize| u64::from(own.rows[y] | cover.rows[y] | beyond == u32::MAX) << y;
            full[z] = is_full(0) | is_full(CHUNK + 1);
            for y in [0, LANES] {
                let rows = Lanes::from_slice(simd, &own.inner()[y..y + LANES]);
                let filled = rows | Lanes::from_slice(simd, &cover.inner()[y..y + LANES]) | beyond;
                used[z] |= nonzero(rows & span) << y;
                full[z] |= filled.simd_eq(u32::MAX).to_bitmask() << (y + 1);
            }
        }
        let mut open = [0; CHUNK];
        // A short row has the cell after it among its own bits.
        let if_short = if self.extent[0] < CHUNK { u64::MAX } else { 0 };
        for z in 1..=CHUNK.min(self.extent[2]) {
            let [before, after] = [0, 1].map(|side| own[z].ends[side] | cover[z].ends[side]);
            let beside = full[z] << 1 & full[z] >> 1 & full[z - 1] & full[z + 1];
            let buried = if with_hidden { 0 } else { (full[z] & beside & before & (after | if_short)) >> 1 };
            open[z - 1] = used[z] & !(buried as u32) & self.span(1);
        }
        open
    }
}
