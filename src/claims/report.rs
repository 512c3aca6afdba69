//! What checking a claim produces.

use std::fmt;

use crate::model::names;
use crate::{Model, Real};

/// Defines an enum whose variants have the names that the command line and its JSON use.
macro_rules! named {
    (
        $(#[$doc:meta])*
        $name:ident, $what:literal { $($(#[$about:meta])* $variant:ident = $text:literal,)* }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name { $($(#[$about])* $variant,)* }

        names!($name, $what, { $($variant = $text,)* });
    };
}

named! {
    /// The judgement on a claim.
    Verdict, "a verdict" {
        /// Every check passed, or was too coarse where an exact one passed. See [`Evidence::coverage`] for how far that reaches.
        Holds = "holds",
        /// False as printed, and true once a slip is mended.
        Corrected = "corrected",
        /// False, by an exact counterexample or by a miss beyond a derived error bound.
        Refuted = "refuted",
        /// A check could not finish or was too coarse, and no exact one took its place.
        Undecided = "undecided",
        /// Your own parameters miss the hypothesis.
        NotApplicable = "not-applicable",
    }
}

named! {
    /// How a piece of evidence was obtained.
    Method, "a method" {
        /// Exact arithmetic, or intervals with outward rounding.
        HighPrecision = "high-precision",
        /// Numerical minimisation that knows no closed form.
        BellmanArgmin = "bellman-argmin",
        /// Linear systems in `f64`.
        LinearAlgebra = "linear-algebra",
        /// Seeded simulation of the slotted system.
        Simulation = "simulation",
        /// Exact algebra on the formulas, with the parameters as variables.
        Symbolic = "symbolic",
        /// A property of the results of the general solver, in `f64`.
        Property = "property",
        /// A search of every state and every action on a grid, with each request kept apart.
        BruteForce = "brute-force",
    }
}

named! {
    /// Whose claim it is.
    Source, "a source" {
        /// The paper prints it.
        Paper = "paper",
        /// The paper's source holds it, and does not print it.
        Draft = "draft",
        /// It is our own result.
        Ours = "ours",
    }
}

named! {
    /// How a check ended.
    Outcome, "an outcome" {
        /// It passed at every point.
        Passed = "passed",
        /// At some point it failed exactly, or missed by more than its own error can explain.
        Failed = "failed",
        /// It reached a limit or was too coarse at some point, and failed at none.
        Undecided = "undecided",
        /// It reached a limit or was too coarse, but only at points where the claim's exact checks
        /// passed. Those checks decide the verdict.
        Inconclusive = "inconclusive",
    }
}

named! {
    /// Which parameters a piece of evidence speaks for.
    Coverage, "a coverage" {
        /// Some parameter points. That is no proof for the others.
        SampledPoints = "sampled-points",
        /// All parameters at once: a proof of what the description says, which may be one step
        /// of the claim.
        AllParameters = "all-parameters",
    }
}

named! {
    /// What exact algebra says of a statement.
    Answer, "an answer" {
        /// It is true for all parameters.
        Proved = "proved",
        /// It is false at [`Evidence::witness`].
        Refuted = "refuted",
        /// Neither a proof nor a witness was found.
        Unknown = "unknown",
    }
}

/// One check, over all its parameter points.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evidence {
    /// How it was obtained.
    pub method: Method,
    /// What was checked, and to what tolerance.
    pub description: &'static str,
    /// How it ended.
    pub outcome: Outcome,
    /// Which parameters it speaks for.
    pub coverage: Coverage,
    /// At how many parameter points it ran: none, for a symbolic proof.
    pub points: usize,
    /// The largest error, in the unit of the tolerance, if the check has one. It comes from `f64`
    /// and may differ between platforms.
    pub largest_error: Option<f64>,
    /// Where and why it did not pass.
    pub problem: Option<String>,
    /// The answer of a symbolic check. One about a formula as it is misprinted passes if that is
    /// refuted.
    pub answer: Option<Answer>,
    /// Where and how a symbolic check found its statement false.
    pub witness: Option<String>,
}

/// Prints the method, its reach and the outcome, as in `simulation, at 6 sampled points: passed`.
impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            method,
            outcome,
            points,
            ..
        } = self;
        match self.answer {
            Some(Answer::Proved) => write!(f, "{method}, for all parameters: proved"),
            Some(answer) => write!(f, "{method}: {answer}"),
            None if *points == 1 => write!(f, "{method}, at 1 point: {outcome}"),
            None => write!(f, "{method}, at {points} sampled points: {outcome}"),
        }
    }
}

