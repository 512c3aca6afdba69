//! The optimal policy: the lower envelope of the plans.
//!
//! As the state rises the best plan passes through 0, 1, 2, … deferrals, and may end with "for
//! ever". `docs/optimal-policy.md` shows why no plan is skipped or met twice.

use std::sync::Arc;

use super::Regime;
use super::plan_table::PlanTable;
use crate::formulas::always_defer_border;
use crate::formulas::plans::{
    Plan, cost_of_rule, forever_relative_cost, forever_rule, forever_saving,
};
use crate::model::{
    Affine, CostFunction, Cut, MAX_PIECES, Model, PendingLaw, Piecewise, Policy, Quadratic,
    Waiting, check_state, feasible,
};
use crate::number::{Number, Real, max, min, on_demand, power};
use crate::{Error, Result};

/// Within the limits on ψ and d, no best plan has more than 2^`MOST_DOUBLINGS` deferrals.
const MOST_DOUBLINGS: usize = 600;

/// An infinite list of pieces stops at a distance of 2^−`DEFAULT_RESOLUTION_BITS`·ψ from ψ.
const DEFAULT_RESOLUTION_BITS: usize = 64;

/// An exact list of more pieces than this computes its numbers on demand. The record of how they were
/// computed would take about 9 kB for each piece.
const MOST_PIECES_IN_FULL: usize = 500;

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

/// The plans in a list of pieces.
#[derive(Clone, Copy)]
struct Listed {
    /// The finite plans are those with fewer deferrals than this.
    finite: usize,
    /// Whether "for ever" follows them.
    forever: bool,
}

