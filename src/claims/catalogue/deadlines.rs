//! Deadlines of any length: the state, and how the cost depends on the deadline.

use super::linear::OURS;
use super::prelude::*;
use crate::claims::general::{
    against_brute_force, against_simulation, bounds, is_fixed_point, with_deadline,
};
use crate::crosscheck::brute_force::{self, Order};
use crate::crosscheck::total_work;
use crate::{Deadline, Mixture, Problem};

/// A fee so small that a longer deadline is worth much.
pub(super) const SMALL_FEE: [&str; 3] = ["0.5", "2", "0.1"];

/// Each deadline at which every order of service is tried, with the number of grid cells in the
/// largest size.
const GRIDS: [(usize, usize); 2] = [(3, 12), (4, 6)];

/// Six problems in which the claim says that the oldest request should be served first: one size
/// under each waiting cost, the sizes ψ/3 and ψ under the linear and the quadratic one, and one
/// size in bursts.
fn reducible(t: &Trial) -> Result<Vec<Problem<Real>>> {
    let one = Waiting::ALL.map(|waiting| t.model.clone().with_waiting(waiting).into());
    let two = Mixture::new(
        [(t.psi / 3, t.p / 2), (t.psi.clone(), t.p / 2)],
        t.d.clone(),
    )?;
    let two = [Waiting::Linear, Waiting::Quadratic]
        .map(|waiting| two.clone().with_waiting(waiting).into());
    let bursty = Problem::from(t.model.clone()).with_bursts(t.p / 5, (1 + t.p) / 2)?;
    Ok(one.into_iter().chain(two).chain([bursty]).collect())
}

/// How much more the best policy that serves the oldest first costs than the best of any order, on a
/// grid, as a share of the largest size squared.
fn loss_from_order(
    t: &Trial,
    problem: &Problem<Real>,
    (slots, cells): (usize, usize),
) -> Result<f64> {
    let cost = |order| brute_force::average_cost(&problem.to_f64(), slots, cells, order);
    let factor = t.stated(Real::int(1)).to_f64();
    Ok((factor * cost(Order::OldestFirst)? - cost(Order::Any)?)
        / problem.largest_size().to_f64().powi(2))
}

