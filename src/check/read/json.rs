//! The JSON that is no list of records: the output of `solve`, and an object with a list for each column.

use std::collections::BTreeMap;
use std::io::{BufRead, Read};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

use super::cells;
use super::header::is_main_name;
use super::options::TableOptions;
use crate::check::listed::{Listed, ListedRule};
use crate::check::table::{Content, Table};
use crate::model::{Affine, Piece};
use crate::trace::read::{Row, Rows, Source, quote, unreadable};
use crate::{Error, Result};

/// Such a file is held in memory.
const MOST_BYTES: u64 = 500 << 20;

/// The version of `solve`'s output.
const SCHEMA: u32 = 1;

fn parse<T: DeserializeOwned>(input: &mut dyn BufRead, mend: &str) -> Result<T> {
    let mut bytes = Vec::new();
    input
        .take(MOST_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(Error::Limit(
            "this JSON is larger than the limit of 500 MB; write the policy as CSV".into(),
        ));
    }
    serde_json::from_slice(&bytes).map_err(|error| {
        let why: String = error
            .to_string()
            .chars()
            .filter(|c| !c.is_control())
            .take(200)
            .collect();
        Error::Log(format!("this JSON cannot be read ({why}); {mend}"))
    })
}

/// A value as text: a string without its quotes, or anything else as it is written.
fn text(value: &RawValue) -> &str {
    value.get().trim_matches('"')
}

/// Each key in `start`, with the text after its colon.
fn keys(start: &[u8]) -> impl Iterator<Item = (&str, &[u8])> {
    let stretches = || start.split(|byte| *byte == b'"');
    let mut offset = 0;
    stretches().filter_map(move |key| {
        offset += key.len() + 1;
        let rest = start.get(offset..)?.trim_ascii_start().strip_prefix(b":")?;
        Some((str::from_utf8(key).ok()?, rest.trim_ascii_start()))
    })
}

pub(super) fn is_solution(start: &[u8]) -> bool {
    let is_ours =
        |(key, _): (&str, _)| matches!(key, "guarantee" | "average_cost_bounds" | "includes_from");
    start.trim_ascii_start().starts_with(b"{") && keys(start).any(is_ours)
}

/// Whether the states or the actions are a list of numbers, or an object of them as pandas writes it.
pub(super) fn has_columns(start: &[u8], options: &TableOptions) -> bool {
    let is_column = |rest: &[u8]| match rest
        .split_first()
        .map(|(first, rest)| (first, rest.trim_ascii_start()))
    {
        Some((b'[', [b'-' | b'0'..=b'9' | b'"', ..])) => true,
        Some((b'{', [b'"', digit, ..])) => digit.is_ascii_digit(),
        _ => false,
    };
    start.trim_ascii_start().starts_with(b"{")
        && keys(start).any(|(key, rest)| is_column(rest) && is_main_name(key, options))
}

/// Columns of cells, handed over as rows under a header.
struct Transposed<'a> {
    columns: Vec<(&'a str, Vec<&'a RawValue>)>,
    next: usize,
}

impl Rows for Transposed<'_> {
    fn read(&mut self, row: &mut Row) -> Result<bool> {
        let number = self.next;
        self.next += 1;
        let Some(index) = number.checked_sub(1) else {
            *row = Row::header(self.columns.iter().map(|(name, _)| name));
            return Ok(true);
        };
        row.restart(number as u64);
        for (column, (_, cells)) in self.columns.iter().enumerate() {
            let cell = cells.get(index).filter(|cell| cell.get() != "null");
            row.cells.push_field(cell.map_or("", |cell| text(cell)));
            row.numeric.extend(
                cell.filter(|cell| !cell.get().starts_with('"'))
                    .map(|_| column),
            );
        }
        let is_main = |name: &str| is_main_name(name, &TableOptions::default());
        let has_more = |(name, cells): &(&str, Vec<_>)| {
            index < cells.len() && (is_main(name) || self.columns.len() == 2)
        };
        Ok(self.columns.iter().any(has_more)
            || self.columns.iter().all(|(_, cells)| index < cells.len()))
    }
}

pub(super) fn read_columns(input: &mut dyn BufRead, options: &TableOptions) -> Result<Table> {
    let object: BTreeMap<String, Box<RawValue>> = parse(
        input,
        "give each column as a list of numbers under its name",
    )?;
    let columns = object.iter().filter_map(|(name, value)| {
        let by_index = || {
            let cells: BTreeMap<u64, &RawValue> = serde_json::from_str(value.get()).ok()?;
            Some(cells.into_values().collect())
        };
        Some((
            name.as_str(),
            serde_json::from_str(value.get()).ok().or_else(by_index)?,
        ))
    });
    let columns: Vec<_> = columns.take(100).collect();
    if columns.is_empty() {
        return Err(Error::Log("the lists of this JSON are not at its top; write it as in {\"pending\": [0, 2], \"deferred\": [0.5, 1]}".into()));
    }
    let source = Source {
        has_decimal_points: true,
        ..Source::default()
    };
    cells::read(&mut Transposed { columns, next: 0 }, source, options)
}

