//! What one click changes among block states: the block, its other half, the water around it and its
//! neighbours' joins.

use std::collections::VecDeque;

use glam::{IVec3, Vec3Swizzles};

use super::joins::{Join, NEIGHBOURS};
use super::orienting::{Click, oriented};
use super::state::truth;
use super::turning::{changed, clockwise, facing_of, name_of};
use super::{BlockState, completed, joined, plain_look};
use crate::world::{BlockPos, Face, Region};

/// What gives way to a block that is placed on it, besides air and one layer of snow.
const YIELDING: &str = "water lava bubble_column short_grass tall_grass fern large_fern dead_bush bush \
    short_dry_grass tall_dry_grass seagrass tall_seagrass vine glow_lichen fire soul_fire light crimson_roots \
    warped_roots nether_sprouts hanging_roots leaf_litter";
/// A change runs down a stack of walls and no further, so this is many times what any needs.
const MOST_REJOINED: usize = 16_384;
const NO_ROOM: &str = "there is no room for it there";

/// Each block comes once.
pub type Changes = Vec<(BlockPos, BlockState)>;
type StateAt<'a> = &'a dyn Fn(BlockPos) -> BlockState;

/// The changes that a player makes by clicking with a block in hand, or why it cannot go there.
pub fn placed(held: &BlockState, click: Click, world: &dyn Fn(BlockPos) -> BlockState) -> Result<Changes, String> {
    let mut draft = Draft { world, changes: Vec::new() };
    let kind = completed(held);
    let clicked = draft.get(click.block);
    let beside = click.block.beside(click.face);
    let fills_clicked =
        matches!((clicked.get("type"), click.face), (Some("bottom"), Face::PosY) | (Some("top"), Face::NegY))
            || (clicked.path() == "snow" && click.face == Face::PosY);
    let piled_at = |at| Some((at, piled(&kind, &draft.get(at))?));
    let replaces = yields(&clicked) && clicked.name() != kind.name();
    let pile = piled_at(click.block).filter(|_| fills_clicked).or_else(|| piled_at(beside).filter(|_| !replaces));
    if let Some((at, state)) = pile {
        draft.set(at, state);
        return Ok(draft.rejoined());
    }

    // What takes the place of a plant stands on the ground that the plant did.
    let click = if replaces { Click { face: Face::PosY, ..click } } else { click };
    let at = match clicked.get("half") {
        _ if !replaces => beside,
        Some("upper") => click.block.beside(Face::NegY),
        _ => click.block,
    };
    let mut state = oriented(&kind, &click);
    if state.get("hinge").is_some() {
        state = state.with("hinge", hinge(&state, at, &click, &draft));
    }
    let other = other_half(&state).map(|(way, other)| (at.beside(way), other));
    let parts: Changes = [(at, state)].into_iter().chain(other).collect();
    if !parts.iter().all(|&(at, _)| yields(&draft.get(at))) {
        return Err(NO_ROOM.into());
    }
    for &(at, _) in &parts {
        draft.remove(at);
    }
    for (at, state) in &parts {
        let is_wet = is_still_water(&draft.get(*at));
        let state =
            if state.get("waterlogged").is_some() { state.with("waterlogged", truth(is_wet)) } else { state.clone() };
        let state = joined(&state, &|offset| draft.get(BlockPos(at.0 + offset)));
        draft.set(*at, changed(held, |_| state));
    }
    Ok(draft.rejoined())
}

/// The way round that a click would put a block, for a stroke of many.
pub fn as_clicked(held: &BlockState, click: Click) -> BlockState {
    changed(held, |kind| oriented(kind, &click))
}

/// The block in hand, the same way round as the one that it is painted over.
pub fn repainted(old: &BlockState, held: &BlockState) -> BlockState {
    const KEPT: [&str; 12] =
        ["facing", "axis", "type", "half", "shape", "hinge", "open", "waterlogged", "north", "east", "south", "west"];
    let family = |state: &BlockState| state.path().rsplit('_').next().map(str::to_owned);
    let old = completed(old);
    changed(held, |new| {
        // Keys of the same name take other values in another family of blocks.
        let keys = KEPT.iter().filter(|&&key| key == "axis" || family(new) == family(&old));
        keys.fold(new.clone(), |state, key| match old.get(key).zip(state.get(key)) {
            Some((value, _)) => state.with(key, value),
            None => state,
        })
    })
}

/// The changes that set many blocks, joined to each other and to their neighbours. `None` if it never joins.
pub fn laid(state: &BlockState, blocks: &[BlockPos], world: &dyn Fn(BlockPos) -> BlockState) -> Option<Changes> {
    Join::of(&completed(state))?;
    let mut draft = Draft { world, changes: blocks.iter().map(|&at| (at, state.clone())).collect() };
    for &at in blocks {
        draft.set(at, joined(state, &|offset| draft.get(BlockPos(at.0 + offset))));
    }
    Some(draft.rejoined())
}

/// The sides and corners of a box as the rim of a roof, which rises towards its middle unless it `faces_out`.
/// `None` unless the state is of stairs, and the box has room for corners.
pub fn rim(stairs: &BlockState, around: Region, faces_out: bool) -> Option<Vec<(Region, BlockState)>> {
    let stairs = completed(stairs);
    if Join::of(&stairs) != Some(Join::Stairs) || around.size().xz().min_element() < 2 {
        return None;
    }
    // Each part is known by its place in a ring of 3 × 3.
    let is_part = |place: IVec3| place.y == 0 && place.abs().max_element() == 1;
    let unjoined = |place: IVec3| {
        let axis = if place.z == 0 { 0 } else { 2 };
        let facing = name_of(Face::new(axis, (place[axis] > 0) == faces_out));
        if is_part(place) { stairs.with("facing", facing) } else { BlockState::new("air", []) }
    };
    let part = |place: IVec3| {
        let mut blocks = around;
        for axis in [0, 2] {
            let borders = [around.min[axis], around.min[axis] + 1, around.max[axis] - 1, around.max[axis]];
            (blocks.min[axis], blocks.max[axis]) =
                (borders[(place[axis] + 1) as usize], borders[(place[axis] + 2) as usize]);
        }
        (blocks, joined(&unjoined(place), &|offset| unjoined(place + offset)))
    };
    let places = Region::new(IVec3::NEG_ONE, IVec3::splat(2)).points().filter(|&place| is_part(place));
    Some(places.map(part).filter(|(blocks, _)| !blocks.is_empty()).collect())
}

