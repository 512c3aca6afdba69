//! Cells of pending work, and where the rules take each of them.
//!
//! Each rule is one line on a cell, and the same number of fees is due for leaving any amount in it.
//! A *position* in a cell runs from 0 at its left end to 1 at its right, so that no slope is ever
//! written down, however steep. Cell 0 is the empty system after idle slots.

use std::collections::BTreeSet;
use std::ops::Range;

use super::ball::{Ball, ramp};
use super::terms::Terms;
use crate::check::rules::{Line, Rules};
use crate::model::{Affine, Cut};
use crate::number::Scalar;
use crate::{Error, Result};

/// The most cells times arrivals, which keeps the memory to about two gigabytes.
pub(super) const MOST_LINKS: usize = 5_000_000;

/// An image of more cells than this is *wide*. It is followed in at least this many parts.
pub(super) const PARTS: usize = 6;

/// Wide images share so many further parts, and so many more for each link.
const SPARE_PARTS: (usize, usize) = (4000, 2);

/// A cell is too narrow to be cut if its width is at most this share of the largest size.
const NARROW: f64 = 1e-11;

#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub start: Cut<f64>,
    pub end: Cut<f64>,
    pub place: u32,
    /// How many fees are due for leaving work in it.
    pub fees: u32,
    /// Its images are followed in at least this many parts, if they have as many cells.
    pub least_parts: u32,
}

impl Cell {
    pub fn width(&self) -> f64 {
        self.end.at - self.start.at
    }

    /// The pending work, by the position.
    pub fn state(&self) -> Affine<Ball> {
        ramp(self.start.at, self.end.at)
    }

    /// The position of some `work` that lies in the cell. It is anywhere, if the cell is no wider than
    /// the error of the work.
    pub fn position(&self, work: &Affine<Ball>) -> Affine<Ball> {
        if self.width() == 0.0 {
            return Affine::zero();
        }
        if self.width() <= 16.0 * (work.slope.radius + work.intercept.radius) {
            return Affine::constant(Ball {
                middle: 0.5,
                radius: 0.5,
            });
        }
        let Affine {
            slope: width,
            intercept: start,
        } = self.state();
        Affine::new(work.slope / width, (work.intercept - start) / width)
    }

    pub fn rough_position(&self, work: f64) -> f64 {
        if self.width() > 0.0 {
            ((work - self.start.at) / self.width()).clamp(0.0, 1.0)
        } else {
            0.0
        }
    }
}

/// What one arrival does to one cell.
pub(super) struct Link {
    /// The action at the two ends of the cell.
    pub actions: [Ball; 2],
    parts: Range<u32>,
    /// Whether any of its parts has several cells.
    pub is_coarse: bool,
}

impl Link {
    /// The action, by the position.
    pub fn action(&self) -> Affine<Ball> {
        match self.actions {
            [first, last] if first == last && first.radius == 0.0 => Affine::constant(first),
            [first, last] => ramp(first, last),
        }
    }

    pub fn parts(&self) -> Range<usize> {
        self.parts.start as usize..self.parts.end as usize
    }

    pub fn is_wide(&self) -> bool {
        self.is_coarse || self.parts.len() > PARTS
    }

    /// The position at which the action is `work`.
    pub fn preimage(&self, work: f64) -> Ball {
        (Ball::from(work) - self.actions[0]) / (self.actions[1] - self.actions[0])
    }
}

/// A stretch of a cell, and the run of cells that a link takes it into.
pub(super) struct Part {
    cells: [u32; 2],
    /// Positions that enclose the stretch.
    pub outer: [f64; 2],
    /// Positions that lie in it or at its ends, unless these are out of order.
    pub inner: [f64; 2],
}

impl Part {
    pub fn cells(&self) -> [usize; 2] {
        self.cells.map(|cell| cell as usize)
    }

    pub fn only_cell(&self) -> Option<usize> {
        (self.cells[0] == self.cells[1]).then_some(self.cells[0] as usize)
    }

    /// A function of the position in the cell, as one of the position in the stretch.
    pub fn restrict(&self, line: &Affine<Ball>) -> Affine<Ball> {
        match self.outer {
            [0.0, 1.0] => line.clone(),
            [from, to] => line.after(&ramp(from, to)),
        }
    }
}

pub(super) struct Mesh<'a> {
    pub rules: &'a Rules,
    pub terms: &'a Terms,
    pub cells: Vec<Cell>,
    /// The first cell of each place, and then the number of cells.
    firsts: Vec<usize>,
    /// For each cell, one for each arrival.
    pub links: Vec<Link>,
    pub parts: Vec<Part>,
}

