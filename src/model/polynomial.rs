//! The formulas that hold on one piece: affine for policies, quadratic for costs.

use crate::number::{Number, Scalar, abs, max, min};

/// `slope · x + intercept`.
#[derive(Clone, Debug, PartialEq)]
pub struct Affine<S> {
    /// The coefficient of x.
    pub slope: S,
    /// The value at 0.
    pub intercept: S,
}

/// `square · x² + linear · x + constant`.
#[derive(Clone, Debug, PartialEq)]
pub struct Quadratic<S> {
    /// The coefficient of x².
    pub square: S,
    /// The coefficient of x.
    pub linear: S,
    /// The value at 0.
    pub constant: S,
}

impl<S> Affine<S> {
    /// The same formula, with `change` applied to each coefficient.
    pub fn map<T>(&self, mut change: impl FnMut(&S) -> T) -> Affine<T> {
        Affine {
            slope: change(&self.slope),
            intercept: change(&self.intercept),
        }
    }
}

impl<S> Quadratic<S> {
    /// The same formula, with `change` applied to each coefficient.
    pub fn map<T>(&self, mut change: impl FnMut(&S) -> T) -> Quadratic<T> {
        Quadratic {
            square: change(&self.square),
            linear: change(&self.linear),
            constant: change(&self.constant),
        }
    }
}

impl<S: Scalar> Affine<S> {
    /// The function `slope · x + intercept`.
    pub fn new(slope: S, intercept: S) -> Self {
        Self { slope, intercept }
    }

    /// The function that is `value` everywhere.
    pub fn constant(value: S) -> Self {
        Self::new(S::int(0), value)
    }

    /// The value at `x`.
    pub fn at(&self, x: &S) -> S {
        self.slope.clone() * x + &self.intercept
    }

    pub(crate) fn zero() -> Self {
        Self::constant(S::int(0))
    }

    pub(crate) fn identity() -> Self {
        Self::new(S::int(1), S::int(0))
    }

    /// x ↦ self(inner(x)).
    pub(crate) fn after(&self, inner: &Self) -> Self {
        Self::new(self.slope.clone() * &inner.slope, self.at(&inner.intercept))
    }

    /// The x with self(x) = x. The slope must not be 1.
    pub(crate) fn fixed_point(&self) -> S {
        self.intercept.clone() / (S::int(1) - &self.slope)
    }

    pub(crate) fn squared(&self) -> Quadratic<S> {
        Quadratic::new(
            self.slope.clone().squared(),
            S::int(2) * &self.slope * &self.intercept,
            self.intercept.clone().squared(),
        )
    }
}

impl<S: Scalar> Quadratic<S> {
    /// The value at `x`.
    pub fn at(&self, x: &S) -> S {
        (self.square.clone() * x + &self.linear) * x + &self.constant
    }

    /// The function `square · x² + linear · x + constant`.
    pub fn new(square: S, linear: S, constant: S) -> Self {
        Self {
            square,
            linear,
            constant,
        }
    }

    pub(crate) fn zero() -> Self {
        Self::new(S::int(0), S::int(0), S::int(0))
    }

    fn combine(&self, other: &Self, operation: impl Fn(S, &S) -> S) -> Self {
        Self::new(
            operation(self.square.clone(), &other.square),
            operation(self.linear.clone(), &other.linear),
            operation(self.constant.clone(), &other.constant),
        )
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a + b)
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a - b)
    }

    pub(crate) fn times(&self, factor: &S) -> Self {
        self.combine(self, |a, _| a * factor)
    }

    /// x ↦ self(x) + `amount`.
    pub(crate) fn raised(mut self, amount: &S) -> Self {
        self.constant = self.constant + amount;
        self
    }

    /// x ↦ self(inner(x)).
    pub(crate) fn after(&self, inner: &Affine<S>) -> Self {
        Self::new(
            self.square.clone() * inner.slope.clone().squared(),
            self.derivative_at(&inner.intercept) * &inner.slope,
            self.at(&inner.intercept),
        )
    }

    pub(crate) fn derivative_at(&self, x: &S) -> S {
        S::int(2) * &self.square * x + &self.linear
    }
}

impl<S: Number> Quadratic<S> {
    /// The greatest value on [`from`, `to`].
    pub(crate) fn greatest_on(&self, from: &S, to: &S) -> S {
        let zero = S::int(0);
        if self.derivative_at(from) > zero && self.derivative_at(to) < zero {
            return self.at(&-(self.linear.clone() / &self.square).half());
        }
        max(self.at(from), self.at(to))
    }

    /// The sum of the sizes of its terms, for x ≥ 0. Rounding errors are in proportion to this.
    pub(crate) fn with_sizes_of_terms(&self) -> Self {
        self.combine(self, |coefficient, _| abs(coefficient))
    }

    /// The least and the greatest value on [`from`, `to`].
    pub(crate) fn range_on(&self, from: &S, to: &S) -> (S, S) {
        let (zero, left, right) = (S::int(0), self.at(from), self.at(to));
        let (first, last) = (self.derivative_at(from), self.derivative_at(to));
        let vertex = || self.at(&-(self.linear.clone() / &self.square).half());
        if first > zero && last < zero {
            (min(left, right), vertex())
        } else if first < zero && last > zero {
            (vertex(), max(left, right))
        } else {
            (min(left.clone(), right.clone()), max(left, right))
        }
    }
}

impl<S: Number> Affine<S> {
    pub(crate) fn to_f64(&self) -> Affine<f64> {
        self.map(Number::to_f64)
    }
}

#[test]
fn the_greatest_value_is_at_the_vertex_only_if_that_is_an_inner_peak() {
    let hill = Quadratic::new(-1.0, 4.0, 0.0);
    let greatest =
        [(0.0, 1.0), (1.0, 5.0), (3.0, 5.0)].map(|(from, to)| hill.greatest_on(&from, &to));
    assert_eq!(greatest, [3.0, 4.0, 3.0]);
    assert_eq!(hill.times(&-1.0).range_on(&1.0, &5.0), (-4.0, 5.0));
}
