//! `corrigendum.tex`: a note on the paper's faults, which a referee can send to the authors.
//!
//! A fault is printed only if this run confirmed it, and if the arithmetic of its worked examples
//! comes out as their text says.

mod draft;
mod entry;
mod game;
mod misprints;
mod optimum;
mod prelude;
mod worksheet;

use rayon::prelude::*;

use super::errata::{
    FaultKind, failed_main_results, holds, standing_lemmas, standing_main_results, stands,
};
use super::notation::latex::prose;
use super::words::{counted, list};
use crate::Result;
use crate::claims::{Report, Source};
use entry::Entry;
use worksheet::Worksheet;

/// Each part of the note prints its entries in this order.
static ENTRIES: [Entry; 21] = [
    game::LEMMA_4_3,
    game::COMPLETE,
    game::UNIQUE,
    optimum::OBJECTIVE,
    optimum::LEMMA_3_2,
    optimum::HEURISTIC,
    game::LIMIT,
    optimum::FIGURE_4_BORDER,
    optimum::ONE_STAGE_THRESHOLD,
    misprints::K_STAGE_RECURSION,
    misprints::K_STAGE_QUADRATIC,
    misprints::FICTITIOUS_EQUATION,
    misprints::EQUILIBRIUM_CONDITION,
    misprints::GAME_FIRST_STAGE,
    misprints::RENEWAL_LAW,
    misprints::RENEWAL_SUM,
    misprints::ONE_STAGE_CAPS,
    draft::LEMMA_1A,
    draft::ROOTS,
    draft::ALGORITHM,
    draft::STEADY_STATE,
];

const ABOUT_THE_DRAFT: &str = "The introduction, Section~5 and the conclusion announce results on a \
    quadratic waiting cost.\nThe source has them, but does not print them. These items matter only \
    if that text is restored.\n\n";

pub(super) struct Corrigendum {
    pub latex: String,
    /// Names each fault that is left out because it has no entry, or its arithmetic fails.
    pub surprises: Vec<String>,
}

/// One fault, as it is printed.
struct Item {
    id: &'static str,
    kind: FaultKind,
    latex: String,
}

pub(super) fn write(claims: &[Report]) -> Result<Corrigendum> {
    let items = ENTRIES.par_iter().map(|entry| item(entry, claims));
    let items: Vec<Item> = items.filter_map(Result::transpose).collect::<Result<_>>()?;
    let is_printed = |claim: &&Report| items.iter().any(|item| item.id == claim.id);
    let left_out = claims.iter().filter(|claim| !is_printed(claim));
    let (unworked, unexpected): (Vec<_>, Vec<_>) = left_out
        .filter(|claim| claim.source != Source::Ours && !stands(claim))
        .partition(|claim| claim.as_recorded);

    let mut latex = String::from(include_str!("opening.tex"));
    if !unworked.is_empty() || !unexpected.is_empty() {
        let names = unexpected.iter().chain(&unworked).map(|c| name(c.id));
        latex += &format!(
            "\\textbf{{This note is incomplete, and should not be sent.}} Our checks did not come\n\
             out as expected for {}. Those claims are left out, and what is said below of the\n\
             others may depend on them.\n\n",
            list(names)
        );
    }
    latex += &what_stands(claims, &items);
    latex += include_str!("notation.tex");
    for kind in FaultKind::IN_PRINT.into_iter().chain([FaultKind::InDraft]) {
        let entries = items.iter().filter(|item| item.kind == kind);
        let entries: String = entries.map(|item| item.latex.as_str()).collect();
        if !entries.is_empty() {
            latex += &format!("\\section{{{}}}\n\n", kind.heading());
            if kind == FaultKind::InDraft {
                latex += ABOUT_THE_DRAFT;
            }
            latex += &entries;
        }
    }
    latex += include_str!("closing.tex");
    let surprise = |claim: &&Report| format!("the corrigendum's example for {}", claim.id);
    Ok(Corrigendum {
        latex,
        surprises: unworked.iter().map(surprise).collect(),
    })
}

/// The fault of a claim in one line that can be understood by itself.
pub(super) fn heading(claim: &Report) -> &'static str {
    let entry = ENTRIES.iter().find(|entry| entry.id == claim.id);
    entry.map_or(claim.title, |entry| entry.heading)
}

