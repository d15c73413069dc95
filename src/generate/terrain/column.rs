//! What a stack of chunks has in common: heights, cover, and the things that stand on them.

use glam::{DVec2, IVec3};

use super::blocks::WATER;
use super::buildings::buildings;
use super::figure::Figure;
use super::land::{Cover, Ground, HEIGHTS, Landscape, SEA_LEVEL, rock};
use super::plants;
use crate::world::{CHUNK, CHUNK_SIDE, ChunkPos, MaterialId, Region, Voxels};

/// Blocks of soil between the surface and the rock.
const SOIL_DEPTH: i32 = 3;

pub struct Column {
    /// For each `z * 32 + x`, the first cell above the ground, counted from height zero, and its cover.
    cells: Vec<(i16, Cover)>,
    pub figures: Vec<Figure>,
    /// Everything from this height up is air.
    pub top: i32,
}

impl Column {
    pub fn new(land: &Landscape, pos: ChunkPos) -> Self {
        let size = f64::from(pos.cell_size());
        let origin = DVec2::new(pos.origin().x.into(), pos.origin().z.into());
        let centre = |x: usize, z: usize| origin + (DVec2::new(x as f64, z as f64) + 0.5) * size;
        // One more row and column, for slopes.
        let grounds: Vec<Ground> = (0..(CHUNK + 1).pow(2))
            .map(|index| land.ground(centre(index % (CHUNK + 1), index / (CHUNK + 1))))
            .collect();

        let cell = |index: usize| {
            let (x, z) = (index % CHUNK, index / CHUNK);
            let [here, east, south] = [(x, z), (x + 1, z), (x, z + 1)].map(|(x, z)| grounds[z * (CHUNK + 1) + x]);
            let slope = (east.height - here.height).abs().max((south.height - here.height).abs()) / size;
            let mut cover = land.cover(centre(x, z), here, slope);
            if pos.level > plants::COARSEST_LEVEL {
                cover.surface = plants::canopy(land, centre(x, z), here, cover).unwrap_or(cover.surface);
            }
            let rounded = (here.height.min(f64::from(HEIGHTS.end - 24)) / size).round() as i16;
            // Shallow water must stay water however coarse the cells are.
            (if here.height < -0.5 { rounded.min(-1) } else { rounded }, cover)
        };
        let cells: Vec<_> = (0..CHUNK * CHUNK).map(cell).collect();

        let footprint = Region::new(pos.region().min.with_y(HEIGHTS.start), pos.region().max.with_y(HEIGHTS.end));
        let mut figures = plants::growing_over(land, footprint, pos.level);
        figures.extend(buildings(footprint));
        figures.retain(|figure| figure.bounds.overlaps(footprint));

        let ground_tops = cells.iter().map(|&(height, _)| i32::from(height) * pos.cell_size());
        let top = ground_tops.chain(figures.iter().map(|figure| figure.bounds.max.y)).fold(SEA_LEVEL, i32::max);
        Self { cells, figures, top }
    }

    /// The first cell above the ground.
    pub fn height(&self, x: i32, z: i32) -> i32 {
        self.cells[(z * CHUNK_SIDE + x) as usize].0.into()
    }

    /// Writes the ground and the sea.
    pub fn fill(&self, pos: ChunkPos, voxels: &mut Voxels) {
        let soil_cells = SOIL_DEPTH >> pos.level;
        for y in 0..CHUNK_SIDE {
            let cell_y = pos.at.y * CHUNK_SIDE + y;
            let block_y = cell_y * pos.cell_size();
            if block_y + pos.cell_size() <= HEIGHTS.start {
                continue;
            }
            let above_ground = if block_y < SEA_LEVEL { WATER } else { MaterialId::AIR };
            let rocks = [false, true].map(|banded| rock(block_y, banded));
            for (index, &(height, cover)) in (0..).zip(&self.cells) {
                voxels[IVec3::new(index % CHUNK_SIDE, y, index / CHUNK_SIDE)] = match i32::from(height) - 1 - cell_y {
                    ..0 => above_ground,
                    0 => cover.surface,
                    depth if depth <= soil_cells && !cover.banded => cover.soil,
                    _ => rocks[usize::from(cover.banded)],
                };
            }
        }
    }
}
