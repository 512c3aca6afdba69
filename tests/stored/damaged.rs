//! A file that was changed is refused with a reason, or gives a value that works.

use deferlab::claims::Report;
use deferlab::{
    Bounds, CostFunction, Equilibrium, MixedOptimum, Mixture, Model, Optimum, PendingLaw, Policy,
    Problem, Real, Solution, Stage, Strategy, WorstKnownEquilibrium,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::{file, refusal};

fn document(name: &str) -> Value {
    serde_json::from_str(&file(name)).unwrap()
}

/// Each change is a place in the file, its new content, and a part of the reason for the refusal.
#[track_caller]
fn refuses<T: DeserializeOwned>(name: &str, changes: &[(&str, Value, &str)]) {
    for (place, content, reason) in changes {
        let mut document = document(name);
        *document.pointer_mut(place).expect(place) = content.clone();
        let why = refusal::<T>(&document);
        assert!(why.contains(reason), "{place}: {why}");
    }
}

#[test]
fn another_version_type_or_arithmetic_is_named_as_the_reason() {
    let later = r#"{"version": 2, "something": "new"}"#;
    let why = serde_json::from_str::<Model<Real>>(later)
        .unwrap_err()
        .to_string();
    assert!(why.contains("version 2 of the format"), "{why}");
    assert!(refusal::<Problem<Real>>(&document("model")).contains("the type 'model'"));
    assert!(refusal::<Model<f64>>(&document("model")).contains("the arithmetic 'exact'"));
    let mut changed = document("model");
    changed["value"]["deadline"] = json!("3");
    assert!(refusal::<Model<Real>>(&changed).contains("unknown field `deadline`"));
    let mut changed = document("model");
    changed.as_object_mut().unwrap().remove("version");
    assert!(refusal::<Model<Real>>(&changed).contains("missing field `version`"));
}

#[test]
fn a_problem_is_checked_as_its_constructors_check_it() {
    refuses::<Model<Real>>(
        "model",
        &[
            ("/value/p", json!("1.1"), "p must be a probability"),
            ("/value/psi", json!("0"), "psi must be"),
            ("/value/d", json!("1e101"), "d must be"),
            ("/value/d", json!("1/0"), "denominator is zero"),
            (
                "/value/waiting",
                json!("cubic"),
                "one of fixed, linear, quadratic",
            ),
        ],
    );
    refuses::<Model<f64>>(
        "model-f64",
        &[
            ("/value/p", json!("NaN"), "not a finite f64"),
            ("/value/psi", json!("1e999"), "not a finite f64"),
        ],
    );
    refuses::<Mixture<Real>>(
        "mixture",
        &[
            ("/value/sizes", json!([]), "1 to 256"),
            ("/value/sizes/0/size", json!("3"), "rising order"),
            ("/value/sizes/0/share", json!("1/3"), "sum to 1"),
            (
                "/value/sizes",
                json!([{"size": "1", "share": "2"}, {"size": "2", "share": "-1"}]),
                "negative",
            ),
        ],
    );
    refuses::<Problem<Real>>(
        "problem",
        &[
            ("/value/p_after_idle", json!("-1"), "p-after-idle must be"),
            ("/value/deadline", json!("0"), "deadline must be"),
        ],
    );
    let mut stuck = document("problem");
    (
        stuck["value"]["p_after_idle"],
        stuck["value"]["requests"]["p"],
    ) = (json!("0"), json!("1"));
    assert!(refusal::<Problem<Real>>(&stuck).contains("the first slot"));
}

#[test]
fn pieces_must_cover_the_states_and_a_policy_must_be_feasible() {
    let changes = [
        ("/value", json!([]), "a last piece"),
        (
            "/value/0/from",
            json!("0.5"),
            "in piece 1, it must start at 0",
        ),
        ("/value/1/from", json!("1.2"), "in piece 2, it must start"),
        (
            "/value/1/includes_from",
            json!(true),
            "in piece 2, it must start",
        ),
        ("/value/0/to", json!("-1"), "there is no state"),
        ("/value/0/intercept", json!("2.000001"), "more than psi"),
        ("/value/1/slope", json!("-1"), "less than 0"),
    ];
    refuses::<Policy<Real>>("policy", &changes);
    refuses::<Policy<f64>>("policy-f64", &changes);
    refuses::<CostFunction<Real>>("cost-function", &changes[..5]);
    refuses::<Policy<Real>>(
        "policy",
        &[("/value/0/intercept", json!("-1e-900"), "less than 0")],
    );
    let whole = |to: &str, includes_to: bool| {
        json!([{"from": "0", "to": to, "includes_from": true, "includes_to": includes_to,
            "slope": "0", "intercept": "0"}])
    };
    refuses::<Policy<Real>>(
        "policy",
        &[
            ("/value", whole("2", false), "include its right end"),
            ("/value", whole("0", true), "psi must be"),
        ],
    );
    refuses::<Stage<Real>>(
        "stage",
        &[("/value/policy", whole("3", true), "different states")],
    );
}

#[test]
fn a_strategy_must_fit_its_situations_and_meet_its_deadline() {
    refuses::<Strategy>(
        "strategy",
        &[
            ("/value/sizes", json!([]), "at least one size"),
            ("/value/sizes/0", json!("3"), "end at the largest size"),
            ("/value/made_for", json!("4"), "it has 6 rules, but"),
            ("/value/made_for", json!("1000000"), "situations"),
            (
                "/value/meets",
                json!("2"),
                "not known to meet the deadline 2",
            ),
            ("/value/endless", json!(true), "an endless strategy"),
            (
                "/value/rules/0/0/intercept",
                json!("-0.1"),
                "in rule 1, piece 1 leaves less than 0",
            ),
            // After two idle slots, nothing may be left.
            (
                "/value/rules/2/0/intercept",
                json!("0.1"),
                "more than the 0 that",
            ),
        ],
    );
    refuses::<Strategy>(
        "strategy-endless",
        &[
            ("/value/meets", json!("9"), "an endless strategy"),
            ("/value/rules/1/0/slope", json!("2"), "an endless strategy"),
        ],
    );
}

#[test]
fn a_solution_must_agree_with_itself() {
    refuses::<Bounds<Real>>(
        "bounds",
        &[("/value/0", json!("2"), "lower bound is above")],
    );
    refuses::<Optimum<Real>>(
        "optimum",
        &[
            ("/value/regime", json!("never-defer"), "regime finite-plans"),
            ("/value/resolution", json!("1"), "resolution must be"),
        ],
    );
    refuses::<Equilibrium<Real>>(
        "equilibrium",
        &[("/value/kind", json!("cascade"), "kind corner")],
    );
    refuses::<PendingLaw<Real>>(
        "pending-law",
        &[
            ("/value/remaining_probability", json!("0"), "sum to 1"),
            ("/value/atoms/0/pending", json!("-1"), "negative"),
        ],
    );
    refuses::<WorstKnownEquilibrium<Real>>(
        "worst-known-equilibrium",
        &[
            ("/value/price_of_anarchy", json!("0.99"), "at least 1"),
            ("/value/first_stairs/0", json!("2"), "must rise"),
        ],
    );
    refuses::<MixedOptimum<f64>>(
        "mixed-optimum",
        &[
            ("/value/policies", json!([]), "1 to 256 policies"),
            ("/value/average_cost/0", json!("1"), "further apart"),
        ],
    );
    refuses::<Solution<Real>>(
        "solution-closed-form",
        &[
            (
                "/value/average_cost",
                json!(["2", "2"]),
                "gives the average cost 1.914",
            ),
            (
                "/value/average_cost/1",
                json!("2"),
                "gives the average cost 1.914",
            ),
            ("/value/problem/deadline", json!("3"), "no closed form"),
        ],
    );
    refuses::<Solution<f64>>(
        "solution-deadline",
        &[
            (
                "/value/average_cost",
                json!(["0.5", "0.5"]),
                "lies between 1.0 and 2.0",
            ),
            (
                "/value/average_cost",
                json!(["2.5", "2.5"]),
                "lies between 1.0 and 2.0",
            ),
            (
                "/value/problem/deadline",
                json!("2"),
                "longer than the deadline",
            ),
            (
                "/value/problem/deadline",
                json!("4"),
                "not one that a search gives",
            ),
            (
                "/value/problem/requests/sizes/0/size",
                json!("3"),
                "other sizes",
            ),
            ("/value/search/sweeps", json!(0), "one sweep"),
            ("/value/search/pruning_error", json!("-1"), "negative"),
            ("/value/search/costs", json!([]), "not for the states"),
            (
                "/value/search/costs/0/0/square",
                json!("1e300"),
                "far larger",
            ),
        ],
    );
    refuses::<Solution<f64>>(
        "solution-no-deadline",
        &[
            (
                "/value/search/strategy/meets",
                json!("2"),
                "not known to meet the deadline 2",
            ),
            (
                "/value/search/strategy/sizes/0",
                json!("1e-50"),
                "1 to 4096 times",
            ),
        ],
    );
}

#[test]
fn a_verdict_must_follow_from_its_evidence() {
    let follows = "does not follow from its evidence";
    refuses::<Report>(
        "report-holds",
        &[
            ("/value/id", json!("lemma-4.9"), "no claim is called"),
            ("/value/verdict", json!("refuted"), follows),
            ("/value/verdict", json!("undecided"), follows),
            ("/value/verdict", json!("not-applicable"), "has no evidence"),
            ("/value/as_recorded", json!(false), follows),
            ("/value/evidence", json!([]), follows),
            (
                "/value/evidence/0/outcome",
                json!("failed"),
                "names a problem",
            ),
            (
                "/value/evidence/0/coverage",
                json!("all-parameters"),
                "it is a proof",
            ),
            ("/value/evidence/0/points", json!(0), "one point or more"),
            ("/value/evidence/0/largest_error", json!("NaN"), "from 0 up"),
            (
                "/value/evidence/0/method",
                json!("symbolic"),
                "only a symbolic check",
            ),
            ("/value/example/model/p", json!("2"), "p must be"),
        ],
    );
    refuses::<Report>(
        "report-refuted",
        &[
            ("/value/verdict", json!("holds"), follows),
            ("/value/counterexamples", json!([]), follows),
            (
                "/value/recorded_verdict",
                json!("holds"),
                "on record for lemma-4.3 is refuted",
            ),
        ],
    );
    let mut failed = document("report-holds");
    failed["value"]["evidence"][0]["outcome"] = json!("failed");
    failed["value"]["evidence"][0]["problem"] = json!("it fails");
    assert!(refusal::<Report>(&failed).contains("examples do not fit"));
}

/// The places of all parts of `value`. Of a list, only the first two items and the last are visited.
fn places(value: &Value, place: String, found: &mut Vec<String>) {
    match value {
        Value::Object(fields) => {
            for (name, field) in fields {
                places(field, format!("{place}/{name}"), found);
            }
        }
        Value::Array(items) => {
            for index in (0..items.len()).filter(|index| *index < 2 || index + 1 == items.len()) {
                places(&items[index], format!("{place}/{index}"), found);
            }
        }
        _ => {}
    }
    found.push(place);
}

/// Changes each part of a file in turn, and gives `use_it` whatever can still be read.
fn survives<T: DeserializeOwned>(original: Value, use_it: impl Fn(T)) {
    let mut all = Vec::new();
    places(&original, String::new(), &mut all);
    let texts = ["0", "-1", "1", "3", "1e-300", "1e25", "1e300", "#0", "none"].map(Value::from);
    let others = [
        json!(null),
        json!([]),
        json!(true),
        json!(false),
        json!(0),
        json!(u64::MAX),
    ];
    let mut opened = 0;
    for place in &all {
        for content in texts.iter().chain(&others) {
            let mut changed = original.clone();
            *changed.pointer_mut(place).unwrap() = content.clone();
            if let Ok(value) = T::deserialize(&changed).map_err(drop)
                && changed != original
            {
                use_it(value);
                opened += 1;
            }
        }
    }
    assert!(opened > 0);
}

#[test]
fn no_changed_file_gives_a_value_that_panics_in_use() {
    let paper = crate::model("0.85", "2", "1");
    survives(document("policy"), |policy: Policy<Real>| {
        drop(paper.average_cost(&policy))
    });
    survives(document("report-holds"), |report: Report| {
        drop(format!("{report:?}"))
    });
    for name in ["solution-deadline", "solution-no-deadline"] {
        survives(document(name), |solution: Solution<f64>| {
            let strategy = solution.strategy().unwrap();
            assert!(strategy.rules().all(|rule| !rule.pieces.is_empty()));
            let deferred = strategy.deferred(&[Some(0), None, Some(0)], 1.0);
            assert!(deferred.is_err() || deferred.is_ok_and(f64::is_finite));
            drop(solution.problem().simulate(&strategy, 2000, 1, |_| {}));
        });
    }
    let mut exact = document("solution-deadline");
    exact["arithmetic"] = json!("exact");
    survives(exact, |solution: Solution<Real>| {
        // Whatever the file said, a certificate is checked.
        if let Some(certificate) = solution.problem().certify_if_cheap(&solution, 0.1) {
            assert!(certificate.check().is_ok());
        }
    });
}
