//! Requests of several sizes: the draft's algorithm and figure, and our own solver.

use super::prelude::*;
use super::quadratic_optimum::DRAFT;
use crate::claims::algorithm::{self, Update};
use crate::crosscheck::discrete;
use crate::{CostFunction, Mixture, Problem, Quadratic};

const ROUNDS: usize = 6;

/// The parameters at which [`two_sizes`] gives the two cases of the draft's figure.
const DRAFT_FIGURE: [&str; 3] = ["0.9", "2", "1"];

/// The sizes ψ/2 and 3ψ/2, where a share `ninths`/9 of the requests has the smaller.
fn two_sizes(t: &Trial, ninths: i32, waiting: Waiting) -> Result<Mixture<Real>> {
    let demands = [
        (t.psi / 2, t.p * ninths / 9),
        (t.psi * 3 / 2, t.p * (9 - ninths) / 9),
    ];
    Ok(Mixture::new(demands, t.d.clone())?.with_waiting(waiting))
}

/// Whether the algorithm's policies are those of exact value iteration under `waiting`, from the
/// draft's first later cost (1 + d)u².
fn is_value_iteration(t: &Trial, update: Update, waiting: Waiting) -> Result<bool> {
    let mut same = true;
    for ninths in [2, 7] {
        let mixture = two_sizes(t, ninths, waiting)?;
        let given = Mixture::new(mixture.demands(), t.stated(t.d.clone()))?;
        let price = mixture.largest().waiting_price();
        let start = Quadratic::new(t.p + t.d, Real::int(0), Real::int(0))
            .minus(&price)
            .times(&(1 / t.p));
        let mut cost = CostFunction::whole(mixture.largest().demand(), start);
        let operator = Problem::from(mixture).bellman_operator()?;
        for rounds in 0..=ROUNDS {
            let (mut next, rules) = operator.minimise(&[cost], true)?;
            let mut pairs = rules[1..]
                .iter()
                .zip(algorithm::policies(&given, rounds, update));
            same &= pairs.all(|(a, b)| most_apart(a, &b) == Real::int(0));
            cost = next.remove(0);
        }
    }
    Ok(same)
}

pub(super) static ALGORITHM: Claim = Claim {
    id: "quadratic-algorithm-1",
    location: DRAFT,
    title: "Algorithm 1 gives the optimal policy for several sizes",
    statement: "For several sizes under the quadratic waiting cost, k rounds of Algorithm 1 give \
                the optimal policy with at most k more requests. Each round updates the later \
                cost au² + bu of deferring u, and adds d to its coefficient b. The algorithm \
                stops when a round changes nothing.",
    formulas: &[
        r"a = 1 - \sum_m \frac{p_m}{1 + a_m}",
        r"b = d + \sum_m \frac{p_m(2\psi_m a_m + b_m)}{1 + a_m}",
    ],
    functions: &["claims::algorithm::policies"],
    hypothesis: ANY,
    example: DRAFT_FIGURE,
    record: Record::Faulty(Fault {
        severity: Severity::Slip,
        summary: "as printed it solves the problem with a linear waiting cost",
        correction: "Each round must add d to the coefficient a, and not to b. The coefficients \
                     then converge but need never repeat, so the algorithm must stop at a \
                     tolerance.",
        formulas: &[
            r"a = 1 + d - \sum_m \frac{p_m}{1 + a_m}",
            r"b = \sum_m \frac{p_m(2\psi_m a_m + b_m)}{1 + a_m}",
        ],
        explanation: "Take the sizes ψ/2 and 3ψ/2, with the probabilities 2p/9 and 7p/9. After six \
                      rounds, the printed and the corrected algorithm make the larger size defer \
                      different amounts, which are shown at two states.",
        pointwise: false,
        others: &[],
        refute: |t| {
            // The larger size may pass the limit on ψ.
            let Ok(mixture) = two_sizes(t, 2, Waiting::Quadratic) else {
                return Ok(None);
            };
            let [printed, corrected] = [Update::AsPrinted, Update::Corrected]
                .map(|update| algorithm::policies(&mixture, ROUNDS, update).remove(1));
            let (zero, top) = (&Real::int(0), mixture.largest().demand());
            Ok((printed != corrected).then(|| {
                vec![
                    ("x = 0, as printed", printed.action(zero)),
                    ("x = 0, corrected", corrected.action(zero)),
                    ("x = 3ψ/2, as printed", printed.action(top)),
                    ("x = 3ψ/2, corrected", corrected.action(top)),
                ]
            }))
        },
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Example,
            text: "For both sets of probabilities in the draft's figure, and up to six rounds, the \
                   corrected algorithm gives exactly the policies of the k-stage problem, at \
                   every state.",
            run: |t| {
                Ok(Finding::Exact(is_value_iteration(
                    t,
                    Update::Corrected,
                    Waiting::Quadratic,
                )?))
            },
        },
        Check {
            method: HighPrecision,
            over: Points::Example,
            text: "As printed, the algorithm gives exactly the policies of value iteration under \
                   the linear waiting cost d·u, from the same start.",
            run: |t| {
                Ok(Finding::Exact(is_value_iteration(
                    t,
                    Update::AsPrinted,
                    Waiting::Linear,
                )?))
            },
        },
    ],
    algebra: &[],
    theorems: &["quadratic_algorithm_1", "quadratic_algorithm_1_as_printed"],
};