impl<S: Number> Model<S> {
    /// The optimal policy and its costs. This takes constant time; pieces are listed on request.
    ///
    /// ```
    /// use deferlab::{Model, Regime};
    ///
    /// let optimum = Model::parse("0.85", "2", "1")?.optimum();
    /// assert_eq!(optimum.regime(), Regime::FinitePlans);
    /// assert_eq!(optimum.average_cost().to_string(), "3.4");
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn optimum(&self) -> Optimum<S> {
        let resolution = max(
            power(&S::int(1).half(), DEFAULT_RESOLUTION_BITS),
            S::rounding(),
        );
        // At d = 0 the three waiting costs are the same problem. The formulas for the fixed cost
        // are used then, because they hold at p = 1 too.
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

    pub(crate) fn model(&self) -> &Model<S> {
        &self.model
    }

    pub(crate) fn resolution(&self) -> &S {
        &self.resolution
    }

    /// The least long-run cost per slot.
    ///
    /// ```
    /// use deferlab::{Model, Real, Scalar};
    ///
    /// let model = Model::parse("1/2", "2", "1")?;
    /// assert_eq!(model.optimum().average_cost(), Real::ratio(1, 2) + Real::from(2).sqrt());
    /// # Ok::<(), deferlab::Error>(())
    /// ```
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
            (_, Regime::NeverDefer) => "No request defers, however much work it finds pending.",
            _ => "One formula gives the amount deferred, however much work is pending.",
        }
    }

    /// π*(`pending`), found without listing the pieces, so their number does not limit it.
    ///
    /// ```
    /// use deferlab::{Model, Real};
    ///
    /// let optimum = Model::parse("0.85", "2", "1")?.optimum();
    /// assert_eq!(optimum.deferred(&Real::from(1))?.to_string(), "0");
    /// assert_eq!(optimum.deferred(&Real::ratio(3, 2))?.to_string(), "0.9");
    /// # Ok::<(), deferlab::Error>(())
    /// ```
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
    /// ```
    /// use deferlab::{Model, Real};
    ///
    /// let optimum = Model::parse("0.85", "2", "1")?.optimum();
    /// // An empty system never defers here, so a run costs ψ²/(1 − p).
    /// assert_eq!(optimum.cost(&Real::from(0))?, Real::ratio(80, 3));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `pending` is outside [0, ψ], or p = 1.
    pub fn cost(&self, pending: &S) -> Result<S> {
        Ok(self.relative_cost(pending)? + self.cost_from_empty()?)
    }

    /// J(`pending`) − J(0), which has a limit at p = 1.
    ///
    /// ```
    /// use deferlab::{Model, Real};
    ///
    /// let optimum = Model::parse("1", "2", "1")?.optimum();
    /// // Serving 3 in place of 2 costs 5 more.
    /// assert_eq!(optimum.relative_cost(&Real::from(1))?, Real::from(5));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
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
    /// ```
    /// use deferlab::{Model, Real, Regime};
    ///
    /// let optimum = Model::parse("3/4", "2", "3/2")?.optimum();
    /// assert_eq!(optimum.regime(), Regime::Accumulating);
    /// let coarse = optimum.clone().with_resolution(Real::ratio(1, 1000))?;
    /// assert!(coarse.piece_count()? < optimum.piece_count()?);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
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
    /// ```
    /// use deferlab::{Affine, Model, Real, Scalar};
    ///
    /// let policy = Model::parse("0.85", "2", "1")?.optimum().policy()?;
    /// let second = &policy.pieces()[1];
    /// assert_eq!(second.from, Real::from(2).sqrt() - Real::ratio(3, 10));
    /// assert_eq!(second.formula, Affine::new(Real::ratio(1, 2), Real::ratio(3, 20)));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there are more than [`MAX_PIECES`] pieces. That takes a p very near 1 and a tiny d/ψ².
    pub fn policy(&self) -> Result<Policy<S>> {
        let listed = self.listed()?;
        if !is_long_and_exact::<S>(listed.finite) {
            return Ok(self.plans(listed).map(|piece| self.rule(&piece.formula)));
        }
        let coefficients = |exact: &Optimum<Real>, best: &Best<Real>| {
            let rule = exact.rule(best);
            [rule.slope, rule.intercept]
        };
        let formula = |[slope, intercept]: [S; 2]| Affine::new(slope, intercept);
        Ok(self.long_list(listed, coefficients, formula))
    }

    /// J, on the pieces of [`policy`](Self::policy).
    ///
    /// ```
    /// use deferlab::{Model, Real};
    ///
    /// let optimum = Model::parse("0.85", "2", "1")?.optimum();
    /// let state = Real::ratio(3, 2);
    /// assert_eq!(optimum.cost_function()?.at(&state)?, optimum.cost(&state)?);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`policy`](Self::policy), and at p = 1.
    pub fn cost_function(&self) -> Result<CostFunction<S>> {
        self.raised_cost_function(Some(self.cost_from_empty()?))
    }

    /// J − J(0), on the pieces of [`policy`](Self::policy).
    ///
    /// ```
    /// use deferlab::Model;
    ///
    /// let optimum = Model::new(1.0, 2.0, 1.0)?.optimum();
    /// assert!(optimum.cost_function().is_err());
    /// assert_eq!(optimum.relative_cost_function()?.at(&1.0)?, 5.0);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`policy`](Self::policy).
    pub fn relative_cost_function(&self) -> Result<CostFunction<S>> {
        self.raised_cost_function(None)
    }

    /// J − J(0), plus `amount` if there is one.
    fn raised_cost_function(&self, amount: Option<S>) -> Result<CostFunction<S>> {
        let listed = self.listed()?;
        if !is_long_and_exact::<S>(listed.finite) {
            let plans = self.plans(listed);
            let relative = plans.map(|piece| self.relative_cost_of(&piece.formula));
            return Ok(amount.iter().fold(relative, CostFunction::raised));
        }
        let amount = amount.and_then(|amount| amount.to_real());
        let coefficients = move |exact: &Optimum<Real>, best: &Best<Real>| {
            let relative = exact.relative_cost_of(best);
            let cost = amount.iter().fold(relative, Quadratic::raised);
            [cost.square, cost.linear, cost.constant]
        };
        let formula = |[square, linear, constant]: [S; 3]| Quadratic::new(square, linear, constant);
        Ok(self.long_list(listed, coefficients, formula))
    }

    /// How many pieces [`policy`](Self::policy) has, found without listing them.
    ///
    /// ```
    /// use deferlab::Model;
    ///
    /// assert_eq!(Model::new(0.85, 2.0, 1.0)?.optimum().piece_count()?, 4);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`policy`](Self::policy).
    pub fn piece_count(&self) -> Result<usize> {
        let Listed { finite, forever } = self.listed()?;
        Ok(finite + usize::from(forever))
    }

    /// The long-run distribution of the pending work, with at most `most_atoms` values listed.
    ///
    /// ```
    /// use deferlab::{Model, Real};
    ///
    /// let law = Model::parse("1/2", "2", "1")?.optimum().pending_law(3)?;
    /// assert_eq!(law.atoms[0].probability, Real::ratio(1, 2));
    /// assert_eq!((law.remaining_probability, law.limit), (Real::ratio(1, 8), Some(Real::from(2))));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `most_atoms` is above [`MAX_PIECES`].
    pub fn pending_law(&self, most_atoms: usize) -> Result<PendingLaw<S>> {
        // From an empty system, all the states that are reached lie in the first piece.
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
        // At p = 0 no request follows, so all the plans that defer are the same.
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
        // A jump at a state that is not positive can only be rounding error. It occurs in plans so
        // long that `f64` cannot tell them from "for ever".
        let lost = to_next <= S::int(0);
        (to_next, lost)
    }

    /// The best plan at `x`, and how many finite plans are best somewhere on [0, x].
    ///
    /// Call a plan *passed* if a longer finite plan takes over from it at a state below x. The
    /// passed plans are the shortest few, so a search that doubles and then halves its step finds
    /// the last of them in logarithmic time.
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

    fn listed(&self) -> Result<Listed> {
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
        Ok(Listed { finite, forever })
    }

    /// Each plan, on the states where it is best.
    fn plans(&self, Listed { finite, forever }: Listed) -> Piecewise<S, Best<S>> {
        let psi = self.model.demand();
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
        Piecewise::from_ends(ends.chain([(Cut::after(psi.clone()), None)]))
    }

    /// The pieces of [`plans`](Self::plans), each with the `formula` of its plan's `coefficients`. The
    /// numbers are exact, and are computed only when they are looked at.
    fn long_list<F, const N: usize>(
        &self,
        Listed { finite, forever }: Listed,
        coefficients: impl Fn(&Optimum<Real>, &Best<Real>) -> [Real; N] + Send + Sync + 'static,
        formula: impl Fn([S; N]) -> F,
    ) -> Piecewise<S, F> {
        let exact = Arc::new(Optimum {
            model: self.model.to_real(),
            regime: self.regime,
            resolution: self.resolution.to_real().expect("a resolution is finite"),
        });
        let table = Arc::new(PlanTable::new(&exact.model, finite));
        // The first plan's zeros are kept as such, since arithmetic has short cuts for them.
        let first = coefficients(&exact, &Some(Plan::serve_now()));
        let last = forever.then(|| coefficients(&exact, &None));
        let end = on_demand({
            let (exact, table) = (Arc::clone(&exact), Arc::clone(&table));
            move |deferrals| [exact.end_of(&table.plan(deferrals)).0]
        });
        let row = on_demand(move |deferrals| coefficients(&exact, &Some(table.plan(deferrals))));

        // The ends rise strictly, as no plan is skipped. Comparing them would compute them all.
        let ends = (0..finite + usize::from(forever) - 1).map(|n| S::from_real(&end(n)[0]));
        let ends = ends.chain([self.model.demand().clone()]).map(Cut::after);
        let rows = [first].into_iter().chain((1..finite).map(row)).chain(last);
        let formulas = rows.map(|row| formula(row.each_ref().map(S::from_real)));
        Piecewise::from_rising_ends(ends.zip(formulas))
    }
}

