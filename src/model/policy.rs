//! Piecewise affine policies, and the checks on one that a user builds.

use super::{Affine, Cut, MAX_PIECES, Model, Piece, Piecewise, check_state};
use crate::number::{Number, Real, abs, max, min};
use crate::{Error, Result};

/// How much of a new request to defer, as a function of the pending service that it finds.
pub type Policy<S> = Piecewise<S, Affine<S>>;

impl<S: Number> Policy<S> {
    /// Starts a policy of your own for `model`. Give its pieces from left to right.
    ///
    /// ```
    /// use deferlab::{Affine, Model, Policy};
    ///
    /// // Defer 3/2 when at least 3/2 is pending, and nothing otherwise.
    /// let model = Model::new(0.5, 2.0, 3.375)?;
    /// let step = Policy::builder(&model)
    ///     .below(1.5, Affine::constant(0.0))
    ///     .rest(Affine::constant(1.5))?;
    /// assert_eq!(step.at(&1.5)?, 1.5);
    /// assert_eq!(model.nash_regret(&step)?, 0.0);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn builder(model: &Model<S>) -> PolicyBuilder<S> {
        PolicyBuilder {
            psi: model.demand().clone(),
            ends: Vec::new(),
        }
    }

    /// The policy that serves every request at once.
    pub fn never_defer(model: &Model<S>) -> Self {
        Self::whole(model.demand(), Affine::zero())
    }

    /// The amount deferred when `pending` service is waiting. In `f64` its error is at most 1e-15
    /// times the sum of ψ and the size of the piece's intercept.
    ///
    /// ```
    /// use deferlab::Model;
    ///
    /// let policy = Model::new(0.85, 2.0, 1.0)?.optimum().policy()?;
    /// assert!((policy.at(&1.5)? - 0.9).abs() < 1e-15);
    /// assert!(policy.at(&2.5).is_err());
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `pending` is outside [0, ψ].
    pub fn at(&self, pending: &S) -> Result<S> {
        check_state(pending, self.psi())?;
        Ok(self.action(pending))
    }

    /// The policy in `f64`. An intercept may be raised by a few units in the last place, to keep an
    /// action on its side of a jump.
    ///
    /// ```
    /// use deferlab::{Affine, Model};
    ///
    /// let exact = Model::parse("0.85", "2", "1")?.optimum().policy()?;
    /// assert_eq!(exact.to_f64().pieces()[1].formula, Affine::new(0.5, 0.15));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn to_f64(&self) -> Policy<f64> {
        self.with_numbers(Number::to_f64)
    }

    /// The same policy in exact numbers.
    pub fn to_real(&self) -> Policy<Real> {
        self.with_numbers(|value| value.to_real().expect("a policy's numbers are finite"))
    }

    pub(crate) fn with_numbers<T: Number>(&self, number: impl Fn(&S) -> T) -> Policy<T> {
        self.convert(&number, |rule| rule.map(&number))
            .mend_rounding()
    }

    /// Raises a rule by its rounding error where that error could change the successor's action. In
    /// an equilibrium, a piece's first action can be exactly a state at which the policy jumps: it
    /// may equal the previous piece's action, or the piece's own left end. If rounding put that
    /// action just below the jump, the successor would act differently, and the agent would lose
    /// far more than a rounding error.
    pub(crate) fn mend_rounding(self) -> Self {
        let (zero, slack) = (S::int(0), S::rounding() * self.psi());
        if slack == zero {
            return self;
        }
        let exact = |value: &S| value.to_real().expect("a policy's numbers are finite");
        let mut last: Option<Affine<S>> = None;
        self.map(|piece| {
            let (mut rule, start) = (piece.formula.clone(), piece.formula.at(&piece.from));
            let before = last.replace(rule.clone()).map(|last| last.at(&piece.from));
            let is_near = |mark: &S| *mark > zero && abs(mark.clone() - &start) <= slack;
            // The action must be on the right side both as it is computed and as it truly is.
            let falls_short = |mark: &S| {
                start < *mark
                    || exact(&rule.slope) * exact(&piece.from) + exact(&rule.intercept)
                        < exact(mark)
            };
            let misses_action = before.is_some_and(|mark| is_near(&mark) && falls_short(&mark));
            let misses_end = !piece.includes_from
                && is_near(&piece.from)
                && (start == piece.from || falls_short(&piece.from));
            if rule.slope > zero && (misses_action || misses_end) {
                rule.intercept = rule.intercept + S::int(2) * &slack;
            }
            rule
        })
    }

    /// Nothing up to `threshold` inclusive, and `rule` beyond. The threshold may be any number.
    pub(crate) fn above(threshold: S, rule: Affine<S>, psi: &S) -> Self {
        Self::from_ends([
            (Cut::after(min(threshold, psi.clone())), Affine::zero()),
            (Cut::after(psi.clone()), rule),
        ])
    }

    pub(crate) fn first_deferring_piece(&self) -> Option<&Piece<S, Affine<S>>> {
        self.pieces()
            .iter()
            .find(|piece| piece.formula != Affine::zero())
    }

    /// The state at which the policy starts to defer, or ψ if it never does.
    pub(crate) fn first_deferral(&self) -> S {
        let first = self.first_deferring_piece();
        first.map_or(self.psi(), |piece| &piece.from).clone()
    }

    pub(crate) fn action(&self, pending: &S) -> S {
        feasible(self.formula_at(pending).at(pending), self.psi())
    }
}

