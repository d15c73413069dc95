//! Which way round a block goes, from where the player looks and clicks.

use glam::{DVec3, Vec3Swizzles};

use super::state::truth;
use super::table::BLOCKS;
use super::turning::{clockwise, name_of};
use super::{BlockState, completed};
use crate::world::{BlockPos, Face};

/// The endings of blocks that have another name on a wall, as `oak_sign` has `oak_wall_sign`.
const WALL_MOUNTED: [&str; 7] = ["hanging_sign", "sign", "torch", "banner", "head", "skull", "fan"];

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Click {
    pub block: BlockPos,
    pub face: Face,
    pub point: DVec3,
    /// The direction of the player's view.
    pub looking: DVec3,
}

impl Click {
    /// As if the player had turned by some quarters, clockwise from above.
    pub fn turned(self, quarter_turns: i32) -> Self {
        let looking = (0..quarter_turns.rem_euclid(4)).fold(self.looking, |way, _| DVec3::new(-way.z, way.y, way.x));
        Self { looking, ..self }
    }

    /// The point of the compass that the player most nearly faces.
    pub(super) fn heading(&self) -> Face {
        nearest_way(if self.looking.xz() == glam::DVec2::ZERO { DVec3::NEG_Z } else { self.looking.with_y(0.0) })
    }

    fn is_on_side(&self) -> bool {
        self.face.axis() != 1
    }

    fn half(&self) -> &'static str {
        let is_high = self.point.y - f64::from(self.block.0.y) > 0.5;
        if self.face == Face::NegY || (self.is_on_side() && is_high) { "top" } else { "bottom" }
    }
}

fn nearest_way(direction: DVec3) -> Face {
    let axis = direction.abs().max_position();
    Face::new(axis, direction[axis] > 0.0)
}

/// A completed state, turned to suit a click. What is not about direction, such as being lit, is kept.
pub(super) fn oriented(held: &BlockState, click: &Click) -> BlockState {
    let state = mounted(held, click);
    let path = state.path();
    let heading = click.heading();
    let rotation = rotation(path, click).to_string();
    let clings = matches!(path, "vine" | "glow_lichen" | "sculk_vein" | "resin_clump");
    let support = if path == "vine" && click.face == Face::PosY { heading } else { click.face.opposite() };
    let properties = state.properties().map(|(key, value)| {
        let value = match (key, value) {
            ("facing", _) => name_of(facing(&state, click)),
            ("axis", _) if path != "nether_portal" => ["x", "y", "z"][click.face.axis()],
            ("rotation", _) => &rotation,
            ("half", "top" | "bottom") | ("type", "top" | "bottom" | "double") => click.half(),
            ("half", "upper") => "lower",
            ("part", "head") => "foot",
            ("type", "left" | "right") => "single",
            ("face", _) if click.is_on_side() => "wall",
            ("attachment", _) if click.is_on_side() => "single_wall",
            ("face" | "attachment", _) if click.face == Face::PosY => "floor",
            ("face" | "attachment", _) => "ceiling",
            ("hanging", _) => truth(click.face == Face::NegY),
            ("vertical_direction", _) => name_of(Face::new(1, click.face != Face::NegY)),
            ("shape", _) if path.ends_with("rail") && heading.axis() == 0 => "east_west",
            ("shape", _) if path.ends_with("rail") => "north_south",
            (side, _) if clings && side != "waterlogged" => truth(side == name_of(support)),
            _ => value,
        };
        (key, value)
    });
    BlockState::new(state.name(), properties)
}

/// The standing or the wall form of a torch, sign or the like.
fn mounted(state: &BlockState, click: &Click) -> BlockState {
    let standing = state.path().replace("wall_", "");
    let on_wall = WALL_MOUNTED.iter().find_map(|end| Some(format!("{}wall_{end}", standing.strip_suffix(end)?)));
    match on_wall.filter(|name| state.namespace() == "minecraft" && BLOCKS.contains_key(name.as_str())) {
        Some(name) if click.is_on_side() => completed(&BlockState::new(&name, state.properties())),
        Some(_) => completed(&BlockState::new(&standing, state.properties().filter(|&(key, _)| key != "facing"))),
        None => state.clone(),
    }
}

fn facing(state: &BlockState, click: &Click) -> Face {
    let is_any = |endings: &str| endings.split(' ').any(|ending| state.path().ends_with(ending));
    let heading = click.heading();
    let is_fixture = state.path().contains("wall_") || is_any("ladder tripwire_hook _trapdoor");
    match () {
        _ if is_any("wall_hanging_sign") => clockwise(click.face),
        _ if click.is_on_side() && (is_fixture || state.get("face").is_some()) => click.face,
        _ if click.is_on_side() && is_any("hopper cocoa bell") => click.face.opposite(),
        _ if is_any("hopper") => Face::NegY,
        _ if is_any("_rod amethyst_bud amethyst_cluster shulker_box") => click.face,
        _ if is_any("piston dispenser dropper barrel command_block") => nearest_way(click.looking).opposite(),
        _ if is_any("observer") => nearest_way(click.looking),
        _ if is_any("anvil") => clockwise(heading),
        _ if is_any("_stairs _door _bed _fence_gate campfire bell") || state.get("face").is_some() => heading,
        _ => heading.opposite(),
    }
}

/// In sixteenths of a turn, so that the front is to the player. At 0 a sign faces south, and a head north.
fn rotation(path: &str, click: &Click) -> i32 {
    let from_north = click.looking.x.atan2(-click.looking.z) / std::f64::consts::TAU;
    let is_head = path.ends_with("head") || path.ends_with("skull");
    ((from_north * 16.0).round() as i32 + if is_head { 8 } else { 0 }).rem_euclid(16)
}
