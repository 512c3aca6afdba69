//! Grading: which questions a problem has, and putting their answers beside the optimum's.

use super::bound::{Optimal, Questions, Unknown, answer};
use super::enclosure::Enclosure;
use super::grade::{Grade, Measure};
use super::layout::{Layout, Reach};
use super::listed::Listed;
use super::rows::Between;
use super::table::{Content, Table};
use crate::model::{Bounds, CostFunction, Deadline, Problem, Quadratic};
use crate::number::{Number, Real, Scalar};
use crate::solve::{DEFAULT_TOLERANCE, Progress, Solution};
use crate::{Error, Result};

/// An exact optimum with more pieces than this takes seconds to list.
const MOST_OPTIMAL_PIECES: usize = 10_000;

/// How to read a table, and how closely to grade it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// What the policy does between the states of two rows.
    pub between: Between,
    /// Where the optimum has no closed form, how far apart the bounds on its cost may be, relatively.
    pub tolerance: f64,
    /// A row's action that is nearer to 0 than this counts as 0, and so pays no fee. The default is 0.
    pub zero_below: f64,
    /// Under [`Between::Linear`], two rows whose states are at most this far apart mark a jump, and are
    /// joined by a step. The default is 0.
    pub jump_width: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            between: Between::default(),
            tolerance: DEFAULT_TOLERANCE,
            zero_below: 0.0,
            jump_width: 0.0,
        }
    }
}

/// Says how good the policy in `table` is for `problem`.
///
/// The work is limited in proportion to the size of the table. Where that does not suffice, the bounds
/// are further apart, and still true.
///
/// # Errors
///
/// If a column that the problem needs is missing; if an action is outside its range, a state has two
/// actions, or the states do not cover their range; or if [`Problem::solve`] fails. The error names the row.
pub fn grade(problem: &Problem<Real>, table: &Table, options: &Options) -> Result<Grade> {
    grade_with_progress(problem, table, options, |_| {})
}

/// [`grade`], which tells `progress` how it goes, many times a second and on the calling thread. It first
/// hears of the search for the optimum, if there is one. A sweep is then a round of narrowing the bounds.
///
/// # Errors
///
/// As for [`grade`].
pub fn grade_with_progress(
    problem: &Problem<Real>,
    table: &Table,
    options: &Options,
    mut progress: impl FnMut(Progress),
) -> Result<Grade> {
    if !(0.0..f64::INFINITY).contains(&options.zero_below) {
        return Err(Error::out_of_range("zero-below", "an amount of 0 or more"));
    }
    if !(0.0..f64::INFINITY).contains(&options.jump_width) {
        return Err(Error::out_of_range("jump-width", "an amount of 0 or more"));
    }
    let (mut warnings, mut notes) = (table.warnings.clone(), table.notes.clone());
    let rules = match &table.content {
        Content::Rows(columns) => {
            let (rules, doubts) = columns.rules(
                problem,
                options.between,
                options.zero_below,
                options.jump_width,
            )?;
            warnings.extend(doubts);
            rules
        }
        Content::Listed(listed) => {
            warnings.extend(other_problem(listed, problem));
            if let Some(grade) = grade_endless(problem, listed, options)? {
                return Ok(Grade { warnings, ..grade });
            }
            listed.rules(problem)?
        }
    };
    let optimum = problem.solve_with_progress(options.tolerance, &mut progress)?;
    let (busy, zero) = (problem.busy_share(), Real::int(0));
    let squares = problem
        .sizes()
        .map(|(size, share)| size.clone().squared() * share);
    let undeferred = squares.fold(zero.clone(), |sum, term| sum + term) * &busy;
    let exact_cost = (rules.never_starts_to_defer() || busy == zero).then_some(undeferred);

    let [residual, regret] = [has_residual(problem, &rules.layout), has_regret(problem)];
    let excess = optimal_costs(problem, &optimum, rules.never_starts_to_defer());
    let refusals = [
        residual.clone().err(),
        excess.as_ref().err().cloned(),
        regret.clone().err(),
    ];
    let questions = Questions {
        residual: residual.is_ok(),
        excess: excess.ok(),
        regret: regret.is_ok(),
        tolerance: options.tolerance / 10.0,
        is_thorough: table.has_pieces(),
    };
    let answers = answer(problem, &rules, &questions, &mut progress)?;
    let cost = match (
        exact_cost,
        answers.cost.low.to_real().zip(answers.cost.high.to_real()),
    ) {
        (Some(cost), _) => Bounds {
            low: cost.clone(),
            high: cost,
        },
        (_, Some((low, high))) if rules.layout.is_short() => Bounds {
            low: low * &busy,
            high: high * &busy,
        },
        (_, Some((low, high))) => Bounds { low, high },
        (_, None) => {
            return Err(Error::Limit(
                "this policy's cost is beyond the range of f64; use other units".into(),
            ));
        }
    };
    let mut found = answers.suprema.into_iter().zip(refusals);
    let [bellman_residual, worst_excess_cost, nash_regret] = std::array::from_fn(|_| -> Measure {
        match found.next().unwrap_or_default() {
            (Some(answer), _) => answer.map_err(|Unknown| NEVER_EMPTY.into()),
            (None, why) => Err(why.unwrap_or_default()),
        }
    });
    if busy == zero {
        notes.push(
            "There are no requests in the long run, so every policy has the average cost 0.".into(),
        );
    } else if busy == Real::int(1) {
        notes.push(
            "With a request in every slot the average cost can depend on the first state. This one \
             is from an empty start."
                .into(),
        );
    }
    Ok(Grade {
        average_cost: Enclosure::around(&cost.low, &cost.high),
        relative_error: relative_error(&cost, &optimum.average_cost),
        optimal_average_cost: optimum.average_cost.clone(),
        bellman_residual,
        worst_excess_cost,
        nash_regret,
        bounds_allow_for_rounding: optimum.search.is_none(),
        warnings,
        notes,
        problem: problem.clone(),
        rules,
        optimum,
    })
}

