//! Functions on [0, ψ] given piece by piece, where each border belongs to exactly one piece.

use std::cmp::Ordering;

use super::Quadratic;
use crate::number::{Number, Real, max, min};
use crate::{Error, Result};

/// The most pieces in one policy or cost function.
pub const MAX_PIECES: usize = 100_000;

/// A formula and the interval of states on which it holds. The interval may be a single point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece<S, F> {
    /// The left end.
    pub from: S,
    /// The right end.
    pub to: S,
    /// Whether the left end belongs to this piece.
    pub includes_from: bool,
    /// Whether the right end belongs to this piece.
    pub includes_to: bool,
    /// The function on this piece.
    pub formula: F,
}

/// A function of the pending service: a [`Policy`](super::Policy) or a [`CostFunction`].
#[derive(Clone, Debug, PartialEq)]
pub struct Piecewise<S, F> {
    pieces: Vec<Piece<S, F>>,
}

/// A cost as a function of the pending service that a request finds.
pub type CostFunction<S> = Piecewise<S, Quadratic<S>>;

/// A border between pieces: just before the point `at`, or just after it. Cuts are ordered as
/// they lie on the line.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cut<S> {
    pub at: S,
    pub after: bool,
}

impl<S> Cut<S> {
    pub fn before(at: S) -> Self {
        Self { at, after: false }
    }

    pub fn after(at: S) -> Self {
        Self { at, after: true }
    }
}

impl<S, F> Piece<S, F> {
    /// The same piece, with `end` applied to each end and `formula` to its formula.
    ///
    /// ```
    /// use deferlab::Model;
    ///
    /// let policy = Model::parse("0.85", "2", "1")?.optimum().policy()?;
    /// let text = |value: &deferlab::Real| format!("{value:.3}");
    /// let piece = policy.pieces()[1].map(text, |rule| rule.map(text));
    /// assert_eq!([piece.from, piece.formula.slope], ["1.11", "0.5"]);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn map<T, G>(
        &self,
        mut end: impl FnMut(&S) -> T,
        formula: impl FnOnce(&F) -> G,
    ) -> Piece<T, G> {
        Piece {
            from: end(&self.from),
            to: end(&self.to),
            includes_from: self.includes_from,
            includes_to: self.includes_to,
            formula: formula(&self.formula),
        }
    }
}

impl<'a, S, F> IntoIterator for &'a Piecewise<S, F> {
    type Item = &'a Piece<S, F>;
    type IntoIter = std::slice::Iter<'a, Piece<S, F>>;

    fn into_iter(self) -> Self::IntoIter {
        self.pieces.iter()
    }
}

impl<S: Number, F> Piece<S, F> {
    pub(crate) fn start(&self) -> Cut<S> {
        Cut {
            at: self.from.clone(),
            after: !self.includes_from,
        }
    }

    pub(crate) fn end(&self) -> Cut<S> {
        Cut {
            at: self.to.clone(),
            after: self.includes_to,
        }
    }

    /// The middle; or a closed end, if the piece is so narrow that the middle rounds out of it.
    pub(crate) fn midpoint(&self) -> S {
        let middle = (self.from.clone() + &self.to).half();
        if S::rounding() == S::int(0) || self.contains(&middle) {
            return middle;
        }
        if self.includes_to {
            &self.to
        } else {
            &self.from
        }
        .clone()
    }

    pub(crate) fn contains(&self, x: &S) -> bool {
        self.start() <= Cut::before(x.clone()) && Cut::after(x.clone()) <= self.end()
    }
}

