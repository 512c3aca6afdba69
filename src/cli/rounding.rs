//! How text for people writes numbers. Each is rounded once, from its value.

use deferlab::{Bounds, Number, Real, Scalar};

use super::exact_form;
use super::figure::{Figure, exact_decimal, given};

/// The digits of a result, unless `--digits` is given.
pub const DIGITS: usize = 6;

/// The digits of a policy in `f64`. Bounds that are 1e-9 apart fix its actions to about this many.
pub const POLICY_DIGITS: usize = 4;

/// Bounds, and the ends of a narrow piece, get up to this many digits to tell them apart.
pub const MOST_DIGITS: usize = 15;

/// How many digits the numbers get.
#[derive(Clone, Copy, PartialEq)]
pub enum Rounding {
    /// Few, with exact forms beside them.
    Short,
    /// Those of `--digits`, as in JSON.
    AsAsked,
}

impl Rounding {
    /// The number alone.
    pub fn number(self, figure: &Figure) -> String {
        match (self, figure) {
            (Self::AsAsked, _) => figure.to_string(),
            (_, Figure::Given(value)) => as_typed(value),
            (_, Figure::Bounded(bounds)) => supported(bounds).unwrap_or_else(|| between(bounds)),
            _ => format!("{:.1$}", figure.value(), short_digits(figure)),
        }
    }

    /// The short exact form of a number whose decimal is rounded.
    pub fn exact_form(self, figure: &Figure) -> Option<String> {
        match (self, figure) {
            (Self::Short, Figure::Exact(value, _)) if exact_decimal(value, DIGITS).is_none() => {
                exact_form::of(value)
            }
            _ => None,
        }
    }

    /// The number after its exact form, if it has one: `√2 ≈ 1.41421`.
    pub fn with_form(self, figure: &Figure) -> String {
        match self.exact_form(figure) {
            Some(form) => format!("{form} ≈ {}", self.number(figure)),
            None => self.number(figure),
        }
    }

    /// The same for a sentence, which says "about" of a number that is not exact.
    pub fn in_a_sentence(self, figure: &Figure) -> String {
        let text = self.with_form(figure);
        let is_exact = !matches!(figure, Figure::Bounded(_)) && text.parse() == Ok(figure.value());
        // An exact form with its decimal, or a range, speaks for itself.
        match is_exact || text.contains(' ') {
            true => text,
            false => format!("about {text}"),
        }
    }

    /// An interval that holds `bounds`.
    pub fn interval(self, bounds: &Bounds<Real>) -> String {
        let [low, high] = match self {
            Self::Short => outwards(bounds),
            Self::AsAsked => bounds.to_decimals(0),
        };
        format!("[{low}, {high}]")
    }

    /// A number that is at most `figure`, which is itself a lower bound.
    pub fn lower_bound(self, figure: &Figure) -> String {
        let digits = match (self, figure) {
            (Self::AsAsked, Figure::Exact(_, digits)) => *digits,
            _ => DIGITS,
        };
        directed(&figure.value(), digits, -1)
    }
}

pub fn short_digits(figure: &Figure) -> usize {
    match figure {
        Figure::Float(..) => POLICY_DIGITS,
        _ => DIGITS,
    }
}

/// A parameter as one would type it: 0.85, or 1/3.
pub fn as_typed(value: &Real) -> String {
    let decimal = given(value);
    match decimal.parse().as_ref() == Ok(value) {
        true => decimal,
        false => exact_form::of(value).unwrap_or(decimal),
    }
}

/// A finite `f64` to so many significant digits.
pub fn float(value: f64, digits: usize) -> String {
    let exact = value.to_real();
    exact.map_or(String::new(), |value| format!("{value:.digits$}"))
}

/// The most digits, from 2 to `DIGITS`, to which everything within the bounds rounds alike.
fn supported(bounds: &Bounds<Real>) -> Option<String> {
    (2..=DIGITS).rev().find_map(|digits| {
        let [low, high] = [&bounds.low, &bounds.high].map(|end| format!("{end:.digits$}"));
        let are_alike = low.parse::<Real>() == high.parse();
        // An end that is exact has lost its trailing zeros.
        are_alike.then(|| std::cmp::max_by_key(low, high, String::len))
    })
}

fn between(bounds: &Bounds<Real>) -> String {
    let [low, high] = outwards(bounds);
    format!("between {low} and {high}")
}

/// The ends rounded outwards, to about two digits past those that they share.
fn outwards(Bounds { low, high, .. }: &Bounds<Real>) -> [String; 2] {
    let shared = match low < high {
        true => (high / (high - low)).to_f64().log10() as usize,
        false => MOST_DIGITS,
    };
    let digits = shared.saturating_add(3).min(MOST_DIGITS);
    [directed(low, digits, -1), directed(high, digits, 1)]
}

/// `value` rounded down if `side` is −1, and up if it is 1.
pub fn directed(value: &Real, digits: usize, side: i32) -> String {
    let (mut moved, size) = (value.clone(), value.clone().max(-value));
    // A step is less than a unit of the last digit, so that no decimal is passed over.
    let step = (0..=digits).fold(size * side * 5, |step, _| step / 10);
    loop {
        let text = format!("{moved:.digits$}");
        let shown: Real = text.parse().unwrap_or_else(|_| moved.clone());
        if (shown - value) * side >= Real::int(0) {
            return text;
        }
        moved += &step;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn real(text: &str) -> Real {
        text.parse().unwrap()
    }

    fn bounded(low: &str, high: &str) -> Bounds<Real> {
        let problem = deferlab::Problem::from(deferlab::Model::parse("0", "1", "1").unwrap());
        let mut bounds = problem.solve(1e-9).unwrap().average_cost;
        (bounds.low, bounds.high) = (real(low), real(high));
        bounds
    }

    #[test]
    fn a_number_is_rounded_from_its_value_and_not_from_its_json() {
        let figure = Figure::Exact(real("1.000005") + real("1e-30"), 20);
        assert_eq!(figure.to_string(), "1.0000050000000000000");
        assert_eq!(Rounding::Short.in_a_sentence(&figure), "about 1.00001");
    }

    #[test]
    fn bounds_give_only_the_digits_that_they_support_and_are_rounded_outwards() {
        for (low, high, number, interval) in [
            ("1.4999999", "1.5", "1.50000", "[1.4999999, 1.5]"),
            ("1.23412", "1.23449", "1.234", "[1.23412, 1.23449]"),
            ("2/3", "0.6669", "0.667", "[0.666666, 0.6669]"),
            (
                "1.4401",
                "1.5199",
                "between 1.440 and 1.520",
                "[1.440, 1.520]",
            ),
        ] {
            let bounds = bounded(low, high);
            assert_eq!(Rounding::Short.interval(&bounds), interval);
            assert_eq!(Rounding::Short.number(&Figure::Bounded(bounds)), number);
        }
    }

    #[test]
    fn directed_rounding_gives_the_nearest_decimal_on_its_side() {
        for (value, ends) in [
            ("0.99999", ["0.999", "1.00"]),
            ("1.00001", ["1.00", "1.01"]),
            ("-2/3", ["-0.667", "-0.666"]),
            ("2.5e-300", ["2.5e-300", "2.5e-300"]),
            ("0", ["0", "0"]),
        ] {
            assert_eq!([-1, 1].map(|side| directed(&real(value), 3, side)), ends);
        }
    }
}
