//! A Minecraft dimension as one more generator: read as the eye needs it, and never written.
//!
//! ```text
//! world's files ─► columns ─► stack at level 0 ─► summary ─► level 1 ─► summary ─► level 2 …
//!                                                               └─────── cache on disk ───────┘
//! ```

mod columns;
mod encoding;
mod joins;
mod regions;
mod stack;
mod summary;
mod surface;
mod survey;
mod unfinished;
mod viewpoint;
mod warnings;

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI32};
use std::sync::{Arc, Mutex, PoisonError, RwLock};

use glam::{IVec2, IVec3, Vec3, Vec3Swizzles};

pub use survey::MAX_COLUMNS;

use self::columns::CopiedSection;
use self::regions::Regions;
use self::stack::{PATCHES, Slab, Stack, mean, patch_index};
use self::unfinished::Unfinished;
use self::warnings::Warnings;
use super::blocks::{BlockState, Catalogue, JoinRules, Joiner};
use super::level::{ListedRegion, REGION_SIDE};
use super::{Cache, Column, Dimension, IsEnough, OpenRegion};
use crate::world::{CHUNK_SIDE, Chunk, ChunkPos, Generator, MaterialId, Memo, Region, Tints};

/// Raise it when the same files would give other coarse stacks.
const SUMMARY_VERSION: u32 = 3;
/// No file says how high its world goes. The range starts as the game's own, and grows with what is read.
const USUAL_HEIGHTS: Range<i32> = -64..320;
/// Above this height, a hollow may be a hall and not a cave.
const CAVE_CEILING: i32 = 48;
const QUARTERS: [IVec2; 4] = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE];

/// What a stack was made under: whether it has unfinished chunks, and the looks. At full detail a stack holds states,
/// and does not depend on looks.
type Fingerprint = (bool, Option<u64>);

pub struct Land {
    dimension: Dimension,
    catalogue: Arc<Catalogue>,
    cache: Cache,
    regions: RwLock<Arc<Regions>>,
    /// Keyed by the chunk of each stack that starts at height zero.
    stacks: Memo<(Arc<Stack>, Fingerprint)>,
    heights: [AtomicI32; 2],
    /// Set for a single region file, which is looked at whole like a model.
    bounds: RwLock<Option<Region>>,
    data_version: AtomicI32,
    has_block_entities: AtomicBool,
    has_finished_chunks: AtomicBool,
    /// Whether any stack has been joined, and so may depend on the blocks just past its edge.
    has_joins: AtomicBool,
    /// Those that no thread is using. Each remembers what it has worked out.
    joiners: Mutex<Vec<Joiner>>,
    takes_unfinished: AtomicBool,
    unfinished: Unfinished,
    warnings: Warnings,
}

impl Land {
    pub fn new(dimension: Dimension, catalogue: Arc<Catalogue>, cache: Cache) -> Self {
        Self {
            regions: RwLock::new(Arc::new(Regions::of(&dimension))),
            dimension,
            catalogue,
            cache,
            stacks: Memo::default(),
            heights: [USUAL_HEIGHTS.start.into(), USUAL_HEIGHTS.end.into()],
            bounds: RwLock::default(),
            data_version: 0.into(),
            has_block_entities: false.into(),
            has_finished_chunks: false.into(),
            has_joins: false.into(),
            joiners: Mutex::default(),
            takes_unfinished: false.into(),
            unfinished: Unfinished::default(),
            warnings: Warnings::default(),
        }
    }

    /// The same land under other packs.
    pub fn with_catalogue(&self, catalogue: Arc<Catalogue>) -> Self {
        Self {
            bounds: self.bounds().into(),
            takes_unfinished: self.takes_unfinished().into(),
            ..Self::new(self.dimension.clone(), catalogue, Cache::of_user())
        }
    }

