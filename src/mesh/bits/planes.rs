//! A chunk's occupancy as rows of bits along each axis, from which visible faces are one `row & !front`.

use bytemuck::Zeroable;
use fearless_simd::{Level, prelude::*};
use glam::IVec3;

use super::lanes::{LANES, Lanes, PADDED, Span, Stack, nonzero, transposed};
use crate::mesh::chunk::quad::slice_cell;
use crate::mesh::chunk::slice::{DirtySlices, Group, Slice};
use crate::mesh::{Contents, Input};
use crate::world::bits::{BitPlane, NO_CELLS, set_bits};
use crate::world::{CHUNK, Face};

/// One layer of cells with its border: bit `u + 1` of row `v + 1`.
pub(in crate::mesh) type Layer = [u64; PADDED];

/// A chunk and its neighbours, in the order of [`Input::chunks`].
type Around<'a> = [&'a BitPlane; 27];

/// The same cells three times over, seen along x, y and z.
#[derive(Zeroable)]
struct Views {
    stacks: [Stack; 3],
    /// A word has no room for the cell before each row and the cell after it. They are kept here, as bit
    /// `layer + 1` of row `v + 1`.
    ends: [[Layer; 2]; 3],
}

#[derive(Zeroable)]
pub struct Planes {
    opaque: Views,
    translucent: Views,
    has_translucent: bool,
    /// Bit set where a translucent cell and the one a layer before it have different materials.
    partings: [Stack; 3],
    has_partings: bool,
    /// For each axis, a bit for each place along it whose cells get faces.
    pub extent: [u32; 3],
}

impl Planes {
    pub fn new() -> Box<Self> {
        bytemuck::zeroed_box()
    }

    /// Only the `dirty` slices may be asked about afterwards.
    pub fn load(&mut self, level: Level, input: &Input, dirty: DirtySlices) {
        self.extent = input.extent.to_array().map(|side| u32::MAX >> (CHUNK - side as usize));
        self.opaque.load(level, &input.chunks.map(Contents::opaque));
        self.has_translucent = input.centre().translucent().is_some();
        self.has_partings = false;
        if self.has_translucent {
            self.translucent.load(level, &input.chunks.map(|chunk| chunk.translucent().unwrap_or(&NO_CELLS)));
            if input.mixes_translucents {
                self.find_partings(input, dirty);
            }
        }
    }

    fn find_partings(&mut self, input: &Input, dirty: DirtySlices) {
        self.has_partings = true;
        for (axis, partings) in self.partings.iter_mut().enumerate() {
            let [backwards, forwards] =
                [false, true].map(|positive| u64::from(dirty.layers(Face::new(axis, positive))));
            for (layer, v) in set_bits(backwards | forwards << 1).flat_map(|layer| (0..CHUNK).map(move |v| (layer, v)))
            {
                let cells = &self.translucent.stacks[axis].0[v + 1];
                let differs = |&u: &usize| {
                    let cell = slice_cell(axis, layer, u, v);
                    input.material(cell) != input.material(cell - IVec3::AXES[axis])
                };
                let touching = set_bits(cells[layer] & cells[layer + 1]);
                partings.0[v + 1][layer + 1] = touching.filter(differs).map(|u| 1 << u).sum();
            }
        }
    }

    pub(in crate::mesh) fn has(&self, group: Group) -> bool {
        group != Group::Translucent || self.has_translucent
    }

    /// Calls `take` with each row of a span's faces.
    #[inline(always)]
    pub(in crate::mesh) fn each_row<S: Simd>(
        &self,
        simd: S,
        span: Span,
        with_hidden: bool,
        mut take: impl FnMut(usize, Lanes<S>),
    ) {
        let axis = span.first.face.axis();
        let (opaque, translucent) = (&self.opaque.stacks[axis], &self.translucent.stacks[axis]);
        // A loop for each case, so that none has a test in it.
        macro_rules! rows {
            (|$own:pat_param, $front:pat_param| $faces:expr) => {
                for v in 0..CHUNK {
                    let ($own, $front) = (span.own(v), span.front(v));
                    take(v, $faces);
                }
            };
        }
        match span.first.group {
            Group::Opaque if with_hidden => rows!(|own, _| opaque.lanes_at(simd, own)),
            Group::Opaque => rows!(|own, front| opaque.lanes_at(simd, own) & !opaque.lanes_at(simd, front)),
            Group::Cap => rows!(|own, front| opaque.lanes_at(simd, own) & opaque.lanes_at(simd, front)),
            Group::Translucent if with_hidden => rows!(|own, _| translucent.lanes_at(simd, own)),
            Group::Translucent => {
                let if_parted = u32::from(self.has_partings) * u32::MAX;
                rows!(|own, front| {
                    let covered = opaque.lanes_at(simd, front) | translucent.lanes_at(simd, front);
                    let parted = self.partings[axis].lanes_at(simd, own.max(front)) & if_parted;
                    translucent.lanes_at(simd, own) & !covered | parted
                })
            }
        }
    }

    /// Bit `layer` is set where that slice is among `wanted` and has a face.
    #[inline(always)]
    pub(in crate::mesh) fn layers_in_use<S: Simd>(
        &self,
        simd: S,
        (group, face): (Group, Face),
        with_hidden: bool,
        wanted: u32,
    ) -> u32 {
        let mut layers = 0;
        for layer in [0, LANES] {
            if wanted >> layer & 0xffff != 0 {
                let mut any = Lanes::splat(simd, 0);
                self.each_row(
                    simd,
                    Span { first: Slice { group, face, layer }, lane: 0 },
                    with_hidden,
                    #[inline(always)]
                    |_, faces| any |= faces,
                );
                layers |= nonzero(any) << layer;
            }
        }
        layers & wanted
    }

