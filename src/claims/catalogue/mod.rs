//! Every claim, one file for each topic. `docs/architecture.md` says how to add one.

mod anarchy;
mod approximation;
mod bursts;
mod deadlines;
mod early_deferral;
mod equilibria;
mod figure_costs;
mod figure_laws;
mod figure_policies;
mod first_stage;
mod game_conditions;
mod game_limit;
mod game_sequences;
mod linear;
mod no_deadline;
mod one_step;
mod optimal_policy;
mod optimal_sequences;
mod other_equilibria;
mod prelude;
mod quadratic_figures;
mod quadratic_game;
mod quadratic_optimum;
mod renewal;
mod several_sizes;
mod stages;
mod ties;

use super::claim::Claim;
use super::report::Source;

/// The numbered statements, in the paper's order.
pub(super) static NUMBERED: [&Claim; 18] = [
    &renewal::LEMMA_3_1,
    &one_step::LEMMA_3_2,
    &one_step::REMARK_3_1,
    &optimal_sequences::LEMMA_3_3A,
    &optimal_sequences::LEMMA_3_3B,
    &optimal_policy::PROP_3_1,
    &optimal_policy::PROP_3_2A,
    &optimal_policy::PROP_3_2B,
    &approximation::PROP_3_3,
    &approximation::REMARK_3_2,
    &optimal_policy::THEOREM_3_1,
    &game_sequences::LEMMA_4_1A,
    &game_sequences::LEMMA_4_1B,
    &game_sequences::LEMMA_4_2,
    &early_deferral::LEMMA_4_3,
    &equilibria::PROP_4_1,
    &equilibria::THEOREM_4_1,
    &game_conditions::LEMMA_X_INFINITY,
];

static PROSE: &[&Claim] = &[
    &renewal::OBJECTIVE,
    &renewal::AVERAGE_COST,
    &renewal::RENEWAL_LAW,
    &renewal::RENEWAL_SUM,
    &stages::RECURSION,
    &stages::QUADRATIC,
    &stages::LIMIT,
    &first_stage::THRESHOLD,
    &first_stage::CAPS,
    &optimal_sequences::LIMIT_IDENTITY,
    &approximation::FICTITIOUS_EQUATION,
    &approximation::FICTITIOUS_POLICY,
    &approximation::HEURISTIC_RANGE,
    &game_conditions::EQUILIBRIUM_CONDITION,
    &game_conditions::FIRST_STAGE,
    &game_limit::GAME_LIMIT,
    &other_equilibria::UNIQUE,
    &other_equilibria::COMPLETE,
    &figure_policies::DEFERRAL_FALLS,
    &figure_laws::PENDING_LAW,
    &figure_policies::FIGURE_1,
    &figure_policies::FIGURE_2,
    &figure_laws::FIGURE_3,
    &figure_costs::FIGURE_4_BORDER,
    &figure_costs::FIGURE_4_ENDS,
    &first_stage::FIGURE_5,
];

/// The lemmas and theorems of the draft, which we number in its order.
pub(super) static DRAFT_NUMBERED: [&Claim; 8] = [
    &quadratic_optimum::LEMMA_1A,
    &quadratic_optimum::LEMMA_1B,
    &quadratic_optimum::LEMMA_2,
    &quadratic_optimum::THEOREM_1,
    &quadratic_game::LEMMA_3A,
    &quadratic_game::LEMMA_3B,
    &quadratic_game::LEMMA_4,
    &quadratic_game::THEOREM_2,
];

static DRAFT_PROSE: &[&Claim] = &[
    &quadratic_optimum::ROOTS,
    &quadratic_optimum::RICCATI_FORM,
    &quadratic_optimum::OBSERVABLE,
    &quadratic_figures::SHAPES,
    &quadratic_figures::STEADY_STATE,
    &several_sizes::ALGORITHM,
    &several_sizes::FIGURE,
];

pub(super) static OURS: [&Claim; 12] = [
    &linear::OPTIMUM,
    &linear::EQUILIBRIUM,
    &several_sizes::OPTIMUM,
    &anarchy::WORST,
    &ties::RULE,
    &deadlines::STATE,
    &deadlines::TWO_SLOTS,
    &deadlines::MONOTONE,
    &no_deadline::SUFFICES,
    &no_deadline::FRACTION,
    &deadlines::FREE_WAITING,
    &bursts::REDUCTION,
];

fn sections() -> [(Source, &'static [&'static Claim]); 5] {
    [
        (Source::Paper, &NUMBERED),
        (Source::Paper, PROSE),
        (Source::Draft, &DRAFT_NUMBERED),
        (Source::Draft, DRAFT_PROSE),
        (Source::Ours, &OURS),
    ]
}

pub(super) fn all() -> impl Iterator<Item = &'static Claim> {
    sections()
        .into_iter()
        .flat_map(|(_, claims)| claims)
        .copied()
}

pub(super) fn source(claim: &Claim) -> Source {
    let section = sections()
        .into_iter()
        .find(|(_, claims)| claims.iter().any(|listed| listed.id == claim.id));
    section.map_or(Source::Ours, |(source, _)| source)
}
