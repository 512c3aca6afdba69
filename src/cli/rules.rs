//! What `solve` and `simulate` print of a policy that has several rules: one for each size, or for each
//! list of recent arrivals.

use deferlab::{Deadline, Number, Policy, Problem, Real, Scalar, Search, Strategy};

use super::figure::Figure;
use super::parameters::demands;
use super::problem::Settings;
use super::refusal::Refusal;
use super::solution::{DemandPolicy, State, lines};

/// No rule looks back over more slots than this.
const LONGEST_HISTORY: usize = 64;

/// Within two slots an idle slot serves all that is pending, so its rule is not shown.
fn shows_idle_slots(problem: &Problem<Real>) -> bool {
    !matches!(problem.deadline(), Deadline::Slots(..=2))
}

pub fn list(
    problem: &Problem<Real>,
    strategy: &Strategy,
    settings: &Settings,
) -> Vec<DemandPolicy> {
    let demand = demands(problem);
    let rules = strategy
        .rules()
        .skip(usize::from(!shows_idle_slots(problem)));
    let listed = rules.map(|rule| {
        let mut slots: Vec<_> = rule.arrivals.iter().map(&demand).collect();
        DemandPolicy {
            demand: slots.pop().unwrap_or_else(|| demand(&None)),
            earlier_demands: strategy.looks_back().then_some(slots),
            truncated: false,
            pieces: lines(&rule.pieces, |value| settings.float(value)),
        }
    });
    listed.collect()
}

pub fn exact_list(
    problem: &Problem<Real>,
    policies: &[Policy<Real>],
    settings: &Settings,
) -> Vec<DemandPolicy> {
    let listed = problem
        .sizes()
        .zip(policies)
        .map(|((size, _), policy)| DemandPolicy {
            demand: Figure::Given(size.clone()),
            earlier_demands: None,
            truncated: false,
            pieces: lines(policy.pieces(), |value| settings.exact(value)),
        });
    listed.collect()
}

/// The action at each state of `--at`, for each size and then for an idle slot.
pub fn states(
    problem: &Problem<Real>,
    strategy: &Strategy,
    settings: &Settings,
) -> Result<Vec<State>, Refusal> {
    let (sizes, demand) = (strategy.sizes().len(), demands(problem));
    let burst = vec![Some(sizes - 1); LONGEST_HISTORY];
    let idle = shows_idle_slots(problem).then_some(None);
    let mut states = Vec::new();
    for now in (0..sizes).map(Some).chain(idle) {
        let arrivals = [settings.recent.as_ref().unwrap_or(&burst), &[now][..]].concat();
        for x in &settings.states {
            let deferred = strategy
                .deferred(&arrivals, x.to_f64())
                .map_err(|_| no_rule(strategy, x))?;
            states.push(State::new(
                demand(&now),
                settings.exact(x),
                settings.float(&deferred),
            ));
        }
    }
    Ok(states)
}

fn no_rule(strategy: &Strategy, x: &Real) -> Refusal {
    let first = strategy.rules().next();
    Refusal(match first.as_ref().and_then(|rule| rule.pieces.last()) {
        Some(last) if !strategy.looks_back() => format!(
            "this policy never leaves more than {} pending, and has no rule for {x} in --at; give \
             a smaller amount",
            last.to
        ),
        _ => format!(
            "the slots in --recent cannot have left {x} pending within the deadline; list them \
             oldest first, back to the oldest unfinished request"
        ),
    })
}

pub fn exact_states(
    problem: &Problem<Real>,
    policies: &[Policy<Real>],
    settings: &Settings,
) -> Result<Vec<State>, Refusal> {
    let mut states = Vec::new();
    for ((size, _), policy) in problem.sizes().zip(policies) {
        for x in &settings.states {
            let deferred = policy.at(x)?.clamp(Real::int(0), size.clone());
            states.push(State::new(
                Figure::Given(size.clone()),
                settings.exact(x),
                settings.exact(&deferred),
            ));
        }
    }
    Ok(states)
}

/// What a reader must know to use the rules.
pub fn notes(
    problem: &Problem<Real>,
    strategy: &Strategy,
    settings: &Settings,
    search: Option<&Search>,
) -> Vec<String> {
    let mut notes = Vec::new();
    if strategy.looks_back() && !settings.states.is_empty() && settings.recent.is_none() {
        notes.push(
            "The pending work in --at is taken to be left from requests of the largest size in the \
             slots just before this one. --recent gives other slots."
                .into(),
        );
    }
    if strategy.is_endless() {
        notes.push(
            "With no deadline and free waiting, it is best to serve the mean work in every slot. The \
             backlog then has no bound, though it grows more slowly than the time. The last piece of \
             each rule goes on for ever."
                .into(),
        );
    }
    if let Some(cap) = search.and_then(|search| search.backlog_cap) {
        if problem.deadline() != Deadline::None {
            notes
                .push("This is the best policy for no deadline, which meets this deadline.".into());
        }
        notes.push(format!(
            "The policy keeps the backlog within {}, and that cap can bend its actions near it. The \
             lower bound holds for policies with no cap too.",
            settings.float(&cap)
        ));
    }
    if let Some(slots) = search.and_then(|search| search.sufficient_deadline) {
        notes.push(format!(
            "From an empty start it finishes every request within {slots} slot{}, so the bounds hold \
             for that deadline and for every longer one.",
            if slots == 1 { "" } else { "s" }
        ));
    }
    notes
}
