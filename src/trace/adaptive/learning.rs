//! Learning from a stretch of past slots: fitting the forecast, and tuning the decisions to it.

use super::forecast::Forecaster;
use super::plan::{Tuning, leave};
use super::signals::Observer;
use crate::trace::terms::Terms;
use crate::trace::window::Walk;

/// The tuning that is used until there are enough slots to choose another.
const FIRST_TUNING: Tuning = Tuning {
    forecast_weight: 1.0,
    square_weight: 0.7,
};
const FEWEST_TO_TUNE: usize = 30;

/// A tuning looks better on the slots that it was chosen on than it will do on new ones. So it is
/// used only if it would have saved more than this many times the mean cost of a busy slot that
/// defers nothing.
const LEAST_GAIN: f64 = 2.0;

/// The values that are tried for the two fields of a [`Tuning`].
const FORECAST_WEIGHTS: [f64; 11] = [0.0, 0.25, 0.5, 0.65, 0.8, 0.9, 1.0, 1.1, 1.25, 1.5, 2.0];
const SQUARE_WEIGHTS: [f64; 9] = [0.25, 0.4, 0.55, 0.7, 0.85, 1.0, 1.25, 1.5, 2.0];

#[derive(Debug)]
pub(super) struct TunedForecast {
    pub forecaster: Forecaster,
    /// `None` if deferring would not have saved enough on the past slots.
    pub tuning: Option<Tuning>,
}

impl TunedForecast {
    /// Learns from `past`, which has the latest busy slots before the slot `now`.
    pub fn learn(past: &[(i64, f64)], now: i64, terms: &Terms, mut observer: Observer) -> Self {
        let horizons = terms.deadline - 1;
        let (mut all, mut examples, mut followed) = (Vec::new(), Vec::new(), Vec::new());
        let (mut walk, mut later) = (Walk::new(past, terms.deadline), past);
        while let Some(window) = walk.advance() {
            let signals = observer.observe(window);
            all.push(signals);
            later = &later[usize::from(window.demand() > 0.0)..];
            // A slot is used in the fit if it could leave work pending, and all the slots that it
            // forecasts are before `now`.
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

/// What the decisions with this tuning would have cost on the `past`, given the forecasts for its
/// slots.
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

/// Searches for the cheapest tuning, one field at a time. It goes through both fields a second time
/// if the first pass changed `square_weight`.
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
        let after_first_field = try_each(&FORECAST_WEIGHTS.map(|forecast_weight| Tuning {
            forecast_weight,
            ..tuning
        }));
        tuning = try_each(&SQUARE_WEIGHTS.map(|square_weight| Tuning {
            square_weight,
            ..after_first_field
        }));
        if tuning == after_first_field {
            break;
        }
    }
    best
}
