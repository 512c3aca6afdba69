//! How large an ods workbook is once its repeated rows and cells are written out.
//!
//! `calamine` writes them all out when it opens the file, so this is measured first.

use std::io::BufRead;

use quick_xml::events::{BytesStart, Event};

/// What `calamine` keeps of a run of spaces.
const MOST_SPACES: u64 = 32_767;

#[derive(Default)]
pub(super) struct Size {
    /// In the rectangles from each sheet's corner to its last value.
    pub cells: u64,
    /// Of their texts and formulas.
    pub bytes: u64,
}

/// What is known of the sheet, the row and the cell at hand.
#[derive(Default)]
struct Position {
    /// The rows and the columns up to the last value of the sheet.
    extent: [u64; 2],
    /// The rows and the columns up to the end of this cell.
    end: [u64; 2],
    /// How often this row and this cell are repeated.
    repeats: [u64; 2],
}

/// Measures the workbook's `content.xml`.
pub(super) fn measure(content: impl BufRead) -> quick_xml::Result<Size> {
    let mut reader = quick_xml::Reader::from_reader(content);
    let config = reader.config_mut();
    (config.expand_empty_elements, config.check_end_names) = (true, false);
    let (mut size, mut at, mut buffer) = (Size::default(), Position::default(), Vec::new());
    loop {
        buffer.clear();
        let bytes = match reader.read_event_into(&mut buffer)? {
            Event::Eof => break,
            Event::Start(tag) => at.enter(&tag, &mut size),
            Event::Text(text) => text.len() as u64,
            Event::GeneralRef(_) => 4,
            Event::End(tag) if tag.name().as_ref() == "table:table-row" => {
                at.repeats = [1; 2];
                0
            }
            _ => 0,
        };
        let copies = at.repeats[0].max(1).saturating_mul(at.repeats[1].max(1));
        size.bytes = size.bytes.saturating_add(bytes.saturating_mul(copies));
    }
    Ok(size)
}

impl Position {
    /// Takes in an opening tag, and gives the bytes that it adds to its cell.
    fn enter(&mut self, tag: &BytesStart, size: &mut Size) -> u64 {
        let attributes = || {
            tag.attributes()
                .with_checks(false)
                .flatten()
                .collect::<Vec<_>>()
        };
        // A count that cannot be read is taken to be huge.
        let count = |name: &str| {
            let given = attributes()
                .into_iter()
                .find(|attribute| attribute.key.as_ref() == name);
            given.map_or(1, |count| {
                count
                    .value
                    .parse()
                    .map_or(u32::MAX.into(), |count: u32| u64::from(count.max(1)))
            })
        };
        match tag.name().as_ref() {
            "table:table" => *self = Self::default(),
            "table:table-row" => {
                self.repeats = [count("table:number-rows-repeated"), 1];
                self.end = [self.end[0].saturating_add(self.repeats[0]), 0];
            }
            "table:table-cell" | "table:covered-table-cell" => {
                self.repeats[1] = count("table:number-columns-repeated");
                self.end[1] = self.end[1].saturating_add(self.repeats[1]);
                let contents = attributes().into_iter().filter(|attribute| {
                    let key: &str = attribute.key.as_ref();
                    key.contains("value") || key == "table:formula"
                });
                let bytes: u64 = contents
                    .map(|attribute| attribute.value.len() as u64 + 1)
                    .sum();
                if bytes > 0 {
                    let before = self.extent[0].saturating_mul(self.extent[1]);
                    self.extent = [self.end[0], self.extent[1].max(self.end[1])];
                    let added = self.extent[0]
                        .saturating_mul(self.extent[1])
                        .saturating_sub(before);
                    size.cells = size.cells.saturating_add(added);
                }
                return bytes;
            }
            "text:s" => return count("text:c").min(MOST_SPACES),
            name => return name.starts_with("text:").into(),
        }
        0
    }
}
