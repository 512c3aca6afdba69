//! Costs over a grid of parameters, one row at a time.

mod cells;
mod deadlines;
mod range;

use crate::number::power;
use crate::solve::check_tolerance;
use crate::{
    DEFAULT_TOLERANCE, Deadline, Error, MAX_DIGITS, Model, Number, Problem, Real, Result, Waiting,
};
use cells::{FAST_DIGITS, shapes};
use range::Range;

const MOST_ROWS: u64 = 1_000_000_000_000;

/// The limit if some rows need value iteration.
const MOST_SLOW_ROWS: u64 = 100_000;

/// A point whose d is relatively this near a border is decided exactly. Rounding moves most borders
/// by about 1e-15, but by the square root of that where two of them touch.
const BORDER_MARGIN: f64 = 1e-7;

/// Every combination of some values of the parameters, with the costs there.
///
/// Rows are independent, so they can be computed in parallel. At a deadline of two slots each takes
/// constant time.
///
/// ```
/// let sweep = deferlab::Sweep::parse("0:1:101", "2", "1", None)?;
/// assert_eq!(sweep.rows(), 101);
/// assert_eq!(sweep.row(50)?[..4], ["0.5", "2", "1", "1.9142135623731"]);
///
/// let longer = sweep.with_deadlines("3,none")?;
/// assert_eq!(longer.rows(), 202);
/// assert!(longer.row(100)?[3].starts_with("1.91111111"));
/// # Ok::<(), deferlab::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sweep {
    /// Of p, ψ and d. With bursts, p is the chance after a busy slot.
    ranges: [Range; 3],
    after_idle: Option<Range>,
    deadlines: Vec<Deadline>,
    digits: Option<usize>,
    waiting: Waiting,
    tolerance: f64,
    has_all_columns: bool,
}

impl Sweep {
    /// The names of the cells that every row starts with. Later versions may add to the end.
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

