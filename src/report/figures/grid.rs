//! The error of value iteration on a grid, which is how the paper finds its policies.

use rayon::prelude::*;

use super::policies::policy_panel;
use super::prelude::*;
use crate::crosscheck::discrete;
use crate::model::Cut;
use crate::report::chart::policy_lines;
use crate::report::subjects::figure_1_models;
use crate::{Affine, Policy};

const CELLS: [usize; 8] = [10, 20, 40, 80, 160, 320, 640, 1280];
const SHOWN_CELLS: usize = 20;

pub(super) fn figure() -> Result<Figure> {
    let models = figure_1_models()?;
    let cells = || Axis::logarithmic("cells of the grid", 10.0, 1280.0);
    let mut panels = [
        (
            "Mean error of the policy",
            "mean over all states",
            1e-4,
            0.1,
        ),
        (
            "Largest error of the policy",
            "supremum over all states",
            1e-3,
            2.0,
        ),
        (
            "Largest error of the cost J",
            "maximum over the nodes",
            1e-7,
            0.1,
        ),
    ]
    .map(|(title, label, from, to)| Panel::new(title, cells(), Axis::logarithmic(label, from, to)));
    for ((model, pen), marker) in models.iter().zip(Pen::THREE).zip(Marker::THREE) {
        let float = model.to_f64();
        let errors = CELLS
            .par_iter()
            .map(|&cells| errors(&float, cells))
            .collect::<Result<Vec<_>>>()?;
        let mut measures = 0..;
        panels = panels.map(|panel| {
            let measure = measures.next().unwrap_or_default();
            let points = CELLS
                .iter()
                .zip(&errors)
                .map(|(&cells, errors)| measured(cells as f64, errors[measure]));
            panel.with(
                p_of(model),
                Look::Marked(pen.thin(), marker),
                vec![points.collect()],
            )
        });
    }

    let model = &models[2];
    let (psi, nodes) = (
        model.demand().to_f64(),
        discrete::solve(&model.to_f64(), SHOWN_CELLS)?,
    );
    let nodes = nodes
        .iter()
        .enumerate()
        .map(|(i, node)| vec![measured(psi * i as f64 / SHOWN_CELLS as f64, node.at)]);
    let example = policy_panel(format!("{SHOWN_CELLS} cells, at {}", p_of(model)), model)
        .with(
            "exact",
            Look::Line(Pen::BLACK),
            policy_lines(&model.optimum().policy()?),
        )
        .with(
            "on the grid",
            Look::Dots(Pen::RED, Marker::Triangle),
            nodes.collect(),
        );
    let figure = Figure::new(
        "grid-error",
        "Value iteration on a grid, against the exact policy",
        "At ψ = 2 and d = 1, with states and actions confined to an even grid, and each state \
         taking the action of its nearest node. The mean error falls with the grid's step, and \
         the error of the cost with its square. The largest error does not fall where the policy \
         jumps, as a grid misplaces each jump a little.",
        std::iter::once(example).chain(panels).collect(),
    );
    Ok(Figure {
        digits: 4,
        ..figure
    })
}

/// A point from `f64`, without the digits that are only rounding.
fn measured(x: f64, y: f64) -> Point {
    let [x, y] = [x, y].map(|value| format!("{value:.3e}").parse().expect("the value is finite"));
    Point::new(x, y)
}

/// The mean and the largest error of the policy, and the largest error of the cost.
fn errors(model: &Model<f64>, cells: usize) -> Result<[f64; 3]> {
    let (optimum, psi) = (model.optimum(), *model.demand());
    let (nodes, step) = (discrete::solve(model, cells)?, psi / cells as f64);
    let steps = nodes.iter().enumerate().map(|(i, node)| {
        (
            Cut::after(psi.min((i as f64 + 0.5) * step)),
            Affine::constant(node.at),
        )
    });
    let gaps = optimum
        .policy()?
        .zip(&Policy::from_ends(steps), |exact, grid| {
            Affine::new(exact.slope, exact.intercept - grid.intercept)
        });
    let (mut area, mut largest, mut cost) = (0.0, 0.0_f64, 0.0_f64);
    for piece in gaps.pieces() {
        let (left, right) = (piece.formula.at(&piece.from), piece.formula.at(&piece.to));
        let height = if left * right < 0.0 {
            (left * left + right * right) / (right - left).abs()
        } else {
            (left + right).abs()
        };
        area += height / 2.0 * (piece.to - piece.from);
        largest = largest.max(left.abs()).max(right.abs());
    }
    for (i, node) in nodes.iter().enumerate() {
        cost = cost.max((node.value - optimum.cost(&psi.min(i as f64 * step))?).abs());
    }
    Ok([area / psi, largest, cost])
}
