//! A policy as the grading takes it: for each situation, straight lines between given points.

use super::layout::Layout;
use crate::model::{Cut, Piecewise};

/// The line through two points. Its action at those is known exactly, however steep it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Line {
    pub states: [f64; 2],
    pub actions: [f64; 2],
}

impl Line {
    pub fn level(action: f64) -> Self {
        Self {
            states: [0.0; 2],
            actions: [action; 2],
        }
    }

    /// The line through two points, of which the first is not to the right of the second.
    pub fn through(states: [f64; 2], actions: [f64; 2]) -> Self {
        if states[0] == states[1] || actions[0] == actions[1] {
            return Self::level(actions[0]);
        }
        Self { states, actions }
    }

    pub fn is_level(&self) -> bool {
        self.actions[0] == self.actions[1]
    }

    /// The action at `state`, if it needs no rounding.
    pub fn exactly_at(&self, state: f64) -> Option<f64> {
        let is_first = self.is_level() || state == self.states[0];
        (is_first || state == self.states[1]).then(|| self.actions[usize::from(!is_first)])
    }

    pub fn at(&self, state: f64) -> f64 {
        let Self {
            states: [from, to],
            actions: [first, last],
        } = *self;
        let between = || first + (state - from) / (to - from) * (last - first);
        self.exactly_at(state).unwrap_or_else(between)
    }
}

/// The work left at the end of a slot, by the work pending at its start. Each line's points are the
/// ends of its piece.
pub(crate) type Rule = Piecewise<f64, Line>;

#[derive(Clone, Debug)]
pub(crate) struct Rules {
    pub layout: Layout,
    rules: Vec<Rule>,
}

impl Rules {
    /// Asks `rule` for each decision that has one to be given.
    pub(super) fn new(
        layout: Layout,
        mut rule: impl FnMut(usize, usize) -> crate::Result<Vec<(Cut<f64>, Line)>>,
    ) -> crate::Result<Self> {
        let idle = layout
            .is_short()
            .then(|| Rule::whole(&layout.largest(), Line::level(0.0)));
        let mut rules = Vec::from_iter(idle);
        for (place, arrival) in layout.decisions() {
            rules.push(Rule::from_ends(rule(place, arrival)?).merged());
        }
        Ok(Self { layout, rules })
    }

    pub fn get(&self, place: usize, arrival: usize) -> &Rule {
        &self.rules[self.layout.rule_index(place, arrival)]
    }

    pub(super) fn pieces(&self) -> usize {
        self.rules.iter().map(|rule| rule.pieces().len()).sum()
    }

    /// Whether a system that starts empty stays so.
    pub(super) fn never_starts_to_defer(&self) -> bool {
        self.rules
            .iter()
            .all(|rule| rule.formula_at(&0.0).at(0.0) == 0.0)
    }
}

/// The one of the rising `marks` that is nearest to `value`, if it is within `distance`; else `value`.
pub(super) fn snapped(value: f64, marks: &[f64], distance: f64) -> f64 {
    let next = marks.partition_point(|mark| *mark < value);
    let around = marks[next.saturating_sub(1)..marks.len().min(next + 1)].iter();
    let nearest = around.min_by(|a, b| (*a - value).abs().total_cmp(&(*b - value).abs()));
    nearest
        .copied()
        .filter(|mark| (mark - value).abs() <= distance)
        .unwrap_or(value)
}
