//! The cheapest schedule, with the whole log known in advance.
//!
//! The log falls into independent *runs*, each of which ends at a slot by which all its work is
//! due. Within a run, the least cost from a slot on is a piecewise quadratic function of the
//! pending work. Dynamic programming computes it backwards, with one minimisation for each slot.
//!
//! If the oldest work is served first, the pending work is the whole state. That order is the best,
//! except under a fixed fee with a deadline of more than two slots, where finishing a small request
//! early saves a fee. In that case the schedule is the best of those that serve the oldest first,
//! and a second pass computes a lower bound on the cost in any order.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::sum::{Sum, sum};
use super::terms::Terms;
use super::window::visited;
use crate::model::{Affine, CostFunction, Model, Quadratic};
use crate::number::Interrupt;
use crate::solve::{Minimiser, Stage, prune};
use crate::{Error, Result};

/// To save memory, a long run stores its cost function only once in about this many slots. The
/// functions between are computed again when they are needed.
const BLOCK: usize = 1024;

/// A cost function with more pieces than this is pruned, which replaces it by a close one with
/// fewer.
const PRUNE_ABOVE: usize = 8;

/// Pruning changes a function by at most this share of w²/(L − 1), where w is the work that may wait
/// and L is the deadline. At L = 2 no schedule costs less than half the sum of those squares, so the
/// schedule's cost is within a few times this share of the least.
const FINEST_PRUNING: f64 = 1e-13;

/// Under a longer deadline, a function that still has more pieces than this is pruned again, each
/// time with ten times the error, up to [`COARSEST_PRUNING`]. The lower bound allows for those
/// errors.
const PRUNE_COARSELY_ABOVE: usize = 300;
const COARSEST_PRUNING: f64 = 1e-3;

/// The limit on the pieces of one cost function.
const MOST_PIECES: usize = 2000;

/// The limit on the pieces of all cost functions together is the first of these, plus the second for
/// each busy slot. It applies at two slots only, since coarse pruning bounds the work past those.
const MOST_WORK: usize = 100_000_000;
const MOST_WORK_PER_SLOT: usize = 60;

/// Which requests the pending work is taken to belong to.
#[derive(Clone, Copy, PartialEq)]
enum Unfinished {
    /// The newest, as they are if the oldest are served first.
    Newest,
    /// The largest of those that may wait. No order of service leaves fewer unfinished.
    Largest,
}

pub(super) struct Clairvoyant {
    /// The work left pending by each slot that may leave any.
    pub left: Vec<f64>,
    /// No schedule costs less than this, apart from rounding.
    pub lower_bound: f64,
}

pub(super) fn plan(busy: &[(i64, f64)], terms: Terms) -> Result<Clairvoyant> {
    let plan = |unfinished| Planner::new(busy, terms, unfinished).plan(busy);
    if terms.deadline <= 2 || !terms.counts_requests() {
        return plan(Unfinished::Newest);
    }
    let (in_order, easier) = rayon::join(|| plan(Unfinished::Newest), || plan(Unfinished::Largest));
    Ok(Clairvoyant {
        left: in_order?.left,
        lower_bound: easier?.lower_bound,
    })
}

struct Planner {
    terms: Terms,
    /// The waiting cost of one unfinished request, by the pending work.
    price: Quadratic<f64>,
    unfinished: Unfinished,
    work_left: AtomicUsize,
}

/// A slot, and the busy slots of its run up to it.
#[derive(Clone, Copy)]
struct SlotInRun<'a> {
    slot: i64,
    so_far: &'a [(i64, f64)],
}

impl SlotInRun<'_> {
    fn demand(self) -> f64 {
        let (slot, demand) = self.so_far[self.so_far.len() - 1];
        if slot == self.slot { demand } else { 0.0 }
    }

    /// The demands that had come by the end of `slot` and could wait past it, from the newest.
    fn may_wait(self, slot: i64, deadline: usize) -> impl Iterator<Item = f64> {
        let arrivals = self.so_far.iter().rev();
        arrivals
            .skip_while(move |(arrival, _)| *arrival > slot)
            .take_while(move |(arrival, _)| slot - arrival < deadline as i64 - 1)
            .map(|(_, demand)| *demand)
    }
}

