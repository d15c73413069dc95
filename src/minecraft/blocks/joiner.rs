//! Joins whole chunks, for files that do not store their joins. Each arrangement of a block and its neighbours is
//! worked out once, so a meadow or a long fence costs a look-up a block.

use std::cmp::Reverse;
use std::sync::Arc;

use glam::IVec3;
use rustc_hash::FxHashMap;

use super::joins::{Join, NEIGHBOURS, joined_in_bedrock};
use super::{BlockState, Catalogue, completed, joined};
use crate::world::{BlockPos, CHUNK_CELLS, CHUNK_SIDE, Chunk, MaterialId, Region, Voxels, World};

/// Past this many arrangements, a joiner forgets them and starts again.
const MOST_REMEMBERED: usize = 100_000;

/// The kinds of file that leave joins out, which differ in what they do store.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum JoinRules {
    /// Java's, up to 1.12.
    Numeric,
    Bedrock,
}

pub struct Joiner {
    catalogue: Arc<Catalogue>,
    pub rules: JoinRules,
    /// By the material's index, up to the highest that has been met.
    joins: Vec<Option<Option<Join>>>,
    results: FxHashMap<(MaterialId, [MaterialId; NEIGHBOURS.len()]), MaterialId>,
}

impl Joiner {
    pub fn new(catalogue: Arc<Catalogue>, rules: JoinRules) -> Self {
        Self { catalogue, rules, joins: Vec::new(), results: FxHashMap::default() }
    }

    pub fn has_work_among(&mut self, palette: &[MaterialId]) -> bool {
        palette.iter().any(|&id| self.join_of(id).is_some())
    }

    /// Joins every stored block of a world.
    pub fn join_world(&mut self, world: &mut World) {
        let mut chunks = world.stored_chunks();
        chunks.retain(|(_, chunk)| self.has_work_among(chunk.palette()));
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
        *self.joins[id.index()].get_or_insert_with(|| match self.rules {
            JoinRules::Numeric => Join::of(&completed(&state_of(&self.catalogue, id))),
            JoinRules::Bedrock => Join::in_bedrock(&state_of(&self.catalogue, id)),
        })
    }

    fn result(&mut self, join: Join, id: MaterialId, around: [MaterialId; NEIGHBOURS.len()]) -> MaterialId {
        if self.results.len() > MOST_REMEMBERED {
            self.results.clear();
        }
        let result = *self.results.entry((id, around)).or_insert_with(|| {
            let neighbour = |offset| {
                let place = join.neighbours().iter().position(|&other| other == offset);
                state_of(&self.catalogue, place.map_or(MaterialId::AIR, |place| around[place]))
            };
            let state = state_of(&self.catalogue, id);
            self.catalogue.id_of(&match self.rules {
                JoinRules::Numeric => joined(&state, &neighbour),
                JoinRules::Bedrock => joined_in_bedrock(&state, &neighbour),
            })
        });
        // The user may have changed the material since it was remembered.
        self.catalogue.materials().current(result)
    }
}

fn state_of(catalogue: &Catalogue, id: MaterialId) -> BlockState {
    BlockState::standing_for(id, &catalogue.materials()[id])
}
