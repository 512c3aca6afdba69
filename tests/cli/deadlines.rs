//! `--deadline`, `--p-after-idle` and `--p-after-busy`.

use serde_json::{Value, json};

use crate::{assert_refused, number, parsed, text};

const USUAL: &str = "--p 0.5 --psi 2 --d 1";
const BURSTS: &str = "--p-after-idle 0.1 --p-after-busy 0.7 --psi 2 --d 0.3";

#[track_caller]
fn assert_bounds_hold(result: &Value, cost: f64) {
    let [low, high] = [0, 1].map(|end| number(&result["average_cost_bounds"][end]));
    assert!(
        low <= cost && cost <= high && high - low <= 1e-9 * low,
        "{low} {high}"
    );
}

#[test]
fn every_command_gives_bounds_at_every_deadline() {
    let costs = [
        (json!(1), 2.0),
        (json!(2), 0.5 + 2_f64.sqrt()),
        (json!(3), 86.0 / 45.0),
        (json!(10), 86.0 / 45.0),
        (json!("none"), 86.0 / 45.0),
    ];
    let swept = parsed(&format!("sweep {USUAL} --deadline 1:3:3,10,none"));
    for (index, (deadline, cost)) in costs.into_iter().enumerate() {
        let flags = format!(
            "{USUAL} --deadline {}",
            deadline.to_string().trim_matches('"')
        );
        let (solved, simulated) = (
            parsed(&format!("solve {flags}")),
            parsed(&format!("simulate {flags} --slots 1e5")),
        );
        for result in [&solved, &simulated, &swept["points"][index]] {
            assert_eq!(result["deadline"], deadline);
            assert_bounds_hold(result, cost);
        }
        for result in [&solved, &swept["points"][index]] {
            assert!((number(&result["average_cost"]) - cost).abs() < 2e-9);
        }
        // Three slots get a certificate by default. For ten it would take too long.
        assert_eq!(solved["bounds_allow_for_rounding"], index < 3);
        assert_eq!(swept["points"][index]["nash_cost"].is_null(), index != 1);
        assert!(
            (number(&simulated["average_cost"]) - cost).abs()
                < 5.0 * number(&simulated["standard_error"])
        );
    }
}

#[test]
fn two_slots_are_the_default() {
    for command in ["solve", "sweep", "simulate"] {
        assert_eq!(
            text(&format!("{command} {USUAL}")),
            text(&format!("{command} {USUAL} --deadline 2"))
        );
    }
}

#[test]
fn bursts_at_two_slots_are_exact_under_every_criterion() {
    for criterion in ["optimal", "nash", "approximate"] {
        let bursty = parsed(&format!(
            "solve {BURSTS} --criterion {criterion} --digits 40"
        ));
        let plain = parsed(&format!(
            "solve --p 0.7 --psi 2 --d 0.3 --criterion {criterion} --digits 40"
        ));
        for field in ["policies", "pending_law", "regime", "price_of_anarchy"] {
            assert_eq!(bursty[field], plain[field]);
        }
        for field in ["average_cost", "optimal_average_cost"]
            .into_iter()
            .filter(|field| !plain[field].is_null())
        {
            assert!((2.8 * number(&bursty[field]) - number(&plain[field])).abs() < 1e-14);
        }
        assert_eq!(
            [
                &bursty["p"],
                &bursty["p_after_idle"],
                &bursty["p_after_busy"]
            ],
            ["0.25", "0.1", "0.7"]
        );
        let simulated = parsed(&format!(
            "simulate {BURSTS} --criterion {criterion} --slots 2e5"
        ));
        assert!(
            (number(&simulated["average_cost"]) - number(&bursty["average_cost"])).abs()
                < 5.0 * number(&simulated["standard_error"])
        );
    }
}

#[test]
fn with_bursts_the_probabilities_of_sizes_are_proportions() {
    let cost = |flags: &str| {
        number(
            &parsed(&format!(
                "solve {flags} --d 1 --waiting linear --deadline 3"
            ))["average_cost"],
        )
    };
    assert_eq!(
        cost("--demand 1:0.1 --demand 3:0.3 --p-after-idle 0.8 --p-after-busy 0.8"),
        cost("--demand 1:0.2 --demand 3:0.6")
    );
}

#[test]
fn the_listed_rules_give_the_actions_at_states() {
    let flags = "solve --p 0.5 --psi 2 --d 0.1 --deadline 4";
    let rules = parsed(flags)["policies"].as_array().unwrap().clone();
    assert_eq!(rules.len(), 14);
    for (recent, earlier, x) in [
        ("", json!([]), 1.5),
        ("", json!(["2", "2"]), 5.0),
        ("--recent 2,0,2", json!(["0", "2"]), 3.5),
        ("--recent 2,2,0", json!(["0"]), 1.75),
    ] {
        let states = parsed(&format!("{flags} --no-pieces --at {x} {recent}"));
        assert_eq!(states["policies"], json!([]));
        assert_eq!(
            [&states["at"][0]["demand"], &states["at"][1]["demand"]],
            ["2", "0"]
        );
        for state in states["at"].as_array().unwrap() {
            let rule = rules.iter().find(|rule| {
                rule["demand"] == state["demand"] && rule["earlier_demands"] == earlier
            });
            let pieces = rule.unwrap()["pieces"].as_array().unwrap();
            let piece = pieces
                .iter()
                .find(|piece| x <= number(&piece["to"]))
                .unwrap();
            let listed = number(&piece["slope"]) * x + number(&piece["intercept"]);
            assert!((listed - number(&state["deferred"])).abs() < 1e-12);
        }
    }
}

