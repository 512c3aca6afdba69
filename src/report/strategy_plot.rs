//! A drawing of a strategy for any deadline.

use super::chart::{Axis, Figure, Look, Panel, Pen, Point, Stroke};
use super::notation::stated;
use super::plot::{Plot, title};
use crate::{Deadline, Number, Problem, Real, Result, Rule, Strategy};

/// Draws the work that `strategy` serves in a slot against the work pending, under the heading `name`.
///
/// A strategy that [looks back](Strategy::looks_back) has too many situations for one drawing. It is
/// drawn for a burst of the largest requests that is followed by up to five idle slots: one panel for
/// a slot that brings another such request, and one for a slot that brings none.
///
/// # Errors
///
/// If the strategy is for other sizes, or can miss the deadline.
pub fn plot_strategy(problem: &Problem<Real>, strategy: &Strategy, name: &str) -> Result<Plot> {
    problem.check_strategy(strategy)?;
    let sizes: Vec<_> = problem.sizes().map(|(size, _)| size).collect();
    let largest = sizes.len() - 1;
    let about = match sizes[..] {
        [size] => format!("ψ {}", stated(size)),
        _ => format!("{} sizes", sizes.len()),
    };
    let name = match problem.deadline() {
        Deadline::Slots(1) => format!("{name}, deadline of 1 slot"),
        Deadline::Slots(slots) => format!("{name}, deadline of {slots} slots"),
        Deadline::None => format!("{name}, no deadline"),
    };
    let mut heading = title(&name, problem.within_a_run().largest(), &about);
    if problem.is_bursty() {
        heading += &format!("\nafter an idle slot, p {}", stated(problem.after_idle()));
    }
    let brings = |arrival: Option<usize>| match arrival {
        Some(size) => format!(
            "a request of size {}",
            stated(sizes[size]).trim_start_matches(['=', '≈', ' '])
        ),
        None => "no request".into(),
    };
    let rules: Vec<Rule> = strategy.rules().collect();

    let panels = if strategy.looks_back() {
        let of_slot = |now: Option<usize>| {
            let curves = (0..Pen::SIX.len()).map(|idle| {
                let follows_a_burst = |rule: &&Rule| {
                    let (earlier, last) = rule.arrivals.split_at(rule.arrivals.len() - 1);
                    let burst = earlier
                        .iter()
                        .take_while(|slot| **slot == Some(largest))
                        .count();
                    last == [now] && earlier[burst..] == vec![None; idle]
                };
                let name = match idle {
                    0 => "just after the burst".into(),
                    1 => "1 idle slot later".into(),
                    _ => format!("{idle} idle slots later"),
                };
                let rules = rules.iter().filter(follows_a_burst);
                (
                    name,
                    rules.flat_map(|rule| served(strategy, rule)).collect(),
                )
            });
            (
                format!("{heading}\nThe slot brings {}", brings(now)),
                curves.collect(),
            )
        };
        vec![of_slot(Some(largest)), of_slot(None)]
    } else {
        // The first rule is for an idle slot, and the sizes are evenly spread over the other pens.
        let shown = sizes.len().min(Pen::SIX.len() - 1);
        let ranks = (0..shown)
            .rev()
            .map(|rank| 1 + rank * largest / (shown - 1).max(1));
        let curves = ranks.chain([0]).map(|index| {
            let rule = &rules[index];
            (brings(rule.arrivals[0]), served(strategy, rule))
        });
        vec![(heading, curves.collect())]
    };
    let figure = Figure::new(
        "strategy",
        "Work served in a slot",
        "",
        panels_of(panels, strategy),
    );
    Ok(Plot(figure.svg()))
}

/// Named curves.
type Curves = Vec<(String, Vec<Stroke>)>;

/// Panels with the same axes, which hold all their curves.
fn panels_of(panels: Vec<(String, Curves)>, strategy: &Strategy) -> Vec<Panel> {
    let curves = panels.iter().flat_map(|(_, curves)| curves);
    let points = curves.flat_map(|(_, strokes)| strokes).flatten();
    let largest = strategy.sizes()[strategy.sizes().len() - 1];
    let [right, top] = points.fold([largest; 2], |[right, top], point| {
        [right.max(point.x.to_f64()), top.max(point.y.to_f64())]
    });
    let panel = |(heading, curves): (String, Curves)| {
        let x = Axis::linear("work pending at the start of the slot", 0.0, right);
        let empty = Panel::new(
            heading,
            x,
            Axis::linear("work served in the slot", 0.0, top),
        );
        let drawn = curves
            .into_iter()
            .zip(Pen::SIX)
            .filter(|((_, strokes), _)| !strokes.is_empty());
        drawn.fold(empty, |panel, ((name, strokes), pen)| {
            panel.with(name, Look::Line(pen), strokes)
        })
    };
    panels.into_iter().map(panel).collect()
}

/// The work served under a rule. Pieces that meet are one stroke, so that its dashes show.
fn served(strategy: &Strategy, rule: &Rule) -> Vec<Stroke> {
    let largest = strategy.sizes()[strategy.sizes().len() - 1];
    let load = strategy.work(rule.arrivals[rule.arrivals.len() - 1]);
    let mut strokes: Vec<Vec<[f64; 2]>> = Vec::new();
    for piece in &rule.pieces {
        let [from, to] = [piece.from, piece.to].map(|x| [x, x + load - piece.formula.at(&x)]);
        match strokes.last_mut() {
            // A smaller step is a quarter of a pixel.
            Some(last) if (last[last.len() - 1][1] - from[1]).abs() < 1e-3 * largest => {
                last.push(to)
            }
            _ => strokes.push(vec![from, to]),
        }
    }
    let exact = |value: f64| value.to_real().expect("a strategy is finite");
    let points = |stroke: Vec<[f64; 2]>| {
        stroke
            .into_iter()
            .map(|[x, y]| Point::new(exact(x), exact(y)))
            .collect()
    };
    strokes.into_iter().map(points).collect()
}
