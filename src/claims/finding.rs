//! What a check finds at one point, and whether that counts against a claim.
//!
//! A check in `f64` has a tolerance, within which it passes. Missing that is not enough to fail it:
//! the miss must be more than the method's own error can explain. `docs/error-bounds.md` derives
//! those errors.

use crate::Result;

/// What a check found at one point.
#[derive(Clone, Copy, Debug)]
pub(super) enum Finding {
    /// The check is not about this point.
    Skipped,
    Exact(bool),
    Measured {
        error: f64,
        tolerance: f64,
        /// Whether the result would be impossible if the claim were true.
        contradicts: bool,
    },
}

impl Finding {
    /// The largest of some errors, each of which comes with whether it contradicts the claim. An
    /// error that is NaN or infinite is a miss, and contradicts nothing.
    pub fn of(tolerance: f64, readings: impl IntoIterator<Item = (f64, bool)>) -> Self {
        let sized = readings
            .into_iter()
            .map(|(error, contradicts)| match error.is_finite() {
                true => (error.abs(), contradicts),
                false => (f64::INFINITY, false),
            });
        match sized.reduce(|(a, first), (b, second)| (a.max(b), first || second)) {
            Some((error, contradicts)) => Self::Measured {
                error,
                tolerance,
                contradicts,
            },
            None => Self::Skipped,
        }
    }

    /// As [`of`](Self::of), for a method whose own error is at most `bound`. An error contradicts
    /// the claim if it is above both that and the tolerance.
    pub fn within(tolerance: f64, bound: f64, errors: impl IntoIterator<Item = f64>) -> Self {
        let contradicts = |error: f64| error.abs() > tolerance && error.abs() > bound;
        Self::of(
            tolerance,
            errors.into_iter().map(|error| (error, contradicts(error))),
        )
    }

    /// As [`of`](Self::of), for a method whose error has no known bound. It can support a claim,
    /// but never refute it.
    pub fn supporting(tolerance: f64, errors: impl IntoIterator<Item = f64>) -> Self {
        Self::within(tolerance, f64::INFINITY, errors)
    }

    pub fn fails(self) -> bool {
        match self {
            Self::Skipped => false,
            Self::Exact(passed) => !passed,
            Self::Measured { contradicts, .. } => contradicts,
        }
    }

    /// Why it neither passes nor fails, if that is so.
    pub fn doubt(self) -> Option<String> {
        match self {
            Self::Measured {
                error,
                tolerance,
                contradicts: false,
            } if error > tolerance => Some(format!(
                "it misses its tolerance of {tolerance:.1e}, but the method is too coarse there to \
                 show that the claim is at fault"
            )),
            _ => None,
        }
    }
}

/// Runs `check` where the hypothesis is `met`.
pub(super) fn given(met: bool, check: impl FnOnce() -> Result<Finding>) -> Result<Finding> {
    if met { check() } else { Ok(Finding::Skipped) }
}
