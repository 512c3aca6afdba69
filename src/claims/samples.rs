//! The parameter points at which claims are checked: on every regime border, and on both sides.

use std::sync::OnceLock;

use crate::crosscheck::value_iteration::Grid;
use crate::formulas::borders::{
    corner_meets_lone_threshold, fee_for_lone_threshold, fee_for_nash_threshold,
};
use crate::formulas::plans::forever_border;
use crate::formulas::{always_defer_border, nash_limit, never_defer_border};
use crate::{Model, Real, Result, Scalar};

/// One parameter point, with the slow results that several claims share.
pub(super) struct Case {
    pub model: Model<Real>,
    pub float: Model<f64>,
    grid: OnceLock<Result<Grid>>,
    stages: OnceLock<Result<Vec<Grid>>>,
}

/// The last k for which the k-stage problem is solved by value iteration.
pub(super) const LAST_NUMERICAL_STAGE: usize = 3;

impl Case {
    pub fn new(model: Model<Real>) -> Self {
        Self {
            float: model.to_f64(),
            model,
            grid: OnceLock::new(),
            stages: OnceLock::new(),
        }
    }

    /// The solution by value iteration, from the cost 0.
    pub fn grid(&self) -> Result<&Grid> {
        self.grid
            .get_or_init(|| Grid::solve(&self.float, |_| 0.0))
            .as_ref()
            .map_err(Clone::clone)
    }

    /// The first k-stage costs by value iteration.
    pub fn stages(&self) -> Result<&[Grid]> {
        self.stages
            .get_or_init(|| Grid::stages(&self.float, LAST_NUMERICAL_STAGE))
            .as_deref()
            .map_err(Clone::clone)
    }
}

/// A set of parameter points. Each but `Example` includes the three of Figures 1 to 3.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Points {
    /// The claim's own example, even when the reader gives other parameters.
    Example,
    /// ψ = 2, d = 1 and p = 0.5, 0.7 and 0.85.
    Figures,
    /// One point for each p, for claims that do not involve d.
    Probabilities,
    /// The borders of the optimal policy's regimes, and 2% to each side in d.
    Optimal,
    /// The borders of the kinds of equilibrium, and 2% to each side in d.
    Game,
    /// All of those, and a millionth to each side of every border.
    All,
    /// The borders under the linear waiting cost, and 2% to each side in d.
    Linear,
}

impl Points {
    pub fn cases(self) -> impl Iterator<Item = &'static Case> {
        let wanted = move |set: Self| {
            self == Self::All && set != Self::Linear || set == self || set == Self::Figures
        };
        SAMPLE
            .get_or_init(|| sample().expect("the sample's models are valid"))
            .iter()
            .filter(move |(set, _)| wanted(*set))
            .map(|(_, case)| case)
    }
}

static SAMPLE: OnceLock<Vec<(Points, Case)>> = OnceLock::new();

fn sample() -> Result<Vec<(Points, Case)>> {
    let mut cases = Vec::new();
    for p in ["0.5", "0.7", "0.85"] {
        cases.push((Points::Figures, Model::parse(p, "2", "1")?));
    }
    for (p, psi) in [("0.1", "1/3"), ("0.75", "2"), ("0.96", "50")] {
        let base = Model::parse(p, psi, "1")?;
        let (p, psi, _) = base.p_psi_d();
        for (set, border) in borders(&base) {
            let sides = [
                (set, 0),
                (set, -20_000),
                (set, 20_000),
                (Points::All, -1),
                (Points::All, 1),
            ];
            let count = if set == Points::Linear {
                3
            } else {
                sides.len()
            };
            for (set, millionths) in sides.into_iter().take(count) {
                let d = &border * Real::ratio(1_000_000 + millionths, 1_000_000);
                cases.push((set, Model::new(p.clone(), psi.clone(), d)?));
            }
        }
        cases.push((Points::Probabilities, base));
    }
    Ok(cases
        .into_iter()
        .map(|(set, model)| (set, Case::new(model)))
        .collect())
}

/// The values of d at which something changes, for the model's p and ψ.
pub(super) fn borders(model: &Model<Real>) -> Vec<(Points, Real)> {
    let (psi, fixed_point) = (model.demand(), nash_limit(model).fixed_point());
    let mut borders = vec![
        (Points::Optimal, always_defer_border(model)),
        (Points::Optimal, forever_border(model)),
        (Points::Optimal, never_defer_border(model)),
        (Points::Game, fee_for_nash_threshold(model, &Real::int(0))),
        (Points::Game, fee_for_nash_threshold(model, &fixed_point)),
        (Points::Game, fee_for_lone_threshold(model, psi)),
        // The corner t reaches ψ.
        (Points::Game, psi.clone().squared()),
    ];
    let q = model.q();
    borders.extend([2 * &q, 1 + &q, 2 + &q, 2 + 2 * q].map(|rate| (Points::Linear, rate * psi)));
    let meeting = corner_meets_lone_threshold(model);
    if meeting < *psi {
        borders.push((Points::Game, fee_for_lone_threshold(model, &meeting)));
    }
    borders
}
