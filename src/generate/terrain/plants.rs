//! Trees, cacti, bushes, boulders and flowers. Each square plot of the land may grow one.

use glam::{DVec2, IVec3};

use super::blocks::*;
use super::figure::{Figure, Solid};
use super::land::{Cover, Ground, Landscape, Stream};
use super::{caves, home};
use crate::generate::noise::ramp;
use crate::world::{MaterialId, Region};

/// Above this level a tree is smaller than a cell, and only colours the ground.
pub const COARSEST_LEVEL: u8 = 2;

const PLOT: i32 = 8;
/// No plant spreads further than this from its root.
const SPREAD: i32 = 8;

/// Every plant that may reach over `footprint`.
pub fn growing_over(land: &Landscape, footprint: Region, level: u8) -> Vec<Figure> {
    let mut figures = Vec::new();
    if level > COARSEST_LEVEL {
        return figures;
    }
    let reach = footprint.grown(SPREAD);
    let plot_of = |block: IVec3| block.div_euclid(IVec3::splat(PLOT));
    for plot in Region::new(plot_of(reach.min).with_y(0), (plot_of(reach.max) + 1).with_y(1)).points() {
        // Independent draws for this plot, each in 0..1.
        let draw = |which: i32| land.stream(Stream::Plants).chance(plot.with_y(which));
        let spot = plot * PLOT + IVec3::new((draw(0) * 7.0) as i32, 0, (draw(1) * 7.0) as i32);
        let at = DVec2::new(spot.x.into(), spot.z.into()) + 0.5;
        let (ground, cover) = land.survey(at);
        let root = spot.with_y(ground.height.round() as i32);
        if root.y < 2 || home::is_built_on(at) || caves::opens_at(land, root) {
            continue;
        }
        let size = draw(2);
        match foliage(land, at, ground, cover, draw(3), draw(4)) {
            Some(PINE_NEEDLES) => pine(root, size, &mut figures),
            Some(leaves @ GOLD_LEAVES) => birch(root, size, leaves, &mut figures),
            Some(leaves) => broadleaf(root, size, leaves, draw, &mut figures),
            None if cover.banded && cover.surface == SAND && draw(3) < 0.06 => cactus(root, size, &mut figures),
            None if cover.surface == GRASS && level == 0 => undergrowth(land, root, draw, &mut figures),
            None => {}
        }
    }
    figures
}

/// The colour that a far forest gives a coarse cell.
pub fn canopy(land: &Landscape, at: DVec2, ground: Ground, cover: Cover) -> Option<MaterialId> {
    let draw = |which| land.stream(Stream::Plants).chance(IVec3::new(at.x as i32, which, at.y as i32));
    foliage(land, at, ground, cover, draw(3), draw(4))
}

/// The leaves of the tree that grows here, if one does. `luck` and `whim` are random, in 0..1.
fn foliage(land: &Landscape, at: DVec2, ground: Ground, cover: Cover, luck: f64, whim: f64) -> Option<MaterialId> {
    let forest = ramp(-0.15, 0.3, land.stream(Stream::Forest).layered(at, 190.0, 2)) * (1.0 - home::clearing(at));
    let density = match cover.surface {
        GRASS => 0.04 + 0.66 * forest,
        MOSS => (0.12 + 0.45 * forest) * ramp(104.0, 70.0, ground.height),
        DRY_GRASS => 0.04,
        _ => 0.0,
    };
    (luck < density).then(|| match land.stream(Stream::Species).plane(at, 150.0) + (whim - 0.5) * 0.5 {
        _ if ground.height + whim * 24.0 > 56.0 => PINE_NEEDLES,
        ..-0.3 => BLOSSOM,
        ..0.12 => LEAVES,
        ..0.28 => GOLD_LEAVES,
        _ => RED_LEAVES,
    })
}

fn trunk(root: IVec3, height: i32, bark: MaterialId) -> Figure {
    Figure::upright(Solid::Box, root - IVec3::Y, 0, height + 1, bark)
}

pub fn broadleaf(root: IVec3, size: f64, leaves: MaterialId, draw: impl Fn(i32) -> f64, figures: &mut Vec<Figure>) {
    let (height, radius) = (5 + (size * 4.0) as i32, 3 + (size * 1.8) as i32);
    figures.push(trunk(root, height, WOOD));
    figures.push(Figure::upright(Solid::Blob, root + IVec3::Y * (height - 1), radius, radius + 3, leaves).yielding());
    for bough in 0..3 {
        let lean = |which| ((draw(5 + 2 * bough + which) - 0.5) * 2.4 * f64::from(radius)).clamp(-4.0, 4.0) as i32;
        let base = root + IVec3::new(lean(0), height - 2 + bough % 2, lean(1));
        figures.push(Figure::upright(Solid::Blob, base, radius - 1, radius + 1, leaves).yielding());
    }
}

fn birch(root: IVec3, size: f64, leaves: MaterialId, figures: &mut Vec<Figure>) {
    let height = 7 + (size * 4.0) as i32;
    figures.push(trunk(root, height, BIRCH));
    figures.push(Figure::upright(Solid::Blob, root + IVec3::Y * 4, 3, height + 1, leaves).yielding());
}

fn pine(root: IVec3, size: f64, figures: &mut Vec<Figure>) {
    let tiers = 3 + (size * 1.9) as i32;
    figures.push(trunk(root, 3 * tiers, WOOD));
    for tier in 0..tiers {
        let base = root + IVec3::Y * (2 + 3 * tier);
        figures.push(Figure::upright(Solid::Taper(0.1), base, tiers + 1 - tier, 5, PINE_NEEDLES).yielding());
    }
}

fn cactus(root: IVec3, size: f64, figures: &mut Vec<Figure>) {
    let height = 5 + (size * 3.0) as i32;
    figures.push(trunk(root, height, CACTUS));
    for (side, y) in [(-1, 2), (1, 3)] {
        let elbow = root + IVec3::new(2 * side, y, 0);
        figures.push(Figure::upright(Solid::Box, elbow - IVec3::X * side, 0, 1, CACTUS));
        figures.push(Figure::upright(Solid::Box, elbow, 0, height - 3, CACTUS));
    }
}

fn undergrowth(land: &Landscape, root: IVec3, draw: impl Fn(i32) -> f64, figures: &mut Vec<Figure>) {
    let bed = land.stream(Stream::Flowers).plane(DVec2::new(root.x.into(), root.z.into()), 46.0);
    match draw(5) {
        ..0.03 => figures.push(Figure::upright(Solid::Blob, root - IVec3::Y * 2, 2, 4, STONE)),
        ..0.14 => figures.push(Figure::upright(Solid::Blob, root - IVec3::Y, 2, 3, LEAVES).yielding()),
        _ if bed.abs() > 0.24 => {
            for flower in 0..3 {
                let step = |which| (draw(6 + 2 * flower + which) * 7.0) as i32 - 3;
                let spot = root + IVec3::new(step(0), 0, step(1));
                let height = land.ground(DVec2::new(spot.x.into(), spot.z.into()) + 0.5).height.round() as i32;
                if height == root.y {
                    figures.push(
                        Figure::upright(Solid::Box, spot, 0, 1, if bed > 0.0 { POPPY } else { LAVENDER }).yielding(),
                    );
                }
            }
        }
        _ => {}
    }
}
