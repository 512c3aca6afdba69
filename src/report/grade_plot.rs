//! A drawing of a graded policy over the optimal one.

use super::chart::{Axis, Figure, Look, Marker, Panel, Pen, Point, Stroke};
use super::notation::stated;
use super::plot::{Plot, title};
use crate::check::{Grade, Measure, Rule, Rules};
use crate::{Deadline, Number, Result};

/// The most situations that are drawn, each in a panel.
const MOST_PANELS: usize = 4;

/// A curve is thinned to four points in each of so many columns, which are narrower than a pixel.
const COLUMNS: f64 = 500.0;

/// A curve with more jumps than this is drawn without gaps, as its pieces would be too short to see.
const MOST_GAPS: usize = 150;

/// Draws the policy of `grade` over the optimal one, and marks its worst state: that of the excess cost,
/// or else of the Bellman residual.
///
/// Of several situations up to four are drawn: that of the worst state, and those with the most work.
///
/// # Errors
///
/// If the optimal policy has too many pieces to be listed.
pub fn plot_grade(grade: &Grade) -> Result<Plot> {
    let worst = match &grade.worst_excess_cost {
        Ok(_) => ("worst excess cost", &grade.worst_excess_cost),
        Err(_) => ("largest Bellman residual", &grade.bellman_residual),
    };
    draw(grade, None, worst)
}

/// [`plot_grade`] for a policy that should be an equilibrium. It adds the equilibrium of
/// [`Model::equilibrium`](crate::Model::equilibrium), and marks the state of the largest regret.
///
/// # Errors
///
/// If the problem has no game, or one of the policies has too many pieces to be listed.
pub fn plot_regret(grade: &Grade) -> Result<Plot> {
    draw(
        grade,
        Some(grade.equilibrium_rules()?),
        ("largest regret", &grade.nash_regret),
    )
}

fn draw(
    grade: &Grade,
    equilibrium: Option<Rules>,
    (mark, worst): (&str, &Measure),
) -> Result<Plot> {
    let (optimal, layout) = (grade.optimal_rules()?, &grade.rules.layout);
    // A loss that may be 0 has no place.
    let worst = worst
        .as_ref()
        .ok()
        .filter(|worst| worst.value.low > 0.0)
        .map(|worst| &worst.state);
    let is_worst = |(place, arrival): (usize, usize)| {
        worst.is_some_and(|state| {
            state.demand == layout.work(arrival) && state.recent == layout.recent(place)
        })
    };
    let mut shown: Vec<_> = layout.decisions().collect();
    shown.reverse();
    shown.sort_by_key(|situation| !is_worst(*situation));
    shown.truncate(MOST_PANELS);
    shown.sort_unstable();

    let panel = |(place, arrival): (usize, usize)| {
        let top = layout.top(place);
        let height = layout.most(place, arrival).max(layout.work(arrival));
        let height = if height > 0.0 {
            height
        } else {
            layout.largest()
        };
        let lines = |rules: &Rules| {
            let place = if rules.layout.reach == layout.reach {
                place
            } else {
                0
            };
            strokes(rules.get(place, arrival), top, height)
        };
        let mut panel = Panel::new(
            heading(grade, &layout.describe(place, arrival)),
            Axis::linear("pending work x", 0.0, top),
            Axis::linear("deferred work u", 0.0, height),
        )
        .with("optimal policy", Look::Line(Pen::BAND), lines(&optimal));
        if let Some(rules) = &equilibrium {
            panel = panel.with("an equilibrium", Look::Line(Pen::THREE[1]), lines(rules));
        }
        panel = panel.with(
            "this policy",
            Look::Line(Pen::BLACK.thin()),
            lines(&grade.rules),
        );
        match worst.filter(|_| is_worst((place, arrival))) {
            Some(state) => {
                let spot = vec![vec![point([state.pending, state.deferred])]];
                panel.with(mark, Look::Dots(Pen::RED, Marker::Square), spot)
            }
            None => panel,
        }
    };
    let panels = shown.into_iter().map(panel).collect();
    Ok(Plot(
        Figure::new("check", "A policy over the optimal one", "", panels).svg(),
    ))
}

fn heading(grade: &Grade, situation: &str) -> String {
    let problem = &grade.problem;
    let sizes = match problem.sizes().len() {
        1 => format!("ψ {}", stated(problem.largest_size())),
        count => format!("{count} sizes"),
    };
    let mut heading = title(
        &format!("The policy{situation}"),
        problem.within_a_run().largest(),
        &sizes,
    );
    if problem.is_bursty() {
        heading += &format!("\nafter an idle slot, p {}", stated(problem.after_idle()));
    }
    heading
        + &match problem.deadline() {
            Deadline::Slots(2) => String::new(),
            Deadline::Slots(1) => "\ndeadline of 1 slot".into(),
            Deadline::Slots(slots) => format!("\ndeadline of {slots} slots"),
            Deadline::None => "\nno deadline".into(),
        }
}

fn point(place: [f64; 2]) -> Point {
    let [x, y] = place.map(|value| value.to_real().expect("a rule is finite"));
    Point::new(x, y)
}

/// The `rule` as far as it lies within `top` and `height`, with a gap at each jump that can be seen.
fn strokes(rule: &Rule, top: f64, height: f64) -> Vec<Stroke> {
    let mut lines: Vec<Vec<[f64; 2]>> = Vec::new();
    for piece in rule.pieces().iter().take_while(|piece| piece.from <= top) {
        let [from, to] =
            [piece.from, piece.to.min(top)].map(|x| [x, piece.formula.at(x).clamp(0.0, height)]);
        match lines.last_mut() {
            Some(last) if (last[last.len() - 1][1] - from[1]).abs() < height / 100.0 => {
                last.extend([from, to])
            }
            _ => lines.push(vec![from, to]),
        }
    }
    if lines.len() > MOST_GAPS {
        lines = vec![lines.concat()];
    }
    let column = |[x, _]: &[f64; 2]| (x / top * COLUMNS) as usize;
    let outline = |points: &[[f64; 2]]| {
        let by_height = |a: &usize, b: &usize| points[*a][1].total_cmp(&points[*b][1]);
        let extremes = [
            (0..points.len()).min_by(by_height),
            (0..points.len()).max_by(by_height),
        ];
        let mut kept: Vec<_> = extremes
            .into_iter()
            .flatten()
            .chain([0, points.len() - 1])
            .collect();
        kept.sort_unstable();
        kept.dedup();
        kept.into_iter()
            .map(|index| point(points[index]))
            .collect::<Vec<_>>()
    };
    let thinned = |line: &Vec<[f64; 2]>| {
        line.chunk_by(|a, b| column(a) == column(b))
            .flat_map(outline)
            .collect()
    };
    lines.iter().map(thinned).collect()
}
