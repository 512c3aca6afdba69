//! Sizes, with either decimal mark.

use super::column::Fault;
use super::options::DecimalMark;
use crate::trace::log::SIZES;

const NOT_A_NUMBER: Fault = "is not a number; give a plain size without a unit";

/// What may group thousands besides the other mark.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

pub(super) fn parse(text: &str, mark: DecimalMark) -> Result<f64, Fault> {
    let (point, other) = if mark == DecimalMark::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    if text.is_empty() {
        return Err("is empty; give the request a size, or remove its row");
    }
    let unsigned = text.strip_prefix(['+', '-', '−']).unwrap_or(text);
    let (whole, rest) =
        unsigned.split_at(unsigned.find([point, 'e', 'E']).unwrap_or(unsigned.len()));
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let plain = is_digits(whole);
    let grouped = || {
        let spacer = whole
            .chars()
            .find(|c| !c.is_ascii_digit())
            .filter(|c| *c == other || SPACERS.contains(c));
        spacer.is_some_and(|spacer| {
            let length = |(index, part): (usize, &str)| {
                is_digits(part) && (part.len() == 3 || index == 0 && (1..3).contains(&part.len()))
            };
            !whole.starts_with('0') && whole.split(spacer).enumerate().all(length)
        })
    };
    if rest.contains(other) || !(plain || grouped()) {
        return Err(NOT_A_NUMBER);
    }
    let value = if plain && !rest.starts_with(',') {
        unsigned.parse::<f64>()
    } else {
        (whole.replace(|c: char| !c.is_ascii_digit(), "") + &rest.replacen(point, ".", 1)).parse()
    };
    let value = value.map_err(|_| NOT_A_NUMBER)?;
    let is_zero = !unsigned
        .split(['e', 'E'])
        .next()
        .unwrap_or_default()
        .contains(|c| matches!(c, '1'..='9'));
    match value {
        _ if is_zero => Ok(0.0),
        _ if text.starts_with(['-', '−']) => Err("is negative; a size must be 0 or more"),
        value if SIZES.contains(&value) => Ok(value),
        _ => Err("is outside 1e-40 to 1e40; use another unit"),
    }
}
