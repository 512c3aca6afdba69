//! How long value iteration may go on, and how finely it prunes on the way.

use crate::number::Interrupt;

/// The limit on the pieces of J times the sizes, over all sweeps. It keeps the time to about a minute.
pub(super) const MOST_WORK: usize = 100_000_000;

/// What a sweep costs besides its pieces, in the same unit.
const OVERHEAD: usize = 200;

/// The pruning error at first, as a share of the distance between the bounds.
const FIRST_SHARE: f64 = 1.0 / 16.0;

/// The iteration makes progress when the distance between the bounds shrinks by this factor.
const PROGRESS: f64 = 0.7;

/// It has stalled if it makes no progress in this many sweeps.
const STALLED_AFTER: usize = 6;

/// It is stuck if it makes no progress in this many sweeps.
const STUCK_AFTER: usize = 400;

/// Each further digit is expected to take this many times the work of the last. The pieces that a
/// digit needs grow faster, by the cube root of ten or more.
const GROWTH: f64 = 1.6;

/// How far value iteration has come; see
/// [`Problem::solve_with_progress`](crate::Problem::solve_with_progress).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// How many times the Bellman operator has been applied.
    pub sweeps: usize,
    /// The pieces of the cost functions.
    pub pieces: usize,
    /// How far apart the nearest bounds so far were, relatively. It is infinite at first.
    pub width: f64,
}

/// How long the state depends on past arrivals. That decides how fast the iteration can be expected
/// to converge, and which limits apply to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Memory {
    /// At two slots each idle slot clears the system. Slow progress is then a sign of trouble.
    Short,
    /// Under a longer deadline, slow progress is normal, and each sweep takes more work.
    Long,
}

impl Memory {
    /// The limit on the pieces of J times the sizes in one sweep, which keeps the memory to some
    /// hundreds of megabytes, and for a long queue to under two gigabytes.
    fn most_pieces(self) -> usize {
        match self {
            Self::Short => 800_000,
            Self::Long => 1_600_000,
        }
    }

    /// The finest pruning, as a share of the distance between the bounds.
    fn least_share(self) -> f64 {
        match self {
            Self::Short => 1.0 / 4096.0,
            Self::Long => 1.0 / 256.0,
        }
    }
}

/// The work that one problem may take, and how far it has come.
pub(super) struct Budget<'a> {
    pub so_far: Progress,
    most_work: usize,
    work_left: usize,
    tolerance: f64,
    /// The width and the work left when the bounds last gained a digit.
    milestone: (f64, usize),
    report: &'a mut dyn FnMut(Progress),
}

impl<'a> Budget<'a> {
    pub fn new(most_work: usize, tolerance: f64, report: &'a mut dyn FnMut(Progress)) -> Self {
        Self {
            so_far: Progress {
                sweeps: 0,
                pieces: 0,
                width: f64::INFINITY,
            },
            most_work,
            work_left: most_work,
            tolerance,
            milestone: (1.0, most_work),
            report,
        }
    }

    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    pub fn work_done(&self) -> usize {
        self.most_work - self.work_left
    }

    /// Counts another sweep, if the limits allow it. For `Memory::Long`, the work that is expected
    /// to follow must be within the limit too, so that a hopeless search ends early.
    pub fn begin_sweep(&mut self, pieces: usize, sizes: usize, memory: Memory) -> bool {
        Interrupt::check();
        let work = pieces * sizes;
        let left = self.work_left.checked_sub(work + OVERHEAD);
        let can_finish = |left: &usize| memory == Memory::Short || self.forecast() <= *left as f64;
        let Some(left) = left.filter(|left| work <= memory.most_pieces() && can_finish(left))
        else {
            return false;
        };
        self.work_left = left;
        (self.so_far.sweeps, self.so_far.pieces) = (self.so_far.sweeps + 1, pieces);
        (self.report)(self.so_far);
        true
    }

    /// The work that is expected for the digits that remain after the one that is now being gained.
    fn forecast(&self) -> f64 {
        let (width, work_left) = self.milestone;
        let digits = ((width / self.tolerance).log10() - 1.0).max(0.0);
        let this_digit = (work_left - self.work_left) as f64;
        this_digit * GROWTH * (GROWTH.powf(digits) - 1.0) / (GROWTH - 1.0)
    }

    /// Notes that bounds on the problem are this far apart, relatively.
    pub fn reach(&mut self, width: f64) {
        self.so_far.width = self.so_far.width.min(width);
        if width <= self.milestone.0 / 10.0 {
            self.milestone = (width, self.work_left);
        }
    }
}