/// The changes that a player makes by breaking a block.
pub fn broken(block: BlockPos, world: &dyn Fn(BlockPos) -> BlockState) -> Changes {
    let mut draft = Draft { world, changes: Vec::new() };
    if plain_look(&draft.get(block)).liquid {
        draft.set(block, BlockState::new("air", []));
    } else {
        draft.remove(block);
    }
    draft.rejoined()
}

fn yields(state: &BlockState) -> bool {
    let is_thin_snow = state.path() == "snow" && state.get("layers") == Some("1");
    state.is_air() || is_thin_snow || YIELDING.split(' ').any(|name| name == state.path())
}

fn is_still_water(state: &BlockState) -> bool {
    plain_look(state).liquid && state.get("level").is_none_or(|level| level == "0")
}

/// What a slab or a layer of snow becomes with another of its kind.
fn piled(held: &BlockState, there: &BlockState) -> Option<BlockState> {
    match (there.get("type"), there.get("layers")) {
        _ if held.name() != there.name() => None,
        (Some("top" | "bottom"), _) => Some(there.with("type", "double").with("waterlogged", "false")),
        (_, Some(layers)) => {
            let layers = layers.parse::<u8>().ok().filter(|&layers| layers < 8)?;
            Some(there.with("layers", &(layers + 1).to_string()))
        }
        _ => None,
    }
}

/// Where the rest of a door, tall plant or bed lies, and its state.
fn other_half(state: &BlockState) -> Option<(Face, BlockState)> {
    match (state.get("half"), state.get("part")) {
        (Some("lower"), _) => Some((Face::PosY, state.with("half", "upper"))),
        (Some("upper"), _) => Some((Face::NegY, state.with("half", "lower"))),
        (_, Some("foot")) => Some((facing_of(state)?, state.with("part", "head"))),
        (_, Some("head")) => Some((facing_of(state)?.opposite(), state.with("part", "foot"))),
        _ => None,
    }
}

/// A door pairs with one beside it, and otherwise hangs on the side that was clicked.
fn hinge(door: &BlockState, at: BlockPos, click: &Click, draft: &Draft) -> &'static str {
    let right = clockwise(click.heading());
    let has_door = |way, hinge| {
        let other = draft.get(at.beside(way));
        facing_of(&other) == facing_of(door) && other.get("hinge") == Some(hinge)
    };
    let is_click_right = (click.point - at.0.as_dvec3() - 0.5).dot(right.normal().as_dvec3()) > 0.0;
    if has_door(right.opposite(), "left") || (is_click_right && !has_door(right, "right")) { "right" } else { "left" }
}

/// Changes laid over a world that does not have them yet.
struct Draft<'a> {
    world: StateAt<'a>,
    changes: Changes,
}

impl Draft<'_> {
    fn get(&self, at: BlockPos) -> BlockState {
        match self.changes.iter().find(|(other, _)| *other == at) {
            Some((_, state)) => completed(state),
            None => completed(&(self.world)(at)),
        }
    }

    fn set(&mut self, at: BlockPos, state: BlockState) {
        self.changes.retain(|(other, _)| *other != at);
        self.changes.push((at, state));
    }

    /// Takes away a block and its other half, and leaves any water.
    fn remove(&mut self, at: BlockPos) {
        let state = self.get(at);
        let is_partner = |(way, expected): &(Face, BlockState)| {
            let other = self.get(at.beside(*way));
            other.name() == expected.name() && ["half", "part"].iter().all(|key| other.get(key) == expected.get(key))
        };
        let partner = other_half(&state).filter(is_partner).map(|(way, _)| at.beside(way));
        for at in [at].into_iter().chain(partner) {
            let state = self.get(at);
            let is_wet = plain_look(&state).holds_water || is_still_water(&state);
            self.set(at, if is_wet { BlockState::new("water", [("level", "0")]) } else { BlockState::new("air", []) });
        }
    }

    /// Rejoins only the blocks that the changes bear on, since builders set joins against the rules on purpose.
    fn rejoined(mut self) -> Changes {
        let around = |at: BlockPos| NEIGHBOURS.map(|offset| BlockPos(at.0 + offset));
        let settled: Vec<BlockPos> = self.changes.iter().map(|&(at, _)| at).collect();
        let mut waiting: VecDeque<BlockPos> = settled.iter().copied().flat_map(around).collect();
        for _ in 0..MOST_REJOINED {
            let Some(at) = waiting.pop_front() else { break };
            if settled.contains(&at) {
                continue;
            }
            let state = (self.world)(at);
            let before = joined(&state, &|offset| (self.world)(BlockPos(at.0 + offset)));
            let after = joined(&state, &|offset| self.get(BlockPos(at.0 + offset)));
            if after != before && completed(&after) != self.get(at) {
                // A chest that has lost its partner does not take another.
                if Join::of(&after) != Some(Join::Chest) {
                    waiting.extend(around(at));
                }
                self.set(at, after);
            }
        }
        self.changes
    }
}
