//! Reads 32³ of a caller's voxels, and the layer around them, into the form that `mesh/` takes.

use fearless_simd::{Level, i16x32, prelude::*, u16x32};
use glam::IVec3;

use super::volume::Rows;
use super::{Error, Volume, Voxel};
use crate::mesh::{Contents, Input};
use crate::world::bits::{Occupancy, load_row, set_bits, signs_of};
use crate::world::{CHUNK, CHUNK_CELLS, CHUNK_SIDE, Face, MaterialId, Voxels};

/// What any material past the limit becomes. Read as signed, it is the lowest id.
const TOO_LARGE: MaterialId = MaterialId::translucent(0);

pub(super) struct Tile {
    /// The tile and its neighbours. Of those, only the cells that touch it are written.
    chunks: Box<[(Voxels, Occupancy); 27]>,
    mixes_translucents: bool,
    extent: IVec3,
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

/// Read as signed and as unsigned, the extreme ids are the lowest and the highest translucent ones.
struct Extremes<S: Simd>(i16x32<S>, u16x32<S>);

impl<S: Simd> Extremes<S> {
    #[inline(always)]
    fn add(&mut self, row: i16x32<S>) {
        self.0 = self.0.min(row);
        self.1 = self.1.max(row.bitcast::<u16x32<S>>());
    }
}

/// The neighbour that a coordinate from −1 to 32 falls in, from 0 to 2, and the coordinate within it.
#[inline(always)]
fn split(at: i32) -> (usize, usize) {
    (((at >> 5) + 1) as usize, at as usize % CHUNK)
}

impl Tile {
    pub fn new() -> Self {
        let chunks = (0..27).map(|_| Default::default()).collect::<Box<[_]>>();
        let Ok(chunks) = chunks.try_into() else { unreachable!("there are 27") };
        Self { chunks, mixes_translucents: false, extent: IVec3::ZERO }
    }

    /// `origin` is the tile's first voxel, which must be within the volume.
    pub fn read<V>(
        &mut self,
        level: Level,
        volume: &Volume<V>,
        rule: &mut impl FnMut(&V) -> Voxel,
        origin: IVec3,
    ) -> Result<(), Error> {
        let size = IVec3::from(volume.size().map(u32::cast_signed));
        self.extent = (size - origin).min(CHUNK_CELLS.max);
        let (x, end) = (origin.x as usize, (origin.x + self.extent.x) as usize);
        let (lowest, highest) = fearless_simd::dispatch!(level, simd => {
            let mut extremes = Extremes(i16x32::splat(simd, 0), u16x32::splat(simd, 0));
            for z in -1..=CHUNK_SIDE {
                let mut y = -1;
                while y <= CHUNK_SIDE {
                    let mut rows = volume.rows(origin.y + y, origin.z + z);
                    // Within the volume, a tile's border is more of the same rows.
                    rows.before = if x > 0 { rows.inside.map(|row| &row[x - 1..]) } else { rows.before };
                    rows.after = if end < size.x as usize { rows.inside.map(|row| &row[end..]) } else { rows.after };
                    rows.inside = rows.inside.map(|row| &row[x..]);
                    rows.count = rows.count.min(CHUNK_SIDE - split(y).1 as i32).min(CHUNK_SIDE + 1 - y);
                    self.read_rows(simd, &rows, rule, (y, z), &mut extremes);
                    y += rows.count;
                }
            }
            (extremes.0.reduce_min(), extremes.1.reduce_max())
        });
        if lowest.cast_unsigned() == TOO_LARGE.0 {
            return Err(Error::MaterialTooLarge);
        }
        self.mixes_translucents = lowest < 0 && lowest.cast_unsigned() != highest;
        let (centre, occupancy) = &mut self.chunks[Input::CENTRE];
        occupancy.scan(level, centre);
        Ok(())
    }