    /// Looks at the files again. Returns the boxes of blocks that may now be different.
    pub fn refresh(&self) -> Vec<Region> {
        let now = Regions::of(&self.dimension);
        let margin = IVec3::new(1, 0, 1) * i32::from(self.has_joins.load(Relaxed));
        let widened = |changed: Region| Region::new(changed.min - margin, changed.max + margin);
        let changes: Vec<_> = now.changes_since(&self.regions()).into_iter().map(widened).collect();
        if !changes.is_empty() {
            *self.regions.write().unwrap_or_else(PoisonError::into_inner) = Arc::new(now);
            self.stacks.retain(&|column_key| !changes.iter().any(|changed| changed.overlaps(column_key.region())));
        }
        changes
    }

    /// The newest of the versions that wrote the chunks read so far.
    pub fn data_version(&self) -> Option<i32> {
        Some(self.data_version.load(Relaxed)).filter(|&version| version > 0)
    }

    /// Whether any chunk read so far has chests, signs or the like.
    pub fn has_block_entities(&self) -> bool {
        self.has_block_entities.load(Relaxed)
    }

    /// Whether the game had finished any chunk read so far.
    pub fn has_finished_chunks(&self) -> bool {
        self.has_finished_chunks.load(Relaxed)
    }

    /// What has been found wrong since the last call.
    pub fn take_warnings(&self) -> Vec<String> {
        self.dimension.columns.take_warnings().into_iter().for_each(|warning| self.warnings.add(warning));
        let mut warnings = self.warnings.take();
        warnings.extend(self.unfinished.take_warning().filter(|_| !self.takes_unfinished()));
        warnings
    }

    pub fn takes_unfinished(&self) -> bool {
        self.takes_unfinished.load(Relaxed)
    }

    /// Sets whether chunks that the game has not finished are taken too. Returns the boxes that may now be different.
    pub fn take_unfinished(&self, is_wanted: bool) -> Vec<Region> {
        self.takes_unfinished.store(is_wanted, Relaxed);
        self.stacks.retain(&|_| false);
        self.regions().all().map(|region| regions::blocks_of(region.at)).collect()
    }

    fn takes(&self, column: &Column) -> bool {
        column.is_finished || self.takes_unfinished()
    }

    fn warn(&self, region: &ListedRegion, cause: String) {
        self.warnings.add(format!("{}: {cause}", region.path.display()));
    }

    /// By its place in chunks. A damaged column counts as absent here, and is reported when its own stack is read.
    fn column_at(&self, chunk: IVec2) -> Option<Column> {
        self.open(self.regions().at(chunk >> 5)?)?.column(chunk & 31).ok()?
    }

    fn regions(&self) -> Arc<Regions> {
        self.regions.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn is_nether(&self) -> bool {
        self.dimension.name == "nether"
    }

    fn open(&self, region: &ListedRegion) -> Option<Box<dyn OpenRegion + '_>> {
        let opened = self.dimension.columns.open(region);
        opened.map_err(|cause| self.warn(region, format!("{cause}. The region is left out"))).ok()
    }

    fn stack(&self, pos: ChunkPos) -> Arc<Stack> {
        let column_key = ChunkPos { at: pos.at.with_y(0), ..pos };
        let looks = self.looks_of(column_key);
        let (stack, made_under) = self.stacks.get(column_key, || {
            let stack =
                if column_key.level == 0 { self.read_joined(column_key).pack() } else { self.coarse(column_key) };
            for &height in stack.chunks.keys() {
                self.heights[0].fetch_min(height * column_key.side(), Relaxed);
                self.heights[1].fetch_max((height + 1) * column_key.side(), Relaxed);
            }
            (Arc::new(stack), looks)
        });
        if made_under == looks {
            return stack;
        }
        self.stacks.retain(&|other| other.level == 0 && other != column_key);
        self.stack(pos)
    }

    fn looks_of(&self, column_key: ChunkPos) -> Fingerprint {
        (self.takes_unfinished(), (column_key.level > 0).then(|| self.catalogue.fingerprint()))
    }

