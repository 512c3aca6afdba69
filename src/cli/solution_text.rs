//! The result of `solve` for people: the answer in a sentence, then the policy, then the details.

use deferlab::Real;

use super::figure::Figure;
use super::pieces_text::{self, ends, formula};
use super::rounding::{DIGITS, POLICY_DIGITS, Rounding};
use super::solution::{Basis, DemandPolicy, Law, Solution, State};
use super::text::{Page, WHERE_TO_FIND_MORE, counted, listed};
use super::values::Criterion;

/// A longer rule from value iteration is only sampled.
const MOST_PIECES_SHOWN: usize = 25;

/// Under another deadline than two slots, rules with more pieces than this in all are sampled.
const MOST_PIECES_IN_ALL: usize = 40;

pub fn render(solution: &Solution) -> String {
    let (mut page, extras) = (Page::default(), &solution.extras);
    let rounding = solution.display.rounding;
    page.paragraph("", &answer(solution));
    if let Some(policy) = policy_in_words(solution) {
        page.paragraph("", &policy);
    }
    policies(&mut page, solution);
    if let (Some(name), Some(description)) = (extras.regime, extras.regime_description) {
        let whose = match solution.criterion {
            Criterion::Optimal => "This policy",
            Criterion::Nash => "This equilibrium",
            Criterion::Approximate => "The optimal policy",
        };
        page.heading(format!("{whose} is of the kind \"{name}\". {description}"));
    }
    states(&mut page, &solution.at, rounding);
    costs(&mut page, solution);
    functions(&mut page, solution);
    if let Some(pending) = &extras.pending_law {
        law(&mut page, pending, rounding);
    }
    page.line("");
    let notes = solution.notes.iter().filter_map(|note| note.for_people());
    notes.for_each(|note| page.paragraph("", note));
    page.paragraph("", &accuracy(solution));
    if let Some(certificate) = &extras.certificate {
        let (file, [low, high]) = (&certificate.file, &certificate.average_cost_bounds);
        page.heading(format!(
            "The certificate {file} proves that the least average cost is in [{low}, {high}]. It \
             has a policy of its own, in fractions. Check it with `deferlab recheck`."
        ));
    }
    page.finish()
}

fn answer(solution: &Solution) -> String {
    let cost = (solution.display.rounding).in_a_sentence(&solution.average_cost);
    let whose = match solution.criterion {
        Criterion::Optimal => "The optimal policy",
        Criterion::Nash => "This equilibrium of selfish requests",
        Criterion::Approximate => "The paper's approximate policy",
    };
    let comparison = match &solution.extras.optimal_average_cost {
        Some(Figure::Exact(least, _)) => match solution.average_cost.value() - least {
            excess if excess == Real::default() => ", the same as the optimal policy".into(),
            excess => format!(
                ", {:.3}% more than the optimal policy",
                excess / least * 100
            ),
        },
        _ => String::new(),
    };
    format!(
        "{whose} costs {cost} per slot in the long run{comparison}, when the system starts empty, {}.",
        solution.parameters.in_words()
    )
}

/// The policy for one size and two slots in a sentence, or the start of it if it has many pieces.
fn policy_in_words(solution: &Solution) -> Option<String> {
    let rounding = solution.display.rounding;
    let policy = solution.extras.regime.and(solution.policies.first())?;
    let pieces = &policy.pieces[..policy.pieces.len().min(3)];
    let first = pieces.first()?;
    let action = |index: usize| formula(&pieces[index].formula, rounding);
    let border = &ends(pieces, rounding)[1];
    let above = match first.includes_to {
        true => format!("x is above {border}"),
        false => format!("x is {border} or more"),
    };
    let defers = match (pieces.len(), action(0).as_str()) {
        (1, "0") => return Some("No request defers any work.".into()),
        (1, only) => only.into(),
        (2, "0") => format!("{} if {above}, and otherwise nothing", action(1)),
        (_, "0") => format!("nothing unless {above}"),
        _ => return None,
    };
    Some(format!(
        "A request that finds the work x pending defers {defers}."
    ))
}

fn policies(page: &mut Page, solution: &Solution) {
    let (rounding, policies) = (solution.display.rounding, &solution.policies);
    if let Some(digest) = &solution.digest {
        digest.write_schedules(page);
        let pieces = policies.iter().map(|policy| policy.pieces.len());
        if pieces.sum::<usize>() > MOST_PIECES_IN_ALL {
            return digest.write_samples(page);
        }
        for policy in policies {
            pieces_text::table(page, &rule_heading(policy), &policy.pieces, rounding);
        }
        return;
    }
    let is_exact = solution.extras.regime.is_some();
    let is_sampled = |policy: &DemandPolicy| !is_exact && policy.pieces.len() > MOST_PIECES_SHOWN;
    for policy in policies {
        let size = match is_exact {
            true => String::new(),
            false => format!(" of size {}", Rounding::Short.number(&policy.demand)),
        };
        let heading =
            format!("Work that a request{size} defers, by the pending work x that it finds");
        match is_sampled(policy) {
            true => pieces_text::samples(page, &heading, &policy.pieces),
            false => pieces_text::table(page, &heading, &policy.pieces, rounding),
        }
    }
    if policies.iter().any(is_sampled) {
        page.heading(WHERE_TO_FIND_MORE);
    }
}

