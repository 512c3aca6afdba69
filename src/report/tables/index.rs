//! The index from each claim to its functions, tests and proof.

use super::prelude::*;
use crate::claims::{Answer, Report};

pub(super) fn claims(claims: &[Report]) -> Table {
    let rows = claims.iter().map(|claim| {
        let snapshot = format!("snapshots/{}.snap", claim.id);
        let wrong_versions = "src/claims/tests/wrong_versions.rs".into();
        let answered = |answer| {
            claim
                .evidence
                .iter()
                .any(|check| check.answer == Some(answer))
        };
        let here = [
            (claim.counterexample.is_some(), "counterexample"),
            (answered(Answer::Proved), "algebra"),
        ];
        let here: Vec<_> = here
            .iter()
            .filter(|(found, _)| *found)
            .map(|(_, kind)| *kind)
            .collect();
        let names = |list: &[&str]| Cell::Names(list.iter().map(|&name| name.into()).collect());
        vec![
            Cell::Claim(claim.id),
            Cell::text(claim.verdict.to_string()),
            names(claim.functions),
            Cell::Names(vec![snapshot, wrong_versions]),
            names(&here),
            names(claim.formal_proofs),
        ]
    });
    Table {
        name: "claim-index",
        title: "Index of claims, functions, tests and proofs",
        caption: "A function is named by its module under `src`. `cargo test` reruns each claim \
                  against its snapshot, and shows that each of its checks notices a wrong version of \
                  it. A counterexample settles the printed claim, and algebra proves steps of it \
                  for all parameters. The Coq theorems are in `proofs/Statements.v`; \
                  `proofs/check` runs Coq on them."
            .into(),
        columns: &[
            ("claim", "Claim"),
            ("verdict", "Verdict"),
            ("function", "Function"),
            ("test", "Test"),
            ("exact", "Exact, in this run"),
            ("proof", "Coq theorem"),
        ],
        rows: rows.collect(),
    }
}