/// Exact values at one parameter point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Example {
    /// The parameters.
    pub model: Model<Real>,
    /// What the values show.
    pub explanation: &'static str,
    /// The values, with their names.
    pub values: Vec<(&'static str, Real)>,
}

/// What is wrong with a claim as printed, and what holds in its place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Erratum {
    /// The fault, in one line.
    pub summary: &'static str,
    /// The statement that does hold. The evidence is about this statement, unless it says "as
    /// printed".
    pub correction: &'static str,
    pub(crate) formulas: &'static [&'static str],
    /// Whether it is only a fault of notation.
    pub misprint: bool,
}

/// A claim, its evidence and its verdict.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The name that selects it.
    pub id: &'static str,
    /// Whose it is.
    pub source: Source,
    /// Where the paper makes it.
    pub location: &'static str,
    /// The claim in one line.
    pub title: &'static str,
    /// The claim as printed, in our words.
    pub statement: &'static str,
    /// The parameters that it is about.
    pub hypothesis: &'static str,
    /// The verdict of this run.
    pub verdict: Verdict,
    /// The verdict on record for the claim as a whole.
    pub recorded_verdict: Verdict,
    /// Whether the run found nothing new: no check failed or stayed undecided, and the verdict is the
    /// recorded one. At your own parameters `holds` and `not-applicable` count too.
    pub as_recorded: bool,
    /// The checks that ran.
    pub evidence: Vec<Evidence>,
    /// The claim's quantities at one point, unless there is a counterexample to show.
    pub example: Option<Example>,
    /// A point at which the claim fails, found or recomputed in this run.
    pub counterexample: Option<Example>,
    /// Other counterexamples, each of another kind than the first.
    pub further_counterexamples: Vec<Example>,
    /// The known fault of the claim, if it has one.
    pub erratum: Option<Erratum>,
    /// The theorems of `proofs/Statements.v` that settle it, the main one first. They are only
    /// named: [`verify`](super::verify) does not run Coq.
    pub formal_proofs: &'static [&'static str],
    pub(crate) formulas: &'static [&'static str],
    pub(crate) functions: &'static [&'static str],
    /// Whether it is one of the paper's lemmas, propositions, theorems and remarks.
    pub(crate) numbered: bool,
}

impl Report {
    /// Whether a check failed at some parameters. An argument that should refute a misprint, and proves
    /// it instead, fails at none.
    pub(crate) fn has_failed_at_a_point(&self) -> bool {
        let mut failed = self
            .evidence
            .iter()
            .filter(|check| check.outcome == Outcome::Failed);
        failed.any(|check| check.answer != Some(Answer::Proved))
    }

    /// The verdict that the evidence and the counterexample give, and whether the run is as recorded.
    /// A search for a counterexample that `hit_a_limit` counts as a check that did not pass.
    ///
    /// | Checks | Counterexample to the printed claim | Verdict |
    /// | --- | --- | --- |
    /// | one fails, and the claim has no known fault | that point | refuted |
    /// | one fails, so the correction is wrong too | found | refuted |
    /// | any | found, to a fault of substance | refuted |
    /// | all pass or are inconclusive | found | corrected |
    /// | all pass or are inconclusive | none | holds |
    /// | anything else | | undecided |
    pub(crate) fn judgement(&self, hit_a_limit: bool, at_own_parameters: bool) -> (Verdict, bool) {
        let passes =
            |check: &Evidence| matches!(check.outcome, Outcome::Passed | Outcome::Inconclusive);
        let passed = !hit_a_limit && !self.evidence.is_empty() && self.evidence.iter().all(passes);
        let recorded = self.recorded_verdict;
        let verdict = match self.counterexample {
            Some(_) if self.has_failed_at_a_point() || recorded == Verdict::Refuted => {
                Verdict::Refuted
            }
            Some(_) if passed => recorded,
            None if passed => Verdict::Holds,
            _ => Verdict::Undecided,
        };
        (
            verdict,
            passed && (verdict == recorded || at_own_parameters),
        )
    }
}
