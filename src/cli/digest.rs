//! A policy for a long deadline in two small tables: some example schedules, and samples of its rules.
//! The rules themselves are often too many and too long to read.

use deferlab::{Problem, Real, Rule, Strategy};

use super::parameters::demands;
use super::rounding::{POLICY_DIGITS, Rounding, float};
use super::text::{Page, SAMPLES, WHERE_TO_FIND_MORE};

/// The longest burst whose schedule is shown, and the most slots of a schedule.
const LONGEST_BURST: usize = 4;
const MOST_SLOTS: usize = 11;

/// How many rules are shown.
const MOST_RULES: usize = 30;

/// A backlog is shown up to this many of the largest size.
const LARGEST_BACKLOG: f64 = 4.0;

pub struct Digest {
    largest_size: String,
    schedules: Vec<[String; MOST_SLOTS + 1]>,
    /// The row of headings, and a row for each rule that is shown.
    samples: Vec<[String; SAMPLES + 1]>,
    rules: usize,
    looks_back: bool,
}

pub fn of(problem: &Problem<Real>, strategy: &Strategy, with_rules: bool) -> Digest {
    let demands = demands(problem);
    let demand = |arrival: &Option<usize>| Rounding::Short.number(&demands(arrival));
    let largest = strategy.sizes().len() - 1;
    let rules: Vec<Rule> = strategy.rules().take(MOST_RULES).collect();
    let reach = rules[0].pieces[rules[0].pieces.len() - 1].to;
    let top = reach.min(LARGEST_BACKLOG * strategy.sizes()[largest]);
    let state = |column: usize| top * (column - 1) as f64 / (SAMPLES - 1) as f64;
    let headings = row(|column| short(state(column)), "arrivals".into());
    let sampled = rules.iter().map(|rule| {
        let slots: Vec<_> = rule.arrivals.iter().map(&demand).collect();
        // The oldest unfinished request is as large as can be, so that every state fits.
        let arrivals = [&[Some(largest)], &rule.arrivals[..]].concat();
        let cell = |column| {
            let pending = rule.pieces[0].from + state(column);
            let is_state = column > 1 || rule.pieces[0].includes_from;
            let step = step(strategy, &arrivals, pending).filter(|_| is_state);
            step.map_or(String::new(), |(served, _)| short(served))
        };
        row(cell, slots.join(" "))
    });
    Digest {
        largest_size: demand(&Some(largest)),
        schedules: (1..=LONGEST_BURST)
            .map(|burst| schedule(strategy, burst))
            .collect(),
        samples: [headings]
            .into_iter()
            .chain(sampled)
            .filter(|_| with_rules)
            .collect(),
        rules: strategy.rules().len(),
        looks_back: strategy.looks_back(),
    }
}

fn row<const N: usize>(mut cell: impl FnMut(usize) -> String, first: String) -> [String; N] {
    std::array::from_fn(|column| {
        if column == 0 {
            first.clone()
        } else {
            cell(column)
        }
    })
}

/// The work that is served in the last slot of `arrivals`, and the work that is left.
fn step(strategy: &Strategy, arrivals: &[Option<usize>], pending: f64) -> Option<(f64, f64)> {
    let left = strategy.deferred(arrivals, pending).ok()?;
    let load = arrivals.last()?.map_or(0.0, |size| strategy.sizes()[size]);
    Some((pending + load - left, left))
}

/// The work served in each slot, if so many of the largest requests come in a row and then none.
fn schedule(strategy: &Strategy, burst: usize) -> [String; MOST_SLOTS + 1] {
    let (mut arrivals, mut pending) = (Vec::new(), 0.0);
    let cell = |slot: usize| {
        arrivals.push((slot <= burst).then(|| strategy.sizes().len() - 1));
        match step(strategy, &arrivals, pending).filter(|_| slot <= burst || pending > 0.0) {
            Some((_, left)) if slot == MOST_SLOTS && left > 0.0 => "…".into(),
            Some((served, left)) => {
                pending = left;
                short(served)
            }
            None => String::new(),
        }
    };
    row(cell, format!("n = {burst}:"))
}

fn short(value: f64) -> String {
    float(value, POLICY_DIGITS)
}

impl Digest {
    pub fn write_schedules(&self, page: &mut Page) {
        page.line("");
        page.paragraph(
            "",
            &format!(
                "Work served in each slot, if n requests of size {} come in a row to an empty system, \
                 and then none",
                self.largest_size
            ),
        );
        let is_used = |slot: &usize| self.schedules.iter().any(|row| !row[*slot].is_empty());
        let last = (1..=MOST_SLOTS).rfind(is_used).unwrap_or(1);
        let slots = row(|slot| slot.to_string(), "slot".into());
        let rows = [&slots].into_iter().chain(&self.schedules);
        page.grid(&rows.map(|row| &row[..=last]).collect::<Vec<_>>());
    }

    pub fn write_samples(&self, page: &mut Page) {
        if self.samples.is_empty() {
            return;
        }
        page.line("");
        page.paragraph(
            "",
            match self.looks_back {
                true => {
                    "Work served in a slot, oldest request first. The top row is the work that remains of \
                     the oldest unfinished request. The first column lists the sizes that arrived after \
                     that request, slot by slot, up to this one; 0 is no request."
                }
                false => {
                    "Work served in a slot, oldest request first. The top row is the work pending at its \
                     start. The first column is the size that arrives in it; 0 is no request."
                }
            },
        );
        page.grid(&self.samples);
        let shown = match self.samples.len() - 1 {
            shown if shown < self.rules => format!("{shown} of the {} rules", self.rules),
            _ => "the rules".into(),
        };
        page.paragraph(
            "  ",
            &format!(
                "These are samples of {shown}, which can jump in between. {WHERE_TO_FIND_MORE}"
            ),
        );
    }
}
