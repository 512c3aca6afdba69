//! One step of value iteration under a deadline.
//!
//! The state at the end of a slot has two parts: the *situation*, which lists the arrivals since
//! the oldest unfinished request, and the work x left of that request. J(x) is the expected cost
//! from there if the next slot holds a request. A step goes from one request to the next, through
//! any idle slots between them. The decision in a situation needs the cost of that situation
//! followed by one more idle slot. So those that end with the most idle slots are decided first.
//!
//! A situation allows all the amounts that the same list without its oldest entry allows, and one
//! more range of amounts, in which that oldest request stays unfinished. So the situations form
//! trees, and each reuses the minimisation that was done for its parent.

use std::sync::OnceLock;

use super::decision::{Decision, Outcome, Swept};
use super::threads::{count_pieces, each, sum};
use crate::Result;
use crate::model::{Affine, Arrival, CostFunction, Problem, Situations};
use crate::number::Number;

/// Applies one step to `later`, which has J for each list shorter than `longest`, the deadline
/// minus 1. `nothing(top)` must give a decision for the states up to `top` that has no load, and
/// whose only choice is to leave nothing.
pub(super) fn sweep<S: Number, D: Decision<S>>(
    problem: &Problem<S>,
    longest: usize,
    later: &[CostFunction<S>],
    nothing: impl Fn(&S) -> D,
) -> Result<Swept<S>> {
    let situations = Situations::new(problem.sizes().len());
    let outcomes = (0..situations.shorter_than(longest + 1)).map(|_| OnceLock::new());
    let sweep = Sweep {
        problem,
        situations,
        longest,
        later,
        pieces: count_pieces(later) * problem.sizes().len(),
        outcomes: outcomes.collect(),
    };
    for idle_slots in (0..=longest).rev() {
        let root = Situation {
            number: situations.shorter_than(idle_slots),
            length: idle_slots,
            work: S::int(0),
            requests: 0,
            ends_idle: idle_slots > 0,
            share_of_pieces: sweep.pieces >> idle_slots,
        };
        sweep.decide(&root, nothing(&sweep.most_earlier_work(idle_slots)))?;
    }

    let (pieces, shares) = (sweep.pieces, problem.sizes());
    let outcomes = sweep.outcomes.into_iter().filter_map(OnceLock::into_inner);
    let (costs, rules): (Vec<_>, Vec<_>) = outcomes.unzip();
    // The situations that follow one list are neighbours: an idle slot, and then each size.
    let (mut costs, shares): (_, Vec<_>) = (costs.into_iter(), shares.collect());
    let mut terms = Vec::with_capacity(later.len());
    while costs.next().is_some() {
        let weighted = shares.iter().zip(&mut costs);
        terms.push(
            weighted
                .map(|((_, share), cost)| cost.times(share))
                .collect(),
        );
    }
    let next = each(terms, pieces, sum);
    Ok((next, rules.into_iter().flatten().collect()))
}

struct Sweep<'a, S> {
    problem: &'a Problem<S>,
    situations: Situations,
    longest: usize,
    later: &'a [CostFunction<S>],
    pieces: usize,
    outcomes: Vec<OnceLock<Outcome<S>>>,
}

/// A situation, with the totals of its list of arrivals.
struct Situation<S> {
    number: usize,
    length: usize,
    work: S,
    requests: i32,
    ends_idle: bool,
    /// About how many pieces it and the longer lists that end with it have.
    share_of_pieces: usize,
}

impl<S: Number> Sweep<'_, S> {
    /// The most work that can be pending from before the arrivals of a list of this length.
    fn most_earlier_work(&self, length: usize) -> S {
        S::int((self.longest + 1 - length) as i32) * self.problem.largest_size()
    }

    /// Decides at `place` and for the longer lists that end with it. `finishing` has the choices
    /// that finish the oldest request.
    fn decide<D: Decision<S>>(&self, place: &Situation<S>, finishing: D) -> Result<()> {
        let top = self.problem.largest_size();
        if place.length == self.longest {
            return self.record(place, &finishing);
        }
        let unfinished = self.cost_of_leaving(place);
        // The empty list is a state at the end of a slot, but no decision is taken in it.
        let all = (place.length > 0).then(|| {
            let mut all = finishing.clone();
            all.allow(&place.work, &unfinished, top);
            all
        });
        if let Some(all) = &all {
            self.record(place, all)?;
        }
        // A list of only idle slots is the root of its own tree, so it is not made here as a child.
        let arrivals = self.situations.arrivals();
        let older: Vec<Arrival> = arrivals.skip(usize::from(place.requests == 0)).collect();
        let most_earlier_work = self.most_earlier_work(place.length + 1);
        let share_of_pieces = place.share_of_pieces / older.len();
        each(older, place.share_of_pieces, |arrival| {
            let size = self.problem.work(arrival);
            let choices = match &all {
                Some(all) if size == *top => all.with_more_load(&size, &most_earlier_work),
                _ => {
                    let mut choices = finishing.with_more_load(&size, &most_earlier_work);
                    if arrival.is_some() {
                        choices.allow(&place.work, &unfinished, &size);
                    }
                    choices
                }
            };
            let longer = Situation {
                number: self.situations.after(arrival, place.number, place.length),
                length: place.length + 1,
                work: size + &place.work,
                requests: place.requests + i32::from(arrival.is_some()),
                ends_idle: place.ends_idle,
                share_of_pieces,
            };
            self.decide(&longer, choices)
        })
    }

    fn record(&self, place: &Situation<S>, choices: &impl Decision<S>) -> Result<()> {
        let outcome = choices.settle(place.number, self.problem.largest_size())?;
        self.outcomes[place.number].get_or_init(|| outcome);
        Ok(())
    }

    /// What it costs to end a slot at `place`, by the work left of the oldest request.
    fn cost_of_leaving(&self, place: &Situation<S>) -> CostFunction<S> {
        let price = self.problem.within_a_run().largest().waiting_price();
        let waiting = price
            .after(&Affine::new(S::int(1), place.work.clone()))
            .raised(&(S::int(place.requests) * &price.constant));
        let [busy, idle] = self.problem.chances_after(!place.ends_idle);
        let (if_idle, _) = self.outcomes[self.situations.then(place.number, None)]
            .get()
            .expect("a list that ends with more idle slots is decided earlier");
        self.later[place.number].zip(if_idle, |if_busy, if_idle| {
            let expected = if_busy.times(&busy).plus(&if_idle.times(&idle));
            expected.plus(&waiting)
        })
    }
}
