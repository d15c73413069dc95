//! Reads 32³ of a caller's voxels, and the layer around them, into the form that `mesh/` takes.

use fearless_simd::{Level, prelude::*};
use glam::IVec3;

use super::{Error, Volume, Voxel};
use crate::mesh::{Contents, Input};
use crate::world::bits::{Occupancy, load_row, signs_of};
use crate::world::{CHUNK, CHUNK_CELLS, CHUNK_SIDE, Face, MaterialId, Voxels};

pub(super) struct Tile {
    /// The tile and its neighbours. Of those, only the cells that touch it are written.
    chunks: Box<[(Voxels, Occupancy); 27]>,
    seen: Seen,
    extent: IVec3,
}

/// What the rule has given so far.
#[derive(Clone, Copy, Default)]
struct Seen {
    highest_material: u16,
    /// Read as signed and as unsigned, the extreme ids are the lowest and the highest translucent ones.
    lowest_id: i16,
    highest_id: u16,
}

impl Seen {
    /// Materials count from one, as zero is air.
    #[inline(always)]
    fn id_of(&mut self, voxel: Voxel) -> MaterialId {
        let (material, id) = match voxel {
            Voxel::Empty => (0, MaterialId::AIR),
            Voxel::Opaque(material) => (material, MaterialId::opaque(material.wrapping_add(1))),
            Voxel::Translucent(material) => (material, MaterialId::translucent(material.wrapping_add(1))),
        };
        self.highest_material = self.highest_material.max(material);
        self.lowest_id = self.lowest_id.min(id.0.cast_signed());
        self.highest_id = self.highest_id.max(id.0);
        id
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
        Self { chunks, seen: Seen::default(), extent: IVec3::ZERO }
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
        fearless_simd::dispatch!(level, simd => self.read_with(simd, volume, rule, origin));
        let (centre, occupancy) = &mut self.chunks[Input::CENTRE];
        occupancy.scan(level, centre);
        match self.seen.highest_material {
            ..=Voxel::MAX_MATERIAL => Ok(()),
            material => Err(Error::MaterialTooLarge(material)),
        }
    }

    #[inline(always)]
    fn read_with<S: Simd, V>(
        &mut self,
        simd: S,
        volume: &Volume<V>,
        rule: &mut impl FnMut(&V) -> Voxel,
        origin: IVec3,
    ) {
        let (x, width) = (origin.x as usize, self.extent.x as usize);
        let mut seen = Seen::default();
        for (z, y) in (-1..=CHUNK_SIDE).flat_map(|z| (-1..=CHUNK_SIDE).map(move |y| (z, y))) {
            let row = volume.row(origin.y + y, origin.z + z);
            let before = if x > 0 { row.inside.map(|inside| &inside[x - 1]) } else { row.before };
            let is_last = x + width == volume.size()[0] as usize;
            let after = if is_last { row.after } else { row.inside.map(|inside| &inside[x + width]) };
            let before = before.map_or(MaterialId::AIR, |voxel| seen.id_of(rule(voxel)));
            let mut after = after.map_or(MaterialId::AIR, |voxel| seen.id_of(rule(voxel)));

            let ((near_y, y), (near_z, z)) = (split(y), split(z));
            let middle = 9 * near_z + 3 * near_y + 1;
            let cells = self.chunks[middle].0.row_mut(y, z);
            match row.inside.map(|inside| &inside[x..x + width]) {
                // With its length known, the loop is a few vector steps.
                Some(voxels) if width == CHUNK => convert(&voxels[..CHUNK], rule, &mut seen, cells),
                voxels => {
                    cells.fill(MaterialId::AIR);
                    convert(voxels.unwrap_or_default(), rule, &mut seen, cells);
                }
            }
            // What follows a short row lies inside the tile.
            if let Some(cell) = cells.get_mut(width) {
                *cell = std::mem::take(&mut after);
            }
            if middle != Input::CENTRE {
                let signs = signs_of(load_row(simd, cells));
                let [opaque, translucent] = [signs.simd_gt(0), signs.simd_lt(0)].map(|mask| mask.to_bitmask() as u32);
                self.chunks[middle].1.set_row(y, z, opaque, translucent);
            }
            for (index, x, id) in [(middle - 1, CHUNK - 1, before), (middle + 1, 0, after)] {
                let (voxels, occupancy) = &mut self.chunks[index];
                // The mesher asks only for the material of a translucent neighbour.
                if id.is_translucent() {
                    voxels.row_mut(y, z)[x] = id;
                }
                occupancy.set_row(y, z, u32::from(id.is_opaque()) << x, u32::from(id.is_translucent()) << x);
            }
        }
        self.seen = seen;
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
        let Seen { lowest_id, highest_id, .. } = self.seen;
        Input {
            chunks: self.chunks.each_ref().map(|(voxels, occupancy)| Contents::Plain(voxels, occupancy)),
            mixes_translucents: lowest_id < 0 && lowest_id.cast_unsigned() != highest_id,
            extent: self.extent,
            shapes: None,
        }
    }
}

#[inline(always)]
fn convert<V>(voxels: &[V], rule: &mut impl FnMut(&V) -> Voxel, seen: &mut Seen, cells: &mut [MaterialId; CHUNK]) {
    for (cell, voxel) in cells.iter_mut().zip(voxels) {
        *cell = seen.id_of(rule(voxel));
    }
}
