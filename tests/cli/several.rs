//! `--waiting` and `--demand`.

use serde_json::json;

use crate::{assert_refused, number, parsed, text};

#[test]
fn every_command_takes_the_waiting_cost() {
    let flags = "--p 0.5 --psi 2 --d 1 --waiting quadratic";
    assert_eq!(
        parsed(&format!("solve {flags}"))["average_cost"],
        "1.7384168123405100656"
    );
    assert_eq!(
        parsed(&format!("simulate {flags} --criterion nash"))["exact_average_cost"],
        "1.7511592406224574551"
    );
    assert!(text(&format!("sweep {flags}")).contains("\n0.5,2,1,1.7384168123405,1.7511592406225,"));
    let linear = text("solve --p 0.85 --psi 2 --d 1 --waiting linear --criterion approximate");
    let linear = linear.replace('\n', " ");
    assert!(linear.contains("linear waiting cost") && linear.contains("fixed waiting cost alone"));
}

#[test]
fn several_sizes_get_bounds_and_a_policy_each() {
    let solved = parsed("solve --demand 3:0.3 --demand 1:0.2 --demand 3:0.4 --d 1 --at 0,3");
    assert_eq!(
        solved["demands"],
        json!([{"size": "1", "probability": "0.2"}, {"size": "3", "probability": "0.7"}])
    );
    let ([low, high], cost) = (
        [0, 1].map(|end| number(&solved["average_cost_bounds"][end])),
        number(&solved["average_cost"]),
    );
    assert!(
        low <= cost && cost <= high && high - low <= 1e-9 * low && (cost - 6.423542).abs() < 1e-6
    );
    assert_eq!(
        (&solved["bounds_allow_for_rounding"], &solved["tolerance"]),
        (&json!(true), &json!("1e-9"))
    );
    for (policy, size) in solved["policies"]
        .as_array()
        .unwrap()
        .iter()
        .zip(["1", "3"])
    {
        let pieces = policy["pieces"].as_array().unwrap();
        assert_eq!(
            json!([
                policy["demand"],
                pieces[0]["from"],
                pieces.last().unwrap()["to"]
            ]),
            json!([size, "0", "3"])
        );
        assert!(
            pieces
                .windows(2)
                .all(|pair| pair[0]["to"] == pair[1]["from"])
        );
    }
    assert_eq!(solved["at"].as_array().unwrap().len(), 4);

    let heuristic = parsed("solve --demand 1:0.2 --demand 3:0.7 --d 1 --criterion approximate");
    assert_eq!(
        (
            &heuristic["average_cost"],
            &heuristic["optimal_average_cost"]
        ),
        (&json!("6.5"), &solved["average_cost"])
    );
    let run = parsed("simulate --demand 1:0.2 --demand 3:0.7 --d 1");
    assert_eq!(run["average_cost_bounds"], solved["average_cost_bounds"]);
    assert!((number(&run["average_cost"]) - cost).abs() < 4.0 * number(&run["standard_error"]));
}

#[test]
fn many_sizes_work_at_the_default_tolerance_or_say_which_was_reached() {
    let demands: String = (1..=32)
        .map(|i| format!("--demand {}:0.028 ", f64::from(i).powf(0.9)))
        .collect();
    assert_eq!(
        parsed(&format!("solve {demands} --d 3"))["tolerance"],
        "1e-9"
    );
    let heuristic = format!("solve {demands} --d 3 --criterion approximate");
    assert!(number(&parsed(&heuristic)["tolerance"]) > 1e-9);
    assert_refused(
        &format!("{heuristic} --tolerance 1e-11"),
        &["use a --tolerance of"],
    );
}

#[test]
fn what_is_not_offered_is_refused_by_name() {
    let two = "--demand 1:0.2 --demand 3:0.7 --d 1";
    for command in ["solve", "simulate"] {
        assert_refused(
            &format!("{command} {two} --criterion nash"),
            &["--criterion nash", "only for one size"],
        );
    }
    assert_eq!(
        parsed("solve --demand 2:0.25 --demand 2:0.25 --d 1 --criterion nash"),
        parsed("solve --p 0.5 --psi 2 --d 1 --criterion nash")
    );
    assert_refused(
        &format!("solve {two} --stages 2"),
        &["--stages", "--demand"],
    );
    assert_refused(&format!("solve {two} --p 0.5"), &["--p", "--demand"]);
    assert_refused(
        &format!("solve {two} --tolerance tiny"),
        &["--tolerance", "1e-12 to 0.1"],
    );
    assert_refused(
        &format!("solve {two} --at 4"),
        &["--at", "the largest size = 3"],
    );
    assert_refused(
        &format!("solve {two} --demand 2:0.2"),
        &["--demand", "sum to 1.1"],
    );
    assert_refused(
        "solve --demand -1:0.5 --d 1",
        &["--demand", "positive size"],
    );
    assert_refused(
        "solve --p 0.5 --psi 2 --d 1 --tolerance 1e-13",
        &["--tolerance"],
    );
}
