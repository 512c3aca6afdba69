//! A drawing of a log's load under each policy.

use super::chart::{Axis, Figure, Look, Panel, Pen, Point, Stroke};
use super::plot::Plot;
use crate::trace::{Log, Replay};
use crate::{Number, Real};

/// So many slots are drawn one by one.
const WINDOW: i64 = 60;

/// The whole log is drawn in at most so many stretches.
const STRETCHES: u64 = 300;

/// Draws the load under each policy, over the 60 slots in which never deferring costs most. The first
/// panel shows where those lie in the whole log.
pub fn plot_loads(replay: &Replay) -> Plot {
    let log = replay.log();
    let [first, last] = log.span();
    let start = busiest(log).min(last + 2 - WINDOW).max(first);
    let length = WINDOW.min(last + 2 - start);
    let loads: Vec<Vec<f64>> = replay
        .schedules()
        .map(|schedule| {
            let mut loads = vec![0.0; length as usize];
            let steps = schedule
                .skip_while(|step| step.slot < start)
                .take_while(|step| step.slot < start + length);
            steps.for_each(|step| loads[(step.slot - start) as usize] = step.load);
            loads
        })
        .collect();
    let top = loads.iter().flatten().copied().fold(0.0, f64::max);

    let mut panels = vec![overview(log, start)];
    for (index, (outcome, own)) in replay.outcomes().iter().zip(&loads).enumerate() {
        let across = Axis::linear(
            &format!("slots from `{}`", log.start_of(start).replace('T', " ")),
            0.0,
            length as f64,
        );
        let mut panel = Panel::new(outcome.name, across, Axis::linear("load", 0.0, top));
        if index > 0 {
            panel = panel.with(
                "demand",
                Look::Line(Pen::BAND.medium()),
                steps(&loads[0], 1.0),
            );
        }
        panels.push(panel.with(
            if index > 0 {
                "load"
            } else {
                "load, which is the demand"
            },
            Look::Line(Pen::BLACK.thin()),
            steps(own, 1.0),
        ));
    }
    Plot(Figure::new("loads", "The load under each policy", "", panels).svg())
}

/// A little before the first slot of the window with the greatest sum of squared demands.
fn busiest(log: &Log) -> i64 {
    let busy = log.busy_slots();
    let (mut end, mut sum, mut best) = (0, 0.0, (0.0, busy[0].0));
    for &(slot, demand) in busy {
        while let Some((_, next)) = busy.get(end).filter(|(next, _)| *next < slot + WINDOW - 4) {
            (sum, end) = (sum + next * next, end + 1);
        }
        if sum > best.0 {
            best = (sum, slot);
        }
        sum -= demand * demand;
    }
    best.1 - 2
}

fn overview(log: &Log, start: i64) -> Panel {
    let (first, width) = (log.span()[0], log.slots().div_ceil(STRETCHES));
    let mut peaks = vec![0.0_f64; log.slots().div_ceil(width) as usize];
    for (slot, demand) in log.busy_slots() {
        let peak = &mut peaks[(slot.abs_diff(first) / width) as usize];
        *peak = peak.max(*demand);
    }
    let (top, mark) = (
        peaks.iter().copied().fold(0.0, f64::max),
        start.abs_diff(first) as f64,
    );
    let across = Axis::linear(
        "slots from the first",
        0.0,
        peaks.len() as f64 * width as f64,
    );
    let name = if width == 1 {
        "demand".into()
    } else {
        format!("greatest in each {width} slots")
    };
    Panel::new("The whole log", across, Axis::linear("demand", 0.0, top))
        .with(
            "where the other panels start",
            Look::Line(Pen::BAND),
            vec![vec![point(mark, 0.0), point(mark, top)]],
        )
        .with(
            name,
            Look::Line(Pen::BLACK.thin()),
            steps(&peaks, width as f64),
        )
}

fn point(x: f64, y: f64) -> Point {
    let exact = |value: f64| -> Real { value.to_real().expect("loads are finite") };
    Point::new(exact(x), exact(y))
}

/// The outline of bars of these heights.
fn steps(heights: &[f64], width: f64) -> Vec<Stroke> {
    let corners = heights
        .iter()
        .enumerate()
        .flat_map(|(i, &height)| [i, i + 1].map(|edge| point(edge as f64 * width, height)));
    vec![corners.collect()]
}
