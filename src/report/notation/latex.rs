//! Prose and its mathematics as LaTeX.

use super::{Accent, Atom, Span, parse};

/// `text` for the body of a document, with every special character escaped.
pub(in crate::report) fn prose(text: &str) -> String {
    let spans = parse(text).into_iter().map(|span| match span {
        Span::Words(words) => escape(&words),
        Span::Code(code) => format!("\\texttt{{{}}}", escape(&code).replace("--", "-{}-")),
        Span::Math(atoms) => format!("${}$", math(&atoms)),
    });
    spans.collect()
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            // After the end of a row, these would be read as its arguments.
            '[' | '*' => escaped.extend(['{', character, '}']),
            '\\' => escaped += "\\textbackslash{}",
            '~' => escaped += "\\textasciitilde{}",
            '^' => escaped += "\\textasciicircum{}",
            '"' if escaped.is_empty() || escaped.ends_with([' ', '(']) => escaped += "``",
            '"' => escaped += "''",
            '…' => escaped += "\\dots{}",
            '<' | '>' | '|' | '−' => escaped += &format!("${}$", math(&[Atom::Sign(character)])),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// The inside of a formula.
pub(in crate::report) fn math(atoms: &[Atom]) -> String {
    let parts = atoms.iter().map(|atom| match atom {
        Atom::Variable(letter, None) => symbol(*letter),
        Atom::Variable(letter, Some(Accent::Bar)) => format!("\\bar{{{}}}", symbol(*letter)),
        Atom::Variable(letter, Some(Accent::Tilde)) => format!("\\tilde{{{}}}", symbol(*letter)),
        Atom::Function(name) => format!("\\{name} "),
        Atom::Sign(sign) => symbol(*sign),
        Atom::Subscript(inner) => format!("_{{{}}}", math(inner)),
        Atom::Superscript(inner) => format!("^{{{}}}", math(inner)),
        Atom::Root(inner) => format!("\\sqrt{{{}}}", math(inner)),
    });
    parts
        .collect::<String>()
        .replace("  ", " ")
        .trim_end()
        .into()
}

fn symbol(character: char) -> String {
    let name = match character {
        '−' => return "-".into(),
        '′' => return "'".into(),
        '″' => return "''".into(),
        ':' => return "{:}".into(),
        'ψ' => "psi",
        'π' => "pi",
        'θ' => "theta",
        'λ' => "lambda",
        'Σ' => "sum",
        '∞' => "infty",
        '≤' => "le",
        '≥' => "ge",
        '≠' => "ne",
        '≈' => "approx",
        '→' => "to",
        '×' => "times",
        '·' => "cdot",
        '…' => "ldots",
        _ => return character.into(),
    };
    format!("\\{name} ")
}

#[cfg(test)]
mod tests {
    use super::prose;

    #[test]
    fn mathematics_is_told_from_prose() {
        for (text, latex) in [
            (
                "its limit is ā∞ = √(1 − p).",
                r"its limit is $\bar{a}_{\infty} = \sqrt{1 - p}.$",
            ),
            ("With a = 1, a tie", "With $a = 1,$ a tie"),
            (
                "pairs (a, b) of Proposition 3.2(b)",
                "pairs $(a, b)$ of Proposition 3.2(b)",
            ),
            ("the k-stage cost Jₖ₋₁", "the $k$-stage cost $J_{k-1}$"),
            ("π*'s au² + bu", r"$\pi ^{*}$'s $au^{2} + bu$"),
            (
                "to 1e-6·ψ or 2.5e-10",
                r"to $10^{-6}\cdot \psi$ or $2.5\times 10^{-10}$",
            ),
            ("400,000 slots, 2^−384", "400,000 slots, $2^{-384}$"),
            (
                "min(t, √((1 + p)d)) or `a_b --c`",
                r"$\min (t, \sqrt{(1 + p)d})$ or \texttt{a\_b -{}-c}",
            ),
        ] {
            assert_eq!(prose(text), latex);
        }
    }

    #[test]
    fn text_stays_text() {
        assert_eq!(
            prose(r#"\input{x} 5% & $y #1 ~ "so""#),
            r"\textbackslash{}input\{x\} 5\% \& \$y \#1 \textasciitilde{} ``so''"
        );
    }
}
