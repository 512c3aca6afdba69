//! Any problem as one value: arrivals, sizes, deadline and waiting cost.

use super::{Deadline, Mixture, Model, Waiting};
use crate::number::{Number, Real};
use crate::{Error, Result};

/// Requests that arrive at random, their deadline, and the cost of making them wait.
///
/// A slot holds at most one request. The chance that it does may depend on whether the slot before
/// was *busy*, that is, held a request, or *idle*. Sizes are drawn independently. A slot costs the
/// square of the work served in it, plus the waiting cost of what is left at its end: d for each
/// unfinished request if the cost is [`Fixed`](Waiting::Fixed), and otherwise d·u or d·u² for the
/// total work u.
///
/// Start from a [`Model`] or a [`Mixture`], which give the sizes and the waiting cost. On their own
/// they mean independent arrivals and a deadline of two slots.
///
/// ```
/// use deferlab::{Deadline, Model, Problem};
///
/// let problem = Problem::from(Model::new(0.5, 2.0, 0.3)?)
///     .with_bursts(0.1, 0.7)?
///     .with_deadline(Deadline::Slots(3))?;
/// let cost = problem.solve(1e-9)?.average_cost;
/// assert!(0.8250838 < cost.low && cost.high < 0.8250839);
/// # Ok::<(), deferlab::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Problem<S> {
    /// The requests within a run of arrivals: its probability is that after a busy slot.
    run: Mixture<S>,
    after_idle: S,
    deadline: Deadline,
}

impl<S: Number> From<Mixture<S>> for Problem<S> {
    fn from(run: Mixture<S>) -> Self {
        Self {
            after_idle: run.largest().arrival_probability().clone(),
            run,
            deadline: Deadline::default(),
        }
    }
}

impl<S: Number> From<Model<S>> for Problem<S> {
    fn from(model: Model<S>) -> Self {
        Mixture::from(model).into()
    }
}

impl<S: Number> Problem<S> {
    /// The same requests, with this deadline.
    ///
    /// ```
    /// use deferlab::{Deadline, Model, Problem};
    ///
    /// let two = Problem::from(Model::new(0.5, 2.0, 0.1)?);
    /// let three = two.clone().with_deadline(Deadline::Slots(3))?;
    /// assert!(three.solve(1e-6)?.average_cost.high < two.solve(1e-6)?.average_cost.low);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If it is 0 slots, or more than a million.
    pub fn with_deadline(self, deadline: Deadline) -> Result<Self> {
        let deadline = deadline.checked()?;
        Ok(Self { deadline, ..self })
    }

    /// The same sizes in the same proportions, with these chances of a request in the slot after an
    /// idle one and after a busy one.
    ///
    /// ```
    /// use deferlab::{Model, Problem};
    ///
    /// let problem = Problem::from(Model::new(0.5, 2.0, 1.0)?).with_bursts(0.125, 0.625)?;
    /// assert_eq!(problem.busy_share(), 0.25);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a chance is outside [0, 1]; if they are 0 and 1, as the first slot then decides the
    /// average; or if there are several sizes that all have the probability 0, and so no proportions.
    pub fn with_bursts(self, after_idle: S, after_busy: S) -> Result<Self> {
        for (name, chance) in [("p-after-idle", &after_idle), ("p-after-busy", &after_busy)] {
            if !(S::int(0)..=S::int(1)).contains(chance) {
                return Err(Error::out_of_range(name, "a probability from 0 to 1"));
            }
        }
        if after_idle == S::int(0) && after_busy == S::int(1) {
            return Err(Error::out_of_range(
                "p-after-idle",
                "above 0 when a busy slot is always followed by another; otherwise the first slot \
                 decides whether there are ever any requests",
            ));
        }
        let is_never = |chance: &S| *chance == S::int(0);
        if self.sizes().len() > 1 && is_never(self.after_idle()) && is_never(self.after_busy()) {
            return Err(Error::out_of_range(
                "demand",
                "given a probability above 0 for some size, as with bursts the probabilities say \
                 in which proportions the sizes come",
            ));
        }
        Ok(Self {
            run: self.run.with_probability(&after_busy),
            after_idle,
            deadline: self.deadline,
        })
    }

