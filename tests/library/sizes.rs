//! Requests of several sizes.

use deferlab::{Affine, Mixture, Model, Number, Policy, Real, Waiting};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

const WAITING: [Waiting; 3] = [Waiting::Fixed, Waiting::Linear, Waiting::Quadratic];

fn rounded(policies: Vec<Policy<Real>>) -> Vec<Policy<f64>> {
    policies.iter().map(Policy::to_f64).collect()
}

#[test]
fn two_sizes_match_the_reference() {
    for (demands, costs) in [
        (["1:0.2", "3:0.7"], [6.423542, 6.439696, 6.274860]),
        (["1:0.7", "3:0.2"], [2.299864, 2.304741, 2.259051]),
    ] {
        for (waiting, cost) in WAITING.into_iter().zip(costs) {
            let bounds = Mixture::parse(&demands, "1")
                .unwrap()
                .with_waiting(waiting)
                .optimum(1e-9)
                .unwrap()
                .average_cost;
            let (low, high) = (bounds.low.to_f64(), bounds.high.to_f64());
            assert!(
                low < high && high - low < 1e-9 * low && (low - cost).abs() < 1e-6,
                "{bounds:?}"
            );
        }
    }
}

#[test]
fn with_one_size_the_bounds_hold_the_exact_cost_and_the_policys_own() {
    for waiting in WAITING {
        for p in ["0", "1e-400", "0.3", "0.85", "0.999", "1"] {
            for (psi, d) in [
                ("2", "0"),
                ("2", "0.01"),
                ("2", "1"),
                ("2", "9"),
                ("1e100", "1e-100"),
                ("1e-100", "1e100"),
            ] {
                let model = Model::parse(p, psi, d).unwrap().with_waiting(waiting);
                let found = Mixture::from(model.clone()).optimum(1e-9).unwrap();
                let bounds = found.average_cost.low..=found.average_cost.high;
                assert!(bounds.contains(&model.optimum().average_cost()), "{model}");
                if psi == "2" && p != "1" && p != "0.999" {
                    assert!(
                        model
                            .average_cost(&found.policies[0].to_real())
                            .unwrap()
                            .high
                            <= *bounds.end(),
                        "{model}"
                    );
                }
            }
        }
    }
}

#[test]
fn random_mixtures_are_solved_and_their_policies_cost_what_is_stated() {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    let mut draw = |most: u32| f64::from(1 + random.next_u32() % most);
    for round in 0..90 {
        let count = if round < 6 { 32 } else { 1 + draw(5) as usize };
        let total = [1.0, 0.97, 0.6, 0.05][round % 4];
        let weights: Vec<_> = (0..count).map(|_| (draw(400) / 100.0, draw(9))).collect();
        let sum: f64 = weights.iter().map(|(_, weight)| weight).sum();
        let demands = weights
            .iter()
            .map(|&(size, weight)| (size, total * weight / sum));
        let mixture = Mixture::new(demands, draw(40).powi(2) / 400.0)
            .unwrap()
            .with_waiting(WAITING[round % 3]);

        let optimum = mixture.optimum(1e-6).unwrap();
        let (low, high) = (optimum.average_cost.low, optimum.average_cost.high);
        assert!(
            high - low <= 1e-6 * low && optimum.pruning_error < 1e-3 * high / total,
            "{mixture:?}"
        );
        let seen = mixture
            .simulate(&optimum.policies, 200_000, 1, |_| {})
            .unwrap();
        assert_eq!(seen.batched, total == 1.0 && mixture.demands().len() > 1);
        assert!(
            (seen.average_cost.mean - high).abs() < 4.5 * seen.average_cost.standard_error,
            "{mixture:?}"
        );
        // A finer solve stays within the bounds, and the heuristic does no better.
        let finer = mixture.optimum(1e-8).unwrap().average_cost;
        assert!(finer.low <= high && low <= finer.high, "{mixture:?}");
        let heuristic = mixture.average_cost(&mixture.heuristic(), 1e-4).unwrap();
        let seen = mixture
            .simulate(&mixture.heuristic(), 200_000, 1, |_| {})
            .unwrap()
            .average_cost;
        assert!(
            low <= heuristic.high && (seen.mean - heuristic.high).abs() < 4.5 * seen.standard_error,
            "{mixture:?}"
        );
    }
}

#[test]
fn the_heuristic_is_clamped_at_both_ends() {
    let mixture = Mixture::parse(&["0.2:0.25", "3.8:0.25"], "1").unwrap();
    let [small, large] = &rounded(mixture.heuristic())[..] else {
        panic!()
    };
    // The mean size is 2, and b̄∞/2 = 2 − √2.
    let line = |load: f64| (load - 2.0 + 2_f64.sqrt()) / (1.0 + 0.5_f64.sqrt());
    assert!(line(0.2) < 0.0 && line(4.0) > 0.2);
    assert_eq!([0.0, 3.8].map(|x| small.at(&x).unwrap()), [0.0, 0.2]);
    assert!(
        (small.at(&0.5).unwrap() - line(0.7)).abs() < 1e-14
            && (large.at(&0.0).unwrap() - line(3.8)).abs() < 1e-14
    );

    // An action that starts from 0 is not raised when it is rounded: d would magnify that.
    let demands: Vec<_> = (1..=32)
        .map(|size| format!("{}:1/32", f64::from(size).sqrt()))
        .collect();
    let steep = Mixture::parse(&demands, "1e100")
        .unwrap()
        .with_waiting(Waiting::Quadratic);
    assert!(
        steep
            .average_cost(&rounded(steep.heuristic()), 1e-9)
            .unwrap()
            .high
            < Real::ratio(16_500_001, 1_000_000)
    );

    let dear = Mixture::parse(&["1:0.2", "3:0.7"], "1").unwrap();
    let bounds = dear.average_cost(&rounded(dear.heuristic()), 1e-9).unwrap();
    assert!((bounds.low..=bounds.high).contains(&Real::ratio(13, 2)));
}

