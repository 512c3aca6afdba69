//! What we found beyond the paper, in a few paragraphs. Each verdict and number in them is from this
//! run.

use super::deadlines::SMALL_FEE;
use super::errata::{FaultKind, stands};
use super::results::Results;
use super::subjects::{Costs, SIZE_PROBABILITIES, two_sizes, usual};
use super::words::list;
use crate::claims::{OWN_THEOREMS, Report, Source};
use crate::{Model, Real, Result, Waiting};

/// A paragraph that starts with its point.
pub(super) struct Finding {
    pub lead: String,
    pub text: String,
    /// Where the page shows more: ids of claims, or names of figures and tables.
    pub links: Vec<&'static str>,
}

impl Finding {
    pub fn new(lead: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            lead: lead.into(),
            text: text.into(),
            links: Vec::new(),
        }
    }

    pub fn linking(mut self, names: impl IntoIterator<Item = &'static str>) -> Self {
        self.links.extend(names);
        self
    }
}

pub(super) fn all(results: &Results) -> Result<Vec<Finding>> {
    Ok(vec![
        jumps()?,
        price_of_anarchy(results)?,
        heuristic()?,
        deadlines(results),
        draft(&results.claims),
        own_theorems(),
    ])
}

fn jumps() -> Result<Finding> {
    let policy = usual("0.85")?.optimum().policy()?;
    let jumps = policy.pieces()[1..].iter();
    let text = format!(
        "The paper leaves them open, and finds them on a grid. At p = 0.85, ψ = 2, d = 1 they are \
         at {}.",
        list(jumps.map(|piece| format!("{:.7}", piece.from)))
    );
    Ok(
        Finding::new("The jumps of the optimal policy have closed forms.", text).linking([
            "jump-epochs",
            "regimes",
            "grid-error",
        ]),
    )
}

fn price_of_anarchy(results: &Results) -> Result<Finding> {
    let busy = Model::parse("0.99", "2", "1.27")?;
    let mut text = format!(
        "That factor, an equilibrium's cost over the optimal one, is its price of anarchy. {} Other \
         equilibria can be worse: at {busy} ours has the ratio {}, and the worst known one at least \
         {}.",
        results.supremum.statement(),
        busy.price_of_anarchy(),
        busy.worst_known_equilibrium().price_of_anarchy
    );
    let worst = results.claims.iter().find(|c| c.id == "worst-equilibrium");
    if let Some(claim) = worst.filter(|claim| stands(claim)) {
        let full_stop = if claim.title.ends_with('…') {
            ""
        } else {
            "."
        };
        text += &format!(
            " Coq proves a bound for them too: {}{full_stop}",
            claim.title
        );
    }
    Ok(
        Finding::new("Selfish agents raise the cost by a bounded factor.", text)
            .linking(["price-of-anarchy", "worst-equilibrium"]),
    )
}

fn heuristic() -> Result<Finding> {
    let ([small, large], fee) = (SIZE_PROBABILITIES[1], Real::ratio(1, 4));
    let costs = Costs::of(&two_sizes([small, large], fee.clone(), Waiting::Fixed)?)?;
    let text = format!(
        "The paper gives no bound. With the sizes 1 and 3, at the probabilities {small} and {large} \
         and with d = {fee}, it costs {:.3}% more than the optimum.",
        costs.loss_in_percent()
    );
    let lead = "The heuristic for several sizes can be far from optimal.";
    Ok(Finding::new(lead, text).linking(["heuristic-loss", "several-sizes"]))
}

fn deadlines(results: &Results) -> Finding {
    let case = &results.deadline_costs[SMALL_FEE];
    let text = format!(
        "The paper leaves deadlines of three or more slots open. At p = 0.5, ψ = 2 and the fixed fee \
         d = {}, the third slot saves {}% of the cost, the fourth {}%, and the fifth {}%.",
        case.problem.waiting_cost(),
        case.savings[1],
        case.savings[2],
        case.savings[3]
    );
    Finding::new("A few more slots of deadline can save much.", text).linking([
        "one-more-slot",
        "savings-by-deadline",
        "deadline-suffices",
    ])
}

fn draft(claims: &[Report]) -> Finding {
    let drafted = || claims.iter().filter(|claim| claim.source == Source::Draft);
    let faulty = FaultKind::InDraft.among(claims);
    Finding::new(
        "The paper's source holds an unprinted draft on a quadratic waiting cost.",
        format!(
            "Of its {} claims, {} hold.{}",
            drafted().count(),
            drafted().filter(|claim| stands(claim)).count(),
            if faulty.is_empty() {
                ""
            } else {
                " These need a correction:"
            }
        ),
    )
    .linking(faulty.iter().map(|claim| claim.id))
}

fn own_theorems() -> Finding {
    let theorems = OWN_THEOREMS.map(|(name, text)| format!("{text} (`{name}`)"));
    Finding::new(
        "Coq also proves results that the paper does not state.",
        format!("Among them: {}.", theorems.join("; ")),
    )
    .linking(["claim-index"])
}
