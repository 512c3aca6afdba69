//! Prints `examples/simulated-log.csv`: two weeks of half-hour slots from the simulator.
//!
//! Run it with `cargo run --release --example simulated_log`.

use deferlab::{Mixture, Result};

const SEED: u64 = 1;
const SLOTS_A_DAY: usize = 48;

fn main() -> Result<()> {
    let mixture = Mixture::new([(7.5, 0.25), (22.0, 0.2), (50.0, 0.1)], 0.0)?;
    let sizes: Vec<f64> = mixture.demands().map(|(size, _)| size).collect();
    println!("Simulated by deferlab: not real data");
    println!("time,size");
    for (slot, arrival) in mixture.arrivals(SEED).take(14 * SLOTS_A_DAY).enumerate() {
        if let Some(index) = arrival {
            let (day, minutes) = (1 + slot / SLOTS_A_DAY, slot % SLOTS_A_DAY * 30);
            let (hour, minute) = (minutes / 60, minutes % 60);
            println!("2026-01-{day:02} {hour:02}:{minute:02}:00,{}", sizes[index]);
        }
    }
    Ok(())
}
