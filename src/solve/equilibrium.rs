//! A symmetric Nash equilibrium for all parameters; `docs/equilibrium.md` has the derivation.

use super::envelope::{Choice, Envelope};
use crate::formulas::borders::fee_for_nash_threshold;
use crate::formulas::{corner, lone_threshold, nash_limit, nash_threshold};
use crate::model::{Affine, Cut, MAX_PIECES, Model, PendingLaw, Policy, Waiting, names};
use crate::number::{Number, Real, Scalar, max};
use crate::{Error, Result};

/// The number of pieces grows as p + (x∞ − f)/ψ falls to 0, by a factor of about 1.6 each time that
/// it is divided by 4. At this value there are a few thousand pieces, and below it they are not
/// listed.
const LEAST_CLEARANCE: f64 = 1e-10;

/// The corresponding limit on (x∞ − f)/ψ under the linear waiting cost. The pieces then grow in
/// number as that falls, whatever p is, but far more slowly.
const LEAST_LINEAR_CLEARANCE: f64 = 1e-101;

/// Which equilibrium is returned. Here f = b̃∞/(1 − ã∞), x₀ = √(8d) − (2 − p)ψ, and t is the
/// smaller root of (1 − p)t² − (2 − p)ψt + d. The first row that applies decides.
///
/// | Condition | Kind | Ties go to |
/// | --- | --- | --- |
/// | x∞ < 0 | `AlwaysDefer` | |
/// | x∞ ≤ f, or p = 0 and x∞ < ψ | `Threshold` | deferring less |
/// | t < min(ψ, x₀) | `Corner` | deferring more |
/// | x₀ < ψ | `Cascade` | deferring more |
/// | otherwise | `NeverDefer` | deferring less |
///
/// Under the other waiting costs the same rows apply but for `Corner`, with x∞ = −b̃∞/ã∞, and
/// x₀ = d − (2 − p)ψ under the linear one. Under the quadratic one x∞ is always negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EquilibriumKind {
    /// Proposition 4.1 without a jump: every agent defers ã∞x + b̃∞.
    AlwaysDefer,
    /// Proposition 4.1 with a jump: agents defer ã∞x + b̃∞ above x∞.
    Threshold,
    /// Agents defer nothing below the state t, and exactly t at t and just above it. Lemma 4.3
    /// fails if t ≤ x∞.
    Corner,
    /// Agents defer nothing below the state x₀. Those at x₀ and just above it defer so little that
    /// their successors defer nothing.
    Cascade,
    /// Nobody defers.
    NeverDefer,
}

names!(EquilibriumKind, "a kind of equilibrium", {
    AlwaysDefer = "always-defer",
    Threshold = "threshold",
    Corner = "corner",
    Cascade = "cascade",
    NeverDefer = "never-defer",
});

impl EquilibriumKind {
    /// Which equilibrium it is, in a sentence for people.
    pub fn description(self) -> &'static str {
        match self {
            Self::AlwaysDefer => {
                "Every request defers some work, and one formula gives the amount (Proposition 4.1)."
            }
            Self::Threshold => {
                "A request defers only if it finds more work pending than a threshold, which \
                 Proposition 4.1 calls x∞."
            }
            Self::Corner => {
                "A request defers only if the pending work reaches a threshold. Just above it, the \
                 amount deferred is that threshold itself. A request that is indifferent defers the \
                 larger amount. Proposition 4.1 does not cover this case."
            }
            Self::Cascade => {
                "A request defers only if the pending work reaches a threshold. Just above it, it \
                 defers so little that the next request defers nothing. A request that is \
                 indifferent defers the larger amount. Proposition 4.1 does not cover this case."
            }
            Self::NeverDefer => {
                "No request defers, however much work it finds pending. Proposition 4.1 does not \
                 cover this case."
            }
        }
    }
}

/// One symmetric Nash equilibrium; see [`Model::equilibrium`]. The game can have others.
#[derive(Clone, Debug)]
pub struct Equilibrium<S> {
    model: Model<S>,
    kind: EquilibriumKind,
}

