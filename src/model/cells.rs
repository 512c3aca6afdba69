//! Cutting a policy's pieces into cells, by where its actions land.
//!
//! The point 0 always counts as a place of its own, since deferring nothing pays no fee.

use std::cmp::Ordering;

use super::{Affine, Cut, MAX_PIECES, Piece, Piecewise, Policy, feasible};
use crate::number::Number;
use crate::{Error, Result};

/// The most times that the borders of a policy are traced back through it.
const MOST_ROUNDS: usize = 1000;

fn order<S: Number>(a: &Cut<S>, b: &Cut<S>) -> Ordering {
    a.partial_cmp(b).unwrap_or(Ordering::Equal)
}

fn borders<S: Number, F>(function: &Piecewise<S, F>) -> Vec<Cut<S>> {
    let mut cuts = vec![Cut::after(S::int(0))];
    cuts.extend(function.pieces().iter().map(|piece| piece.end()));
    cuts.dedup();
    cuts
}

impl<S: Number> Policy<S> {
    /// The same policy on cells whose actions each land in one piece.
    pub(crate) fn split_by_next_piece(&self) -> Result<Self> {
        self.split_by_pieces_of(self)
    }

    /// The same policy on cells whose actions each land in one piece of `next`.
    pub(crate) fn split_by_pieces_of<F>(&self, next: &Piecewise<S, F>) -> Result<Self> {
        let mut cuts = borders(self);
        cuts.extend(self.preimages(&borders(next))?);
        cuts.sort_by(order);
        Ok(self.split_at(cuts))
    }

    /// The same policy on cells whose actions each land in one cell. The first is the point 0.
    pub(super) fn split_until_closed(&self) -> Result<Self> {
        let mut cuts = borders(self);
        let mut newest = cuts.clone();
        for _ in 0..MOST_ROUNDS {
            newest = self.preimages(&newest)?;
            newest.retain(|cut| cuts.binary_search_by(|known| order(known, cut)).is_err());
            if newest.is_empty() {
                return Ok(self.split_at(cuts));
            }
            if cuts.len() + newest.len() > MAX_PIECES {
                break;
            }
            for cut in &newest {
                cuts.insert(cuts.partition_point(|known| known < cut), cut.clone());
            }
        }
        Err(too_many_cells())
    }

    /// An action of `cell`, by its own rule: in `f64` an open cell may hold no number at all.
    pub(crate) fn typical_action(&self, cell: &Piece<S, Affine<S>>) -> S {
        feasible(cell.formula.at(&cell.midpoint()), self.psi())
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
            if found.len() > MAX_PIECES {
                return Err(too_many_cells());
            }
        }
        found.sort_by(order);
        found.dedup();
        Ok(found)
    }

    /// The policy on the cells between sorted `cuts`, which include its own borders. A cell of
    /// one point gets a constant rule, so that no cycle of cells expands.
    fn split_at(&self, cuts: Vec<Cut<S>>) -> Self {
        Piecewise::from_ends(cuts.into_iter().map(|cut| (cut, ()))).map(|cell| {
            if cell.from == cell.to {
                return Affine::constant(self.action(&cell.from));
            }
            let index = self
                .pieces()
                .partition_point(|piece| piece.end() < cell.end());
            self.pieces()[index].formula.clone()
        })
    }
}

fn too_many_cells() -> Error {
    Error::Limit(format!(
        "tracing the policy's borders back through it takes more than {MAX_PIECES} pieces or \
         {MOST_ROUNDS} steps; write steep pieces as jumps"
    ))
}
