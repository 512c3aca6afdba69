//! Piecewise polynomials in fractions.
//!
//! A function is a list of pieces. The first piece is the single point 0. Each other one covers the
//! interval (`from`, `to`].

use rug::Rational;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Piece<F> {
    pub from: Rational,
    pub to: Rational,
    pub formula: F,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Line {
    pub slope: Rational,
    pub intercept: Rational,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Parabola {
    pub square: Rational,
    pub linear: Rational,
    pub constant: Rational,
}

impl Line {
    pub fn new(slope: impl Into<Rational>, intercept: impl Into<Rational>) -> Self {
        let (slope, intercept) = (slope.into(), intercept.into());
        Self { slope, intercept }
    }

    pub fn at(&self, x: &Rational) -> Rational {
        self.slope.clone() * x + &self.intercept
    }

    pub fn squared(&self) -> Parabola {
        Parabola {
            square: self.slope.clone().square(),
            linear: self.slope.clone() * &self.intercept * 2,
            constant: self.intercept.clone().square(),
        }
    }
}

impl Parabola {
    pub fn at(&self, x: &Rational) -> Rational {
        (self.square.clone() * x + &self.linear) * x + &self.constant
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self {
            square: (&self.square + &other.square).into(),
            linear: (&self.linear + &other.linear).into(),
            constant: (&self.constant + &other.constant).into(),
        }
    }

    pub fn times(mut self, factor: &Rational) -> Self {
        self.square *= factor;
        self.linear *= factor;
        self.constant *= factor;
        self
    }

    /// The parabola whose value at x is this one's at `line`(x).
    pub fn after(&self, line: &Line) -> Self {
        Self {
            square: line.slope.clone().square() * &self.square,
            linear: self.derivative(&line.intercept) * &line.slope,
            constant: self.at(&line.intercept),
        }
    }

    fn derivative(&self, x: &Rational) -> Rational {
        self.square.clone() * x * 2 + &self.linear
    }

    /// Its least value from `from` to `to`, and where that is taken.
    pub fn least(&self, from: &Rational, to: &Rational) -> (Rational, Rational) {
        let value_at = |x: Rational| (self.at(&x), x);
        if self.square <= 0 {
            return value_at(from.clone()).min(value_at(to.clone()));
        }
        let vertex: Rational = self.linear.clone() / &self.square / -2;
        value_at(vertex.clamp(from, to))
    }
}

impl<F> Piece<F> {
    pub fn at_zero(formula: F) -> Self {
        let (from, to) = (Rational::new(), Rational::new());
        Self { from, to, formula }
    }
}

/// The end of the last piece; or, as an error, the first place with a gap or an overlap.
pub(super) fn end<F>(function: &[Piece<F>]) -> Result<&Rational, Rational> {
    let first = function
        .first()
        .filter(|first| first.from == 0 && first.to == 0);
    let mut end = &first.ok_or_else(Rational::new)?.to;
    for piece in &function[1..] {
        if piece.from != *end || piece.to <= piece.from {
            return Err(end.clone());
        }
        end = &piece.to;
    }
    Ok(end)
}

/// The parts of `function` on (`from`, `to`], or at that one point if the two are equal. The
/// function must be defined that far.
pub(super) fn parts<'a, F>(
    function: &'a [Piece<F>],
    from: &'a Rational,
    to: &'a Rational,
) -> impl Iterator<Item = (&'a Rational, &'a Rational, &'a F)> {
    let last = function.partition_point(|piece| piece.to < *to);
    let first = function[..last].partition_point(|piece| piece.to <= *from);
    let pieces = function[first..=last].iter();
    pieces.map(move |piece| (from.max(&piece.from), to.min(&piece.to), &piece.formula))
}

/// The sum of two functions, on the domain of the first.
pub(super) fn add(first: &[Piece<Parabola>], second: &[Piece<Parabola>]) -> Vec<Piece<Parabola>> {
    let cells = first.iter().flat_map(|piece| {
        parts(second, &piece.from, &piece.to).map(|(from, to, other)| Piece {
            from: from.clone(),
            to: to.clone(),
            formula: piece.formula.plus(other),
        })
    });
    cells.collect()
}

/// `weight` times `function`(x + `shift`), for x from 0 to `top`.
pub(super) fn shifted(
    function: &[Piece<Parabola>],
    shift: &Rational,
    top: &Rational,
    weight: &Rational,
) -> Vec<Piece<Parabola>> {
    let (last, line) = (top.clone() + shift, Line::new(1, shift));
    let above = parts(function, shift, &last).filter(|_| *top > 0);
    let cells = parts(function, shift, shift).chain(above);
    let moved = cells.map(|(from, to, formula)| Piece {
        from: from.clone() - shift,
        to: to.clone() - shift,
        formula: formula.after(&line).times(weight),
    });
    moved.collect()
}
