//! The most that another action saves against the policy's, over all states of one situation.
//!
//! Up to terms that both actions share, leaving u at the state x costs B(u) − 2xu. The policy's own
//! action has one price list B, and the others may have another. A larger u gains more as x rises, so
//! the best other action never falls, and each state needs to be compared with only a few.

use super::ball::{Ball, product, ramp, range, split, sum_above};
use super::defect::{Side, from_sides};
use super::mesh::{Mesh, Part};
use super::meter::Meter;
use super::range_max::RangeMax;
use crate::check::enclosure::Enclosure;
use crate::model::{Affine, Quadratic};
use crate::number::Scalar;

/// Of the parts of one link, at most this many are compared with each price that can be the best there.
const CLOSE_LOOKS: usize = 32;

/// B on one stretch of actions: a parabola in the position, and what must be added to it.
#[derive(Clone)]
pub(super) struct Price {
    pub actions: [f64; 2],
    pub formula: Quadratic<Ball>,
    pub error: Enclosure,
}

impl Price {
    fn action(&self) -> Affine<Ball> {
        ramp(self.actions[0], self.actions[1])
    }

    /// The position of the action that is about the best at `state`.
    fn best_position(&self, state: f64) -> f64 {
        let (square, width) = (
            self.formula.square.middle,
            self.actions[1] - self.actions[0],
        );
        let pull = 2.0 * state * width - self.formula.linear.middle;
        match square > 0.0 {
            true => (pull / (2.0 * square)).clamp(0.0, 1.0),
            false => f64::from(pull > square),
        }
    }

    /// That action, and an upper bound on its cost.
    pub fn best_at(&self, state: Ball) -> (Ball, f64) {
        let position = Ball::from(self.best_position(state.middle));
        let action = self.action().at(&position);
        let cost = self.formula.at(&position) - Ball::int(2) * state * action;
        (action, sum_above(cost.high(), self.error.high))
    }
}

/// The lower bound of a price, in plain floats.
struct Floor {
    formula: Quadratic<f64>,
    from: f64,
    width: f64,
    rounding: f64,
}

impl Floor {
    fn new(price: &Price, top: f64) -> Self {
        let (formula, error) = split(&price.formula.clone().raised(&price.error.low.into()));
        let [from, to] = price.actions;
        Self {
            formula,
            from,
            width: to - from,
            rounding: error + 16.0 * f64::EPSILON * top * to,
        }
    }

    /// The least cost at `state`.
    #[inline]
    fn least(&self, state: f64) -> f64 {
        let Quadratic {
            square,
            linear,
            constant,
        } = self.formula;
        let pull = 2.0 * state * self.width - linear;
        let change = match pull > 0.0 && pull < 2.0 * square {
            true => -pull / (4.0 * square) * pull,
            false => (square - pull).min(0.0),
        };
        constant - 2.0 * state * self.from + change
    }
}

/// What is known of the other actions at one border between cells.
#[derive(Clone, Copy, Default)]
struct Choice {
    /// The index of a price. At this state no other is cheaper by more than `doubt`. So no earlier one is
    /// at a later state, and no later one at an earlier state.
    best: usize,
    doubt: f64,
    /// A lower bound on every cost.
    least: f64,
}

