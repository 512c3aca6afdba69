//! Grading tables of policies, as a whole command.

use std::fs;
use std::path::Path;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::Result;
use crate::commands::{command, judge_memory};
use crate::measure::{at_most, in_turns, time};

/// An action, from the state and a random number between 0 and 1.
type Policy = fn(f64, f64) -> f64;

const POLICIES: [(&str, Policy); 4] = [
    ("smooth", |x, _| 0.5 + 0.4 * x + 0.1 * (3.0 * x).sin()),
    (
        "one jump",
        |x, _| if x < 1.1 { 0.0 } else { 0.55 + 0.72 * x },
    ),
    ("noisy", |x, noise| 0.5 + 0.4 * x + 0.03 * noise),
    ("random", |_, noise| 2.0 * noise),
];

fn write_table(path: &Path, rows: u32, policy: Policy) -> Result {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut text = String::from("pending,deferred\n");
    for row in 0..rows {
        let x = 2.0 * f64::from(row) / f64::from(rows - 1);
        let noise = f64::from(random.next_u32()) / f64::from(u32::MAX);
        text += &format!("{x},{}\n", policy(x, noise));
    }
    Ok(fs::write(path, text)?)
}

pub fn check() -> Result {
    let folder = tempfile::tempdir()?;
    let paths = ["small.csv", "large.csv"].map(|name| folder.path().join(name));
    for (name, policy) in POLICIES {
        write_table(&paths[0], 10_000, policy)?;
        write_table(&paths[1], 100_000, policy)?;
        for between in ["step", "nearest", "linear"] {
            let grading = |path: &Path| {
                let mut grading = command(
                    &format!("check --p 0.85 --psi 2 --d 1 --between {between}"),
                    1,
                );
                grading.arg(path);
                grading
            };
            let run =
                |path: &Path| assert!(grading(path).status().is_ok_and(|status| status.success()));
            let [small, large] = in_turns(3, || run(&paths[0]), || run(&paths[1]));
            println!(
                "  {name}, {between}: 10,000 rows take {}, and 100,000 take {}",
                time(small),
                time(large)
            );
            at_most("seconds", small, 1.0);
            at_most("times as long", large / small, 12.0);
            judge_memory(grading(&paths[0]), 200.0)?;
        }
    }
    Ok(())
}
