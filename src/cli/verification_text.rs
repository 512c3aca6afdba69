//! The result of `verify` for people: a summary on one screen, or a line for each claim.

use deferlab::claims::{Coverage, Outcome, Report, Source, Verdict};

use super::claim_text;
use super::parameters::Parameters;
use super::refusal::with_flags;
use super::text::{Page, counted, listed};
use super::verification::Verification;

/// How much is said of each claim.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    Summary,
    OneLine,
    Full,
}

/// Each source of claims, and what they are called.
const SOURCES: [(Source, &str); 3] = [
    (Source::Paper, "that the paper prints"),
    (Source::Draft, "in draft text that the paper does not print"),
    (Source::Ours, "of our own"),
];

/// Each verdict, and how one claim and several are said to have it.
const VERDICTS: [(Verdict, [&str; 2]); 5] = [
    (Verdict::Holds, ["holds", "hold"]),
    (
        Verdict::Corrected,
        ["needs a correction", "need a correction"],
    ),
    (Verdict::Refuted, ["is refuted", "are refuted"]),
    (Verdict::Undecided, ["is undecided", "are undecided"]),
    (Verdict::NotApplicable, ["does not apply", "do not apply"]),
];

/// The summary names this many claims of a list that it folds.
const MOST_NAMED: usize = 15;

pub fn render(verification: &Verification, detail: Detail) -> String {
    let mut page = Page::default();
    page.line(
        "Burra, Singh and Kuri, \"Service Scheduling for Random Requests with Fixed Waiting Costs\"",
    );
    surprises(&mut page, verification);
    let sections = SOURCES.map(|(source, name)| {
        let claims = verification.claims.iter();
        (name, Vec::from_iter(claims.filter(|c| c.source == source)))
    });
    let [(name, paper), others @ ..] = &sections;
    if detail != Detail::Full {
        page.paragraph("", &counts(name, paper));
    }
    page.paragraph("", &meaning_of_holds(verification));
    match detail {
        Detail::Summary => {
            faults_of_the_paper(&mut page, verification, paper);
            page.line("");
            for (name, claims) in others {
                page.paragraph("", &counts(name, claims));
                faults(
                    &mut page,
                    verification,
                    &with_verdict(claims, Verdict::Refuted),
                );
                faults(
                    &mut page,
                    verification,
                    &with_verdict(claims, Verdict::Corrected),
                );
            }
        }
        Detail::OneLine => {
            lines(&mut page, paper);
            for (name, claims) in others {
                page.heading(counts(name, claims));
                lines(&mut page, claims);
            }
        }
        Detail::Full => {
            for claim in &verification.claims {
                claim_text::write(&mut page, claim, verification.bits);
            }
        }
    }
    page.line("");
    if detail != Detail::Full {
        page.paragraph("", &evidence(&verification.claims));
    }
    let is_inconclusive = |claim: &&Report| {
        let mut checks = claim.evidence.iter();
        checks.any(|check| check.outcome == Outcome::Inconclusive)
    };
    let inconclusive: Vec<_> = verification.claims.iter().filter(is_inconclusive).collect();
    let lead = "A numerical check was inconclusive, and an exact one decided, in";
    fold(&mut page, "", lead, &inconclusive);
    page.line(match detail {
        Detail::Summary => {
            "`deferlab verify --all` lists every claim on a line. `deferlab verify ID` shows one in \
             full."
        }
        Detail::OneLine => "`deferlab verify ID` shows one claim in full, and --full shows all.",
        Detail::Full => "",
    });
    page.finish().trim_end().to_owned() + "\n"
}

/// The claims that did not come out as recorded. They stand before all else.
fn surprises(page: &mut Page, verification: &Verification) {
    let claims = verification.claims.iter();
    let claims: Vec<_> = claims.filter(|claim| !claim.as_recorded).collect();
    if claims.is_empty() {
        return;
    }
    page.heading(format!(
        "NOT AS RECORDED: a check failed or stayed undecided in {}, so the exit status is 1.",
        counted(claims.len(), "claim")
    ));
    for (verdict, _) in VERDICTS {
        let found = claims.iter().filter(|claim| claim.verdict == verdict);
        let names: Vec<_> = found
            .map(|claim| match claim.source {
                Source::Paper => claim.id.into(),
                source => format!("{} ({source})", claim.id),
            })
            .collect();
        if !names.is_empty() {
            page.paragraph(&format!("  {verdict}: "), &names.join(", "));
        }
    }
    let mut checks = claims.iter().flat_map(|claim| {
        let checks = claim.evidence.iter();
        let open =
            checks.filter(|check| matches!(check.outcome, Outcome::Failed | Outcome::Undecided));
        open.filter_map(|check| Some((claim.id, check.problem.as_ref()?)))
    });
    if let Some((id, problem)) = checks.next() {
        page.paragraph("  ", &format!("In {id}, {}.", with_flags(problem)));
    }
    page.line("");
}

fn counts(name: &str, claims: &[&Report]) -> String {
    let counts = VERDICTS.iter().filter_map(|(verdict, [one, several])| {
        match claims.iter().filter(|c| c.verdict == *verdict).count() {
            0 => None,
            1 => Some(format!("1 {one}")),
            count if count == claims.len() => Some(format!("all {several}")),
            count => Some(format!("{count} {several}")),
        }
    });
    format!(
        "Of the {} {name}, {}.",
        counted(claims.len(), "claim"),
        listed(&counts.collect::<Vec<_>>(), "and")
    )
}

