//! `verify` and `solve`.

use std::process::Stdio;

use serde_json::json;

use crate::{assert_refused, command, parsed, run, text};

#[test]
fn symbolic_evidence_is_shown_and_coq_is_only_named() {
    let result = parsed("verify lemma-4.2 renewal-sum figure-5-lines");
    let [proved, misprinted, sampled] = [0, 1, 2].map(|i| &result["claims"][i]);
    let reach =
        |e: &serde_json::Value| json!([e["method"], e["answer"], e["coverage"], e["outcome"]]);
    assert_eq!(
        reach(&proved["evidence"][2]),
        json!(["symbolic", "proved", "all-parameters", "passed"])
    );
    assert_eq!(
        reach(&misprinted["evidence"][1]),
        json!(["symbolic", "refuted", "sampled-points", "passed"])
    );
    assert_eq!(
        misprinted["evidence"][1]["witness"],
        "at p = 0.5, ψ = 1, d = 1, it is undefined"
    );
    assert_eq!(
        json!([
            proved["formal_proof"],
            sampled["formal_proof"],
            result["coq_ran"]
        ]),
        json!(["lemma_4_2", "figure_5_lines", false])
    );
    assert!(
        text("verify lemma-4.2")
            .contains("lemma_4_2 in proofs/Statements.v. Not checked in this run")
    );
}

/// The ids of the claims in `document` that have this source and verdict.
fn ids<'a>(document: &'a serde_json::Value, source: &str, verdict: &str) -> Vec<&'a str> {
    let claims = document["claims"].as_array().unwrap().iter();
    let wanted = claims.filter(|claim| claim["source"] == source && claim["verdict"] == verdict);
    wanted.map(|claim| claim["id"].as_str().unwrap()).collect()
}

#[track_caller]
fn assert_fits_a_screen(output: &str) {
    assert!(output.lines().count() <= 45, "{output}");
    assert!(
        output.lines().all(|line| line.chars().count() <= 100),
        "{output}"
    );
}

#[test]
fn with_no_command_it_opens_with_the_counts_and_then_the_faults() {
    let (output, document) = (text(""), parsed("verify"));
    assert_fits_a_screen(&output);
    let verdicts = ["holds", "corrected", "refuted"];
    let [holds, corrected, refuted] = verdicts.map(|verdict| ids(&document, "paper", verdict));
    let counts = [&holds, &corrected, &refuted].map(Vec::len);
    assert_eq!(
        output.lines().nth(1).unwrap(),
        format!(
            "Of the {} claims that the paper prints, {} hold, {} need a correction and {} are refuted.",
            counts.iter().sum::<usize>(),
            counts[0],
            counts[1],
            counts[2]
        )
    );
    let sections: Vec<_> = output.split("\n\n").collect();
    for (section, heading, ids) in [
        (1, "Refuted", refuted),
        (2, "Corrected", corrected),
        (4, "Of the", ids(&document, "draft", "corrected")),
    ] {
        assert!(sections[section].starts_with(heading), "{output}");
        assert!(
            ids.iter().all(|id| sections[section].contains(id)),
            "{output}"
        );
    }
    for words in ["not proof", "Coq was not run", "verify --all"] {
        assert!(output.replace('\n', " ").contains(words), "{words}");
    }
    assert!(!output.contains("NOT AS RECORDED"));
}

#[test]
fn all_lists_each_claim_on_one_line() {
    let output = text("verify --all");
    let first_words = || {
        output
            .lines()
            .filter_map(|line| line.split_whitespace().next())
    };
    for id in deferlab::claims::ids() {
        assert_eq!(first_words().filter(|word| *word == id).count(), 1, "{id}");
    }
    assert!(output.lines().all(|line| line.chars().count() <= 100));
    assert_refused("verify --all --full", &["--all", "--full"]);
}

#[test]
fn at_your_own_parameters_the_summary_tells_here_from_elsewhere() {
    let output = text("verify --p 0.9 --psi 3 --d 2");
    assert_fits_a_screen(&output);
    let output = output.replace('\n', " ");
    assert!(output.contains("do not apply") && output.contains("* The counterexample is at other"));
    assert!(output.contains("false as printed at other parameters: lemma-4.3"));
}

#[test]
fn one_claim_is_printed_in_full() {
    let output = text("verify lemma-4.3");
    for words in [
        "lemma-4.3: refuted",
        "Statement",
        "Hypothesis",
        "What holds",
        "d = 3.375",
        "1.55499",
        "bellman-argmin",
    ] {
        assert!(output.contains(words), "{words}");
    }
    assert!(text("verify lemma-3.3a --bits 1000").contains("2^−1000"));
}

#[test]
fn verify_json_has_verdicts_evidence_and_counterexamples() {
    let document = parsed("verify lemma-4.3 prop-3.2a --p 1/2 --psi 2 --d 27/8");
    let (refuted, missed) = (&document["claims"][0], &document["claims"][1]);
    assert_eq!(
        (&refuted["id"], &refuted["verdict"]),
        (&json!("lemma-4.3"), &json!("refuted"))
    );
    assert!(refuted["statement"].is_string());
    assert_eq!(refuted["counterexample"]["d"], "3.375");
    assert_eq!(refuted["evidence"][0]["method"], "high-precision");
    assert_eq!(refuted["evidence"][0]["points"], 1);
    assert_eq!(
        (&missed["verdict"], &missed["evidence"]),
        (&json!("not-applicable"), &json!([]))
    );
}