    /// The names of a row's cells: [`COLUMNS`](Self::COLUMNS), and five more if there are bursts, other
    /// deadlines than two slots, or [all columns](Self::with_all_columns) were asked for. Those are
    /// `deadline`, `p_after_idle`, `p_after_busy`, and the bounds `optimal_cost_low` and
    /// `optimal_cost_high`.
    pub fn columns(&self) -> Vec<&'static str> {
        let more = [
            "deadline",
            "p_after_idle",
            "p_after_busy",
            "optimal_cost_low",
            "optimal_cost_high",
        ];
        [
            Self::COLUMNS,
            if self.has_all_columns { &more } else { &[] },
        ]
        .concat()
    }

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
        let p = Range::parse("p", arrival_probability)?;
        Self::new(None, p, demand, waiting_cost, digits)
    }

    /// [`parse`](Self::parse), with the chances of a request after an idle slot and after a busy one.
    /// The column `p` then has the share of busy slots, and every row is correctly rounded.
    ///
    /// ```
    /// use deferlab::Sweep;
    ///
    /// let sweep = Sweep::parse_bursts("0.1", "0.5:0.9:3", "2", "1", Some(6))?;
    /// // The first cell is the share of busy slots.
    /// assert_eq!(sweep.row(1)?[0], "0.25");
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As there, or if [`Problem::with_bursts`] refuses a pair of chances.
    pub fn parse_bursts(
        after_idle: &str,
        after_busy: &str,
        demand: &str,
        waiting_cost: &str,
        digits: Option<usize>,
    ) -> Result<Self> {
        let after_idle = Range::parse("p-after-idle", after_idle)?;
        let after_busy = Range::parse("p-after-busy", after_busy)?;
        let any = Problem::from(Model::parse("0", "1", "0")?);
        for idle in &after_idle.ends {
            for busy in &after_busy.ends {
                any.clone().with_bursts(idle.clone(), busy.clone())?;
            }
        }
        Self::new(Some(after_idle), after_busy, demand, waiting_cost, digits)
    }

    fn new(
        after_idle: Option<Range>,
        p: Range,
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
            p,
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
        let sweep = Self {
            has_all_columns: after_idle.is_some(),
            ranges,
            after_idle,
            deadlines: vec![Deadline::default()],
            digits,
            waiting: Waiting::Fixed,
            tolerance: DEFAULT_TOLERANCE,
        };
        sweep.check_rows()?;
        let shown = digits.unwrap_or(FAST_DIGITS);
        let last_digit = power(&Real::ratio(1, 10), shown - 1);
        if !sweep
            .all_ranges()
            .all(|range| range.is_coarser_than(&last_digit))
        {
            return Err(Error::out_of_range(
                "digits",
                format!("above {shown} here, to tell the values of each range apart"),
            ));
        }
        Ok(sweep)
    }

    fn all_ranges(&self) -> impl Iterator<Item = &Range> {
        self.ranges.iter().chain(&self.after_idle)
    }

    fn check_rows(&self) -> Result<()> {
        let counts = self.all_ranges().map(|range| u128::from(range.count));
        let rows = counts.fold(self.deadlines.len() as u128, u128::saturating_mul);
        let (most, when) = match self.iterates() {
            true => (MOST_SLOW_ROWS, " with a deadline of more than 2 slots"),
            false => (MOST_ROWS, ""),
        };
        if rows > u128::from(most) {
            return Err(Error::Limit(format!(
                "the ranges make {rows} points, and the limit{when} is {most}; lower their counts"
            )));
        }
        Ok(())
    }

    /// The same grid at each of these deadlines: numbers of slots, ranges of them, or `none`, with
    /// commas between. The equilibrium and the regime are known at two slots alone, and other rows
    /// leave their cells empty. A cost from value iteration is the shortest decimal within its bounds.
    ///
    /// # Errors
    ///
    /// If one is no [`Deadline`], or there are over 1,000; or if the grid then has over 100,000 points
    /// and [iterates](Self::iterates).
    pub fn with_deadlines(mut self, deadlines: &str) -> Result<Self> {
        self.deadlines = deadlines::parse(deadlines)?;
        self.has_all_columns |= self.deadlines != [Deadline::default()];
        self.check_rows().map(|()| self)
    }

    /// The same grid, with this tolerance for value iteration in place of [`DEFAULT_TOLERANCE`].
    ///
    /// # Errors
    ///
    /// If [`Problem::solve`] would refuse it.
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self> {
        check_tolerance(tolerance).map(|()| Self { tolerance, ..self })
    }

    /// The same grid, with all [`columns`](Self::columns).
    #[must_use]
    pub fn with_all_columns(self) -> Self {
        Self {
            has_all_columns: true,
            ..self
        }
    }

    /// Whether some rows may need value iteration, which is slow and can end in an error.
    pub fn iterates(&self) -> bool {
        let has_closed_form = |deadline: &Deadline| matches!(deadline, Deadline::Slots(..=2));
        !self.deadlines.iter().all(has_closed_form)
    }

    /// The same grid, with waiting charged in this way.
    #[must_use]
    pub fn with_waiting(self, waiting: Waiting) -> Self {
        Self { waiting, ..self }
    }

    /// How many points the grid has.
    pub fn rows(&self) -> u64 {
        let counts = self.all_ranges().map(|range| u64::from(range.count));
        counts.product::<u64>() * self.deadlines.len() as u64
    }

    /// The cells of one row, under [`columns`](Self::columns). From row to row the deadline changes
    /// fastest, then d, ψ, p or the chance after a busy slot, and that after an idle one. No cell has a
    /// character that CSV or JSON would escape.
    ///
    /// ```
    /// use deferlab::Sweep;
    ///
    /// let sweep = Sweep::parse("1/2", "2", "0:2:3", Some(6))?;
    /// assert_eq!(sweep.columns()[2..4], ["d", "optimal_cost"]);
    /// assert_eq!(sweep.row(1)?[2..4], ["1", "1.91421"]);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `index` is not below [`rows`](Self::rows), or [`Problem::solve`] fails at the point.
    pub fn row(&self, index: u64) -> Result<Vec<String>> {
        if index >= self.rows() {
            return Err(Error::out_of_range(
                "index",
                format!("below {}", self.rows()),
            ));
        }
        let mut rest = index;
        let mut next = |count: u64| {
            let place = rest % count;
            rest /= count;
            place as u32
        };
        let deadline = self.deadlines[next(self.deadlines.len() as u64) as usize];
        let [d, psi, p] = [2, 1, 0].map(|i| next(self.ranges[i].count.into()));
        let place = [p, psi, d];
        let is_the_papers = self.after_idle.is_none() && deadline == Deadline::default();
        if is_the_papers
            && self.digits.is_none()
            && let Some(model) = self.rounded(place)
        {
            return Ok(cells::fast(&model, self.has_all_columns));
        }
        let [p, psi, d] = std::array::from_fn(|i| self.ranges[i].exact(place[i]));
        let model = Model::new(p.clone(), psi.clone(), d.clone())?.with_waiting(self.waiting);
        let mut problem = Problem::from(model).with_deadline(deadline)?;
        if let Some(after_idle) = &self.after_idle {
            problem = problem.with_bursts(after_idle.exact(rest as u32), p.clone())?;
        }
        let digits = self.digits.unwrap_or(FAST_DIGITS);
        cells::exact(&problem, digits, self.tolerance, self.has_all_columns).map_err(|why| {
            let arrivals = match &self.after_idle {
                Some(_) => format!(
                    "p-after-idle = {}, p-after-busy = {p}",
                    problem.after_idle()
                ),
                None => format!("p = {p}"),
            };
            Error::Limit(format!(
                "at {arrivals}, psi = {psi}, d = {d} and the deadline {deadline}: {why}"
            ))
        })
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
