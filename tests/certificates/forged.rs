//! Files that can be read, but whose bounds do not follow.

use deferlab::certificate::Flaw;
use rug::Rational;
use serde_json::{Value, json};

use super::{SAMPLES, example, read, sample, with};

#[track_caller]
fn flaw(file: &Value, words: &str) -> Flaw {
    let flaw = read(file).unwrap().check().unwrap_err();
    let text = flaw.to_string();
    assert!(
        text.starts_with("At the state with pending work") && text.contains(words),
        "{text}"
    );
    flaw
}

fn pieces<'a>(file: &'a mut Value, list: &str, entry: usize) -> &'a mut Vec<Value> {
    file[list][entry]["pieces"].as_array_mut().unwrap()
}

/// The file with `change` added to the fraction at this JSON pointer.
fn moved(file: &Value, pointer: &str, change: (i32, i32)) -> Value {
    let old: Rational = file
        .pointer(pointer)
        .unwrap()
        .as_str()
        .unwrap()
        .parse()
        .unwrap();
    with(file, pointer, (old + Rational::from(change)).to_string())
}

#[test]
fn a_bound_that_is_moved_inwards_fails_by_however_little() {
    let hair = |first: &str, digit: &str| format!("{first}.{}1", digit.repeat(1000));
    flaw(
        &with(&example(), "/average_cost_bounds/0", hair("2", "0")),
        "lower bound fails, as it supports no bound above 2.",
    );
    flaw(
        &with(&example(), "/average_cost_bounds/1", hair("1", "9")),
        "upper bound fails, as it supports no bound below 2.",
    );
    for file in SAMPLES.map(sample) {
        let bounds = &file["average_cost_bounds"];
        flaw(
            &with(&file, "/average_cost_bounds/0", bounds[1].clone()),
            "lower bound",
        );
        flaw(
            &with(&file, "/average_cost_bounds/1", bounds[0].clone()),
            "upper bound",
        );
        assert_eq!(
            read(&with(&file, "/average_cost_bounds", json!(["-1", "1e3"])))
                .unwrap()
                .check(),
            Ok(())
        );
    }
    flaw(&sample("forged-bound"), "lower bound");
}

#[test]
fn a_policy_that_is_not_optimal_cannot_pass_off_its_cost_as_the_least() {
    // Never deferring costs 2 at any fee. At the fee 1 it is not optimal, and J rises by 2x + x². With
    // the load y = 4, leaving u then changes the cost by 2u² − 6u + d, which is at least 0 if d ≥ 9/2.
    assert_eq!(
        read(&with(&example(), "/problem/d", "9/2"))
            .unwrap()
            .check(),
        Ok(())
    );
    flaw(
        &with(&example(), "/problem/d", "4.49999999999999999999"),
        "lower bound",
    );
    flaw(&with(&example(), "/problem/d", "1"), "lower bound");
}

#[test]
fn each_changed_coefficient_of_the_function_is_noticed() {
    for file in ["one-size", "two-sizes"].map(sample) {
        let count = file["costs"][1]["pieces"].as_array().unwrap().len();
        for (piece, place) in (1..count).flat_map(|piece| (2..5).map(move |place| (piece, place))) {
            for change in [(1, 1000), (-1, 1000)] {
                flaw(
                    &moved(&file, &format!("/costs/1/pieces/{piece}/{place}"), change),
                    "Bellman inequality",
                );
            }
        }
    }
}

#[test]
fn the_state_that_is_named_is_where_the_function_was_changed() {
    // A dip of J on (1, 3/2] makes a slot that starts there look dearer by as much.
    let mut file = example();
    let split = [
        ["0", "1", "1", "2", "0"],
        ["1", "3/2", "1", "2", "-1/8"],
        ["3/2", "2", "1", "2", "0"],
    ];
    pieces(&mut file, "costs", 1).splice(1.., split.map(|piece| json!(piece)));
    let flaw = flaw(
        &file,
        "upper bound fails, as it supports no bound below 2.125.",
    );
    assert_eq!(
        (flaw.pending().as_str(), flaw.after_request(), flaw.recent()),
        ("1", true, &[][..])
    );
}

#[test]
fn a_violation_strictly_inside_a_piece_is_found() {
    // This adds (x − 1)² − 1 to J, over 1000, which is 0 at both ends of the piece.
    let file = with(
        &example(),
        "/costs/1/pieces/1",
        json!(["0", "2", "1.001", "1.998", "0"]),
    );
    assert_eq!(flaw(&file, "no bound below 2.001.").pending(), "1");
}

