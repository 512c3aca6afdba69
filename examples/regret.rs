//! Measures the regret of `online`: what it costs beyond the policy that knows the true model, on
//! the same simulated arrivals. It prints the mean over the seeds, and its standard error.
//!
//! Run it with `cargo run --release --example regret`. It takes a few minutes.

use std::time::Duration;

use deferlab::trace::Log;
use deferlab::{Mixture, Policy, Result, Waiting};

const SEEDS: u32 = 200;
const D: f64 = 1.0;

fn main() -> Result<()> {
    let models: [&[(f64, f64)]; 2] = [&[(2.0, 0.5)], &[(1.0, 0.2), (3.0, 0.7)]];
    for demands in models {
        let mixture = Mixture::new(demands.iter().copied(), D)?;
        let best = mixture.optimum(1e-9)?;
        println!("{demands:?}, at {:.4} a slot", best.average_cost.high);
        for slots in [100, 1_000, 10_000, 100_000, 1_000_000] {
            let regrets = (0..SEEDS).map(|seed| regret(&mixture, &best.policies, slots, seed));
            let regrets: Vec<f64> = regrets.collect::<Result<_>>()?;
            let count = f64::from(SEEDS);
            let mean = regrets.iter().sum::<f64>() / count;
            let spread: f64 = regrets.iter().map(|regret| (regret - mean).powi(2)).sum();
            let error = (spread / (count - 1.0) / count).sqrt();
            println!("  {slots:>9} slots  {mean:.2} ± {error:.2}");
        }
    }
    Ok(())
}

fn regret(mixture: &Mixture<f64>, best: &[Policy<f64>], slots: usize, seed: u32) -> Result<f64> {
    let sizes: Vec<f64> = mixture.demands().map(|(size, _)| size).collect();
    let (mut requests, mut pending, mut informed) = (Vec::new(), 0.0, 0.0);
    for (slot, arrival) in (0..).zip(mixture.arrivals(seed.into()).take(slots).chain([None])) {
        let (size, deferred) = match arrival {
            Some(index) => (sizes[index], best[index].at(&pending)?),
            None => (0.0, 0.0),
        };
        informed += (pending + size - deferred).powi(2) + if deferred > 0.0 { D } else { 0.0 };
        pending = deferred;
        requests.push((slot, size));
    }
    let log = Log::new(requests, Duration::from_secs(1))?;
    let replay = log.replay(D, Waiting::Fixed)?;
    let online = replay
        .outcomes()
        .iter()
        .find(|policy| policy.name == "online");
    Ok(online.expect("a replay has that policy").total_cost() - informed)
}
