//! The index from each claim to its functions, tests and proof.

use super::prelude::*;
use crate::claims::Report;

pub(super) fn claims(claims: &[Report]) -> Table {
    let rows = claims.iter().map(|claim| {
        let snapshot = format!("snapshots/{}.snap", claim.id);
        let mutants = claim.numbered.then(|| "src/claims/tests.rs".into());
        let proof = if claim.counterexample.is_some() {
            "exact counterexample"
        } else {
            "none"
        };
        vec![
            Cell::Claim(claim.id),
            Cell::text(claim.verdict.to_string()),
            Cell::Names(claim.functions.iter().map(|&name| name.into()).collect()),
            Cell::Names([snapshot].into_iter().chain(mutants).collect()),
            Cell::text(proof),
        ]
    });
    Table {
        name: "claim-index",
        title: "Index of claims, functions, tests and proofs",
        caption: "A function is named by its module under `src`. `cargo test` reruns each claim \
                  against its snapshot; `src/claims/tests.rs` also shows that wrong formulas fail \
                  it. A counterexample settles the printed claim. No claim, and no correction, \
                  has a proof for all parameters here."
            .into(),
        columns: &[
            ("claim", "Claim"),
            ("verdict", "Verdict"),
            ("function", "Function"),
            ("test", "Test"),
            ("proof", "Proof"),
        ],
        rows: rows.collect(),
    }
}
