//! What every figure needs.

pub(super) use crate::report::chart::{Axis, Figure, Look, Marker, Panel, Pen, Point, Stroke};
pub(super) use crate::{Model, Number, Real, Result, Scalar};

pub(super) const PENDING: &str = "pending service x";
pub(super) const RATIO: &str = "equilibrium cost over optimal cost";
pub(super) const DEFERRED: &str = "deferred service u";

pub(super) fn probability_axis() -> Axis {
    Axis::linear("arrival probability p", 0.0, 1.0)
}

pub(super) fn p_of(model: &Model<Real>) -> String {
    format!("p = {}", model.arrival_probability())
}

/// A line through (p, `height`) for each of the `models`.
pub(super) fn over_p(models: &[Model<Real>], height: impl Fn(&Model<Real>) -> Real) -> Stroke {
    let point =
        |model: &Model<Real>| Point::new(model.arrival_probability().clone(), height(model));
    models.iter().map(point).collect()
}

/// The outline of the area between two such lines, over the stretch where `high` is above `low`.
pub(super) fn between(low: &Stroke, high: &Stroke) -> Vec<Stroke> {
    let open = |i: &usize| high[*i].y.to_f64() > low[*i].y.to_f64();
    let first = (0..low.len()).find(open).map_or(0, |i| i.saturating_sub(1));
    let end = (0..low.len())
        .rfind(open)
        .map_or(0, |i| low.len().min(i + 2));
    vec![
        low[first..end]
            .iter()
            .chain(high[first..end].iter().rev())
            .cloned()
            .collect(),
    ]
}
