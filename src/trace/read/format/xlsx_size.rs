//! How large the styles of an xlsx workbook are once each has its own copy of a font's name and of a
//! number format.
//!
//! `calamine` makes those copies when it opens the file, so this is measured first.

use std::io::BufRead;

use quick_xml::events::Event;

/// About the memory that a style takes apart from its texts, and that any other element does.
const STYLE_BYTES: u64 = 400;
const ELEMENT_BYTES: u64 = 100;

/// The bytes of the styles in `styles.xml`, or any number above `most` if they have more.
pub(super) fn measure(styles: impl BufRead, most: u64) -> quick_xml::Result<u64> {
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(styles), Vec::new());
    reader.config_mut().check_end_names = false;
    let (mut bytes, mut longest_text) = (0, 0);
    while bytes <= most {
        buffer.clear();
        match reader.read_event_into(&mut buffer)? {
            Event::Eof => break,
            Event::Start(tag) | Event::Empty(tag) => match tag.local_name().as_ref() {
                "xf" => bytes += STYLE_BYTES + 2 * longest_text,
                "name" | "rFont" | "numFmt" => {
                    longest_text = longest_text.max(tag.len() as u64);
                    bytes += ELEMENT_BYTES;
                }
                _ => bytes += ELEMENT_BYTES,
            },
            _ => {}
        }
    }
    Ok(bytes)
}