#[test]
fn a_coarse_check_is_shown_as_inconclusive_and_exits_0() {
    let arguments = "verify prop-3.1 --p 0.999 --psi 1 --d 0.001";
    let claim = &parsed(arguments)["claims"][0];
    assert_eq!(
        (&claim["verdict"], &claim["evidence"][3]["outcome"]),
        (&json!("holds"), &json!("inconclusive"))
    );
    assert!(text(arguments).contains("was inconclusive, and an exact one decided, in: prop-3.1"));
}

#[test]
fn lemma_4_3_leads_with_the_counterexamples_that_keep_the_rule_for_ties() {
    let claim = &parsed("verify lemma-4.3")["claims"][0];
    let further = &claim["further_counterexamples"];
    for (example, words) in [
        (&claim["counterexample"], "staircase"),
        (&further[0], "π′₂ does"),
        (&further[1], "reverses"),
    ] {
        assert!(
            example["explanation"].as_str().unwrap().contains(words),
            "{words}"
        );
    }
}

#[test]
fn the_worst_known_price_of_anarchy_stands_beside_that_of_our_equilibrium() {
    let arguments = "solve --p 0.99 --psi 2 --d 1.27 --criterion nash";
    let document = parsed(arguments);
    let worst = document["worst_known_price_of_anarchy"].as_str().unwrap();
    assert!(
        (1.3112..1.3175).contains(&worst.parse::<f64>().unwrap()),
        "{worst}"
    );
    assert_eq!(document["price_of_anarchy"], "1");
    assert_eq!(document["worst_known_stairs"].as_array().unwrap().len(), 2);
    assert!(text(arguments).contains(&format!("the worst known   at least {}\n", &worst[..7])));
    for flags in [
        "--p 0.5 --d 3",
        "--p 0 --d 1",
        "--p 0.99 --d 1.27 --waiting linear",
    ] {
        let document = parsed(&format!("solve --psi 2 --criterion nash {flags}"));
        assert_eq!(
            document["worst_known_price_of_anarchy"],
            document["price_of_anarchy"]
        );
        assert!(document.get("worst_known_stairs").is_none());
    }
}

#[test]
fn an_undecided_check_exits_1() {
    let output = run("verify lemma-3.1 --p 1e-9 --psi 2 --d 1");
    assert_eq!(output.status.code(), Some(1));
    let output = String::from_utf8(output.stdout).unwrap();
    let (opening, _) = output.split_once("lemma-3.1: undecided").unwrap();
    assert!(opening.contains("NOT AS RECORDED") && opening.contains("undecided: lemma-3.1"));
}

#[test]
fn solve_json_has_the_policy_and_its_costs() {
    let document = parsed("solve --p 0.85 --psi 2 --d 1 --digits 21 --at 0,3/2 --stages 0");
    assert_eq!(
        (&document["average_cost"], &document["regime"]),
        (&json!("3.4"), &json!("finite-plans"))
    );
    assert!(
        document["guarantee"]
            .as_str()
            .unwrap()
            .contains("21 significant digits")
    );
    assert_eq!(document["policies"][0]["demand"], "2");
    let second = json!({
        "from": "1.11421356237309504880", "to": "1.60998007960222664393",
        "includes_from": false, "includes_to": true, "slope": "0.5", "intercept": "0.15",
    });
    assert_eq!(document["policies"][0]["pieces"][1], second);
    assert_eq!(document["cost_function"][1]["linear"], "3.7");
    assert_eq!(document["at"][1]["deferred"], "0.9");
    assert_eq!(document["stage"]["cost_function"][0]["constant"], "3");
    assert_eq!(
        document["pending_law"]["atoms"],
        json!([{"pending": "0", "probability": "1"}])
    );
}

#[test]
fn solve_says_which_equilibrium_and_which_ends_are_closed() {
    let arguments = "solve --p 1/2 --psi 2 --d 27/8 --criterion nash";
    let (output, document) = (text(arguments), parsed(arguments));
    assert!(
        output.contains("[0, 1.5)  0") && output.contains("[1.5, 2]  1.5"),
        "{output}"
    );
    assert_eq!(
        (&document["regime"], &document["never_defer_is_equilibrium"]),
        (&json!("corner"), &json!(true))
    );
    assert_eq!(
        parsed("solve --p 1 --psi 2 --d 1 --criterion nash")["price_of_anarchy"],
        "1.25"
    );
}

#[test]
fn solve_gives_the_excess_cost_of_the_approximate_policy() {
    let document = parsed("solve --p 3/4 --psi 2 --d 2 --criterion approximate --digits 4 --at 1");
    assert_eq!(
        (
            &document["worst_excess_cost"],
            &document["at"][0]["excess_cost"]
        ),
        (&json!("4"), &json!("3.333"))
    );
    assert_eq!(document["excess_cost_function"][0]["square"], "0");
}

