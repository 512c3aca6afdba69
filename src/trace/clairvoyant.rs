//! The cheapest schedule, with the whole log known in advance.
//!
//! An empty slot parts the log into runs. Within one, the least cost from a slot on is a piecewise
//! quadratic in the pending service, and the Bellman operator with p = 1 takes it back one slot.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::model::{Affine, CostFunction, Model};
use crate::solve::{Stage, prune};
use crate::{Error, Result, Waiting};

/// A long run keeps its cost function only once in this many slots, and computes the rest again.
const BLOCK: usize = 1024;

/// A cost function of more pieces than this is pruned, within this share of the slot's squared
/// demand. No schedule costs less than half the sum of those squares, so the result is within a
/// few times that share of the least.
const PRUNING: (usize, f64) = (8, 1e-13);

/// The most pieces in one function, and in all: so many, and so many more for each slot.
const MOST_PIECES: usize = 2000;
const MOST_WORK: (usize, usize) = (100_000_000, 60);

/// What each busy slot defers.
pub(super) fn deferrals(busy: &[(i64, f64)], d: f64, waiting: Waiting) -> Result<Vec<f64>> {
    let planner = Planner {
        d,
        waiting,
        work_left: AtomicUsize::new(MOST_WORK.0 + MOST_WORK.1 * busy.len()),
    };
    let mut deferred = vec![0.0; busy.len()];
    // Each task takes whole runs, of about a block's length in all.
    let (mut tasks, mut slots, mut places) = (Vec::new(), busy, deferred.as_mut_slice());
    while !slots.is_empty() {
        let length = (BLOCK..slots.len())
            .find(|&i| slots[i].0 > slots[i - 1].0 + 1)
            .unwrap_or(slots.len());
        tasks.extend(
            slots
                .split_off(..length)
                .zip(places.split_off_mut(..length)),
        );
    }
    tasks.into_par_iter().try_for_each(|(slots, mut places)| {
        slots.chunk_by(|a, b| b.0 == a.0 + 1).try_for_each(|run| {
            planner.plan(run, places.split_off_mut(..run.len()).unwrap_or_default())
        })
    })?;
    Ok(deferred)
}

struct Planner {
    d: f64,
    waiting: Waiting,
    work_left: AtomicUsize,
}

impl Planner {
    fn plan(&self, run: &[(i64, f64)], deferred: &mut [f64]) -> Result<()> {
        // The cost after the end of each block, from the last block to the first.
        let mut ends = vec![CostFunction::whole(
            &run[run.len() - 1].1,
            Affine::identity().squared(),
        )];
        let blocks = (0..run.len())
            .step_by(BLOCK)
            .map(|start| start..run.len().min(start + BLOCK));
        for block in blocks.clone().skip(1).rev() {
            let start = block
                .rev()
                .try_fold(ends[ends.len() - 1].clone(), |later, index| {
                    Ok::<_, Error>(self.step(run, index, &later)?.cost)
                })?;
            ends.push(start);
        }
        let mut pending = 0.0;
        for (block, mut later) in blocks.zip(ends.into_iter().rev()) {
            let mut policies = Vec::with_capacity(block.len());
            for index in block.clone().rev() {
                let stage = self.step(run, index, &later)?;
                policies.push(stage.policy);
                later = stage.cost;
            }
            for (index, policy) in block.zip(policies.iter().rev()) {
                pending = policy
                    .formula_at(&pending)
                    .at(&pending)
                    .clamp(0.0, run[index].1);
                deferred[index] = pending;
            }
        }
        Ok(())
    }

    /// The policy of one slot, and the cost from there on, less its value at 0.
    fn step(
        &self,
        run: &[(i64, f64)],
        index: usize,
        later: &CostFunction<f64>,
    ) -> Result<Stage<f64>> {
        let (pieces, demand) = (later.pieces().len(), run[index].1);
        // Short functions are not counted, which keeps the threads from contending.
        let spend = |left: usize| left.checked_sub(pieces);
        if pieces > MOST_PIECES
            || pieces > PRUNING.0
                && self
                    .work_left
                    .fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend)
                    .is_err()
        {
            return Err(Error::Limit(
                "the clairvoyant schedule takes too much work: the log has a long run of busy \
                 slots with almost equal demands, and d is tiny; use a larger d, d = 0, or \
                 shorter slots"
                    .into(),
            ));
        }
        let model = Model::unchecked(1.0, demand, self.d).with_waiting(self.waiting);
        let mut stage = model.bellman_operator_up_to(&run[index.saturating_sub(1)].1, later);
        if stage.cost.pieces().len() > PRUNING.0 {
            stage.cost = prune(stage.cost, PRUNING.1 * demand * demand).0;
        }
        let if_empty = stage.cost.value(&0.0);
        stage.cost = stage.cost.raised(&-if_empty);
        Ok(stage)
    }
}