#[test]
fn sizes_are_sorted_and_merged_and_bad_ones_are_refused() {
    let parse = |demands: &[&str]| Mixture::parse(demands, "1");
    assert_eq!(
        parse(&["3:0.3", "1:0.2", "6/2:0.4"]),
        parse(&["1:0.2", "3:0.7"])
    );
    assert!(Mixture::new([(1.0, 0.1), (2.0, 0.2), (3.0, 0.7)], 1.0).is_ok());
    assert!(
        Mixture::new([(f64::NAN, 0.1)], 1.0).is_err()
            && Mixture::new([(1.0, f64::NAN)], 1.0).is_err()
    );
    let many: Vec<_> = (1..=257).map(|size| format!("{size}:0.001")).collect();
    for (demands, words) in [
        (&["1:0.5", "2:0.5000000000000000000001"][..], "sum to"),
        (
            &["1:0.5", "0:0.1"],
            "positive size from 1e-100 to 1e100, and demand number 2",
        ),
        (&["-1:0.5"], "positive size"),
        (&["1:-0.5", "1:0.7"], "probability from 0 to 1"),
        (&["1"], "as in 3:0.7"),
        (&["1:0.5:2"], "as in 3:0.7"),
        (&[], "at least one"),
        (
            &many.iter().map(String::as_str).collect::<Vec<_>>(),
            "at most 256",
        ),
    ] {
        let message = parse(demands).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn what_cannot_be_done_is_an_error_that_names_the_mend() {
    let mixture = Mixture::new([(1.0, 0.2), (3.0, 0.7)], 1.0).unwrap();
    for tolerance in [0.0, 1e-13, 0.5, f64::NAN] {
        assert!(
            mixture
                .optimum(tolerance)
                .unwrap_err()
                .to_string()
                .contains("1e-12 to 0.1")
        );
    }
    let whole = Policy::builder(&Model::new(0.5, 3.0, 1.0).unwrap())
        .rest(Affine::constant(3.0))
        .unwrap();
    let refusal = |policies: &[Policy<f64>]| {
        mixture
            .average_cost(policies, 1e-6)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(std::slice::from_ref(&whole)).contains("each of the 2 sizes"));
    assert!(refusal(&[whole.clone(), whole]).contains("policy 1 defers more"));

    let unlike = Mixture::new([(1.0, 0.5), (1e4, 1e-9)], 0.1).unwrap();
    let message = unlike.optimum(1e-9).unwrap_err().to_string();
    assert!(message.contains("sizes differ too much"), "{message}");
    let advised = message
        .split("tolerance of ")
        .nth(1)
        .unwrap()
        .split(' ')
        .next()
        .unwrap();
    assert!(
        unlike.optimum(advised.parse().unwrap()).is_ok(),
        "{message}"
    );
    assert!(
        Mixture::new([(1e-100, 0.5), (1e100, 1e-300)], 1.0)
            .unwrap()
            .optimum(0.1)
            .is_err()
    );
}

#[test]
fn a_policy_that_swings_for_ever_gets_its_average() {
    let model = Model::new(1.0, 1.0, 0.5).unwrap();
    let swing = Policy::builder(&model)
        .below(0.5, Affine::constant(1.0))
        .rest(Affine::constant(0.0))
        .unwrap();
    // The slots cost d and 2² by turns.
    let bounds = Mixture::from(model).average_cost(&[swing], 1e-9).unwrap();
    assert!((bounds.low..=bounds.high).contains(&2.25), "{bounds:?}");
}

#[test]
fn the_work_and_the_policies_stay_small() {
    // The most sweeps, pieces of J and pieces of policies: each about a tenth above what is needed.
    for (demands, d, waiting, most) in [
        ([(1.0, 0.2), (3.0, 0.7)], 1.0, Waiting::Fixed, [25, 19, 18]),
        (
            [(100.0, 0.7), (300.0, 0.2)],
            1000.0,
            Waiting::Fixed,
            [15, 7, 8],
        ),
        (
            [(0.01, 0.7), (0.03, 0.2)],
            1.0,
            Waiting::Quadratic,
            [13, 6, 7],
        ),
        (
            [(1.0, 0.5), (3.0, 0.5)],
            0.1,
            Waiting::Quadratic,
            [24, 12, 13],
        ),
    ] {
        let found = Mixture::new(demands, d)
            .unwrap()
            .with_waiting(waiting)
            .optimum(1e-6)
            .unwrap();
        let listed = found
            .policies
            .iter()
            .map(|policy| policy.pieces().len())
            .sum();
        let counts = [found.sweeps, found.pieces, listed];
        assert!(
            counts.iter().zip(most).all(|(count, most)| *count <= most),
            "{demands:?}: {counts:?}"
        );
    }
}

#[test]
fn a_policy_may_pass_its_size_by_rounding_alone() {
    let mixture = Mixture::new([(4.0, 0.25), (8.0, 0.5)], 1.0).unwrap();
    assert!(mixture.demands().eq([(4.0, 0.25), (8.0, 0.5)]));
    let largest = Model::new(0.75, 8.0, 1.0).unwrap();
    let is_taken = |units: f64| {
        let policies = [4.0 + units * f64::EPSILON, 0.0].map(|action| {
            deferlab::Policy::builder(&largest)
                .rest(deferlab::Affine::constant(action))
                .unwrap()
        });
        mixture.average_cost(&policies, 0.1).is_ok()
    };
    assert_eq!([256.0, 260.0].map(is_taken), [true, false]);
}
