//! `simulate`.

use crate::{assert_refused, command, parsed, text};

#[test]
fn each_criterion_is_estimated_beside_its_exact_cost() {
    for (criterion, exact) in [
        ("optimal", "3.4"),
        ("approximate", "3.4"),
        ("nash", "3.9385365542802935402"),
    ] {
        let run = parsed(&format!(
            "simulate --p 0.85 --psi 2 --d 1 --criterion {criterion} --slots 4e5 --at 1"
        ));
        let number = |value: &serde_json::Value| value.as_str().unwrap().parse::<f64>().unwrap();
        let (mean, error) = (number(&run["average_cost"]), number(&run["standard_error"]));
        let [low, high] = [0, 1].map(|end| number(&run["confidence_interval"][end]));
        assert_eq!(
            (&run["exact_average_cost"], &run["slots"]),
            (&exact.into(), &400_000.into())
        );
        let exact: f64 = exact.parse().unwrap();
        assert!((mean - exact).abs() < 4.0 * error && error < 0.005, "{run}");
        assert!(
            ((high - low) / error - 3.92).abs() < 1e-3 && (high + low - 2.0 * mean).abs() < 1e-12
        );
        assert_eq!(run["interval_holds_exact"], (low..=high).contains(&exact));
        assert_eq!(run["at"][0]["deferred"] == "0", criterion == "optimal");
    }
}

#[test]
fn the_result_depends_on_the_seed_and_not_on_the_threads() {
    let run = |seed: u64, threads: &str| {
        let arguments =
            format!("simulate --p 0.5 --psi 2 --d 1 --slots 3000001 --seed {seed} --format json");
        let output = command(&arguments)
            .env("RAYON_NUM_THREADS", threads)
            .output()
            .unwrap();
        serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()
    };
    assert_eq!(run(u64::MAX, "1"), run(u64::MAX, "7"));
    assert_ne!(run(0, "1")["average_cost"], run(1, "1")["average_cost"]);
}

#[test]
fn a_short_run_is_flagged_and_a_useless_one_is_refused() {
    assert!(text("simulate --p 0.5 --psi 2 --d 1 --slots 400").contains("use more slots"));
    assert!(!text("simulate --p 0.5 --psi 2 --d 1").contains("use more slots"));
    assert_refused(
        "simulate --p 0.5 --psi 2 --d 1 --slots 399",
        &["--slots", "from 400"],
    );
    for slots in ["0", "-1", "1e11", "1000.5", "1e30", "many"] {
        assert_refused(
            &format!("simulate --p 0.5 --psi 2 --d 1 --slots {slots}"),
            &["--slots", "10000000000"],
        );
    }
    for p in ["0", "1", "1e-300", "0.9999999"] {
        assert_refused(
            &format!("simulate --p {p} --psi 2 --d 1"),
            &["1e-8", "0.999999"],
        );
    }
    assert_refused("simulate --p 0.5 --psi 2 --d 1 --seed -1", &["--seed"]);
}