impl<S: Number, F> Piecewise<S, F> {
    /// The pieces, in rising order. They cover [0, ψ] without overlap.
    ///
    /// ```
    /// use deferlab::Model;
    ///
    /// let policy = Model::parse("0.85", "2", "1")?.optimum().policy()?;
    /// let ends: Vec<_> = policy.pieces().iter().map(|piece| format!("{:.4}", piece.to)).collect();
    /// assert_eq!(ends, ["1.114", "1.610", "1.962", "2"]);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn pieces(&self) -> &[Piece<S, F>] {
        &self.pieces
    }

    /// Lays formulas end to end from 0, each up to its cut, and leaves out the empty pieces.
    pub(crate) fn from_ends(ends: impl IntoIterator<Item = (Cut<S>, F)>) -> Self {
        Self::end_to_end(ends, |start, end| end > start)
    }

    /// As [`from_ends`](Self::from_ends), for cuts that are known to rise strictly. No numbers are
    /// compared.
    pub(crate) fn from_rising_ends(ends: impl IntoIterator<Item = (Cut<S>, F)>) -> Self {
        Self::end_to_end(ends, |_, _| true)
    }

    fn end_to_end(
        ends: impl IntoIterator<Item = (Cut<S>, F)>,
        holds_a_state: impl Fn(&Cut<S>, &Cut<S>) -> bool,
    ) -> Self {
        let (mut start, ends) = (Cut::before(S::int(0)), ends.into_iter());
        let (least, most) = ends.size_hint();
        let mut pieces = Vec::with_capacity(most.unwrap_or(least).min(MAX_PIECES));
        for (end, formula) in ends {
            if holds_a_state(&start, &end) {
                pieces.push(Piece {
                    from: start.at,
                    to: end.at.clone(),
                    includes_from: !start.after,
                    includes_to: end.after,
                    formula,
                });
                start = end;
            }
        }
        Self { pieces }
    }

    /// One formula on all of [0, `psi`].
    pub(crate) fn whole(psi: &S, formula: F) -> Self {
        Self::from_ends([(Cut::after(psi.clone()), formula)])
    }

    /// The same pieces with other formulas.
    pub(crate) fn map<G>(&self, mut change: impl FnMut(&Piece<S, F>) -> G) -> Piecewise<S, G> {
        let pieces = self.pieces.iter();
        let pieces = pieces.map(|piece| piece.map(S::clone, |_| change(piece)));
        Piecewise {
            pieces: pieces.collect(),
        }
    }

    /// The function in another arithmetic. A piece that rounding leaves empty is dropped.
    pub(crate) fn convert<T: Number, G>(
        &self,
        number: impl Fn(&S) -> T,
        formula: impl Fn(&F) -> G,
    ) -> Piecewise<T, G> {
        Piecewise::from_ends(self.pieces.iter().map(|piece| {
            (
                Cut {
                    at: number(&piece.to),
                    after: piece.includes_to,
                },
                formula(&piece.formula),
            )
        }))
    }

    /// Joins neighbours that have the same formula.
    pub(crate) fn merged(mut self) -> Self
    where
        F: PartialEq,
    {
        self.pieces.dedup_by(|next, kept| {
            let same = next.formula == kept.formula;
            if same {
                (kept.to, kept.includes_to) = (next.to.clone(), next.includes_to);
            }
            same
        });
        self
    }

    /// Visits each piece of the common refinement of two functions, with the formula of each there.
    fn overlaps<G>(&self, other: &Piecewise<S, G>, mut visit: impl FnMut(Piece<&S, (&F, &G)>)) {
        let (mut i, mut j) = (0, 0);
        let (mut from, mut includes_from) = (&self.pieces[0].from, true);
        while let (Some(mine), Some(theirs)) = (self.pieces.get(i), other.pieces.get(j)) {
            let (my_end, their_end) = (
                (&mine.to, mine.includes_to),
                (&theirs.to, theirs.includes_to),
            );
            let order = my_end.partial_cmp(&their_end).unwrap_or(Ordering::Greater);
            let (to, includes_to) = if order.is_le() { my_end } else { their_end };
            let formula = (&mine.formula, &theirs.formula);
            visit(Piece {
                from,
                to,
                includes_from,
                includes_to,
                formula,
            });
            (i, j) = (
                i + usize::from(order.is_le()),
                j + usize::from(order.is_ge()),
            );
            (from, includes_from) = (to, !includes_to);
        }
    }

    /// Combines two functions on the common refinement of their pieces.
    pub(crate) fn zip<G, H>(
        &self,
        other: &Piecewise<S, G>,
        combine: impl Fn(&F, &G) -> H,
    ) -> Piecewise<S, H> {
        let mut pieces = Vec::with_capacity(self.pieces.len() + other.pieces.len() - 1);
        self.overlaps(other, |both| {
            pieces.push(Piece {
                from: both.from.clone(),
                to: both.to.clone(),
                includes_from: both.includes_from,
                includes_to: both.includes_to,
                formula: combine(both.formula.0, both.formula.1),
            });
        });
        Piecewise { pieces }
    }

    /// Keeps some runs of pieces as one piece each. `join` is given the pieces that are left, and says
    /// how many of the first to take, and their formula.
    pub(crate) fn joined(mut self, mut join: impl FnMut(&[Piece<S, F>]) -> (usize, F)) -> Self {
        let (mut kept, mut next) = (0, 0);
        while next < self.pieces.len() {
            let (length, formula) = join(&self.pieces[next..]);
            let (first, last) = (&self.pieces[next], &self.pieces[next + length - 1]);
            self.pieces[kept] = Piece {
                from: first.from.clone(),
                to: last.to.clone(),
                includes_from: first.includes_from,
                includes_to: last.includes_to,
                formula,
            };
            (kept, next) = (kept + 1, next + length);
        }
        self.pieces.truncate(kept);
        // Short lists are not worth moving.
        self.pieces.shrink_to(kept + 64);
        self
    }

    /// ψ, the right end of the domain.
    pub(crate) fn psi(&self) -> &S {
        &self.pieces[self.pieces.len() - 1].to
    }

    /// The index of the piece that holds `x`, or of the nearest one.
    pub(crate) fn index_of(&self, x: &S) -> usize {
        let point = Cut::after(x.clone());
        let inner = &self.pieces[..self.pieces.len() - 1];
        inner.partition_point(|piece| piece.end() < point)
    }

    pub(crate) fn formula_at(&self, x: &S) -> &F {
        &self.pieces[self.index_of(x)].formula
    }
}

