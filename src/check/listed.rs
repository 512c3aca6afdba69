//! A policy that comes as lists of pieces, as our own solvers give it.

use std::collections::HashMap;

use super::layout::{Layout, Reach, plain};
use super::rules::{Line, Rules, snapped};
use crate::model::{Affine, Cut, Deadline, Piece, Policy, Problem, Strategy, WHOLE_REQUESTS};
use crate::number::{Number, Real};
use crate::solve::deadline_met;
use crate::{Error, Result};

pub(super) type Pieces = Vec<Piece<f64, Affine<f64>>>;

/// The rule for one situation, as in [`Rule`](crate::Rule).
#[derive(Clone, Debug)]
pub(super) struct ListedRule {
    /// The sizes that the slots since the oldest unfinished request's brought, up to and with this one.
    pub demands: Vec<f64>,
    pub pieces: Pieces,
}

#[derive(Clone, Debug)]
pub(super) struct Listed {
    pub rules: Vec<ListedRule>,
    /// The relative error of its numbers.
    pub accuracy: f64,
    /// Whether the last piece of each rule goes on for ever.
    pub is_endless: bool,
    /// The parameters that its file names, each with its flag.
    pub made_for: Vec<(&'static str, String)>,
}

fn refuse<T>(fault: String) -> Result<T> {
    Err(Error::InvalidPolicy(fault))
}

impl ListedRule {
    pub fn top(&self) -> f64 {
        self.pieces.last().map_or(0.0, |piece| piece.to)
    }

    pub fn most(&self) -> f64 {
        let ends = self
            .pieces
            .iter()
            .flat_map(|piece| [piece.from, piece.to].map(|x| piece.formula.at(&x)));
        ends.fold(0.0, f64::max)
    }
}

impl Listed {
    pub fn new(rules: Vec<ListedRule>) -> Self {
        Self {
            rules,
            accuracy: 4.0 * f64::EPSILON,
            is_endless: false,
            made_for: Vec::new(),
        }
    }

    pub fn of_policy<S: Number>(policy: &Policy<S>) -> Self {
        let rounded = policy.convert(Number::to_f64, Affine::to_f64);
        let (demands, pieces) = (vec![*rounded.psi()], rounded.pieces().to_vec());
        Self::new(vec![ListedRule { demands, pieces }])
    }

    pub fn of_strategy(strategy: &Strategy) -> Self {
        let rules = strategy.rules().map(|rule| ListedRule {
            demands: rule
                .arrivals
                .iter()
                .map(|arrival| strategy.work(*arrival))
                .collect(),
            pieces: rule.pieces,
        });
        Self {
            is_endless: strategy.is_endless(),
            ..Self::new(rules.collect())
        }
    }

    /// Whether it is `other`, to the accuracy of its numbers.
    pub fn equals(&self, other: &Self) -> bool {
        let numbers = |listed: &Self| -> Vec<f64> {
            let pieces = listed.rules.iter().flat_map(|rule| &rule.pieces);
            pieces
                .flat_map(|piece| [piece.to, piece.formula.slope, piece.formula.intercept])
                .collect()
        };
        let (mine, theirs) = (numbers(self), numbers(other));
        let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= self.accuracy * b.abs();
        mine.len() == theirs.len() && mine.iter().zip(&theirs).all(is_near)
    }

    /// The states for which it has rules, which can be those of a shorter deadline than the problem's.
    fn reach(&self) -> Reach {
        let longest = self
            .rules
            .iter()
            .map(|rule| rule.demands.len())
            .max()
            .unwrap_or(1);
        let cap = self.rules.iter().map(ListedRule::top).fold(0.0, f64::max);
        let largest = self
            .rules
            .iter()
            .map(|rule| rule.demands[0])
            .fold(0.0, f64::max);
        let keeps_work_when_idle =
            |rule: &ListedRule| rule.demands == [0.0] && (rule.most() > 0.0 || cap > largest);
        match longest {
            1 if self.rules.iter().any(keeps_work_when_idle) => Reach::Backlog(cap),
            _ => Reach::Slots(longest + 1),
        }
    }

    /// Each rule by its list of arrivals.
    fn by_arrivals(&self, layout: &Layout) -> Result<HashMap<Vec<usize>, &Pieces>> {
        let mut rules = HashMap::new();
        for rule in &self.rules {
            let arrival = |work: &f64| {
                layout.arrival_of(*work, self.accuracy).ok_or_else(|| {
                    Error::InvalidPolicy(format!(
                        "it was made for requests of size {}, which this problem does not have; give \
                         the sizes that it was made for",
                        plain(*work)
                    ))
                })
            };
            let arrivals: Vec<_> = rule.demands.iter().map(arrival).collect::<Result<_>>()?;
            if rules.insert(arrivals, &rule.pieces).is_some() {
                return refuse(format!(
                    "it has two rules for the demands {:?}; keep one, or solve with more digits if \
                     these cannot tell the sizes apart",
                    rule.demands
                ));
            }
        }
        Ok(rules)
    }

