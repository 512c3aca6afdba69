//! The decision of one slot, given a forecast of the demand to come.
//!
//! Work that is left is planned to be served evenly over the next h slots, for some *horizon* h. A
//! part y of it adds 2·b·y + c·y² to the cost of such a slot, where b is the load that the forecast
//! puts there. That makes the cost of the plan a parabola in the work left, for each horizon and each
//! number of unfinished requests. The least of them all is taken.

use crate::Waiting;
use crate::trace::terms::Terms;
use crate::trace::window::Window;

/// The two numbers that are tuned on the past.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Tuning {
    /// b over the forecast demand. Later requests can themselves be deferred, so it may be below 1.
    pub trust: f64,
    /// c. It is 1 if a later slot passes none of the added load on.
    pub crowding: f64,
}

/// The work to leave pending, of the `work` at hand. `forecast[h - 1]` is the demand that is expected
/// in the next h slots together.
pub(super) fn leave(
    terms: &Terms,
    tuning: Tuning,
    window: &Window,
    work: f64,
    forecast: &[f64],
) -> f64 {
    let Tuning { trust, crowding } = tuning;
    let Some((youngest, _)) = window.requests().next() else {
        return 0.0;
    };
    let furthest = terms.deadline - 1 - youngest;
    // Older requests have less time than the horizon, and set a least load for this slot.
    let least_load = (1..furthest)
        .map(|ahead| {
            let due = work - window.allowed(ahead);
            let level = crowding * due + trust * forecast[ahead - 1];
            due.min(level / (crowding + ahead as f64))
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
        let mut square = 1.0 + crowding / slots;
        let mut gain = work - trust * forecast[horizon - 1] / slots;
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
            // Each is unfinished now, and they finish at even intervals within the horizon.
            let count = f64::from(count);
            let waits = count + (count + 1.0) * (slots - 1.0) / 2.0;
            offer(ideal.min(whole), terms.d * waits);
        }
    }
    window.settled(best.1)
}
