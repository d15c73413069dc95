//! Where the camera goes for a place on the map.

use glam::{DVec3, IVec3, Vec3Swizzles};

use crate::map::{Kind, Place, Surveyor, Typed};
use crate::minecraft::Player;
use crate::save::SavedCamera;
use crate::scene::{Camera, Scene};
use crate::world::BlockPos;

/// Over the ground, in blocks.
const HEIGHT: i32 = 12;

/// A player or a bed may be indoors or underground. The heights of the others say less.
pub fn destination_of(place: &Place) -> Typed {
    let at = IVec3::from(place.at).as_dvec3();
    match place.kind {
        Kind::Player => Typed::Point(at),
        Kind::Bed | Kind::Edits => Typed::Point(at + DVec3::Y),
        Kind::Spawn | Kind::TimeSpent => Typed::Column(at.xz()),
    }
}

pub fn typed_destination(text: &str, scene: &Scene) -> Result<Typed, String> {
    match Typed::dimension_in(text).zip(scene.dimension()) {
        Some((named, open)) if named != open => Err(format!("That is in another dimension. Choose {named} first.")),
        _ => Typed::parse(text).ok_or("Give two or three numbers, such as 120 64 -300.".into()),
    }
}

/// At a point it stands there. Over a column it hovers as high as there is room, and looks down at the ground.
pub fn arrival(surveyor: &Surveyor, to: Typed, now: &Camera) -> SavedCamera {
    let view = |eye: DVec3, pitch| SavedCamera { eye: eye.into(), yaw: now.yaw.to_degrees(), pitch };
    let place = match to {
        Typed::Point(feet) => {
            // Whole numbers name a block, and so its middle.
            let middle = DVec3::select(feet.cmpeq(feet.floor()), DVec3::new(0.5, 0.0, 0.5), DVec3::ZERO);
            return view(feet + middle + DVec3::Y * Player::EYE_HEIGHT, -20.0);
        }
        Typed::Column(_) => to.column(),
    };
    let top = surveyor.top_at(place).unwrap_or(now.eye.y as i32 - HEIGHT);
    let (ground, world) = (IVec3::new(place.x, top, place.y), &surveyor.scene().world);
    let room =
        (1..=HEIGHT).take_while(|&height| !world.block(BlockPos(ground + IVec3::Y * height)).is_opaque()).count();
    let above = ground.as_dvec3() + 0.5 + DVec3::Y * room.max(1) as f64;
    let behind = above - Camera { pitch: 0.0, ..*now }.forward() * f64::from(HEIGHT) * 0.75;
    if room == HEIGHT as usize && world.block(BlockPos::containing(behind)).is_air() {
        view(behind, -40.0)
    } else {
        view(above, -20.0)
    }
}