    pub fn rules(&self, problem: &Problem<Real>) -> Result<Rules> {
        let layout = Layout::new(problem, self.reach())?;
        let listed = self.by_arrivals(&layout)?;
        let wholes = layout.whole_requests();
        let rules = Rules::new(layout.clone(), |place, arrival| {
            let mut joining = Joining {
                layout: &layout,
                accuracy: self.accuracy,
                is_endless: self.is_endless,
                marks: wholes.clone(),
                situation: (place, arrival),
                ends: Vec::new(),
            };
            // Each further stretch of pending work reaches back to one more slot.
            let (mut arrivals, mut whole) = (vec![arrival], 0.0);
            for older in layout.history(place).map(Some).chain([None]) {
                whole = older.map_or(layout.top(place), |older| whole + layout.work(older));
                let Some(pieces) = listed.get(&arrivals) else {
                    return refuse(format!(
                        "it has no rule for a slot that brings {}{}; give the sizes that it was made for",
                        plain(layout.work(arrival)),
                        if arrivals.len() > 1 {
                            " after some of the earlier slots"
                        } else {
                            ""
                        }
                    ));
                };
                joining.add(pieces, whole)?;
                arrivals.splice(0..0, older);
            }
            Ok(joining.ends)
        })?;
        check_deadline(&rules, problem.deadline())?;
        Ok(rules)
    }
}

/// Lays pieces end to end, into the rule for one place and arrival.
struct Joining<'a> {
    layout: &'a Layout,
    accuracy: f64,
    /// Whether the policy can pass the last of its states. It is then cut off there, for drawing.
    is_endless: bool,
    /// The amounts at which a cost jumps. An action that equals one of them to the accuracy of the
    /// numbers is that amount.
    marks: Vec<f64>,
    situation: (usize, usize),
    ends: Vec<(Cut<f64>, Line)>,
}

impl Joining<'_> {
    /// Adds `pieces` for the states up to `limit`.
    fn add(&mut self, pieces: &Pieces, limit: f64) -> Result<()> {
        let (place, arrival) = self.situation;
        let slack = self.accuracy.max(WHOLE_REQUESTS) * self.layout.top(place);
        if pieces.last().is_none_or(|last| last.to < limit - slack) {
            return refuse(format!(
                "its pieces{} end before the state {}; get a whole copy of it",
                self.layout.describe(place, arrival),
                plain(limit)
            ));
        }
        // In an equilibrium, an action can be exactly the state at which the next agent's jumps.
        if self.layout.is_single() {
            self.marks = pieces.iter().map(|piece| piece.to.min(limit)).collect();
        }
        for (index, piece) in pieces.iter().enumerate() {
            let start = self
                .ends
                .last()
                .map_or(Cut::before(0.0), |(end, _)| end.clone());
            let is_last = index + 1 == pieces.len() || piece.to > limit;
            let end = if is_last {
                Cut::after(limit)
            } else {
                piece.end()
            };
            if end > start {
                let states = [start.at, end.at];
                let actions = [
                    self.action(piece, states[0])?,
                    self.action(piece, states[1])?,
                ];
                self.ends.push((end, Line::through(states, actions)));
            }
        }
        Ok(())
    }

    fn action(&self, piece: &Piece<f64, Affine<f64>>, state: f64) -> Result<f64> {
        let (Affine { slope, intercept }, (place, arrival)) = (&piece.formula, self.situation);
        let action = slope.mul_add(state, *intercept);
        let terms = 2.0 * (slope * state).abs() + intercept.abs() + action.abs();
        let most = self
            .layout
            .most(place, arrival)
            .min(state + self.layout.work(arrival));
        let action = if self.is_endless {
            action.min(most)
        } else {
            action
        };
        let error = self.accuracy.max(WHOLE_REQUESTS) * (terms + self.layout.top(place));
        if !(action.is_finite() && (-error..=most + error).contains(&action)) {
            return refuse(format!(
                "at the state {}{} it has the action {}, outside the range from 0 to {}",
                plain(state),
                self.layout.describe(place, arrival),
                plain(action),
                plain(most)
            ));
        }
        let error = if self.layout.is_short() {
            self.accuracy * terms
        } else {
            error
        };
        Ok(match *slope != 0.0 && action <= error {
            true => 0.0,
            false => snapped(action, &self.marks, error).clamp(0.0, most) + 0.0,
        })
    }
}

/// Refuses rules that can take longer than the `deadline`.
fn check_deadline(rules: &Rules, deadline: Deadline) -> Result<()> {
    let (Deadline::Slots(allowed), layout) = (deadline, &rules.layout) else {
        return Ok(());
    };
    let needed = match layout.reach {
        _ if rules.never_starts_to_defer() => Some(1),
        Reach::Slots(slots) => Some(slots),
        Reach::Backlog(_) => {
            let policy = |arrival| -> Policy<f64> {
                rules.get(0, arrival).map(|piece| {
                    let Line { states, actions } = piece.formula;
                    let rise = actions[1] - actions[0];
                    let slope = if rise == 0.0 {
                        0.0
                    } else {
                        rise / (states[1] - states[0])
                    };
                    Affine::new(slope, actions[0] - slope * states[0])
                })
            };
            let policies = (0..layout.arrivals()).map(policy).collect();
            deadline_met(&Strategy::new(
                layout.sizes().to_vec(),
                Deadline::None,
                policies,
            ))
        }
    };
    match needed {
        Some(slots) if slots <= allowed => Ok(()),
        Some(slots) => refuse(format!(
            "it may take {slots} slots to finish a request, but the deadline is {allowed}; give \
             --deadline {slots} or more"
        )),
        None => refuse("it is not known to meet any deadline; give --deadline none".into()),
    }
}
