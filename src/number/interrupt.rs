//! Ending a computation that nobody waits for any longer.
//!
//! Arithmetic has no way to return an error, so the computation is ended by unwinding, as it is at
//! the end of its budget. A value that computations share must therefore be made in a `OnceLock`,
//! which tries again after that, and not in a `LazyLock`, which stays broken.

use std::cell::OnceCell;
use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static WATCHED: OnceCell<Interrupt> = const { OnceCell::new() };
}

/// A signal that ends the library's work on the threads that watch it. It is there for the Python
/// package, which gives each call a pool of such threads, and is no part of the stable API.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Makes this thread watch the signal for the rest of its life, unless it watches one already.
    pub fn watch(&self) {
        WATCHED.with(|watched| drop(watched.set(self.clone())));
    }

    /// Makes each watching thread unwind at its next [`check`](Self::check), and at all later ones.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Unwinds if this thread watches a signal that was raised. Unlike a panic, that prints nothing.
    /// Exact arithmetic, value iteration and replays call this as they go.
    pub fn check() {
        let is_raised = |signal: &Self| signal.0.load(Ordering::Relaxed);
        if WATCHED.with(|watched| watched.get().is_some_and(is_raised)) {
            resume_unwind(Box::new(()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Real, Scalar};

    #[test]
    fn a_raised_signal_ends_the_arithmetic_of_only_the_threads_that_watch_it() {
        let signal = Interrupt::default();
        let work = || assert!(Real::int(2).sqrt() < Real::int(3).sqrt());
        let finishes_watching = || {
            let signal = signal.clone();
            let thread = std::thread::spawn(move || (signal.watch(), work()));
            thread.join().is_ok()
        };
        assert!(finishes_watching());
        signal.raise();
        assert!(!finishes_watching());
        work();
    }
}
