//! The optimal policy: the lower envelope of the plans.
//!
//! As the state rises the best plan passes through 0, 1, 2, … deferrals, and may end with "for
//! ever". `docs/optimal-policy.md` shows why no plan is skipped or met twice.

use super::Regime;
use crate::formulas::always_defer_border;
use crate::formulas::plans::{
    Plan, cost_of_rule, forever_relative_cost, forever_rule, forever_saving,
};
use crate::model::{
    Affine, CostFunction, Cut, MAX_PIECES, Model, PendingLaw, Piecewise, Policy, Quadratic,
    Waiting, check_state, feasible,
};
use crate::number::{Number, max, min, power};
use crate::{Error, Result};

/// No model within the limits on ψ and d has a best plan of more than 2 to this power deferrals.
const MOST_DOUBLINGS: usize = 600;

/// An endless list of pieces stops within 2 to minus this power of ψ, relatively.
const DEFAULT_RESOLUTION_BITS: usize = 64;

/// The solution of the Bellman equation; see [`Model::optimum`].
///
/// Where two actions cost the same it takes the smaller, so every piece includes its right end.
#[derive(Clone, Debug)]
pub struct Optimum<S> {
    model: Model<S>,
    regime: Regime,
    resolution: S,
}

/// The best plan at a state: `None` is "for ever".
type Best<S> = Option<Plan<S>>;

impl<S: Number> Model<S> {
    /// The optimal policy and its costs. This takes constant time; pieces are listed on request.
    pub fn optimum(&self) -> Optimum<S> {
        let resolution = max(
            power(&S::int(1).half(), DEFAULT_RESOLUTION_BITS),
            S::rounding(),
        );
        // A free wait is one problem, and its forms under the fixed cost hold at p = 1 too.
        let free = *self.waiting_cost() == S::int(0);
        Optimum {
            model: self
                .clone()
                .with_waiting(if free { Waiting::Fixed } else { self.waiting() }),
            regime: Regime::of(self),
            resolution,
        }
    }
}

impl<S: Number> Optimum<S> {
    /// The shape of the policy.
    pub fn regime(&self) -> Regime {
        self.regime
    }

    /// The least long-run cost per slot.
    pub fn average_cost(&self) -> S {
        self.cost_per_request() * self.model.arrival_probability()
    }

    /// The average cost for each request, (1 − p)·J(0): the cheaper of never deferring and deferring
    /// for ever.
    pub fn cost_per_request(&self) -> S {
        let never = self.model.demand().clone().squared();
        match (self.regime, self.model.waiting()) {
            (Regime::AlwaysDefer, Waiting::Fixed) => {
                never + (self.model.waiting_cost().clone() - always_defer_border(&self.model))
            }
            (Regime::AlwaysDefer, _) => never - forever_saving(&self.model),
            _ => never,
        }
    }

    /// The one rule that holds at every state, in [`Regime::AlwaysDefer`].
    pub(crate) fn only_rule(&self) -> Option<Affine<S>> {
        (self.regime == Regime::AlwaysDefer).then(|| forever_rule(&self.model))
    }

