//! Cutting a policy's pieces into *cells*, so that all the actions of a cell land in one piece or
//! cell.
//!
//! The point 0 is always a cell of its own, since deferring nothing pays no fee.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::{Affine, Cut, MAX_PIECES, Piece, Piecewise, Policy, feasible};
use crate::number::{Number, Real, Scalar, abs};
use crate::{Error, Result};

/// The most times that the borders of a policy are traced back through it.
const MOST_ROUNDS: usize = 1000;

/// What happens on one cell.
#[derive(Clone)]
pub(crate) struct Step<S> {
    pub rule: Affine<S>,
    pub defers: bool,
    /// The index of the piece or cell in which the actions land.
    pub next: usize,
}

pub(crate) type Cells<S> = Piecewise<S, Step<S>>;

fn order<S: Number>(a: &Cut<S>, b: &Cut<S>) -> Ordering {
    a.partial_cmp(b).unwrap_or(Ordering::Equal)
}

fn borders<S: Number, F>(function: &Piecewise<S, F>) -> Vec<Cut<S>> {
    let mut cuts = vec![Cut::after(S::int(0))];
    cuts.extend(function.pieces().iter().map(|piece| piece.end()));
    cuts.dedup();
    cuts
}

impl Policy<Real> {
    /// Cells whose actions each land in one cell. The first is the point 0.
    pub(super) fn closed_cells(&self) -> Result<Cells<Real>> {
        self.refuse_repelling_pieces()?;
        let mut newest = borders(self);
        #[expect(
            clippy::mutable_key_type,
            reason = "a `Real` caches enclosures, and its value never changes"
        )]
        let mut cuts: BTreeSet<_> = newest.iter().cloned().collect();
        for _ in 0..MOST_ROUNDS {
            newest = self.preimages(&newest)?;
            newest.retain(|cut| cuts.insert(cut.clone()));
            if newest.is_empty() {
                let cells = self.split_at(cuts, self.psi());
                return Ok(cells.landing_in(&cells));
            }
            check_count(cuts.len())?;
        }
        Err(too_many_cells())
    }

    /// Refuses a steep piece that contains its own fixed point. The states that lead to its ends
    /// come ever nearer to that point, so the piece would need infinitely many cells.
    fn refuse_repelling_pieces(&self) -> Result<()> {
        let repels = |piece: &&Piece<Real, Affine<Real>>| {
            abs(piece.formula.slope.clone()) > Real::int(1)
                && piece.from < piece.formula.fixed_point()
                && piece.formula.fixed_point() < piece.to
        };
        self.pieces().iter().find(repels).map_or(Ok(()), |piece| {
            Err(Error::Limit(format!(
                "the piece from {:.6} to {:.6} has the slope {:.4} and maps over itself, so the \
                 policy's cost function has infinitely many pieces; write steep pieces as jumps",
                piece.from, piece.to, piece.formula.slope
            )))
        })
    }
}

impl<S: Number> Policy<S> {
    /// Cells whose actions each land in one piece of `next`.
    pub(crate) fn cells_into<F>(&self, next: &Piecewise<S, F>) -> Result<Cells<S>> {
        let mut cuts = borders(self);
        cuts.extend(self.preimages(&borders(next))?);
        cuts.sort_by(order);
        Ok(self.split_at(cuts, next.psi()).landing_in(next))
    }

    /// The steps of a policy whose every piece lands in one piece of `next`.
    fn landing_in<F>(&self, next: &Piecewise<S, F>) -> Cells<S> {
        self.map(|cell| {
            // The action comes from the cell's own rule, and not from a lookup of the midpoint. In
            // `f64` an open cell may contain no number at all.
            let action = feasible(cell.formula.at(&cell.midpoint()), next.psi());
            Step {
                rule: cell.formula.clone(),
                defers: action > S::int(0),
                next: next.index_of(&action),
            }
        })
    }

    /// The cuts inside pieces at which the action crosses one of `targets`. Both are sorted.
    fn preimages(&self, targets: &[Cut<S>]) -> Result<Vec<Cut<S>>> {
        let mut found = Vec::new();
        for piece in self
            .pieces()
            .iter()
            .filter(|piece| piece.formula.slope != S::int(0))
        {
            let rule = &piece.formula;
            let falls = rule.slope < S::int(0);
            let back = |cut: &Cut<S>| Cut {
                at: (cut.at.clone() - &rule.intercept) / &rule.slope,
                after: cut.after != falls,
            };
            let (start, end) = (piece.start(), piece.end());
            let first = targets.partition_point(|cut| {
                if falls {
                    back(cut) >= end
                } else {
                    back(cut) <= start
                }
            });
            found.extend(
                targets[first..]
                    .iter()
                    .map(back)
                    .take_while(|cut| start < *cut && *cut < end),
            );
            check_count(found.len())?;
        }
        found.sort_by(order);
        found.dedup();
        Ok(found)
    }

    /// The policy on the cells between sorted `cuts`, which include its own borders. A cell of
    /// one point gets a constant rule, up to `most`, so that no cycle of cells expands.
    fn split_at(&self, cuts: impl IntoIterator<Item = Cut<S>>, most: &S) -> Self {
        Piecewise::from_ends(cuts.into_iter().map(|cut| (cut, ()))).map(|cell| {
            if cell.from == cell.to {
                let action = self.formula_at(&cell.from).at(&cell.from);
                return Affine::constant(feasible(action, most));
            }
            let index = self
                .pieces()
                .partition_point(|piece| piece.end() < cell.end());
            self.pieces()[index].formula.clone()
        })
    }
}

fn check_count(cuts: usize) -> Result<()> {
    if cuts > MAX_PIECES {
        return Err(too_many_cells());
    }
    Ok(())
}

fn too_many_cells() -> Error {
    Error::Limit(format!(
        "tracing the policy's borders back through it takes more than {MAX_PIECES} pieces or \
         {MOST_ROUNDS} steps; write steep pieces as jumps"
    ))
}

#[test]
fn only_cuts_inside_a_piece_are_traced_back_and_only_so_many() {
    let line = Policy::whole(&1.0, Affine::new(-1.0, 1.0));
    let ends = [Cut::before(0.0), Cut::after(0.25), Cut::after(1.0)];
    assert_eq!(line.preimages(&ends), Ok(vec![Cut::before(0.75)]));
    assert!(check_count(MAX_PIECES).is_ok() && check_count(MAX_PIECES + 1).is_err());
}
