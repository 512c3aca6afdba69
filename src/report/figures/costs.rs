//! Figure 4, and the same for the draft: average costs and the price of anarchy, as p runs from 0 to 1.

use super::prelude::*;
use crate::Waiting;
use crate::formulas::borders::probability_of_always_defer_border;
use crate::report::subjects::{FIGURE_4_SETTINGS, evenly_spaced, with_p};

fn panels(waiting: Waiting, greatest_ratio: f64) -> Result<Vec<Panel>> {
    let mut costs = Panel::new(
        "Average cost",
        probability_axis(),
        Axis::linear("cost per slot", 0.0, 8.0),
    );
    let mut ratios = Panel::new(
        "Price of anarchy of our equilibrium",
        probability_axis(),
        Axis::linear(RATIO, 1.0, greatest_ratio),
    );
    let pens = [
        [Pen::BLACK, Pen::BLACK.dashed("7 3")],
        [Pen::RED.dashed("2 2"), Pen::RED.dashed("9 2 2 2")],
    ];
    for ([psi, d], [first, second]) in FIGURE_4_SETTINGS.into_iter().zip(pens) {
        let base = Model::parse("0", psi, d)?.with_waiting(waiting);
        // Under the fixed cost the curves have a kink there.
        let border = probability_of_always_defer_border(&base);
        let mut probabilities: Vec<_> = evenly_spaced(200).chain([border]).collect();
        probabilities.sort();
        probabilities.dedup();
        let models = probabilities
            .into_iter()
            .map(|p| with_p(&base, p))
            .collect::<Result<Vec<_>>>()?;
        let setting = format!("ψ = {psi}, d = {d}");
        costs = costs
            .with(
                format!("optimal, {setting}"),
                Look::Line(first),
                vec![over_p(&models, |model| model.optimum().average_cost())],
            )
            .with(
                format!("equilibrium, {setting}"),
                Look::Line(second),
                vec![over_p(&models, |model| model.equilibrium().average_cost())],
            );
        ratios = ratios.with(
            setting,
            Look::Line(first),
            vec![over_p(&models, Model::price_of_anarchy)],
        );
    }
    Ok(vec![costs, ratios])
}

pub(super) fn figure_4() -> Result<Figure> {
    let border = |[psi, d]: [&str; 2]| {
        Ok(format!(
            "{:.5}",
            probability_of_always_defer_border(&Model::parse("0", psi, d)?)
        ))
    };
    let borders = FIGURE_4_SETTINGS
        .map(border)
        .into_iter()
        .collect::<Result<Vec<_>>>()?;
    Ok(Figure::new(
        "figure-4",
        "Figure 4. Average cost and price of anarchy",
        format!(
            "Under the optimal policy an empty system stops deferring at p ≈ {} for ψ = 2, and at \
             p ≈ {} for ψ = 2.5. At p = 0 the ratio is its limit. Our equilibrium is the paper's here, \
             and others can cost more.",
            borders[0], borders[1]
        ),
        panels(Waiting::Fixed, 1.25)?,
    ))
}

pub(super) fn draft() -> Result<Figure> {
    Ok(Figure::new(
        "draft-costs",
        "Draft figure. Average cost under the quadratic waiting cost",
        "At the parameters of Figure 4. The draft draws (a), and gives only the ends of (b).",
        panels(Waiting::Quadratic, 1.08)?,
    ))
}
