//! A strategy in one situation, as a function of the pending work that is quick on arrays.

use std::sync::Arc;

use deferlab::{Affine, Piece, Strategy};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::call::{Result, refuse};

/// Where the ages of requests matter, a state that is relatively this near the end of a piece is left
/// to the library, which decides what is only rounding.
const MARGIN: f64 = 1e-12;

/// The states that are evaluated between two looks at Python's signals.
const BATCH: usize = 1 << 20;

/// Fewer states than this take less time than giving up the interpreter's lock can.
const FEW_STATES: usize = 1 << 12;

#[pyclass(frozen, module = "deferlab._native")]
pub struct Curve {
    strategy: Arc<Strategy>,
    /// What the latest slots brought, oldest first and ending with this slot.
    arrivals: Vec<Option<usize>>,
    /// The work that this slot brings.
    work: f64,
    /// Whether the pending work can wait again, as it can under a deadline past two slots.
    can_wait_again: bool,
    pieces: Vec<Piece<f64, Affine<f64>>>,
    /// The right ends of all pieces but the last, together so that a search stays in the cache.
    ends: Vec<f64>,
    /// The action at the right end of each piece, as a running system keeps coming back to those.
    at_ends: Vec<Option<f64>>,
}

/// The states from one to another, both included, and the rule that holds there.
type Stretch = (f64, f64, Affine<f64>);

impl Curve {
    pub fn new(strategy: Arc<Strategy>, arrivals: Vec<Option<usize>>) -> Self {
        let work = |arrival: &Option<usize>| arrival.map_or(0.0, |size| strategy.sizes()[size]);
        let mut pieces: Vec<Piece<f64, Affine<f64>>> = Vec::new();
        // Rules come with the youngest requests first, and so in rising order of pending work.
        for rule in strategy.rules() {
            let Some(before) = arrivals.strip_suffix(&rule.arrivals[..]) else {
                continue;
            };
            // A rule allows for an oldest request of any size, but here that size is known.
            let top = match strategy.looks_back() {
                true => rule.pieces[0].from + before.last().map_or(0.0, work),
                false => f64::INFINITY,
            };
            for mut piece in rule.pieces {
                if piece.to > top {
                    (piece.to, piece.includes_to) = (top, true);
                }
                if piece.from < top || piece.from == top && piece.includes_from {
                    pieces.push(piece);
                }
            }
        }
        let inner = &pieces[..pieces.len() - 1];
        Self {
            work: work(&arrivals[arrivals.len() - 1]),
            can_wait_again: strategy.two_slot_policies().is_none(),
            ends: inner.iter().map(|piece| piece.to).collect(),
            at_ends: pieces
                .iter()
                .map(|piece| strategy.deferred(&arrivals, piece.to).ok())
                .collect(),
            strategy,
            arrivals,
            pieces,
        }
    }

    pub fn pieces(&self) -> &[Piece<f64, Affine<f64>>] {
        &self.pieces
    }

    fn fill(&self, states: &[f64], actions: &mut [f64]) -> Result<()> {
        // Neighbouring states mostly lie in one stretch, so the last one is tried first.
        let (mut from, mut to, mut rule) = (1.0, 0.0, Affine::constant(0.0));
        for (&x, action) in states.iter().zip(actions) {
            if !((from <= x) & (x <= to)) {
                (from, to, rule) = self.stretch_around(x)?;
            }
            let deferred = rule.at(&x);
            // Rounding may not take an action out of its range.
            let most = if self.can_wait_again {
                x + self.work
            } else {
                self.work
            };
            let capped = if deferred < most { deferred } else { most };
            *action = if capped > 0.0 { capped } else { 0.0 };
        }
        Ok(())
    }

    #[inline]
    fn stretch_around(&self, x: f64) -> Result<Stretch> {
        let index = self.ends.partition_point(|end| *end < x);
        let piece = &self.pieces[index];
        let (from, to) = if self.strategy.looks_back() {
            (
                (piece.from * (1.0 + MARGIN)).next_up(),
                piece.to * (1.0 - MARGIN),
            )
        } else {
            (
                if piece.includes_from {
                    piece.from
                } else {
                    piece.from.next_up()
                },
                if piece.includes_to {
                    piece.to
                } else {
                    piece.to.next_down()
                },
            )
        };
        if from <= x && x <= to {
            return Ok((from, to, piece.formula.clone()));
        }
        let action = match self.at_ends[index] {
            Some(action) if x == piece.to => action,
            _ => self.ask_the_library(x)?,
        };
        Ok((x, x, Affine::constant(action)))
    }

    #[cold]
    fn ask_the_library(&self, x: f64) -> Result<f64> {
        self.strategy.deferred(&self.arrivals, x).or_else(|_| {
            let top = self.pieces[self.pieces.len() - 1].to;
            let range = match (self.strategy.is_endless(), self.strategy.looks_back()) {
                (true, _) => "up".into(),
                (_, true) => format!("to {top:?}, the most that the recent slots can have left"),
                _ => format!("to {top:?}"),
            };
            refuse(format!(
                "the pending work must be a number from 0 {range}, and {x:?} is not"
            ))
        })
    }
}

#[pymethods]
impl Curve {
    /// The action at each of the `states`, which must be contiguous.
    fn at<'py>(
        &self,
        py: Python<'py>,
        states: PyReadonlyArray1<'py, f64>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let states = states.as_slice()?;
        let result = PyArray1::zeros(py, states.len(), false);
        let mut actions = result.readwrite();
        let batches = actions.as_slice_mut()?.chunks_mut(BATCH);
        for (states, actions) in states.chunks(BATCH).zip(batches) {
            match states.len() {
                ..FEW_STATES => self.fill(states, actions)?,
                _ => py.detach(|| self.fill(states, actions))?,
            }
            py.check_signals()?;
        }
        drop(actions);
        Ok(result)
    }
}
