//! Certificates: those that we make are valid, and no forged or damaged one is.

#![cfg(feature = "certificates")]

mod damaged;
mod forged;
mod made;

use deferlab::certificate::Certificate;
use serde_json::Value;

/// The example of the format's page, whose bounds are both exactly 2.
fn example() -> Value {
    let page = include_str!("../../docs/certificate-format.md");
    let block = page.split("```json").nth(1).unwrap().split("```").next();
    serde_json::from_str(block.unwrap()).unwrap()
}

/// A file of version 1 from `proofs/samples`, which the checker in Coq reads too.
fn sample(name: &str) -> Value {
    let text = std::fs::read_to_string(format!("proofs/samples/{name}.json")).unwrap();
    serde_json::from_str(&text).unwrap()
}

const SAMPLES: [&str; 5] = [
    "one-size",
    "two-sizes",
    "deadline",
    "bursts",
    "sizes-and-deadline",
];

fn read(file: &Value) -> deferlab::Result<Certificate> {
    Certificate::from_json(&file.to_string())
}

/// The file with another value at this JSON pointer.
fn with(file: &Value, pointer: &str, value: impl Into<Value>) -> Value {
    let mut changed = file.clone();
    *changed.pointer_mut(pointer).unwrap() = value.into();
    changed
}