/// Moves an action that rounding took out of [0, ψ] back in.
pub(crate) fn feasible<S: Number>(action: S, psi: &S) -> S {
    if S::rounding() == S::int(0) {
        action
    } else {
        min(max(action, S::int(0)), psi.clone())
    }
}

impl<S: Number> Model<S> {
    /// Refuses a policy that was made for another demand.
    pub(crate) fn check_policy(&self, policy: &Policy<S>) -> Result<()> {
        if policy.psi() == self.demand() {
            return Ok(());
        }
        Err(Error::InvalidPolicy(format!(
            "it was built for psi = {:?}, but the model has psi = {:?}; build it from this model",
            policy.psi(),
            self.demand()
        )))
    }
}

/// Collects the pieces of a [`Policy`]; see [`Policy::builder`].
#[derive(Clone, Debug)]
#[must_use = "finish the policy with `rest`"]
pub struct PolicyBuilder<S> {
    psi: S,
    ends: Vec<(Cut<S>, Affine<S>)>,
}

impl<S: Number> PolicyBuilder<S> {
    /// Follows `rule` up to the state `end`, which belongs to this piece.
    pub fn through(mut self, end: S, rule: Affine<S>) -> Self {
        self.ends.push((Cut::after(end), rule));
        self
    }

    /// Follows `rule` up to the state `end`, which belongs to the next piece.
    pub fn below(mut self, end: S, rule: Affine<S>) -> Self {
        self.ends.push((Cut::before(end), rule));
        self
    }

    /// Follows `rule` on the remaining states up to ψ, and checks the whole policy.
    ///
    /// ```
    /// use deferlab::{Affine, Model, Policy};
    ///
    /// let model = Model::new(0.5, 2.0, 1.0)?;
    /// assert!(Policy::builder(&model).rest(Affine::new(0.5, 1.0)).is_ok());
    /// // At the state 2 this would defer 3, which is more than the request.
    /// assert!(Policy::builder(&model).rest(Affine::new(1.0, 1.0)).is_err());
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a piece is empty or out of order, has a number that is not finite, or defers an amount
    /// outside [0, ψ]; or if there are more than [`MAX_PIECES`].
    pub fn rest(mut self, rule: Affine<S>) -> Result<Policy<S>> {
        let last = Cut::after(self.psi.clone());
        self.ends.push((last.clone(), rule));
        if self.ends.len() > MAX_PIECES {
            return Err(Error::Limit(format!(
                "a policy may have at most {MAX_PIECES} pieces"
            )));
        }
        let mut start = &Cut::before(S::int(0));
        for (number, (end, rule)) in (1..).zip(&self.ends) {
            let refuse = |fault: &str| Err(Error::InvalidPolicy(format!("piece {number} {fault}")));
            if [&end.at, &rule.slope, &rule.intercept]
                .iter()
                .any(|x| x.to_real().is_none())
            {
                return refuse("has a number that is not finite");
            }
            if end <= start || *end > last {
                return refuse("is empty or passes psi; give ends that rise within [0, psi]");
            }
            if !self.allows(rule, &start.at) || !self.allows(rule, &end.at) {
                return refuse(
                    "defers less than 0 or more than psi; split it where it leaves that range",
                );
            }
            start = end;
        }
        Ok(Policy::from_ends(self.ends))
    }

    fn allows(&self, rule: &Affine<S>, x: &S) -> bool {
        // The solvers' own policies must pass, and `mend_rounding` raises a rule by two roundings of ψ.
        let slack = S::rounding() * (abs(rule.intercept.clone()) + S::int(4) * &self.psi);
        (-slack.clone()..=slack + &self.psi).contains(&rule.at(x))
    }
}

#[test]
fn a_rule_that_starts_at_a_jump_is_raised_only_if_rounding_leaves_it_short() {
    let unit = f64::EPSILON;
    let raise = |before: f64, slope: f64, intercept: f64| {
        let ends = [
            (Cut::before(1.0), Affine::constant(before)),
            (Cut::after(4.0), Affine::new(slope, intercept)),
        ];
        let mended = Policy::from_ends(ends).mend_rounding();
        (mended.pieces()[1].formula.intercept - intercept) / unit
    };
    // Rounding is 8 units, and ψ is 4. The last rule falls short only before its sum is rounded.
    assert_eq!(
        [0.0, 32.0, 33.0, -1.0].map(|short| raise(1.5, 0.25, 1.25 - short * unit)),
        [0.0, 64.0, 0.0, 0.0]
    );
    assert_eq!(raise(1.5, 0.0, 1.5 - unit), 0.0);
    assert_eq!(raise(1.5, 0.25_f64.next_down(), 1.25), 64.0);
    assert_eq!(
        [-unit, 4.0 + 4.0 * unit].map(|action| feasible(action, &4.0)),
        [0.0, 4.0]
    );
}
