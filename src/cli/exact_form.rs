//! Short exact forms of numbers, such as 40/63 and √2 − 3/10.
//!
//! A number of the form a + b√r is a root of a quadratic with whole coefficients. Lattice reduction
//! proposes that quadratic from the number's first bits. A root of it is accepted only if exact
//! arithmetic finds it equal to the number.

use deferlab::rug::{Integer, Rational};
use deferlab::{Real, Scalar};

/// The bits from which a quadratic is proposed. A number that has none gets coefficients of about a
/// third as many bits, far above the limit on them.
const BITS: u32 = 160;
const MOST_COEFFICIENT_BITS: u32 = 30;

/// In a short form every whole number is below the first, and there are at most so many characters.
const WHOLE_NUMBERS_BELOW: u32 = 1000;
const MOST_CHARACTERS: usize = 16;

/// The coefficients of 1, x and x² in a quadratic, and its value at x times 2^`BITS`.
type Vector = [Integer; 4];

/// `value` as a fraction, or as a fraction plus a multiple of one square root, if that is short.
pub fn of(value: &Real) -> Option<String> {
    let near = value.to_float(BITS + 64).ok()?;
    // No short form is as large or as small as this.
    if near.get_exp()?.abs() > 24 {
        return None;
    }
    let mut candidates = roots(&smallest_quadratic(&near.to_rational()?)?).into_iter();
    candidates.find_map(|form| form.text().filter(|_| form.value() == *value))
}

/// The number `plain` + `factor`·√`radicand`.
struct Form {
    plain: Rational,
    factor: Rational,
    radicand: u32,
}

impl Form {
    fn value(&self) -> Real {
        Real::from(&self.plain) + Real::from(&self.factor) * Real::from(self.radicand).sqrt()
    }

    fn text(&self) -> Option<String> {
        let (plain, factor) = (self.plain.clone().abs(), self.factor.clone().abs());
        let wholes = [plain.numer(), plain.denom(), factor.numer(), factor.denom()];
        if wholes.iter().any(|whole| **whole >= WHOLE_NUMBERS_BELOW) {
            return None;
        }
        let unless_one = |whole: &Integer, sign: &str| match *whole == 1 {
            true => String::new(),
            false => format!("{sign}{whole}"),
        };
        let (times, over) = (
            unless_one(factor.numer(), ""),
            unless_one(factor.denom(), "/"),
        );
        let mut terms = [
            (
                self.factor.cmp0(),
                format!("{times}√{}{over}", self.radicand),
            ),
            (self.plain.cmp0(), plain.to_string()),
        ];
        terms.sort_by_key(|(sign, _)| sign.is_lt());
        let mut text = String::new();
        for (sign, term) in terms.iter().filter(|(sign, _)| sign.is_ne()) {
            let before = match (text.is_empty(), sign.is_lt()) {
                (true, true) => "−",
                (true, false) => "",
                (false, true) => " − ",
                (false, false) => " + ",
            };
            text.extend([before, term]);
        }
        (1..=MOST_CHARACTERS)
            .contains(&text.chars().count())
            .then_some(text)
    }
}

/// The real roots of c + bx + ax², if their radicand is small.
fn roots([c, b, a]: &[Integer; 3]) -> Vec<Form> {
    let fraction = |plain: Rational| Form {
        plain,
        factor: Rational::new(),
        radicand: 1,
    };
    if a.is_zero() {
        return Vec::from_iter((!b.is_zero()).then(|| fraction(-Rational::from((c, b)))));
    }
    let discriminant: Integer = b.clone().square() - Integer::from(a * c) * 4;
    let leaves_a_square = |radicand: &u32| {
        discriminant.is_divisible_u(*radicand)
            && (discriminant.clone() / radicand).is_perfect_square()
    };
    let Some(radicand) = (1..WHOLE_NUMBERS_BELOW).find(leaves_a_square) else {
        return Vec::new();
    };
    let plain = Rational::from((b, a)) / -2_i32;
    let factor = Rational::from(((discriminant / radicand).sqrt(), a)) / 2_i32;
    let root = |factor: Rational| match radicand {
        1 => fraction(factor + &plain),
        _ => Form {
            plain: plain.clone(),
            factor,
            radicand,
        },
    };
    vec![root(factor.clone()), root(-factor)]
}

