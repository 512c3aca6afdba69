//! The two classic online policies of speed scaling. Neither looks at the waiting cost.
//!
//! Each function gives the work that is left pending at the end of a slot.

use super::window::Window;

/// Serves an equal part of each demand in every slot up to its deadline.
pub(super) fn average_rate(window: &Window) -> f64 {
    let deadline = window.deadline();
    let left = |(age, demand): (usize, &f64)| demand * (deadline - 1 - age) as f64;
    window.demands().iter().enumerate().map(left).sum::<f64>() / deadline as f64
}

/// Serves the oldest of the `work` first, at the least constant rate that would meet every deadline
/// if nothing more came.
pub(super) fn optimal_available(window: &Window, work: f64) -> f64 {
    let rate = (1..window.deadline())
        .map(|ahead| (work - window.allowed(ahead)) / (ahead + 1) as f64)
        .fold(0.0, f64::max);
    window.without_rounding_excess((work - rate).min(window.allowed(0)))
}
