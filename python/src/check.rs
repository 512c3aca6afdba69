//! `check`: the grade of a policy that was found elsewhere.

use std::path::PathBuf;
use std::sync::Arc;

use deferlab::check::{self, Enclosure, Grade, Measure, Options, Table, TableOptions, Verdict};
use deferlab::{Interrupt, report};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::answer::{Answer, Solved, keep};
use crate::call::{Result, open, refuse, run};
use crate::numbers::{Digits, amount, one_of};
use crate::problem::{Arguments, Criterion};
use crate::replay::{MARKS, optional};

/// A copy of an array, which the work can keep after an interruption.
struct Floats(Vec<f64>);

impl FromPyObject<'_, '_> for Floats {
    type Error = PyErr;

    fn extract(array: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let array: PyReadonlyArray1<f64> = array.extract()?;
        Ok(Self(array.as_array().to_vec()))
    }
}

/// Where the policy is.
#[derive(FromPyObject)]
enum Source {
    #[pyo3(from_item_all)]
    Columns {
        pending: Floats,
        deferred: Floats,
        size: Option<Floats>,
        recent: Option<Vec<Vec<f64>>>,
    },
    /// A table in this file, or else in `text`.
    #[pyo3(from_item_all)]
    Written {
        file: Option<PathBuf>,
        text: String,
        columns: Option<(String, String)>,
        sheet: Option<String>,
        decimal: Option<String>,
    },
    Solved(#[pyo3(from_py_with = solved)] Arc<Solved>),
}

fn solved(answer: &Bound<PyAny>) -> PyResult<Arc<Solved>> {
    Ok(Arc::clone(&answer.cast::<Answer>()?.get().0))
}

impl Source {
    fn table(self) -> Result<Table> {
        match self {
            Self::Columns {
                pending,
                deferred,
                size,
                recent,
            } => {
                let mut table = Table::new(&pending.0, &deferred.0)?;
                if let Some(size) = size {
                    table = table.with_demands(&size.0)?;
                }
                if let Some(recent) = recent {
                    table = table.with_recent(&recent)?;
                }
                Ok(table)
            }
            Self::Written {
                file,
                text,
                columns,
                sheet,
                decimal,
            } => {
                let mut options = TableOptions::default();
                (options.pending, options.deferred) = columns.unzip();
                (options.sheet, options.decimal) = (sheet, optional("decimal", &decimal, MARKS)?);
                Ok(Table::read(open(file.as_deref(), &text)?, &options)?)
            }
            Self::Solved(solved) => Ok(match solved.exact()? {
                Some([policy]) => policy.into(),
                _ => (&*solved.strategy()?).into(),
            }),
        }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Request {
    source: Source,
    between: String,
    zero_below: String,
    jump_width: f64,
    max_error: Option<String>,
}

/// A grade, kept so that it can be drawn.
#[pyclass(frozen, module = "deferlab._native")]
pub struct Graded(Arc<Grade>);

#[pymethods]
impl Graded {
    /// The drawing as SVG, which is also written to `file` if there is one.
    fn plot(&self, py: Python<'_>, file: Option<PathBuf>) -> PyResult<String> {
        let grade = Arc::clone(&self.0);
        run(py, move || keep(&report::plot_grade(&grade)?, file))
    }
}

/// The situations in which a function must be sampled.
#[pyfunction]
pub fn situations(py: Python<'_>, problem: Arguments) -> PyResult<String> {
    run(py, move || {
        let situations = check::situations(&problem.read()?.problem)?;
        let describe = |situation: &check::Situation| {
            json!({
                "size": situation.demand,
                "recent": situation.recent,
                "most_pending": situation.most_pending,
            })
        };
        Ok(situations
            .iter()
            .map(describe)
            .collect::<Value>()
            .to_string())
    })
}

#[pyfunction]
pub fn grade(py: Python<'_>, problem: Arguments, request: Request) -> PyResult<(Graded, String)> {
    run(py, move || {
        let (question, mut options) = (problem.read()?, Options::default());
        if question.criterion == Criterion::Approximate {
            return refuse("a policy is graded under criterion='optimal' or criterion='nash'");
        }
        let ways = [
            check::Between::Step,
            check::Between::Nearest,
            check::Between::Linear,
        ];
        options.between = one_of("between", &request.between, &ways.map(|way| (way, way)))?;
        options.jump_width = request.jump_width;
        options.tolerance = question.tolerance;
        options.zero_below = amount("zero_below", &request.zero_below)?;
        let max_error = request
            .max_error
            .map(|text| amount("max_error", &text))
            .transpose()?;
        let table = request.source.table()?;
        let progress = |_| Interrupt::check();
        let grade = check::grade_with_progress(&question.problem, &table, &options, progress)?;
        let verdict = match (max_error, question.criterion) {
            (None, _) => None,
            (Some(most), Criterion::Nash) => Some(grade.regret_within(most)?),
            (Some(most), _) => Some(grade.cost_within(most)),
        };
        let mut summary = summary(&grade);
        summary["rows"] = json!(table.rows());
        summary["max_error"] = json!(max_error);
        summary["verdict"] = json!(verdict.map(|verdict| match verdict {
            Verdict::Within => "within",
            Verdict::Beyond => "beyond",
            Verdict::Undecided => "undecided",
        }));
        Ok((Graded(Arc::new(grade)), summary.to_string()))
    })
}

fn summary(grade: &Grade) -> Value {
    json!({
        "quantities": {
            "average_cost": quantity(&grade.average_cost),
            "relative_error": quantity(&grade.relative_error),
            "bellman_residual": measure(&grade.bellman_residual),
            "worst_excess_cost": measure(&grade.worst_excess_cost),
            "nash_regret": measure(&grade.nash_regret),
        },
        "optimal_average_cost": Digits(None).within(&grade.optimal_average_cost),
        "optimal_average_cost_bounds": Digits(None).bounds(&grade.optimal_average_cost),
        "bounds_allow_for_rounding": grade.bounds_allow_for_rounding,
        "warnings": grade.warnings,
        "notes": grade.notes,
    })
}

fn quantity(value: &Enclosure) -> Value {
    json!({
        "value": value.shortest_decimal(),
        "bounds": [value.low, value.high],
        "words": value.to_string(),
    })
}

fn measure(measure: &Measure) -> Value {
    match measure {
        Err(reason) => json!({ "words": reason }),
        Ok(worst) => {
            let mut fields = quantity(&worst.value);
            fields["state"] = json!({
                "pending": worst.state.pending,
                "size": worst.state.demand,
                "recent": worst.state.recent,
                "deferred": worst.state.deferred,
                "better": worst.state.better,
            });
            fields
        }
    }
}
