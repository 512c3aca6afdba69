//! The states for which a policy needs an action, and how they are numbered.
//!
//! Between two slots the system is at a *place*, with some work pending. Under a deadline of L slots the
//! place is what the last L − 2 slots brought, and any pending work beyond that is due in the next slot.
//! With no deadline it is whether the last slot was busy, if that matters. What a slot brings is its
//! *arrival*: 0 for no request, and otherwise the rank of the request's size, from 1.

use crate::model::{Deadline, Problem};
use crate::number::Real;
use crate::{Error, Result};

/// The most pairs of a place and an arrival.
const MOST_SITUATIONS: usize = 8192;

/// The largest backlog for which a table may have rows, in units of the largest size.
const LARGEST_CAP: f64 = 10_000.0;

/// All that a decision may depend on besides the pending work; see [`situations`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Situation {
    /// The size that the slot brings, or 0 for none.
    pub demand: f64,
    /// Under a deadline of L slots, what the L − 2 slots before it brought, oldest first.
    pub recent: Vec<f64>,
    /// The rows must cover the pending work from 0 to this. With no deadline you choose one end for
    /// all situations.
    pub most_pending: Option<f64>,
    /// The most work that may be left at the end of the slot. With no deadline it is the end that you
    /// chose. No more may be left than is pending and arrives, either.
    pub most_deferred: Option<f64>,
}

