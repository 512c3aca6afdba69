//! Fractions as text.

use rug::{Float, Integer, Rational};

use super::checker::{Line, Parabola, Piece};
use super::limits::MOST_DIGITS;

/// Reads a whole number, a fraction or a decimal, exactly. An error says what was expected.
pub(super) fn parse(text: &str) -> Result<Rational, String> {
    if text.len() > MOST_DIGITS {
        return Err(format!("a number of at most {MOST_DIGITS} characters"));
    }
    let size = unsigned(text.strip_prefix('-').unwrap_or(text)).ok_or_else(|| {
        format!("a number such as -3, 3/4 or 1.25e-7, with an exponent within ±{MOST_DIGITS}")
    })?;
    Ok(if text.starts_with('-') { -size } else { size })
}

fn unsigned(text: &str) -> Option<Rational> {
    if let Some((numerator, denominator)) = text.split_once('/') {
        let denominator = whole(denominator).filter(|denominator| *denominator != 0)?;
        return Some((whole(numerator)?, denominator).into());
    }
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent: i32 = exponent.parse().ok()?;
    let (before, after) = digits.split_once('.').unwrap_or((digits, "0"));
    if exponent.unsigned_abs() as usize > MOST_DIGITS {
        return None;
    }
    let power = |exponent: u32| Integer::from(Integer::u_pow_u(10, exponent));
    let value = Rational::from((whole(after)?, power(after.len() as u32))) + whole(before)?;
    let scale = power(exponent.unsigned_abs());
    Some(if exponent < 0 {
        value / scale
    } else {
        value * scale
    })
}

fn whole(digits: &str) -> Option<Integer> {
    let is_plain = digits.bytes().all(|byte| byte.is_ascii_digit());
    is_plain.then(|| digits.parse().ok())?
}

/// The shortest decimal of the nearest `f64`.
fn rounded(value: &Rational) -> String {
    let nearest = Float::with_val(f64::MANTISSA_DIGITS, value);
    match nearest.to_f64() {
        float if float.is_normal() || *value == 0 => {
            format!("{float:?}").trim_end_matches(".0").into()
        }
        _ => nearest.to_string(),
    }
}

/// The exact value: a decimal if a short one has it, and otherwise a fraction.
pub(super) fn exact(value: &Rational) -> String {
    let decimal = rounded(value);
    match parse(&decimal) {
        Ok(read) if read == *value => decimal,
        _ => value.to_string(),
    }
}

/// The exact value if that is short, and otherwise "about" a decimal.
pub(super) fn brief(value: &Rational) -> String {
    let exact = exact(value);
    match exact.len() {
        ..=24 => exact,
        _ => format!("about {}", rounded(value)),
    }
}

impl Piece<Parabola> {
    /// Its numbers, in the order of the file.
    pub(crate) fn numbers(&self) -> [&Rational; 5] {
        let Parabola {
            square,
            linear,
            constant,
        } = &self.formula;
        [&self.from, &self.to, square, linear, constant]
    }
}

impl Piece<Line> {
    /// Its numbers, in the order of the file.
    pub(super) fn numbers(&self) -> [&Rational; 4] {
        [
            &self.from,
            &self.to,
            &self.formula.slope,
            &self.formula.intercept,
        ]
    }
}

#[test]
fn each_form_is_read_exactly_and_nothing_else_is() {
    for (text, value) in [
        ("-3", "-3"),
        ("-6/8", "-3/4"),
        ("1.25", "5/4"),
        ("1.25E-2", "1/80"),
        ("2e+3", "2000"),
    ] {
        assert_eq!(parse(text).unwrap().to_string(), value);
    }
    let long = "1".repeat(MOST_DIGITS + 1);
    for text in [
        "", "-", "1/0", "1/-2", "--1", "1_0", " 1", "+1", ".5", "1.", "1e", "NaN", "1e2501", "0x1",
        &long,
    ] {
        assert!(parse(text).is_err(), "{text}");
    }
}

#[test]
fn a_decimal_is_shown_only_if_it_is_exact() {
    let shown = ["17/20", "1/3", "2", "0", "1e-100", "1.91421356237308"]
        .map(|text| exact(&parse(text).unwrap()));
    assert_eq!(
        shown,
        ["0.85", "1/3", "2", "0", "1e-100", "1.91421356237308"]
    );
    assert!(brief(&parse("1e-2000").unwrap()).ends_with("e-2000"));
}
