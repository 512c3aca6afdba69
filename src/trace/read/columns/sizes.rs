//! Choosing the column of sizes.

use std::cmp::Reverse;

use super::name::{DURATION, Name, TIME, Words};
use super::profile::{Candidate, Kind};

const SIZE: Words = "size demand energy load work bytes tokens quantity volume kwh wh";
const ENERGY_UNITS: Words = "kwh wh mwh";
const WORK: Words = "token length len consumption usage mwh joules flops";
const RESOURCES: Words =
    "gpu gpus ngpus cpu cpus ncpus core cores processors procs nproc node nodes nnodes";
const LENGTHS_OF_TIME: Words = "duration elapsed runtime walltime latency";

/// A number under one of these names is a label, whatever else the name says.
const LABELS: Words = "id uid idx index code status type version";

/// A number under one of these names is a label too, unless the name also has a word for a size.
const PLACES_AND_DATES: Words =
    "no zip postal lat latitude lon lng longitude year month day weekday hour port unnamed";

/// Words that distinguish the work of a request from other amounts of the same kind.
const FOR: Words = "input context prompt prefill delivered consumed charged";
const SOMEWHAT_FOR: Words = "total gpu gpus ngpus raw alloc allocated";
const SOMEWHAT_AGAINST: Words = "node nodes nnodes";
const AGAINST: Words = "output generated response decode completion requested req max min capacity price \
    cost rate per negative limit batch meter start end average avg cached amount wait \
    queue idle";

/// How much a name looks like that of the sizes, from the weakest evidence to the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// It says nothing.
    Unnamed,
    /// It is a length of time.
    Duration,
    /// It counts processors or the like.
    Resources,
    /// It is a measure of work, such as processor time or the length of an input.
    Work,
    /// It has a word for a size.
    Word,
    /// It is such a word.
    Exact,
}

fn evidence(name: &Name) -> Option<Evidence> {
    let is_time = name.has("time hours seconds secs");
    Some(match () {
        _ if name.is_only(&[SIZE]) => Evidence::Exact,
        _ if name.has(LABELS) && !name.has(ENERGY_UNITS) => return None,
        _ if name.has(SIZE) || name.has("amount") || name.has_unit(ENERGY_UNITS) => Evidence::Word,
        _ if name.has(PLACES_AND_DATES) => return None,
        _ if name.has(WORK) || name.has(RESOURCES) && is_time => Evidence::Work,
        _ if name.has(RESOURCES) => Evidence::Resources,
        _ if name.has(LENGTHS_OF_TIME) || name.has(DURATION) && is_time => Evidence::Duration,
        _ if name.has(TIME) => return None,
        _ => Evidence::Unnamed,
    })
}

/// A column that could hold the sizes.
#[derive(Clone, Copy)]
pub(super) struct Ranked {
    pub index: usize,
    pub evidence: Evidence,
    /// Whether most of its rows have a value, and not nearly all of those are 0. A column that is
    /// plainly the demand may be mostly 0, as in a table with a row for each slot.
    pub is_sound: bool,
    /// Whether its name suggests a size, and whether it also holds amounts.
    standing: (bool, bool),
    preference: i8,
}

impl Ranked {
    fn rank(&self) -> impl Ord + use<> {
        (self.standing, self.is_sound, self.evidence, self.preference)
    }

    pub fn ties_with(&self, other: &Self) -> bool {
        self.rank() == other.rank()
    }
}

/// The columns that could hold the sizes and are not `taken`, from the likeliest.
pub(super) fn rank(columns: &[Candidate], taken: &[usize]) -> Vec<Ranked> {
    let rank = |index: usize| {
        let Candidate { name, profile, .. } = &columns[index];
        let evidence = evidence(name)?;
        let is_named = evidence > Evidence::Unnamed;
        let holds_amounts = match profile.kind {
            Kind::Number => is_named || !profile.is_unix_time() && !profile.is_counter,
            Kind::Uncomputed | Kind::Duration => true,
            Kind::Clock => is_named,
            Kind::Missing | Kind::Text | Kind::Date => false,
        };
        // A column that is plainly meant, but cannot be read, gives the error that helps most.
        (holds_amounts || evidence >= Evidence::Word).then(|| Ranked {
            index,
            evidence,
            is_sound: holds_amounts
                && profile.is_filled
                && (!profile.is_nearly_zero || evidence == Evidence::Exact),
            standing: (is_named && profile.kind != Kind::Missing, holds_amounts),
            preference: 2 * i8::from(name.has(FOR)) + i8::from(name.has(SOMEWHAT_FOR))
                - i8::from(name.has(SOMEWHAT_AGAINST))
                - 3 * i8::from(name.has(AGAINST)),
        })
    };
    let free = (0..columns.len()).filter(|index| !taken.contains(index));
    let mut ranked: Vec<_> = free.filter_map(rank).collect();
    ranked.sort_by_key(|column| Reverse(column.rank()));
    ranked
}
