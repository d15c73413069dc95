//! An alias table, by Vose's method (1991): a draw by weight takes the same time however many things there are.

/// For each slot, the bits of the chance that a draw of it is its own, and the slot that has the rest.
pub fn alias_table(weights: &[f64]) -> Vec<[u32; 2]> {
    let total: f64 = weights.iter().sum();
    let mut shares: Vec<f64> = weights.iter().map(|weight| weight / total * weights.len() as f64).collect();
    let mut table: Vec<_> = (0..weights.len() as u32).map(|slot| [1_f32.to_bits(), slot]).collect();
    let (mut short, mut spare): (Vec<usize>, Vec<usize>) = (0..shares.len()).partition(|&slot| shares[slot] < 1.0);
    // Each slot that is short of one full share is topped up from one that has more.
    while let (Some(&slot), Some(&donor)) = (short.last(), spare.last()) {
        short.pop();
        table[slot] = [(shares[slot] as f32).to_bits(), donor as u32];
        shares[donor] -= 1.0 - shares[slot];
        if shares[donor] < 1.0 {
            short.extend(spare.pop());
        }
    }
    table
}