    /// Bit `y` is set where row (`y`, `z`) has a cell that may show a face.
    #[inline(always)]
    pub(in crate::mesh) fn exposed_rows<S: Simd>(&self, simd: S, z: usize) -> u32 {
        let (opaque, [before, after]) = (&self.opaque.stacks[1], &self.opaque.ends[1]);
        let (mut used, mut open) = (0, !((before[z + 1] & after[z + 1]) >> 1) as u32);
        for y in [0, LANES] {
            let mut own = opaque.lanes(simd, z + 1, y + 1);
            let beside_y = opaque.lanes(simd, z + 1, y) & opaque.lanes(simd, z + 1, y + 2);
            let beside_z = opaque.lanes(simd, z, y + 1) & opaque.lanes(simd, z + 2, y + 1);
            open |= nonzero(!(own & beside_y & beside_z)) << y;
            if self.has_translucent {
                own |= self.translucent.stacks[1].lanes(simd, z + 1, y + 1);
            }
            used |= nonzero(own) << y;
        }
        used & open
    }

    /// The opaque cells seen along an axis, and those before and after each row of them.
    #[inline(always)]
    pub(in crate::mesh) fn opaque_along(&self, axis: usize) -> (&Stack, &[Layer; 2]) {
        (&self.opaque.stacks[axis], &self.opaque.ends[axis])
    }
}

/// The neighbour that a padded coordinate falls in, from 0 to 2, and the coordinate within it.
#[inline(always)]
fn unpad(padded: usize) -> (usize, usize) {
    (padded.div_ceil(CHUNK), (padded + CHUNK - 1) % CHUNK)
}

impl Views {
    #[inline(always)]
    fn layer(&self, axis: usize, padded_layer: usize) -> Layer {
        let ([before, after], mut layer) = (&self.ends[axis], [0; PADDED]);
        for (v, row) in layer.iter_mut().enumerate() {
            let middle = u64::from(self.stacks[axis].0[v][padded_layer]);
            *row = (before[v] >> padded_layer & 1) | middle << 1 | (after[v] >> padded_layer & 1) << (CHUNK + 1);
        }
        layer
    }

    fn load(&mut self, level: Level, chunks: &Around) {
        fearless_simd::dispatch!(level, simd => {
            self.load_along_y(simd, chunks);
            self.turn(simd);
        });
    }

    /// Chunks keep their bits as seen along y, so these only gain their border.
    #[inline(always)]
    fn load_along_y<S: Simd>(&mut self, simd: S, chunks: &Around) {
        for padded_z in 0..PADDED {
            let (near_z, z) = unpad(padded_z);
            let column = |near_x: usize| {
                let at = |near_y: usize| &chunks[9 * near_z + 3 * near_y + near_x][z];
                (at(0)[CHUNK - 1], at(1), at(2)[0])
            };
            let (rows, (below, middle, above)) = (&mut self.stacks[1].0[padded_z], column(1));
            rows[1..=CHUNK].copy_from_slice(middle);
            (rows[0], rows[CHUNK + 1]) = (below, above);

            for (end, (near_x, x)) in self.ends[1].iter_mut().zip([unpad(0), unpad(CHUNK + 1)]) {
                let (below, middle, above) = column(near_x);
                let mut bits = u64::from(below >> x & 1) | u64::from(above >> x & 1) << (CHUNK + 1);
                for y in [0, LANES] {
                    let on_top = Lanes::from_slice(simd, &middle[y..y + LANES]) << (CHUNK - 1 - x) as u32;
                    bits |= on_top.cast_signed().simd_lt(0).to_bitmask() << (y + 1);
                }
                end[padded_z] = bits;
            }
        }
    }

    /// Makes the views along z and x from the one along y.
    #[inline(always)]
    fn turn<S: Simd>(&mut self, simd: S) {
        let [along_x, along_y, along_z] = &mut self.stacks;
        along_z.swap_rows_and_layers(simd, along_y);
        for padded_y in 0..PADDED {
            let level = along_z.inner(padded_y);
            let [low, high] = [0, LANES].map(|z| Lanes::from_slice(simd, &level[z..z + LANES]));
            // A level of nothing but air, or of nothing but ground, is the same from either side.
            let is_plain = (low | high).simd_eq(0).all_true() || (low & high).simd_eq(u32::MAX).all_true();
            *along_x.inner_mut(padded_y) = if is_plain { *level } else { transposed(simd, level) };
        }

        // The border: the ends of one view's rows are the outer layers of another.
        for (side, outer) in [0, CHUNK + 1].into_iter().enumerate() {
            for first_y in [0, CHUNK] {
                let by_z = std::array::from_fn(|z| (self.ends[1][side][z + 1] >> first_y) as u32);
                let rows = self.stacks[0].0[first_y..PADDED].iter_mut();
                rows.zip(transposed(simd, &by_z)).for_each(|(row, bits)| row[outer] = bits);
            }
            let [before, after] = self.ends[1].each_ref().map(|end| end[outer]);
            for (y, (row, &middle)) in self.ends[0][side].iter_mut().zip(&self.stacks[1].0[outer]).enumerate() {
                *row = (before >> y & 1) | u64::from(middle) << 1 | (after >> y & 1) << (CHUNK + 1);
            }
        }
        self.ends[2] = [self.layer(0, 0), self.layer(0, CHUNK + 1)];
    }
}
