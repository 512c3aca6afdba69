//! A policy that forecasts the next slots from this one, and has learnt how from past slots only.
//!
//! From time to time it draws a new [`Lesson`] from the latest slots. What it defers does not change
//! the demand that it sees, so each lesson depends on the log alone, and all can be drawn at once.

mod forecast;
mod lesson;
mod plan;
mod signals;

use rayon::prelude::*;

use super::log::Log;
use super::terms::Terms;
use super::window::{Window, latest};
use lesson::Lesson;
use signals::Observer;

/// A lesson is drawn when the busy slots have grown by one part in this many.
const GROWTH: usize = 8;

/// It is also drawn after this many busy slots, so that it follows a log that changes.
const LONGEST_IN_FORCE: usize = 100_000;

/// It is drawn from the latest slots in which work can be pending: this many over the deadline, but
/// at least so many.
const REMEMBERED: (usize, usize) = (32_768, 4096);

#[derive(Debug)]
pub(super) struct Adaptive {
    terms: Terms,
    observer: Observer,
    /// Each lesson, with the first slot in which it is in force.
    lessons: Vec<(i64, Lesson)>,
}

impl Adaptive {
    pub fn learn(log: &Log, terms: Terms) -> Self {
        let observer = Observer::new(log.length, terms.deadline);
        let remembered = (REMEMBERED.0 / terms.deadline).max(REMEMBERED.1);
        let next = |seen: &usize| Some(seen + seen.div_ceil(GROWTH).min(LONGEST_IN_FORCE));
        let due: Vec<usize> = std::iter::successors(Some(1), next)
            .take_while(|seen| terms.deadline > 1 && *seen < log.busy.len())
            .collect();
        let lessons = due.into_par_iter().map(|seen| {
            let past = latest(&log.busy[..seen], terms.deadline, remembered);
            let now = log.busy[seen].0;
            (now, Lesson::learn(past, now, &terms, observer))
        });
        Self {
            terms,
            observer,
            lessons: lessons.collect(),
        }
    }

    /// Gives the work to leave pending of the work at hand, for each slot of a walk in turn. Until
    /// the second busy slot it knows nothing, and leaves nothing.
    pub fn follow(&self) -> impl FnMut(&Window, f64) -> f64 {
        let (mut observer, mut forecast) = (self.observer, vec![0.0; self.terms.deadline - 1]);
        let (mut lessons, mut in_force) = (self.lessons.iter().peekable(), None);
        move |window, work| {
            let signals = observer.observe(window);
            in_force = lessons
                .next_if(|(first, _)| *first <= window.slot)
                .or(in_force);
            let Some((
                _,
                Lesson {
                    forecaster,
                    tuning: Some(tuning),
                },
            )) = in_force
            else {
                return 0.0;
            };
            forecaster.expect(&signals, &mut forecast);
            plan::leave(&self.terms, *tuning, window, work, &forecast)
        }
    }
}
