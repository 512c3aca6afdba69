//! Checking certificates, and what proving the bounds by default adds to `solve`.

use std::path::Path;

use deferlab::certificate::Certificate;
use deferlab::{Deadline, Mixture, Problem, Real};

use crate::Result;
use crate::commands::{command, judge_memory};
use crate::measure::{at_most, in_turns, seconds, time};

/// The sizes 1 to `count`, which share the probability 0.99.
fn many_sizes(count: usize) -> Vec<String> {
    (1..=count)
        .map(|size| format!("{size}:99/{}", 100 * count))
        .collect()
}

fn flags(demands: &[String], d: &str, slots: usize, tolerance: f64) -> String {
    let demands = demands.join(" --demand ");
    format!("solve --demand {demands} --d {d} --deadline {slots} --tolerance {tolerance:e}")
}

fn problem(demands: &[String], d: &str, slots: usize) -> Result<Problem<Real>> {
    Ok(Problem::from(Mixture::parse(demands, d)?).with_deadline(Deadline::Slots(slots))?)
}

fn run(arguments: &str) {
    let status = command(arguments, 0).status();
    assert!(
        status.is_ok_and(|status| status.success()),
        "{arguments} failed"
    );
}

fn write(file: &Path, solve: &str) -> Result<usize> {
    run(&format!(
        "{solve} --no-pieces --certificate {}",
        file.display()
    ));
    Ok(Certificate::read(file)?.pieces())
}

pub fn certificates() -> Result {
    let folder = tempfile::tempdir()?;
    let files = ["small.json", "large.json"].map(|name| folder.path().join(name));
    let (one, two) = (["2:0.5".to_owned()], ["1:0.2", "3:0.7"].map(String::from));
    let recheck = |file: &Path| run(&format!("recheck {}", file.display()));
    for (name, solve, target) in [
        ("two sizes at 1e-9", flags(&two, "1", 2, 1e-9), 1.0),
        ("L = 3 at 1e-9", flags(&one, "0.1", 3, 1e-9), 1.0),
        (
            "32 sizes at 1e-6",
            flags(&many_sizes(32), "10", 2, 1e-6),
            60.0,
        ),
    ] {
        let pieces = write(&files[0], &solve)?;
        let taken = seconds(5, || recheck(&files[0]));
        println!("  recheck, {name}, {pieces} pieces: {}", time(taken));
        at_most("seconds", taken, target);
    }
    judge_memory(
        command(&format!("recheck {}", files[0].display()), 0),
        500.0,
    )?;

    let few = write(&files[0], &flags(&one, "0.1", 6, 1e-5))?;
    let many = write(&files[1], &flags(&one, "0.1", 6, 1e-10))?;
    let [short, long] = in_turns(3, || recheck(&files[0]), || recheck(&files[1]));
    println!(
        "  recheck, L = 6: {few} pieces in {}, and {many} in {}",
        time(short),
        time(long)
    );
    at_most(
        "times as long for ten times the pieces",
        10.0 * (long / many as f64) / (short / few as f64),
        15.0,
    );
    by_default()
}

/// Over a grid of problems, the most that a proof multiplies the time of `solve` where it is made.
fn by_default() -> Result {
    let (mut worst, mut proved, mut cases) = (1.0_f64, 0, 0);
    for (sizes, slots) in [(2, 2), (3, 2), (6, 2), (1, 3), (1, 4), (1, 5)] {
        let demands = if sizes == 1 {
            vec!["2:0.5".into()]
        } else {
            many_sizes(sizes)
        };
        for (d, tolerance) in ["0.01", "0.1", "1", "3"]
            .into_iter()
            .flat_map(|d| [(d, 1e-9), (d, 1e-4)])
        {
            let problem = problem(&demands, d, slots)?;
            let solution = problem.solve(tolerance)?;
            cases += 1;
            if problem.certify_if_cheap(&solution, tolerance).is_some() {
                let solve = flags(&demands, d, slots, tolerance);
                let [whole, proof] = in_turns(
                    5,
                    || run(&solve),
                    || problem.certify_if_cheap(&solution, tolerance),
                );
                (worst, proved) = (worst.max(whole / (whole - proof).max(0.0)), proved + 1);
            }
        }
    }
    println!("  solve proves its bounds by default in {proved} of {cases} problems");
    at_most("times as long as without the proof, at worst", worst, 2.0);
    Ok(())
}
