//! Running `benches/peer.py`.

use std::process::{Command, Stdio};

use serde::Deserialize;

use crate::Result;
use crate::measure::time;

#[derive(Deserialize)]
pub struct Solution {
    version: String,
    method: String,
    pub seconds: f64,
    /// The action at each point of the grid, for one size after another.
    pub deferred: Vec<f64>,
    pub average_cost: f64,
}

impl Solution {
    pub fn describe(&self) -> String {
        format!(
            "quantecon {}, {}: {}",
            self.version,
            self.method,
            time(self.seconds)
        )
    }
}

/// The peer's answer on a grid of so many points, if `benches/run` has installed it.
pub fn solve(points: usize, d: f64, demands: &[(f64, f64)]) -> Result<Option<Solution>> {
    let Some(python) = std::env::var_os("PEER_PYTHON") else {
        println!("  the peer was not run; use benches/run for that");
        return Ok(None);
    };
    let output = Command::new(python)
        .args(["benches/peer.py", &points.to_string(), &d.to_string()])
        .args(
            demands
                .iter()
                .map(|(size, chance)| format!("{size}:{chance}")),
        )
        .stderr(Stdio::inherit())
        .output()?;
    if !output.status.success() {
        return Err(format!("the peer failed with {}", output.status).into());
    }
    Ok(Some(serde_json::from_slice(&output.stdout)?))
}
