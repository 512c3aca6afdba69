//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use super::check_arguments::{self, Check};
use super::definition::{Bursts, Definition};
use super::replay_arguments::Replay;
use super::values::{Criterion, Format, Waiting};

/// Checks Burra, Singh and Kuri's "Service Scheduling for Random Requests with Fixed Waiting
/// Costs", and solves its model exactly. With no command, it runs `verify`.
#[derive(Parser)]
#[command(
    version,
    after_help = "Numbers are read exactly: 0.85, 27/8 and 1e-9 all work.\nExit status: 0 done; 1 \
                  a check failed or stayed undecided; 2 bad input, or output that cannot be \
                  written."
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
        after_help = "Examples:\n  deferlab verify lemma-4.3\n  deferlab verify --p 0.9 --psi 3 \
                      --d 2"
    )]
    Verify(Verify),

    /// Print a policy and its costs: exact for one size and two slots, and otherwise with bounds
    #[command(
        after_help = "Examples:\n  deferlab solve --p 0.85 --psi 2 --d 1 --at 0,1.5 --plot \
                      policy.svg\n  deferlab solve --p 1/2 --psi 2 --d 27/8 --criterion nash \
                      --digits 50\n  \
        deferlab solve --demand 1:0.2 --demand 3:0.7 --d 1 --waiting quadratic\n  \
        deferlab solve --demand 1:0.2 --demand 3:0.7 --d 1 --certificate proof.json\n  \
        deferlab solve --p-after-idle 0.1 --p-after-busy 0.7 --psi 2 --d 0.3 --deadline 4"
    )]
    Solve(Solve),

    /// Grade a policy of your own, given as a table: its cost beside the optimum's, and where it loses
    #[command(after_help = check_arguments::AFTER_HELP)]
    Check(Check),

    /// Check a certificate from `solve --certificate`, in exact fractions and without the solver
    #[command(
        after_help = "Exit status: 0 if the file proves its bounds; 1 if it does not; 2 if it cannot \
                      be read.\n\nExample:\n  deferlab solve --p 0.85 --psi 2 --d 1 --certificate proof.json\n  \
                      deferlab recheck proof.json"
    )]
    Recheck(Recheck),

    /// Write the paper's figures and tables, and a report to read in a browser
    #[command(after_help = "Examples:\n  deferlab repro\n  deferlab repro --check")]
    Repro(Repro),

    /// Print the optimal and equilibrium costs over a grid of parameters, as CSV
    #[command(
        after_help = "Each parameter is a number, or FROM:TO:COUNT for that many evenly spaced \
        values.\n\nExamples:\n  deferlab sweep --p 0:1:101 --psi 2 --d 1\n  \
        deferlab sweep --p 0.5 --psi 2 --d 0.1 --deadline 1:6:6,none\n  \
        deferlab sweep --p 0:1:1001 --psi 1 --d 0:2:1001 > plane.csv"
    )]
    Sweep(Sweep),

    /// Simulate a policy, and print its average cost beside the computed one
    #[command(
        after_help = "Examples:\n  deferlab simulate --p 0.5 --psi 2 --d 1\n  \
        deferlab simulate --p 0.85 --psi 2 --d 1 --criterion nash --slots 1e8 --seed 7"
    )]
    Simulate(Simulate),

    /// Replay a request log, and print what each policy would have cost
    #[command(
        after_help = "Examples:\n  deferlab replay examples/simulated-log.csv --slot 30m \
                      --relative-d 0.1\n  deferlab replay examples/simulated-log.csv --slot 1h --d 50 \
                      --deadline 4 --plot load.svg"
    )]
    Replay(Replay),

    /// Print a script with which a shell completes these commands
    #[command(after_help = "Example:\n  source <(deferlab completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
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
pub struct Problem {
    #[command(flatten)]
    pub definition: Definition,

    /// Which policy to find
    #[arg(long, value_enum, default_value_t = Criterion::Optimal)]
    pub criterion: Criterion,

