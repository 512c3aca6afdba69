//! `check`.

use std::fs;
use std::io::Write;
use std::process::{Output, Stdio};

use serde_json::Value;

use crate::{assert_refused, command, number, parsed, run, text};

const EXAMPLE: &str = "check examples/grid-policy.csv --p 0.5 --psi 2 --d 1";

fn piped(input: &str, flags: &str) -> Output {
    let mut check = command(&format!("check {flags}"));
    let mut child = check
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    child.wait_with_output().unwrap()
}

#[track_caller]
fn graded(solution: &Value, flags: &str) -> Value {
    let output = piped(&solution.to_string(), &format!("{flags} --format json"));
    assert_eq!(
        output.status.code(),
        Some(0),
        "{flags}: {}",
        String::from_utf8_lossy(&[output.stderr, output.stdout].concat())
    );
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn the_example_is_what_value_iteration_gives_on_its_grid() {
    let states: Vec<f64> = (0..=20).map(|step| f64::from(step) / 10.0).collect();
    let mut best = vec![(0.0, 0.0); states.len()];
    for _ in 0..200 {
        let decide = |x: &f64| {
            let costs = states.iter().zip(&best).map(|(u, (later, _))| {
                (
                    (2.0 + x - u).powi(2) + f64::from(*u > 0.0) + 0.5 * later + 0.5 * u * u,
                    *u,
                )
            });
            costs.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
        };
        best = states.iter().map(decide).collect();
    }
    let rows: String = states
        .iter()
        .zip(best)
        .map(|(x, (_, u))| format!("{x:.1},{u:.1}\n"))
        .collect();
    assert_eq!(
        include_str!("../../examples/grid-policy.csv"),
        format!("pending,deferred\n{rows}")
    );
}

#[test]
fn the_page_shows_the_text_that_the_example_gives() {
    let shown = text(EXAMPLE);
    assert!(shown.lines().all(|line| line.chars().count() <= 100));
    let start: Vec<_> = shown.split("\n\n").take(2).collect();
    assert!(
        include_str!("../../docs/check.md").contains(&start.join("\n\n")),
        "{shown}"
    );
}

#[test]
fn each_value_lies_within_its_bounds_and_the_limit_sets_the_exit_status() {
    let result = parsed(EXAMPLE);
    for key in [
        "average_cost",
        "optimal_average_cost",
        "relative_error",
        "bellman_residual",
        "worst_excess_cost",
        "nash_regret",
    ] {
        let [low, high] = [0, 1].map(|end| number(&result[format!("{key}_bounds")][end]));
        assert!(
            (low..=high).contains(&number(&result[key])) && high - low < 1e-8,
            "{key}"
        );
    }
    assert_eq!(
        result["worst_state"],
        result["worst_excess_cost_at"]["pending"]
    );
    assert_eq!(
        (&result["rows"], &result["between"]),
        (&21.into(), &"step".into())
    );

    let [error, regret] = ["relative_error", "nash_regret"].map(|key| number(&result[key]));
    let middle = [0, 1]
        .map(|end| number(&result["relative_error_bounds"][end]) / 2.0)
        .iter()
        .sum::<f64>();
    let cases = [
        (format!("{}", 1.01 * error), 0, "It passes"),
        (format!("{}", 0.99 * error), 1, "It fails"),
        (format!("{middle}"), 1, "cannot tell"),
        (
            format!("{} --criterion nash", 1.01 * regret),
            0,
            "its regret is within",
        ),
        (
            format!("{} --criterion nash", 0.99 * regret),
            1,
            "its regret is above",
        ),
    ];
    for (limit, status, words) in cases {
        let output = run(&format!("{EXAMPLE} --max-error {limit}"));
        assert_eq!(output.status.code(), Some(status), "{limit}");
        assert!(
            String::from_utf8(output.stdout).unwrap().contains(words),
            "{limit}"
        );
    }
}

#[test]
fn the_json_of_solve_is_graded_as_optimal_for_every_kind_of_problem() {
    let problems = [
        "--p 0.85 --psi 2 --d 1",
        "--p 0.75 --psi 2 --d 1.5",
        "--p 1/3 --psi 1/3 --d 0.1 --waiting linear",
        "--p 1 --psi 2 --d 0",
        "--p 0 --psi 2 --d 1",
        "--p-after-idle 0.1 --p-after-busy 0.7 --psi 2 --d 0.3",
        "--demand 2:0.5 --d 1",
        "--demand 1:0.2 --demand 3:0.7 --d 1",
        "--demand 1:0.2 --demand 3:0.3 --d 1 --waiting quadratic --deadline 3",
        "--p 0.5 --psi 2 --d 1 --deadline 1",
        "--p 0.5 --psi 0.1 --d 0.001 --deadline 4",
        "--p-after-idle 0.1 --p-after-busy 0.7 --psi 2 --d 0.3 --deadline 3",
        "--p 1 --psi 2 --d 1 --deadline 5",
        "--p 0.5 --psi 2 --d 1 --deadline 100",
        "--p 0.5 --psi 2 --d 1 --deadline none",
        "--p 0.5 --psi 2 --d 0 --deadline none",
    ];
    for problem in problems {
        let flags = format!("{problem} --tolerance 1e-6");
        let result = graded(
            &parsed(&format!("solve {flags}")),
            &format!("{flags} --max-error 2e-6"),
        );
        assert_eq!(
            (&result["warnings"], &result["between"]),
            (&Value::Array(Vec::new()), &Value::Null),
            "{problem}"
        );
        for key in ["bellman_residual", "worst_excess_cost", "nash_regret"] {
            assert_eq!(
                result[key].is_null(),
                result["missing"][key].is_string(),
                "{problem}"
            );
            assert!(
                key == "nash_regret" || result[key].is_null() || number(&result[key]) < 1e-3,
                "{problem}"
            );
        }
    }
}

#[test]
fn an_equilibrium_has_no_regret_and_the_approximation_its_own_excess_cost() {
    for problem in [
        "--p 0.5 --psi 2 --d 27/8",
        "--p 0.1 --psi 2 --d 3.5",
        "--p 0.85 --psi 2 --d 1",
        "--p 0.5 --psi 2 --d 3.5 --waiting linear",
    ] {
        let flags = format!("{problem} --criterion nash");
        let solution = parsed(&format!("solve {flags}"));
        let result = graded(&solution, &format!("{flags} --max-error 1e-11"));
        assert!(
            (number(&result["relative_error"]) + 1.0 - number(&solution["price_of_anarchy"])).abs()
                < 1e-13
        );
    }
    let flags = "--p 0.85 --psi 2 --d 1 --criterion approximate";
    let solution = parsed(&format!("solve {flags}"));
    assert!(
        (number(&graded(&solution, flags)["worst_excess_cost"])
            - number(&solution["worst_excess_cost"]))
        .abs()
            < 1e-9
    );
    let flags = "--demand 1:0.7 --demand 3:0.2 --d 0.25 --criterion approximate --tolerance 1e-7";
    let solution = parsed(&format!("solve {flags}"));
    assert!(
        (number(&graded(&solution, flags)["average_cost"]) - number(&solution["average_cost"]))
            .abs()
            < 1e-6
    );
}

#[test]
fn the_json_of_the_first_release_is_read() {
    let mut solution = parsed("solve --p 0.85 --psi 2 --d 1");
    let later = [
        "deadline",
        "average_cost_bounds",
        "bounds_allow_for_rounding",
    ];
    solution
        .as_object_mut()
        .unwrap()
        .retain(|key, _| !later.contains(&key.as_str()));
    assert_eq!(
        graded(&solution, "--p 0.85 --psi 2 --d 1 --max-error 0")["bellman_residual"],
        "0"
    );
}

#[test]
fn the_flags_decide_the_problem_and_a_policy_that_cannot_serve_it_is_refused() {
    let solution = parsed("solve --p 0.5 --psi 2 --d 1");
    let result = graded(&solution, "--p 0.9 --psi 2 --d 1");
    assert!(
        result["warnings"][0]
            .as_str()
            .unwrap()
            .contains("another problem, with --p 0.5.")
    );
    assert!(number(&result["relative_error"]) > 0.1);
    // One more slot would bring the cost from 1/2 + √2 down to 86/45.
    let result = graded(&solution, "--p 0.5 --psi 2 --d 1 --deadline 3");
    assert!(
        (number(&result["relative_error"]) + 1.0 - (0.5 + 2_f64.sqrt()) * 45.0 / 86.0).abs() < 1e-8
    );
    let rounded = graded(
        &parsed("solve --p 0.5 --psi 2 --d 1 --digits 3"),
        "--p 0.5 --psi 2 --d 1 --max-error 1e-4",
    );
    assert!(
        rounded["warnings"][0]
            .as_str()
            .unwrap()
            .contains("only 3 digits")
    );

    let cases = [
        ("--psi 2 --d 1", "--psi 3 --d 1", "size 2"),
        (
            "--psi 2 --d 1 --deadline 3",
            "--psi 2 --d 1",
            "give --deadline 3",
        ),
        ("--psi 2 --d 1 --no-pieces", "--psi 2 --d 1", "--no-pieces"),
        (
            "--psi 2 --d 0 --deadline none",
            "--psi 2 --d 1 --deadline none",
            "no bound",
        ),
    ];
    for (made_for, flags, words) in cases {
        let output = piped(
            &parsed(&format!("solve --p 0.5 {made_for}")).to_string(),
            &format!("--p 0.5 {flags}"),
        );
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(2) && message.contains(words),
            "{message}"
        );
    }
}

