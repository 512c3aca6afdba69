//! Adding up a guess's defects along the costliest and the cheapest paths through the cells.
//!
//! Chance picks each arrival, and an adversary picks the part of each link. That covers every true
//! path. Write Fe for one such step from the values e. Whatever e is, the average of the defects is at
//! most the greatest Fe − e; and their sum up to the empty system is at most e, plus that greatest
//! difference for each step on the way. So e may come from any iteration, however early it stops.

use super::ball::{Ball, sum, sum_above};
use super::defect::{Defects, Side, from_sides};
use super::guess::DAMPING;
use super::mesh::{Mesh, Part};
use super::meter::Meter;
use super::order::{Group, Order};
use super::range_max::RangeMax;
use super::settle::{Patience, settle};
use crate::check::enclosure::Enclosure;

/// What is added up: one side of the defects, or else 1 for each step.
#[derive(Clone, Copy)]
pub(super) struct Paths<'a> {
    mesh: &'a Mesh<'a>,
    defects: Option<(&'a Defects, Side)>,
    /// This is added in each step.
    toll: f64,
}

impl<'a> Paths<'a> {
    pub fn new(mesh: &'a Mesh, defects: &'a Defects, side: Side, toll: f64) -> Self {
        Self {
            mesh,
            defects: Some((defects, side)),
            toll,
        }
    }

    /// What a part with several cells needs to know of the `values`.
    pub fn summary(&self, values: &[f64]) -> RangeMax {
        match self.defects {
            Some((defects, side)) => {
                let levels = defects.levels.iter().zip(values);
                RangeMax::new(levels.map(|(level, value)| sum_above(side.of(level), *value)))
            }
            None => RangeMax::new(values.iter().copied()),
        }
    }

    /// The sum along the paths that start with the part at `index`, rounded once.
    #[inline]
    pub fn through(&self, index: usize, values: &[f64], summary: &RangeMax) -> f64 {
        let part: &Part = &self.mesh.parts[index];
        let [first, last] = part.cells();
        let later = if first == last {
            values[first]
        } else {
            summary.above(first, last)
        };
        later
            + self
                .defects
                .map_or(0.0, |(defects, side)| side.of(&defects.of_parts[index]))
    }

    /// Fe at `cell`.
    #[inline]
    fn step(&self, cell: usize, values: &[f64], summary: &RangeMax) -> Ball {
        let own = self
            .defects
            .map_or(0.0, |(defects, side)| side.of(&defects.of_cells[cell]));
        let (mut middle, mut size) = (own + self.toll, own.abs() + self.toll.abs());
        let (mut roundings, mut radius) = (3.0, f64::MIN_POSITIVE);
        for (arrival, chance) in self.mesh.branches(cell) {
            let parts = self.mesh.link(cell, arrival).parts();
            let most = parts
                .map(|part| self.through(part, values, summary))
                .fold(f64::NEG_INFINITY, f64::max);
            (middle, size) = (
                middle + chance.middle * most,
                size + chance.middle * most.abs(),
            );
            (roundings, radius) = (roundings + 1.0, radius + chance.radius * most.abs());
        }
        Ball {
            middle,
            radius: 1.01 * radius + roundings * f64::EPSILON * size,
        }
    }

    /// An upper bound on the long-run average along the paths through the `reached` cells.
    fn average(&self, reached: &[usize], patience: Patience, meter: &mut Meter) -> f64 {
        let mesh = self.mesh;
        let is_coarse = reached.iter().any(|cell| mesh.has_coarse_link(*cell));
        let size = mesh.size_of(reached) + if is_coarse { mesh.cells.len() } else { 0 };
        let (mut values, mut changes) = (vec![0.0; mesh.cells.len()], Vec::new());
        let (mut best, is_done) = (f64::INFINITY, std::cell::Cell::new(false));
        settle(
            &mut values,
            reached,
            Patience {
                change: 0.0,
                ..patience
            },
            |values| {
                // A sweep that changes nothing ends the iteration.
                if is_done.get() {
                    return;
                }
                let summary = if is_coarse {
                    self.summary(values)
                } else {
                    RangeMax::default()
                };
                changes.clear();
                changes.extend(
                    reached
                        .iter()
                        .map(|&cell| self.step(cell, values, &summary) - Ball::from(values[cell])),
                );
                let (least, most) = changes.iter().fold(
                    (f64::INFINITY, f64::NEG_INFINITY),
                    |(least, most), change| (least.min(change.middle), most.max(change.high())),
                );
                best = best.min(most);
                is_done.set(most - least <= (0.05 * most.abs()).max(patience.change));
                for (&cell, change) in reached.iter().zip(&changes) {
                    values[cell] += DAMPING * (change.middle - changes[0].middle);
                }
                meter.add(2 * size);
            },
        );
        best
    }

