//! A chunk's voxels: plain for working on, palette-compressed for keeping.

use std::sync::{Arc, OnceLock};

use glam::IVec3;

use super::sorted::Sorted;
use crate::world::bits::{ALL_CELLS, BitPlane, NO_CELLS, Occupancy, best_instruction_set};
use crate::world::{CHUNK, CHUNK_CELLS, MaterialId, Materials, Region};

pub const CHUNK_VOLUME: usize = CHUNK * CHUNK * CHUNK;

/// Where a cell is kept: x fastest, then y, then z.
#[inline(always)]
pub fn cell_index(cell: IVec3) -> usize {
    (cell.x | cell.y << 5 | cell.z << 10) as usize % CHUNK_VOLUME
}

/// One material for each cell.
#[derive(Clone, PartialEq)]
pub struct Voxels(Box<Cells>);

/// Aligned so that a row is one cache line.
#[derive(Clone, Copy, PartialEq, bytemuck::Zeroable)]
#[repr(align(64))]
struct Cells([MaterialId; CHUNK_VOLUME]);

impl Default for Voxels {
    fn default() -> Self {
        Self(bytemuck::zeroed_box())
    }
}

impl Voxels {
    #[inline(always)]
    pub fn cells(&self) -> &[MaterialId; CHUNK_VOLUME] {
        &self.0.0
    }

    pub fn cells_mut(&mut self) -> &mut [MaterialId; CHUNK_VOLUME] {
        &mut self.0.0
    }

    #[inline(always)]
    pub fn row_mut(&mut self, y: usize, z: usize) -> &mut [MaterialId; CHUNK] {
        &mut self.0.0.as_chunks_mut().0[(z * CHUNK + y) % (CHUNK * CHUNK)]
    }

    /// Sets a box of cells, which must lie within the chunk.
    pub fn fill(&mut self, cells: Region, material: MaterialId) {
        for z in cells.min.z..cells.max.z {
            for y in cells.min.y..cells.max.y {
                self.0.0[cell_index(IVec3::new(cells.min.x, y, z))..][..cells.size().x as usize].fill(material);
            }
        }
    }

    /// Rows along x, in order of `z * 32 + y`.
    #[inline(always)]
    pub fn rows(&self) -> &[[MaterialId; CHUNK]] {
        self.0.0.as_chunks().0
    }
}

impl std::ops::Index<IVec3> for Voxels {
    type Output = MaterialId;

    #[inline(always)]
    fn index(&self, cell: IVec3) -> &MaterialId {
        &self.0.0[cell_index(cell)]
    }
}

impl std::ops::IndexMut<IVec3> for Voxels {
    fn index_mut(&mut self, cell: IVec3) -> &mut MaterialId {
        &mut self.0.0[cell_index(cell)]
    }
}

/// An immutable chunk. Cloning shares it, and an edit makes a new one.
#[derive(Debug, Clone, PartialEq)]
pub enum Chunk {
    Uniform(MaterialId),
    Mixed(Arc<Packed>),
}

/// Cells as indices into a palette, 1, 2, 4, 8 or 16 bits wide.
#[derive(Debug)]
pub struct Packed {
    palette: Box<[MaterialId]>,
    width: usize,
    words: Arc<[u32]>,
    /// Kept beside the cells, since meshing reads it for 27 chunks at a time.
    occupancy: Occupancy,
    /// Made when first asked for. `None` if every material is a plain cube.
    pub(crate) sorted: OnceLock<Option<Box<Sorted>>>,
}

impl PartialEq for Packed {
    fn eq(&self, other: &Self) -> bool {
        self.palette == other.palette && (Arc::ptr_eq(&self.words, &other.words) || self.words == other.words)
    }
}

impl Packed {
    fn unpack_rows(&self, rows: impl Iterator<Item = usize>, voxels: &mut Voxels) {
        // With the width known to the compiler, the inner loop unrolls.
        match self.width {
            4 => self.unpack_as(4, rows, voxels),
            8 => self.unpack_as(8, rows, voxels),
            width => self.unpack_as(width, rows, voxels),
        }
    }

    #[inline(always)]
    fn unpack_as(&self, width: usize, rows: impl Iterator<Item = usize>, voxels: &mut Voxels) {
        for row in rows {
            let cells = voxels.row_mut(row % CHUNK, row / CHUNK).chunks_exact_mut(32 / width);
            for (cells, &word) in cells.zip(&self.words[row * width..][..width]) {
                for (place, cell) in cells.iter_mut().enumerate() {
                    *cell = self.palette[word as usize >> (place * width) & ((1 << width) - 1)];
                }
            }
        }
    }
}

thread_local! {
/// Making and freeing these large, aligned blocks among long-lived ones fragments the heap.
static SCRATCH: std::cell::RefCell<Voxels> = Default::default();
}

/// Reads any chunk's cells with no test of which kind it is.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    palette: &'a [MaterialId],
    words: &'a [u32],
    width: usize,
    mask: u32,
}

