//! The signals from which the demand of the next slots is forecast.

use std::f64::consts::TAU;
use std::time::Duration;

use nalgebra::SVector;

use crate::trace::window::Window;

pub(super) const SIGNALS: usize = 5;

/// Whether the slot is busy, its demand, the running mean of the demands, and the sine and the cosine
/// of the time of day.
pub(super) type Signals = SVector<f64, SIGNALS>;

/// The weight of the newest slot in the running mean.
const NEWEST_WEIGHT: f64 = 1.0 / 32.0;

/// After this many empty slots, nothing is left of the running mean in `f64`.
const SLOTS_TO_FORGET: u64 = 1 << 15;

const HOUR: f64 = 3600.0;

/// Follows a log slot by slot, and gives the signals of each.
#[derive(Clone, Copy, Debug)]
pub(super) struct Observer {
    slot: i64,
    mean: f64,
    /// The share of a day that a slot lasts, if the time of day is a signal.
    share_of_day: Option<f64>,
}

impl Observer {
    pub fn new(slot_length: Duration, deadline: usize) -> Self {
        // The time of day tells little about the next hour that the present slot does not.
        let seconds = slot_length.as_secs_f64();
        let uses_time_of_day = seconds * deadline as f64 >= 2.0 * HOUR && seconds <= 8.0 * HOUR;
        Self {
            slot: i64::MIN,
            mean: 0.0,
            share_of_day: uses_time_of_day.then_some(seconds / (24.0 * HOUR)),
        }
    }

    /// The signals of the window's slot. Any slots between the last call's and this one are taken
    /// to be idle.
    pub fn observe(&mut self, window: &Window) -> Signals {
        let (gap, demand) = (window.slot.abs_diff(self.slot), window.demand());
        let kept = (1.0 - NEWEST_WEIGHT).powi(gap.min(SLOTS_TO_FORGET) as i32);
        (self.slot, self.mean) = (window.slot, kept * self.mean + NEWEST_WEIGHT * demand);
        let (sine, cosine) = self.share_of_day.map_or((0.0, 0.0), |share| {
            (TAU * (window.slot as f64 * share).fract()).sin_cos()
        });
        Signals::from([f64::from(demand > 0.0), demand, self.mean, sine, cosine])
    }
}

/// How much demand there is at present. The error of a forecast grows about in proportion to it.
pub(super) fn level(signals: &Signals) -> f64 {
    signals[1] + 2.0 * signals[2]
}
