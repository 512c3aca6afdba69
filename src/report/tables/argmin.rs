//! The closed forms, beside minimisation that knows none of them.

use super::prelude::*;
use crate::crosscheck::game::best_response;
use crate::crosscheck::minimise::Minimum;
use crate::crosscheck::value_iteration::Grid;
use crate::report::subjects::{evenly_spaced, figure_1_models};

/// The states are this many steps apart on [0, ψ].
const STEPS: usize = 4;

pub(super) fn comparison() -> Result<Table> {
    let (mut optimal, mut selfish) = (Vec::new(), Vec::new());
    for model in &figure_1_models()? {
        let (float, psi) = (model.to_f64(), model.demand());
        let (optimum, equilibrium) = (model.optimum(), model.equilibrium().policy()?);
        let nodes: Vec<_> = Grid::solve(&float, |_| 0.0)?.nodes().collect();
        let nodes = nodes.iter().step_by((nodes.len() - 1) / STEPS);
        for (share, (_, numerical)) in evenly_spaced(STEPS as i64).zip(nodes) {
            let x = share * psi;
            optimal.push(row(
                "optimal",
                model,
                &x,
                [optimum.deferred(&x)?, optimum.cost(&x)?],
                numerical,
            ));
            let u = equilibrium.at(&x)?;
            // These equilibria defer at every state, so the fee is always due.
            let paid = psi * (psi + &x) + model.deferral_price(equilibrium.formula_at(&u)).at(&u)
                - &x * &u;
            let numerical = best_response(&float, &equilibrium.to_f64(), x.to_f64())?;
            selfish.push(row("equilibrium", model, &x, [u, paid], &numerical));
        }
    }
    optimal.extend(selfish);
    Ok(Table {
        name: "analytic-against-argmin",
        title: "Closed forms against numerical minimisation",
        caption: "At ψ = 2 and d = 1. For the optimum the cost is J(x), and `argmin` runs inside \
                  value iteration on 1,281 nodes, with interpolation between them. For the \
                  equilibrium it finds one agent's best response, and the cost is that agent's. \
                  Gaps are absolute."
            .into(),
        columns: &[
            ("policy", "Policy"),
            ("p", "p"),
            ("x", "x"),
            ("action", "Action"),
            ("argmin_action", "Numerical"),
            ("action_gap", "Gap"),
            ("cost", "Cost"),
            ("argmin_cost", "Numerical"),
            ("cost_gap", "Gap"),
        ],
        rows: optimal,
    })
}

fn row(
    name: &str,
    model: &Model<Real>,
    x: &Real,
    analytic: [Real; 2],
    numerical: &Minimum,
) -> Vec<Cell> {
    let pairs = analytic.iter().zip([numerical.at, numerical.value]);
    let cells = pairs.flat_map(|(truth, found)| {
        [
            Cell::exact(truth, 9),
            Cell::Number(format!("{found:.7}")),
            Cell::error(found - truth.to_f64()),
        ]
    });
    [Cell::text(name), p_of(model), exact(x)]
        .into_iter()
        .chain(cells)
        .collect()
}
