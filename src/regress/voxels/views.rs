//! Pictures of a model's changes for the report, from the side where most of them show, with rings round them.

use std::cmp::Reverse;

use glam::{DVec2, DVec3, IVec2, IVec3, UVec2};

use super::{Changes, Shell, moved};
use crate::capture::{ShotOptions, Stage, take_shot};
use crate::engine::Engine;
use crate::error::Result;
use crate::files::Picture;
use crate::render::{Background, Feature, Lens, Quality};
use crate::save::Header;
use crate::scene::{Camera, Fit, Scene, Source};
use crate::words::grouped;
use crate::world::{BlockPos, Region, World};

const SIZE: UVec2 = UVec2::new(640, 360);
/// How many voxels around the changes a close view takes in.
const SURROUNDINGS: i32 = 5;
/// How far a line of sight is followed, in voxels.
const MAX_SIGHT: u32 = 1024;
/// How many changes are tried from each side.
const TRIALS: usize = 128;
const RING_COLOUR: [u8; 4] = [230, 0, 30, 255];

/// Yaw and pitch, in order of preference. The last six look straight down narrow holes.
const SIDES: [([f64; 2], &str); 14] = [
    ([30.0, 25.0], "the front"),
    ([120.0, 25.0], "the right"),
    ([210.0, 25.0], "behind"),
    ([300.0, 25.0], "the left"),
    ([30.0, 60.0], "above"),
    ([30.0, -60.0], "below"),
    ([210.0, 60.0], "above"),
    ([210.0, -60.0], "below"),
    ([0.0, 0.0], "the front"),
    ([90.0, 0.0], "the right"),
    ([180.0, 0.0], "behind"),
    ([270.0, 0.0], "the left"),
    ([0.0, 90.0], "above"),
    ([0.0, -90.0], "below"),
];

pub struct ChangeViews {
    /// A sentence on where the pictures are taken from.
    pub caption: String,
    pub before: Picture,
    pub after: Picture,
    pub whole: Picture,
}

/// Leaves another scene open in the engine. There is nothing to show if nothing has changed.
pub fn show_changes(
    engine: &mut Engine,
    blessed: &Shell,
    present: &Shell,
    changes: &Changes,
) -> Result<Option<ChangeViews>> {
    let Some(&first) = changes.places.first() else { return Ok(None) };
    let bounds = blessed.bounds().union(present.bounds().moved(changes.offset));
    let mut before = blessed.world.clone();
    let mut after = moved(&present.world, changes.offset);

    let mut side = best_side(&after, bounds, &changes.places);
    let is_cut = side.is_none();
    if is_cut {
        let kept = Region::new(bounds.min, bounds.max.with_z(first.z + 1));
        before = before.cropped(kept);
        after = after.cropped(kept);
        side = best_side(&after, bounds, &[first]);
    }
    let (angle, name) = side.unwrap_or(SIDES[0]);
    let camera = facing(angle);
    let is_shown = |place: &IVec3| (!is_cut || place.z <= first.z) && is_in_sight(&after, bounds, *place, &camera);
    let shown: Vec<_> = changes.places.iter().copied().filter(is_shown).collect();
    let voxels = shown.iter().map(|&place| Region::new(place, place + 1));
    let close = voxels.reduce(Region::union).unwrap_or(bounds).grown(SURROUNDINGS).intersection(bounds.grown(1));

    let mut caption = format!("The changes are ringed, as seen from {name}");
    if is_cut {
        caption +=
            &format!(", with the model cut open at z = {} and buried voxels in grey", first.z - changes.offset.z);
    }
    if shown.len() < changes.places.len() {
        caption += &format!(". Not all {} show from here", grouped(changes.count()));
    }
    let mut view = |world: &World, subject: Region| -> Result<Picture> {
        engine.open(Scene::new(Source::Empty, Header::default(), world.clone()));
        let options = framing(camera, subject, bounds);
        let mut picture = take_shot(engine, &options, 0.0, &[], Stage::Final, &mut |_| ())?;
        ring(&mut picture, &engine.lens(), &shown);
        // A view of a place that is empty before or after is no cause for a warning.
        engine.take_notices();
        Ok(picture)
    };
    Ok(Some(ChangeViews {
        caption: caption + ".",
        before: view(&before, close)?,
        after: view(&after, close)?,
        whole: view(&after, bounds)?,
    }))
}

