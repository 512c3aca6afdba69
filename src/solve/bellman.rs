//! The Bellman operator, applied exactly to piecewise quadratic costs.
//!
//! TJ(x) = min over u in [0, ψ] of (ψ + x − u)² + pJ(u) + (1 − p)u², plus the waiting cost if u > 0.

use super::minimiser::Minimiser;
use crate::model::{Affine, CostFunction, Evaluation, Model, Policy};
use crate::number::{Number, min};
use crate::{Error, Result};

/// The largest k for which [`Model::stage`] solves the k-stage problem.
pub const MAX_STAGES: usize = 200;

/// The coefficients of Jₖ are fractions about k times as long as p. This limits that product.
const MOST_STAGE_BITS: usize = 30_000;

/// The solution of the k-stage problem, in which a run is cut off after k + 1 requests.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stage<S> {
    /// πₖ. Ties go to the smaller action.
    pub policy: Policy<S>,
    /// Jₖ.
    pub cost: CostFunction<S>,
}

impl<S: Number> Model<S> {
    /// TJ and its minimiser. Where J jumps, the minimum is an infimum. The states are those of
    /// `later`, which can go beyond ψ if there are larger requests too.
    pub(crate) fn bellman_operator(&self, later: &CostFunction<S>) -> Stage<S> {
        self.minimise(later, &S::int(0))
    }

    /// As [`bellman_operator`](Self::bellman_operator), but with the fee due even when nothing is
    /// deferred. The paper's appendix writes the costs of that problem with a prime, as J′.
    pub(crate) fn bellman_operator_with_fee_due(&self, later: &CostFunction<S>) -> Stage<S> {
        self.minimise(later, self.waiting_cost())
    }

    fn minimise(&self, later: &CostFunction<S>, fee_in_full: &S) -> Stage<S> {
        let top = later.psi();
        let (p, psi, _) = self.p_psi_d();
        let from_empty = later.value(&S::int(0)) * &p;
        let next_is_empty = Affine::identity().squared().times(&self.q());
        let at_once = next_is_empty.plus(&self.waiting_price());
        let mut minimiser = Minimiser::new(psi.clone(), top, from_empty + fee_in_full);
        for piece in later.pieces().iter().take_while(|piece| piece.from <= psi) {
            let cost = piece.formula.times(&p).plus(&at_once);
            minimiser.offer(&piece.from, &min(piece.to.clone(), psi.clone()), &cost);
        }
        Stage {
            policy: minimiser.policy(top),
            cost: minimiser.cost(top),
        }
    }

    /// The k-stage problems for k = 0, 1, …, without end. They start from J₋₁(x) = x².
    pub(crate) fn stages(&self) -> impl Iterator<Item = Stage<S>> {
        let terminal = CostFunction::whole(self.demand(), Affine::identity().squared());
        let first = self.bellman_operator(&terminal);
        std::iter::successors(Some(first), |last| Some(self.bellman_operator(&last.cost)))
    }

    /// The optimal policy πₖ and cost Jₖ of the k-stage problem.
    ///
    /// Long plans differ by less than `f64` can see, so this always works exactly, then rounds.
    ///
    /// ```
    /// use deferlab::{Model, Real};
    ///
    /// // The last request of a run halves its load, if that is worth the fee.
    /// let last = Model::parse("0.85", "2", "1")?.stage(0)?;
    /// assert_eq!(last.policy.at(&Real::from(1))?, Real::ratio(3, 2));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `k` is above [`MAX_STAGES`], or k times the bits in the fraction p is above 30,000.
    pub fn stage(&self, k: usize) -> Result<Stage<S>> {
        let exact = self.to_real();
        let length = exact.arrival_probability().fraction_bits().unwrap_or(1);
        let most = MAX_STAGES.min(MOST_STAGE_BITS / length);
        if k > most {
            let why = if most < MAX_STAGES {
                " for a p with this many digits"
            } else {
                ""
            };
            return Err(Error::out_of_range(
                "stages",
                format!("from 0 to {most}{why}"),
            ));
        }
        let stage = exact.stages().nth(k).expect("the stages never end");
        Ok(Stage {
            policy: stage.policy.with_numbers(S::from_real),
            cost: stage.cost.with_numbers(S::from_real),
        })
    }

    /// The supremum over all states of J − TJ, where J is the policy's own cost function and T is
    /// the Bellman operator.
    ///
    /// It is zero if and only if the policy is optimal at every state. From any state the policy
    /// loses at most the residual divided by 1 − p. It does not use [`Model::optimum`].
    ///
    /// In `f64` it is the exact residual for the numbers given, to within 1e-15 of itself plus 1e-30
    /// of the largest cost of a slot.
    ///
    /// ```
    /// use deferlab::{Model, Real};
    ///
    /// let model = Model::parse("0.85", "2", "1")?;
    /// assert_eq!(model.bellman_residual(&model.optimum().policy()?)?, Real::from(0));
    /// assert!(model.bellman_residual(&model.approximate_policy())? > Real::from(0));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`cost_function`](Self::cost_function), but p = 1 works if every state leads to 0, and
    /// no cost function is too steep.
    pub fn bellman_residual(&self, policy: &Policy<S>) -> Result<S> {
        self.examine(policy, |exact, policy| {
            let found = Evaluation::of::<S>(exact, policy)?;
            let improved = found.model.bellman_operator(&found.relative).cost;
            let residual = found.relative.minus(&improved).supremum() + found.per_request;
            Ok(S::narrow(&found.model.not_negative("residual", residual)?))
        })
    }
}
