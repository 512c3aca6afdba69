//! The cost of a request under one rule at two slots, by following a run of arrivals from its start.
//!
//! The states of a run are y₀ = 0 and yₖ₊₁ = π(yₖ), and a share (1 − p)pᵏ of all requests finds yₖ. A
//! steep line magnifies the error of a state at each visit, so the states are enclosed in fixed point,
//! with as many bits as the run needs.

use std::collections::HashMap;

use rug::float::Round;
use rug::ops::DivRounding;
use rug::{Float, Integer};

use super::ball::Ball;
use super::meter::Meter;
use super::terms::Terms;
use crate::check::enclosure::Enclosure;
use crate::check::rules::{Line, Rule};
use crate::model::Cut;
use crate::number::Scalar;

/// The bits after the point, in each attempt. The fewest hold any `f64` exactly.
const BITS: [u32; 4] = [1 << 11, 1 << 13, 1 << 15, 1 << 17];

/// The most steps along sloping lines, times those bits, in one attempt.
const MOST_WORK: usize = 1 << 28;

/// The most states of a run that are followed. A table of steps repeats before that.
const MOST_STEPS: usize = 2_000_000;

/// The rest of a run is left out when its share of the requests is below this.
const NEGLIGIBLE: f64 = 1e-18;

/// A state, between two floats or cuts, and if it is no float also between two integers.
struct State {
    /// For each bound, the cut before it if it is a float, and else that after the float below it.
    cuts: [Cut<f64>; 2],
    scaled: Option<[Integer; 2]>,
}

fn scaled(value: f64, bits: u32) -> Integer {
    (Float::with_val(53, value) << bits)
        .to_integer()
        .expect("a rule's numbers are finite")
}

impl State {
    fn exactly(value: f64) -> Self {
        Self {
            cuts: [Cut::before(value), Cut::before(value)],
            scaled: None,
        }
    }

    fn float(&self) -> Option<f64> {
        (self.cuts[0] == self.cuts[1] && !self.cuts[0].after).then_some(self.cuts[0].at)
    }

    fn ball(&self) -> Ball {
        let around = || Enclosure::new(self.cuts[0].at, self.cuts[1].at.next_up()).into();
        self.float().map_or_else(around, Ball::from)
    }

    /// The action of `line` here.
    fn next(&self, line: &Line, bits: u32) -> Self {
        if let Some(action) = self
            .float()
            .or(line.is_level().then_some(0.0))
            .and_then(|x| line.exactly_at(x))
        {
            return Self::exactly(action);
        }
        let exact = |ends: [f64; 2]| ends.map(|end| scaled(end, BITS[0]));
        let [mut run, mut rise] = [line.states, line.actions]
            .map(exact)
            .map(|[from, to]| to - from);
        let zeros = run.find_one(0).min(rise.find_one(0)).unwrap_or(0);
        (run, rise) = (run >> zeros, rise >> zeros);
        let [from, first] = [line.states[0], line.actions[0]].map(|value| scaled(value, bits));
        let bounds = self
            .scaled
            .clone()
            .unwrap_or_else(|| [0, 1].map(|_| scaled(self.cuts[0].at, bits)));
        let mut moved = bounds.map(|bound| (bound - &from) * &rise);
        if rise < 0 {
            moved.reverse();
        }
        let [low, high] = moved;
        let bounds = [low.div_floor(&run) + &first, high.div_ceil(&run) + &first];
        let cuts = bounds.each_ref().map(|bound| {
            let (rounded, order) = Float::with_val_round(53, bound, Round::Down);
            let rounded = rounded >> bits;
            let at = rounded.to_f64_round(Round::Down);
            Cut {
                at,
                after: order.is_ne() || rounded != at,
            }
        });
        Self {
            cuts,
            scaled: Some(bounds),
        }
    }
}

/// How the costs of a run go on after those that were found.
enum Rest {
    /// They repeat from the one with this index.
    Repeats(usize),
    /// The states were no longer known well enough.
    Blurred,
    Unknown,
}

/// What each request of a run costs: its own slot, and the next if that is idle.
fn follow(rule: &Rule, terms: &Terms, bits: u32, meter: &mut Meter) -> (Vec<Ball>, Rest) {
    let (mut state, mut costs, mut seen) = (State::exactly(0.0), Vec::new(), HashMap::new());
    let (mut share, mut work) = (1.0, 0);
    while share > NEGLIGIBLE && work < MOST_WORK && costs.len() < MOST_STEPS {
        if let Some(index) = state
            .float()
            .and_then(|float| seen.insert(float.to_bits(), costs.len()))
        {
            return (costs, Rest::Repeats(index));
        }
        let piece = &rule.pieces()[rule
            .pieces()
            .partition_point(|piece| piece.end() <= state.cuts[0])];
        if piece.end() <= state.cuts[1] {
            return (costs, Rest::Blurred);
        }
        let next = state.next(&piece.formula, bits);
        let pays = next.cuts.each_ref().map(|cut| *cut > Cut::before(0.0));
        if pays[0] != pays[1] {
            return (costs, Rest::Blurred);
        }
        let action = next.ball();
        let slot = terms.slot_cost_at(1, state.ball(), action) + terms.fees(pays[0].into());
        costs.push(slot + terms.q * action.squared());
        let spent = if next.scaled.is_some() {
            bits as usize + 8192
        } else {
            0
        };
        meter.add(20 + spent / 32);
        (state, share, work) = (next, share * terms.p.middle, work + spent);
    }
    (costs, Rest::Unknown)
}

/// Bounds on the mean cost of a request.
pub(super) fn cost_per_request(rule: &Rule, terms: &Terms, meter: &mut Meter) -> Enclosure {
    let size = terms.works[1];
    let dearest = Ball::int(5) * size.squared() + terms.price.at(&size) + terms.fee;
    let mut found = Enclosure::new(0.0, dearest.high());
    for bits in BITS {
        let (costs, rest) = follow(rule, terms, bits, meter);
        let (before, later) = match rest {
            Rest::Repeats(index) => {
                let zero = (Ball::int(0), Ball::int(0));
                let add = |(sum, weight): (Ball, Ball), cost: &Ball| {
                    (*cost + terms.p * sum, Ball::int(1) + terms.p * weight)
                };
                let (sum, weight) = costs[index..].iter().rev().fold(zero, add);
                (&costs[..index], sum / weight)
            }
            _ => (&costs[..], Enclosure::new(0.0, dearest.high()).into()),
        };
        let mean = before
            .iter()
            .rev()
            .fold(later, |later, cost| terms.q * cost + terms.p * later);
        found = found.meet(mean.ends());
        // At p = 1 only a run that repeats says anything, and more bits do not make it do so.
        if !matches!(rest, Rest::Blurred) || terms.q.low() <= 0.0 {
            break;
        }
    }
    found
}