#[test]
fn ten_thousand_digits_are_printed() {
    let document = parsed("solve --p 0.5 --psi 2 --d 1 --digits 10000");
    let cost = document["average_cost"].as_str().unwrap();
    assert!(cost.starts_with("1.91421356237309504880") && cost.len() == 10_001);
}

#[test]
fn limits_and_endless_lists_are_marked() {
    let busy = parsed("solve --p 1 --psi 2 --d 1");
    assert!(busy["cost_function"].is_null() && busy["relative_cost_function"].is_array());
    assert_eq!(
        parsed("solve --p 3/4 --psi 2 --d 3/2")["policies"][0]["truncated"],
        true
    );
    assert_eq!(parsed("solve --p 0 --psi 2 --d 0")["average_cost"], "0");
    assert_refused(
        "solve --p 1 --psi 1 --d 1e-60",
        &["100000 pieces", "--no-pieces"],
    );
    assert_refused(
        "solve --p 1 --psi 1 --d 1e-6 --digits 10000",
        &["limit", "--digits"],
    );
    assert_eq!(
        parsed("solve --p 1 --psi 1 --d 1e-60 --no-pieces --at 1 --digits 40")["at"][0]["deferred"],
        format!("0.{}", "9".repeat(30))
    );
}

#[test]
fn a_bad_number_exits_2_naming_the_flag_and_what_it_accepts() {
    let unreadable = ["nan", "inf", "-inf", "0,85", "1/0", "1e999999999", "two"];
    for command in ["solve", "verify"] {
        for value in unreadable
            .iter()
            .chain(&["-0.1", "1.0000000000000000000001"])
        {
            assert_refused(
                &format!("{command} --p {value} --psi 2 --d 1"),
                &["--p ", "from 0 to 1"],
            );
        }
        for value in unreadable.iter().chain(&["0", "-2", "1e101"]) {
            assert_refused(
                &format!("{command} --p 0.5 --psi {value} --d 1"),
                &["--psi ", "1e-100 to 1e100"],
            );
        }
        for value in unreadable.iter().chain(&["-1", "1e-400"]) {
            assert_refused(
                &format!("{command} --p 0.5 --psi 2 --d {value}"),
                &["--d ", "0, or a positive number"],
            );
        }
    }
    assert_refused("solve --p 0,85 --psi 2 --d 1", &["with a point"]);
}

#[test]
fn other_bad_input_exits_2() {
    for (flags, words) in [
        ("--at 2.1", ["--at", "from 0 to psi = 2"]),
        ("--at -1", ["--at", "from 0 to psi = 2"]),
        ("--at 1,nan", ["--at", "from 0 to psi = 2"]),
        ("--digits 0", ["--digits", "1 to 10000"]),
        ("--digits 10001", ["--digits", "1 to 10000"]),
        (
            "--digits 99999999999999999999999",
            ["--digits", "1 to 10000"],
        ),
        ("--stages -1", ["--stages", "0 to 200"]),
        ("--atoms 101", ["--atoms", "0 to 100"]),
        (
            "--stages 1 --criterion nash",
            ["--stages", "--criterion optimal"],
        ),
        ("--criterion best", ["--criterion", "nash"]),
    ] {
        assert_refused(&format!("solve --p 0.5 --psi 2 --d 1 {flags}"), &words);
    }
    assert_refused("solve --p 0.5 --psi 2", &["--d"]);
    assert_refused("verify --p 0.5", &["--psi", "--d"]);
    assert_refused("verify --bits 1000000", &["--bits", "16 to 8192"]);
}

#[test]
fn an_error_says_what_a_missing_flag_is_for_and_which_flag_mends_a_limit() {
    for (arguments, words) in [
        ("solve --p 0.5 --d 1", "The size of a request"),
        ("replay --slot 1h", "--relative-d: In place of --d"),
        (
            "solve --p 0.5 --psi 2 --d 0 --deadline 40",
            "a shorter --deadline",
        ),
        (
            "solve --demand 1:0.2 --demand 2:0.2 --d 1 --deadline 3",
            "--waiting linear",
        ),
        (
            "simulate --p 0.5 --psi 2 --d 0 --deadline none",
            "a --d above 0",
        ),
        (
            "solve --p 0.5 --psi 2 --d 1 --deadline none --certificate f.json",
            "leave out --certificate",
        ),
    ] {
        assert_refused(arguments, &[words]);
    }
}

#[test]
fn an_unknown_id_suggests_the_nearest() {
    for (typed, nearest) in [
        ("lemma4.3", "lemma-4.3"),
        ("Lemma-4.3", "lemma-4.3"),
        ("4.3", "lemma-4.3"),
        ("proposition-3.3", "prop-3.3"),
        ("thoerem-3.1", "theorem-3.1"),
        ("prop-3.2", "prop-3.2a"),
    ] {
        assert_refused(
            &format!("verify {typed}"),
            &[&format!("the nearest is '{nearest}'")],
        );
    }
}

#[test]
fn a_closed_pipe_is_quiet() {
    let mut command = command("solve --p 0.85 --psi 2 --d 1 --digits 10000");
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}
