//! Finding the header of a policy's table, and its columns.

use super::options::TableOptions;
use crate::trace::DecimalMark;
use crate::trace::read::{Row, number, quote};
use crate::{Error, Result};

/// The names of the columns of states, actions, demands and recent demands. An earlier name is preferred.
const NAMES: [&[&str]; 4] = [
    &["pending", "x", "state", "backlog"],
    &["deferred", "u", "action", "policy"],
    &["demand", "size"],
    &["recent"],
];

/// The header is sought in so many rows that are not blank.
const HEADER_ROWS: usize = 200;

pub(super) struct Header {
    /// The index of the first row of data.
    pub first: usize,
    /// The indices of the columns.
    pub pending: usize,
    pub deferred: usize,
    pub demand: Option<usize>,
    pub recent: Option<usize>,
    /// How many cells a row may have.
    pub width: usize,
    /// How many of the first two columns were found by their names.
    pub named: u8,
    pub note: Option<String>,
}

/// Whether `row` is a comment, or a fence of Markdown. A spreadsheet's error such as `#N/A` is neither.
pub(super) fn is_comment(row: &Row) -> bool {
    let first = row.cell(0);
    let is_error = first.starts_with('#')
        && !first.contains(' ')
        && (first.ends_with(['!', '?'])
            || first == "#N/A"
            || first == "#NV"
            || first.starts_with("###") && row.cells.len() > 1);
    first.starts_with("```") || first.starts_with(['#', '%']) && !is_error
}

/// Whether `cell` is a number, or a word for one that is not finite.
fn is_number(cell: &str) -> bool {
    let marks = [DecimalMark::Point, DecimalMark::Comma];
    cell.parse::<f64>().is_ok() || marks.into_iter().any(|mark| number(cell, mark).is_some())
}

fn is_data(row: &Row) -> bool {
    let numbers = row
        .filled()
        .take(100)
        .filter(|cell| is_number(cell))
        .count();
    let lacks_a_cell = numbers == 1 && row.cells.len() > 1 && row.filled().count() == 1;
    !row.is_header && !is_comment(row) && (numbers > 1 || lacks_a_cell)
}

/// A name in lower case, without the mark of a comment.
fn tidy(name: &str) -> String {
    name.trim_start_matches(['#', '%', ' '])
        .trim_matches(['"', '\''])
        .to_lowercase()
}

/// Whether `cell` is `name`, perhaps with a unit or a further word after it, or a key before it.
fn fits(cell: &str, name: &str) -> [bool; 2] {
    let mut words = cell
        .rsplit('.')
        .next()
        .unwrap_or(cell)
        .split(|c: char| !c.is_alphanumeric());
    [cell == name, words.next() == Some(name)]
}

/// Whether a key or a heading names the column of states or that of actions.
pub(super) fn is_main_name(name: &str, options: &TableOptions) -> bool {
    let given = [&options.pending, &options.deferred].into_iter().flatten();
    let name = tidy(name);
    given.map(|given| tidy(given)).any(|given| given == name)
        || NAMES[..2].iter().any(|names| names.contains(&&*name))
}

/// The names in `row`, in line with the cells of the row below it.
fn names_of(row: &Row, below: &[Row]) -> Vec<String> {
    let mut names: Vec<String> = (0..row.cells.len())
        .map(|index| tidy(row.cell(index)))
        .collect();
    let counts = |rows: &[Row]| {
        let first = rows
            .first()
            .and_then(|row| row.cell(0).parse::<usize>().ok());
        first.is_some_and(|first| {
            (first..)
                .zip(rows.iter().take(20))
                .all(|(count, row)| row.cell(0).parse() == Ok(count))
        })
    };
    match below.first().map(|row| row.cells.len()) {
        // A comment's mark stands apart from the first name.
        Some(width) if is_comment(row) && names[0].is_empty() && names.len() > width => {
            drop(names.remove(0))
        }
        // R and pandas can leave the column of row numbers without a heading.
        Some(width) if names.len() + 1 == width && counts(below) => names.insert(0, String::new()),
        _ => {}
    }
    names
}

/// The column with one of the `wanted` names, or with the name or number that the user has `given`.
fn column(names: &[String], wanted: &[&str], given: Option<&String>) -> Result<Option<usize>> {
    let tidied = given.map(|given| tidy(given));
    let wanted = tidied
        .as_deref()
        .map_or(wanted.to_vec(), |given| vec![given]);
    for (closeness, name) in
        (0..2).flat_map(|closeness| wanted.iter().map(move |name| (closeness, name)))
    {
        let mut found = (0..names.len()).filter(|index| fits(&names[*index], name)[closeness]);
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                return Err(Error::Log(format!(
                    "the columns {} and {} are both named like {}; rename one, or give the number \
                     of a column with --pending or --deferred",
                    first + 1,
                    second + 1,
                    quote(name)
                )));
            }
            (Some(index), _) => return Ok(Some(index)),
            _ => {}
        }
    }
    Ok(given.and_then(|given| given.trim().parse::<usize>().ok()?.checked_sub(1)))
}

