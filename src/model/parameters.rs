//! The three parameters, checked, and the costs that they define.

use std::fmt;

use super::{Affine, Quadratic, Waiting};
use crate::number::{Number, Real, Scalar};
use crate::{Error, Result};

/// Keeps every intermediate value of the `f64` solvers finite.
const MAGNITUDES: std::ops::RangeInclusive<f64> = 1e-100..=1e100;

/// Each parameter's name, and the values that it may take.
const P: (&str, &str) = ("p", "a probability from 0 to 1");
const PSI: (&str, &str) = ("psi", "a positive number from 1e-100 to 1e100");
const D: (&str, &str) = ("d", "0, or a positive number from 1e-100 to 1e100");

/// In each slot a request of size ψ arrives with probability p. Part of it may be deferred to the
/// next slot, for a fee d. A slot costs the square of the load served in it.
/// [`with_waiting`](Self::with_waiting) makes the fee depend on the amount.
///
/// `Model<Real>` gives exact answers and `Model<f64>` fast ones, through the same methods.
#[derive(Clone, Debug, PartialEq)]
pub struct Model<S> {
    p: S,
    /// 1 − p, kept so that exact numbers share it.
    q: S,
    psi: S,
    d: S,
    waiting: Waiting,
}

impl<S: Scalar> Model<S> {
    /// For parameters that cannot be compared, such as symbols.
    pub(crate) fn unchecked(p: S, psi: S, d: S) -> Self {
        Self {
            q: S::int(1) - &p,
            p,
            psi,
            d,
            waiting: Waiting::Fixed,
        }
    }

    /// The same parameters, with waiting charged in this way. Every method then answers for that
    /// problem.
    ///
    /// ```
    /// use deferlab::{Model, Real, Waiting};
    ///
    /// let fixed = Model::parse("1/2", "2", "1")?;
    /// let linear = fixed.with_waiting(Waiting::Linear);
    /// assert_eq!(linear.waiting(), Waiting::Linear);
    /// assert!(linear.optimum().average_cost() < Real::from(2));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    #[must_use]
    pub fn with_waiting(self, waiting: Waiting) -> Self {
        Self { waiting, ..self }
    }

    /// How waiting is charged.
    pub fn waiting(&self) -> Waiting {
        self.waiting
    }

    /// What deferring an amount above 0 costs, as a function of that amount.
    pub(crate) fn waiting_price(&self) -> Quadratic<S> {
        let part = |kind| {
            if self.waiting == kind {
                self.d.clone()
            } else {
                S::int(0)
            }
        };
        Quadratic::new(
            part(Waiting::Quadratic),
            part(Waiting::Linear),
            part(Waiting::Fixed),
        )
    }

    /// The paper's p.
    pub fn arrival_probability(&self) -> &S {
        &self.p
    }

    /// The paper's ψ.
    pub fn demand(&self) -> &S {
        &self.psi
    }

    /// The paper's d.
    pub fn waiting_cost(&self) -> &S {
        &self.d
    }

    /// The three parameters (p, ψ, d), as copies that a formula can consume.
    pub(crate) fn p_psi_d(&self) -> (S, S, S) {
        (self.p.clone(), self.psi.clone(), self.d.clone())
    }

    /// q = 1 − p, the chance of a slot without a request.
    pub(crate) fn q(&self) -> S {
        self.q.clone()
    }

    /// (ψ + x − u)² + fee + (1 − p)u² for u = rule(x): this slot, and the next if it is empty.
    pub(crate) fn stage_cost(&self, rule: &Affine<S>, pays_fee: bool) -> Quadratic<S> {
        let load = Affine::new(S::int(1) - &rule.slope, self.psi.clone() - &rule.intercept);
        let service = load.squared().plus(&rule.squared().times(&self.q()));
        match self.waiting {
            _ if !pays_fee => service,
            Waiting::Fixed => service.raised(&self.d),
            _ => service.plus(&self.waiting_price().after(rule)),
        }
    }
}