/// Small coefficients of 1, x and x² whose sum is nearly 0 at `x`, if there are any. This is greedy
/// lattice reduction: it shortens the longest of three vectors by the other two, while that helps.
fn smallest_quadratic(x: &Rational) -> Option<[Integer; 3]> {
    let powers = [Rational::from(1), x.clone(), x.clone().square()];
    let mut basis: [Vector; 3] = std::array::from_fn(|row| {
        let mut vector = Vector::default();
        vector[row] += 1;
        vector[3] = nearest(powers[row].clone() << BITS);
        vector
    });
    loop {
        basis.sort_by_cached_key(|vector| dot(vector, vector));
        let [u, v, w] = &mut basis;
        let (uu, uv, vv) = (dot(u, u), dot(u, v), dot(v, v));
        subtract(v, &nearest((&uv, &uu).into()), u);
        if dot(v, v) < vv {
            continue;
        }
        // The point of the plane of u and v that is nearest to w.
        let (uv, uw, vw, ww) = (dot(u, v), dot(u, w), dot(v, w), dot(w, w));
        let area = uu.clone() * &vv - uv.clone().square();
        subtract(w, &nearest((vw * &uu - uw * uv, area).into()), v);
        let along_u = nearest((dot(u, w), uu).into());
        subtract(w, &along_u, u);
        if dot(w, w) >= ww {
            break;
        }
    }
    let [[c, b, a, _], ..] = basis;
    let is_small = |whole: &Integer| whole.significant_bits() <= MOST_COEFFICIENT_BITS;
    Some([c, b, a]).filter(|coefficients| coefficients.iter().all(is_small))
}

fn nearest(value: Rational) -> Integer {
    value.round().into_numer_denom().0
}

fn dot(u: &Vector, v: &Vector) -> Integer {
    u.iter().zip(v).map(|(u, v)| Integer::from(u * v)).sum()
}

fn subtract(from: &mut Vector, times: &Integer, vector: &Vector) {
    for (entry, other) in from.iter_mut().zip(vector) {
        *entry -= times * other;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn root(n: i32) -> Real {
        Real::int(n).sqrt()
    }

    #[test]
    fn short_forms_are_written_in_lowest_terms() {
        for (value, text) in [
            (root(2) - Real::ratio(3, 10), "√2 − 3/10"),
            (2 / (2 + root(2)), "2 − √2"),
            ((1 + root(5)) / 2, "√5/2 + 1/2"),
            (Real::ratio(27, 20).sqrt(), "3√15/10"),
            (-root(8) - 1, "−2√2 − 1"),
            (root(2) * root(8) / -3, "−4/3"),
            (Real::ratio(1, 999), "1/999"),
            ((3 + root(8)).sqrt(), "√2 + 1"),
        ] {
            assert_eq!(of(&value).as_deref(), Some(text));
        }
    }

    #[test]
    fn a_number_that_only_looks_like_a_short_form_has_none() {
        let tiny: Real = "1e-200".parse().unwrap();
        for value in [
            root(2) + &tiny,
            Real::ratio(1, 3) - &tiny,
            root(2) + root(3),
            root(2).sqrt(),
            root(1009),
            Real::ratio(1, 1001),
            Real::int(0),
            tiny,
        ] {
            assert_eq!(of(&value), None, "{value}");
        }
    }

    #[test]
    fn every_short_form_of_a_family_is_found() {
        for n in 1..400_i64 {
            let form = Form {
                plain: (n * 37 % 199 - 99, n % 97 + 1).into(),
                factor: (n * 11 % 19 - 9, n * 7 % 89 + 1).into(),
                radicand: [2, 3, 15, 85, 997][n as usize % 5],
            };
            assert_eq!(of(&form.value()), form.text(), "{n}");
        }
    }
}