pub(super) static STATE: Claim = Claim {
    id: "deadline-state",
    location: OURS,
    title: "the pending work and recent arrivals suffice as the state",
    statement: "Let the deadline be L slots. With one size, or with a waiting cost that depends on \
                the total pending work alone, it is optimal to serve the oldest request first. \
                The state is then just the pending work and the arrivals of the last L − 1 slots, \
                and the Bellman inequalities on that state bound the least average cost. With \
                several sizes and a fixed fee, another order of service can cost less.",
    formulas: &[
        r"0 \le u \le \psi \times \text{recent arrivals}",
        r"\text{unfinished requests} = \lceil u/\psi \rceil",
    ],
    functions: &[
        "solve::general::queue::sweep",
        "solve::general::backlog::sweep",
    ],
    hypothesis: ANY,
    example: SMALL_FEE,
    record: Record::Holds(|t| {
        Ok(vec![(
            "optimal cost at L = 2",
            t.model.optimum().average_cost(),
        )])
    }),
    checks: &[
        Check {
            method: BruteForce,
            over: Points::Example,
            text: "On a grid whose state has the work left of each request, serving the oldest \
                   first costs the same as the best order, within 1e-10·ψ². This is tested at \
                   L = 3 and 4, in six cases: one size under each of the three waiting costs, two \
                   sizes under the linear and the quadratic one, and one size in bursts.",
            run: |t| {
                let problems = reducible(t)?;
                let cases = problems
                    .iter()
                    .flat_map(|problem| GRIDS.map(|grid| loss_from_order(t, problem, grid)));
                let losses = cases.collect::<Result<Vec<_>>>()?;
                Ok(Finding::within(1e-10, 2.0 * brute_force::TOLERANCE, losses))
            },
        },
        Check {
            method: BruteForce,
            over: Points::Example,
            text: "In the same six cases at L = 3, the best order on a grid of 12 cells costs no \
                   less than the solver's lower bound, and at most 1% more.",
            run: |t| against_brute_force(t, &reducible(t)?, GRIDS[0]),
        },
        Check {
            method: BruteForce,
            over: Points::Example,
            text: "With the sizes ψ/6 and ψ under the fixed fee at L = 3, serving the oldest first \
                   costs over 1e-4·ψ² more on that grid than the best order.",
            run: |t| {
                let demands = [(t.psi / 6, t.p / 2), (t.psi.clone(), t.p / 2)];
                let problem = Mixture::new(demands, t.d.clone())?.into();
                Ok(Finding::Exact(
                    loss_from_order(t, &problem, GRIDS[0])? > 1e-4,
                ))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Example,
            text: "Value iteration on a grid of 16 cells for each request is within 0.3% of the \
                   solver's bounds. This is tested for one size, under each waiting cost at \
                   L = 3, and under the fixed fee with no deadline. This check has no error \
                   bound, so it cannot refute the claim.",
            run: |t| {
                let three = Waiting::ALL.map(|waiting| (waiting, Deadline::Slots(3)));
                let cases = three.into_iter().chain([(Waiting::Fixed, Deadline::None)]);
                let errors = cases.map(|(waiting, deadline)| {
                    let problem = with_deadline(t.model.clone().with_waiting(waiting), deadline)?;
                    let numerical = total_work::average_cost(&problem.to_f64(), 16)?;
                    Ok(relative(numerical, &t.stated(bounds(&problem)?.low)))
                });
                Ok(Finding::supporting(
                    3e-3,
                    errors.collect::<Result<Vec<_>>>()?,
                ))
            },
        },
        Check {
            method: Simulation,
            over: Points::Example,
            text: "In the first check's six cases at L = 4, the solver's policy meets every \
                   deadline in 100,000 simulated slots. Its cost is within 5 standard errors of \
                   the upper bound.",
            run: |t| {
                let problems = reducible(t)?
                    .into_iter()
                    .map(|problem| problem.with_deadline(Deadline::Slots(4)));
                against_simulation(t, &problems.collect::<Result<Vec<_>>>()?)
            },
        },
    ],
    algebra: &[],
    theorems: &["deadline_state", "deadline_state_other_order"],
};

fn under_each_cost(t: &Trial) -> [Problem<Real>; 3] {
    Waiting::ALL.map(|waiting| t.model.clone().with_waiting(waiting).into())
}

pub(super) static TWO_SLOTS: Claim = Claim {
    id: "deadline-two",
    location: OURS,
    title: "with a deadline of two slots, our problem is the paper's",
    statement: "With a deadline of L = 2 slots, the paper's cost function is a fixed point of our \
                Bellman operator for general deadlines. So the least average cost is the paper's.",
    formulas: &[r"TJ - J = (1 - p)J(0)", r"g_2 = p(1 - p)J(0)"],
    functions: &["solve::general::operator::apply"],
    hypothesis: ANY,
    example: ["0.85", "2", "1"],
    record: Record::Holds(|t| Ok(vec![("optimal cost", t.model.optimum().average_cost())])),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Optimal,
            text: "In exact arithmetic, applying the operator once to the paper's cost function \
                   gives a lower and an upper bound that both equal the optimal cost. This is \
                   tested wherever the function has at most 200 pieces.",
            run: |t| {
                is_fixed_point(
                    &t.model.clone().into(),
                    &t.stated(t.model.optimum().average_cost()),
                )
            },
        },
        Check {
            method: BruteForce,
            over: Points::Example,
            text: "Under each waiting cost, a search on a grid of 100 cells, whose state has the \
                   work left of each request, costs no less than the closed form, and at most 1% \
                   more.",
            run: |t| against_brute_force(t, &under_each_cost(t), (2, 100)),
        },
    ],
    algebra: &[],
    theorems: &["deadline_two"],
};

/// Whether no lower bound is above the upper bound for an earlier one of the `deadlines`.
fn never_rises(t: &Trial, deadlines: impl Iterator<Item = Deadline> + Clone) -> Result<Finding> {
    let mut holds = true;
    for problem in under_each_cost(t) {
        let mut least: Option<Real> = None;
        for deadline in deadlines.clone() {
            let cost = bounds(&problem.clone().with_deadline(deadline)?)?;
            holds &= least
                .as_ref()
                .is_none_or(|least| t.stated(cost.low) <= *least);
            least = Some(least.map_or(cost.high.clone(), |least| least.min(cost.high)));
        }
    }
    Ok(Finding::Exact(holds))
}

