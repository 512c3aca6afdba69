//! Goals, and the three answers: proved, refuted with a witness, or unknown.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;

use rug::Rational;

use super::polynomial::{MOST_VARIABLES, Polynomial};
use super::quotient::Quotient;
use super::sign::sign;
use super::symbol::{Node, Operator, Range, Symbol};
use crate::number::{Real, Scalar};

/// The values that are tried as witnesses, in thousandths of the way through each range.
const SAMPLES: [i32; 5] = [500, 250, 750, 1, 999];

/// The search for a witness gives up after this many points.
const MOST_POINTS: usize = 20_000;

/// The statement that an expression is defined, and has a given sign, for all values of its
/// variables.
#[derive(Clone, Debug)]
pub(crate) struct Goal {
    difference: Symbol,
    sign: Ordering,
}

impl Goal {
    pub fn equal(left: impl Into<Symbol>, right: impl Into<Symbol>) -> Self {
        Self {
            difference: left.into() - right.into(),
            sign: Ordering::Equal,
        }
    }

    pub fn less(left: impl Into<Symbol>, right: impl Into<Symbol>) -> Self {
        Self {
            difference: left.into() - right.into(),
            sign: Ordering::Less,
        }
    }
}

#[derive(Debug)]
pub(crate) enum Decision {
    Proved,
    Refuted(Witness),
    Unknown,
}

/// Values of the variables at which a goal is false, or undefined.
#[derive(Debug)]
pub(crate) struct Witness {
    values: Vec<(&'static str, Real)>,
    /// The left side minus the right.
    difference: Option<Real>,
}

impl Witness {
    /// The value of `expression` at the witness. A variable that is not in the goal takes its first
    /// sample value.
    pub fn value(&self, expression: &Symbol) -> Option<Real> {
        value_at(expression, &self.values)
    }

    /// The variables of the goal, with their values.
    pub fn values(&self) -> &[(&'static str, Real)] {
        &self.values
    }
}

/// Says how the goal fails.
impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.difference {
            Some(difference) => write!(f, "the left side less the right is {difference:.6}"),
            None => f.write_str("it is undefined"),
        }
    }
}

pub(crate) fn decide(goal: &Goal) -> Decision {
    let Some((names, ranges)) = variables(&goal.difference) else {
        return Decision::Unknown;
    };
    let quotient = normal_form(&goal.difference, &names, &ranges);
    let proved = quotient.is_some_and(|Quotient { top, .. }| match goal.sign {
        Ordering::Equal => top.is_zero(),
        wanted => sign(&top, &ranges) == Some(wanted),
    });
    if proved {
        return Decision::Proved;
    }
    let samples: Vec<_> = ranges.iter().map(samples).collect();
    let count: usize = samples.iter().map(Vec::len).product();
    let witness = (0..count.min(MOST_POINTS)).find_map(|mut index| {
        let point = samples.iter().map(|choices| {
            let choice = choices[index % choices.len()].clone();
            index /= choices.len();
            choice
        });
        let values: Vec<_> = names.iter().copied().zip(point).collect();
        let difference = value_at(&goal.difference, &values);
        let holds = difference
            .as_ref()
            .is_some_and(|value| value.cmp(&Real::int(0)) == goal.sign);
        (!holds).then_some(Witness { values, difference })
    });
    witness.map_or(Decision::Unknown, Decision::Refuted)
}

fn samples(range: &Range) -> Vec<Real> {
    let inside = SAMPLES.map(|part| match &range.high {
        Some(high) => Rational::from(high - &range.low) * part / 1000 + &range.low,
        None => Rational::from((part, 1000 - part)) + &range.low,
    });
    inside
        .into_iter()
        .chain(range.included_ends().cloned())
        .map(Real::rational)
        .collect()
}

/// Computes a value for each node from the values of its operands. A node that is shared is
/// computed only once.
fn fold<T: Clone>(symbol: &Symbol, rule: &mut impl FnMut(&Node, &[T]) -> Option<T>) -> Option<T> {
    fn visit<T: Clone>(
        symbol: &Symbol,
        rule: &mut impl FnMut(&Node, &[T]) -> Option<T>,
        known: &mut HashMap<*const Node, T>,
    ) -> Option<T> {
        if let Some(value) = known.get(&Rc::as_ptr(&symbol.0)) {
            return Some(value.clone());
        }
        let operands = match &*symbol.0 {
            Node::Integer(_) | Node::Variable(..) => Vec::new(),
            Node::Binary(_, a, b) => vec![visit(a, rule, known)?, visit(b, rule, known)?],
            Node::Root(a) => vec![visit(a, rule, known)?],
        };
        let value = rule(&symbol.0, &operands)?;
        known.insert(Rc::as_ptr(&symbol.0), value.clone());
        Some(value)
    }
    visit(symbol, rule, &mut HashMap::new())
}

/// The names and ranges of the variables, unless they are too many, or a name has two ranges.
fn variables(symbol: &Symbol) -> Option<(Vec<&'static str>, Vec<Range>)> {
    let mut found: Vec<(&'static str, Range)> = Vec::new();
    fold(symbol, &mut |node, _| {
        if let Node::Variable(name, range) = node {
            match found.iter().find(|(known, _)| known == name) {
                Some((_, first)) if first != range => return None,
                Some(_) => {}
                None => found.push((name, range.clone())),
            }
        }
        Some(())
    })?;
    (found.len() <= MOST_VARIABLES).then(|| found.into_iter().unzip())
}

/// The expression as a quotient of polynomials. `None` unless each divisor is proved never to be 0,
/// and each square root is proved to be a quotient too.
fn normal_form(symbol: &Symbol, names: &[&str], ranges: &[Range]) -> Option<Quotient> {
    let whole = |top| Quotient::new(top, Vec::new());
    fold(symbol, &mut |node, operands: &[Quotient]| {
        Some(match node {
            Node::Integer(n) => whole(Polynomial::constant(*n)),
            Node::Variable(name, _) => whole(Polynomial::variable(
                names.iter().position(|known| known == name)?,
            )),
            Node::Binary(Operator::Add, ..) => operands[0].plus(&operands[1]),
            Node::Binary(Operator::Sub, ..) => operands[0].plus(&operands[1].negated()),
            Node::Binary(Operator::Mul, ..) => operands[0].times(&operands[1]),
            Node::Binary(Operator::Div, ..) => operands[0].times(&operands[1].inverse(ranges)?),
            Node::Root(_) => operands[0].root(ranges)?,
        })
    })
}

/// The exact value at a point, if it is defined there. This does not use the polynomials, so a
/// witness does not rely on them.
fn value_at(symbol: &Symbol, values: &[(&str, Real)]) -> Option<Real> {
    let zero = Real::int(0);
    fold(symbol, &mut |node, operands: &[Real]| match node {
        Node::Integer(n) => Some(Real::int(*n)),
        Node::Variable(name, range) => match values.iter().find(|(known, _)| known == name) {
            Some((_, value)) => Some(value.clone()),
            None => samples(range).into_iter().next(),
        },
        Node::Binary(Operator::Add, ..) => Some(&operands[0] + &operands[1]),
        Node::Binary(Operator::Sub, ..) => Some(&operands[0] - &operands[1]),
        Node::Binary(Operator::Mul, ..) => Some(&operands[0] * &operands[1]),
        Node::Binary(Operator::Div, ..) => {
            (operands[1] != zero).then(|| &operands[0] / &operands[1])
        }
        Node::Root(_) => (operands[0] >= zero).then(|| operands[0].clone().sqrt()),
    })
}