/// Fills in the `choices` at the rising `states`, where the prices `among` suffice to within `doubt`.
fn choose(floors: &[Floor], states: &[f64], choices: &mut [Choice], among: [usize; 2], doubt: f64) {
    let middle = states.len() / 2;
    let Some(&state) = states.get(middle) else {
        return;
    };
    let (mut best, mut ceiling) = (among[0], f64::INFINITY);
    // The least lower bounds of the best price, and of all the others.
    let (mut own_floor, mut floor) = (f64::INFINITY, f64::INFINITY);
    for (index, price) in (among[0]..).zip(&floors[among[0]..=among[1]]) {
        let cost = price.least(state);
        let mut beaten = cost - price.rounding;
        if cost + price.rounding < ceiling {
            (best, ceiling) = (index, cost + price.rounding);
            std::mem::swap(&mut beaten, &mut own_floor);
        }
        floor = floor.min(beaten);
    }
    let least = -sum_above(-floor.min(own_floor), doubt);
    let doubt = if floor >= ceiling {
        doubt
    } else {
        sum_above(doubt, (ceiling - floor).next_up())
    };
    choices[middle] = Choice { best, doubt, least };
    choose(
        floors,
        &states[..middle],
        &mut choices[..middle],
        [among[0], best],
        doubt,
    );
    choose(
        floors,
        &states[middle + 1..],
        &mut choices[middle + 1..],
        [best, among[1]],
        doubt,
    );
}

/// The position in [0, 1] at which `parabola` is about greatest.
fn peak(parabola: &Quadratic<Ball>) -> f64 {
    let (square, linear) = (parabola.square.middle, parabola.linear.middle);
    match square < 0.0 {
        true => (-linear / (2.0 * square)).clamp(0.0, 1.0),
        false => f64::from(square + linear > 0.0),
    }
}

/// An upper bound on `own` − (B(u) − 2xu), over all positions along `state` and all actions of `other`,
/// without the errors of the prices; and a position at which it is about reached.
fn most_saved(own: &Quadratic<Ball>, state: &Affine<Ball>, other: &Price) -> (f64, f64) {
    let (two, action, bow) = (Ball::int(2), other.action(), other.formula.square);
    let as_parabola =
        |line: &Affine<Ball>| Quadratic::new(Ball::int(0), line.slope, line.intercept);
    // At the other action's position t, the saving is first + pull·t − bow·t².
    let first = own
        .plus(&as_parabola(state).times(&(two * action.intercept)))
        .raised(&-other.formula.constant);
    let pull = Affine::new(two * action.slope, -other.formula.linear).after(state);
    let last = first.plus(&as_parabola(&pull)).raised(&-bow);
    let ends = [&first, &last].map(|saving| (range(saving).high, peak(saving)));
    let at_an_end = if ends[0].0 >= ends[1].0 {
        ends[0]
    } else {
        ends[1]
    };
    let (bow, pulls) = (bow.low(), range(&as_parabola(&pull)));
    if bow <= 0.0 || pulls.high <= 0.0 || pulls.low >= 2.0 * bow {
        return at_an_end;
    }
    // Where the pull lies between 0 and twice the bow, the best t lies inside.
    let crossing = |level: f64| (Ball::from(level) - pull.intercept) / pull.slope;
    let [from, to] =
        [crossing(0.0).low(), crossing(2.0 * bow).high()].map(|position| position.clamp(0.0, 1.0));
    let stretch = ramp(from, to);
    let pull = pull.after(&stretch);
    let scaled = Affine::new(
        pull.slope / Ball::from(4.0 * bow),
        pull.intercept / Ball::from(4.0 * bow),
    );
    let inside = first.after(&stretch).plus(&product(&pull, &scaled));
    let most = range(&inside).high.min(sum_above(at_an_end.0, bow / 4.0));
    if most > at_an_end.0 {
        (most, from + (to - from) * peak(&inside))
    } else {
        at_an_end
    }
}

/// A state, and a saving that is certain there or in the limit.
#[derive(Clone, Copy)]
pub(super) struct Witness {
    pub saving: f64,
    pub cell: usize,
    pub arrival: usize,
    pub state: f64,
    pub action: f64,
    pub better: f64,
}

/// A stretch of states at which more may be saved than at the witness.
#[derive(Clone, Copy)]
pub(super) struct Suspect {
    pub most: f64,
    pub cell: usize,
    pub arrival: usize,
    pub part: usize,
    /// The index of the other action's price, counted from the first cell of its place.
    pub other: usize,
    /// Whether it was compared only with the chord of the other actions' least cost.
    pub is_rough: bool,
}