/// The situations for which a [`Table`](super::Table) needs rows. To grade a function, sample it in
/// each of them.
///
/// ```
/// use deferlab::{Deadline, Model, Problem, check};
///
/// let problem = Problem::from(Model::parse("1/2", "2", "1")?);
/// assert_eq!(check::situations(&problem)?.len(), 1);
/// let last = check::situations(&problem.with_deadline(Deadline::Slots(3))?)?.remove(3);
/// assert_eq!((last.demand, last.recent, last.most_pending), (2.0, vec![2.0], Some(4.0)));
/// # Ok::<(), deferlab::Error>(())
/// ```
///
/// # Errors
///
/// If the deadline is so long that there are more than 8,192.
pub fn situations(problem: &Problem<Real>) -> Result<Vec<Situation>> {
    let layout = Layout::of(problem, 0.0)?;
    let has_deadline = !layout.is_backlog();
    let situation = |(place, arrival)| Situation {
        demand: layout.work(arrival),
        recent: layout.recent(place),
        most_pending: has_deadline.then(|| layout.top(place)),
        most_deferred: has_deadline.then(|| layout.most(place, arrival)),
    };
    Ok(layout.decisions().map(situation).collect())
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layout {
    /// The work of each arrival.
    works: Vec<f64>,
    pub reach: Reach,
    places: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reach {
    /// A deadline of so many slots.
    Slots(usize),
    /// No deadline, and a backlog of at most this.
    Backlog(f64),
}

impl Layout {
    /// The states of `problem`, with this `cap` on the backlog if it has no deadline.
    pub fn of(problem: &Problem<Real>, cap: f64) -> Result<Self> {
        match problem.deadline() {
            Deadline::Slots(slots) => Self::new(problem, Reach::Slots(slots)),
            Deadline::None => Self::new(problem, Reach::Backlog(cap)),
        }
    }

    pub fn new(problem: &Problem<Real>, reach: Reach) -> Result<Self> {
        let works = [vec![0.0], problem.rounded_sizes()].concat();
        let places = match reach {
            Reach::Slots(slots) => works.len().saturating_pow(slots.saturating_sub(2) as u32),
            Reach::Backlog(cap) if cap > LARGEST_CAP * works[works.len() - 1] => {
                return Err(Error::Limit(format!(
                    "the policy's states go up to {cap}, past the limit of {LARGEST_CAP} times the \
                     largest size; check the sizes, or leave out the largest states"
                )));
            }
            Reach::Backlog(_) => 1 + usize::from(problem.is_bursty()),
        };
        if places.saturating_mul(works.len()) > MOST_SITUATIONS {
            return Err(Error::Limit(format!(
                "with these sizes and this deadline a policy needs rows for more than \
                 {MOST_SITUATIONS} situations, or lists of recent arrivals, which is the limit; use a shorter deadline, or none"
            )));
        }
        Ok(Self {
            works,
            reach,
            places,
        })
    }

    pub fn places(&self) -> usize {
        self.places
    }

    pub fn arrivals(&self) -> usize {
        self.works.len()
    }

    pub fn work(&self, arrival: usize) -> f64 {
        self.works[arrival]
    }

    pub fn sizes(&self) -> &[f64] {
        &self.works[1..]
    }

    pub fn largest(&self) -> f64 {
        self.works[self.works.len() - 1]
    }

    pub fn is_backlog(&self) -> bool {
        matches!(self.reach, Reach::Backlog(_))
    }

    /// Whether an idle slot always empties the system.
    pub fn is_short(&self) -> bool {
        matches!(self.reach, Reach::Slots(..=2))
    }

    /// Whether the states are those of the paper: one size, and an idle slot empties the system.
    pub fn is_single(&self) -> bool {
        self.is_short() && self.sizes().len() == 1
    }

    /// How many earlier slots a decision may depend on.
    pub fn memory(&self) -> usize {
        match self.reach {
            Reach::Slots(slots) => slots.saturating_sub(2),
            Reach::Backlog(_) => 0,
        }
    }

    /// The arrivals that `place` remembers, newest first.
    pub fn history(&self, mut place: usize) -> impl Iterator<Item = usize> {
        (0..self.memory()).map(move |_| {
            let arrival = place % self.arrivals();
            place /= self.arrivals();
            arrival
        })
    }

    /// Their sizes, oldest first.
    pub fn recent(&self, place: usize) -> Vec<f64> {
        let mut sizes: Vec<_> = self
            .history(place)
            .map(|arrival| self.work(arrival))
            .collect();
        sizes.reverse();
        sizes
    }

    pub fn next(&self, place: usize, arrival: usize) -> usize {
        match self.reach {
            Reach::Slots(_) => (place * self.arrivals() + arrival) % self.places,
            Reach::Backlog(_) => arrival.min(self.places - 1),
        }
    }

    /// Whether the slot before `place` held a request, where that is remembered.
    pub fn follows_a_request(&self, place: usize) -> bool {
        !place.is_multiple_of(self.arrivals())
    }

    /// The most work that can be pending at `place`.
    pub fn top(&self, place: usize) -> f64 {
        match self.reach {
            Reach::Slots(_) => self.add_history(0.0, place) + self.largest(),
            Reach::Backlog(cap) => cap,
        }
    }

    /// The most work that may be left. Sums run from the newest slot back, so that equal lists of
    /// arrivals round alike.
    pub fn most(&self, place: usize, arrival: usize) -> f64 {
        match self.reach {
            Reach::Slots(1) => 0.0,
            Reach::Slots(_) => self.add_history(self.work(arrival), place),
            Reach::Backlog(cap) => cap,
        }
    }

    fn add_history(&self, start: f64, place: usize) -> f64 {
        self.history(place)
            .fold(start, |sum, arrival| sum + self.work(arrival))
    }

    /// The work of 1, 2, … requests of the largest size, as far as it can be pending.
    pub fn whole_requests(&self) -> Vec<f64> {
        let (size, top) = (self.largest(), self.top(self.places - 1));
        let sums = std::iter::successors(Some(size), |sum| Some(sum + size));
        sums.take_while(|sum| *sum <= top).collect()
    }

    /// The index of a decision's rule. With no deadline the rule does not depend on the place.
    pub fn rule_index(&self, place: usize, arrival: usize) -> usize {
        arrival
            + if self.is_backlog() {
                0
            } else {
                place * self.arrivals()
            }
    }

    pub fn rule_count(&self) -> usize {
        self.rule_index(self.places - 1, self.arrivals())
    }

    /// Each place and arrival that has a rule of its own to be given.
    pub fn decisions(&self) -> impl Iterator<Item = (usize, usize)> {
        let indices = usize::from(self.is_short())..self.rule_count();
        indices.map(|index| (index / self.arrivals(), index % self.arrivals()))
    }

    /// The arrival whose work is nearest to `work`, if it is within this share of it.
    pub fn arrival_of(&self, work: f64, accuracy: f64) -> Option<usize> {
        let distance = |arrival: &usize| (self.work(*arrival) - work).abs();
        let nearest = (0..self.arrivals()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.filter(|arrival| distance(arrival) <= accuracy * self.work(*arrival))
    }

    /// Such as " for demand 2 and recent '2 0'"; empty if there is only one situation.
    pub fn describe(&self, place: usize, arrival: usize) -> String {
        let recent: Vec<_> = self.recent(place).into_iter().map(plain).collect();
        let demand = plain(self.work(arrival));
        match recent.is_empty() {
            true if self.is_single() && arrival > 0 => String::new(),
            true => format!(" for demand {demand}"),
            false => format!(" for demand {demand} and recent '{}'", recent.join(" ")),
        }
    }
}

/// A number with the digits that identify it, and an exponent only if it is very large or small.
pub(super) fn plain(value: f64) -> String {
    format!("{:?}", value + 0.0)
        .trim_end_matches(".0")
        .to_owned()
}
