//! The deadline and the waiting cost under which a log is replayed.

use crate::Waiting;

#[derive(Clone, Copy, Debug)]
pub(super) struct Terms {
    /// A request must be finished within this many slots, its own included.
    pub deadline: usize,
    pub d: f64,
    pub waiting: Waiting,
}

impl Terms {
    /// The waiting cost of a slot that ends with this much work pending, and this many requests
    /// unfinished.
    pub fn fee(&self, pending: f64, unfinished: usize) -> f64 {
        match self.waiting {
            Waiting::Fixed => self.d * unfinished as f64,
            Waiting::Linear => self.d * pending,
            Waiting::Quadratic => self.d * pending * pending,
        }
    }

    /// Whether the waiting cost depends on how many requests are unfinished.
    pub fn counts_requests(&self) -> bool {
        self.waiting == Waiting::Fixed && self.d > 0.0
    }
}
