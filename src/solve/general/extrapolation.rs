//! Speeding up slow value iteration by Anderson's method, applied to *rounds* of several sweeps.
//!
//! Under a long deadline the state changes slowly, and so value iteration converges slowly. The
//! method finds a combination of the last rounds' changes to J in which they nearly cancel. The
//! same combination of those rounds' results becomes the next J. As the bounds hold for any J, a
//! poor extrapolation costs only time.

use std::collections::VecDeque;

use nalgebra::{DMatrix, DVector};

use super::prune::prune;
use super::threads::{count_pieces, each};
use crate::model::{CostFunction, Quadratic};

/// The number of sweeps in a round. It is large enough that a round changes J by far more than
/// pruning does.
const ROUND: usize = 8;

/// How many rounds are remembered.
const DEPTH: usize = 5;

/// Each function is compared at this many states for each request that it spans.
const SAMPLES: f64 = 4.0;

/// Combinations of the changes that are this much smaller than the last are taken for noise.
const NOISE: f64 = 1e-4;

/// The errors allowed in pruning a round's result and in pruning an extrapolation, as shares of the
/// distance between the bounds.
const PRUNING: [f64; 2] = [1.0 / 16.0, 1.0 / 4.0];

type Costs = Vec<CostFunction<f64>>;

pub(super) struct Extrapolation {
    largest_size: f64,
    sweeps: usize,
    /// The samples of J at the start of this round.
    start: Option<DVector<f64>>,
    /// For each of the last rounds, the change in the samples and the J that it ended with.
    rounds: VecDeque<(DVector<f64>, Costs)>,
}

impl Extrapolation {
    pub fn new(largest_size: f64) -> Self {
        Self {
            largest_size,
            sweeps: 0,
            start: None,
            rounds: VecDeque::new(),
        }
    }

    /// Takes note of a sweep that gave `next`, with bounds `width` apart. At the end of a round it may
    /// propose a J in place of that.
    pub fn after_sweep(&mut self, next: &[CostFunction<f64>], width: f64) -> Option<Costs> {
        self.sweeps += 1;
        if !self.sweeps.is_multiple_of(ROUND) {
            return None;
        }
        let end = self.samples(next);
        let start = self.start.replace(end.clone())?;
        if self.rounds.len() == DEPTH {
            self.rounds.pop_front();
        }
        let pruned = |cost: &CostFunction<f64>| prune(cost.clone(), PRUNING[0] * width).0;
        let last: Costs = each(next.iter().collect(), count_pieces(next), pruned);
        let change = end - start;
        let extrapolated = self.weights(&change).and_then(|weights| {
            let one = |index: usize| self.combine(&last[index], index, &weights, width);
            let extrapolated: Costs = each((0..last.len()).collect(), count_pieces(&last), one);
            (!extrapolated.iter().any(CostFunction::falls)).then_some(extrapolated)
        });
        self.rounds.push_back((change, last));
        self.start = Some(self.samples(extrapolated.as_ref()?));
        extrapolated
    }

    /// How far to move towards each earlier round, so that the least is left of the newest `change`.
    fn weights(&self, change: &DVector<f64>) -> Option<DVector<f64>> {
        let unit = change.amax();
        let columns: Vec<_> = (self.rounds.iter())
            .map(|(earlier, _)| (change - earlier) / unit)
            .collect();
        let is_finite = |column: &DVector<f64>| column.iter().all(|entry| entry.is_finite());
        if columns.is_empty() || !columns.iter().all(is_finite) {
            return None;
        }
        let change = change / unit;
        let system = DMatrix::from_columns(&columns).try_svd(true, true, f64::EPSILON, 1000)?;
        system.solve(&change, NOISE * change.norm()).ok()
    }

    fn combine(
        &self,
        last: &CostFunction<f64>,
        index: usize,
        weights: &DVector<f64>,
        width: f64,
    ) -> CostFunction<f64> {
        let terms = self.rounds.iter().zip(weights.iter());
        let extrapolated = terms.fold(
            last.clone().times(&-weights.sum()),
            |sum, ((_, costs), weight)| {
                sum.zip(&costs[index], |sum, cost| sum.plus(&cost.times(weight)))
            },
        );
        last.zip(&prune(extrapolated, PRUNING[1] * width).0, Quadratic::plus)
    }

    fn samples(&self, costs: &[CostFunction<f64>]) -> DVector<f64> {
        let (top, if_empty) = (costs[0].psi(), costs[0].value(&0.0));
        let count = (SAMPLES * top / self.largest_size).round();
        let states = || (0..count as u32).map(|index| top * (f64::from(index) + 0.5) / count);
        let values = costs
            .iter()
            .flat_map(|cost| states().map(|x| cost.value(&x) - if_empty));
        DVector::from_vec(values.collect())
    }
}
