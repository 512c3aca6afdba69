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
                "clairvoyant",
                "adaptive",
                "average-rate",
                "optimal-available"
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
    let totals: Vec<f64> = (0..8)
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
    assert_eq!(
        [&header[11], &header[13]],
        ["clairvoyant_deferred", "adaptive_deferred"]
    );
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
        ("--d 1 --deadline 0", &["--deadline", "1 to 256"]),
        ("--d 1 --deadline none", &["--deadline", "1 to 256"]),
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

#[test]
fn skipped_rows_warnings_and_the_times_are_in_the_json() {
    let result = piped(
        "time,size\n0.25,4\n3,\n7.5,2\nTotal,6",
        "--slot 1s --d 1 --skip-bad-rows",
    );
    assert_eq!([&result["requests"], &result["skipped_rows"]], [2, 2]);
    assert_eq!(
        result["skipped"][0],
        json!({"reason": "the size is empty", "rows": 1, "first_row": 3})
    );
    assert_eq!(
        [&result["first_time"], &result["last_time"]],
        ["1970-01-01T00:00:00.25", "1970-01-01T00:00:07.5"]
    );
    assert!(
        result["warnings"][1]
            .as_str()
            .unwrap()
            .contains("--time-unit")
    );
}

#[test]
fn the_text_opens_with_the_cheapest_policy_that_could_be_run() {
    for flags in [
        "--d 50",
        "--d 20 --deadline 4",
        "--d 1e9",
        "--d 0 --deadline 1",
    ] {
        let result = parsed(&format!("{EXAMPLE} {flags}"));
        let cost = |policy: &Value| {
            policy["total_cost"]
                .as_str()
                .unwrap()
                .parse::<f64>()
                .unwrap()
        };
        let policies = result["policies"].as_array().unwrap();
        let best = policies
            .iter()
            .filter(|policy| policy["is_causal"] == true)
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .unwrap();
        assert_eq!(result["recommended"]["policy"], best["name"]);
        let page = text(&format!("{EXAMPLE} {flags}"));
        let opening = match 100.0 * (1.0 - cost(best) / cost(&policies[0])) {
            0.0 => "Use never-defer:".into(),
            saving => format!(
                "Use {}: on this log it saves {saving:.2}%",
                best["name"].as_str().unwrap()
            ),
        };
        assert!(page.starts_with(&opening), "{page}");
    }
}

#[test]
fn a_least_cost_that_is_only_bounded_is_called_so() {
    for (waiting, is_bounded) in [("fixed", true), ("linear", false)] {
        let flags = format!("{EXAMPLE} --relative-d 0.05 --deadline 4 --waiting {waiting}");
        let (result, page) = (parsed(&flags), text(&flags).replace('\n', " "));
        let bounds = &result["least_cost_bounds"];
        assert_eq!(result["policies"][1]["total_cost"], bounds[1]);
        assert_eq!(
            [
                bounds[0] != bounds[1],
                page.contains("only bounded"),
                !page.contains("no schedule costs less")
            ],
            [is_bounded; 3]
        );
    }
}

#[test]
fn a_warning_follows_the_answer_in_the_text() {
    let page = text("replay examples/simulated-log.csv --slot 1us --d 1");
    assert!(
        page.lines()
            .take(5)
            .any(|line| line.starts_with("Warning: The log spans")),
        "{page}"
    );
}
