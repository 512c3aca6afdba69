//! Whole commands, from their start to their exit.

use std::fs::{self, File};
use std::hint::black_box;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use deferlab::{Model, Real};
use flate2::Compression;
use flate2::write::GzEncoder;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::Result;
use crate::measure::{at_least, at_most, in_turns, time};

pub fn command(arguments: &str, threads: usize) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_deferlab"));
    command
        .args(arguments.split(' '))
        .env("RAYON_NUM_THREADS", threads.to_string());
    command.stdout(Stdio::null()).stderr(Stdio::null());
    command
}

/// The least times of two commands.
fn timed(turns: usize, mut first: Command, mut second: Command) -> [f64; 2] {
    let run = |command: &mut Command| {
        assert!(
            command.status().is_ok_and(|status| status.success()),
            "{command:?} failed"
        )
    };
    in_turns(turns, || run(&mut first), || run(&mut second))
}

/// Judges the peak memory, which Linux keeps for a process while it lives.
pub fn judge_memory(mut command: Command, megabytes: f64) -> Result {
    let (mut child, mut peak) = (command.spawn()?, None);
    while child.try_wait()?.is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let field = status
            .split_whitespace()
            .skip_while(|word| *word != "VmHWM:")
            .nth(1);
        peak = field
            .and_then(|kibibytes| kibibytes.parse::<f64>().ok())
            .or(peak);
        std::thread::sleep(Duration::from_millis(2));
    }
    if !child.wait()?.success() {
        return Err(format!("{command:?} failed").into());
    }
    match peak {
        Some(kibibytes) => at_most("MB", kibibytes * 1024.0 / 1e6, megabytes),
        None => println!("    memory is measured on Linux only"),
    }
    Ok(())
}

fn growth(what: &str, times: [f64; 2]) {
    growth_within(what, times, 12.0);
}

fn growth_within(what: &str, [less, more]: [f64; 2], factor: f64) {
    println!("  {what}: {} and {}", time(less), time(more));
    at_most("times the time", more / less, factor);
}

/// With ψ = 1 and this p, these fees give an optimal policy of about 1,000, 10,000 and 100,000 pieces.
const LONG_P: &str = "0.999999999999";
const LONG_FEES: [&str; 3] = ["1e-6", "1e-8", "1.02e-10"];

/// The parameters of nearly the longest equilibrium that is listed.
const LONG_EQUILIBRIUM: [&str; 3] = ["1e-10", "3", "8"];

/// The most memory for each 10,000 exact pieces, and the most that ten times the pieces multiply the time.
const EXACT_MEGABYTES: f64 = 30.0;
const EXACT_GROWTH: f64 = 11.0;

/// If this variable holds a list's name and a fee, the group `pieces` only makes that list. A process of
/// its own is the way to measure the library's memory.
const ONLY_LIST: &str = "DEFERLAB_BENCH_LIST";

/// Makes an exact list, and works out each of its numbers to 20 digits.
fn exact_list(name: &str, fee: &str) -> Result {
    let optimum = Model::parse(LONG_P, "1", fee)?.optimum();
    let text = |value: &Real| black_box(value.to_string());
    if name == "policy" {
        for piece in &optimum.policy()? {
            piece.map(text, |rule| rule.map(text));
        }
    } else {
        for piece in &optimum.cost_function()? {
            piece.map(text, |cost| cost.map(text));
        }
    }
    Ok(())
}

