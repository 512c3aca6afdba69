//! A problem's parameters as output.

use std::fmt;

use deferlab::{Deadline, Model, Problem, Real, Waiting};
use serde::{Serialize, Serializer};

/// Enough to repeat in full what people type, so that a p just below 1 does not print as 1.000….
const DIGITS: usize = 50;

/// With more sizes than this, a heading only counts them.
const MOST_NAMED_SIZES: usize = 4;

#[derive(Clone, Serialize)]
pub struct Parameters {
    /// The share of busy slots.
    p: String,
    #[serde(flatten)]
    bursts: Option<Bursts>,
    #[serde(flatten)]
    sizes: Sizes,
    d: String,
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
    Psi(String),
    Demands(Vec<Demand>),
}

#[derive(Clone, Serialize)]
struct Demand {
    size: String,
    probability: String,
}

#[derive(Clone, Serialize)]
struct Bursts {
    p_after_idle: String,
    p_after_busy: String,
}

fn slots_or_none<W: Serializer>(deadline: &Option<Deadline>, writer: W) -> Result<W::Ok, W::Error> {
    match deadline {
        Some(Deadline::Slots(slots)) => slots.serialize(writer),
        _ => writer.serialize_str("none"),
    }
}

/// Writes what a slot brings as its size, or as 0.
pub fn demand_texts(problem: &Problem<Real>) -> impl Fn(&Option<usize>) -> String {
    let sizes: Vec<_> = problem.sizes().map(|(size, _)| given(size)).collect();
    move |arrival| arrival.map_or("0".into(), |size| sizes[size].clone())
}

/// A parameter as it was given.
pub fn given(value: &Real) -> String {
    let long = format!("{value:.DIGITS$}");
    if long.parse().as_ref() == Ok(value) {
        long
    } else {
        value.to_string()
    }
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
}

impl fmt::Display for Parameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let chance = match &self.bursts {
            Some(Bursts {
                p_after_idle,
                p_after_busy,
            }) => {
                format!("p = {p_after_idle} after an idle slot and {p_after_busy} after a busy one")
            }
            None => format!("p = {}", self.p),
        };
        match &self.sizes {
            Sizes::Psi(psi) => write!(f, "{chance}, ψ = {psi}")?,
            Sizes::Demands(all) if all.len() > MOST_NAMED_SIZES => {
                write!(f, "{chance}, {} sizes", all.len())?
            }
            Sizes::Demands(all) if self.bursts.is_some() => {
                let sizes: Vec<_> = all.iter().map(|one| one.size.as_str()).collect();
                write!(f, "{chance}, sizes {}", sizes.join(" "))?;
            }
            Sizes::Demands(all) => {
                let pairs: Vec<_> = all
                    .iter()
                    .map(|one| format!("{}:{}", one.size, one.probability))
                    .collect();
                write!(f, "demands {}", pairs.join(" "))?;
            }
        }
        write!(f, ", d = {}", self.d)?;
        if self.waiting != Waiting::Fixed {
            write!(f, ", {} waiting cost", self.waiting)?;
        }
        match self.deadline {
            None | Some(Deadline::Slots(2)) => Ok(()),
            Some(Deadline::Slots(1)) => write!(f, ", deadline of 1 slot"),
            Some(Deadline::Slots(slots)) => write!(f, ", deadline of {slots} slots"),
            Some(_) => write!(f, ", no deadline"),
        }
    }
}
