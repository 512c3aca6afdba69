//! Choosing the cells that keep the bounds apart, and cutting them.

use std::collections::BTreeMap;

use super::ball::Ball;
use super::defect::{Defects, Side};
use super::gain::Suspect;
use super::guess::{Guess, Shape, restricted, value};
use super::mesh::{Cell, Mesh, PARTS};
use super::paths::{Errors, Paths};
use crate::model::Cut;

/// A cell that is too narrow to be cut has its images followed in this many times as many parts.
const MORE_PARTS: u32 = 16;

/// The links whose cells are to be cut, by the cell.
#[derive(Default)]
pub(super) struct Cuts(BTreeMap<usize, Vec<usize>>);

impl Cuts {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn add(&mut self, cell: usize, arrival: usize) {
        let arrivals = self.0.entry(cell).or_default();
        if !arrivals.contains(&arrival) {
            arrivals.push(arrival);
        }
    }

    /// Adds the `most` links of the `cells` that are most to blame, each cell's blame counting with its
    /// weight. Blame below `least`, or that is only rounding, does not count.
    pub fn add_blamed(
        &mut self,
        mesh: &Mesh,
        defects: &Defects,
        cells: impl Iterator<Item = (usize, f64)>,
        least: f64,
        most: usize,
    ) {
        let mut links = Vec::new();
        for (cell, weight) in cells {
            let rounding = 16.0 * defects.of_cells[cell].width();
            for (arrival, _) in mesh.branches(cell) {
                let (blame, link) = (
                    defects.blame[mesh.link_index(cell, arrival)],
                    mesh.link(cell, arrival),
                );
                let can_improve = link.is_coarse || link.parts().len() > 1 && !mesh.is_narrow(cell);
                if can_improve && blame > rounding && weight * blame > least {
                    links.push((weight * blame, cell, arrival));
                }
            }
        }
        if links.len() > most {
            links.select_nth_unstable_by(most, |a, b| b.0.total_cmp(&a.0));
        }
        for (_, cell, arrival) in links.into_iter().take(most) {
            self.add(cell, arrival);
        }
    }

    /// Adds the links of those `suspects` that were looked at only roughly, or in coarse parts.
    pub fn add_coarse(&mut self, mesh: &Mesh, suspects: &[Suspect]) {
        for suspect in suspects
            .iter()
            .filter(|suspect| suspect.is_rough || mesh.parts[suspect.part].only_cell().is_none())
        {
            self.add(suspect.cell, suspect.arrival);
        }
    }

    /// The cells after the cuts, and the guess on them.
    pub fn apply(&self, mesh: &Mesh, guess: &Guess) -> (Vec<Cell>, Vec<Shape>) {
        let (mut cells, mut shapes) = (Vec::new(), Vec::new());
        let mut chosen = self.0.iter().peekable();
        for (index, whole) in mesh.cells.iter().enumerate() {
            let (mut rest, mut ends) = (whole.clone(), Vec::new());
            if let Some((_, arrivals)) = chosen.next_if(|(cell, _)| **cell == index) {
                if !mesh.is_narrow(index) {
                    ends.extend(
                        arrivals
                            .iter()
                            .flat_map(|arrival| cuts_for(mesh, guess, index, *arrival)),
                    );
                    ends.retain(|end| whole.start < *end && *end < whole.end);
                    ends.sort_by(|a, b| a.at.total_cmp(&b.at).then(a.after.cmp(&b.after)));
                    ends.dedup();
                    ends.extend(
                        ends.is_empty()
                            .then(|| Cut::after(whole.start.at.midpoint(whole.end.at))),
                    );
                    ends.retain(|end| *end < whole.end);
                }
                if ends.is_empty() {
                    rest.least_parts = rest.least_parts.saturating_mul(MORE_PARTS);
                }
            }
            for end in ends.into_iter().chain([whole.end.clone()]) {
                let cell = Cell {
                    end: end.clone(),
                    ..rest.clone()
                };
                shapes.push(restricted(guess.shapes[index], whole, &cell));
                cells.push(cell);
                rest.start = end;
            }
        }
        (cells, shapes)
    }
}

