//! What the closed forms say of one size and a deadline of two slots.

use std::cell::OnceCell;

use deferlab::{CostFunction, Error, Model, Optimum, Policy, Real, Regime, Scalar, Waiting};

use super::problem::Settings;
use super::refusal::Refusal;
use super::solution::{DemandPolicy, Line, Parabola, Solution, Span, Stage, State, lines, spans};
use super::values::Criterion;

/// The most pieces times digits in one list. It keeps the output to tens of megabytes.
const MOST_LISTED_DIGITS: usize = 2_000_000;

pub struct ClosedForm {
    /// With bursts, this is the model within a run of arrivals.
    pub model: Model<Real>,
    optimum: Optimum<Real>,
    settings: Settings,
    policy: OnceCell<deferlab::Result<Policy<Real>>>,
}

impl ClosedForm {
    pub fn new(model: Model<Real>, optimum: Optimum<Real>, settings: Settings) -> Self {
        Self {
            model,
            optimum,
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

    pub fn cost_per_request(&self) -> Real {
        match self.settings.criterion {
            Criterion::Nash => self.model.equilibrium().cost_per_request(),
            // From an empty system the approximate policy acts as the optimal one does.
            Criterion::Optimal | Criterion::Approximate => self.optimum.cost_per_request(),
        }
    }
}

/// What `solve` is asked to list.
pub struct Request {
    pub atoms: usize,
    pub stages: Option<usize>,
    pub lists_pieces: bool,
}

/// Adds to `solution` all that the closed forms give. `busy` is the share of busy slots.
pub fn add(
    problem: &ClosedForm,
    request: &Request,
    busy: &Real,
    solution: &mut Solution,
) -> Result<(), Refusal> {
    let job = Job {
        problem,
        list_pieces: request.lists_pieces,
    };
    let atoms = request.atoms;
    // From an empty system the approximate policy acts as the optimal one does.
    let (regime, regime_description, law) = if problem.settings.criterion == Criterion::Nash {
        let equilibrium = problem.model.equilibrium();
        let kind = equilibrium.kind();
        (
            kind.name(),
            equilibrium.description(),
            equilibrium.pending_law(atoms)?,
        )
    } else {
        let regime = problem.optimum.regime();
        (
            regime.name(),
            problem.optimum.description(),
            problem.optimum.pending_law(atoms)?,
        )
    };
    solution.extras.regime = Some(regime);
    solution.extras.regime_description = Some(regime_description);
    solution.extras.pending_law = Some(law.map(|value| job.text(value)));
    match problem.settings.criterion {
        Criterion::Optimal => job.add_optimum(solution)?,
        Criterion::Nash => job.add_equilibrium(busy, solution)?,
        Criterion::Approximate => job.add_approximation(solution)?,
    }
    if let Some(k) = request.stages {
        let stage = problem.model.stage(k)?;
        solution.extras.stage = Some(Stage {
            k,
            pieces: job.lines(&stage.policy)?,
            cost_function: job.parabolas(&stage.cost)?,
        });
    }
    Ok(())
}

/// The action at each state of `--at`, and the costs from there that exist.
pub fn states(problem: &ClosedForm) -> Result<Vec<State>, Refusal> {
    let (model, optimum) = (&problem.model, &problem.optimum);
    let text = |value: Real| problem.settings.text(&value);
    let own_cost = match problem.settings.criterion {
        Criterion::Approximate => model.cost_function(problem.policy()?).ok(),
        _ => None,
    };
    let state = |x: &Real| {
        let (deferred, cost) = match problem.settings.criterion {
            Criterion::Optimal => {
                let cost = has_finite_costs(problem).then(|| optimum.cost(x));
                (optimum.deferred(x)?, cost)
            }
            _ => (
                listed(problem)?.at(x)?,
                own_cost.as_ref().map(|cost| cost.at(x)),
            ),
        };
        let cost = cost.transpose()?;
        let excess_cost = match (&own_cost, &cost) {
            (Some(_), Some(cost)) => Some(text(cost - optimum.cost(x)?)),
            _ => None,
        };
        Ok(State {
            demand: None,
            pending: problem.settings.text(x),
            deferred: text(deferred),
            cost: cost.map(text),
            excess_cost,
        })
    };
    problem.settings.states.iter().map(state).collect()
}

fn has_finite_costs(problem: &ClosedForm) -> bool {
    *problem.model.arrival_probability() < Real::int(1)
}

/// The list of pieces, for a criterion that has no other way to give the action at a state.
fn listed(problem: &ClosedForm) -> Result<&Policy<Real>, Refusal> {
    problem
        .policy()
        .map_err(|error| Refusal(format!("{} (and without --at)", unlisted(error).0)))
}

/// The error of a limit on pieces, with advice on what can still be had.
fn unlisted(error: Error) -> Refusal {
    Refusal(format!("{error}; with --no-pieces you still get its costs"))
}

/// Writes the lists of pieces, if they are wanted, and the results that go with them.
struct Job<'a> {
    problem: &'a ClosedForm,
    list_pieces: bool,
}

impl Job<'_> {
    fn add_optimum(&self, solution: &mut Solution) -> Result<(), Refusal> {
        let optimum = &self.problem.optimum;
        let finite_costs = has_finite_costs(self.problem);
        if !finite_costs {
            solution.notes.push(
                "At p = 1 a run of arrivals never ends, so J is infinite. J(x) − J(0) has a limit."
                    .into(),
            );
        }
        if !self.list_pieces {
            return Ok(());
        }
        self.check_length(optimum.piece_count().map_err(unlisted)?)?;
        let truncated = optimum.regime() == Regime::Accumulating;
        solution
            .policies
            .push(self.policy(self.problem.policy()?, truncated)?);
        if finite_costs {
            solution.extras.cost_function = Some(self.parabolas(&optimum.cost_function()?)?);
        } else {
            solution.extras.relative_cost_function =
                Some(self.parabolas(&optimum.relative_cost_function()?)?);
        }
        self.note_truncation(solution);
        Ok(())
    }

