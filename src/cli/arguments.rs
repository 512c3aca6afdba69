//! The commands and their flags.

use clap::{Args, Parser, Subcommand, ValueEnum};
use serde::Serialize;

use super::refusal::Refusal;

/// Checks Burra, Singh and Kuri's "Service Scheduling for Random Requests with Fixed Waiting
/// Costs", and solves its model exactly. With no command, it runs `verify`.
#[derive(Parser)]
#[command(
    version,
    after_help = "Numbers are read exactly: 0.85, 27/8 and 1e-9 all work.\n\
    Exit status: 0 done; 1 a check failed or stayed undecided; 2 bad input."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,

    /// Text for people, or JSON for programs
    #[arg(long, global = true, value_enum, default_value_t = Format::Text)]
    pub format: Format,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check the paper's claims, and print a verdict on each
    #[command(
        after_help = "Examples:\n  deferlab verify lemma-4.3\n  deferlab verify --p 0.9 --psi 3 --d 2"
    )]
    Verify(Verify),

    /// Print a policy and its costs, with every digit guaranteed
    #[command(
        after_help = "Examples:\n  deferlab solve --p 0.85 --psi 2 --d 1 --at 0,1.5\n  \
        deferlab solve --p 1/2 --psi 2 --d 27/8 --criterion nash --digits 50"
    )]
    Solve(Solve),
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

#[derive(Args, Default)]
pub struct Verify {
    /// Claims to print in full, such as lemma-4.3 [default: all, one line each]
    #[arg(value_name = "ID")]
    pub ids: Vec<String>,

    /// Check at this arrival probability, in place of the built-in sample
    #[arg(long, allow_hyphen_values = true, requires_all = ["psi", "d"])]
    pub p: Option<String>,

    /// ... with this size of a request
    #[arg(long, allow_hyphen_values = true, requires_all = ["p", "d"])]
    pub psi: Option<String>,

    /// ... and this fee for deferring
    #[arg(long, allow_hyphen_values = true, requires_all = ["p", "psi"])]
    pub d: Option<String>,

    /// Recursions and series must come within 2^-N of their limits: 16 to 8192 [default: 384]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    pub bits: Option<String>,

    /// Print every claim in full
    #[arg(long)]
    pub full: bool,
}

#[derive(Args)]
pub struct Solve {
    /// The probability of a request in a slot: 0 to 1
    #[arg(long, allow_hyphen_values = true)]
    pub p: String,

    /// The size of a request: 1e-100 to 1e100
    #[arg(long, allow_hyphen_values = true)]
    pub psi: String,

    /// The fee for deferring: 0, or 1e-100 to 1e100
    #[arg(long, allow_hyphen_values = true)]
    pub d: String,

    /// Which policy to find
    #[arg(long, value_enum, default_value_t = Criterion::Optimal)]
    pub criterion: Criterion,

    /// How waiting is charged
    #[arg(long, value_enum, default_value_t = Waiting::Fixed)]
    pub waiting: Waiting,

    /// Significant digits, correctly rounded: 1 to 10000
    #[arg(
        long,
        value_name = "N",
        allow_hyphen_values = true,
        default_value = "20"
    )]
    pub digits: String,

    /// Also evaluate the policy at these states, each from 0 to psi
    #[arg(
        long,
        value_name = "X,...",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    pub at: Vec<String>,

    /// Also solve the K-stage problem, for the optimal criterion: 0 to 200
    #[arg(long, value_name = "K", allow_hyphen_values = true)]
    pub stages: Option<String>,

    /// How many values of the pending service to list: 0 to 100
    #[arg(
        long,
        value_name = "N",
        allow_hyphen_values = true,
        default_value = "5"
    )]
    pub atoms: String,

    /// Leave out the lists of pieces, for a policy that has too many
    #[arg(long)]
    pub no_pieces: bool,
}

#[derive(Clone, Copy, PartialEq, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Criterion {
    /// The least average cost
    Optimal,
    /// A symmetric equilibrium of selfish agents
    Nash,
    /// The paper's approximation to the optimal policy
    Approximate,
}

#[derive(Clone, Copy, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Waiting {
    /// The fee d, however much is deferred
    Fixed,
}

/// Reads the value of a flag that counts something. Every kind of bad value gets the same message.
pub fn count(
    flag: &str,
    text: &str,
    range: std::ops::RangeInclusive<usize>,
) -> Result<usize, Refusal> {
    let value = text.parse().ok().filter(|value| range.contains(value));
    value.ok_or_else(|| {
        Refusal(format!(
            "--{flag} must be a whole number from {} to {}",
            range.start(),
            range.end()
        ))
    })
}
