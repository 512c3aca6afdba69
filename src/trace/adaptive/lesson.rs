//! What is learnt from a stretch of past slots: a forecast, and how to plan with it.

use super::forecast::Forecaster;
use super::plan::{Tuning, leave};
use super::signals::Observer;
use crate::trace::terms::Terms;
use crate::trace::window::Walk;

/// The tuning that is used until there are enough slots to choose another.
const FIRST_TUNING: Tuning = Tuning {
    trust: 1.0,
    crowding: 0.7,
};
const FEWEST_TO_TUNE: usize = 30;

/// Tuning on the past flatters a plan. So it is used only if it would have saved more than so many busy
/// slots cost, on average, without deferring.
const LEAST_GAIN: f64 = 2.0;

/// The values that are tried.
const TRUSTS: [f64; 11] = [0.0, 0.25, 0.5, 0.65, 0.8, 0.9, 1.0, 1.1, 1.25, 1.5, 2.0];
const CROWDINGS: [f64; 9] = [0.25, 0.4, 0.55, 0.7, 0.85, 1.0, 1.25, 1.5, 2.0];

#[derive(Debug)]
pub(super) struct Lesson {
    pub forecaster: Forecaster,
    /// `None` if deferring has not paid.
    pub tuning: Option<Tuning>,
}

impl Lesson {
    /// `past` has the busy slots from some point up to the slot `now`, which it does not include.
    pub fn learn(past: &[(i64, f64)], now: i64, terms: &Terms, mut observer: Observer) -> Self {
        let horizons = terms.deadline - 1;
        let (mut all, mut examples, mut followed) = (Vec::new(), Vec::new(), Vec::new());
        let (mut walk, mut later) = (Walk::new(past, terms.deadline), past);
        while let Some(window) = walk.advance() {
            let signals = observer.observe(window);
            all.push(signals);
            later = &later[usize::from(window.demand() > 0.0)..];
            // A slot is an example if it had a choice, and all of its horizon has been seen.
            if window.allowed(0) > 0.0 && window.slot + (horizons as i64) < now {
                examples.push(signals);
                let (mut total, mut coming) = (0.0, later.iter().peekable());
                followed.extend((1..=horizons as i64).map(|ahead| {
                    let arrival = coming.next_if(|(slot, _)| *slot == window.slot + ahead);
                    total += arrival.map_or(0.0, |(_, demand)| *demand);
                    total
                }));
            }
        }
        let forecaster = Forecaster::fit(&examples, &followed, horizons);
        if examples.len() < FEWEST_TO_TUNE {
            return Self {
                forecaster,
                tuning: Some(FIRST_TUNING),
            };
        }
        let mut forecasts = vec![0.0; all.len() * horizons];
        for (signals, forecast) in all.iter().zip(forecasts.chunks_mut(horizons)) {
            forecaster.expect(signals, forecast);
        }
        let (least, tuning) = cheapest(|tuning| cost(past, terms, tuning, &forecasts));
        let never: f64 = past.iter().map(|(_, demand)| demand * demand).sum();
        let has_paid = never - least > LEAST_GAIN * never / past.len() as f64;
        Self {
            forecaster,
            tuning: has_paid.then_some(tuning),
        }
    }
}

/// What the plans with this tuning would have cost on the `past`, with these forecasts for its slots.
fn cost(past: &[(i64, f64)], terms: &Terms, tuning: Tuning, forecasts: &[f64]) -> f64 {
    let (mut walk, mut pending, mut total) = (Walk::new(past, terms.deadline), 0.0, 0.0);
    let mut forecasts = forecasts.chunks(terms.deadline - 1);
    while let Some((window, forecast)) = walk.advance().zip(forecasts.next()) {
        let work = pending + window.demand();
        pending = leave(terms, tuning, window, work, forecast);
        total += (work - pending).powi(2) + terms.fee(pending, window.unfinished(pending));
    }
    total
}

/// Tries each trust and then each crowding, and does so once more if the crowding has moved.
fn cheapest(cost: impl Fn(Tuning) -> f64) -> (f64, Tuning) {
    let mut best = (cost(FIRST_TUNING), FIRST_TUNING);
    let mut try_each = |tunings: &[Tuning]| {
        for &tuning in tunings {
            if tuning != best.1 {
                let cost = cost(tuning);
                if cost < best.0 {
                    best = (cost, tuning);
                }
            }
        }
        best.1
    };
    let mut tuning = FIRST_TUNING;
    for _ in 0..2 {
        let trusted = try_each(&TRUSTS.map(|trust| Tuning { trust, ..tuning }));
        tuning = try_each(&CROWDINGS.map(|crowding| Tuning {
            crowding,
            ..trusted
        }));
        if tuning == trusted {
            break;
        }
    }
    best
}
