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
    title: "over all equilibria the price of anarchy has the supremum 1.35325…",
    statement: "Take the average cost of a symmetric equilibrium in pure strategies, from an empty \
                system, over the optimal one. The supremum of that ratio over all such equilibria \
                and all parameters lies between 1.35325 and 1.35326.",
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
            text: "From below: at p = 0.9999999 a search over fees and staircases finds one with a \
                   ratio of at least 1.35325, and it is an equilibrium in exact arithmetic.",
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
            text: "From above: the argument leaves a condition on the first two actions of a run. \
                   Intervals that cover all their values show that none passes 1.35326.",
            run: |t| {
                let found = &worst_staircase()?.price_of_anarchy;
                proved_or_disproved(is_proved(&upper_bound(t)), || *found > upper_bound(t))
            },
        },
        Check {
            method: HighPrecision,
            over: Points::Game,
            text: "The worst equilibrium that is found at each point has a ratio of at most 1.35326.",
            run: |t| {
                Ok(Finding::Exact(
                    t.model.worst_known_equilibrium().price_of_anarchy <= upper_bound(t),
                ))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Example,
            text: "Numerical best responses save at most 1e-9·ψ² against the staircase at p = \
                   0.9999999, beyond ψ times the last step that is computed.",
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
