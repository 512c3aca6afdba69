//! What a policy does, slot by slot.

use std::io::Write;
use std::path::Path;

use super::log::Log;
use super::replay::{Replay, Rule};
use crate::Result;
use crate::staging::Staging;

/// One slot under one policy.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The slot's number.
    pub slot: i64,
    /// What arrives in it.
    pub demand: f64,
    /// How much of that waits for the next slot.
    pub deferred: f64,
    /// What is served in it.
    pub load: f64,
}

impl Log {
    /// Each busy slot, and each empty one that follows a busy one.
    pub(super) fn steps<'a>(&'a self, rule: &'a Rule) -> impl Iterator<Item = Step> + 'a {
        let mut pending = 0.0;
        self.busy
            .iter()
            .enumerate()
            .flat_map(move |(index, &(slot, demand))| {
                let deferred = rule.action(index, pending, demand);
                let step = Step {
                    slot,
                    demand,
                    deferred,
                    load: demand - deferred + pending,
                };
                let run_ends = self
                    .busy
                    .get(index + 1)
                    .is_none_or(|next| next.0 > slot + 1);
                pending = if run_ends { 0.0 } else { deferred };
                let drain = Step {
                    slot: slot + 1,
                    demand: 0.0,
                    deferred: 0.0,
                    load: deferred,
                };
                std::iter::once(step).chain(run_ends.then_some(drain))
            })
    }
}

impl Replay<'_> {
    /// The schedule of each policy, in the order of [`outcomes`](Self::outcomes). All have the same
    /// slots: the busy ones, and the empty one after each run of those. The others have no load.
    pub fn schedules(&self) -> impl Iterator<Item = impl Iterator<Item = Step>> {
        self.rules.iter().map(|rule| self.log.steps(rule))
    }

    /// Writes those schedules as CSV, in place of any file at `path`.
    ///
    /// # Errors
    ///
    /// If it cannot be written. An earlier file then stays whole.
    pub fn write_schedule(&self, path: &Path) -> Result<()> {
        let mut staging = Staging::default();
        staging.add_with(path, |file| {
            write!(file, "slot,start,demand")?;
            for name in self
                .outcomes()
                .iter()
                .map(|outcome| outcome.name.replace('-', "_"))
            {
                write!(file, ",{name}_deferred,{name}_load")?;
            }
            let mut schedules: Vec<_> = self.schedules().collect();
            while let Some(steps) = schedules
                .iter_mut()
                .map(Iterator::next)
                .collect::<Option<Vec<_>>>()
            {
                let Step { slot, demand, .. } = steps[0];
                write!(file, "\n{slot},{},{demand:?}", self.log.start_of(slot))?;
                steps
                    .iter()
                    .try_for_each(|step| write!(file, ",{:?},{:?}", step.deferred, step.load))?;
            }
            writeln!(file)
        })?;
        staging.commit()
    }
}
