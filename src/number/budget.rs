//! A limit on the work that arithmetic may do for one answer.
//!
//! A single exact comparison can take hours, and has no way to return an error. So the arithmetic
//! counts its work, and past the limit it unwinds to the call that set the limit. Work is estimated
//! from the sizes of the operands, in units of about a nanosecond; no clock is read.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

thread_local! {
    /// The work that this thread may still do, if it has a limit.
    static LEFT: Cell<Option<u64>> = const { Cell::new(None) };
}

struct Exhausted;

/// The result of `work`, unless it needs more than `allowance`. It must stay on this thread.
/// A program that aborts on a panic cannot unwind, and so gets no limit.
pub(crate) fn within<T>(allowance: u64, work: impl FnOnce() -> T) -> Option<T> {
    let outer = LEFT.replace(cfg!(panic = "unwind").then_some(allowance));
    let result = catch_unwind(AssertUnwindSafe(work));
    LEFT.set(outer);
    match result {
        Ok(value) => Some(value),
        Err(cause) if cause.is::<Exhausted>() => None,
        Err(cause) => resume_unwind(cause),
    }
}

/// What is being paid for.
#[derive(Clone, Copy)]
pub(super) enum Work {
    /// Making or visiting one node of an expression.
    Node,
    /// One operation on floats of this precision.
    Float(u32),
    /// One operation that gives a fraction of this length.
    Fraction(u32),
}

impl Work {
    fn amount(self) -> u64 {
        // Multiplying, and reducing a fraction, take time that grows about like bits^1.5.
        let growth = |bits: u32| u64::from(bits) * u64::from(bits.isqrt());
        match self {
            Self::Node => 200,
            Self::Float(bits) => 60 + growth(bits) / 200,
            Self::Fraction(bits) => 200 + growth(bits) / 10,
        }
    }

    pub fn spend(self) {
        super::Interrupt::check();
        if let Some(left) = LEFT.get() {
            match left.checked_sub(self.amount()) {
                Some(left) => LEFT.set(Some(left)),
                // Unlike a panic, this prints nothing.
                None => resume_unwind(Box::new(Exhausted)),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Real, Scalar};

    #[test]
    fn work_stops_just_past_its_allowance_and_the_limit_ends_with_the_call() {
        for (work, amount) in [
            (Work::Node, 200),
            (Work::Float(10_000), 5060),
            (Work::Fraction(10_000), 100_200),
        ] {
            let twice = || (work.spend(), work.spend());
            assert!(within(2 * amount, twice).is_some());
            assert!(within(2 * amount - 1, twice).is_none());
            twice();
        }
    }

    #[test]
    fn a_tie_among_many_roots_is_given_up() {
        let primes = (2..200).filter(|n| (2..*n).all(|k| n % k != 0));
        let roots: Vec<_> = primes.map(|n| Real::int(n).sqrt()).collect();
        let forwards = roots.iter().fold(Real::int(0), |sum, root| sum + root);
        let backwards = roots.iter().rfold(Real::int(0), |sum, root| sum + root);
        assert_eq!(within(10_000_000, || forwards == backwards), None);
        assert_eq!(within(10_000_000, || forwards < backwards + 1), Some(true));
    }

    #[test]
    #[should_panic(expected = "divided by zero")]
    fn a_real_panic_passes_through() {
        within(u64::MAX, || Real::int(1) / 0);
    }
}