#[test]
fn a_changed_action_or_offset_is_noticed() {
    flaw(
        &with(&example(), "/policy/1/pieces/1/2", "1/1000000"),
        "upper bound",
    );
    flaw(&with(&example(), "/busy_offsets/0", "1e-30"), "lower bound");
    flaw(
        &with(&example(), "/busy_offsets/1", "-1e-30"),
        "upper bound",
    );
    flaw(
        &with(&sample("bursts"), "/busy_offsets", json!(["0", "0"])),
        "Bellman inequality",
    );
}

#[test]
fn a_changed_problem_is_noticed() {
    for file in SAMPLES.map(sample) {
        for pointer in [
            "/problem/p_after_idle",
            "/problem/p_after_busy",
            "/problem/d",
            "/problem/sizes/0/size",
        ] {
            for change in [(1, 50), (-1, 50)] {
                flaw(&moved(&file, pointer, change), "");
            }
        }
        let other = if file["problem"]["waiting"] == "linear" {
            "quadratic"
        } else {
            "linear"
        };
        flaw(
            &with(&file, "/problem/waiting", other),
            "Bellman inequality",
        );
        flaw(
            &with(
                &file,
                "/problem/deadline",
                file["problem"]["deadline"].as_u64().unwrap() - 1,
            ),
            "",
        );
    }
    flaw(
        &with(&example(), "/problem/deadline", 3),
        "does not cover it",
    );
    let shares = moved(&sample("two-sizes"), "/problem/sizes/0/share", (1, 1000));
    flaw(
        &moved(&shares, "/problem/sizes/1/share", (-1, 1000)),
        "Bellman inequality",
    );
}

#[test]
fn gaps_and_overlaps_are_noticed_in_the_function_and_in_the_policy() {
    let file = sample("deadline");
    for list in ["/costs/1", "/policy/3"] {
        for end in ["pieces/0/0", "pieces/0/1", "pieces/1/1", "pieces/2/0"] {
            for change in [(1, 1 << 30), (-1, 1 << 30)] {
                flaw(
                    &moved(&file, &format!("{list}/{end}"), change),
                    "a gap or an overlap",
                );
            }
        }
        flaw(
            &with(&file, &format!("{list}/pieces"), json!([])),
            "a gap or an overlap",
        );
    }
    let mut twice = example();
    let last = pieces(&mut twice, "costs", 1)[1].clone();
    pieces(&mut twice, "costs", 1).push(last);
    assert_eq!(flaw(&twice, "a gap or an overlap").pending(), "2");
}

#[test]
fn a_state_that_can_occur_must_be_covered() {
    flaw(
        &with(&example(), "/costs/1/pieces/1/1", "1.999"),
        "does not cover it",
    );
    flaw(
        &with(&example(), "/policy/1/pieces/1/1", "3.999"),
        "is missing, or ends too early",
    );
    for (list, words) in [("costs", "does not cover it"), ("policy", "is missing")] {
        for entry in 0..2 {
            let mut file = example();
            file[list].as_array_mut().unwrap().remove(entry);
            flaw(&file, words);
        }
    }
    for recent in [json!([2]), json!([0, 0])] {
        let mut file = sample("deadline");
        let stranger =
            json!({"after_request": true, "recent": recent, "pieces": [["0", "0", "0", "0", "0"]]});
        file["costs"].as_array_mut().unwrap().push(stranger);
        flaw(&file, "arrivals that the problem does not have");
    }
    flaw(
        &with(&example(), "/policy/1/arrival", 2),
        "arrivals that the problem does not have",
    );
}

#[test]
fn an_action_that_cannot_be_taken_is_noticed_whatever_the_bounds() {
    let file = with(&example(), "/average_cost_bounds", json!(["-1e9", "1e9"]));
    let rule =
        |entry: usize, pieces: Value| with(&file, &format!("/policy/{entry}/pieces"), pieces);
    let start = ["0", "0", "0", "0"];
    // In an idle slot all pending work is due, and in a busy one all but the new request.
    let late = flaw(
        &rule(0, json!([start, ["0", "2", "1e-9", "0"]])),
        "misses a deadline",
    );
    assert!(late.to_string().contains("a slot without a request leaves"));
    flaw(
        &rule(1, json!([start, ["0", "4", "0.5001", "0"]])),
        "misses a deadline",
    );
    assert_eq!(
        read(&rule(1, json!([start, ["0", "4", "0.5", "0"]])))
            .unwrap()
            .check(),
        Ok(())
    );
    flaw(
        &rule(1, json!([start, ["0", "4", "0", "1"]])),
        "more work than there is",
    );
    flaw(
        &rule(1, json!([start, ["0", "4", "0", "-1e-9"]])),
        "less than nothing",
    );
    flaw(
        &rule(
            1,
            json!([start, ["0", "2", "0.5", "0"], ["2", "4", "0", "0.5"]]),
        ),
        "at a smaller load",
    );
}