impl Reader<'_> {
    /// The material at a [`cell_index`].
    #[inline(always)]
    pub fn at(self, index: usize) -> MaterialId {
        self.at_bit(index * self.width)
    }

    /// The materials from one index on, `stride` apart. The caller must stop at the chunk's edge.
    #[inline(always)]
    pub fn along(self, index: usize, stride: usize) -> impl Iterator<Item = MaterialId> {
        (0..).map(move |step| self.at_bit(index * self.width + step * (stride * self.width)))
    }

    /// Whether `count` cells of a row, from `index` on, have the same place in the palette as the cell at `like`.
    #[inline(always)]
    pub fn is_run_of(self, index: usize, count: usize, like: usize) -> bool {
        let (start, end, like) = (index * self.width, (index + count) * self.width, like * self.width);
        let repeated = (self.words[like / 32] >> (like % 32) & self.mask) * (u32::MAX / self.mask.max(1));
        (start / 32..end.div_ceil(32)).all(|word| {
            let (skipped, spare) = (start.saturating_sub(32 * word), (32 * word + 32).saturating_sub(end));
            (self.words[word] ^ repeated) & u32::MAX << skipped & u32::MAX >> spare == 0
        })
    }

    /// The same for cells that are whole rows apart, and have the same x as the one at `like`.
    #[inline(always)]
    pub fn is_column_of(self, index: usize, count: usize, stride: usize, like: usize) -> bool {
        let (first, step, like) = (index * self.width / 32, stride * self.width / 32, like * self.width);
        let like_word = self.words[like / 32];
        (0..count).fold(0, |unlike, cell| unlike | self.words[first + cell * step] ^ like_word) >> (like % 32)
            & self.mask
            == 0
    }

    #[inline(always)]
    fn at_bit(self, bit: usize) -> MaterialId {
        self.palette[(self.words[bit / 32] >> (bit % 32) & self.mask) as usize]
    }
}

impl Chunk {
    pub const AIR: Self = Self::Uniform(MaterialId::AIR);

    pub fn pack(voxels: &Voxels) -> Self {
        // Moving the translucency bit to the bottom keeps the table of slots as short as the ids.
        let key = |id: MaterialId| usize::from(id.0.rotate_left(1));
        let highest = voxels.cells().iter().map(|id| id.0.rotate_left(1)).max().unwrap_or(0);
        let mut slots = vec![u32::MAX; usize::from(highest) + 1];
        let mut palette = Vec::new();
        let mut previous = None;
        for row in voxels.rows() {
            if previous.replace(row) == Some(row) {
                continue;
            }
            for &id in row {
                if slots[key(id)] == u32::MAX {
                    slots[key(id)] = palette.len() as u32;
                    palette.push(id);
                }
            }
        }
        if let [only] = palette[..] {
            return Self::Uniform(only);
        }

        let width = palette.len().next_power_of_two().ilog2().next_power_of_two() as usize;
        let pack_word = |cells: &[MaterialId]| cells.iter().rev().fold(0, |word, &id| word << width | slots[key(id)]);
        let words = voxels.cells().chunks_exact(32 / width).map(pack_word).collect();
        let mut occupancy = Occupancy::default();
        occupancy.scan(best_instruction_set(), voxels);
        Self::Mixed(Arc::new(Packed { palette: palette.into(), width, words, occupancy, sorted: OnceLock::new() }))
    }

    /// The same cells under another palette, which may have repeats. `None` if it is the same palette.
    pub(crate) fn with_palette(&self, palette: Box<[MaterialId]>) -> Option<Self> {
        match self {
            _ if *palette == *self.palette() => None,
            Self::Mixed(packed) if palette.iter().any(|&id| id != palette[0]) => {
                let (width, words) = (packed.width, packed.words.clone());
                let mut view = Packed { palette, width, words, occupancy: Occupancy::default(), sorted: None.into() };
                SCRATCH.with_borrow_mut(|voxels| {
                    view.unpack_rows(0..CHUNK * CHUNK, voxels);
                    view.occupancy.scan(best_instruction_set(), voxels);
                });
                Some(Self::Mixed(Arc::new(view)))
            }
            _ => Some(Self::Uniform(palette[0])),
        }
    }

    /// The cells whose material passes a test.
    pub(crate) fn cells_where(&self, test: impl Fn(MaterialId) -> bool) -> BitPlane {
        // They pass for opaque cells, so that the vector scan finds them.
        let palette = self.palette().iter().map(|&id| MaterialId::opaque(test(id).into())).collect();
        *self.with_palette(palette).as_ref().unwrap_or(self).opaque()
    }

    /// The chunk with each material replaced.
    pub fn mapped(&self, replacement: impl Fn(MaterialId) -> MaterialId) -> Self {
        let view = self.with_palette(self.palette().iter().map(|&id| replacement(id)).collect());
        view.map_or_else(
            || self.clone(),
            |view| {
                SCRATCH.with_borrow_mut(|voxels| {
                    view.unpack_into(voxels);
                    Self::pack(voxels)
                })
            },
        )
    }

