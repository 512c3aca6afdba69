//! Stored strategies.

use serde::{Deserialize, Serialize};

use super::document::{Stored, require, with_serde};
use super::functions::{PolicyForm, read_rule};
use super::numbers::{Reader, Writer};
use crate::model::{Deadline, Mixture, Policy, Problem, Situations, Strategy, WHOLE_REQUESTS};
use crate::solve::{LARGEST_CAP, deadline_met_within};
use crate::{Error, Result};

/// The most pieces times slots for which a deadline is confirmed, where the rules know of none.
const MOST_PIECE_SLOTS: usize = 2_000_000_000;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StrategyForm {
    sizes: Vec<String>,
    /// The deadline whose situations the rules are for.
    made_for: Deadline,
    /// The deadline that is met from an empty start.
    meets: Deadline,
    endless: bool,
    rules: Vec<PolicyForm>,
}

impl Stored for Strategy {
    const TYPE: &str = "strategy";
    type Number = f64;
    type Form = StrategyForm;

    fn write(&self, to: &mut Writer) -> Result<StrategyForm> {
        let sizes = self.sizes().iter().map(|size| to.number(size));
        let sizes = sizes.collect::<Result<_>>()?;
        let rules = self.policies().iter().map(|rule| rule.write(to));
        Ok(StrategyForm {
            sizes,
            made_for: self.states(),
            meets: self.deadline(),
            endless: self.is_endless(),
            rules: rules.collect::<Result<_>>()?,
        })
    }

    fn read(form: &StrategyForm, from: &mut Reader) -> Result<Self> {
        let sizes = form.sizes.iter().map(|size| from.number(size));
        let sizes: Vec<f64> = sizes.collect::<Result<_>>()?;
        check_count_of_rules(&sizes, form.made_for, form.rules.len())?;
        let rules = (1..).zip(&form.rules);
        let rules = rules.map(|(number, rule)| read_rule(rule, from).map_err(in_rule(number)));
        let strategy = Self::new(sizes, form.made_for, rules.collect::<Result<_>>()?);
        if form.endless {
            return steady(&strategy, form.meets);
        }
        for (number, rule) in (1..).zip(strategy.policies()) {
            check_rule(&strategy, number, rule).map_err(in_rule(number))?;
        }
        meeting(strategy, form.meets)
    }
}

with_serde!(Strategy);

fn in_rule(number: usize) -> impl Fn(Error) -> Error {
    move |why| Error::Parse(format!("in rule {number}, {why}"))
}

/// Checks the sizes, and that there is a rule for each situation that they and the deadline allow.
fn check_count_of_rules(sizes: &[f64], deadline: Deadline, rules: usize) -> Result<()> {
    let requests = Mixture::new(sizes.iter().map(|size| (*size, 0.0)), 0.0)?;
    require(sizes.is_sorted_by(|a, b| a < b), "the sizes must rise")?;
    Problem::from(requests)
        .with_deadline(deadline)?
        .bellman_operator()?;
    let situations = match deadline {
        Deadline::Slots(slots) => Situations::new(sizes.len()).shorter_than(slots) - 1,
        Deadline::None => sizes.len() + 1,
    };
    let fault = format!("it has {rules} rules, but its sizes and its deadline need {situations}");
    require(rules == situations, &fault)
}

/// Checks the states and the actions of the rule for the situation with this `number`.
fn check_rule(strategy: &Strategy, number: usize, rule: &Policy<f64>) -> Result<()> {
    let (sizes, top) = (strategy.sizes(), *rule.psi());
    let largest = sizes[sizes.len() - 1];
    let arrivals = Situations::new(sizes.len()).list(number);
    let newer: f64 = arrivals.iter().map(|arrival| strategy.work(*arrival)).sum();
    let most = match strategy.states() {
        Deadline::Slots(slots) => {
            require(top == largest, "the states must end at the largest size")?;
            // In its last slot the oldest request must be finished.
            newer + if arrivals.len() + 1 < slots { top } else { 0.0 }
        }
        Deadline::None => {
            let whole = (top / largest).round().clamp(1.0, LARGEST_CAP.into());
            let is_cap = (top - whole * largest).abs() <= WHOLE_REQUESTS * top;
            let fault = format!(
                "the states must end where those of the other rules do, at 1 to {LARGEST_CAP} times \
                 the largest size"
            );
            require(is_cap && top == *strategy.policies()[0].psi(), &fault)?;
            top
        }
    };
    rule.refuse_imprecise_pieces()?;
    for (number, piece) in (1..).zip(rule.pieces()) {
        let slack = WHOLE_REQUESTS * (top + newer + piece.formula.intercept.abs());
        let is_allowed = |x: &f64| (-slack..=most + slack).contains(&piece.formula.at(x));
        if !is_allowed(&piece.from) || !is_allowed(&piece.to) {
            return Err(Error::Parse(format!(
                "piece {number} leaves less than 0, or more than the {most} that may be left"
            )));
        }
    }
    Ok(())
}

/// The only endless strategy serves the same amount in each slot. This checks that `rules` are its.
fn steady(rules: &Strategy, meets: Deadline) -> Result<Strategy> {
    let (sizes, when_idle) = (rules.sizes(), &rules.policies()[0]);
    let rate = -when_idle.formula_at(when_idle.psi()).intercept;
    let fault = "an endless strategy has no deadline, and serves the same amount in each slot";
    let most = sizes[sizes.len() - 1] * (1.0 + WHOLE_REQUESTS);
    require((0.0..=most).contains(&rate), fault)?;
    let steady = Strategy::steady(sizes.to_vec(), rate);
    let has_no_deadline = [rules.states(), meets] == [Deadline::None; 2];
    require(
        has_no_deadline && steady.policies() == rules.policies(),
        fault,
    )?;
    Ok(steady)
}

/// The strategy, marked as meeting this `deadline`, once it is confirmed that it does.
fn meeting(strategy: Strategy, deadline: Deadline) -> Result<Strategy> {
    let fault = format!("its rules are not known to meet the deadline {deadline} that it states");
    let rules = strategy.policies().iter();
    let (slots, is_met) = match (strategy.states(), deadline) {
        (made_for, _) if made_for == deadline => return Ok(strategy),
        (Deadline::Slots(2), Deadline::Slots(1)) => {
            let mut deferring = rules.filter_map(Policy::first_deferring_piece);
            (1, deferring.next().is_none())
        }
        (Deadline::None, Deadline::Slots(slots)) => {
            let pieces: usize = rules.map(|rule| rule.pieces().len()).sum();
            let is_affordable = pieces.saturating_mul(slots) <= MOST_PIECE_SLOTS;
            (
                slots,
                is_affordable && deadline_met_within(&strategy, slots).is_some(),
            )
        }
        _ => return Err(Error::Parse(fault)),
    };
    require(is_met, &fault).map(|()| strategy.meeting(slots))
}
