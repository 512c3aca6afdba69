//! The schedules of a replay, and their CSV.

use std::io::Write;
use std::path::Path;

use super::replay::Replay;
use super::rule::Step;
use crate::Result;
use crate::staging::Staging;

/// The policies that files list first, so that their columns and fields stay in the places that
/// readers rely on.
const LISTED_FIRST: [&str; 5] = [
    "never-defer",
    "paper-heuristic",
    "optimal",
    "online",
    "clairvoyant",
];

impl Replay<'_> {
    /// The schedule of each policy, in the order of [`outcomes`](Self::outcomes). All have the same
    /// slots: each busy one, and those after it up to its deadline. The others have no load.
    pub fn schedules(&self) -> impl Iterator<Item = impl Iterator<Item = Step>> {
        self.rules.iter().map(|rule| {
            let mut follower = rule.follow(self.log, self.terms.deadline);
            std::iter::from_fn(move || Some(follower.advance()?.0))
        })
    }

    /// The indices of the [`outcomes`](Self::outcomes) in the order of the CSV's columns. There a
    /// policy keeps its place, and those that later versions add come last.
    pub fn order_in_files(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.rules.len()).collect();
        order.sort_by_key(|&index| !LISTED_FIRST.contains(&self.rules[index].name()));
        order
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
            let order = self.order_in_files();
            for &index in &order {
                let name = self.rules[index].name().replace('-', "_");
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
                order
                    .iter()
                    .map(|&index| steps[index])
                    .try_for_each(|step| write!(file, ",{:?},{:?}", step.deferred, step.load))?;
            }
            writeln!(file)
        })?;
        staging.commit()
    }
}
