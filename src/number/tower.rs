//! Exact arithmetic in ℚ(√r₀)(√r₁)…, for the comparisons that no interval can settle.
//!
//! A root is adjoined only when the field so far does not hold it. So each number has one
//! representation, and it is zero only if it is written as zero.

use std::cmp::Ordering;
use std::rc::Rc;

use rug::Rational;

#[derive(Clone, Debug)]
pub(super) enum Surd {
    Rational(Rational),
    /// a + b√r, where r is the radicand at this level, a and b are of lower levels, and b ≠ 0.
    Extended(usize, Rc<(Surd, Surd)>),
}

impl Surd {
    fn int(n: i32) -> Self {
        Self::Rational(n.into())
    }

    fn is_zero(&self) -> bool {
        matches!(self, Self::Rational(value) if value.is_zero())
    }

    /// The length of its longest fraction.
    pub fn length(&self) -> u32 {
        match self {
            Self::Rational(value) => length(value),
            Self::Extended(_, parts) => parts.0.length().max(parts.1.length()),
        }
    }

    fn level(&self) -> Option<usize> {
        match self {
            Self::Rational(_) => None,
            Self::Extended(level, _) => Some(*level),
        }
    }

    /// The (a, b) of a + b√r at `level`, which is at least the number's own.
    fn split(&self, level: usize) -> (Self, Self) {
        match self {
            Self::Extended(own, parts) if *own == level => (**parts).clone(),
            _ => (self.clone(), Self::int(0)),
        }
    }

    fn join(level: usize, a: Self, b: Self) -> Self {
        if b.is_zero() {
            a
        } else {
            Self::Extended(level, Rc::new((a, b)))
        }
    }

    fn scaled(&self, factor: &Rational) -> Self {
        match self {
            Self::Rational(value) => Self::Rational((value * factor).into()),
            Self::Extended(level, parts) => {
                Self::join(*level, parts.0.scaled(factor), parts.1.scaled(factor))
            }
        }
    }

    pub fn add(&self, other: &Self) -> Self {
        if let (Self::Rational(a), Self::Rational(b)) = (self, other) {
            return Self::Rational((a + b).into());
        }
        let level = self.level().max(other.level()).unwrap_or(0);
        let ((a, b), (c, d)) = (self.split(level), other.split(level));
        Self::join(level, a.add(&c), b.add(&d))
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.add(&other.scaled(Rational::NEG_ONE))
    }
}

/// The radicands adjoined so far, each positive and no square in the field below it.
#[derive(Default)]
pub(super) struct Tower {
    radicands: Vec<Surd>,
}

impl Tower {
    pub fn height(&self) -> usize {
        self.radicands.len()
    }

    pub fn mul(&self, x: &Surd, y: &Surd) -> Surd {
        let level = match (x, y) {
            (Surd::Rational(factor), other) | (other, Surd::Rational(factor)) => {
                return other.scaled(factor);
            }
            (Surd::Extended(i, _), Surd::Extended(j, _)) => *i.max(j),
        };
        let ((a, b), (c, d)) = (x.split(level), y.split(level));
        let plain = self.mul(&self.mul(&b, &d), &self.radicands[level]);
        let rooted = self.mul(&a, &d).add(&self.mul(&b, &c));
        Surd::join(level, self.mul(&a, &c).add(&plain), rooted)
    }

    /// a² − b²r, the product of a + b√r and its conjugate.
    fn norm(&self, level: usize, a: &Surd, b: &Surd) -> Surd {
        self.mul(a, a)
            .sub(&self.mul(&self.mul(b, b), &self.radicands[level]))
    }

    /// The divisor must not be zero.
    pub fn div(&self, x: &Surd, y: &Surd) -> Surd {
        match y {
            Surd::Rational(value) => x.scaled(&value.clone().recip()),
            Surd::Extended(level, parts) => {
                let (a, b) = &**parts;
                let conjugate = Surd::join(*level, a.clone(), b.scaled(Rational::NEG_ONE));
                self.div(&self.mul(x, &conjugate), &self.norm(*level, a, b))
            }
        }
    }

    pub fn sign(&self, x: &Surd) -> Ordering {
        match x {
            Surd::Rational(value) => value.cmp0(),
            Surd::Extended(level, parts) => {
                let (a, b) = &**parts;
                let (first, second) = (self.sign(a), self.sign(b));
                // With opposite signs the larger of a² and b²r wins.
                if first == second.reverse() && self.sign(&self.norm(*level, a, b)).is_gt() {
                    first
                } else {
                    second
                }
            }
        }
    }

    /// The positive root of a positive number.
    pub fn sqrt(&mut self, x: &Surd) -> Surd {
        let level = self.radicands.len();
        match self.root_within(x, level) {
            Some(root) if self.sign(&root).is_lt() => root.scaled(Rational::NEG_ONE),
            Some(root) => root,
            None => {
                self.radicands.push(x.clone());
                Surd::join(level, Surd::int(0), Surd::int(1))
            }
        }
    }

    /// A root of `x`, of either sign, in the field of the first `levels` radicands.
    ///
    /// (c + e√r)² = a + b√r means c² + e²r = a and 2ce = b. If b = 0 then c or e is zero;
    /// otherwise c² = (a ± √(a² − b²r))/2.
    fn root_within(&self, x: &Surd, levels: usize) -> Option<Surd> {
        let Some(level) = levels.checked_sub(1) else {
            return match x {
                Surd::Rational(value) => rational_root(value).map(Surd::Rational),
                Surd::Extended(..) => None,
            };
        };
        let (a, b) = x.split(level);
        if b.is_zero() {
            return self.root_within(&a, level).or_else(|| {
                let e = self.root_within(&self.div(&a, &self.radicands[level]), level)?;
                Some(Surd::join(level, Surd::int(0), e))
            });
        }
        let half = Rational::from((1, 2));
        let spread = self.root_within(&self.norm(level, &a, &b), level)?;
        let c = [a.add(&spread), a.sub(&spread)]
            .iter()
            .find_map(|twice| self.root_within(&twice.scaled(&half), level))?;
        let e = self.div(&b.scaled(&half), &c);
        Some(Surd::join(level, c, e))
    }
}

/// The square root of `value`, if that is rational.
pub(super) fn rational_root(value: &Rational) -> Option<Rational> {
    let (top, bottom) = (value.numer(), value.denom());
    (top.is_perfect_square() && bottom.is_perfect_square())
        .then(|| (top.clone().sqrt(), bottom.clone().sqrt()).into())
}

/// The bits in a fraction's numerator and denominator together.
pub(super) fn length(value: &Rational) -> u32 {
    value.numer().significant_bits() + value.denom().significant_bits()
}
