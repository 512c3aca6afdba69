//! The flags that say what the problem is.

use clap::Args;

use super::values::Waiting;

/// Arrivals that depend on the slot before.
#[derive(Args)]
pub struct Bursts {
    /// For requests that come in bursts: the probability of a request after a slot that had none, from
    /// 0 to 1. With --p-after-busy, it takes the place of --p
    #[arg(
        long,
        value_name = "P0",
        allow_hyphen_values = true,
        requires = "p_after_busy",
        conflicts_with = "p"
    )]
    p_after_idle: Option<String>,

    /// For requests that come in bursts: the probability of a request after a slot that had one, from
    /// 0 to 1. With --p-after-idle, it takes the place of --p
    #[arg(
        long,
        value_name = "P1",
        allow_hyphen_values = true,
        requires = "p_after_idle",
        conflicts_with = "p"
    )]
    p_after_busy: Option<String>,
}

impl Bursts {
    /// The chances after an idle slot and after a busy one, if they were given.
    pub fn chances(&self) -> Option<(&str, &str)> {
        self.p_after_idle
            .as_deref()
            .zip(self.p_after_busy.as_deref())
    }
}

#[derive(Args)]
pub struct Definition {
    /// The probability that a request arrives in a time slot: 0 to 1
    #[arg(long, allow_hyphen_values = true, required_unless_present_any = ["demand", "p_after_idle", "p_after_busy"])]
    pub p: Option<String>,

    #[command(flatten)]
    pub bursts: Bursts,

    /// The size of a request, in units of work: 1e-100 to 1e100
    #[arg(long, allow_hyphen_values = true, required_unless_present = "demand")]
    pub psi: Option<String>,

    /// In place of --p and --psi: a size of request, and the probability that a slot brings one, as in
    /// 3:0.7. Repeat it for several sizes. With --p-after-idle, the probabilities give only the
    /// proportions of the sizes
    #[arg(long, value_name = "SIZE:P", allow_hyphen_values = true, conflicts_with_all = ["p", "psi"])]
    pub demand: Vec<String>,

    /// A request must be finished within this many slots, its own included; none means no deadline
    #[arg(
        long,
        value_name = "L",
        allow_hyphen_values = true,
        default_value = "2"
    )]
    pub deadline: String,

    /// With --demand or a deadline above 2, the optimal cost is only bounded. The bounds may differ by
    /// this share of the cost: 1e-12 to 0.1 [default: 1e-9]
    #[arg(long, allow_hyphen_values = true)]
    pub tolerance: Option<String>,

    /// The fee for deferring work to a later slot, charged as --waiting says: 0, or 1e-100 to 1e100
    #[arg(long, allow_hyphen_values = true)]
    pub d: String,

    /// What a request pays for each slot after which some of its work still waits
    #[arg(long, value_enum, default_value_t = Waiting::Fixed)]
    pub waiting: Waiting,
}
