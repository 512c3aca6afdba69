//! Exact numbers that are malformed, or crafted to take very long.

use deferlab::Real;
use serde_json::{Value, json};

use crate::refusal;

/// The number that the last of the `steps` gives.
fn number(steps: &[impl AsRef<str>]) -> Value {
    let steps: Vec<_> = steps.iter().map(AsRef::as_ref).collect();
    let last = format!("#{}", steps.len() - 1);
    json!({"version": 1, "type": "number", "arithmetic": "exact", "value": last, "steps": steps})
}

#[test]
fn a_step_without_a_value_is_refused() {
    let too_long = "1".repeat(100_001);
    let no_fraction = format!("{}/0", "1".repeat(2000));
    for (steps, reason) in [
        (&["#0 + 1"][..], "'#0' is not an earlier step"),
        (&["#1 + 1", "2"], "'#1' is not an earlier step"),
        (&["#99999999999999999999999"], "not an earlier step"),
        (&["2 ^ 3"], "is not a step"),
        (&["1 + 2 + 3"], "is not a step"),
        (&[""], "cannot be read"),
        (&["1e999999999"], "exponent"),
        (&[&too_long], "at most 100000 characters"),
        (&[&no_fraction], "not a fraction"),
        (
            &["sqrt 2", "1 - #0", "sqrt #1"],
            "in step 2, a negative number has no root",
        ),
        (
            &["sqrt 2", "#0 * #0", "#1 - 2", "1 / #2"],
            "in step 3, the divisor is zero",
        ),
    ] {
        let why = refusal::<Real>(&number(steps));
        assert!(why.contains(reason), "{why}");
    }
}

#[test]
fn repeated_squaring_is_refused_before_it_overflows() {
    for start in ["sqrt 2", "sqrt 1/2", "3", "-1/3"] {
        let squarings = (0..100).map(|n| format!("#{n} * #{n}"));
        let steps: Vec<_> = [start.to_owned()].into_iter().chain(squarings).collect();
        let why = refusal::<Real>(&number(&steps));
        assert!(why.contains("the size of the result"), "{why}");
    }
}

#[test]
fn a_tie_among_many_roots_is_given_up() {
    // The sum of 40 roots, less each of them again, plus 1.
    let primes = (2..).filter(|n| (2..*n).all(|k| n % k != 0)).take(40);
    let mut steps: Vec<_> = primes.map(|prime| format!("sqrt {prime}")).collect();
    steps.push("1".into());
    for sign in ['+', '-'] {
        for root in 0..40 {
            steps.push(format!("#{} {sign} #{root}", steps.len() - 1));
        }
    }
    assert!(refusal::<Real>(&number(&steps)).contains("limit on work"));
}

#[test]
fn too_many_steps_are_refused() {
    let why = refusal::<Real>(&number(&vec!["1"; 2_000_001]));
    assert!(why.contains("more than 2000000 steps"), "{why}");
}