    /// What the policy does, in a sentence for people.
    pub fn description(&self) -> &'static str {
        match (self.model.waiting(), self.regime) {
            (Waiting::Fixed, regime) | (_, regime @ Regime::FinitePlans) => regime.description(),
            (_, Regime::NeverDefer) => "No state defers.",
            _ => "One affine rule holds at every state.",
        }
    }

    /// π*(`pending`), found without listing the pieces, so their number does not limit it.
    ///
    /// # Errors
    ///
    /// If `pending` is outside [0, ψ].
    pub fn deferred(&self, pending: &S) -> Result<S> {
        let rule = self.rule(&self.best_at(pending)?.0);
        Ok(feasible(rule.at(pending), self.model.demand()))
    }

    /// J(`pending`): the least expected cost of the rest of a run of arrivals.
    ///
    /// # Errors
    ///
    /// If `pending` is outside [0, ψ], or p = 1.
    pub fn cost(&self, pending: &S) -> Result<S> {
        Ok(self.relative_cost(pending)? + self.cost_from_empty()?)
    }

    /// J(`pending`) − J(0), which has a limit at p = 1.
    ///
    /// # Errors
    ///
    /// If `pending` is outside [0, ψ].
    pub fn relative_cost(&self, pending: &S) -> Result<S> {
        Ok(self.relative_cost_of(&self.best_at(pending)?.0).at(pending))
    }

    fn cost_from_empty(&self) -> Result<S> {
        self.model.require_finite_runs()?;
        Ok(self.cost_per_request() / self.model.q())
    }

    /// Sets where the endless list of pieces of [`Regime::Accumulating`] stops: at the first jump
    /// within `resolution`·ψ of ψ. The default is 2⁻⁶⁴, or the rounding error of `f64`.
    ///
    /// # Errors
    ///
    /// Unless `resolution` lies strictly between 0 and 1.
    pub fn with_resolution(mut self, resolution: S) -> Result<Self> {
        if !(resolution > S::int(0) && resolution < S::int(1)) {
            return Err(Error::out_of_range("resolution", "above 0 and below 1"));
        }
        self.resolution = resolution;
        Ok(self)
    }

    /// π*, piece by piece.
    ///
    /// In [`Regime::Accumulating`] the last piece stands for infinitely many, and has the rule
    /// that they tend to; see [`with_resolution`](Self::with_resolution).
    ///
    /// # Errors
    ///
    /// If there are more than [`MAX_PIECES`] pieces. That takes a p very near 1 and a tiny d/ψ².
    pub fn policy(&self) -> Result<Policy<S>> {
        Ok(self.plans()?.map(|piece| self.rule(&piece.formula)))
    }

    /// J, on the pieces of [`policy`](Self::policy).
    ///
    /// # Errors
    ///
    /// As for [`policy`](Self::policy), and at p = 1.
    pub fn cost_function(&self) -> Result<CostFunction<S>> {
        let from_empty = self.cost_from_empty()?;
        Ok(self.relative_cost_function()?.raised(&from_empty))
    }

    /// J − J(0), on the pieces of [`policy`](Self::policy).
    ///
    /// # Errors
    ///
    /// As for [`policy`](Self::policy).
    pub fn relative_cost_function(&self) -> Result<CostFunction<S>> {
        Ok(self
            .plans()?
            .map(|piece| self.relative_cost_of(&piece.formula)))
    }

    /// How many pieces [`policy`](Self::policy) has, found without listing them.
    ///
    /// # Errors
    ///
    /// As for [`policy`](Self::policy).
    pub fn piece_count(&self) -> Result<usize> {
        let (finite, forever) = self.plan_count()?;
        Ok(finite + usize::from(forever))
    }

    /// The law of the pending service, with at most `most_atoms` values listed.
    ///
    /// # Errors
    ///
    /// If `most_atoms` is above [`MAX_PIECES`].
    pub fn pending_law(&self, most_atoms: usize) -> Result<PendingLaw<S>> {
        // An empty system meets only the rule of the first piece.
        let rule = self.rule(&self.best_at(&S::int(0))?.0);
        self.model
            .pending_law(&Policy::whole(self.model.demand(), rule), most_atoms)
    }

    fn rule(&self, best: &Best<S>) -> Affine<S> {
        best.as_ref()
            .map_or_else(|| forever_rule(&self.model), |plan| plan.rule(&self.model))
    }

    fn relative_cost_of(&self, best: &Best<S>) -> Quadratic<S> {
        match best {
            Some(plan) => plan.relative_cost(&self.model),
            None if self.regime == Regime::AlwaysDefer => {
                cost_of_rule(&self.model, &self.rule(best), S::int(0))
            }
            None => forever_relative_cost(&self.model),
        }
    }

    /// Where `plan` stops being best, and whether "for ever" follows it.
    fn end_of(&self, plan: &Plan<S>) -> (S, bool) {
        // With no later request, all plans that defer are one.
        let alone = *self.model.arrival_probability() == S::int(0);
        if alone && self.regime == Regime::FinitePlans && plan.d > S::int(0) {
            return (self.model.demand().clone(), false);
        }
        let to_next = plan.epoch_to_next(&self.model);
        if self.regime == Regime::EventuallyForever {
            let to_forever = plan.epoch_to_forever(&self.model);
            if to_forever <= to_next {
                return (to_forever, true);
            }
        }
        // An epoch that is not positive is rounding error, in plans too long for `f64` to tell from "for ever".
        let lost = to_next <= S::int(0);
        (to_next, lost)
    }

    /// The best plan at `x`, and how many finite plans are best somewhere on [0, x].
    ///
    /// A plan is "passed" if another finite plan follows it below x. The passed plans are the
    /// first few, so doubling and then halving the stride finds the last in logarithmic time.
    fn best_at(&self, x: &S) -> Result<(Best<S>, usize)> {
        let model = &self.model;
        check_state(x, model.demand())?;
        match self.regime {
            Regime::AlwaysDefer => return Ok((None, 0)),
            Regime::NeverDefer => return Ok((Some(Plan::serve_now()), 1)),
            Regime::Accumulating if x == model.demand() => return Ok((None, usize::MAX)),
            _ => {}
        }
        let passed = |plan: &Plan<S>| matches!(self.end_of(plan), (end, false) if end < *x);
        let (mut plan, mut count) = (Plan::serve_now(), 1_usize);
        if passed(&plan) {
            let mut strides = Vec::new();
            let mut stride = Plan::defer_once();
            while passed(&stride) {
                if strides.len() == MOST_DOUBLINGS {
                    return Err(too_many_pieces());
                }
                let doubled = stride.then(&stride, model);
                strides.push(std::mem::replace(&mut stride, doubled));
            }
            let mut last_passed = 0_usize;
            for stride in strides.iter().rev() {
                let further = plan.then(stride, model);
                last_passed = last_passed.saturating_mul(2);
                if passed(&further) {
                    (plan, last_passed) = (further, last_passed.saturating_add(1));
                }
            }
            (plan, count) = (plan.next(model), last_passed.saturating_add(2));
        }
        let (end, forever_follows) = self.end_of(&plan);
        let forever = forever_follows && *x > max(end, S::int(0));
        Ok(((!forever).then_some(plan), count))
    }

    /// How many finite plans are listed, and whether "for ever" follows them.
    fn plan_count(&self) -> Result<(usize, bool)> {
        let psi = self.model.demand();
        let endless = self.regime == Regime::Accumulating;
        let reach = if endless {
            (S::int(1) - &self.resolution) * psi
        } else {
            psi.clone()
        };
        let (last, finite) = self.best_at(&reach)?;
        let forever = endless || last.is_none();
        if finite > MAX_PIECES - usize::from(forever) {
            return Err(too_many_pieces());
        }
        Ok((finite, forever))
    }

    fn plans(&self) -> Result<Piecewise<S, Best<S>>> {
        let psi = self.model.demand();
        let (finite, forever) = self.plan_count()?;
        let plans =
            std::iter::successors(Some(Plan::serve_now()), |plan| Some(plan.next(&self.model)));
        let ends = (1..=finite).zip(plans).map(|(count, plan)| {
            let end = if count == finite && !forever {
                psi.clone()
            } else {
                self.end_of(&plan).0
            };
            (
                Cut::after(min(max(end, S::int(0)), psi.clone())),
                Some(plan),
            )
        });
        Ok(Piecewise::from_ends(
            ends.chain([(Cut::after(psi.clone()), None)]),
        ))
    }
}

fn too_many_pieces() -> Error {
    Error::Limit(format!(
        "the optimal policy has more than {MAX_PIECES} pieces, the most that are listed"
    ))
}