impl<S: Number> Model<S> {
    /// Checks the parameters. At p = 0, p = 1 and d = 0, which the paper leaves out, every
    /// result is the limit from inside.
    ///
    /// ```
    /// use deferlab::Model;
    ///
    /// let model = Model::new(0.85, 2.0, 1.0)?;
    /// assert_eq!(model.to_string(), "p = 0.85, ψ = 2, d = 1");
    /// assert!(Model::new(1.5, 2.0, 1.0).is_err());
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless p lies in [0, 1], ψ in [1e-100, 1e100], and d in the same range or at zero.
    pub fn new(arrival_probability: S, demand: S, waiting_cost: S) -> Result<Self> {
        let (p, psi, d) = (arrival_probability, demand, waiting_cost);
        if !(S::int(0)..=S::int(1)).contains(&p) {
            return Err(Error::out_of_range(P.0, P.1));
        }
        if !MAGNITUDES.contains(&psi.to_f64()) {
            return Err(Error::out_of_range(PSI.0, PSI.1));
        }
        if d != S::int(0) && !MAGNITUDES.contains(&d.to_f64()) {
            return Err(Error::out_of_range(D.0, D.1));
        }
        Ok(Self::unchecked(p, psi, d))
    }

    /// The model with each parameter rounded to `f64`.
    ///
    /// ```
    /// use deferlab::Model;
    ///
    /// assert_eq!(Model::parse("17/20", "2", "1")?.to_f64(), Model::new(0.85, 2.0, 1.0)?);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn to_f64(&self) -> Model<f64> {
        self.convert(Number::to_f64)
    }

    /// The same model in exact arithmetic.
    ///
    /// ```
    /// use deferlab::Model;
    ///
    /// // The float 0.1 is a little more than a tenth.
    /// let exact = Model::new(0.1, 2.0, 1.0)?.to_real();
    /// assert_eq!(exact.arrival_probability().to_string(), "0.10000000000000000555");
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn to_real(&self) -> Model<Real> {
        self.convert(|value| value.to_real().expect("checked parameters are finite"))
    }

    pub(crate) fn convert<T: Scalar>(&self, change: impl Fn(&S) -> T) -> Model<T> {
        Model::unchecked(change(&self.p), change(&self.psi), change(&self.d))
            .with_waiting(self.waiting)
    }

    /// Refuses p = 1, where a run of arrivals never ends.
    pub(crate) fn require_finite_runs(&self) -> Result<()> {
        if self.p == S::int(1) {
            return Err(Error::Undefined(
                "at p = 1 a run of arrivals never ends, so its cost is infinite; \
                 the average cost and the relative cost function do exist"
                    .into(),
            ));
        }
        Ok(())
    }
}

impl Model<Real> {
    /// Reads the parameters exactly from text such as `0.85`, `27/8` or `1e-9`.
    ///
    /// ```
    /// use deferlab::Model;
    ///
    /// assert_eq!(Model::parse("0.85", "2", "1e-3")?, Model::parse("17/20", "2", "1/1000")?);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If one is not a number, or [`Model::new`] refuses it.
    pub fn parse(arrival_probability: &str, demand: &str, waiting_cost: &str) -> Result<Self> {
        let read = |(name, accepts): (&'static str, &str), text: &str| {
            text.parse()
                .map_err(|why| Error::out_of_range(name, format!("{accepts} ({why})")))
        };
        Self::new(
            read(P, arrival_probability)?,
            read(PSI, demand)?,
            read(D, waiting_cost)?,
        )
    }
}

/// Prints `p = 0.85, ψ = 2, d = 1`. A precision applies to each number. A waiting cost that is not
/// fixed is named after them.
impl<S: fmt::Display> fmt::Display for Model<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (label, value) in [
            ("p = ", &self.p),
            (", ψ = ", &self.psi),
            (", d = ", &self.d),
        ] {
            f.write_str(label)?;
            value.fmt(f)?;
        }
        match self.waiting {
            Waiting::Fixed => Ok(()),
            other => write!(f, ", {other} waiting cost"),
        }
    }
}
