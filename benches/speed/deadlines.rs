//! Deadlines of more than two slots, at p = 0.5, ψ = 2 and the fixed fee d = 0.1.

use std::hint::black_box;
use std::time::Instant;

use deferlab::{Bounds, Deadline, Model, Problem};

use crate::commands::{command, judge_memory};
use crate::measure::{at_least, at_most, seconds, time};
use crate::{Result, grid, peer};

const BATCHES: usize = 9;

/// The longest that Storm may take.
const MINUTE: f64 = 60.0;

fn model() -> deferlab::Result<Model<f64>> {
    Model::new(black_box(0.5), black_box(2.0), black_box(0.1))
}

fn solve(slots: usize, tolerance: f64) -> deferlab::Result<Bounds<f64>> {
    let problem = Problem::from(model()?).with_deadline(Deadline::Slots(slots))?;
    Ok(problem.solve(tolerance)?.average_cost)
}

/// Our time on one core, which is what the baseline and Storm use.
fn ours(slots: usize, tolerance: f64) -> Result<f64> {
    solve(slots, tolerance)?;
    let one_core = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    Ok(one_core.install(|| seconds(BATCHES, || solve(slots, tolerance))))
}

pub fn against_a_grid() -> Result {
    let (truth, ours) = (solve(6, 1e-11)?.high, ours(6, 1e-9)?);
    println!("  L = 6 to 1e-9, on one core: {}", time(ours));
    // The baseline is given the coarsest of these grids that is accurate enough.
    for cells in [4800, 6720, 9600, 13_440, 19_200, 26_880, 38_400] {
        let start = Instant::now();
        let answer = grid::solve(&model()?, 6, cells, 1e-9);
        let taken = start.elapsed().as_secs_f64();
        let error = ((answer.low + answer.high) / 2.0 / truth - 1.0).abs();
        println!(
            "  {cells} cells, {} sweeps: {}, error {error:.1e}",
            answer.sweeps,
            time(taken)
        );
        if error <= 1e-9 {
            at_least("times faster", taken / ours, 10.0);
            return Ok(());
        }
    }
    Err("no grid was accurate enough".into())
}

pub fn against_storm() -> Result {
    let truth = solve(3, 1e-12)?.high;
    let mut best: Option<(f64, f64)> = None;
    for cells in [240, 480, 960, 1920, 2880] {
        let Some(peer) = peer::run(
            "storm",
            &[cells.to_string(), "0.5".into(), "2".into(), "0.1".into()],
        )?
        else {
            return Ok(());
        };
        let error = (peer.average_cost / truth - 1.0).abs();
        println!("  {cells} cells, {}, error {error:.1e}", peer.describe());
        if peer.seconds > MINUTE {
            break;
        }
        best = best
            .filter(|(least, _)| *least <= error)
            .or(Some((error, peer.seconds)));
    }
    let (error, taken) = best.ok_or("Storm solved no grid in a minute")?;
    let ours = ours(3, error.max(1e-12))?;
    println!("  L = 3 to {error:.1e}, on one core: {}", time(ours));
    at_least("times faster", taken / ours, 1000.0);
    Ok(())
}

pub fn growth() -> Result {
    for tolerance in [1e-6, 1e-9] {
        let mut before = None;
        for slots in 3..=10 {
            let taken = ours(slots, tolerance)?;
            println!(
                "  L = {slots} to {tolerance:e}, on one core: {}",
                time(taken)
            );
            if let Some(before) = before.replace(taken) {
                at_most("times the time of one slot less", taken / before, 3.0);
            }
        }
    }
    for fee in ["0.1", "0"] {
        println!("  solve at L = 10 to 1e-6, with d = {fee}");
        let flags =
            format!("solve --p 0.5 --psi 2 --d {fee} --deadline 10 --tolerance 1e-6 --format json");
        judge_memory(command(&flags, 2), 500.0)?;
    }
    Ok(())
}