const NEVER_EMPTY: &str = "The policy was not shown to lead back to an empty system from every state, so \
    its costs from different states cannot be compared.";

fn relative_error(cost: &Bounds<Real>, optimal: &Bounds<Real>) -> Enclosure {
    if optimal.low <= Real::int(0) {
        return Enclosure::ZERO;
    }
    let [low, high] = [&cost.low / &optimal.high - 1, &cost.high / &optimal.low - 1];
    let found = Enclosure::around(&low, &high).not_negative();
    Enclosure::new(found.low.min(f64::MAX), found.high.min(f64::MAX))
}

type Answerable<T = ()> = std::result::Result<T, String>;

fn has_residual(problem: &Problem<Real>, layout: &Layout) -> Answerable {
    Err(match (problem.deadline(), layout.reach) {
        (Deadline::Slots(1), _) => "A deadline of one slot leaves nothing to decide.",
        (Deadline::Slots(allowed), Reach::Slots(own)) if allowed == own => return has_one_order(problem, layout),
        (Deadline::None, Reach::Backlog(_)) => return has_one_order(problem, layout),
        _ => "The policy's rules are for another deadline, so other actions can lead to states that it has no rule for.",
    }
    .into())
}

fn has_one_order(problem: &Problem<Real>, layout: &Layout) -> Answerable {
    match problem.bellman_operator() {
        Err(Error::Undefined(_)) if !layout.is_short() => {
            Err("With several sizes and a fixed fee, the order of service matters too, and a table does not give it.".into())
        }
        _ => Ok(()),
    }
}

fn has_regret(problem: &Problem<Real>) -> Answerable {
    let is_game = problem.deadline() == Deadline::Slots(2) && problem.sizes().len() == 1;
    is_game.then_some(()).ok_or(
        "The game of selfish agents is defined only for one size and a deadline of two slots."
            .into(),
    )
}