fn brought(demand: &Figure) -> String {
    match demand.is_zero() {
        true => "no request".into(),
        false => format!("a request of size {}", Rounding::Short.number(demand)),
    }
}

fn rule_heading(policy: &DemandPolicy) -> String {
    let since = match policy.earlier_demands.as_deref() {
        None => String::new(),
        Some([]) => ", if x is all from the last slot".into(),
        Some(slots) => format!(
            ", if the oldest unfinished request came {} slots ago and was followed by {}",
            slots.len() + 1,
            listed(&slots.iter().map(brought).collect::<Vec<_>>(), "and then")
        ),
    };
    format!(
        "Work left after a slot with {}, by the pending work x{since}",
        brought(&policy.demand)
    )
}

pub fn states(page: &mut Page, states: &[State], rounding: Rounding) {
    if states.is_empty() {
        return;
    }
    page.heading("At the pending work x of --at");
    let labelled = |label: &str, value: Option<&Figure>| {
        value.map_or(String::new(), |value| {
            format!("{label} {}", rounding.with_form(value))
        })
    };
    page.table(states.iter().map(|state| {
        // Rounding could move x to the other side of a jump.
        let x = match rounding {
            Rounding::Short => rounding.number(&Figure::Given(state.pending.value())),
            Rounding::AsAsked => state.pending.to_string(),
        };
        let demand = state.demand.as_ref();
        let with = demand.map_or(String::new(), |demand| {
            format!(", with {}", brought(demand))
        });
        [
            format!("x = {x}{with}"),
            labelled("defers", Some(&state.deferred)),
            labelled("cost", state.cost.as_ref()),
            labelled("excess", state.excess_cost.as_ref()),
        ]
    }));
    if states.iter().any(|state| state.cost.is_some()) {
        let excess = match states[0].excess_cost {
            Some(_) => " The excess is how far that is above the optimal policy's.",
            None => "",
        };
        let cost =
            "The cost is the expected total from x on, until a slot comes without a request.";
        page.paragraph("  ", &format!("{cost}{excess}"));
    }
}

fn costs(page: &mut Page, solution: &Solution) {
    let (extras, rounding) = (&solution.extras, solution.display.rounding);
    let cost = |figure: &Figure| match figure {
        Figure::Bounded(bounds) => match rounding.number(figure) {
            number if number.parse::<Real>().is_ok() => {
                format!("{number}, within {}", rounding.interval(bounds))
            }
            range => range,
        },
        _ => rounding.with_form(figure),
    };
    let whose = match solution.criterion {
        Criterion::Nash => "this equilibrium",
        _ => "this policy",
    };
    let optimal = extras.optimal_average_cost.as_ref();
    let rows = [
        (whose, Some(&solution.average_cost)),
        ("the optimal policy", optimal),
        ("never deferring", Some(&solution.display.never_defer_cost)),
    ];
    page.heading("Average cost per slot");
    page.table(
        rows.into_iter()
            .filter_map(|(name, value)| Some([name.into(), cost(value?)])),
    );
    if let Some(excess) = &extras.worst_excess_cost {
        page.heading(format!(
            "Started with the worst amount of pending work, it is expected to cost {} more than the \
             optimal policy until a slot comes without a request.",
            rounding.in_a_sentence(excess)
        ));
    }
    price_of_anarchy(page, solution);
}

fn price_of_anarchy(page: &mut Page, solution: &Solution) {
    let (extras, rounding) = (&solution.extras, solution.display.rounding);
    let (Some(own), Some(worst)) = (
        &extras.price_of_anarchy,
        &extras.worst_known_price_of_anarchy,
    ) else {
        return;
    };
    let (worst, found) = match &extras.worst_known_stairs {
        Some(stairs) => {
            let [first, second] = (stairs.each_ref())
                .map(|stair| Rounding::Short.number(&Figure::Given(stair.value())));
            let found = format!(
                "The worst known one is a staircase: a request defers the next of a rising list of \
                 amounts, which starts with {first} and {second}. Exact arithmetic proves that it is \
                 an equilibrium. "
            );
            (format!("at least {}", rounding.lower_bound(worst)), found)
        }
        None => (rounding.with_form(worst), String::new()),
    };
    page.heading("Price of anarchy, which is an equilibrium's average cost over the optimal one");
    page.table([
        ["this equilibrium".into(), rounding.with_form(own)],
        ["the worst known".into(), worst],
    ]);
    let never = match extras.never_defer_is_equilibrium {
        Some(true) => "an equilibrium",
        _ => "not an equilibrium",
    };
    let search = solution.display.search_for_worse.unwrap_or_default();
    page.paragraph(
        "  ",
        &format!("{found}{search}A worse equilibrium may exist. Never deferring is {never} here."),
    );
}

