//! Up to 32³ of a caller's voxels and the layer around them, read in place as the mesher asks for them.

use fearless_simd::{Level, i16x16, i16x32, prelude::*, u16x16};
use glam::IVec3;

use super::{Volume, Voxel};
use crate::mesh::{PADDED, Planes, RowList, VoxelSource};
use crate::world::bits::{IdRange, load_row, signs_of};
use crate::world::{CHUNK, CHUNK_CELLS, CHUNK_SIDE, Chunk, MaterialId, Voxels};

/// What any material past the limit becomes. Read as signed, it is the lowest id.
const TOO_LARGE: MaterialId = MaterialId::translucent(0);

pub(super) struct Tile<'a, V, R> {
    volume: &'a Volume<'a, V>,
    rule: R,
    origin: IVec3,
    extent: [usize; 3],
    /// It is known once the mesher has loaded the tile.
    pub has_too_large_a_material: bool,
}

/// Materials count from one, as zero is air.
#[inline(always)]
fn id_of(voxel: Voxel) -> MaterialId {
    match voxel {
        Voxel::Empty => MaterialId::AIR,
        Voxel::Opaque(material) => MaterialId::opaque(material.min(Voxel::MAX_MATERIAL + 1) + 1),
        Voxel::Translucent(material) => MaterialId::translucent(material.min(Voxel::MAX_MATERIAL + 1) + 1),
    }
}

/// Sorts ids into opaque and translucent, and notes what materials go by.
struct Sorter<S: Simd> {
    /// The lowest and the highest translucent id are the extremes of all, read as signed and as unsigned.
    lowest: i16x16<S>,
    highest: u16x16<S>,
    /// Once it has two materials, no more are added.
    range: IdRange<S>,
    is_mixed: bool,
}

impl<S: Simd> Sorter<S> {
    /// Returns a bit for each opaque id, and one for each translucent id.
    #[inline(always)]
    fn sort(&mut self, ids: i16x32<S>) -> [u32; 2] {
        let signs = signs_of(ids);
        let translucent = signs.simd_lt(0).to_bitmask() as u32;
        if translucent != 0 {
            let (low, high) = ids.split();
            self.lowest = self.lowest.min(low.min(high));
            self.highest = self.highest.max(low.cast_unsigned().max(high.cast_unsigned()));
        }
        if !self.is_mixed {
            self.range.add(ids);
        }
        [signs.simd_gt(0).to_bitmask() as u32, translucent]
    }
}

/// Words enough for a bit for each cell of a padded layer, and for a read past the last.
const STREAM: usize = (PADDED * PADDED / 32 + 2).next_multiple_of(8);

/// How many vectors of voxels are read between one test for air and the next.
const STEP: usize = 4;

/// One layer's opaque cells and its translucent ones, each as bit `x + 1` of word `y + 1`.
type Words = [[u64; PADDED]; 2];

impl<'a, V, R: FnMut(&V) -> Voxel> Tile<'a, V, R> {
    /// `origin` is the tile's first voxel, which must be within the volume.
    pub fn new(volume: &'a Volume<'a, V>, rule: R, origin: IVec3) -> Self {
        let extent = (volume.inner_size() - origin).min(CHUNK_CELLS.max).as_usizevec3().into();
        Self { volume, rule, origin, extent, has_too_large_a_material: false }
    }

    /// The ids of the first `count` voxels, up to 32, and air after them.
    #[inline(always)]
    fn ids<S: Simd>(&mut self, simd: S, voxels: &[V], count: usize) -> i16x32<S> {
        let ids = match voxels.first_chunk() {
            Some(voxels) => self.all_ids(simd, voxels),
            None => i16x32::from_fn(simd, |x| self.id_at(voxels, x).0.cast_signed()),
        };
        if count >= CHUNK { ids } else { ids & i16x32::from_fn(simd, |x| x as i16).simd_lt(count as i16).to_vector() }
    }

    /// With the length known and the rule inlined, this is a few vector steps.
    #[inline(always)]
    fn all_ids<S: Simd>(&mut self, simd: S, voxels: &[V; CHUNK]) -> i16x32<S> {
        let mut ids = [MaterialId::AIR; CHUNK];
        for (id, voxel) in ids.iter_mut().zip(voxels) {
            *id = id_of((self.rule)(voxel));
        }
        load_row(simd, &ids)
    }

    /// For the end of an array, where there are not 32 voxels to read.
    #[cold]
    #[inline(never)]
    fn id_at(&mut self, voxels: &[V], index: usize) -> MaterialId {
        voxels.get(index).map_or(MaterialId::AIR, |voxel| id_of((self.rule)(voxel)))
    }

