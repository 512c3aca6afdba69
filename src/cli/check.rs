//! `check`: how good a policy from a file is.

use deferlab::check::{self, Options, Table};
use deferlab::{MAX_DIGITS, Number, Real, Scalar, report};

use super::check_arguments::Check;
use super::check_result::{Limit, Report};
use super::files;
use super::output::spinner;
use super::problem::{check_plot, define, tolerance_of};
use super::refusal::Refusal;
use super::values::{Criterion, count};

pub fn check(flags: &Check) -> Result<Report, Refusal> {
    let tests_regret = flags.criterion == Criterion::Nash;
    let criterion = if tests_regret {
        Criterion::Nash
    } else {
        Criterion::Optimal
    };
    let problem = define(&flags.definition, criterion)?;
    let digits = count("digits", &flags.digits, 1..=MAX_DIGITS)?;
    let max_error = amount("max-error", flags.max_error.as_deref(), "0.01")?;
    let mut options = Options::default();
    options.between = flags.between;
    options.tolerance = tolerance_of(flags.definition.tolerance.as_deref());
    options.zero_below = amount("zero-below", flags.zero_below.as_deref(), "1e-6")?.unwrap_or(0.0);
    check_plot(flags.plot.as_deref())?;
    files::check_distinct(
        &[Some(&flags.file), flags.plot.as_ref()],
        "the policy and --plot",
    )?;

    let table = Table::read(files::open(&flags.file, "policy")?, &flags.table_options())?;
    let grade = check::grade_with_progress(&problem, &table, &options, spinner(options.tolerance))?;
    let limit = match max_error {
        Some(limit) if tests_regret => Some(Limit::new(limit, grade.regret_within(limit)?)),
        Some(limit) => Some(Limit::new(limit, grade.cost_within(limit))),
        None => None,
    };
    if let Some(path) = &flags.plot {
        let plot = if tests_regret {
            report::plot_regret(&grade)
        } else {
            report::plot_grade(&grade)
        };
        plot.map_err(|error| Refusal(format!("{error}; leave out --plot")))?
            .write(path)?;
    }
    Ok(Report::new(flags, &problem, &table, grade, limit, digits))
}

/// The value of a flag that takes a number from 0 up.
fn amount(flag: &str, text: Option<&str>, example: &str) -> Result<Option<f64>, Refusal> {
    let read = |text: &str| {
        let value = text
            .parse::<Real>()
            .ok()
            .filter(|value| *value >= Real::int(0));
        let value = value
            .map(|value| value.to_f64())
            .filter(|value| value.is_finite());
        value.ok_or_else(|| {
            Refusal(format!(
                "--{flag} must be a number from 0 up, such as {example}"
            ))
        })
    };
    text.map(read).transpose()
}
