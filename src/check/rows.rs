//! Rows of states and actions: checking them against a problem, and joining them into rules.

use std::fmt;
use std::str::FromStr;

use super::layout::{Layout, Reach, plain};
use super::rules::{Line, Rules, snapped};
use crate::model::{Cut, Problem, WHOLE_REQUESTS, Waiting};
use crate::number::{Real, Scalar};
use crate::{Error, Result};

/// The most rows in a table.
pub const MAX_ROWS: usize = 1_000_000;

/// A number that misses its range by at most this share is off by rounding alone. It allows for floats
/// of 32 bits, and for files that were written with six digits.
const ROUNDING: f64 = 1e-5;

/// Under the fixed fee, an action below this share of the largest size is probably meant to be 0.
const TINY_ACTION: f64 = 1e-4;

/// What a policy does at the states between those of two rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Between {
    /// A row's action holds from its state up to the next row's.
    #[default]
    Step,
    /// The action of the nearest row holds; halfway, that of the lower state.
    Nearest,
    /// The action follows the straight line between the two rows.
    Linear,
}

/// Reads `step`, `nearest` or `linear`.
impl FromStr for Between {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let all = [Self::Step, Self::Nearest, Self::Linear];
        let named = all.into_iter().find(|one| one.to_string() == text);
        named.ok_or_else(|| Error::out_of_range("between", "step, nearest or linear"))
    }
}

impl fmt::Display for Between {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Step => "step",
            Self::Nearest => "nearest",
            Self::Linear => "linear",
        })
    }
}

/// The columns of a table. All its numbers are finite.
#[derive(Clone, Debug, Default)]
pub(super) struct Columns {
    /// Each row's number, as its user sees it.
    pub numbers: Vec<u64>,
    pub pending: Vec<f64>,
    pub deferred: Vec<f64>,
    pub demands: Option<Vec<f64>>,
    pub recent: Option<Vec<Vec<f64>>>,
}

#[derive(Clone, Copy)]
struct Row {
    number: u64,
    state: f64,
    action: f64,
}

pub(super) fn too_many_rows() -> Error {
    Error::Limit(format!(
        "the table has more rows than the limit of {MAX_ROWS}; keep only some of the states"
    ))
}

fn refuse<T>(fault: String) -> Result<T> {
    Err(Error::InvalidPolicy(fault))
}

/// The rows that have something in common, for a warning.
#[derive(Default)]
struct Tally {
    count: usize,
    first: Option<u64>,
}

impl Tally {
    fn add(&mut self, number: u64) {
        self.count += 1;
        self.first.get_or_insert(number);
    }

    /// Such as "Row 7 and 3 more rows have", and then `what`.
    fn sentence(&self, what: &str) -> Option<String> {
        let number = self.first?;
        let more = match self.count - 1 {
            0 => "has".into(),
            1 => "and 1 more row have".into(),
            more => format!("and {more} more rows have"),
        };
        Some(format!("Row {number} {more} {what}"))
    }
}

/// Checks rows one by one.
struct Inspection<'a> {
    layout: &'a Layout,
    zero_below: f64,
    /// The amounts of work above which one more fee is due, if there is a fee.
    wholes: Option<Vec<f64>>,
    moved_states: Tally,
    clamped_actions: Tally,
    tiny_actions: Tally,
}