    /// The blocks of a stack at full detail.
    fn read_joined(&self, column_key: ChunkPos) -> Slab {
        let (mut slab, unjoined) = self.read(column_key, &|state| self.catalogue.id_of(state));
        if let Some((rules, sections)) = unjoined {
            self.has_joins.store(true, Relaxed);
            self.join(column_key, rules, sections, &mut slab);
        }
        slab
    }

    /// The blocks of a stack as the files have them, and the sections among them that lack their joins.
    fn read(
        &self,
        column_key: ChunkPos,
        id_of: &dyn Fn(&BlockState) -> MaterialId,
    ) -> (Slab, Option<(JoinRules, Vec<CopiedSection>)>) {
        let regions = self.regions();
        let (mut slab, mut unjoined) = (Slab::default(), None);
        let Some(region) = regions.under(column_key.region()).next() else { return (slab, unjoined) };
        let Some(file) = self.open(region) else { return (slab, unjoined) };
        let places = QUARTERS.map(|quarter| column_key.at.xz() * 2 + quarter);
        let mut columns: Vec<_> = places
            .into_iter()
            .filter_map(|place| Some((place, self.column(region, &*file, place, &|_| false)?)))
            .collect();
        for (place, column) in columns.iter().filter(|(_, column)| self.takes(column)) {
            self.data_version.fetch_max(column.data_version.unwrap_or(0), Relaxed);
            self.has_finished_chunks.fetch_or(column.is_finished, Relaxed);
            self.has_block_entities.fetch_or(column.block_entities > 0, Relaxed);
            let sections = columns::copy_column(column, place & 1, id_of, &mut slab);
            if let Some(rules) = column.missing_joins {
                unjoined.get_or_insert((rules, Vec::new())).1.extend(sections);
            }
        }
        // The finished ones come first, which often saves looking for one beside the others.
        columns.sort_by_key(|(_, column)| !column.is_finished);
        for (place, column) in columns.iter().filter(|_| !self.takes_unfinished()) {
            self.unfinished.note(*place, column, &|other| self.column_at(other));
        }
        (slab, unjoined)
    }

    /// Reports what is wrong with it, too.
    fn column(
        &self,
        region: &ListedRegion,
        file: &dyn OpenRegion,
        place: IVec2,
        is_enough: IsEnough,
    ) -> Option<Column> {
        let IVec2 { x, y: z } = place;
        let column = file.top_of_column(place & 31, is_enough);
        let column =
            column.map_err(|cause| self.warn(region, format!("chunk {x}, {z} is left out: {cause}"))).ok()??;
        for fault in column.faults.iter().filter(|_| self.takes(&column)) {
            self.warnings.add_first_about(fault, || {
                format!("{}: in chunk {x}, {z}, and perhaps others, {fault}", region.path.display())
            });
        }
        Some(column)
    }

    fn coarse(&self, column_key: ChunkPos) -> Stack {
        let regions = self.regions();
        let sources: Vec<_> = regions.under(column_key.region()).collect();
        if sources.is_empty() {
            return Slab::default().pack();
        }
        let (mut hasher, looks) = (DefaultHasher::new(), self.looks_of(column_key));
        (env!("CARGO_PKG_VERSION"), SUMMARY_VERSION, &self.dimension.name, column_key, sources, looks)
            .hash(&mut hasher);
        let cached = self.cache.get(hasher.finish()).and_then(|bytes| encoding::decode(&bytes, &self.catalogue));
        cached.unwrap_or_else(|| {
            let stack = self.summarise(column_key).pack();
            if self.looks_of(column_key) == looks {
                self.cache.put(hasher.finish(), &encoding::encode(&stack, self.catalogue.materials()));
            }
            stack
        })
    }

