//! Our own theorem on the price of anarchy of the worst equilibrium.

use std::sync::OnceLock;

use super::early_deferral::staircase_regret;
use super::linear::OURS;
use super::prelude::*;
use crate::Error;
use crate::claims::anarchy_bound::is_proved;
use crate::solve::WorstFee;

pub(super) static WORST: Claim = Claim {
    id: "worst-equilibrium",
    location: OURS,
    title: "the worst price of anarchy of any equilibrium is 1.35325…",
    statement: "The price of anarchy of an equilibrium is its average cost from an empty system, \
                divided by the optimal one. Its supremum, over all symmetric equilibria in pure \
                strategies and all parameters, lies between 1.35325 and 1.35326.",
    formulas: &[
        r"1.35325 \le \sup \frac{\text{equilibrium cost}}{\text{optimal cost}} \le 1.35326",
    ],
    functions: &[
        "solve::staircase::certify",
        "claims::anarchy_bound::is_proved",
    ],
    hypothesis: ANY,
    example: ["0.99", "2", "1.27"],
    record: Record::Holds(|t| {
        Ok(vec![
            ("ratio of our equilibrium", t.model.price_of_anarchy()),
            (
                "ratio of the worst one found, at least",
                t.model.worst_known_equilibrium().price_of_anarchy,
            ),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Example,
            text: "For the lower bound, a search over fees at p = 0.9999999 finds a staircase \
                   strategy whose ratio is at least 1.35325. Exact arithmetic confirms that it is \
                   an equilibrium.",
            run: |t| {
                let low = t.stated(Real::ratio(135_325, 100_000));
                proved_or_disproved(worst_staircase()?.price_of_anarchy >= low, || {
                    is_proved(&low)
                })
            },
        },
        Check {
            method: HighPrecision,
            over: Points::Example,
            text: "For the upper bound, the argument in docs/other-equilibria.md bounds the ratio \
                   in terms of the first two actions of a run. Interval arithmetic over all their \
                   possible values shows that the ratio is at most 1.35326.",
            run: |t| {
                let found = &worst_staircase()?.price_of_anarchy;
                proved_or_disproved(is_proved(&upper_bound(t)), || *found > upper_bound(t))
            },
        },
        Check {
            method: HighPrecision,
            over: Points::Game,
            text: "At each sampled point, the costliest equilibrium that the search finds has a \
                   ratio of at most 1.35326.",
            run: |t| {
                Ok(Finding::Exact(
                    t.model.worst_known_equilibrium().price_of_anarchy <= upper_bound(t),
                ))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Example,
            text: "Numerical best responses gain at most 1e-9·ψ² by departing from the staircase \
                   at p = 0.9999999. Only finitely many stairs are computed, so a further ψ times \
                   the last step between them is allowed.",
            run: |t| {
                let WorstFee {
                    model, staircase, ..
                } = worst_staircase()?;
                t.at(model.clone(), |t| staircase_regret(t, Some(staircase)))
            },
        },
    ],
    algebra: &[
        algebra::equilibria::COST_OF_A_RUN,
        algebra::equilibria::STAIRS,
        algebra::equilibria::REDUCTION,
    ],
    theorems: &[
        "worst_equilibrium_from_above",
        "worst_equilibrium_from_below",
        "staircase_price_of_anarchy",
    ],
};

fn upper_bound(t: &Trial) -> Real {
    t.stated(Real::ratio(135_326, 100_000))
}

/// The costliest staircase at p = 0.9999999, over all fees. Three checks use it, so it is found
/// only once.
fn worst_staircase() -> Result<&'static WorstFee> {
    static FOUND: OnceLock<Option<WorstFee>> = OnceLock::new();
    FOUND
        .get_or_init(|| WorstFee::at(&Real::ratio(9_999_999, 10_000_000)))
        .as_ref()
        .ok_or_else(|| Error::Limit("the search found no staircase".into()))
}

/// Passes if the bound is `proved`, and fails if it is `disproved`. If it is neither, the check is
/// undecided.
fn proved_or_disproved(proved: bool, disproved: impl FnOnce() -> bool) -> Result<Finding> {
    if proved || disproved() {
        return Ok(Finding::Exact(proved));
    }
    Err(Error::Limit(
        "the bound is neither proved nor disproved".into(),
    ))
}
