//! Following a strategy with the requests themselves in a queue, for any deadline and any arrivals.
//!
//! The queue, and not the strategy, says how many requests are unfinished and whether one is late.

use std::collections::VecDeque;

use super::arrivals::Bursts;
use super::server::Cycle;
use super::sums::{Sums, Units};
use crate::model::{Arrival, Deadline, Problem, Quadratic, Strategy};
use crate::{Error, Result};

/// A request is finished if what is left of it is below this share of all the work left.
const ROUNDING: f64 = 1e-12;

/// Progress is reported after so many slots.
const STRETCH: u64 = 1 << 20;

struct Queue<'a> {
    strategy: &'a Strategy,
    price: Quadratic<f64>,
    /// What each slot has brought from that of the oldest unfinished request on.
    slots: VecDeque<Arrival>,
    pending: f64,
}

impl Queue<'_> {
    /// Serves one slot, and gives its cost.
    fn serve(&mut self, arrival: Arrival) -> Result<f64> {
        let strategy = self.strategy;
        let fault = |what: &str| Error::InvalidPolicy(format!("in the simulation it {what}"));
        let left = strategy.action(arrival, self.slots.iter().rev().copied(), self.pending);
        let left = left.ok_or_else(|| fault("came to a state for which it has no rule"))?;
        let served = self.pending + strategy.work(arrival) - left;
        self.slots.push_back(arrival);
        self.pending = left;

        // The oldest are served first, so the work that is left is that of the newest.
        let (mut stay, mut unfinished, mut work) = (0, 0.0, 0.0);
        for arrival in self.slots.iter().rev() {
            if work >= left * (1.0 - ROUNDING) {
                break;
            }
            stay += 1;
            unfinished += f64::from(arrival.is_some());
            work += strategy.work(*arrival);
        }
        self.slots.drain(..self.slots.len() - stay);
        if matches!(strategy.deadline(), Deadline::Slots(allowed) if stay >= allowed) {
            return Err(fault("left a request unfinished at its deadline"));
        }
        let waiting = (self.price.square * left + self.price.linear) * left;
        Ok(served * served + waiting + unfinished * self.price.constant)
    }
}

/// The sums over the whole cycles of one run, and over so many `batches` of the same run.
/// A cycle starts when a request follows an idle slot that left nothing.
pub(super) fn cycles_and_batches(
    problem: &Problem<f64>,
    strategy: &Strategy,
    units: &Units,
    [slots, batches, seed]: [u64; 3],
    mut progress: impl FnMut(u64),
) -> Result<[Sums; 2]> {
    let mut queue = Queue {
        strategy,
        price: problem.within_a_run().largest().waiting_price(),
        slots: VecDeque::new(),
        pending: 0.0,
    };
    let (mut cycles, mut cycle) = (Sums::default(), None);
    let (mut batched, mut batch) = (Sums::default(), Cycle::default());
    let (batch_length, mut was_busy) = ((slots / batches) as f64, false);
    for (slot, arrival) in (1..=slots).zip(Bursts::new(problem, seed)) {
        let (busy, found) = (arrival.is_some(), queue.pending);
        if busy
            && !was_busy
            && found == 0.0
            && let Some(whole) = cycle.replace(Cycle::default())
        {
            cycles.add(&units.sums_of(&whole));
        }
        was_busy = busy;
        let cost = queue.serve(arrival)?;
        for open in cycle.iter_mut().chain([&mut batch]) {
            open.cost += cost;
            open.length += 1.0;
            open.requests += f64::from(busy);
            open.found += f64::from(busy) * found;
        }
        if batch.length == batch_length {
            batched.add(&units.sums_of(&std::mem::take(&mut batch)));
        }
        if slot % STRETCH == 0 || slot == slots {
            progress(slot);
        }
    }
    Ok([cycles, batched])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Model;

    fn costs(strategy: &Strategy, arrivals: &[Arrival]) -> Vec<Result<f64>> {
        let mut queue = Queue {
            strategy,
            price: Model::new(0.5, 2.0, 100.0).unwrap().waiting_price(),
            slots: VecDeque::new(),
            pending: 0.0,
        };
        arrivals
            .iter()
            .map(|arrival| queue.serve(*arrival))
            .collect()
    }

    #[test]
    fn each_unfinished_request_pays_the_fee_and_a_late_one_is_an_error() {
        // Half a unit is served in each slot, so 1.5, 3, 2.5, 2 and 1.5 are left.
        let (slow, arrivals) = (
            Strategy::steady(vec![2.0], 0.5),
            [Some(0), Some(0), None, None, None],
        );
        let expected = [100.25, 200.25, 200.25, 100.25, 100.25].map(Ok);
        assert_eq!(costs(&slow, &arrivals), expected);
        assert_eq!(costs(&slow.clone().meeting(5), &arrivals), expected);
        let late = costs(&slow.meeting(4), &arrivals);
        assert!(
            late[3].is_ok()
                && late[4]
                    .as_ref()
                    .is_err_and(|why| why.to_string().contains("deadline"))
        );
    }
}