/// Watches the distance between the bounds in one iteration.
pub(super) struct Pace {
    memory: Memory,
    sweeps: usize,
    share: f64,
    /// The distance when progress was last judged, and after the last sweep.
    checkpoint: f64,
    last: f64,
    /// Whether it has grown since then. A sweep never makes it grow, so pruning did.
    has_grown: bool,
    /// The distance and the sweep at which the bounds last made progress.
    record: (f64, usize),
}

impl Pace {
    pub fn new(memory: Memory) -> Self {
        Self {
            memory,
            sweeps: 0,
            share: FIRST_SHARE,
            checkpoint: f64::INFINITY,
            last: f64::INFINITY,
            has_grown: false,
            record: (f64::INFINITY, 0),
        }
    }

    /// Whether bounds this far apart after another sweep mean a stall. If pruning may be its cause,
    /// later pruning is finer.
    pub fn has_stalled(&mut self, width: f64) -> bool {
        self.sweeps += 1;
        if width <= PROGRESS * self.record.0 {
            self.record = (width, self.sweeps);
        }
        self.has_grown |= width > std::mem::replace(&mut self.last, width);
        if !self.sweeps.is_multiple_of(STALLED_AFTER) {
            return false;
        }
        let stalled = width > PROGRESS * std::mem::replace(&mut self.checkpoint, width);
        let blames_pruning = std::mem::take(&mut self.has_grown) || self.memory == Memory::Short;
        if stalled && blames_pruning {
            self.share = (self.share / 2.0).max(self.memory.least_share());
        }
        stalled
    }

    /// Whether the bounds of a long queue came within `width`, and then no nearer for a long time.
    pub fn is_stuck_within(&self, width: f64) -> bool {
        let (least, when) = self.record;
        self.memory == Memory::Long && least < width && self.sweeps >= when + STUCK_AFTER
    }

    /// Notes that J was changed by something other than a sweep, so that a wider distance after the
    /// next sweep is not blamed on pruning.
    pub fn allow_next_width_to_grow(&mut self) {
        self.last = f64::INFINITY;
    }

    /// The error that pruning may make, with bounds this far apart.
    pub fn pruning_allowance(&self, width: f64) -> f64 {
        self.share * width
    }
}

#[cfg(test)]
mod tests {
    use super::Memory::{Long, Short};
    use super::*;

    #[test]
    fn sweeps_stop_exactly_at_each_limit() {
        let mut reported = 0;
        let mut report = |progress: Progress| reported = progress.sweeps;
        let mut budget = Budget::new(3 * (OVERHEAD + 15), 1e-9, &mut report);
        let allowed = [0; 4].map(|_| budget.begin_sweep(5, 3, Short));
        assert_eq!((allowed, reported), ([true, true, true, false], 3));
        for (memory, most) in [(Short, 100_000), (Long, 200_000)] {
            let begins =
                |pieces| Budget::new(MOST_WORK, 0.1, &mut |_| {}).begin_sweep(pieces, 8, memory);
            assert_eq!([most, most + 1].map(begins), [true, false]);
        }
    }

    #[test]
    fn a_long_search_ends_once_its_later_digits_cannot_be_afforded() {
        // Two digits follow this one, and take 1.6 + 2.56 times its work.
        let sweeps = |tolerance: f64| {
            let mut ignore = |_| {};
            let mut budget = Budget::new(517 * OVERHEAD, tolerance, &mut ignore);
            budget.reach(1e-3);
            while budget.begin_sweep(0, 1, Long) {}
            budget.so_far.sweeps
        };
        assert!((100..=101).contains(&sweeps(1e-6)));
        assert_eq!(sweeps(2e-4), 517);
    }

    /// The sweeps that stall, and the last allowance, if each sweep has this distance.
    fn run(memory: Memory, sweeps: i32, width: impl Fn(i32) -> f64) -> (Vec<i32>, f64) {
        let mut pace = Pace::new(memory);
        let stalls = (1..=sweeps).filter(|sweep| pace.has_stalled(width(*sweep)));
        (stalls.collect(), pace.pruning_allowance(4096.0))
    }

    #[test]
    fn only_slow_progress_is_a_stall_and_each_one_halves_the_pruning_down_to_a_floor() {
        // 0.94⁶ is just below 0.7, and 0.95⁶ is above.
        assert_eq!(run(Short, 20, |n| 0.94_f64.powi(n)), (vec![], 256.0));
        assert_eq!(run(Short, 20, |n| 0.95_f64.powi(n)), (vec![12, 18], 64.0));
        assert_eq!(run(Short, 100, |_| 1.0).1, 1.0);
    }

    #[test]
    fn under_a_long_memory_pruning_is_blamed_only_if_the_bounds_part() {
        assert_eq!(run(Long, 20, |n| 0.95_f64.powi(n)), (vec![12, 18], 256.0));
        assert_eq!(run(Long, 100, |n| f64::from(1 + n % 2)).1, 16.0);
    }
}
