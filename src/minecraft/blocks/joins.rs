//! The parts of a block's state that follow from its neighbours, such as a fence's arms and a stair's corner.

use glam::IVec3;

use super::state::truth;
use super::turning::{COMPASS, changed, clockwise, facing_of, name_of};
use super::{BlockState, completed, plain_look};
use crate::world::Face;

/// Every offset at which a block may look, ordered so that each kind of join needs one run of them.
pub(super) const NEIGHBOURS: [IVec3; 14] = [
    IVec3::NEG_Y,
    IVec3::Y,
    IVec3::NEG_Z,
    IVec3::X,
    IVec3::Z,
    IVec3::NEG_X,
    IVec3::new(0, 1, -1),
    IVec3::new(1, 1, 0),
    IVec3::new(0, 1, 1),
    IVec3::new(-1, 1, 0),
    IVec3::new(0, -1, -1),
    IVec3::new(1, -1, 0),
    IVec3::new(0, -1, 1),
    IVec3::new(-1, -1, 0),
];

/// Gives the state at an offset from the block.
type Around<'a> = &'a dyn Fn(IVec3) -> BlockState;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Join {
    Fence,
    Gate,
    Wall,
    Pane,
    Stairs,
    Chest,
    Tripwire,
    Dust,
    Chorus,
    Snowy,
    Door,
    TallPlant,
    /// Kelp and vines, whose tip has a name of its own only in Java.
    Stem,
}

impl Join {
    /// Takes a completed state.
    pub fn of(state: &BlockState) -> Option<Self> {
        let is = |suffix, key| state.path().ends_with(suffix) && state.get(key).is_some();
        Some(match () {
            _ if is("_fence", "north") => Self::Fence,
            _ if is("_fence_gate", "in_wall") => Self::Gate,
            _ if is("_wall", "north") => Self::Wall,
            _ if is("_pane", "north") || is("_bars", "north") => Self::Pane,
            _ if is("_stairs", "shape") => Self::Stairs,
            _ if is("chest", "type") => Self::Chest,
            _ if is("tripwire", "north") => Self::Tripwire,
            _ if is("redstone_wire", "north") => Self::Dust,
            _ if is("chorus_plant", "north") => Self::Chorus,
            _ if is("_door", "hinge") => Self::Door,
            _ if state.get("snowy").is_some() => Self::Snowy,
            _ if matches!(state.get("half"), Some("lower" | "upper")) => Self::TallPlant,
            _ => return None,
        })
    }

    /// What is left to work out for a state that came from Bedrock, which stores more than numeric ids do.
    pub fn in_bedrock(state: &BlockState) -> Option<Self> {
        match Self::of(&completed(state)) {
            Some(Self::Gate) => None,
            Some(Self::Wall) if state.get("north").is_some() => None,
            Some(Self::Chest) if state.get("type") != Some("single") => None,
            None if matches!(state.path(), "kelp" | "twisting_vines" | "weeping_vines" | "cave_vines") => {
                Some(Self::Stem)
            }
            join => join,
        }
    }

    /// The only offsets that [`joined`] looks at for this kind.
    pub fn neighbours(self) -> &'static [IVec3] {
        match self {
            Self::Snowy => &NEIGHBOURS[1..2],
            Self::Door | Self::TallPlant | Self::Stem => &NEIGHBOURS[..2],
            Self::Fence | Self::Gate | Self::Pane | Self::Stairs | Self::Chest | Self::Tripwire => &NEIGHBOURS[2..6],
            Self::Wall => &NEIGHBOURS[1..6],
            Self::Chorus => &NEIGHBOURS[..6],
            Self::Dust => &NEIGHBOURS[1..],
        }
    }
}

