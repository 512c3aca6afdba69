//! The result of `solve` for people.

use super::arguments::Criterion;
use super::several::MixedSolution;
use super::solution::{Law, Line, Parabola, Solution, Span, State};
use super::text::Page;

pub fn render(solution: &Solution) -> String {
    let (mut page, extras) = (Page::default(), &solution.extras);
    let regime = match solution.criterion {
        Criterion::Optimal => "Regime",
        Criterion::Nash => "Kind",
        Criterion::Approximate => "Regime of the optimum",
    };
    page.line(format!(
        "{} at {}",
        solution.criterion.title(),
        solution.parameters
    ));
    page.paragraph(
        "",
        &format!(
            "{regime}: {}. {}",
            solution.regime, solution.regime_description
        ),
    );
    page.line("");
    let figures = [
        ("average cost", Some(solution.average_cost.clone())),
        ("optimal average cost", extras.optimal_average_cost.clone()),
        (
            "price of anarchy of this equilibrium",
            extras.price_of_anarchy.clone(),
        ),
        (
            "worst known price of anarchy",
            extras.worst_known_price_of_anarchy.clone(),
        ),
        (
            "worst excess cost of a run",
            extras.worst_excess_cost.clone(),
        ),
        (
            "\"never defer\" is an equilibrium",
            extras
                .never_defer_is_equilibrium
                .map(|is| if is { "yes" } else { "no" }.into()),
        ),
    ];
    page.table(
        figures
            .into_iter()
            .filter_map(|(name, value)| Some([name.into(), value?])),
    );

    for policy in &solution.policies {
        lines(
            &mut page,
            "Amount deferred, by the pending service x that a request finds",
            &policy.pieces,
        );
    }
    for (heading, function) in [
        (
            "Expected cost J(x) of the rest of a run of arrivals",
            &extras.cost_function,
        ),
        ("Relative cost J(x) − J(0)", &extras.relative_cost_function),
        (
            "Excess of that cost over the optimal one",
            &extras.excess_cost_function,
        ),
    ] {
        if let Some(pieces) = function {
            parabolas(&mut page, heading, pieces);
        }
    }
    if let Some(stage) = &extras.stage {
        lines(
            &mut page,
            &format!("Amount deferred in the {}-stage problem", stage.k),
            &stage.pieces,
        );
        parabolas(
            &mut page,
            &format!("Cost of the {}-stage problem", stage.k),
            &stage.cost_function,
        );
    }
    law(&mut page, &solution.pending_law);
    states(&mut page, &solution.at);
    page.line("");
    for note in solution.notes.iter().chain([&solution.guarantee]) {
        page.paragraph("", note);
    }
    page.finish()
}

/// A longer policy for one of several sizes is only counted.
const MOST_PIECES_SHOWN: usize = 25;

pub fn render_mixed(solution: &MixedSolution) -> String {
    let mut page = Page::default();
    page.line(format!(
        "{} at {}",
        solution.criterion.title(),
        solution.parameters
    ));
    page.line("");
    let between = |[low, high]: &[String; 2]| format!("[{low}, {high}]");
    let figures = [
        ("average cost", Some(solution.average_cost.clone())),
        ("its bounds", Some(between(&solution.average_cost_bounds))),
        ("their tolerance", Some(solution.tolerance.clone())),
        (
            "optimal average cost",
            solution.optimal_average_cost.clone(),
        ),
        (
            "its bounds",
            solution.optimal_average_cost_bounds.as_ref().map(between),
        ),
    ];
    page.table(
        figures
            .into_iter()
            .filter_map(|(name, value)| Some([name.into(), value?])),
    );
    for policy in &solution.policies {
        let heading = format!(
            "Amount that a request of size {} defers, by the pending service x",
            policy.demand
        );
        match policy.pieces.len() {
            count if count > MOST_PIECES_SHOWN => {
                page.heading(heading);
                page.line(format!(
                    "  {count} pieces: use --format json for them all, or --at or --plot"
                ));
            }
            _ => lines(&mut page, &heading, &policy.pieces),
        }
    }
    states(&mut page, &solution.at);
    page.line("");
    for note in solution.notes.iter().chain([&solution.guarantee]) {
        page.paragraph("", note);
    }
    page.finish()
}

pub fn states(page: &mut Page, states: &[State]) {
    if !states.is_empty() {
        page.heading("At the states given");
        let labelled = |label: &str, value: &Option<String>| {
            value
                .as_ref()
                .map_or(String::new(), |v| format!("{label} {v}"))
        };
        page.table(states.iter().map(|state| {
            let (x, deferred) = (
                format!("{} x = {}", labelled("size", &state.demand), state.pending)
                    .trim_start()
                    .into(),
                format!("defers {}", state.deferred),
            );
            [
                x,
                deferred,
                labelled("cost", &state.cost),
                labelled("excess", &state.excess_cost),
            ]
        }));
    }
}

fn lines(page: &mut Page, heading: &str, pieces: &[Span<Line>]) {
    page.heading(heading);
    page.table(pieces.iter().map(|piece| {
        [
            interval(piece),
            polynomial([(&piece.formula.slope, " x"), (&piece.formula.intercept, "")]),
        ]
    }));
}

fn parabolas(page: &mut Page, heading: &str, pieces: &[Span<Parabola>]) {
    page.heading(heading);
    page.table(pieces.iter().map(|piece| {
        let Parabola {
            square,
            linear,
            constant,
        } = &piece.formula;
        [
            interval(piece),
            polynomial([(square, " x²"), (linear, " x"), (constant, "")]),
        ]
    }));
}

fn law(page: &mut Page, law: &Law) {
    page.heading("Pending service that requests find, from an empty start");
    let atoms = law
        .atoms
        .iter()
        .map(|atom| (atom.pending.clone(), &atom.probability));
    let others = law.limit.as_ref().map_or("others".into(), |limit| {
        format!("others, tending to {limit}")
    });
    let rest = (law.remaining_probability != "0").then_some((others, &law.remaining_probability));
    page.table(
        atoms
            .chain(rest)
            .map(|(pending, share)| [pending, format!("with probability {share}")]),
    );
}

fn interval<F>(piece: &Span<F>) -> String {
    let (open, close) = (
        if piece.includes_from { '[' } else { '(' },
        if piece.includes_to { ']' } else { ')' },
    );
    format!("{open}{}, {}{close}", piece.from, piece.to)
}

fn polynomial<const N: usize>(terms: [(&String, &str); N]) -> String {
    let terms = terms
        .into_iter()
        .filter(|(coefficient, _)| *coefficient != "0");
    let sum = terms
        .map(|(coefficient, power)| format!("{coefficient}{power}"))
        .collect::<Vec<_>>()
        .join(" + ");
    if sum.is_empty() {
        "0".into()
    } else {
        sum.replace("+ -", "- ")
    }
}
