//! Figure 3, and the same for the draft: the law of the pending service that requests find.

use super::prelude::*;
use crate::Waiting;
use crate::report::subjects::{both_policies, lumped_law, usual};

/// The laws at p = 0.5 and at p = 0.85, with x up to `widest` and the share up to `tops`.
fn panels(waiting: Waiting, widest: f64, tops: [f64; 2]) -> Result<Vec<Panel>> {
    let looks = [
        Look::Stems(Pen::BAND, Marker::Circle),
        Look::Stems(Pen::BLACK.thin(), Marker::Square),
    ];
    let mut panels = Vec::new();
    for (model, top) in [usual("0.5")?, usual("0.85")?].into_iter().zip(tops) {
        let model = model.with_waiting(waiting);
        let mut panel = Panel::new(
            p_of(&model),
            Axis::linear(PENDING, 0.0, widest),
            Axis::linear("share of requests", 0.0, top),
        );
        for ((name, policy), look) in both_policies(&model)?.into_iter().zip(looks) {
            let law = lumped_law(&model, &policy)?;
            if let Some(last) = law
                .last()
                .filter(|last| last.pending > Real::int(0) && last.probability > law[0].probability)
            {
                let text = format!("p^{} at {:.4}", law.len() - 1, last.pending.to_f64());
                panel = panel.label(
                    text,
                    last.pending.to_f64(),
                    last.probability.to_f64() + 0.07 * top,
                );
            }
            let tops = law
                .into_iter()
                .map(|atom| vec![Point::new(atom.pending, atom.probability)]);
            panel = panel.with(name, look, tops.collect());
        }
        panels.push(panel);
    }
    Ok(panels)
}

pub(super) fn figure_3() -> Result<Figure> {
    Ok(Figure::new(
        "figure-3",
        "Figure 3. Pending service that requests find",
        "At ψ = 2 and d = 1. The law is discrete, so each value has a stem of its own, and nothing \
         is simulated. As in the paper, the values that agree with their limit to four \
         decimals share one stem.",
        panels(Waiting::Fixed, 2.0, [0.5, 1.0])?,
    ))
}

pub(super) fn draft() -> Result<Figure> {
    Ok(Figure::new(
        "draft-laws",
        "Draft figure. Pending service under the quadratic waiting cost",
        "At ψ = 2 and d = 1, drawn as Figure 3 is.",
        panels(Waiting::Quadratic, 0.8, [0.5, 0.5])?,
    ))
}