pub(super) static MONOTONE: Claim = Claim {
    id: "deadline-monotone",
    location: OURS,
    title: "the least cost never rises with the deadline",
    statement: "A policy that meets a deadline of L slots meets each longer one at the same cost. \
                So the least average cost never rises as L grows. It starts from pψ² at L = 1, \
                and moves towards the cost with no deadline.",
    formulas: &[r"p\psi^2 = g_1 \ge g_2 \ge g_3 \ge \dots \ge g_\infty"],
    functions: &["solve::general::solver::solve"],
    hypothesis: ANY,
    example: SMALL_FEE,
    record: Record::Holds(|t| {
        Ok(vec![
            ("optimal cost at L = 1", t.p * t.psi * t.psi),
            ("optimal cost at L = 2", t.model.optimum().average_cost()),
        ])
    }),
    checks: &[
        Check {
            method: Property,
            over: Points::Figures,
            text: "Under each waiting cost and for L = 1 to 4, the solver's lower bound on the \
                   cost is never above its upper bound for a shorter deadline.",
            run: |t| never_rises(t, (1..=4).map(Deadline::Slots)),
        },
        Check {
            method: Property,
            over: Points::Example,
            text: "The same holds at a small fee, for L = 1 to 6 and for no deadline.",
            run: |t| never_rises(t, (1..=6).map(Deadline::Slots).chain([Deadline::None])),
        },
    ],
    algebra: &[],
    theorems: &["deadline_monotone"],
};

/// The two bounds on the least cost at d = 0: the square of the mean work in a slot, and that plus
/// the variance of the work divided by `slots`.
fn limits_without_fee(t: &Trial, slots: i32) -> [Real; 2] {
    let floor = (t.p * t.psi).squared();
    [
        floor.clone(),
        floor + t.p * t.model.q() * t.psi * t.psi / slots,
    ]
}

pub(super) static FREE_WAITING: Claim = Claim {
    id: "deadline-free-waiting",
    location: OURS,
    title: "with free waiting, long deadlines cost nearly (pψ)²",
    statement: "At d = 0 no policy costs less than (pψ)², because the mean load is pψ, and the \
                mean of a square is at least the square of the mean. With a deadline of L slots, \
                spreading each request evenly over them costs p(1 − p)ψ²/L more than that. So the \
                least cost tends to (pψ)² as L grows.",
    formulas: &[r"(p\psi)^2 \le g_L \le (p\psi)^2 + \frac{p(1 - p)\psi^2}{L}"],
    functions: &["solve::general::solver::solve"],
    hypothesis: Hypothesis {
        text: "0 < p < 1 and ψ > 0. The claim sets d to 0.",
        is_met: |_| true,
    },
    example: ["0.5", "2", "0"],
    record: Record::Holds(|t| {
        let [floor, spread] = limits_without_fee(t, 10);
        Ok(vec![
            ("the limit", floor),
            ("even spreading at L = 10", spread),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Probabilities,
            text: "For L = 1 to 8, the cost of even spreading is summed exactly over every pattern \
                   of arrivals in L slots. It is as stated.",
            run: |t| {
                let holds = (1..=8).all(|slots| {
                    let terms = (0..1_u32 << slots).map(|pattern| {
                        let chances = (0..slots).map(|slot| match pattern >> slot & 1 {
                            1 => t.p.clone(),
                            _ => t.model.q(),
                        });
                        let load = t.psi * pattern.count_ones() as i32 / slots;
                        chances.fold(load.squared(), |term, chance| term * chance)
                    });
                    let [_, spread] = limits_without_fee(t, slots);
                    terms.fold(Real::int(0), |sum, term| sum + term) == t.stated(spread)
                });
                Ok(Finding::Exact(holds))
            },
        },
        Check {
            method: Property,
            over: Points::Figures,
            text: "For L = 1 to 5, the solver's bounds at a tolerance of 1e-3 overlap the range \
                   from (pψ)² to the cost of even spreading.",
            run: |t| {
                let mut holds = true;
                for slots in 1..=5 {
                    let model = Model::new(t.p.clone(), t.psi.clone(), Real::int(0))?;
                    let problem = with_deadline(model, Deadline::Slots(slots as usize))?;
                    let cost = problem.solve(1e-3)?.average_cost;
                    let [floor, spread] = limits_without_fee(t, slots).map(|end| t.stated(end));
                    holds &= floor <= cost.high && cost.low <= spread;
                }
                Ok(Finding::Exact(holds))
            },
        },
    ],
    algebra: &[],
    theorems: &["deadline_free_waiting"],
};