impl Planner {
    fn new(busy: &[(i64, f64)], terms: Terms, unfinished: Unfinished) -> Self {
        let model = Model::unchecked(1.0, 1.0, terms.d).with_waiting(terms.waiting);
        Self {
            terms,
            price: model.waiting_price(),
            unfinished,
            work_left: AtomicUsize::new(MOST_WORK + MOST_WORK_PER_SLOT * busy.len()),
        }
    }

    fn plan(&self, busy: &[(i64, f64)]) -> Result<Clairvoyant> {
        let waits = self.terms.deadline - 1;
        if waits == 0 {
            return Ok(Clairvoyant {
                left: Vec::new(),
                lower_bound: sum(busy.iter().map(|(_, demand)| demand * demand)),
            });
        }
        let is_one_run = |a: &(i64, f64), b: &(i64, f64)| b.0.abs_diff(a.0) <= waits as u64;
        let mut left = vec![0.0; visited(busy, waits)];
        // Each task takes whole runs, of about a block's length in all.
        let (mut tasks, mut slots, mut places) = (Vec::new(), busy, left.as_mut_slice());
        while !slots.is_empty() {
            let length = (BLOCK..slots.len())
                .find(|&i| !is_one_run(&slots[i - 1], &slots[i]))
                .unwrap_or(slots.len());
            let own = slots.split_off(..length).unwrap_or_default();
            tasks.push((own, places.split_off_mut(..visited(own, waits))));
        }
        let costs = tasks.into_par_iter().map(|(slots, places)| {
            let (mut places, mut cost) = (places.unwrap_or_default().iter_mut(), Sum::default());
            for run in slots.chunk_by(is_one_run) {
                self.plan_run(run, &mut places, &mut cost)?;
            }
            Ok(cost.value())
        });
        let lower_bound = sum(costs.collect::<Result<Vec<_>>>()?);
        Ok(Clairvoyant { left, lower_bound })
    }

    /// Schedules one run, and writes the work that each slot leaves pending to `places`. It adds a
    /// lower bound for the run to `cost`: the cost of this schedule, minus twice the pruning error
    /// of each cost function.
    fn plan_run(
        &self,
        run: &[(i64, f64)],
        places: &mut std::slice::IterMut<f64>,
        cost: &mut Sum,
    ) -> Result<()> {
        let deadline = self.terms.deadline;
        // The slots that may leave work pending, from one busy slot up to the next.
        let moments = |index: usize| {
            let (so_far, first) = (&run[..=index], run[index].0);
            let end = run
                .get(index + 1)
                .map_or(first + deadline as i64 - 1, |next| next.0);
            (first..end).map(move |slot| SlotInRun { slot, so_far })
        };
        // A block has the busy slots among `BLOCK` consecutive slots. None is empty, as no gap
        // within a run is that long.
        let start = |block: usize| {
            run.partition_point(|(slot, _)| slot - run[0].0 < (block * BLOCK) as i64)
        };
        let count = (run[run.len() - 1].0 - run[0].0) as usize / BLOCK + 1;
        let blocks = (0..count).map(|block| (start(block)..start(block + 1)).flat_map(moments));
        // The cost after the end of each block, from the last block to the first.
        let mut ends = vec![CostFunction::whole(
            &run[run.len() - 1].1,
            Affine::identity().squared(),
        )];
        for block in blocks.clone().skip(1).rev() {
            let start = block
                .rev()
                .try_fold(ends[ends.len() - 1].clone(), |later, moment| {
                    Ok::<_, Error>(self.step(moment, &later)?.0.cost)
                })?;
            ends.push(start);
        }
        let (mut pending, mut policies) = (0.0, Vec::new());
        for (block, mut later) in blocks.zip(ends.into_iter().rev()) {
            for moment in block.rev() {
                let (stage, error) = self.step(moment, &later)?;
                cost.add(-2.0 * error);
                policies.push((moment, stage.policy));
                later = stage.cost;
            }
            for ((moment, policy), place) in policies.drain(..).rev().zip(&mut *places) {
                let work = pending + moment.demand();
                let (mut most, mut unfinished) = (0.0, 0);
                pending = policy.formula_at(&pending).at(&pending).max(0.0);
                self.each_request(moment, |[newer, whole]| {
                    (most, unfinished) = (whole, unfinished + usize::from(newer < pending));
                });
                pending = pending.min(most);
                cost.add((work - pending).powi(2) + self.terms.fee(pending, unfinished));
                *place = pending;
            }
        }
        cost.add(pending * pending);
        Ok(())
    }