type Value = Box<RawValue>;

/// What is read of `solve`'s output. The first release has no deadline and no bursts.
#[derive(Deserialize)]
struct Solution {
    schema: Option<u32>,
    digits: Option<i32>,
    p: Option<Value>,
    p_after_idle: Option<Value>,
    p_after_busy: Option<Value>,
    d: Option<Value>,
    waiting: Option<Value>,
    deadline: Option<Value>,
    #[serde(default)]
    demands: Vec<Demand>,
    #[serde(default)]
    policies: Vec<Policy>,
}

#[derive(Deserialize)]
struct Demand {
    size: Value,
    probability: Value,
}

#[derive(Deserialize)]
struct Policy {
    demand: Decimal,
    #[serde(default)]
    earlier_demands: Vec<Decimal>,
    pieces: Vec<Span>,
}

#[derive(Deserialize)]
struct Span {
    from: Decimal,
    to: Decimal,
    includes_from: bool,
    includes_to: bool,
    slope: Decimal,
    intercept: Decimal,
}

/// A finite number, in a string or not.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "Value")]
struct Decimal(f64);

impl TryFrom<Value> for Decimal {
    type Error = String;

    fn try_from(value: Value) -> std::result::Result<Self, String> {
        let number = text(&value)
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite());
        number
            .map(|number| Self(number + 0.0))
            .ok_or_else(|| format!("{} is not a number", quote(text(&value))))
    }
}

impl Policy {
    /// Its rule, if the pieces follow one another. It has this `number` among the policies.
    fn rule(self, number: usize, accuracy: f64) -> Result<ListedRule> {
        let mut end: f64 = self.earlier_demands.iter().map(|demand| demand.0).sum();
        let mut pieces = Vec::with_capacity(self.pieces.len());
        for (index, span) in (1..).zip(self.pieces) {
            let (from, to) = (span.from.0, span.to.0);
            if (from - end).abs() > 16.0 * accuracy * end || to < from {
                return Err(Error::InvalidPolicy(format!(
                    "piece {index} of policy {number} does not start where the one before it ends, or \
                     ends before it starts; get a whole copy of the file"
                )));
            }
            let (
                formula,
                Span {
                    includes_from,
                    includes_to,
                    ..
                },
            ) = (Affine::new(span.slope.0, span.intercept.0), span);
            pieces.push(Piece {
                from,
                to,
                includes_from,
                includes_to,
                formula,
            });
            end = to;
        }
        let demands = self
            .earlier_demands
            .iter()
            .chain([&self.demand])
            .map(|demand| demand.0)
            .collect();
        Ok(ListedRule { demands, pieces })
    }
}

pub(super) fn read_solution(input: &mut dyn BufRead) -> Result<Table> {
    const MEND: &str = "write it again with `deferlab solve --format json`";
    let solution: Solution = parse(input, MEND)?;
    if let Some(schema) = solution.schema.filter(|schema| *schema > SCHEMA) {
        return Err(Error::Log(format!(
            "this JSON has the schema {schema}, and this version reads only {SCHEMA}; use a later version"
        )));
    }
    if solution.policies.is_empty() {
        return Err(Error::Log(format!(
            "this JSON lists no policy; {MEND}, and without --no-pieces"
        )));
    }
    let digits = solution.digits.unwrap_or(17).clamp(1, 17);
    let mut listed = Listed::new(Vec::new());
    listed.accuracy = listed.accuracy.max(10_f64.powi(1 - digits));
    for (number, policy) in (1..).zip(solution.policies) {
        listed.rules.push(policy.rule(number, listed.accuracy)?);
    }
    let flags = [
        (
            "p",
            solution
                .p
                .filter(|_| solution.p_after_idle.is_none() && solution.demands.is_empty()),
        ),
        ("p-after-idle", solution.p_after_idle),
        ("p-after-busy", solution.p_after_busy),
        ("d", solution.d),
        ("waiting", solution.waiting),
        ("deadline", solution.deadline),
    ];
    let named = flags
        .into_iter()
        .filter_map(|(flag, value)| Some((flag, text(&value?).to_owned())));
    let demands = solution.demands.iter().map(|one| {
        (
            "demand",
            format!("{}:{}", text(&one.size), text(&one.probability)),
        )
    });
    let is_plain = |(_, text): &(_, String)| text.len() < 200 && !text.contains(char::is_control);
    listed.made_for = named.chain(demands).filter(is_plain).collect();
    // Only the policy for free waiting and no deadline leaves more than it lists rules for.
    let is_free = [("d", "0"), ("deadline", "none")]
        .map(|(flag, text)| listed.made_for.contains(&(flag, text.into())));
    listed.is_endless =
        is_free == [true; 2] && listed.rules.iter().any(|rule| rule.most() > rule.top());
    let mut table = Table::of(Content::Listed(listed));
    table.warnings.extend((digits < 15).then(|| {
        format!(
            "The file's numbers have only {digits} digit{}, so the policy that is graded is a rounded \
             one. Solve again without --digits for the policy itself.",
            if digits == 1 { "" } else { "s" }
        )
    }));
    Ok(table)
}
