//! What is built around home: a lighthouse, a hamlet, a boat and a passage.

use glam::{DVec3, IVec3, ivec3};

use super::blocks::*;
use super::figure::{Figure, Solid};
use super::home::{GROTTO, HAMLET, LIGHTHOUSE, SINKHOLE};
use super::plants;
use crate::generate::noise::Noise;
use crate::world::{MaterialId, Region};

/// Everything built, if `footprint` is anywhere near it.
pub fn buildings(footprint: Region) -> Vec<Figure> {
    let mut site = Site { origin: LIGHTHOUSE, figures: Vec::new() };
    if footprint.distance_to(DVec3::ZERO) < 160.0 {
        site.lighthouse();
        site.hamlet();
        site.origin = ivec3(10, 0, -6);
        site.boat();
        site.origin = SINKHOLE;
        site.passage();
    }
    site.figures
}

/// Builds in coordinates relative to `origin`.
struct Site {
    origin: IVec3,
    figures: Vec<Figure>,
}

impl Site {
    fn block(&mut self, first: [i32; 3], last: [i32; 3], material: MaterialId) {
        self.span(Solid::Box, first, last, material);
    }

    fn span(&mut self, solid: Solid, first: [i32; 3], last: [i32; 3], material: MaterialId) {
        self.figures.push(Figure::between(
            solid,
            self.origin + IVec3::from(first),
            self.origin + IVec3::from(last),
            material,
        ));
    }

    fn round(&mut self, y: i32, height: i32, radius: i32, top: f64, material: MaterialId) {
        self.figures.push(Figure::upright(Solid::Taper(top), self.origin + IVec3::Y * y, radius, height, material));
    }

    fn lantern(&mut self, [x, y, z]: [i32; 3]) {
        self.block([x, y - 1, z], [x, y + 1, z], WOOD);
        self.block([x, y + 2, z], [x, y + 2, z], LAMP);
    }

    fn lighthouse(&mut self) {
        self.round(-2, 4, 6, 1.0, STONE);
        for (band, radius) in (0..).zip([5, 5, 4, 4, 4]) {
            self.round(2 + band * 5, 5, radius, 1.0, if band % 2 == 0 { PLASTER } else { BRICK });
        }
        self.round(27, 2, 6, 1.0, SLATE);
        self.round(28, 1, 5, 1.0, MaterialId::AIR);
        self.round(28, 6, 3, 1.0, GLASS);
        self.round(28, 1, 3, 1.0, SLATE);
        self.round(29, 4, 2, 1.0, LAMP);
        self.round(34, 4, 5, 0.1, BRICK);
        self.block([0, 37, 0], [0, 39, 0], SLATE);
        self.block([-1, 2, 5], [1, 4, 5], WOOD);
        for (y, z) in [(9, 5), (19, 4)] {
            self.block([0, y, z], [0, y + 1, z], LAMP);
        }
        for corner in [[-5, 0, 8], [5, 0, 8], [9, 0, -1]] {
            self.lantern(corner);
        }
    }

    fn hamlet(&mut self) {
        for (offset, roof) in [(ivec3(-6, 0, -9), BRICK), (ivec3(10, 0, -3), SLATE), (ivec3(4, 0, 14), CLAY)] {
            self.origin = HAMLET + offset;
            self.cottage(roof);
        }
        self.origin = HAMLET;
        self.block([-18, -1, 2], [3, -1, 4], GRAVEL);
        self.block([-44, -2, 1], [-19, -2, 5], PLANKS);
        self.block([-44, -1, 1], [-19, 0, 5], MaterialId::AIR);
        for (x, z) in [-44, -36, -28].into_iter().flat_map(|x| [(x, 1), (x, 5)]) {
            self.block([x, -18, z], [x, -1, z], WOOD);
        }
        for spot in [[-44, -1, 1], [-28, -1, 1], [-14, 0, 6], [2, 0, 1]] {
            self.lantern(spot);
        }
        for (offset, leaves) in
            [(ivec3(-10, 0, 15), BLOSSOM), (ivec3(17, 0, 9), GOLD_LEAVES), (ivec3(5, 0, -17), BLOSSOM)]
        {
            let draw = |which| Noise::new(1).chance(offset.with_y(which));
            plants::broadleaf(HAMLET + offset, 0.6, leaves, draw, &mut self.figures);
        }
    }

    fn cottage(&mut self, roof: MaterialId) {
        self.block([-4, -3, -5], [4, 0, 5], STONE);
        self.block([-4, 1, -5], [4, 4, 5], PLASTER);
        self.span(Solid::Gable, [-5, 5, -6], [5, 10, 6], roof);
        self.span(Solid::Gable, [-4, 5, -6], [4, 9, 6], MaterialId::AIR);
        self.span(Solid::Gable, [-4, 5, -5], [4, 9, 5], PLANKS);
        self.block([-3, 1, -4], [3, 4, 4], MaterialId::AIR);
        for (x, z) in [(-4, -5), (4, -5), (-4, 5), (4, 5)] {
            self.block([x, 1, z], [x, 4, z], WOOD);
        }
        for (x, z) in [(-2, 5), (2, 5), (-4, -2), (-4, 2), (4, 0)] {
            self.block([x, 2, z], [x, 3, z], GLASS);
        }
        self.block([0, 1, 5], [0, 3, 5], WOOD);
        self.block([0, 6, 5], [0, 6, 5], LAMP);
        self.block([0, 4, 0], [0, 4, 0], LAMP);
        self.block([2, 7, -3], [2, 11, -2], STONE);
    }

    fn boat(&mut self) {
        self.block([-5, -1, -1], [4, 0, 1], WOOD);
        self.block([-6, 1, -2], [5, 1, 2], PLANKS);
        self.block([6, 1, -1], [7, 1, 1], PLANKS);
        self.span(Solid::Gable, [-6, 4, 0], [6, 15, 0], PLASTER);
        self.block([0, 2, 0], [0, 16, 0], WOOD);
        self.block([1, 16, 0], [2, 16, 0], BRICK);
        self.block([-6, 2, 0], [-6, 2, 0], LAMP);
    }

    /// A sloping way from the sinkhole down to the grotto.
    fn passage(&mut self) {
        let descent = GROTTO + DVec3::new(16.0, 0.0, 26.0) - SINKHOLE.as_dvec3();
        for step in 0..=30 {
            let centre = (descent * f64::from(step) / 30.0).as_ivec3();
            self.span(Solid::Blob, (centre - 4).into(), (centre + 4).into(), MaterialId::AIR);
        }
        for spot in [[-7, 0, 2], [7, 0, 2]] {
            self.lantern(spot);
        }
    }
}
