//! `solve`: the policy that the criterion names, its cost, and later questions about it.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use deferlab::report::{self, Plot};
use deferlab::{
    Affine, Bounds, Deadline, Error, Interrupt, Model, Number, Optimum, Piece, Policy, Real,
    Scalar, Solution, Strategy,
};
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::call::{Result, refuse, run};
use crate::curve::Curve;
use crate::numbers::{Digits, real};
use crate::problem::{Arguments, Criterion, Question};

/// The heuristic's own cost function can have a jump for each history of sizes. With no tolerance
/// given, its bounds are to the first of these that can be reached after the default.
const FALLBACKS: [f64; 3] = [1e-7, 1e-5, 1e-3];

/// The most pieces times digits in one list, which keeps it to tens of megabytes.
const MOST_LISTED_DIGITS: usize = 2_000_000;

/// No rule looks back over more slots than this.
const LONGEST_HISTORY: usize = 64;

pub struct Solved {
    pub question: Question,
    optimum: Solution<Real>,
    /// The average cost of the policy that was asked for.
    pub cost: Bounds<Real>,
    /// How far apart those bounds may be, unless the cost is exact.
    tolerance: Option<f64>,
    /// Policies can have very many pieces, so they are listed when they are first used.
    exact: OnceLock<Result<Option<Vec<Policy<Real>>>>>,
    strategy: OnceLock<Result<Arc<Strategy>>>,
}

impl Solved {
    pub fn new(question: Question) -> Result<Self> {
        let optimum = question.problem.solve(question.tolerance)?;
        let mut solved = Self {
            cost: optimum.average_cost.clone(),
            tolerance: optimum.search.as_ref().map(|_| question.tolerance),
            question,
            optimum,
            exact: OnceLock::new(),
            strategy: OnceLock::new(),
        };
        match solved.question.criterion {
            Criterion::Nash => {
                let cost = solved.model().equilibrium().cost_per_request()
                    * solved.question.problem.busy_share();
                (solved.cost.low, solved.cost.high) = (cost.clone(), cost);
            }
            // With one size, the approximate policy acts from an empty system as the optimal one does.
            Criterion::Approximate if solved.optimum.closed_form().is_none() => {
                solved.evaluate_heuristic()?
            }
            _ => {}
        }
        Ok(solved)
    }

    fn evaluate_heuristic(&mut self) -> Result<()> {
        let (question, strategy) = (&self.question, self.strategy()?);
        let mut tolerance = question.tolerance;
        let mut found = question.problem.average_cost(&strategy, tolerance);
        for wider in FALLBACKS {
            if !question.has_own_tolerance && matches!(found, Err(Error::Limit(_))) {
                (found, tolerance) = (question.problem.average_cost(&strategy, wider), wider);
            }
        }
        (self.cost, self.tolerance) = (found?, Some(tolerance));
        Ok(())
    }

    /// Proves the bounds if that is asked for or costs little, and says whether they are now rigorous.
    fn prove(&mut self, file: Option<PathBuf>) -> Result<bool> {
        let (problem, tolerance) = (&self.question.problem, self.question.tolerance);
        let is_search = self.tolerance.is_some();
        let certificate = match file {
            Some(file) => {
                let certificate = problem.certify(&self.optimum, tolerance)?;
                Interrupt::check();
                certificate.write(file)?;
                Some(certificate)
            }
            None if is_search && self.question.criterion == Criterion::Optimal => {
                problem.certify_if_cheap(&self.optimum, tolerance)
            }
            None => None,
        };
        if let Some(certificate) = certificate.as_ref().filter(|_| is_search) {
            let [low, high] = certificate.bounds();
            (self.cost.low, self.cost.high) = (low.parse()?, high.parse()?);
        }
        Ok(!is_search || certificate.is_some())
    }

    /// For one size, the model that holds within a run of arrivals.
    fn model(&self) -> Model<Real> {
        self.question.problem.within_a_run().mean()
    }

    /// The closed forms of the optimum, if that is what was asked for.
    fn closed_optimum(&self) -> Option<&Optimum<Real>> {
        let is_asked_for = self.question.criterion == Criterion::Optimal;
        self.optimum.closed_form().filter(|_| is_asked_for)
    }

    /// One exact policy for each size, if there is a formula for them.
    pub fn exact(&self) -> Result<Option<&[Policy<Real>]>> {
        let list = || {
            Ok(
                match (self.question.criterion, self.optimum.closed_form()) {
                    (Criterion::Optimal, None) => None,
                    (Criterion::Optimal, Some(optimum)) => Some(vec![optimum.policy()?]),
                    (Criterion::Nash, _) => Some(vec![self.model().equilibrium().policy()?]),
                    (Criterion::Approximate, Some(_)) => {
                        Some(vec![self.model().approximate_policy()])
                    }
                    (Criterion::Approximate, None) => {
                        Some(self.question.problem.within_a_run().heuristic())
                    }
                },
            )
        };
        let listed = self.exact.get_or_init(list).as_ref();
        listed.map(Option::as_deref).map_err(Clone::clone)
    }