/// What the situations so far have shown.
pub(super) struct Search {
    pub witness: Witness,
    /// An upper bound on the saving, wherever it can be above the witness's.
    pub most: f64,
    pub suspects: Vec<Suspect>,
    /// A saving that passes the witness's by at most this need not be looked at closely.
    pub tolerance: f64,
    /// Whether the other actions' prices get closer bounds when their cells are cut.
    pub has_own_rivals: bool,
}

/// The policy's own cost on one part of a link.
struct Own<'a> {
    mesh: &'a Mesh<'a>,
    cell: usize,
    arrival: usize,
    part: &'a Part,
    /// The price of the part's cell, if it has only one.
    price: Option<&'a Price>,
    error: Enclosure,
}

impl Own<'_> {
    /// Without its error, along these states and actions.
    fn cost(&self, state: &Affine<Ball>, action: &Affine<Ball>) -> Quadratic<Ball> {
        let shared = product(state, action).times(&Ball::int(-2));
        match self.price {
            Some(price) => {
                let position = self.mesh.cells[self.part.cells()[0]].position(action);
                price.formula.after(&position).plus(&shared)
            }
            None => shared,
        }
    }

    /// What `other` is sure to save at about this position in the part.
    fn witness(&self, position: f64, other: &Price) -> Option<Witness> {
        let (Part { outer, inner, .. }, cell) = (self.part, &self.mesh.cells[self.cell]);
        if inner[0] > inner[1] {
            return None;
        }
        let position =
            Ball::from((outer[0] + position * (outer[1] - outer[0])).clamp(inner[0], inner[1]));
        let state = cell.state().at(&position);
        let action = self
            .mesh
            .link(self.cell, self.arrival)
            .action()
            .at(&position);
        let (better, theirs) = other.best_at(state);
        // No more can be left than there is.
        if better.low() > (state + self.mesh.terms.works[self.arrival]).high() {
            return None;
        }
        let own = self
            .cost(&Affine::constant(state), &Affine::constant(action))
            .constant;
        Some(Witness {
            saving: (own + Ball::from(self.error.low) - Ball::from(theirs)).low(),
            cell: self.cell,
            arrival: self.arrival,
            state: state.middle,
            action: action.middle,
            better: better.middle,
        })
    }
}

impl Search {
    pub fn offer(&mut self, witness: Witness) {
        if witness.saving > self.witness.saving {
            self.witness = witness;
        }
    }

