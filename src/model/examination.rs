//! Evaluating a user's policy to a known accuracy, and in a bounded time.
//!
//! Where each state leads is always decided exactly, since the costs jump with it. Only the costs
//! themselves are rounded, and only if the user's numbers are `f64`. They are then worked out in
//! floats that are wide enough for the policy at hand.

use std::marker::PhantomData;

use super::cells::{Cells, Step};
use super::{Affine, CostFunction, Cut, Model, Piece, Piecewise, Policy, Quadratic};
use crate::number::{Number, Real, Scalar, abs, budget, min};
use crate::{Error, Result};

/// The work that one question may take: a few seconds.
const MOST_WORK: u64 = 4_000_000_000;

/// The error allowed in `f64`: in an action as a share of ψ, and in a cost as a share of it plus ψ².
const ACCURACY: f64 = 1e-9;

impl<S: Number> Model<S> {
    /// Calls `question` with this model and `policy` in exact numbers, and stops it at the limit on
    /// work.
    pub(crate) fn examine<T>(
        &self,
        policy: &Policy<S>,
        question: impl FnOnce(&Model<Real>, &Policy<Real>) -> Result<T>,
    ) -> Result<T> {
        self.check_policy(policy)?;
        // Ties are far quicker to settle among numbers that are not computed on demand.
        let exact = |value: &S| {
            value
                .to_real()
                .expect("a policy's numbers are finite")
                .expanded()
        };
        let answer = || question(&self.to_real(), &clamped(&policy.with_numbers(exact)));
        budget::within(MOST_WORK, answer).unwrap_or_else(|| {
            let advice = if S::rounding() == S::int(0) {
                "use f64, which needs less, or fewer pieces, with steep ones written as jumps"
            } else {
                "use fewer pieces, with steep ones written as jumps, or a p further from 1"
            };
            Err(Error::Limit(format!(
                "following this policy exactly passes the limit on work, of a few seconds; {advice}"
            )))
        })
    }

    /// A quantity that cannot be negative, with what rounding alone explains set to zero.
    pub(crate) fn not_negative(&self, name: &str, value: S) -> Result<S> {
        let psi = self.demand();
        let noise = S::rounding() * (psi.clone().squared() + self.waiting_price().at(psi));
        if value > S::rounding() * psi.clone().squared() {
            Ok(value)
        } else if value >= -noise {
            Ok(S::int(0))
        } else {
            Err(Error::Undefined(format!(
                "the {name} came out as {:e}, though it cannot be negative, so its computation \
                 failed; please report this policy",
                value.to_f64()
            )))
        }
    }
}

impl<S: Number> Policy<S> {
    /// Refuses a piece whose two terms cancel so far that its action is not known to [`ACCURACY`].
    pub(crate) fn refuse_imprecise_pieces(&self) -> Result<()> {
        let error =
            |rule: &Affine<S>| (S::rounding() * abs(rule.intercept.clone()) / self.psi()).to_f64();
        match self
            .pieces()
            .iter()
            .position(|piece| error(&piece.formula) > ACCURACY)
        {
            None => Ok(()),
            Some(index) => Err(Error::InvalidPolicy(format!(
                "piece {} is too steep for f64 to give its action to {ACCURACY:e} of psi; write it \
                 as a jump",
                index + 1
            ))),
        }
    }
}

