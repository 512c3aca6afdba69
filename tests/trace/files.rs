//! Text files as people have them.

use deferlab::trace::DecimalMark;

use crate::{assert_refused, assert_warns, read, read_with};

const CLEAN: &str = "time,size\n2024-01-31 17:45:00,1.5\n2024-01-31 17:45:00,2\n2024-01-31 \
                     17:45:03,1234.25\n";
const START: i64 = 1_706_723_100;
const BUSY: [(i64, f64); 2] = [(START, 3.5), (START + 3, 1234.25)];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_spelling_of_a_file_gives_the_same_log() {
    let european = CLEAN.replace(',', ";").replace('.', ",");
    let mut reversed: Vec<&str> = CLEAN.lines().collect();
    reversed[1..].reverse();
    let texts = [
        CLEAN.into(),
        CLEAN.trim_end().into(),
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', "\r\r\n"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "|"),
        european.replace("1234,", "1.234,"),
        european.replace("1234,", "1\u{a0}234,"),
        format!("sep=;\n{european}"),
        format!("Requests, by time; January\n\n{european}"),
        format!("Requests\nExported 2024-02-01\n,\n{CLEAN}"),
        CLEAN.replace('\n', "\n\n , \n"),
        CLEAN.replace('\n', ",,\n"),
        CLEAN
            .to_uppercase()
            .replace(',', " ,  ")
            .replace('\n', " \n "),
        CLEAN.replace("1234.25", "\"1,234.25\""),
        CLEAN.replace("1234.25", "1.23425E+03"),
        CLEAN.replace("time,size", "Arrival time (UTC),Energy [kWh]"),
        CLEAN.replace("time,", "Date,Time,").replace(' ', ","),
        CLEAN
            .replace("size\n", "size,note\n")
            .replace("2\n", "2,\"two\nlines\"\n"),
        CLEAN.replace("size\n", "size,end time\n"),
        reversed.join("\n"),
        european,
    ];
    let mut files: Vec<Vec<u8>> = texts.map(String::into_bytes).into();
    for text in [CLEAN.into(), format!("\u{feff}{CLEAN}")] {
        files.extend([
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
        ]);
    }
    for file in files {
        let shown = String::from_utf8_lossy(&file);
        let log = read(&file).unwrap_or_else(|error| panic!("{shown}: {error}"));
        assert_eq!(
            (log.requests(), log.busy_slots()),
            (3, &BUSY[..]),
            "{shown}"
        );
    }
}

#[test]
fn columns_are_chosen_by_name_in_any_code_page_or_by_number() {
    let rows = CLEAN.strip_prefix("time,size").unwrap();
    let legacy = [b"D\xe9but,Gr\xf6\xdfe \x80", rows.as_bytes()].concat();
    assert_warns(&read(&legacy).unwrap(), &["'Größe €'"]);
    for (file, time, size) in [
        (&legacy[..], " DÉBUT", "größe  €"),
        (&legacy, "1", "2"),
        (rows.as_bytes(), "1", "2"),
    ] {
        let log = read_with(file, |options| {
            (options.time, options.size) = (Some(time.into()), Some(size.into()))
        });
        assert_eq!(log.unwrap().busy_slots(), BUSY);
    }
    assert_eq!(read(rows).unwrap().busy_slots(), BUSY);
    assert_refused(read("1,2\n3,4"), &["No header", "from 1 to 2"]);
    assert_refused(
        read_with(CLEAN, |options| options.size = Some("cost".into())),
        &["no column 'cost'", "'time', 'size'"],
    );
    assert_refused(
        read("time,in tokens,out tokens\n1,2,3"),
        &["--size", "'in tokens', 'out tokens'"],
    );
    assert_refused(
        read_with("time,a,a\n1,2,3", |options| options.size = Some("a".into())),
        &["several columns"],
    );
}

#[test]
fn unit_sizes_are_given_only_when_asked_for() {
    let times = "Arrivals\ntime\n5\n5\n7\n";
    assert_refused(read(times), &["--unit-sizes"]);
    assert_eq!(
        read_with(times, |options| options.unit_sizes = true)
            .unwrap()
            .busy_slots(),
        [(5, 2.0), (7, 1.0)]
    );
}

