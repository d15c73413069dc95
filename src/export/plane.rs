//! Merges like rectangles of one plane, whatever their sizes: faces of cubes, and the baked quads of shapes.

use glam::{I64Vec2, IVec3};

use crate::mesh::{Mesher, Patch, Sheet, WorldQuad, face_axes};
use crate::world::{BlockPos, Face, Region};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Rectangle {
    pub min: I64Vec2,
    pub max: I64Vec2,
}

impl Rectangle {
    /// Takes it for faces of the cells in one layer.
    pub fn quad(self, face: Face, layer: i32) -> WorldQuad {
        let (u, v) = face_axes(face.axis());
        let corner = |place: I64Vec2, layer: i32| {
            IVec3::AXES[face.axis()] * layer + IVec3::AXES[u] * place.x as i32 + IVec3::AXES[v] * place.y as i32
        };
        WorldQuad { face, blocks: Region::new(corner(self.min, layer), corner(self.max, layer + 1)) }
    }
}

/// Rectangles that may merge with one another. They may overlap.
#[derive(Default)]
pub struct Plane {
    seen: Vec<Rectangle>,
    /// They cannot be seen, and are kept only where cutting them out would make more rectangles.
    covered: Vec<Rectangle>,
}

impl Plane {
    /// Returns whether it took more memory, which it does not if it only lengthens the last one.
    pub fn add(&mut self, new: Rectangle, is_covered: bool, mesher: Mesher) -> bool {
        let list = if is_covered { &mut self.covered } else { &mut self.seen };
        let continues = |last: &Rectangle| (last.max.x, last.min.y, last.max.y) == (new.min.x, new.min.y, new.max.y);
        match list.last_mut().filter(|last| merges(mesher) && continues(last)) {
            Some(last) => {
                last.max = new.max;
                false
            }
            None => {
                list.push(new);
                true
            }
        }
    }

    pub fn merged(self, mesher: Mesher) -> Vec<Rectangle> {
        if !merges(mesher) || self.seen.len() < 2 {
            return self.seen;
        }
        // Only the lines where some rectangle ends matter, so the grid is no finer than it has to be.
        let all = || self.seen.iter().chain(&self.covered);
        let lines = [0, 1].map(|axis| {
            let mut lines: Vec<i64> = all().flat_map(|it| [it.min[axis], it.max[axis]]).collect();
            lines.sort_unstable();
            lines.dedup();
            lines
        });
        let partition = |runs: &[Patch]| {
            let sheet = Sheet::new(runs.iter().copied());
            if mesher == Mesher::Optimal { sheet.optimal() } else { sheet.greedy() }
        };
        let seen = runs_of(self.seen.iter(), &lines);
        let mut best = partition(&seen);
        if !self.covered.is_empty() {
            let mut uncut = partition(&runs_of(all(), &lines));
            uncut.retain(|patch| overlaps(patch, &seen));
            if uncut.len() < best.len() {
                best = uncut;
            }
        }
        let corner =
            |patch: Patch, end: usize| I64Vec2::new(lines[0][patch.u[end] as usize], lines[1][patch.v[end] as usize]);
        best.into_iter().map(|patch| Rectangle { min: corner(patch, 0), max: corner(patch, 1) }).collect()
    }
}

/// The union of some rectangles, as patches one row of the grid high, in order of `v` and then `u`.
fn runs_of<'a>(rectangles: impl Iterator<Item = &'a Rectangle>, lines: &[Vec<i64>; 2]) -> Vec<Patch> {
    let mut runs = Vec::new();
    for Rectangle { min, max } in rectangles {
        let [u, v] =
            [0, 1].map(|axis| [min, max].map(|end| lines[axis].partition_point(|&line| line < end[axis]) as i32));
        runs.extend((v[0]..v[1]).map(|row| Patch { u, v: [row, row + 1], key: 0 }));
    }
    runs.sort_unstable_by_key(|run| (run.v[0], run.u[0]));
    runs.dedup_by(|next, run| {
        let joins = run.v == next.v && next.u[0] <= run.u[1];
        if joins {
            run.u[1] = run.u[1].max(next.u[1]);
        }
        joins
    });
    runs
}

fn overlaps(patch: &Patch, runs: &[Patch]) -> bool {
    (patch.v[0]..patch.v[1]).any(|row| {
        let first = runs.partition_point(|run| (run.v[0], run.u[1]) <= (row, patch.u[0]));
        runs.get(first).is_some_and(|run| run.v[0] == row && run.u[0] < patch.u[1])
    })
}

/// Whether a mesher merges faces across a plane.
pub fn merges(mesher: Mesher) -> bool {
    matches!(mesher, Mesher::Greedy | Mesher::Optimal)
}

/// The blocks behind a quad, in rows along its `u`.
pub fn in_rows(blocks: Region, face: Face) -> impl Iterator<Item = BlockPos> {
    let (u, v) = face_axes(face.axis());
    let steps = Region::new(IVec3::ZERO, IVec3::new(blocks.size()[u], blocks.size()[v], 1));
    steps.points().map(move |step| BlockPos(blocks.min + IVec3::AXES[u] * step.x + IVec3::AXES[v] * step.y))
}
