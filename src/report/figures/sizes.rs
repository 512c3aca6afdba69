//! Requests of two sizes: the draft's figure, and what the paper's heuristic loses.

use rayon::prelude::*;

use super::policies::policy_panel;
use super::prelude::*;
use crate::Waiting;
use crate::formulas::always_defer_border;
use crate::report::chart::{End, policy_lines};
use crate::report::subjects::{Costs, SIZE_PROBABILITIES, evenly_spaced, two_sizes};

pub(super) fn draft() -> Result<Figure> {
    let mut panels = Vec::new();
    for probabilities in SIZE_PROBABILITIES {
        let mixture = two_sizes(probabilities, Real::int(1), Waiting::Quadratic)?;
        let mut panel = policy_panel(title(probabilities), mixture.largest());
        for (((size, _), policy), pen) in mixture
            .demands()
            .zip(mixture.optimum(1e-12)?.policies)
            .zip(Pen::THREE)
        {
            panel = panel.with(
                format!("size {size}"),
                Look::Line(pen),
                rounded(policy_lines(&policy.to_real())),
            );
        }
        panels.push(panel);
    }
    Ok(Figure::new(
        "draft-two-sizes",
        "Draft figure. Optimal policies for two sizes",
        "The sizes 1 and 3, under the quadratic waiting cost with d = 1. These policies are \
         within 1e-12 of the optimal cost, relatively.",
        panels,
    ))
}

/// The strokes to four decimals, since further digits depend on the solver's tolerance.
fn rounded(mut strokes: Vec<Stroke>) -> Vec<Stroke> {
    let round = |value: &Real| Real::ratio((value.to_f64() * 1e4).round() as i64, 10_000);
    for point in strokes.iter_mut().flatten() {
        (point.x, point.y) = (round(&point.x), round(&point.y));
    }
    strokes
}

fn title([small, large]: [&str; 2]) -> String {
    format!("Probabilities {small} and {large}")
}

pub(super) fn loss() -> Result<Figure> {
    let mut panels = Vec::new();
    for probabilities in SIZE_PROBABILITIES {
        let mut panel = Panel::new(
            title(probabilities),
            Axis::linear("waiting cost d", 0.0, 2.0),
            Axis::linear("excess average cost, in %", 0.0, 25.0),
        );
        for (waiting, pen) in Waiting::ALL.into_iter().zip(Pen::THREE) {
            panel = panel.with(
                waiting.to_string(),
                Look::Line(pen),
                rounded(losses(probabilities, waiting)?),
            );
        }
        panels.push(panel);
    }
    Ok(Figure::new(
        "heuristic-loss",
        "What the heuristic for several sizes loses",
        "For the sizes 1 and 3. The paper gives no bound. The heuristic stops deferring \
         altogether once that no longer pays for the mean size, and its loss jumps there, as \
         large requests still gain by deferring. The paper states it for the fixed cost; we apply \
         the same recipe to the others.",
        panels,
    ))
}

fn losses(probabilities: [&str; 2], waiting: Waiting) -> Result<Vec<Stroke>> {
    let point = |d: &Real| {
        Ok(Point::new(
            d.clone(),
            Costs::of(&two_sizes(probabilities, d.clone(), waiting)?)?.loss_in_percent(),
        ))
    };
    let stroke = |fees: Vec<Real>| fees.par_iter().map(point).collect::<Result<Stroke>>();
    let (fees, mean) = (
        evenly_spaced(80).map(|share| 2 * share),
        two_sizes(probabilities, Real::int(1), waiting)?.mean(),
    );
    // The heuristic defers if d is below this border. Under the linear cost it defers at the border too.
    let (border, ends) = match waiting {
        Waiting::Fixed => (always_defer_border(&mean), [End::Open, End::Closed]),
        Waiting::Linear => (2 * mean.q() * mean.demand(), [End::Closed, End::Open]),
        Waiting::Quadratic => return Ok(vec![stroke(fees.collect())?]),
    };
    let beside = |side: i64| &border * Real::ratio(1_000_000_000 + side, 1_000_000_000);
    let (mut below, mut above): (Vec<_>, Vec<_>) = fees.partition(|d| *d < border);
    below.push(beside(-1));
    above.insert(0, beside(1));
    let (mut below, mut above) = (stroke(below)?, stroke(above)?);
    below
        .last_mut()
        .into_iter()
        .chain(above.first_mut())
        .zip(ends)
        .for_each(|(point, end)| point.end = Some(end));
    Ok(vec![below, above])
}
