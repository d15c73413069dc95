//! Copies the game's columns of 16 × 16 blocks into a slab, four to a footprint.

use glam::{IVec2, IVec3};

use super::stack::{Slab, patch_index};
use crate::minecraft::blocks::{BlockState, biome_shades};
use crate::minecraft::{Column, Section};
use crate::world::{MaterialId, Region, Tints, cell_index};

const SIDE: usize = 16;

/// Where a section went in a slab, and the materials that it may have.
pub struct CopiedSection {
    pub layer: i32,
    pub cells: Region,
    pub palette: Vec<MaterialId>,
}

/// `quarter` has 0 or 1 for each of x and z.
pub fn copy_column(
    column: &Column,
    quarter: IVec2,
    id_of: &dyn Fn(&BlockState) -> MaterialId,
    slab: &mut Slab,
) -> Vec<CopiedSection> {
    let copy = |section: &Section| {
        let ids: Vec<MaterialId> = section.palette.iter().map(id_of).collect();
        let corner = IVec3::new(quarter.x, section.y & 1, quarter.y) * SIDE as i32;
        let layer = slab.layer(section.y >> 1);
        let cells = Region::new(corner, corner + SIDE as i32);
        if section.indices.is_none() {
            layer.fill(cells, ids[0]);
        }
        for (row, indices) in
            (0..).zip(section.indices.as_ref().map_or(&[][..], |indices| indices.as_chunks::<SIDE>().0))
        {
            let first = cell_index(corner + IVec3::new(0, row / SIDE as i32, row % SIDE as i32));
            for (cell, &index) in layer.cells_mut()[first..first + SIDE].iter_mut().zip(indices) {
                *cell = ids[usize::from(index)];
            }
        }
        CopiedSection { layer: section.y >> 1, cells, palette: ids }
    };
    let copied = column.sections.iter().map(copy).collect();
    copy_biomes(column, quarter, slab);
    copied
}

/// A tint has no height, so each patch takes the biome at its surface.
fn copy_biomes(column: &Column, quarter: IVec2, slab: &mut Slab) {
    const PER_SIDE: i32 = (SIDE / Tints::SPACING) as i32;
    for patch in (0..PER_SIDE * PER_SIDE).map(|index| IVec2::new(index % PER_SIDE, index / PER_SIDE)) {
        let within = patch * Tints::SPACING as i32 + Tints::SPACING as i32 / 2;
        let cell = quarter * SIDE as i32 + within;
        let top = slab.layers.iter().rev().find_map(|(&layer, voxels)| {
            Some(32 * layer + (0..32).rfind(|&y| !voxels[IVec3::new(cell.x, y, cell.y)].is_air())?)
        });
        let biome = column.biome_at(within.x as usize, top.unwrap_or(64), within.y as usize);
        slab.patches[patch_index(quarter * PER_SIDE + patch)] = biome.map(biome_shades);
    }
}