    /// What lies under a coarse stack is made and dropped again, so memory does not grow with its width.
    fn summarise(&self, column_key: ChunkPos) -> Slab {
        let lod_proxy = |state: &BlockState| self.catalogue.materials().lod_proxy(self.catalogue.id_of(state));
        let mut slab = Slab::default();
        for quarter in QUARTERS {
            let at = column_key.at * 2 + IVec3::new(quarter.x, 0, quarter.y);
            let child = ChunkPos { at, level: column_key.level - 1 };
            let finer = match (child.level, self.stacks.peek(child).filter(|(_, looks)| *looks == self.looks_of(child)))
            {
                (0, _) => {
                    let mut finest = self.read(child, &lod_proxy).0;
                    summary::sound_water(&mut finest);
                    finest
                }
                (_, Some((stack, _))) => stack.unpack(),
                // Level 1 would be most of the cache, so it is kept only where it is looked at.
                (1, None) => self.summarise(child),
                (_, None) => self.coarse(child).unpack(),
            };
            summary::summarise(&finer, quarter, &mut slab);
        }
        // The Nether is all one cave.
        if column_key.level == 1 && !self.is_nether() {
            summary::fill_caves(&mut slab, CAVE_CEILING / column_key.cell_size());
        }
        slab
    }
}

impl Generator for Land {
    fn chunk(&self, pos: ChunkPos) -> Chunk {
        if self.regions().under(pos.region()).next().is_none() {
            return Chunk::AIR;
        }
        self.stack(pos).chunks.get(&pos.at.y).cloned().unwrap_or(Chunk::AIR)
    }

    fn heights(&self) -> Range<i32> {
        self.heights[0].load(Relaxed)..self.heights[1].load(Relaxed)
    }

    fn bounds(&self) -> Option<Region> {
        *self.bounds.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn reaches(&self, pos: ChunkPos) -> bool {
        let (blocks, heights) = (pos.region(), self.heights());
        match self.bounds() {
            Some(bounds) => bounds.overlaps(blocks),
            None => {
                blocks.min.y < heights.end
                    && heights.start < blocks.max.y
                    && self.regions().under(blocks).next().is_some()
            }
        }
    }

    fn tints(&self, pos: ChunkPos) -> Option<Arc<Tints>> {
        let offsets = Region::new(IVec3::new(-1, 0, -1), IVec3::new(2, 1, 2));
        let stacks: Vec<_> = offsets.points().map(|offset| self.stack(pos.offset(offset))).collect();
        Some(tints_among(|offset| Some(&stacks[(offset + 1).dot(IVec2::new(1, 3)) as usize].patches)))
    }

    fn water_level(&self, pos: ChunkPos) -> Option<i32> {
        self.stack(pos).water.iter().max_by_key(|&(_, columns)| columns).map(|(&height, _)| height)
    }

    fn forget(&self, wanted: &dyn Fn(ChunkPos) -> bool) {
        self.stacks.retain(wanted);
    }
}

/// The tints over a stack, from its own patches and those of the stacks at each offset from it. Each corner
/// takes the mean of the four patches that meet at it, which blends one biome into the next.
fn tints_among<'a>(patches_at: impl Fn(IVec2) -> Option<&'a stack::Patches>) -> Arc<Tints> {
    let side = IVec2::splat(PATCHES as i32);
    let patch = |at: IVec2| patches_at(at.div_euclid(side))?[patch_index(at.rem_euclid(side))];
    let corner = |at: IVec2| mean(QUARTERS.map(|step| patch(at - step))).unwrap_or([Vec3::ONE; 3]);
    Arc::new(Tints::from_corners(corner))
}

/// The column key of each stack at full detail in a region file that its header lists a chunk for.
fn column_keys(region: &ListedRegion, file: &dyn OpenRegion) -> Vec<ChunkPos> {
    let places: BTreeSet<[i32; 2]> = file.slots().into_iter().map(|slot| (slot / 2).into()).collect();
    let first = region.at * (REGION_SIDE / CHUNK_SIDE);
    places.into_iter().map(|[x, z]| ChunkPos::fine(IVec3::new(first.x + x, 0, first.y + z))).collect()
}
