//! Finding the records in JSON: one after another, in a list at the top, or in a list under a key.

use std::borrow::Cow;
use std::io::BufRead;

use super::json_records::{self, Values, unquoted};
use super::json_scanner::Scanner;
use super::text::{Lines, Text, decode};
use crate::trace::read::row::{Source, flag, quote};
use crate::trace::read::subject::{Likeness, Subject};
use crate::{Error, Result};

/// The limits on how deeply a list may be nested under keys, and on the number of lists in a file.
const MOST_DEPTH: usize = 8;
const MOST_LISTS: usize = 100;

/// Whether a text that begins with `start` is JSON, and not a table whose first cell has a bracket.
pub(super) fn is_it(start: &[u8]) -> bool {
    let mut marks = start.iter().filter(|byte| !byte.is_ascii_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some(b'{'), Some(b'"' | b'}')) | (Some(b'['), Some(b'{' | b'[' | b']'))
    )
}

/// The line on which JSON starts, if a comment or the like comes before it.
pub(super) fn line_after_other_text(start: &[u8]) -> Option<usize> {
    let rests = std::iter::successors(Some(start), |rest| {
        rest.splitn(2, |byte| *byte == b'\n').nth(1)
    });
    Some(1 + rests.take(5).position(is_it)?)
}

fn no_key() -> Error {
    Error::Log("the records of this JSON are under no key; leave out --sheet".into())
}

fn source(key: &str) -> Source {
    let note = format!("The records are those under the key {}.", quote(key));
    Source {
        has_decimal_points: true,
        notes: Vec::from_iter((!key.is_empty()).then_some(note)),
        ..Source::default()
    }
}

pub(super) fn read<S: Subject>(text: Text, subject: &S) -> Result<S::Output> {
    let is_record = |line: &[u8]| {
        let mut scanner = Scanner::new(line);
        line.starts_with(b"{") && scanner.value().is_ok() && scanner.peek() == Ok(None)
    };
    let lines = text.start.split(|byte| *byte == b'\n');
    let mut lines = lines
        .map(<[u8]>::trim_ascii)
        .filter(|line| !line.is_empty());
    let (first, second) = (lines.next().unwrap_or_default(), lines.next());
    // The first line may be a damaged record.
    let has_lines = second.is_some_and(|second| {
        is_record(first) || first.starts_with(b"{\"") && !first.ends_with(b"[") && is_record(second)
    });
    let mut scanner = Scanner::new(&text.start[..]);
    let first_value = scanner
        .value()
        .ok()
        .filter(|value| value.starts_with(b"{"))
        .map(<[u8]>::to_vec);
    let has_sequence = first_value.is_some() && scanner.peek()? == Some(b'{');
    if (has_lines || has_sequence) && subject.sheet().is_some() {
        return Err(no_key());
    }
    if has_lines {
        let lines = Lines::new(text.reader());
        return subject.consume(
            &mut json_records::rows(lines, &[], S::IS_NUMERIC)?,
            source(""),
        );
    }
    let mut scanner = Scanner::new(text.reader());
    if has_sequence {
        return read_sequence(&mut scanner, subject);
    }
    let mut search = Search {
        subject,
        names: Vec::new(),
        keys: Vec::new(),
        best: None,
        refusal: None,
    };
    search.within(&mut scanner, "", 0)?;
    if scanner.peek()?.is_some() {
        return Err(scanner.damaged("nothing"));
    }
    match first_value {
        // A single row.
        Some(record) if search.best.is_none() && subject.sheet().is_none() => {
            read_sequence(&mut Scanner::new(&record[..]), subject).or_else(|_| search.finish())
        }
        _ => search.finish(),
    }
}

fn read_sequence<S: Subject>(
    scanner: &mut Scanner<impl BufRead>,
    subject: &S,
) -> Result<S::Output> {
    let mut items = Items::new(scanner, false);
    subject.consume(
        &mut json_records::rows(&mut items, &[], S::IS_NUMERIC)?,
        source(""),
    )
}

impl<R: BufRead> Values for Lines<R> {
    fn advance(&mut self) -> Result<Option<(u64, Cow<'_, str>)>> {
        Lines::advance(self)
    }
}

/// The items of a list whose bracket has been taken, or values that follow each other to the end.
struct Items<'a, R> {
    scanner: &'a mut Scanner<R>,
    is_list: bool,
    count: u64,
    has_ended: bool,
}

impl<'a, R> Items<'a, R> {
    fn new(scanner: &'a mut Scanner<R>, is_list: bool) -> Self {
        Self {
            scanner,
            is_list,
            count: 0,
            has_ended: false,
        }
    }
}

