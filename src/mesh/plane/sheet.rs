//! The faces of one plane, of any size. They are kept as runs, so empty space costs nothing.

/// A rectangle of faces that share a merge key. Its ranges are half-open.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Patch {
    pub u: [i32; 2],
    pub v: [i32; 2],
    pub key: u32,
}

pub struct Sheet {
    /// Patches one row high and as long as their key holds, in order of `v` and then `u`.
    runs: Vec<Patch>,
}

impl Sheet {
    /// The patches must not overlap.
    pub fn new(patches: impl IntoIterator<Item = Patch>) -> Self {
        let rows_of = |patch: Patch| (patch.v[0]..patch.v[1]).map(move |v| Patch { v: [v, v + 1], ..patch });
        let mut runs: Vec<_> = patches.into_iter().flat_map(rows_of).collect();
        runs.sort_unstable_by_key(|run| (run.v[0], run.u[0]));
        runs.dedup_by(|next, run| {
            let continues = run.v == next.v && run.u[1] == next.u[0] && run.key == next.key;
            if continues {
                run.u[1] = next.u[1];
            }
            continues
        });
        Self { runs }
    }

    pub(in crate::mesh) fn rows(&self) -> impl Iterator<Item = &[Patch]> {
        self.runs.chunk_by(|a, b| a.v == b.v)
    }

    /// The same faces with a key for each connected region, and the old key of each new one.
    /// Regions that touch only at a corner are apart.
    pub(in crate::mesh) fn by_region(&self) -> (Self, Vec<u32>) {
        let runs = &self.runs;
        let mut leaders: Vec<usize> = (0..runs.len()).collect();
        let mut first_above = 0;
        for (index, run) in runs.iter().enumerate() {
            while (runs[first_above].v[1], runs[first_above].u[1]) <= (run.v[0], run.u[0]) {
                first_above += 1;
            }
            let touching =
                (first_above..index).take_while(|&above| runs[above].v[1] == run.v[0] && runs[above].u[0] < run.u[1]);
            for above in touching.filter(|&above| runs[above].key == run.key) {
                let (a, b) = (leader(&mut leaders, above), leader(&mut leaders, index));
                leaders[a.max(b)] = a.min(b);
            }
        }
        let relabelled =
            runs.iter().enumerate().map(|(index, run)| Patch { key: leader(&mut leaders, index) as u32, ..*run });
        (Self { runs: relabelled.collect() }, runs.iter().map(|run| run.key).collect())
    }
}

/// The root of a union-find set, halving the path on the way.
fn leader(leaders: &mut [usize], mut index: usize) -> usize {
    while leaders[index] != index {
        leaders[index] = leaders[leaders[index]];
        index = leaders[index];
    }
    index
}
