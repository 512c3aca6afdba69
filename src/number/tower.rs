//! Exact arithmetic in ℚ(√r₀)(√r₁)…, for the comparisons that no interval can settle.
//!
//! A root is adjoined only when the field so far does not hold it. So each number has one
//! representation, and it is zero only if it is written as zero.

use std::cmp::Ordering;
use std::rc::Rc;

use rug::Rational;

use super::budget::Work;
use super::interval::Interval;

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

    /// The result of one operation on fractions.
    fn computed(value: Rational) -> Self {
        Work::Fraction(length(&value)).spend();
        Self::Rational(value)
    }

    /// The number, if it is a fraction. One that is written with a root never is.
    pub fn into_rational(self) -> Option<Rational> {
        match self {
            Self::Rational(value) => Some(value),
            Self::Extended(..) => None,
        }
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
            Self::Rational(value) => Self::computed((value * factor).into()),
            Self::Extended(level, parts) => {
                Self::join(*level, parts.0.scaled(factor), parts.1.scaled(factor))
            }
        }
    }

    /// An enclosure, given those of the roots at each level.
    fn enclose(&self, roots: &[Interval], bits: u32) -> Interval {
        match self {
            Self::Rational(value) => Interval::around(value, bits),
            Self::Extended(level, parts) => {
                parts.0.enclose(roots, bits) + parts.1.enclose(roots, bits) * &roots[*level]
            }
        }
    }

    pub fn add(&self, other: &Self) -> Self {
        if let (Self::Rational(a), Self::Rational(b)) = (self, other) {
            return Self::computed((a + b).into());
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
                if first != second.reverse() {
                    return second;
                }
                // If a and b have opposite signs, the sum has the sign of a if a² > b²r, and
                // otherwise that of b.
                match self.sign(&self.norm(*level, a, b)) {
                    Ordering::Greater => first,
                    Ordering::Less => second,
                    Ordering::Equal => {
                        panic!("a square was adjoined as a root; please report this")
                    }
                }
            }
        }
    }

    /// An enclosure of `x`, which uses none of the tower's arithmetic.
    pub fn enclose(&self, x: &Surd, bits: u32) -> Interval {
        let mut roots = Vec::new();
        for radicand in &self.radicands {
            let mut radicand = radicand.enclose(&roots, bits);
            radicand.low = radicand.low.max(&rug::Float::new(bits));
            roots.push(radicand.root(bits));
        }
        x.enclose(&roots, bits)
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

#[cfg(test)]
mod tests {
    use super::*;

    /// The tower of √2, √3 and √(1 + √2), and numbers from each of its levels, of both signs.
    fn field() -> (Tower, Vec<Surd>) {
        let mut tower = Tower::default();
        let [two, three] = [2, 3].map(|n| tower.sqrt(&Surd::int(n)));
        let nested = tower.sqrt(&two.add(&Surd::int(1)));
        let basis = [Surd::int(1), tower.mul(&two, &three), two, three, nested];
        let mut numbers = basis.to_vec();
        for (i, a) in basis.iter().enumerate() {
            for b in &basis[..i] {
                let half = b.scaled(&(1, 2).into());
                numbers.extend([a.add(&half), a.sub(b), half.sub(a), b.sub(a).sub(&basis[2])]);
            }
        }
        (tower, numbers)
    }

    #[test]
    fn arithmetic_and_signs_agree_with_intervals() {
        let (tower, numbers) = field();
        let near = |x: &Surd| tower.enclose(x, 100);
        assert!(near(&numbers[4]).low > 1.5537 && near(&numbers[4]).high < 1.5538);
        for x in &numbers {
            assert_eq!(Some(tower.sign(x)), near(x).sign());
            for y in numbers.iter().step_by(3) {
                assert!(near(&x.add(y)).overlaps(&(near(x) + near(y))));
                assert!(near(&x.sub(y)).overlaps(&(near(x) - near(y))));
                assert!(near(&tower.mul(x, y)).overlaps(&(near(x) * near(y))));
                assert!(near(&tower.div(x, y)).overlaps(&(near(x) / near(y))));
            }
        }
    }

    #[test]
    fn the_root_of_a_square_is_positive_and_adjoins_nothing() {
        let (mut tower, numbers) = field();
        for x in &numbers {
            let root = tower.sqrt(&tower.mul(x, x));
            assert!(root.sub(x).is_zero() || root.add(x).is_zero(), "{x:?}");
            assert_eq!((tower.sign(&root), tower.height()), (Ordering::Greater, 3));
        }
        let root = tower.sqrt(&Surd::int(5));
        assert!(tower.height() == 4 && tower.mul(&root, &root).sub(&Surd::int(5)).is_zero());
    }

    #[test]
    #[should_panic(expected = "a square was adjoined")]
    fn a_missed_root_is_noticed() {
        let radicands = vec![Surd::int(4)];
        Tower { radicands }.sign(&Surd::join(0, Surd::int(-2), Surd::int(1)));
    }

    #[test]
    fn the_length_is_that_of_the_longest_fraction() {
        let long = Surd::Rational((255, 16).into());
        assert_eq!(Surd::join(0, Surd::int(1), long).length(), 13);
    }
}
