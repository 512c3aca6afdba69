//! By how much a guess H misses the equation of the cost function V, on each cell.
//!
//! Let r be the right side of that equation with H for V, less H and less the guess at g. Then
//!
//! ```text
//! (V − H)(y) = r(y) − (g − the guess at g) + the mean over arrivals of (V − H)(u).
//! ```
//!
//! r is the sum of a term for the cell, and the mean of a term for the part of each link that y is in.

use super::ball::{Ball, range, sum};
use super::guess::{Guess, parabola};
use super::mesh::Mesh;
use super::meter::Meter;
use super::range_max::RangeMax;
use crate::check::enclosure::Enclosure;
use crate::model::Affine;
use crate::number::Scalar;

/// One of two bounds. A lower bound is handled as the upper bound of the negative.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    #[inline]
    pub fn of(self, range: &Enclosure) -> f64 {
        if self == Self::Upper {
            range.high
        } else {
            -range.low
        }
    }
}

/// The enclosure whose sides `bound` gives.
pub(super) fn from_sides(bound: impl FnMut(Side) -> f64) -> Enclosure {
    let [lower, upper] = Side::BOTH.map(bound);
    Enclosure::new(-lower, upper)
}

pub(super) struct Defects {
    pub of_cells: Vec<Enclosure>,
    /// For a part with several cells this leaves out H(u) and the fees, which are among the `levels`.
    pub of_parts: Vec<Enclosure>,
    /// The range of H on each cell, with the fees for leaving work there.
    pub levels: Vec<Enclosure>,
    /// How much of the uncertainty of r each link causes.
    pub blame: Vec<f64>,
}

impl Defects {
    pub fn new(mesh: &Mesh, guess: &Guess, meter: &mut Meter) -> Self {
        let terms = mesh.terms;
        let later =
            |cell: usize| parabola(guess.shapes[cell]).raised(&terms.fees(mesh.cells[cell].fees));
        let levels: Vec<_> = (0..mesh.cells.len())
            .map(|cell| range(&later(cell)))
            .collect();
        let is_coarse = mesh.links.iter().any(|link| link.is_coarse);
        let extremes = Side::BOTH.map(|side| {
            RangeMax::new(
                levels
                    .iter()
                    .take_while(|_| is_coarse)
                    .map(|level| side.of(level)),
            )
        });
        let mut of_cells = Vec::with_capacity(mesh.cells.len());
        let mut of_parts = vec![Enclosure::ZERO; mesh.parts.len()];
        let mut blame = vec![0.0; mesh.links.len()];
        for (cell, own) in mesh.cells.iter().enumerate() {
            let mut rest = parabola(guess.shapes[cell])
                .raised(&guess.average.into())
                .times(&Ball::int(-1));
            for (arrival, chance) in mesh.branches(cell) {
                let (index, link) = (mesh.link_index(cell, arrival), mesh.link(cell, arrival));
                let (fit, action) = (parabola(guess.term(index)), link.action());
                let unfitted = terms.slot_cost(arrival, &own.state(), &action).minus(&fit);
                rest = rest.plus(&fit.times(&chance));
                let mut hull = Enclosure::new(f64::INFINITY, f64::NEG_INFINITY);
                for (part, defect) in mesh.parts[link.parts()]
                    .iter()
                    .zip(&mut of_parts[link.parts()])
                {
                    let unfitted = match part.outer {
                        [0.0, 1.0] => unfitted.clone(),
                        _ => unfitted.after(&part.restrict(&Affine::identity())),
                    };
                    let [first, last] = part.cells();
                    let whole = if first == last {
                        let position = mesh.cells[first].position(&part.restrict(&action));
                        *defect = range(&unfitted.plus(&later(first).after(&position)));
                        *defect
                    } else {
                        *defect = range(&unfitted);
                        sum(
                            *defect,
                            from_sides(|side| extremes[side as usize].above(first, last)),
                        )
                    };
                    hull = Enclosure::new(hull.low.min(whole.low), hull.high.max(whole.high));
                }
                blame[index] = chance.middle * hull.width();
                meter.add(60 * link.parts().len());
            }
            of_cells.push(range(&rest));
        }
        Self {
            of_cells,
            of_parts,
            levels,
            blame,
        }
    }
}
