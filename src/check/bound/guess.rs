//! A guess at the policy's cost function V, as one parabola on each cell.
//!
//! V(y) is the expected cost from the start of a slot with y pending, less the average cost g for each
//! slot, and less that of the empty system. With w for the work that arrives and u for the action,
//!
//! ```text
//! V(y) + g = the mean over arrivals of (y + w − u)² + waiting(u) + V(u).
//! ```
//!
//! Each term of the mean is fitted at the two ends of a cell. Where a link leads into a single cell,
//! the fit is exact.

use super::ball::Ball;
use super::mesh::{Cell, Mesh};
use super::meter::Meter;
use super::order::Order;
use super::settle::{Patience, settle};
use crate::model::Quadratic;

/// In iterating for the average cost, a sweep makes only this share of its change, so that cycles of
/// states cannot make it swing for ever.
pub(super) const DAMPING: f64 = 0.85;

/// Where a rule's slope times p is above this, each step magnifies the kinks of V, and makes it rough.
const ROUGH_SLOPE: f64 = 1.5;

/// A parabola by its values at the positions 0 and 1, and the coefficient of its square.
pub(super) type Shape = [f64; 3];

#[inline]
pub(super) fn value([left, right, bow]: Shape, position: f64) -> f64 {
    left + position * (right - left + bow * (position - 1.0))
}

pub(super) fn parabola(shape: Shape) -> Quadratic<Ball> {
    let [left, right, bow] = shape.map(Ball::from);
    Quadratic::new(bow, right - left - bow, left)
}

/// The shape on `part`, which is a stretch of `whole`.
pub(super) fn restricted(shape: Shape, whole: &Cell, part: &Cell) -> Shape {
    let [from, to] = [part.start.at, part.end.at].map(|state| whole.rough_position(state));
    [
        value(shape, from),
        value(shape, to),
        shape[2] * (to - from).powi(2),
    ]
}

/// How one term of the mean follows from the guess.
struct Fit {
    /// The cost of the slot at each end of the cell, the cell that it leads to, and its position there.
    costs: [f64; 2],
    cells: [u32; 2],
    positions: [f64; 2],
    /// The bow is that of the slot's cost, and a multiple of that of one cell, up to a limit.
    bow: f64,
    main: u32,
    factor: f64,
    limit: f64,
    /// A constant is the better guess where the term is rough, as its bounds then do not overshoot.
    is_level: bool,
}

impl Fit {
    fn new(mesh: &Mesh, cell: usize, arrival: usize) -> Self {
        let (own, link, terms) = (&mesh.cells[cell], mesh.link(cell, arrival), mesh.terms);
        let (parts, actions) = (
            &mesh.parts[link.parts()],
            link.actions.map(|action| action.middle),
        );
        let rise = actions[1] - actions[0];
        let mut cells = [parts[0].cells()[0], parts[parts.len() - 1].cells()[1]];
        if rise < 0.0 {
            cells.reverse();
        }
        let cost = |end: usize| {
            let (state, action) = ([own.start.at, own.end.at][end], actions[end]);
            let served = state + terms.works[arrival].middle - action;
            let price = terms.price.square.middle * action + terms.price.linear.middle;
            served * served
                + price * action
                + terms.fee.middle * f64::from(mesh.cells[cells[end]].fees)
        };
        let shares = parts
            .iter()
            .map(|part| (part.outer[1] - part.outer[0], part.cells()[0]));
        let (share, main) = shares.fold(
            (0.0, cells[0]),
            |best, next| if next.0 > best.0 { next } else { best },
        );
        let weight = if link.is_wide() {
            terms.p.middle.max(0.5)
        } else {
            terms.p.middle
        };
        let is_magnified = share < 0.999 && weight * rise.abs() > ROUGH_SLOPE * own.width();
        Self {
            costs: [cost(0), cost(1)],
            cells: cells.map(|cell| cell as u32),
            positions: [0, 1].map(|end| mesh.cells[cells[end]].rough_position(actions[end])),
            bow: (own.width() - rise).powi(2) + terms.price.square.middle * rise * rise,
            main: main as u32,
            factor: if mesh.is_narrow(main) {
                0.0
            } else {
                (rise / mesh.cells[main].width()).powi(2)
            },
            // The bow of one small cell may say nothing of its neighbours.
            limit: if share > 0.999 {
                f64::INFINITY
            } else {
                rise * rise
            },
            is_level: link.is_coarse || is_magnified || parts.len() > 1 && mesh.is_narrow(cell),
        }
    }

