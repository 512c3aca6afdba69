//! Files that cannot be read.

use deferlab::certificate::Certificate;
use serde_json::{Value, json};

use super::{example, read, sample, with};

#[track_caller]
fn assert_unreadable(text: &str, words: &str) {
    let message = Certificate::from_json(text).unwrap_err().to_string();
    assert!(
        message.contains(words) && message.len() < 500 && !message.contains('\u{1b}'),
        "{message}"
    );
}

#[track_caller]
fn assert_refused(pointer: &str, value: impl Into<Value>, words: &str) {
    assert_unreadable(&with(&example(), pointer, value).to_string(), words);
}

#[test]
fn a_file_that_is_cut_short_anywhere_is_refused() {
    let text = example().to_string();
    for length in 0..text.len() {
        assert_unreadable(&text[..length], "write a new one");
    }
    assert_unreadable(&format!("{text}{text}"), "damaged at line 1");
    assert!(Certificate::from_json(&format!("\u{feff} {text}\r\n")).is_ok());
}

#[test]
fn another_version_or_another_kind_of_file_is_named_as_such() {
    assert_unreadable(
        r#"{"format": "deferlab-certificate", "version": 2, "new": []}"#,
        "is 2, and this program reads only version 1",
    );
    assert_unreadable(r#"{"format": "deferlab-certificate"}"#, "is missing");
    assert_refused("/version", "1", "no plain number");
    for text in [r#"{"schema": 1}"#, "[]", "null", "time,size"] {
        assert_unreadable(text, "not a certificate");
    }
}

#[test]
fn a_missing_repeated_or_unknown_field_is_refused() {
    let text = example().to_string();
    assert_unreadable(&text.replace(r#""d":"20","#, ""), "missing field `d`");
    assert_unreadable(
        &text.replace(r#""d":"20","#, r#""d":"20","d":"1","#),
        "duplicate field `d`",
    );
    let strange = format!(r#""\u001b[2J{}":1,"d":"#, "x".repeat(9000));
    assert_unreadable(&text.replace(r#""d":"#, &strange), "unknown field");
    assert_refused(
        "/costs/1/after_request",
        false,
        "entry 2 of the certificate's \"costs\"",
    );
    assert_refused(
        "/policy/1/arrival",
        0,
        "entry 2 of the certificate's \"policy\"",
    );
    assert_refused(
        "/costs/1/pieces/1",
        json!(["0", "2", "1", "2"]),
        "invalid length 4",
    );
    assert_unreadable(&text.replace(r#""20""#, &"[".repeat(100_000)), "damaged");
}

#[test]
fn a_number_must_be_exact_text() {
    for number in ["1/0", "NaN", "", "1e999999999999", "√2"] {
        assert_refused("/costs/1/pieces/1/2", number, "expected a number such as");
    }
    assert_refused("/average_cost_bounds/0", 2.0, "expected a string");
}

#[test]
fn terms_that_make_no_problem_are_refused() {
    assert_refused("/problem/p_after_busy", "1.1", "from 0 to 1");
    assert_refused("/problem/p_after_idle", "-0.1", "from 0 to 1");
    assert_refused("/problem/sizes/0/size", "0", "above 0");
    assert_refused("/problem/sizes/0/share", "0.9", "sum to 1");
    assert_refused("/problem/sizes", json!([]), "sum to 1");
    let negative = json!([{"size": "1", "share": "-1"}, {"size": "2", "share": "2"}]);
    assert_refused("/problem/sizes", negative, "at least 0");
    assert_refused("/problem/d", "-1", "at least 0");
    assert_refused("/problem/waiting", "cubic", "unknown variant");
    let error = read(&with(
        &sample("sizes-and-deadline"),
        "/problem/waiting",
        "fixed",
    ))
    .unwrap_err();
    assert!(error.to_string().contains("a fixed fee needs one size"));
}

#[test]
fn numbers_and_lists_past_the_limits_are_refused() {
    assert!(read(&with(&example(), "/problem/d", "9".repeat(2500))).is_ok());
    assert_refused("/problem/d", "9".repeat(2501), "at most 2500 characters");
    assert_refused("/problem/d", "1e2501", "exponent");
    let coprime = json!([
        format!("1/1{}", "0".repeat(1300)),
        format!("1/{}", "9".repeat(1300))
    ]);
    assert_refused("/busy_offsets", coprime, "common denominator");
    for deadline in [0, 17, u64::MAX] {
        assert_refused("/problem/deadline", deadline, "from 1 to 16");
    }
    assert_refused("/policy/0/recent", vec![0; 17], "16 recent arrivals");
    let sizes = |count: usize| vec![json!({"size": "2", "share": format!("1/{count}")}); count];
    assert_refused("/problem/sizes", sizes(257), "at most 256 sizes");
    let long = with(
        &example(),
        "/costs/1/pieces",
        vec![json!(["0", "0", "0", "0", "0"]); 8000],
    );
    assert_unreadable(
        &with(&long, "/problem/sizes", sizes(256)).to_string(),
        "more than 2000000 pieces",
    );
}
