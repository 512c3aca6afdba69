//! Every number that the paper prints as a result, beside ours.

use super::prelude::*;
use crate::Waiting;
use crate::claims::{Report, Verdict};
use crate::formulas::borders::probability_of_always_defer_border;
use crate::formulas::{nash_limit, nash_threshold, optimal_limit, threshold};
use crate::number::power;
use crate::report::notation::stated;
use crate::report::subjects::{FIGURE_4_SETTINGS, figure_1_models, lumped_law, rounds_to, usual};

/// What the paper says of a quantity.
enum Printed {
    Rounded(&'static str),
    /// An expression, and its value.
    Equal(&'static str, Real),
    Above(&'static str, Real),
    Below(&'static str, Real),
}

impl Printed {
    fn agrees_with(&self, ours: &Real) -> Result<bool> {
        Ok(match self {
            Self::Rounded(text) => rounds_to(ours, text)?,
            Self::Equal(_, value) => ours == value,
            Self::Above(_, bound) => ours > bound,
            Self::Below(_, bound) => ours < bound,
        })
    }

    fn text(&self) -> String {
        let (sign, text, value) = match self {
            Self::Rounded(text) => return (*text).into(),
            Self::Equal(text, value) => ("", text, value),
            Self::Above(text, value) => ("> ", text, value),
            Self::Below(text, value) => ("< ", text, value),
        };
        if text.parse::<Real>().is_ok() {
            return format!("{sign}{text}");
        }
        format!("{sign}{text} {}", stated(value))
    }
}

struct Row {
    claim: &'static str,
    quantity: &'static str,
    at: String,
    printed: Printed,
    ours: Real,
}

pub(in crate::report) struct Numbers {
    pub table: Table,
    /// The numbers that differ from ours, though no erratum accounts for it.
    pub surprises: Vec<String>,
}

pub(in crate::report) fn printed_numbers(claims: &[Report]) -> Result<Numbers> {
    let (mut cells, mut surprises) = (Vec::new(), Vec::new());
    for row in rows()? {
        let is_corrected = claims
            .iter()
            .any(|claim| claim.id == row.claim && claim.verdict == Verdict::Corrected);
        let verdict = match (row.printed.agrees_with(&row.ours)?, is_corrected) {
            (true, _) => Verdict::Holds,
            (false, true) => Verdict::Corrected,
            (false, false) => {
                surprises.push(format!("{} at {}", row.quantity, row.at));
                Verdict::Refuted
            }
        };
        cells.push(vec![
            Cell::text(row.quantity),
            Cell::text(row.at),
            Cell::text(row.printed.text()),
            exact(&row.ours),
            Cell::text(verdict.to_string()),
            Cell::Claim(row.claim),
        ]);
    }
    let table = Table {
        name: "paper-numbers",
        title: "The paper's numbers, beside ours",
        caption: "Every value and bound that the text, or the unprinted draft, states for given \
             parameters. Unless a row says otherwise, ψ = 2 and d = 1. A printed decimal holds if \
             ours rounds to it; every other comparison is exact."
            .into(),
        columns: &[
            ("quantity", "Quantity"),
            ("at", "At"),
            ("paper", "Paper"),
            ("ours", "Ours"),
            ("verdict", "Verdict"),
            ("claim", "Claim"),
        ],
        rows: cells,
    };
    Ok(Numbers { table, surprises })
}

fn rows() -> Result<Vec<Row>> {
    use Printed::{Above, Below, Equal, Rounded};
    let (zero, one) = (Real::int(0), Real::int(1));
    let mut rows = Vec::new();
    let mut add = |claim, quantity, at: &str, printed, ours| {
        rows.push(Row {
            claim,
            quantity,
            at: at.into(),
            printed,
            ours,
        });
    };
    let at = |model: &Model<Real>| format!("p = {}", model.arrival_probability());
    let theta = |model: &Model<Real>| threshold(model, &optimal_limit(model));
    let [half, middle, busy] = &figure_1_models()?;

    let a = optimal_limit(half).a;
    let bound = (half.waiting_cost() * (1 + &a)).sqrt() / a;
    add(
        "figure-1-shapes",
        "bound of Proposition 3.2(b)",
        &at(half),
        Below("ψ", half.demand().clone()),
        bound,
    );
    let jump = middle.optimum().policy()?.pieces()[0].to.clone();
    add(
        "figure-1-shapes",
        "first jump x̄₀",
        &at(middle),
        Above("θ(ā∞, b̄∞)", theta(middle)),
        jump,
    );
    for (p, printed) in [
        ("0.001", Above("1/4", Real::ratio(1, 4))),
        ("0.999", Below("1/3", Real::ratio(1, 3))),
    ] {
        let model = usual(p)?;
        add(
            "lemma-4.1a",
            "ã∞, which rises with p",
            &at(&model),
            printed,
            nash_limit(&model).slope,
        );
    }
    for model in [half, middle, busy] {
        add(
            "figure-2-equilibria",
            "x∞",
            &at(model),
            Below("0", zero.clone()),
            nash_threshold(model),
        );
    }

    let (optimum, selfish, p85) = (busy.optimum(), busy.equilibrium().policy()?, &at(busy));
    add(
        "figure-2-equilibria",
        "π*(1)",
        p85,
        Equal("0", zero.clone()),
        optimum.deferred(&one)?,
    );
    add(
        "figure-2-equilibria",
        "π′(1)",
        p85,
        Above("1", one.clone()),
        selfish.at(&one)?,
    );
    add(
        "figure-3-values",
        "π*(0)",
        p85,
        Equal("0", zero.clone()),
        optimum.deferred(&zero)?,
    );
    add(
        "figure-3-values",
        "fixed point of π′",
        p85,
        Rounded("1.2053"),
        nash_limit(busy).fixed_point(),
    );
    let ninth = (0..9).fold(zero.clone(), |y, _| selfish.action(&y));
    add("figure-3-values", "y₉", p85, Rounded("1.2053"), ninth);
    let law = lumped_law(busy, &selfish)?;
    let last = law.len() - 1;
    add(
        "figure-3-values",
        "first k with that yₖ",
        p85,
        Equal("9", Real::int(9)),
        Real::int(last as i32),
    );
    add(
        "figure-3-values",
        "mass at that value",
        p85,
        Equal("p⁹", power(busy.arrival_probability(), 9)),
        law[last].probability.clone(),
    );

    let edge = usual("0.58")?;
    add(
        "figure-4-border",
        "least p with π*(0) = 0",
        "ψ = 2, d = 1",
        Rounded("0.58"),
        probability_of_always_defer_border(&edge),
    );
    let never = edge.arrival_probability() * edge.demand().clone().squared();
    add(
        "figure-4-border",
        "optimal average cost",
        &at(&edge),
        Equal("pψ²", never),
        edge.optimum().average_cost(),
    );
    for [psi, d] in FIGURE_4_SETTINGS {
        let (idle, full) = (Model::parse("0", psi, d)?, Model::parse("1", psi, d)?);
        let (square, fee) = (full.demand().clone().squared(), full.waiting_cost());
        let (start, end) = (format!("p → 0, ψ = {psi}, d = {d}"), full.to_string());
        add(
            "figure-4-ends",
            "price of anarchy",
            &start,
            Equal("1", one.clone()),
            idle.price_of_anarchy(),
        );
        add(
            "figure-4-ends",
            "price of anarchy",
            &end,
            Equal("1 + d/ψ²", 1 + fee / &square),
            full.price_of_anarchy(),
        );
        add(
            "figure-4-ends",
            "equilibrium's average cost",
            &end,
            Equal("ψ² + d", square + fee),
            full.equilibrium().average_cost(),
        );
    }

    let draft = usual("1")?.with_waiting(Waiting::Quadratic);
    let (point, place) = (nash_limit(&draft).fixed_point(), "draft: p = 1, quadratic");
    for printed in ["0.5231", "0.5232"] {
        add(
            "quadratic-steady-state",
            "fixed point of π′",
            place,
            Rounded(printed),
            point.clone(),
        );
    }
    add(
        "quadratic-steady-state",
        "optimal average cost",
        place,
        Equal("ψ²", Real::int(4)),
        draft.optimum().average_cost(),
    );
    add(
        "quadratic-steady-state",
        "price of anarchy",
        place,
        Rounded("1.0684"),
        draft.price_of_anarchy(),
    );
    Ok(rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_that_differs_without_an_erratum_is_a_surprise() {
        assert_eq!(
            printed_numbers(&[]).unwrap().surprises,
            [
                "least p with π*(0) = 0 at ψ = 2, d = 1",
                "optimal average cost at p = 0.58",
                "fixed point of π′ at draft: p = 1, quadratic"
            ]
        );
    }
}
