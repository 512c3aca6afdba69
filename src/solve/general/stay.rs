//! The longest time that a request can stay, under a strategy for the problem with no deadline.

use crate::model::{Affine, Piecewise, Policy, Strategy, WHOLE_REQUESTS};

/// Longer stays are not followed.
const MOST_SLOTS: usize = 10_000;

/// A deadline that `strategy` meets after any arrivals to an empty system, if one is found. With one
/// size it is, up to rounding, the shortest.
pub(crate) fn deadline_met(strategy: &Strategy) -> Option<usize> {
    deadline_met_within(strategy, MOST_SLOTS)
}

/// As [`deadline_met`], but only if that deadline is at most `longest` slots.
pub(crate) fn deadline_met_within(strategy: &Strategy, longest: usize) -> Option<usize> {
    let rules: Vec<_> = strategy
        .policies()
        .iter()
        .map(RunningMaximum::new)
        .collect();
    let (sizes, cap) = (strategy.sizes(), *strategy.policies()[0].psi());
    let backlog = largest_backlog(&rules, cap);
    let rounding = WHOLE_REQUESTS * cap;
    let works = || [0.0].iter().chain(sizes).zip(&rules);

    // Follow one request from its arrival. `ahead` bounds the work that is left of it and of
    // earlier requests. With one size, it has one entry for each number of later requests that have
    // arrived. With several sizes it has a single entry, and uses only that the backlog is bounded.
    let mut ahead = vec![backlog];
    for slots in 1..=longest.min(MOST_SLOTS) {
        if ahead.iter().all(|work| *work <= rounding) {
            return Some(slots);
        }
        let mut next = vec![0.0_f64; ahead.len() + 1];
        for (later, work) in ahead
            .iter()
            .enumerate()
            .filter(|(_, work)| **work > rounding)
        {
            for (kind, (arriving, rule)) in works().enumerate() {
                let (entry, left) = match sizes {
                    [size] => {
                        let behind = later as f64 * size;
                        (later + kind, rule.at(backlog.min(work + behind)) - behind)
                    }
                    _ => (0, work + rule.most_growth(*work, backlog)),
                };
                next[entry] = next[entry].max(left - arriving);
            }
        }
        next.truncate(
            next.iter()
                .rposition(|work| *work > rounding)
                .map_or(0, |last| last + 1),
        );
        ahead = next;
    }
    None
}

/// A backlog that is never passed from an empty start.
fn largest_backlog(rules: &[RunningMaximum], cap: f64) -> f64 {
    let mut backlog = 0.0;
    for _ in 0..100 * MOST_SLOTS / rules.len() {
        let next = rules
            .iter()
            .map(|rule| rule.at(backlog))
            .fold(0.0, f64::max);
        if next <= backlog {
            return backlog;
        }
        // A backlog that only approaches its limit would never end the loop, so each round raises
        // it by some least amount.
        backlog = cap.min(next.max(backlog + 1e-10 * cap));
    }
    cap
}

/// The least rising function that is nowhere below a rule. It stores each piece of the rule, with
/// the rule's greatest value before that piece.
struct RunningMaximum(Piecewise<f64, (Affine<f64>, f64)>);

impl RunningMaximum {
    fn new(rule: &Policy<f64>) -> Self {
        let mut most: f64 = 0.0;
        Self(rule.map(|piece| {
            let before = most.max(piece.formula.at(&piece.from));
            most = before.max(piece.formula.at(&piece.to));
            (piece.formula.clone(), before)
        }))
    }

    fn at(&self, x: f64) -> f64 {
        let (rule, before) = self.0.formula_at(&x);
        rule.at(&x).max(*before).min(*self.0.psi())
    }

    /// The most by which it exceeds its argument, from `from` to `to`.
    fn most_growth(&self, from: f64, to: f64) -> f64 {
        let pieces = &self.0.pieces()[self.0.index_of(&from.min(to))..=self.0.index_of(&to)];
        let ends = pieces.iter().flat_map(|piece| {
            let (rule, before) = &piece.formula;
            [piece.from.max(from), piece.to.min(to)].map(|x| rule.at(&x).max(*before) - x)
        });
        ends.fold(f64::NEG_INFINITY, f64::max)
    }
}
