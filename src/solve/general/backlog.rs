//! One step of value iteration with no deadline.
//!
//! The state is the backlog x, and with bursts also whether the last slot was busy. J(x) is the
//! expected cost from the start of a slot, and a step is one slot. J is kept up to a cap, a whole
//! number of the largest size. `docs/general-solver.md` shows how the two treatments of the cap bound the
//! problem that has none.

use super::decision::{Decision, Outcome, Swept};
use super::threads::{count_pieces, each, sum};
use crate::Result;
use crate::model::{CostFunction, Cut, Problem, Quadratic, Situations};
use crate::number::Number;

/// The whole multiples of the largest size, from 0 to the last that is below `cap`; and `cap`.
pub(super) fn whole_requests<S: Number>(problem: &Problem<S>, cap: &S) -> Vec<S> {
    let multiples = (0..).map(|count| S::int(count) * problem.largest_size());
    let below = multiples.take_while(|work| work < cap);
    below.chain([cap.clone()]).collect()
}

/// The price of each unit of work beyond the cap. It is the derivative of the squared load, at the
/// mean work.
fn overflow_price<S: Number>(problem: &Problem<S>) -> S {
    S::int(2) * problem.mean_work()
}

/// The line that continues `cost` from its last value, with the slope [`overflow_price`].
fn overflow<S: Number>(problem: &Problem<S>, cost: &CostFunction<S>) -> Quadratic<S> {
    let (cap, price) = (cost.psi(), overflow_price(problem));
    let at_zero = cost.value(cap) - price.clone() * cap;
    Quadratic::new(S::int(0), price, at_zero)
}

/// `cost`, continued by that line up to `top`.
pub(super) fn continued<S: Number>(
    problem: &Problem<S>,
    cost: &CostFunction<S>,
    top: &S,
) -> CostFunction<S> {
    let ends = cost.pieces().iter();
    let ends = ends.map(|piece| (piece.end(), piece.formula.clone()));
    CostFunction::from_ends(ends.chain([(Cut::after(top.clone()), overflow(problem, cost))]))
}

/// Applies one step to `later`, which has J after a busy slot and, with bursts, also J after an
/// idle one. If `overflows` is set, more than the cap may be left; the excess costs
/// [`overflow_price`] a unit and has no waiting cost. `nothing(top, cost)` must give a decision for
/// the states up to `top` that has no load, and whose only choice is to leave nothing, at the later
/// cost `cost`.
pub(super) fn sweep<S: Number, D: Decision<S>>(
    problem: &Problem<S>,
    overflows: bool,
    later: &[CostFunction<S>],
    nothing: impl Fn(&S, S) -> D + Sync,
) -> Result<Swept<S>> {
    let (cap, zero) = (later[0].psi(), S::int(0));
    let (top, pieces) = (cap.clone() + problem.largest_size(), count_pieces(later));
    let price = problem.within_a_run().largest().waiting_price();
    let fees = (0..).zip(whole_requests(problem, cap)).map(|(count, end)| {
        let fee = S::int(count - 1) * &price.constant;
        let end = if end == *cap { end } else { D::counted_as(end) };
        (Cut::after(end), price.clone().raised(&fee))
    });
    let waiting = CostFunction::from_ends(fees);
    let choices: Vec<D> = each(later.iter().collect(), pieces, |later| {
        let mut choices = nothing(&top, later.value(&zero));
        let mut leaving = later.zip(&waiting, Quadratic::plus);
        if overflows {
            leaving = continued(problem, &leaving, &top);
        }
        choices.allow(&zero, &leaving, leaving.psi());
        choices
    });

    let situations = Situations::new(problem.sizes().len());
    let arrivals: Vec<_> = situations.arrivals().collect();
    let outcomes: Result<Vec<Outcome<S>>> = each(arrivals, pieces, |arrival| {
        let choices = &choices[arrival.map_or(later.len() - 1, |_| 0)];
        let loaded = choices.with_more_load(&problem.work(arrival), cap);
        loaded.settle(situations.then(0, arrival), cap)
    });
    let (mut costs, rules): (Vec<_>, Vec<_>) = outcomes?.into_iter().unzip();
    let weighted = costs.drain(1..).zip(problem.sizes());
    let if_busy = sum(weighted
        .map(|(cost, (_, share))| cost.times(share))
        .collect());
    let next = [true, false].into_iter().take(later.len()).map(|was_busy| {
        let [busy, idle] = problem.chances_after(was_busy);
        if_busy.zip(&costs[0], |a, b| a.times(&busy).plus(&b.times(&idle)))
    });
    Ok((next.collect(), rules.into_iter().flatten().collect()))
}

/// The J from which to iterate, up to `cap`. It charges [`overflow_price`] for each unit of the
/// backlog.
pub(super) fn start<S: Number>(problem: &Problem<S>, cap: &S) -> Vec<CostFunction<S>> {
    let line = Quadratic::new(S::int(0), overflow_price(problem), S::int(0));
    let cost = CostFunction::whole(cap, line);
    vec![cost; 1 + usize::from(problem.is_bursty())]
}
