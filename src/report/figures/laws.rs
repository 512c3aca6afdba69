//! Figure 3: the law of the pending service that requests find.

use super::prelude::*;
use crate::report::subjects::{both_policies, lumped_law, usual};

pub(super) fn figure_3() -> Result<Figure> {
    let looks = [
        Look::Stems(Pen::BAND, Marker::Circle),
        Look::Stems(Pen::BLACK.thin(), Marker::Square),
    ];
    let mut panels = Vec::new();
    for (model, top) in [(usual("0.5")?, 0.5), (usual("0.85")?, 1.0)] {
        let mut panel = Panel::new(
            p_of(&model),
            Axis::linear(PENDING, 0.0, 2.0),
            Axis::linear("share of requests", 0.0, top),
        );
        for ((name, policy), look) in both_policies(&model)?.into_iter().zip(looks) {
            let law = lumped_law(&model, &policy)?;
            if let Some(last) = law
                .last()
                .filter(|last| last.pending > Real::int(0) && last.probability > law[0].probability)
            {
                let text = format!("p^{} at {:.5}", law.len() - 1, last.pending);
                panel = panel.label(
                    text,
                    last.pending.to_f64(),
                    last.probability.to_f64() + 0.07,
                );
            }
            let tops = law
                .into_iter()
                .map(|atom| vec![Point::new(atom.pending, atom.probability)]);
            panel = panel.with(name, look, tops.collect());
        }
        panels.push(panel);
    }
    Ok(Figure::new(
        "figure-3",
        "Figure 3. Pending service that requests find",
        "At ψ = 2 and d = 1. The law is discrete, so each value has a stem of its own, and nothing \
         is simulated. As in the paper, the values that agree with their limit to four \
         decimals share one stem.",
        panels,
    ))
}
