//! A problem's parameters as output.

use std::fmt;

use deferlab::{Deadline, Model, Problem, Real, Waiting};
use serde::{Serialize, Serializer};

use super::figure::Figure;
use super::rounding::Rounding;
use super::text::{counted, listed};

/// With more sizes than this, a heading only counts them.
const MOST_NAMED_SIZES: usize = 4;

#[derive(Clone, Serialize)]
pub struct Parameters {
    /// The share of busy slots.
    p: Figure,
    #[serde(flatten)]
    bursts: Option<Bursts>,
    #[serde(flatten)]
    sizes: Sizes,
    d: Figure,
    #[serde(
        skip_serializing_if = "Option::is_none",
        serialize_with = "slots_or_none"
    )]
    deadline: Option<Deadline>,
    #[serde(skip)]
    waiting: Waiting,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "lowercase")]
enum Sizes {
    Psi(Figure),
    Demands(Vec<Demand>),
}

#[derive(Clone, Serialize)]
struct Demand {
    size: Figure,
    probability: Figure,
}

#[derive(Clone, Serialize)]
struct Bursts {
    p_after_idle: Figure,
    p_after_busy: Figure,
}

fn slots_or_none<W: Serializer>(deadline: &Option<Deadline>, writer: W) -> Result<W::Ok, W::Error> {
    match deadline {
        Some(Deadline::Slots(slots)) => slots.serialize(writer),
        _ => writer.serialize_str("none"),
    }
}

/// What a slot brings, as its size or as 0.
pub fn demands(problem: &Problem<Real>) -> impl Fn(&Option<usize>) -> Figure {
    let sizes: Vec<_> = problem.sizes().map(|(size, _)| given(size)).collect();
    move |arrival| arrival.map_or(given(&Real::default()), |size| sizes[size].clone())
}

fn given(value: &Real) -> Figure {
    Figure::Given(value.clone())
}

fn typed(parameter: &Figure) -> String {
    Rounding::Short.number(parameter)
}

impl Parameters {
    pub fn new(model: &Model<Real>) -> Self {
        Self {
            p: given(model.arrival_probability()),
            sizes: Sizes::Psi(given(model.demand())),
            d: given(model.waiting_cost()),
            waiting: model.waiting(),
            bursts: None,
            deadline: None,
        }
    }

    pub fn of_problem(problem: &Problem<Real>, lists_demands: bool, names_bursts: bool) -> Self {
        let (run, busy) = (
            Self::new(&problem.within_a_run().mean()),
            problem.busy_share(),
        );
        let demands = problem.sizes().map(|(size, share)| Demand {
            size: given(size),
            probability: given(&(share * &busy)),
        });
        Self {
            p: given(&busy),
            bursts: names_bursts.then(|| Bursts {
                p_after_idle: given(problem.after_idle()),
                p_after_busy: given(problem.after_busy()),
            }),
            sizes: if lists_demands {
                Sizes::Demands(demands.collect())
            } else {
                run.sizes.clone()
            },
            deadline: Some(problem.deadline()),
            ..run
        }
    }

    /// Whether both have one size, and the same p, ψ and d.
    pub fn has_the_numbers_of(&self, other: &Self) -> bool {
        let numbers = |all: &Self| match &all.sizes {
            Sizes::Psi(psi) => Some([&all.p, psi, &all.d].map(Figure::value)),
            Sizes::Demands(_) => None,
        };
        numbers(self).is_some_and(|own| Some(own) == numbers(other))
    }

    /// The problem as three clauses: the arrivals, the deadline and the waiting cost.
    pub fn in_words(&self) -> String {
        let d = typed(&self.d);
        let deadline = match self.deadline.unwrap_or(Deadline::Slots(2)) {
            Deadline::Slots(slots) => format!("must be finished within {}", counted(slots, "slot")),
            _ => "has no deadline".into(),
        };
        let each_slot = match self.deadline {
            None | Some(Deadline::Slots(..=2)) => "",
            _ => " for each slot",
        };
        let waiting = match self.waiting {
            Waiting::Fixed if each_slot.is_empty() => {
                format!("pays the fee d = {d} if any of its work is deferred")
            }
            Waiting::Fixed => {
                format!("pays the fee d = {d} for each slot that leaves it unfinished")
            }
            waiting => format!(
                "the work u that waits costs d·u{}{each_slot} with d = {d} (the {waiting} waiting cost)",
                if waiting == Waiting::Linear { "" } else { "²" }
            ),
        };
        let arrivals = self.arrivals_in_words();
        match self.waiting {
            Waiting::Fixed => format!("{arrivals}, and a request {deadline} and {waiting}"),
            _ => format!("{arrivals}, a request {deadline}, and {waiting}"),
        }
    }

    fn arrivals_in_words(&self) -> String {
        let chance = match &self.bursts {
            Some(bursts) => format!(
                "{} after a slot without one and {} after a slot with one",
                typed(&bursts.p_after_idle),
                typed(&bursts.p_after_busy)
            ),
            None => format!("p = {}", typed(&self.p)),
        };
        let request = match &self.sizes {
            Sizes::Psi(psi) => format!("of size ψ = {} with probability {chance}", typed(psi)),
            Sizes::Demands(all) if all.len() > MOST_NAMED_SIZES => {
                format!("of one of {} sizes with probability {chance}", all.len())
            }
            Sizes::Demands(all) if self.bursts.is_some() => {
                let sizes: Vec<_> = all.iter().map(|one| typed(&one.size)).collect();
                format!("of size {} with probability {chance}", listed(&sizes, "or"))
            }
            Sizes::Demands(all) => {
                let each = all.iter().map(|one| {
                    let (size, chance) = (typed(&one.size), typed(&one.probability));
                    format!("of size {size} with probability {chance}")
                });
                listed(&each.collect::<Vec<_>>(), "or")
            }
        };
        format!("each slot brings a request {request}")
    }
}

impl fmt::Display for Parameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let chance = match &self.bursts {
            Some(bursts) => format!(
                "p = {} after an idle slot and {} after a busy one",
                typed(&bursts.p_after_idle),
                typed(&bursts.p_after_busy)
            ),
            None => format!("p = {}", typed(&self.p)),
        };
        match &self.sizes {
            Sizes::Psi(psi) => write!(f, "{chance}, ψ = {}", typed(psi))?,
            Sizes::Demands(all) if all.len() > MOST_NAMED_SIZES => {
                write!(f, "{chance}, {} sizes", all.len())?
            }
            Sizes::Demands(all) if self.bursts.is_some() => {
                let sizes: Vec<_> = all.iter().map(|one| typed(&one.size)).collect();
                write!(f, "{chance}, sizes {}", sizes.join(" "))?;
            }
            Sizes::Demands(all) => {
                let pairs: Vec<_> = all
                    .iter()
                    .map(|one| format!("{}:{}", typed(&one.size), typed(&one.probability)))
                    .collect();
                write!(f, "demands {}", pairs.join(" "))?;
            }
        }
        write!(f, ", d = {}", typed(&self.d))?;
        if self.waiting != Waiting::Fixed {
            write!(f, ", {} waiting cost", self.waiting)?;
        }
        match self.deadline {
            None | Some(Deadline::Slots(2)) => Ok(()),
            Some(Deadline::Slots(slots)) => write!(f, ", deadline of {}", counted(slots, "slot")),
            Some(_) => write!(f, ", no deadline"),
        }
    }
}
