//! Request logs: reading them, fitting the model, and the policies.

mod adaptive;
mod bad_rows;
mod clairvoyant;
mod columns;
mod deadlines;
mod doubts;
mod files;
mod fit;
mod formats;
mod policies;
mod real_logs;
mod times;
mod workbooks;
mod xls_and_ods;

use std::time::Duration;

use deferlab::trace::{Log, Outcome, ReadOptions, Replay, Step};
use deferlab::{Result, Waiting};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

const WAITING: [Waiting; 3] = [Waiting::Fixed, Waiting::Linear, Waiting::Quadratic];
const SECOND: Duration = Duration::from_secs(1);

/// 2024-01-31 17:45:00 UTC.
const MOMENT: i64 = 1_706_723_100;

/// Seeded numbers in [0, 1).
fn uniform(seed: u64) -> impl FnMut() -> f64 {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    move || f64::from(random.next_u32()) / 2_f64.powi(32)
}

fn random_demands(seed: u64, slots: usize, busy: f64) -> Vec<f64> {
    let mut draw = uniform(seed);
    (0..slots)
        .map(|slot| f64::from(slot == 0 || draw() < busy) * (0.1 + 6.0 * draw().powi(2)))
        .collect()
}

/// The log with these demands in slots 0, 1, 2, …
fn log_of(demands: &[f64]) -> Log {
    Log::new((0..).zip(demands.iter().copied()), SECOND).unwrap()
}

fn outcome<'a>(replay: &'a Replay, name: &str) -> &'a Outcome {
    replay
        .outcomes()
        .iter()
        .find(|outcome| outcome.name == name)
        .unwrap()
}

fn schedule(replay: &Replay, name: &str) -> Vec<Step> {
    let place = replay
        .outcomes()
        .iter()
        .position(|outcome| outcome.name == name);
    replay.schedules().nth(place.unwrap()).unwrap().collect()
}

/// The cost of deferring these amounts, from the problem's definition.
fn cost_of(demands: &[f64], deferred: &[f64], d: f64, waiting: Waiting) -> f64 {
    let (mut pending, mut total) = (0.0, 0.0);
    for (demand, &u) in demands.iter().zip(deferred) {
        let fee = match waiting {
            Waiting::Fixed => f64::from(u > 0.0),
            Waiting::Linear => u,
            _ => u * u,
        };
        total += (pending + demand - u).powi(2) + d * fee;
        pending = u;
    }
    total + pending * pending
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{found} is not {expected}"
    );
}

/// Reads with slots of a second.
fn read_with(bytes: impl AsRef<[u8]>, set: impl FnOnce(&mut ReadOptions)) -> Result<Log> {
    let mut options = ReadOptions::default();
    set(&mut options);
    Log::read(bytes.as_ref(), SECOND, &options)
}

fn read(bytes: impl AsRef<[u8]>) -> Result<Log> {
    read_with(bytes, |_| {})
}

#[track_caller]
fn assert_refused(outcome: Result<Log>, words: &[&str]) {
    let message = outcome.unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

#[track_caller]
fn assert_warns(log: &Log, words: &[&str]) {
    let has_all = |warning: &String| words.iter().all(|word| warning.contains(word));
    assert!(
        log.warnings().iter().any(has_all),
        "{words:?}: {:?}",
        log.warnings()
    );
}
