//! The least cost by the deadline, and what one more slot saves.

use super::prelude::*;
use crate::report::deadlines::DeadlineCosts;

/// A row that starts with the parameters of the problem.
fn row(case: &DeadlineCosts, cells: impl IntoIterator<Item = Cell>) -> Vec<Cell> {
    let problem = &case.problem;
    let numbers = [
        problem.after_idle(),
        problem.after_busy(),
        problem.waiting_cost(),
    ]
    .map(exact);
    [Cell::text(problem.waiting().to_string())]
        .into_iter()
        .chain(numbers)
        .chain(cells)
        .collect()
}

const PARAMETERS: &str = "At ψ = 2. A request comes with the chance p₀ after an idle slot, and p₁ after \
                          a busy one. The solver bounds each value, and both bounds round to the digits shown.";

pub(super) fn costs(deadline_costs: &[DeadlineCosts]) -> Table {
    let rows = deadline_costs.iter().map(|case| {
        let costs = case.costs[..5].iter().chain([&case.cost_without_deadline]);
        row(case, costs.cloned().map(Cell::Number))
    });
    Table {
        name: "costs-by-deadline",
        title: "The least average cost under a deadline of L slots",
        caption: PARAMETERS.into(),
        columns: &[
            ("waiting", "Waiting cost"),
            ("p_after_idle", "p₀"),
            ("p_after_busy", "p₁"),
            ("d", "d"),
            ("cost_1", "L = 1"),
            ("cost_2", "L = 2"),
            ("cost_3", "L = 3"),
            ("cost_4", "L = 4"),
            ("cost_5", "L = 5"),
            ("cost_none", "No deadline"),
        ],
        rows: rows.collect(),
    }
}

pub(super) fn savings(deadline_costs: &[DeadlineCosts]) -> Table {
    let rows = deadline_costs.iter().map(|case| {
        let enough = Cell::text(
            case.sufficient
                .map_or("none".into(), |slots| slots.to_string()),
        );
        row(
            case,
            case.savings
                .iter()
                .cloned()
                .map(Cell::Number)
                .chain([enough]),
        )
    });
    Table {
        name: "savings-by-deadline",
        title: "What one more slot of deadline saves",
        caption: format!(
            "The fall in the least average cost, in percent, from a deadline of L − 1 slots to one of \
             L. {PARAMETERS} The last column has a deadline that the best policy without any \
             deadline always meets, so that no further slot saves anything, to a relative 1e-7. At d = 0 there is no such deadline."
        ),
        columns: &[
            ("waiting", "Waiting cost"),
            ("p_after_idle", "p₀"),
            ("p_after_busy", "p₁"),
            ("d", "d"),
            ("saving_2", "L = 2"),
            ("saving_3", "3"),
            ("saving_4", "4"),
            ("saving_5", "5"),
            ("saving_6", "6"),
            ("saving_7", "7"),
            ("sufficient_deadline", "Enough"),
        ],
        rows: rows.collect(),
    }
}