    /// Significant digits, correctly rounded: 1 to 10000
    #[arg(
        long,
        value_name = "N",
        allow_hyphen_values = true,
        default_value = "20"
    )]
    pub digits: String,

    /// Also evaluate the policy at these amounts of pending work
    #[arg(
        long,
        value_name = "X,...",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    pub at: Vec<String>,

    /// For --at under a longer deadline, the sizes that the last slots brought, oldest first and 0 for
    /// none [default: the largest size in each]
    #[arg(
        long,
        value_name = "PSI,...",
        value_delimiter = ',',
        allow_hyphen_values = true,
        requires = "at"
    )]
    pub recent: Option<Vec<String>>,

    /// Also draw the policy in this file
    #[arg(long, value_name = "F.svg")]
    pub plot: Option<PathBuf>,
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub problem: Problem,

    /// Also solve the K-stage problem, for the optimal criterion: 0 to 200
    #[arg(
        long,
        value_name = "K",
        allow_hyphen_values = true,
        conflicts_with = "demand"
    )]
    pub stages: Option<String>,

    /// How many values of the pending service to list: 0 to 100 [default: 5]
    #[arg(
        long,
        value_name = "N",
        allow_hyphen_values = true,
        conflicts_with = "demand"
    )]
    pub atoms: Option<String>,

    /// Leave out the lists of pieces, for a policy that has too many
    #[arg(long)]
    pub no_pieces: bool,

    /// Also write a proof of the bounds on the least average cost, which `recheck` checks
    #[arg(long, value_name = "F.json")]
    pub certificate: Option<PathBuf>,
}

#[derive(Args)]
pub struct Recheck {
    /// The certificate
    #[arg(value_name = "F.json")]
    pub file: PathBuf,
}

#[derive(Args)]
pub struct Repro {
    /// The folder of the report
    #[arg(long, value_name = "DIR", default_value = "paper-repro")]
    pub out: PathBuf,

    /// Write nothing, and exit with 1 if the folder differs from what would be written
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct Sweep {
    /// The probability of a request in a slot: 0 to 1
    #[arg(long, allow_hyphen_values = true, required_unless_present_any = ["p_after_idle", "p_after_busy"])]
    pub p: Option<String>,

    #[command(flatten)]
    pub bursts: Bursts,

    /// The size of a request: 1e-100 to 1e100
    #[arg(long, allow_hyphen_values = true)]
    pub psi: String,

    /// The fee for deferring, or its rate: 0, or 1e-100 to 1e100
    #[arg(long, allow_hyphen_values = true)]
    pub d: String,

    /// How waiting is charged
    #[arg(long, value_enum, default_value_t = Waiting::Fixed)]
    pub waiting: Waiting,

    /// The slots within which a request must be finished: numbers, ranges or none, with commas between
    #[arg(
        long,
        value_name = "L,...",
        allow_hyphen_values = true,
        default_value = "2"
    )]
    pub deadline: String,

    /// Past two slots, how far apart the bounds on a cost may be, relatively: 1e-12 to 0.1 [default: 1e-9]
    #[arg(long, allow_hyphen_values = true)]
    pub tolerance: Option<String>,

    /// Correctly rounded digits, which is slower: 1 to 10000 [default: 14, the last within one]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    pub digits: Option<String>,
}

#[derive(Args)]
pub struct Simulate {
    #[command(flatten)]
    pub problem: Problem,

    /// How many slots to simulate: 100/(p(1 - p)) to 1e10
    #[arg(
        long,
        value_name = "N",
        allow_hyphen_values = true,
        default_value = "1e6"
    )]
    pub slots: String,

    /// The same seed gives the same arrivals, whatever the policy and the number of cores
    #[arg(
        long,
        value_name = "S",
        allow_hyphen_values = true,
        default_value = "1"
    )]
    pub seed: String,
}
