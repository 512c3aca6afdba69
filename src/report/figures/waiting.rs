//! The draft's policies under the quadratic waiting cost, and the three waiting costs side by side.

use super::policies::policy_panel;
use super::prelude::*;
use crate::Waiting;
use crate::formulas::borders::probability_of_always_defer_border;
use crate::report::chart::policy_lines;
use crate::report::subjects::{both_policies, evenly_spaced, usual, with_p};

/// The optimal policies and the equilibria of three models, in a panel each.
fn policies(title: &str, models: [(String, Model<Real>); 3]) -> Result<Vec<Panel>> {
    let mut panels = ["Optimal policy", "Equilibrium"]
        .map(|name| policy_panel(format!("{name}{title}"), &models[0].1));
    for ((label, model), pen) in models.iter().zip(Pen::THREE) {
        let mut both = both_policies(model)?.into_iter();
        panels = panels.map(|panel| {
            let strokes = both.next().map(|(_, policy)| policy_lines(&policy));
            panel.with(label, Look::Line(pen), strokes.unwrap_or_default())
        });
    }
    Ok(panels.into())
}

pub(super) fn draft_policies() -> Result<Figure> {
    let models = [usual("0.5")?, usual("0.85")?, usual("1")?]
        .map(|model| (p_of(&model), model.with_waiting(Waiting::Quadratic)));
    Ok(Figure::new(
        "draft-policies",
        "Draft figures. Policies under the quadratic waiting cost",
        "At ψ = 2 and d = 1. Each is one line, with no jump.",
        policies("", models)?,
    ))
}

pub(super) fn comparison() -> Result<Figure> {
    let base = usual("0.85")?;
    let models =
        Waiting::ALL.map(|waiting| (waiting.to_string(), base.clone().with_waiting(waiting)));
    let mut probabilities: Vec<_> = evenly_spaced(200)
        .chain([probability_of_always_defer_border(&base)])
        .collect();
    probabilities.sort();
    let mut costs = Panel::new(
        "Optimal cost, against never deferring",
        probability_axis(),
        Axis::linear("average cost over pψ²", 0.6, 1.0),
    );
    let mut ratios = Panel::new(
        "Price of anarchy of our equilibrium",
        probability_axis(),
        Axis::linear(RATIO, 1.0, 1.25),
    );
    for ((name, model), pen) in models.iter().zip(Pen::THREE) {
        let along = probabilities
            .iter()
            .map(|p| with_p(model, p.clone()))
            .collect::<Result<Vec<_>>>()?;
        let share = |model: &Model<Real>| {
            model.optimum().cost_per_request() / model.demand().clone().squared()
        };
        costs = costs.with(name, Look::Line(pen), vec![over_p(&along, share)]);
        ratios = ratios.with(
            name,
            Look::Line(pen),
            vec![over_p(&along, Model::price_of_anarchy)],
        );
    }
    let mut panels = policies(&format!(", {}", p_of(&base)), models)?;
    panels.extend([costs, ratios]);
    Ok(Figure::new(
        "waiting-costs",
        "Fixed, linear and quadratic waiting costs",
        "Section 5 announces this comparison of the fixed and the quadratic cost, and does not \
         print it. Here ψ = 2 and d = 1, so all three charge the same for deferring 1. Only the \
         fixed cost makes the optimal policy jump, and only under the quadratic one does an empty \
         system defer at every p < 1.",
        panels,
    ))
}
