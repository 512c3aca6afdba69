//! The other waiting costs, and requests of two sizes.

use super::prelude::*;
use crate::Waiting;
use crate::report::subjects::{Costs, SIZE_PROBABILITIES, two_sizes, usual};

pub(super) fn waiting_costs() -> Result<Table> {
    let mut rows = Vec::new();
    for p in ["0.1", "0.5", "0.7", "0.85", "1"] {
        for waiting in Waiting::ALL {
            let model = usual(p)?.with_waiting(waiting);
            let (optimum, equilibrium, zero) =
                (model.optimum(), model.equilibrium(), &Real::int(0));
            let values = [
                optimum.deferred(zero)?,
                equilibrium.policy()?.at(zero)?,
                optimum.average_cost(),
                equilibrium.average_cost(),
                model.price_of_anarchy(),
            ];
            rows.push(
                [p_of(&model), Cell::text(waiting.to_string())]
                    .into_iter()
                    .chain(values.iter().map(exact))
                    .collect(),
            );
        }
    }
    Ok(Table {
        name: "costs-by-waiting",
        title: "The three waiting costs",
        caption: "What an empty system defers, and the average costs, at ψ = 2 and d = 1.".into(),
        columns: &[
            ("p", "p"),
            ("waiting", "Waiting cost"),
            ("optimal_action", "π*(0)"),
            ("nash_action", "π′(0)"),
            ("optimal_cost", "Optimal cost"),
            ("nash_cost", "Equilibrium cost"),
            ("price_of_anarchy", "Its price of anarchy"),
        ],
        rows,
    })
}

pub(super) fn heuristic() -> Result<Table> {
    let mut rows = Vec::new();
    for probabilities in SIZE_PROBABILITIES {
        for d in ["0.1", "0.5", "1"] {
            for waiting in Waiting::ALL {
                let mixture = two_sizes(probabilities, d.parse()?, waiting)?;
                let never = mixture.demands().fold(Real::int(0), |sum, (size, chance)| {
                    sum + size.squared() * chance
                });
                let costs = Costs::of(&mixture)?;
                let [optimal, heuristic] = [&costs.optimal, &costs.heuristic]
                    .map(|cost| Cell::Number(format!("{:.6}", cost.to_f64())));
                let mut row = Vec::from(
                    [probabilities[0], probabilities[1], d].map(|text| Cell::Number(text.into())),
                );
                row.extend([
                    Cell::text(waiting.to_string()),
                    optimal,
                    heuristic,
                    exact(&never),
                    Cell::Number(format!("{:.4}", costs.loss_in_percent().to_f64())),
                ]);
                rows.push(row);
            }
        }
    }
    Ok(Table {
        name: "several-sizes",
        title: "The optimum and the heuristic for two sizes",
        caption: "Average costs for the sizes 1 and 3. Those of the optimum and the heuristic are \
                  the middles of bounds that are 1e-9 apart, relatively, and come from `f64`."
            .into(),
        columns: &[
            ("p_1", "p₁"),
            ("p_2", "p₂"),
            ("d", "d"),
            ("waiting", "Waiting cost"),
            ("optimal_cost", "Optimal"),
            ("heuristic_cost", "Heuristic"),
            ("never_cost", "Never defer"),
            ("loss_percent", "Heuristic's loss, in %"),
        ],
        rows,
    })
}
