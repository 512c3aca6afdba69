//! The two public logs of `docs/replay.md`, from the folder that `DEFERLAB_LOGS` names.

use std::fs::File;
use std::path::Path;

use deferlab::Waiting;
use deferlab::trace::{Log, ReadOptions, parse_slot};

use crate::{WAITING, assert_close};

fn check(file: &str, slot: &str, size: &str, counts: [usize; 3], never: f64, tolerance: f64) {
    let folder =
        std::env::var("DEFERLAB_LOGS").expect("DEFERLAB_LOGS should name the folder of logs");
    let mut options = ReadOptions::default();
    options.size = Some(size.into());
    let input = File::open(Path::new(&folder).join(file)).unwrap();
    let log = Log::read(input, parse_slot(slot).unwrap(), &options).unwrap();
    assert_eq!(
        [log.requests(), log.slots() as usize, log.busy_slots().len()],
        counts
    );

    // Each row of the table in the docs is computed again.
    for (waiting, ratio) in WAITING
        .map(|waiting| (waiting, 0.1))
        .into_iter()
        .chain([(Waiting::Fixed, 1.0)])
    {
        let replay = log.replay_relative(ratio, waiting).unwrap();
        assert_close(replay.outcomes()[0].total_cost(), never, tolerance);
        let mut row = format!("| `{file}` | {waiting} | {ratio} |");
        for policy in &replay.outcomes()[1..] {
            row += &format!(" {:.2}% |", 100.0 * (1.0 - policy.total_cost() / never));
        }
        assert!(
            include_str!("../../docs/replay.md").contains(&row),
            "the docs lack {row}"
        );
    }
}

#[test]
#[ignore = "needs the logs in DEFERLAB_LOGS"]
fn charging_sessions() {
    check(
        "epfl_ev_charging.xlsx",
        "30m",
        "Energy (Wh)",
        [1878, 21_513, 1672],
        3.038_768_379_7e12,
        2e-11,
    );
}

#[test]
#[ignore = "needs the logs in DEFERLAB_LOGS"]
fn inference_requests() {
    check(
        "azure_llm_requests.csv",
        "1s",
        "ContextTokens",
        [8819, 3437, 914],
        620_060_341_572.0,
        0.0,
    );
}
