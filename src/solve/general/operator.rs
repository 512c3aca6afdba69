//! The Bellman operator of any problem.

use super::decision::{Cheapest, Decision, Given, Swept};
use super::pace::Memory;
use super::threads::{count_pieces, each};
use super::{backlog, queue};
use crate::model::{
    Affine, Bounds, CostFunction, Deadline, Policy, Problem, Situations, Strategy, Waiting,
};
use crate::number::{Number, max, min};
use crate::{Error, Result};

/// The most situations in which a decision is taken. One size has this many at 13 slots.
const MOST_SITUATIONS: usize = 8190;

/// With no deadline the backlog is first capped at this many of the largest size, and at most at
/// this many.
const FIRST_CAP: i32 = 4;
pub(crate) const LARGEST_CAP: i32 = 4096;

/// The Bellman operator T of a [`Problem`]: one step of value iteration, with no grid.
///
/// It maps a list J of piecewise quadratic functions to another, in closed form, and so exactly if
/// the numbers are [`Real`](crate::Real). Every step proves bounds on the least average cost,
/// whatever J is. They meet where TJ − J is the same at every state.
///
/// | Deadline | There is a function for | Of | One step is |
/// | --- | --- | --- | --- |
/// | L slots | each list of what arrived in the 0 to L − 2 slots since the oldest unfinished request did; see [`arrivals`](Self::arrivals) | the work left of that request, up to the largest size | from just before one request to just before the next |
/// | none | a slot after a busy one, and with bursts then a slot after an idle one | the backlog, up to a cap of your choice | one slot |
///
/// ```
/// use deferlab::{Model, Problem};
///
/// // The closed form of the paper's problem is a fixed point: its bounds meet, exactly.
/// let model = Model::parse("0.85", "2", "1")?;
/// let operator = Problem::from(model.clone()).bellman_operator()?;
/// let step = operator.apply(&[model.optimum().relative_cost_function()?])?;
/// assert_eq!(step.average_cost.low, step.average_cost.high);
/// assert_eq!(step.average_cost.low, model.optimum().average_cost());
/// # Ok::<(), deferlab::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BellmanOperator<S> {
    pub(super) problem: Problem<S>,
    states: States,
}

#[derive(Clone, Copy, Debug)]
enum States {
    /// The longest list of arrivals has this length.
    Queue {
        longest: usize,
    },
    Backlog {
        overflows: bool,
    },
}

/// The result of [`BellmanOperator::apply`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BellmanStep<S> {
    /// TJ.
    pub costs: Vec<CostFunction<S>>,
    /// No strategy costs less than `low` a slot, and the minimising one costs at most `high`. With
    /// no deadline, `low` holds for backlogs beyond the cap too.
    pub average_cost: Bounds<S>,
    /// The minimising strategy, rounded to `f64`.
    pub strategy: Strategy,
}

impl<S: Number> Problem<S> {
    /// The Bellman operator, which [`solve`](Self::solve) iterates.
    ///
    /// # Errors
    ///
    /// If the deadline is one slot, which leaves nothing to decide; if it is so long that there are
    /// more than 8,190 situations; or for several sizes with a fixed fee above 0 and a deadline of
    /// more than two slots, where it can pay to serve a later request first.
    pub fn bellman_operator(&self) -> Result<BellmanOperator<S>> {
        let sizes = self.sizes().len();
        let charges_each = self.waiting() == Waiting::Fixed && *self.waiting_cost() > S::int(0);
        let states = match self.deadline() {
            Deadline::Slots(1) => {
                return Err(Error::Undefined(
                    "a deadline of one slot leaves nothing to decide, and so has no Bellman operator"
                        .into(),
                ));
            }
            Deadline::Slots(3..) | Deadline::None if sizes > 1 && charges_each => {
                return Err(Error::Undefined(
                    "several sizes under the fixed waiting cost are not offered with a deadline of \
                     more than 2 slots, as it can then pay to serve a later request first; use the \
                     linear or the quadratic waiting cost, d = 0, one size, or a deadline of 2"
                        .into(),
                ));
            }
            Deadline::Slots(slots) if slots > self.longest_listed_deadline() => {
                return Err(Error::Limit(format!(
                    "with {sizes} size{}, a deadline of more than {} slots is too long: a policy needs a \
                     rule for each list of recent arrivals, and the limit is {MOST_SITUATIONS} such \
                     situations",
                    if sizes == 1 { "" } else { "s" },
                    self.longest_listed_deadline(),
                )));
            }
            Deadline::Slots(slots) => States::Queue { longest: slots - 1 },
            Deadline::None => States::Backlog { overflows: false },
        };
        Ok(BellmanOperator {
            problem: self.clone(),
            states,
        })
    }

