//! The flags that `solve` and `simulate` share, checked, and the policy that they name.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use deferlab::{MAX_DIGITS, Mixture, Model, Optimum, Policy, Real, Scalar, report};

use super::arguments::{self, Criterion, Waiting, count};
use super::refusal::Refusal;

pub enum Requests {
    One(Model<Real>),
    Several(Mixture<Real>),
}

/// What is asked about the requests.
pub struct Settings {
    pub criterion: Criterion,
    pub waiting: Waiting,
    pub digits: usize,
    pub tolerance: Option<String>,
    pub states: Vec<Real>,
    pub plot: Option<PathBuf>,
}

pub fn read(flags: &arguments::Problem) -> Result<(Requests, Settings), Refusal> {
    let waiting = flags.waiting.into();
    let (requests, top) = if let (Some(p), Some(psi)) = (&flags.p, &flags.psi) {
        let model = Model::parse(p, psi, &flags.d)?.with_waiting(waiting);
        (
            Requests::One(model.clone()),
            ("psi", model.demand().clone()),
        )
    } else {
        let mixture = Mixture::parse(&flags.demand, &flags.d)?.with_waiting(waiting);
        let top = (
            "the largest size",
            mixture
                .demands()
                .map(|(size, _)| size)
                .fold(Real::int(0), Real::max),
        );
        let sizes = mixture.demands().len();
        match (flags.criterion, sizes) {
            (Criterion::Nash, 1) => (Requests::One(mixture.mean()), top),
            (Criterion::Nash, _) => {
                return Err(Refusal(
                    "an equilibrium with several sizes is not offered; give --criterion nash one \
                     size, or use --criterion optimal or approximate"
                        .into(),
                ));
            }
            _ => (Requests::Several(mixture), top),
        }
    };
    check_plot(flags.plot.as_deref())?;
    let settings = Settings {
        criterion: flags.criterion,
        waiting: flags.waiting,
        digits: count("digits", &flags.digits, 1..=MAX_DIGITS)?,
        tolerance: flags.tolerance.clone(),
        states: flags
            .at
            .iter()
            .map(|text| state(&top, text))
            .collect::<Result<_, _>>()?,
        plot: flags.plot.clone(),
    };
    Ok((requests, settings))
}

pub fn check_plot(plot: Option<&Path>) -> Result<(), Refusal> {
    if let Some(path) = plot
        && !path
            .extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("svg"))
    {
        return Err(Refusal(format!(
            "--plot writes SVG, so its file must end in .svg, and '{}' does not",
            path.display()
        )));
    }
    Ok(())
}

fn state((name, top): &(&str, Real), text: &str) -> Result<Real, Refusal> {
    let refuse = |why: String| {
        Refusal(format!(
            "each state in --at must be a number from 0 to {name} = {top}{why}"
        ))
    };
    let x: Real = text.parse().map_err(|why| refuse(format!(" ({why})")))?;
    if x < Real::int(0) || x > *top {
        return Err(refuse(format!(", and {} is not", text.trim())));
    }
    Ok(x)
}

impl Settings {
    pub fn text(&self, value: &Real) -> String {
        format!("{value:.0$}", self.digits)
    }

    /// What a reader should know of this combination.
    pub fn notes(&self) -> Vec<String> {
        let ours = self.criterion == Criterion::Approximate && self.waiting != Waiting::Fixed;
        let note =
            "The paper has this recipe for the fixed waiting cost alone; we apply it to this one.";
        ours.then(|| note.into()).into_iter().collect()
    }
}

/// A problem with one size.
pub struct Problem {
    pub model: Model<Real>,
    pub optimum: Optimum<Real>,
    pub settings: Settings,
    policy: OnceCell<deferlab::Result<Policy<Real>>>,
}

impl Problem {
    pub fn new(model: Model<Real>, settings: Settings) -> Self {
        Self {
            optimum: model.optimum(),
            model,
            settings,
            policy: OnceCell::new(),
        }
    }

    /// The policy, piece by piece. It is built once, and only if it is asked for.
    pub fn policy(&self) -> deferlab::Result<&Policy<Real>> {
        let policy = self.policy.get_or_init(|| match self.settings.criterion {
            Criterion::Optimal => self.optimum.policy(),
            Criterion::Nash => self.model.equilibrium().policy(),
            Criterion::Approximate => Ok(self.model.approximate_policy()),
        });
        policy.as_ref().map_err(Clone::clone)
    }

    pub fn average_cost(&self) -> Real {
        match self.settings.criterion {
            Criterion::Nash => self.model.equilibrium().average_cost(),
            // From an empty system the approximate policy acts as the optimal one does.
            Criterion::Optimal | Criterion::Approximate => self.optimum.average_cost(),
        }
    }

    /// Draws the policy, if a plot was asked for.
    pub fn plot(&self) -> Result<(), Refusal> {
        let Some(path) = &self.settings.plot else {
            return Ok(());
        };
        let policy = self
            .policy()
            .map_err(|error| Refusal(format!("{error}; leave out --plot")))?;
        Ok(
            report::plot_policy(&self.model, policy, self.settings.criterion.title())?
                .write(path)?,
        )
    }
}
