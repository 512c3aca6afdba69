//! Figure 5: the appendix's sketch, computed for one model.

use super::policies::policy_panel;
use super::prelude::*;
use crate::Affine;
use crate::formulas::{Continuation, optimal_sequence, optimal_step, threshold};
use crate::report::chart::policy_lines;

pub(super) fn figure_5() -> Result<Figure> {
    let model = Model::parse("0.5", "2", "4.5")?;
    let (zero, psi) = (Real::int(0), model.demand());
    let terminal = Continuation {
        a: Real::int(1),
        b: zero.clone(),
    };
    let theta = threshold(&model, &terminal);
    let in_full = optimal_sequence(&model)
        .next()
        .expect("the sequence has no end");
    let rules = [in_full, optimal_step(&model, &terminal)].map(|later| later.rule(&model));
    let policy = model
        .bellman_operator_with_fee_due(&model.stage(0)?.cost)
        .policy;

    let with_lines = |panel: Panel, from: &Real| {
        let line = |rule: &Affine<Real>| {
            vec![
                [from, psi]
                    .map(|x| Point::new(x.clone(), rule.at(x)))
                    .into(),
            ]
        };
        panel
            .with(
                "one-stage policy π′₁",
                Look::Line(Pen::BAND),
                policy_lines(&policy),
            )
            .with(
                "rule for (a₁₀, b₁₀)",
                Look::Line(Pen::BLACK.thin()),
                line(&rules[0]),
            )
            .with(
                "rule for (a₁₁, b₁₁)",
                Look::Line(Pen::BLACK.thin().dashed("6 3")),
                line(&rules[1]),
            )
    };
    let mut near = with_lines(policy_panel("On the states from 0 to ψ", &model), &zero)
        .guide(
            "θ(a₀, b₀)",
            Point::new(zero.clone(), theta.clone()),
            Point::new(psi.clone(), theta.clone()),
        )
        .label("θ(a₀, b₀)", 1.75, theta.to_f64() - 0.09);
    for (name, rule) in [("x′", &rules[1]), ("x″", &rules[0])] {
        let x = (&theta - &rule.intercept) / &rule.slope;
        near = near.label(name, x.to_f64() + 0.08, 0.06).guide(
            name,
            Point::new(x.clone(), zero.clone()),
            Point::new(x, theta.clone()),
        );
    }
    let crossing =
        (&rules[0].intercept - &rules[1].intercept) / (&rules[1].slope - &rules[0].slope);
    let far = Panel::new(
        "The two rules, continued to the left",
        Axis::linear(PENDING, -8.0, 2.0),
        Axis::linear(DEFERRED, -4.0, 2.0),
    );
    let far = with_lines(far, &Real::int(-8)).with(
        "their crossing",
        Look::Dots(Pen::BLACK, Marker::Square),
        vec![vec![Point::new(crossing.clone(), rules[0].at(&crossing))]],
    );
    Ok(Figure::new(
        "figure-5",
        "Figure 5. The one-stage policy in the proof of Proposition 3.1",
        format!(
            "The paper has a sketch; this is the instance {model}. The policy π′₁ is the best \
             action once the fee is paid. The rules reach θ(a₀, b₀) at x′ and x″, and between \
             those states the policy jumps from one to the other, at x ≈ {:.5}.",
            policy.pieces()[0].to
        ),
        vec![near, far],
    ))
}
