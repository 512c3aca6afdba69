//! How long value iteration may go on, and how finely it prunes on the way.

/// Limits on the pieces of J times the sizes, in one sweep and in all. They keep the memory to about
/// 200 MB, and the time to tens of seconds.
const MOST_PIECES: usize = 800_000;
pub(super) const MOST_WORK: usize = 100_000_000;

/// What a sweep costs besides its pieces, in the same unit.
const OVERHEAD: usize = 200;

/// The pruning error, as a share of the distance between the bounds: at first, and at the least.
const FIRST_SHARE: f64 = 1.0 / 16.0;
const LEAST_SHARE: f64 = 1.0 / 4096.0;

/// The iteration has stalled if the bounds come no nearer than this in so many sweeps.
const PROGRESS: (f64, usize) = (0.7, 6);

pub(super) struct Pace {
    pub sweeps: usize,
    work_left: usize,
    share: f64,
    /// The distance between the bounds when progress was last judged.
    checkpoint: f64,
}

impl Pace {
    pub fn new(most_work: usize) -> Self {
        Self {
            sweeps: 0,
            work_left: most_work,
            share: FIRST_SHARE,
            checkpoint: f64::INFINITY,
        }
    }

    /// Counts another sweep, if the limits allow it.
    pub fn begin_sweep(&mut self, pieces: usize, sizes: usize) -> bool {
        let work = pieces * sizes;
        let Some(left) = self
            .work_left
            .checked_sub(work + OVERHEAD)
            .filter(|_| work <= MOST_PIECES)
        else {
            return false;
        };
        (self.work_left, self.sweeps) = (left, self.sweeps + 1);
        true
    }

    /// Whether bounds this far apart mean a stall. If so, later pruning is finer.
    pub fn has_stalled(&mut self, width: f64) -> bool {
        if !self.sweeps.is_multiple_of(PROGRESS.1) {
            return false;
        }
        let stalled = width > PROGRESS.0 * std::mem::replace(&mut self.checkpoint, width);
        if stalled {
            self.share = (self.share / 2.0).max(LEAST_SHARE);
        }
        stalled
    }

    /// The error that pruning may make, with bounds this far apart.
    pub fn pruning_allowance(&self, width: f64) -> f64 {
        self.share * width
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sweeps_stop_exactly_at_each_limit() {
        let mut pace = Pace::new(3 * (OVERHEAD + 15));
        assert_eq!(
            [0; 4].map(|_| pace.begin_sweep(5, 3)),
            [true, true, true, false]
        );
        assert_eq!(pace.sweeps, 3);
        assert_eq!(
            [100_000, 100_001].map(|pieces| Pace::new(MOST_WORK).begin_sweep(pieces, 8)),
            [true, false]
        );
    }

    #[test]
    fn only_slow_progress_is_a_stall_and_each_one_halves_the_pruning_down_to_a_floor() {
        let run = |rate: f64, sweeps: i32| {
            let mut pace = Pace::new(MOST_WORK);
            let stalls: Vec<i32> = (1..=sweeps)
                .filter(|&sweep| pace.begin_sweep(1, 1) && pace.has_stalled(8.0 * rate.powi(sweep)))
                .collect();
            (stalls, pace.pruning_allowance(4096.0))
        };
        // 0.94⁶ is just below 0.7, and 0.95⁶ is above.
        assert_eq!(run(0.94, 20), (vec![], 256.0));
        assert_eq!(run(0.95, 20), (vec![12, 18], 64.0));
        assert_eq!(run(1.0, 100).1, 1.0);
    }
}
