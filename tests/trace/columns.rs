//! Choosing the columns of times and sizes.

use deferlab::trace::Log;

use crate::{MOMENT, assert_refused, assert_warns, read, read_with};

/// Requests of 4, 6 and 3 at `MOMENT`, a second later and an hour later, with a column for each name.
/// A name is followed by `=` and the kind of its cells.
fn table(columns: &str) -> String {
    let cells = |kind: &str| match kind {
        "time" => [
            "2024-01-31 17:45:00",
            "2024-01-31 17:45:01",
            "2024-01-31 18:45:00",
        ],
        "later" => [
            "2024-01-31 19:00:00",
            "2024-01-31 18:10:00",
            "2024-01-31 21:30:00",
        ],
        "unix" => ["1706723100", "1706723101", "1706726700"],
        "date" => ["31/01/2024"; 3],
        "midnight" => ["2024-01-31T00:00:00.000Z"; 3],
        "us-midnight" => ["1/31/2024 12:00:00 AM"; 3],
        "clock" => ["17:45:00", "5:45:01 PM", "18:45"],
        "late-clock" => ["19:00", "18:10", "21:30"],
        "size" => ["4", "6", "3"],
        "span" => ["00:00:04", "0-00:00:06", "00:03.000"],
        "other" => ["31.5", "12", "55"],
        "zeros" => ["0", "0", "0.0"],
        "text" => ["a", "b", "c"],
        "empty" => ["", "NA", ""],
        _ => panic!("{kind}"),
    };
    let columns: Vec<_> = columns
        .split(',')
        .map(|column| column.split_once('=').unwrap())
        .collect();
    let header: Vec<_> = columns.iter().map(|(name, _)| *name).collect();
    let row = |row: usize| {
        columns
            .iter()
            .map(|(_, kind)| cells(kind)[row])
            .collect::<Vec<_>>()
    };
    [header, row(0), row(1), row(2)]
        .map(|cells| cells.join(","))
        .join("\n")
}

#[track_caller]
fn assert_right(log: &Log, columns: &str) {
    let expected = [(MOMENT, 4.0), (MOMENT + 1, 6.0), (MOMENT + 3600, 3.0)];
    assert_eq!(log.busy_slots(), expected, "{columns}: {:?}", log.notes());
}

#[test]
fn the_arrival_and_the_work_are_found_in_any_order_of_the_columns() {
    for columns in [
        // A duration is not a time.
        "made_create=time,exec_time_seconds=other,size=size",
        "time=other,date=time,size=size",
        "request_time=other,ts=unix,bytes=size",
        "startTime=other,created=time,kwhTotal=size",
        "t=unix,nodes_req=other,processors_req=size",
        // An empty column is no candidate.
        "start=empty,connectionTime=time,energy=empty,kWhDelivered=size",
        // The start beats the end, and the arrival beats the start.
        "UTCTransactionStop=later,UTCTransactionStart=time,TotalEnergy=size",
        "end_time=later,start_time=later,submit_time=time,gpu_num=size,node_num=other,duration=other",
        "disconnecttime=later,connectiontime=time,kWhRequested=other,kWhDelivered=size",
        "Transaction Date=later,Invoice Date=time,Consumption (kWh)=size,Amount=other",
        // A date goes with its own clock.
        "BeginDate=date,BeginHour=clock,EndDate=date,EndHour=late-clock,Energy=size",
        "Start Date=midnight,End Time=late-clock,Start Time=clock,Total kWh=size",
        "Date=us-midnight,Charging Time=late-clock,Start=clock,End=late-clock,kWh=size",
        // The work beats other amounts.
        "TIMESTAMP=time,ContextTokens=size,GeneratedTokens=other",
        "arrived_at=unix,prompt_size=size,batch_size=other,token_size=other,request_id=other",
        "time=time,Energy capacity (Wh)=other,Energy (Wh)=size",
        "Submit=time,Elapsed=late-clock,CPUTime=span,AllocCPUS=other,JobName=text",
        "time=time,size=text,cpus=size",
        "time=time,load id=other,day=other,bytes that day=size",
    ] {
        let mut list: Vec<_> = columns.split(',').collect();
        for _ in 0..2 {
            let log =
                read(table(&list.join(","))).unwrap_or_else(|error| panic!("{columns}: {error}"));
            assert_right(&log, columns);
            assert_eq!(log.warnings(), [""; 0], "{columns}");
            list.reverse();
        }
    }
}

