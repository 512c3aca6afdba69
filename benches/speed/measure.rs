//! Timing, and judging a figure against its target.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Short work is repeated until it fills this, so that the clock's step does not show.
const BATCH: Duration = Duration::from_millis(20);

/// The least time of one call, in seconds, over so many batches. The peer is timed in the same way.
pub fn seconds<T>(batches: usize, mut work: impl FnMut() -> T) -> f64 {
    let mut batch = |calls: u32| {
        let start = Instant::now();
        (0..calls).for_each(|_| drop(black_box(work())));
        start.elapsed()
    };
    let (mut calls, mut first) = (1, batch(1));
    while first < BATCH {
        calls *= 2;
        first = batch(calls);
    }
    let least = (1..batches)
        .map(|_| batch(calls))
        .fold(first, Duration::min);
    least.as_secs_f64() / f64::from(calls)
}

/// The least times of two kinds of work that take turns, so that a busy machine slows both alike.
pub fn in_turns<A, B>(
    turns: usize,
    mut first: impl FnMut() -> A,
    mut second: impl FnMut() -> B,
) -> [f64; 2] {
    let times = (0..turns).map(|_| [seconds(1, &mut first), seconds(1, &mut second)]);
    times.fold([f64::INFINITY; 2], |least, next| {
        [least[0].min(next[0]), least[1].min(next[1])]
    })
}

pub fn time(seconds: f64) -> String {
    format!("{:.2?}", Duration::from_secs_f64(seconds))
}

pub fn at_least(what: &str, figure: f64, target: f64) {
    judge(
        what,
        figure,
        &format!("at least {target}"),
        figure >= target,
    );
}

pub fn at_most(what: &str, figure: f64, target: f64) {
    judge(what, figure, &format!("at most {target}"), figure <= target);
}

fn judge(what: &str, figure: f64, target: &str, met: bool) {
    let (verdict, places) = (
        if met { "met" } else { "MISSED" },
        if figure < 20.0 { 2 } else { 0 },
    );
    println!("    {what}: {figure:.places$}; the target of {target} is {verdict}");
}
