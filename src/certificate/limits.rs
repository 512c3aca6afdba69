//! The limits of the format, which bound the time and the memory of a check.

use rug::{Integer, Rational};

use super::checker::{Certificate, Waiting};
use crate::{Error, Result};

pub(super) const MOST_BYTES: usize = 256_000_000;
pub(super) const MOST_SIZES: usize = 256;
pub(super) const LONGEST_DEADLINE: usize = 16;
const MOST_PIECES: usize = 2_000_000;

/// The limit on the characters of a number, on its exponent, and on the digits of the common
/// denominator. Without the last, a running sum could grow with each piece.
pub(super) const MOST_DIGITS: usize = 2500;

/// The checker visits each piece of J once for each possible arrival, so it counts that many times.
pub(crate) fn check_pieces(of_costs: usize, of_policy: usize, sizes: usize) -> Result<()> {
    let count = of_costs.saturating_mul(sizes + 1).saturating_add(of_policy);
    if count > MOST_PIECES {
        return Err(Error::Limit(format!(
            "the certificate has more than {MOST_PIECES} pieces, with those of its costs counted \
             once for each arrival; use a coarser tolerance or a shorter deadline"
        )));
    }
    Ok(())
}

impl Certificate {
    fn numbers(&self) -> impl Iterator<Item = &Rational> {
        let problem = &self.problem;
        let sizes = problem.sizes.iter().flat_map(|(size, share)| [size, share]);
        let costs = self
            .costs
            .values()
            .flatten()
            .flat_map(|piece| piece.numbers());
        let policy = self
            .policy
            .values()
            .flatten()
            .flat_map(|piece| piece.numbers());
        [&problem.after_idle, &problem.after_busy, &problem.d]
            .into_iter()
            .chain(sizes)
            .chain(self.bounds.iter().chain(&self.busy_offsets))
            .chain(costs.chain(policy))
    }

    /// Refuses numbers whose common denominator is too long, and any that is too long to write.
    pub(crate) fn check_numbers(&self) -> Result<()> {
        let too_long = Integer::from(Integer::u_pow_u(10, MOST_DIGITS as u32));
        let mut common = Integer::from(1);
        for number in self.numbers() {
            if !common.is_divisible(number.denom()) {
                common.lcm_mut(number.denom());
            }
            if common >= too_long {
                return Err(Error::Limit(format!(
                    "the common denominator of the certificate's numbers has more than \
                     {MOST_DIGITS} digits; use numbers with fewer digits"
                )));
            }
        }
        Ok(())
    }

    /// Refuses terms that make no problem, or one that the checker's argument does not cover.
    pub(super) fn check_terms(&self) -> Result<()> {
        let problem = &self.problem;
        let is_chance = |chance: &Rational| (0..=1).contains(chance);
        let shares = || problem.sizes.iter().map(|(_, share)| share);
        let charges_each = problem.waiting == Waiting::Fixed && problem.d > 0;
        let fault = if !is_chance(&problem.after_idle) || !is_chance(&problem.after_busy) {
            "p_after_idle and p_after_busy must be from 0 to 1".into()
        } else if problem.sizes.iter().any(|(size, _)| *size <= 0) {
            "each size must be above 0".into()
        } else if !shares().all(is_chance) || shares().sum::<Rational>() != 1 {
            "the shares of the sizes must be at least 0, and sum to 1".into()
        } else if !(1..=LONGEST_DEADLINE).contains(&problem.deadline) {
            format!("the deadline must be from 1 to {LONGEST_DEADLINE} slots")
        } else if problem.d < 0 {
            "d must be at least 0".into()
        } else if charges_each && problem.sizes.len() > 1 && problem.deadline > 2 {
            "a fixed fee needs one size, or a deadline of at most 2 slots".into()
        } else {
            return Ok(());
        };
        Err(Error::Parse(format!(
            "in the certificate's problem, {fault}"
        )))
    }
}
