//! The flags that say what the problem is.

use clap::Args;

use super::values::Waiting;

/// Arrivals that depend on the slot before.
#[derive(Args)]
pub struct Bursts {
    /// In place of --p, the probability of a request after a slot that had none: 0 to 1
    #[arg(
        long,
        value_name = "P0",
        allow_hyphen_values = true,
        requires = "p_after_busy",
        conflicts_with = "p"
    )]
    p_after_idle: Option<String>,

    /// ... and after a slot that had one: 0 to 1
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
    /// The probability of a request in a slot: 0 to 1
    #[arg(long, allow_hyphen_values = true, required_unless_present_any = ["demand", "p_after_idle", "p_after_busy"])]
    pub p: Option<String>,

    #[command(flatten)]
    pub bursts: Bursts,

    /// The size of a request: 1e-100 to 1e100
    #[arg(long, allow_hyphen_values = true, required_unless_present = "demand")]
    pub psi: Option<String>,

    /// In place of --p and --psi, a size and its probability; repeat it for several sizes. With bursts,
    /// the probabilities give only the proportions of the sizes
    #[arg(long, value_name = "PSI:P", allow_hyphen_values = true, conflicts_with_all = ["p", "psi"])]
    pub demand: Vec<String>,

    /// The slots within which a request must be finished, counting that of its arrival; or none
    #[arg(
        long,
        value_name = "L",
        allow_hyphen_values = true,
        default_value = "2"
    )]
    pub deadline: String,

    /// Where there is no closed form, how far apart the bounds on the cost may be, relatively: 1e-12 to
    /// 0.1 [default: 1e-9]
    #[arg(long, allow_hyphen_values = true)]
    pub tolerance: Option<String>,

    /// The fee for deferring, or its rate: 0, or 1e-100 to 1e100
    #[arg(long, allow_hyphen_values = true)]
    pub d: String,

    /// How waiting is charged
    #[arg(long, value_enum, default_value_t = Waiting::Fixed)]
    pub waiting: Waiting,
}
