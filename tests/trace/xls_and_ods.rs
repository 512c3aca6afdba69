//! Logs in xls and ods, which are put together here from their parts.

use std::io::{Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

use crate::{MOMENT, assert_refused, assert_warns, read};

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive
            .start_file(*name, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A workbook with a header, and these rows: each has its count of repeats, and its cells.
fn ods(rows: &[(u32, &str)]) -> Vec<u8> {
    let header = ["date", "time", "size"]
        .map(|name| text_cell(name, 1))
        .concat();
    let rows = [(1, header.as_str())]
        .into_iter()
        .chain(rows.iter().copied());
    let rows: String = rows
        .map(|(times, cells)| {
            format!(
                "<table:table-row table:number-rows-repeated=\"{times}\">{cells}</table:table-row>"
            )
        })
        .collect();
    zipped(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        (
            "content.xml",
            &format!("<table:table table:name=\"Log\">{rows}</table:table>"),
        ),
    ])
}

fn text_cell(text: &str, times: u32) -> String {
    format!(
        "<table:table-cell office:value-type=\"string\" table:number-columns-repeated=\"{times}\">\
         <text:p>{text}</text:p></table:table-cell>"
    )
}

const REQUEST: &str = "<table:table-cell office:date-value=\"2024-01-31\"/><table:table-cell \
                       office:time-value=\"PT17H45M00S\"/><table:table-cell office:value=\"1.125\"/>";
const PADDING: &str = "<table:table-cell table:number-columns-repeated=\"1024\"/>";

#[test]
fn ods_gives_each_repeat_of_a_row_and_none_of_its_padding() {
    let log = read(ods(&[
        (2, PADDING),
        (3, &[REQUEST, PADDING].concat()),
        (1_000_000, PADDING),
    ]))
    .unwrap();
    assert_eq!(
        (log.requests(), log.busy_slots()),
        (3, &[(MOMENT, 3.375)][..])
    );
    let uncomputed = "<table:table-cell table:formula=\"of:=[.A2]+1\"/>";
    assert_refused(
        read(ods(&[(2, REQUEST), (1, uncomputed)])),
        &["row 4", "1 bad row"],
    );
}

#[test]
fn ods_that_repeats_too_much_is_refused_before_it_is_written_out() {
    assert_refused(
        read(ods(&[(1_000_000, &text_cell("x", 90))])),
        &["limit", "cells"],
    );
    for text in ["x".repeat(30_000), "<text:s text:c=\"30000\"/>".into()] {
        assert_refused(
            read(ods(&[(100_000, &text_cell(&text, 3))])),
            &["limit", "128 MB"],
        );
    }
}

fn record(kind: u16, parts: &[&[u8]]) -> Vec<u8> {
    let data = parts.concat();
    [
        &kind.to_le_bytes()[..],
        &(data.len() as u16).to_le_bytes(),
        &data,
    ]
    .concat()
}

fn place([row, column]: [u16; 2]) -> Vec<u8> {
    [row, column, 0].map(u16::to_le_bytes).concat()
}

fn number(at: [u16; 2], value: f64) -> Vec<u8> {
    record(0x0203, &[&place(at), &value.to_le_bytes()])
}

/// A cell with "time", "size" or a text of 16,000 letters, by its index.
fn shared(at: [u16; 2], index: u32) -> Vec<u8> {
    record(0x00fd, &[&place(at), &index.to_le_bytes()])
}

/// A workbook of one sheet, with a header and these records of cells.
fn xls(is_hidden: bool, cells: &[u8]) -> Vec<u8> {
    let start = |kind: u8| record(0x0809, &[&[0, 6, kind, 0], &[0; 12]]);
    let (end, half) = (record(0x000a, &[]), [b'x'; 8000]);
    let strings = [
        record(
            0x00fc,
            &[&[0; 8], b"\x04\0\0time\x04\0\0size\x80\x3e\0", &half],
        ),
        record(0x003c, &[&[0], &half]),
    ];
    let globals = |sheet_start: u32| {
        let sheet = record(
            0x0085,
            &[
                &sheet_start.to_le_bytes(),
                &[is_hidden.into(), 0],
                b"\x03\0Log",
            ],
        );
        [start(5), sheet, strings.concat(), end.clone()].concat()
    };
    let header = [shared([0, 0], 0), shared([0, 1], 1)].concat();
    let stream = [
        &globals(globals(0).len() as u32),
        &start(16),
        &header,
        cells,
        &end,
    ]
    .concat();
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook")
        .unwrap()
        .write_all(&stream)
        .unwrap();
    file.into_inner().into_inner()
}

#[test]
fn xls_is_read_and_a_hidden_sheet_is_named() {
    let cells = [number([2, 0], MOMENT as f64), number([2, 1], 1.125)].concat();
    let [shown, hidden] = [false, true].map(|is_hidden| read(xls(is_hidden, &cells)).unwrap());
    assert_eq!(
        (shown.busy_slots(), shown.warnings()),
        (&[(MOMENT, 1.125)][..], &[][..])
    );
    assert_warns(&hidden, &["'Log' is hidden"]);
}

#[test]
fn xls_that_repeats_or_spans_too_much_is_refused_before_it_is_written_out() {
    let repeated: Vec<u8> = (1..60_000).flat_map(|row| shared([row, 0], 2)).collect();
    assert_refused(read(xls(false, &repeated)), &["limit", "128 MB"]);
    assert_refused(
        read(xls(false, &number([65_000, 1000], 1.0))),
        &["limit", "cells"],
    );
}

#[test]
fn an_archive_that_is_no_workbook_or_unpacks_to_too_much_is_refused() {
    assert_refused(
        read(zipped(&[("log.csv", "time,size")])),
        &["zip archive", "unzip"],
    );
    let huge = zipped(&[("xl/sharedStrings.xml", &" ".repeat(140 << 20))]);
    assert_refused(read(huge), &["limit", "128 MB"]);
}

#[test]
fn styles_and_formulas_that_multiply_are_refused_before_they_are_written_out() {
    let font = format!("<name val=\"{}\"/>", "x".repeat(100_000));
    for styles in ["<xf/>".repeat(1_000_000), font + &"<xf/>".repeat(10_000)] {
        let file = zipped(&[("xl/workbook.xml", ""), ("xl/styles.xml", &styles)]);
        assert_refused(read(file), &["limit", "128 MB"]);
    }
    let formula = |row| record(0x0006, &[&place([row, 0]), &[0; 21]]);
    let cells: Vec<u8> = (1..60_000)
        .flat_map(formula)
        .chain(record(0x04bc, &[&[0; 8000]]))
        .collect();
    assert_refused(read(xls(false, &cells)), &["limit", "128 MB"]);
}
