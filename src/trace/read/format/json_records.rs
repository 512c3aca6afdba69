//! JSON records as rows. Each key is a column, and a key within a key is named as in `usage.tokens`.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::ops::Range;

use serde::Deserializer as _;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::Result;
use crate::trace::read::fault::Fault;
use crate::trace::read::row::{Resumed, Row, Rows};

/// Keys past these limits are no columns: on their count, their depth and the length of their names.
const MOST_COLUMNS: usize = 512;
const MOST_DEPTH: usize = 4;
const LONGEST_NAME: usize = 200;

/// The texts of the records.
pub(super) trait Values {
    /// The next record's number, and its text.
    fn advance(&mut self) -> Result<Option<(u64, Cow<'_, str>)>>;
}

/// The rows of these records. The keys of the first ones make the header; lists in place of objects
/// have none of their own, and take the `names`, if there are any. A list under a key is a cell if
/// `keeps_lists`, and is otherwise passed over.
pub(super) fn rows<V: Values>(
    values: V,
    names: &[String],
    keeps_lists: bool,
) -> Result<Resumed<Records<V>>> {
    let mut rest = Records {
        values,
        columns: Columns {
            keeps_lists,
            ..Columns::default()
        },
        has_failed: false,
    };
    let mut first = Vec::new();
    rest.sample(&mut first)?;
    rest.columns.is_closed = true;
    let keys = &rest.columns.names;
    let header = if keys.is_empty() { names } else { keys };
    if !header.is_empty() {
        first.insert(0, Row::header(header));
    }
    Ok(Resumed {
        first: first.into_iter(),
        rest,
    })
}

pub(super) struct Records<V> {
    values: V,
    columns: Columns,
    /// Whether the records could not be cut apart, so that no more of the file can be read.
    pub has_failed: bool,
}

impl<V: Values> Rows for Records<V> {
    fn read(&mut self, row: &mut Row) -> Result<bool> {
        let next = self
            .values
            .advance()
            .inspect_err(|_| self.has_failed = true)?;
        let Some((number, text)) = next else {
            return Ok(false);
        };
        row.restart(number);
        // Python writes these words for numbers, though JSON has none of them.
        let without_words = || {
            let words = ["-Infinity", "Infinity", "NaN"];
            words
                .iter()
                .fold(text.to_string(), |text, word| text.replace(word, "null"))
        };
        if self.columns.fill(&text).is_none() && self.columns.fill(&without_words()).is_none() {
            row.fault = Some(Fault::Row("is not a whole JSON record; mend it"));
            return Ok(true);
        }
        for (index, (place, is_number)) in self.columns.cells.iter().enumerate() {
            row.cells.push_field(&self.columns.text[place.clone()]);
            row.numeric.extend(is_number.then_some(index));
        }
        Ok(true)
    }
}

#[derive(Default)]
struct Columns {
    names: Vec<String>,
    places: HashMap<String, usize>,
    /// Whether new keys are passed over.
    is_closed: bool,
    keeps_lists: bool,
    /// The name of the key at hand, and the column that it most likely is.
    path: String,
    expected: usize,
    /// The cells of the record at hand: each has its place in `text`, and whether it is a number.
    cells: Vec<(Range<usize>, bool)>,
    text: String,
}

impl Columns {
    /// Cuts a record into cells, if it is one.
    fn fill(&mut self, record: &str) -> Option<()> {
        self.cells.clear();
        self.text.clear();
        self.path.clear();
        self.expected = 0;
        if !record.trim_start().starts_with('[') {
            return self.add_members(record, 1);
        }
        let values: Vec<&RawValue> = serde_json::from_str(record).ok()?;
        for (index, value) in values.iter().take(MOST_COLUMNS).enumerate() {
            self.set(index, value.get());
        }
        Some(())
    }

    fn add_members(&mut self, object: &str, depth: usize) -> Option<()> {
        let mut parser = serde_json::Deserializer::from_str(object);
        let members = Members {
            columns: self,
            depth,
        };
        parser.deserialize_map(members).ok()??;
        parser.end().ok()
    }

    fn add(&mut self, key: &str, value: &str, depth: usize) -> Option<()> {
        let (parent, key) = (self.path.len(), unquoted(key));
        if parent + key.len() > LONGEST_NAME {
            return Some(());
        }
        self.path.push_str(&key);
        match value.as_bytes().first() {
            Some(b'{') if depth < MOST_DEPTH => {
                self.path.push('.');
                self.add_members(value, depth + 1)?;
            }
            Some(b'{') => {}
            Some(b'[') if !self.keeps_lists => {}
            _ => {
                if let Some(index) = self.place() {
                    self.expected = index + 1;
                    self.set(index, value);
                }
            }
        }
        self.path.truncate(parent);
        Some(())
    }

    /// The column of the key at hand.
    fn place(&mut self) -> Option<usize> {
        if self.names.get(self.expected) == Some(&self.path) {
            return Some(self.expected);
        }
        let known = self.places.get(&self.path).copied();
        if known.is_some() || self.is_closed || self.names.len() == MOST_COLUMNS {
            return known;
        }
        self.places.insert(self.path.clone(), self.names.len());
        self.names.push(self.path.clone());
        Some(self.names.len() - 1)
    }

    fn set(&mut self, index: usize, value: &str) {
        let start = self.text.len();
        if value != "null" {
            self.text.push_str(&unquoted(value));
        }
        if self.cells.len() <= index {
            self.cells.resize(index + 1, (0..0, false));
        }
        self.cells[index] = (start..self.text.len(), !value.starts_with('"'));
    }
}

/// The text of a string, or any other value as it is written.
pub(super) fn unquoted(value: &str) -> Cow<'_, str> {
    match value
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
    {
        // An escape that has no text, such as half of a surrogate pair, is kept as it is.
        Some(inner) if inner.contains('\\') => {
            serde_json::from_str::<String>(value).map_or(inner.into(), Cow::from)
        }
        inner => inner.unwrap_or(value).into(),
    }
}

struct Members<'a> {
    columns: &'a mut Columns,
    depth: usize,
}

impl<'de> Visitor<'de> for Members<'_> {
    type Value = Option<()>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a record")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<Option<()>, A::Error> {
        while let Some((key, value)) = map.next_entry::<&RawValue, &RawValue>()? {
            if self
                .columns
                .add(key.get(), value.get(), self.depth)
                .is_none()
            {
                return Ok(None);
            }
        }
        Ok(Some(()))
    }
}
