//! What it means for today's JSON to keep the promises of a released document.
//!
//! Every released field must still be there, with the same type and the same value. New fields are
//! allowed. The exceptions are listed in this file.

use std::mem::discriminant;

use serde_json::Value;

/// The relative change that is allowed in a result that is documented as an `f64`.
pub const ROUNDING: f64 = 1e-12;

/// Fields whose type must stay, but whose value may change.
const FREE: [&str; 20] = [
    // Text for people.
    "assessment",
    "correction",
    "description",
    "erratum",
    "explanation",
    "guarantee",
    "hypothesis",
    "notes",
    "reading",
    "regime_description",
    "statement",
    "title",
    "warnings",
    // Accounts of the work that was done, which promise no digits.
    "bytes",
    "largest_error",
    "points",
    "pruning_error",
    "sweeps",
    // A claim can get a better main theorem, and bounds can come to be proved.
    "formal_proof",
    "bounds_allow_for_rounding",
];

/// Released results that were wrong. The release said that `game-limit` holds.
const CORRECTED: [&str; 3] = [
    "verify/claims/game-limit/verdict",
    "verify/claims/game-limit/recorded_verdict",
    "verify/claims/game-limit/example",
];

/// The places at which `today` breaks a promise of the `released` document called `name`.
pub fn breaks(name: &str, released: &Value, today: &Value) -> Vec<String> {
    let is_iterated = released.get("tolerance").is_some();
    let is_f64 = is_iterated || name.starts_with("replay") || name.starts_with("simulate");
    let allowance = if is_f64 { ROUNDING } else { 0.0 };
    Comparison {
        allowance,
        is_iterated,
    }
    .values(name, released, today)
}

pub fn are_near(old: &str, new: &str, allowance: f64) -> bool {
    match (old.parse::<f64>(), new.parse::<f64>()) {
        (Ok(old), Ok(new)) if allowance > 0.0 => (old - new).abs() <= allowance * old.abs(),
        _ => old == new,
    }
}

#[derive(Clone, Copy)]
struct Comparison {
    allowance: f64,
    /// Whether the policy is from value iteration, which does not promise where its pieces end.
    is_iterated: bool,
}

fn unless(is_kept: bool, place: &str, old: &Value) -> Vec<String> {
    Vec::from_iter((!is_kept).then(|| format!("{place} was {old}")))
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

/// Whether `new` has each field of `old`, with the same type.
fn has_the_fields(old: &Value, new: &Value) -> bool {
    let mut fields = old.as_object().unwrap().iter();
    fields.all(|(key, value)| new.get(key).map(discriminant) == Some(discriminant(value)))
}

impl Comparison {
    fn values(self, place: &str, old: &Value, new: &Value) -> Vec<String> {
        match (old, new) {
            (Value::Object(fields), Value::Object(_)) => fields
                .keys()
                .flat_map(|key| self.field(&format!("{place}/{key}"), key, old, new))
                .collect(),
            (Value::Array(before), Value::Array(now)) if before.len() == now.len() => {
                self.in_order(place, before, now)
            }
            (Value::String(before), Value::String(now)) => {
                unless(are_near(before, now, self.allowance), place, old)
            }
            _ => unless(old == new, place, old),
        }
    }

    fn in_order(self, place: &str, old: &[Value], new: &[Value]) -> Vec<String> {
        let compare = |(index, item)| {
            let now = new.get(index).unwrap_or(&Value::Null);
            self.values(&format!("{place}/{index}"), item, now)
        };
        old.iter().enumerate().flat_map(compare).collect()
    }

    fn field(self, place: &str, key: &str, before: &Value, now: &Value) -> Vec<String> {
        let old = &before[key];
        if CORRECTED.contains(&place) {
            return Vec::new();
        }
        let Some(new) = now.get(key) else {
            return unless(false, place, old);
        };
        let each_is_found = |is_kept: &dyn Fn(&Value, &Value) -> bool| {
            let is_found = |item| items(new).iter().any(|other| is_kept(item, other));
            unless(items(old).iter().all(is_found), place, old)
        };
        match key {
            "points" if old.is_array() => self.values(place, old, new),
            "formal_proof" if old.is_null() => Vec::new(),
            _ if FREE.contains(&key) => unless(discriminant(old) == discriminant(new), place, old),
            // These lists can grow, in any place.
            "files" | "formal_proofs" | "values" => each_is_found(&|a, b| a == b),
            "evidence" => each_is_found(&|a, b| self.values(place, a, b).is_empty()),
            "claims" => items(old)
                .iter()
                .flat_map(|claim| {
                    let same = items(new).iter().find(|other| other["id"] == claim["id"]);
                    let place = format!("{place}/{}", claim["id"].as_str().unwrap());
                    self.values(&place, claim, same.unwrap_or(&Value::Null))
                })
                .collect(),
            // A replay can get more policies, at the end.
            "policies" if place.starts_with("replay") => {
                self.in_order(place, items(old), items(new))
            }
            "pieces" if self.is_iterated => {
                let is_like = |piece| has_the_fields(&old[0], piece);
                let pieces = items(new);
                unless(!pieces.is_empty() && pieces.iter().all(is_like), place, old)
            }
            "expected_optimal_cost" => Self {
                allowance: before["tolerance"].as_str().unwrap().parse().unwrap(),
                ..self
            }
            .values(place, old, new),
            // A stronger counterexample can take the first place, if the released one is still listed.
            "counterexample" => {
                let mut listed = [new]
                    .into_iter()
                    .chain(items(&now["further_counterexamples"]));
                let is_listed = listed.any(|other| self.values(place, old, other).is_empty());
                unless(is_listed, place, old)
            }
            _ => self.values(place, old, new),
        }
    }
}
