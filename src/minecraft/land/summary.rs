//! Halves a slab's resolution, keeping the colour of its surface.
//!
//! Eight cells become one, which is solid if at least four of them are. Its material is not the commonest of
//! the eight, which under a meadow is dirt, but the commonest of what is seen from above. Where the top of
//! the ground is too thin to make a cell, it is handed down to colour the cell below.

use glam::{IVec2, IVec3};

use super::stack::{PATCHES, Slab, mean, patch_index};
use crate::world::{CHUNK_SIDE, MaterialId, Voxels};

const HALF: i32 = CHUNK_SIDE / 2;
const AIR: MaterialId = MaterialId::AIR;

/// Two by two cells of one layer.
type Four = [MaterialId; 4];

/// Writes `child` into one quarter of `parent`. `quarter` has 0 or 1 for each of x and z.
pub fn summarise(child: &Slab, quarter: IVec2, parent: &mut Slab) {
    let mut above = [Above::default(); (HALF * HALF) as usize];
    let mut last_height = i32::MAX;
    for (&height, cells) in child.layers.iter().rev() {
        if std::mem::replace(&mut last_height, height) != height + 1 {
            above.fill(Above::default());
        }
        let corner = IVec3::new(quarter.x, height & 1, quarter.y) * HALF;
        let summary = parent.layer(height >> 1);
        for (z, row) in (0..).zip(above.chunks_exact_mut(HALF as usize)) {
            for y in (0..HALF).rev() {
                for (x, above) in (0..).zip(row.iter_mut()) {
                    let cell = IVec3::new(x, y, z);
                    summary[corner + cell] = above.descend(four(cells, cell * 2 + IVec3::Y), four(cells, cell * 2));
                }
            }
        }
    }

    for (&height, columns) in &child.water {
        *parent.water.entry(height).or_default() += columns;
    }
    const HALF_PATCHES: i32 = PATCHES as i32 / 2;
    for patch in (0..HALF_PATCHES * HALF_PATCHES).map(|index| IVec2::new(index % HALF_PATCHES, index / HALF_PATCHES)) {
        let parts =
            [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|step| child.patches[patch_index(patch * 2 + step)]);
        parent.patches[patch_index(quarter * HALF_PATCHES + patch)] = mean(parts);
    }
}

/// Notes where the surface of water lies in a slab at full detail, going by every fourth column each way.
pub fn sound_water(slab: &mut Slab) {
    for column in (0..64).map(|index| IVec3::new(index % 8, 0, index / 8) * 4) {
        let top = slab.layers.iter().rev().find_map(|(&height, cells)| {
            let y = (0..CHUNK_SIDE).rfind(|&y| !cells[column.with_y(y)].is_air())?;
            Some((height * CHUNK_SIDE + y + 1, cells[column.with_y(y)]))
        });
        if let Some((surface, _)) = top.filter(|(_, id)| id.is_translucent()) {
            *slab.water.entry(surface).or_default() += 1;
        }
    }
}

#[inline(always)]
fn four(cells: &Voxels, first: IVec3) -> Four {
    [cells[first], cells[first + IVec3::X], cells[first + IVec3::Z], cells[first + IVec3::X + IVec3::Z]]
}

/// What the cell above came to, and the surface that it handed down.
#[derive(Clone, Copy, Default)]
struct Above {
    summary: MaterialId,
    surface: Four,
}

impl Above {
    #[inline(always)]
    fn descend(&mut self, upper: Four, lower: Four) -> MaterialId {
        if upper == lower && upper == [upper[0]; 4] && self.surface == [AIR; 4] {
            self.summary = upper[0];
        } else {
            *self = self.mixed(upper, lower);
        }
        self.summary
    }

    fn mixed(self, upper: Four, lower: Four) -> Self {
        let is_solid: fn(MaterialId) -> bool = |id| !id.is_air();
        let count = |is: fn(MaterialId) -> bool| upper.into_iter().chain(lower).filter(|&id| is(id)).count();
        let topmost = |surface: Four, is: fn(MaterialId) -> bool| -> Four {
            std::array::from_fn(|at| [surface[at], upper[at], lower[at]].into_iter().find(|&id| is(id)).unwrap_or(AIR))
        };
        if count(is_solid) < 4 {
            return Self { summary: AIR, surface: topmost([AIR; 4], is_solid) };
        }
        let seen = match self.summary {
            AIR => topmost(self.surface, is_solid),
            // Under water or ground, what counts is where the opaque ground begins.
            _ if count(MaterialId::is_opaque) >= 4 => topmost(self.surface, MaterialId::is_opaque),
            _ => topmost([AIR; 4], MaterialId::is_translucent),
        };
        let solid = seen.into_iter().filter(|id| !id.is_air());
        let summary = solid.max_by_key(|&id| seen.iter().filter(|&&other| other == id).count()).unwrap_or(AIR);
        Self { summary, surface: if summary.is_opaque() { [AIR; 4] } else { topmost([AIR; 4], MaterialId::is_opaque) } }
    }
}

/// Fills the hollows that lie well under all of a slab's ground and under the height `ceiling`, in cells.
/// From afar they would be most of the quads, and none of the picture.
pub fn fill_caves(slab: &mut Slab, ceiling: i32) {
    const DEPTH: i32 = 3;
    let columns = || (0..CHUNK_SIDE * CHUNK_SIDE).map(|index| IVec3::new(index % CHUNK_SIDE, 0, index / CHUNK_SIDE));
    let top_of = |column: IVec3| {
        slab.layers.iter().rev().find_map(|(&height, cells)| {
            Some(height * CHUNK_SIDE + (0..CHUNK_SIDE).rfind(|&y| cells[column.with_y(y)].is_opaque())?)
        })
    };
    let Some(lowest_top) = columns().filter_map(top_of).min() else { return };
    let limit = ceiling.min(lowest_top - DEPTH);

    // Working upwards, a hollow takes the material under it. The void under a floating island has none.
    let mut floors = [AIR; (CHUNK_SIDE * CHUNK_SIDE) as usize];
    for (&height, cells) in &mut slab.layers {
        for y in 0..CHUNK_SIDE.min(limit - height * CHUNK_SIDE) {
            for (column, floor) in columns().zip(&mut floors) {
                let cell = &mut cells[column.with_y(y)];
                if cell.is_opaque() {
                    *floor = *cell;
                } else if !floor.is_air() {
                    *cell = *floor;
                }
            }
        }
    }
}
