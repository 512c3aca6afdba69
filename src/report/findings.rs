//! The few paragraphs that open the report. Each verdict and number in them is from this run.

use super::deadlines::SMALL_FEE;
use super::results::Results;
use super::subjects::{CHANCES, Costs, two_sizes, usual};
use crate::claims::{OWN_THEOREMS, Report, Source, Verdict};
use crate::{Model, Real, Result, Waiting};

pub(super) struct Finding {
    pub lead: String,
    pub text: String,
    /// Where the page shows more: ids of claims, or names of figures and tables.
    pub links: Vec<&'static str>,
}

pub(super) fn all(results: &Results) -> Result<Vec<Finding>> {
    let claims = |wanted: &dyn Fn(&Report) -> bool| -> Vec<&Report> {
        results
            .claims
            .iter()
            .filter(|claim| wanted(claim))
            .collect()
    };
    let mut findings = Vec::new();
    let mut add = |lead: String, text: String, links| findings.push(Finding { lead, text, links });
    if !results.surprises.is_empty() {
        add(
            "Some checks did not come out as recorded.".into(),
            format!("Look first at {}.", list(&results.surprises)),
            Vec::new(),
        );
    }

    let numbered = claims(&|claim| claim.numbered);
    let (standing, others): (Vec<&Report>, Vec<_>) = numbered
        .iter()
        .partition(|claim| claim.verdict == Verdict::Holds);
    let main = standing
        .iter()
        .filter(|claim| claim.id.starts_with("theorem") || claim.id.starts_with("prop"));
    let exceptions: Vec<_> = others
        .iter()
        .map(|claim| format!("{} is {}", claim.location, claim.verdict))
        .collect();
    add(
        format!(
            "{} of the {} numbered statements pass every check.",
            standing.len(),
            numbered.len()
        ),
        format!(
            "Among them are {}. We read Theorem 4.1 as a statement about one equilibrium. {}.",
            list(&main.map(|claim| claim.location.into()).collect::<Vec<_>>()),
            list(&exceptions)
        ),
        Vec::new(),
    );
    let formal = claims(&|claim| !claim.formal_proofs.is_empty());
    let own: Vec<_> = OWN_THEOREMS
        .iter()
        .map(|(name, text)| format!("{text} (`{name}`)"))
        .collect();
    add(
        format!(
            "{} claims have a Coq theorem, {} of the numbered ones among them.",
            formal.len(),
            formal.iter().filter(|claim| claim.numbered).count()
        ),
        format!(
            "Each proves or refutes its claim outright. Coq did not run for this report: \
             `proofs/check` runs it. Beyond the paper, the theorems say that {}.",
            own.join("; ")
        ),
        vec!["claim-index"],
    );
    for claim in claims(&|claim| claim.verdict == Verdict::Refuted && claim.as_recorded) {
        if let (Some(erratum), Some(example)) = (&claim.erratum, &claim.counterexample) {
            add(
                format!("Refuted: {}.", claim.title),
                format!(
                    "({}.) At {}, {}.",
                    claim.location, example.model, erratum.summary
                ),
                vec![claim.id],
            );
        }
    }
    let (misprints, slips): (Vec<_>, Vec<_>) =
        claims(&|claim| claim.verdict == Verdict::Corrected && claim.source == Source::Paper)
            .into_iter()
            .partition(|claim| {
                claim
                    .erratum
                    .as_ref()
                    .is_some_and(|erratum| erratum.misprint)
            });
    add(
        format!(
            "{} slips and {} misprints need mending.",
            slips.len(),
            misprints.len()
        ),
        "Each is false as printed, and passes every check once it is corrected. The slips are:"
            .into(),
        slips.iter().map(|claim| claim.id).collect(),
    );

    let policy = usual("0.85")?.optimum().policy()?;
    let jumps: Vec<_> = policy.pieces()[1..]
        .iter()
        .map(|piece| format!("{:.7}", piece.from))
        .collect();
    add(
        "The jumps of the optimal policy have closed forms.".into(),
        format!(
            "The paper leaves them open, and finds them on a grid. At p = 0.85, ψ = 2, d = 1 they \
             are at {}.",
            list(&jumps)
        ),
        vec!["jump-epochs", "regimes", "grid-error"],
    );
    let busy = Model::parse("0.99", "2", "1.27")?;
    let worst = claims(&|claim| claim.id == "worst-equilibrium" && claim.verdict == Verdict::Holds);
    let bounded = worst.first().map_or(String::new(), |claim| {
        format!(
            " By exact computation and an argument that Coq checks, {}",
            claim.title
        )
    });
    add(
        "Selfish agents raise the cost by a bounded factor.".into(),
        format!(
            "That factor, an equilibrium's cost over the optimal one, is its price of anarchy. {} Other \
             equilibria are worse: at {busy} ours has the ratio {}, and the worst known one at least \
             {}.{bounded}",
            results.supremum.statement(),
            busy.price_of_anarchy(),
            busy.worst_known_equilibrium().price_of_anarchy
        ),
        vec!["price-of-anarchy", "worst-equilibrium"],
    );
    let draft = claims(&|claim| claim.source == Source::Draft);
    let faulty: Vec<_> = draft
        .iter()
        .filter(|claim| claim.verdict != Verdict::Holds)
        .map(|claim| claim.id)
        .collect();
    add(
        "The source holds an unprinted draft on a quadratic waiting cost.".into(),
        format!(
            "Of its {} claims, {} hold. The others are:",
            draft.len(),
            draft.len() - faulty.len()
        ),
        faulty,
    );
    let costs = Costs::of(&two_sizes(CHANCES[1], Real::ratio(1, 4), Waiting::Fixed)?)?;
    add(
        "The heuristic for several sizes can be far from optimal.".into(),
        format!(
            "The paper gives no bound. With the sizes 1 and 3, at the probabilities 0.7 and 0.2 \
             and with d = 0.25, it costs {:.3}% more than the optimum.",
            costs.loss_in_percent()
        ),
        vec!["heuristic-loss", "several-sizes"],
    );
    let worth = &results.worths[SMALL_FEE];
    add(
        "A few more slots of deadline can save much.".into(),
        format!(
            "The paper leaves deadlines of three or more slots open. At p = 0.5, ψ = 2 and the fixed \
             fee d = {}, the third slot saves {}% of the cost, the fourth {}%, and the fifth {}%.",
            worth.problem.waiting_cost(),
            worth.savings[1],
            worth.savings[2],
            worth.savings[3]
        ),
        vec!["one-more-slot", "savings-by-deadline", "deadline-suffices"],
    );
    Ok(findings)
}

