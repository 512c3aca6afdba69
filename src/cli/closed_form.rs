//! What the closed forms say of one size and a deadline of two slots.

use std::cell::OnceCell;

use deferlab::{CostFunction, Error, Model, Optimum, Policy, Real, Regime, Scalar, Waiting};

use super::figure::Figure;
use super::problem::Settings;
use super::refusal::Refusal;
use super::solution::{
    DemandPolicy, Law, Line, Note, Parabola, Pieces, Solution, Stage, State, lines, spans,
};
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
    /// Whether cost functions are listed too.
    pub lists_costs: bool,
}

/// Adds to `solution` all that the closed forms give. `busy` is the share of busy slots.
pub fn add(
    forms: &ClosedForm,
    request: &Request,
    busy: &Real,
    solution: &mut Solution,
) -> Result<(), Refusal> {
    let lister = Lister {
        forms,
        list_pieces: request.lists_pieces,
        list_costs: request.lists_costs,
    };
    let atoms = request.atoms;
    // From an empty system the approximate policy acts as the optimal one does.
    let (regime, regime_description, law) = if forms.settings.criterion == Criterion::Nash {
        let equilibrium = forms.model.equilibrium();
        let kind = equilibrium.kind();
        (
            kind.name(),
            equilibrium.description(),
            equilibrium.pending_law(atoms)?,
        )
    } else {
        let regime = forms.optimum.regime();
        (
            regime.name(),
            forms.optimum.description(),
            forms.optimum.pending_law(atoms)?,
        )
    };
    solution.extras.regime = Some(regime);
    solution.extras.regime_description = Some(regime_description);
    solution.extras.pending_law = Some(Law(law.map(|value| lister.figure(value))));
    match forms.settings.criterion {
        Criterion::Optimal => lister.add_optimum(solution)?,
        Criterion::Nash => lister.add_equilibrium(busy, solution)?,
        Criterion::Approximate => lister.add_approximation(solution)?,
    }
    if let Some(k) = request.stages {
        let stage = forms.model.stage(k)?;
        solution.extras.stage = Some(Stage {
            k,
            pieces: lister.lines(&stage.policy)?,
            cost_function: lister.parabolas(&stage.cost)?,
        });
    }
    Ok(())
}

/// The action at each state of `--at`, and the costs from there that exist.
pub fn states(forms: &ClosedForm) -> Result<Vec<State>, Refusal> {
    let (model, optimum) = (&forms.model, &forms.optimum);
    let figure = |value: Real| forms.settings.exact(&value);
    let own_cost = match forms.settings.criterion {
        Criterion::Approximate => model.cost_function(forms.policy()?).ok(),
        _ => None,
    };
    let state = |x: &Real| {
        let (deferred, cost) = match forms.settings.criterion {
            Criterion::Optimal => {
                let cost = has_finite_costs(forms).then(|| optimum.cost(x));
                (optimum.deferred(x)?, cost)
            }
            _ => (
                listed(forms)?.at(x)?,
                own_cost.as_ref().map(|cost| cost.at(x)),
            ),
        };
        let cost = cost.transpose()?;
        let excess_cost = match (&own_cost, &cost) {
            (Some(_), Some(cost)) => Some(figure(cost - optimum.cost(x)?)),
            _ => None,
        };
        Ok(State {
            demand: None,
            pending: forms.settings.exact(x),
            deferred: figure(deferred),
            cost: cost.map(figure),
            excess_cost,
        })
    };
    forms.settings.states.iter().map(state).collect()
}

fn has_finite_costs(forms: &ClosedForm) -> bool {
    *forms.model.arrival_probability() < Real::int(1)
}

/// The list of pieces, for a criterion that has no other way to give the action at a state.
fn listed(forms: &ClosedForm) -> Result<&Policy<Real>, Refusal> {
    forms.policy().map_err(|error| {
        Refusal(format!(
            "{error}; for its costs alone, give --no-pieces and leave out --at"
        ))
    })
}

/// The error of a limit on pieces, with advice on what can still be had.
fn too_many_pieces(error: Error) -> Refusal {
    Refusal(format!(
        "{error}; give --no-pieces to get its costs without that list"
    ))
}

/// Writes the lists of pieces, if they are wanted, and the results that go with them.
struct Lister<'a> {
    forms: &'a ClosedForm,
    list_pieces: bool,
    list_costs: bool,
}