    /// Searches one situation. `own` has a price for each cell of the place that it leads to, and
    /// `others` has the prices of the other actions, in rising order.
    pub fn add(
        &mut self,
        mesh: &Mesh,
        (place, arrival): (usize, usize),
        own: &[Price],
        others: &[Price],
        meter: &mut Meter,
    ) {
        let (cells, layout) = (mesh.cells_at(place), &mesh.rules.layout);
        let offset = mesh.cells_at(layout.next(place, arrival)).start;
        let floors: Vec<_> = others
            .iter()
            .map(|price| Floor::new(price, layout.top(place)))
            .collect();
        let ends = mesh.cells[cells.clone()].iter().map(|cell| cell.end.at);
        let borders: Vec<f64> = [0.0].into_iter().chain(ends).collect();
        let mut choices = vec![Choice::default(); borders.len()];
        choose(&floors, &borders, &mut choices, [0, others.len() - 1], 0.0);
        let is_coarse = cells.clone().any(|cell| mesh.link(cell, arrival).is_coarse);
        let extremes = Side::BOTH.map(|side| {
            let extreme =
                |price: &Price| sum_above(side.of(&range(&price.formula)), side.of(&price.error));
            RangeMax::new(own.iter().take_while(|_| is_coarse).map(extreme))
        });

        let (mut open, earlier) = (Vec::new(), self.suspects.len());
        for (cell, ends) in cells.zip(choices.windows(2)) {
            let link = mesh.link(cell, arrival);
            let (whole_state, whole_action) = (mesh.cells[cell].state(), link.action());
            // The least cost is concave in the state, and so lies above its chord.
            let chord = ramp(ends[0].least, ends[1].least);
            meter.add(60 + 25 * link.parts().len());
            for index in link.parts() {
                let part = &mesh.parts[index];
                let [first, last] = part.cells().map(|cell| cell - offset);
                let price = (first == last).then(|| &own[first]);
                let coarse = || from_sides(|side| extremes[side as usize].above(first, last));
                let error = price.map_or_else(coarse, |price| price.error);
                let own = Own {
                    mesh,
                    cell,
                    arrival,
                    part,
                    price,
                    error,
                };
                let state = part.restrict(&whole_state);
                let cost = own.cost(&state, &part.restrict(&whole_action));
                let Affine { slope, intercept } = part.restrict(&chord);
                let rough = range(&cost.minus(&Quadratic::new(Ball::int(0), slope, intercept)));
                let rough = sum_above(rough.high, error.high);
                match self.is_harmless(rough) {
                    true => self.most = self.most.max(rough),
                    false => open.push((rough, index, own, state, cost)),
                }
            }
            open.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            let (ranks, doubt) = (
                ends[0].best..=ends[1].best,
                sum_above(ends[0].doubt, ends[1].doubt),
            );
            for (count, (rough, part, own, state, cost)) in open.drain(..).enumerate() {
                let is_rough = self.is_harmless(rough)
                    || count >= CLOSE_LOOKS && ends[1].best - ends[0].best > CLOSE_LOOKS;
                let (mut most, mut other) = (
                    if is_rough { rough } else { f64::NEG_INFINITY },
                    ends[0].best,
                );
                for rank in ranks.clone().take_while(|_| !is_rough) {
                    let saved = sum_above(self.compare(&own, &cost, &state, &others[rank]), doubt);
                    if saved > most {
                        (most, other) = (saved, rank);
                    }
                    meter.add(60);
                }
                let most = most.min(rough);
                self.most = self.most.max(most);
                if !self.is_harmless(most) {
                    self.suspects.push(Suspect {
                        most,
                        cell,
                        arrival,
                        part,
                        other,
                        is_rough,
                    });
                }
            }
        }
        if self.has_own_rivals {
            self.add_rivals(mesh, earlier, &floors);
        }
    }

    /// Of the suspects from the index `first` on, takes the worst, and adds one for each other price that
    /// could keep its bound up. Otherwise those would come to light only one in each round.
    fn add_rivals(&mut self, mesh: &Mesh, first: usize, floors: &[Floor]) {
        let Some(&worst) = self.suspects[first..]
            .iter()
            .max_by(|a, b| a.most.total_cmp(&b.most))
        else {
            return;
        };
        let state = mesh.cells[worst.cell].start.at;
        let least = floors[worst.other].least(state);
        for (other, floor) in floors.iter().enumerate() {
            let most = worst.most - (floor.least(state) - least).abs();
            if other != worst.other && !self.is_harmless(most) {
                self.suspects.push(Suspect {
                    most,
                    other,
                    ..worst
                });
            }
        }
    }

    fn is_harmless(&self, saving: f64) -> bool {
        saving <= self.witness.saving + self.tolerance
    }

    /// An upper bound on what `other` saves against `own`, whose `cost` is along `state`. It looks for a
    /// better witness there too.
    fn compare(
        &mut self,
        own: &Own,
        cost: &Quadratic<Ball>,
        state: &Affine<Ball>,
        other: &Price,
    ) -> f64 {
        let (most, position) = most_saved(cost, state, other);
        let most = sum_above(sum_above(most, own.error.high), -other.error.low);
        if most > self.witness.saving
            && let Some(found) = own.witness(position, other)
        {
            self.offer(found);
        }
        most
    }
}
