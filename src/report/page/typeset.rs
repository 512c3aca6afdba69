//! Prose and formulas as HTML with MathML, which browsers set without any script.

use std::sync::LazyLock;

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};
use maud::{Markup, PreEscaped, html};

use crate::report::notation::{Atom, OPERATORS, Span, latex, parse};

/// A browser never breaks a line within a formula. So one of more atoms than this is set in parts.
const LONGEST_UNBROKEN: usize = 16;

static CONVERTER: LazyLock<LatexToMathML> = LazyLock::new(|| {
    LatexToMathML::new(MathCoreConfig::default()).expect("the default defines no macro")
});

pub(super) fn prose(text: &str) -> Markup {
    html! {
        @for span in parse(text) {
            @match span {
                Span::Words(words) => (words),
                Span::Code(code) => code { (code) },
                Span::Math(atoms) => (inline(&atoms)),
            }
        }
    }
}

fn inline(atoms: &[Atom]) -> Markup {
    let (mut parts, mut start) = (Vec::new(), 0);
    for (index, pair) in atoms.windows(2).enumerate() {
        let may_break = match pair {
            [Atom::Sign(sign), Atom::Sign(' ')] => *sign == ',' || OPERATORS.contains(*sign),
            _ => false,
        };
        if may_break && atoms.len() > LONGEST_UNBROKEN && index > start + 2 {
            // The empty group keeps the space after the operator.
            parts.push(latex::math(&atoms[start..=index]) + "{}");
            start = index + 2;
        }
    }
    parts.push(latex::math(&atoms[start..]));
    html! { @for part in parts { (mathml(&part, MathDisplay::Inline)) } }
}

/// LaTeX formulas side by side, or one above another where there is no room.
pub(super) fn formulas(parts: &[&str]) -> Markup {
    html! { div.formulas { @for part in parts { (mathml(part, MathDisplay::Block)) } } }
}

/// What cannot be set is shown as it was written.
fn mathml(source: &str, display: MathDisplay) -> Markup {
    match CONVERTER.convert_with_local_state(source, display) {
        Ok(result) => PreEscaped(["′", "″"].iter().fold(result.mathml, |text, prime| {
            text.replace(
                &format!("<mo>{prime}"),
                &format!("<mo class=\"prime\">{prime}"),
            )
        })),
        Err(_) => html! { code.unset { (source) } },
    }
}
