//! The result of `solve` for people.

use super::solution::{DemandPolicy, Law, Line, Parabola, Solution, Span, State};
use super::text::Page;
use super::values::Criterion;

/// A longer rule from value iteration is only counted.
const MOST_PIECES_SHOWN: usize = 25;

/// Under another deadline than two slots, rules with more pieces than this in all are sampled.
const MOST_PIECES_IN_ALL: usize = 40;

pub fn render(solution: &Solution) -> String {
    let (mut page, extras) = (Page::default(), &solution.extras);
    let regime = match solution.criterion {
        Criterion::Optimal => "Regime",
        Criterion::Nash => "Kind",
        Criterion::Approximate => "Regime of the optimum",
    };
    page.paragraph(
        "",
        &format!("{} at {}", solution.criterion.title(), solution.parameters),
    );
    if let (Some(name), Some(description)) = (extras.regime, extras.regime_description) {
        page.paragraph("", &format!("{regime}: {name}. {description}"));
    }
    page.line("");
    let between = |[low, high]: &[String; 2]| format!("[{low}, {high}]");
    let bounds = extras
        .tolerance
        .as_ref()
        .map(|_| between(&solution.average_cost_bounds));
    let figures = [
        ("average cost", Some(solution.average_cost.clone())),
        ("its bounds", bounds),
        ("their tolerance", extras.tolerance.clone()),
        ("optimal average cost", extras.optimal_average_cost.clone()),
        (
            "its bounds",
            extras.optimal_average_cost_bounds.as_ref().map(between),
        ),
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

    policies(&mut page, solution);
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
    if let Some(pending) = &extras.pending_law {
        law(&mut page, pending);
    }
    states(&mut page, &solution.at);
    page.line("");
    for note in solution.notes.iter().chain([&solution.guarantee]) {
        page.paragraph("", note);
    }
    if let Some(certificate) = &extras.certificate {
        let (file, bounds) = (&certificate.file, between(&certificate.average_cost_bounds));
        page.line("");
        page.paragraph(
            "",
            &format!(
                "The certificate {file} proves that the least average cost is in {bounds}. It has a \
                 policy of its own, in fractions. Check it with `deferlab recheck`."
            ),
        );
    }
    page.finish()
}

fn policies(page: &mut Page, solution: &Solution) {
    if let Some(digest) = &solution.digest {
        digest.write_schedules(page);
        let pieces = solution.policies.iter().map(|policy| policy.pieces.len());
        if pieces.sum::<usize>() > MOST_PIECES_IN_ALL {
            return digest.write_samples(page);
        }
    }
    for policy in &solution.policies {
        if solution.extras.regime.is_some() {
            let heading = "Amount deferred, by the pending service x that a request finds";
            lines(page, heading, &policy.pieces);
        } else if solution.digest.is_some() {
            lines(page, &situation(policy), &policy.pieces);
        } else {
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
                _ => lines(page, &heading, &policy.pieces),
            }
        }
    }
}

fn situation(policy: &DemandPolicy) -> String {
    let brings = match policy.demand.as_str() {
        "0" => "no request".into(),
        size => format!("a request of size {size}"),
    };
    let since = match policy.earlier_demands.as_deref() {
        None => String::new(),
        Some([]) => ", if x is from the last slot alone".into(),
        Some(slots) => format!(
            ", if the oldest unfinished request came {} slots ago, and then came {}",
            slots.len() + 1,
            slots.join(", ")
        ),
    };
    format!("Work left after a slot that brings {brings}, by the pending work x{since}")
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
            let brings = match state.demand.as_deref() {
                None => String::new(),
                Some("0") => "no request, ".into(),
                Some(size) => format!("size {size} "),
            };
            let (x, deferred) = (
                format!("{brings}x = {}", state.pending),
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
    page.line("");
    page.paragraph("", heading);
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
