//! Finding a state whose cost is nearly as high, or as low, as the bounds allow, under a steep rule for
//! one size and two slots.
//!
//! A steep line spreads a cell over many others, so the bounds on one cell stay far apart however it is
//! cut. But some state in it goes on to any of those cells that one likes, and from there on again. The
//! cost of that state is known closely, since following the lines backwards shrinks every error.

use super::ball::{Ball, ramp};
use super::defect::Side;
use super::guess::{Guess, parabola, value};
use super::mesh::{Mesh, action_at};
use super::meter::Meter;
use super::paths::Errors;
use crate::check::enclosure::Enclosure;
use crate::check::rules::Line;
use crate::model::{Affine, Cut};
use crate::number::Scalar;

/// The most steps of a walk, and the share of the requests below which the rest is not followed.
const MOST_STEPS: usize = 400;
const NEGLIGIBLE: f64 = 1e-9;

/// A walk keeps to stretches of at least this share of ψ where it can, so that rounding does not use them up.
const LEAST_WIDTH: f64 = 1e-12;

/// One state of a walk, which is above 0, and its V.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub state: Ball,
    pub cost: Ball,
}

/// An open stretch of states on one line.
#[derive(Clone, Copy)]
struct Stretch<'a> {
    states: [f64; 2],
    line: &'a Line,
}

pub(super) struct Walker<'a> {
    pub mesh: &'a Mesh<'a>,
    pub guess: &'a Guess,
    pub errors: &'a Errors,
    /// The average cost g.
    pub average: Ball,
}

impl Walker<'_> {
    /// The cell that holds `state`.
    pub fn cell_of(&self, state: f64) -> usize {
        let inner = &self.mesh.cells[..self.mesh.cells.len() - 1];
        inner.partition_point(|cell| cell.end < Cut::after(state))
    }

    /// The states `within` some bounds that are in `cell`, or next to it on the same line.
    fn stretch(&self, cell: usize, within: [f64; 2]) -> Option<Stretch<'_>> {
        let (cell, pieces) = (&self.mesh.cells[cell], self.mesh.rules.get(0, 1).pieces());
        let piece = &pieces[pieces.partition_point(|piece| piece.end() < cell.end)];
        let margin = LEAST_WIDTH * self.mesh.rules.layout.largest();
        let from = (cell.start.at - margin).max(piece.from).max(within[0]);
        let to = (cell.end.at + margin).min(piece.to).min(within[1]);
        (from.next_up() < to).then_some(Stretch {
            states: [from, to],
            line: &piece.formula,
        })
    }

    /// Of the states that `stretch` is sure to lead to, those that are best for `side`.
    fn advance(&self, stretch: Stretch, side: Side, meter: &mut Meter) -> Option<Stretch<'_>> {
        let (cells, terms) = (&self.mesh.cells, self.mesh.terms);
        let ends = stretch.states.map(|state| action_at(stretch.line, state));
        let (low, high) = (
            ends[0].high().min(ends[1].high()),
            ends[0].low().max(ends[1].low()),
        );
        let first = cells.partition_point(|cell| cell.end.at <= low);
        let past = cells
            .partition_point(|cell| cell.start.at < high)
            .max(first);
        meter.add(40 + 2 * (past - first));
        let (load, price) = (stretch.states[0] + terms.works[1].middle, &terms.price);
        let merit = |next: usize| {
            let action = low
                .max(cells[next].start.at)
                .midpoint(high.min(cells[next].end.at));
            let later = value(self.guess.shapes[next], cells[next].rough_position(action));
            let cost = (load - action).powi(2)
                + (price.square.middle * action + price.linear.middle) * action
                + later;
            side.of(&Enclosure::new(cost, cost)) + self.errors.sides[side as usize][next]
        };
        let merits = (first..past)
            .filter(|next| cells[*next].width() > 0.0)
            .map(|next| (merit(next), next));
        self.stretch(merits.max_by(|a, b| a.0.total_cmp(&b.0))?.1, [low, high])
    }

    /// What the bounds on the cells say of V at a `state`.
    fn cost_at(&self, state: Ball) -> Enclosure {
        let on_cell = |cell: usize| {
            let position = self.mesh.cells[cell]
                .position(&Affine::constant(state))
                .intercept;
            (parabola(self.guess.shapes[cell]).at(&position) + Ball::from(self.errors.on(cell)))
                .ends()
        };
        let cells = self.cell_of(state.low())..=self.cell_of(state.high());
        let hull =
            |a: Enclosure, b: Enclosure| Enclosure::new(a.low.min(b.low), a.high.max(b.high));
        cells
            .map(on_cell)
            .fold(Enclosure::new(f64::INFINITY, f64::NEG_INFINITY), hull)
    }

    /// A state in or next to `cell` whose V is far on this `side`, and then its action, as far as they
    /// are found.
    pub fn walk(&self, cell: usize, side: Side, meter: &mut Meter) -> Vec<Stop> {
        let terms = self.mesh.terms;
        let (mut path, mut share) = (Vec::new(), 1.0);
        let mut next = self.stretch(cell, [0.0, f64::INFINITY]);
        while let Some(stretch) =
            next.filter(|_| path.len() < 2 || share > NEGLIGIBLE && path.len() < MOST_STEPS)
        {
            path.push(stretch);
            (next, share) = (self.advance(stretch, side, meter), share * terms.p.middle);
        }
        let mut stops: Vec<Stop> = Vec::new();
        for &Stretch {
            states: [from, to],
            line,
        } in path.iter().rev()
        {
            let next = stops.last();
            let state = next.map_or(from.midpoint(to).into(), |next| {
                let [first, last] = line.actions.map(Ball::from);
                let state = ramp(line.states[0], line.states[1])
                    .at(&((next.state - first) / (last - first)));
                state.ends().meet(Enclosure::new(from, to)).into()
            });
            let mut cost = self.cost_at(state);
            if let Some(next) = next {
                let busy = terms.slot_cost_at(1, state, next.state) + terms.fee + next.cost;
                cost =
                    cost.meet((terms.p * busy + terms.q * state.squared() - self.average).ends());
            }
            stops.push(Stop {
                state,
                cost: cost.into(),
            });
        }
        stops.into_iter().rev().take(2).collect()
    }
}