/// How many of the paper's claims have each verdict, and what a verdict is worth.
pub(super) fn tally(claims: &[Report]) -> String {
    let claims: Vec<_> = claims
        .iter()
        .filter(|claim| claim.source == Source::Paper)
        .collect();
    let counts = [
        (Verdict::Holds, "hold"),
        (Verdict::Corrected, "are corrected"),
        (Verdict::Refuted, "are refuted"),
        (Verdict::Undecided, "are undecided"),
    ]
    .map(|(verdict, words)| {
        (
            claims
                .iter()
                .filter(|claim| claim.verdict == verdict)
                .count(),
            words,
        )
    });
    let counts = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, words)| format!("{count} {words}"));
    format!(
        "Of the paper's {} claims, {}. Counterexamples are exact, and settle their claims. A \
         claim that holds has passed at sampled parameters, which is evidence and not proof; \
         where it is marked so, steps of it were also proved for all parameters, by exact \
         algebra.",
        claims.len(),
        list(&counts.collect::<Vec<_>>())
    )
}

pub(super) const DIGITS: &str = "Exact values are correctly rounded, and lose their trailing \
    zeros only if nothing was rounded off. Simulated and numerically minimised values are named \
    as such, and their errors are not resolved below 1e-12.";

fn list(items: &[String]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}
