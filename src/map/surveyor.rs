//! Makes the squares of a scene: from a Minecraft world's columns, or else from chunks.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use glam::{IVec2, IVec3, Vec3, Vec3Swizzles};
use rustc_hash::FxHashMap;

use super::columns::ColumnPainter;
use super::sounding::{Ink, Point, Sounding, in_srgb};
use super::square::{SIDE, Square, Visit};
use crate::minecraft::ListedRegion;
use crate::minecraft::land::Land;
use crate::scene::Scene;
use crate::world::{BlockPos, CHUNK, CHUNK_SIDE, Chunk, ChunkPos, Cut, MaterialId, Region, World};

/// Raise it when the same files would give another picture.
const VERSION: u32 = 1;
/// The top of the Nether's bedrock.
const NETHER_ROOF: i32 = 127;
/// The level of detail at which one chunk covers a square.
const COARSEST: u8 = 4;
const TICKS_IN_A_SECOND: u64 = 20;

pub struct Surveyor {
    scene: Scene,
    region: Region,
    roof: Option<i32>,
    /// The scene's stored chunks, by their square.
    stored: FxHashMap<IVec2, Vec<(ChunkPos, Chunk)>>,
}

impl Surveyor {
    /// It sees only what is in `region`.
    pub fn new(scene: Scene, region: Region) -> Self {
        let mut stored: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (pos, chunk) in scene.world.stored_chunks() {
            stored.entry(square_of(pos.origin().xz())).or_default().push((pos, chunk));
        }
        let has_roof = scene.dimension() == Some("nether") && (region.min.y..region.max.y).contains(&NETHER_ROOF);
        Self { scene, region, roof: has_roof.then_some(NETHER_ROOF), stored }
    }

    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// Those under a box that may have blocks. For terrain that is all of them, so the box must be of a sensible size.
    pub fn squares_under(&self, blocks: Region) -> Vec<IVec2> {
        let blocks = blocks.intersection(self.region);
        if blocks.is_empty() {
            return Vec::new();
        }
        let [first, last] = [blocks.min, blocks.max - 1].map(|corner| square_of(corner.xz()));
        let mut squares = BTreeSet::new();
        if self.scene.is_generated() {
            squares.extend((first.x..=last.x).flat_map(|x| (first.y..=last.y).map(move |z| [x, z])));
        }
        squares.extend(self.scene.land().iter().flat_map(|land| land.regions_under(blocks)).map(|it| it.at.to_array()));
        squares.extend(self.stored.keys().filter(|at| at.clamp(first, last) == **at).map(IVec2::to_array));
        squares.into_iter().map(Into::into).collect()
    }

    /// A hash of all that the picture depends on, if it is of a world's files alone.
    pub(super) fn fingerprint(&self) -> Option<DefaultHasher> {
        let land = self.scene.land().filter(|_| self.stored.is_empty())?;
        Some(self.hash_of(land, &land.regions_under(self.region)))
    }

    fn hash_of(&self, land: &Land, regions: &[ListedRegion]) -> DefaultHasher {
        let mut hasher = DefaultHasher::new();
        let heights = (self.region.min.y, self.region.max.y, self.roof);
        ("map", env!("CARGO_PKG_VERSION"), VERSION, self.scene.dimension(), heights, land.takes_unfinished(), regions)
            .hash(&mut hasher);
        hasher
    }

    /// `scale` is in blocks for each pixel.
    pub fn square(&self, at: IVec2, scale: i32) -> Square {
        let mut square = match self.scene.land() {
            Some(land) => self.of_land(land, at),
            None => self.of_chunks(at, scale),
        };
        square.crop(self.region);
        square.reduce(scale);
        square
    }

    /// The height of the block that the map shows at a place.
    pub fn top_at(&self, place: IVec2) -> Option<i32> {
        let block = BlockPos::new(place.x, 0, place.y);
        self.sound_stack(&self.scene.world, block.chunk())[block.cell().dot(IVec3::new(1, 0, CHUNK_SIDE)) as usize]
            .top()
    }

    fn stored_in(&self, square: IVec2) -> &[(ChunkPos, Chunk)] {
        self.stored.get(&square).map_or(&[], Vec::as_slice)
    }

    fn of_chunks(&self, at: IVec2, scale: i32) -> Square {
        let generated = self.scene.generated_afresh(self.scene.world.materials().clone());
        let level = if generated.is_some() { COARSEST.min(scale.ilog2() as u8) } else { 0 };
        let mut world = generated.unwrap_or_else(|| World::new(self.scene.world.materials().clone()));
        self.stored_in(at).iter().for_each(|(pos, chunk)| world.set_chunk(*pos, chunk.clone()));
        let mut points = vec![None; (SIDE >> level).pow(2) as usize];
        let corner = IVec3::new(at.x, 0, at.y) * SIDE;
        for key in Region::new(corner, corner + IVec3::new(SIDE, 1, SIDE)).chunks(level) {
            self.draw_stack(&world, key, &mut points);
        }
        Square::shaded(at, &points, Vec::new())
    }