    /// Finds the `values` on one `group` of the `order`: upper bounds on the sum from each of its cells up to
    /// the empty system. It fails unless they are finite. `steps` bounds the mean number of steps on the
    /// way, and is not needed if those are what is added up.
    fn add_up(
        &self,
        (order, group): (&Order, &Group),
        values: &mut [f64],
        steps: Option<f64>,
        patience: Patience,
        meter: &mut Meter,
    ) -> Option<()> {
        let cells = &order.cells[group.cells.clone()];
        let summary = |values: &[f64]| {
            if group.is_coarse {
                self.summary(values)
            } else {
                RangeMax::default()
            }
        };
        if !group.loops {
            values[cells[0]] = self.step(cells[0], values, &summary(values)).high();
            return values[cells[0]].is_finite().then_some(());
        }
        settle(values, cells, patience, |values| {
            let summary = summary(values);
            for &cell in cells {
                values[cell] = self.step(cell, values, &summary).middle;
            }
            meter.add(2 * group.size);
        });
        let summary = summary(values);
        let excess =
            |&cell: &usize| (self.step(cell, values, &summary) - Ball::from(values[cell])).high();
        let excess = Ball::from(cells.iter().map(excess).fold(0.0, f64::max));
        let steps = match steps {
            Some(steps) => Ball::from(steps),
            None if excess.middle >= 1.0 || cells.iter().any(|cell| values[*cell] < 0.0) => {
                return None;
            }
            None => {
                let most = cells.iter().map(|cell| values[*cell]).fold(0.0, f64::max);
                Ball::from(most) / (Ball::from(1.0) - excess)
            }
        };
        let margin = (excess * steps).high();
        cells
            .iter()
            .for_each(|cell| values[*cell] = sum_above(values[*cell], margin));
        cells
            .iter()
            .all(|cell| values[*cell].is_finite())
            .then_some(())
    }
}

/// A bound on the mean number of slots from any state to the empty system, if one is found.
pub(super) fn steps_to_empty(
    mesh: &Mesh,
    order: &Order,
    sweeps: usize,
    meter: &mut Meter,
) -> Option<f64> {
    let patience = Patience {
        change: 0.05,
        share: 1.0,
        sweeps,
    };
    let (paths, mut steps) = (
        Paths {
            mesh,
            defects: None,
            toll: 1.0,
        },
        vec![0.0; mesh.cells.len()],
    );
    for group in &order.groups {
        paths.add_up((order, group), &mut steps, None, patience, meter)?;
    }
    Some(steps.into_iter().fold(1.0, f64::max))
}

/// Bounds on g, from the defects of a guess whose own is `guessed`.
pub(super) fn average_cost(
    mesh: &Mesh,
    defects: &Defects,
    guessed: f64,
    reached: &[usize],
    patience: Patience,
    meter: &mut Meter,
) -> Enclosure {
    let error =
        from_sides(|side| Paths::new(mesh, defects, side, 0.0).average(reached, patience, meter));
    sum(Enclosure::new(guessed, guessed), error)
}

/// Bounds on V − H on each cell.
pub(super) struct Errors {
    /// For each side.
    pub sides: [Vec<f64>; 2],
}

impl Errors {
    /// `overshoot` bounds the guess at g less g, and `steps` is from [`steps_to_empty`].
    pub fn new(
        mesh: &Mesh,
        order: &Order,
        defects: &Defects,
        (overshoot, steps): (Enclosure, f64),
        patience: Patience,
        meter: &mut Meter,
    ) -> Option<Self> {
        let paths = Side::BOTH.map(|side| Paths::new(mesh, defects, side, side.of(&overshoot)));
        let mut sides = [0; 2].map(|_| vec![0.0; mesh.cells.len()]);
        for group in &order.groups {
            for (paths, values) in paths.iter().zip(&mut sides) {
                paths.add_up((order, group), values, Some(steps), patience, meter)?;
            }
        }
        Some(Self { sides })
    }

    pub fn on(&self, cell: usize) -> Enclosure {
        from_sides(|side| self.sides[side as usize][cell])
    }
}