#[test]
fn zero_sizes_are_counted_and_stretch_the_span() {
    let log = read("time,size\n1,0\n4,2\n4,-0.0\n9,0e5\n").unwrap();
    assert_eq!(
        (
            log.requests(),
            log.zero_sizes(),
            log.slots(),
            log.busy_slots()
        ),
        (4, 3, 9, &[(4, 2.0)][..])
    );
}

#[test]
fn a_number_that_could_be_read_two_ways_is_never_guessed() {
    for (file, point, comma) in [
        ("time;size\n1;1.234\n", 1.234, 1234.0),
        ("time,size\n1,\"1,234\"\n", 1234.0, 1.234),
    ] {
        assert_refused(read(file), &["row 2", "'size'", "--decimal"]);
        for (mark, size) in [(DecimalMark::Point, point), (DecimalMark::Comma, comma)] {
            assert_eq!(
                read_with(file, |options| options.decimal = Some(mark))
                    .unwrap()
                    .busy_slots(),
                [(1, size)]
            );
        }
    }
    // A later row can settle it, however late.
    let late = format!("time;size\n1;1.234\n{}3;0,5\n", "2;1\n".repeat(500));
    assert_eq!(
        read(late).unwrap().busy_slots(),
        [(1, 1234.0), (2, 500.0), (3, 0.5)]
    );
    assert_eq!(
        read("time,size\n1,1.234\n").unwrap().busy_slots(),
        [(1, 1.234)]
    );
    assert_refused(
        read("time;size\n1;1.5\n2;2,5\n"),
        &["row 3", "'2,5'", "'1.5' in row 2"],
    );
}

#[test]
fn a_bad_row_is_named_with_its_column() {
    for (row, words) in [
        ("2024-01-31 17:45:09,-2", ["column 'size'", "negative"]),
        ("2024-01-31 17:45:09,NaN", ["column 'size'", "not a number"]),
        ("2024-01-31 17:45:09,inf", ["column 'size'", "not a number"]),
        ("2024-01-31 17:45:09,3 kWh", ["'3 kWh'", "without a unit"]),
        ("2024-01-31 17:45:09,1e999", ["column 'size'", "1e40"]),
        ("2024-01-31 17:45:09,1e-999", ["column 'size'", "1e-40"]),
        ("2024-01-31 17:45:09", ["column 'size'", "empty"]),
        ("2024-01-31 17:45:09,1,5", ["more cells", "decimal comma"]),
        (",4", ["column 'time'", "empty"]),
        ("Total,1237.75", ["column 'time'", "'Total'"]),
        ("2024-02-30 10:00,4", ["column 'time'", "calendar"]),
        ("17,4", ["column 'time'", "unlike the first"]),
        ("\u{1b}[2Jx,4", ["column 'time'", "'[2Jx'"]),
        (
            "2024-01-31 17:45:09,\"4\n2024-01-31 17:45:10,5\"",
            ["further rows", "quote"],
        ),
    ] {
        // The title and the blank line count, as they do in an editor.
        for end in ["\n", "\r\n", "\r"] {
            let file = format!("Title\n{CLEAN}\n{row}\n").replace('\n', end);
            assert_refused(read(file), &["row 7", words[0], words[1]]);
        }
    }
}

#[test]
fn what_is_no_log_is_refused() {
    assert_refused(read(""), &["empty"]);
    assert_refused(read("time,size\n"), &["no requests"]);
    assert_refused(read([0x1f, 0x8b, 8, 0]), &["compressed"]);
    assert_refused(read([0xd0, 0xcf, 0x11, 0xe0, 0]), &["xlsx"]);
    assert_refused(read(b"PK\x03\x04 and no more"), &["not a readable xlsx"]);
    assert_refused(read([0; 100]), &["not text"]);
    assert_refused(
        read(format!("{CLEAN}\"{}", "x".repeat(2 << 20))),
        &["row 5", "1 MB"],
    );
    assert_refused(
        read_with(CLEAN, |options| options.sheet = Some("a".into())),
        &["--sheet"],
    );
}
