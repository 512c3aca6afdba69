//! Which claims stand in this run, and which are at fault. The page, the README and the corrigendum
//! all take that from here.

use super::words::list;
use crate::claims::{Report, Source, Verdict};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FaultKind {
    Refuted,
    /// A mistake that a small change corrects.
    Slip,
    Misprint,
    /// Any fault of the text that the paper's source holds and does not print.
    InDraft,
}

impl FaultKind {
    /// The kinds that the printed paper can have, the gravest first.
    pub const IN_PRINT: [Self; 3] = [Self::Refuted, Self::Slip, Self::Misprint];

    pub fn heading(self) -> &'static str {
        match self {
            Self::Refuted => "Claims that do not hold",
            Self::Slip => "Slips that a small change corrects",
            Self::Misprint => "Misprints",
            Self::InDraft => "Text that the source holds but does not print",
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Refuted => "refuted claim",
            Self::Slip => "slip",
            Self::Misprint => "misprint",
            Self::InDraft => "fault of the draft",
        }
    }

    /// The kind of the claim's fault, if this run confirmed it. Where a run does not come out as
    /// recorded, our own checks may be wrong, so that is never reported as the authors' fault.
    pub fn of(claim: &Report) -> Option<Self> {
        let is_confirmed = claim.as_recorded && claim.counterexample.is_some();
        let erratum = claim.erratum.as_ref().filter(|_| is_confirmed)?;
        match (claim.source, claim.verdict) {
            (Source::Paper, Verdict::Refuted) => Some(Self::Refuted),
            (Source::Paper, Verdict::Corrected) if erratum.misprint => Some(Self::Misprint),
            (Source::Paper, Verdict::Corrected) => Some(Self::Slip),
            (Source::Draft, Verdict::Refuted | Verdict::Corrected) => Some(Self::InDraft),
            _ => None,
        }
    }

    /// Those of the `claims` that have a confirmed fault of this kind.
    pub fn among(self, claims: &[Report]) -> Vec<&Report> {
        let has_it = |claim: &&Report| Self::of(claim) == Some(self);
        claims.iter().filter(has_it).collect()
    }
}

/// The errata of the printed paper: each kind of fault that occurs, with the claims that have it.
pub(super) fn by_kind(claims: &[Report]) -> impl Iterator<Item = (FaultKind, Vec<&Report>)> {
    let groups = FaultKind::IN_PRINT.map(|kind| (kind, kind.among(claims)));
    groups.into_iter().filter(|(_, claims)| !claims.is_empty())
}

/// Whether the claim with this id holds in this run.
pub(super) fn holds(claims: &[Report], id: &str) -> bool {
    claims.iter().any(|claim| claim.id == id && stands(claim))
}

pub(super) fn stands(claim: &Report) -> bool {
    claim.as_recorded && claim.verdict == Verdict::Holds
}

/// How the ids of the main results start, and the words for them.
const MAIN_RESULTS: [(&str, &str); 2] = [("theorem-", "Theorem"), ("prop-", "Proposition")];

/// The ids of the theorems and propositions that do not stand.
pub(super) fn failed_main_results(claims: &[Report]) -> Vec<&'static str> {
    let is_main = |id: &&str| MAIN_RESULTS.iter().any(|(start, _)| id.starts_with(start));
    let failed = claims.iter().filter(|claim| !stands(claim));
    failed.map(|claim| claim.id).filter(is_main).collect()
}

/// The theorems and propositions that stand, as in `Theorem 3.1` and `Propositions 3.1 and 3.3`.
pub(super) fn standing_main_results(claims: &[Report]) -> Vec<String> {
    standing(claims, &MAIN_RESULTS)
}

/// The same for the lemmas and remarks that have a number in the paper's main text.
pub(super) fn standing_lemmas(claims: &[Report]) -> Vec<String> {
    standing(claims, &[("lemma-", "Lemma"), ("remark-", "Remark")])
}

/// One phrase for each kind, which is the start of an id and the word for it. A statement with
/// several parts is named only if all of them stand.
fn standing(claims: &[Report], kinds: &[(&str, &str)]) -> Vec<String> {
    let phrase = |&(prefix, word): &(&str, &str)| {
        let number = |claim: &Report| {
            let rest = claim.id.strip_prefix(prefix)?;
            let number = rest.trim_end_matches(|c: char| c.is_ascii_lowercase());
            number.parse::<f64>().is_ok().then_some(number)
        };
        let mut numbers: Vec<_> = claims.iter().filter_map(number).collect();
        numbers.dedup();
        numbers.retain(|&wanted| {
            let mut parts = claims.iter().filter(|claim| number(claim) == Some(wanted));
            parts.all(stands)
        });
        let plural = if numbers.len() > 1 { "s" } else { "" };
        (!numbers.is_empty()).then(|| format!("{word}{plural} {}", list(numbers)))
    };
    kinds.iter().filter_map(phrase).collect()
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::claims::{Options, verify};

    pub fn checked(ids: &[&str]) -> Vec<Report> {
        let ids = ids.iter().map(|&id| id.into()).collect();
        verify(&Options {
            ids,
            ..Options::default()
        })
        .unwrap()
    }

    #[test]
    fn a_statement_stands_only_if_all_its_parts_do() {
        let mut claims = checked(&["lemma-4.1a", "lemma-4.1b", "lemma-4.2"]);
        assert_eq!(standing_lemmas(&claims), ["Lemmas 4.1 and 4.2"]);
        claims[1].as_recorded = false;
        assert_eq!(standing_lemmas(&claims), ["Lemma 4.2"]);
        assert_eq!(standing_main_results(&claims), [""; 0]);
    }
}