impl<R: BufRead> Values for &mut Items<'_, R> {
    fn advance(&mut self) -> Result<Option<(u64, Cow<'_, str>)>> {
        self.has_ended = self.has_ended
            || match self.is_list {
                true => !self.scanner.has_item(b']', self.count == 0)?,
                false => self.scanner.peek()?.is_none(),
            };
        if self.has_ended {
            return Ok(None);
        }
        self.count += 1;
        Ok(Some((self.count, decode(self.scanner.value()?))))
    }
}

/// A search of one JSON value for the list that is the subject. The file is read once, so each list that
/// is more like it than those before it is read as one.
struct Search<'a, S: Subject> {
    subject: &'a S,
    /// The last list of strings under a key `columns`. It names the cells of rows that are lists.
    names: Vec<String>,
    /// The key of each list of records so far.
    keys: Vec<String>,
    best: Option<Best<S::Output>>,
    /// Why the first of the others cannot be read.
    refusal: Option<Error>,
}

/// The lists so far that are most like the subject.
struct Best<T> {
    likeness: Likeness,
    keys: Vec<String>,
    /// What came of reading the first of them.
    outcome: Result<T>,
}

impl<S: Subject> Search<'_, S> {
    /// Searches the next value, whose keys joined by dots are `path`.
    fn within(
        &mut self,
        scanner: &mut Scanner<impl BufRead>,
        path: &str,
        depth: usize,
    ) -> Result<()> {
        if depth < MOST_DEPTH && path.len() < 1000 && scanner.accept(b'{')? {
            let mut is_first = true;
            while scanner.has_item(b'}', std::mem::take(&mut is_first))? {
                let key = unquoted(&decode(scanner.value()?)).into_owned();
                scanner.expect(b':')?;
                let path = if path.is_empty() {
                    key
                } else {
                    format!("{path}.{key}")
                };
                self.within(scanner, &path, depth + 1)?;
            }
            return Ok(());
        }
        if !scanner.accept(b'[')? {
            return scanner.value().map(drop);
        }
        let has_records = matches!(scanner.peek()?, Some(b'{' | b'['));
        let mut items = &mut Items::new(scanner, true);
        if has_records {
            self.consider(items, path)?;
        }
        let mut names = Vec::new();
        while let Some((_, item)) = items.advance()? {
            if path.ends_with("columns") && !has_records && names.len() < 1000 && item.len() < 1000
            {
                names.push(unquoted(&item).into_owned());
            }
        }
        if !names.is_empty() {
            self.names = names;
        }
        Ok(())
    }

    fn consider(&mut self, items: &mut Items<impl BufRead>, key: &str) -> Result<()> {
        self.keys.push(key.into());
        if self.keys.len() > MOST_LISTS {
            return Err(Error::Limit(format!(
                "this JSON has more lists of records than the limit of {MOST_LISTS}; write the \
                 rows as one list, or as JSON Lines"
            )));
        }
        let is_wanted = self.subject.sheet().map(|wanted| wanted.trim() == key);
        if is_wanted == Some(false) {
            return Ok(());
        }
        let mut rows = json_records::rows(items, &self.names, S::IS_NUMERIC)?;
        let sample = rows.first.as_slice();
        let likeness = self.subject.likeness(sample);
        if likeness == Likeness::None && is_wanted.is_none() && !key.is_empty() {
            if self.refusal.is_none() {
                self.refusal = self.subject.refusal(sample);
            }
            return Ok(());
        }
        match &mut self.best {
            Some(best) if best.likeness > likeness => {}
            Some(best) if best.likeness == likeness => best.keys.push(key.into()),
            _ => {
                // The earlier outcome is let go before the next is read.
                self.best = None;
                let outcome = self.subject.consume(&mut rows, source(key));
                // After an error in the text itself, the search cannot go on.
                if outcome.is_err() && (rows.rest.has_failed || key.is_empty()) {
                    return outcome.map(drop);
                }
                let keys = vec![key.into()];
                self.best = Some(Best {
                    likeness,
                    keys,
                    outcome,
                });
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<S::Output> {
        let keys = match (self.best, self.refusal) {
            (Some(best), _) if best.keys.len() == 1 => return best.outcome,
            (Some(best), _) => best.keys,
            (None, Some(refusal)) if self.keys.len() == 1 => return Err(refusal),
            (None, _) => self.keys,
        };
        let offers: Vec<_> = keys
            .iter()
            .filter_map(|key| flag("--sheet", key))
            .take(10)
            .collect();
        Err(if keys.is_empty() {
            Error::Log(format!(
                "this JSON has no list of records; write one object for each row, as in [{}]",
                S::RECORD
            ))
        } else if offers.is_empty() {
            no_key()
        } else {
            Error::Log(format!(
                "it is not clear which list holds the {}; give {}",
                S::NAME,
                offers.join(" or ")
            ))
        })
    }
}
