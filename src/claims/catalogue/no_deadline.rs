//! No deadline at all: a finite one is as good, and at one point the cost is a simple fraction.

use super::deadlines::SMALL_FEE;
use super::linear::OURS;
use super::prelude::*;
use crate::claims::general::{against_simulation, bounds, with_deadline};
use crate::{CostFunction, Deadline, Error, Problem, Quadratic};

/// Points at ψ = 2 whose sufficient deadline is short enough to be solved directly: p, d, and how
/// waiting is charged.
const WITH_SHORT_STAYS: [(&str, &str, Waiting); 4] = [
    ("0.5", "1", Waiting::Fixed),
    ("0.85", "0.05", Waiting::Fixed),
    ("0.5", "0.5", Waiting::Linear),
    ("0.5", "0.1", Waiting::Quadratic),
];

pub(super) static SUFFICES: Claim = Claim {
    id: "deadline-suffices",
    location: OURS,
    title: "if d > 0, some finite deadline is as good as no deadline",
    statement: "With one size and d > 0, the least average cost under some finite deadline equals \
                that with no deadline. The reason is that some optimal policy keeps the pending \
                work below a constant K, and serves at least a constant m in each slot that \
                leaves work. The deadline that is needed depends on the parameters.",
    formulas: &[r"g_L = g_\infty \text{ for } L \ge 1 + \lceil K/m \rceil"],
    functions: &["solve::general::stay::deadline_met"],
    hypothesis: ANY,
    example: SMALL_FEE,
    record: Record::Holds(|t| Ok(vec![("m under the fixed fee, √(d/3)", (t.d / 3).sqrt())])),
    checks: &[
        Check {
            method: Property,
            over: Points::Example,
            text: "At four other sets of parameters, which cover each waiting cost, the problem is \
                   solved with no deadline, and then with the deadline that this policy happens \
                   to meet. The two pairs of bounds on the cost overlap. With a deadline that is \
                   one slot shorter, the bounds are higher.",
            run: |t| {
                let mut holds = true;
                for (p, d, waiting) in WITH_SHORT_STAYS {
                    let model = Model::parse(p, "2", d)?.with_waiting(waiting);
                    let at = |deadline| with_deadline(model.clone(), deadline)?.solve(1e-9);
                    let free = at(Deadline::None)?;
                    let Some(slots) = free.search.and_then(|search| search.sufficient_deadline)
                    else {
                        return Err(Error::Limit("no sufficient deadline was found".into()));
                    };
                    let [low, high] =
                        [free.average_cost.low, free.average_cost.high].map(|end| t.stated(end));
                    let enough = at(Deadline::Slots(slots))?.average_cost;
                    holds &= enough.low <= high && low <= enough.high;
                    holds &= at(Deadline::Slots(slots - 1))?.average_cost.low > high;
                }
                Ok(Finding::Exact(holds))
            },
        },
        Check {
            method: Simulation,
            over: Points::Example,
            text: "Under each waiting cost, the policy for no deadline is simulated for 100,000 \
                   slots. It meets the deadline that the solver reports as sufficient, and its \
                   cost is within 5 standard errors of the upper bound.",
            run: |t| {
                let free =
                    |waiting| with_deadline(t.model.clone().with_waiting(waiting), Deadline::None);
                against_simulation(
                    t,
                    &Waiting::ALL
                        .into_iter()
                        .map(free)
                        .collect::<Result<Vec<_>>>()?,
                )
            },
        },
    ],
    algebra: &[],
    theorems: &["deadline_suffices"],
};

/// The work that is left after 0, 1, 2, 3 and more requests in a row, in sixths.
const SIXTHS: [i64; 5] = [0, 5, 8, 10, 12];

/// The operator reaches its fixed point from the schedule's costs within this many steps.
const MOST_STEPS: usize = 12;

fn fraction() -> Real {
    Real::ratio(86, 45)
}

