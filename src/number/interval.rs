//! Intervals with MPFR endpoints. One contract: the result encloses the truth.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use rug::float::Round;
use rug::ops::AssignRound;
use rug::{Float, Rational};

use super::{Scalar, Sealed};

#[derive(Clone, Debug)]
pub(crate) struct Interval {
    pub low: Float,
    pub high: Float,
}

impl Interval {
    /// Rounds `low` down and `high` up to `bits` bits.
    fn outward<T>(bits: u32, low: T, high: T) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        Self {
            low: Float::with_val_round(bits, low, Round::Down).0,
            high: Float::with_val_round(bits, high, Round::Up).0,
        }
    }

    pub fn around(value: &Rational, bits: u32) -> Self {
        Self::outward(bits, value, value)
    }

    pub fn bits(&self) -> u32 {
        self.low.prec()
    }

    /// The sign that all members share, if they share one.
    pub fn sign(&self) -> Option<Ordering> {
        let low = self.low.cmp0()?;
        (Some(low) == self.high.cmp0()).then_some(low)
    }

    /// How all members compare with all members of `other`, or `None` if that is unknown.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        (self.clone() - other).sign()
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.low <= other.high && other.low <= self.high
    }

    /// What two enclosures of one number have in common, at the finer of their precisions.
    pub fn intersection(&self, other: &Self) -> Self {
        let low = if other.low > self.low { other } else { self };
        let high = if other.high < self.high { other } else { self };
        Self::outward(self.bits().max(other.bits()), &low.low, &high.high)
    }

    pub fn sum(&self, other: &Self, bits: u32) -> Self {
        Self::outward(bits, &self.low + &other.low, &self.high + &other.high)
    }

    pub fn difference(&self, other: &Self, bits: u32) -> Self {
        Self::outward(bits, &self.low - &other.high, &self.high - &other.low)
    }

    pub fn product(&self, other: &Self, bits: u32) -> Self {
        if self.low >= 0 && other.low >= 0 {
            return Self::outward(bits, &self.low * &other.low, &self.high * &other.high);
        }
        self.over_corners(other, |a, b| Self::outward(bits, a * b, a * b))
    }

    /// The divisor must not contain zero.
    pub fn quotient(&self, other: &Self, bits: u32) -> Self {
        if self.low >= 0 && other.low > 0 {
            return Self::outward(bits, &self.low / &other.high, &self.high / &other.low);
        }
        self.over_corners(other, |a, b| Self::outward(bits, a / b, a / b))
    }

    /// The interval must not reach below zero.
    pub fn root(&self, bits: u32) -> Self {
        Self::outward(bits, self.low.sqrt_ref(), self.high.sqrt_ref())
    }

    /// The hull of `operation` at the four pairs of endpoints.
    fn over_corners(&self, other: &Self, operation: impl Fn(&Float, &Float) -> Self) -> Self {
        let first = operation(&self.low, &other.low);
        [
            (&self.low, &other.high),
            (&self.high, &other.low),
            (&self.high, &other.high),
        ]
        .into_iter()
        .map(|(a, b)| operation(a, b))
        .fold(first, |hull, next| Self {
            low: hull.low.min(&next.low),
            high: hull.high.max(&next.high),
        })
    }
}

/// As a scalar, an interval works at the finer precision of its operands.
macro_rules! operator {
    ($name:ident, $method:ident, $enclosing:ident) => {
        impl $name<&Self> for Interval {
            type Output = Self;

            fn $method(self, other: &Self) -> Self {
                self.$enclosing(other, self.bits().max(other.bits()))
            }
        }

        impl $name for Interval {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.$method(&other)
            }
        }
    };
}

operator!(Add, add, sum);
operator!(Sub, sub, difference);
operator!(Mul, mul, product);
operator!(Div, div, quotient);

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            low: -self.high,
            high: -self.low,
        }
    }
}

impl Sealed for Interval {}

impl Scalar for Interval {
    fn int(n: i32) -> Self {
        Self::outward(i32::BITS, n, n)
    }

    fn sqrt(self) -> Self {
        self.root(self.bits())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_operation_encloses_the_truth_for_every_pair_of_signs() {
        let ends: Vec<Rational> = [(-22, 7), (-1, 3), (0, 1), (2, 7), (10, 3)]
            .map(Rational::from)
            .into();
        let mut spans = Vec::new();
        for (i, low) in ends.iter().enumerate() {
            for high in &ends[i..] {
                spans.push((Interval::outward(5, low, high), [low, high]));
            }
        }
        let holds = |result: Interval, truth: Rational| {
            assert!(
                result.low <= truth && result.high >= truth,
                "{result:?} {truth}"
            );
        };
        for (x, members) in &spans {
            for (y, others) in &spans {
                for (a, b) in members.iter().flat_map(|&a| others.map(|b| (a, b))) {
                    holds(x.sum(y, 4), (a + b).into());
                    holds(x.difference(y, 4), (a - b).into());
                    holds(x.product(y, 4), (a * b).into());
                    if y.sign().is_some_and(Ordering::is_ne) {
                        holds(x.quotient(y, 4), (a / b).into());
                    }
                }
            }
        }
        let [low, high] = [(1, 2), (3, 5)].map(|(low, high)| Interval::outward(8, low, high));
        assert_eq!(
            [low.compare(&high), high.compare(&low), high.compare(&high)],
            [Some(Ordering::Less), Some(Ordering::Greater), None]
        );
        assert!(high.overlaps(&high) && !low.overlaps(&high) && !high.overlaps(&low));
        let wide = Interval::outward(4, 0, 4);
        for common in [wide.intersection(&high), high.intersection(&wide)] {
            assert!(common.low == 3 && common.high == 4 && common.bits() == 8);
        }
        let negated = -high;
        assert!(negated.low == -5 && negated.high == -3);
        let root = Interval::around(&2.into(), 8).root(8);
        assert!(root.low < std::f64::consts::SQRT_2 && root.high > std::f64::consts::SQRT_2);
    }
}
