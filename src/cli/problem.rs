//! The flags that `solve` and `simulate` share, checked, and the policy that they name.

use std::cell::OnceCell;
use std::path::PathBuf;

use deferlab::{MAX_DIGITS, Model, Optimum, Policy, Real, Scalar, report};

use super::arguments::{self, Criterion, Waiting, count};
use super::refusal::Refusal;

pub struct Problem {
    pub model: Model<Real>,
    pub optimum: Optimum<Real>,
    pub criterion: Criterion,
    pub waiting: Waiting,
    pub digits: usize,
    pub states: Vec<Real>,
    plot: Option<PathBuf>,
    policy: OnceCell<deferlab::Result<Policy<Real>>>,
}

impl Problem {
    pub fn new(flags: &arguments::Problem) -> Result<Self, Refusal> {
        let model = Model::parse(&flags.p, &flags.psi, &flags.d)?;
        let digits = count("digits", &flags.digits, 1..=MAX_DIGITS)?;
        let states = flags
            .at
            .iter()
            .map(|text| state(&model, text))
            .collect::<Result<_, _>>()?;
        if let Some(path) = &flags.plot
            && !path
                .extension()
                .is_some_and(|end| end.eq_ignore_ascii_case("svg"))
        {
            return Err(Refusal(format!(
                "--plot writes SVG, so its file must end in .svg, and '{}' does not",
                path.display()
            )));
        }
        Ok(Self {
            optimum: model.optimum(),
            model,
            criterion: flags.criterion,
            waiting: flags.waiting,
            digits,
            states,
            plot: flags.plot.clone(),
            policy: OnceCell::new(),
        })
    }

    /// The policy, piece by piece. It is built once, and only if it is asked for.
    pub fn policy(&self) -> deferlab::Result<&Policy<Real>> {
        let policy = self.policy.get_or_init(|| match self.criterion {
            Criterion::Optimal => self.optimum.policy(),
            Criterion::Nash => self.model.equilibrium().policy(),
            Criterion::Approximate => Ok(self.model.approximate_policy()),
        });
        policy.as_ref().map_err(Clone::clone)
    }

    pub fn average_cost(&self) -> Real {
        match self.criterion {
            Criterion::Nash => self.model.equilibrium().average_cost(),
            // From an empty system the approximate policy acts as the optimal one does.
            Criterion::Optimal | Criterion::Approximate => self.optimum.average_cost(),
        }
    }

    /// Draws the policy, if a plot was asked for.
    pub fn plot(&self) -> Result<(), Refusal> {
        let Some(path) = &self.plot else {
            return Ok(());
        };
        let policy = self
            .policy()
            .map_err(|error| Refusal(format!("{error}; leave out --plot")))?;
        Ok(report::plot_policy(&self.model, policy, self.criterion.title())?.write(path)?)
    }

    pub fn text(&self, value: &Real) -> String {
        format!("{value:.0$}", self.digits)
    }
}

fn state(model: &Model<Real>, text: &str) -> Result<Real, Refusal> {
    let refuse = |why: String| {
        Refusal(format!(
            "each state in --at must be a number from 0 to psi = {}{why}",
            model.demand()
        ))
    };
    let x: Real = text.parse().map_err(|why| refuse(format!(" ({why})")))?;
    if x < Real::int(0) || x > *model.demand() {
        return Err(refuse(format!(", and {} is not", text.trim())));
    }
    Ok(x)
}
