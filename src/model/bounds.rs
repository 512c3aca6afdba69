//! An interval for a value, and how to print it without saying too much.

use std::ops::RangeInclusive;

use crate::number::{Number, Real, power};

/// Bounds are printed with at least this many digits, which resolve the finest tolerance.
const LEAST_DIGITS: usize = 15;

/// An interval for a value. Its ends are equal when the value has a closed form.
/// In `f64` the ends do not allow for rounding.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds<S> {
    /// A lower bound.
    pub low: S,
    /// An upper bound.
    pub high: S,
}

impl<S: Number> Bounds<S> {
    /// Whether `value` lies between the ends, or is one of them.
    pub fn contains(&self, value: &S) -> bool {
        (&self.low..=&self.high).contains(&value)
    }
}

impl<S> From<Bounds<S>> for RangeInclusive<S> {
    fn from(bounds: Bounds<S>) -> Self {
        bounds.low..=bounds.high
    }
}

impl Bounds<Real> {
    /// The interval with its ends rounded outwards to `f64`, so that it still holds the value.
    ///
    /// ```
    /// use deferlab::{Model, Problem};
    ///
    /// let exact = Problem::from(Model::parse("1/2", "2", "1")?).solve(1e-9)?.average_cost;
    /// let rounded = exact.to_f64();
    /// assert_eq!(rounded.high, rounded.low.next_up());
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn to_f64(&self) -> Bounds<f64> {
        let (low, high) = (self.low.to_f64(), self.high.to_f64());
        let low_is_safe = low.to_real().is_some_and(|low| low <= self.low);
        let high_is_safe = high.to_real().is_some_and(|high| high >= self.high);
        Bounds {
            low: if low_is_safe { low } else { low.next_down() },
            high: if high_is_safe { high } else { high.next_up() },
        }
    }

    /// Decimals that enclose the interval, with so many significant digits and at least 15. An end
    /// that those digits can write is not moved.
    ///
    /// ```
    /// let problem = deferlab::Problem::from(deferlab::Model::parse("1/2", "2", "1")?);
    /// let bounds = problem.solve(1e-9)?.average_cost.to_decimals(15);
    /// assert_eq!(bounds, ["1.91421356237308", "1.91421356237311"]);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn to_decimals(&self, digits: usize) -> [String; 2] {
        let digits = digits.clamp(LEAST_DIGITS, crate::MAX_DIGITS);
        // Each end is first moved by the most that rounding to nearest can move it back.
        let nudge = power(&Real::ratio(1, 10), digits - 2) / 18;
        [(&self.low, -1), (&self.high, 1)].map(|(end, side)| {
            let text = format!("{end:.digits$}");
            if text.parse().as_ref() == Ok(end) {
                return text;
            }
            let moved = end + crate::number::abs(end.clone()) * &nudge * side;
            format!("{moved:.digits$}")
        })
    }

    /// The decimal with the fewest digits in the interval; or its middle, to 20 digits, if none of
    /// up to 17 digits is.
    ///
    /// ```
    /// use deferlab::{Deadline, Model, Problem};
    ///
    /// let problem = Problem::from(Model::parse("1/2", "2", "1")?).with_deadline(Deadline::Slots(3))?;
    /// assert!(problem.solve(1e-6)?.average_cost.shortest_decimal().starts_with("1.91111"));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn shortest_decimal(&self) -> String {
        let middle = (&self.low + &self.high) / 2;
        let rounded = (1..=LEAST_DIGITS + 2)
            .filter_map(|digits| format!("{middle:.digits$}").parse::<Real>().ok());
        let mut inside = rounded.filter(|value| self.contains(value));
        inside.next().unwrap_or_else(|| middle.clone()).to_string()
    }
}