/// The cost functions that were asked for, and the problem of `--stages`.
fn functions(page: &mut Page, solution: &Solution) {
    let (extras, display) = (&solution.extras, &solution.display);
    let functions = [
        (
            "Expected total cost J(x) from the pending work x on, until a slot comes without a request",
            &extras.cost_function,
        ),
        (
            "How much more it costs to start from the pending work x than from none: J(x) − J(0)",
            &extras.relative_cost_function,
        ),
        (
            "Excess of that cost over the optimal policy's",
            &extras.excess_cost_function,
        ),
    ];
    if display.shows_cost_function {
        for (heading, pieces) in functions {
            if let Some(pieces) = pieces {
                pieces_text::table(page, heading, pieces, display.rounding);
            }
        }
        if functions.iter().all(|(_, pieces)| pieces.is_none()) {
            page.heading(
                "There is no cost function to list. There is one for the optimal policy, and below \
                 p = 1 for the approximate one, with --psi and a deadline of 2 slots.",
            );
        }
    }
    if let Some(stage) = &extras.stage {
        let k = stage.k;
        let heading = format!(
            "Work deferred if the policy plans for at most {} (the paper's {k}-stage problem)",
            counted(k, "more request")
        );
        pieces_text::table(page, &heading, &stage.pieces, display.rounding);
        if display.shows_cost_function {
            let heading = format!("Cost of the {k}-stage problem");
            pieces_text::table(page, &heading, &stage.cost_function, display.rounding);
        }
    }
}

fn law(page: &mut Page, Law(law): &Law, rounding: Rounding) {
    if let [only] = law.atoms.as_slice()
        && only.pending.is_zero()
        && law.remaining_probability.is_zero()
    {
        return page.heading("From an empty start, no request ever finds any work pending.");
    }
    page.heading("Pending work that a request finds in the long run, from an empty start");
    let atoms = law.atoms.iter();
    let atoms = atoms.map(|atom| (rounding.number(&atom.pending), &atom.probability));
    let others = law.limit.as_ref().map_or("other amounts".into(), |limit| {
        format!("other amounts, which tend to {}", rounding.number(limit))
    });
    let rest = Some((others, &law.remaining_probability)).filter(|(_, share)| !share.is_zero());
    page.table(atoms.chain(rest).map(|(pending, share)| {
        let share = rounding.number(share);
        [pending, format!("with probability {share}")]
    }));
}

/// What the digits promise, and which flags give more.
fn accuracy(solution: &Solution) -> String {
    if solution.display.rounding == Rounding::AsAsked {
        let tolerance = solution.extras.tolerance.as_ref();
        let met = tolerance.map(|tolerance| format!(" The bounds meet the tolerance {tolerance}."));
        return solution.guarantee.clone() + &met.unwrap_or_default();
    }
    let rounded = format!("correctly rounded to {DIGITS} significant digits");
    let tolerance = solution.extras.tolerance.as_deref().unwrap_or_default();
    let near = format!(
        "They meet the tolerance {tolerance}. The policy is rounded to {POLICY_DIGITS} digits here, \
         and its actions are only near the optimal ones. With all its digits it costs at most the \
         upper bound"
    );
    let estimated = "allow only for an estimate of the rounding error of floating point";
    let promise = match solution.display.basis {
        Basis::ClosedForm => format!("Results are {rounded}, and one with fewer is exact."),
        Basis::Heuristic => format!(
            "The policy is {rounded}. The bounds on the costs {estimated}, and meet the tolerance \
             {tolerance}."
        ),
        Basis::ExactCost => format!(
            "The average cost is from a closed form, and is {rounded}. The policy attains it, and is \
             rounded to {POLICY_DIGITS} digits here."
        ),
        Basis::ProvedBounds => format!(
            "The bounds on the least average cost were proved in exact fractions. {near}, if our \
             estimate of its rounding error holds."
        ),
        Basis::EstimatedBounds => {
            format!("The bounds on the least average cost {estimated}. {near}.")
        }
    };
    let more = match solution.display.offers_cost_function {
        true => "--digits N gives more digits, and --cost-function the cost from each state.",
        false => "--digits N gives more digits.",
    };
    format!("{promise} {more}")
}
