//! Goes through whole regions at full detail, for counting and export. Nothing read here is remembered.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::PoisonError;

use glam::Vec3Swizzles;
use rustc_hash::FxHashMap;

use super::regions::blocks_of;
use super::{Land, SUMMARY_VERSION, column_keys, tints_among};
use crate::minecraft::level::{ListedRegion, REGION_SIDE};
use crate::world::{ChunkPos, Region, World};

/// The most columns of 16 × 16 that are held in memory at once: 2048 × 2048 blocks.
pub const MAX_COLUMNS: usize = 16_384;

impl Land {
    /// `within`, cut along the borders of regions, less the parts where neither the files nor `edits` have a chunk.
    pub fn tiles(&self, within: Region, edits: &World) -> Vec<Region> {
        let mut places: BTreeSet<[i32; 2]> = self.regions().under(within).map(|region| region.at.into()).collect();
        let edited = edits.stored_chunks().into_iter().map(|(pos, _)| pos).filter(|pos| pos.region().overlaps(within));
        places.extend(edited.map(|pos| pos.origin().xz().to_array().map(|c| c.div_euclid(REGION_SIDE))));
        places.into_iter().map(|at| blocks_of(at.into()).intersection(within)).collect()
    }

    /// How many columns the files list within a box, finished or not. It reads only headers, and stops
    /// counting soon after [`MAX_COLUMNS`].
    pub fn count_columns(&self, within: Region) -> usize {
        let mut count = 0;
        for region in self.regions().under(within) {
            let corner = blocks_of(region.at).min.xz();
            let is_within = |slot: &glam::IVec2| {
                let first = corner + slot * 16;
                first.cmplt(within.max.xz()).all() && (first + 16).cmpgt(within.min.xz()).all()
            };
            count += self.open(region).map_or(0, |file| file.slots().into_iter().filter(is_within).count());
            if count > MAX_COLUMNS {
                break;
            }
        }
        count
    }

    /// Stores every chunk that overlaps a box in `world`, with its tints.
    pub fn copy_into(&self, within: Region, world: &mut World, progress: &mut dyn FnMut(f32)) {
        let regions = self.regions();
        let listed = regions.under(within).filter_map(|region| Some(column_keys(region, &*self.open(region)?)));
        let is_within = |column_key: &ChunkPos| {
            let blocks = column_key.region();
            Region::new(blocks.min.with_y(within.min.y), blocks.max.with_y(within.max.y)).overlaps(within)
        };
        let column_keys: Vec<ChunkPos> = listed.flatten().filter(is_within).collect();
        let mut patches = FxHashMap::default();
        for (done, &column_key) in column_keys.iter().enumerate() {
            let stack = self.read_joined(column_key).pack();
            patches.insert(column_key.at.xz(), stack.patches);
            for (height, chunk) in stack.chunks {
                let pos = ChunkPos::fine(column_key.at.with_y(height));
                if pos.region().overlaps(within) {
                    world.set_chunk(pos, chunk);
                }
            }
            progress(done as f32 / column_keys.len() as f32);
        }
        for column_key in column_keys {
            world.set_tints(
                column_key,
                tints_among(|offset| patches.get(&(column_key.at.xz() + offset)).map(|it| &**it)),
            );
        }
    }

    /// Reads all of the land, and from then on takes it for a bounded scene. Returns whether it has a block.
    pub fn measure(&self) -> bool {
        let regions = self.regions();
        let bounds = regions.all().filter_map(|region| self.bounds_of(region)).reduce(Region::union);
        if bounds.is_some() {
            *self.bounds.write().unwrap_or_else(PoisonError::into_inner) = bounds;
        }
        bounds.is_some()
    }

    /// What `find` gives. To find nothing it must read all of the files, so that outcome is cached until they change.
    pub fn find_unless_bare<T>(&self, find: impl FnOnce() -> Option<T>) -> Option<T> {
        let mut hasher = DefaultHasher::new();
        let regions = self.regions();
        ("bare", SUMMARY_VERSION, &self.dimension.name, Vec::from_iter(regions.all())).hash(&mut hasher);
        if self.cache.get(hasher.finish()).is_some() {
            return None;
        }
        let found = find();
        // Damage has to be met again in order to be reported again.
        if found.is_none() && self.warnings.is_empty() {
            self.cache.put(hasher.finish(), &[]);
        }
        found
    }

    /// The tightest box around the blocks of one region file.
    pub(super) fn bounds_of(&self, region: &ListedRegion) -> Option<Region> {
        let column_keys = column_keys(region, &*self.open(region)?);
        column_keys.into_iter().filter_map(|column_key| self.bounds_of_stack(column_key)).reduce(Region::union)
    }

    pub(super) fn bounds_of_stack(&self, column_key: ChunkPos) -> Option<Region> {
        let origin = |height: i32| ChunkPos::fine(column_key.at.with_y(height)).origin();
        let stack = self.stack(column_key);
        stack
            .chunks
            .iter()
            .filter_map(|(&height, chunk)| Some(chunk.bounds()?.moved(origin(height))))
            .reduce(Region::union)
    }
}
