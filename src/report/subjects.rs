//! The parameters of the paper's figures, and results that figures and tables share.

use crate::number::abs;
use crate::{Atom, Bounds, Mixture, Model, Policy, Real, Result, Scalar, Waiting};

pub(super) const PAPER: &str = "R. Burra, C. Singh and J. Kuri, \"Service Scheduling for Random \
                                Requests with Fixed Waiting Costs\"";

/// The (ψ, d) of Figure 4.
pub(super) const FIGURE_4_SETTINGS: [[&str; 2]; 2] = [["2", "1"], ["2.5", "1.5"]];

/// The model at this p with ψ = 2 and d = 1, as in Figures 1 to 3.
pub(super) fn usual(p: &str) -> Result<Model<Real>> {
    Model::parse(p, "2", "1")
}

/// The three models of Figures 1 and 2.
pub(super) fn figure_1_models() -> Result<[Model<Real>; 3]> {
    Ok([usual("0.5")?, usual("0.7")?, usual("0.85")?])
}

pub(super) fn with_p(model: &Model<Real>, p: Real) -> Result<Model<Real>> {
    Ok(
        Model::new(p, model.demand().clone(), model.waiting_cost().clone())?
            .with_waiting(model.waiting()),
    )
}

/// The model at this p with ψ = 1 and d = 0, from which the borders in d/ψ² are found.
pub(super) fn unit_model(p: Real) -> Result<Model<Real>> {
    Model::new(p, Real::int(1), Real::int(0))
}

/// `steps` + 1 evenly spaced values from 0 to 1.
pub(super) fn evenly_spaced(steps: i64) -> impl Iterator<Item = Real> {
    (0..=steps).map(move |i| Real::ratio(i, steps))
}

/// The optimal policy and the equilibrium, with their names.
pub(super) fn both_policies(model: &Model<Real>) -> Result<[(&'static str, Policy<Real>); 2]> {
    Ok([
        ("optimal", model.optimum().policy()?),
        ("equilibrium", model.equilibrium().policy()?),
    ])
}

/// Whether `value` rounds to the decimal `printed`, at as many places as that has.
pub(super) fn rounds_to(value: &Real, printed: &str) -> Result<bool> {
    let places = printed
        .split_once('.')
        .map_or(0, |(_, fraction)| fraction.len());
    Ok(abs(value - printed.parse::<Real>()?) <= format!("0.5e-{places}").parse()?)
}

/// The law of pending service as the paper draws it. The last atom stands for the first state that
/// agrees with the limit to four decimals, and for all later ones.
pub(super) fn lumped_law(model: &Model<Real>, policy: &Policy<Real>) -> Result<Vec<Atom<Real>>> {
    let mut law = model.pending_law(policy, 100)?;
    let Some(limit) = law.limit else {
        return Ok(law.atoms);
    };
    let limit = format!("{:.4}", crate::Number::to_f64(&limit));
    for k in 0..law.atoms.len() {
        if rounds_to(&law.atoms[k].pending, &limit)? {
            law.atoms.truncate(k + 1);
            law.atoms[k].probability = model.pending_law(policy, k)?.remaining_probability;
            return Ok(law.atoms);
        }
    }
    Err(crate::Error::Limit(format!(
        "at {model} the pending service settles too slowly to be drawn"
    )))
}

/// The probabilities of the sizes 1 and 3 in the draft's figure.
pub(super) const SIZE_PROBABILITIES: [[&str; 2]; 2] = [["0.2", "0.7"], ["0.7", "0.2"]];

pub(super) fn two_sizes(
    [small, large]: [&str; 2],
    d: Real,
    waiting: Waiting,
) -> Result<Mixture<Real>> {
    let demands = [
        (Real::int(1), small.parse()?),
        (Real::int(3), large.parse()?),
    ];
    Ok(Mixture::new(demands, d)?.with_waiting(waiting))
}

/// Average costs for several sizes, each the middle of bounds that are 1e-9 apart.
pub(super) struct Costs {
    pub optimal: Real,
    pub heuristic: Real,
}

impl Costs {
    pub fn of(mixture: &Mixture<Real>) -> Result<Self> {
        let middle = |bounds: Bounds<Real>| (bounds.low + bounds.high) / 2;
        let heuristic: Vec<_> = mixture.heuristic().iter().map(Policy::to_f64).collect();
        Ok(Self {
            optimal: middle(mixture.optimum(1e-9)?.average_cost),
            heuristic: middle(mixture.average_cost(&heuristic, 1e-9)?),
        })
    }

    pub fn loss_in_percent(&self) -> Real {
        100 * (&self.heuristic / &self.optimal - 1)
    }
}
