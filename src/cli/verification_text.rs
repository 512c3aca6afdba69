//! The result of `verify` for people: one screen, or each claim in full.

use deferlab::claims::{Example, Outcome, Report, Source, Verdict};

use super::parameters::Parameters;
use super::text::Page;
use super::verification::{Verification, largest_error};

pub fn render(verification: &Verification, in_full: bool) -> String {
    let mut page = Page::default();
    page.line(
        "Burra, Singh and Kuri, \"Service Scheduling for Random Requests with Fixed Waiting \
               Costs\"",
    );
    page.line(match &verification.parameters {
        Some(parameters) => format!("Checked at {parameters}."),
        None => "Checked at sampled parameters, which is evidence, not proof; and key steps for \
                 all, by algebra."
            .into(),
    });
    let proved = verification
        .claims
        .iter()
        .filter(|claim| !claim.formal_proofs.is_empty())
        .count();
    if !in_full {
        page.line(format!(
            "{proved} of these claims name a Coq theorem. Coq was not run here: \
                           proofs/check runs it."
        ));
    }
    if in_full {
        verification
            .claims
            .iter()
            .for_each(|claim| details(&mut page, claim, verification.bits));
    } else {
        for section in verification.claims.chunk_by(|a, b| a.source == b.source) {
            match section[0].source {
                Source::Draft => page.heading(
                    "Draft text on the quadratic waiting cost, which the \
                    paper does not print",
                ),
                Source::Ours => page.heading("Our own results"),
                _ => {}
            }
            overview(&mut page, section);
        }
    }
    let mut list = |lead: &str, wanted: fn(&Report) -> bool| {
        let claims = verification.claims.iter().filter(|claim| wanted(claim));
        let ids: Vec<_> = claims.map(|claim| claim.id).collect();
        if !ids.is_empty() {
            page.line("");
            page.paragraph("", &format!("{lead}: {}", ids.join(", ")));
        }
    };
    list(
        "A numerical check was inconclusive, and an exact one decided, in",
        |claim| {
            claim
                .evidence
                .iter()
                .any(|check| check.outcome == Outcome::Inconclusive)
        },
    );
    list("A check failed or stayed undecided in", |claim| {
        !claim.as_recorded
    });
    page.finish()
}

fn overview(page: &mut Page, claims: &[Report]) {
    page.table(claims.iter().map(|claim| {
        [
            claim.id.into(),
            claim.verdict.to_string(),
            claim.title.into(),
        ]
    }));
    let faulty = claims
        .iter()
        .filter(|claim| claim.counterexample.is_some())
        .filter_map(|claim| Some((claim.id, claim.erratum.as_ref()?)));
    let (misprints, errata): (Vec<_>, Vec<_>) = faulty.partition(|(_, erratum)| erratum.misprint);
    if !(errata.is_empty() && misprints.is_empty()) {
        page.line("Errata");
    }
    page.table(
        errata
            .iter()
            .map(|&(id, erratum)| [id.into(), erratum.summary.into()]),
    );
    if !misprints.is_empty() {
        page.paragraph(
            "  Misprints: ",
            &misprints
                .iter()
                .map(|(id, _)| *id)
                .collect::<Vec<_>>()
                .join(", "),
        );
    }
    let tally = [
        Verdict::Holds,
        Verdict::Corrected,
        Verdict::Refuted,
        Verdict::Undecided,
        Verdict::NotApplicable,
    ]
    .into_iter()
    .filter_map(|verdict| {
        let count = claims
            .iter()
            .filter(|claim| claim.verdict == verdict)
            .count();
        (count > 0).then(|| format!("{verdict} {count}"))
    });
    page.line(format!(
        "In all: {}. For the evidence: deferlab verify {}",
        tally.collect::<Vec<_>>().join(", "),
        claims
            .iter()
            .find(|claim| claim.verdict == Verdict::Refuted)
            .unwrap_or(&claims[0])
            .id
    ));
}

fn details(page: &mut Page, claim: &Report, bits: u32) {
    page.heading(format!("{}: {}", claim.id, claim.verdict));
    page.paragraph("  Where       ", claim.location);
    page.paragraph("  Statement   ", claim.statement);
    page.paragraph("  Hypothesis  ", claim.hypothesis);
    if claim.verdict == Verdict::NotApplicable {
        return page.paragraph(
            "  ",
            "These parameters miss the hypothesis, or the paper's own 0 < p < 1 and d > 0.",
        );
    }
    if let Some(erratum) = &claim.erratum {
        let elsewhere = if claim.counterexample.is_some() {
            ""
        } else {
            "at other parameters, "
        };
        page.paragraph("  Erratum     ", &format!("{elsewhere}{}", erratum.summary));
        page.paragraph("  What holds  ", erratum.correction);
    }
    for counterexample in claim
        .counterexample
        .iter()
        .chain(&claim.further_counterexamples)
    {
        page.heading(format!(
            "  Counterexample at {}",
            Parameters::new(&counterexample.model)
        ));
        page.paragraph("    ", counterexample.explanation);
        values(page, counterexample);
    }
    if let (None, Some(example)) = (&claim.counterexample, &claim.example) {
        page.heading(format!("  Values at {}", Parameters::new(&example.model)));
        values(page, example);
    }
    page.heading(if claim.erratum.is_some() {
        "  Evidence for what holds, unless it says \"as printed\""
    } else {
        "  Evidence"
    });
    for evidence in &claim.evidence {
        let error = largest_error(evidence)
            .map_or(String::new(), |error| format!("; largest error {error}"));
        page.line(format!("    {evidence}{error}"));
        page.paragraph(
            "      ",
            &evidence
                .description
                .replace("2^−bits", &format!("2^−{bits}")),
        );
        if let Some(problem) = &evidence.problem {
            page.paragraph("      Problem: ", problem);
        }
        if let Some(witness) = &evidence.witness {
            page.paragraph("      Witness: ", witness);
        }
    }
    page.line("");
    page.paragraph(
        "  Coq         ",
        &match claim.formal_proofs {
            [] => "no theorem".into(),
            names => format!(
                "{} in proofs/Statements.v. Not checked in this run: proofs/check does that.",
                names.join(", ")
            ),
        },
    );
}

fn values(page: &mut Page, example: &Example) {
    page.table(
        example
            .values
            .iter()
            .map(|(name, value)| [format!("  {name}"), value.to_string()]),
    );
}
