//! The check that a schedule serves all work by its deadline. It sees only demands and loads.

use std::collections::VecDeque;

/// A load may be off by this share of the work that has arrived since nothing was pending.
const ROUNDING: f64 = 1e-12;

/// Serves a queue with a schedule's loads, oldest first. That meets every deadline if any order does.
pub(super) struct Audit {
    deadline: i64,
    /// For each unfinished request, the last slot in which it may be served, and its unserved work.
    queue: VecDeque<(i64, f64)>,
    /// How far rounding can have moved the queue.
    slack: f64,
    last_arrival: i64,
}

impl Audit {
    pub fn new(deadline: usize) -> Self {
        Self {
            deadline: deadline as i64,
            queue: VecDeque::new(),
            slack: 0.0,
            last_arrival: i64::MIN,
        }
    }

    /// Serves the next slot that has any demand or load. Returns false if work is overdue, or if
    /// the load is negative or more than the work that is there.
    pub fn allows(&mut self, slot: i64, demand: f64, load: f64) -> bool {
        let served_until_now = self.has_served_up_to(slot - 1);
        if slot.abs_diff(self.last_arrival) >= self.deadline as u64 {
            self.slack = 0.0;
        }
        if demand > 0.0 {
            self.queue.push_back((slot + self.deadline - 1, demand));
            (self.slack, self.last_arrival) = (self.slack + ROUNDING * demand, slot);
        }
        let mut spare = load;
        while let Some((_, left)) = self.queue.front_mut() {
            if *left > spare {
                (*left, spare) = (*left - spare, 0.0);
                break;
            }
            spare -= *left;
            self.queue.pop_front();
        }
        served_until_now && load >= 0.0 && spare <= self.slack
    }

    /// Whether all the work that is due by the end of `slot` has been served.
    pub fn has_served_up_to(&mut self, slot: i64) -> bool {
        let mut overdue = 0.0;
        while let Some((_, left)) = self.queue.pop_front_if(|(last, _)| *last <= slot) {
            overdue += left;
        }
        overdue <= self.slack
    }
}

#[cfg(test)]
mod tests {
    use super::Audit;

    fn passes(steps: &[(i64, f64, f64)]) -> bool {
        let mut audit = Audit::new(3);
        let allowed = |&(slot, demand, load): &(i64, f64, f64)| audit.allows(slot, demand, load);
        steps.iter().all(allowed) && audit.has_served_up_to(i64::MAX)
    }

    #[test]
    fn late_lost_early_and_negative_work_is_noticed() {
        assert!(passes(&[
            (0, 3.0, 1.0),
            (1, 2.0, 0.0),
            (2, 0.0, 2.0),
            (3, 0.0, 2.0)
        ]));
        for wrong in [
            &[
                (0, 3.0, 1.0),
                (1, 2.0, 0.0),
                (2, 0.0, 1.999_999),
                (3, 0.0, 2.000_001),
            ][..],
            &[(0, 3.0, 1.0), (3, 0.0, 2.0)],
            &[(0, 3.0, 2.999_999)],
            &[(0, 3.0, 4.0), (1, 2.0, 1.0)],
            &[(0, 3.0, -1.0), (1, 0.0, 4.0)],
            &[(0, 3.0, f64::NAN)],
        ] {
            assert!(!passes(wrong), "{wrong:?}");
        }
    }
}
