//! The marks on a map: the spawn point, players, their beds, edits, and where most time was spent.

use std::cmp::Reverse;

use glam::{IVec2, IVec3, Vec3Swizzles};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::{Surveyor, Visit};
use crate::minecraft::{Player, without_formatting};
use crate::world::{BlockPos, CHUNK_CELLS, World};

const MOST_EDITS: usize = 50;
/// In blocks. Edits that are nearer each other than this share a mark.
const EDITS_APART: i32 = 96;
const MOST_BUSIEST: usize = 5;
/// In chunks. The game counts the time in all that are within eight of a player.
const BUSIEST_APART: i32 = 9;
/// A place is marked only if it has at least this part of the busiest one's time.
const LEAST_SHARE: u32 = 50;

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Kind {
    Spawn,
    Player,
    Bed,
    Edits,
    #[default]
    TimeSpent,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub name: String,
    pub at: [i32; 3],
    #[serde(skip)]
    pub kind: Kind,
}

/// All the places that are known without reading the whole world.
pub fn landmarks(surveyor: &Surveyor) -> Vec<Place> {
    let scene = surveyor.scene();
    let place = |kind, name: String, at: IVec3| Place { name, at: at.into(), kind };
    let mut places = Vec::new();
    for Player { name, dimension, eye, bed, .. } in scene.players() {
        let name = name
            .map(|name| without_formatting(&name).chars().filter(|it| !it.is_control()).take(32).collect::<String>());
        if Some(dimension.as_str()) == scene.dimension() {
            let feet = BlockPos::containing(eye.with_y(eye.y - Player::EYE_HEIGHT + 0.01)).0;
            places.push(place(Kind::Player, name.as_ref().map_or("Player".into(), |it| format!("Player {it}")), feet));
        }
        if let Some((_, block)) = bed.filter(|(dimension, _)| Some(dimension.as_str()) == scene.dimension()) {
            places.push(place(Kind::Bed, name.map_or("Bed".into(), |name| format!("Bed of player {name}")), block));
        }
    }
    if let Some(mut spawn) = scene.spawn().filter(|spawn| BlockPos(spawn.with_y(0)).is_in_world()) {
        if scene.is_generated() || spawn.y.unsigned_abs() >= 4096 {
            spawn.y = surveyor.top_at(spawn.xz()).map_or(64, |top| top + 1);
        }
        places.insert(0, place(Kind::Spawn, "Spawn point".into(), spawn));
    }
    places.extend(edits_of(&scene.world).into_iter().map(|at| place(Kind::Edits, "Edits in Quadrel".into(), at)));
    places
}

/// A changed block of each group of edits.
fn edits_of(world: &World) -> Vec<IVec3> {
    let Some(generator) = world.generator() else { return Vec::new() };
    let mut marks: Vec<IVec3> = Vec::new();
    for (pos, edited) in world.stored_chunks() {
        let is_near = |mark: &IVec3| (pos.origin() - *mark).xz().abs().max_element() < EDITS_APART;
        if marks.len() < MOST_EDITS && !marks.iter().any(is_near) {
            let original = generator.chunk(pos);
            let changed = CHUNK_CELLS.points().filter(|&cell| edited.get(cell).index() != original.get(cell).index());
            marks.extend(changed.max_by_key(|cell| cell.y).map(|cell| pos.origin() + cell));
        }
    }
    marks
}

/// The peaks of time spent, the highest first. Around a base the time is level, so its mark goes in the middle of that.
pub fn busiest(mut visits: Vec<Visit>) -> Vec<Place> {
    visits.sort_unstable_by_key(|visit| (Reverse(visit.seconds), visit.at.to_array()));
    let least = visits.first().map_or(0, |most| most.seconds / LEAST_SHARE);
    visits.truncate(visits.partition_point(|visit| visit.seconds >= least));
    let chunk_of = |visit: &Visit| visit.at.xz() >> 4;
    let by_chunk: FxHashMap<IVec2, Visit> = visits.iter().map(|visit| (chunk_of(visit), *visit)).collect();
    let around = |chunk: IVec2, reach: i32| {
        let steps = (-reach..=reach).flat_map(move |z| (-reach..=reach).map(move |x| IVec2::new(x, z)));
        steps.filter_map(|step| by_chunk.get(&(chunk + step))).collect::<Vec<_>>()
    };

    let (mut places, mut taken) = (Vec::new(), FxHashSet::default());
    for peak in &visits {
        let is_outdone = |reach| {
            let outdoes = |other: &&Visit| other.seconds > peak.seconds || taken.contains(&chunk_of(other));
            around(chunk_of(peak), reach).iter().any(outdoes)
        };
        // Most have a busier neighbour, which is quicker to find.
        if places.len() == MOST_BUSIEST || is_outdone(1) || is_outdone(BUSIEST_APART) {
            continue;
        }
        let (mut plateau, mut done) = (vec![peak], 0);
        taken.insert(chunk_of(peak));
        while let Some(&visit) = plateau.get(done) {
            let is_level = |other: &&Visit| other.seconds >= peak.seconds - peak.seconds / 10;
            plateau.extend(
                around(chunk_of(visit), 1).into_iter().filter(is_level).filter(|it| taken.insert(chunk_of(it))),
            );
            done += 1;
        }
        let middle =
            plateau.iter().map(|visit| visit.at.xz().as_i64vec2()).sum::<glam::I64Vec2>() / plateau.len() as i64;
        let nearest = plateau.into_iter().min_by_key(|visit| visit.at.xz().as_i64vec2().distance_squared(middle));
        let name = format!("Time spent: {}", in_words(peak.seconds));
        places.push(Place { name, at: nearest.unwrap_or(peak).at.into(), kind: Kind::TimeSpent });
    }
    places
}

fn in_words(seconds: u32) -> String {
    match seconds {
        ..120 => format!("{seconds} s"),
        120..7200 => format!("{} min", seconds / 60),
        _ => format!("{} h", seconds / 3600),
    }
}
