//! The result of `replay` for people.

use deferlab::{Number, Waiting};

use super::replay::{Comparison, Float};
use super::text::Page;

/// `value` to at most so many significant digits. It is never padded with zeros that are not its own.
fn short(Float(value): Float, digits: usize) -> String {
    let text = format!("{:.digits$}", value.to_real().expect("results are finite"));
    match text.contains('.') && !text.contains('e') {
        true => text.trim_end_matches('0').trim_end_matches('.').into(),
        false => text,
    }
}

pub fn render(result: &Comparison) -> String {
    let (mut page, fit) = (Page::default(), &result.fit);
    page.line(format!(
        "Replay with slots of {}, d = {}, {} waiting cost",
        result.slot,
        short(result.d, 12),
        Waiting::from(result.waiting)
    ));
    page.paragraph("", &result.reading.join(" "));
    page.line("");
    let [least, greatest] = fit.demand_range.map(|demand| short(demand, 6));
    let rows = [
        (
            "requests",
            format!(
                "{}, of which {} have the size 0",
                result.requests, result.zero_size_requests
            ),
        ),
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
            "their demand",
            format!(
                "{} on average, from {least} to {greatest}",
                short(fit.mean_demand, 6)
            ),
        ),
    ];
    page.table(rows.map(|(name, value)| [name.into(), value]));

    let never = result.policies[0].total_cost.0;
    let against = |cost: Float| format!("{:+.2}%", 100.0 * (cost.0 / never - 1.0));
    page.heading("How far the log is from the model");
    let expectation = format!(
        "If the log followed the model, the optimal policy would change the \
                               cost by about {}.",
        against(fit.expected_optimal_cost)
    );
    for sentence in fit.assessment.iter().chain([&expectation]) {
        page.paragraph("  - ", sentence);
    }
    page.line("");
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
    page.table(
        std::iter::once(heading).chain(result.policies.iter().map(|policy| {
            [
                policy.name.into(),
                short(policy.total_cost, 12),
                against(policy.total_cost),
                short(policy.service_cost, 6),
                short(policy.waiting_cost, 6),
                short(policy.peak_load, 6),
                format!("{:.1}%", 100.0 * policy.share_deferred.0),
            ]
        })),
    );
    page.line("");
    result
        .notes
        .iter()
        .for_each(|note| page.paragraph("", note));
    page.finish()
}