    /// For the chunks at every height over `key`, in rows along x.
    fn sound_stack(&self, world: &World, key: ChunkPos) -> Vec<Sounding> {
        let mut soundings = vec![Sounding::default(); CHUNK * CHUNK];
        let stored = self.stored_in(square_of(key.origin().xz())).iter().map(|(pos, _)| pos.ancestor(key.level).at);
        let mut heights: BTreeSet<i32> = stored.filter(|at| at.xz() == key.at.xz()).map(|at| at.y).collect();
        if let Some(blocks) = world.generator().map(|generator| generator.heights()) {
            heights.extend(blocks.start.div_euclid(key.side())..=(blocks.end - 1).div_euclid(key.side()));
        }
        let world = world.seen_through(Some(&Cut::new(self.region)));
        for pos in heights.into_iter().rev().map(|height| ChunkPos { at: key.at.with_y(height), ..key }) {
            let chunk = world.chunk(pos);
            let ink_of = |&id: &MaterialId| (id, Ink::of(&world.materials()[id]));
            let inks: FxHashMap<_, _> = chunk.palette().iter().filter(|id| !id.is_air()).map(ink_of).collect();
            for (index, sounding) in (0..).zip(&mut soundings).filter(|_| !inks.is_empty()) {
                for y in (0..CHUNK_SIDE).rev() {
                    let id = chunk.get(IVec3::new(index % CHUNK_SIDE, y, index / CHUNK_SIDE));
                    if sounding.is_done {
                        break;
                    } else if !id.is_air() {
                        sounding.meet(pos.origin().y + y * pos.cell_size(), inks[&id], self.roof);
                    }
                }
            }
            if soundings.iter().all(|sounding| sounding.is_done) {
                break;
            }
        }
        soundings
    }

    fn draw_stack(&self, world: &World, key: ChunkPos, points: &mut [Option<Point>]) {
        let (side, tints) = (points.len().isqrt() as i32, world.tints(key));
        let corner = (key.at.xz() * CHUNK_SIDE).rem_euclid(IVec2::splat(side));
        for (index, sounding) in (0..).zip(self.sound_stack(world, key)) {
            let cell = IVec2::new(index % CHUNK_SIDE, index / CHUNK_SIDE);
            let shade = |tint| tints.as_ref().map_or(Vec3::ONE, |tints| in_srgb(tints.at(tint, cell.as_vec2() + 0.5)));
            points[(corner + cell).dot(IVec2::new(1, side)) as usize] = sounding.point(shade);
        }
    }

    fn of_land(&self, land: &Land, at: IVec2) -> Square {
        let corner = BlockPos::new(at.x * SIDE, 0, at.y * SIDE);
        let regions = land.regions_under(Region::spanning(corner, corner));
        let key = self.stored_in(at).is_empty().then(|| self.hash_of(land, &regions).finish());
        if let Some(square) = key.and_then(|key| Square::decode(at, &land.cache().get(key)?)) {
            return square;
        }
        let (mut points, mut visits) = (vec![None; (SIDE * SIDE) as usize], Vec::new());
        let painter = ColumnPainter::new(self.region.min.y..self.region.max.y, self.roof);
        let is_sound = regions.iter().all(|region| {
            land.each_top(region, &|section| painter.hides_all_below(section), &mut |slot, column| {
                let top = painter.paint(column, &mut points[slot.dot(IVec2::new(16, 16 * SIDE)) as usize..]);
                let seconds = (column.inhabited_ticks / TICKS_IN_A_SECOND).try_into().unwrap_or(u32::MAX);
                let at = corner.0 + IVec3::new(16 * slot.x + 8, top.map_or(64, |top| top + 1), 16 * slot.y + 8);
                visits.extend((seconds > 0).then_some(Visit { at, seconds }));
            })
        });
        let edited: BTreeSet<_> = self.stored_in(at).iter().map(|(pos, _)| pos.at.with_y(0).to_array()).collect();
        edited.into_iter().for_each(|key| self.draw_stack(&self.scene.world, ChunkPos::fine(key.into()), &mut points));
        let square = Square::shaded(at, &points, visits);
        // Damage has to be met again in order to be reported again.
        if let Some(key) = key.filter(|_| is_sound) {
            land.cache().put(key, &square.encode());
        }
        square
    }
}

fn square_of(place: IVec2) -> IVec2 {
    place.div_euclid(IVec2::splat(SIDE))
}
