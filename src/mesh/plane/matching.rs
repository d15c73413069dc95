//! The largest independent set of a bipartite graph, from a maximum matching and Kőnig's theorem.

use std::collections::VecDeque;

/// `edges[left]` lists the right nodes that it touches. Returns which left and right nodes are in the set.
pub fn largest_independent_set(edges: &[Vec<usize>], right_count: usize) -> (Vec<bool>, Vec<bool>) {
    let mut right_of: Vec<Option<usize>> = vec![None; edges.len()];
    let mut left_of: Vec<Option<usize>> = vec![None; right_count];
    loop {
        // Grow a tree of alternating paths from every unmatched left node at once. A tree that reaches an
        // unmatched right node has found an augmenting path, and stops until the next round.
        let mut root_of: Vec<Option<usize>> =
            (0..edges.len()).map(|left| right_of[left].is_none().then_some(left)).collect();
        let mut reached_from: Vec<Option<usize>> = vec![None; right_count];
        let mut queue: VecDeque<usize> = root_of.iter().flatten().copied().collect();
        let mut augmented = false;
        while let Some(left) = queue.pop_front() {
            let Some(root) = root_of[left] else { continue };
            for &right in &edges[left] {
                if right_of[root].is_some() || reached_from[right].is_some() {
                    continue;
                }
                reached_from[right] = Some(left);
                if let Some(partner) = left_of[right] {
                    root_of[partner] = Some(root);
                    queue.push_back(partner);
                    continue;
                }
                let mut freed = Some(right);
                while let Some((right, left)) = freed.and_then(|right| Some((right, reached_from[right]?))) {
                    left_of[right] = Some(left);
                    freed = right_of[left].replace(right);
                }
                augmented = true;
            }
        }
        // With no path left, the reached left nodes and the unreached right ones share no edge.
        if !augmented {
            return (root_of.iter().map(Option::is_some).collect(), reached_from.iter().map(Option::is_none).collect());
        }
    }
}
