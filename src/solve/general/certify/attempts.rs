//! Making a certificate: the cheapest method is tried first, and costlier ones only if it misses
//! the tolerance.

use super::bounds::settle;
use super::draft::draft;
use super::fractions;
use crate::certificate::{Certificate, Terms};
use crate::model::{CostFunction, Deadline, Problem};
use crate::number::{Real, Scalar, Wide};
use crate::solve::general::pace::{Budget, MOST_WORK};
use crate::solve::general::prune::prune;
use crate::solve::general::solution::Solution;
use crate::solve::general::solver::check_tolerance;
use crate::{Error, Result};

/// If the bounds that a solution proves are too far apart, the problem is solved again to these shares
/// of the tolerance.
const FINER: [f64; 2] = [1.0 / 4.0, 1.0 / 16.0];

/// Two times, as `benches/` measures them, in the unit in which the solver counts its work. The
/// first is for certifying one of the solver's pieces, for each arrival and each slot of the
/// deadline. The second is for starting the program.
const TIME_OF_A_PIECE: usize = 360;
const TIME_OF_A_START: usize = 20_000;

impl Problem<Real> {
    /// A proof of bounds on the least average cost that are at most `tolerance` apart, relatively.
    /// It has passed [`Certificate::check`], so the bounds allow for all rounding.
    ///
    /// `solution` is what [`solve`](Self::solve) gave for this problem. Its bounds are kept where they
    /// can be proved, and its upper bound is never lowered. The certificate has a policy of its own,
    /// in fractions. The [`certificate`](crate::certificate) module has an example.
    ///
    /// # Errors
    ///
    /// As for [`check_certifiable`](Self::check_certifiable); if the certificate would be past the
    /// limits of its format; or if `f64` cannot find one that meets the tolerance. The error then says
    /// which tolerance can be met.
    pub fn certify(&self, solution: &Solution<Real>, tolerance: f64) -> Result<Certificate> {
        check_tolerance(tolerance)?;
        let terms = self.terms()?;
        let given = solution.search.as_ref().map(|_| &solution.average_cost);
        let mut nearest = f64::INFINITY;
        for share in [None].into_iter().chain(FINER.map(Some)) {
            let by_request = match share {
                None => self.costs_at_hand(solution, tolerance),
                Some(share) => match self.costs_to(share * tolerance) {
                    Err(_) if nearest.is_finite() => break,
                    found => Some(found?),
                },
            };
            let Some(by_request) = by_request else {
                continue;
            };
            // Wide floats are needed if requests are so rare that a slot costs next to nothing.
            for draft in [draft::<f64>, draft::<Wide>] {
                let (certificate, width) = settle(draft(&terms, &by_request)?, given, tolerance)?;
                if width <= tolerance {
                    return Ok(certificate);
                }
                nearest = nearest.min(width);
            }
        }
        let why = "floating point is too coarse to find a certificate whose bounds are that close";
        Err(Error::Limit(match nearest < 0.02 {
            true => format!("{why}; use a tolerance of {:.0e} or more", 4.0 * nearest),
            false => format!("{why}, at any tolerance; solve the problem without one"),
        }))
    }

    /// As [`certify`](Self::certify), but only if that is cheap. The solution must come from value
    /// iteration, and the proof must be expected to take no longer than the iteration plus the
    /// start of a program. The choice is made from counts of pieces, so it is the same on every
    /// machine.
    pub fn certify_if_cheap(
        &self,
        solution: &Solution<Real>,
        tolerance: f64,
    ) -> Option<Certificate> {
        let (search, terms) = (solution.search.as_ref()?, self.terms().ok()?);
        let pieces = search.pieces * (terms.sizes.len() + 1) * (terms.deadline - 1);
        if pieces * TIME_OF_A_PIECE > search.work + TIME_OF_A_START {
            return None;
        }
        let draft = draft::<f64>(&terms, &self.costs_at_hand(solution, tolerance)?).ok()?;
        let (certificate, width) = settle(draft, Some(&solution.average_cost), tolerance).ok()?;
        (width <= tolerance).then_some(certificate)
    }

    /// Says at once, without solving it, whether certificates cover this kind of problem.
    ///
    /// # Errors
    ///
    /// If it has no deadline, or a number that is no fraction; or if its deadline is more than one
    /// slot and [`bellman_operator`](Self::bellman_operator) refuses it.
    pub fn check_certifiable(&self) -> Result<()> {
        self.terms().map(drop)
    }

    fn terms(&self) -> Result<Terms> {
        let longest = self.longest_listed_deadline();
        match self.deadline() {
            Deadline::Slots(1) => fractions::terms(self, 1),
            Deadline::Slots(slots) if slots <= longest => {
                self.bellman_operator()?;
                fractions::terms(self, slots)
            }
            _ => Err(Error::Limit(format!(
                "a certificate has a rule for each list of recent arrivals, so with these sizes it \
                 needs a deadline of at most {longest} slots; use such a deadline, or no certificate"
            ))),
        }
    }

    /// The solver's cost functions, if they can be had without iterating.
    fn costs_at_hand(
        &self,
        solution: &Solution<Real>,
        tolerance: f64,
    ) -> Option<Vec<CostFunction<f64>>> {
        if self.deadline() == Deadline::Slots(1) || self.busy_share() == Real::int(0) {
            return Some(Vec::new());
        }
        let rounded = self.to_f64();
        if let Some(search) = &solution.search {
            // A long deadline may have been solved as no deadline. The functions are then for other
            // states, and cannot be used.
            let fits = rounded
                .bellman_operator()
                .ok()?
                .has_the_states_of(&search.costs);
            return (fits && search.backlog_cap.is_none()).then(|| search.costs.clone());
        }
        let is_the_papers = self.sizes().len() == 1 && self.deadline() == Deadline::Slots(2);
        let optimum = is_the_papers.then(|| rounded.within_a_run().largest().optimum())?;
        // The closed form can have very many pieces that barely differ.
        let allowed = optimum.cost_per_request() * tolerance / 16.0;
        Some(vec![
            prune(optimum.relative_cost_function().ok()?, allowed).0,
        ])
    }

    fn costs_to(&self, tolerance: f64) -> Result<Vec<CostFunction<f64>>> {
        let solution = self.search(&mut Budget::new(MOST_WORK, tolerance, &mut |_| {}))?;
        Ok(solution.search.expect("an iteration has a search").costs)
    }
}