impl Lister<'_> {
    fn add_optimum(&self, solution: &mut Solution) -> Result<(), Refusal> {
        let optimum = &self.forms.optimum;
        let finite_costs = has_finite_costs(self.forms);
        if !finite_costs {
            let note =
                "At p = 1 a run of arrivals never ends, so J is infinite. J(x) − J(0) has a limit.";
            solution
                .notes
                .push(match solution.display.shows_cost_function {
                    true => Note::Everywhere(note.into()),
                    false => Note::JsonOnly(note.into()),
                });
        }
        if !self.list_pieces {
            return Ok(());
        }
        self.check_length(optimum.piece_count().map_err(too_many_pieces)?)?;
        let truncated = optimum.regime() == Regime::Accumulating;
        solution
            .policies
            .push(self.policy(self.forms.policy()?, truncated)?);
        if !self.list_costs {
            solution.display.offers_cost_function = true;
        } else if finite_costs {
            solution.extras.cost_function = Some(self.parabolas(&optimum.cost_function()?)?);
        } else {
            solution.extras.relative_cost_function =
                Some(self.parabolas(&optimum.relative_cost_function()?)?);
        }
        self.note_truncation(solution);
        Ok(())
    }

    fn note_truncation(&self, solution: &mut Solution) {
        if self.forms.optimum.regime() == Regime::Accumulating {
            let note = "The last piece is narrower than 1e-19·ψ, and stands for infinitely many. It shows \
                 their limit, which is exact at ψ alone. The optimal policy's values from --at are \
                 exact everywhere.";
            // The approximate policy has few pieces, and only its excess cost has these.
            let is_shown = solution.criterion == Criterion::Optimal || self.list_costs;
            solution
                .notes
                .extend(is_shown.then(|| Note::Everywhere(note.into())));
        }
    }

    fn add_equilibrium(&self, busy: &Real, solution: &mut Solution) -> Result<(), Refusal> {
        let ClosedForm { model, optimum, .. } = self.forms;
        let extras = &mut solution.extras;
        extras.optimal_average_cost = Some(self.figure(&(optimum.cost_per_request() * busy)));
        extras.price_of_anarchy = Some(self.figure(&model.price_of_anarchy()));
        let worst = model.worst_known_equilibrium();
        extras.worst_known_price_of_anarchy = Some(self.figure(&worst.price_of_anarchy));
        extras.worst_known_stairs = worst
            .first_stairs
            .as_ref()
            .map(|stairs| stairs.each_ref().map(|y| self.figure(y)));
        let search = match model.waiting() {
            Waiting::Fixed => "A search of the staircase equilibria found no costlier one. ",
            _ => "No other equilibrium is sought under this waiting cost. ",
        };
        let found = match &worst.first_stairs {
            Some([first, second]) => format!(
                "The worst known one is that of another equilibrium, a staircase whose first stairs \
                 are {first} and {second}, which is proved to be an equilibrium in exact \
                 arithmetic. Its figure is a lower bound, cut to nine decimal places. "
            ),
            None => {
                solution.display.search_for_worse = Some(search);
                search.into()
            }
        };
        solution.notes.push(Note::JsonOnly(format!(
            "A price of anarchy is an equilibrium's average cost over the optimal one. {found}A \
             worse equilibrium may exist."
        )));
        extras.never_defer_is_equilibrium = Some(model.equilibrium().never_defer_is_equilibrium());
        if self.list_pieces {
            solution
                .policies
                .push(self.policy(listed(self.forms)?, false)?);
        }
        Ok(())
    }

    fn add_approximation(&self, solution: &mut Solution) -> Result<(), Refusal> {
        let (model, policy) = (&self.forms.model, self.forms.policy()?);
        solution.extras.optimal_average_cost = Some(solution.average_cost.clone());
        if !self.list_pieces {
            return Ok(());
        }
        solution.policies.push(self.policy(policy, false)?);
        let cost = model.cost_function(policy).ok();
        solution.display.offers_cost_function = cost.is_some() && !self.list_costs;
        solution.extras.cost_function = cost.map(|cost| self.parabolas(&cost)).transpose()?;
        match model.excess_cost(policy) {
            Ok(excess) => {
                solution.extras.excess_cost_function = Some(self.parabolas(&excess)?);
                solution.extras.worst_excess_cost = Some(self.figure(&excess.supremum()));
                self.note_truncation(solution);
            }
            Err(error) => solution.notes.push(Note::Everywhere(format!(
                "The excess cost is not listed: {error}."
            ))),
        }
        Ok(())
    }

    fn figure(&self, value: &Real) -> Figure {
        self.forms.settings.exact(value)
    }

    fn policy(&self, policy: &Policy<Real>, truncated: bool) -> Result<DemandPolicy, Refusal> {
        Ok(DemandPolicy {
            demand: self.figure(self.forms.model.demand()),
            earlier_demands: None,
            truncated,
            pieces: self.lines(policy)?,
        })
    }

    fn lines(&self, policy: &Policy<Real>) -> Result<Pieces<Line>, Refusal> {
        self.check_length(policy.pieces().len())?;
        Ok(lines(policy.pieces(), |value| self.figure(value)))
    }

    fn parabolas(&self, cost: &CostFunction<Real>) -> Result<Pieces<Parabola>, Refusal> {
        if !self.list_costs {
            return Ok(Pieces(Vec::new()));
        }
        self.check_length(cost.pieces().len())?;
        let figure = |value: &Real| self.figure(value);
        Ok(spans(cost.pieces(), figure, |cost| cost.map(figure)))
    }

    fn check_length(&self, pieces: usize) -> Result<(), Refusal> {
        if pieces * self.forms.settings.digits <= MOST_LISTED_DIGITS {
            return Ok(());
        }
        Err(Refusal(format!(
            "a list of {pieces} pieces with {} digits each is too long, as the limit on their \
             product is {MOST_LISTED_DIGITS}; use --digits {} or fewer, or --no-pieces",
            self.forms.settings.digits,
            MOST_LISTED_DIGITS / pieces
        )))
    }
}
