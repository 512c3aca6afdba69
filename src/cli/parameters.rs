//! A model's parameters as output.

use std::fmt;

use deferlab::{Model, Real};
use serde::Serialize;

/// Enough to repeat in full what people type, so that a p just below 1 does not print as 1.000….
const DIGITS: usize = 50;

#[derive(Serialize)]
pub struct Parameters {
    p: String,
    psi: String,
    d: String,
}

impl Parameters {
    pub fn new(model: &Model<Real>) -> Self {
        let text = |value: &Real| {
            let long = format!("{value:.DIGITS$}");
            if long.parse().as_ref() == Ok(value) {
                long
            } else {
                value.to_string()
            }
        };
        Self {
            p: text(model.arrival_probability()),
            psi: text(model.demand()),
            d: text(model.waiting_cost()),
        }
    }
}

impl fmt::Display for Parameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "p = {}, ψ = {}, d = {}", self.p, self.psi, self.d)
    }
}
