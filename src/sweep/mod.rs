//! Costs over a grid of parameters, one row at a time.

mod range;

use crate::number::{float_to_decimal, power};
use crate::{EquilibriumKind, Error, MAX_DIGITS, Model, Number, Real, Regime, Result, Waiting};
use range::Range;

const MOST_ROWS: u64 = 1_000_000_000_000;

/// `f64` gives the costs to within a unit in this significant digit.
const FAST_DIGITS: usize = 14;

/// A point whose d is relatively this near a border is decided exactly. Rounding moves most borders
/// by about 1e-15, but by the root of that where two of them touch.
const BORDER_MARGIN: f64 = 1e-7;

/// Every combination of the values of p, ψ and d, with the costs there.
///
/// Rows are independent and take constant time, so they can be computed in parallel.
///
/// ```
/// let sweep = deferlab::Sweep::parse("0:1:101", "2", "1", None)?;
/// assert_eq!(sweep.rows(), 101);
/// assert_eq!(sweep.row(50)?[..4], ["0.5", "2", "1", "1.9142135623731"]);
/// # Ok::<(), deferlab::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sweep {
    /// Of p, ψ and d.
    ranges: [Range; 3],
    digits: Option<usize>,
    waiting: Waiting,
}

impl Sweep {
    /// The names of a row's cells. Later versions may add to the end.
    pub const COLUMNS: &[&str] = &[
        "p",
        "psi",
        "d",
        "optimal_cost",
        "nash_cost",
        "price_of_anarchy",
        "regime",
        "equilibrium",
    ];

    /// Reads each parameter as a number, or as `FROM:TO:COUNT`: that many evenly spaced values,
    /// with both ends.
    ///
    /// With `digits`, every number is correctly rounded to that many significant digits. With
    /// `None` the rows come much faster, from `f64`, with 14 digits of which the last may be off by
    /// one. Either way the regime, and the side of each jump in the costs, are those of the exact
    /// point.
    ///
    /// # Errors
    ///
    /// If a range is malformed or holds a value that [`Model::new`] refuses; if it has over 10⁹
    /// values, or the grid over 10¹² points; or if the digits are too few to tell its values apart.
    pub fn parse(
        arrival_probability: &str,
        demand: &str,
        waiting_cost: &str,
        digits: Option<usize>,
    ) -> Result<Self> {
        if digits.is_some_and(|digits| !(1..=MAX_DIGITS).contains(&digits)) {
            return Err(Error::out_of_range(
                "digits",
                format!("from 1 to {MAX_DIGITS}"),
            ));
        }
        let ranges = [
            Range::parse("p", arrival_probability)?,
            Range::parse("psi", demand)?,
            Range::parse("d", waiting_cost)?,
        ];
        // The values next to the ends count too: d may be 0, but not just above it.
        let marks: [fn(u32) -> u32; 4] = [
            |_| 0,
            |last| last,
            |last| last.min(1),
            |last| last.saturating_sub(1),
        ];
        for mark in marks {
            let [p, psi, d] = ranges
                .each_ref()
                .map(|range| range.exact(mark(range.count - 1)));
            Model::new(p, psi, d)?;
        }
        let rows: u128 = ranges.iter().map(|range| u128::from(range.count)).product();
        if rows > u128::from(MOST_ROWS) {
            return Err(Error::Limit(format!(
                "the ranges make {rows} points, and the limit is {MOST_ROWS}; lower their counts"
            )));
        }
        let shown = digits.unwrap_or(FAST_DIGITS);
        let last_digit = power(&Real::ratio(1, 10), shown - 1);
        if !ranges
            .iter()
            .all(|range| range.is_coarser_than(&last_digit))
        {
            return Err(Error::out_of_range(
                "digits",
                format!("above {shown} here, to tell the values of each range apart"),
            ));
        }
        Ok(Self {
            ranges,
            digits,
            waiting: Waiting::Fixed,
        })
    }

    /// The same grid, with waiting charged in this way.
    #[must_use]
    pub fn with_waiting(self, waiting: Waiting) -> Self {
        Self { waiting, ..self }
    }

    /// How many points the grid has.
    pub fn rows(&self) -> u64 {
        self.ranges
            .iter()
            .map(|range| u64::from(range.count))
            .product()
    }

    /// The cells of one row, under [`COLUMNS`](Self::COLUMNS). From row to row d changes fastest,
    /// then ψ, then p. No cell has a character that CSV or JSON would escape.
    ///
    /// # Errors
    ///
    /// If `index` is not below [`rows`](Self::rows).
    pub fn row(&self, index: u64) -> Result<Vec<String>> {
        if index >= self.rows() {
            return Err(Error::out_of_range(
                "index",
                format!("below {}", self.rows()),
            ));
        }
        let [_, sizes, fees] = self.ranges.each_ref().map(|range| u64::from(range.count));
        let place = [index / fees / sizes, index / fees % sizes, index % fees].map(|i| i as u32);
        if let (None, Some(model)) = (self.digits, self.rounded(place)) {
            return Ok(cells(&model, |value| float_to_decimal(*value, FAST_DIGITS)));
        }
        let [p, psi, d] = std::array::from_fn(|i| self.ranges[i].exact(place[i]));
        let digits = self.digits.unwrap_or(FAST_DIGITS);
        Ok(cells(
            &Model::new(p, psi, d)?.with_waiting(self.waiting),
            |value| format!("{value:.digits$}"),
        ))
    }

    /// The point in `f64`, unless that could underflow or put it across a border.
    fn rounded(&self, place: [u32; 3]) -> Option<Model<f64>> {
        let [p, psi, d] = std::array::from_fn(|i| self.ranges[i].rounded(place[i]));
        let underflows = p.min(p * psi * psi) < 1e-290;
        if underflows && self.ranges[0].exact(place[0]) != Real::ratio(0, 1) {
            return None;
        }
        let nudged = |side: f64| {
            let p = (p * (1.0 + side * f64::rounding())).min(1.0);
            Model::new(p, psi, d * (1.0 + side * BORDER_MARGIN))
                .ok()
                .map(|model| model.with_waiting(self.waiting))
        };
        let model = nudged(0.0)?;
        let here = shapes(&model);
        (shapes(&nudged(-1.0)?) == here && shapes(&nudged(1.0)?) == here).then_some(model)
    }
}

fn shapes<S: Number>(model: &Model<S>) -> (Regime, EquilibriumKind) {
    (Regime::of(model), model.equilibrium().kind())
}

fn cells<S: Number>(model: &Model<S>, text: impl Fn(&S) -> String) -> Vec<String> {
    let (optimum, equilibrium) = (model.optimum(), model.equilibrium());
    vec![
        text(model.arrival_probability()),
        text(model.demand()),
        text(model.waiting_cost()),
        text(&optimum.average_cost()),
        text(&equilibrium.average_cost()),
        text(&model.price_of_anarchy()),
        optimum.regime().name().into(),
        equilibrium.kind().name().into(),
    ]
}
