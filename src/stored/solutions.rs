//! Stored solutions.
//!
//! What has a closed form is computed again when it is read, and must agree with what was stored. The
//! result of a search is only checked for consistency.

use serde::{Deserialize, Serialize};

use super::document::{Stored, require, with_serde};
use super::functions::{CostForm, PolicyForm, read_costs};
use super::numbers::{Reader, Writer};
use super::problems::{ModelForm, ProblemForm};
use super::strategies::StrategyForm;
use crate::model::{
    Atom, Bounds, CostFunction, Deadline, MAX_PIECES, MAX_SIZES, Model, PendingLaw, Policy,
    Problem, Strategy,
};
use crate::number::{Number, abs};
use crate::solve::{
    Equilibrium, EquilibriumKind, MixedOptimum, Optimum, Regime, Search, Solution, Stage,
    WorstKnownEquilibrium,
};
use crate::{Error, Result};

/// Whether two results are equal; in `f64`, up to what another order of operations could change.
fn agree<S: Number>(stored: &S, computed: &S) -> bool {
    abs(stored.clone() - computed) <= S::int(1000) * S::rounding() * abs(computed.clone())
}

impl<S: Number> Stored for Bounds<S> {
    const TYPE: &str = "bounds";
    type Number = S;
    type Form = [String; 2];

    fn write(&self, to: &mut Writer) -> Result<[String; 2]> {
        Ok([to.number(&self.low)?, to.number(&self.high)?])
    }

    fn read([low, high]: &[String; 2], from: &mut Reader) -> Result<Self> {
        let (low, high) = (from.number(low)?, from.number(high)?);
        require(low <= high, "the lower bound is above the upper one")?;
        Ok(Self { low, high })
    }
}

with_serde!(Bounds<S>, S);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct OptimumForm {
    model: ModelForm,
    regime: Regime,
    resolution: String,
}

impl<S: Number> Stored for Optimum<S> {
    const TYPE: &str = "optimum";
    type Number = S;
    type Form = OptimumForm;

    fn write(&self, to: &mut Writer) -> Result<OptimumForm> {
        Ok(OptimumForm {
            model: self.model().write(to)?,
            regime: self.regime(),
            resolution: to.number(self.resolution())?,
        })
    }

    fn read(form: &OptimumForm, from: &mut Reader) -> Result<Self> {
        let optimum = Model::read(&form.model, from)?.optimum();
        let fault = format!("its model is in the regime {}", optimum.regime());
        require(optimum.regime() == form.regime, &fault)?;
        optimum.with_resolution(from.number(&form.resolution)?)
    }
}

with_serde!(Optimum<S>, S);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct EquilibriumForm {
    model: ModelForm,
    kind: EquilibriumKind,
}

impl<S: Number> Stored for Equilibrium<S> {
    const TYPE: &str = "equilibrium";
    type Number = S;
    type Form = EquilibriumForm;

    fn write(&self, to: &mut Writer) -> Result<EquilibriumForm> {
        let (model, kind) = (self.model().write(to)?, self.kind());
        Ok(EquilibriumForm { model, kind })
    }

    fn read(form: &EquilibriumForm, from: &mut Reader) -> Result<Self> {
        let equilibrium = Model::read(&form.model, from)?.equilibrium();
        let fault = format!(
            "its model's equilibrium is of the kind {}",
            equilibrium.kind()
        );
        require(equilibrium.kind() == form.kind, &fault).map(|()| equilibrium)
    }
}

with_serde!(Equilibrium<S>, S);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct WorstKnownForm {
    price_of_anarchy: String,
    first_stairs: Option<[String; 2]>,
}

impl<S: Number> Stored for WorstKnownEquilibrium<S> {
    const TYPE: &str = "worst-known-equilibrium";
    type Number = S;
    type Form = WorstKnownForm;

    fn write(&self, to: &mut Writer) -> Result<WorstKnownForm> {
        let first_stairs = match &self.first_stairs {
            Some([first, second]) => Some([to.number(first)?, to.number(second)?]),
            None => None,
        };
        Ok(WorstKnownForm {
            price_of_anarchy: to.number(&self.price_of_anarchy)?,
            first_stairs,
        })
    }

    fn read(form: &WorstKnownForm, from: &mut Reader) -> Result<Self> {
        let (price, one): (S, S) = (from.number(&form.price_of_anarchy)?, S::int(1));
        require(
            price > one || agree(&price, &one),
            "a price of anarchy is at least 1",
        )?;
        let first_stairs: Option<[S; 2]> = match &form.first_stairs {
            Some([first, second]) => Some([from.number(first)?, from.number(second)?]),
            None => None,
        };
        let rise = |[first, second]: &[S; 2]| S::int(0) < *first && first < second;
        require(
            first_stairs.iter().all(rise),
            "the stairs must rise from above 0",
        )?;
        Ok(Self {
            price_of_anarchy: price,
            first_stairs,
        })
    }
}

