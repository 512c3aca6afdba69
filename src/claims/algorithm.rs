//! The draft's Algorithm 1, for several sizes under the quadratic waiting cost.
//!
//! It keeps the later cost of deferring u as a·u² + b·u on each of some intervals. A round finds
//! the states at which each size's action enters each interval, and updates a and b between them.

use crate::formulas::Continuation;
use crate::model::Cut;
use crate::{Affine, Mixture, Policy, Real, Scalar};

/// Where the update adds d.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Update {
    /// To b.
    AsPrinted,
    /// To a.
    Corrected,
}

/// Each interval's left end, and its coefficients.
type Table = Vec<(Real, Continuation<Real>)>;

/// The state at which a request of `size` defers `u`, against `later`.
fn state_for(u: &Real, later: &Continuation<Real>, size: &Real) -> Real {
    (1 + &later.a) * u + &later.b / 2 - size
}

/// The states at which a size's action enters each interval below that size, and then reaches it.
fn edges(table: &Table, size: &Real) -> Vec<Real> {
    let below = &table[..table.partition_point(|(start, _)| start < size)];
    let cap = below.last().map(|(_, later)| state_for(size, later, size));
    below
        .iter()
        .map(|(start, later)| state_for(start, later, size))
        .chain(cap)
        .collect()
}

fn round(mixture: &Mixture<Real>, table: &Table, update: Update) -> Table {
    let ((_, top, d), zero) = (mixture.largest().p_psi_d(), Real::int(0));
    let sizes: Vec<_> = mixture
        .demands()
        .map(|(size, chance)| (edges(table, &size), size, chance))
        .collect();
    let inside = sizes
        .iter()
        .flat_map(|(edges, ..)| edges)
        .filter(|x| **x > zero && **x < top);
    let mut starts: Vec<Real> = inside.cloned().chain([zero.clone()]).collect();
    starts.sort();
    starts.dedup();
    let coefficients = |x: &Real| {
        let (mut a, mut b) = if update == Update::AsPrinted {
            (Real::int(1), d.clone())
        } else {
            (1 + &d, zero.clone())
        };
        for (edges, size, chance) in &sizes {
            match edges.partition_point(|edge| edge <= x) {
                // Nothing is deferred here. The draft calls this the interval −1, and gives it an
                // infinite a.
                0 => b += 2 * size * chance,
                passed if passed == edges.len() => {}
                passed => {
                    let later = &table[passed - 1].1;
                    a -= chance / (1 + &later.a);
                    b += chance * (2 * size * &later.a + &later.b) / (1 + &later.a);
                }
            }
        }
        Continuation { a, b }
    };
    starts
        .into_iter()
        .map(|x| (x.clone(), coefficients(&x)))
        .collect()
}

/// The policy for each size after so many rounds.
pub(super) fn policies(
    mixture: &Mixture<Real>,
    rounds: usize,
    update: Update,
) -> Vec<Policy<Real>> {
    let (_, top, d) = mixture.largest().p_psi_d();
    let first = vec![(
        Real::int(0),
        Continuation {
            a: 1 + d,
            b: Real::int(0),
        },
    )];
    let table = (0..rounds).fold(first, |table, _| round(mixture, &table, update));
    let policy = |model: &crate::Model<Real>| {
        let rules = [Affine::zero()]
            .into_iter()
            .chain(table.iter().map(|(_, later)| later.rule(model)));
        let ends = edges(&table, model.demand())
            .into_iter()
            .map(|edge| Cut::after(edge.min(top.clone())));
        Policy::from_ends(ends.zip(rules).chain([(
            Cut::after(top.clone()),
            Affine::constant(model.demand().clone()),
        )]))
    };
    mixture
        .sizes()
        .iter()
        .map(|(_, model)| policy(model))
        .collect()
}
