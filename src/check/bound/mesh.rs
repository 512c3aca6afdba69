//! Cells of pending work, and where the rules take each of them.
//!
//! Each rule is one line on a cell, and the same number of fees is due for leaving any amount in it.
//! A *position* in a cell runs from 0 at its left end to 1 at its right, so that no slope is ever
//! written down, however steep. Cell 0 is the empty system after idle slots.

use std::collections::BTreeSet;
use std::ops::Range;

use super::ball::{Ball, ramp};
use super::settle::components;
use super::terms::Terms;
use crate::check::rules::{Line, Rules};
use crate::model::{Affine, Cut};
use crate::number::Scalar;
use crate::{Error, Result};

/// The most cells times arrivals, which keeps the memory to about two gigabytes.
pub(super) const MOST_LINKS: usize = 5_000_000;

/// An image is followed in at most this many parts, unless its cell is too narrow to be cut.
const PARTS: u32 = 6;

/// A cell is too narrow to be cut if its width is at most this share of the largest size.
const NARROW: f64 = 1e-11;

#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub start: Cut<f64>,
    pub end: Cut<f64>,
    pub place: u32,
    /// How many fees are due for leaving work in it.
    pub fees: u32,
    pub most_parts: u32,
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
                    most_parts: PARTS,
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
        for place in 0..layout.places() {
            let mut pieces: Vec<_> = (0..layout.arrivals())
                .map(|arrival| rules.get(place, arrival).pieces())
                .collect();
            for cell in mesh.cells_at(place) {
                for (arrival, pieces) in pieces.iter_mut().enumerate() {
                    while pieces[0].end() < mesh.cells[cell].end {
                        *pieces = &pieces[1..];
                    }
                    mesh.add_link(cell, &pieces[0].formula, layout.next(place, arrival));
                }
            }
        }
        mesh
    }

    fn add_link(&mut self, cell: usize, line: &Line, next_place: usize) {
        let Cell {
            start,
            end,
            most_parts,
            ..
        } = &self.cells[cell];
        let actions = [start.at, end.at].map(|state| action_at(line, state));
        let [first, last] = self.image(next_place, line, actions, [!start.after, end.after]);
        let count = (last - first + 1).min(*most_parts as usize);
        let from = self.parts.len() as u32;
        let link = Link {
            actions,
            parts: from..from + count as u32,
            is_coarse: count <= last - first,
        };
        let rises = line.actions[0] < line.actions[1];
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

    /// The first and the last cell of `place` that can hold an action of `line` between these two.
    fn image(
        &self,
        place: usize,
        line: &Line,
        actions: [Ball; 2],
        is_taken: [bool; 2],
    ) -> [usize; 2] {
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
        let range = self.cells_at(place);
        let inner = &self.cells[range.start..range.end - 1];
        let first = if start == Cut::before(0.0) {
            0
        } else {
            inner.partition_point(|cell| cell.end <= start)
        };
        let near = inner[first..]
            .iter()
            .take(4)
            .take_while(|cell| cell.end < end)
            .count();
        let last = if near < 4 {
            first + near
        } else {
            inner.partition_point(|cell| cell.end < end)
        };
        [range.start + first, range.start + last]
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
        let chances = self
            .terms
            .chances(&self.rules.layout, self.cells[cell].place as usize);
        chances
            .iter()
            .enumerate()
            .filter_map(|(arrival, chance)| Some((arrival, (*chance)?)))
    }

    fn successors(&self, cell: usize) -> impl Iterator<Item = &Part> {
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

    /// The cells but for cell 0, in an order in which their costs can be worked out.
    pub fn order(&self) -> Order {
        // A part with several cells is taken to lead to all cells, by way of one more vertex.
        let all = self.cells.len();
        let (mut starts, mut edges) = (vec![0, 0], Vec::with_capacity(self.parts.len() + all));
        for cell in 1..all {
            edges.extend(
                self.successors(cell)
                    .map(|part| part.only_cell().unwrap_or(all) as u32),
            );
            starts.push(edges.len());
        }
        edges.extend(0..all as u32);
        starts.push(edges.len());
        let mut order = Order {
            cells: Vec::with_capacity(all),
            groups: Vec::new(),
            looping_size: 0,
        };
        components(&starts, &edges, |members| {
            let (first, from) = (members[0], order.cells.len());
            let loops = members.len() > 1
                || edges[starts[first]..starts[first + 1]].contains(&(first as u32));
            order
                .cells
                .extend(members.iter().filter(|member| (1..all).contains(*member)));
            let is_coarse = members.len() > 1 && members.contains(&all);
            let size = self.size_of(&order.cells[from..]) + if is_coarse { all } else { 0 };
            order.looping_size += if loops { size } else { 0 };
            if order.cells.len() > from {
                order.groups.push(Group {
                    cells: from..order.cells.len(),
                    loops,
                    is_coarse,
                    size,
                });
            }
        });
        order
    }
}

/// Groups of cells, each of which leads only to itself, to earlier groups and to cell 0.
pub(super) struct Order {
    pub cells: Vec<usize>,
    pub groups: Vec<Group>,
    /// The work of one sweep over all groups that loop.
    pub looping_size: usize,
}

pub(super) struct Group {
    pub cells: Range<usize>,
    /// Whether it leads to itself. If not, it is one cell.
    pub loops: bool,
    /// Whether any of its parts has several cells.
    pub is_coarse: bool,
    /// The work of one sweep.
    pub size: usize,
}
