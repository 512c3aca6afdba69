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
    term_width = 100,
    after_help = "The model: in each time slot a request for psi units of work arrives with \
                  probability p. It can be served at once, or it can defer some of its work to the \
                  next slot for a fee d. A slot costs the square of the work served in it, so an even \
                  load is cheaper. A policy says how much a request defers, given the work that it \
                  finds pending from the slot before.\n\n\
                  Numbers are read exactly: 0.85, 27/8 and 1e-9 all work.\n\
                  Exit status: 0 done; 1 a check failed or stayed undecided; 2 bad input or another \
                  error."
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
    /// Check the paper's claims, and say which hold, which need a correction and which are refuted
    #[command(
        after_help = "Exit status: 0 if each claim got the verdict that is on record, even a known \
                      refutation; 1 if a check failed or stayed undecided; 2 for bad input.\n\n\
                      Examples:\n  deferlab verify --all\n  deferlab verify lemma-4.3\n  \
                      deferlab verify --p 0.9 --psi 3 --d 2"
    )]
    Verify(Verify),

    /// Find how much work each request should defer, and what that costs
    #[command(
        after_help = "With one size of request and a deadline of 2 slots the answer is exact. Otherwise the \
                      cost comes with a lower and an upper bound.\n\n\
                      Examples:\n  deferlab solve --p 0.85 --psi 2 --d 1 --at 0,1.5 --plot \
                      policy.svg\n  deferlab solve --p 1/2 --psi 2 --d 27/8 --criterion nash \
                      --digits 50\n  \
        deferlab solve --demand 1:0.2 --demand 3:0.7 --d 1 --waiting quadratic\n  \
        deferlab solve --demand 1:0.2 --demand 3:0.7 --d 1 --certificate proof.json\n  \
        deferlab solve --p-after-idle 0.1 --p-after-busy 0.7 --psi 2 --d 0.3 --deadline 4"
    )]
    Solve(Solve),

    /// Grade a policy of your own, given as a table, against the optimal one
    #[command(after_help = check_arguments::AFTER_HELP)]
    Check(Check),

    /// Check the proof that `solve --certificate` wrote, in exact fractions and without the solver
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
        after_help = "Each of --p, --psi and --d is a number, or FROM:TO:COUNT for that many evenly \
        spaced values. Every combination gets a row. Its nash_cost is the average cost if each request \
        acts selfishly, and its price_of_anarchy is that over the optimal cost. The columns regime and \
        equilibrium name the kinds of the two policies, which `solve` describes.\n\nExamples:\n  deferlab sweep --p 0:1:101 --psi 2 --d 1\n  \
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
    /// Claims to print in full, such as lemma-4.3 [default: a summary of all]
    #[arg(value_name = "ID")]
    pub ids: Vec<String>,

    /// List every claim on a line, with its ID and its verdict
    #[arg(long, conflicts_with_all = ["full", "ids"])]
    pub all: bool,

    /// Print every claim in full, with its statement, its evidence and any counterexample
    #[arg(long)]
    pub full: bool,

    /// Check at this probability of a request in a slot, in place of the built-in sample of
    /// parameters. It needs --psi and --d
    #[arg(long, allow_hyphen_values = true, requires_all = ["psi", "d"])]
    pub p: Option<String>,

    /// Check at this size of a request, in units of work. It needs --p and --d
    #[arg(long, allow_hyphen_values = true, requires_all = ["p", "d"])]
    pub psi: Option<String>,

    /// Check at this fee for deferring work. It needs --p and --psi
    #[arg(long, allow_hyphen_values = true, requires_all = ["p", "psi"])]
    pub d: Option<String>,

    /// Follow each sequence and series until it is within 2^-N of its limit: 16 to 8192 [default: 384]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    pub bits: Option<String>,
}

#[derive(Args)]
pub struct Problem {
    #[command(flatten)]
    pub definition: Definition,

    /// Which policy to find
    #[arg(long, value_enum, default_value_t = Criterion::Optimal)]
    pub criterion: Criterion,

    /// Significant digits of each exact result, correctly rounded: 1 to 10000 [default: 6 in text, 20
    /// in JSON]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    pub digits: Option<String>,

