//! Whole commands, from their start to their exit.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use deferlab::Model;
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

fn growth(what: &str, [less, more]: [f64; 2]) {
    println!("  {what}: {} and {}", time(less), time(more));
    at_most("times the time", more / less, 12.0);
}

pub fn pieces() -> Result {
    const P: &str = "0.999999999999";
    let float = |d: &str| Model::parse(P, "1", d).map(|model| model.to_f64().optimum());
    let exact = |d: &str| command(&format!("solve --p {P} --psi 1 --d {d}"), 2);
    let (few, many) = (float("1e-6")?, float("1e-8")?);
    let counts = format!("{} and {} pieces", few.piece_count()?, many.piece_count()?);
    growth(
        &format!("{counts} in f64"),
        in_turns(9, || few.policy(), || many.policy()),
    );
    growth(
        &format!("{counts} from solve, to 20 digits"),
        timed(5, exact("1e-6"), exact("1e-8")),
    );
    Ok(())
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