pub fn pieces() -> Result {
    if let Ok(wanted) = std::env::var(ONLY_LIST) {
        let (name, fee) = wanted.split_once(' ').ok_or("a list's name and a fee")?;
        return exact_list(name, fee);
    }
    let [few, many, most] = LONG_FEES;
    let float = |d: &str| Model::parse(LONG_P, "1", d).map(|model| model.to_f64().optimum());
    let count = |d: &str| float(d)?.piece_count();
    let (short, long) = (float(few)?, float(many)?);
    growth(
        &format!("{} and {} pieces in f64", count(few)?, count(many)?),
        in_turns(9, || short.policy(), || long.policy()),
    );

    let solve =
        |d: &str, flags: &str| command(&format!("solve --p {LONG_P} --psi 1 --d {d}{flags}"), 2);
    for (turns, less, more) in [(5, few, many), (2, many, most)] {
        let counts = format!("{} and {} exact pieces", count(less)?, count(more)?);
        for name in ["policy", "cost_function"] {
            let times = in_turns(turns, || exact_list(name, less), || exact_list(name, more));
            growth_within(&format!("{counts} from {name}"), times, EXACT_GROWTH);
        }
        let times = timed(
            turns,
            solve(less, " --format json"),
            solve(more, " --format json"),
        );
        growth_within(
            &format!("{counts} from solve, as JSON"),
            times,
            EXACT_GROWTH,
        );

        let megabytes = (EXACT_MEGABYTES * count(more)? as f64 / 1e4).round();
        for name in ["policy", "cost_function"] {
            println!("  {} exact pieces from {name}", count(more)?);
            let mut only_list = Command::new(std::env::current_exe()?);
            only_list.args(["--bench", "pieces"]).stdout(Stdio::null());
            only_list.env(ONLY_LIST, format!("{name} {more}"));
            judge_memory(only_list, megabytes)?;
        }
        for flags in [
            "",
            " --format json",
            " --criterion approximate --format json",
        ] {
            println!("  {} exact pieces from solve{flags}", count(more)?);
            judge_memory(solve(more, flags), megabytes)?;
        }
    }

    let [p, psi, d] = LONG_EQUILIBRIUM;
    let pieces = Model::parse(p, psi, d)?
        .equilibrium()
        .policy()?
        .pieces()
        .len();
    println!("  {pieces} exact pieces from solve --criterion nash");
    let nash = format!("solve --p {p} --psi {psi} --d {d} --criterion nash --format json");
    judge_memory(command(&nash, 2), EXACT_MEGABYTES)
}

pub fn sweep() -> Result {
    let millions = |count: u32, threads: usize| {
        command(
            &format!("sweep --p 0:1:{count}000 --psi 1 --d 0:2:1000"),
            threads,
        )
    };
    let [one, two] = timed(7, millions(1, 1), millions(1, 2));
    println!(
        "  a million points: {} on one thread, {} on two",
        time(one),
        time(two)
    );
    at_least("times faster on two", one / two, 1.7);
    judge_memory(millions(1, 2), 50.0)?;
    growth(
        "one and ten million points",
        timed(2, millions(1, 2), millions(10, 2)),
    );
    Ok(())
}

/// A request in about 60% of the seconds, with a size from 1 to about 400.
fn write_log(path: &Path, rows: u32) -> Result {
    let is_json = path.extension().is_some_and(|end| end == "jsonl");
    let (mut file, mut random) = (
        BufWriter::new(File::create(path)?),
        ChaCha8Rng::seed_from_u64(1),
    );
    let mut moment = jiff::civil::date(2024, 1, 1).at(0, 0, 0, 0);
    if !is_json {
        writeln!(file, "time,size")?;
    }
    for _ in 0..rows {
        moment += Duration::from_secs(1 + u64::from((random.next_u32() % 3) / 2) * 2);
        let size = (6.0 * f64::from(random.next_u32()) / 2_f64.powi(32)).exp();
        match is_json {
            true => writeln!(file, r#"{{"time": "{moment}", "size": {size:.2}}}"#)?,
            false => writeln!(file, "{moment},{size:.2}")?,
        }
    }
    Ok(file.flush()?)
}

pub fn replay() -> Result {
    let place = tempfile::tempdir()?;
    write_log(&place.path().join("short.csv"), 1_000_000)?;
    write_log(&place.path().join("long.csv"), 10_000_000)?;
    write_log(&place.path().join("long.jsonl"), 10_000_000)?;
    let mut packed = GzEncoder::new(
        File::create(place.path().join("long.csv.gz"))?,
        Compression::fast(),
    );
    std::io::copy(&mut File::open(place.path().join("long.csv"))?, &mut packed)?;
    packed.finish()?;
    let replay = |file: &str| {
        let mut replay = command(&format!("replay {file} --slot 1s --relative-d 0.1"), 2);
        replay.current_dir(&place);
        replay
    };
    growth(
        "one and ten million rows",
        timed(2, replay("short.csv"), replay("long.csv")),
    );
    for file in ["long.csv", "long.csv.gz", "long.jsonl"] {
        println!("  {file}");
        judge_memory(replay(file), 500.0)?;
    }
    Ok(())
}
