//! The objective, and the renewal argument that turns it into a cost for one run of arrivals.

use std::cmp::Ordering;

use super::prelude::*;
use crate::claims::trial::{MOST_TERMS, too_many_terms};
use crate::crosscheck::linear::{self, Chain};
use crate::number::{Interval, max, power};

pub(super) static LEMMA_3_1: Claim = Claim {
    id: "lemma-3.1",
    location: "Lemma 3.1",
    title: "runs of requests start 1/(p(1 − p)) slots apart on average",
    statement: "A renewal cycle lasts from the start of one run of consecutive requests to the \
                start of the next. Its mean length is 1/(p(1 − p)) slots.",
    formulas: &[r"E[A_{i+1} - A_i] = \frac{1}{p(1 - p)}"],
    functions: &["formulas::optimal::renewal_mean"],
    hypothesis: ANY,
    example: ["0.85", "2", "1"],
    record: Record::Holds(|t| Ok(vec![("mean", (t.paper.renewal_mean)(t.model))])),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Probabilities,
            text: "The series for the mean is summed in interval arithmetic, until a rigorous \
                   bound on the remaining terms is below 2^−bits of the total. The formula lies \
                   within the result. The series does not divide by 1 − 2p, so this also covers \
                   p = 1/2.",
            run: sum_the_series,
        },
        Check {
            method: LinearAlgebra,
            over: Points::Probabilities,
            text: "The arrivals form a Markov chain. The mean time that it takes to start a new \
                   run, from a linear system, agrees with the formula to a relative 1e-9.",
            run: |t| {
                let mean = linear::renewal_mean(t.p.to_f64())?;
                Ok(Finding::within(
                    1e-9,
                    8.0 * f64::EPSILON / t.float.q(),
                    [relative(mean, &(t.paper.renewal_mean)(t.model))],
                ))
            },
        },
        Check {
            method: Simulation,
            over: Points::Probabilities,
            text: "In 400,000 simulated slots, the mean length of a cycle is within 5 standard \
                   errors of the formula.",
            run: |t| {
                t.simulated(
                    &Policy::never_defer(t.model),
                    |run| run.cycle_length,
                    &(t.paper.renewal_mean)(t.model),
                )
            },
        },
    ],
    algebra: &[algebra::renewal::MEAN],
    theorems: &["lemma_3_1"],
};

/// With m = max(p, 1 − p) the j-th term is at most j(j − 1)mʲ. After term n those bounds fall by a
/// ratio of at most r = m(n + 2)/n, so the tail is at most n(n + 1)mⁿ⁺¹/(1 − r).
fn sum_the_series(t: &Trial) -> Result<Finding> {
    let (model, working) = t.on_intervals();
    let (p, q) = (model.arrival_probability(), model.q());
    let m = max(t.p.clone(), t.model.q());
    // In this case the terms would hardly have begun to fall after `MOST_TERMS` of them. Giving up
    // now matters, because a tiny p also makes each term slow to compute.
    if m.to_f64().powi(MOST_TERMS as i32) > 0.5 {
        return Err(too_many_terms());
    }
    let m = m.to_interval(working);
    let mean = (t.paper.renewal_mean)(t.model);
    let (tolerance, mean) = (
        t.tolerance_at(&mean).to_interval(working),
        mean.to_interval(working),
    );
    let below = |a: &Interval, b: &Interval| a.compare(b) == Some(Ordering::Less);
    let (mut sum, mut law, mut run) = (Interval::int(0), Interval::int(0), p.clone());
    for j in 2..MOST_TERMS as i32 {
        law = (law + &run) * &q;
        run = run * p;
        let n = Interval::int(j);
        sum = sum + law.clone() * &n;
        if j % 64 != 0 {
            continue;
        }
        let slack = Interval::int(1) - m.clone() * Interval::int(j + 2) / &n;
        if below(&Interval::int(0), &slack) {
            let tail = power(&m, j as usize + 1) * n * Interval::int(j + 1) / slack;
            if below(&tail, &tolerance) {
                return Ok(Finding::Exact(
                    !below(&mean, &sum) && !below(&(sum + tail), &mean),
                ));
            }
        }
    }
    Err(too_many_terms())
}

