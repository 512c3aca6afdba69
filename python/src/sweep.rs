//! `sweep`: the library's rows, gathered into columns.

use deferlab::{Interrupt, Sweep, Waiting};
use numpy::IntoPyArray;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::call::{Result, refuse, run};
use crate::numbers::{Digits, tolerance, waiting};
use crate::problem::bursts;

/// The whole table is held in memory, where a row of floats takes a few hundred bytes.
const MOST_ROWS: u128 = 5_000_000;
const MOST_ROWS_TIMES_DIGITS: u128 = 20_000_000;

/// The rows that are held as text at once.
const BATCH_ROWS: u64 = 1 << 14;

/// Each parameter is a list of numbers, or one range `FROM:TO:COUNT`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Arguments {
    p: Option<Vec<String>>,
    p_after_idle: Option<Vec<String>>,
    p_after_busy: Option<Vec<String>>,
    psi: Vec<String>,
    d: Vec<String>,
    deadline: String,
    waiting: String,
    tolerance: Option<String>,
    digits: Option<String>,
}

/// The library sweeps over ranges. A list of numbers makes one of its sweeps for each.
struct Grid {
    /// The parameters, with the one that changes slowest first.
    axes: Vec<Vec<String>>,
    deadlines: String,
    waiting: Waiting,
    tolerance: f64,
    digits: Option<usize>,
}

enum Column {
    Floats(Vec<f64>),
    Texts(Vec<String>),
}

impl Grid {
    fn new(arguments: Arguments) -> Result<Self> {
        let mut axes = match (
            arguments.p,
            bursts(arguments.p_after_idle, arguments.p_after_busy)?,
        ) {
            (Some(p), None) => vec![p],
            (None, Some((after_idle, after_busy))) => vec![after_idle, after_busy],
            _ => return refuse("give either p, or p_after_idle and p_after_busy"),
        };
        axes.extend([arguments.psi, arguments.d]);
        for values in &axes {
            if values.is_empty() {
                return refuse("a list of values is empty; give each parameter at least one");
            }
            if values.len() > 1 && values.iter().any(|value| value.contains(':')) {
                return refuse("a range cannot be part of a list; give one range, or only numbers");
            }
        }
        Ok(Self {
            axes,
            deadlines: arguments.deadline,
            waiting: waiting(&arguments.waiting)?,
            tolerance: tolerance(arguments.tolerance.as_deref())?,
            digits: Digits::read(arguments.digits.as_deref())?.0,
        })
    }

    /// The library's sweep with the text that `pick` chooses for each axis.
    fn sweep<'a>(&'a self, pick: impl Fn(usize, &'a [String]) -> &'a str) -> Result<Sweep> {
        let axes = self.axes.iter().enumerate();
        let texts: Vec<_> = axes.map(|(axis, values)| pick(axis, values)).collect();
        let sweep = match texts[..] {
            [idle, busy, psi, d] => Sweep::parse_bursts(idle, busy, psi, d, self.digits)?,
            _ => Sweep::parse(texts[0], texts[1], texts[2], self.digits)?,
        };
        let sweep = sweep.with_waiting(self.waiting).with_all_columns();
        let sweep = sweep.with_deadlines(&self.deadlines)?;
        Ok(sweep.with_tolerance(self.tolerance)?)
    }

    /// The rows of a sweep in which just the axis `whole`, if any, keeps its range.
    fn rows_along(&self, whole: Option<usize>) -> Result<u64> {
        let sweep = self.sweep(|axis, values| match values[0].split_once(':') {
            Some((from, _)) if whole != Some(axis) => from,
            _ => &values[0],
        });
        Ok(sweep?.rows())
    }

    fn check_size(&self, rows: u128) -> Result<u64> {
        let by_digits = MOST_ROWS_TIMES_DIGITS / self.digits.map_or(1, |n| n.max(20)) as u128;
        let most = MOST_ROWS.min(by_digits);
        if rows > most {
            return refuse(format!(
                "the grid has {rows} points, and at most {most} are held in memory; sweep it in \
                 parts, or use the command line, which writes rows as they come"
            ));
        }
        Ok(rows as u64)
    }

    fn table(&self) -> Result<Vec<(&'static str, Column)>> {
        let first = self.sweep(|_, values| &values[0])?;
        let deadlines = self.rows_along(None)?;
        let counts = self.axes.iter().enumerate().map(|(axis, values)| {
            Ok(self.rows_along(Some(axis))? / deadlines * values.len() as u64)
        });
        let counts = counts.collect::<Result<Vec<_>>>()?;
        let wide = counts.iter().map(|count| u128::from(*count));
        let rows = self.check_size(wide.fold(deadlines.into(), u128::saturating_mul))?;

        let row = |index: u64| -> Result<Vec<String>> {
            Interrupt::check();
            if rows == first.rows() {
                return Ok(first.row(index)?);
            }
            // A list's place chooses the sweep, and a range's place the row within it.
            let (mut rest, mut inner, mut stride) =
                (index / deadlines, index % deadlines, deadlines);
            let mut choices = vec![0; counts.len()];
            for (axis, count) in counts.iter().enumerate().rev() {
                match self.axes[axis].len() {
                    1 => (inner, stride) = (inner + rest % count * stride, stride * count),
                    _ => choices[axis] = (rest % count) as usize,
                }
                rest /= count;
            }
            Ok(self
                .sweep(|axis, values| &values[choices[axis]])?
                .row(inner)?)
        };

        let empty = |name| match name {
            "regime" | "equilibrium" => (name, Column::Texts(Vec::new())),
            _ if self.digits.is_some() && name != "deadline" => (name, Column::Texts(Vec::new())),
            _ => (name, Column::Floats(Vec::new())),
        };
        let mut columns: Vec<_> = first.columns().into_iter().map(empty).collect();
        for start in (0..rows).step_by(BATCH_ROWS as usize) {
            let batch = (start..rows.min(start + BATCH_ROWS)).into_par_iter();
            for cells in batch.map(row).collect::<Result<Vec<_>>>()? {
                for ((name, column), cell) in columns.iter_mut().zip(cells) {
                    match column {
                        Column::Floats(floats) => floats.push(float(name, &cell)),
                        Column::Texts(texts) => texts.push(cell),
                    }
                }
            }
        }
        Ok(columns)
    }
}

/// A cell as a float: NaN if it is empty, and rounded outwards if it is a bound.
fn float(column: &str, cell: &str) -> f64 {
    match (column, cell.parse::<f64>()) {
        ("deadline", Err(_)) => f64::INFINITY,
        (_, Err(_)) => f64::NAN,
        ("optimal_cost_low", Ok(low)) if low > 0.0 => low.next_down(),
        ("optimal_cost_high", Ok(high)) if cell != "0" => high.next_up(),
        (_, Ok(value)) => value,
    }
}

/// Each column's name, and its cells as an array of floats or a list of texts.
#[pyfunction]
pub fn sweep(py: Python<'_>, grid: Arguments) -> PyResult<Vec<(&'static str, Py<PyAny>)>> {
    let columns = run(py, move || Grid::new(grid)?.table())?;
    let convert = |(name, column)| {
        let cells = match column {
            Column::Floats(floats) => floats.into_pyarray(py).into_py_any(py),
            Column::Texts(texts) => texts.into_py_any(py),
        };
        Ok((name, cells?))
    };
    columns.into_iter().map(convert).collect()
}