fn meaning_of_holds(verification: &Verification) -> String {
    match &verification.parameters {
        Some(parameters) => {
            format!("Checked at {parameters}. A claim that holds here can fail elsewhere.")
        }
        None => {
            "A claim holds if its checks pass at sampled parameters, which is evidence and not \
                 proof."
                .into()
        }
    }
}

/// The claims that have this verdict, as was recorded.
fn with_verdict<'a>(claims: &[&'a Report], verdict: Verdict) -> Vec<&'a Report> {
    let claims = claims.iter().copied();
    Vec::from_iter(claims.filter(|claim| claim.as_recorded && claim.verdict == verdict))
}

fn faults_of_the_paper(page: &mut Page, verification: &Verification, claims: &[&Report]) {
    let refuted = with_verdict(claims, Verdict::Refuted);
    if !refuted.is_empty() {
        page.heading("Refuted, each by an exact counterexample");
        page.table(refuted.iter().flat_map(|claim| {
            [
                [claim.id.into(), format!("says: {}", claim.title)],
                [
                    String::new(),
                    format!("but:  {}", fault(verification, claim)),
                ],
            ]
        }));
    }
    let corrected = with_verdict(claims, Verdict::Corrected);
    if !corrected.is_empty() {
        page.heading("Corrected: false as printed, and the corrected statement holds");
        faults(page, verification, &corrected);
    }
    let mut all_faults = refuted.iter().chain(&corrected);
    if all_faults.any(|claim| !is_misprint(claim) && is_shown_elsewhere(verification, claim)) {
        page.line("  * The counterexample is at other parameters than yours.");
    }
    let (sound, false_elsewhere): (Vec<_>, Vec<_>) = with_verdict(claims, Verdict::Holds)
        .into_iter()
        .partition(|claim| claim.recorded_verdict == Verdict::Holds);
    if !(sound.is_empty() && false_elsewhere.is_empty()) {
        page.line("");
    }
    fold(page, "", "These hold", &sound);
    let lead = "These hold here, but are false as printed at other parameters";
    fold(page, "", lead, &false_elsewhere);
}

/// A line for each fault of substance, and the misprints in one list.
fn faults(page: &mut Page, verification: &Verification, claims: &[&Report]) {
    let (misprints, errata): (Vec<&Report>, Vec<_>) = claims.iter().partition(|c| is_misprint(c));
    page.table(errata.iter().map(|c| [c.id.into(), fault(verification, c)]));
    let lead = format!("and {}", counted(misprints.len(), "misprint"));
    let lead = if errata.is_empty() { &lead[4..] } else { &lead };
    fold(page, "  ", lead, &misprints);
}

fn fault(verification: &Verification, claim: &Report) -> String {
    let is_marked = claim.source == Source::Paper && is_shown_elsewhere(verification, claim);
    let mark = if is_marked { " *" } else { "" };
    format!(
        "{}{mark}",
        claim
            .erratum
            .as_ref()
            .map_or(claim.title, |erratum| erratum.summary)
    )
}

fn is_misprint(claim: &Report) -> bool {
    claim
        .erratum
        .as_ref()
        .is_some_and(|erratum| erratum.misprint)
}

fn is_shown_elsewhere(verification: &Verification, claim: &Report) -> bool {
    let points = (verification.parameters.as_ref()).zip(claim.counterexample.as_ref());
    points.is_some_and(|(own, example)| !own.has_the_numbers_of(&Parameters::new(&example.model)))
}

/// The ids of `claims` after `lead`, if there are any.
fn fold(page: &mut Page, indent: &str, lead: &str, claims: &[&Report]) {
    let named = claims.iter().take(MOST_NAMED);
    let ids = named.map(|claim| claim.id).collect::<Vec<_>>().join(", ");
    match claims.len() {
        0 => {}
        1..=MOST_NAMED => page.paragraph(indent, &format!("{lead}: {ids}")),
        count => {
            let more = count - MOST_NAMED;
            page.paragraph(indent, &format!("{lead}: {ids} and {more} more"));
        }
    }
}

fn lines(page: &mut Page, claims: &[&Report]) {
    let line = |claim: &&Report| {
        let verdict = match claim.verdict {
            Verdict::NotApplicable => "n/a".into(),
            verdict => verdict.to_string(),
        };
        [claim.id.into(), verdict, claim.title.into()]
    };
    page.table(claims.iter().map(line));
}

/// How strong the evidence of this run is.
fn evidence(claims: &[Report]) -> String {
    let has_algebra = |claim: &&Report| {
        let mut checks = claim.evidence.iter();
        checks.any(|check| {
            check.coverage == Coverage::AllParameters && check.outcome == Outcome::Passed
        })
    };
    let named = claims
        .iter()
        .filter(|claim| !claim.formal_proofs.is_empty());
    format!(
        "In this run, exact algebra also proved key steps of {} of the {} claims for all parameters. \
         {} have a Coq theorem, which is only named. Coq was not run here: proofs/check runs it.",
        claims.iter().filter(has_algebra).count(),
        claims.len(),
        named.count()
    )
}
