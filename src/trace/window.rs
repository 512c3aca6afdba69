//! The slots in which work can be pending, and the requests that each of them can still hold.

use crate::number::Interrupt;

/// If less than this share of the pending work is left of a request, that is taken to be rounding.
const ROUNDING: f64 = 1e-12;

/// One slot, with the demands of the slots before it whose deadlines have not passed.
#[derive(Clone, Debug)]
pub(super) struct Window {
    pub slot: i64,
    /// The demand of this slot, of the one before, and so on: one for each slot of the deadline.
    demands: Vec<f64>,
    /// At index k, the sum of the k newest demands.
    newest: Vec<f64>,
}

impl Window {
    pub fn deadline(&self) -> usize {
        self.demands.len()
    }

    /// What arrives in this slot.
    pub fn demand(&self) -> f64 {
        self.demands[0]
    }

    /// The demands by their age in slots. The last must be finished in this slot.
    pub fn demands(&self) -> &[f64] {
        &self.demands
    }

    /// Of the work that has arrived so far, the most that may still be pending `ahead` slots after
    /// the end of this one.
    pub fn allowed(&self, ahead: usize) -> f64 {
        self.newest[self.deadline() - 1 - ahead]
    }

    /// The requests that may wait another slot, from the newest. Each has its age, and the range of
    /// the pending work in which it is the oldest unfinished one, if the oldest are served first.
    pub fn requests(&self) -> impl Iterator<Item = (usize, [f64; 2])> {
        (0..self.deadline() - 1)
            .filter(|&age| self.demands[age] > 0.0)
            .map(|age| (age, [self.newest[age], self.newest[age + 1]]))
    }

    /// How many requests are unfinished with this work pending, if the oldest are served first.
    pub fn unfinished(&self, pending: f64) -> usize {
        let ranges = self
            .demands
            .iter()
            .zip(&self.newest)
            .take(self.deadline() - 1);
        let is_unfinished = |(demand, newer): (&f64, &f64)| (*demand > 0.0) & (*newer < pending);
        ranges.map(is_unfinished).map(usize::from).sum()
    }

    /// `pending`, lowered a little if it is only by rounding that one more request is unfinished.
    /// That request would otherwise pay a fee.
    pub fn without_rounding_excess(&self, pending: f64) -> f64 {
        self.requests()
            .map(|(_, [_, whole])| whole)
            .find(|whole| (*whole..=whole + ROUNDING * whole).contains(&pending))
            .unwrap_or(pending)
    }
}

/// Goes through each busy slot, and the slots after it up to its deadline. No other has any load.
#[derive(Clone, Debug)]
pub(super) struct Walk<'a> {
    ahead: &'a [(i64, f64)],
    window: Window,
    /// The last slot in which the requests so far may be served.
    end: i64,
}

impl<'a> Walk<'a> {
    pub fn new(busy: &'a [(i64, f64)], deadline: usize) -> Self {
        Self {
            ahead: busy,
            window: Window {
                slot: i64::MIN,
                demands: vec![0.0; deadline],
                newest: vec![0.0; deadline],
            },
            end: i64::MIN,
        }
    }

    /// Moves to the next slot, if there is one.
    pub fn advance(&mut self) -> Option<&Window> {
        Interrupt::check();
        let window = &mut self.window;
        window.slot = if window.slot < self.end {
            window.slot + 1
        } else {
            self.ahead.first()?.0
        };
        let demand = match self.ahead {
            [(slot, demand), rest @ ..] if *slot == window.slot => {
                (self.ahead, self.end) = (rest, slot + (window.deadline() as i64 - 1));
                *demand
            }
            _ => 0.0,
        };
        for age in (1..window.deadline()).rev() {
            window.demands[age] = window.demands[age - 1];
            window.newest[age] = window.newest[age - 1] + demand;
        }
        window.demands[0] = demand;
        Some(window)
    }
}

/// How many slots a [`Walk`] visits from each busy slot up to the next, from the last to the first.
fn stretches(busy: &[(i64, f64)], deadline: usize) -> impl Iterator<Item = usize> {
    let gaps = busy.windows(2).map(|pair| pair[1].0.abs_diff(pair[0].0));
    std::iter::once(deadline).chain(gaps.rev().map(move |gap| gap.min(deadline as u64) as usize))
}

/// How many slots a [`Walk`] visits.
pub(super) fn visited(busy: &[(i64, f64)], deadline: usize) -> usize {
    stretches(busy, deadline).sum()
}

/// As many of the latest `busy` slots as a [`Walk`] can go through while visiting at most `most`
/// slots.
pub(super) fn latest(busy: &[(i64, f64)], deadline: usize, most: usize) -> &[(i64, f64)] {
    let room = stretches(busy, deadline).scan(most, |room, slots| {
        *room = room.checked_sub(slots)?;
        Some(())
    });
    &busy[busy.len() - room.count()..]
}
