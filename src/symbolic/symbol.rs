//! Expressions over named variables, each with its range.

use std::ops::{Add, Div, Mul, Neg, Sub};
use std::rc::Rc;

use rug::Rational;

use crate::number::{Scalar, Sealed};

/// The values of a variable: all between two ends, or all above one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Range {
    pub low: Rational,
    pub high: Option<Rational>,
    /// Whether the ends are among the values.
    pub closed: bool,
}

impl Range {
    pub fn between(low: impl Into<Rational>, high: impl Into<Rational>) -> Self {
        Self {
            high: Some(high.into()),
            ..Self::above(low)
        }
    }

    pub fn above(low: impl Into<Rational>) -> Self {
        Self {
            low: low.into(),
            high: None,
            closed: false,
        }
    }

    pub fn closed(self) -> Self {
        Self {
            closed: true,
            ..self
        }
    }

    /// The ends that are among the values.
    pub(super) fn included_ends(&self) -> impl Iterator<Item = &Rational> {
        std::iter::once(&self.low)
            .chain(&self.high)
            .filter(|_| self.closed)
    }
}

/// A scalar that records what is done to it. Variables with one name are one variable.
#[derive(Clone, Debug)]
pub(crate) struct Symbol(pub(super) Rc<Node>);

#[derive(Debug)]
pub(super) enum Node {
    Integer(i32),
    Variable(&'static str, Range),
    Binary(Operator, Symbol, Symbol),
    Root(Symbol),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
}

impl Symbol {
    pub fn variable(name: &'static str, range: Range) -> Self {
        Self(Rc::new(Node::Variable(name, range)))
    }

    /// Records an operation, unless it adds or subtracts a plain 0.
    fn apply(operator: Operator, left: Self, right: Self) -> Self {
        match (operator, &*right.0) {
            (Operator::Add | Operator::Sub, Node::Integer(0)) => left,
            (Operator::Add, _) if matches!(*left.0, Node::Integer(0)) => right,
            _ => Self(Rc::new(Node::Binary(operator, left, right))),
        }
    }
}

impl Sealed for Symbol {}

impl Scalar for Symbol {
    fn int(n: i32) -> Self {
        Self(Rc::new(Node::Integer(n)))
    }

    fn sqrt(self) -> Self {
        Self(Rc::new(Node::Root(self)))
    }
}

impl Neg for Symbol {
    type Output = Self;

    fn neg(self) -> Self {
        0 - self
    }
}

impl From<i32> for Symbol {
    fn from(n: i32) -> Self {
        Self::int(n)
    }
}

impl From<&Symbol> for Symbol {
    fn from(symbol: &Self) -> Self {
        symbol.clone()
    }
}

/// Implements an operator for owned and borrowed symbols, and for an integer on either side.
macro_rules! operator {
    ($name:ident, $method:ident) => {
        operator!($name, $method, Symbol: Symbol, &Symbol, i32);
        operator!($name, $method, &Symbol: Symbol, &Symbol, i32);
        operator!($name, $method, i32: Symbol, &Symbol);
    };
    ($name:ident, $method:ident, $left:ty: $($right:ty),*) => {$(
        impl $name<$right> for $left {
            type Output = Symbol;

            fn $method(self, other: $right) -> Symbol {
                Symbol::apply(Operator::$name, self.into(), other.into())
            }
        }
    )*};
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);
