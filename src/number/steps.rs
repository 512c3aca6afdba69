//! Exact numbers as text, without loss: a list of steps, such as `sqrt 2` and `#0 + 1/3`.
//!
//! A *term* is a fraction, or `#n` for the result of step n. A step uses only earlier steps, and each is
//! listed once however many numbers use it. Nothing here recurses. `docs/library.md` has the format.

use std::collections::HashMap;
use std::sync::Arc;

use rug::{Integer, Rational};

use super::budget::Work;
use super::expression::{FIRST_BITS, Form, Node, Operator};
use super::parse::MOST_CHARACTERS;
use super::tower::length;
use super::{Real, Scalar};
use crate::{Error, Result};

/// The most steps in one list.
const MOST_STEPS: usize = 2_000_000;

/// The most characters in one fraction.
const LONGEST_FRACTION: usize = 100_000;

/// A fraction of more bits than this is a step of its own, so that it is written only once.
const LONGEST_INLINE_BITS: u32 = 128;

/// The result of a step lies between 2 to minus this power and 2 to this power in size, or is zero.
/// Forty squarings would otherwise pass all that an interval can hold.
const LARGEST_EXPONENT: i32 = 1_000_000;

fn too_many_steps() -> Error {
    Error::Limit(format!(
        "its exact numbers take more than {MOST_STEPS} steps; store it in f64, or store the optimum \
         or the solution that it comes from"
    ))
}

/// Collects the steps of some numbers.
#[derive(Default)]
pub(crate) struct StepWriter {
    /// The number of each step. Equal steps from different graphs are one.
    steps: HashMap<String, usize>,
    /// The term of each node seen. The node is held, so that no other takes its address.
    terms: HashMap<*const Node, (Arc<Node>, String)>,
}

impl StepWriter {
    /// The term for `value`, whose steps are added to the list.
    pub fn term(&mut self, value: &Real) -> Result<String> {
        // Each node, with its operands once those are on the stack above it.
        let mut stack = vec![(Arc::clone(value.node()), None)];
        while let Some((node, operands)) = stack.pop() {
            if self.terms.contains_key(&Arc::as_ptr(&node)) {
                continue;
            }
            let Some(operands): Option<Vec<Arc<Node>>> = operands else {
                let operands = match &node.form {
                    Form::Recipe(recipe) => vec![recipe.graph()],
                    _ => node.operands().to_vec(),
                };
                stack.push((node, Some(operands.clone())));
                stack.extend(operands.into_iter().rev().map(|operand| (operand, None)));
                continue;
            };
            let operand = |index: usize| self.known(&operands[index]);
            let term = match &node.form {
                Form::Rational(value) if length(value) <= LONGEST_INLINE_BITS => value.to_string(),
                Form::Rational(value) => self.add(value.to_string())?,
                Form::Recipe(_) => operand(0).to_owned(),
                Form::Root(_) => self.add(format!("sqrt {}", operand(0)))?,
                Form::Binary(operator, _) => {
                    let sign = match operator {
                        Operator::Add => '+',
                        Operator::Sub => '-',
                        Operator::Mul => '*',
                        Operator::Div => '/',
                    };
                    self.add(format!("{} {sign} {}", operand(0), operand(1)))?
                }
            };
            self.terms.insert(Arc::as_ptr(&node), (node, term));
        }
        Ok(self.known(value.node()).to_owned())
    }

    fn known(&self, node: &Arc<Node>) -> &str {
        &self.terms[&Arc::as_ptr(node)].1
    }

    fn add(&mut self, step: String) -> Result<String> {
        let next = self.steps.len();
        match *self.steps.entry(step).or_insert(next) {
            MOST_STEPS.. => Err(too_many_steps()),
            number => Ok(format!("#{number}")),
        }
    }

    pub fn finish(self) -> Vec<String> {
        let mut steps = vec![String::new(); self.steps.len()];
        for (step, number) in self.steps {
            steps[number] = step;
        }
        steps
    }
}

/// The results of a list of steps. A crafted list can make any of its methods take very long, so they
/// must run within a [budget](super::budget::within).
#[derive(Default)]
pub(crate) struct StepReader {
    results: Vec<Real>,
    /// Each fraction that was read, so that all its uses share one enclosure.
    fractions: HashMap<String, Real>,
}

