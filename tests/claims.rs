//! One snapshot for each claim, and the claims at a reader's own parameters.

use std::collections::BTreeSet;
use std::fmt::Write;

use deferlab::claims::{Options, Outcome, Report, Verdict, ids, verify};
use deferlab::{Model, Real};

const SNAPSHOTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/snapshots");

/// All of a report that is the same on every platform: its digits come from exact arithmetic.
fn describe(report: &Report) -> String {
    let mut text = format!(
        "{}: {}\n{}\n",
        report.location, report.verdict, report.statement
    );
    writeln!(text, "Hypothesis: {}", report.hypothesis).unwrap();
    if let Some(erratum) = &report.erratum {
        writeln!(
            text,
            "Erratum: {}\nWhat holds: {}",
            erratum.summary, erratum.correction
        )
        .unwrap();
    }
    let counterexamples = report
        .counterexample
        .iter()
        .chain(&report.further_counterexamples);
    let values = report.example.iter().map(|example| ("Values", example));
    for (label, example) in values.chain(counterexamples.map(|example| ("Counterexample", example)))
    {
        writeln!(text, "\n{label} at {}", example.model).unwrap();
        for (name, value) in &example.values {
            writeln!(text, "  {name}: {value:.40}").unwrap();
        }
    }
    for e in &report.evidence {
        writeln!(
            text,
            "\n{}, {} {}: {}\n  {}",
            e.method, e.points, e.coverage, e.outcome, e.description
        )
        .unwrap();
        if let Some(answer) = e.answer {
            let place = e
                .witness
                .as_ref()
                .map_or(String::new(), |text| format!(": {text}"));
            writeln!(text, "  {answer}{place}").unwrap();
        }
    }
    text
}

#[test]
fn every_claim_has_its_recorded_verdict_and_matches_its_snapshot() {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(SNAPSHOTS);
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let _guard = settings.bind_to_scope();
    for report in verify(&Options::default()).unwrap() {
        assert!(
            report.as_recorded && report.verdict == report.recorded_verdict,
            "{report:#?}"
        );
        assert_eq!(
            report.counterexample.is_some(),
            report.verdict != Verdict::Holds,
            "{}",
            report.id
        );
        insta::assert_snapshot!(report.id, describe(&report));
    }
}

#[test]
fn claims_and_snapshots_correspond_one_to_one() {
    let names = std::fs::read_dir(SNAPSHOTS)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let stored: BTreeSet<_> = names
        .filter_map(|name| name.strip_suffix(".snap").map(String::from))
        .collect();
    assert_eq!(stored, ids().map(String::from).collect());
    assert_eq!(stored.len(), ids().count(), "two claims share an id");
}

#[test]
fn the_errata_page_names_every_faulty_claim() {
    let page = include_str!("../docs/errata.md");
    for report in verify(&Options::default())
        .unwrap()
        .iter()
        .filter(|report| report.erratum.is_some())
    {
        assert!(page.contains(&format!("`{}`", report.id)), "{}", report.id);
    }
}

fn at(p: &str, psi: &str, d: &str, ids: &[&str]) -> Vec<Report> {
    let mut options = Options::default();
    options.model = Some(Model::parse(p, psi, d).unwrap());
    options.ids = ids.iter().map(|&id| id.into()).collect();
    verify(&options).unwrap()
}

#[test]
fn own_parameters_decide_hypotheses_and_pointwise_errata() {
    use Verdict::*;
    let ids = [
        "prop-3.2a",
        "prop-3.2b",
        "prop-4.1",
        "lemma-4.3",
        "figure-1-shapes",
        "renewal-law",
    ];
    for (p, d, expected) in [
        (
            "1/2",
            "1",
            [NotApplicable, Holds, Holds, Holds, Holds, Corrected],
        ),
        (
            "1/2",
            "27/8",
            [
                NotApplicable,
                NotApplicable,
                NotApplicable,
                Refuted,
                NotApplicable,
                Corrected,
            ],
        ),
        (
            "0.3",
            "9",
            [
                Holds,
                NotApplicable,
                NotApplicable,
                Holds,
                NotApplicable,
                Corrected,
            ],
        ),
        ("1", "1", [NotApplicable; 6]),
    ] {
        let verdicts: Vec<_> = at(p, "2", d, &ids)
            .iter()
            .map(|report| report.verdict)
            .collect();
        assert_eq!(verdicts, expected, "p = {p}, d = {d}");
    }
}

