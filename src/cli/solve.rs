//! `solve`: putting together what is printed about any problem.

use deferlab::{Deadline, MAX_STAGES, Problem, Real};

use super::answer::{Answer, Chosen};
use super::arguments::Solve;
use super::closed_form::{self, Request};
use super::figure::Figure;
use super::problem::{self, Settings, has_two_slots};
use super::refusal::Refusal;
use super::solution::{Basis, Display, Extras, Note, Solution, WrittenCertificate};
use super::values::{Criterion, Format, count};
use super::{digest, proof, rules};

const DEFAULT_ATOMS: usize = 5;
const MOST_ATOMS: usize = 100;

const ROUNDING: &str = "The bounds come from f64: they are widened by an estimate of the rounding \
    error, and do not rigorously allow for it. The average cost is the shortest decimal between them.";

pub fn solve(flags: &Solve, format: Format) -> Result<Solution, Refusal> {
    let (problem, settings) = problem::read(&flags.problem)?;
    let request = read_request(flags, format, &problem, &settings)?;
    proof::check_request(flags, &problem)?;
    let mut answer = Answer::new(problem, settings)?;
    let certificate = proof::prove(&mut answer, flags.certificate.is_some())?;
    let Answer {
        problem,
        settings,
        optimum,
        ..
    } = &answer;
    let search = optimum.search.as_ref();
    let basis = basis(&answer, certificate.is_some());
    let mean_square: Real = problem
        .sizes()
        .map(|(size, share)| size * size * share)
        .sum();
    let mut solution = Solution {
        parameters: settings.parameters.clone(),
        criterion: settings.criterion,
        waiting: settings.waiting,
        digits: settings.digits,
        guarantee: guarantee(basis, settings.digits),
        average_cost: answer.cost_figure(),
        average_cost_bounds: answer.bounds_text(),
        bounds_allow_for_rounding: answer.tolerance.is_none() || certificate.is_some(),
        policies: Vec::new(),
        at: answer.states()?,
        extras: Extras {
            tolerance: answer.tolerance.clone(),
            sweeps: search.map(|search| search.sweeps),
            pruning_error: search.map(|search| format!("{:.1e}", search.pruning_error)),
            backlog_cap: search
                .and_then(|search| Some(settings.float(&search.backlog_cap?).to_string())),
            sufficient_deadline: search.and_then(|search| search.sufficient_deadline),
            ..Extras::default()
        },
        notes: settings.notes().into_iter().map(Note::Everywhere).collect(),
        digest: None,
        display: Display {
            rounding: settings.rounding,
            basis,
            never_defer_cost: settings.exact(&(mean_square * problem.busy_share())),
            shows_cost_function: flags.cost_function,
            offers_cost_function: false,
            search_for_worse: None,
        },
    };
    match &answer.policy {
        Chosen::ClosedForm(forms) => {
            closed_form::add(forms, &request, &problem.busy_share(), &mut solution)?
        }
        Chosen::Heuristic(exact) => {
            solution.extras.optimal_average_cost =
                Some(Figure::Bounded(optimum.average_cost.clone()));
            solution.extras.optimal_average_cost_bounds = Some(optimum.average_cost.to_decimals(0));
            if request.lists_pieces {
                solution.policies = rules::exact_list(problem, exact, settings);
            }
        }
        Chosen::Optimal(strategy) => {
            if request.lists_pieces {
                solution.policies = rules::list(problem, strategy, settings);
            }
            if !matches!(problem.deadline(), Deadline::Slots(..=2)) {
                solution.digest = Some(digest::of(problem, strategy, request.lists_pieces));
            }
            let notes = rules::notes(problem, strategy, settings, search);
            solution
                .notes
                .extend(notes.into_iter().map(Note::Everywhere));
        }
    }
    answer.plot()?;
    if let Some((certificate, file)) = certificate.zip(flags.certificate.as_ref()) {
        certificate.write(file)?;
        solution.extras.certificate = Some(WrittenCertificate {
            file: file.display().to_string(),
            average_cost_bounds: certificate.bounds(),
            pieces: certificate.pieces(),
        });
    }
    Ok(solution)
}

fn read_request(
    flags: &Solve,
    format: Format,
    problem: &Problem<Real>,
    settings: &Settings,
) -> Result<Request, Refusal> {
    for (flag, value) in [("stages", &flags.stages), ("atoms", &flags.atoms)] {
        if value.is_some() && !has_two_slots(problem) {
            return Err(Refusal(format!(
                "--{flag} works only with a deadline of 2 slots; leave out --{flag} or --deadline"
            )));
        }
    }
    let read = |flag, text: &Option<String>, most| {
        text.as_ref()
            .map(|text| count(flag, text, 0..=most))
            .transpose()
    };
    let request = Request {
        atoms: read("atoms", &flags.atoms, MOST_ATOMS)?.unwrap_or(DEFAULT_ATOMS),
        stages: read("stages", &flags.stages, MAX_STAGES)?,
        lists_pieces: !flags.no_pieces,
        lists_costs: flags.cost_function || matches!(format, Format::Json),
    };
    if request.stages.is_some() && settings.criterion != Criterion::Optimal {
        return Err(Refusal(
            "--stages works only with --criterion optimal; leave out --stages or --criterion"
                .into(),
        ));
    }
    Ok(request)
}

fn basis(answer: &Answer, is_proved: bool) -> Basis {
    match answer.policy {
        Chosen::ClosedForm(_) => Basis::ClosedForm,
        Chosen::Heuristic(_) => Basis::Heuristic,
        Chosen::Optimal(_) if answer.tolerance.is_none() => Basis::ExactCost,
        Chosen::Optimal(_) if is_proved => Basis::ProvedBounds,
        Chosen::Optimal(_) => Basis::EstimatedBounds,
    }
}

fn guarantee(basis: Basis, digits: usize) -> String {
    let rounded = format!("correctly rounded to {digits} significant digits");
    match basis {
        Basis::ClosedForm => format!("Every result is {rounded}. One with fewer is exact."),
        Basis::Heuristic => {
            format!("The policy is {rounded}, and its cost lies within the bounds. {ROUNDING}")
        }
        Basis::ExactCost => format!(
            "The average cost is from a closed form, and is {rounded}. The policy attains it, and \
             its numbers are rounded to f64."
        ),
        Basis::ProvedBounds => "The bounds on the least average cost were proved in \
            exact fractions, and so allow for rounding. The average cost is the shortest decimal \
            between them. The policy shown is in f64, and its actions are only near the optimal \
            ones. With all its digits it costs at most the upper bound, if our estimate of its \
            rounding error holds."
            .into(),
        Basis::EstimatedBounds => format!(
            "No policy costs less than the lower bound, and this one, with all its digits, at most \
             the upper. Its actions are only near the optimal ones. {ROUNDING}"
        ),
    }
}
