//! A scene's voxels, laid out for rays to walk. `shaders/trace/walk.wgsl` reads it.
//!
//! ```text
//! grid   a word for each 32³ blocks:  a page's number 0–23 and level 24–26;  or bit 31, and clearances
//! page   8³ bricks, for a chunk at any level of detail
//! brick  4³ cells:  a bit for each that is not air (two words) │ clearances │ its cells' place among the words
//! words  where each page's tints are;  then tints, and cells as 16-bit ids
//! ```
//!
//! A *clearance* is the side of the empty cube that starts at a place and reaches into one octant. A ray knows
//! its octant, so one that leaves a floor is not slowed by the floor.

use glam::IVec3;
use rustc_hash::FxHashMap;

use super::lamps::Lamps;
use crate::error::{Error, Result};
use crate::words::grouped;
use crate::world::{CHUNK_SIDE, Chunk, ChunkPos, Material, MaterialId, Region, Voxels, World, octant_offset};

const BRICK: i32 = 4;
const BRICKS_ACROSS: i32 = CHUNK_SIDE / BRICK;
const NO_PAGE: u32 = 1 << 31;
const ONE_MATERIAL: u32 = 1 << 31;
/// Cells are then within the 16 bits that a lamp's place has, and 32-bit floats place a ray well enough.
const MOST_PAGES_ACROSS: i32 = 512;
const MOST_GRID_WORDS: i64 = 1 << 25;
/// Each takes 8 KiB, and its cells up to 64 KiB more.
const MOST_PAGES: usize = 60_000;
const MOST_WORDS: usize = 1 << 26;

/// What a scene has, so that the shader can leave out the rest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct Contents {
    pub levels: bool,
    pub media: bool,
    pub block_models: bool,
    pub grain: bool,
    pub metal: bool,
}

pub struct Volume {
    /// The blocks that the grid covers, and those among them that are not air.
    pub(super) grid_bounds: Region,
    pub(super) bounds: Region,
    pub(super) grid: Vec<u32>,
    pub(super) bricks: Vec<[u32; 4]>,
    pub(super) words: Vec<u32>,
    pub(super) lamps: Lamps,
    pub(super) contents: Contents,
}

impl Volume {
    /// `places` must not overlap. In an endless world, lamps near `eye` count for more.
    pub fn of(world: &World, places: &[ChunkPos], eye: glam::DVec3) -> Result<Self> {
        let chunks = fetch(world, places);
        let in_world = |(pos, chunk): &(ChunkPos, Chunk)| {
            let cells = chunk.bounds()?;
            Some(Region::new(cells.min * pos.cell_size(), cells.max * pos.cell_size()).moved(pos.origin()))
        };
        let bounds =
            chunks.iter().filter_map(in_world).reduce(Region::union).unwrap_or(Region::new(IVec3::ZERO, IVec3::ONE));
        // The shader finds a cell's place in its page from the low bits of its place in the grid.
        let widest = chunks.iter().map(|(pos, _)| pos.side()).max().unwrap_or(CHUNK_SIDE);
        let grid_bounds = Region::new((bounds.min - 1) & !(widest - 1), (bounds.max + widest) & !(widest - 1));
        let size = grid_bounds.size() / CHUNK_SIDE;
        if size.max_element() > MOST_PAGES_ACROSS || size.as_i64vec3().element_product() > MOST_GRID_WORDS {
            let IVec3 { x, y, z } = bounds.size();
            let limit =
                format!("{} blocks a side, or 10,000 on every side", grouped((MOST_PAGES_ACROSS * CHUNK_SIDE) as u64));
            return Err(too_large(format!("it spans {x} × {y} × {z} blocks, and the limit is {limit}")));
        }

        let mut builder = Builder { words: vec![0; chunks.len() + 1], ..Builder::new(world) };
        let mut grid = vec![NO_PAGE; size.element_product() as usize];
        for (pos, chunk) in &chunks {
            let entry = builder.page_of(*pos, chunk)? | u32::from(pos.level) << 24;
            for covered in pos.region().moved(-grid_bounds.min).chunks(0) {
                grid[index_in(size, covered.at)] = entry;
            }
        }
        let clearances = clearances(size, 8, &|index| grid[index] == NO_PAGE);
        for (entry, sides) in grid.iter_mut().zip(clearances).filter(|(entry, _)| **entry == NO_PAGE) {
            *entry |= (0..8).map(|octant| u32::from(sides[octant] - 1) << (3 * octant)).sum::<u32>();
        }

        let used = || chunks.iter().flat_map(|(_, chunk)| chunk.palette()).filter(|id| !id.is_air());
        let any = |test: fn(&Material) -> bool| used().any(|&id| test(&world.materials()[id]));
        let contents = Contents {
            levels: widest > CHUNK_SIDE,
            media: any(|material| {
                material.opacity < 1.0 || material.block_model.has_holes || material.block_model.is_shaped()
            }),
            block_models: any(|material| material.block_model != Default::default()),
            grain: any(|material| material.grain > 0.0),
            metal: any(|material| material.finish.metal > 0.0),
        };
        let lamps = Lamps::of(world, &chunks, grid_bounds.min, world.is_endless().then_some(eye));
        Ok(Self { grid_bounds, bounds, grid, bricks: builder.bricks, words: builder.words, lamps, contents })
    }
}

pub(super) fn too_large(cause: String) -> Error {
    Error::Input(format!(
        "the scene is too large to trace: {cause}. Export a --region of it, or shorten the --distance"
    ))
}

