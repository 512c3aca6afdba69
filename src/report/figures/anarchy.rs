//! The price of anarchy of our equilibrium over (p, d/ψ²), and that of the worst one known.

use super::prelude::*;
use super::regimes::{map_models, map_panel, with_regions};
use crate::formulas::borders::fee_for_nash_threshold;
use crate::report::chart::Fill;
use crate::report::subjects::{evenly_spaced, unit_model};
use crate::solve::WorstFee;

/// How many steps the search takes from p = 0 to p = 1.
const STEPS: i64 = 1000;

/// The greatest price of anarchy of our equilibrium over all fees, at sampled values of p.
pub(in crate::report) struct Supremum {
    pub probabilities: usize,
    /// Whether it rose from each p to the next.
    pub rises: bool,
    pub greatest: Real,
}

impl Supremum {
    pub fn search() -> Result<Self> {
        let values = evenly_spaced(STEPS)
            .map(|p| Ok(unit_model(p)?.price_of_anarchy_at_worst_fee()))
            .collect::<Result<Vec<_>>>()?;
        Ok(Self {
            probabilities: values.len(),
            rises: values.is_sorted_by(|a, b| a < b),
            greatest: values.into_iter().fold(Real::int(1), Real::max),
        })
    }

    pub fn agrees_with_the_theorem(&self) -> bool {
        self.rises && self.greatest == 2 - 1 / Real::int(2).sqrt()
    }

    /// What was found, and how far it can be trusted.
    pub fn statement(&self) -> String {
        let (count, greatest) = (self.probabilities, &self.greatest);
        if self.agrees_with_the_theorem() {
            format!(
                "For our equilibrium its supremum is 2 − 1/√2 ≈ {greatest:.7}, which no model \
                 attains. Coq proves that as `price_of_anarchy_supremum`. This run agrees: over \
                 {count} evenly spaced values of p, the ratio at the worst fee rises to exactly that \
                 value at p = 1."
            )
        } else {
            format!(
                "At {count} evenly spaced values of p the worst case reaches {greatest:.7}, or \
                 fails to rise. That is not the expected rise to 2 − 1/√2."
            )
        }
    }
}

pub(super) fn figure(supremum: &Supremum) -> Result<Figure> {
    let models = map_models()?;
    // From this fee on x∞ ≥ 0, and an empty system no longer defers.
    let last_deferring_fee = |model: &Model<Real>| fee_for_nash_threshold(model, &Real::int(0));
    // Where the equilibrium defers and the optimum does not, the optimum costs ψ² = 1 a request. The
    // ratio is then the equilibrium's cost without a fee, plus the fee.
    let contour = |level: &Real| {
        over_p(&models, |model| {
            (level - model.equilibrium().cost_per_request()).min(last_deferring_fee(model))
        })
    };
    let mut layers = Vec::new();
    for step in 0..6 {
        let [low, high] = [step, step + 1].map(|step| 1 + Real::ratio(step as i64, 20));
        layers.push((
            format!("{low} to {high}"),
            Fill::Shade(step),
            contour(&high),
        ));
    }
    layers.push((
        "exactly 1".into(),
        Fill::White,
        over_p(&models, |_| Real::ratio(3, 5)),
    ));

    let busiest = unit_model(Real::int(1))?;
    let dot_at_p_1 = |height: Real| vec![vec![Point::new(Real::int(1), height)]];
    let ring = Look::Dots(Pen::RED, Marker::Ring);
    let map = with_regions(
        map_panel("Price of anarchy of our equilibrium", 0.6),
        layers,
    )
    .with("supremum", ring, dot_at_p_1(last_deferring_fee(&busiest)));
    let worst = Panel::new(
        "Its supremum over all fees",
        probability_axis(),
        Axis::linear(RATIO, 1.0, 1.3),
    )
    .with(
        "at each p",
        Look::Line(Pen::BLACK),
        vec![over_p(&models, Model::price_of_anarchy_at_worst_fee)],
    )
    .with(
        format!("at p = 1: {:.7}", busiest.price_of_anarchy_at_worst_fee()),
        ring,
        dot_at_p_1(busiest.price_of_anarchy_at_worst_fee()),
    );
    let coarse = evenly_spaced(50)
        .map(unit_model)
        .collect::<Result<Vec<_>>>()?;
    let staircases = coarse.iter().filter_map(|model| {
        let p = model.arrival_probability();
        Some(Point::new(p.clone(), WorstFee::at(p)?.price_of_anarchy))
    });
    let others = Panel::new(
        "The worst known, over all fees",
        probability_axis(),
        Axis::linear(RATIO, 1.0, 1.4),
    )
    .with(
        "our equilibrium",
        Look::Line(Pen::BLACK),
        vec![over_p(&coarse, Model::price_of_anarchy_at_worst_fee)],
    )
    .with(
        "staircases",
        Look::Dots(Pen::BLUE, Marker::Circle),
        vec![staircases.collect()],
    );
    Ok(Figure::new(
        "price-of-anarchy",
        "The price of anarchy for all parameters",
        format!(
            "(a) and (b) are for our equilibrium alone. Its ratio is greatest just below the \
             fee at which x∞ = 0. From that fee on an empty system never defers, and the ratio \
             drops to 1. {} Panel (c) adds the costliest staircase equilibrium that a search finds at \
             each p, which is then certified exactly. The claim `worst-equilibrium` bounds all \
             equilibria.",
            supremum.statement()
        ),
        vec![map, worst, others],
    ))
}
