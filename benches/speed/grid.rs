//! The baseline for deadlines: relative value iteration on a grid, over the same reduced state.
//!
//! A state is the pending work, in cells, and the arrivals of the last L − 1 slots, as bits with the
//! newest lowest. The best amount to leave never falls as the load rises, so it is found for the
//! middle load first, which halves the search for the others.

use deferlab::Model;

/// The least average cost on the grid lies between these.
pub struct Answer {
    pub low: f64,
    pub high: f64,
    pub sweeps: usize,
}

/// Fills `least` with the least cost of each load from `first` on. `squares` has the cost of serving
/// each number of cells, and `leaving` that of leaving it.
fn minimise(least: &mut [f64], first: usize, squares: &[f64], leaving: &[f64]) {
    let mut best_left = vec![0_u32; least.len()];
    let mut stride = (least.len() + 1).next_power_of_two() / 2;
    // Each round halves the gaps between the loads that are done.
    while stride > 0 {
        let mut low = 0;
        for index in (stride - 1..least.len()).step_by(2 * stride) {
            let above = best_left.get(index + stride);
            let (load, high) = (
                first + index,
                above.map_or(leaving.len() - 1, |left| *left as usize),
            );
            let mut best = (f64::INFINITY, low);
            for left in low..high.min(load) + 1 {
                let cost = squares[load - left] + leaving[left];
                if cost < best.0 {
                    best = (cost, left);
                }
            }
            (least[index], best_left[index], low) = (best.0, best.1 as u32, high);
        }
        stride /= 2;
    }
}

/// Solves one size under the fixed fee, until the grid's own bounds are within `tolerance`.
pub fn solve(model: &Model<f64>, slots: usize, cells: usize, tolerance: f64) -> Answer {
    let (p, fee) = (*model.arrival_probability(), *model.waiting_cost());
    let (histories, step) = (1_usize << (slots - 1), model.demand() / cells as f64);
    let most = |history: usize| cells * history.count_ones() as usize;
    let squares: Vec<_> = (0..=slots * cells)
        .map(|served| (served as f64 * step).powi(2))
        .collect();
    let fees: Vec<_> = (0..=slots * cells)
        .map(|left| fee * left.div_ceil(cells) as f64)
        .collect();
    let mut costs: Vec<_> = (0..histories)
        .map(|history| vec![0.0; most(history) + 1])
        .collect();
    // For each history that ends with this slot, the least cost by the work pending at its start.
    let pending = |history: usize| most(history / 2) + cells + 1;
    let mut least: Vec<_> = (0..histories)
        .map(|history| vec![0.0; pending(history)])
        .collect();
    let mut leaving = Vec::new();
    for sweeps in 1.. {
        for (history, least) in least.iter_mut().enumerate() {
            leaving.clear();
            leaving.extend(
                costs[history]
                    .iter()
                    .zip(&fees)
                    .map(|(cost, fee)| cost + fee),
            );
            minimise(least, cells * (history % 2), &squares, &leaving);
        }
        let if_empty = p * least[1][0] + (1.0 - p) * least[0][0];
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        for (history, costs) in costs.iter_mut().enumerate() {
            let then = 2 * history % histories;
            for (cost, (idle, busy)) in costs
                .iter_mut()
                .zip(least[then].iter().zip(&least[then + 1]))
            {
                let next = p * busy + (1.0 - p) * idle;
                (low, high) = (low.min(next - *cost), high.max(next - *cost));
                *cost = next - if_empty;
            }
        }
        if high - low <= tolerance * low {
            return Answer { low, high, sweeps };
        }
        assert!(
            sweeps < 10_000,
            "value iteration on the grid did not converge"
        );
    }
    unreachable!("the sweeps are counted without end")
}
