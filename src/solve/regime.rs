//! The five shapes of the optimal policy, and the borders between them.

use crate::formulas::plans::{drift, forever_border};
use crate::formulas::{always_defer_border, never_defer_border};
use crate::model::{Model, Waiting, names};
use crate::number::Number;

/// The shape of the optimal policy. With s = √(1 − p), it depends on d/ψ² as follows.
///
/// | d/ψ² | Regime |
/// | --- | --- |
/// | 0, or below s²/(1 + s) | `AlwaysDefer` |
/// | from there, and below s²(1 + s) | `EventuallyForever` |
/// | exactly s²(1 + s) | `Accumulating` |
/// | above that, and below (2 − p)²/2 | `FinitePlans` |
/// | (2 − p)²/2 and above | `NeverDefer` |
///
/// Under the linear waiting cost it is `AlwaysDefer` up to d = 2(1 − p)ψ, `NeverDefer` from
/// d = 2(2 − p)ψ on, and `FinitePlans` between. Under the quadratic one it is always `AlwaysDefer`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Regime {
    /// Every request defers, by one affine rule (Proposition 3.2(b)).
    AlwaysDefer,
    /// An empty system never defers; from a high enough state every request of the run does.
    EventuallyForever,
    /// An empty system never defers; infinitely many jumps accumulate at ψ.
    Accumulating,
    /// An empty system never defers; a backlog is worked off in finitely many deferrals.
    FinitePlans,
    /// No state defers (Proposition 3.2(a)).
    NeverDefer,
}

names!(Regime, "a regime", {
    AlwaysDefer = "always-defer",
    EventuallyForever = "eventually-forever",
    Accumulating = "accumulating",
    FinitePlans = "finite-plans",
    NeverDefer = "never-defer",
});

impl Regime {
    pub(crate) fn of<S: Number>(model: &Model<S>) -> Self {
        let d = model.waiting_cost();
        if model.waiting() != Waiting::Fixed {
            return match drift(model) {
                drift if drift >= S::int(0) => Self::AlwaysDefer,
                drift if -drift.clone() < *model.demand() => Self::FinitePlans,
                _ => Self::NeverDefer,
            };
        }
        if *d == S::int(0) || *d < always_defer_border(model) {
            Self::AlwaysDefer
        } else if *d >= never_defer_border(model) {
            Self::NeverDefer
        } else if *d < forever_border(model) {
            Self::EventuallyForever
        } else if *d == forever_border(model) {
            Self::Accumulating
        } else {
            Self::FinitePlans
        }
    }

    /// What the policy does, in a sentence for people.
    pub fn description(self) -> &'static str {
        match self {
            Self::AlwaysDefer => {
                "Every request defers some work, and one formula gives the amount (Proposition \
                 3.2(b))."
            }
            Self::EventuallyForever => {
                "A request that finds no work pending defers none. If one finds enough, it and all \
                 the requests that follow in a row defer."
            }
            Self::Accumulating => {
                "A request that finds no work pending defers none. The policy has infinitely many \
                 jumps, which crowd together as the pending work nears the size of a request."
            }
            Self::FinitePlans => {
                "A request that finds no work pending defers none. If one finds enough, a limited \
                 number of requests in a row defer, and then no work is left pending."
            }
            Self::NeverDefer => {
                "No request defers, however much work it finds pending (Proposition 3.2(a))."
            }
        }
    }
}
