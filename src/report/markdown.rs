//! Prose as Markdown.

/// `text` with whatever Markdown would act on escaped, but for the backquotes that mark code.
pub(super) fn prose(text: &str) -> String {
    let (mut escaped, mut in_code) = (String::new(), false);
    for character in text.chars() {
        in_code ^= character == '`';
        // A bar ends a table's cell even within code.
        if character == '|' || !in_code && "\\*_<>[]&$~#".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_stays_text() {
        assert_eq!(
            super::prose("π* <b> [a](b) | `x_y`"),
            r"π\* \<b\> \[a\](b) \| `x_y`"
        );
    }
}