    /// The longest deadline whose situations are within the limit.
    pub(super) fn longest_listed_deadline(&self) -> usize {
        let situations = Situations::new(self.sizes().len());
        let fits = |slots: &usize| situations.shorter_than(*slots) <= MOST_SITUATIONS + 1;
        (2..).take_while(fits).last().unwrap_or(2)
    }
}

impl<S: Number> BellmanOperator<S> {
    /// A list J from which to iterate. With no deadline its cap is four of the largest size.
    pub fn start(&self) -> Vec<CostFunction<S>> {
        let (problem, top) = (&self.problem, self.problem.largest_size());
        let States::Queue { longest } = self.states else {
            return backlog::start(problem, &(S::int(FIRST_CAP) * top));
        };
        // The cost of serving all the pending work evenly over the slots that the newest has.
        let cost = |number: usize| {
            let pending = Affine::new(S::int(1), self.work_of(number));
            let spread = S::int(1) / S::int(longest as i32);
            CostFunction::whole(top, pending.squared().times(&spread))
        };
        let lists = self.situations().shorter_than(longest);
        (0..lists).map(cost).collect()
    }

    /// Under a deadline, the list of arrivals that the function with this `index` is for: oldest
    /// first, each the index of a size, or `None` for an idle slot. The first list is empty, and its
    /// function at 0 is for the empty system.
    pub fn arrivals(&self, index: usize) -> Vec<Option<usize>> {
        self.situations().list(index)
    }

    /// One step from the functions `later`.
    ///
    /// # Errors
    ///
    /// Unless there are as many functions as [`start`](Self::start) gives, all on the states that the
    /// table above names; with no deadline the cap must be a whole number of the largest size, up to
    /// 4,096. At any deadline but two slots, no function may fall.
    pub fn apply(&self, later: &[CostFunction<S>]) -> Result<BellmanStep<S>> {
        self.check(later)?;
        let (costs, rules) = self.minimise(later, true)?;
        let (mut low, high) = range_above(&costs, later);
        if self.is_backlog() {
            low = self.least_change_at_any_backlog(later)?.0;
        }
        let rules = rules.iter().map(Policy::to_f64).collect();
        Ok(BellmanStep {
            costs,
            average_cost: self.per_slot(low, high),
            strategy: self.strategy(rules),
        })
    }

    /// The last state that the functions `later` should have.
    fn top_for(&self, later: &[CostFunction<S>]) -> S {
        let size = self.problem.largest_size();
        match later.first() {
            Some(first) if self.is_backlog() => {
                let whole = (first.psi().to_f64() / size.to_f64()).round() as i32;
                S::int(whole.clamp(1, LARGEST_CAP)) * size
            }
            _ => size.clone(),
        }
    }

    pub(crate) fn has_the_states_of(&self, later: &[CostFunction<S>]) -> bool {
        let top = self.top_for(later);
        later.len() == self.start().len() && later.iter().all(|cost| *cost.psi() == top)
    }

    fn check(&self, later: &[CostFunction<S>]) -> Result<()> {
        let refuse = |accepts: String| Err(Error::out_of_range("later", accepts));
        if !self.has_the_states_of(later) {
            let (count, top) = (self.start().len(), self.top_for(later));
            return refuse(format!(
                "{count} functions, each on the states from 0 to {top:?}"
            ));
        }
        if self.problem.deadline() != Deadline::Slots(2) && later.iter().any(CostFunction::falls) {
            return refuse("functions that never fall, as more pending work never helps".into());
        }
        Ok(())
    }

    /// TJ, and the rules that attain it if those are wanted.
    pub(crate) fn minimise(&self, later: &[CostFunction<S>], with_rules: bool) -> Result<Swept<S>> {
        self.sweep(later, |top, if_empty| {
            Cheapest::new(top, if_empty, with_rules)
        })
    }

    fn sweep<D: Decision<S>>(
        &self,
        later: &[CostFunction<S>],
        nothing: impl Fn(&S, S) -> D + Sync,
    ) -> Result<Swept<S>> {
        match self.states {
            States::Queue { longest } => {
                let if_empty = later[0].value(&S::int(0));
                queue::sweep(&self.problem, longest, later, |top| {
                    nothing(top, if_empty.clone())
                })
            }
            States::Backlog { overflows } => {
                backlog::sweep(&self.problem, overflows, later, nothing)
            }
        }
    }