/// The cells that the rules and the fees call for.
pub(super) fn first_cells(rules: &Rules, terms: &Terms) -> Result<Vec<Cell>> {
    let layout = &rules.layout;
    let wholes = if terms.has_fee {
        layout.whole_requests()
    } else {
        Vec::new()
    };
    let mut cuts = vec![vec![Cut::after(0.0)]; layout.places()];
    for place in 0..layout.places() {
        cuts[place].extend(wholes.iter().map(|whole| Cut::after(*whole)));
        for arrival in 0..layout.arrivals() {
            cuts[layout.next(place, arrival)].push(Cut::after(layout.most(place, arrival)));
            for piece in rules.get(place, arrival).pieces() {
                cuts[place].push(piece.end());
                // The one state of a line that pays no fee gets a cell of its own.
                let Line { states, actions } = piece.formula;
                let ends = (0..2)
                    .filter(|end| terms.has_fee && actions[*end] == 0.0 && actions[1 - end] > 0.0);
                cuts[place].extend(
                    ends.flat_map(|end| [Cut::before(states[end]), Cut::after(states[end])]),
                );
            }
        }
    }
    let mut cells = Vec::new();
    for (place, mut cuts) in cuts.into_iter().enumerate() {
        cuts.sort_by(|a, b| a.at.total_cmp(&b.at).then(a.after.cmp(&b.after)));
        let (mut start, top) = (Cut::before(0.0), layout.top(place));
        for end in cuts {
            if end > start && end.at <= top {
                let fees =
                    wholes.partition_point(|whole| *whole < end.at) + usize::from(end.at > 0.0);
                let start = std::mem::replace(&mut start, end.clone());
                cells.push(Cell {
                    start,
                    end,
                    place: place as u32,
                    fees: fees as u32,
                    least_parts: PARTS as u32,
                });
            }
        }
    }
    if cells.len() * layout.arrivals() > MOST_LINKS {
        return Err(Error::Limit(format!(
            "the distinct states of this policy, times one more than the number of sizes, pass the \
             limit of {MOST_LINKS}; give all sizes the same states, or fewer"
        )));
    }
    Ok(cells)
}

/// The action of `line` at `state`.
pub(super) fn action_at(line: &Line, state: f64) -> Ball {
    line.exactly_at(state).map(Ball::from).unwrap_or_else(|| {
        let [from, to] = line.states.map(Ball::from);
        ramp(line.actions[0], line.actions[1]).at(&((Ball::from(state) - from) / (to - from)))
    })
}

/// The first and the last cell that can hold an action of a link.
struct Image {
    actions: [Ball; 2],
    rises: bool,
    cells: [usize; 2],
}

/// Cuts around all the actions of `line` between these two, each of which may be taken or only approached.
fn extent(line: &Line, actions: [Ball; 2], is_taken: [bool; 2]) -> [Cut<f64>; 2] {
    let (low, high) = if line.actions[0] < line.actions[1] {
        (0, 1)
    } else {
        (1, 0)
    };
    // A rounded action belongs to a state inside the line, which stays off the line's ends.
    let start = match actions[low].radius == 0.0 {
        true => Cut {
            at: actions[low].middle,
            after: !is_taken[low] && !line.is_level(),
        },
        false if actions[low].low() <= line.actions[low] => Cut::after(line.actions[low]),
        false => Cut::before(actions[low].low()),
    };
    let end = match actions[high].radius == 0.0 {
        true => Cut {
            at: actions[high].middle,
            after: is_taken[high] || line.is_level(),
        },
        false if actions[high].high() >= line.actions[high] => Cut::before(line.actions[high]),
        false => Cut::after(actions[high].high()),
    };
    [start, end]
}

/// How many of the rising `cuts` are `is_before`. It is quick if that is about `guess`.
fn count_from(cuts: &[Cut<f64>], guess: usize, is_before: impl Fn(&Cut<f64>) -> bool) -> usize {
    let (from, to) = (guess.saturating_sub(2), cuts.len().min(guess + 3));
    match (from == 0 || is_before(&cuts[from - 1]))
        && cuts.get(to).is_none_or(|cut| !is_before(cut))
    {
        true => from + cuts[from..to].partition_point(is_before),
        false => cuts.partition_point(is_before),
    }
}

impl<'a> Mesh<'a> {
    pub fn new(rules: &'a Rules, terms: &'a Terms, cells: Vec<Cell>) -> Self {
        let layout = &rules.layout;
        let first = |place: usize| cells.partition_point(|cell| (cell.place as usize) < place);
        let firsts = (0..=layout.places()).map(first).collect();
        let count = cells.len() * layout.arrivals();
        let (links, parts) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let mut mesh = Self {
            rules,
            terms,
            cells,
            firsts,
            links,
            parts,
        };
        let images = mesh.images();
        let sizes = images
            .iter()
            .map(|image| image.cells[1] - image.cells[0] + 1);
        let wide: Vec<usize> = sizes.filter(|size| *size > PARTS).collect();
        let is_affordable = |most: &usize| {
            let further: usize = wide.iter().map(|size| size.min(most) - PARTS).sum();
            further <= SPARE_PARTS.0 + SPARE_PARTS.1 * count
        };
        let choices = (0..24).map(|doublings| PARTS << doublings);
        let parts = choices.take_while(is_affordable).last().unwrap_or(PARTS);
        for (index, image) in images.into_iter().enumerate() {
            let own = mesh.cells[index / layout.arrivals()].least_parts as usize;
            mesh.add_link(image, parts.max(own));
        }
        mesh
    }

