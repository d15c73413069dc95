//! The fewest rectangles that partition a plane's faces, as surveyed in Eppstein, "Graph-Theoretic
//! Solutions to Computational Geometry Problems" (2009).
//!
//! Every concave corner needs a cut. A *chord*, a straight cut from one such corner to another, serves
//! two at once. So cut along the most chords that do not touch, then once from each corner left over.
//! Only a horizontal and a vertical chord can touch, which makes the choice a bipartite matching.

use super::plane::matching::largest_independent_set;
use super::plane::sheet::{Patch, Sheet};

impl Sheet {
    /// The minimum partition. Each patch keeps the key of its faces.
    pub fn optimal(&self) -> Vec<Patch> {
        let (regions, keys) = self.by_region();
        let mut greedy = regions.greedy();
        greedy.sort_by_key(|patch| patch.key);
        let mut best = Vec::with_capacity(greedy.len());
        for region in greedy.chunk_by(|a, b| a.key == b.key) {
            let key = keys[region[0].key as usize];
            // Greedy finds a lone rectangle, so two patches cannot be bettered.
            if region.len() <= 2 {
                best.extend(region.iter().map(|&patch| Patch { key, ..patch }));
            } else {
                Grid::new(region).partition(key, &mut best);
            }
        }
        best
    }
}

const U: usize = 0;
const V: usize = 1;

/// One region on a grid whose lines are the edges of its patches, since no best cut lies elsewhere.
///
/// Point `p` is the low corner of cell `p`. An empty border surrounds the cells.
struct Grid {
    lines: [Vec<i32>; 2],
    /// The change of index for a step along each axis.
    strides: [usize; 2],
    inside: Vec<bool>,
    /// For each axis, whether the edge from a point to the next along that axis is cut.
    cuts: [Vec<bool>; 2],
}

/// A cut along `axis` between two concave corners.
struct Chord {
    axis: usize,
    from: usize,
    to: usize,
}

impl Grid {
    fn new(region: &[Patch]) -> Self {
        let lines = [U, V].map(|axis| {
            let mut lines: Vec<_> = region.iter().flat_map(|patch| [patch.u, patch.v][axis]).collect();
            lines.sort_unstable();
            lines.dedup();
            lines
        });
        let width = lines[U].len() + 1;
        let mut inside = vec![false; width * (lines[V].len() + 1)];
        let place = |axis: usize, line: i32| lines[axis].partition_point(|&other| other < line) + 1;
        for patch in region {
            for row in place(V, patch.v[0])..place(V, patch.v[1]) {
                inside[row * width..][place(U, patch.u[0])..place(U, patch.u[1])].fill(true);
            }
        }
        let uncut = vec![false; inside.len()];
        Self { lines, strides: [1, width], inside, cuts: [uncut.clone(), uncut] }
    }

    /// Whether the edge from a point along an axis has the region on both sides and is not yet cut.
    fn is_open(&self, point: usize, axis: usize) -> bool {
        self.inside[point] && self.inside[point - self.strides[1 - axis]] && !self.cuts[axis][point]
    }

    /// How many open edges meet at a point: 4 well inside, and 2 at a concave corner with no cut.
    fn open_edges(&self, point: usize) -> usize {
        [U, V]
            .iter()
            .map(|&axis| {
                usize::from(self.is_open(point, axis)) + usize::from(self.is_open(point - self.strides[axis], axis))
            })
            .sum()
    }

    fn concave_corners(&self) -> Vec<usize> {
        let width = self.strides[V];
        let cells_around =
            |point: usize| [0, 1, width, width + 1].iter().filter(|&&back| self.inside[point - back]).count();
        (width + 1..self.inside.len()).filter(|&point| cells_around(point) == 3).collect()
    }

    /// Follows an open edge from a corner to the first point on a border or a cut.
    /// Returns the two ends, the lower first.
    fn reach(&self, corner: usize, axis: usize) -> (usize, usize) {
        let stride = self.strides[axis];
        let step = if self.is_open(corner, axis) { stride.cast_signed() } else { -stride.cast_signed() };
        let mut end = corner.wrapping_add_signed(step);
        while self.open_edges(end) == 4 {
            end = end.wrapping_add_signed(step);
        }
        (corner.min(end), corner.max(end))
    }

    fn chords(&self, corners: &[usize], axis: usize) -> Vec<Chord> {
        let starts = corners.iter().filter(|&&corner| self.is_open(corner, axis));
        let cuts = starts.map(|&corner| self.reach(corner, axis));
        cuts.filter(|(_, to)| corners.binary_search(to).is_ok()).map(|(from, to)| Chord { axis, from, to }).collect()
    }

    fn points(&self, chord: &Chord) -> impl Iterator<Item = usize> {
        (chord.from..=chord.to).step_by(self.strides[chord.axis])
    }

    fn cut(&mut self, axis: usize, from: usize, to: usize) {
        (from..to).step_by(self.strides[axis]).for_each(|point| self.cuts[axis][point] = true);
    }

    fn partition(mut self, key: u32, patches: &mut Vec<Patch>) {
        let corners = self.concave_corners();
        let (across, upright) = (self.chords(&corners, U), self.chords(&corners, V));

        let mut upright_at = vec![u32::MAX; self.inside.len()];
        for (index, chord) in (0..).zip(&upright) {
            self.points(chord).for_each(|point| upright_at[point] = index);
        }
        let touched = |chord| {
            self.points(chord).map(|point| upright_at[point] as usize).filter(|&index| index < upright.len()).collect()
        };
        let touches: Vec<Vec<usize>> = across.iter().map(touched).collect();
        let (keep_across, keep_upright) = largest_independent_set(&touches, upright.len());
        for (chord, _) in
            across.iter().zip(keep_across).chain(upright.iter().zip(keep_upright)).filter(|&(_, keep)| keep)
        {
            self.cut(chord.axis, chord.from, chord.to);
        }

        for &corner in &corners {
            if self.open_edges(corner) == 2 {
                let (from, to) = self.reach(corner, U);
                self.cut(U, from, to);
            }
        }
        self.collect_rectangles(key, patches);
    }

    fn collect_rectangles(&self, key: u32, patches: &mut Vec<Patch>) {
        let width = self.strides[V];
        // The edge on a cell's low side along one axis runs along the other.
        let joins_previous = |cell: usize, axis: usize| self.is_open(cell, 1 - axis);
        for cell in (0..self.inside.len())
            .filter(|&cell| self.inside[cell] && !joins_previous(cell, U) && !joins_previous(cell, V))
        {
            let [u, v] = [(U, cell % width - 1), (V, cell / width - 1)].map(|(axis, first)| {
                let cells = 1 + (1..).take_while(|step| joins_previous(cell + step * self.strides[axis], axis)).count();
                [self.lines[axis][first], self.lines[axis][first + cells]]
            });
            patches.push(Patch { u, v, key });
        }
    }
}