    /// This chunk, with a box of its cells taken from another.
    pub fn with_cells_of(&self, other: &Self, cells: Region) -> Self {
        if cells == CHUNK_CELLS || self == other {
            return other.clone();
        }
        let reader = other.reader();
        SCRATCH.with_borrow_mut(|voxels| {
            self.unpack_into(voxels);
            for first in Region::new(cells.min, cells.max.with_x(cells.min.x + 1)).points().map(cell_index) {
                let row = &mut voxels.cells_mut()[first..][..cells.size().x as usize];
                row.iter_mut().zip(reader.along(first, 1)).for_each(|(cell, id)| *cell = id);
            }
            Self::pack(voxels)
        })
    }

    /// The same blocks in a table that has the same entries with other looks. An id says whether its material is
    /// opaque, and a chunk remembers which of its cells are shaped, so neither can be carried over.
    pub fn renewed(&self, materials: &Materials) -> Self {
        match self.mapped(|id| materials.renewed(id)) {
            Self::Mixed(packed) => Self::Mixed(Arc::new(Packed {
                palette: packed.palette.clone(),
                width: packed.width,
                words: packed.words.clone(),
                occupancy: packed.occupancy.clone(),
                sorted: OnceLock::new(),
            })),
            chunk => chunk,
        }
    }

    pub fn unpack_into(&self, voxels: &mut Voxels) {
        self.unpack_rows(0..CHUNK * CHUNK, voxels);
    }

    /// Writes only these of its [`Voxels::rows`].
    pub fn unpack_rows(&self, rows: impl Iterator<Item = usize>, voxels: &mut Voxels) {
        match self {
            Self::Uniform(id) => rows.for_each(|row| voxels.row_mut(row % CHUNK, row / CHUNK).fill(*id)),
            Self::Mixed(packed) => packed.unpack_rows(rows, voxels),
        }
    }

    pub fn unpack(&self) -> Voxels {
        let mut voxels = Voxels::default();
        self.unpack_into(&mut voxels);
        voxels
    }

    #[inline(always)]
    pub fn reader(&self) -> Reader<'_> {
        let (words, width): (&[u32], _) = match self {
            Self::Uniform(_) => (&[0], 0),
            Self::Mixed(packed) => (&packed.words, packed.width),
        };
        Reader { palette: self.palette(), words, width, mask: (1 << width) - 1 }
    }

    #[inline(always)]
    pub fn get(&self, cell: IVec3) -> MaterialId {
        self.reader().at(cell_index(cell))
    }

    /// The cells' indices into the palette, packed tight. A uniform chunk has none.
    pub(crate) fn words(&self) -> &[u32] {
        match self {
            Self::Uniform(_) => &[],
            Self::Mixed(packed) => &packed.words,
        }
    }

    pub fn is_air(&self) -> bool {
        matches!(self, Self::Uniform(MaterialId::AIR))
    }

    /// Each material in the chunk: once, unless it came from [`Self::cubes`].
    pub fn palette(&self) -> &[MaterialId] {
        match self {
            Self::Uniform(id) => std::slice::from_ref(id),
            Self::Mixed(packed) => &packed.palette,
        }
    }

    /// The material of every cell that is not air, if they all have the same.
    pub fn only_material(&self) -> Option<MaterialId> {
        match self {
            Self::Uniform(id) => Some(*id),
            Self::Mixed(packed) => packed.occupancy.only_material(),
        }
    }

    pub fn opaque(&self) -> &BitPlane {
        match self {
            Self::Uniform(id) if id.is_opaque() => &ALL_CELLS,
            Self::Uniform(_) => &NO_CELLS,
            Self::Mixed(packed) => packed.occupancy.opaque(),
        }
    }

    pub fn translucent(&self) -> Option<&BitPlane> {
        match self {
            Self::Uniform(id) => id.is_translucent().then_some(&ALL_CELLS),
            Self::Mixed(packed) => packed.occupancy.translucent(),
        }
    }

    /// Cells that are not air, as rows along x in order of `z * 32 + y`.
    pub fn solid_rows(&self) -> impl Iterator<Item = u32> {
        let translucent = self.translucent().unwrap_or(&NO_CELLS).as_flattened();
        self.opaque().as_flattened().iter().zip(translucent).map(|(a, b)| a | b)
    }

    pub fn solid_count(&self) -> u64 {
        self.solid_rows().map(|row| u64::from(row.count_ones())).sum()
    }

    /// The tightest box of cells around those that are not air.
    pub fn bounds(&self) -> Option<Region> {
        let mut used = [0_u32; 3];
        for (index, row) in self.solid_rows().enumerate() {
            used[0] |= row;
            used[1] |= u32::from(row != 0) << (index % CHUNK);
            used[2] |= u32::from(row != 0) << (index / CHUNK);
        }
        let min = used.map(|bits| bits.trailing_zeros() as i32);
        let max = used.map(|bits| 32 - bits.leading_zeros() as i32);
        (used[0] != 0).then(|| Region::new(min.into(), max.into()))
    }

    pub fn heap_bytes(&self) -> usize {
        match self {
            Self::Uniform(_) => 0,
            Self::Mixed(packed) => {
                let translucent = self.translucent().map_or(0, size_of_val);
                size_of::<Packed>() + size_of_val(&*packed.words) + size_of_val(&*packed.palette) + translucent
            }
        }
    }
}
