//! Hitting times, stationary laws, policy costs and first-order conditions, as linear systems.

use nalgebra::{DMatrix, DVector};

use crate::model::{Model, Policy};
use crate::{Error, Result};

/// The most unknowns in a dense system.
const MOST_UNKNOWNS: usize = 800;

fn solve(matrix: DMatrix<f64>, right: DVector<f64>) -> Result<DVector<f64>> {
    let solution = matrix
        .lu()
        .solve(&right)
        .filter(|x| x.iter().all(|v| v.is_finite()));
    solution.ok_or_else(|| {
        Error::Limit("the linear system is singular in f64; use a p further from 0 and 1".into())
    })
}

fn too_large() -> Error {
    Error::Limit(format!(
        "the linear system needs more than {MOST_UNKNOWNS} unknowns; use a p further from 1"
    ))
}

/// The mean time from one start of a run to the next: the time to hit "a request after an empty
/// slot", from the state "a request". The other state is "an empty slot".
pub(crate) fn renewal_mean(p: f64) -> Result<f64> {
    // I − Q, for Q = [[p, 1 − p], [0, 1 − p]].
    let matrix = DMatrix::from_row_slice(2, 2, &[1.0 - p, p - 1.0, 0.0, p]);
    Ok(solve(matrix, DVector::from_element(2, 1.0))?[0])
}

/// The error of [`plan_deferrals`], over ψ. The system is diagonally dominant, so elimination is
/// stable, and its condition number is at most (n + 1)²/2.
pub(crate) fn plan_error(n: usize) -> f64 {
    16.0 * f64::EPSILON * (n as f64 + 1.0).powi(2)
}

/// The best deferrals y₁, …, yₙ for the plan that starts at `x`, defers n times and then serves in
/// full. Setting the derivatives of its expected cost to zero gives the tridiagonal system
/// −yₖ₋₁ + 2yₖ − p·yₖ₊₁ = (1 − p)ψ, with y₀ = x and yₙ₊₁ = 0.
pub(crate) fn plan_deferrals(model: &Model<f64>, n: usize, x: f64) -> Result<Vec<f64>> {
    let (p, psi, _) = model.p_psi_d();
    if n > MOST_UNKNOWNS {
        return Err(too_large());
    }
    if n == 0 {
        return Ok(Vec::new());
    }
    let matrix = DMatrix::from_fn(n, n, |row, column| match column as isize - row as isize {
        -1 => -1.0,
        0 => 2.0,
        1 => -p,
        _ => 0.0,
    });
    let right = DVector::from_fn(n, |row, _| (1.0 - p) * psi + if row == 0 { x } else { 0.0 });
    Ok(solve(matrix, right)?.data.into())
}

/// The Markov chain of the pending service, on the states that a policy reaches.
pub(crate) struct Chain {
    p: f64,
    /// The first state, and the states that follow it while requests keep coming.
    pub states: Vec<f64>,
    /// The cost of a slot with a request, in each state.
    busy_costs: Vec<f64>,
    /// Where a request takes the last state.
    last_leads_to: usize,
    /// How far the states that are left out can be from the last one, over ψ, times their chance.
    drift: f64,
}

impl Chain {
    /// Follows the policy until it repeats a state, or moves by less than 1e-13·ψ, or the run has
    /// become less likely than 1e-13. In the last two cases the state is taken to stay.
    pub fn new(model: &Model<f64>, policy: &Policy<f64>, start: f64) -> Result<Self> {
        let ((p, psi, _), price) = (model.p_psi_d(), model.waiting_price());
        let (mut states, mut busy_costs) = (vec![start], Vec::new());
        for k in 0..MOST_UNKNOWNS {
            let (x, u) = (states[k], policy.at(&states[k])?);
            busy_costs.push((psi + x - u).powi(2) + if u > 0.0 { price.at(&u) } else { 0.0 });
            let settled =
                u > 0.0 && x > 0.0 && ((u - x).abs() < 1e-13 * psi || p.powi(k as i32) < 1e-13);
            match states
                .iter()
                .position(|&state| state == u)
                .or(settled.then_some(k))
            {
                Some(last_leads_to) => {
                    // For a rising policy, later steps shrink by the slope of the last piece.
                    let left = if states.contains(&u) {
                        0.0
                    } else {
                        (u - x).abs() / psi
                    };
                    return Ok(Self {
                        drift: p.powi(k as i32) * left / (1.0 - policy.formula_at(&x).slope),
                        p,
                        states,
                        busy_costs,
                        last_leads_to,
                    });
                }
                None => states.push(u),
            }
        }
        Err(too_large())
    }

    /// The error of a probability in the stationary law: that of elimination, and of rounding p.
    pub fn law_error(&self) -> f64 {
        // A p that is 1 here is exactly 1, and so has no rounding error.
        let runs = if self.p < 1.0 {
            1.0 / (1.0 - self.p)
        } else {
            0.0
        };
        32.0 * f64::EPSILON * ((self.states.len() as f64).powi(2) + runs)
    }

    /// The relative error of either cost. A request costs at least ψ²/2, and a slot's cost changes
    /// by at most 16ψ for each unit of drift. A share p of the slots holds a request.
    pub fn cost_error(&self) -> f64 {
        32.0 * self.drift + self.law_error() / self.p
    }

    /// The transition probabilities in slots with a request.
    fn arrivals(&self) -> DMatrix<f64> {
        let n = self.states.len();
        let next = |k: usize| if k + 1 < n { k + 1 } else { self.last_leads_to };
        DMatrix::from_fn(n, n, |from, to| if to == next(from) { self.p } else { 0.0 })
    }

    /// J at the start, from (I − P)J = c: a run ends at the first empty slot.
    pub fn run_cost(&self) -> Result<f64> {
        let (n, arrivals) = (self.states.len(), self.arrivals());
        let drain = &arrivals
            * DVector::from_fn(n, |k, _| self.states[k].powi(2))
            * ((1.0 - self.p) / self.p);
        let costs = DVector::from_column_slice(&self.busy_costs) + drain;
        Ok(solve(DMatrix::identity(n, n) - arrivals, costs)?[0])
    }

    /// The stationary law, for a chain that starts at 0, where every empty slot leads.
    pub fn stationary_law(&self) -> Result<Vec<f64>> {
        let n = self.states.len();
        let mut transitions = self.arrivals();
        transitions.column_mut(0).add_scalar_mut(1.0 - self.p);
        let mut balance = DMatrix::identity(n, n) - transitions.transpose();
        // One balance equation is redundant, and gives way to "the probabilities sum to 1".
        balance.row_mut(0).fill(1.0);
        Ok(
            solve(balance, DVector::from_fn(n, |k, _| f64::from(k == 0)))?
                .data
                .into(),
        )
    }

    /// The mean cost of a slot under the stationary law, with no use of renewals.
    pub fn average_cost(&self) -> Result<f64> {
        let slot_cost =
            |k: usize| self.p * self.busy_costs[k] + (1.0 - self.p) * self.states[k].powi(2);
        Ok(self
            .stationary_law()?
            .iter()
            .enumerate()
            .map(|(k, share)| share * slot_cost(k))
            .sum())
    }
}