/// The chunks that are not air. Generating them is most of the work for terrain, so every core does some.
fn fetch(world: &World, places: &[ChunkPos]) -> Vec<(ChunkPos, Chunk)> {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let fetch_some = |some: &[ChunkPos]| some.iter().map(|&pos| (pos, world.chunk(pos))).collect::<Vec<_>>();
    std::thread::scope(|scope| {
        let shares = places.chunks(places.len().div_ceil(threads).max(1));
        let workers: Vec<_> = shares.map(|some| scope.spawn(move || fetch_some(some))).collect();
        let fetched = workers
            .into_iter()
            .flat_map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        fetched.filter(|(_, chunk)| !chunk.is_air()).collect()
    })
}

fn index_in(size: IVec3, at: IVec3) -> usize {
    at.dot(IVec3::new(1, size.x, size.x * size.y)) as usize
}

/// For each place of a grid and each octant, its clearance up to `most`. Outside the grid all is empty.
fn clearances(size: IVec3, most: u8, is_empty: &dyn Fn(usize) -> bool) -> Vec<[u8; 8]> {
    let grid = Region::new(IVec3::ZERO, size);
    let mut sides = vec![[0; 8]; size.element_product() as usize];
    for (octant, ahead) in (0..8).map(|octant| (octant, octant_offset(octant) * 2 - 1)) {
        let steps: [IVec3; 7] = std::array::from_fn(|corner| octant_offset(corner + 1) * ahead);
        // From the far end backwards: a cube is one larger than the least of the seven that it steps onto.
        for count in grid.points() {
            let at = IVec3::select(ahead.cmpgt(IVec3::ZERO), size - 1 - count, count);
            if is_empty(index_in(size, at)) {
                let onward = steps
                    .iter()
                    .filter(|&&step| grid.contains(at + step))
                    .map(|&step| sides[index_in(size, at + step)][octant]);
                sides[index_in(size, at)][octant] = onward.min().map_or(most, |least: u8| most.min(least + 1));
            }
        }
    }
    sides
}

struct Builder<'a> {
    world: &'a World,
    bricks: Vec<[u32; 4]>,
    words: Vec<u32>,
    /// Whole pages of one material, and the cells of bricks, are stored once however often they occur.
    uniform_pages: FxHashMap<MaterialId, u32>,
    cell_places: FxHashMap<u64, u32>,
    voxels: Voxels,
}

impl<'a> Builder<'a> {
    fn new(world: &'a World) -> Self {
        let (uniform_pages, cell_places, voxels) = Default::default();
        Self { world, bricks: Vec::new(), words: Vec::new(), uniform_pages, cell_places, voxels }
    }

    fn page_of(&mut self, pos: ChunkPos, chunk: &Chunk) -> Result<u32> {
        let materials = self.world.materials();
        let is_tinted = chunk.palette().iter().any(|&id| materials[id].block_model.tint.is_some());
        let number = (self.bricks.len() / BRICKS_ACROSS.pow(3) as usize) as u32;
        if let (Chunk::Uniform(id), false) = (chunk, is_tinted) {
            let known = *self.uniform_pages.entry(*id).or_insert(number);
            if known != number {
                return Ok(known);
            }
        }
        if number as usize == MOST_PAGES || self.words.len() > MOST_WORDS {
            return Err(too_large(format!(
                "it has more than the limit of {} chunks with a surface, or 256 MiB of cells",
                grouped(MOST_PAGES as u64)
            )));
        }
        if let Some(tints) = is_tinted.then(|| self.world.tints(pos)).flatten() {
            self.words[number as usize] = self.words.len() as u32;
            self.words.extend(tints.words());
        }

        // A ray stops only where something may be seen, so invisible blocks are air and all water is one.
        let seen = |id: MaterialId| if materials[id].block_model.is_shaped() { id } else { materials.cube_of(id) };
        chunk.mapped(seen).unpack_into(&mut self.voxels);
        let page = Region::new(IVec3::ZERO, IVec3::splat(BRICKS_ACROSS));
        let mut bricks: Vec<[u32; 4]> = page.points().map(|at| self.brick(at * BRICK)).collect();
        let clearances = clearances(page.size(), BRICKS_ACROSS as u8, &|index| bricks[index][..2] == [0, 0]);
        for (brick, sides) in bricks.iter_mut().zip(clearances) {
            brick[2] = (0..8).map(|octant| u32::from(sides[octant]) << (4 * octant)).sum();
        }
        self.bricks.append(&mut bricks);
        Ok(number)
    }

    fn brick(&mut self, corner: IVec3) -> [u32; 4] {
        let ids: [u16; 64] =
            std::array::from_fn(|bit| self.voxels[corner + (IVec3::splat(bit as i32) >> IVec3::new(0, 2, 4) & 3)].0);
        let mask: u64 = (0..64).map(|bit| u64::from(ids[bit] != 0) << bit).sum();
        let highest = ids.iter().copied().max().unwrap_or(0);
        let place = if ids.iter().all(|&id| id == 0 || id == highest) {
            ONE_MATERIAL | u32::from(highest)
        } else {
            let pairs: [u32; 32] =
                std::array::from_fn(|pair| u32::from(ids[2 * pair]) | u32::from(ids[2 * pair + 1]) << 16);
            let hash = std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, pairs);
            let known =
                self.cell_places.get(&hash).filter(|&&place| self.words[place as usize..][..32] == pairs).copied();
            known.unwrap_or_else(|| {
                self.cell_places.insert(hash, self.words.len() as u32);
                self.words.extend(pairs);
                (self.words.len() - pairs.len()) as u32
            })
        };
        [mask as u32, (mask >> 32) as u32, 0, place]
    }
}
