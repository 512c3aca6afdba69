//! The two counterexamples to Lemma 4.3 that keep the paper's rule for ties.

use super::policies::policy_panel;
use super::prelude::*;
use crate::formulas::{nash_limit, nash_threshold};
use crate::report::chart::policy_lines;
use crate::solve::Staircase;
use crate::{Error, Policy};

/// Stairs narrower than this share of ψ are too small to see, and are left out.
const NARROWEST_STAIR: f64 = 1e-4;

/// The staircase beside the paper's equilibrium, and a sentence on it for a caption.
pub(super) fn equilibrium_panel(title: &str) -> Result<(Panel, String)> {
    let busy = Model::parse("0.95", "2", "1.25")?;
    let stairs = busy
        .staircase_from(Staircase::plain_start(), &Real::int(0))
        .and_then(|staircase| staircase.policy(&busy))
        .ok_or_else(|| Error::Undefined(format!("the staircase at {busy} is no equilibrium")))?;
    let mut steps = policy_lines(&stairs);
    steps.retain(|step| {
        (&step[1].x - &step[0].x).to_f64() > NARROWEST_STAIR * busy.demand().to_f64()
    });
    let panel = with_threshold(policy_panel(title, &busy), &busy, 0.11)
        .with(
            "the paper's equilibrium",
            Look::Line(Pen::BAND),
            policy_lines(&busy.equilibrium().policy()?),
        )
        .with("staircase", Look::Line(Pen::BLACK), steps);
    let sentence = format!(
        "At {busy} the threshold is x∞ ≈ {:.3}, yet in the staircase equilibrium an empty \
         system defers {}.",
        nash_threshold(&busy),
        stairs.action(&Real::int(0))
    );
    Ok((panel, sentence))
}

pub(super) fn figure() -> Result<Figure> {
    let (first, about_stairs) = equilibrium_panel("A staircase equilibrium")?;
    let model = Model::parse("1/2", "2", "27/8")?;
    let start = Policy::above(nash_threshold(&model), nash_limit(&model), model.demand());
    let rounds = model.appendix_iteration(start);
    let near = Panel::new(
        "The iteration in the proof",
        Axis::linear(PENDING, 1.4, 2.0),
        Axis::linear(DEFERRED, 0.0, 2.0),
    );
    let mut second = with_threshold(near, &model, 0.035);
    for ((name, pen), policy) in ["π′₀", "π′₁", "π′₂"]
        .into_iter()
        .zip(Pen::THREE)
        .zip(&rounds)
    {
        let mut lines = policy_lines(policy);
        // The first piece is 0, and is shown from the left edge only.
        lines[0][0].x = Real::ratio(7, 5);
        second = second.with(name, Look::Line(pen), lines);
    }
    let [start, next, last] = rounds.each_ref().map(Policy::first_deferral);
    Ok(Figure::new(
        "staircase",
        "Two counterexamples to Lemma 4.3 that keep the paper's rule for ties",
        format!(
            "The lemma allows no deferral up to x∞. (a) {about_stairs} It has infinitely many \
             stairs. (b) At {model}, each strategy is the exact best response to the one before. \
             They defer above {start:.6}, {next:.6} and {last:.6}, and the proof asserts that none \
             defers up to the first of these."
        ),
        vec![first, second],
    ))
}

/// Marks x∞, with its label this far to the right.
fn with_threshold(panel: Panel, model: &Model<Real>, offset: f64) -> Panel {
    let threshold = nash_threshold(model);
    let [low, high] =
        [Real::int(0), model.demand().clone()].map(|u| Point::new(threshold.clone(), u));
    panel
        .guide("x∞", low, high)
        .label("x∞", threshold.to_f64() + offset, 1.85)
}