fn facing(angle: [f64; 2]) -> Camera {
    let mut camera = Camera { ortho: Some(1.0), ..Camera::default() };
    camera.set_angle(DVec2::from(angle));
    camera
}

/// `None` if the places cannot be seen from outside.
fn best_side(world: &World, bounds: Region, places: &[IVec3]) -> Option<([f64; 2], &'static str)> {
    let in_sight = |angle| {
        let trials = places.iter().step_by(places.len().div_ceil(TRIALS));
        trials.filter(|&&place| is_in_sight(world, bounds, place, &facing(angle))).count()
    };
    let scores = SIDES.into_iter().map(|side| (side, in_sight(side.0)));
    scores.filter(|&(_, score)| score > 0).min_by_key(|&(_, score)| Reverse(score)).map(|(side, _)| side)
}

/// Whether no other opaque voxel lies between a voxel's centre and an orthographic camera.
fn is_in_sight(world: &World, bounds: Region, place: IVec3, camera: &Camera) -> bool {
    let centre = place.as_dvec3() + 0.5;
    let stride = -camera.forward() / 3.0;
    (1..3 * MAX_SIGHT)
        .map(|step| BlockPos::containing(centre + stride * f64::from(step)))
        .take_while(|block| bounds.contains(block.0))
        .all(|block| block.0 == place || !world.block(block).is_opaque())
}

/// An orthographic picture of `subject`, from an eye that is clear of everything in `bounds`.
fn framing(mut camera: Camera, subject: Region, bounds: Region) -> ShotOptions {
    let target = subject.centre();
    camera.frame(subject, target, f64::from(SIZE.x) / f64::from(SIZE.y), Fit::Tight);
    let distance = 2.0 * bounds.radius() + 2.0;
    let half_height = camera.ortho.unwrap_or(1.0);

    let mut options = ShotOptions { ortho: true, ..ShotOptions::default() };
    options.camera.eye = Some(target - camera.forward() * distance);
    options.camera.target = Some(target);
    options.camera.fov = Some(2.0 * (half_height / distance).atan().to_degrees());
    options.background = Some(Background::Colour([214, 220, 228]));
    options.draw.size = Some(SIZE);
    options.draw.quality = Some(Quality::Low);
    // With these, the underside and the hollows of a model would be lost in the dark.
    options.draw.without = vec![Feature::Shadows, Feature::FloodLight];
    options
}

/// Outlines the discs around the places, so that changes that lie together share one ring.
fn ring(picture: &mut Picture, lens: &Lens, places: &[IVec3]) {
    let size = SIZE.as_vec2();
    let voxel_in_pixels = size.y / 2.0 / lens.half_height();
    let radius = voxel_in_pixels * 0.9 + 7.0;
    let reach = radius as i32 + 5;

    let mut nearest = vec![f32::INFINITY; picture.pixels.len()];
    for place in places {
        let centre = place.as_dvec3() + DVec3::splat(0.5);
        let Some([on_screen, _]) = lens.project_line(size.x / size.y, [centre; 2]) else { continue };
        let centre = on_screen * size;
        let low = (centre.as_ivec2() - reach).max(IVec2::ZERO);
        let high = (centre.as_ivec2() + reach).min(SIZE.as_ivec2() - 1);
        for pixel in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| IVec2::new(x, y))) {
            let distance = &mut nearest[(pixel.y * SIZE.x as i32 + pixel.x) as usize];
            *distance = distance.min(centre.distance(pixel.as_vec2() + 0.5));
        }
    }
    for (pixel, distance) in picture.pixels.iter_mut().zip(nearest) {
        // The white edges keep the ring clear on a red model.
        match (distance - radius - 2.0).abs() {
            ..1.3 => *pixel = RING_COLOUR,
            1.3..2.4 => *pixel = [255; 4],
            _ => {}
        }
    }
}