/// The state as it is among its neighbours, which `around` gives by their offset. A wall follows the joins of
/// the block above it, so work from the top down.
///
/// The name is kept, but for the top of a tall plant, whose kind old files store only in the bottom.
pub fn joined(state: &BlockState, around: &dyn Fn(IVec3) -> BlockState) -> BlockState {
    let around: Around = &|offset| completed(&around(offset));
    changed(state, |state| match Join::of(state) {
        None | Some(Join::Stem) => state.clone(),
        Some(Join::Fence) => with_arms(state, &COMPASS, around, |other, way| holds_fence(state, other, way)),
        Some(Join::Pane) => with_arms(state, &COMPASS, around, holds_pane),
        Some(Join::Tripwire) => with_arms(state, &COMPASS, around, |other, way| {
            other.path() == "tripwire" || (other.path() == "tripwire_hook" && facing_of(other) == Some(way.opposite()))
        }),
        Some(Join::Chorus) => with_arms(state, &Face::ALL, around, |other, way| {
            other.path().starts_with("chorus_") || (way == Face::NegY && other.path() == "end_stone")
        }),
        Some(Join::Gate) => {
            let has_wall = |way: Face| is_gate_along(state, way) && Join::of(&around(way.normal())) == Some(Join::Wall);
            state.with("in_wall", truth(COMPASS.into_iter().any(has_wall)))
        }
        Some(Join::Snowy) => {
            state.with("snowy", truth(matches!(around(IVec3::Y).path(), "snow" | "snow_block" | "powder_snow")))
        }
        Some(Join::Wall) => wall(state, around),
        Some(Join::Stairs) => state.with("shape", stair_corner(state, around).unwrap_or("straight")),
        Some(Join::Chest) => {
            state.with("type", claimed_half(state, around).or_else(|| free_half(state, around)).unwrap_or("single"))
        }
        Some(Join::Dust) => dust(state, around),
        Some(Join::Door) => door(state, around),
        Some(Join::TallPlant) => {
            let below = around(IVec3::NEG_Y);
            let is_its_foot = Join::of(&below) == Some(Join::TallPlant) && below.get("half") == Some("lower");
            let is_misnamed = state.get("half") == Some("upper") && is_its_foot && below.name() != state.name();
            if is_misnamed { below.with("half", "upper") } else { state.clone() }
        }
    })
}

/// As [`joined`], for a state that [`Join::in_bedrock`] has a join for.
pub(super) fn joined_in_bedrock(state: &BlockState, around: Around) -> BlockState {
    match Join::in_bedrock(state) {
        // Two chests side by side are one only if either says so.
        Some(Join::Chest) => state.with("type", claimed_half(state, around).unwrap_or("single")),
        Some(Join::Stem) => {
            let onwards = if matches!(state.path(), "kelp" | "twisting_vines") { IVec3::Y } else { IVec3::NEG_Y };
            let body = BlockState::new(&format!("{}_plant", state.path()), state.properties());
            if around(onwards).name().starts_with(state.name()) { completed(&body) } else { state.clone() }
        }
        _ => joined(state, around),
    }
}

fn with_arms(
    state: &BlockState,
    ways: &[Face],
    around: Around,
    holds: impl Fn(&BlockState, Face) -> bool,
) -> BlockState {
    ways.iter().fold(state.clone(), |state, &way| state.with(name_of(way), truth(holds(&around(way.normal()), way))))
}

/// Whether one side of a block is a whole square.
fn is_whole(state: &BlockState, side: Face) -> bool {
    const FRAMES: [&str; 6] = ["hopper", "cauldron", "scaffolding", "azalea", "chorus_flower", "piston_head"];
    let end = match side {
        Face::NegY => Some("bottom"),
        Face::PosY => Some("top"),
        _ => None,
    };
    match state.path() {
        path if path.ends_with("_slab") => state.get("type") == Some("double") || state.get("type") == end,
        path if path.ends_with("_stairs") => {
            let is_outer = state.get("shape").is_some_and(|shape| shape.starts_with("outer"));
            state.get("half") == end || (facing_of(state) == Some(side) && !is_outer)
        }
        path if FRAMES.iter().any(|frame| path.ends_with(frame)) => false,
        // These are a little lower only to walk on.
        "soul_sand" | "mud" => true,
        _ => !state.is_air() && Join::of(state).is_none_or(|join| join == Join::Snowy) && is_cube(state),
    }
}

