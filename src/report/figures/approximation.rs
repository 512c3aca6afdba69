//! What the paper's approximate policy loses against the optimal one.

use super::prelude::*;
use crate::formulas::borders::probability_of_always_defer_border;
use crate::report::chart::curve;
use crate::report::subjects::{evenly_spaced, figure_1_models, usual, with_p};

const EXCESS: &str = "excess cost of a run";

pub(super) fn figure() -> Result<Figure> {
    let excess = |model: &Model<Real>| model.excess_cost(&model.approximate_policy());
    let mut by_state = Panel::new(
        "From each state",
        Axis::linear(PENDING, 0.0, 2.0),
        Axis::linear(EXCESS, 0.0, 3.5),
    );
    for (model, pen) in figure_1_models()?.iter().zip(Pen::THREE) {
        by_state = by_state.with(
            p_of(model),
            Look::Line(pen),
            curve(&excess(model)?, 24, |cost, x| cost.at(x)),
        );
    }

    let base = usual("0")?;
    let border = probability_of_always_defer_border(&base);
    let beyond = evenly_spaced(200).filter(|p| *p > border && *p <= Real::ratio(95, 100));
    let mut worst = Vec::new();
    for p in [Real::int(0), border.clone()].into_iter().chain(beyond) {
        worst.push(Point::new(
            p.clone(),
            excess(&with_p(&base, p)?)?.supremum(),
        ));
    }
    let by_p = Panel::new(
        "From the worst state",
        probability_axis(),
        Axis::linear(EXCESS, 0.0, 16.0),
    )
    .with(
        "supremum over x, up to p = 0.95",
        Look::Line(Pen::BLACK),
        vec![worst],
    );
    Ok(Figure::new(
        "excess-cost",
        "The excess cost of the approximate policy",
        "At ψ = 2 and d = 1: how much more the rest of a run of arrivals costs under π̄ than under \
         π*. The loss is greatest just above θ(ā∞, b̄∞), from where π̄ defers for ever, and grows \
         without bound as p → 1. From an empty system it is 0, so the average cost of π̄ is \
         optimal.",
        vec![by_state, by_p],
    ))
}
