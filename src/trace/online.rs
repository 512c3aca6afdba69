//! The policy `online`, which learns the paper's model from past slots only.
//!
//! It fits the model to the slots so far, and acts as if that fit were the truth. It fits again when
//! the busy slots have grown by a quarter, or the time that has passed has doubled. What it defers
//! does not change what it sees, so it has no need to explore.

use rayon::prelude::*;

use super::histogram::{Histogram, mixture};
use super::log::Log;
use crate::solve::Lookahead;
use crate::{Result, Waiting};

const SIZES: usize = 32;

/// Each rule, with the index of the first busy slot that follows it.
#[derive(Debug)]
pub(super) struct Online(Vec<(usize, Lookahead)>);

impl Online {
    pub fn learn(log: &Log, d: f64, waiting: Waiting) -> Result<Self> {
        let (mut histogram, mut fits) = (Histogram::default(), Vec::new());
        let (mut due_count, mut due_time) = (1, u64::MAX);
        for (seen, &(slot, demand)) in log.busy.iter().enumerate() {
            let passed = slot.abs_diff(log.span[0]);
            if seen >= due_count || passed >= due_time {
                // One more idle slot is counted than was seen. That keeps p below 1, at which a run
                // would never end.
                fits.push((
                    seen,
                    histogram.sizes(SIZES),
                    seen as f64 / (passed as f64 + 1.0),
                ));
                (due_count, due_time) = (seen + seen.div_ceil(4), 2 * passed);
            }
            // A slot's demand is added after the fit that it uses, so that each fit sees earlier
            // slots only.
            histogram.add(demand);
        }
        let rules = fits.into_par_iter().map(|(seen, sizes, p)| {
            // The sampling error of a fit already costs about 1/seen, so solving it more finely
            // would be wasted.
            let tolerance = (0.01 / seen as f64).max(1e-7);
            Ok((
                seen,
                Lookahead::solve(&mixture(&sizes, p, d, waiting)?, tolerance)?,
            ))
        });
        Ok(Self(rules.collect::<Result<_>>()?))
    }

    /// What the busy slot with this index defers. The first has no fit to use, and defers nothing.
    pub fn action(&self, index: usize, pending: f64, demand: f64) -> f64 {
        let begun = &self.0[..self.0.partition_point(|(first, _)| *first <= index)];
        begun
            .last()
            .map_or(0.0, |(_, rule)| rule.action(pending, demand))
    }
}