fn is_cube(state: &BlockState) -> bool {
    let look = plain_look(state);
    look.extent == [[0; 3], [16; 3]] && !look.is_invisible
}

/// Whether a fence, wall or pane reaches out to a block that lies `way` from it, for being solid.
fn is_anchor(other: &BlockState, way: Face) -> bool {
    const SHUNNED: [&str; 5] = ["leaves", "pumpkin", "jack_o_lantern", "melon", "shulker_box"];
    is_whole(other, way.opposite()) && !SHUNNED.iter().any(|name| other.path().ends_with(name))
}

fn is_gate_along(gate: &BlockState, way: Face) -> bool {
    Join::of(gate) == Some(Join::Gate) && facing_of(gate).is_some_and(|facing| facing.axis() != way.axis())
}

fn holds_fence(fence: &BlockState, other: &BlockState, way: Face) -> bool {
    let is_brick = |state: &BlockState| state.path() == "nether_brick_fence";
    let is_like = Join::of(other) == Some(Join::Fence) && is_brick(other) == is_brick(fence);
    is_like || is_gate_along(other, way) || is_anchor(other, way)
}

fn holds_pane(other: &BlockState, way: Face) -> bool {
    matches!(Join::of(other), Some(Join::Pane | Join::Wall)) || is_anchor(other, way)
}

fn wall(state: &BlockState, around: Around) -> BlockState {
    const ON_POSTS: [&str; 8] = ["torch", "sign", "banner", "pressure_plate", "lantern", "_fence", "_pane", "_bars"];
    let above = around(IVec3::Y);
    let is_roofed = is_whole(&above, Face::NegY);
    let is_continued = |way| {
        matches!(Join::of(&above), Some(Join::Wall | Join::Pane))
            && matches!(above.get(name_of(way)), Some("low" | "tall" | "true"))
    };
    let arms = COMPASS.map(|way| {
        let other = around(way.normal());
        match holds_pane(&other, way) || is_gate_along(&other, way) {
            false => "none",
            true if is_roofed || is_continued(way) => "tall",
            true => "low",
        }
    });
    let [north, east, south, west] = arms.map(|arm| arm != "none");
    let runs_through = north == south && east == west && (north || east);
    let runs_tall = [arms[0], arms[2]] == ["tall"; 2] || [arms[1], arms[3]] == ["tall"; 2];
    let is_under_post = Join::of(&above) == Some(Join::Wall) && above.get("up") == Some("true");
    let bears_something = is_roofed || ON_POSTS.iter().any(|name| above.path().ends_with(name));
    let has_post = is_under_post || !runs_through || (bears_something && !runs_tall);
    COMPASS
        .into_iter()
        .zip(arms)
        .fold(state.with("up", truth(has_post)), |state, (way, arm)| state.with(name_of(way), arm))
}

fn stair_corner(state: &BlockState, around: Around) -> Option<&'static str> {
    let facing = facing_of(state)?;
    let stairs_at = |way: Face| {
        let other = around(way.normal());
        facing_of(&other).filter(|_| Join::of(&other) == Some(Join::Stairs) && other.get("half") == state.get("half"))
    };
    let crossing_at = |way| stairs_at(way).filter(|other| other.axis() != facing.axis());
    // A stair that carries on a straight run stays straight.
    if let Some(turn) = crossing_at(facing).filter(|turn| stairs_at(turn.opposite()) != Some(facing)) {
        return Some(if turn == clockwise(facing) { "outer_right" } else { "outer_left" });
    }
    let turn = crossing_at(facing.opposite()).filter(|&turn| stairs_at(turn) != Some(facing))?;
    Some(if turn == clockwise(facing) { "inner_right" } else { "inner_left" })
}

