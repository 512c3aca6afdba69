//! `sweep`.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::{assert_refused, command, parsed, text};

#[test]
fn rows_come_in_order_with_the_reference_values() {
    let output = text("sweep --p 0:1:101 --psi 2 --d 1");
    let lines: Vec<_> = output.lines().collect();
    assert_eq!(lines.len(), 102);
    assert_eq!(
        lines[0],
        "p,psi,d,optimal_cost,nash_cost,price_of_anarchy,regime,equilibrium"
    );
    assert_eq!(lines[1], "0,2,1,0,0,1,always-defer,always-defer");
    assert!(lines[8].starts_with("0.07,"));
    assert!(lines[86].starts_with("0.85,2,1,3.4,3.9385365542803,"));
    assert_eq!(lines[101], "1,2,1,4,5,1.25,finite-plans,always-defer");

    let grid = parsed("sweep --p 1/2:0:2 --psi 2:3:2 --d 1:0:2 --digits 21");
    let points = grid["points"].as_array().unwrap();
    let order: Vec<_> = points
        .iter()
        .map(|point| {
            ["p", "psi", "d"]
                .map(|name| point[name].as_str().unwrap())
                .join(" ")
        })
        .collect();
    assert_eq!(
        order,
        [
            "0.5 2 1", "0.5 2 0", "0.5 3 1", "0.5 3 0", "0 2 1", "0 2 0", "0 3 1", "0 3 0"
        ]
    );
    assert_eq!(points[0]["optimal_cost"], "1.91421356237309504880");
}

#[test]
fn the_output_does_not_depend_on_the_threads() {
    let run = |threads| {
        command("sweep --p 0:1:201 --psi 1 --d 0:2:201")
            .env("RAYON_NUM_THREADS", threads)
            .output()
            .unwrap()
    };
    let (one, many) = (run("1"), run("5"));
    assert!(one == many && one.stderr.is_empty());
    assert_eq!(one.stdout.lines().count(), 1 + 201 * 201);
}

#[test]
fn a_huge_sweep_streams_and_stops_quietly_when_the_pipe_closes() {
    let mut child = command("sweep --p 0:1:1e6 --psi 1 --d 0:1:1e6")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    assert_eq!(
        BufReader::new(child.stdout.take().unwrap())
            .lines()
            .take(3)
            .count(),
        3
    );
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

#[test]
fn bad_ranges_are_refused_before_any_row() {
    for (p, d, words) in [
        ("0:1", "1", &["--p", "FROM:TO:COUNT", "three parts"][..]),
        ("0:1:2:3", "1", &["--p", "three parts"]),
        ("0:1:0.1", "1", &["--p", "how many values"]),
        ("0:1:0", "1", &["--p", "from 1 to"]),
        ("0:1:1", "1", &["--p", "at least 2"]),
        ("0:1:1e99", "1", &["--p", "1000000000"]),
        ("0:x:5", "1", &["--p", "not a finite number"]),
        ("0:1.1:12", "1", &["--p", "from 0 to 1"]),
        ("0.5", "-1:1:3", &["--d"]),
        ("0.5", "0:1e-100:3", &["--d", "1e-100"]),
        ("0:1:1e9", "0:1:1e9", &["limit is 1000000000000"]),
        ("0.99999999999999999:1:3", "1", &["--digits", "above 14"]),
    ] {
        assert_refused(&format!("sweep --p {p} --psi 2 --d {d}"), words);
    }
}