impl<S: Number> Model<S> {
    /// The equilibrium of Proposition 4.1 where that applies, and ours elsewhere; see
    /// [`EquilibriumKind`]. This takes constant time; pieces are listed on request.
    ///
    /// ```
    /// use deferlab::{EquilibriumKind, Model};
    ///
    /// let equilibrium = Model::parse("1/2", "2", "27/8")?.equilibrium();
    /// assert_eq!(equilibrium.kind(), EquilibriumKind::Corner);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn equilibrium(&self) -> Equilibrium<S> {
        let (p, psi, d) = self.p_psi_d();
        let (threshold, alone) = (nash_threshold(self), lone_threshold(self));
        let kind = if threshold < S::int(0) {
            EquilibriumKind::AlwaysDefer
        } else if threshold <= nash_limit(self).fixed_point() || p == S::int(0) && threshold < psi {
            EquilibriumKind::Threshold
        // The root t is below ψ exactly when d is below ψ².
        } else if self.waiting() == Waiting::Fixed
            && d < psi.clone().squared()
            && corner(self) < alone
        {
            EquilibriumKind::Corner
        } else if alone < psi {
            EquilibriumKind::Cascade
        } else {
            EquilibriumKind::NeverDefer
        };
        Equilibrium {
            model: self.clone(),
            kind,
        }
    }

    /// The average cost of [`equilibrium`](Self::equilibrium) over the optimal one. At p = 0,
    /// where both vanish, it is the limit of the ratio.
    ///
    /// This is about that one equilibrium. The price of anarchy in the usual sense, that of the worst
    /// equilibrium, can be larger: see [`worst_known_equilibrium`](Self::worst_known_equilibrium).
    ///
    /// ```
    /// use deferlab::Model;
    ///
    /// let model = Model::parse("0.85", "2", "1")?;
    /// assert_eq!(model.price_of_anarchy().to_decimal(7)?, "1.158393");
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn price_of_anarchy(&self) -> S {
        self.equilibrium().cost_per_request() / self.optimum().cost_per_request()
    }

    /// The supremum of the [`price_of_anarchy`](Self::price_of_anarchy) over all fees, at this p.
    /// The model's own d must be 0.
    ///
    /// While both policies defer, d adds to both costs, and the ratio falls. Then it rises while
    /// the agents alone pay d, up to the fee at which x∞ = 0. From there on it is 1.
    pub(crate) fn price_of_anarchy_at_worst_fee(&self) -> S {
        let last_fee = fee_for_nash_threshold(self, &S::int(0));
        let peak =
            (self.equilibrium().cost_per_request() + last_fee) / self.demand().clone().squared();
        max(self.price_of_anarchy(), peak)
    }
}

impl<S: Number> Equilibrium<S> {
    /// Which equilibrium this is.
    pub fn kind(&self) -> EquilibriumKind {
        self.kind
    }

    pub(crate) fn model(&self) -> &Model<S> {
        &self.model
    }

    /// Which equilibrium this is, in a sentence for people.
    pub fn description(&self) -> &'static str {
        match (self.model.waiting(), self.kind) {
            (Waiting::Fixed, kind) => kind.description(),
            (_, EquilibriumKind::AlwaysDefer) => {
                "Every request defers some work, and one formula gives the amount."
            }
            (_, EquilibriumKind::Threshold) => {
                "A request defers only if it finds more work pending than a threshold, and one \
                 formula then gives the amount."
            }
            (_, EquilibriumKind::NeverDefer) => {
                "No request defers, however much work it finds pending."
            }
            _ => {
                "A request defers only if the pending work reaches a threshold. Just above it, it \
                 defers so little that the next request defers nothing. A request that is \
                 indifferent defers the larger amount."
            }
        }
    }

    /// Whether "never defer" is an equilibrium of the model, be it this one or another:
    /// 8d ≥ (3 − p)²ψ², or d ≥ (3 − p)ψ under the linear waiting cost.
    pub fn never_defer_is_equilibrium(&self) -> bool {
        lone_threshold(&self.model) >= *self.model.demand()
    }

    /// The long-run cost per slot of the whole system, from an empty start.
    ///
    /// ```
    /// use deferlab::Model;
    ///
    /// let model = Model::parse("0.85", "2", "1")?;
    /// assert!(model.equilibrium().average_cost() > model.optimum().average_cost());
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn average_cost(&self) -> S {
        self.cost_per_request() * self.model.arrival_probability()
    }

    /// The average cost for each request. With bursts, a slot costs this times the
    /// [share of busy slots](crate::Problem::busy_share).
    pub fn cost_per_request(&self) -> S {
        match self.rule_from_empty() {
            Some(rule) => self.model.mean_cost_following(&rule, &S::int(0)),
            None => self.model.demand().clone().squared(),
        }
    }

    /// The line that all requests follow from an empty system, if they defer at all.
    fn rule_from_empty(&self) -> Option<Affine<S>> {
        (self.kind == EquilibriumKind::AlwaysDefer).then(|| nash_limit(&self.model))
    }

    /// The long-run distribution of the pending work, with at most `most_atoms` values listed.
    ///
    /// ```
    /// use deferlab::Model;
    ///
    /// // Here an agent who finds the system empty defers nothing, so it stays empty.
    /// let law = Model::new(0.5, 2.0, 3.375)?.equilibrium().pending_law(5)?;
    /// assert_eq!((law.atoms[0].pending, law.atoms[0].probability), (0.0, 1.0));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `most_atoms` is above [`MAX_PIECES`](crate::MAX_PIECES).
    pub fn pending_law(&self, most_atoms: usize) -> Result<PendingLaw<S>> {
        let rule = self.rule_from_empty().unwrap_or_else(Affine::zero);
        self.model
            .pending_law(&Policy::whole(self.model.demand(), rule), most_atoms)
    }

    /// The agents' common strategy, piece by piece.
    ///
    /// The `Corner` and `Cascade` kinds have jumps that `f64` would misplace as p → 0, so they are
    /// always built exactly, then rounded.
    ///
    /// ```
    /// use deferlab::{Model, Real};
    ///
    /// let model = Model::parse("1/2", "2", "27/8")?;
    /// let policy = model.equilibrium().policy()?;
    /// // Agents defer 3/2 when they find 3/2 or more, and otherwise nothing.
    /// assert_eq!(policy.at(&Real::ratio(3, 2))?, Real::ratio(3, 2));
    /// assert_eq!(policy.at(&Real::ratio(149, 100))?, Real::from(0));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If x∞ > f and p + (x∞ − f)/ψ < 1e-10, where the pieces are too many to list. That is a
    /// tiny region around p = 0, d = 8ψ²/9. Under the linear waiting cost, if d/ψ is above 2 − p by less
    /// than about 1e-100.
    pub fn policy(&self) -> Result<Policy<S>> {
        let model = &self.model;
        Ok(match self.kind {
            EquilibriumKind::AlwaysDefer | EquilibriumKind::Threshold => {
                Policy::above(nash_threshold(model), nash_limit(model), model.demand())
                    .mend_rounding()
            }
            EquilibriumKind::NeverDefer => Policy::never_defer(model),
            EquilibriumKind::Corner | EquilibriumKind::Cascade => {
                let exact = model.to_real().equilibrium();
                match exact.kind {
                    EquilibriumKind::Corner | EquilibriumKind::Cascade => exact.build_forwards()?,
                    // Rounding put the model on the wrong side of a border.
                    _ => exact.policy()?,
                }
                .with_numbers(S::from_real)
            }
        })
    }
}

