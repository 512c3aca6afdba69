//! The result of `replay` for people.

use super::replay_result::{Comparison, Float};
use super::rounding::float;
use super::text::{Page, counted};

/// `value` to so many significant digits, without zeros at the end of its fraction.
fn short(Float(value): Float, digits: usize) -> String {
    let text = float(value, digits);
    let (number, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    match number.contains('.') {
        true => [number.trim_end_matches('0').trim_end_matches('.'), exponent].concat(),
        false => text,
    }
}

pub fn render(result: &Comparison) -> String {
    let mut page = Page::default();
    page.paragraph("", &answer(result));
    for warning in &result.warnings {
        page.paragraph("Warning: ", warning);
    }
    page.heading(format!(
        "With slots of {}, a deadline of {}, and a {} waiting cost with d = {}",
        result.slot,
        counted(result.deadline, "slot"),
        result.waiting,
        short(result.d, 12),
    ));
    policies(&mut page, result);
    page.heading("The log");
    log(&mut page, result);
    if let Some(expected) = result.fit.expected_optimal_cost {
        page.heading("How far the log is from the paper's model");
        let expectation = format!(
            "If the log followed the model, the optimal policy would change the cost by about {}.",
            change(result, expected)
        );
        for sentence in result.fit.assessment.iter().chain([&expectation]) {
            page.paragraph("  - ", sentence);
        }
    }
    page.line("");
    for note in &result.notes {
        page.paragraph("", note);
    }
    page.finish()
}

/// What a cost saves against never deferring, as a share.
fn saving(result: &Comparison, Float(cost): Float) -> f64 {
    1.0 - cost / result.policies[0].total_cost.0
}

fn change(result: &Comparison, cost: Float) -> String {
    format!("{:+.2}%", 0.0 - 100.0 * saving(result, cost))
}

fn answer(result: &Comparison) -> String {
    let best = &result.recommended;
    let advice = match best.saving.0 {
        0.0 => format!(
            "Use {}: on this log, none of the replayed policies that know only the past saves \
             anything by deferring.",
            best.policy
        ),
        share => format!(
            "Use {}: on this log it saves {}% against never deferring, the most of the replayed \
             policies that know only the past.",
            best.policy,
            if share < 1e-4 {
                "less than 0.01".into()
            } else {
                format!("{:.2}", 100.0 * share)
            }
        ),
    };
    let [low, high] = result.least_cost_bounds;
    let [most, least] = [low, high].map(|cost| 100.0 * saving(result, cost).max(0.0));
    let hindsight = if low.0 < high.0 {
        // The ends are rounded outwards.
        let (least, most) = (
            (100.0 * least).floor() / 100.0,
            (100.0 * most).ceil() / 100.0,
        );
        format!("between {least:.2}% and {most:.2}%")
    } else {
        format!("{most:.2}%")
    };
    format!("{advice} With the whole log known in advance, the best schedule saves {hindsight}.")
}

fn log(page: &mut Page, result: &Comparison) {
    let fit = &result.fit;
    for note in &result.reading {
        page.paragraph("  ", note);
    }
    let [least, greatest] = fit.demand_range.map(|demand| short(demand, 6));
    let rows = [
        (
            "requests",
            format!(
                "{}, of which {} have the size 0",
                result.requests, result.zero_size_requests
            ),
        ),
        ("first time", result.first_time.clone()),
        ("last time", result.last_time.clone()),
        (
            "slots",
            format!(
                "{}, from {} to {}",
                result.slots, result.first_slot, result.last_slot
            ),
        ),
        (
            "busy slots",
            format!(
                "{}, so p = {}",
                result.busy_slots,
                short(fit.arrival_probability, 4)
            ),
        ),
        (
            "work in a busy slot",
            format!(
                "{} on average, from {least} to {greatest}",
                short(fit.mean_demand, 6)
            ),
        ),
    ];
    page.table(rows.map(|(name, value)| [name.into(), value]));
}

fn policies(page: &mut Page, result: &Comparison) {
    let heading = [
        "policy",
        "total cost",
        "change",
        "service",
        "waiting",
        "peak load",
        "deferred",
    ]
    .map(String::from);
    let mut policies: Vec<_> = result.policies.iter().collect();
    policies.sort_by_key(|policy| !policy.is_causal);
    let rows = Vec::from_iter(
        std::iter::once(heading).chain(policies.iter().map(|policy| {
            [
                policy.name.into(),
                short(policy.total_cost, 12),
                change(result, policy.total_cost),
                short(policy.service_cost, 6),
                short(policy.waiting_cost, 6),
                short(policy.peak_load, 6),
                format!("{:.1}%", 100.0 * policy.share_deferred.0),
            ]
        })),
    );
    page.grid(&rows);
    page.paragraph(
        "  ",
        "The total is the service cost, which is the sum of each slot's load squared, plus the waiting \
         cost. The change is against never-defer. The last column is the share of all work that waited.",
    );
}
