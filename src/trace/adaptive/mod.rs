//! The policy `adaptive`, which forecasts the demand of the next slots from what past slots showed.
//!
//! From time to time it fits a new [`TunedForecast`] to the latest slots. What it defers does not change
//! the demand that it sees. So each fit depends on the log alone, and all of them can be computed
//! in parallel.

mod forecast;
mod learning;
mod plan;
mod signals;

use rayon::prelude::*;

use super::log::Log;
use super::terms::Terms;
use super::window::{Window, latest};
use learning::TunedForecast;
use signals::Observer;

/// It fits again when the number of busy slots has grown by one part in this many.
const GROWTH: usize = 8;

/// It also fits again after this many busy slots, so that it follows a log that changes.
const MOST_BETWEEN_FITS: usize = 100_000;

/// A fit uses the latest slots in which work can be pending. Their number is this divided by the
/// deadline, or [`FEWEST_REMEMBERED`] if that is more.
const REMEMBERED_TIMES_DEADLINE: usize = 32_768;
const FEWEST_REMEMBERED: usize = 4096;

#[derive(Debug)]
pub(super) struct Adaptive {
    terms: Terms,
    observer: Observer,
    /// Each fit, with the first slot in which it is used.
    fits: Vec<(i64, TunedForecast)>,
}

impl Adaptive {
    pub fn learn(log: &Log, terms: Terms) -> Self {
        let observer = Observer::new(log.length, terms.deadline);
        let remembered = (REMEMBERED_TIMES_DEADLINE / terms.deadline).max(FEWEST_REMEMBERED);
        let next = |seen: &usize| Some(seen + seen.div_ceil(GROWTH).min(MOST_BETWEEN_FITS));
        let due: Vec<usize> = std::iter::successors(Some(1), next)
            .take_while(|seen| terms.deadline > 1 && *seen < log.busy.len())
            .collect();
        let fits = due.into_par_iter().map(|seen| {
            let past = latest(&log.busy[..seen], terms.deadline, remembered);
            let now = log.busy[seen].0;
            (now, TunedForecast::learn(past, now, &terms, observer))
        });
        Self {
            terms,
            observer,
            fits: fits.collect(),
        }
    }

    /// The policy, as a function to be called for each slot of a walk in turn. It takes the slot's
    /// window and all the work that is there to serve, and gives the work to leave pending. Before
    /// the second busy slot it has no fit, and leaves nothing.
    pub fn follow(&self) -> impl FnMut(&Window, f64) -> f64 {
        let (mut observer, mut forecast) = (self.observer, vec![0.0; self.terms.deadline - 1]);
        let (mut fits, mut current) = (self.fits.iter().peekable(), None);
        move |window, work| {
            let signals = observer.observe(window);
            current = fits.next_if(|(first, _)| *first <= window.slot).or(current);
            let Some((
                _,
                TunedForecast {
                    forecaster,
                    tuning: Some(tuning),
                },
            )) = current
            else {
                return 0.0;
            };
            forecaster.expect(&signals, &mut forecast);
            plan::leave(&self.terms, *tuning, window, work, &forecast)
        }
    }
}
