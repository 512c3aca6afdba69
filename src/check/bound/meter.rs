//! Counting the work of a grading, and telling its caller how it goes.

use crate::number::Interrupt;
use crate::solve::Progress;

/// The caller hears of each so much work: some milliseconds.
const STRIDE: usize = 1 << 20;

/// The unit of work is one part of a cell's image in one sweep, which takes a few nanoseconds.
pub(super) struct Meter<'a> {
    pub work: usize,
    pub so_far: Progress,
    report: &'a mut dyn FnMut(Progress),
}

impl<'a> Meter<'a> {
    pub fn new(report: &'a mut dyn FnMut(Progress)) -> Self {
        let so_far = Progress {
            sweeps: 0,
            pieces: 0,
            width: f64::INFINITY,
        };
        Self {
            work: 0,
            so_far,
            report,
        }
    }

    pub fn add(&mut self, work: usize) {
        let before = self.work / STRIDE;
        self.work += work;
        if self.work / STRIDE > before {
            Interrupt::check();
            (self.report)(self.so_far);
        }
    }

    pub fn begin_round(&mut self, cells: usize) {
        (self.so_far.sweeps, self.so_far.pieces) = (self.so_far.sweeps + 1, cells);
        (self.report)(self.so_far);
    }
}