    /// The rows must all fall in one chunk.
    #[inline(always)]
    fn read_rows<S: Simd, V>(
        &mut self,
        simd: S,
        rows: &Rows<V>,
        rule: &mut impl FnMut(&V) -> Voxel,
        (y, z): (i32, i32),
        extremes: &mut Extremes<S>,
    ) {
        let ((near_y, y), (near_z, z)) = (split(y), split(z));
        let (middle, places, width) = (9 * near_z + 3 * near_y + 1, y..y + rows.count as usize, self.extent.x as usize);
        let mut ends = [[MaterialId::AIR; CHUNK]; 2];
        for (ids, voxels) in ends.iter_mut().zip([rows.before, rows.after]) {
            let Some(voxels) = voxels else { continue };
            for (step, id) in ids[places.clone()].iter_mut().enumerate() {
                *id = id_of(rule(&voxels[step * rows.stride]));
            }
            extremes.add(load_row(simd, ids));
        }

        let (voxels, occupancy) = &mut self.chunks[middle];
        for (step, y) in places.clone().enumerate() {
            let cells = voxels.row_mut(y, z);
            match rows.inside.map(|inside| &inside[step * rows.stride..]) {
                // With its length known, the loop is a few vector steps.
                Some(row) if width == CHUNK => convert(&row[..CHUNK], rule, cells),
                row => {
                    cells.fill(MaterialId::AIR);
                    convert(row.map_or(&[], |row| &row[..width]), rule, cells);
                    // What follows a short row lies inside the tile.
                    if let Some(cell) = cells.get_mut(width) {
                        *cell = std::mem::take(&mut ends[1][y]);
                    }
                }
            }
            let row = load_row(simd, cells);
            extremes.add(row);
            if middle != Input::CENTRE {
                let signs = signs_of(row);
                occupancy.set_row(y, z, signs.simd_gt(0).to_bitmask() as u32, signs.simd_lt(0).to_bitmask() as u32);
            }
        }

        for (index, x, ids) in [(middle - 1, CHUNK - 1, &ends[0]), (middle + 1, 0, &ends[1])] {
            let (voxels, occupancy) = &mut self.chunks[index];
            occupancy.set_column(x, places.start, z, &ids[places.clone()]);
            // The mesher asks for a neighbour's material only where that is translucent.
            for y in set_bits(signs_of(load_row(simd, ids)).simd_lt(0).to_bitmask()) {
                voxels.row_mut(y, z)[x] = ids[y];
            }
        }
    }

    /// For the octree meshers, which read whole neighbours: fills each with copies of its layer that touches the tile.
    pub fn extend_neighbours(&mut self) {
        for face in Face::ALL {
            let (voxels, occupancy) = &mut self.chunks[Input::index_of(face.normal())];
            let touching = |mut cell: IVec3| {
                cell[face.axis()] = if face.is_positive() { 0 } else { CHUNK_SIDE - 1 };
                cell
            };
            for cell in CHUNK_CELLS.points() {
                let at = touching(cell);
                let has = |plane: &[[u32; CHUNK]; CHUNK]| plane[at.z as usize][at.y as usize] >> at.x & 1 == 1;
                voxels[cell] = match () {
                    _ if has(occupancy.opaque()) => MaterialId::opaque(1),
                    _ if occupancy.translucent().is_some_and(has) => voxels[at],
                    _ => MaterialId::AIR,
                };
            }
        }
    }

    pub fn input(&self) -> Input<'_> {
        Input {
            chunks: self.chunks.each_ref().map(|(voxels, occupancy)| Contents::Plain(voxels, occupancy)),
            mixes_translucents: self.mixes_translucents,
            extent: self.extent,
            shapes: None,
        }
    }
}

#[inline(always)]
fn convert<V>(voxels: &[V], rule: &mut impl FnMut(&V) -> Voxel, cells: &mut [MaterialId; CHUNK]) {
    for (cell, voxel) in cells.iter_mut().zip(voxels) {
        *cell = id_of(rule(voxel));
    }
}