/// Each half that a chest can be, with its partner's half and the way to that. A left half has its partner clockwise
/// from the way that it faces.
fn halves(chest: &BlockState) -> impl Iterator<Item = (&'static str, &'static str, Face)> {
    let sides = |facing| [("left", "right", clockwise(facing)), ("right", "left", clockwise(facing).opposite())];
    facing_of(chest).into_iter().flat_map(sides)
}

fn is_chest_like(chest: &BlockState, other: &BlockState, half: &str) -> bool {
    other.name() == chest.name() && facing_of(other) == facing_of(chest) && other.get("type") == Some(half)
}

/// The half that a neighbour takes the chest for.
fn claimed_half(chest: &BlockState, around: Around) -> Option<&'static str> {
    halves(chest).find(|&(_, partner, way)| is_chest_like(chest, &around(way.normal()), partner)).map(|(half, ..)| half)
}

/// The half that it would be with a single chest beside it.
fn free_half(chest: &BlockState, around: Around) -> Option<&'static str> {
    let may_take = |half| chest.get("type").is_some_and(|own| own == "single" || own == half);
    let mut free = halves(chest).filter(|&(half, ..)| may_take(half));
    free.find(|&(.., way)| is_chest_like(chest, &around(way.normal()), "single")).map(|(half, ..)| half)
}

/// The chest as one half of two, if its partner can lie at that offset.
pub fn chest_beside(chest: &BlockState, partner: IVec3) -> Option<BlockState> {
    let (half, ..) = halves(chest).find(|(.., way)| way.normal() == partner)?;
    chest.get("type").map(|_| chest.with("type", half))
}

fn dust(state: &BlockState, around: Around) -> BlockState {
    let is_dust = |offset| Join::of(&around(offset)) == Some(Join::Dust);
    let is_solid = |block: &BlockState| is_whole(block, Face::NegY) && is_whole(block, Face::PosY);
    let can_climb = !is_solid(&around(IVec3::Y));
    let arms = COMPASS.map(|way| {
        let other = around(way.normal());
        if can_climb && is_whole(&other, Face::PosY) && is_dust(way.normal() + IVec3::Y) {
            if is_whole(&other, way.opposite()) { "up" } else { "side" }
        } else if takes_dust(&other, way) || (!is_solid(&other) && is_dust(way.normal() - IVec3::Y)) {
            "side"
        } else {
            "none"
        }
    });
    let mut state = state.clone();
    for (index, way) in COMPASS.into_iter().enumerate() {
        // Dust with one arm runs on across its block.
        let runs_on = (0..4).all(|other| (arms[other] != "none") == (other == (index + 2) % 4));
        state = state.with(name_of(way), if runs_on { "side" } else { arms[index] });
    }
    state
}

fn takes_dust(other: &BlockState, way: Face) -> bool {
    const SOURCES: &str = "redstone_wire redstone_torch redstone_wall_torch redstone_block lever _button \
        _pressure_plate comparator daylight_detector detector_rail tripwire_hook trapped_chest target lectern \
        sculk_sensor lightning_rod";
    match other.path() {
        "repeater" => facing_of(other).is_some_and(|facing| facing.axis() == way.axis()),
        "observer" => facing_of(other) == Some(way),
        path => SOURCES.split(' ').any(|source| path.ends_with(source)),
    }
}

/// Old files keep a door's direction and opening in its lower half, and its hinge and power in the upper.
fn door(state: &BlockState, around: Around) -> BlockState {
    let (other, keys) = match state.get("half") {
        Some("upper") => (around(IVec3::NEG_Y), ["facing", "open"]),
        _ => (around(IVec3::Y), ["hinge", "powered"]),
    };
    if other.name() != state.name() || other.get("half") == state.get("half") {
        return state.clone();
    }
    let taken = other.properties().filter(|(key, _)| keys.contains(key));
    taken.fold(state.clone(), |state, (key, value)| state.with(key, value))
}
