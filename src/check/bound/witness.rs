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
use crate::model::Affine;
use crate::number::Scalar;

/// The most steps of a walk, and the share of the requests below which the rest is not followed.
const MOST_STEPS: usize = 400;
const NEGLIGIBLE: f64 = 1e-9;

/// One state of a walk, which lies in `cell`, and its V.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub cell: usize,
    pub state: Ball,
    pub cost: Ball,
}

pub(super) struct Walker<'a> {
    pub mesh: &'a Mesh<'a>,
    pub guess: &'a Guess,
    pub errors: &'a Errors,
    /// The average cost g.
    pub average: Ball,
}

impl Walker<'_> {
    fn line(&self, cell: usize) -> &Line {
        let cell = &self.mesh.cells[cell];
        let rule = self.mesh.rules.get(0, 1);
        &rule.pieces()[rule
            .pieces()
            .partition_point(|piece| piece.end() < cell.end)]
        .formula
    }

    /// The cell that is best for `side` among those that the open stretch of `states` in `cell` is taken
    /// into, and an open stretch of it that is covered.
    fn advance(
        &self,
        cell: usize,
        states: [f64; 2],
        side: Side,
        meter: &mut Meter,
    ) -> Option<(usize, [f64; 2])> {
        let (cells, terms) = (&self.mesh.cells, self.mesh.terms);
        let ends = states.map(|state| action_at(self.line(cell), state));
        let (low, high) = (
            ends[0].high().min(ends[1].high()),
            ends[0].low().max(ends[1].low()),
        );
        let first = cells.partition_point(|cell| cell.end.at <= low);
        let past = cells
            .partition_point(|cell| cell.start.at < high)
            .max(first);
        meter.add(20 + 3 * (past - first));
        let covered = |next: usize| [low.max(cells[next].start.at), high.min(cells[next].end.at)];
        let merit = |next: usize| {
            let action = covered(next)[0].midpoint(covered(next)[1]);
            let later = value(self.guess.shapes[next], cells[next].rough_position(action));
            let cost = terms
                .slot_cost_at(1, states[0].into(), action.into())
                .middle
                + later;
            side.of(&Enclosure::new(cost, cost)) + self.errors.sides[side as usize][next]
        };
        let open = (first..past).filter(|next| covered(*next)[0].next_up() < covered(*next)[1]);
        let best = open
            .map(|next| (merit(next), next))
            .max_by(|a, b| a.0.total_cmp(&b.0))?
            .1;
        Some((best, covered(best)))
    }

    /// A state in `cell` whose V is far on this `side`, and then its action, if the walk gets that far.
    pub fn walk(&self, cell: usize, side: Side, meter: &mut Meter) -> Vec<Stop> {
        let (cells, terms) = (&self.mesh.cells, self.mesh.terms);
        let mut path = vec![(cell, [cells[cell].start.at, cells[cell].end.at])];
        let mut share = 1.0;
        while share > NEGLIGIBLE && path.len() < MOST_STEPS {
            let (cell, states) = path[path.len() - 1];
            let Some(next) = self.advance(cell, states, side, meter) else {
                break;
            };
            path.push(next);
            share *= terms.p.middle;
        }
        let mut stops: Vec<Stop> = Vec::new();
        for &(cell, [from, to]) in path.iter().rev() {
            let (line, next) = (self.line(cell), stops.last());
            let state = next.map_or(from.midpoint(to).into(), |next| {
                let [first, last] = line.actions.map(Ball::from);
                let state = ramp(line.states[0], line.states[1])
                    .at(&((next.state - first) / (last - first)));
                state.ends().meet(Enclosure::new(from, to)).into()
            });
            let position = cells[cell].position(&Affine::constant(state)).intercept;
            let mut cost = (parabola(self.guess.shapes[cell]).at(&position)
                + Ball::from(self.errors.on(cell)))
            .ends();
            if let Some(next) = next {
                let busy = terms.slot_cost_at(1, state, next.state)
                    + terms.fees(cells[next.cell].fees)
                    + next.cost;
                cost =
                    cost.meet((terms.p * busy + terms.q * state.squared() - self.average).ends());
            }
            stops.push(Stop {
                cell,
                state,
                cost: cost.into(),
            });
        }
        stops.into_iter().rev().take(2).collect()
    }
}
