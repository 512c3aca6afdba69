//! The text of `check`.

use deferlab::check::{Enclosure, Measure, State, Verdict};

use super::check_result::{Limit, Report, float_text};
use super::text::Page;
use super::values::Criterion;

/// The most digits of a cost, and of a loss or a state.
const COST_DIGITS: usize = 12;
const LOSS_DIGITS: usize = 6;

/// A relative error that may be 0, and is at most this, is called optimal.
const NEGLIGIBLE: f64 = 1e-6;

pub fn render(report: &Report) -> String {
    let (mut page, grade) = (Page::default(), &report.grade);
    page.paragraph("", &answer(report));
    if let Some(limit) = &report.max_error {
        page.paragraph("", &verdict(report, limit));
    }
    for warning in &grade.warnings {
        page.line("");
        page.paragraph("Warning: ", warning);
    }
    page.line("");
    let plural = if report.rows == 1 { "" } else { "s" };
    let policy = match &report.between {
        Some(between) => format!("{} row{plural}, with --between {between}", report.rows),
        None => format!("{} piece{plural}", report.rows),
    };
    page.paragraph("", &format!("{}; {policy}", report.parameters));
    let (costs, losses) = (
        report.digits.min(COST_DIGITS),
        report.digits.min(LOSS_DIGITS),
    );
    let mut row = |name: &str, text: &str| page.paragraph(&format!("  {name:<22}"), text);
    row("average cost", &format!("{:.costs$}", grade.average_cost));
    row(
        "optimal average cost",
        &format!("{:.costs$}", Enclosure::from(&grade.optimal_average_cost)),
    );
    let measures: [(&str, &Measure, &str); 3] = [
        (
            "Bellman residual",
            &grade.bellman_residual,
            "The Bellman residual is the most that changing one action would save.",
        ),
        (
            "worst excess cost",
            &grade.worst_excess_cost,
            "The excess cost is how much more the rest of a run of arrivals costs than under the optimal policy.",
        ),
        (
            "Nash regret",
            &grade.nash_regret,
            "The Nash regret is the most that one selfish agent would save by deviating, and is 0 in an equilibrium.",
        ),
    ];
    let mut meanings = Vec::new();
    for (name, measure, meaning) in measures {
        let text = match measure {
            Ok(worst) if worst.value.low > 0.0 => {
                format!("{:.losses$}, {}", worst.value, place(report, &worst.state))
            }
            Ok(worst) => format!("{:.losses$}", worst.value),
            Err(why) => format!("none. {why}"),
        };
        row(name, &text);
        meanings.extend(measure.is_ok().then_some(meaning));
    }
    meanings.push("Each number has only the digits that its bounds support.");
    meanings.extend((!grade.bounds_allow_for_rounding).then_some(
        "The optimum is from value iteration, whose bounds allow only for an estimate of its rounding error.",
    ));
    page.line("");
    page.paragraph("", &meanings.join(" "));
    for note in &grade.notes {
        page.paragraph("Note: ", note);
    }
    page.finish()
}

/// The relative error in percent.
fn percent(report: &Report) -> String {
    let mut share = report.grade.relative_error;
    let hundredfold = |end: f64| (100.0 * end).min(f64::MAX / 2.0);
    (share.low, share.high) = (
        hundredfold(share.low).next_down().max(0.0),
        hundredfold(share.high).next_up(),
    );
    format!("{share:.3}%")
}

fn answer(report: &Report) -> String {
    let (grade, error) = (&report.grade, report.grade.relative_error);
    if let (Criterion::Nash, Ok(regret)) = (report.criterion, &grade.nash_regret) {
        return match regret.value.low > 0.0 {
            true => format!(
                "This policy is not an exact equilibrium: an agent can save {:.3} by deviating.",
                regret.value
            ),
            false => format!(
                "Against this policy an agent can save {:.3} by deviating; in an equilibrium that is 0.",
                regret.value
            ),
        };
    }
    let mut answer = if error.high == 0.0 {
        "This policy's average cost is exactly the optimal one.".into()
    } else if error.low == 0.0 && error.high <= NEGLIGIBLE {
        format!("This policy's average cost is optimal, to within a relative error of {error:.3}.")
            .replace("of at most", "of")
    } else {
        format!(
            "This policy costs {} more than the optimal one on average.",
            percent(report)
        )
    };
    let is_worse_elsewhere = |measure: &Measure| {
        measure
            .as_ref()
            .is_ok_and(|worst| worst.value.low > NEGLIGIBLE * grade.average_cost.high)
    };
    if error.high <= NEGLIGIBLE && is_worse_elsewhere(&grade.bellman_residual) {
        answer +=
            " But it is not optimal at some states that an empty system seldom or never reaches.";
    }
    answer
}

fn verdict(report: &Report, Limit { limit, verdict }: &Limit) -> String {
    let (what, bounds) = match (report.criterion, &report.grade.nash_regret) {
        (Criterion::Nash, Ok(regret)) => ("regret", regret.value),
        _ => ("relative error", report.grade.relative_error),
    };
    match verdict {
        Verdict::Within => format!("It passes: its {what} is within --max-error {limit}."),
        Verdict::Beyond => format!("It fails: its {what} is above --max-error {limit}."),
        Verdict::Undecided => {
            let [low, high] = bounds.to_decimals();
            let mend = match report.grade.bounds_allow_for_rounding {
                true => "Give a larger --max-error.",
                false => "Give a larger --max-error, or a smaller --tolerance.",
            };
            format!(
                "It does not pass, because we cannot tell whether it is within --max-error {limit}: \
                 its {what} lies between {low} and {high}. {mend}"
            )
        }
    }
}

/// A number rounded for reading.
fn short(value: f64) -> String {
    float_text(
        format!("{value:.0$e}", LOSS_DIGITS - 1)
            .parse()
            .unwrap_or(value),
    )
}

fn place(report: &Report, state: &State) -> String {
    // A supremum is often a limit at the state of a row, from one side.
    let (shown, pending) = (short(state.pending), state.pending);
    let side = match shown.parse::<f64>() {
        Ok(round) if round == pending => "at",
        Ok(round) if round == pending.next_up() => "just below",
        Ok(round) if round == pending.next_down() => "just above",
        _ => "near",
    };
    let (side, shown) = if pending > 0.0 && pending < 1e-300 {
        ("just above", "0".into())
    } else {
        (side, shown)
    };
    let mut text = format!("{side} the state {shown}");
    if report.names_demands {
        text += &format!(" with demand {}", short(state.demand));
    }
    if !state.recent.is_empty() {
        let recent: Vec<_> = state.recent.iter().copied().map(short).collect();
        text += &format!(" and recent '{}'", recent.join(" "));
    }
    let [own, better] = [state.deferred, state.better].map(short);
    match own == better {
        true => format!("{text}, where it defers {own}"),
        false => format!("{text}, where it defers {own} and {better} is better"),
    }
}