fn what_stands(claims: &[Report], items: &[Item]) -> String {
    let reference = |id: &str| match items.iter().any(|item| item.id == id) {
        true => format!(" (see~\\ref{{{id}}})"),
        false => String::new(),
    };
    let standing = [standing_main_results(claims), standing_lemmas(claims)].concat();
    let printed = || claims.iter().filter(|claim| claim.source == Source::Paper);
    let mut text = format!(
        "\\section{{What stands}}\n\n{}We checked {} of the paper, and {} of them hold as printed.\n",
        match failed_main_results(claims).is_empty() {
            true => "The main results of the paper stand.\n",
            false => "",
        },
        counted(printed().count(), "claim"),
        printed().filter(|claim| stands(claim)).count(),
    );
    if !standing.is_empty() {
        text += &format!(
            "These include \\textbf{{{}}}.\nEach of those passed our checks at sampled parameters, \
             and is proved with the proof assistant Coq for all\n$0 < p < 1$, $\\psi > 0$ and $d > 0$.\n",
            prose(&standing.join("; "))
        );
    }
    if holds(claims, "theorem-3.1") {
        text += &format!(
            "The optimal policy is thus as the paper describes it, with the waiting cost charged as in its\n\
             Bellman equation{}.\n",
            reference("objective")
        );
    }
    if holds(claims, "theorem-4.1") {
        text += &format!(
            "We read Theorem~4.1 as saying that one such equilibrium exists{}, where an\n\
             indifferent agent may take either action. Its proof needs a repair{}.\n",
            reference("equilibrium-complete"),
            reference("lemma-4.3")
        );
    }
    if holds(claims, "lemma-4.1b") {
        text += "Part~(b) of Lemma~4.1 is true, but the appendix gives no proof of it.\n";
    }
    let sizes = FaultKind::IN_PRINT.into_iter().filter_map(|kind| {
        let of_kind = || items.iter().filter(move |item| item.kind == kind);
        let range = match (of_kind().next()?.id, of_kind().next_back()?.id) {
            (first, last) if first == last => format!("\\ref{{{first}}}"),
            (first, last) => format!("\\ref{{{first}}}--\\ref{{{last}}}"),
        };
        Some(format!(
            "{} ({range})",
            counted(of_kind().count(), kind.noun())
        ))
    });
    let sizes = list(sizes);
    if !sizes.is_empty() {
        text += &format!(
            "\nThe rest of this note concerns {sizes}.\nWe hope that it is of use to the authors, \
             and would be glad to learn of any place where we have misread them.\n"
        );
    }
    text + "\n"
}

/// The entry with its numbers, unless its fault is not confirmed or one of its examples fails.
fn item(entry: &Entry, claims: &[Report]) -> Result<Option<Item>> {
    let claim = claims.iter().find(|claim| claim.id == entry.id);
    let Some((claim, kind)) = claim.zip(claim.and_then(FaultKind::of)) else {
        return Ok(None);
    };
    let (mut sheets, mut examples) = (Vec::new(), Vec::new());
    for example in entry.examples {
        let mut sheet = Worksheet::new(claim, example.at)?;
        (example.work)(&mut sheet)?;
        if !sheet.is_sound {
            return Ok(None);
        }
        examples.push(sheet.fill(example.text)?);
        sheets.push(sheet);
    }
    let fill = |text| sheets[0].fill(text);
    let (id, heading, examples) = (entry.id, prose(entry.heading), examples.join("\n\n"));
    let (place, printed) = (fill(entry.place)?, fill(entry.printed)?);
    let (correction, affects) = (fill(entry.correction)?, fill(entry.affects)?);
    let body = match kind {
        FaultKind::Refuted | FaultKind::Slip => format!(
            "\\fault{{{id}}}{{{heading}}}\n\\paragraph{{Place.}} {place}\n\
             \\paragraph{{Printed.}} {printed}\n\\paragraph{{Counterexample.}} {examples}\n\
             \\paragraph{{Correction.}} {correction}\n\
             \\paragraph{{What else it affects.}} {affects}"
        ),
        FaultKind::Misprint | FaultKind::InDraft => format!(
            "\\shortfault{{{id}}}{{{heading}}}\n\\emph{{{place}}}\n{printed}\n{examples}\n\
             {correction}\n{affects}"
        ),
    };
    let theorems: Vec<_> = claim.formal_proofs.iter().map(|text| name(text)).collect();
    let latex = format!(
        "{body}\n\\checkedby{{Claim {}. Coq: {}.}}\n\n",
        name(id),
        theorems.join(", ")
    );
    Ok(Some(Item { id, kind, latex }))
}

/// The id of a claim, or the name of a theorem.
fn name(text: &str) -> String {
    format!("\\name{{{text}}}")
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::claims::{Options, Verdict, verify};
    use crate::report::errata::tests::checked;
    use crate::{Model, Real};

    #[test]
    fn every_fault_on_record_has_one_entry() {
        // No claim applies at p = 0, so this lists the records without running a check.
        let records = verify(&Options {
            model: Some(Model::parse("0", "2", "1").unwrap()),
            ..Options::default()
        });
        let faults = records.unwrap().into_iter().filter(|c| c.erratum.is_some());
        let faults: BTreeSet<_> = faults.map(|claim| claim.id).collect();
        assert_eq!(faults, ENTRIES.iter().map(|entry| entry.id).collect());
        assert_eq!(faults.len(), ENTRIES.len());
    }

    #[test]
    fn only_a_confirmed_fault_with_sound_arithmetic_is_printed() {
        let claims = checked(&["renewal-law", "lemma-4.2"]);
        let outcome = |change: fn(&mut [Report])| {
            let mut claims = claims.clone();
            change(&mut claims);
            let note = write(&claims).unwrap();
            let parts = [r"\shortfault{renewal-law}", "Lemma 4.2", "not be sent"];
            (
                parts.map(|part| note.latex.contains(part)),
                note.surprises.len(),
            )
        };
        assert_eq!(outcome(|_| {}), ([true, true, false], 0));
        assert_eq!(
            outcome(|claims| claims[0].as_recorded = false),
            ([false, true, true], 0)
        );
        assert_eq!(
            outcome(|claims| {
                claims[1].verdict = Verdict::Refuted;
                claims[1].as_recorded = false;
            }),
            ([true, false, true], 0)
        );
        assert_eq!(
            outcome(|claims| {
                claims[0].counterexample.as_mut().unwrap().values[0].1 = Real::ratio(1, 9);
            }),
            ([false, true, true], 1)
        );
    }
}