/// Refuses a state outside [0, ψ].
pub(crate) fn check_state<S: Number>(pending: &S, psi: &S) -> Result<()> {
    if *pending >= S::int(0) && pending <= psi {
        return Ok(());
    }
    Err(Error::out_of_range(
        "state",
        "a pending service from 0 to psi",
    ))
}

impl<S: Number> CostFunction<S> {
    /// The function that follows each formula up to and with its end, starting from 0.
    ///
    /// ```
    /// use deferlab::{CostFunction, Quadratic};
    ///
    /// let line = |linear, constant| Quadratic { square: 0.0, linear, constant };
    /// let bent = CostFunction::through([(1.0, line(2.0, 0.0)), (2.0, line(1.0, 1.0))])?;
    /// assert_eq!(bent.at(&1.5)?, 2.5);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no piece or more than [`MAX_PIECES`], the ends do not rise from 0 on, or a number
    /// is not finite.
    pub fn through(pieces: impl IntoIterator<Item = (S, Quadratic<S>)>) -> Result<Self> {
        let pieces: Vec<_> = pieces.into_iter().take(MAX_PIECES + 1).collect();
        let is_finite = |(end, cost): &(S, Quadratic<S>)| {
            let numbers = [end, &cost.square, &cost.linear, &cost.constant];
            numbers.iter().all(|number| number.to_real().is_some())
        };
        if !(1..=MAX_PIECES).contains(&pieces.len())
            || !pieces.iter().all(is_finite)
            || pieces[0].0 < S::int(0)
            || !pieces.is_sorted_by(|(left, _), (right, _)| left < right)
        {
            return Err(Error::out_of_range(
                "pieces",
                format!("1 to {MAX_PIECES} finite formulas, with ends that rise from 0 on"),
            ));
        }
        let ends = pieces
            .into_iter()
            .map(|(end, cost)| (Cut::after(end), cost));
        Ok(Self::from_ends(ends))
    }

    /// The cost when `pending` service is waiting.
    ///
    /// # Errors
    ///
    /// If `pending` is outside [0, ψ].
    pub fn at(&self, pending: &S) -> Result<S> {
        check_state(pending, self.psi())?;
        Ok(self.value(pending))
    }

