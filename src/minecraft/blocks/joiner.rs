//! Joins whole chunks, for files with numeric ids, which store no joins. Each arrangement of a block and its
//! neighbours is worked out once, so a meadow or a long fence costs a look-up a block.

use std::cmp::Reverse;

use glam::IVec3;
use rustc_hash::FxHashMap;

use super::joins::{Join, NEIGHBOURS};
use super::{BlockState, Catalogue, completed, joined};
use crate::world::{BlockPos, CHUNK_CELLS, CHUNK_SIDE, Chunk, MaterialId, Region, Voxels, World};

pub struct Joiner<'a> {
    catalogue: &'a Catalogue,
    /// By the material's index, up to the highest that has been met.
    joins: Vec<Option<Option<Join>>>,
    results: FxHashMap<(MaterialId, [MaterialId; NEIGHBOURS.len()]), MaterialId>,
}

impl<'a> Joiner<'a> {
    pub fn new(catalogue: &'a Catalogue) -> Self {
        Self { catalogue, joins: Vec::new(), results: FxHashMap::default() }
    }

    /// Joins every stored block of a world.
    pub fn join_world(&mut self, world: &mut World) {
        let mut chunks = world.stored_chunks();
        chunks.retain(|(_, chunk)| chunk.palette().iter().any(|&id| self.join_of(id).is_some()));
        chunks.sort_by_key(|(pos, _)| Reverse(pos.at.y));
        let mut voxels = Voxels::default();
        for (pos, chunk) in chunks {
            chunk.unpack_into(&mut voxels);
            self.join(&mut voxels, CHUNK_CELLS, &mut |cell| world.block(BlockPos(pos.origin() + cell)));
            world.set_chunk(pos, Chunk::pack(&voxels));
        }
    }

    /// Joins some cells of a chunk, whose upper neighbour should be done first. `outside` gives cells past its edge.
    pub fn join(&mut self, voxels: &mut Voxels, cells: Region, outside: &mut dyn FnMut(IVec3) -> MaterialId) {
        for y in (cells.min.y..cells.max.y).rev() {
            for z in cells.min.z..cells.max.z {
                for x in cells.min.x..cells.max.x {
                    let cell = IVec3::new(x, y, z);
                    let Some(join) = self.join_of(voxels[cell]) else { continue };
                    let mut around = [MaterialId::AIR; NEIGHBOURS.len()];
                    for (id, &offset) in around.iter_mut().zip(join.neighbours()) {
                        let other = cell + offset;
                        let is_inside = other.min_element() >= 0 && other.max_element() < CHUNK_SIDE;
                        *id = if is_inside { voxels[other] } else { outside(other) };
                    }
                    voxels[cell] = self.result(join, voxels[cell], around);
                }
            }
        }
    }

    #[inline]
    fn join_of(&mut self, id: MaterialId) -> Option<Join> {
        if self.joins.len() <= id.index() {
            self.joins.resize(id.index() + 1, None);
        }
        *self.joins[id.index()].get_or_insert_with(|| Join::of(&completed(&state_of(self.catalogue, id))))
    }

    fn result(&mut self, join: Join, id: MaterialId, around: [MaterialId; NEIGHBOURS.len()]) -> MaterialId {
        *self.results.entry((id, around)).or_insert_with(|| {
            let neighbour = |offset| {
                let place = join.neighbours().iter().position(|&other| other == offset);
                state_of(self.catalogue, place.map_or(MaterialId::AIR, |place| around[place]))
            };
            self.catalogue.id_of(&joined(&state_of(self.catalogue, id), &neighbour))
        })
    }
}

fn state_of(catalogue: &Catalogue, id: MaterialId) -> BlockState {
    BlockState::standing_for(id, &catalogue.materials()[id])
}
