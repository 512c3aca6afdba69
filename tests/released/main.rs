//! What a release printed and stored must keep working.
//!
//! The folder `86f3a23` holds files that the program of that commit wrote. They are never made anew.
//! In its `commands.txt`, each line has the name of a JSON file and then the command that printed it.
#![cfg(feature = "cli")]

mod comparison;

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::{Value, json};

use comparison::{are_near, breaks};

const RELEASE: &str = "tests/released/86f3a23";

fn stored(name: &str) -> String {
    fs::read_to_string(Path::new(RELEASE).join(name)).unwrap()
}

fn run(arguments: &str, folder: &Path) -> Output {
    Command::new(env!("CARGO_BIN_EXE_deferlab"))
        .args(arguments.split_whitespace())
        .current_dir(folder)
        .output()
        .unwrap()
}

fn printed(arguments: &str) -> String {
    let output = run(arguments, Path::new("."));
    assert_eq!(output.status.code(), Some(0), "{arguments}");
    String::from_utf8(output.stdout).unwrap()
}

fn released_json(name: &str) -> Value {
    serde_json::from_str(&stored(&format!("{name}.json"))).unwrap()
}

#[test]
fn each_command_still_prints_its_released_json() {
    let mut found = Vec::new();
    for line in stored("commands.txt").lines() {
        let (name, command) = line.split_once(' ').unwrap();
        let today = serde_json::from_str(&printed(&format!("{command} --format json"))).unwrap();
        found.extend(breaks(name, &released_json(name), &today));
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn the_comparison_notices_each_kind_of_break() {
    for (name, place, wrong) in [
        ("solve", "/average_cost", json!("3.4000000000000000001")),
        ("solve", "/digits", json!("20")),
        ("solve", "/policies/0/pieces", json!([])),
        ("solve", "/policies/0/pieces/0", json!({"from": "0"})),
        ("solve", "/guarantee", json!(null)),
        ("solve-sizes", "/at/2/deferred", json!("0.84757")),
        ("solve-sizes", "/policies/1/pieces/0/slope", json!(0.6)),
        ("replay", "/policies/0/name", json!("adaptive")),
        ("replay", "/policies/2/peak_load", json!("37.5086")),
        ("verify", "/claims/0/id", json!("renamed")),
        ("verify", "/claims/0/verdict", json!("refuted")),
        ("verify", "/claims/0/evidence", json!([])),
        ("verify", "/claims/0/example/values/0/value", json!("5")),
        ("verify-at", "/claims/0/counterexample/d", json!("3")),
    ] {
        let released = released_json(name);
        let mut changed = released.clone();
        *changed.pointer_mut(place).unwrap() = wrong;
        assert_eq!(breaks(name, &released, &released), [""; 0]);
        assert!(!breaks(name, &released, &changed).is_empty(), "{place}");
    }
}

#[test]
fn check_reads_the_policies_that_the_release_printed() {
    for (name, problem) in [
        ("solve", "--p 0.85 --psi 2 --d 1"),
        ("solve-digits", "--p 1/2 --psi 2 --d 1"),
        ("solve-nash", "--p 1/2 --psi 2 --d 27/8 --criterion nash"),
        ("solve-sizes", "--demand 1:0.2 --demand 3:0.7 --d 1"),
    ] {
        let command = format!("check {RELEASE}/{name}.json {problem} --max-error 1e-8");
        assert!(printed(&command).contains("It passes"), "{name}");
    }
}

/// Later columns may be added on the right.
fn assert_keeps_columns(released: &str, today: &str, agree: impl Fn(&str, &str) -> bool) {
    assert_eq!(released.lines().count(), today.lines().count());
    for (old, new) in released.lines().zip(today.lines()) {
        let mut cells = new.split(',');
        let is_kept = |cell| cells.next().is_some_and(|now| agree(cell, now));
        assert!(old.split(',').all(is_kept), "{old} became {new}");
    }
}

#[test]
fn csv_keeps_its_columns_and_values() {
    let swept = printed("sweep --p 0:1:5 --psi 2 --d 0:4:3");
    assert_keeps_columns(&stored("sweep.csv"), &swept, |old, new| old == new);

    let place = tempfile::tempdir().unwrap();
    fs::write(place.path().join("log.csv"), stored("log.csv")).unwrap();
    let command = "replay log.csv --slot 30m --d 1 --schedule schedule.csv";
    assert!(run(command, place.path()).status.success());
    let schedule = fs::read_to_string(place.path().join("schedule.csv")).unwrap();
    assert_keeps_columns(&stored("schedule.csv"), &schedule, |old, new| {
        are_near(old, new, comparison::ROUNDING)
    });
}

#[test]
fn a_released_report_folder_is_brought_up_to_date() {
    let place = tempfile::tempdir().unwrap();
    let archive = fs::File::open(Path::new(RELEASE).join("paper-repro.zip")).unwrap();
    let mut archive = zip::ZipArchive::new(archive).unwrap();
    archive.extract(place.path()).unwrap();
    let folder = place.path().join("paper-repro");
    let headings = |name: &str| {
        let text = fs::read_to_string(folder.join(name)).unwrap();
        text.lines().next().unwrap().to_owned()
    };
    let released = released_json("repro");
    let names = released["files"].as_array().unwrap().iter();
    let tables: Vec<_> = names
        .map(|name| name.as_str().unwrap())
        .filter(|name| name.ends_with(".csv"))
        .map(|name| (name, headings(name)))
        .collect();
    fs::write(folder.join("notes.txt"), "mine").unwrap();

    assert_eq!(run("repro --check", place.path()).status.code(), Some(1));
    let output = run("repro --format json", place.path());
    assert_eq!(output.status.code(), Some(0));
    let today: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(breaks("repro", &released, &today), [""; 0]);
    for name in today["files"].as_array().unwrap() {
        let name = name.as_str().unwrap();
        let committed = fs::read(Path::new("paper-repro").join(name)).unwrap();
        assert!(fs::read(folder.join(name)).unwrap() == committed, "{name}");
    }
    for (name, old) in tables {
        assert_keeps_columns(&old, &headings(name), |old, new| old == new);
    }
    assert_eq!(headings("notes.txt"), "mine");
}