/// Whether a list of so many `pieces` computes its numbers on demand.
pub(super) fn is_long_and_exact<S: Number>(pieces: usize) -> bool {
    pieces > MOST_PIECES_IN_FULL && S::rounding() == S::int(0)
}

fn too_many_pieces() -> Error {
    Error::Limit(format!(
        "the optimal policy has more than {MAX_PIECES} pieces, which is too many to list"
    ))
}

#[test]
fn a_long_list_has_the_pieces_that_the_recursion_gives() {
    let cases = [
        (
            ["0.999999", "1", "2e-6"],
            Waiting::Fixed,
            Regime::FinitePlans,
        ),
        (
            ["0.9999999", "1", "1e-7"],
            Waiting::Fixed,
            Regime::EventuallyForever,
        ),
        (
            ["0.9999", "3", "0.000909"],
            Waiting::Fixed,
            Regime::Accumulating,
        ),
        (["1", "2", "1e-5"], Waiting::Fixed, Regime::FinitePlans),
        (["1", "2", "1e-5"], Waiting::Linear, Regime::FinitePlans),
        (
            ["0.999999", "1", "5e-6"],
            Waiting::Linear,
            Regime::FinitePlans,
        ),
    ];
    for ([p, psi, d], waiting, regime) in cases {
        let model = Model::parse(p, psi, d).unwrap().with_waiting(waiting);
        let optimum = model.optimum();
        let listed = optimum.listed().unwrap();
        assert_eq!(optimum.regime(), regime);
        assert!(is_long_and_exact::<Real>(listed.finite), "{model}");
        // A number is printed with trailing zeros unless it is exact, so this compares ties too.
        let plans = optimum.plans(listed);
        let rules = plans.map(|piece| optimum.rule(&piece.formula));
        assert!(format!("{:?}", optimum.policy().unwrap()) == format!("{rules:?}"));
        let mut costs = plans.map(|piece| optimum.relative_cost_of(&piece.formula));
        let mut found = optimum.relative_cost_function().unwrap();
        if let Ok(from_empty) = optimum.cost_from_empty() {
            (costs, found) = (costs.raised(&from_empty), optimum.cost_function().unwrap());
        }
        assert!(format!("{found:?}") == format!("{costs:?}"), "{model}");
    }
}
