//! Sizes: numbers with either decimal mark, or durations.

use super::fault::Fault;
use super::options::DecimalMark;
use crate::trace::log::SIZES;

const NOT_A_NUMBER: Fault = Fault::Row("is not a number; give a plain size without a unit");

/// If this share of the sizes is 0, the column is probably not the one that holds the work.
pub(super) const NEARLY_ALL: f64 = 0.8;

/// What may group thousands besides the other mark.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// A size under each of two `marks`.
pub(super) fn readings(text: &str, marks: [DecimalMark; 2]) -> [Result<f64, Fault>; 2] {
    if let Some(size) = plain(text) {
        // Three digits after a point may be thousands, and no other number of them can be.
        let is_grouped = text.len() > 4 && text.as_bytes()[text.len() - 4] == b'.';
        let with_comma = || {
            if is_grouped {
                parse(text, DecimalMark::Comma)
            } else if text.contains('.') {
                Err(NOT_A_NUMBER)
            } else {
                Ok(size)
            }
        };
        marks.map(|mark| {
            if mark == DecimalMark::Point {
                Ok(size)
            } else {
                with_comma()
            }
        })
    } else if text.contains(':') {
        [seconds(text); 2]
    } else if marks[0] == marks[1] || !text.contains(['.', ',']) {
        [parse(text, marks[0]); 2]
    } else {
        marks.map(|mark| parse(text, mark))
    }
}

/// A shortcut for the commonest form: a few digits, with or without a point.
fn plain(text: &str) -> Option<f64> {
    let is_plain = text.len() <= 30
        && text
            .bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b'.');
    is_plain.then(|| text.parse().ok())?
}

/// The seconds in a duration as Slurm writes it: `[days-]hours:minutes:seconds`, or minutes and
/// seconds with a fraction.
pub(super) fn seconds(text: &str) -> Result<f64, Fault> {
    const NOT_A_DURATION: Fault = Fault::Row("is not a duration such as 1-02:03:04; mend it");
    let whole = |part: &str, bound: u32| match part.parse::<u32>() {
        Ok(value) if value < bound && !part.starts_with('+') => Ok(f64::from(value)),
        _ => Err(NOT_A_DURATION),
    };
    let (days, clock) = text.split_once('-').unwrap_or(("0", text));
    let (larger, last) = clock.rsplit_once(':').ok_or(NOT_A_DURATION)?;
    let (hours, minutes) = larger.split_once(':').unwrap_or(("0", larger));
    let seconds = parse(last, DecimalMark::Point)
        .ok()
        .filter(|seconds| *seconds < 60.0);
    let hours = 24.0 * whole(days, u32::MAX)? + whole(hours, u32::MAX)?;
    let total = 60.0 * (60.0 * hours + whole(minutes, 60)?) + seconds.ok_or(NOT_A_DURATION)?;
    if !larger.contains(':') && !last.contains('.') && total > 0.0 {
        return Err(Fault::Column(
            "could be hours and minutes, or minutes and seconds; write durations as \
             hours:minutes:seconds, or choose another column with --size",
        ));
    }
    Ok(total)
}

/// A number with any sign, whose thousands may be grouped.
pub(crate) fn number(text: &str, mark: DecimalMark) -> Option<f64> {
    let (point, other) = if mark == DecimalMark::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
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
        return None;
    }
    let value = if plain && !rest.starts_with(',') {
        unsigned.parse::<f64>()
    } else {
        (whole.replace(|c: char| !c.is_ascii_digit(), "") + &rest.replacen(point, ".", 1)).parse()
    };
    let sign = if text.starts_with(['-', '−']) {
        -1.0
    } else {
        1.0
    };
    Some(sign * value.ok()?)
}

pub(super) fn parse(text: &str, mark: DecimalMark) -> Result<f64, Fault> {
    if text.is_empty() {
        return Err(Fault::Row(
            "is empty; give the request a size, or remove its row",
        ));
    }
    let value = number(text, mark).ok_or(NOT_A_NUMBER)?;
    let is_zero = !text
        .split(['e', 'E'])
        .next()
        .unwrap_or_default()
        .contains(|c| matches!(c, '1'..='9'));
    match value {
        _ if is_zero => Ok(0.0),
        _ if text.starts_with(['-', '−']) => {
            Err(Fault::Row("is negative; a size must be 0 or more"))
        }
        value if SIZES.contains(&value) => Ok(value),
        _ => Err(Fault::Row("is outside 1e-40 to 1e40; use another unit")),
    }
}