    /// The least upper bound over all of [0, ψ].
    ///
    /// ```
    /// use deferlab::{Model, Policy};
    ///
    /// let model = Model::new(0.5, 2.0, 1.0)?;
    /// let cost = model.cost_function(&Policy::never_defer(&model))?;
    /// assert_eq!(cost.supremum(), cost.at(&2.0)?);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn supremum(&self) -> S {
        let greatest =
            |piece: &Piece<S, Quadratic<S>>| piece.formula.greatest_on(&piece.from, &piece.to);
        self.pieces[1..]
            .iter()
            .map(greatest)
            .fold(greatest(&self.pieces[0]), max)
    }

    /// The function with every number rounded to `f64`.
    pub fn to_f64(&self) -> CostFunction<f64> {
        self.with_numbers(Number::to_f64)
    }

    /// The same function in exact numbers.
    pub fn to_real(&self) -> CostFunction<Real> {
        self.with_numbers(|value| value.to_real().expect("a function's numbers are finite"))
    }

    pub(crate) fn with_numbers<T: Number>(&self, number: impl Fn(&S) -> T) -> CostFunction<T> {
        self.convert(&number, |cost| cost.map(&number))
    }

    pub(crate) fn value(&self, pending: &S) -> S {
        self.formula_at(pending).at(pending)
    }

    /// The greatest sum of the absolute values of its terms, at any state.
    pub(crate) fn size_of_terms(&self) -> S {
        let sizes = self
            .pieces
            .iter()
            .map(|piece| piece.formula.with_sizes_of_terms().at(&piece.to));
        sizes.fold(S::int(0), max)
    }

    /// Whether it falls anywhere, by more than rounding.
    pub(crate) fn falls(&self) -> bool {
        let scale = self.size_of_terms() + self.psi().clone().squared();
        let (slack, mut highest) = (S::int(8) * S::rounding() * scale, self.value(&S::int(0)));
        self.pieces.iter().any(|piece| {
            let (least, most) = piece.formula.range_on(&piece.from, &piece.to);
            let [first, last] = [&piece.from, &piece.to].map(|x| piece.formula.at(x));
            let before = max(highest.clone(), first);
            highest = max(before.clone(), most);
            least + &slack < before || last + &slack < highest
        })
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        self.zip(other, Quadratic::minus)
    }

    /// The infimum and the supremum of this function minus `other`.
    pub(crate) fn range_above(&self, other: &Self) -> (S, S) {
        let mut range = None;
        self.overlaps(other, |both| {
            let (low, high) = both
                .formula
                .0
                .minus(both.formula.1)
                .range_on(both.from, both.to);
            range = Some(match range.take() {
                Some((least, most)) => (min(least, low), max(most, high)),
                None => (low, high),
            });
        });
        range.expect("a function has a piece")
    }

    pub(crate) fn times(mut self, factor: &S) -> Self {
        self.pieces
            .iter_mut()
            .for_each(|piece| piece.formula = piece.formula.times(factor));
        self
    }

    pub(crate) fn raised(mut self, amount: &S) -> Self {
        for piece in &mut self.pieces {
            piece.formula.constant = piece.formula.constant.clone() + amount;
        }
        self
    }
}

#[test]
fn a_piece_holds_its_closed_ends_and_its_midpoint() {
    let next = 1.0_f64.next_up();
    let ends = [
        Cut::after(1.0),
        Cut::after(next),
        Cut::before(2.0),
        Cut::after(2.0),
    ];
    let function = Piecewise::from_ends(ends.map(|cut| (cut, ())));
    for (index, x) in [0.5, next, 1.5, 2.0].into_iter().enumerate() {
        let holders = function.pieces().iter().map(|piece| piece.contains(&x));
        assert!(holders.eq((0..4).map(|other| other == index)), "{x}");
        assert_eq!(
            (function.pieces()[index].midpoint(), function.index_of(&x)),
            (x, index)
        );
    }
    assert_eq!([1.0, 3.0].map(|x| function.index_of(&x)), [0, 3]);
}
