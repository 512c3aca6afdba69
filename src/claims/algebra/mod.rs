//! Identities and inequalities behind the claims, decided for all parameters at once.
//!
//! Each runs the library's own formulas on symbols. To remove the square roots, p and d are written
//! in other variables, whose ranges cover every 0 < p < 1 and d > 0.

pub(super) mod equilibria;
pub(super) mod game;
pub(super) mod optimal;
pub(super) mod plans;
pub(super) mod renewal;
pub(super) mod waiting;

use super::report::{Answer, Coverage, Evidence, Method, Outcome};
use crate::symbolic::{Decision, Goal, Range, Symbol, Witness, decide};
use crate::{Model, Real};

/// Goals about a model whose parameters are symbols.
type Goals = (Model<Symbol>, Vec<Goal>);

pub(super) struct Argument {
    pub text: &'static str,
    /// `Refuted` for a formula as it is misprinted.
    pub expected: Answer,
    pub goals: fn() -> Goals,
}

impl Argument {
    pub const fn proof(text: &'static str, goals: fn() -> Goals) -> Self {
        Self {
            text,
            expected: Answer::Proved,
            goals,
        }
    }

    pub const fn refutation(text: &'static str, goals: fn() -> Goals) -> Self {
        Self {
            text,
            expected: Answer::Refuted,
            goals,
        }
    }

    /// The evidence, and the parameters of a refutation that was not expected.
    pub fn evidence(&self) -> (Evidence, Option<Model<Real>>) {
        let (model, goals) = (self.goals)();
        let (mut answer, mut refutation) = (Answer::Proved, None);
        for goal in &goals {
            match decide(goal) {
                Decision::Proved => {}
                Decision::Unknown => answer = Answer::Unknown,
                Decision::Refuted(witness) => {
                    refutation = locate(&model, &witness);
                    answer = if refutation.is_some() {
                        Answer::Refuted
                    } else {
                        Answer::Unknown
                    };
                    break;
                }
            }
        }
        let (outcome, problem) = match answer {
            _ if answer == self.expected => (Outcome::Passed, None),
            Answer::Unknown => (
                Outcome::Undecided,
                Some("neither a proof nor a witness was found".into()),
            ),
            _ => (
                Outcome::Failed,
                Some(format!("it should be {}", self.expected)),
            ),
        };
        let (at, witness) = refutation.unzip();
        let evidence = Evidence {
            method: Method::Symbolic,
            description: self.text,
            outcome,
            coverage: if answer == Answer::Proved {
                Coverage::AllParameters
            } else {
                Coverage::SampledPoints
            },
            points: usize::from(at.is_some()),
            largest_error: None,
            problem,
            answer: Some(answer),
            witness,
        };
        (evidence, at.filter(|_| outcome == Outcome::Failed))
    }
}

/// The witness as a model, and described in words. `None` if it is not a valid model.
fn locate(model: &Model<Symbol>, witness: &Witness) -> Option<(Model<Real>, String)> {
    let (p, psi, d) = model.p_psi_d();
    let at = Model::new(witness.value(&p)?, witness.value(&psi)?, witness.value(&d)?).ok()?;
    let others = witness
        .values()
        .iter()
        .filter(|(name, _)| !["p", "ψ", "d", "s", "r", "w"].contains(name));
    let others: String = others
        .map(|(name, value)| format!(", {name} = {value}"))
        .collect();
    let text = format!("at {at}{others}, {witness}");
    Some((at, text))
}

fn positive(name: &'static str) -> Symbol {
    Symbol::variable(name, Range::above(0))
}

fn not_negative(name: &'static str) -> Symbol {
    Symbol::variable(name, Range::above(0).closed())
}

/// A variable strictly between 0 and 1.
fn fraction(name: &'static str) -> Symbol {
    Symbol::variable(name, Range::between(0, 1))
}

/// Any amount from 0 to ψ. The variable is its ratio to ψ.
fn amount(model: &Model<Symbol>, ratio: &'static str) -> Symbol {
    model.demand() * Symbol::variable(ratio, Range::between(0, 1).closed())
}

fn with_p(p: Symbol) -> Model<Symbol> {
    Model::unchecked(p, positive("ψ"), positive("d"))
}

fn any_model() -> Model<Symbol> {
    with_p(fraction("p"))
}

/// p = 1 − s², for 0 < s < 1.
fn model_in_s() -> Model<Symbol> {
    let s = &fraction("s");
    with_p(1 - s * s)
}

/// p = 2 − r²/2, for √2 < r < 2. The range starts a little lower, at a fraction.
fn model_in_r() -> Model<Symbol> {
    let r = &Symbol::variable("r", Range::between((707, 500), 2));
    with_p(2 - r * r / 2)
}

/// The model with d = w²/`factor` for w > 0, so that √(`factor`·d) = w. The factor is positive.
fn with_root_of_fee(model: &Model<Symbol>, factor: Symbol) -> Model<Symbol> {
    let (w, (p, psi, _)) = (&positive("w"), model.p_psi_d());
    Model::unchecked(p, psi, w * w / factor)
}
