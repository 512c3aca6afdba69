//! Logs in xlsx.

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use crate::{MOMENT, assert_refused, assert_warns, read, read_with};

/// `MOMENT` in Excel's days.
const DAYS: f64 = 45_322.0 + 1065.0 / 1440.0;

/// A sheet with a title, a gap, and a request of 1.234 in each of 100 seconds.
fn sheet(name: &str) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet
        .set_name(name)
        .unwrap()
        .write(0, 0, "Sessions")
        .unwrap();
    sheet
        .write_row(2, 1, ["Arrival", "Note", "Energy (Wh)"])
        .unwrap();
    let date = Format::new().set_num_format("dd/mm/yyyy hh:mm:ss");
    for second in 0..100 {
        sheet
            .write_with_format(4 + second, 1, DAYS + f64::from(second) / 86_400.0, &date)
            .unwrap();
        sheet.write(4 + second, 3, 1.234).unwrap();
    }
    sheet
}

fn book(sheets: impl IntoIterator<Item = Worksheet>) -> Vec<u8> {
    let mut book = Workbook::new();
    sheets
        .into_iter()
        .for_each(|sheet| book.push_worksheet(sheet));
    book.save_to_buffer().unwrap()
}

fn expected() -> Vec<(i64, f64)> {
    (0..100).map(|second| (MOMENT + second, 1.234)).collect()
}

#[test]
fn dates_fall_in_their_own_second_and_text_may_stand_among_numbers() {
    let mut mixed = sheet("Log");
    mixed
        .write(4, 1, "2024-01-31 17:45:00")
        .unwrap()
        .write(5, 3, " 1,2340 ")
        .unwrap();
    for sheet in [sheet("Log"), mixed] {
        assert_eq!(read(book([sheet])).unwrap().busy_slots(), expected());
    }
}

#[test]
fn a_date_and_a_time_of_day_are_joined() {
    let mut sheet = Worksheet::new();
    sheet
        .write_row(0, 0, ["Time", "Date", "Size"])
        .unwrap()
        .write(1, 2, 2)
        .unwrap();
    for (column, value, format) in [(0, DAYS.fract(), "hh:mm"), (1, DAYS.floor(), "d-mmm-yy")] {
        sheet
            .write_with_format(1, column, value, &Format::new().set_num_format(format))
            .unwrap();
    }
    assert_eq!(read(book([sheet])).unwrap().busy_slots(), [(MOMENT, 2.0)]);
}

#[test]
fn a_workbook_that_counts_from_1904_is_read_by_that_count() {
    // Written by openpyxl, with one request at that moment.
    assert_eq!(
        read(include_bytes!("from-1904.xlsx")).unwrap().busy_slots(),
        [(MOMENT, 2.5)]
    );
    // The same, with no format on the number of days.
    assert_eq!(
        read(include_bytes!("plain-from-1904.xlsx"))
            .unwrap()
            .busy_slots(),
        [(MOMENT, 2.5)]
    );
}

#[test]
fn the_sheet_is_the_only_one_with_a_log_or_the_one_that_is_named() {
    let mut notes = Worksheet::new();
    notes.write(0, 0, "See the next sheet").unwrap();
    let log = read(book([notes, sheet("Log"), Worksheet::new()])).unwrap();
    assert!(log.busy_slots() == expected() && log.notes().concat().contains("'Log'"));

    let mut other = sheet("May");
    other.write(4, 3, 7).unwrap();
    let two = book([sheet("April"), other]);
    assert_refused(read(&two), &["--sheet", "'April', 'May'"]);
    assert_refused(
        read_with(&two, |options| options.sheet = Some("June".into())),
        &["'April', 'May'"],
    );
    assert_eq!(
        read_with(&two, |options| options.sheet = Some("may".into()))
            .unwrap()
            .busy_slots()[0],
        (MOMENT, 7.0)
    );
}

#[test]
fn a_bad_cell_is_named_by_its_row_in_the_sheet() {
    let mut bad = sheet("Log");
    bad.write(50, 3, -1).unwrap();
    assert_refused(read(book([bad])), &["row 51", "'Energy (Wh)'", "negative"]);
    let whole = book([sheet("Log")]);
    assert_refused(read(&whole[..whole.len() / 2]), &["not a readable xlsx"]);
}

#[test]
fn a_visible_sheet_beats_a_hidden_one_and_a_hidden_one_is_named() {
    let hidden = || {
        let mut old = sheet("Old");
        old.set_hidden(true).write(4, 3, 7).unwrap();
        old
    };
    let log = read(book([sheet("New"), hidden()])).unwrap();
    assert_eq!(log.busy_slots(), expected());
    assert_warns(&log, &["hidden sheet 'Old'", "not read"]);
    assert_warns(
        &read(book([Worksheet::new(), hidden()])).unwrap(),
        &["'Old' is hidden"],
    );
}

#[test]
fn a_formula_with_no_stored_value_is_a_bad_row() {
    // Written by openpyxl, which stores no values: one request, and then two rows of formulas.
    let file = include_bytes!("uncomputed.xlsx");
    assert_refused(read(file), &["row 3", "no stored value", "2 bad rows of 3"]);
    let with = |formula: Formula| {
        let mut sheet = sheet("Log");
        sheet.write_formula(5, 3, formula).unwrap();
        read(book([sheet])).unwrap()
    };
    let computed = with(Formula::new("=D5").set_result("1.234"));
    assert_eq!(
        (computed.busy_slots(), computed.warnings()),
        (&expected()[..], &[][..])
    );
    assert_warns(&with(Formula::new("=D5")), &["formula", "stored as 0"]);
}

#[test]
fn a_duration_of_more_than_a_day_is_a_size_in_seconds() {
    let mut sheet = sheet("Log");
    let hours = Format::new().set_num_format("[h]:mm:ss");
    sheet.write_with_format(4, 3, 1.5, &hours).unwrap();
    assert_eq!(
        read(book([sheet])).unwrap().busy_slots()[0],
        (MOMENT, 129_600.0)
    );
}

#[test]
fn a_long_text_that_many_cells_share_is_refused_by_a_named_limit() {
    let text = "x".repeat(30_000);
    for (rows, columns, limit) in [(2, 40, "1 MB"), (300, 30, "128 MB")] {
        let mut sheet = Worksheet::new();
        sheet
            .write_row(0, 0, ["time", "size"])
            .unwrap()
            .write(0, 99, "end")
            .unwrap();
        for row in 1..=rows {
            sheet.write_row(row, 0, [row, 1]).unwrap();
            sheet.write_row(row, 2, vec![&text; columns]).unwrap();
        }
        assert_refused(read(book([sheet])), &["limit", limit]);
    }
}
