//! Proving that a polynomial has one strict sign throughout the ranges of its variables.
//!
//! The inside of a range is the image of t > 0 under x = (low + high·t)/(1 + t), or under
//! x = low + t if it has no upper end. Substitute that, and multiply by enough powers of 1 + t to get
//! a polynomial in t. Its coefficients are positive multiples of the Bernstein coefficients. If they
//! agree in sign, it has that sign for all t > 0. Further powers of 1 + t, which raise the degree of
//! the basis, can bring them to agree. The ends of a closed range are then settled one by one.

use std::cmp::Ordering;

use super::polynomial::Polynomial;
use super::symbol::Range;

/// The amounts by which the degree of the Bernstein basis is raised, in the order in which they are
/// tried.
const ELEVATIONS: [u32; 3] = [0, 4, 16];

/// Raising the degree is not tried if it could give more terms than this.
const MOST_TERMS: u64 = 50_000;

/// The sign that `polynomial` is proved to have at every point; `Equal` for the zero polynomial.
pub(super) fn sign(polynomial: &Polynomial, ranges: &[Range]) -> Option<Ordering> {
    sign_from(0, polynomial, ranges)
}

/// As [`sign`], but without testing the ends of the ranges of the variables before `first`.
fn sign_from(first: usize, polynomial: &Polynomial, ranges: &[Range]) -> Option<Ordering> {
    let Some(range) = ranges.get(first) else {
        return ELEVATIONS
            .into_iter()
            .find_map(|extra| sign_inside(polynomial, ranges, extra));
    };
    let inside = sign_from(first + 1, polynomial, ranges)?;
    for end in range.included_ends() {
        let values = powers(&Polynomial::constant(end), polynomial.degree(first));
        if sign_from(
            first + 1,
            &polynomial.replace_powers(first, &values),
            ranges,
        )? != inside
        {
            return None;
        }
    }
    Some(inside)
}

fn sign_inside(polynomial: &Polynomial, ranges: &[Range], extra: u32) -> Option<Ordering> {
    let present = || (0..ranges.len()).filter(|&i| polynomial.degree(i) > 0);
    let size = present().fold(1, |size: u64, i| {
        size.saturating_mul((polynomial.degree(i) + extra + 1).into())
    });
    if extra > 0 && size > MOST_TERMS {
        return None;
    }
    let mut image = polynomial.clone();
    for i in present() {
        let (t, degree, Range { low, high, .. }) =
            (Polynomial::variable(i), polynomial.degree(i), &ranges[i]);
        let top = high
            .as_ref()
            .map_or(t.clone(), |high| t.scaled(high))
            .plus(&Polynomial::constant(low));
        let bottoms = powers(&t.plus(&Polynomial::constant(1)), degree + extra);
        let images = powers(&top, degree).into_iter().zip(0..).map(|(power, k)| {
            let left = if high.is_some() { degree - k } else { 0 };
            power.times(&bottoms[(left + extra) as usize])
        });
        image = image.replace_powers(i, &images.collect::<Vec<_>>());
    }
    let mut signs = image.coefficients().map(rug::Rational::cmp0);
    let first = signs.next().unwrap_or(Ordering::Equal);
    signs.all(|sign| sign == first).then_some(first)
}

/// 1, `base`, …, `base` to the power `last`.
fn powers(base: &Polynomial, last: u32) -> Vec<Polynomial> {
    let all = std::iter::successors(Some(Polynomial::constant(1)), |power| {
        Some(power.times(base))
    });
    all.take(last as usize + 1).collect()
}