/// The table as it is if the row at `header` heads it, or if its rows from `first` on have no header.
fn trial(
    sample: &[Row],
    header: Option<usize>,
    first: usize,
    options: &TableOptions,
) -> Result<Header> {
    let below = &sample[first..];
    let names = header.map_or(Vec::new(), |index| names_of(&sample[index], below));
    let width = if header.is_some() {
        names.len()
    } else {
        below[0].width()
    };
    let given = [&options.pending, &options.deferred];
    let mut found = [None; 4];
    for (index, wanted) in NAMES.iter().enumerate() {
        let given = given.get(index).and_then(|given| given.as_ref());
        found[index] = column(&names, wanted, given)?.filter(|column| *column < width);
    }
    let named = found[..2].iter().flatten().count() as u8;
    // Of two columns with no header, or with the numbers that pandas gives them, the first has the states.
    let is_unnamed = names.is_empty() || names.ends_with(&["0".into(), "1".into()]);
    let filled: Vec<_> = (0..width)
        .filter(|&index| match names.get(index) {
            Some(name) => !name.is_empty(),
            None => !below[0].cell(index).is_empty(),
        })
        .collect();
    let mut note = None;
    if let ([first, second], true, [None, None]) = (&filled[..], is_unnamed, given) {
        (found[0], found[1]) = (Some(*first), Some(*second));
        note = Some("The columns have no names. The first was taken for the states, and the second for the actions.".into());
    }
    if let [Some(pending), Some(deferred), demand, recent] = found
        && pending != deferred
    {
        let [demand, recent] = [demand, recent]
            .map(|column| column.filter(|column| ![pending, deferred].contains(column)));
        let is_units = |row: &Row| {
            !is_comment(row)
                && row.width() > 0
                && !row
                    .filled()
                    .any(|cell| is_number(cell) || cell.contains(|c: char| c.is_ascii_digit()))
        };
        let units = below
            .first()
            .filter(|row| header.is_some() && below.len() > 1 && is_units(row));
        let first = first + usize::from(units.is_some());
        let note = note.or(units.map(|row| {
            format!(
                "Row {} has no numbers, and was taken for the units.",
                row.number
            )
        }));
        return Ok(Header {
            first,
            pending,
            deferred,
            demand,
            recent,
            width,
            named,
            note,
        });
    }
    let (what, missing) = if found[0].is_none() {
        ("states", 0)
    } else {
        ("actions", 1)
    };
    let [flag, short] = [NAMES[missing][0], NAMES[missing][1]];
    let listed: Vec<_> = names
        .iter()
        .filter(|name| !name.is_empty())
        .take(12)
        .map(|name| quote(name))
        .collect();
    let has = match listed.is_empty() {
        true => format!(
            "The table has {width} column{}, and no header",
            if width == 1 { "" } else { "s" }
        ),
        false => format!("The columns are {}", listed.join(", ")),
    };
    Err(Error::Log(match given[missing] {
        _ if found[0].is_some() && found[0] == found[1] => {
            format!("the states and the actions must be in two different columns. {has}")
        }
        Some(given) => format!(
            "there is no column {}; give --{flag} a name, or a number from 1. {has}",
            quote(given)
        ),
        None => format!(
            "the column of {what} was not found; call it '{flag}' or '{short}', or give its name or \
             number with --{flag}. {has}"
        ),
    }))
}

pub(super) fn find(sample: &[Row], options: &TableOptions) -> Result<Header> {
    if sample.is_empty() {
        return Err(Error::Log("the file is empty; it needs the columns 'pending' and 'deferred', and a row for each state".into()));
    }
    let is_numbering = |row: &Row| row.cell(0).is_empty() && row.filled().eq(["0", "1"]);
    let rows = &sample[..sample.len().min(HEADER_ROWS)];
    // A title can have numbers, so a row with a fitting name is the header wherever it stands.
    let has_name = |row: &Row| {
        (0..row.cells.len().min(1000))
            .any(|index| is_main_name(row.cell(index), options) && !is_number(row.cell(index)))
    };
    let data = rows
        .iter()
        .position(|row| is_data(row) && !(row.number == sample[0].number && is_numbering(row)));
    let above_data = data.map_or(Some(0), |data| data.checked_sub(1));
    let mut refusal = None;
    for index in (0..rows.len())
        .filter(|index| has_name(&rows[*index]))
        .take(10)
        .chain(above_data)
    {
        match trial(sample, Some(index), index + 1, options) {
            Ok(header) => return Ok(header),
            // A comment or a title above plain numbers is no header.
            Err(_)
                if data.is_some()
                    && (is_comment(&rows[index]) || rows[index].filled().count() < 2) => {}
            Err(error) => refusal = refusal.or(Some(error)),
        }
    }
    refusal.map_or_else(|| trial(sample, None, data.unwrap_or(0), options), Err)
}
