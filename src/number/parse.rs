//! Reading decimals and fractions without rounding.

use std::str::FromStr;

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::Real;
use crate::{Error, Result};

pub(super) const MOST_CHARACTERS: usize = 1000;
const LARGEST_EXPONENT: i32 = 1000;

/// Reads `0.85`, `1e-9` or `27/8` exactly: at most 1,000 characters, and exponents up to ±1000.
impl FromStr for Real {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.chars().count() > MOST_CHARACTERS {
            return refuse(format!(
                "a number may have at most {MOST_CHARACTERS} characters"
            ));
        }
        if text.contains(',') {
            return refuse("a comma is not read: write decimals with a point, as in 0.85");
        }
        let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
        let (top, bottom) = (decimal(top.trim())?, decimal(bottom.trim())?);
        if bottom.is_zero() {
            return refuse("the denominator is zero");
        }
        Ok(Self::rational(top / bottom))
    }
}

fn refuse<T>(reason: impl Into<String>) -> Result<T> {
    Err(Error::Parse(reason.into()))
}

fn decimal(text: &str) -> Result<Rational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (Some(digits), Some(exponent)) = (integer(whole, fraction), integer(exponent, "")) else {
        return refuse("this is not a finite number such as 0.85, 27/8 or 1e-9");
    };
    match exponent.to_i32() {
        Some(exponent) if (-LARGEST_EXPONENT..=LARGEST_EXPONENT).contains(&exponent) => {
            Ok(digits * Rational::from(10).pow(exponent - fraction.len() as i32))
        }
        _ => refuse(format!("the exponent must lie within ±{LARGEST_EXPONENT}")),
    }
}

/// The integer with the sign and digits of `head`, followed by the digits of `tail`.
pub(super) fn integer(head: &str, tail: &str) -> Option<Integer> {
    let digits = [head.strip_prefix(['+', '-']).unwrap_or(head), tail].concat();
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let size: Integer = digits.parse().ok()?;
    Some(if head.starts_with('-') { -size } else { size })
}

#[test]
fn a_number_may_have_the_most_characters_and_no_more() {
    let reads = |length| "1".repeat(length).parse::<Real>().is_ok();
    assert!(reads(MOST_CHARACTERS) && !reads(MOST_CHARACTERS + 1));
}