pub(super) static OBJECTIVE: Claim = Claim {
    id: "objective",
    location: "Section 2, the optimal scheduling problem",
    title: "the fee is due only when a request is partly deferred",
    statement: "Let v be the part of a new request that is served in its own slot. The cost that \
                is minimised includes the fee d only if v lies strictly between 0 and ψ.",
    formulas: &[r"\text{fee} = d \cdot [0 < v < \psi]"],
    functions: &["model::orbit::average_cost"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Faulty(Fault {
        severity: Severity::Slip,
        summary: "as printed, deferring a whole request is free",
        correction: "The fee is due whenever any part of a request is deferred, even all of it. \
                     The paper's Bellman equation and all its results already charge the fee in \
                     this way.",
        formulas: &[r"\text{fee} = d \cdot [v < \psi]"],
        explanation: "Let the first request of a run defer half of its work, and each later one \
                      all of it. Under the printed objective, that policy costs less than the \
                      optimum of Theorem 3.1.",
        pointwise: false,
        others: &[],
        refute: |t| {
            let policy = Policy::builder(t.model)
                .through(Real::int(0), Affine::constant(t.psi / 2))
                .rest(Affine::constant(t.psi.clone()))?;
            // A share p² of the slots holds a request that is not the first of its run.
            let printed = t.model.average_cost(&policy)?.high - t.d * t.p * t.p;
            let optimal = t.model.optimum().average_cost();
            Ok((printed < optimal).then(|| {
                vec![
                    ("printed objective", printed),
                    ("Theorem 3.1's cost", optimal),
                ]
            }))
        },
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Optimal,
            text: "In exact arithmetic, the optimal policy solves the Bellman equation, and its \
                   cost under the corrected objective is p(1 − p)·J(0).",
            run: |t| {
                let (policy, per_run) =
                    (t.optimal_policy()?, t.model.optimum().cost(&Real::int(0))?);
                let agree = t.model.average_cost(&policy)?.high == per_run * t.p * t.model.q();
                Ok(Finding::Exact(agree && t.is_optimal(&policy)?))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Optimal,
            text: "The optimal policy's cost under the corrected objective is computed from the \
                   stationary distribution of its states. It equals p(1 − p)·J(0), with J from \
                   value iteration, to a relative 1e-6.",
            run: |t| {
                let (chain, grid) = (
                    Chain::new(t.float, &t.optimal_policy()?.to_f64(), 0.0)?,
                    t.case.grid()?,
                );
                let per_run = chain.average_cost()? / (t.p.to_f64() * t.float.q());
                let bound = grid.error_bound / per_run + chain.cost_error();
                Ok(Finding::within(
                    1e-6,
                    bound,
                    [grid.cost(0.0) / per_run - 1.0],
                ))
            },
        },
    ],
    algebra: &[],
    theorems: &["objective", "objective_as_printed"],
};

pub(super) static AVERAGE_COST: Claim = Claim {
    id: "average-cost",
    location: "Section 3, after Lemma 3.1",
    title: "the average cost is p(1 − p)·J(0)",
    statement: "Let J(0) be the least expected cost of one run of requests that starts with an \
                empty system. The long-run cost per slot is J(0) divided by the mean time from \
                the start of one run to the start of the next.",
    formulas: &[r"\frac{J(0)}{E[A_{i+1} - A_i]} = p(1 - p)J(0)"],
    functions: &["solve::optimum::average_cost"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        let optimum = t.model.optimum();
        Ok(vec![
            ("J(0)", optimum.cost(&Real::int(0))?),
            ("average cost", optimum.average_cost()),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "In exact arithmetic, the optimal policy's cost per slot, averaged over the \
                   long-run distribution of pending work, is J(0) divided by that mean time.",
            run: |t| {
                let renewed =
                    t.model.optimum().cost(&Real::int(0))? / (t.paper.renewal_mean)(t.model);
                Ok(Finding::Exact(
                    t.model.average_cost(&t.optimal_policy()?)?.high == renewed,
                ))
            },
        },
        Check {
            method: LinearAlgebra,
            over: Points::All,
            text: "For both the optimal policy and the equilibrium, the average cost is computed \
                   in two ways: from the stationary distribution, and as the policy's cost of a \
                   run divided by that mean time. Both agree with the exact value to a relative \
                   1e-9.",
            run: |t| {
                let (mut errors, mut bound) = (Vec::new(), 0.0);
                for (policy, exact) in [
                    (t.optimal_policy()?, t.model.optimum().average_cost()),
                    (t.equilibrium()?, t.model.equilibrium().average_cost()),
                ] {
                    let chain = Chain::new(t.float, &policy.to_f64(), 0.0)?;
                    bound += chain.cost_error();
                    errors.push(relative(chain.average_cost()?, &exact));
                    errors.push(relative(
                        chain.run_cost()?,
                        &(exact * (t.paper.renewal_mean)(t.model)),
                    ));
                }
                Ok(Finding::within(1e-9, bound, errors))
            },
        },
        Check {
            method: Simulation,
            over: Points::Optimal,
            text: "In 400,000 simulated slots, the optimal policy's cost per slot is within 5 \
                   standard errors of that value.",
            run: |t| {
                let exact =
                    t.model.optimum().cost(&Real::int(0))? / (t.paper.renewal_mean)(t.model);
                t.simulated(&t.optimal_policy()?, |run| run.average_cost, &exact)
            },
        },
    ],
    algebra: &[],
    theorems: &["least_average_cost", "bellman_solution"],
};

/// The chance that a cycle lasts `j` slots, summed over all patterns of arrivals in the `j` slots
/// after its start.
fn enumerated_law(t: &Trial, j: usize) -> Real {
    let chance = |pattern: u32| {
        let busy = pattern.count_ones() as usize;
        power(t.p, busy) * power(&t.model.q(), j - busy)
    };
    // Bit i is slot i + 1. The slot before those holds a request.
    let starts_of_runs = |pattern: u32| pattern & !(pattern << 1 | 1);
    let patterns = (0..1 << j).filter(|&pattern| starts_of_runs(pattern) == 1 << (j - 1));
    patterns.fold(Real::int(0), |sum, pattern| sum + chance(pattern))
}

fn is_the_law(t: &Trial, formula: impl Fn(usize) -> Real) -> Result<Finding> {
    Ok(Finding::Exact(
        (2..=10).all(|j| t.stated(formula(j)) == enumerated_law(t, j)),
    ))
}

pub(super) static RENEWAL_LAW: Claim = Claim {
    id: "renewal-law",
    location: "Appendix, proof of Lemma 3.1",
    title: "the distribution of the time between runs of requests",
    statement: "A cycle lasts from the start of one run of requests to the start of the next. Its \
                length is j slots with probability Σ pʲ(1 − p)ʲ⁻ᵏ, summed over k from 1 to j − 1.",
    formulas: &[r"P(j) = \sum_{k=1}^{j-1} p^j(1 - p)^{j-k}"],
    functions: &["claims::catalogue::renewal::enumerated_law"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Faulty(Fault {
        severity: Severity::Misprint,
        summary: "pʲ should be pᵏ",
        correction: "The probability is Σ pᵏ(1 − p)ʲ⁻ᵏ, as the next line of the proof has it.",
        formulas: &[r"P(j) = \sum_{k=1}^{j-1} p^k(1 - p)^{j-k}"],
        explanation: "A cycle lasts two slots if its first request is followed by an idle slot and \
                      then by a request. The printed sum does not give the chance of that.",
        pointwise: false,
        others: &[],
        refute: |t| {
            let (printed, actual) = (t.p * t.p * t.model.q(), enumerated_law(t, 2));
            Ok((printed != actual).then(|| vec![("printed P(2)", printed), ("true P(2)", actual)]))
        },
    }),
    checks: &[Check {
        method: HighPrecision,
        over: Points::Probabilities,
        text: "For each j up to 10, the corrected sum is exactly the total chance of all the \
               patterns of arrivals that make a cycle of j slots.",
        run: |t| {
            is_the_law(t, |j| {
                (1..j).fold(Real::int(0), |sum, k| {
                    sum + power(t.p, k) * power(&t.model.q(), j - k)
                })
            })
        },
    }],
    algebra: &[algebra::renewal::LAW_AS_PRINTED, algebra::renewal::LAW],
    theorems: &["renewal_law", "renewal_law_as_printed"],
};

pub(super) static RENEWAL_SUM: Claim = Claim {
    id: "renewal-sum",
    location: "Appendix, proof of Lemma 3.1",
    title: "one closed form gives that distribution for every p",
    statement: "For every p, the chance that j slots pass from the start of one run of requests to \
                the start of the next is p(1 − p)((1 − p)ʲ⁻¹ − pʲ⁻¹)/(1 − 2p).",
    formulas: &[r"P(j) = p(1 - p)\frac{(1 - p)^{j-1} - p^{j-1}}{1 - 2p}"],
    functions: &["claims::catalogue::renewal::enumerated_law"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Faulty(Fault {
        severity: Severity::Misprint,
        summary: "it divides by zero at p = 1/2; Lemma 3.1 holds there too",
        correction: "The form holds for p ≠ 1/2. At p = 1/2 the chance is (j − 1)/2ʲ, and the mean \
                     is still 4.",
        formulas: &[r"p = \frac{1}{2} \implies P(j) = \frac{j - 1}{2^j}"],
        explanation: "At p = 1/2 the formula divides by zero, although the chance itself is well \
                      defined.",
        pointwise: true,
        others: &[],
        refute: |t| {
            let divisor = 1 - 2 * t.p;
            Ok((divisor == Real::int(0))
                .then(|| vec![("1 − 2p", divisor), ("true P(3)", enumerated_law(t, 3))]))
        },
    }),
    checks: &[Check {
        method: HighPrecision,
        over: Points::Probabilities,
        text: "For each j up to 10, the closed form, or the corrected one at p = 1/2, is exactly \
               the total chance of all the patterns of arrivals that make a cycle of j slots.",
        run: |t| {
            let q = t.model.q();
            is_the_law(t, |j| {
                if q == *t.p {
                    power(t.p, j) * (j as i32 - 1)
                } else {
                    t.p * &q * (power(&q, j - 1) - power(t.p, j - 1)) / (1 - 2 * t.p)
                }
            })
        },
    }],
    algebra: &[algebra::renewal::SUM_AS_PRINTED, algebra::renewal::SUM],
    theorems: &["renewal_sum", "renewal_sum_as_printed"],
};