/// The policy with its actions held to [0, ψ], as `f64` holds them. Only a policy that was rounded
/// can leave that range, and its numbers are fractions.
fn clamped(policy: &Policy<Real>) -> Policy<Real> {
    let (zero, psi) = (&Real::int(0), policy.psi());
    let mut ends = Vec::with_capacity(policy.pieces().len());
    for piece in policy.pieces() {
        let mut rule = piece.formula.clone();
        let numbers = [&piece.from, &piece.to, &rule.slope, &rule.intercept];
        let is_inside = |x| (zero..=psi).contains(&&rule.at(x));
        if numbers.iter().any(|x| x.fraction_bits().is_none())
            || is_inside(&piece.from) && is_inside(&piece.to)
        {
            ends.push((piece.end(), rule));
            continue;
        }
        if rule.slope == *zero {
            let action = rule.intercept.clamp(zero.clone(), psi.clone());
            ends.push((piece.end(), Affine::constant(action)));
            continue;
        }
        let mut bounds = [zero, psi];
        if rule.slope < *zero {
            bounds.reverse();
        } else if piece.to == *psi && rule.slope <= Real::int(1) {
            // A border just below ψ would have very many preimages, so the rule is lowered instead.
            rule.intercept = min(psi - &rule.slope * psi, rule.intercept);
        }
        let [enters, leaves] = bounds.map(|action| (action - &rule.intercept) / &rule.slope);
        let [before, after] = bounds.map(|action| Affine::constant(action.clone()));
        let parts = [(Cut::before(enters), before), (Cut::after(leaves), rule)];
        ends.extend(parts.map(|(cut, rule)| (cut.min(piece.end()), rule)));
        ends.push((piece.end(), after));
    }
    Policy::from_ends(ends)
}

/// Converts exact numbers to the wide arithmetic of `S`, at one precision.
pub(crate) struct Widened<S> {
    extra_bits: u32,
    kind: PhantomData<S>,
}

impl<S: Number> Widened<S> {
    /// A cell of width w maps into [0, ψ] at every step, so the product of the slopes along its way
    /// is at most ψ/w. The terms of its cost are at most the square of that times their sum. Those
    /// are the bits that cancel, and the ones that are added here.
    pub fn for_cells(cells: &Cells<Real>) -> Self {
        let bits = |cell: &Piece<Real, _>| ((&cell.to - &cell.from) / cells.psi()).exponent();
        // Exact numbers lose no bits, so the search for the narrowest cell is skipped for them.
        let rounded = cells
            .pieces()
            .iter()
            .take_while(|_| S::rounding() > S::int(0));
        Self {
            extra_bits: 2 * rounded.filter_map(bits).fold(0, i32::min).unsigned_abs(),
            kind: PhantomData,
        }
    }

    pub fn number(&self, value: &Real) -> S::Wide {
        S::widen(value, self.extra_bits)
    }

    pub fn model(&self, model: &Model<Real>) -> Model<S::Wide> {
        model.convert(|value| self.number(value))
    }

    pub fn policy(&self, policy: &Policy<Real>) -> Policy<S::Wide> {
        policy.convert(|x| self.number(x), |rule| self.rule(rule))
    }

    pub fn cells(&self, cells: &Cells<Real>) -> Cells<S::Wide> {
        let step = |step: &Step<Real>| Step {
            rule: self.rule(&step.rule),
            defers: step.defers,
            next: step.next,
        };
        cells.convert(|x| self.number(x), step)
    }

    fn rule(&self, rule: &Affine<Real>) -> Affine<S::Wide> {
        Affine::new(self.number(&rule.slope), self.number(&rule.intercept))
    }
}