#[test]
fn nothing_new_turns_up_at_other_parameters_or_scales() {
    for (p, psi, d) in [
        ("3/4", "2", "2/3"),
        ("3/4", "2", "3/2"),
        ("0.01", "3", "8.2"),
        ("0.99", "5", "0.6"),
        ("0.6", "1e-49", "1e-99"),
        ("0.6", "1e100", "1e-100"),
        ("0.6", "1e-100", "1e100"),
    ] {
        for report in at(p, psi, d, &[]) {
            assert!(report.as_recorded, "{report:#?}");
        }
    }
}

#[test]
fn a_check_that_reaches_its_cap_is_undecided() {
    let [report] = &at("0.999999999999", "2", "1", &["lemma-3.3a"])[..] else {
        panic!()
    };
    assert!(report.verdict == Verdict::Undecided && !report.as_recorded);
    assert!(
        report.evidence[0]
            .problem
            .as_ref()
            .unwrap()
            .contains("200000 terms")
    );
}

#[test]
fn rounding_never_passes_for_a_refutation() {
    let ids = [
        "lemma-3.1",
        "prop-3.2a",
        "theorem-3.1",
        "average-cost",
        "fictitious-policy",
    ];
    for p in [
        "0.99999",
        "0.999999999999",
        "0.999999999999999999999999999999",
    ] {
        for report in at(p, "1", "0.95", &ids) {
            assert!(
                matches!(report.verdict, Verdict::Holds | Verdict::Undecided),
                "{report:#?}"
            );
        }
    }
    assert_eq!(
        at("0.9275", "2", "2.5172", &["theorem-4.1"])[0].verdict,
        Verdict::Holds
    );
}

#[test]
fn a_corner_breaks_lemma_4_3_only_below_x_infinity() {
    for (d, verdict) in [("0.87", Verdict::Refuted), ("0.98", Verdict::Holds)] {
        let kind = Model::parse("0.1", "1", d).unwrap().equilibrium().kind();
        assert_eq!(kind, deferlab::EquilibriumKind::Corner);
        assert_eq!(at("0.1", "1", d, &["lemma-4.3"])[0].verdict, verdict);
    }
}

#[test]
fn an_exact_check_decides_where_the_search_for_jumps_is_too_coarse() {
    let [report] = &at("0.999", "1", "0.001", &["prop-3.1"])[..] else {
        panic!()
    };
    assert!(report.verdict == Verdict::Holds && report.as_recorded);
    let jumps = report
        .evidence
        .iter()
        .find(|e| e.description.contains("finds the jumps"))
        .unwrap();
    assert_eq!(
        [report.evidence[0].outcome, jumps.outcome],
        [Outcome::Passed, Outcome::Inconclusive]
    );
    assert!(jumps.problem.as_ref().unwrap().contains("too coarse"));
}

#[test]
fn lemma_4_3_is_refuted_by_a_staircase_where_our_equilibrium_obeys_it() {
    for (p, psi, d) in [
        ("0.95", "2", "1.25"),
        ("0.99", "2", "1.27"),
        ("0.8", "1", "0.5"),
        ("0.9", "30", "540"),
    ] {
        let kind = Model::parse(p, psi, d).unwrap().equilibrium().kind();
        assert_eq!(kind, deferlab::EquilibriumKind::Threshold);
        let [report] = &at(p, psi, d, &["lemma-4.3"])[..] else {
            panic!()
        };
        assert!(
            report.verdict == Verdict::Refuted && report.as_recorded,
            "p = {p}"
        );
        let values = &report.counterexample.as_ref().unwrap().values;
        let value = |wanted: &str| &values.iter().find(|(name, _)| *name == wanted).unwrap().1;
        assert!(value("x") <= value("x∞") && *value("its gain, after the fee") > Real::ratio(0, 1));
    }
}
