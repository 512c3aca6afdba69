//! Finding the mathematics in plain Unicode prose, so that each format can typeset it.
//!
//! Statements, captions and labels are written once, as the terminal shows them: `ā∞ = √(1 − p)`.
//! A word is mathematics if it has a mathematical character, or if its letters all stand alone.
//! Operators join their neighbours into one formula. Backquotes mark code.

pub(super) mod latex;

use crate::Real;

#[derive(Debug, PartialEq)]
pub(super) enum Span {
    Words(String),
    Code(String),
    Math(Vec<Atom>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Atom {
    Variable(char, Option<Accent>),
    /// `min` or the like.
    Function(&'static str),
    /// A digit, operator, bracket or space.
    Sign(char),
    Subscript(Vec<Atom>),
    Superscript(Vec<Atom>),
    Root(Vec<Atom>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Accent {
    Bar,
    Tilde,
}

const FUNCTIONS: [&str; 3] = ["min", "max", "ln"];
pub(super) const OPERATORS: &str = "+−=<>≤≥≠≈→×Σ";
const GREEK: &str = "ψπθλ";
const MARKS: &str = "āã\u{304}\u{303}∞√′″·^";
const SUBSCRIPTS: [&str; 2] = ["₀₁₂₃₄₅₆₇₈₉₊₋ᵢₖₙ", "0123456789+−ikn"];
const SUPERSCRIPTS: [&str; 2] = ["⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ʲᵏⁿ", "0123456789+−jkn"];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Prose,
    /// A number, or the word "a". It is mathematics only if it stands beside an operator.
    Ambiguous,
    Operand,
    Operator,
}

/// `= 0.85` or `≈ 0.666667`: a value to six digits, with `=` only if those digits are exact.
pub(super) fn stated(value: &Real) -> String {
    let text = format!("{value:.6}");
    let sign = if text.parse().as_ref() == Ok(value) {
        '='
    } else {
        '≈'
    };
    format!("{sign} {text}")
}

pub(super) fn parse(text: &str) -> Vec<Span> {
    let mut spans = Vec::new();
    for (index, part) in text.split('`').enumerate() {
        if index % 2 == 1 {
            spans.push(Span::Code(part.into()));
            continue;
        }
        let mut rest = part;
        while !rest.is_empty() {
            let (length, is_math) = formula_length(rest);
            let (taken, after) = rest.split_at(length);
            match (is_math, spans.last_mut()) {
                (true, _) => spans.push(Span::Math(atoms(taken))),
                (false, Some(Span::Words(words))) => words.push_str(taken),
                (false, _) => spans.push(Span::Words(taken.into())),
            }
            rest = after;
        }
    }
    spans
}

/// The first word of `text`. A suffix as in "k-stage" or "π*'s" counts as a word of its own.
fn first_word(text: &str) -> &str {
    let word = text.split(' ').next().unwrap_or_default();
    let suffix = word.char_indices().find(|&(at, mark)| {
        at > 0
            && "-'".contains(mark)
            && word[at + 1..].starts_with(|c: char| c.is_ascii_alphabetic())
    });
    suffix.map_or(word, |(at, _)| &word[..at])
}

/// The length of the formula that `text` starts with, or else of its first word or space.
fn formula_length(text: &str) -> (usize, bool) {
    let first = first_word(text);
    let mut last = kind(first);
    if last == Kind::Prose {
        return (first.len().max(1), false);
    }
    let (mut end, mut is_math) = (first.len(), last != Kind::Ambiguous);
    while let Some(rest) = text[end..].strip_prefix(' ') {
        let (word, taken) = (first_word(rest), &text[..end]);
        let next = kind(word);
        let in_list = taken.ends_with(',')
            && taken.matches(['(', '[']).count() > taken.matches([')', ']']).count();
        let operated = last == Kind::Operator
            || next == Kind::Operator && !taken.ends_with(['.', ',', ':', ';']);
        if next == Kind::Prose || !(in_list || operated) {
            break;
        }
        (end, last, is_math) = (end + 1 + word.len(), next, true);
    }
    (end, is_math)
}

fn kind(word: &str) -> Kind {
    let is_mark = |c: char| {
        [GREEK, MARKS, SUBSCRIPTS[0], SUPERSCRIPTS[0]]
            .iter()
            .any(|set| set.contains(c))
    };
    let is_plain =
        |c: char| c.is_ascii_alphanumeric() || "()[].,:;/*-…".contains(c) || OPERATORS.contains(c);
    let bare = word.trim_end_matches(['.', ',', ':', ';']);
    let mut runs = bare
        .split(|c: char| !c.is_ascii_alphabetic())
        .filter(|run| !run.is_empty())
        .peekable();
    // As in "Proposition 3.2(b)".
    let is_part = [
        "(a)", "(b)", "(c)", "(d)", "(e)", "(f)", "(g)", "(h)", "(i)",
    ]
    .contains(&bare.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.'));
    if bare.is_empty()
        || is_part
        || word.starts_with('-')
        || !word.chars().all(|c| is_mark(c) || is_plain(c))
    {
        Kind::Prose
    } else if word.chars().count() == 1 && OPERATORS.contains(word) {
        Kind::Operator
    } else if word.chars().any(is_mark) {
        Kind::Operand
    } else if runs.peek().is_none()
        || word == "a"
        || word == "A"
        || bare.len() == 2 && bare.ends_with('u')
    {
        Kind::Ambiguous
    } else if runs.all(|run| run.len() == 1 || run == "pJ" || FUNCTIONS.contains(&run)) {
        Kind::Operand
    } else {
        Kind::Prose
    }
}

fn atoms(text: &str) -> Vec<Atom> {
    let mut list: Vec<Atom> = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        if let Some(name) = FUNCTIONS.into_iter().find(|name| rest.starts_with(name)) {
            list.push(Atom::Function(name));
            rest = &rest[name.len()..];
            continue;
        }
        if let Some(script) = script(&mut rest, SUBSCRIPTS) {
            list.push(Atom::Subscript(script));
            continue;
        }
        if let Some(script) = script(&mut rest, SUPERSCRIPTS) {
            list.push(Atom::Superscript(script));
            continue;
        }
        rest = &rest[first.len_utf8()..];
        let atom = match (first, list.last_mut()) {
            ('\u{304}' | '\u{303}', Some(Atom::Variable(_, accent))) => {
                *accent = Some(if first == '\u{304}' {
                    Accent::Bar
                } else {
                    Accent::Tilde
                });
                continue;
            }
            ('ā', _) => Atom::Variable('a', Some(Accent::Bar)),
            ('ã', _) => Atom::Variable('a', Some(Accent::Tilde)),
            ('∞', Some(Atom::Variable(..) | Atom::Sign('′'))) => {
                Atom::Subscript(vec![Atom::Sign('∞')])
            }
            ('*', _) => Atom::Superscript(vec![Atom::Sign('*')]),
            ('√', _) => Atom::Root(atoms(argument(&mut rest))),
            ('^', _) => Atom::Superscript(atoms(argument(&mut rest))),
            ('e', Some(Atom::Sign('0'..='9')))
                if rest.starts_with(|c: char| c == '-' || c.is_ascii_digit()) =>
            {
                power_of_ten(&mut list);
                Atom::Superscript(atoms(argument(&mut rest)))
            }
            ('-', _) => Atom::Sign('−'),
            _ if first.is_ascii_alphabetic() || GREEK.contains(first) => {
                Atom::Variable(first, None)
            }
            _ => Atom::Sign(first),
        };
        list.push(atom);
    }
    list
}

/// Makes the mantissa that ends `list` into "mantissa×10", or a lone 1 into "10".
fn power_of_ten(list: &mut Vec<Atom>) {
    let mantissa = list
        .iter()
        .rev()
        .take_while(|atom| matches!(atom, Atom::Sign('0'..='9' | '.')));
    let is_one = mantissa.eq([&Atom::Sign('1')]);
    list.extend(if is_one { "0" } else { "×10" }.chars().map(Atom::Sign));
}

/// Takes the subscripts, or the superscripts, from the front of `text`, if there are any.
fn script(text: &mut &str, [small, full]: [&str; 2]) -> Option<Vec<Atom>> {
    let enlarge = |c: char| full.chars().nth(small.chars().position(|s| s == c)?);
    let enlarged: String = text.chars().map_while(enlarge).collect();
    *text = text.trim_start_matches(|c: char| small.contains(c));
    (!enlarged.is_empty()).then(|| atoms(&enlarged))
}

/// Takes a bracketed group, without its brackets, or else a signed whole number.
fn argument<'a>(text: &mut &'a str) -> &'a str {
    let whole = *text;
    if let Some(inner) = whole.strip_prefix('(') {
        let mut depth = 1;
        let close = inner.find(|c: char| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        });
        *text = close.map_or("", |at| &inner[at + 1..]);
        return &inner[..close.unwrap_or(inner.len())];
    }
    *text = whole
        .trim_start_matches(['-', '−'])
        .trim_start_matches(|c: char| c.is_ascii_digit());
    &whole[..whole.len() - text.len()]
}