impl Equilibrium<Real> {
    /// Builds an equilibrium of the kind `Corner` or `Cascade`. In those no agent defers more than
    /// it finds, so the best response at x needs the policy only up to x, and the pieces can be
    /// found from left to right. That condition is tested exactly at every piece, so whatever is
    /// returned is an equilibrium.
    fn build_forwards(&self) -> Result<Policy<Real>> {
        let (model, psi) = (&self.model, self.model.demand());
        let (region, clearance_from_p, least) = match model.waiting() {
            Waiting::Fixed => (
                "p and d/psi² − 8/9 are both",
                model.arrival_probability().clone(),
                LEAST_CLEARANCE,
            ),
            _ => (
                "d/psi − (2 − p) is positive, and",
                Real::int(0),
                LEAST_LINEAR_CLEARANCE,
            ),
        };
        let too_many = || {
            Error::Limit(format!(
                "the equilibrium has too many pieces to list when \
            {region} within about {least:e} of 0"
            ))
        };
        let clearance = (nash_threshold(model) - nash_limit(model).fixed_point()) / psi;
        if (clearance + clearance_from_p).to_f64() < least {
            return Err(too_many());
        }
        let mut settled = Vec::new();
        let mut envelope = Envelope::serving_in_full(psi);
        if self.kind == EquilibriumKind::Corner {
            let t = corner(model);
            let price = model.deferral_price(&Affine::constant(t.clone()));
            envelope = Envelope::new(t.clone(), psi, Choice::fixed(&t, &price));
            settled.push((Cut::before(t), Affine::constant(Real::int(0))));
        }
        while settled.len() < MAX_PIECES {
            // The next piece may end sooner than the envelope now says: some of its states may do
            // better by deferring to an earlier state of that same piece. Trying this on a copy
            // finds the true end, and the envelope itself is then offered only the actions up to
            // there.
            let (from, reach, choice) = envelope.first();
            let rule = choice.rule.clone();
            let price = model.deferral_price(&rule);
            let mut trial = Envelope::new(from.clone(), &reach, choice);
            trial.offer(&from, &reach, &price);
            let (_, cut, kept) = trial.first();
            let backwards = !trial.advance() || trial.first().2.rule.at(&cut) <= cut;
            if kept.rule != rule || !backwards {
                return Err(Error::Undefined(format!(
                    "at {model} an agent would defer more than it finds, which the construction of \
                     this equilibrium rules out; please report these parameters"
                )));
            }
            envelope.offer(&from, &cut, &price);
            let end = envelope.first().1;
            if !envelope.advance() {
                settled.push((Cut::after(end), rule));
                return Ok(Policy::from_ends(settled).merged());
            }
            settled.push((Cut::before(end), rule));
        }
        Err(too_many())
    }
}

#[test]
fn the_worst_price_of_anarchy_is_approached_by_a_search_over_fees() {
    let at = |d: f64| Model::new(0.9, 3.0, d).unwrap();
    let searched = (0..=9000)
        .map(|d| at(f64::from(d) / 1000.0).price_of_anarchy())
        .fold(0.0, f64::max);
    assert!((0.0..2e-4).contains(&(at(0.0).price_of_anarchy_at_worst_fee() - searched)));
}