    #[inline]
    fn shape(&self, shapes: &[Shape]) -> Shape {
        let end = |end: usize| {
            self.costs[end] + value(shapes[self.cells[end] as usize], self.positions[end])
        };
        let (left, right) = (end(0), end(1));
        if self.is_level {
            return [(left + right) / 2.0, (left + right) / 2.0, 0.0];
        }
        [
            left,
            right,
            self.bow + (self.factor * shapes[self.main as usize][2]).min(self.limit),
        ]
    }
}

pub(super) struct Guess {
    pub shapes: Vec<Shape>,
    /// The guess at g.
    pub average: f64,
    fits: Vec<Fit>,
}

fn indices(cells: &[usize]) -> Vec<usize> {
    cells
        .iter()
        .flat_map(|cell| [0, 1, 2].map(|entry| 3 * cell + entry))
        .collect()
}

fn mean(mesh: &Mesh, fits: &[Fit], shapes: &[Shape], cell: usize, average: f64) -> Shape {
    mesh.branches(cell)
        .fold([-average, -average, 0.0], |sum, (arrival, chance)| {
            let term = fits[mesh.link_index(cell, arrival)].shape(shapes);
            [0, 1, 2].map(|entry| sum[entry] + chance.middle * term[entry])
        })
}

impl Guess {
    pub fn new(mesh: &Mesh, shapes: Vec<Shape>, average: f64) -> Self {
        let arrivals = mesh.rules.layout.arrivals();
        let fits =
            (0..mesh.links.len()).map(|link| Fit::new(mesh, link / arrivals, link % arrivals));
        Self {
            shapes,
            average,
            fits: fits.collect(),
        }
    }

    /// The fit of one term of the mean.
    pub fn term(&self, link: usize) -> Shape {
        self.fits[link].shape(&self.shapes)
    }

    /// Improves g, and V on the cells that are `reached` from the empty system.
    pub fn improve_average(
        &mut self,
        mesh: &Mesh,
        reached: &[usize],
        patience: Patience,
        meter: &mut Meter,
    ) {
        let mut next = Vec::with_capacity(reached.len());
        let (fits, size) = (&self.fits, 3 * reached.len() * mesh.rules.layout.arrivals());
        settle(
            self.shapes.as_flattened_mut(),
            &indices(reached),
            patience,
            |values| {
                let shapes = values.as_chunks_mut().0;
                let average = mean(mesh, fits, shapes, 0, 0.0)[0];
                next.clear();
                next.extend(
                    reached[1..]
                        .iter()
                        .map(|cell| mean(mesh, fits, shapes, *cell, average)),
                );
                for (&cell, next) in reached[1..].iter().zip(&next) {
                    shapes[cell] = [0, 1, 2].map(|entry| {
                        shapes[cell][entry] + DAMPING * (next[entry] - shapes[cell][entry])
                    });
                }
                meter.add(size);
            },
        );
        self.average = mean(mesh, fits, &self.shapes, 0, 0.0)[0];
    }

    /// Improves V on all cells but the `settled` ones, which are in rising order.
    pub fn improve_rest(
        &mut self,
        mesh: &Mesh,
        order: &Order,
        settled: &[usize],
        patience: Patience,
        meter: &mut Meter,
    ) {
        for group in &order.groups {
            let is_open = |cell: &usize| settled.binary_search(cell).is_err();
            let open = || {
                order.cells[group.cells.clone()]
                    .iter()
                    .copied()
                    .filter(is_open)
            };
            if !group.loops {
                for cell in open() {
                    self.shapes[cell] = mean(mesh, &self.fits, &self.shapes, cell, self.average);
                }
                continue;
            }
            let cells: Vec<usize> = open().collect();
            settle(
                self.shapes.as_flattened_mut(),
                &indices(&cells),
                patience,
                |values| {
                    let shapes = values.as_chunks_mut().0;
                    for &cell in &cells {
                        shapes[cell] = mean(mesh, &self.fits, shapes, cell, self.average);
                    }
                    meter.add(3 * cells.len() * mesh.rules.layout.arrivals());
                },
            );
        }
    }
}