#[test]
fn bad_flags_are_refused() {
    assert_refused(
        &format!("{EXAMPLE} --max-error -1"),
        &["--max-error", "0.01"],
    );
    assert_refused(&format!("{EXAMPLE} --zero-below x"), &["--zero-below"]);
    assert_refused(&format!("{EXAMPLE} --between cubic"), &["nearest"]);
    assert_refused(&format!("{EXAMPLE} --plot check.png"), &[".svg"]);
    assert_refused(
        &format!("{EXAMPLE} --deadline 3"),
        &["'demand'", "'recent'"],
    );
    assert_refused(
        &format!("{EXAMPLE} --deadline 3 --criterion nash"),
        &["--deadline 2"],
    );
    assert_refused(
        "check none.csv --p 0.5 --psi 2 --d 1",
        &["cannot read none.csv"],
    );
}

#[test]
fn a_plot_has_both_policies_and_stays_small() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("check.svg");
    let rows: String = (0..=4000)
        .map(|row| {
            format!(
                "{},{}\n",
                f64::from(row) / 2000.0,
                f64::from(row * 7919 % 200) / 100.0
            )
        })
        .collect();
    for (criterion, legend) in [("optimal", "worst excess cost"), ("nash", "an equilibrium")] {
        let flags = format!(
            "--p 0.5 --psi 2 --d 1 --criterion {criterion} --plot {}",
            path.display()
        );
        assert!(piped(&rows, &flags).status.success());
        let svg = fs::read_to_string(&path).unwrap();
        roxmltree::Document::parse(&svg).unwrap();
        assert!(
            svg.len() < 60_000
                && ["this policy", "optimal policy", legend]
                    .iter()
                    .all(|name| svg.contains(name))
        );
    }
}
