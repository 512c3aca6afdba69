//! The command line: its output, its exit status, and its errors.

mod certificates;
mod check;
mod deadlines;
mod extremes;
#[cfg(unix)]
mod files;
mod help;
mod plot;
mod replay;
mod repro;
mod several;
mod simulate;
mod solve_text;
mod sweep;
mod verify_and_solve;

use std::process::{Command, Output};

use serde_json::Value;

fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_deferlab"));
    command.args(arguments.split_whitespace());
    command
}

fn run(arguments: &str) -> Output {
    command(arguments).output().unwrap()
}

#[track_caller]
fn text(arguments: &str) -> String {
    let output = run(arguments);
    assert_eq!(
        (
            output.status.code(),
            String::from_utf8_lossy(&output.stderr)
        ),
        (Some(0), "".into())
    );
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn parsed(arguments: &str) -> Value {
    let document: Value =
        serde_json::from_str(&text(&format!("{arguments} --format json"))).unwrap();
    assert_eq!(document["schema"], 1);
    document
}

fn number(value: &Value) -> f64 {
    value.as_str().unwrap().parse().unwrap()
}

#[track_caller]
fn assert_refused(arguments: &str, words: &[&str]) {
    let output = run(arguments);
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(
        (output.status.code(), output.stdout.len()),
        (Some(2), 0),
        "{arguments}"
    );
    assert!(
        words.iter().all(|word| message.contains(word)),
        "{arguments}: {message}"
    );
}
