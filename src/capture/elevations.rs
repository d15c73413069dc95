//! What a model shows from above and from its four sides, and so which side is its front.

use glam::{DVec2, IVec3};
use rustc_hash::FxHashMap;

use super::outline::visible_chunks;
use crate::scene::{Camera, Scene};
use crate::world::{CHUNK_SIDE, Face, MaterialId, Region, World};

/// The model is looked at along about this many lines across its longest side.
const LINES_ACROSS: i32 = 128;
/// Another corner must show this many times the detail of the usual one to be taken for the front.
const CLEARLY_MORE: usize = 2;

/// The first block on each of a grid of lines.
pub struct Elevations {
    spacing: i32,
    /// How far out it is and what it is of, by the side's normal and the line's place across that side.
    outermost: FxHashMap<(IVec3, IVec3), (i32, MaterialId)>,
}

/// The angle that a model shows best from, if it opens framed and is all in memory.
pub fn front_of(scene: &Scene) -> Option<DVec2> {
    let bounds = scene.bounds.filter(|_| scene.opens_framed() && !scene.is_streamed())?;
    Some(Elevations::of(&scene.world, bounds).best_angle())
}

impl Elevations {
    pub fn of(world: &World, bounds: Region) -> Self {
        // A power of two keeps the lines evenly spaced from one chunk to the next.
        let spacing = 1 << (bounds.size().max_element() / LINES_ACROSS).clamp(1, CHUNK_SIDE / 4).ilog2();
        let across = || (0..CHUNK_SIDE).step_by(spacing as usize);
        let mut outermost = FxHashMap::default();
        for (pos, chunk) in visible_chunks(world) {
            for face in Face::ALL.into_iter().filter(|&face| face != Face::NegY) {
                let [along, u, v] = [0, 1, 2].map(|turn| IVec3::AXES[(face.axis() + turn) % 3]);
                let side = along * (CHUNK_SIDE - 1) * i32::from(face.is_positive());
                for start in across().flat_map(|a| across().map(move |b| side + u * a + v * b)) {
                    let mut cells = (0..CHUNK_SIDE).map(|depth| start - face.normal() * depth);
                    let Some(cell) = cells.find(|&cell| !chunk.get(cell).is_air()) else { continue };
                    let block = pos.origin() + cell;
                    let found = (block.dot(face.normal()), chunk.get(cell));
                    let known = outermost.entry((face.normal(), block * (u + v))).or_insert(found);
                    if found.0 > known.0 {
                        *known = found;
                    }
                }
            }
        }
        Self { spacing, outermost }
    }

    pub fn materials(&self) -> impl Iterator<Item = MaterialId> {
        self.outermost.values().map(|&(_, id)| id)
    }

    /// The usual angle, unless that shows little but blank walls, as it does from behind a room.
    pub fn best_angle(&self) -> DVec2 {
        let sides = [IVec3::Z, IVec3::X, IVec3::NEG_Z, IVec3::NEG_X].map(|normal| self.detail(normal));
        let from_corner = |corner: usize| sides[corner] + sides[(corner + 1) % 4];
        let best = (1..4).max_by_key(|&corner| from_corner(corner));
        let quarter_turns = best.filter(|&corner| from_corner(corner) > CLEARLY_MORE * from_corner(0)).unwrap_or(0);
        Camera::MODEL_ANGLE + DVec2::new(90.0 * quarter_turns as f64, 0.0)
    }

    /// How often the material changes from one line to the line above it.
    fn detail(&self, normal: IVec3) -> usize {
        let changes = |line: IVec3, id: MaterialId| {
            self.outermost.get(&(normal, line + IVec3::Y * self.spacing)).is_some_and(|&(_, above)| above != id)
        };
        self.outermost.iter().filter(|&(&(side, line), &(_, id))| side == normal && changes(line, id)).count()
    }
}