pub(super) static FIGURE: Claim = Claim {
    id: "quadratic-two-sizes",
    location: DRAFT,
    title: "the shapes of the policies for the sizes 1 and 3",
    statement: "Take the sizes 1 and 3, with the probabilities (0.2, 0.7) or (0.7, 0.2). A large \
                request defers more than a small one, and defers something even from an empty \
                system. A small request can defer at most its size, and for (0.7, 0.2) it does so \
                at some states. When large requests are the likelier ones, a large request defers \
                less, and a small one no more.",
    formulas: &[r"\pi(\psi_1, x) \le \pi(\psi_2, x)", r"\pi(\psi_2, 0) > 0"],
    functions: &["solve::general::iteration::converge"],
    hypothesis: Hypothesis {
        text: "p = 0.9, a middle size of ψ = 2, and d = 1.",
        is_met: |t| has_figure_psi_and_d(t) && p_is(t, 90),
    },
    example: DRAFT_FIGURE,
    record: Record::Holds(|t| {
        let first = |ninths| {
            Ok(algorithm::policies(
                &two_sizes(t, ninths, Waiting::Quadratic)?,
                ROUNDS,
                Update::Corrected,
            )[1]
            .action(&Real::int(0)))
        };
        Ok(vec![
            ("size 3 at x = 0, six rounds, (0.2, 0.7)", first(2)?),
            ("the same, (0.7, 0.2)", first(7)?),
        ])
    }),
    checks: &[Check {
        method: Property,
        over: Points::Example,
        text: "Each part of the statement holds at every state, for policies whose cost is optimal \
               to 1e-9. For (0.7, 0.2), a small request does defer all its work at x = 3. The \
               policies have no error bound, so this check cannot refute the claim.",
        run: |t| {
            let policies = |ninths| -> Result<Vec<Policy<Real>>> {
                Ok(two_sizes(t, ninths, Waiting::Quadratic)?
                    .optimum(1e-9)?
                    .policies
                    .iter()
                    .map(Policy::to_real)
                    .collect())
            };
            let (mostly_large, mostly_small, zero) = (policies(2)?, policies(7)?, Real::int(0));
            // The policies come from f64.
            let at_most = |low: &Policy<Real>, high: &Policy<Real>| {
                most_above(low, high) < Real::ratio(1, 1_000_000_000_000)
            };
            let by_size = [&mostly_large, &mostly_small]
                .iter()
                .all(|both| at_most(&both[0], &both[1]) && both[1].action(&zero) > zero);
            let by_mixture = mostly_large
                .iter()
                .zip(&mostly_small)
                .all(|(low, high)| at_most(low, high));
            let capped = mostly_small[0].action(&Real::int(3)) == t.stated(Real::int(1));
            Ok(Finding::supporting(
                0.0,
                [f64::from(!(by_size && by_mixture && capped))],
            ))
        },
    }],
    algebra: &[],
    theorems: &["quadratic_two_sizes"],
};

