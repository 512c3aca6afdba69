//! The arguments that describe a problem, checked.

use deferlab::{Deadline, Mixture, Model, Problem, Real};
use pyo3::FromPyObject;

use crate::call::{Result, refuse};
use crate::numbers::{one_of, real, tolerance, waiting};

#[derive(Clone, Copy, PartialEq)]
pub enum Criterion {
    Optimal,
    Nash,
    Approximate,
}

/// A problem as the package hands it over, with each number as text.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Arguments {
    p: Option<String>,
    psi: Option<String>,
    d: Option<String>,
    demands: Option<Vec<(String, String)>>,
    p_after_idle: Option<String>,
    p_after_busy: Option<String>,
    deadline: String,
    waiting: String,
    criterion: String,
    tolerance: Option<String>,
}

/// A problem, and what is asked about it.
pub struct Question {
    pub problem: Problem<Real>,
    pub criterion: Criterion,
    pub tolerance: f64,
    /// Whether the caller chose that tolerance.
    pub has_own_tolerance: bool,
}

/// The two chances of bursts, which come together or not at all.
pub fn bursts<T>(after_idle: Option<T>, after_busy: Option<T>) -> Result<Option<(T, T)>> {
    if after_idle.is_some() != after_busy.is_some() {
        return refuse("p_after_idle and p_after_busy go together; give both, or p alone");
    }
    Ok(after_idle.zip(after_busy))
}

impl Arguments {
    pub fn read(&self) -> Result<Question> {
        let Some(d) = &self.d else {
            return refuse("give d, the fee for deferring or its rate");
        };
        let bursts = bursts(self.p_after_idle.as_ref(), self.p_after_busy.as_ref())?;
        let requests = match (&self.p, &self.psi, &self.demands, bursts) {
            (Some(p), Some(psi), None, None) => Model::parse(p, psi, d)?.into(),
            // Any chance will do until those of the bursts take its place.
            (None, Some(psi), None, Some(_)) => Model::parse("1", psi, d)?.into(),
            (None, None, Some(demands), _) => {
                let pairs = demands.iter().map(|(size, chance)| {
                    let size = real("a size in demands", size)?;
                    Ok((size, real("a probability in demands", chance)?))
                });
                Mixture::new(pairs.collect::<Result<Vec<_>>>()?, real("d", d)?)?
            }
            (Some(_), _, _, Some(_)) => {
                return refuse("p_after_idle and p_after_busy take the place of p; leave out p");
            }
            (_, _, Some(_), _) => {
                return refuse("demands takes the place of p and psi; leave those out");
            }
            _ => return refuse("give p and psi, or demands={size: probability, ...}"),
        };
        let mut problem = Problem::from(requests.with_waiting(waiting(&self.waiting)?))
            .with_deadline(self.deadline.parse()?)?;
        if let Some((after_idle, after_busy)) = bursts {
            problem = problem.parse_bursts(after_idle, after_busy)?;
        }
        Ok(Question {
            criterion: self.criterion(&problem)?,
            problem,
            tolerance: tolerance(self.tolerance.as_deref())?,
            has_own_tolerance: self.tolerance.is_some(),
        })
    }

    fn criterion(&self, problem: &Problem<Real>) -> Result<Criterion> {
        let choices = [
            ("optimal", Criterion::Optimal),
            ("nash", Criterion::Nash),
            ("approximate", Criterion::Approximate),
        ];
        match one_of("criterion", &self.criterion, &choices)? {
            Criterion::Optimal => Ok(Criterion::Optimal),
            _ if problem.deadline() != Deadline::Slots(2) => refuse(format!(
                "criterion='{}' is offered for a deadline of 2 slots alone; use deadline=2, or \
                 criterion='optimal'",
                self.criterion
            )),
            Criterion::Nash if problem.sizes().len() > 1 => refuse(
                "an equilibrium with several sizes is not offered; give one size, or another \
                 criterion",
            ),
            other => Ok(other),
        }
    }
}