    /// The operator of the easier problem in which work beyond the cap is charged by the unit.
    pub(super) fn with_overflow(&self) -> Self {
        Self {
            states: States::Backlog { overflows: true },
            ..self.clone()
        }
    }

    /// With no deadline, continues J beyond its cap by a line. Gives the infimum of TJ − J over all
    /// backlogs, which lies within one more of the largest size; and TJ up to there.
    pub(super) fn least_change_at_any_backlog(
        &self,
        later: &[CostFunction<S>],
    ) -> Result<(S, Vec<CostFunction<S>>)> {
        let top = later[0].psi().clone() + self.problem.largest_size();
        let continued = |cost| backlog::continued(&self.problem, cost, &top);
        let later: Vec<_> = later.iter().map(continued).collect();
        let next = self.with_overflow().minimise(&later, false)?.0;
        Ok((range_above(&next, &later).0, next))
    }

    /// Bounds on the cost of a step, as bounds on that of a slot.
    pub(super) fn per_slot(&self, low: S, high: S) -> Bounds<S> {
        let steps = match self.states {
            States::Queue { .. } => self.problem.busy_share(),
            States::Backlog { .. } => S::int(1),
        };
        Bounds {
            low: low * &steps,
            high: high * &steps,
        }
    }

    pub(super) fn memory(&self) -> Memory {
        match self.states {
            States::Queue { longest: 1 } => Memory::Short,
            _ => Memory::Long,
        }
    }

    pub(super) fn is_backlog(&self) -> bool {
        matches!(self.states, States::Backlog { .. })
    }

    pub(super) fn strategy(&self, rules: Vec<Policy<f64>>) -> Strategy {
        Strategy::new(self.problem.rounded_sizes(), self.problem.deadline(), rules)
    }

    fn situations(&self) -> Situations {
        Situations::new(self.problem.sizes().len())
    }

    /// The work of the newest 0, 1, 2, … entries of a list, summed as a sweep sums it.
    fn running_work(&self, number: usize) -> Vec<S> {
        let mut sums = vec![S::int(0)];
        for arrival in self.arrivals(number).into_iter().rev() {
            sums.push(self.problem.work(arrival) + &sums[sums.len() - 1]);
        }
        sums
    }

    fn work_of(&self, number: usize) -> S {
        self.running_work(number).pop().unwrap_or(S::int(0))
    }

    /// The amounts left in a situation at which one more request is unfinished, and the most that
    /// may be left.
    pub(super) fn borders(&self, situation: usize, later: &[CostFunction<S>]) -> Vec<S> {
        match self.states {
            States::Queue { .. } => self.running_work(situation),
            States::Backlog { .. } => backlog::whole_requests(&self.problem, later[0].psi()),
        }
    }
}

impl BellmanOperator<f64> {
    /// The step of the given `rules`, which are for the situations from number 1 on.
    pub(super) fn follow(
        &self,
        rules: &[Policy<f64>],
        later: &[CostFunction<f64>],
    ) -> Result<Vec<CostFunction<f64>>> {
        Ok(self
            .sweep(later, |_, if_empty| Given::new(rules, if_empty))?
            .0)
    }

    /// The size of the terms that cancel inside a step, and so cause rounding errors that the size
    /// of its result does not reveal. That is the square of the largest load. At two slots there
    /// are no such terms.
    pub(super) fn hidden_terms(&self, later: &[CostFunction<f64>]) -> f64 {
        let size = self.problem.largest_size();
        match self.states {
            States::Queue { longest: 1 } => 0.0,
            States::Queue { longest } => ((longest + 1) as f64 * size).powi(2),
            States::Backlog { .. } => (later[0].psi() + size).powi(2),
        }
    }
}

/// The infimum and the supremum of `next` − `later` over all states.
pub(super) fn range_above<S: Number>(
    next: &[CostFunction<S>],
    later: &[CostFunction<S>],
) -> (S, S) {
    let pairs = next.iter().zip(later).collect();
    let ranges: Vec<_> = each(pairs, count_pieces(next), |(next, later)| {
        next.range_above(later)
    });
    let widest = ranges
        .into_iter()
        .reduce(|(a, b), (c, d)| (min(a, c), max(b, d)));
    widest.expect("there is a function")
}
