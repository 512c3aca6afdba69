//! `replay`.

use std::fs;
use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::{assert_refused, command, parsed, text};

const EXAMPLE: &str = "replay examples/simulated-log.csv --slot 30m";

fn piped(log: &str, arguments: &str) -> Value {
    let mut child = command(&format!("replay {arguments} --format json"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(log.as_bytes())
        .unwrap();
    serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap()
}

fn column(result: &Value, field: &str) -> Value {
    result["policies"]
        .as_array()
        .unwrap()
        .iter()
        .map(|policy| policy[field].clone())
        .collect()
}

#[test]
fn the_example_log_is_counted_and_costed() {
    let file = fs::read_to_string("examples/simulated-log.csv").unwrap();
    let sizes: Vec<f64> = file
        .lines()
        .skip(2)
        .map(|row| row.split_once(',').unwrap().1.parse().unwrap())
        .collect();
    let never = sizes
        .iter()
        .map(|size| size * size)
        .sum::<f64>()
        .to_string();
    for waiting in ["fixed", "linear", "quadratic"] {
        let result = parsed(&format!("{EXAMPLE} --relative-d 1/10 --waiting {waiting}"));
        assert_eq!(
            [&result["requests"], &result["busy_slots"]],
            [sizes.len(); 2]
        );
        assert_eq!(
            column(&result, "name"),
            json!([
                "never-defer",
                "paper-heuristic",
                "optimal",
                "online",
                "clairvoyant"
            ])
        );
        assert_eq!(result["policies"][0]["total_cost"], never);
    }
    let page = text(&format!("{EXAMPLE} --d 50")).replace('\n', " ");
    for words in [
        &never,
        "taken for a title",
        "No dependence",
        "fitted on this same log",
    ] {
        assert!(page.contains(words), "{page}");
    }
}

#[test]
fn two_requests_a_century_apart_come_through_standard_input() {
    let result = piped(
        "time,size\n1950-01-01,2\n2050-01-01,2\n1999-01-01,0",
        "- --slot 1ms --d 1",
    );
    assert_eq!(result["slots"], 36_525 * 86_400_000_u64 + 1);
    assert_eq!(
        [
            &result["requests"],
            &result["zero_size_requests"],
            &result["busy_slots"]
        ],
        [3, 1, 2]
    );
    assert_eq!(result["policies"][4]["total_cost"], "6");
}

#[test]
fn a_policy_that_loses_to_never_deferring_is_named() {
    // The fit expects an empty slot after each request, and a larger request comes.
    let result = piped(
        "time,size\n0,4\n1,8\n2,9\n3,10\n900,0",
        "--slot 1s --d 15 --waiting fixed",
    );
    let totals: Vec<f64> = (0..5)
        .map(|i| {
            result["policies"][i]["total_cost"]
                .as_str()
                .unwrap()
                .parse()
                .unwrap()
        })
        .collect();
    let losers: Vec<bool> = totals.iter().map(|total| *total > totals[0]).collect();
    assert_eq!(column(&result, "loses_to_never_defer"), json!(losers));
    assert!(
        result["notes"][0]
            .as_str()
            .unwrap()
            .contains("paper-heuristic costs more than never deferring")
    );
}

#[test]
fn the_schedule_adds_up_to_the_totals_and_the_plot_shows_each_policy() {
    let place = tempfile::tempdir().unwrap();
    let [schedule, plot] = ["schedule.csv", "load.svg"].map(|name| place.path().join(name));
    let output = command(&format!("{EXAMPLE} --d 50 --format json"))
        .arg("--schedule")
        .arg(&schedule)
        .arg("--plot")
        .arg(&plot)
        .output();
    let result: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    let mut reader = csv::Reader::from_path(&schedule).unwrap();
    let header = reader.headers().unwrap().clone();
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    let svg = fs::read_to_string(plot).unwrap();
    roxmltree::Document::parse(&svg).unwrap();
    assert_eq!(result["first_slot"], rows[0][1]);
    for policy in result["policies"].as_array().unwrap() {
        let name = policy["name"].as_str().unwrap();
        let at = header
            .iter()
            .position(|column| column == name.replace('-', "_") + "_load")
            .unwrap();
        let number = |text: &str| text.parse::<f64>().unwrap();
        let cost = |row: &csv::StringRecord| {
            number(&row[at]).powi(2) + 50.0 * f64::from(number(&row[at - 1]) > 0.0)
        };
        let ratio =
            rows.iter().map(cost).sum::<f64>() / number(policy["total_cost"].as_str().unwrap());
        assert!((ratio - 1.0).abs() < 1e-13 && svg.contains(name), "{name}");
    }
}

#[test]
fn bad_requests_are_refused() {
    for (arguments, words) in [
        ("", &["--d", "--relative-d"][..]),
        ("--d 1 --relative-d 1", &["cannot be used with"]),
        ("--d -1", &["--d"]),
        ("--relative-d -1", &["--relative-d", "1e-20"]),
        ("--d 1 --size cost", &["'cost'", "'time', 'size'"]),
        ("--d 1 --plot load.png", &[".svg"]),
        (
            "--d 1 --schedule examples/../examples/simulated-log.csv",
            &["overwritten"],
        ),
        (
            "--d 1 --schedule Cargo.toml/schedule.csv",
            &["No file was changed"],
        ),
    ] {
        assert_refused(&format!("{EXAMPLE} {arguments}"), words);
    }
    assert_refused("replay missing.csv --slot 1s --d 1", &["missing.csv"]);
    assert_refused("replay examples --slot 1s --d 1", &["folder"]);
    assert_refused("replay missing.csv --slot 30 --d 1", &["--slot", "unit"]);
}