pub(super) static OPTIMUM: Claim = Claim {
    id: "sizes-optimum",
    location: super::linear::OURS,
    title: "our bounds for several sizes enclose the optimal cost",
    statement: "Take several sizes, any of the waiting costs, and any bounded function J. Let T be \
                the Bellman operator. No policy has an average cost below p times the infimum of \
                TJ − J. A policy costs at most p times the supremum of that difference, with its \
                own actions used in T. The solver computes these bounds in floating point. The \
                bounds of a certificate that the checker accepts hold exactly.",
    formulas: &[r"\inf (TJ - J) \le \frac{\text{average cost}}{p} \le \sup (TJ - J)"],
    functions: &[
        "solve::general::iteration::converge",
        "solve::general::prune::prune",
    ],
    hypothesis: ANY,
    example: DRAFT_FIGURE,
    record: Record::Holds(|t| {
        Ok(vec![(
            "optimal cost with the one size ψ",
            t.model.optimum().average_cost(),
        )])
    }),
    checks: &[
        Check {
            method: Property,
            over: Points::Optimal,
            text: "With one size and each waiting cost, the solver's bounds at a tolerance of 1e-9 \
                   enclose the exact optimal cost.",
            run: |t| {
                let mut holds = true;
                for model in Waiting::ALL.map(|waiting| t.model.clone().with_waiting(waiting)) {
                    let bounds = Mixture::from(model.clone()).optimum(1e-9)?.average_cost;
                    holds &= (t.stated(bounds.low)..=t.stated(bounds.high))
                        .contains(&model.optimum().average_cost());
                }
                Ok(Finding::Exact(holds))
            },
        },
        Check {
            method: HighPrecision,
            over: Points::Example,
            text: "For the sizes 1 and 3, with the probabilities (0.2, 0.7) or (0.7, 0.2) and each \
                   waiting cost, the checker accepts a certificate. Its bounds are 1e-9 apart, \
                   and overlap the solver's.",
            run: |t| {
                let mut holds = true;
                for (ninths, waiting) in [2, 7]
                    .into_iter()
                    .flat_map(|n| Waiting::ALL.map(|w| (n, w)))
                {
                    let problem = crate::Problem::from(two_sizes(t, ninths, waiting)?);
                    let solution = problem.solve(1e-9)?;
                    let certificate = problem.certify(&solution, 1e-9)?;
                    let ([low, high], own) = (certificate.bounds(), solution.average_cost);
                    holds &= certificate.check().is_ok()
                        && t.stated(own.low) <= high.parse()?
                        && t.stated(own.high) >= low.parse()?;
                }
                Ok(Finding::Exact(holds))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Example,
            text: "In those cases, the best policy on a grid of 601 states and 601 actions costs \
                   no less than the lower bound, and at most a relative 1e-5 more.",
            run: |t| {
                for_the_figure(t, 1e-5, |mixture| {
                    let low = t.stated(mixture.optimum(1e-9)?.average_cost.low);
                    let excess = relative(discrete::average_cost(&mixture.to_f64(), 600)?, &low);
                    // The search stops within 1e-10 of its own cost, which is that of a true policy.
                    Ok((if excess < 0.0 { 1.0 } else { excess }, excess < -1e-10))
                })
            },
        },
        Check {
            method: Simulation,
            over: Points::Example,
            text: "In those cases, the policy's cost in 400,000 simulated slots is within 5 \
                   standard errors of the upper bound.",
            run: |t| {
                for_the_figure(t, 5.0, |mixture| {
                    let optimum = mixture.optimum(1e-9)?;
                    let seen = mixture
                        .to_f64()
                        .simulate(&optimum.policies, 400_000, 1, |_| {})?
                        .average_cost;
                    let high = t.stated(optimum.average_cost.high).to_f64();
                    Ok(((seen.mean - high) / seen.standard_error, false))
                })
            },
        },
    ],
    algebra: &[],
    theorems: &["sizes_optimum", "certificate_sound"],
};

fn for_the_figure(
    t: &Trial,
    tolerance: f64,
    reading: impl Fn(&Mixture<Real>) -> Result<(f64, bool)>,
) -> Result<Finding> {
    let cases = Waiting::ALL
        .into_iter()
        .flat_map(|waiting| [2, 7].map(|ninths| reading(&two_sizes(t, ninths, waiting)?)));
    Ok(Finding::of(tolerance, cases.collect::<Result<Vec<_>>>()?))
}
