//! Numbers in `f64` that carry a bound on their own error. One contract: the result holds the truth.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::check::enclosure::Enclosure;
use crate::model::{Affine, Quadratic};
use crate::number::{Number, Real, Scalar, Sealed};

/// More than any error from underflow, and far less than any cost.
const UNDERFLOW: f64 = 1e-280;

/// The numbers within `radius` of `middle`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::check) struct Ball {
    pub middle: f64,
    pub radius: f64,
}

impl From<f64> for Ball {
    fn from(middle: f64) -> Self {
        Self {
            middle,
            radius: 0.0,
        }
    }
}

impl From<&Real> for Ball {
    fn from(value: &Real) -> Self {
        let middle = value.to_f64();
        Self::rounded(middle, middle.abs() * f64::EPSILON)
    }
}

impl From<Enclosure> for Ball {
    fn from(range: Enclosure) -> Self {
        Self::rounded(range.low.midpoint(range.high), range.width() / 2.0)
    }
}

impl Ball {
    /// `middle` was rounded once, and `radius` up to five times.
    #[inline]
    fn rounded(middle: f64, radius: f64) -> Self {
        let radius = radius + middle.abs() * (f64::EPSILON / 2.0) + UNDERFLOW;
        Self {
            middle,
            radius: radius * (1.0 + 8.0 * f64::EPSILON),
        }
    }

    /// A lower bound; −∞ if a computation has failed.
    #[inline]
    pub fn low(self) -> f64 {
        if self.radius == 0.0 {
            return self.middle;
        }
        (self.middle - self.radius)
            .next_down()
            .max(f64::NEG_INFINITY)
    }

    #[inline]
    pub fn high(self) -> f64 {
        -(-self).low()
    }

    pub fn ends(self) -> Enclosure {
        Enclosure::new(self.low(), self.high())
    }
}

/// The line that is `from` at 0 and `to` at 1.
pub(super) fn ramp(from: impl Into<Ball>, to: impl Into<Ball>) -> Affine<Ball> {
    let from = from.into();
    Affine::new(to.into() - from, from)
}

pub(super) fn product(first: &Affine<Ball>, second: &Affine<Ball>) -> Quadratic<Ball> {
    Quadratic::new(
        first.slope * second.slope,
        first.slope * second.intercept + first.intercept * second.slope,
        first.intercept * second.intercept,
    )
}

/// The parabola of the middles, and on [0, 1] the error of any value of it that is computed in `f64`.
pub(super) fn split(parabola: &Quadratic<Ball>) -> (Quadratic<f64>, f64) {
    let terms = [parabola.square, parabola.linear, parabola.constant];
    let error = |term: &Ball| term.radius + 4.0 * f64::EPSILON * term.middle.abs();
    let middles = Quadratic::new(terms[0].middle, terms[1].middle, terms[2].middle);
    (
        middles,
        terms.iter().map(error).sum::<f64>() * (1.0 + 8.0 * f64::EPSILON),
    )
}

/// All values that `parabola` can take on [0, 1].
pub(super) fn range(parabola: &Quadratic<Ball>) -> Enclosure {
    let (middles, radius) = split(parabola);
    let (least, most) = middles.range_on(&0.0, &1.0);
    Enclosure::new(
        Ball {
            middle: least,
            radius,
        }
        .low(),
        Ball {
            middle: most,
            radius,
        }
        .high(),
    )
}

/// A float that is at least the sum.
#[inline]
pub(super) fn sum_above(first: f64, second: f64) -> f64 {
    (first + second).next_up().min(f64::INFINITY)
}

/// All sums of one number from each.
pub(super) fn sum(first: Enclosure, second: Enclosure) -> Enclosure {
    Enclosure::new(
        -sum_above(-first.low, -second.low),
        sum_above(first.high, second.high),
    )
}

macro_rules! operator {
    ($name:ident, $method:ident, |$a:ident, $b:ident| $result:expr) => {
        impl $name for Ball {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self, other);
                $result
            }
        }

        impl $name<&Self> for Ball {
            type Output = Self;

            #[inline]
            fn $method(self, other: &Self) -> Self {
                self.$method(*other)
            }
        }
    };
}

operator!(Add, add, |a, b| Self::rounded(
    a.middle + b.middle,
    a.radius + b.radius
));
operator!(Sub, sub, |a, b| Self::rounded(
    a.middle - b.middle,
    a.radius + b.radius
));
operator!(Mul, mul, |a, b| Self::rounded(
    a.middle * b.middle,
    a.middle.abs() * b.radius + a.radius * (b.middle.abs() + b.radius)
));
operator!(Div, div, |a, b| {
    let (middle, least) = (a.middle / b.middle, b.middle.abs() - b.radius);
    match least > 0.0 && middle.is_finite() {
        true => Self::rounded(middle, (a.radius + middle.abs() * b.radius) / least),
        false => Self::rounded(0.0, f64::INFINITY),
    }
});

impl Neg for Ball {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self {
            middle: -self.middle,
            ..self
        }
    }
}

impl Sealed for Ball {}

impl Scalar for Ball {
    #[inline]
    fn int(n: i32) -> Self {
        f64::from(n).into()
    }

    fn sqrt(self) -> Self {
        let [low, high] = [self.low().max(0.0), self.high()].map(f64::sqrt);
        Enclosure::new(low.next_down(), high.next_up()).into()
    }
}

#[test]
fn every_operation_holds_the_exact_result() {
    let exact = |value: f64| value.to_real().unwrap();
    let middles = [0.1, -1.0 / 3.0, 7e-160, -2e90, 1.0 + f64::EPSILON];
    let balls = middles.into_iter().flat_map(|middle: f64| {
        [0.0, 1e-16, 0.5].map(|share| Ball {
            middle,
            radius: share * middle.abs(),
        })
    });
    let ends = |ball: Ball| [-1, 1].map(|side| exact(ball.middle) + exact(ball.radius) * side);
    for (a, b) in balls
        .clone()
        .flat_map(|a| balls.clone().map(move |b| (a, b)))
    {
        for (x, y) in ends(a).iter().flat_map(|x| ends(b).map(|y| (x, y))) {
            for (ball, truth) in [
                (a + b, x + &y),
                (a - b, x - &y),
                (a * b, x * &y),
                (a / b, x / &y),
            ] {
                assert!(
                    exact(ball.low()) <= truth && truth <= exact(ball.high()),
                    "{a:?} {b:?}"
                );
            }
        }
    }
    let unknown = Ball::from(1.0) / (Ball::from(0.1) - Ball::from(0.1));
    assert_eq!(
        (unknown * Ball::from(0.0)).ends(),
        Enclosure::new(f64::NEG_INFINITY, f64::INFINITY)
    );
}
