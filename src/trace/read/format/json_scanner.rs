//! Cutting JSON of any length into values, with only one of them in memory at a time.
//!
//! It finds where a value ends, and leaves what is inside to `serde_json`.

use std::io::BufRead;

use crate::trace::read::row::{MOST_ROW_BYTES, unreadable};
use crate::{Error, Result};

pub(super) struct Scanner<R> {
    input: R,
    /// How many bytes have been taken.
    offset: u64,
    value: Vec<u8>,
}

impl<R: BufRead> Scanner<R> {
    pub fn new(input: R) -> Self {
        Self {
            input,
            offset: 0,
            value: Vec::new(),
        }
    }

    fn take(&mut self, count: usize) {
        self.input.consume(count);
        self.offset += count as u64;
    }

    /// The next byte that is not white space, if there is one.
    pub fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            let buffer = self.input.fill_buf().map_err(unreadable)?;
            let rest = buffer.trim_ascii_start();
            let (spaces, next) = (buffer.len() - rest.len(), rest.first().copied());
            self.take(spaces);
            if next.is_some() || spaces == 0 {
                return Ok(next);
            }
        }
    }

    /// Takes `mark` if it comes next.
    pub fn accept(&mut self, mark: u8) -> Result<bool> {
        let found = self.peek()? == Some(mark);
        self.take(found.into());
        Ok(found)
    }

    pub fn expect(&mut self, mark: u8) -> Result<()> {
        match self.accept(mark)? {
            true => Ok(()),
            false => Err(self.damaged(&format!("a '{}'", char::from(mark)))),
        }
    }

    /// In a list or an object that `end` closes, takes the comma before the next item, or else the end.
    /// It says whether there is such an item.
    pub fn has_item(&mut self, end: u8, is_first: bool) -> Result<bool> {
        if self.accept(end)? {
            return Ok(false);
        }
        if !is_first {
            self.expect(b',')?;
        }
        Ok(true)
    }

    pub fn damaged(&self, wanted: &str) -> Error {
        Error::Log(format!(
            "this JSON is damaged or cut short: {wanted} should follow its first {} bytes; mend it, or \
             get a whole copy",
            self.offset
        ))
    }

    /// The text of the next value.
    pub fn value(&mut self) -> Result<&[u8]> {
        self.peek()?;
        self.value.clear();
        let mut extent = Extent::default();
        loop {
            let buffer = self.input.fill_buf().map_err(unreadable)?;
            let end = extent.end_in(buffer);
            let length = end.unwrap_or(buffer.len());
            self.value.extend_from_slice(&buffer[..length]);
            self.take(length);
            if self.value.len() > MOST_ROW_BYTES {
                return Err(Error::Limit(format!(
                    "the record or text that starts {} bytes into this JSON is longer than the limit \
                     of 1 MB; look for a quote that is not closed, or remove the long text",
                    self.offset - self.value.len() as u64
                )));
            }
            match (end, length) {
                (Some(_), _) if !self.value.is_empty() => return Ok(&self.value),
                (Some(_), _) => return Err(self.damaged("a value")),
                (None, 0) => return Err(self.damaged("the rest of a value")),
                (None, _) => {}
            }
        }
    }
}

/// How far a value has come.
#[derive(Default)]
struct Extent {
    depth: usize,
    is_in_string: bool,
    is_escaped: bool,
}

impl Extent {
    /// The length of the value's rest, if it ends within these next bytes.
    fn end_in(&mut self, bytes: &[u8]) -> Option<usize> {
        for (index, byte) in bytes.iter().enumerate() {
            match (self.is_in_string, byte) {
                (true, _) if std::mem::take(&mut self.is_escaped) => continue,
                (true, b'\\') => self.is_escaped = true,
                (_, b'"') => self.is_in_string = !self.is_in_string,
                (false, b'{' | b'[') => self.depth += 1,
                (false, b'}' | b']') if self.depth > 0 => self.depth -= 1,
                (false, b'}' | b']' | b',' | b' ' | b'\t' | b'\n') if self.depth == 0 => {
                    return Some(index);
                }
                _ => continue,
            }
            if self.depth == 0 && !self.is_in_string {
                return Some(index + 1);
            }
        }
        None
    }
}
