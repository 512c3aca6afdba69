//! Solving the problem of `solve` or `simulate`: the policy that the flags name, and its cost.

use deferlab::{
    Bounds, DEFAULT_TOLERANCE, Error, Policy, Problem, Real, Solution, Strategy, report,
};

use super::closed_form::{self, ClosedForm};
use super::figure::Figure;
use super::output::spinner;
use super::problem::{Settings, has_two_slots, tolerance_of};
use super::refusal::Refusal;
use super::rules;
use super::solution::State;
use super::values::Criterion;

/// Under the fixed waiting cost, the heuristic's cost function has a jump for each history of sizes, so
/// the default tolerance can be out of reach. If the user gave none, these are then tried in turn.
const WIDER_TOLERANCES: [&str; 3] = ["1e-7", "1e-5", "1e-3"];

pub struct Answer {
    pub problem: Problem<Real>,
    pub settings: Settings,
    pub optimum: Solution<Real>,
    pub policy: Chosen,
    /// The average cost of that policy.
    pub cost: Bounds<Real>,
    /// How far apart those bounds may be, unless the cost is exact.
    pub tolerance: Option<String>,
}

/// The policy that the criterion asks for.
pub enum Chosen {
    /// One size and two slots, under any criterion.
    ClosedForm(Box<ClosedForm>),
    /// The paper's heuristic, exact, for each size.
    Heuristic(Vec<Policy<Real>>),
    Optimal(Strategy),
}

impl Answer {
    pub fn new(problem: Problem<Real>, settings: Settings) -> Result<Self, Refusal> {
        let asked = settings.tolerance.as_deref();
        let default = format!("{DEFAULT_TOLERANCE:e}");
        let mut tolerance = Some(asked.unwrap_or(&default).trim().to_owned());
        let progress = spinner(tolerance_of(asked));
        let optimum = match settings.iterates {
            true => problem.iterate(tolerance_of(asked), progress)?,
            false => problem.solve_with_progress(tolerance_of(asked), progress)?,
        };
        let mut cost = optimum.average_cost.clone();
        let policy = if let Some(exact) = optimum.closed_form() {
            let forms = ClosedForm::new(
                problem.within_a_run().mean(),
                exact.clone(),
                settings.clone(),
            );
            cost.low = forms.cost_per_request() * problem.busy_share();
            (cost.high, tolerance) = (cost.low.clone(), None);
            Chosen::ClosedForm(Box::new(forms))
        } else if settings.criterion == Criterion::Approximate {
            let exact = problem.within_a_run().heuristic();
            let strategy = rounded(&problem, &exact)?;
            let mut found = problem.average_cost(&strategy, tolerance_of(asked));
            for wider in WIDER_TOLERANCES {
                if asked.is_none() && matches!(found, Err(Error::Limit(_))) {
                    found = problem.average_cost(&strategy, tolerance_of(Some(wider)));
                    tolerance = Some(wider.into());
                }
            }
            cost = found?;
            Chosen::Heuristic(exact)
        } else {
            tolerance = tolerance.filter(|_| optimum.search.is_some());
            Chosen::Optimal(optimum.strategy()?)
        };
        Ok(Self {
            problem,
            settings,
            optimum,
            policy,
            cost,
            tolerance,
        })
    }

    pub fn cost_figure(&self) -> Figure {
        match self.tolerance {
            Some(_) => Figure::Bounded(self.cost.clone()),
            None => self.settings.exact(&self.cost.low),
        }
    }

    pub fn bounds_text(&self) -> [String; 2] {
        self.cost.to_decimals(if self.tolerance.is_some() {
            0
        } else {
            self.settings.digits
        })
    }

    pub fn strategy(&self) -> Result<Strategy, Refusal> {
        Ok(match &self.policy {
            Chosen::ClosedForm(forms) => {
                rounded(&self.problem, std::slice::from_ref(forms.policy()?))?
            }
            Chosen::Heuristic(exact) => rounded(&self.problem, exact)?,
            Chosen::Optimal(strategy) => strategy.clone(),
        })
    }

    /// The action at each state of `--at`.
    pub fn states(&self) -> Result<Vec<State>, Refusal> {
        match &self.policy {
            Chosen::ClosedForm(forms) => closed_form::states(forms),
            Chosen::Heuristic(exact) => rules::exact_states(&self.problem, exact, &self.settings),
            Chosen::Optimal(strategy) => rules::states(&self.problem, strategy, &self.settings),
        }
    }

    /// Draws the policy, if a plot was asked for.
    pub fn plot(&self) -> Result<(), Refusal> {
        let Some(path) = &self.settings.plot else {
            return Ok(());
        };
        let (run, title) = (self.problem.within_a_run(), self.settings.criterion.title());
        let in_a_run = match self.problem.is_bursty() {
            true => format!("{title}; p is after a busy slot"),
            false => title.into(),
        };
        let plot = match &self.policy {
            Chosen::ClosedForm(forms) => {
                let policy = forms
                    .policy()
                    .map_err(|error| Refusal(format!("{error}; leave out --plot")))?;
                report::plot_policy(&forms.model, policy, &in_a_run)
            }
            Chosen::Heuristic(exact) => report::plot_policies(run, exact, &in_a_run),
            Chosen::Optimal(strategy) => match strategy
                .two_slot_policies()
                .filter(|_| has_two_slots(&self.problem))
            {
                Some(policies) => {
                    let exact: Vec<_> = policies.iter().map(Policy::to_real).collect();
                    report::plot_policies(run, &exact, &in_a_run)
                }
                None => report::plot_strategy(&self.problem, strategy, title),
            },
        };
        Ok(plot?.write(path)?)
    }
}

fn rounded(problem: &Problem<Real>, policies: &[Policy<Real>]) -> deferlab::Result<Strategy> {
    problem.strategy_from(&policies.iter().map(Policy::to_f64).collect::<Vec<_>>())
}