    /// By when a request must be finished.
    pub fn deadline(&self) -> Deadline {
        self.deadline
    }

    /// The chance of a request in the slot after an idle one.
    pub fn after_idle(&self) -> &S {
        &self.after_idle
    }

    /// The chance of a request in the slot after a busy one.
    pub fn after_busy(&self) -> &S {
        self.run.largest().arrival_probability()
    }

    /// Whether those two chances differ.
    pub fn is_bursty(&self) -> bool {
        self.after_idle() != self.after_busy()
    }

    /// The long-run share of the slots that hold a request.
    pub fn busy_share(&self) -> S {
        if !self.is_bursty() {
            return self.after_idle.clone();
        }
        self.after_idle.clone() / (self.run.largest().q() + &self.after_idle)
    }

    /// Each size and its share of the requests, in rising order of size.
    pub fn sizes(&self) -> impl ExactSizeIterator<Item = (&S, &S)> {
        let sizes = self.run.sizes().iter();
        sizes.map(|(share, model)| (model.demand(), share))
    }

    /// How waiting is charged.
    pub fn waiting(&self) -> Waiting {
        self.run.largest().waiting()
    }

    /// The paper's d.
    pub fn waiting_cost(&self) -> &S {
        self.run.largest().waiting_cost()
    }

    /// The same sizes and waiting cost, with independent arrivals at the chance
    /// [`after_busy`](Self::after_busy).
    ///
    /// At a deadline of two slots an idle slot clears the system, so a request in this problem fares
    /// exactly as in that one. Policies and equilibria are the same, and only the
    /// [share of busy slots](Self::busy_share) differs.
    pub fn within_a_run(&self) -> &Mixture<S> {
        &self.run
    }

    /// The problem with each number rounded to `f64`.
    pub fn to_f64(&self) -> Problem<f64> {
        Problem {
            run: self.run.to_f64(),
            after_idle: self.after_idle.to_f64(),
            deadline: self.deadline,
        }
    }

    /// The same problem in exact numbers; see [`Mixture::to_real`].
    pub fn to_real(&self) -> Problem<Real> {
        Problem {
            run: self.run.to_real(),
            after_idle: self.after_idle.to_real().expect("a chance is finite"),
            deadline: self.deadline,
        }
    }

    pub(crate) fn largest_size(&self) -> &S {
        self.run.largest().demand()
    }

    /// The size of an arrival, or 0 for none.
    pub(crate) fn work(&self, arrival: Option<usize>) -> S {
        let size = |index: usize| self.run.sizes()[index].1.demand().clone();
        arrival.map_or(S::int(0), size)
    }

    /// The mean work that arrives in a slot.
    pub(crate) fn mean_work(&self) -> S {
        self.busy_share() * self.run.mean().demand()
    }

    /// The average cost if each request is served in the slot of its arrival.
    pub(crate) fn cost_of_never_deferring(&self) -> S {
        let squares = self
            .sizes()
            .map(|(size, share)| size.clone().squared() * share);
        squares.fold(S::int(0), |sum, term| sum + term) * self.busy_share()
    }

    /// The chances that the next slot is busy and that it is idle.
    pub(crate) fn chances_after(&self, busy: bool) -> [S; 2] {
        if busy {
            return [self.after_busy().clone(), self.run.largest().q()];
        }
        [self.after_idle.clone(), S::int(1) - &self.after_idle]
    }
}

impl Problem<Real> {
    /// [`with_bursts`](Self::with_bursts), with each chance read exactly from text.
    ///
    /// # Errors
    ///
    /// If one is not a number, or [`with_bursts`](Self::with_bursts) refuses it.
    pub fn parse_bursts(self, after_idle: &str, after_busy: &str) -> Result<Self> {
        let read = |name: &'static str, text: &str| {
            let refusal = |why| format!("a probability from 0 to 1 ({why})");
            text.parse()
                .map_err(|why| Error::out_of_range(name, refusal(why)))
        };
        self.with_bursts(
            read("p-after-idle", after_idle)?,
            read("p-after-busy", after_busy)?,
        )
    }
}