    /// The image of each link.
    fn images(&self) -> Vec<Image> {
        let layout = &self.rules.layout;
        let ends: Vec<_> = self.cells.iter().map(|cell| cell.end.clone()).collect();
        let mut images = Vec::with_capacity(self.cells.len() * layout.arrivals());
        for place in 0..layout.places() {
            let rules =
                (0..layout.arrivals()).map(|arrival| (self.rules.get(place, arrival).pieces(), 0));
            let mut rules: Vec<_> = rules.collect();
            for cell in &self.cells[self.cells_at(place)] {
                for (arrival, (pieces, last_found)) in rules.iter_mut().enumerate() {
                    while pieces[0].end() < cell.end {
                        *pieces = &pieces[1..];
                    }
                    let (line, range) = (
                        &pieces[0].formula,
                        self.cells_at(layout.next(place, arrival)),
                    );
                    let actions = [cell.start.at, cell.end.at].map(|state| action_at(line, state));
                    let [start, end] = extent(line, actions, [!cell.start.after, cell.end.after]);
                    let inner = &ends[range.start..range.end - 1];
                    let first = count_from(inner, *last_found, |cut| *cut <= start);
                    *last_found = count_from(inner, first, |cut| *cut < end);
                    let cells = [range.start + first, range.start + *last_found];
                    images.push(Image {
                        actions,
                        rises: line.actions[0] < line.actions[1],
                        cells,
                    });
                }
            }
        }
        images
    }

    fn add_link(&mut self, image: Image, most_parts: usize) {
        let Image {
            actions,
            rises,
            cells: [first, last],
        } = image;
        let (count, from) = ((last - first + 1).min(most_parts), self.parts.len() as u32);
        let link = Link {
            actions,
            parts: from..from + count as u32,
            is_coarse: count <= last - first,
        };
        let mut before = Ball::int((!rises).into());
        for index in 1..=count {
            let [from, past] =
                [index - 1, index].map(|index| first + index * (last - first + 1) / count);
            let after = match index < count {
                true => link.preimage(self.cells[past].start.at),
                false => Ball::int(rises.into()),
            };
            let [left, right] = if rises {
                [before, after]
            } else {
                [after, before]
            };
            let inner = [left.high().max(0.0), right.low().min(1.0)];
            self.parts.push(Part {
                cells: [from as u32, past as u32 - 1],
                outer: [left.low(), right.high()].map(|position| position.clamp(0.0, 1.0)),
                inner: if inner[0] < inner[1] {
                    inner
                } else {
                    [1.0, 0.0]
                },
            });
            before = after;
        }
        self.links.push(link);
    }

    /// Whether many of the images are followed only coarsely, as they are for a noisy table.
    pub fn is_rough(&self) -> bool {
        2 * self.links.iter().filter(|link| link.is_coarse).count() * PARTS > self.links.len()
    }

    pub fn cells_at(&self, place: usize) -> Range<usize> {
        self.firsts[place]..self.firsts[place + 1]
    }

    pub fn link_index(&self, cell: usize, arrival: usize) -> usize {
        cell * self.rules.layout.arrivals() + arrival
    }

    pub fn link(&self, cell: usize, arrival: usize) -> &Link {
        &self.links[self.link_index(cell, arrival)]
    }

    /// Each arrival that can happen at `cell`, with its chance.
    #[inline]
    pub fn branches(&self, cell: usize) -> impl Iterator<Item = (usize, Ball)> {
        let layout = &self.rules.layout;
        // Looking up the only place would cost a visit to memory in every step.
        let place = if layout.places() == 1 {
            0
        } else {
            self.cells[cell].place
        };
        let chances = self.terms.chances(layout, place as usize);
        chances
            .iter()
            .enumerate()
            .filter_map(|(arrival, chance)| Some((arrival, (*chance)?)))
    }

    pub fn successors(&self, cell: usize) -> impl Iterator<Item = &Part> {
        self.branches(cell)
            .flat_map(move |(arrival, _)| &self.parts[self.link(cell, arrival).parts()])
    }

    /// The work of one sweep over these cells.
    pub fn size_of(&self, cells: &[usize]) -> usize {
        cells
            .iter()
            .map(|cell| self.successors(*cell).count())
            .sum()
    }

    pub fn has_coarse_link(&self, cell: usize) -> bool {
        self.branches(cell)
            .any(|(arrival, _)| self.link(cell, arrival).is_coarse)
    }

    pub fn is_narrow(&self, cell: usize) -> bool {
        self.cells[cell].width() <= NARROW * self.rules.layout.largest()
    }

    /// The cells that can be reached from the empty system, in rising order.
    pub fn reached(&self) -> Vec<usize> {
        let mut unseen: BTreeSet<usize> = (1..self.cells.len()).collect();
        let (mut found, mut next) = (vec![0], 0);
        while let Some(&cell) = found.get(next) {
            for [first, last] in self.successors(cell).map(Part::cells) {
                found.extend(unseen.extract_if(first..=last, |_| true));
            }
            next += 1;
        }
        found.sort_unstable();
        found
    }
}