impl Inspection<'_> {
    fn slack(&self) -> f64 {
        ROUNDING * self.layout.largest()
    }

    fn arrival(&self, number: u64, column: &str, work: f64) -> Result<usize> {
        self.layout.arrival_of(work, ROUNDING).ok_or_else(|| {
            Error::InvalidPolicy(format!(
                "row {number} has {} in the column '{column}', which is neither 0 nor the size of \
                 a request, such as {}; mend the row, or the sizes of the problem",
                plain(work),
                plain(self.layout.largest())
            ))
        })
    }

    /// The place and the arrival of the row at `index`.
    fn situation(&self, columns: &Columns, index: usize) -> Result<(usize, usize)> {
        let (number, memory) = (columns.numbers[index], self.layout.memory());
        let arrival = match &columns.demands {
            Some(demands) => self.arrival(number, "demand", demands[index])?,
            None => 1,
        };
        let recent = columns.recent.as_ref().map_or(&[][..], |all| &all[index]);
        let Some(older) = recent.len().checked_sub(memory) else {
            return refuse(format!(
                "row {number} lists {} in the column 'recent', but this deadline needs {memory}; \
                 give the size that each of the slots before brought, oldest first and 0 for none",
                if recent.len() == 1 {
                    "1 slot".into()
                } else {
                    format!("{} slots", recent.len())
                }
            ));
        };
        let mut place = 0;
        for work in &recent[older..] {
            place = self
                .layout
                .next(place, self.arrival(number, "recent", *work)?);
        }
        Ok((place, arrival))
    }

    fn whole_or(&self, work: f64) -> f64 {
        let wholes = self.wholes.as_deref().unwrap_or_default();
        snapped(work, wholes, WHOLE_REQUESTS * work)
    }

    fn checked(&mut self, given: Row, place: usize, arrival: usize) -> Result<Row> {
        let (layout, number) = (self.layout, given.number);
        let situation = || layout.describe(place, arrival);
        let top = layout.top(place);
        let state = self.whole_or(given.state).clamp(0.0, top) + 0.0;
        if (state - given.state).abs() > self.slack() {
            return refuse(format!(
                "row {number} has the state {}, but the pending work{} lies between 0 and {}; mend \
                 the row, or the size of a request",
                plain(given.state),
                situation(),
                plain(top)
            ));
        }
        let (allowed, present) = (layout.most(place, arrival), state + layout.work(arrival));
        let most = allowed.min(present);
        let wanted = if given.action.abs() < self.zero_below {
            0.0
        } else {
            given.action
        };
        let action = self.whole_or(wanted).clamp(0.0, most) + 0.0;
        if (action - wanted).abs() > self.slack() {
            let why = match layout.reach {
                _ if wanted < 0.0 => "no less than 0 can be deferred",
                Reach::Slots(2) => "no more than the size of the request can be deferred",
                _ if present < allowed => "no more can be left than is pending and arrives",
                Reach::Slots(_) => "leaving more would miss the deadline",
                Reach::Backlog(_) => "the table has no rows for a larger backlog",
            };
            return refuse(format!(
                "row {number} has the action {}, outside the range from 0 to {}{}: {why}; mend the \
                 row, or the problem",
                plain(given.action),
                plain(most),
                situation()
            ));
        }
        if !(0.0..=top).contains(&given.state) {
            self.moved_states.add(number);
        }
        if !(0.0..=most).contains(&wanted) {
            self.clamped_actions.add(number);
        }
        if self.wholes.is_some() && action > 0.0 && action < TINY_ACTION * layout.largest() {
            self.tiny_actions.add(number);
        }
        Ok(Row {
            number,
            state,
            action,
        })
    }

    /// Sorts the rows of one situation, which must then cover its states once each.
    fn arrange(&mut self, rows: &mut Vec<Row>, place: usize, arrival: usize) -> Result<()> {
        let situation = self.layout.describe(place, arrival);
        rows.sort_by(|a, b| a.state.total_cmp(&b.state));
        let clashes =
            |pair: &&[Row]| pair[0].state == pair[1].state && pair[0].action != pair[1].action;
        if let Some([first, second]) = rows.windows(2).find(clashes) {
            return refuse(format!(
                "row {} gives the state {}{situation} the action {}, but row {} gives it {}; keep \
                 one of them, or for a jump give the two rows slightly different states",
                second.number,
                plain(second.state),
                plain(second.action),
                first.number,
                plain(first.action)
            ));
        }
        rows.dedup_by_key(|row| row.state);
        let (top, slack) = (self.layout.top(place), self.slack());
        let Some(last) = rows.len().checked_sub(1) else {
            return refuse(format!(
                "the table has no row{situation}; add rows for the states from 0 to {}",
                plain(top)
            ));
        };
        for (index, end, which) in [(0, 0.0, "smallest"), (last, top, "largest")] {
            let row = &mut rows[index];
            if (row.state - end).abs() > slack {
                return refuse(format!(
                    "the {which} state{situation} is {}, in row {}, but the states must cover the \
                     range from 0 to {}; add a row for the state {}",
                    plain(row.state),
                    row.number,
                    plain(top),
                    plain(end)
                ));
            }
            if row.state != end {
                self.moved_states.add(row.number);
                row.state = end;
            }
        }
        Ok(())
    }

    fn warnings(&self) -> impl Iterator<Item = String> {
        let moved =
            "a state that misses an end of the range by rounding alone. It was moved to that end.";
        let clamped =
            "an action that is outside its range by rounding alone. It was clamped to the range.";
        let tiny = format!(
            "an action just above 0, which pays the whole fee d. If such actions are meant to be 0, \
             give --zero-below {:.0e}.",
            2.0 * TINY_ACTION * self.layout.largest()
        );
        [
            self.moved_states.sentence(moved),
            self.clamped_actions.sentence(clamped),
            self.tiny_actions.sentence(&tiny),
        ]
        .into_iter()
        .flatten()
    }
}

