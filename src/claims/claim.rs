//! How a claim is written down: its words, its checks, and its known fault.

use super::algebra::Argument;
use super::finding::Finding;
use super::report::Method;
use super::samples::Points;
use super::trial::Trial;
use crate::{Real, Result};

/// Exact values with their names.
pub(super) type Values = Vec<(&'static str, Real)>;

pub(super) struct Claim {
    pub id: &'static str,
    pub location: &'static str,
    pub title: &'static str,
    pub statement: &'static str,
    /// The main equations of the statement in LaTeX, in parts that each fit a phone's screen.
    pub formulas: &'static [&'static str],
    /// What computes its subject, each as `module::path::function`.
    pub functions: &'static [&'static str],
    pub hypothesis: Hypothesis,
    /// The (p, ψ, d) at which its values or its counterexample are shown.
    pub example: [&'static str; 3],
    pub record: Record,
    /// Checks of the statement, or of its correction if it has one.
    pub checks: &'static [Check],
    /// Steps that are decided for all parameters.
    pub algebra: &'static [Argument],
    /// Its theorems in `proofs/Statements.v`.
    pub theorems: &'static [&'static str],
}

/// What the claim asks of the parameters, beyond the paper's 0 < p < 1 and d > 0.
pub(super) struct Hypothesis {
    pub text: &'static str,
    pub is_met: fn(&Trial) -> bool,
}

pub(super) const ANY: Hypothesis = Hypothesis {
    text: "0 < p < 1, ψ > 0 and d > 0.",
    is_met: |_| true,
};

/// What is on record about the claim. The verdict of a run is computed, then compared with this.
pub(super) enum Record {
    /// It holds, and this gives its quantities.
    Holds(fn(&Trial) -> Result<Values>),
    Faulty(Fault),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Severity {
    /// A fault of notation, where the paper's own text shows what was meant.
    Misprint,
    /// A mistake that a small change mends.
    Slip,
    /// The idea of the claim is wrong.
    Substance,
}

pub(super) struct Fault {
    pub severity: Severity,
    pub summary: &'static str,
    pub correction: &'static str,
    /// The main equations of the correction, in LaTeX.
    pub formulas: &'static [&'static str],
    /// Tests the printed claim at one point, and gives the values that contradict it, if any do.
    pub refute: fn(&Trial) -> Result<Option<Values>>,
    /// What those values show.
    pub explanation: &'static str,
    /// Whether the claim is about one model at a time, so that it can hold at a reader's own
    /// parameters. If not, the counterexample at `example` stands when theirs give none.
    pub pointwise: bool,
    /// Further ways to contradict the claim, the strongest first.
    pub others: &'static [Refutation],
}

/// One way to contradict a claim. The fields are those of [`Claim`] and [`Fault`].
#[derive(Clone, Copy)]
pub(super) struct Refutation {
    pub example: [&'static str; 3],
    pub explanation: &'static str,
    pub refute: fn(&Trial) -> Result<Option<Values>>,
}

pub(super) struct Check {
    pub method: Method,
    pub over: Points,
    pub text: &'static str,
    pub run: fn(&Trial) -> Result<Finding>,
}