/// The optimal cost function, if the problem has an excess cost.
fn optimal_costs(
    problem: &Problem<Real>,
    optimum: &Solution<Real>,
    never_defers: bool,
) -> Answerable<Optimal> {
    if problem.deadline() != Deadline::Slots(2) {
        return Err("It is the excess over one run of arrivals, and so is defined only for a deadline of two slots.".into());
    }
    let [p, q] = problem.chances_after(true);
    let is_endless = q == Real::int(0);
    if let Some(exact) = optimum.closed_form() {
        let per_request = exact.cost_per_request();
        let is_met = never_defers && per_request == problem.largest_size().clone().squared();
        if is_endless && !is_met {
            return Err("At p = 1 a run of arrivals never ends, so it is defined only for a policy that defers nothing from an empty system.".into());
        }
        let is_listed = exact
            .piece_count()
            .is_ok_and(|count| count <= MOST_OPTIMAL_PIECES);
        let cost = is_listed
            .then(|| exact.relative_cost_function().ok())
            .flatten();
        let cost = cost.ok_or(format!(
            "The optimal policy has more than {MOST_OPTIMAL_PIECES} pieces, which is the limit."
        ))?;
        return Ok(Optimal::new(
            &cost,
            0.0,
            Enclosure::around(&per_request, &per_request),
            is_met,
        ));
    }
    match &optimum.search {
        Some(search) if !is_endless => {
            let [low, high] = [&optimum.average_cost.low, &optimum.average_cost.high]
                .map(|cost| cost / problem.busy_share());
            // One step changes J by between those two, so J is within their distance over q of the optimum's.
            let error = ((&high - &low) / q).to_f64();
            Ok(Optimal::new(
                &search.costs()[0],
                error,
                Enclosure::around(&low, &high),
                false,
            ))
        }
        None if p == Real::int(0) => {
            let nothing = CostFunction::whole(&problem.largest_size().to_f64(), Quadratic::zero());
            Ok(Optimal::new(&nothing, 0.0, Enclosure::ZERO, true))
        }
        _ => Err(
            "With several sizes it is found only if runs of arrivals both start and end.".into(),
        ),
    }
}

/// A warning, if the policy's file names other parameters than those of `problem`.
fn other_problem(listed: &Listed, problem: &Problem<Real>) -> Option<String> {
    let is_near = |text: &str, value: &Real| {
        text.parse::<Real>()
            .is_ok_and(|named| (named.to_f64() - value.to_f64()).abs() <= 1e-15 * value.to_f64())
    };
    let differs = |(flag, text): &&(&str, String)| match *flag {
        "p" => !is_near(text, problem.after_idle()) || !is_near(text, problem.after_busy()),
        "p-after-idle" => !is_near(text, problem.after_idle()),
        "p-after-busy" => !is_near(text, problem.after_busy()),
        "d" => !is_near(text, problem.waiting_cost()),
        "waiting" => *text != problem.waiting().to_string(),
        "deadline" => *text != problem.deadline().to_string(),
        _ => !text.split_once(':').is_some_and(|(size, chance)| {
            let mut sizes = problem.sizes();
            sizes.any(|(own, share)| {
                is_near(size, own) && is_near(chance, &(share * problem.busy_share()))
            })
        }),
    };
    let flags: Vec<_> = listed
        .made_for
        .iter()
        .filter(differs)
        .take(6)
        .map(|(flag, text)| format!("--{flag} {text}"))
        .collect();
    (!flags.is_empty()).then(|| {
        format!(
            "The policy was made for another problem, with {}. It is graded for the one that is given here.",
            flags.join(" ")
        )
    })
}

/// With no deadline and free waiting, the optimal policy serves the mean work in every slot. Its backlog
/// has no bound, so no table can hold it; it is graded by being recognised.
fn grade_endless(
    problem: &Problem<Real>,
    listed: &Listed,
    options: &Options,
) -> Result<Option<Grade>> {
    if !listed.is_endless {
        return Ok(None);
    }
    let is_free = problem.deadline() == Deadline::None && *problem.waiting_cost() == Real::int(0);
    let optimum = is_free
        .then(|| problem.solve(options.tolerance))
        .transpose()?;
    let is_same = |optimum: &Solution<Real>| {
        optimum
            .strategy()
            .is_ok_and(|best| listed.equals(&Listed::of_strategy(&best)))
    };
    let Some(optimum) = optimum.filter(is_same) else {
        return Err(Error::InvalidPolicy(
            "its backlog has no bound, so it can be graded only for the problem that it was made for, \
             with no deadline and d = 0"
                .into(),
        ));
    };
    let rules = listed.rules(problem)?;
    let cost = &optimum.average_cost;
    Ok(Some(Grade {
        average_cost: Enclosure::around(&cost.low, &cost.high),
        optimal_average_cost: cost.clone(),
        relative_error: Enclosure::ZERO,
        bellman_residual: Err(
            "The policy's backlog has no bound, so it has no finite cost function.".into(),
        ),
        worst_excess_cost: Err(optimal_costs(problem, &optimum, false)
            .err()
            .unwrap_or_default()),
        nash_regret: Err(has_regret(problem).err().unwrap_or_default()),
        bounds_allow_for_rounding: true,
        warnings: Vec::new(),
        notes: vec![
            "This is the optimal policy with its numbers rounded: it serves the mean work in every \
             slot. The cost is that of the exact policy."
                .into(),
        ],
        problem: problem.clone(),
        rules,
        optimum,
    }))
}
