//! What one more slot of deadline is worth.

use super::prelude::*;
use crate::report::deadlines::{DeadlineCosts, LONGEST};

/// How many of the problems are drawn. These first ones differ in the waiting cost alone.
const DRAWN: usize = 5;

pub(super) fn figure(deadline_costs: &[DeadlineCosts]) -> Result<Figure> {
    let slots = |from: f64| Axis::linear("deadline L, in slots", from, LONGEST as f64);
    let mut costs = Panel::new(
        "The least average cost",
        slots(1.0),
        Axis::linear("average cost", 1.0, 2.0),
    );
    let mut savings = Panel::new(
        "What the last slot saves",
        slots(2.0),
        Axis::linear("fall in the cost from L − 1 to L, in %", 0.0, 30.0),
    );
    let line = |first: i32, values: &[String]| -> Result<Vec<Stroke>> {
        let points = (first..)
            .zip(values)
            .map(|(slots, value)| Ok(Point::new(Real::int(slots), value.parse()?)));
        Ok(vec![points.collect::<Result<_>>()?])
    };
    let markers = [
        Marker::Circle,
        Marker::Square,
        Marker::Triangle,
        Marker::Ring,
    ]
    .into_iter()
    .cycle();
    for ((case, pen), marker) in deadline_costs[..DRAWN].iter().zip(Pen::SIX).zip(markers) {
        let name = match case.problem.waiting_cost() {
            d if *d == Real::int(0) => "d = 0".into(),
            d => format!("{}, d = {d}", case.problem.waiting()),
        };
        let look = Look::Marked(pen, marker);
        costs = costs.with(&name, look, line(1, &case.costs)?);
        savings = savings.with(name, look, line(2, &case.savings)?);
    }
    Ok(Figure::new(
        "one-more-slot",
        "What one more slot of deadline is worth",
        "At p = 0.5 and ψ = 2. The paper's deadline is L = 2. If waiting is free, the cost falls \
         towards (pψ)² = 1 without end. If it costs anything, the cost stops falling at a finite \
         deadline, which is 3 under the fixed fee d = 1.",
        vec![costs, savings],
    ))
}
