//! The exact solutions at the paper's parameters: jumps, laws and costs.

use super::prelude::*;
use crate::report::subjects::{
    FIGURE_4_SETTINGS, both_policies, evenly_spaced, figure_1_models, lumped_law, usual, with_p,
};

pub(super) fn jump_epochs() -> Result<Table> {
    let mut rows = Vec::new();
    for p in ["0.6", "0.7", "0.8", "0.85", "0.9", "0.95"] {
        let model = usual(p)?;
        for (i, pair) in model.optimum().policy()?.pieces().windows(2).enumerate() {
            let (epoch, rule) = (&pair[0].to, &pair[1].formula);
            rows.push(vec![
                p_of(&model),
                Cell::count(i),
                Cell::exact(epoch, 21),
                exact(&pair[0].formula.at(epoch)),
                exact(&rule.at(epoch)),
                exact(&rule.slope),
                exact(&rule.intercept),
            ]);
        }
    }
    Ok(Table {
        name: "jump-epochs",
        title: "Jump epochs of the optimal policy",
        caption: "The states x̄ᵢ that Proposition 3.1 leaves open, at ψ = 2 and d = 1, with the \
                  line that starts at each. An epoch itself takes the smaller action. At p = 0.5 \
                  there is no jump."
            .into(),
        columns: &[
            ("p", "p"),
            ("i", "i"),
            ("epoch", "x̄ᵢ"),
            ("action_at", "Action there"),
            ("action_above", "Just above"),
            ("slope", "Slope above"),
            ("intercept", "Intercept above"),
        ],
        rows,
    })
}

pub(super) fn pending_laws() -> Result<Table> {
    let mut rows = Vec::new();
    for model in &figure_1_models()? {
        for (name, policy) in both_policies(model)? {
            let law = lumped_law(model, &policy)?;
            rows.extend(law.iter().enumerate().map(|(k, atom)| {
                let later = if k + 1 == law.len() { "yes" } else { "no" };
                vec![
                    p_of(model),
                    Cell::text(name),
                    Cell::count(k),
                    exact(&atom.pending),
                    exact(&atom.probability),
                    Cell::text(later),
                ]
            }));
        }
    }
    Ok(Table {
        name: "pending-laws",
        title: "Laws of the pending service",
        caption: "The share of requests that find yₖ, where y₀ = 0 and yₖ = π(yₖ₋₁), at ψ = 2 and \
                  d = 1. The last row of a law holds all the later states too, which agree with \
                  it to four decimals."
            .into(),
        columns: &[
            ("p", "p"),
            ("policy", "Policy"),
            ("k", "k"),
            ("pending", "yₖ"),
            ("probability", "Share"),
            ("includes_later", "With all later k"),
        ],
        rows,
    })
}

pub(super) fn costs() -> Result<Table> {
    let mut probabilities: Vec<_> = evenly_spaced(10).chain([Real::ratio(85, 100)]).collect();
    probabilities.sort();
    let mut rows = Vec::new();
    for [psi, d] in FIGURE_4_SETTINGS {
        let base = Model::parse("0", psi, d)?;
        for p in &probabilities {
            let model = with_p(&base, p.clone())?;
            rows.push(vec![
                exact(model.demand()),
                exact(model.waiting_cost()),
                p_of(&model),
                Cell::text(model.optimum().regime().name()),
                exact(&model.optimum().average_cost()),
                exact(&model.equilibrium().average_cost()),
                exact(&model.price_of_anarchy()),
                exact(&model.worst_known_equilibrium().price_of_anarchy),
            ]);
        }
    }
    Ok(Table {
        name: "costs",
        title: "Average costs and the price of anarchy",
        caption: "At the parameters of Figure 4. At p = 0 the ratio is its limit. The price of \
                  anarchy is that of the paper's equilibrium. Where a staircase equilibrium costs \
                  more, the last column is a lower bound on its ratio, cut to nine decimal places."
            .into(),
        columns: &[
            ("psi", "ψ"),
            ("d", "d"),
            ("p", "p"),
            ("regime", "Regime of the optimum"),
            ("optimal_cost", "Optimal cost"),
            ("nash_cost", "Equilibrium cost"),
            ("price_of_anarchy", "Its price of anarchy"),
            ("worst_known_price_of_anarchy", "Worst known"),
        ],
        rows,
    })
}
