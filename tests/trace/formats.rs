//! JSON, gzip, the Standard Workload Format and `sacct`.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::{MOMENT, assert_refused, assert_warns, read, read_with};

const BUSY: [(i64, f64); 2] = [(MOMENT, 1.234), (MOMENT + 2, 5.0)];
const RECORDS: [&str; 2] = [
    r#"{"time": "2024-01-31T17:45:00Z", "ids": [1, {"a": "]"}], "size": 1.234, "note": "\"}\\"}"#,
    r#"{"size": 5e0, "extra": NaN, "t\u0069me": "2024-01-31T17:45:02Z"}"#,
];

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    packer.write_all(bytes.as_ref()).unwrap();
    packer.finish().unwrap()
}

#[test]
fn every_arrangement_of_json_gives_the_same_log_plain_or_compressed() {
    let list = format!("[{}]", RECORDS.join(",\n"));
    for file in [
        list.clone(),
        format!("\u{feff} {list}\r\n"),
        RECORDS.join("\n"),
        RECORDS.join("\r\n\r\n"),
        RECORDS.join("\n").replace(", \"", ",\n \""),
        format!(r#"{{"meta": {{"n": 2, "tags": ["a"]}}, "items": {list}, "more": null}}"#),
        format!(r#"{{"fields": [{{"name": "time"}}], "a": {{"b": {list}}}, "links": [{{"n": 1}}]}}"#),
        format!("{{\"items\": [\n{}\n]}}", RECORDS.join("\n,")),
        r#"{"columns": ["size", "time"], "data": [[1.234, 1706723100], [5, 1706723102]]}"#.into(),
        r#"[["time", "size"], [1706723100, 1.234], [1706723102, "5"]]"#.into(),
        r#"[{"at": {"time": 1706723100}, "usage": {"prompt_tokens": 1.234, "completion_tokens": 9}},
            {"at": {"time": 1706723102}, "usage": {"completion_tokens": 8, "prompt_tokens": 5}}]"#
            .into(),
        "[time],[size]\n1706723100,1.234\n1706723102,5".into(),
    ] {
        for bytes in [file.clone().into_bytes(), gzip(&file)] {
            let log = read(bytes).unwrap_or_else(|error| panic!("{file}: {error}"));
            assert_eq!((log.requests(), log.busy_slots()), (2, &BUSY[..]), "{file}");
        }
    }
    assert_eq!(read(RECORDS[0]).unwrap().busy_slots(), &BUSY[..1]);
}

#[test]
fn a_list_longer_than_any_buffer_is_read_whole() {
    let list = format!("[{}]", [RECORDS[0]; 20_000].join(","));
    for file in [
        format!("{{\"items\": {list}}}"),
        [RECORDS[0]; 20_000].join("\n"),
        list,
    ] {
        assert_eq!(read(file).unwrap().requests(), 20_000);
    }
}

#[test]
fn two_lists_that_are_both_logs_need_a_key() {
    let file = format!(
        r#"{{"a": [{}], "b c": {{"d": [{}]}}}}"#,
        RECORDS[0], RECORDS[1]
    );
    assert_refused(read(&file), &["--sheet a or --sheet 'b c.d'"]);
    let with = |key: &str| read_with(&file, |options| options.sheet = Some(key.into()));
    assert_eq!(with("b c.d").unwrap().busy_slots(), &BUSY[1..]);
    assert_refused(with("z"), &["--sheet a"]);
}

#[test]
fn no_json_record_vanishes() {
    let [first, second] = RECORDS;
    for bad in [
        "{}",
        "null",
        r#"{"time": null, "size": 1}"#,
        r#"{"time": "2024-01-31", "size": [1]}"#,
    ] {
        for file in [
            format!("[{first},{bad},{second}]"),
            format!("{first}\n{bad}\n{second}"),
        ] {
            assert_refused(read(&file), &["row 2", "--skip-bad-rows"]);
            let log = read_with(&file, |options| options.skip_bad_rows = true).unwrap();
            assert_eq!((log.busy_slots(), log.skipped()[0].rows), (&BUSY[..], 1));
        }
    }
    let cut = &first[..30];
    assert_refused(
        read(format!("{first}\n{cut}\n{second}")),
        &["row 2", "whole JSON record"],
    );
    assert_refused(
        read(format!("{cut}\n{first}\n{second}")),
        &["row 1", "whole JSON record"],
    );
    let whole = format!("{{\"items\": [{first},{second}]}}");
    for end in 2..whole.len() {
        assert!(read(&whole[..end]).is_err(), "{}", &whole[..end]);
    }
    assert_refused(read(format!("// log\n[{first}]")), &["JSON from line 2"]);
    assert_refused(read(format!("[{first}][{second}]")), &["damaged"]);
    assert_refused(read(format!("[{first} {second}]")), &["damaged", "','"]);
    assert_refused(
        read(r#"{"time": [1, 2], "size": [3, 4]}"#),
        &["no list of records"],
    );
}

#[test]
fn gzip_is_read_to_its_very_end() {
    let parts = [
        gzip("time,size\n1706723100,1.234\n"),
        gzip("1706723102,5\n"),
    ]
    .concat();
    assert_eq!(read(&parts).unwrap().busy_slots(), BUSY);
    assert_refused(read(&parts[..parts.len() - 3]), &["cut short"]);
    assert_refused(read(gzip(&parts)), &["twice"]);
    assert_refused(read(gzip(b"PK\x03\x04")), &["gunzip"]);
}

#[test]
fn what_unpacks_to_too_much_is_refused_by_a_named_limit() {
    let repeated =
        |start: &str, part: String, times: usize| [gzip(start), gzip(part).repeat(times)].concat();
    let megabyte = |text: &str| text.repeat((1 << 20) / text.len());
    for (file, limit) in [
        (repeated("time,size\n1,", megabyte("9"), 4000), "1 MB"),
        (
            repeated(
                "{\"time\": 1, \"size\": 1}\n{\"a\": \"",
                megabyte("x"),
                4000,
            ),
            "1 MB",
        ),
        (repeated("{\"a\": \"", megabyte("x"), 4000), "1 MB"),
        (repeated("", megabyte("["), 4000), "1 MB"),
        (repeated("", megabyte("{\"a\":"), 4000), "1 MB"),
        (repeated("time,size\n", megabyte(",\n"), 4000), "blank rows"),
        (
            repeated(
                "time,size,note\n",
                format!("1,1,{}\n", "x".repeat(900_000)),
                4000,
            ),
            "256 MB",
        ),
        (
            repeated("[{\"time\": 1, \"size\": 1}", megabyte(" "), 4000),
            "256 MB",
        ),
    ] {
        assert_refused(read(file), &["limit", limit]);
    }
}

#[test]
fn formats_that_are_not_read_are_named_with_a_way_forward() {
    assert_refused(read(b"PAR1\x15\x04"), &["Parquet", "to_csv"]);
    assert_refused(read(b"\xfd7zXZ\0"), &["xzcat"]);
    let tar = [&b"log.csv"[..], &[0; 250], b"ustar\0"].concat();
    assert_refused(read(gzip(tar)), &["tar archive"]);
}

#[test]
fn the_standard_workload_format_gives_its_submit_times_and_processors() {
    let job = |submit: i32, allocated: i32, requested: i32| {
        format!(
            "  7 {submit:6} -1 240 {allocated} 3.5 -1 {requested}{}\n",
            " -1".repeat(10)
        )
    };
    let file = format!(
        "; Version: 2.2\n; Note: a, b\n{}; halfway\n{}",
        job(30_000, 4, 8),
        job(30_900, 6, 8)
    );
    let log = read(&file).unwrap();
    assert_eq!(
        (log.busy_slots(), log.warnings()),
        (&[(30_000, 4.0), (30_900, 6.0)][..], &[][..])
    );
    let by_run_time = read_with(&file, |options| options.size = Some("run time".into()));
    assert_eq!(by_run_time.unwrap().busy_slots()[0].1, 240.0);
    let wide = read_with(["5"; 20].join("\t"), |options| {
        (options.time, options.size) = (Some("1".into()), Some("20".into()))
    });
    assert_eq!(wide.unwrap().busy_slots(), [(5, 5.0)]);
    let extended = job(5, 2, 8).replace('\n', " {1,2,3} short\n");
    assert_eq!(read(extended).unwrap().busy_slots(), [(5, 2.0)]);
    assert_eq!(read(job(5, -1, 8)).unwrap().busy_slots(), [(5, 8.0)]);
    assert_refused(
        read(file.clone() + &job(5, -1, 8)),
        &["row 6", "empty", "--skip-bad-rows"],
    );
    assert_refused(read(file + "8 31000 -1"), &["row 6", "18 fields"]);
}

#[test]
fn sacct_gives_its_jobs_without_their_steps() {
    let rows = [
        ["JobID", "JobName", "Submit", "CPUTime"],
        ["70_1", "my job", "2024-01-31T17:45:00", "1-00:00:02"],
        ["70_1.batch", "batch", "2024-01-31T17:45:09", "1-00:00:02"],
        ["70_1.0", "", "2024-01-31T17:45:09", "00:00:02"],
        ["71", "", "2024-01-31T17:45:02", "00:01:00"],
    ];
    let mut aligned = rows
        .map(|[a, b, c, d]| format!("{a:<12} {b:>10} {c:>19} {d:>10} "))
        .to_vec();
    aligned.insert(
        1,
        [12, 10, 19, 10, 0].map(|width| "-".repeat(width)).join(" "),
    );
    let parsable = rows.map(|row| row.join("|"));
    for file in [
        aligned.join("\n"),
        parsable.join("\n"),
        parsable.join("|\n") + "|",
    ] {
        let log = read(&file).unwrap();
        assert_eq!(
            log.busy_slots(),
            [(MOMENT, 86_402.0), (MOMENT + 2, 60.0)],
            "{file}"
        );
        assert_warns(&log, &["2 of the rows", "sacct -X"]);
    }
    // Here the ids are only written as fractions.
    assert_eq!(
        read("jobid,time,size\n1.0,5,1\n2.0,6,1")
            .unwrap()
            .requests(),
        2
    );
}
