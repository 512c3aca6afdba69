//! One claim of `verify` in full, for people.

use deferlab::claims::{Example, Report, Verdict};

use super::parameters::Parameters;
use super::refusal::with_flags;
use super::text::Page;
use super::verification::largest_error;

pub fn write(page: &mut Page, claim: &Report, bits: u32) {
    page.heading(format!("{}: {}", claim.id, claim.verdict));
    page.paragraph("  Where       ", claim.location);
    page.paragraph("  Statement   ", claim.statement);
    page.paragraph("  Hypothesis  ", claim.hypothesis);
    if claim.verdict == Verdict::NotApplicable {
        return page.paragraph(
            "  ",
            "These parameters do not meet the hypothesis, or the paper's own 0 < p < 1 and d > 0.",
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
        page.paragraph("    ", &format!("{evidence}{error}"));
        page.paragraph(
            "      ",
            &evidence
                .description
                .replace("2^−bits", &format!("2^−{bits}")),
        );
        if let Some(problem) = &evidence.problem {
            page.paragraph("      Problem: ", &with_flags(problem));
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
