//! The cost of one slot's decision under the certificate's rule, and a lower bound on the cost of
//! any decision.
//!
//! Here the *load* y is all the work that the slot could serve. Leaving u of it costs
//! (y − u)² + W(u), where W is the waiting cost plus the later cost. The rule leaves σ(y), and U(y)
//! is what that costs.
//!
//! Finding the best u for every y would be a large computation to trust, so the lower bound V uses
//! the rule as a hint. Let F(y) be the integral of 2(t − σ(t)) from 0 to y. For a fixed u, the
//! slope of (y − u)² − F(y) in y is 2(σ(y) − u). As σ never falls, that function of y is least
//! where σ passes u. So (y − u)² + W(u) − F(y) is everywhere at least its infimum along the *path*
//! of σ, which is its graph with a vertical line through each jump. V is F plus that infimum, and
//! so no action costs less than V.

use rug::Rational;

use super::pieces::{Line, Parabola, Piece, parts};

/// The two costs of a decision, as functions of the load.
pub(super) struct Costs {
    /// V: no action costs less.
    pub at_least: Vec<Piece<Parabola>>,
    /// U: the rule costs this.
    pub of_rule: Vec<Piece<Parabola>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::certificate) enum RuleFault {
    MissesDeadline,
    LeavesMoreThanTheLoad,
    /// The rule leaves a negative amount, or less than it does at a smaller load.
    Falls,
}

/// Computes U and V. `leaving` is W, for actions up to `allowance`, the most that may be left. An
/// error has the load at which the rule is at fault.
pub(super) fn costs(
    rule: &[Piece<Line>],
    leaving: &[Piece<Parabola>],
    allowance: &Rational,
) -> Result<Costs, (Rational, RuleFault)> {
    let (mut at_least, mut of_rule) = (Vec::new(), Vec::new());
    // `left` is the action that the path has reached so far, and `area` is F there. The path starts
    // at (0, 0).
    let (mut left, mut area) = (Rational::new(), Rational::new());
    let mut infimum = leaving[0].formula.constant.clone();
    for Piece { from, to, formula } in rule {
        let (first, last) = (formula.at(from), formula.at(to));
        for (load, action, before) in [(from, &first, &left), (to, &last, &first)] {
            check_action(load, action, before, allowance).map_err(|fault| (load.clone(), fault))?;
        }
        infimum = infimum.min(least_in_a_jump(leaving, from, &left, &first) - &area);

        let served = Line::new(1 - formula.slope.clone(), -formula.intercept.clone());
        let mut integral = Parabola {
            square: served.slope.clone(),
            linear: served.intercept.clone() * 2,
            constant: Rational::new(),
        };
        integral.constant = area - integral.at(from);
        let (service, less) = (served.squared(), integral.clone().times(&(-1).into()));
        let load_of = |action: &Rational| (action.clone() - &formula.intercept) / &formula.slope;
        for (low, high, later) in parts(leaving, &first, &last) {
            let from = if *low == first {
                from.clone()
            } else {
                load_of(low)
            };
            let to = if *high == last {
                to.clone()
            } else {
                load_of(high)
            };
            let formula = service.plus(&later.after(formula));
            infimum = infimum.min(formula.plus(&less).least(&from, &to).0);
            of_rule.push(Piece { from, to, formula });
        }
        (left, area) = (last, integral.at(to));
        let (from, to, formula) = (from.clone(), to.clone(), integral);
        at_least.push(Piece { from, to, formula });
    }
    let last_load = &rule[rule.len() - 1].to;
    infimum = infimum.min(least_in_a_jump(leaving, last_load, &left, allowance) - area);
    for piece in &mut at_least {
        piece.formula.constant += &infimum;
    }
    Ok(Costs { at_least, of_rule })
}

fn check_action(
    load: &Rational,
    action: &Rational,
    before: &Rational,
    allowance: &Rational,
) -> Result<(), RuleFault> {
    if action > allowance {
        Err(RuleFault::MissesDeadline)
    } else if action > load {
        Err(RuleFault::LeavesMoreThanTheLoad)
    } else if action < before {
        Err(RuleFault::Falls)
    } else {
        Ok(())
    }
}

/// The least cost at this `load` of any action from `low` to `high`, which a jump of the rule
/// passes over.
fn least_in_a_jump(
    leaving: &[Piece<Parabola>],
    load: &Rational,
    low: &Rational,
    high: &Rational,
) -> Rational {
    let service = Line::new(-1, load).squared();
    let costs =
        parts(leaving, low, high).map(|(from, to, later)| service.plus(later).least(from, to).0);
    costs.min().expect("a stretch has a part")
}
