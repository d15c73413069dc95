//! The bay at the origin that every seed opens on: a lighthouse on a headland, a hamlet with a pier,
//! a mountain range behind, and a grotto below.

use glam::{DVec2, DVec3, IVec3, ivec3};

use crate::generate::noise::{Noise, lerp, ramp};

/// The eye and the target of the first picture.
pub const OPENING_VIEW: (DVec3, DVec3) = (DVec3::new(4.0, 27.0, 104.0), DVec3::new(-2.0, 23.0, 0.0));

pub const LIGHTHOUSE: IVec3 = ivec3(-32, 11, 22);
pub const HAMLET: IVec3 = ivec3(50, 4, 22);
/// Where the way down to the grotto begins.
pub const SINKHOLE: IVec3 = ivec3(92, 12, 96);
pub const GROTTO: DVec3 = DVec3::new(70.0, -56.0, 20.0);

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
pub fn sculpt(shore: Noise, at: DVec2, mut height: f64) -> f64 {
    if at.length_squared() > 400.0 * 400.0 {
        return height;
    }
    let ragged = shore.layered(at, 38.0, 3);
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
