//! Tables of piecewise functions, for people.

use deferlab::{Piece, Real};

use super::figure::Figure;
use super::rounding::{MOST_DIGITS, POLICY_DIGITS, Rounding, short_digits};
use super::solution::{Line, Parabola, Span};
use super::text::{Page, SAMPLES};

/// Without `--digits`, a longer list shows only its first and its last pieces.
const LONGEST_LIST: usize = 30;
const FIRST_SHOWN: usize = 12;
const LAST_SHOWN: usize = 3;

/// Exact forms are given for a list of up to this many pieces.
const MOST_PIECES_WITH_FORMS: usize = 8;

pub trait Polynomial {
    /// Each coefficient, and the text of its power of x.
    fn terms(&self) -> Vec<(&Figure, &'static str)>;
}

impl Polynomial for Line {
    fn terms(&self) -> Vec<(&Figure, &'static str)> {
        vec![(&self.slope, "x"), (&self.intercept, "")]
    }
}

impl Polynomial for Parabola {
    fn terms(&self) -> Vec<(&Figure, &'static str)> {
        vec![
            (&self.square, "x²"),
            (&self.linear, "x"),
            (&self.constant, ""),
        ]
    }
}

/// The `pieces` under a heading, and then the exact forms of their numbers.
pub fn table<F: Polynomial>(
    page: &mut Page,
    heading: &str,
    pieces: &[Span<F>],
    rounding: Rounding,
) {
    page.heading(heading);
    let count = pieces.len();
    if count > LONGEST_LIST && rounding == Rounding::Short {
        page.table(rows(&pieces[..FIRST_SHOWN], rounding));
        page.line(format!(
            "  … and {} more pieces, which --digits N or --format json lists …",
            count - FIRST_SHOWN - LAST_SHOWN
        ));
        return page.table(rows(&pieces[count - LAST_SHOWN..], rounding));
    }
    page.table(rows(pieces, rounding));
    if count <= MOST_PIECES_WITH_FORMS {
        let forms = exact_forms(pieces, rounding);
        if !forms.is_empty() {
            page.paragraph("  where ", &forms.join(", "));
        }
    }
}

fn rows<F: Polynomial>(pieces: &[Span<F>], rounding: Rounding) -> Vec<[String; 3]> {
    let ends = ends(pieces, rounding);
    let row = |(piece, ends): (&Span<F>, &[String])| {
        let open = if piece.includes_from { '[' } else { '(' };
        let close = if piece.includes_to { ']' } else { ')' };
        let width = hidden_width(piece, ends).map(|width| format!("({width:.2} wide)"));
        [
            format!("{open}{}, {}{close}", ends[0], ends[1]),
            formula(&piece.formula, rounding),
            width.unwrap_or_default(),
        ]
    };
    pieces.iter().zip(ends.windows(2)).map(row).collect()
}

/// The width of a piece that has one, if its `ends` as printed do not show that.
fn hidden_width<F>(piece: &Span<F>, ends: &[String]) -> Option<Real> {
    let [from, to] = [0, 1].map(|end| ends[end].parse::<Real>().ok());
    let width = (from >= to).then(|| piece.to.value() - piece.from.value());
    width.filter(|width| *width > Real::default())
}

fn end_figures<F>(pieces: &[Span<F>]) -> impl Iterator<Item = &Figure> {
    let first = pieces.first().map(|piece| &piece.from);
    first
        .into_iter()
        .chain(pieces.iter().map(|piece| &piece.to))
}

/// The start of the first piece, and the end of each. Ends that would print alike get more digits.
pub fn ends<F>(pieces: &[Span<F>], rounding: Rounding) -> Vec<String> {
    let figures: Vec<_> = end_figures(pieces).collect();
    let mut texts: Vec<_> = figures.iter().map(|end| rounding.number(end)).collect();
    let mut digits: Vec<_> = figures.iter().map(|end| short_digits(end)).collect();
    let mut is_settled = rounding == Rounding::AsAsked;
    while !std::mem::replace(&mut is_settled, true) {
        for (index, piece) in pieces.iter().enumerate() {
            let fewest = digits[index].min(digits[index + 1]);
            if fewest < MOST_DIGITS && hidden_width(piece, &texts[index..]).is_some() {
                for end in [index, index + 1] {
                    digits[end] = digits[end].max(fewest + 1);
                    texts[end] = format!("{:.1$}", figures[end].value(), digits[end]);
                }
                is_settled = false;
            }
        }
    }
    texts
}

pub fn formula(polynomial: &impl Polynomial, rounding: Rounding) -> String {
    let terms = polynomial.terms().into_iter();
    let terms = terms.filter_map(|(coefficient, power)| {
        match (rounding.number(coefficient).as_str(), power) {
            ("0", _) => None,
            (number, "") => Some(number.to_owned()),
            ("1", _) => Some(power.to_owned()),
            (number, _) => Some(format!("{number} {power}")),
        }
    });
    match terms.collect::<Vec<_>>().join(" + ") {
        sum if sum.is_empty() => "0".into(),
        sum => sum.replace("+ -", "- "),
    }
}

/// "0.585786 ≈ 2 − √2" for each decimal of the table that stands for one number with a short form.
fn exact_forms<F: Polynomial>(pieces: &[Span<F>], rounding: Rounding) -> Vec<String> {
    let terms = pieces.iter().flat_map(|piece| piece.formula.terms());
    let coefficients = terms.map(|(coefficient, _)| {
        // The table writes a negative coefficient with its sign apart.
        let size = match coefficient {
            Figure::Exact(value, digits) => Figure::Exact(value.clone().max(-value), *digits),
            other => other.clone(),
        };
        (rounding.number(&size), rounding.exact_form(&size))
    });
    let end_forms = end_figures(pieces).map(|end| rounding.exact_form(end));
    let all: Vec<_> = (ends(pieces, rounding).into_iter().zip(end_forms))
        .chain(coefficients)
        .collect();
    let entry = |(index, (text, form)): (usize, &(String, Option<String>))| {
        let is_first = all[..index].iter().all(|other| other.0 != *text);
        let is_clear = all.iter().all(|other| other.0 != *text || other.1 == *form);
        let form = form.as_ref().filter(|_| is_first && is_clear)?;
        Some(format!("{text} ≈ {form}"))
    };
    all.iter().enumerate().filter_map(entry).collect()
}

/// The values of a rule at evenly spaced states, under a heading.
pub fn samples(page: &mut Page, heading: &str, pieces: &[Span<Line>]) {
    let top = pieces
        .last()
        .map(|last| last.to.value())
        .unwrap_or_default();
    let mut rows = [vec!["x".to_owned()], vec!["defers".to_owned()]];
    for step in 0..SAMPLES {
        let x = &top * step as i32 / (SAMPLES as i32 - 1);
        let reaches = |piece: &&Span<Line>| {
            let to = piece.to.value();
            x < to || x == to && piece.includes_to
        };
        if let Some(Piece { formula, .. }) = pieces.iter().find(reaches) {
            let action = formula.map(Figure::value).at(&x).max(Real::default());
            rows[0].push(format!("{x:.POLICY_DIGITS$}"));
            rows[1].push(format!("{action:.POLICY_DIGITS$}"));
        }
    }
    page.heading(heading);
    page.grid(&rows);
    page.line(format!(
        "  These are samples of {} pieces, and the rule can jump in between.",
        pieces.len()
    ));
}
