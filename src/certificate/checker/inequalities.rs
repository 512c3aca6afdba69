//! The two Bellman inequalities, at every state.
//!
//! The *residual* of a state and an action is the expected cost of the slot, plus J at the next
//! state, minus J at this one. Summed over many slots the terms in J cancel, so a schedule's
//! average cost is its average residual. So if no action has a residual below `low`, no schedule
//! costs less than `low`. If the policy's residual is never above `high`, the policy costs at most
//! `high`.

use rug::Rational;

use super::decision::{self, Costs, RuleFault};
use super::pieces::{Line, Parabola, Piece, add, end, shifted};
use super::statement::{Certificate, Context, Occasion};

/// Why the bounds of a [`Certificate`] do not follow from it: a state, and what fails there.
#[derive(Clone, Debug, PartialEq)]
pub struct Flaw {
    pub(in crate::certificate) context: Context,
    pub(in crate::certificate) pending: Rational,
    pub(in crate::certificate) fault: Box<Fault>,
}

/// Each variant that is about a rule starts with the arrival that it is for.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::certificate) enum Fault {
    NotOfThisProblem,
    NoCost,
    BrokenCost,
    NoRule(usize),
    BrokenRule(usize, Rational),
    BadRule(usize, Rational, RuleFault),
    /// The best bound that this state allows, which is worse than the one claimed.
    Inequality(Side, Rational),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::certificate) enum Side {
    Lower,
    Upper,
}

/// The extremes of the residual in one context, each with the pending work at which it is approached.
pub(crate) struct Residuals {
    pub context: Context,
    /// No action has a lower residual than this.
    pub least: (Rational, Rational),
    /// The policy has no higher residual than this.
    pub greatest: (Rational, Rational),
}

fn flaw(context: &Context, pending: &Rational, fault: Fault) -> Flaw {
    Flaw {
        context: context.clone(),
        pending: pending.clone(),
        fault: Box::new(fault),
    }
}

impl Certificate {
    /// Verifies in exact arithmetic that no schedule has a long-run average cost below the lower
    /// bound, and that the certificate's policy has none above the upper.
    ///
    /// # Errors
    ///
    /// If that does not follow. The bounds themselves may still be true.
    pub fn check(&self) -> Result<(), Flaw> {
        self.check_bounds(&self.residuals()?)
    }

    pub(crate) fn check_bounds(&self, residuals: &[Residuals]) -> Result<(), Flaw> {
        for Residuals {
            context,
            least,
            greatest,
        } in residuals
        {
            // How much the residual changes for each unit of the offset that is added to J after a
            // request.
            let drift =
                self.problem.chance_of_request(context).clone() - u8::from(context.after_request);
            let low = drift.clone() * &self.busy_offsets[0] + &least.0;
            let high = drift * &self.busy_offsets[1] + &greatest.0;
            if high > self.bounds[1] {
                return Err(flaw(
                    context,
                    &greatest.1,
                    Fault::Inequality(Side::Upper, high),
                ));
            }
            if low < self.bounds[0] {
                return Err(flaw(context, &least.1, Fault::Inequality(Side::Lower, low)));
            }
        }
        Ok(())
    }

    pub(crate) fn residuals(&self) -> Result<Vec<Residuals>, Flaw> {
        self.cost_up_to(&self.problem.start(), &Rational::new())?;
        for (Occasion(arrivals), rule) in &self.policy {
            self.check_shape_of_rule(arrivals[0], &arrivals[1..], rule)?;
        }
        let contexts = self.costs.iter();
        contexts
            .map(|(context, cost)| self.residuals_in(context, cost))
            .collect()
    }

    fn check_shape_of_rule(
        &self,
        arrival: usize,
        recent: &[usize],
        rule: &[Piece<Line>],
    ) -> Result<(), Flaw> {
        let context = Context {
            after_request: recent.first() != Some(&0),
            recent: recent.to_vec(),
        };
        if arrival > self.problem.sizes.len() || !self.problem.has_context(&context) {
            return Err(flaw(&context, &Rational::new(), Fault::NotOfThisProblem));
        }
        end(rule).map(drop).map_err(|load| {
            let pending = (load.clone() - self.problem.work(arrival)).max(Rational::new());
            flaw(&context, &pending, Fault::BrokenRule(arrival, load))
        })
    }

    /// J in this context, if it covers the pending work up to `most`.
    fn cost_up_to(&self, context: &Context, most: &Rational) -> Result<&[Piece<Parabola>], Flaw> {
        let missing = || flaw(context, most, Fault::NoCost);
        let cost = self.costs.get(context).ok_or_else(missing)?;
        let top = end(cost).map_err(|place| flaw(context, &place, Fault::BrokenCost))?;
        if top < most { Err(missing()) } else { Ok(cost) }
    }

    fn residuals_in(&self, context: &Context, cost: &[Piece<Parabola>]) -> Result<Residuals, Flaw> {
        let (zero, minus) = (Rational::new(), Rational::from(-1));
        if !self.problem.has_context(context) {
            return Err(flaw(context, &zero, Fault::NotOfThisProblem));
        }
        let top = end(cost).map_err(|place| flaw(context, &place, Fault::BrokenCost))?;
        // The terms of the least residual, and the negated terms of the policy's residual. Negating
        // those turns their supremum into an infimum.
        let (mut lower, mut upper) = (vec![shifted(cost, &zero, top, &minus)], vec![cost.to_vec()]);
        for (arrival, chance) in self.problem.arrivals(context) {
            let (costs, work) = (
                self.decide(context, arrival, top)?,
                self.problem.work(arrival),
            );
            lower.push(shifted(&costs.at_least, &work, top, &chance));
            upper.push(shifted(&costs.of_rule, &work, top, &-chance));
        }
        let (least, (negated, place)) = (infimum_of_sum(lower), infimum_of_sum(upper));
        Ok(Residuals {
            context: context.clone(),
            least,
            greatest: (-negated, place),
        })
    }

    /// The costs of the decision that follows `arrival`, with up to `top` pending.
    fn decide(&self, context: &Context, arrival: usize, top: &Rational) -> Result<Costs, Flaw> {
        let (occasion, work) = (context.then(arrival), self.problem.work(arrival));
        let missing = || flaw(context, top, Fault::NoRule(arrival));
        let rule = self.policy.get(&occasion).ok_or_else(missing)?;
        if rule[rule.len() - 1].to < work.clone() + top {
            return Err(missing());
        }
        let allowance = self.problem.allowance(&occasion);
        let later = self.cost_up_to(&self.problem.next(&occasion), &allowance)?;
        let leaving = add(&self.problem.waiting_cost(&allowance), later);
        decision::costs(rule, &leaving, &allowance).map_err(|(load, fault)| {
            let pending = (load.clone() - &work).clamp(&0, top);
            flaw(context, &pending, Fault::BadRule(arrival, load, fault))
        })
    }
}

/// The infimum of the sum of some functions on the same states, and where it is approached. They
/// are added in pairs, so that the work grows little faster than the number of pieces.
fn infimum_of_sum(mut terms: Vec<Vec<Piece<Parabola>>>) -> (Rational, Rational) {
    while terms.len() > 1 {
        let sum = add(&terms.remove(0), &terms.remove(0));
        terms.push(sum);
    }
    let minima = terms[0]
        .iter()
        .map(|piece| piece.formula.least(&piece.from, &piece.to));
    minima.min().expect("a function has a piece")
}
