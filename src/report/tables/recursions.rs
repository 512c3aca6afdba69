//! The four sequences: their limits, and how fast they get there.

use super::prelude::*;
use crate::formulas::{
    nash_limit, nash_sequence, nash_threshold, optimal_limit, optimal_sequence, threshold,
};
use crate::report::subjects::{figure_1_models, usual};

pub(super) fn limits() -> Result<Table> {
    let mut rows = Vec::new();
    for p in ["0.1", "0.3", "0.5", "0.7", "0.85", "0.99"] {
        let model = usual(p)?;
        let (optimal, selfish) = (optimal_limit(&model), nash_limit(&model));
        let theta = threshold(&model, &optimal);
        let values = [
            optimal.a,
            optimal.b,
            theta,
            selfish.slope,
            selfish.intercept,
            nash_threshold(&model),
        ];
        rows.push(
            [p_of(&model)]
                .into_iter()
                .chain(values.iter().map(exact))
                .collect(),
        );
    }
    Ok(Table {
        name: "recursion-limits",
        title: "Limits of the recursions",
        caption: "The limits of Lemmas 3.3 and 4.1, and the thresholds that follow from them, at \
                  ψ = 2 and d = 1."
            .into(),
        columns: &[
            ("p", "p"),
            ("a_bar", "ā∞"),
            ("b_bar", "b̄∞"),
            ("theta", "θ(ā∞, b̄∞)"),
            ("a_tilde", "ã∞"),
            ("b_tilde", "b̃∞"),
            ("x_infinity", "x∞"),
        ],
        rows,
    })
}

pub(super) fn convergence() -> Result<Table> {
    let mut rows = Vec::new();
    for model in &figure_1_models()? {
        let (optimal, selfish) = (optimal_limit(model), nash_limit(model));
        // The game's sequence starts at k = −1.
        let terms = optimal_sequence(model)
            .zip(nash_sequence(model).skip(1))
            .enumerate()
            .take(51);
        for (k, (bar, tilde)) in terms.filter(|(k, _)| [0, 1, 2, 5, 10, 20, 50].contains(k)) {
            let pairs = [
                (bar.a, &optimal.a),
                (bar.b, &optimal.b),
                (tilde.slope, &selfish.slope),
                (tilde.intercept, &selfish.intercept),
            ];
            let cells = pairs
                .iter()
                .flat_map(|(term, limit)| [Cell::exact(term, 8), Cell::exact(&(term - *limit), 3)]);
            rows.push(
                [p_of(model), Cell::count(k)]
                    .into_iter()
                    .chain(cells)
                    .collect(),
            );
        }
    }
    Ok(Table {
        name: "recursion-convergence",
        title: "Convergence of the recursions",
        caption:
            "Terms of the four sequences at ψ = 2, each with its exact distance from the limit."
                .into(),
        columns: &[
            ("p", "p"),
            ("k", "k"),
            ("a_bar", "āₖ"),
            ("a_bar_gap", "āₖ − ā∞"),
            ("b_bar", "b̄ₖ"),
            ("b_bar_gap", "b̄ₖ − b̄∞"),
            ("a_tilde", "ãₖ"),
            ("a_tilde_gap", "ãₖ − ã∞"),
            ("b_tilde", "b̃ₖ"),
            ("b_tilde_gap", "b̃ₖ − b̃∞"),
        ],
        rows,
    })
}
