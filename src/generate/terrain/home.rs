//! The bay at the origin that every seed opens on: a lighthouse on a headland, a hamlet with a pier,
//! a mountain range behind, and a grotto below.

use glam::{DVec2, DVec3, IVec3, ivec3};

use super::blocks::*;
use super::figure::{Figure, Form};
use super::land::{Land, Stream};
use super::plants;
use crate::generate::noise::{Noise, lerp, ramp};
use crate::world::{MaterialId, Region};

/// The eye and the target of the first picture.
pub const OPENING_VIEW: (DVec3, DVec3) = (DVec3::new(4.0, 27.0, 104.0), DVec3::new(-2.0, 23.0, 0.0));

const LIGHTHOUSE: IVec3 = ivec3(-32, 11, 22);
const HAMLET: IVec3 = ivec3(50, 4, 22);
/// Where the way down to the grotto begins.
const SINKHOLE: IVec3 = ivec3(92, 12, 96);
const GROTTO: DVec3 = DVec3::new(70.0, -56.0, 20.0);

fn plan(block: IVec3) -> DVec2 {
    DVec2::new(block.x.into(), block.z.into())
}

/// 1 where the land is laid out by design, fading to 0 in the wild.
pub fn nearness(at: DVec2) -> f64 {
    ramp(1000.0, 520.0, at.distance(DVec2::new(0.0, -220.0)))
}

/// How mountainous the land around home is.
pub fn range(at: DVec2) -> f64 {
    ramp(-100.0, -400.0, at.y - 0.3 * (at.x - 20.0).abs().min(300.0))
}

/// 1 where trees would stand in the way of the opening view.
pub fn clearing(at: DVec2) -> f64 {
    ramp(84.0, 56.0, at.distance(DVec2::new(4.0, 66.0)))
}

pub fn is_built_on(at: DVec2) -> bool {
    let viewpoint = DVec2::new(OPENING_VIEW.0.x, OPENING_VIEW.0.z - 12.0);
    [(plan(LIGHTHOUSE), 15.0), (plan(HAMLET), 25.0), (plan(SINKHOLE), 14.0), (viewpoint, 26.0)]
        .iter()
        .any(|&(centre, radius)| at.distance(centre) < radius)
}

/// Cuts the bay into the land, and levels the places that are built on.
pub fn sculpt(land: &Land, at: DVec2, mut height: f64) -> f64 {
    if at.length_squared() > 400.0 * 400.0 {
        return height;
    }
    let ragged = land.stream(Stream::Shore).layered(at, 38.0, 3);
    let bay = ((at - DVec2::new(-14.0, -28.0)) / DVec2::new(92.0, 116.0)).length() + ragged * 0.13;
    height = lerp(height.max(6.0), lerp(-13.0, 5.0, ramp(0.55, 1.14, bay)), ramp(1.5, 1.0, bay));

    let mut level = |centre: IVec3, flat: f64, foot: f64, roughness: f64| {
        let distance = at.distance(plan(centre));
        height = lerp(
            height,
            centre.y.into(),
            ramp(foot, flat, distance + ragged * roughness * ramp(flat - 2.0, flat + 4.0, distance)),
        );
    };
    level(ivec3(-72, 5, 34), 4.0, 40.0, 12.0);
    level(LIGHTHOUSE.with_y(1), 14.0, 34.0, 12.0);
    level(LIGHTHOUSE, 11.0, 19.0, 13.0);
    level(HAMLET, 19.0, 44.0, 10.0);
    level(SINKHOLE, 10.0, 30.0, 6.0);
    level(ivec3(4, 10, 108), 8.0, 44.0, 8.0);
    height
}

/// Positive inside the grotto.
pub fn grotto(at: DVec3) -> f64 {
    let hall = (1.0 - ((at - GROTTO) / DVec3::new(34.0, 13.0, 42.0)).length()) * 0.5;
    // Pillars, narrowest at mid height.
    let pillar = |x: f64, z: f64| {
        (at - GROTTO - DVec3::new(x, 0.0, z)).with_y(0.0).length() * 0.05 - 0.13 - (at.y - GROTTO.y).abs() * 0.014
    };
    hall.min(pillar(-13.0, 6.0)).min(pillar(11.0, -10.0)).min(pillar(-5.0, -22.0))
}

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
        self.span(Form::Box, first, last, material);
    }

    fn span(&mut self, form: Form, first: [i32; 3], last: [i32; 3], material: MaterialId) {
        self.figures.push(Figure::between(
            form,
            self.origin + IVec3::from(first),
            self.origin + IVec3::from(last),
            material,
        ));
    }

    fn round(&mut self, y: i32, height: i32, radius: i32, top: f64, material: MaterialId) {
        self.figures.push(Figure::upright(Form::Taper(top), self.origin + IVec3::Y * y, radius, height, material));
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
        self.span(Form::Gable, [-5, 5, -6], [5, 10, 6], roof);
        self.span(Form::Gable, [-4, 5, -6], [4, 9, 6], MaterialId::AIR);
        self.span(Form::Gable, [-4, 5, -5], [4, 9, 5], PLANKS);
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
        self.span(Form::Gable, [-6, 4, 0], [6, 15, 0], PLASTER);
        self.block([0, 2, 0], [0, 16, 0], WOOD);
        self.block([1, 16, 0], [2, 16, 0], BRICK);
        self.block([-6, 2, 0], [-6, 2, 0], LAMP);
    }

    /// A sloping way from the sinkhole down to the grotto.
    fn passage(&mut self) {
        let descent = GROTTO + DVec3::new(16.0, 0.0, 26.0) - SINKHOLE.as_dvec3();
        for step in 0..=30 {
            let centre = (descent * f64::from(step) / 30.0).as_ivec3();
            self.span(Form::Blob, (centre - 4).into(), (centre + 4).into(), MaterialId::AIR);
        }
        for spot in [[-7, 0, 2], [7, 0, 2]] {
            self.lantern(spot);
        }
    }
}
