//! The forms of a time. The expected values are those of GNU `date`.

use std::time::Duration;

use deferlab::trace::{DateOrder, Log, ReadOptions, TimeUnit};

use crate::{MOMENT, assert_refused, read, read_with};

fn file(times: &[&str]) -> String {
    times
        .iter()
        .fold("time\tsize\n".into(), |file, time| file + time + "\t1\n")
}

fn first_slot(time: &str, length: Duration) -> i64 {
    let log = Log::read(file(&[time]).as_bytes(), length, &ReadOptions::default());
    log.unwrap_or_else(|error| panic!("{error}")).span()[0]
}

#[test]
fn every_form_gives_the_same_moment() {
    for time in [
        "2024-01-31 17:45",
        "2024-01-31T17:45:00Z",
        "2024-01-31t19:45:00.000+02:00",
        "2024-01-31 12:15:00 -0530",
        "2024-02-01 02:45:00+09",
        "2024-01-31T18:45:00+01:00[Europe/Zurich]",
        "2024-01-31 17:45:00 UTC",
        "2024/1/31 17:45:00",
        "20240131T174500Z",
        "20240131174500",
        "1/31/2024 5:45 PM",
        "01/31/2024, 05:45:00\u{202f}p.m.",
        "31/01/2024 17:45",
        "31.1.2024 17.45.00",
        "31-Jan-24 17:45",
        "January 31st, 2024 at 5:45pm",
        "Wed, 31 Jan 2024 17:45:00 GMT",
        "31/Jan/2024:09:45:00 -0800",
        "1706723100",
        "1706723100.000",
        "1706723100000",
        "1706723100000000",
        "1706723100000000000",
        "1.7067231000e9",
        "17067231000e-1",
        "45322.739583333336",
        "45322,7395833333",
        "45322.73958",
    ] {
        assert_eq!(
            first_slot(time, Duration::from_micros(1)),
            MOMENT * 1_000_000,
            "{time}"
        );
    }
}

#[test]
fn a_time_falls_in_the_slot_that_starts_at_or_before_it() {
    for (time, milliseconds, slot) in [
        ("2024-01-31 17:45:00.2999999999", 100, MOMENT * 10 + 2),
        ("2024-01-31 17:45:00,3", 100, MOMENT * 10 + 3),
        ("1706723100.3", 100, MOMENT * 10 + 3),
        ("1969-12-31 23:59:59.9", 1000, -1),
        ("-0.1", 1000, -1),
        ("1/31/2024 12:00 AM", 3_600_000, MOMENT / 3600 - 17),
        ("1/31/2024 12:00 PM", 3_600_000, MOMENT / 3600 - 5),
        ("2024-01-30 24:00", 3_600_000, MOMENT / 3600 - 17),
        ("2024-01-31", 3_600_000, MOMENT / 3600 - 17),
        ("2016-12-31 23:59:60", 1000, 1_483_228_799),
        ("2024-01-31 17:45", 7 * 60_000, MOMENT / 420),
    ] {
        assert_eq!(
            first_slot(time, Duration::from_millis(milliseconds)),
            slot,
            "{time}"
        );
    }
}

#[test]
fn the_order_of_a_date_is_never_guessed() {
    let (february, january) = (1_706_745_600, 1_704_153_600);
    assert_refused(
        read(file(&["01/01/2024", "01/02/2024"])),
        &["row 3", "--date-order"],
    );
    assert_refused(read(file(&["01/02/03"])), &["two digits", "--date-order"]);
    assert_refused(
        read(file(&["20240201"])),
        &["--date-order ymd", "--time-unit"],
    );
    for (time, order, slot) in [
        ("01/02/2024", DateOrder::Dmy, february),
        ("01/02/2024", DateOrder::Mdy, january),
        ("01.02.24", DateOrder::Mdy, january),
        ("24/02/01", DateOrder::Ymd, february),
        ("20240201", DateOrder::Ymd, february),
    ] {
        assert_eq!(
            read_with(file(&[time]), |options| options.date_order = Some(order))
                .unwrap()
                .span()[0],
            slot
        );
    }
    // No year comes first here, as there is no thirteenth month.
    assert_eq!(
        read(file(&["01/02/24", "02/13/24"])).unwrap().span()[0],
        january
    );
    for (other, slot) in [("13/02/2024", february), ("02/13/2024", january)] {
        assert_eq!(read(file(&["01/02/2024", other])).unwrap().span()[0], slot);
    }
    assert_refused(
        read(file(&["13/02/2024", "02/13/2024"])),
        &["row 3", "row 2", "alike"],
    );
}

#[test]
fn the_unit_of_a_number_is_never_guessed() {
    assert_refused(read(file(&["45322"])), &["--time-unit excel or s"]);
    assert_refused(read(file(&["17067231000"])), &["--time-unit"]);
    assert_refused(
        read(file(&["1706723100", "1706723100000"])),
        &["row 3", "--time-unit"],
    );
    for (unit, slot) in [
        (TimeUnit::Excel, 1_706_659_200),
        (TimeUnit::Seconds, 45_322),
        (TimeUnit::Milliseconds, 45),
    ] {
        assert_eq!(
            read_with(file(&["45322"]), |options| options.time_unit = Some(unit))
                .unwrap()
                .span()[0],
            slot
        );
    }
    assert_eq!(read("time_ms,size\n45322,1").unwrap().span()[0], 45);
}

#[test]
fn what_is_no_time_is_refused() {
    for time in [
        "17:45",
        "2024-01-31 25:00",
        "2024-01-31 13:00 PM",
        "2024-01-31 17:61",
        "2023-02-29",
        "2024-01",
        "1.7E+09",
        "soon",
    ] {
        assert_refused(
            read(file(&["2024-01-01", time])),
            &["row 3", "column 'time'", time],
        );
    }
    assert_refused(read(file(&["2024-01-31 17:45 CET"])), &["offset"]);
}