#[test]
fn the_text_shows_schedules_and_fits_a_terminal() {
    let short = text(&format!("solve {USUAL} --deadline 3"));
    assert!(short.contains("n = 1:  1.167  0.8333\n") && short.contains("Work left after"));
    assert!(!text(&format!("solve {USUAL} --deadline 3 --no-pieces")).contains("Work left after"));
    let long = text("solve --p 0.5 --psi 2 --d 0.1 --deadline 8 --tolerance 1e-6");
    assert!(long.contains("30 of the 254 rules") && long.lines().count() < 60);
    let free = text("solve --p 0.5 --psi 2 --d 0.1 --deadline none");
    assert!(free.contains("within 14 slots"));
    assert!(
        [short, long, free]
            .concat()
            .lines()
            .all(|line| line.chars().count() <= 100)
    );
}

#[test]
fn each_kind_of_policy_is_drawn() {
    let place = tempfile::tempdir().unwrap();
    for (flags, words) in [
        (format!("{USUAL} --deadline 1"), "deadline of 1 slot"),
        (format!("{BURSTS} --deadline 5"), "3 idle slots later"),
        (BURSTS.into(), "after a busy slot"),
        (format!("{USUAL} --deadline none"), "no request"),
        (
            "--demand 1:0.2 --demand 3:0.7 --d 0 --deadline none".into(),
            "2 sizes",
        ),
    ] {
        let output = crate::command(&format!("solve {flags} --plot p.svg"))
            .current_dir(&place)
            .output()
            .unwrap();
        assert!(output.status.success(), "{flags}");
        let svg = std::fs::read_to_string(place.path().join("p.svg")).unwrap();
        let drawing = roxmltree::Document::parse(&svg).unwrap();
        let written: String = drawing
            .descendants()
            .filter(|node| node.is_text())
            .filter_map(|node| node.text())
            .collect();
        assert!(
            written.contains(words) && !svg.contains("NaN"),
            "{flags}: {written}"
        );
    }
}

#[test]
fn bad_input_and_what_is_not_offered_are_refused_by_name() {
    for command in ["solve", "sweep", "simulate"] {
        for (flags, words) in [
            (
                format!("{USUAL} --deadline 0"),
                &["--deadline", "from 1"][..],
            ),
            (format!("{USUAL} --deadline -3"), &["--deadline"]),
            (
                format!("{USUAL} --deadline 2.5"),
                &["--deadline", "whole number"],
            ),
            (
                format!("{USUAL} --deadline 3 --tolerance 0"),
                &["--tolerance"],
            ),
            (format!("{BURSTS} --p 0.5"), &["--p ", "--p-after-"]),
            (
                "--p-after-idle 0.1 --psi 2 --d 1".into(),
                &["--p-after-busy"],
            ),
            (
                "--p-after-idle 1.1 --p-after-busy 0.5 --psi 2 --d 1".into(),
                &["--p-after-idle", "0 to 1"],
            ),
            (
                "--p-after-idle 0.1 --p-after-busy -1 --psi 2 --d 1".into(),
                &["--p-after-busy", "0 to 1"],
            ),
            (
                "--p-after-idle 0 --p-after-busy 1 --psi 2 --d 1".into(),
                &["first slot"],
            ),
            ("--p 0.5 --psi 2 --d 0 --deadline 40".into(), &["13 slots"]),
        ] {
            assert_refused(&format!("{command} {flags}"), words);
        }
    }
    for (flags, words) in [
        ("3 --criterion nash", &["equilibrium", "--deadline 2"][..]),
        (
            "none --criterion approximate",
            &["approximate", "--deadline 2"],
        ),
        ("3 --stages 2", &["--stages"]),
        ("3 --atoms 2", &["--atoms"]),
        ("3 --at 4.5", &["--at", "to 4"]),
        ("none --at 1000", &["--at", "never leaves more than"]),
        ("3 --at 3 --recent 2,0", &["--recent", "cannot have left 3"]),
        ("3 --at 1 --recent 1", &["--recent", "such as 2"]),
        ("2 --at 1 --recent 2", &["--recent", "3 or more"]),
    ] {
        assert_refused(&format!("solve {USUAL} --deadline {flags}"), words);
    }
    assert_refused(
        "solve --demand 1:0.2 --demand 3:0.7 --d 1 --deadline 3",
        &["several sizes under the fixed"],
    );
    // The rows before the one that fails are not written either.
    assert_refused(
        "sweep --p 0.5 --psi 2 --d 1:0:20 --deadline 50 --tolerance 1e-3",
        &["d = 0", "deadline 50"],
    );
}
