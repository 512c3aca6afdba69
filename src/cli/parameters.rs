//! A model's parameters as output.

use std::fmt;

use deferlab::{Mixture, Model, Real, Waiting};
use serde::Serialize;

/// Enough to repeat in full what people type, so that a p just below 1 does not print as 1.000….
const DIGITS: usize = 50;

/// With more sizes than this, a heading only counts them.
const MOST_NAMED_SIZES: usize = 4;

#[derive(Clone, Serialize)]
pub struct Parameters {
    p: String,
    #[serde(flatten)]
    sizes: Sizes,
    d: String,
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
        }
    }

    pub fn of_mixture(mixture: &Mixture<Real>) -> Self {
        let demands = mixture.demands().map(|(size, probability)| Demand {
            size: given(&size),
            probability: given(&probability),
        });
        Self {
            sizes: Sizes::Demands(demands.collect()),
            ..Self::new(&mixture.mean())
        }
    }
}

impl fmt::Display for Parameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.sizes {
            Sizes::Psi(psi) => write!(f, "p = {}, ψ = {psi}", self.p)?,
            Sizes::Demands(all) if all.len() > MOST_NAMED_SIZES => {
                write!(f, "p = {}, {} sizes", self.p, all.len())?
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
        match self.waiting {
            Waiting::Fixed => Ok(()),
            other => write!(f, ", {other} waiting cost"),
        }
    }
}
