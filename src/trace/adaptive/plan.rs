//! The decision of one slot, given a forecast of the demand to come.
//!
//! The decision supposes that the work which it leaves will be served evenly over the next h slots,
//! for some *horizon* h. Adding the load y to such a slot is taken to cost 2·b·y + c·y², where b is
//! the load that the slot is expected to have anyway. For each horizon and each number of
//! unfinished requests, the total cost is then a parabola in the work left. The decision is the
//! least point of all those parabolas.

use crate::Waiting;
use crate::trace::terms::Terms;
use crate::trace::window::Window;

/// The two numbers that are tuned on the past.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Tuning {
    /// b divided by the forecast demand. It can be below 1, because later requests can be deferred
    /// too.
    pub forecast_weight: f64,
    /// c, the weight of y². It is 1 if a later slot defers none of the added load.
    pub square_weight: f64,
}

/// How much of `work`, which is all that this slot could serve, to leave pending. `forecast[h - 1]`
/// is the total demand that is expected in the next h slots.
pub(super) fn leave(
    terms: &Terms,
    tuning: Tuning,
    window: &Window,
    work: f64,
    forecast: &[f64],
) -> f64 {
    let Tuning {
        forecast_weight,
        square_weight,
    } = tuning;
    let Some((youngest, _)) = window.requests().next() else {
        return 0.0;
    };
    let furthest = terms.deadline - 1 - youngest;
    // Older requests are due before the horizon ends, so this slot must serve its share of them.
    let least_load = (1..furthest)
        .map(|ahead| {
            let due = work - window.allowed(ahead);
            let level = square_weight * due + forecast_weight * forecast[ahead - 1];
            due.min(level / (square_weight + ahead as f64))
        })
        .fold(0.0, f64::max);
    let most = (work - least_load).min(window.allowed(0));

    let mut best = (work * work, 0.0);
    let horizons = std::iter::successors(Some(1), |&horizon: &usize| {
        (horizon < furthest).then(|| (horizon + horizon.div_ceil(4)).min(furthest))
    });
    for horizon in horizons {
        let slots = horizon as f64;
        // Leaving u changes the cost by square·u² − 2·gain·u, apart from any fixed fee.
        let mut square = 1.0 + square_weight / slots;
        let mut gain = work - forecast_weight * forecast[horizon - 1] / slots;
        match terms.waiting {
            Waiting::Fixed => {}
            Waiting::Linear => gain -= terms.d * (slots + 1.0) / 4.0,
            Waiting::Quadratic => {
                square += terms.d * (slots + 1.0) * (2.0 * slots + 1.0) / (6.0 * slots)
            }
        }
        let ideal = (gain / square).clamp(0.0, most.max(0.0));
        let mut offer = |left: f64, fees: f64| {
            let cost = work * work + (square * left - 2.0 * gain) * left + fees;
            if cost < best.0 {
                best = (cost, left);
            }
        };
        if !terms.counts_requests() {
            offer(ideal, 0.0);
            continue;
        }
        let requests = window.requests().take_while(|(_, range)| range[0] < ideal);
        for (count, (_, [_, whole])) in (1..).zip(requests) {
            // Each of these requests pays the fee now, and they are taken to finish at even
            // intervals within the horizon.
            let count = f64::from(count);
            let waits = count + (count + 1.0) * (slots - 1.0) / 2.0;
            offer(ideal.min(whole), terms.d * waits);
        }
    }
    window.without_rounding_excess(best.1)
}
