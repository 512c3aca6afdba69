//! No row vanishes: each is read, or is an error, or is counted as skipped.

use deferlab::Result;
use deferlab::trace::Log;

use crate::{MOMENT, assert_refused, assert_warns, read, read_with, uniform};

fn skipping(file: impl AsRef<[u8]>) -> Result<Log> {
    read_with(file, |options| options.skip_bad_rows = true)
}

const FILE: &str = "start,energy\n0,9\n2024-01-31 17:45:00,4\n2024-01-31 17:45:01,\n,\n2024-01-31 \
                    17:45:02,NA\n2023-02-29 10:00:00,1\n2024-01-31 17:45:03,\nstart,energy\n2024-01-31 \
                    17:45:04,2\n2024-01-31 17:45:05,2,5\nTotal,18\n";

#[test]
fn bad_rows_are_counted_in_the_error_and_by_reason_when_skipped() {
    assert_refused(
        read(FILE),
        &["row 2", "8 bad rows of 10", "--skip-bad-rows"],
    );
    let log = skipping(FILE).unwrap();
    assert_eq!(log.busy_slots(), [(MOMENT, 4.0), (MOMENT + 4, 2.0)]);
    let found: Vec<_> = log
        .skipped()
        .iter()
        .map(|kind| (kind.rows, kind.first_row))
        .collect();
    assert_eq!(found, [(1, 2), (2, 4), (1, 6), (1, 7), (2, 9), (1, 11)]);
    assert_eq!(log.skipped()[1].reason, "the size is empty");
    assert_warns(
        &log,
        &["Skipped 8 of 10", "no date of the calendar (row 7)"],
    );
}

#[test]
fn a_skipped_row_settles_nothing_and_stretches_nothing() {
    let file = "time,size\n01/02/2024 10:00,1\n13/02/2024 10:00,\n";
    assert_refused(skipping(file), &["--date-order"]);
    let log = skipping("time,size\n5,1\n900,-1\n").unwrap();
    assert_eq!((log.slots(), log.requests()), (1, 1));
}

#[test]
fn rows_that_need_a_flag_are_not_skipped() {
    for (rows, flag) in [
        ("13/02/2024,1\n02/13/2024,1", "--date-order"),
        (
            "2024-01-31 10:00,1\n2024-01-31 11:00 CET,1",
            "--ignore-zone-names",
        ),
        ("5,1\n1706723100000,1", "--time-unit"),
        ("1,1.5\n2,\"2,5\"", "--decimal"),
        ("soon,1\nlater,2", "would leave nothing"),
    ] {
        assert_refused(skipping(format!("time,size\n{rows}")), &[flag]);
    }
    let log = read_with("time,size\n2024-01-31 17:45 CET,1", |options| {
        options.ignore_zone_names = true
    });
    assert_eq!(log.unwrap().span(), [MOMENT; 2]);
}

#[test]
fn with_stray_quotes_every_row_is_counted_or_an_error_names_one() {
    let (mut draw, mut refusals) = (uniform(3), 0);
    let notes = [
        "A",
        "A",
        "",
        "\"",
        "\"Main St",
        "Elm\"",
        "\"Elm, St\"",
        "5\" pipe",
    ];
    for round in 0..900 {
        let (place, is_unix) = (round % 3, round % 2 == 0);
        let line = |mut cells: Vec<String>, note: &str| {
            // A last cell that is empty may be left off.
            if place < 2 || !note.is_empty() {
                cells.insert(place, note.into());
            }
            cells.join(",") + "\n"
        };
        let mut file = line(vec!["time".into(), "size".into()], "site");
        for second in 0..5 {
            let time = match is_unix {
                true => (MOMENT + second).to_string(),
                false => format!("2024-01-31 17:45:0{second}"),
            };
            file += &line(vec![time, "1".into()], notes[(8.0 * draw()) as usize]);
        }
        match skipping(&file) {
            Ok(log) => {
                let skipped: usize = log.skipped().iter().map(|kind| kind.rows).sum();
                assert_eq!(log.requests() + skipped, 5, "{file}");
            }
            Err(error) => {
                assert!(error.to_string().starts_with("row "), "{file}{error}");
                refusals += 1;
            }
        }
    }
    assert!((100..800).contains(&refusals), "{refusals}");
}

#[test]
fn a_note_of_several_lines_is_one_cell() {
    for file in [
        "note,time,size\n\"called, 2 times\nno answer\",5,1\nx,6,2",
        "time,size,note\n5,1,\"12 High St\nFloor 2\"\n6,2,\"\n\"",
    ] {
        assert_eq!(read(file).unwrap().busy_slots(), [(5, 1.0), (6, 2.0)]);
    }
}
