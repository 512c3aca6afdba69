//! Requests of several sizes.

use super::{Model, Policy, Waiting};
use crate::number::{Number, Real, abs, min};
use crate::{Error, Result};

/// The most different sizes in a [`Mixture`].
pub const MAX_SIZES: usize = 256;

/// In each slot a request of size ψᵢ arrives with probability pᵢ, and none with the rest.
///
/// A policy for it is one [`Policy`] for each size, in rising order of size. Each takes a pending
/// service from 0 to the largest size, and defers at most its own size.
///
/// ```
/// use deferlab::{Mixture, Number, Waiting};
///
/// let mixture = Mixture::parse(&["1:0.2", "3:0.7"], "1")?.with_waiting(Waiting::Quadratic);
/// let optimum = mixture.optimum(1e-9)?;
/// assert!((optimum.average_cost.high.to_f64() - 6.274860).abs() < 1e-6);
/// assert!(optimum.policies[1].at(&0.0)? > 0.0);
/// # Ok::<(), deferlab::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Mixture<S> {
    /// For each size, its share of the requests, and the model in which every request has it.
    sizes: Vec<(S, Model<S>)>,
}

fn refuse<T>(accepts: impl Into<String>) -> Result<T> {
    Err(Error::out_of_range("demand", accepts))
}

impl<S: Number> Mixture<S> {
    /// Checks the pairs (ψᵢ, pᵢ), sorts them, and merges repeated sizes. Waiting costs a fixed
    /// fee, unless you go on to [`with_waiting`](Self::with_waiting).
    ///
    /// ```
    /// use deferlab::Mixture;
    ///
    /// let mixture = Mixture::new([(3.0, 0.25), (1.0, 0.125), (1.0, 0.125)], 1.0)?;
    /// assert!(mixture.demands().eq([(1.0, 0.25), (3.0, 0.25)]));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there are no sizes or over [`MAX_SIZES`]; if a size or d is one that [`Model::new`]
    /// refuses; or if a probability is negative, or they sum past 1.
    pub fn new(demands: impl IntoIterator<Item = (S, S)>, waiting_cost: S) -> Result<Self> {
        let base = Model::new(S::int(0), S::int(1), waiting_cost)?;
        let sized = |p: &S, size: S| Model::new(p.clone(), size, base.waiting_cost().clone());
        let (mut merged, mut total): (Vec<(S, S)>, S) = (Vec::new(), S::int(0));
        for (number, (size, probability)) in (1..).zip(demands) {
            if sized(&S::int(0), size.clone()).is_err() {
                return refuse(format!(
                    "given a positive size from 1e-100 to 1e100, and demand number {number} has another"
                ));
            }
            if !(S::int(0)..=S::int(1)).contains(&probability) {
                return refuse(format!(
                    "given a probability from 0 to 1, and demand number {number} has another"
                ));
            }
            total = total + &probability;
            let place = merged.partition_point(|(known, _)| *known < size);
            match merged.get_mut(place).filter(|(known, _)| *known == size) {
                Some((_, sum)) => *sum = probability + &*sum,
                None => merged.insert(place, (size, probability)),
            }
            if merged.len() > MAX_SIZES {
                return refuse(format!(
                    "at most {MAX_SIZES} different sizes; round them to fewer"
                ));
            }
        }
        let count = S::int(merged.len() as i32);
        if merged.is_empty() {
            return refuse("given for at least one size");
        }
        if total > S::int(1) + S::rounding() * &count {
            let sum = total.to_real().expect("the probabilities are finite");
            return refuse(format!(
                "given probabilities that sum to at most 1, as a slot has at most one request; \
                 these sum to {sum}"
            ));
        }
        let p = min(total.clone(), S::int(1));
        let sizes = merged.into_iter().map(|(size, probability)| {
            // With no requests at all, any shares will do.
            let share = if total == S::int(0) {
                S::int(1) / &count
            } else {
                probability / &total
            };
            Ok((share, sized(&p, size)?))
        });
        Ok(Self {
            sizes: sizes.collect::<Result<_>>()?,
        })
    }

    /// Checks a list of each size's share of the requests, and its model. The models may differ in their
    /// sizes alone. Unlike [`new`](Self::new), this rounds nothing.
    pub(crate) fn from_shares(sizes: Vec<(S, Model<S>)>) -> Result<Self> {
        if !(1..=MAX_SIZES).contains(&sizes.len())
            || !sizes.is_sorted_by(|(_, a), (_, b)| a.demand() < b.demand())
        {
            return refuse(format!("1 to {MAX_SIZES} different sizes, in rising order"));
        }
        let mut shares = sizes.iter().map(|(share, _)| share);
        let error = abs(shares.clone().fold(S::int(-1), |sum, share| sum + share));
        if error > S::rounding() * S::int(sizes.len() as i32)
            || shares.any(|share| *share < S::int(0))
        {
            return refuse("given shares of the requests that are not negative, and sum to 1");
        }
        Ok(Self { sizes })
    }

    /// The same requests, with waiting charged in this way.
    #[must_use]
    pub fn with_waiting(self, waiting: Waiting) -> Self {
        let sizes = self
            .sizes
            .into_iter()
            .map(|(share, model)| (share, model.with_waiting(waiting)));
        Self {
            sizes: sizes.collect(),
        }
    }