impl StepReader {
    pub fn new(steps: &[String]) -> Result<Self> {
        if steps.len() > MOST_STEPS {
            return Err(too_many_steps());
        }
        let mut reader = Self::default();
        for (number, step) in steps.iter().enumerate() {
            let result = reader.perform(step);
            let result = result.map_err(|why| Error::Parse(format!("in step {number}, {why}")))?;
            reader.results.push(result);
        }
        Ok(reader)
    }

    /// The value of `term`.
    pub fn number(&mut self, term: &str) -> Result<Real> {
        let value = self.operand(term)?;
        if value.as_rational().is_none() {
            // A number that would take too long to print is refused now, while there is a budget.
            Work::Fraction(value.exponent().unwrap_or(0).unsigned_abs()).spend();
            value.to_string();
        }
        Ok(value)
    }

    fn perform(&mut self, step: &str) -> Result<Real> {
        let words: Vec<_> = step.splitn(4, ' ').collect();
        let result = match words[..] {
            [term] => self.operand(term)?,
            ["sqrt", term] => match self.operand(term)? {
                value if value < Real::int(0) => return refuse("a negative number has no root"),
                value => value.sqrt(),
            },
            [left, sign @ ("+" | "-" | "*" | "/"), right] => {
                let (left, right) = (self.operand(left)?, self.operand(right)?);
                match sign {
                    "+" => left + right,
                    "-" => left - right,
                    "*" => left * right,
                    _ if right == Real::int(0) => return refuse("the divisor is zero"),
                    _ => left / right,
                }
            }
            _ => {
                return refuse(format!(
                    "'{step:.40}' is not a step such as sqrt 2 or #0 + 1/3"
                ));
            }
        };
        check_size(&result).map(|()| result)
    }

    fn operand(&mut self, term: &str) -> Result<Real> {
        let value = if let Some(number) = term.strip_prefix('#') {
            let earlier = number.parse().ok().and_then(|n: usize| self.results.get(n));
            match earlier {
                Some(result) => result.clone(),
                None => return refuse(format!("'{term:.40}' is not an earlier step")),
            }
        } else if let Some(known) = self.fractions.get(term) {
            known.clone()
        } else {
            let value = fraction(term)?;
            self.fractions.insert(term.to_owned(), value.clone());
            value
        };
        // A short term can stand for a long fraction, and arithmetic does not charge for all uses of one.
        let long = value.as_rational().map(length);
        if let Some(bits) = long.filter(|bits| *bits > LONGEST_INLINE_BITS) {
            Work::Fraction(bits).spend();
        }
        Ok(value)
    }
}

fn refuse<T>(reason: impl Into<String>) -> Result<T> {
    Err(Error::Parse(reason.into()))
}

/// Reads all that [`Real`] parses, and longer fractions of whole numbers.
fn fraction(text: &str) -> Result<Real> {
    if text.len() <= MOST_CHARACTERS {
        let read = text.parse();
        return read.or_else(|why| refuse(format!("'{text:.40}' cannot be read: {why}")));
    }
    if text.len() > LONGEST_FRACTION {
        return refuse(format!(
            "a fraction may have at most {LONGEST_FRACTION} characters"
        ));
    }
    let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
    let whole = |digits: &str| super::parse::integer(digits, "");
    match (whole(top), whole(bottom)) {
        (Some(top), Some(bottom)) if bottom > Integer::ZERO => {
            Ok(Rational::from((top, bottom)).into())
        }
        _ => refuse(format!("'{text:.40}…' is not a fraction of whole numbers")),
    }
}

/// Refuses a number that is too large or too small. One that passes has an enclosure with finite ends.
fn check_size(value: &Real) -> Result<()> {
    let mut bits = FIRST_BITS;
    while value.as_rational().is_none() {
        let enclosure = value.node().enclose(bits);
        let ends = [&enclosure.low, &enclosure.high];
        let exponents = ends.map(|end| match end.is_finite() {
            true => end.get_exp().unwrap_or(0),
            false => i32::MAX,
        });
        let is_large = exponents.map(|exponent| exponent > LARGEST_EXPONENT);
        let is_small = exponents.map(|exponent| exponent < -LARGEST_EXPONENT);
        if enclosure.sign().is_some() && (is_large == [true; 2] || is_small == [true; 2]) {
            return refuse(format!(
                "the size of the result is not between 2^-{LARGEST_EXPONENT} and 2^{LARGEST_EXPONENT}"
            ));
        }
        if is_large == [false; 2] {
            break;
        }
        bits *= 2;
    }
    Ok(())
}
