//! Which sides of a chunk can see which others through it, after Checchi, "The Advanced Cave Culling
//! Algorithm" (2014). The renderer skips chunks that no line of sight reaches.

use crate::world::bits::{BitPlane, set_bits};
use crate::world::{CHUNK, Chunk, Face, Faces};

/// For each side, the sides that connected see-through cells join it to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct VisibilityGraph([Faces; 6]);

impl VisibilityGraph {
    pub const OPEN: Self = Self([Faces::ALL; 6]);
    const CLOSED: Self = Self([Faces::NONE; 6]);

    pub fn through(chunk: &Chunk) -> Self {
        if let Chunk::Uniform(material) = chunk {
            return if material.is_opaque() { Self::CLOSED } else { Self::OPEN };
        }
        let mut unvisited = chunk.opaque().map(|layer| layer.map(|row| !row));
        let mut lines = Self::CLOSED;
        let mut stack = Vec::new();
        for (z, y) in (0..CHUNK * CHUNK).map(|row| (row / CHUNK, row % CHUNK)) {
            while let Some(x) = set_bits(unvisited[z][y]).next() {
                stack.push((z, y, 1 << x));
                let sides = flood(&mut unvisited, &mut stack);
                sides.iter().for_each(|side| lines.0[side as usize] = lines.0[side as usize].union(sides));
            }
        }
        lines
    }

    /// The sides that sight can leave by, having come in by any of `entries`.
    pub fn exits(self, entries: Faces) -> Faces {
        entries.iter().fold(Faces::NONE, |exits, entry| exits.union(self.0[entry as usize]))
    }
}

/// Visits all that the seeds on the stack connect to, a row at a time. Returns the sides it touched.
fn flood(unvisited: &mut BitPlane, stack: &mut Vec<(usize, usize, u32)>) -> Faces {
    let mut reached = [0_u32; 3];
    while let Some((z, y, seeds)) = stack.pop() {
        let filled = runs_holding(unvisited[z][y], seeds);
        if filled == 0 {
            continue;
        }
        unvisited[z][y] &= !filled;
        reached = [reached[0] | filled, reached[1] | 1 << y, reached[2] | 1 << z];
        for (z, y) in [(z.wrapping_sub(1), y), (z + 1, y), (z, y.wrapping_sub(1)), (z, y + 1)] {
            if z < CHUNK && y < CHUNK && unvisited[z][y] & filled != 0 {
                stack.push((z, y, filled));
            }
        }
    }
    Faces::matching(|face: Face| reached[face.axis()] >> if face.is_positive() { CHUNK - 1 } else { 0 } & 1 == 1)
}

/// The runs of set bits in `row` that hold a seed. An addition carries each seed to the top of its run.
fn runs_holding(row: u32, seeds: u32) -> u32 {
    let upwards = |row: u32, seeds: u32| (row.wrapping_add(seeds & row) ^ row | seeds) & row;
    upwards(row, seeds) | upwards(row.reverse_bits(), seeds.reverse_bits()).reverse_bits()
}