    /// The same sizes in the same proportions, with this chance of a request.
    pub(crate) fn with_probability(self, p: &S) -> Self {
        let sizes = self.sizes.into_iter().map(|(share, model)| {
            let (_, size, d) = model.p_psi_d();
            let changed = Model::unchecked(p.clone(), size, d);
            (share, changed.with_waiting(model.waiting()))
        });
        Self {
            sizes: sizes.collect(),
        }
    }

    /// Each size and its probability, in rising order of size.
    pub fn demands(&self) -> impl ExactSizeIterator<Item = (S, S)> {
        self.sizes.iter().map(|(share, model)| {
            (
                model.demand().clone(),
                share.clone() * model.arrival_probability(),
            )
        })
    }

    /// The model of one size with the same chance of a request, and the same mean size.
    ///
    /// ```
    /// use deferlab::{Mixture, Model};
    ///
    /// let mixture = Mixture::new([(1.0, 0.25), (3.0, 0.25)], 1.0)?;
    /// assert_eq!(mixture.mean(), Model::new(0.5, 2.0, 1.0)?);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn mean(&self) -> Model<S> {
        let size = self.sizes.iter().fold(S::int(0), |sum, (share, model)| {
            sum + share.clone() * model.demand()
        });
        let (p, _, d) = self.largest().p_psi_d();
        Model::unchecked(p, size, d).with_waiting(self.largest().waiting())
    }

    /// The mixture with each number rounded to `f64`.
    pub fn to_f64(&self) -> Mixture<f64> {
        let sizes = self
            .sizes
            .iter()
            .map(|(share, model)| (share.to_f64(), model.to_f64()));
        Mixture {
            sizes: sizes.collect(),
        }
    }

    /// The same mixture in exact numbers. Shares of the requests that sum to 1 only up to rounding are
    /// scaled, so that they do so exactly.
    pub fn to_real(&self) -> Mixture<Real> {
        let exact = |(share, _): &(S, _)| share.to_real().expect("checked shares are finite");
        let total = match S::rounding() == S::int(0) {
            true => Real::from(1),
            false => self.sizes.iter().map(exact).sum(),
        };
        let sizes = self.sizes.iter();
        let sizes = sizes.map(|size| (exact(size) / &total, size.1.to_real()));
        Mixture {
            sizes: sizes.collect(),
        }
    }

    pub(crate) fn sizes(&self) -> &[(S, Model<S>)] {
        &self.sizes
    }

    /// The model of the largest size, whose states are those of the mixture.
    pub(crate) fn largest(&self) -> &Model<S> {
        &self.sizes[self.sizes.len() - 1].1
    }

    /// Refuses policies that are not one for each size, that defer more than their size, or that
    /// are too steep to follow in this arithmetic.
    pub(crate) fn check_policies(&self, policies: &[Policy<S>]) -> Result<()> {
        if policies.len() != self.sizes.len() {
            return Err(Error::InvalidPolicy(format!(
                "give one policy for each of the {} sizes",
                self.sizes.len()
            )));
        }
        let slack = S::int(4) * S::rounding() * self.largest().demand();
        for (number, (policy, (_, model))) in (1..).zip(policies.iter().zip(&self.sizes)) {
            self.largest().check_policy(policy)?;
            policy.refuse_imprecise_pieces()?;
            let cap = slack.clone() + model.demand();
            let mut ends = policy
                .pieces()
                .iter()
                .flat_map(|piece| [&piece.from, &piece.to].map(|x| piece.formula.at(x)));
            // A policy for the largest size was checked when it was built.
            if number < policies.len() && ends.any(|action| action > cap) {
                return Err(Error::InvalidPolicy(format!(
                    "policy {number} defers more than the size of its request"
                )));
            }
        }
        Ok(())
    }
}

impl<S: Number> From<Model<S>> for Mixture<S> {
    fn from(model: Model<S>) -> Self {
        Self {
            sizes: vec![(S::int(1), model)],
        }
    }
}

impl Mixture<Real> {
    /// Reads each demand exactly from text such as `3:0.7`: a size, and its probability.
    ///
    /// ```
    /// use deferlab::Mixture;
    ///
    /// let mixture = Mixture::parse(&["1:0.2", "3:7/10"], "1")?;
    /// assert_eq!(mixture.mean().arrival_probability().to_string(), "0.9");
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If one has another form, or [`Mixture::new`] refuses them.
    pub fn parse(demands: &[impl AsRef<str>], waiting_cost: &str) -> Result<Self> {
        let form = "a size and its probability, as in 3:0.7";
        let pairs = demands.iter().map(|text| {
            let Some((size, probability)) = text.as_ref().split_once(':') else {
                return refuse(form);
            };
            match (size.parse(), probability.parse()) {
                (Ok(size), Ok(probability)) => Ok((size, probability)),
                (Err(why), _) | (_, Err(why)) => refuse(format!("{form} ({why})")),
            }
        });
        let d = Model::parse("0", "1", waiting_cost)?.waiting_cost().clone();
        Self::new(pairs.collect::<Result<Vec<_>>>()?, d)
    }
}