#[test]
fn a_choice_that_no_name_supports_is_made_with_a_warning() {
    for (columns, words) in [
        ("Début=time,size=size", ["'Début'", "values alone"]),
        (
            "Fin=later,Début=time,size=size",
            ["'Début'", "values alone"],
        ),
        (
            "time=time,Leistung=size,user_id=other",
            ["--size Leistung", "--unit-sizes"],
        ),
        ("end_timestamp=unix,size=size", ["'end_timestamp'", "ended"]),
        (
            "Submit=time,ConsumedEnergy=zeros,NCPUS=size",
            ["'ConsumedEnergy'", "--size NCPUS"],
        ),
    ] {
        let log = read(table(columns)).unwrap();
        assert_right(&log, columns);
        assert_warns(&log, &words);
    }
}

#[test]
fn other_columns_of_work_are_offered() {
    let log = read(table("time=time,Prompt tokens=size,Output tokens=other")).unwrap();
    assert!(log.notes().concat().contains("--size 'Output tokens'"));
}

#[test]
fn an_unclear_choice_gives_flags_that_work() {
    for (columns, flags) in [
        (
            "time=time,a tokens=size,b tokens=other",
            "--size 'a tokens' or --size 'b tokens'",
        ),
        (
            "time=time,it's=size,x=other,x=other",
            "--size 2 or --size 3 or --size 4",
        ),
        ("time=time,user=text", "--unit-sizes"),
        ("x=other,t 0=unix,y=size", "--time 't 0' --size x"),
    ] {
        assert_refused(read(table(columns)), &[flags]);
    }
    let log = read_with(table("x=other,t 0=unix,y=size"), |options| {
        (options.time, options.size) = (Some("t 0".into()), Some("y".into()))
    });
    assert_right(&log.unwrap(), "by flags");
}

#[test]
fn a_date_that_is_named_alone_stays_alone_and_its_clock_is_offered() {
    let file = table("Start Date=date,Start Time=clock,End Time=late-clock,kWh=size");
    let with = |time: &str| read_with(&file, |options| options.time = Some(time.into())).unwrap();
    assert_warns(
        &with("Start Date"),
        &["midnight", "--time 'Start Date+Start Time'"],
    );
    assert_right(&with("Start Date+Start Time"), "joined");
}

#[test]
fn an_hour_alone_is_a_clock_only_by_its_name() {
    let log = read("date,hour,size\n2024-01-31,17,1\n2024-01-31,7,2").unwrap();
    assert_eq!(
        log.busy_slots(),
        [(MOMENT - 38_700, 2.0), (MOMENT - 2700, 1.0)]
    );
}

#[test]
fn lines_above_the_header_are_not_taken_for_it() {
    for above in [
        "Site,North\nPrinted,yesterday\n",
        "Report,of,January\n",
        &"Key,value\n".repeat(60),
    ] {
        let file = above.to_owned() + &table("when=time,size=size,note=text");
        assert_right(&read(file).unwrap(), above);
    }
}

#[test]
fn durations_are_sizes_in_seconds() {
    let size = |text: &str| read(format!("time,size\n0,{text}"));
    for (text, seconds) in [
        ("1-02:03:04", 93_784.0),
        ("100:00:00", 360_000.0),
        ("02:03.500", 123.5),
    ] {
        assert_eq!(size(text).unwrap().busy_slots(), [(0, seconds)]);
    }
    assert_refused(size("02:03"), &["hours and minutes"]);
    for text in [
        "00:60:00",
        "00:00:60",
        "-00:00:01",
        "1:2:3:4",
        "0:0:-1",
        ":",
    ] {
        assert_refused(size(text), &["not a duration"]);
    }
}

#[test]
fn a_demand_that_is_mostly_zero_is_still_the_demand() {
    let log = read("time,demand,cpus\n1,0,8\n2,0,8\n3,0,8\n4,0,8\n5,3,8").unwrap();
    assert_eq!(log.busy_slots(), [(5, 3.0)]);
}
