//! The flags that `solve`, `simulate` and `check` share, checked.

use std::path::{Path, PathBuf};

use deferlab::{
    DEFAULT_TOLERANCE, Deadline, MAX_DIGITS, Mixture, Model, Number, Problem, Real, Scalar,
};

use super::arguments;
use super::definition::Definition;
use super::figure::Figure;
use super::parameters::Parameters;
use super::refusal::Refusal;
use super::rounding::{Rounding, as_typed};
use super::values::{Criterion, Waiting, count};

/// The digits of JSON, unless `--digits` is given.
const JSON_DIGITS: usize = 20;

/// What is asked about a problem.
#[derive(Clone)]
pub struct Settings {
    pub parameters: Parameters,
    pub criterion: Criterion,
    pub waiting: Waiting,
    pub digits: usize,
    pub rounding: Rounding,
    pub tolerance: Option<String>,
    /// Whether value iteration is wanted even where there is a closed form.
    pub iterates: bool,
    pub states: Vec<Real>,
    /// What the slots before those states brought, oldest first.
    pub recent: Option<Vec<Option<usize>>>,
    pub plot: Option<PathBuf>,
}

/// The problem, if the `criterion` is offered for it.
pub fn define(flags: &Definition, criterion: Criterion) -> Result<Problem<Real>, Refusal> {
    let requests = match &flags.psi {
        // With bursts there is no --p. The 1 stands in for it until the bursts are set below.
        Some(psi) => Model::parse(flags.p.as_deref().unwrap_or("1"), psi, &flags.d)?.into(),
        None => Mixture::parse(&flags.demand, &flags.d)?,
    };
    let mut problem = Problem::from(requests.with_waiting(flags.waiting))
        .with_deadline(flags.deadline.parse()?)?;
    if let Some((after_idle, after_busy)) = flags.bursts.chances() {
        problem = problem.parse_bursts(after_idle, after_busy)?;
    }
    check_criterion(&problem, criterion)?;
    Ok(problem)
}

pub fn read(flags: &arguments::Problem) -> Result<(Problem<Real>, Settings), Refusal> {
    let definition = &flags.definition;
    let (problem, bursts) = (
        define(definition, flags.criterion)?,
        definition.bursts.chances(),
    );
    check_plot(flags.plot.as_deref())?;
    let lists_demands = definition.psi.is_none() && flags.criterion != Criterion::Nash;
    let (digits, rounding) = match &flags.digits {
        Some(text) => (count("digits", text, 1..=MAX_DIGITS)?, Rounding::AsAsked),
        None => (JSON_DIGITS, Rounding::Short),
    };
    let settings = Settings {
        parameters: Parameters::of_problem(&problem, lists_demands, bursts.is_some()),
        criterion: flags.criterion,
        waiting: definition.waiting,
        digits,
        rounding,
        tolerance: definition.tolerance.clone(),
        iterates: lists_demands && bursts.is_none() && has_two_slots(&problem),
        states: flags
            .at
            .iter()
            .map(|text| state(&problem, text))
            .collect::<Result<_, _>>()?,
        recent: flags
            .recent
            .as_deref()
            .map(|slots| recent(&problem, slots))
            .transpose()?,
        plot: flags.plot.clone(),
    };
    Ok((problem, settings))
}

pub fn has_two_slots(problem: &Problem<Real>) -> bool {
    problem.deadline() == Deadline::Slots(2)
}

fn check_criterion(problem: &Problem<Real>, criterion: Criterion) -> Result<(), Refusal> {
    let other_deadline = |what: &str| {
        format!(
            "{what} is defined only for a deadline of 2 slots; use --deadline 2, or \
             --criterion optimal"
        )
    };
    Err(Refusal(match criterion {
        Criterion::Nash if !has_two_slots(problem) => {
            other_deadline("an equilibrium (--criterion nash)")
        }
        Criterion::Approximate if !has_two_slots(problem) => {
            other_deadline("the paper's approximate policy (--criterion approximate)")
        }
        Criterion::Nash if problem.sizes().len() > 1 => {
            "an equilibrium (--criterion nash) is defined only for one size, not for several \
             sizes; give one with --p and --psi, or use --criterion optimal or approximate"
                .into()
        }
        _ => return Ok(()),
    }))
}

pub fn check_plot(plot: Option<&Path>) -> Result<(), Refusal> {
    if let Some(path) = plot
        && !path
            .extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("svg"))
    {
        return Err(Refusal(format!(
            "--plot writes SVG, so its file must end in .svg, and '{}' does not",
            path.display()
        )));
    }
    Ok(())
}

/// The value of `--tolerance`. Text that is no number becomes one that the solver refuses.
pub fn tolerance_of(tolerance: Option<&str>) -> f64 {
    let read = |text: &str| {
        text.parse::<Real>()
            .map_or(f64::NAN, |value| value.to_f64())
    };
    tolerance.map_or(DEFAULT_TOLERANCE, read)
}

fn state(problem: &Problem<Real>, text: &str) -> Result<Real, Refusal> {
    let sizes = problem.sizes().map(|(size, _)| size.clone());
    let largest = sizes.fold(Real::int(0), Real::max);
    let name = if problem.sizes().len() == 1 {
        "psi"
    } else {
        "the largest size"
    };
    let (top, range) = match problem.deadline() {
        Deadline::Slots(2) => (
            Some(largest.clone()),
            format!("to {name} = {}", as_typed(&largest)),
        ),
        Deadline::Slots(slots) => {
            let top = largest * (slots as i32 - 1);
            (
                Some(top.clone()),
                format!("to {}, the most that can be pending", as_typed(&top)),
            )
        }
        _ => (None, "up".into()),
    };
    let refuse = |why: String| {
        Refusal(format!(
            "each amount of pending work in --at must be a number from 0 {range}{why}"
        ))
    };
    let x: Real = text.parse().map_err(|why| refuse(format!(" ({why})")))?;
    if x < Real::int(0) || top.is_some_and(|top| x > top) {
        return Err(refuse(format!(", and {} is not", text.trim())));
    }
    Ok(x)
}

fn recent(problem: &Problem<Real>, slots: &[String]) -> Result<Vec<Option<usize>>, Refusal> {
    if !matches!(problem.deadline(), Deadline::Slots(3..)) {
        return Err(Refusal(
            "--recent matters only under a deadline of 3 or more slots; leave it out".into(),
        ));
    }
    let arrival = |text: &String| {
        let work = text.parse::<Real>().ok();
        let size = problem
            .sizes()
            .position(|(size, _)| Some(size) == work.as_ref());
        if size.is_some() || work == Some(Real::int(0)) {
            return Ok(size);
        }
        let example = problem
            .sizes()
            .last()
            .map_or(String::new(), |(size, _)| as_typed(size));
        Err(Refusal(format!(
            "each slot in --recent must be 0 or the size of a request, such as {example}, and '{}' \
             is neither",
            text.trim()
        )))
    };
    slots.iter().map(arrival).collect()
}

impl Settings {
    pub fn exact(&self, value: &Real) -> Figure {
        Figure::Exact(value.clone(), self.digits)
    }

    pub fn float(&self, value: &f64) -> Figure {
        Figure::Float(*value, self.digits)
    }

    /// What a reader should know of this combination.
    pub fn notes(&self) -> Vec<String> {
        let ours = self.criterion == Criterion::Approximate && self.waiting != Waiting::Fixed;
        let note =
            "The paper has this recipe for the fixed waiting cost alone; we apply it to this one.";
        ours.then(|| note.into()).into_iter().collect()
    }
}
