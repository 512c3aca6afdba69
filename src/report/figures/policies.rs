//! Figures 1 and 2: the policies at the paper's three values of p.

use super::prelude::*;
use crate::report::chart::policy_lines;
use crate::report::subjects::figure_1_models;

/// Empty axes for policies of `model`.
pub(in crate::report) fn policy_panel(title: impl Into<String>, model: &Model<Real>) -> Panel {
    let psi = model.demand().to_f64();
    Panel::new(
        title,
        Axis::linear(PENDING, 0.0, psi),
        Axis::linear(DEFERRED, 0.0, psi),
    )
}

/// The optimal policies at the three values of p, on one pair of axes.
pub(super) fn optimal_panel(title: &str) -> Result<Panel> {
    let models = figure_1_models()?;
    let mut panel = policy_panel(title, &models[0]);
    for (model, pen) in models.iter().zip(Pen::THREE) {
        let lines = policy_lines(&model.optimum().policy()?);
        panel = panel.with(p_of(model), Look::Line(pen), lines);
    }
    Ok(panel)
}

pub(super) fn figure_1() -> Result<Figure> {
    let mut panels = vec![optimal_panel("The three optimal policies")?];
    for model in &figure_1_models()? {
        let approximate = policy_lines(&model.approximate_policy());
        let optimal = policy_lines(&model.optimum().policy()?);
        panels.push(
            policy_panel(p_of(model), model)
                .with("approximate", Look::Line(Pen::BAND), approximate)
                .with("optimal", Look::Line(Pen::BLACK), optimal),
        );
    }
    Ok(Figure::new(
        "figure-1",
        "Figure 1. Optimal and approximate policies",
        "At ψ = 2 and d = 1. The optimal policies are exact here; the paper takes those for p = \
         0.7 and p = 0.85 from a grid. At a jump the filled end is the policy's value, and the \
         open end is not.",
        panels,
    ))
}

pub(super) fn figure_2() -> Result<Figure> {
    let mut panel = Panel::new(
        "Equilibria at ψ = 2, d = 1",
        Axis::linear(PENDING, 0.0, 2.0),
        Axis::linear(DEFERRED, 0.8, 1.5),
    );
    for (model, pen) in figure_1_models()?.iter().zip(Pen::THREE) {
        panel = panel.with(
            p_of(model),
            Look::Line(pen.thin()),
            policy_lines(&model.equilibrium().policy()?),
        );
    }
    Ok(Figure::new(
        "figure-2",
        "Figure 2. Symmetric Nash equilibria",
        "Each is the line ã∞x + b̃∞ of Proposition 4.1. They lie close together, so the vertical \
         axis does not start at 0.",
        vec![panel],
    ))
}