/// The cost from each state of the schedule, relative to the empty system, supposing that its
/// average cost is `mean`. Each state's equation gives the next state's cost. The last state's
/// equation gives its own cost a second time, and the two agree only if `mean` is right.
///
/// A request leads to the next state, or from the last to itself. An idle slot leads from the last
/// state to the second, and from any other to the empty system.
fn relative_costs(mean: &Real) -> Vec<Real> {
    let work = SIXTHS.map(|sixths| Real::ratio(sixths, 6));
    let mut costs = vec![Real::int(0)];
    for state in 0..work.len() {
        let (if_busy, if_idle) = if state + 1 < work.len() {
            (state + 1, 0)
        } else {
            (state, 1)
        };
        let slot = |arriving: i32, next: usize| {
            (&work[state] + arriving - &work[next]).squared() + i32::from(next > 0)
        };
        costs.push(
            2 * (&costs[state] + mean) - slot(2, if_busy) - slot(0, if_idle) - &costs[if_idle],
        );
    }
    costs
}

pub(super) static FRACTION: Claim = Claim {
    id: "deadline-86-45",
    location: OURS,
    title: "at p = 1/2, ψ = 2, d = 1, deadlines from 3 on cost 86/45",
    statement: "Let the pending work take only the values 0, 5/6, 4/3, 5/3 and 2. A slot with a \
                request moves it to the next value in that list, or keeps it at 2. An idle slot \
                takes it from 2 to 5/6, and from any other value to 0. This policy finishes each \
                request within 3 slots, and costs 86/45 a slot. No policy costs less, even with \
                no deadline.",
    formulas: &[r"g_3 = g_4 = \dots = g_\infty = \frac{86}{45}"],
    functions: &["solve::general::operator::apply"],
    hypothesis: Hypothesis {
        text: "p = 1/2, ψ = 2 and d = 1, under the fixed waiting cost.",
        is_met: |t| has_figure_psi_and_d(t) && p_is(t, 50),
    },
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        Ok(vec![
            ("optimal cost at L = 2", t.model.optimum().average_cost()),
            ("86/45", fraction()),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Example,
            text: "In exact arithmetic, the five equations for the policy's cost from each of its \
                   states have a solution with the average cost 86/45.",
            run: |t| {
                let costs = relative_costs(&t.stated(fraction()));
                Ok(Finding::Exact(costs[4] == costs[5]))
            },
        },
        Check {
            method: HighPrecision,
            over: Points::Example,
            text: "Starting from those costs, exact value iteration with no deadline reaches a \
                   function whose lower and upper bound both equal 86/45. The lower bound holds \
                   for any amount of pending work.",
            run: |t| {
                let operator =
                    with_deadline(t.model.clone(), Deadline::None)?.bellman_operator()?;
                let steps = SIXTHS.into_iter().zip(relative_costs(&fraction()));
                let steps = steps.map(|(sixths, cost)| {
                    (Real::ratio(sixths, 6), Quadratic::zero().raised(&cost))
                });
                let mut costs = vec![CostFunction::through(steps)?];
                for _ in 0..MOST_STEPS {
                    let step = operator.apply(&costs)?;
                    if step.average_cost.low == step.average_cost.high {
                        return Ok(Finding::Exact(
                            step.average_cost.low == t.stated(fraction()),
                        ));
                    }
                    costs = step.costs;
                }
                Err(Error::Limit(format!(
                    "the bounds did not meet in {MOST_STEPS} steps"
                )))
            },
        },
        Check {
            method: Property,
            over: Points::Example,
            text: "The solver's bounds on the cost enclose 86/45 at L = 3, 4 and 5, and lie above \
                   it at L = 2.",
            run: |t| {
                let (problem, cost) = (Problem::from(t.model.clone()), t.stated(fraction()));
                let mut holds = bounds(&problem)?.low > cost;
                for slots in 3..=5 {
                    let found = bounds(&problem.clone().with_deadline(Deadline::Slots(slots))?)?;
                    holds &= found.low <= cost && cost <= found.high;
                }
                Ok(Finding::Exact(holds))
            },
        },
    ],
    algebra: &[],
    theorems: &["deadline_86_45"],
};
