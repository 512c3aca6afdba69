//! The four public logs of `docs/replay-results.md`, from the folder that `DEFERLAB_LOGS` names. Each row of its
//! tables is computed again.

use std::fs::File;
use std::path::Path;

use deferlab::trace::{Log, ReadOptions, Replay, TimeUnit, parse_slot};
use deferlab::{Deadline, Waiting};

use crate::{WAITING, assert_close, outcome};

/// Reads a log with no option but the unit of its times. It compares that with counts made by other
/// means, and with the cost of never deferring, to within the digits that are given of it.
fn open(
    file: &str,
    slot: &str,
    unit: Option<TimeUnit>,
    counts: [usize; 3],
    (never, tolerance): (f64, f64),
) -> Log {
    let folder =
        std::env::var("DEFERLAB_LOGS").expect("DEFERLAB_LOGS should name the folder of logs");
    let mut options = ReadOptions::default();
    options.time_unit = unit;
    let input = File::open(Path::new(&folder).join(file)).unwrap();
    let log = Log::read(input, parse_slot(slot).unwrap(), &options).unwrap();
    assert_eq!(
        [log.requests(), log.slots() as usize, log.busy_slots().len()],
        counts
    );
    assert_close(cost(&free(&log, 1), "never-defer"), never, tolerance);
    assert_eq!(log.warnings(), [""; 0]);
    log
}

fn free(log: &Log, deadline: usize) -> Replay<'_> {
    log.replay_within(Deadline::Slots(deadline), 0.0, Waiting::Fixed)
        .unwrap()
}

fn cost(replay: &Replay, name: &str) -> f64 {
    outcome(replay, name).total_cost()
}

fn saving(replay: &Replay, name: &str) -> f64 {
    100.0 * (1.0 - cost(replay, name) / cost(replay, "never-defer"))
}

fn check_tables(label: &str, log: &Log) {
    let mut rows = Vec::new();
    for (waiting, ratio) in WAITING
        .into_iter()
        .flat_map(|waiting| [(waiting, 0.1), (waiting, 1.0)])
    {
        let replay = log.replay_relative(ratio, waiting).unwrap();
        let adaptive = cost(&replay, "adaptive");
        assert!(
            adaptive <= 1.001 * cost(&replay, "never-defer")
                && adaptive <= 1.005 * cost(&replay, "online")
        );
        let names = [
            "paper-heuristic",
            "optimal",
            "online",
            "adaptive",
            "clairvoyant",
        ];
        let cells = names.map(|name| format!(" {:.2} |", saving(&replay, name)));
        rows.push(format!(
            "| {label} | {waiting} | {ratio} |{}",
            cells.concat()
        ));
    }
    let replays: Vec<_> = (2..=8).map(|deadline| free(log, deadline)).collect();
    for name in [
        "average-rate",
        "optimal-available",
        "adaptive",
        "clairvoyant",
    ] {
        let cells: String = replays
            .iter()
            .map(|replay| format!(" {:.2} |", saving(replay, name)))
            .collect();
        rows.push(format!("| {label} | `{name}` |{cells}"));
    }
    rows.retain(|row| !include_str!("../../docs/replay-results.md").contains(row));
    assert!(rows.is_empty(), "the docs lack\n{}", rows.join("\n"));
}

/// The costs of `clairvoyant`, `optimal-available` and `average-rate` at d = 0, found by other means.
fn check_references(log: &Log, deadline: usize, costs: [f64; 3]) {
    let replay = free(log, deadline);
    for (name, expected) in ["clairvoyant", "optimal-available", "average-rate"]
        .into_iter()
        .zip(costs)
    {
        assert_close(cost(&replay, name), expected, 5e-11);
    }
}

#[test]
#[ignore = "needs the logs in DEFERLAB_LOGS"]
fn charging_sessions() {
    let log = open(
        "epfl_ev_charging.xlsx",
        "30m",
        None,
        [1878, 21_513, 1672],
        (3.0387683797e12, 2e-11),
    );
    check_references(&log, 2, [1.6548736736e12, 1.7006824068e12, 1.7549645173e12]);
    check_references(&log, 4, [1.0108280778e12, 1.0728428602e12, 1.1339451027e12]);
    check_tables("charging", &log);
}

#[test]
#[ignore = "needs the logs in DEFERLAB_LOGS"]
fn requests_for_code() {
    let log = open(
        "azure_llm_requests.csv",
        "1s",
        None,
        [8819, 3437, 914],
        (620_060_341_572.0, 0.0),
    );
    check_references(&log, 2, [4.7852309933e11, 5.2065911531e11, 5.4252867199e11]);
    check_references(&log, 4, [3.8941883724e11, 4.4225813486e11, 4.7304879735e11]);
    assert!(
        saving(
            &log.replay_relative(1.0, Waiting::Fixed).unwrap(),
            "adaptive"
        ) >= 4.0
    );
    for deadline in 2..=8 {
        assert_eq!(free(&log, deadline).recommended().name, "adaptive");
    }
    check_tables("code", &log);
}

#[test]
#[ignore = "needs the logs in DEFERLAB_LOGS"]
fn conversations() {
    let log = open(
        "azure_llm_conversations.csv",
        "1s",
        None,
        [19_366, 3503, 3479],
        (2.1123845001e11, 2e-11),
    );
    check_tables("conversations", &log);
}

#[test]
#[ignore = "needs the logs in DEFERLAB_LOGS"]
fn mooncake() {
    let unit = Some(TimeUnit::Milliseconds);
    let log = open(
        "mooncake_requests.jsonl",
        "1s",
        unit,
        [12_031, 3537, 1180],
        (2.2847042462e13, 2e-11),
    );
    check_tables("Mooncake", &log);
}