    pub fn strategy(&self) -> Result<Arc<Strategy>> {
        let round = || {
            Ok(Arc::new(match self.exact()? {
                Some(exact) => {
                    let rounded: Vec<_> = exact.iter().map(Policy::to_f64).collect();
                    self.question.problem.strategy_from(&rounded)?
                }
                None => self.optimum.strategy()?,
            }))
        };
        self.strategy.get_or_init(round).clone()
    }

    /// The index of the size that a slot brings, or `None` for 0.
    fn arrival(&self, name: &str, text: &str) -> Result<Option<usize>> {
        let work = real(name, text)?;
        let sizes = || self.question.problem.sizes().map(|(size, _)| size);
        // The float nearest to a size such as 1/3 names it too.
        let index = (sizes().position(|size| *size == work))
            .or_else(|| sizes().position(|size| size.to_f64() == work.to_f64()));
        if index.is_none() && work != Real::int(0) {
            return refuse(format!(
                "{name} must be the size of a request in this problem, or 0 for a slot with none, \
                 and {text} is neither"
            ));
        }
        Ok(index)
    }

    /// What this slot brings. With one size it may go unsaid.
    fn now(&self, size: Option<&str>) -> Result<Option<usize>> {
        match size {
            Some(size) => self.arrival("size", size),
            None if self.question.problem.sizes().len() == 1 => Ok(Some(0)),
            None => refuse("this problem has several sizes; say which arrives, with size="),
        }
    }

    fn curve(&self, size: Option<&str>, recent: Option<&[String]>) -> Result<Curve> {
        let largest = Some(self.question.problem.sizes().len() - 1);
        let mut arrivals = vec![largest; LONGEST_HISTORY];
        for text in recent.unwrap_or_default() {
            arrivals.push(self.arrival("each slot in recent", text)?);
        }
        arrivals.push(self.now(size)?);
        Ok(Curve::new(self.strategy()?, arrivals))
    }

    fn pieces(
        &self,
        size: Option<&str>,
        recent: Option<&[String]>,
        digits: Digits,
    ) -> Result<Value> {
        if let (Some(exact), Some(index), Some(shown)) = (self.exact()?, self.now(size)?, digits.0)
        {
            let pieces = exact[index].pieces();
            if pieces.len() * shown > MOST_LISTED_DIGITS {
                return refuse(format!(
                    "{} pieces times {shown} digits pass the limit of {MOST_LISTED_DIGITS}; ask \
                     for fewer digits",
                    pieces.len()
                ));
            }
            return Ok(lines(pieces, |value| digits.number(value)));
        }
        // A float has no guaranteed digits, so it gets just those that identify it.
        let float = |value: &f64| match digits.0 {
            Some(_) => json!({ "$decimal": format!("{:?}", value + 0.0) }),
            None => json!(value + 0.0),
        };
        Ok(lines(self.curve(size, recent)?.pieces(), float))
    }

    fn deferred(&self, pending: &Real, size: Option<&str>) -> Result<Real> {
        let Some(index) = self.now(size)? else {
            return refuse("a slot with no request has no exact rule; call the policy itself");
        };
        if let Some(optimum) = self.closed_optimum() {
            return Ok(optimum.deferred(pending)?);
        }
        match self.exact()? {
            Some(exact) => Ok(exact[index].at(pending)?),
            None => refuse(
                "this policy has no closed form, and so no guaranteed digits; call the policy \
                 itself for floats",
            ),
        }
    }

    fn plot(&self) -> Result<Plot> {
        let problem = &self.question.problem;
        let title = match self.question.criterion {
            Criterion::Optimal => "Optimal policy",
            Criterion::Nash => "Symmetric Nash equilibrium",
            Criterion::Approximate => "The paper's approximate policy",
        };
        let in_a_run = match problem.is_bursty() {
            true => format!("{title}; p is after a busy slot"),
            false => title.into(),
        };
        let (run, strategy) = (problem.within_a_run(), self.strategy()?);
        Ok(match (self.exact()?, strategy.two_slot_policies()) {
            (Some([policy]), _) => report::plot_policy(&self.model(), policy, &in_a_run),
            (Some(exact), _) => report::plot_policies(run, exact, &in_a_run),
            (None, Some(policies)) if problem.deadline() == Deadline::Slots(2) => {
                let exact: Vec<_> = policies.iter().map(Policy::to_real).collect();
                report::plot_policies(run, &exact, &in_a_run)
            }
            _ => report::plot_strategy(problem, &strategy, title),
        }?)
    }