    fn note_truncation(&self, solution: &mut Solution) {
        if self.problem.optimum.regime() == Regime::Accumulating {
            solution.notes.push(
                "The last piece is narrower than 1e-19·ψ, and stands for infinitely many. It shows \
                 their limit, which is exact at ψ alone. The optimal policy's values from --at are \
                 exact everywhere."
                    .into(),
            );
        }
    }

    fn add_equilibrium(&self, busy: &Real, solution: &mut Solution) -> Result<(), Refusal> {
        let ClosedForm { model, optimum, .. } = self.problem;
        let extras = &mut solution.extras;
        extras.optimal_average_cost = Some(self.text(&(optimum.cost_per_request() * busy)));
        extras.price_of_anarchy = Some(self.text(&model.price_of_anarchy()));
        let worst = model.worst_known_equilibrium();
        extras.worst_known_price_of_anarchy = Some(self.text(&worst.price_of_anarchy));
        extras.worst_known_stairs = worst
            .first_stairs
            .as_ref()
            .map(|stairs| stairs.each_ref().map(|y| self.text(y)));
        let found = match (&worst.first_stairs, model.waiting()) {
            (Some([first, second]), _) => format!(
                "The worst known one is that of another equilibrium, a staircase whose first stairs \
                 are {first} and {second}, which is proved to be an equilibrium in exact \
                 arithmetic. Its figure is a lower bound, cut to nine decimal places."
            ),
            (None, Waiting::Fixed) => {
                "A search of the staircase equilibria found no costlier one.".into()
            }
            (None, _) => "No other equilibrium is sought under this waiting cost.".into(),
        };
        solution.notes.push(format!(
            "A price of anarchy is an equilibrium's average cost over the optimal one. {found} A \
             worse equilibrium may exist."
        ));
        extras.never_defer_is_equilibrium = Some(model.equilibrium().never_defer_is_equilibrium());
        if self.list_pieces {
            solution
                .policies
                .push(self.policy(listed(self.problem)?, false)?);
        }
        Ok(())
    }

    fn add_approximation(&self, solution: &mut Solution) -> Result<(), Refusal> {
        let (model, policy) = (&self.problem.model, self.problem.policy()?);
        solution.extras.optimal_average_cost = Some(solution.average_cost.clone());
        if !self.list_pieces {
            return Ok(());
        }
        solution.policies.push(self.policy(policy, false)?);
        let cost = model.cost_function(policy).ok();
        solution.extras.cost_function = cost.map(|cost| self.parabolas(&cost)).transpose()?;
        match model.excess_cost(policy) {
            Ok(excess) => {
                solution.extras.excess_cost_function = Some(self.parabolas(&excess)?);
                solution.extras.worst_excess_cost = Some(self.text(&excess.supremum()));
                self.note_truncation(solution);
            }
            Err(error) => solution
                .notes
                .push(format!("The excess cost is not listed: {error}.")),
        }
        Ok(())
    }

    fn text(&self, value: &Real) -> String {
        self.problem.settings.text(value)
    }

    fn policy(&self, policy: &Policy<Real>, truncated: bool) -> Result<DemandPolicy, Refusal> {
        Ok(DemandPolicy {
            demand: self.text(self.problem.model.demand()),
            earlier_demands: None,
            truncated,
            pieces: self.lines(policy)?,
        })
    }

    fn lines(&self, policy: &Policy<Real>) -> Result<Vec<Span<Line>>, Refusal> {
        self.check_length(policy.pieces().len())?;
        Ok(lines(policy.pieces(), |value| self.text(value)))
    }

    fn parabolas(&self, cost: &CostFunction<Real>) -> Result<Vec<Span<Parabola>>, Refusal> {
        self.check_length(cost.pieces().len())?;
        let text = |value: &Real| self.text(value);
        Ok(spans(cost.pieces(), text, |cost| cost.map(text)))
    }

    fn check_length(&self, pieces: usize) -> Result<(), Refusal> {
        if pieces * self.problem.settings.digits <= MOST_LISTED_DIGITS {
            return Ok(());
        }
        Err(Refusal(format!(
            "{pieces} pieces times {} digits pass the limit of {MOST_LISTED_DIGITS}; use --digits \
             {} or fewer, or --no-pieces",
            self.problem.settings.digits,
            MOST_LISTED_DIGITS / pieces
        )))
    }
}
