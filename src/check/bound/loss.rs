//! The three suprema. Each is the most that another action saves, under its own price lists.

use super::ball::{Ball, product, ramp};
use super::defect::Side;
use super::gain::{Price, Search, Witness};
use super::guess::parabola;
use super::mesh::Mesh;
use super::meter::Meter;
use super::terms::Terms;
use super::witness::{Stop, Walker};
use crate::check::enclosure::Enclosure;
use crate::model::{Affine, CostFunction, Quadratic};
use crate::number::{Number, Real, Scalar};

/// So many of the worst suspects are given a walk in each round.
const WALKS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Loss {
    /// Both actions are followed by the policy.
    Residual,
    /// The other action is followed by the optimal policy. The loss from an empty system is left out.
    Excess,
    /// Twice the regret: both actions are priced as one selfish agent sees them.
    Regret,
}

/// At two slots, the least cost J − J(0) of the rest of a run of arrivals.
pub(in crate::check) struct Optimal {
    pieces: Vec<([f64; 2], Quadratic<Ball>)>,
    /// The most by which the pieces miss it.
    pub(super) error: f64,
    /// The least mean cost of a request.
    pub(super) per_request: Enclosure,
    /// Whether the policy is known to have exactly that mean cost.
    pub(super) is_met: bool,
}

impl Optimal {
    pub fn new<S: Number>(
        cost: &CostFunction<S>,
        error: f64,
        per_request: Enclosure,
        is_met: bool,
    ) -> Self {
        let ball = |value: &S| Ball::from(&value.to_real().unwrap_or(Real::int(0)));
        let pieces = cost.pieces().iter().map(|piece| {
            let Quadratic {
                square,
                linear,
                constant,
            } = &piece.formula;
            (
                [&piece.from, &piece.to].map(S::to_f64),
                Quadratic::new(ball(square), ball(linear), ball(constant)),
            )
        });
        // J is continuous and its slope is at most 4ψ, so the rounding of the borders matters little.
        let borders = 16.0 * f64::EPSILON * cost.psi().to_f64().powi(2);
        Self {
            pieces: pieces.collect(),
            error: error + borders,
            per_request,
            is_met,
        }
    }

    fn prices(&self, terms: &Terms, arrival: usize, most: f64) -> Vec<Price> {
        let allowed = self
            .pieces
            .iter()
            .take_while(|(actions, _)| actions[0] < most);
        let deferring = allowed.map(|([from, to], cost)| {
            let actions = [*from, to.min(most)];
            let action = ramp(actions[0], actions[1]);
            let later =
                cost.times(&terms.p)
                    .plus(&Quadratic::new(terms.q, Ball::int(0), terms.fee));
            let formula = own_slot(terms, arrival, &action).plus(&later.after(&action));
            Price {
                actions,
                formula,
                error: Enclosure::new(-self.error, self.error),
            }
        });
        let nothing = Price {
            actions: [0.0; 2],
            formula: Quadratic::zero(),
            error: Enclosure::ZERO,
        };
        [nothing].into_iter().chain(deferring).collect()
    }
}

/// What the slot itself adds to B, but for its fees: u² − 2wu, and the rest of the waiting cost.
fn own_slot(terms: &Terms, arrival: usize, action: &Affine<Ball>) -> Quadratic<Ball> {
    let service = Quadratic::new(
        Ball::int(1),
        Ball::int(-2) * terms.works[arrival],
        Ball::int(0),
    );
    service.plus(&terms.price).after(action)
}

fn price_list(
    mesh: &Mesh,
    place: usize,
    price: impl Fn(usize) -> (Quadratic<Ball>, Enclosure),
) -> Vec<Price> {
    let price = |cell: usize| {
        let ((formula, error), own) = (price(cell), &mesh.cells[cell]);
        Price {
            actions: [own.start.at, own.end.at],
            formula,
            error,
        }
    };
    mesh.cells_at(place).map(price).collect()
}

/// Searches for twice the regret. Against a successor who plays π, an agent who finds x and defers u
/// pays waiting(u) + u·(2u − (2 − p)ψ − p·π(u)) − xu more than by serving in full.
pub(super) fn search_regret(search: &mut Search, mesh: &Mesh, meter: &mut Meter) {
    let (terms, two) = (mesh.terms, Ball::int(2));
    let prices = price_list(mesh, 0, |cell| {
        let (action, successor) = (mesh.cells[cell].state(), mesh.link(cell, 1).action());
        let for_each_unit = Affine::new(
            two * action.slope - terms.p * successor.slope,
            two * action.intercept
                - (two - terms.p) * terms.works[1]
                - terms.p * successor.intercept,
        );
        let waiting = terms
            .price
            .after(&action)
            .raised(&terms.fees(mesh.cells[cell].fees));
        (
            product(&action, &for_each_unit).plus(&waiting).times(&two),
            Enclosure::ZERO,
        )
    });
    search.add(mesh, (0, 1), &prices, &prices, meter);
}

/// Searches for the residual, or with the `optimal` costs for the excess cost.
pub(super) fn search_costs(
    search: &mut Search,
    walker: &Walker,
    optimal: Option<&Optimal>,
    meter: &mut Meter,
) {
    let Walker {
        mesh,
        guess,
        errors,
        ..
    } = walker;
    let (layout, terms) = (&mesh.rules.layout, mesh.terms);
    for place in 0..layout.places() {
        for arrival in usize::from(layout.is_short())..layout.arrivals() {
            let own = price_list(mesh, layout.next(place, arrival), |cell| {
                let later = parabola(guess.shapes[cell]).raised(&terms.fees(mesh.cells[cell].fees));
                (
                    own_slot(terms, arrival, &mesh.cells[cell].state()).plus(&later),
                    errors.on(cell),
                )
            });
            let most = layout.most(place, arrival);
            let best = optimal.map(|optimal| optimal.prices(terms, arrival, most));
            let allowed = &own[..own.partition_point(|price| price.actions[1] <= most)];
            let others = best.as_deref().unwrap_or(allowed);
            search.add(mesh, (place, arrival), &own, others, meter);
            if layout.is_single() {
                walk_from_suspects(search, walker, others, optimal.is_none(), meter);
            }
        }
    }
}

/// Looks for better witnesses. If `is_own`, the `others` are the prices of the policy's own cells.
fn walk_from_suspects(
    search: &mut Search,
    walker: &Walker,
    others: &[Price],
    is_own: bool,
    meter: &mut Meter,
) {
    let terms = walker.mesh.terms;
    search
        .suspects
        .sort_unstable_by(|a, b| b.most.total_cmp(&a.most));
    let starts: Vec<_> = search
        .suspects
        .iter()
        .take(WALKS)
        .map(|suspect| (suspect.cell, suspect.other))
        .collect();
    for (cell, other) in starts {
        let cost = |state: Ball, next: &Stop| {
            let own = own_slot(terms, 1, &Affine::constant(next.state)).constant;
            own + terms.fee + next.cost - Ball::int(2) * state * next.state
        };
        let [Stop { state, .. }, action] = walker.walk(cell, Side::Upper, meter)[..] else {
            continue;
        };
        let mut best = others[other].best_at(state);
        if is_own
            && let Some(stop) = walker.walk(other, Side::Lower, meter).first()
            && cost(state, stop).high() < best.1
        {
            best = (stop.state, cost(state, stop).high());
        }
        search.offer(Witness {
            saving: (cost(state, &action) - Ball::from(best.1)).low(),
            cell: walker.cell_of(state.middle),
            arrival: 1,
            state: state.middle,
            action: action.state.middle,
            better: best.0.middle,
        });
    }
}