    /// For most rules this is much quicker than making ids.
    #[inline(always)]
    fn is_empty(&mut self, voxels: &[V]) -> bool {
        voxels.iter().fold(0_u16, |any, voxel| any | u16::from((self.rule)(voxel) != Voxel::Empty)) == 0
    }

    /// Reads a layer whose rows and their ends follow each other in memory, as one stream of bits that is then cut up.
    /// Returns which of the two kinds it has.
    #[inline(always)]
    fn read_packed_layer<S: Simd>(
        &mut self,
        simd: S,
        voxels: &[V],
        sorter: &mut Sorter<S>,
        words: &mut Words,
    ) -> [bool; 2] {
        let stride = self.extent[0] + 2;
        let count = stride * (self.extent[1] + 2);
        let (steps, rest) = voxels[..count].as_chunks::<{ STEP * CHUNK }>();
        let mut air = 0;
        while air < steps.len() && self.is_empty(&steps[air]) {
            prefetch(&steps[air]);
            air += 1;
        }
        if air == steps.len() && self.is_empty(rest) {
            return [false; 2];
        }

        let (mut streams, mut any, mut follows_air) = ([[0_u32; STREAM]; 2], [0; 2], false);
        let [opaque, translucent] = &mut streams;
        let outputs = opaque.as_chunks_mut::<STEP>().0.iter_mut().zip(translucent.as_chunks_mut::<STEP>().0);
        for (voxels, (opaque, translucent)) in steps.iter().zip(outputs).skip(air) {
            prefetch(voxels);
            // Air comes in stretches, so it is worth testing for only after air.
            if follows_air && self.is_empty(voxels) {
                continue;
            }
            let mut found = [0; 2];
            for (block, voxels) in voxels.as_chunks().0.iter().enumerate() {
                let bits = sorter.sort(self.all_ids(simd, voxels));
                (opaque[block], translucent[block]) = (bits[0].to_le(), bits[1].to_le());
                found = [found[0] | bits[0], found[1] | bits[1]];
            }
            follows_air = opaque[STEP - 1] | translucent[STEP - 1] == 0;
            any = [any[0] | found[0], any[1] | found[1]];
        }
        for start in (count - rest.len()..count).step_by(CHUNK) {
            let bits = sorter.sort(self.ids(simd, &voxels[start..], count - start));
            (opaque[start / CHUNK], translucent[start / CHUNK]) = (bits[0].to_le(), bits[1].to_le());
            any = [any[0] | bits[0], any[1] | bits[1]];
        }

        let has = any.map(|bits| bits != 0);
        for kind in 0..2 {
            match bytemuck::cast_ref(&streams[kind]) {
                _ if !has[kind] => (),
                // With the commonest stride known, every shift is a constant.
                bytes if stride == PADDED => cut_rows(bytes, PADDED, &mut words[kind]),
                bytes => cut_rows_of_any(bytes, stride, &mut words[kind]),
            }
        }
        has
    }

    /// The same for any other layer, a row at a time.
    #[inline(always)]
    fn read_layer<S: Simd>(&mut self, simd: S, z: i32, sorter: &mut Sorter<S>, words: &mut Words) -> [bool; 2] {
        let ([width, height, _], mut first) = (self.extent, 0);
        // Each row's ends lie together here, so that they too are sorted in vectors.
        let mut ends = [[MaterialId::AIR; 2 * CHUNK]; 2];
        *words = [[0; PADDED]; 2];
        while first < height + 2 {
            let rows = self.volume.rows(self.origin.x as usize, width, self.origin.y + first as i32 - 1, z);
            let places = first..(first + rows.count).min(height + 2).min(PADDED);
            if let Some(voxels) = rows.inside {
                for (step, y) in places.clone().enumerate() {
                    let [opaque, translucent] = sorter.sort(self.ids(simd, &voxels[step * rows.stride..], width));
                    (words[0][y], words[1][y]) = (u64::from(opaque) << 1, u64::from(translucent) << 1);
                }
            }
            for (ids, voxels) in ends.iter_mut().zip([rows.before, rows.after]) {
                let Some(voxels) = voxels else { continue };
                for (step, id) in ids[places.clone()].iter_mut().enumerate() {
                    *id = id_of((self.rule)(&voxels[step * rows.stride]));
                }
            }
            first = places.end;
        }
        for (ids, place) in ends.iter().zip([0, width + 1]) {
            let (low, high) = (sorter.sort(load_row(simd, ids)), sorter.sort(load_row(simd, &ids[CHUNK..])));
            for kind in 0..2 {
                let bits = u64::from(low[kind]) | u64::from(high[kind]) << CHUNK;
                if bits != 0 {
                    words[kind].iter_mut().enumerate().for_each(|(y, word)| *word |= (bits >> y & 1) << place);
                }
            }
        }
        [0, 1].map(|kind| words[kind].iter().fold(0, |any, word| any | word) != 0)
    }
}