/// The pieces that join sorted `rows`, in a slot that brings this much `work`.
fn joined(rows: &[Row], way: impl Fn(&[Row]) -> Between, work: f64) -> Vec<(Cut<f64>, Line)> {
    let mut ends = Vec::with_capacity(rows.len() + 1);
    for pair in rows.windows(2) {
        let (row, next) = (pair[0], pair[1]);
        match way(pair) {
            Between::Step => ends.push((Cut::before(next.state), Line::level(row.action))),
            Between::Linear => ends.push((
                Cut::before(next.state),
                Line::through([row.state, next.state], [row.action, next.action]),
            )),
            Between::Nearest => {
                let middle = row.state.midpoint(next.state).min(next.state.next_down());
                ends.push((Cut::after(middle), Line::level(row.action)));
                // Below its own state, a row's action can be more than all the work that there is.
                if next.action > middle + work {
                    let enough = (next.action - work).min(next.state);
                    let all = Line::through([middle, enough], [middle + work, next.action]);
                    ends.push((Cut::before(enough), all));
                }
            }
        }
    }
    ends.extend(
        rows.last()
            .map(|row| (Cut::after(row.state), Line::level(row.action))),
    );
    ends
}

impl Columns {
    fn require_columns(&self, layout: &Layout) -> Result<()> {
        let mut missing = Vec::new();
        if self.demands.is_none() && !layout.is_single() {
            missing.push(match layout.is_short() {
                true => "'demand', with the size of the request".into(),
                false => "'demand', with the size that the slot brings or 0 for none".into(),
            });
        }
        if self.recent.is_none() && layout.memory() > 0 {
            missing.push(match layout.memory() {
                1 => "'recent', with the size that the slot before brought or 0 for none".into(),
                slots => format!(
                    "'recent', with the sizes that the {slots} slots before brought, oldest first \
                     and with spaces between them"
                ),
            });
        }
        if missing.is_empty() {
            return Ok(());
        }
        refuse(format!(
            "{} the table needs a column {}",
            if layout.is_short() {
                "with several sizes"
            } else {
                "with this deadline"
            },
            missing.join(", and a column ")
        ))
    }

    /// The rules that these rows give for `problem`, and the warnings about them.
    pub fn rules(
        &self,
        problem: &Problem<Real>,
        between: Between,
        zero_below: f64,
        jump_width: f64,
    ) -> Result<(Rules, Vec<String>)> {
        let layout = Layout::of(problem, self.pending.iter().copied().fold(0.0, f64::max))?;
        self.require_columns(&layout)?;
        let has_fee = problem.waiting() == Waiting::Fixed && *problem.waiting_cost() > Real::int(0);
        let mut inspection = Inspection {
            layout: &layout,
            zero_below,
            wholes: has_fee.then(|| {
                if layout.is_short() {
                    Vec::new()
                } else {
                    layout.whole_requests()
                }
            }),
            moved_states: Tally::default(),
            clamped_actions: Tally::default(),
            tiny_actions: Tally::default(),
        };
        let mut groups = vec![Vec::new(); layout.rule_count()];
        for (index, &number) in self.numbers.iter().enumerate() {
            let (place, arrival) = inspection.situation(self, index)?;
            let (state, action) = (self.pending[index], self.deferred[index]);
            let row = inspection.checked(
                Row {
                    number,
                    state,
                    action,
                },
                place,
                arrival,
            )?;
            groups[layout.rule_index(place, arrival)].push(row);
        }
        let way = |pair: &[Row]| match between {
            Between::Linear if pair[1].state - pair[0].state <= jump_width => Between::Step,
            other => other,
        };
        let mut ramps = Tally::default();
        let rules = Rules::new(layout.clone(), |place, arrival| {
            let rows = &mut groups[layout.rule_index(place, arrival)];
            inspection.arrange(rows, place, arrival)?;
            for pair in rows
                .windows(2)
                .filter(|pair| has_fee && way(pair) == Between::Linear)
            {
                if pair[0].action == 0.0 && pair[1].action > 0.0 {
                    ramps.add(pair[0].number);
                }
            }
            Ok(joined(rows, way, layout.work(arrival)))
        })?;
        let ramps = ramps.sentence(
            "the action 0, and the next state one above 0. The line between them defers tiny \
             amounts, and pays the whole fee d for each. If the policy jumps there, use --between \
             step or nearest.",
        );
        Ok((rules, inspection.warnings().chain(ramps).collect()))
    }
}