with_serde!(WorstKnownEquilibrium<S>, S);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StageForm {
    policy: PolicyForm,
    cost: CostForm,
}

impl<S: Number> Stored for Stage<S> {
    const TYPE: &str = "stage";
    type Number = S;
    type Form = StageForm;

    fn write(&self, to: &mut Writer) -> Result<StageForm> {
        let (policy, cost) = (self.policy.write(to)?, self.cost.write(to)?);
        Ok(StageForm { policy, cost })
    }

    fn read(form: &StageForm, from: &mut Reader) -> Result<Self> {
        let policy = Policy::read(&form.policy, from)?;
        let cost = CostFunction::read(&form.cost, from)?;
        require(
            policy.psi() == cost.psi(),
            "its policy and its cost are for different states",
        )?;
        Ok(Self { policy, cost })
    }
}

with_serde!(Stage<S>, S);

impl<S: Number> Stored for PendingLaw<S> {
    const TYPE: &str = "pending-law";
    type Number = S;
    type Form = PendingLaw<String>;

    fn write(&self, to: &mut Writer) -> Result<Self::Form> {
        all_or_error(self.map(|value| to.number(value)))
    }

    fn read(form: &Self::Form, from: &mut Reader) -> Result<Self> {
        let fault = format!("it may list at most {MAX_PIECES} values");
        require(form.atoms.len() <= MAX_PIECES, &fault)?;
        let law: Self = all_or_error(form.map(|text| from.number(text)))?;
        let states = law.atoms.iter().map(|atom| &atom.pending).chain(&law.limit);
        let chances = law.atoms.iter().map(|atom| &atom.probability);
        let chances = chances.chain([&law.remaining_probability]);
        let has_negative = states
            .chain(chances.clone())
            .any(|value| *value < S::int(0));
        require(!has_negative, "it has a negative number")?;
        let error = abs(chances.fold(S::int(-1), |sum, chance| sum + chance));
        let allowed = S::int(law.atoms.len() as i32 + 1) * S::rounding();
        require(error <= allowed, "its probabilities do not sum to 1").map(|()| law)
    }
}

with_serde!(PendingLaw<S>, S);

fn all_or_error<T>(law: PendingLaw<Result<T>>) -> Result<PendingLaw<T>> {
    let atoms = law.atoms.into_iter().map(|atom| {
        Ok(Atom {
            pending: atom.pending?,
            probability: atom.probability?,
        })
    });
    Ok(PendingLaw {
        atoms: atoms.collect::<Result<_>>()?,
        remaining_probability: law.remaining_probability?,
        limit: law.limit.transpose()?,
    })
}

/// Checks what every search reports. No tolerance is above a tenth.
fn check_search<S: Number>(cost: &Bounds<S>, sweeps: usize, pruning_error: f64) -> Result<()> {
    let is_close = S::int(10) * &cost.high <= S::int(11) * &cost.low;
    require(
        is_close,
        "its bounds are negative, or further apart than any tolerance",
    )?;
    require(sweeps > 0, "a search has at least one sweep")?;
    require(pruning_error >= 0.0, "its pruning error is negative")
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct MixedOptimumForm {
    average_cost: [String; 2],
    policies: Vec<PolicyForm>,
    sweeps: usize,
    pieces: usize,
    pruning_error: String,
}

impl<S: Number> Stored for MixedOptimum<S> {
    const TYPE: &str = "mixed-optimum";
    type Number = S;
    type Form = MixedOptimumForm;

    fn write(&self, to: &mut Writer) -> Result<MixedOptimumForm> {
        let policies = self.policies.iter().map(|policy| policy.write(to));
        Ok(MixedOptimumForm {
            policies: policies.collect::<Result<_>>()?,
            average_cost: self.average_cost.write(to)?,
            sweeps: self.sweeps,
            pieces: self.pieces,
            pruning_error: to.number(&self.pruning_error)?,
        })
    }

    fn read(form: &MixedOptimumForm, from: &mut Reader) -> Result<Self> {
        let fault = format!("it must have 1 to {MAX_SIZES} policies, all for the same states");
        require((1..=MAX_SIZES).contains(&form.policies.len()), &fault)?;
        let policies = form
            .policies
            .iter()
            .map(|policy| Policy::read(policy, from));
        let policies: Vec<Policy<f64>> = policies.collect::<Result<_>>()?;
        require(
            policies
                .iter()
                .all(|policy| policy.psi() == policies[0].psi()),
            &fault,
        )?;
        require(form.pieces > 0, "a cost function has at least one piece")?;
        let average_cost = Bounds::read(&form.average_cost, from)?;
        let pruning_error = from.number(&form.pruning_error)?;
        check_search(&average_cost, form.sweeps, pruning_error)?;
        Ok(Self {
            average_cost,
            policies,
            sweeps: form.sweeps,
            pieces: form.pieces,
            pruning_error,
        })
    }
}

with_serde!(MixedOptimum<S>, S);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SolutionForm {
    problem: ProblemForm,
    average_cost: [String; 2],
    /// There is none if the problem was solved by a closed form.
    search: Option<SearchForm>,
}

/// The other fields of a [`Search`] follow from the strategy and the costs.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SearchForm {
    sweeps: usize,
    pruning_error: String,
    work: u32,
    strategy: StrategyForm,
    costs: Vec<CostForm>,
}