/// Asks for the memory a page after these voxels. A processor's own prefetching stops at the end of each page.
#[inline(always)]
fn prefetch<V, const COUNT: usize>(voxels: &[V; COUNT]) {
    #[cfg(target_arch = "x86_64")]
    for offset in (0..size_of_val(voxels)).step_by(64) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has SSE, and a prefetch of any address is only a hint, which cannot fault.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(voxels.as_ptr().cast::<i8>().wrapping_add(4096 + offset)) };
    }
}

/// Each word also gets some bits of the next row, which mean nothing.
#[inline(always)]
fn cut_rows(stream: &[u8; 4 * STREAM], stride: usize, words: &mut [u64; PADDED]) {
    for (row, word) in words.iter_mut().enumerate() {
        let bit = row * stride.min(PADDED);
        *word = u64::from_le_bytes(*stream[bit / 8..].first_chunk().expect("the stream has room")) >> (bit % 8);
    }
}

/// It is a function of its own, or the compiler would work out its 68 offsets for every tile.
#[inline(never)]
fn cut_rows_of_any(stream: &[u8; 4 * STREAM], stride: usize, words: &mut [u64; PADDED]) {
    cut_rows(stream, stride, words);
}

impl<V, R: FnMut(&V) -> Voxel> VoxelSource for Tile<'_, V, R> {
    fn load(&mut self, level: Level, planes: &mut Planes) -> Option<MaterialId> {
        planes.extent = self.extent;
        planes.has_translucent = false;
        let (lowest, highest, only_material) = fearless_simd::dispatch!(level, simd => {
            let mut sorter = Sorter { lowest: i16x16::splat(simd, 0), highest: u16x16::splat(simd, 0), range: IdRange::new(simd), is_mixed: false };
            let mut words = [[0; PADDED]; 2];
            for layer in 0..PADDED.min(self.extent[2] + 2) {
                let z = self.origin.z + layer as i32 - 1;
                let [has_opaque, has_translucent] = match self.volume.narrow_rows(self.origin.y - 1, z) {
                    Some(voxels) => self.read_packed_layer(simd, voxels, &mut sorter, &mut words),
                    None => self.read_layer(simd, z, &mut sorter, &mut words),
                };
                sorter.is_mixed = sorter.is_mixed || ((has_opaque || has_translucent) && sorter.range.only().is_none());
                planes.set_layer(simd, layer, has_opaque.then_some(&words[0]), has_translucent.then_some(&words[1]));
            }
            (sorter.lowest.reduce_min().cast_unsigned(), sorter.highest.reduce_max(), sorter.range.only())
        });
        self.has_too_large_a_material = lowest == TOO_LARGE.0;
        planes.mixes_translucents = planes.has_translucent && lowest != highest;
        only_material
    }

    fn unpack(&mut self, level: Level, rows: &RowList, voxels: &mut Voxels) -> Option<MaterialId> {
        let (inside, [row_stride, layer_stride]) = self.volume.inside_from(self.origin);
        fearless_simd::dispatch!(level, simd => {
            let mut range = IdRange::new(simd);
            for (y, z) in rows.indices().map(|row| (row % CHUNK, row / CHUNK)) {
                let ids = self.ids(simd, &inside[z * layer_stride + y * row_stride..], self.extent[0]);
                range.add(ids);
                ids.store_slice(bytemuck::cast_slice_mut(voxels.row_mut(y, z)));
            }
            range.only()
        })
    }

    fn material(&mut self, cell: IVec3) -> MaterialId {
        self.volume.get(self.origin + cell).map_or(MaterialId::AIR, |voxel| id_of((self.rule)(voxel)))
    }

    /// A neighbour is made of copies of its layer that touches the tile, where only being opaque or not matters.
    fn whole_chunk(&mut self, offset: IVec3) -> Chunk {
        let mut voxels = Voxels::default();
        let touching = offset.map(|step| if step < 0 { -1 } else { CHUNK_SIDE });
        for cell in CHUNK_CELLS.points() {
            let id = self.material(IVec3::select(offset.cmpeq(IVec3::ZERO), cell, touching));
            voxels[cell] = if offset != IVec3::ZERO && id.is_opaque() { MaterialId::opaque(1) } else { id };
        }
        Chunk::pack(&voxels)
    }

    fn packed(&self) -> Option<Chunk> {
        None
    }
}