    /// Also print how much is deferred when these amounts of work are pending from earlier slots
    #[arg(
        long,
        value_name = "X,...",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    pub at: Vec<String>,

    /// With --at and a deadline of 3 or more: the sizes of the requests in the slots before this one,
    /// oldest first, with 0 for a slot without one [default: the largest size in each]
    #[arg(
        long,
        value_name = "SIZE,...",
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

    /// Also print the best policy for a request that plans for at most K more requests in a row, which
    /// is step K of the paper's value iteration: 0 to 200
    #[arg(
        long,
        value_name = "K",
        allow_hyphen_values = true,
        conflicts_with = "demand"
    )]
    pub stages: Option<String>,

    /// List this many of the amounts of work that a request can find pending, each with its long-run
    /// probability: 0 to 100 [default: 5]
    #[arg(
        long,
        value_name = "N",
        allow_hyphen_values = true,
        conflicts_with = "demand"
    )]
    pub atoms: Option<String>,

    /// Also print the expected total cost from each amount of pending work, until a slot comes without a
    /// request. JSON always has it. It exists with --psi and a deadline of 2, except for --criterion nash
    #[arg(long, conflicts_with = "no_pieces")]
    pub cost_function: bool,

    /// Print the costs without the policy's formulas, for a policy that has too many pieces to list
    #[arg(long)]
    pub no_pieces: bool,

    /// Also write a proof of a lower and an upper bound on the least average cost to this file, which
    /// `deferlab recheck` checks
    #[arg(long, value_name = "F.json")]
    pub certificate: Option<PathBuf>,
}

#[derive(Args)]
pub struct Recheck {
    /// The file that `solve --certificate` wrote
    #[arg(value_name = "F.json")]
    pub file: PathBuf,
}

#[derive(Args)]
pub struct Repro {
    /// The folder in which the report is written
    #[arg(long, value_name = "DIR", default_value = "paper-repro")]
    pub out: PathBuf,

    /// Write nothing, and exit with 1 if the folder differs from what would be written
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct Sweep {
    /// The probability that a request arrives in a time slot: 0 to 1
    #[arg(long, allow_hyphen_values = true, required_unless_present_any = ["p_after_idle", "p_after_busy"])]
    pub p: Option<String>,

    #[command(flatten)]
    pub bursts: Bursts,

    /// The size of a request, in units of work: 1e-100 to 1e100
    #[arg(long, allow_hyphen_values = true)]
    pub psi: String,

    /// The fee for deferring work to a later slot, charged as --waiting says: 0, or 1e-100 to 1e100
    #[arg(long, allow_hyphen_values = true)]
    pub d: String,

    /// What a request pays for each slot after which some of its work still waits
    #[arg(long, value_enum, default_value_t = Waiting::Fixed)]
    pub waiting: Waiting,

    /// A request must be finished within this many slots, its own included. Give numbers, ranges or
    /// none, with commas between
    #[arg(
        long,
        value_name = "L,...",
        allow_hyphen_values = true,
        default_value = "2"
    )]
    pub deadline: String,

    /// With a deadline above 2 a cost is only bounded. The bounds may differ by this share of the cost:
    /// 1e-12 to 0.1 [default: 1e-9]
    #[arg(long, allow_hyphen_values = true)]
    pub tolerance: Option<String>,

    /// Compute exactly, which is slower, and print this many significant digits: 1 to 10000 [default:
    /// 14 digits from floating point, of which the last may be off by one]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    pub digits: Option<String>,
}

#[derive(Args)]
pub struct Simulate {
    #[command(flatten)]
    pub problem: Problem,

    /// How many slots to simulate: at least 100/(p(1 - p)), which is 400 at p = 0.5, and at most 1e10
    #[arg(
        long,
        value_name = "N",
        allow_hyphen_values = true,
        default_value = "1e6"
    )]
    pub slots: String,

    /// The seed of the random arrivals. The same seed gives the same arrivals, whatever the policy and the number of cores
    #[arg(
        long,
        value_name = "S",
        allow_hyphen_values = true,
        default_value = "1"
    )]
    pub seed: String,
}
