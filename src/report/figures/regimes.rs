//! The maps of the optimal policy's regimes and of the kinds of equilibrium, over (p, d/ψ²).

use super::prelude::*;
use crate::formulas::borders::{
    corner_meets_lone_threshold, corner_meets_nash_threshold, fee_for_lone_threshold,
    fee_for_nash_threshold,
};
use crate::formulas::plans::forever_border;
use crate::formulas::{always_defer_border, nash_limit, never_defer_border};
use crate::report::chart::Fill;
use crate::report::subjects::{evenly_spaced, unit_model};
use crate::{EquilibriumKind, Regime};

pub(super) fn figure() -> Result<Figure> {
    let models = map_models()?;
    Ok(Figure::new(
        "regimes",
        "Regimes of the optimal policy, and kinds of equilibrium",
        "Only p and d/ψ² matter, and the borders are closed forms. The paper solves the lowest \
         and highest regions of (a), and the lowest two of (b). On the heavy line in (a) the \
         policy has infinitely many jumps. In the hatched region of (b) our equilibrium defers at \
         a state x ≤ x∞, against Lemma 4.3. Staircase equilibria break the lemma elsewhere \
         too. On and above the dashed line, never deferring is an equilibrium too.",
        vec![optimal(&models), selfish(&models)?],
    ))
}

/// Models with ψ = 1. The borders turn sharply near both ends, so the values of p are closer there.
pub(super) fn map_models() -> Result<Vec<Model<Real>>> {
    let smooth = evenly_spaced(100).map(|t| (3 - 2 * &t) * t.squared());
    let mut probabilities: Vec<_> = smooth.chain([3 - Real::int(8).sqrt()]).collect();
    probabilities.sort();
    probabilities.into_iter().map(unit_model).collect()
}

pub(super) fn map_panel(title: &str, top: f64) -> Panel {
    Panel::new(
        title,
        probability_axis().tight(),
        Axis::linear("relative fee d/ψ²", 0.0, top).tight(),
    )
}

/// Adds one region for each layer, from the border of the layer before it, or from 0, up to its own.
pub(super) fn with_regions(mut panel: Panel, layers: Vec<(String, Fill, Stroke)>) -> Panel {
    let mut low: Option<Stroke> = None;
    for (name, fill, high) in layers {
        let floor = || {
            high.iter()
                .map(|point| Point::new(point.x.clone(), Real::int(0)))
                .collect()
        };
        panel = panel.with(
            name,
            Look::Area(fill),
            between(&low.unwrap_or_else(floor), &high),
        );
        low = Some(high);
    }
    panel
}

fn optimal(models: &[Model<Real>]) -> Panel {
    let forever = over_p(models, forever_border);
    let layers = [
        (
            Regime::AlwaysDefer,
            Fill::Shade(4),
            over_p(models, always_defer_border),
        ),
        (Regime::EventuallyForever, Fill::Shade(2), forever.clone()),
        (
            Regime::FinitePlans,
            Fill::Shade(0),
            over_p(models, never_defer_border),
        ),
        (
            Regime::NeverDefer,
            Fill::White,
            over_p(models, |_| Real::ratio(9, 4)),
        ),
    ];
    let layers = layers.map(|(regime, fill, top)| (regime.name().into(), fill, top));
    with_regions(map_panel("Optimal policy", 2.25), layers.into()).with(
        Regime::Accumulating.name(),
        Look::Line(Pen::BLACK),
        vec![forever],
    )
}

/// The greatest fee at which our equilibrium is of the kind `corner`. There its jump reaches the
/// threshold against a successor who never defers, or else ψ.
fn last_corner_fee(model: &Model<Real>) -> Real {
    let meeting = corner_meets_lone_threshold(model);
    if meeting < Real::int(1) {
        fee_for_lone_threshold(model, &meeting)
    } else {
        Real::int(1)
    }
}

fn selfish(models: &[Model<Real>]) -> Result<Panel> {
    let (zero, one) = (Real::int(0), Real::int(1));
    let threshold = over_p(models, |model| {
        fee_for_nash_threshold(model, &nash_limit(model).fixed_point())
    });
    let never_defer_fee = |model: &Model<Real>| fee_for_lone_threshold(model, &one);
    let refuted = over_p(models, |model| match corner_meets_nash_threshold(model) {
        meeting if meeting < one => {
            fee_for_nash_threshold(model, &meeting).min(last_corner_fee(model))
        }
        _ => last_corner_fee(model),
    });
    let layers = [
        (
            EquilibriumKind::AlwaysDefer,
            Fill::Shade(4),
            over_p(models, |model| fee_for_nash_threshold(model, &zero)),
        ),
        (
            EquilibriumKind::Threshold,
            Fill::Shade(2),
            threshold.clone(),
        ),
        (
            EquilibriumKind::Corner,
            Fill::Shade(0),
            over_p(models, last_corner_fee),
        ),
        (
            EquilibriumKind::Cascade,
            Fill::Shade(5),
            over_p(models, |model| {
                never_defer_fee(model).max(last_corner_fee(model))
            }),
        ),
        (
            EquilibriumKind::NeverDefer,
            Fill::White,
            over_p(models, |_| Real::ratio(5, 4)),
        ),
    ];
    let layers = layers.map(|(kind, fill, top)| (kind.name().into(), fill, top));
    let dot_at = |p: &str, fee: &str| Ok(vec![vec![Point::new(p.parse()?, fee.parse()?)]]);
    Ok(
        with_regions(map_panel("Our equilibrium", 1.25), layers.into())
            .with(
                "Lemma 4.3 fails",
                Look::Area(Fill::Hatched),
                between(&threshold, &refuted),
            )
            .with(
                "its counterexample",
                Look::Dots(Pen::BLACK, Marker::Circle),
                dot_at("1/2", "27/32")?,
            )
            .with(
                "the staircase",
                Look::Dots(Pen::BLACK, Marker::Triangle),
                dot_at("0.95", "1.25/4")?,
            )
            .with(
                "8d = (3 − p)²ψ²",
                Look::Line(Pen::BLACK.dashed("7 3")),
                vec![over_p(models, never_defer_fee)],
            ),
    )
}
