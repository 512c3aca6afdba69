//! Serving one slot after another.
//!
//! A processor cannot predict random arrivals, so for speed the loop over slots never branches on
//! one. It treats an idle slot as a request of size 0. It writes the running totals in every slot,
//! and keeps them only where a cycle starts.

use super::table::Table;
use crate::model::{Affine, Mixture, Quadratic, feasible};

/// The most slots that are followed in one call.
pub(super) const CHUNK: usize = 512;

/// What a slot can bring, with the piece of its policy that it last followed.
struct Kind {
    size: f64,
    /// 1, or 0 for an empty slot.
    requests: f64,
    rule: Affine<f64>,
    /// `rule` is known to hold from the first of these states to just below the second.
    states: [f64; 2],
}

pub(super) struct Server<'a> {
    policies: &'a [Table],
    /// Each size, and then the empty slot.
    kinds: Vec<Kind>,
    price: Quadratic<f64>,
    psi: f64,
    pending: f64,
    pub was_busy: bool,
}

impl<'a> Server<'a> {
    pub fn new(mixture: &Mixture<f64>, policies: &'a [Table]) -> Self {
        let kind = |size: f64, states: [f64; 2]| Kind {
            size,
            requests: f64::from(size > 0.0),
            rule: Affine::zero(),
            states,
        };
        let sizes = mixture.demands().map(|(size, _)| kind(size, [1.0, 0.0]));
        Self {
            policies,
            kinds: sizes.chain([kind(0.0, [0.0, f64::INFINITY])]).collect(),
            price: mixture.largest().waiting_price(),
            psi: *mixture.largest().demand(),
            pending: 0.0,
            was_busy: false,
        }
    }

    /// Adds the slots that were `drawn` to `total`, and puts its value before each start of a cycle in
    /// `marks`. Returns the new total, and how many cycles started.
    // It is not inlined, because the loop is slower when it shares registers with its caller.
    #[inline(never)]
    pub fn follow(
        &mut self,
        drawn: &[usize],
        mut total: Cycle,
        marks: &mut [Cycle; CHUNK],
    ) -> (Cycle, usize) {
        let (mut pending, mut was_busy, mut count) = (self.pending, self.was_busy, 0);
        let (price, psi, policies, kinds) = (
            self.price.clone(),
            self.psi,
            self.policies,
            &mut self.kinds[..],
        );
        for &index in drawn {
            let (kind, busy) = (&mut kinds[index], index < policies.len());
            marks[count] = total;
            count += usize::from(busy & !was_busy);
            if pending < kind.states[0] || pending >= kind.states[1] {
                (kind.rule, kind.states) = policies[index].piece_at(pending);
            }
            let mut deferred = kind.rule.at(&pending);
            // This tests whether the action is outside [0, ψ]: a negative number has the top bit
            // set, and so compares as large. A branch that is hardly ever taken is faster here than
            // a clamp, for which the next slot would have to wait.
            if deferred.to_bits() > psi.to_bits() {
                std::hint::cold_path();
                deferred = feasible(deferred, &psi);
            }
            let (load, fee) = (pending + kind.size - deferred, price.at(&deferred));
            total.cost += load * load + if deferred > 0.0 { fee } else { 0.0 };
            total.length += 1.0;
            total.requests += kind.requests;
            total.found += kind.requests * pending;
            (pending, was_busy) = (deferred, busy);
        }
        (self.pending, self.was_busy) = (pending, was_busy);
        (total, count)
    }
}

/// The totals over a cycle, or over any stretch of slots.
#[derive(Clone, Copy, Default)]
pub(super) struct Cycle {
    pub cost: f64,
    pub length: f64,
    pub requests: f64,
    /// The pending service that its requests found, in all.
    pub found: f64,
}

impl Cycle {
    pub fn since(&self, earlier: &Self) -> Self {
        Self {
            cost: self.cost - earlier.cost,
            length: self.length - earlier.length,
            requests: self.requests - earlier.requests,
            found: self.found - earlier.found,
        }
    }
}