    fn summary(&self, is_rigorous: bool, digits: Digits) -> Value {
        let (criterion, search) = (self.question.criterion, self.optimum.search.as_ref());
        let shape = self.optimum.closed_form().map(|optimum| match criterion {
            Criterion::Nash => {
                let equilibrium = self.model().equilibrium();
                (equilibrium.kind().name(), equilibrium.description())
            }
            _ => (optimum.regime().name(), optimum.description()),
        });
        let least = match criterion {
            Criterion::Optimal => &self.cost,
            _ => &self.optimum.average_cost,
        };
        let anarchy = (criterion == Criterion::Nash).then(|| self.model().price_of_anarchy());
        let sizes = self.question.problem.sizes();
        json!({
            "average_cost": digits.within(&self.cost),
            "average_cost_bounds": digits.bounds(&self.cost),
            "optimal_average_cost": digits.within(least),
            "is_exact": self.tolerance.is_none(),
            "bounds_allow_for_rounding": is_rigorous,
            "tolerance": self.tolerance,
            "regime": shape.map(|(name, _)| name),
            "regime_description": shape.map(|(_, description)| description),
            "price_of_anarchy": anarchy.map(|ratio| digits.number(&ratio)),
            "backlog_cap": search.and_then(|search| search.backlog_cap),
            "sufficient_deadline": search.and_then(|search| search.sufficient_deadline),
            "sizes": sizes.map(|(size, _)| size.to_f64()).collect::<Vec<_>>(),
        })
    }
}

fn lines<S>(pieces: &[Piece<S, Affine<S>>], number: impl Fn(&S) -> Value) -> Value {
    let line = |piece: &Piece<S, Affine<S>>| {
        json!({
            "start": number(&piece.from),
            "end": number(&piece.to),
            "includes_start": piece.includes_from,
            "includes_end": piece.includes_to,
            "slope": number(&piece.formula.slope),
            "intercept": number(&piece.formula.intercept),
        })
    };
    pieces.iter().map(line).collect()
}

/// A solved problem, which answers further questions.
#[pyclass(frozen, module = "deferlab._native")]
pub struct Answer(pub Arc<Solved>);

impl Answer {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&Solved) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let solved = Arc::clone(&self.0);
        run(py, move || question(&solved))
    }
}

#[pymethods]
impl Answer {
    fn curve(
        &self,
        py: Python<'_>,
        size: Option<String>,
        recent: Option<Vec<String>>,
    ) -> PyResult<Curve> {
        self.ask(py, move |solved| {
            solved.curve(size.as_deref(), recent.as_deref())
        })
    }

    fn pieces(
        &self,
        py: Python<'_>,
        size: Option<String>,
        recent: Option<Vec<String>>,
        digits: Option<String>,
    ) -> PyResult<String> {
        self.ask(py, move |solved| {
            let digits = Digits::read(digits.as_deref())?;
            let pieces = solved.pieces(size.as_deref(), recent.as_deref(), digits)?;
            Ok(pieces.to_string())
        })
    }

    fn deferred(
        &self,
        py: Python<'_>,
        pending: String,
        size: Option<String>,
        digits: Option<String>,
    ) -> PyResult<String> {
        self.ask(py, move |solved| {
            let digits = Digits::read(digits.as_deref())?;
            let deferred = solved.deferred(&real("pending", &pending)?, size.as_deref())?;
            Ok(digits.number(&deferred).to_string())
        })
    }

    fn cost(&self, py: Python<'_>, pending: String, digits: Option<String>) -> PyResult<String> {
        self.ask(py, move |solved| {
            let Some(optimum) = solved.closed_optimum() else {
                return refuse(
                    "the cost from a state is offered for one size, deadline=2 and \
                     criterion='optimal' alone",
                );
            };
            let cost = optimum.cost(&real("pending", &pending)?)?;
            Ok(Digits::read(digits.as_deref())?.number(&cost).to_string())
        })
    }

    fn worst_known_price_of_anarchy(
        &self,
        py: Python<'_>,
        digits: Option<String>,
    ) -> PyResult<String> {
        self.ask(py, move |solved| {
            let ratio = solved.model().worst_known_equilibrium().price_of_anarchy;
            Ok(Digits::read(digits.as_deref())?.number(&ratio).to_string())
        })
    }

    /// The drawing as SVG, which is also written to `file` if there is one.
    fn plot(&self, py: Python<'_>, file: Option<PathBuf>) -> PyResult<String> {
        self.ask(py, move |solved| keep(&solved.plot()?, file))
    }
}

/// The text of `plot`, after writing it to `file` if there is one.
pub fn keep(plot: &Plot, file: Option<PathBuf>) -> Result<String> {
    Interrupt::check();
    file.map(|file| plot.write(&file)).transpose()?;
    Ok(plot.svg().into())
}

#[pyfunction]
pub fn solve(
    py: Python<'_>,
    problem: Arguments,
    digits: Option<String>,
    certificate: Option<PathBuf>,
) -> PyResult<(Answer, String)> {
    run(py, move || {
        let (question, digits) = (problem.read()?, Digits::read(digits.as_deref())?);
        if certificate.is_some() {
            if question.criterion != Criterion::Optimal {
                return refuse(
                    "a certificate proves bounds on the least average cost, so it needs \
                     criterion='optimal'; leave out one of them",
                );
            }
            question.problem.check_certifiable()?;
        }
        let mut solved = Solved::new(question)?;
        Interrupt::check();
        let is_rigorous = solved.prove(certificate)?;
        let summary = solved.summary(is_rigorous, digits).to_string();
        Ok((Answer(Arc::new(solved)), summary))
    })
}
