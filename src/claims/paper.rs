//! The formulas and policies under test, as values.
//!
//! Checks read what a claim asserts from here and nowhere else. So a test can put a wrong formula
//! in one field, and see the checks fail.

use crate::formulas::{self, Continuation};
use crate::model::Cut;
use crate::number::{max, min};
use crate::{Affine, Error, Model, Policy, Real, Result, Scalar};

/// Exact checks of the optimal policy take time quadratic in its pieces.
const MOST_PIECES: usize = 400;

type Formula<T> = fn(&Model<Real>) -> T;

#[derive(Clone, Copy)]
pub(super) struct Paper {
    pub renewal_mean: Formula<Real>,
    /// θ(a, b).
    pub theta: fn(&Model<Real>, &Continuation<Real>) -> Real,
    /// Lemma 3.2's threshold for deferring a whole request.
    pub whole_threshold: fn(&Model<Real>, &Continuation<Real>) -> Real,
    /// The first so many (āₖ, b̄ₖ).
    pub optimal_terms: fn(&Model<Real>, usize) -> Vec<Continuation<Real>>,
    /// (ā∞, b̄∞).
    pub optimal_limit: Formula<Continuation<Real>>,
    /// The bound on ψ in Proposition 3.2(a).
    pub never_bound: Formula<Real>,
    /// The bound on ψ in Proposition 3.2(b).
    pub always_bound: Formula<Real>,
    /// ã∞x + b̃∞.
    pub nash_limit: Formula<Affine<Real>>,
    /// x∞.
    pub nash_threshold: Formula<Real>,
    /// Our π*, with the states of its jumps, which the paper does not give.
    pub optimal_policy: Formula<Result<Policy<Real>>>,
    /// Our equilibrium.
    pub equilibrium: Formula<Result<Policy<Real>>>,
    /// The identity function, which a test can replace to make a number wrong. A number that only
    /// one claim asserts passes through here, and so needs no field of its own.
    pub stated: fn(Real) -> Real,
}

pub(super) static PAPER: Paper = Paper {
    renewal_mean: formulas::renewal_mean,
    theta: formulas::threshold,
    whole_threshold: formulas::whole_threshold,
    optimal_terms: |model, count| formulas::optimal_sequence(model).take(count).collect(),
    optimal_limit: formulas::optimal_limit,
    never_bound: formulas::never_defer_bound,
    always_bound: formulas::always_defer_bound,
    nash_limit: formulas::nash_limit,
    nash_threshold: formulas::nash_threshold,
    optimal_policy: |model| {
        let optimum = model.optimum().with_resolution(Real::ratio(1, 1_000_000))?;
        if optimum.piece_count()? > MOST_PIECES {
            return Err(Error::Limit(format!(
                "the checks take an optimal policy of at most {MOST_PIECES} pieces"
            )));
        }
        optimum.policy()
    },
    equilibrium: |model| model.equilibrium().policy(),
    stated: |value| value,
};

impl Paper {
    /// The conclusion of Lemma 3.2.
    pub fn one_step(&self, model: &Model<Real>, later: &Continuation<Real>) -> Policy<Real> {
        let psi = model.demand();
        let (theta, capped_from) = ((self.theta)(model, later), &later.a * psi + &later.b / 2);
        let whole = Affine::constant(psi.clone());
        if capped_from < min(psi.clone(), theta.clone()) {
            return Policy::above((self.whole_threshold)(model, later), whole, psi);
        }
        let through = |x: Real| Cut::after(min(x, psi.clone()));
        Policy::from_ends([
            (through(theta), Affine::zero()),
            // A rule that reaches the cap at 0 holds on no interval.
            (
                if capped_from == Real::int(0) {
                    Cut::before(capped_from)
                } else {
                    through(capped_from)
                },
                later.rule(model),
            ),
            (through(psi.clone()), whole),
        ])
    }

    pub fn never_defers(&self, model: &Model<Real>) -> bool {
        *model.demand() < (self.never_bound)(model)
    }

    pub fn always_defers(&self, model: &Model<Real>) -> bool {
        *model.demand() > (self.always_bound)(model)
    }

    /// The policy of Proposition 3.2(b).
    pub fn always(&self, model: &Model<Real>) -> Policy<Real> {
        Policy::whole(model.demand(), (self.optimal_limit)(model).rule(model))
    }

    /// θ(ā∞, b̄∞).
    pub fn limit_theta(&self, model: &Model<Real>) -> Real {
        (self.theta)(model, &(self.optimal_limit)(model))
    }

    /// π̃.
    pub fn fictitious_control(&self, model: &Model<Real>) -> Policy<Real> {
        Policy::above(
            self.limit_theta(model),
            (self.optimal_limit)(model).rule(model),
            model.demand(),
        )
    }

    /// π̄.
    pub fn approximate(&self, model: &Model<Real>) -> Policy<Real> {
        match (self.never_defers(model), self.always_defers(model)) {
            (true, _) => Policy::never_defer(model),
            (_, true) => self.always(model),
            _ => self.fictitious_control(model),
        }
    }

    /// The hypothesis of Proposition 4.1.
    pub fn has_threshold_equilibrium(&self, model: &Model<Real>) -> bool {
        (self.nash_limit)(model).fixed_point() >= (self.nash_threshold)(model)
    }

    /// The policy of Proposition 4.1.
    pub fn threshold_equilibrium(&self, model: &Model<Real>) -> Policy<Real> {
        Policy::above(
            (self.nash_threshold)(model),
            (self.nash_limit)(model),
            model.demand(),
        )
    }

    /// The state in [0, ψ] below which our equilibrium defers nothing: our Lemma 4.3.
    pub fn first_deferral(&self, model: &Model<Real>) -> Real {
        let (_, psi, d) = model.p_psi_d();
        let threshold = if self.has_threshold_equilibrium(model) {
            (self.nash_threshold)(model)
        } else if d < &psi * &psi {
            min(formulas::corner(model), formulas::lone_threshold(model))
        } else {
            formulas::lone_threshold(model)
        };
        min(max(threshold, Real::int(0)), psi)
    }
}
