//! The counterexample to Lemma 4.3 that reverses the paper's rule for ties.

use super::policies::policy_panel;
use super::prelude::*;
use crate::formulas::nash_threshold;
use crate::report::chart::{curve, policy_lines};

pub(super) fn figure() -> Result<Figure> {
    let model = Model::parse("1/2", "2", "27/8")?;
    let (zero, psi) = (Real::int(0), model.demand());
    let (policy, threshold) = (model.equilibrium().policy()?, nash_threshold(&model));
    let equilibrium = policy_panel("The equilibrium", &model)
        .with(
            "what Lemma 4.3 requires",
            Look::Line(Pen::BAND),
            vec![
                [&zero, &threshold]
                    .map(|x| Point::new(x.clone(), zero.clone()))
                    .into(),
            ],
        )
        .with("equilibrium", Look::Line(Pen::BLACK), policy_lines(&policy))
        .guide(
            "x∞",
            Point::new(threshold.clone(), zero.clone()),
            Point::new(threshold.clone(), psi.clone()),
        )
        .label("x∞", threshold.to_f64() + 0.11, 0.75);

    let x = Real::ratio(155, 100);
    let mut costs = curve(&policy, 60, |rule, u| {
        model.deferral_price(rule).at(u) - &x * u
    });
    costs[0].retain(|point| point.x >= Real::ratio(6, 10));
    let agent = Panel::new(
        format!("An agent who finds x = {x}"),
        Axis::linear(DEFERRED, 0.6, 2.0),
        Axis::linear("cost above that of serving in full", -0.2, 1.4),
    )
    .guide(
        "serving in full",
        Point::new(Real::ratio(6, 10), zero.clone()),
        Point::new(psi.clone(), zero),
    )
    .label("serving in full", 0.85, 0.06)
    .with("deferring u, fee included", Look::Line(Pen::BLACK), costs);
    let corner = &policy.pieces()[0].to;
    Ok(Figure::new(
        "lemma-4-3",
        "A third counterexample to Lemma 4.3, in which ties go to deferring",
        format!(
            "At {model}. The lemma allows no deferral up to x∞ ≈ {threshold:.6}, yet agents defer \
             from x = {corner} on. An agent who defers exactly {corner} makes the next one defer \
             too, which lightens the slot that they share: in (b) its cost drops there. The most \
             that any agent can save by deviating is {}, computed exactly over all states.",
            model.nash_regret(&policy)?
        ),
        vec![equilibrium, agent],
    ))
}