impl<S: Number> Stored for Solution<S> {
    const TYPE: &str = "solution";
    type Number = S;
    type Form = SolutionForm;

    fn write(&self, to: &mut Writer) -> Result<SolutionForm> {
        let mut search = |search: &Search| {
            let costs = search.costs.iter().map(|cost| cost.write(to));
            Ok(SearchForm {
                costs: costs.collect::<Result<_>>()?,
                sweeps: search.sweeps,
                pruning_error: to.number(&search.pruning_error)?,
                work: search.work.try_into().unwrap_or(u32::MAX),
                strategy: self.strategy()?.write(to)?,
            })
        };
        Ok(SolutionForm {
            search: self.search.as_ref().map(&mut search).transpose()?,
            problem: self.problem().write(to)?,
            average_cost: self.average_cost.write(to)?,
        })
    }

    fn read(form: &SolutionForm, from: &mut Reader) -> Result<Self> {
        let problem = Problem::read(&form.problem, from)?;
        let cost = Bounds::read(&form.average_cost, from)?;
        let Some(search) = &form.search else {
            return closed_form(&problem, cost);
        };
        let pruning_error = from.number(&search.pruning_error)?;
        check_search(&cost, search.sweeps, pruning_error)?;
        let strategy = Strategy::read(&search.strategy, from)?;
        let costs = search.costs.iter().map(|cost| read_costs(cost, from));
        let costs: Vec<_> = costs.collect::<Result<_>>()?;
        check_against_problem(&problem, &cost, &strategy, &costs)?;
        let (sweeps, work) = (search.sweeps, search.work as usize);
        let search = Search::new(&strategy, costs, sweeps, pruning_error, work);
        Ok(Self::from_search(problem, cost, search, strategy))
    }
}

with_serde!(Solution<S>, S);

fn closed_form<S: Number>(problem: &Problem<S>, cost: Bounds<S>) -> Result<Solution<S>> {
    let fault = "it has no search, and its problem has no closed form";
    let mut solution = problem.closed_form().ok_or(Error::Parse(fault.into()))?;
    let truth = &solution.average_cost.low;
    let fault = format!("the closed form for its problem gives the average cost {truth:?}");
    require(cost.low == cost.high && agree(&cost.low, truth), &fault)?;
    solution.average_cost = cost;
    Ok(solution)
}

/// No term of a cost function comes near this many times the cost of a slot that serves the largest
/// request and pays for deferring it. The limit keeps the arithmetic of a certificate finite.
const LARGEST_COST_TERM: f64 = 1e30;

/// Checks that a search for `problem` can have ended with this `cost`, `strategy` and `costs`.
fn check_against_problem<S: Number>(
    problem: &Problem<S>,
    cost: &Bounds<S>,
    strategy: &Strategy,
    costs: &[CostFunction<f64>],
) -> Result<()> {
    problem.check_strategy(strategy)?;
    let (rounded, states) = (problem.to_f64(), strategy.states());
    let is_its_own = [problem.deadline(), Deadline::None].contains(&states);
    require(
        is_its_own && !strategy.is_endless(),
        "its strategy is not one that a search gives",
    )?;
    let operator = rounded.clone().with_deadline(states)?.bellman_operator()?;
    let top = strategy.policies()[0].psi();
    let fits = operator.has_the_states_of(costs) && costs[0].psi() == top;
    require(
        fits,
        "its cost functions are not for the states of its problem",
    )?;

    let size = rounded.largest_size();
    let slot = size * size + rounded.within_a_run().largest().waiting_price().at(size);
    let mut pieces = costs.iter().flat_map(CostFunction::pieces);
    let is_moderate =
        pieces.all(|piece| piece.formula.with_sizes_of_terms().at(top) <= LARGEST_COST_TERM * slot);
    require(
        is_moderate,
        "its cost functions are far larger than any cost of its problem",
    )?;

    // No strategy beats serving the mean work in every slot, and never deferring is always possible.
    let (least, most) = (
        problem.mean_work().squared(),
        problem.cost_of_never_deferring(),
    );
    let is_possible = (cost.high >= least || agree(&cost.high, &least))
        && (cost.low <= most || agree(&cost.low, &most));
    let fault =
        format!("the least average cost of its problem lies between {least:?} and {most:?}");
    require(is_possible, &fault)
}
