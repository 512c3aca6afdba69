//! `Serialize` and `Deserialize`, through the public API.

mod damaged;
mod hostile;
mod round_trips;
mod version_1;

use deferlab::claims::{Options, Report, verify};
use deferlab::{Model, Real};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

fn real(text: &str) -> Real {
    text.parse().unwrap()
}

fn model(p: &str, psi: &str, d: &str) -> Model<Real> {
    Model::parse(p, psi, d).unwrap()
}

fn reports(ids: &[&str], model: Option<Model<Real>>) -> Vec<Report> {
    let mut options = Options::default();
    options.ids = ids.iter().map(|id| id.to_string()).collect();
    options.model = model;
    verify(&options).unwrap()
}

/// The text of a checked-in file of version 1.
fn file(name: &str) -> String {
    std::fs::read_to_string(format!("tests/stored/version-1/{name}.json")).unwrap()
}

/// Why `document` is refused as a `T`.
#[track_caller]
fn refusal<T: DeserializeOwned>(document: &Value) -> String {
    match T::deserialize(document) {
        Ok(_) => panic!("{:.2000} was read", document.to_string()),
        Err(why) => why.to_string(),
    }
}

/// `value` after it has been through JSON text, and then through a binary format.
#[track_caller]
fn stored<T: Serialize + DeserializeOwned>(value: &T) -> T {
    let read: T = serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap();
    postcard::from_bytes(&postcard::to_allocvec(&read).unwrap()).unwrap()
}