    /// Calls `take` with the range of the pending work in which one request is unfinished, then
    /// two, and so on.
    fn each_request(&self, moment: SlotInRun, mut take: impl FnMut([f64; 2])) {
        let mut whole = 0.0;
        let stack = |demand: f64| {
            let newer = whole;
            whole += demand;
            take([newer, whole]);
        };
        let demands = moment.may_wait(moment.slot, self.terms.deadline);
        match self.unfinished {
            Unfinished::Newest => demands.for_each(stack),
            Unfinished::Largest => {
                let mut demands: Vec<f64> = demands.collect();
                demands.sort_unstable_by(|a, b| b.total_cmp(a));
                demands.into_iter().for_each(stack);
            }
        }
    }

    /// One step backwards. Gives this slot's policy, the least cost from this slot on minus its
    /// value at 0, and the error that pruning has added to that cost.
    fn step(&self, moment: SlotInRun, later: &CostFunction<f64>) -> Result<(Stage<f64>, f64)> {
        Interrupt::check();
        self.spend(later.pieces().len())?;
        let deadline = self.terms.deadline;
        // The first slot of a run finds nothing pending, so any range of states will do.
        let top = match moment.may_wait(moment.slot - 1, deadline).sum::<f64>() {
            0.0 => moment.demand(),
            most => most,
        };
        let mut minimiser = Minimiser::new(moment.demand(), &top, later.value(&0.0));
        let (mut price, mut most, mut pieces) = (self.price.clone(), 0.0, later.pieces());
        self.each_request(moment, |[newer, whole]| {
            while let [piece, rest @ ..] = pieces {
                // Rounding can end the last piece just short of the last range, so it is extended
                // to cover it.
                let goes_on = piece.to > whole || rest.is_empty();
                let high = if goes_on { whole } else { piece.to };
                if piece.from <= high {
                    minimiser.offer(&piece.from.max(newer), &high, &piece.formula.plus(&price));
                }
                if goes_on {
                    break;
                }
                pieces = rest;
            }
            (price.constant, most) = (price.constant + self.price.constant, whole);
        });
        let (mut cost, mut error) = (minimiser.cost(&top), 0.0);
        let (mut most_pieces, mut share) = (PRUNE_ABOVE, FINEST_PRUNING);
        let work = if deadline == 2 { most } else { most.max(top) };
        while cost.pieces().len() > most_pieces && share <= COARSEST_PRUNING {
            let (pruned, change) = prune(cost, share * work * work / (deadline - 1) as f64);
            (cost, error, share) = (pruned, error + change, 10.0 * share);
            most_pieces = if deadline == 2 {
                usize::MAX
            } else {
                PRUNE_COARSELY_ABOVE
            };
        }
        let if_empty = cost.value(&0.0);
        let stage = Stage {
            policy: minimiser.policy(&top),
            cost: cost.raised(&-if_empty),
        };
        Ok((stage, error))
    }

    fn spend(&self, pieces: usize) -> Result<()> {
        // Short functions are not counted, which keeps the threads from contending.
        let spend = |left: usize| left.checked_sub(pieces);
        if pieces > MOST_PIECES
            || pieces > PRUNE_ABOVE
                && self.terms.deadline == 2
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
        Ok(())
    }
}