impl<S: Number> CostFunction<S> {
    /// The function in this arithmetic, with each state that it can hold in its own piece.
    ///
    /// # Errors
    ///
    /// If rounding the coefficients, or dropping a piece that holds no such state, would change a
    /// value or the supremum by more than [`ACCURACY`].
    pub(crate) fn narrowed(wide: &CostFunction<S::Wide>) -> Result<Self> {
        let back = |value: &S| value.to_real().map(|value| S::widen(&value, 0));
        let narrow = Piecewise::from_ends(wide.pieces().iter().map(|piece| {
            let (at, cost) = (S::narrow(&piece.to), &piece.formula);
            let after = match back(&at).and_then(|rounded| rounded.partial_cmp(&piece.to)) {
                Some(order) if order.is_ne() => order.is_lt(),
                _ => piece.includes_to,
            };
            let [square, linear, constant] =
                [&cost.square, &cost.linear, &cost.constant].map(S::narrow);
            (Cut { at, after }, Quadratic::new(square, linear, constant))
        }));
        if S::rounding() == S::int(0) {
            return Ok(narrow);
        }
        let unit = narrow.psi().clone().squared();
        let allowed = S::from_real(&ACCURACY.to_real().expect("the accuracy is finite"));
        let too_steep = narrow.pieces().iter().find(|piece| {
            let cost = &piece.formula;
            let error = cost.with_sizes_of_terms().times(&S::rounding());
            let spare = error
                .minus(&cost.times(&allowed))
                .greatest_on(&piece.from, &piece.to);
            !spare.to_f64().is_finite() || spare > allowed.clone() * &unit
        });
        let greatest = S::narrow(&wide.supremum());
        let keeps_supremum = abs(narrow.supremum() - &greatest) <= allowed * (greatest + unit);
        let fault = match too_steep {
            Some(piece) => format!("near the state {:e} it is too steep", piece.from.to_f64()),
            None if keeps_supremum => return Ok(narrow.merged()),
            None => "it is greatest on a piece that is too narrow".into(),
        };
        Err(Error::Limit(format!(
            "this policy's cost function cannot be written in f64 to within {ACCURACY:e}, as \
             {fault}; use exact numbers, or write steep pieces as jumps"
        )))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clearly_negative_result_is_an_error_and_never_zero() {
        let model = Model::new(0.5, 2.0, 4.0).unwrap();
        let unit = f64::rounding();
        let tidied = [5.0, 4.0, -8.0].map(|units| model.not_negative("regret", units * unit));
        assert_eq!(tidied, [Ok(5.0 * unit), Ok(0.0), Ok(0.0)]);
        for failed in [-9.0 * unit, f64::NAN] {
            let message = model
                .not_negative("regret", failed)
                .unwrap_err()
                .to_string();
            assert!(message.contains("the regret came out as"), "{message}");
        }
        let least = "-1e-900".parse().unwrap();
        assert!(model.to_real().not_negative("regret", least).is_err());
    }

    #[test]
    fn a_rule_that_leaves_the_range_is_held_to_it_or_lowered() {
        let held = |end: f64, slope: f64, intercept: f64| {
            let ends = [
                (Cut::after(end), Affine::new(slope, intercept)),
                (Cut::after(2.0), Affine::zero()),
            ];
            let policy = clamped(&Policy::from_ends(ends).to_real()).to_f64();
            [0.0, 0.5, 1.0].map(|x| policy.action(&x))
        };
        assert_eq!(held(2.0, 0.5, 1.25), [1.0, 1.25, 1.5]);
        assert_eq!(held(1.75, 0.5, 1.25), [1.25, 1.5, 1.75]);
        assert_eq!(held(2.0, 2.0, 0.5), [0.5, 1.5, 2.0]);
        // Exact numbers with roots were checked when the policy was built.
        let beyond = Policy::whole(&Real::int(1), Affine::constant(Real::int(2).sqrt()));
        assert_eq!(clamped(&beyond), beyond);
    }

    #[test]
    fn the_precision_grows_by_twice_the_bits_of_the_narrowest_cell() {
        let ends = [2.0, 2.0 + 3.0 / 1024.0, 4.0].map(|end| (Cut::after(end), Affine::zero()));
        let policy = Policy::from_ends(ends).to_real();
        let cells = policy.cells_into(&policy).unwrap();
        assert_eq!(Widened::<f64>::for_cells(&cells).extra_bits, 20);
        assert_eq!(Widened::<Real>::for_cells(&cells).extra_bits, 0);
    }

    fn widened<S: Number>(text: &str) -> S::Wide {
        S::widen(&text.parse().unwrap(), 0)
    }

    #[test]
    fn a_cost_function_is_refused_if_f64_would_lose_its_supremum() {
        // The cost is 12 at ψ = 2, and higher on a piece that holds no f64.
        let is_kept = |excess: &str| {
            let wide = widened::<f64>;
            let level = |height| Quadratic::zero().raised(&(wide("12") + wide(height)));
            let ends = [
                (Cut::after(wide("1")), level("0")),
                (Cut::after(wide("1") + wide("1e-30")), level(excess)),
                (Cut::after(wide("2")), level("0")),
            ];
            CostFunction::<f64>::narrowed(&Piecewise::from_ends(ends)).is_ok()
        };
        assert_eq!(["15e-9", "17e-9"].map(is_kept), [true, false]);
    }
}