/// Where to cut `cell`, so that one of its links leads into fewer cells.
fn cuts_for(mesh: &Mesh, guess: &Guess, cell: usize, arrival: usize) -> Vec<Cut<f64>> {
    let (own, link, terms) = (&mesh.cells[cell], mesh.link(cell, arrival), mesh.terms);
    let parts = &mesh.parts[link.parts()];
    let state_for = |action: f64| own.state().at(&link.preimage(action));
    let afters = parts[1..].iter().map(|part| part.cells()[0]);
    if link.is_wide() {
        let [first, last] = [parts[0].cells()[0], parts[parts.len() - 1].cells()[1]];
        let afters = (1..PARTS).map(|index| first + index * (last - first + 1) / PARTS);
        let states = afters.map(|after| state_for(mesh.cells[after].start.at).middle);
        // The cells of the image can crowd at one end of it, so the cell is also halved.
        return states
            .chain([own.start.at.midpoint(own.end.at)])
            .map(Cut::after)
            .collect();
    }
    // The border at which the fit misses most is that of a jump or a kink, if there is one.
    let fit = guess.term(mesh.link_index(cell, arrival));
    let later = |next: usize, end: usize| {
        guess.shapes[next][end] + terms.fees(mesh.cells[next].fees).middle
    };
    let miss = |after: usize| {
        let action = mesh.cells[after].start.at;
        let position = link.preimage(action).middle.clamp(0.0, 1.0);
        let state = own.start.at + position * own.width();
        let rest = terms
            .slot_cost_at(arrival, state.into(), action.into())
            .middle
            - value(fit, position);

        (rest + later(after - 1, 1))
            .abs()
            .max((rest + later(after, 0)).abs())
    };
    let Some((missed, after)) = afters
        .map(|after| (miss(after), after))
        .max_by(|a, b| a.0.total_cmp(&b.0))
    else {
        return Vec::new();
    };
    let (first, last) = (parts[0].cells()[0], parts[parts.len() - 1].cells()[0]);
    let below = (first..after)
        .rev()
        .find(|next| !mesh.is_narrow(*next))
        .map_or(first, |next| next + 1);
    let above = (after..=last)
        .find(|next| !mesh.is_narrow(*next))
        .unwrap_or(last + 1);
    let borders = [mesh.cells[below].start.at, mesh.cells[above - 1].end.at];
    // An end of the cell that lands exactly on the border is cut off alone.
    let mut cuts = Vec::new();
    for (action, cut) in link
        .actions
        .iter()
        .zip([Cut::after(own.start.at), Cut::before(own.end.at)])
    {
        cuts.extend((*action == Ball::from(mesh.cells[after].start.at)).then_some(cut));
    }
    // The preimage of a jump is seldom a float, so it is set apart in a narrow cell.
    let margin = 16.0 * f64::EPSILON * mesh.rules.layout.top(mesh.cells[after].place as usize);
    let states = [
        state_for(borders[0] - margin),
        state_for(borders[1] + margin),
    ];
    let jump = later(above.min(last), 0) - later(below.max(first + 1) - 1, 1);
    if jump.abs() > missed / 16.0 {
        cuts.push(Cut::before(states[0].low().min(states[1].low())));
        cuts.push(Cut::after(states[0].high().max(states[1].high())));
    } else {
        cuts.push(Cut::after(state_for(borders[0]).middle));
    }
    // A cut near one end would leave most of the cell as it is.
    if !(0.2..0.8).contains(&own.rough_position(states[0].middle)) {
        cuts.push(Cut::after(own.start.at.midpoint(own.end.at)));
    }
    cuts
}

/// The cells whose defects decide the bounds on V at the `starts`, each with its weight in them.
pub(super) fn deciding(
    mesh: &Mesh,
    defects: &Defects,
    errors: &Errors,
    starts: &[(Side, [usize; 2])],
) -> Vec<(usize, f64)> {
    let paths = Side::BOTH.map(|side| Paths::new(mesh, defects, side, 0.0));
    let summaries = [0, 1].map(|side| paths[side].summary(&errors.sides[side]));
    let decay = if mesh.rules.layout.is_short() {
        mesh.terms.p.middle
    } else {
        1.0
    };
    let mut is_seen = vec![[false; 2]; mesh.cells.len()];
    is_seen[0] = [true; 2];
    let mut found = Vec::new();
    let mut visit = |found: &mut Vec<_>, side: usize, [first, last]: [usize; 2], weight: f64| {
        let cell = summaries[side].place(first, last);
        if !std::mem::replace(&mut is_seen[cell][side], true) {
            found.push((cell, side, weight));
        }
    };
    for (side, cells) in starts {
        visit(&mut found, *side as usize, *cells, 1.0);
    }
    let mut next = 0;
    while let Some(&(cell, side, weight)) = found.get(next) {
        for (arrival, _) in mesh.branches(cell) {
            let sum =
                |part: &usize| paths[side].through(*part, &errors.sides[side], &summaries[side]);
            if let Some(part) = mesh
                .link(cell, arrival)
                .parts()
                .max_by(|a, b| sum(a).total_cmp(&sum(b)))
            {
                visit(&mut found, side, mesh.parts[part].cells(), weight * decay);
            }
        }
        next += 1;
    }
    found
        .into_iter()
        .map(|(cell, _, weight)| (cell, weight))
        .collect()
}
