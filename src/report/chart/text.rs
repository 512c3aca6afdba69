//! Text in a drawing, with italic variables and true subscripts. It stays text, in any sans-serif
//! font, and the layout leaves room for a wide one.

use maud::{Markup, html};

use crate::report::notation::{Accent, Atom, Span, parse};

pub(super) const SIZE: f64 = 13.0;
const SCRIPT_SIZE: f64 = 9.5;

/// A stretch of text in one style.
#[derive(Default)]
struct Run {
    text: String,
    italic: bool,
    /// How far below the baseline it sits.
    drop: f64,
}

/// A generous estimate of the width of `text`.
pub(super) fn width(text: &str) -> f64 {
    text.chars().count() as f64 * SIZE * 0.53
}

/// The content of a `text` element.
pub(super) fn content(text: &str) -> Markup {
    let mut runs = Vec::new();
    for span in parse(text) {
        match span {
            Span::Words(words) | Span::Code(words) => push(&mut runs, &words, false, 0.0),
            Span::Math(atoms) => set(&mut runs, &atoms, 0.0),
        }
    }
    let drops = std::iter::once(0.0).chain(runs.iter().map(|run| run.drop));
    html! {
        @for (run, last) in runs.iter().zip(drops) {
            @if !run.italic && run.drop == 0.0 && last == 0.0 { (run.text) } @else {
                tspan
                    dy=[(run.drop != last).then_some(run.drop - last)]
                    font-size=[(run.drop != 0.0).then_some(SCRIPT_SIZE)]
                    font-style=[run.italic.then_some("italic")] { (run.text) }
            }
        }
    }
}

fn set(runs: &mut Vec<Run>, atoms: &[Atom], drop: f64) {
    for atom in atoms {
        match atom {
            Atom::Variable(letter, accent) => {
                let mark = accent.map(|accent| match accent {
                    Accent::Bar => '\u{304}',
                    Accent::Tilde => '\u{303}',
                });
                push(
                    runs,
                    &[*letter].into_iter().chain(mark).collect::<String>(),
                    true,
                    drop,
                );
            }
            Atom::Function(name) => push(runs, name, false, drop),
            Atom::Sign(sign) => push(runs, &sign.to_string(), false, drop),
            Atom::Subscript(inner) => set(runs, inner, drop + 3.0),
            // A font's asterisk is raised already.
            Atom::Superscript(inner) if *inner == [Atom::Sign('*')] => set(runs, inner, drop),
            Atom::Superscript(inner) => set(runs, inner, drop - 5.0),
            Atom::Root(inner) => {
                let (open, close) = if inner.len() > 1 {
                    ("√(", ")")
                } else {
                    ("√", "")
                };
                push(runs, open, false, drop);
                set(runs, inner, drop);
                push(runs, close, false, drop);
            }
        }
    }
}

fn push(runs: &mut Vec<Run>, text: &str, italic: bool, drop: f64) {
    match runs.last_mut() {
        Some(last) if last.italic == italic && last.drop == drop => last.text += text,
        _ => runs.push(Run {
            text: text.into(),
            italic,
            drop,
        }),
    }
}
