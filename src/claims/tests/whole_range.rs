//! No check fails at seeded points of the whole allowed range, and so no true claim is refuted.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rayon::prelude::*;

use crate::claims::claim::{Check, Claim, Hypothesis, Record};
use crate::claims::paper::PAPER;
use crate::claims::run::Run;
use crate::claims::samples::{Case, Points, borders};
use crate::claims::{Verdict, catalogue, find};
use crate::{Model, Real, Scalar};

/// A model that is often near p = 0, near p = 1, or on or near a border between regimes.
fn model(seed: u64) -> Model<Real> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut below = |count: u32| random.next_u32() % count;
    let small = |digits: u32, power: u32| -> Real {
        format!("{}e-{}", digits + 10, power + 2).parse().unwrap()
    };
    let p = match seed % 8 {
        0 | 1 => small(below(90), below(6)),
        2 => small(below(90), below(120)),
        3..=5 => 1 - small(below(90), below(5)),
        6 => 1 - small(below(90), below(30)),
        _ => Real::ratio(i64::from(below(999)) + 1, 1000),
    };
    let psi = ["1", "2", "7/3", "1e-40", "3e40"][below(5) as usize];
    let base = Model::new(p.clone(), psi.parse().unwrap(), Real::int(1)).unwrap();
    let borders = borders(&base);
    let border = &borders[below(borders.len() as u32) as usize].1;
    let d = match below(8) {
        0 => border.clone(),
        1 | 2 => border * (1 - small(below(90), below(18))),
        3 | 4 => border * (1 + small(below(90), below(18))),
        5 | 6 => border * 4 * small(below(90), below(2)),
        _ => format!("1e{}", i64::from(below(201)) - 100)
            .parse()
            .unwrap(),
    };
    let [least, most] = ["1e-100", "1e100"].map(|end| end.parse().unwrap());
    Model::new(p, base.demand().clone(), d.clamp(least, most)).unwrap()
}

/// Runs the checks of `claims` that depend on the point. A claim with no known fault is refuted
/// exactly when one of them fails, and for the others they test the correction.
fn assert_nothing_fails(models: Vec<Model<Real>>, claims: &[&Claim]) {
    let at = |model: Model<Real>| {
        let case = Case::new(model);
        let run = Run {
            paper: &PAPER,
            own: Some(&case),
            bits: 16,
        };
        let mut faults = Vec::new();
        for claim in claims {
            let checks = claim
                .checks
                .iter()
                .filter(|check| check.over != Points::Example);
            let report = run.report(&Claim {
                checks: checks
                    .map(|check| Check { ..*check })
                    .collect::<Vec<_>>()
                    .leak(),
                algebra: &[],
                record: Record::Holds(|_| Ok(Vec::new())),
                hypothesis: Hypothesis { ..claim.hypothesis },
                ..**claim
            });
            if report.verdict == Verdict::Refuted {
                faults.push(format!(
                    "{} at {}: {:?}",
                    claim.id, case.model, report.evidence
                ));
            }
        }
        faults
    };
    let faults: Vec<String> = models.into_par_iter().flat_map(at).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

fn every_claim() -> Vec<&'static Claim> {
    catalogue::all().collect()
}

#[test]
fn no_true_claim_is_refuted_anywhere_in_the_range() {
    assert_nothing_fails((0..48).map(model).collect(), &every_claim());
}

#[test]
#[ignore = "takes many minutes"]
fn no_true_claim_is_refuted_at_many_more_points() {
    assert_nothing_fails((48..600).map(model).collect(), &every_claim());
}

#[test]
fn jumps_that_a_grid_cannot_place_do_not_refute_proposition_3_1() {
    let points = ["0.998", "0.999", "0.9995"]
        .map(|p| ["0.0007", "0.001", "0.002"].map(|d| Model::parse(p, "1", d).unwrap()));
    assert_nothing_fails(points.concat(), &[find("prop-3.1").unwrap()]);
}
