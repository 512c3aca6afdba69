//! The warnings about a result that looks misread.

use std::time::Duration;

use deferlab::trace::{DateOrder, Log, ReadOptions, TimeUnit};

use crate::{assert_warns, read};

fn read_times(times: &str, minutes: u64, set: fn(&mut ReadOptions)) -> Log {
    let mut options = ReadOptions::default();
    set(&mut options);
    let file = format!("time,size\n{},1", times.replace(", ", ",1\n"));
    Log::read(file.as_bytes(), Duration::from_secs(60 * minutes), &options).unwrap()
}

#[test]
fn each_sign_of_a_misreading_is_a_warning() {
    for (times, words) in [
        ("2024-01-30, 2024-01-31", "midnight"),
        ("2024-01-30T00:00+01:00, 2024-01-31T00:00+01:00", "midnight"),
        ("0, 400, 9100", "--time-unit s, ms"),
        ("0, 400, 91000000", "--time-unit s, ms"),
        ("30000.5, 30400.25", "--time-unit s"),
        ("1970-01-01 00:00:31, 1970-01-01 05:00:12", "in 1970"),
        ("0014-11-18 15:40, 0014-11-19 17:40", "before 1990"),
        (
            "1999-01-01 00:00, 2024-01-30 10:00, 2024-01-31 10:00",
            "Nothing arrives from 1999",
        ),
        ("2020-01-30 10:00, 2024-01-31 10:00", "only 2 of them"),
        ("2024-01-31 10:00, 2024-01-31 10:10", "one slot"),
        (
            "2024-11-03 08:00, 2024-12-03 08:30, 2024-03-13 09:00",
            "closer together",
        ),
        ("2024-11-03 08:00, 03/13/2024 09:00", "another form"),
    ] {
        assert_warns(&read_times(times, 30, |_| {}), &[words]);
    }
    let milliseconds = |options: &mut ReadOptions| options.time_unit = Some(TimeUnit::Milliseconds);
    assert_warns(
        &read_times("1706723100, 1716723100", 30, milliseconds),
        &["1970", "larger unit"],
    );
    let day_first = |options: &mut ReadOptions| options.date_order = Some(DateOrder::Dmy);
    let march = "03/01/2024 08:00, 03/02/2024 09:00, 03/04/2024 08:00";
    assert_warns(
        &read_times(march, 30, day_first),
        &["swapped", "--date-order"],
    );
    let zeros = read("time,size\n1,0\n2,0\n3,0\n4,0\n5,9").unwrap();
    assert_warns(&zeros, &["4 of 5", "--size"]);
}

#[test]
fn a_sound_log_has_no_warning() {
    let seconds = |options: &mut ReadOptions| options.time_unit = Some(TimeUnit::Seconds);
    let year: Vec<_> = (1..=12)
        .flat_map(|month| [2, 9, 23].map(|day| format!("2024-{month:02}-{day:02} {day:02}:00")))
        .collect();
    for log in [
        read_times(&year.join(", "), 30, |_| {}),
        read_times("2024-01-30, 2024-01-31", 24 * 60, |_| {}),
        read_times("45322.25, 45323.5", 30, |_| {}),
        read_times("1706723100, 1706733100", 30, |_| {}),
        read_times("0, 400, 9100", 30, seconds),
    ] {
        assert_eq!(log.warnings(), [""; 0]);
    }
}

#[test]
fn swapped_dates_can_be_repaired() {
    let times = "2024-11-03 08:00, 2024-12-03 08:30, 03/13/2024 09:00:01.5";
    let log = read_times(times, 30, |options| options.swap_day_and_month = true);
    assert_eq!(
        log.first_and_last_time(),
        ["2024-03-11T08:00:00", "2024-03-13T09:00:01.5"]
    );
    assert_eq!(log.warnings(), [""; 0]);
}
