//! The least average cost under a deadline, with the work left of each request in the state.
//!
//! Nothing is assumed about the order of service: every way of leaving whole cells of each request is
//! tried. So the result is the cost of a true policy, and at least the optimum.

use super::relative;
use crate::Result;
use crate::model::Problem;

/// The result is within this share of the largest size squared of the grid's own optimum.
pub(crate) const TOLERANCE: f64 = 1e-11;

/// Which requests may be served.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    Any,
    /// Only the oldest unfinished one, and then the next.
    OldestFirst,
}

/// The least average cost at a deadline of so many `slots`, with the largest size cut into `cells`.
/// Each size must be a whole number of those.
pub(crate) fn average_cost(
    problem: &Problem<f64>,
    slots: usize,
    cells: usize,
    order: Order,
) -> Result<f64> {
    let (top, price) = (
        problem.largest_size(),
        problem.within_a_run().largest().waiting_price(),
    );
    let work = |left: &[usize]| left.iter().sum::<usize>() as f64 * top / cells as f64;
    // Each queue has the cells left of the requests of the last slots, newest first.
    let queues = (1..slots).fold(vec![Vec::new()], |shorter, _| {
        let longer =
            |queue: Vec<usize>| (0..=cells).map(move |left| [&queue[..], &[left]].concat());
        shorter.into_iter().flat_map(longer).collect()
    });
    let waiting = |left: &[usize]| {
        let unfinished = left.iter().filter(|cells| **cells > 0).count() as f64;
        (price.square * work(left) + price.linear) * work(left) + price.constant * unfinished
    };
    let choices = |queue: &[usize], arriving: usize| -> Vec<(usize, f64)> {
        let present = [&[arriving], queue].concat();
        let is_allowed = |left: &[usize]| {
            let is_possible = left
                .iter()
                .zip(&present)
                .all(|(left, present)| left <= present);
            let newest_served = (0..left.len()).find(|age| left[*age] < present[*age]);
            let older = newest_served.map_or(&[][..], |age| &left[age + 1..]);
            is_possible && (order == Order::Any || older.iter().all(|left| *left == 0))
        };
        let allowed = queues
            .iter()
            .enumerate()
            .filter(|(_, left)| is_allowed(left));
        allowed
            .map(|(next, left)| (next, (work(&present) - work(left)).powi(2) + waiting(left)))
            .collect()
    };
    let of_each_queue = |size: f64| -> Vec<_> {
        let arriving = (size / top * cells as f64).round() as usize;
        queues
            .iter()
            .map(|queue| choices(queue, arriving))
            .collect()
    };
    let if_idle = of_each_queue(0.0);
    let if_busy: Vec<_> = problem
        .sizes()
        .map(|(size, share)| (share, of_each_queue(*size)))
        .collect();

    // The states are the queues after an idle slot, and then those after a busy one.
    relative::average_cost(2 * queues.len(), TOLERANCE * top * top, |costs| {
        let (after_idle, after_busy) = costs.split_at(queues.len());
        let best = |choices: &[(usize, f64)], later: &[f64]| {
            choices
                .iter()
                .map(|(next, cost)| cost + later[*next])
                .fold(f64::INFINITY, f64::min)
        };
        let both: Vec<_> = (0..queues.len())
            .map(|queue| {
                let sizes = if_busy
                    .iter()
                    .map(|(share, all)| *share * best(&all[queue], after_busy));
                (sizes.sum::<f64>(), best(&if_idle[queue], after_idle))
            })
            .collect();
        let after = |p: f64| {
            both.iter()
                .map(move |(busy, idle)| p * busy + (1.0 - p) * idle)
        };
        Ok(after(*problem.after_idle())
            .chain(after(*problem.after_busy()))
            .collect())
    })
}
