//! Running the peers, which are Python scripts in `benches/`.

use std::process::{Command, Stdio};

use serde::Deserialize;

use crate::Result;
use crate::measure::time;

#[derive(Deserialize)]
pub struct Solution {
    peer: String,
    method: String,
    pub seconds: f64,
    /// The action at each point of the grid, for one size after another.
    #[serde(default)]
    pub deferred: Vec<f64>,
    pub average_cost: f64,
}

impl Solution {
    pub fn describe(&self) -> String {
        format!("{}, {}: {}", self.peer, self.method, time(self.seconds))
    }
}

/// QuantEcon's answer on a grid of so many points.
pub fn solve(points: usize, d: f64, demands: &[(f64, f64)]) -> Result<Option<Solution>> {
    let demands = demands
        .iter()
        .map(|(size, chance)| format!("{size}:{chance}"));
    let arguments: Vec<_> = [points.to_string(), d.to_string()]
        .into_iter()
        .chain(demands)
        .collect();
    run("peer", &arguments)
}

/// The answer of a `script`, if `benches/run` has installed the peers.
pub fn run(script: &str, arguments: &[String]) -> Result<Option<Solution>> {
    let Some(python) = std::env::var_os("PEER_PYTHON") else {
        println!("  the peer was not run; use benches/run for that");
        return Ok(None);
    };
    let output = Command::new(python)
        .arg(format!("benches/{script}.py"))
        .args(arguments)
        .stderr(Stdio::inherit())
        .output()?;
    if !output.status.success() {
        return Err(format!("the peer failed with {}", output.status).into());
    }
    Ok(Some(serde_json::from_slice(&output.stdout)?))
}
