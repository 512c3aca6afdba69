//! Lists and counts within a sentence.

/// `a, b and c`.
pub(super) fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    match &items[..] {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}

/// `1 claim`, or `3 claims`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `text` with a capital first letter, unless it starts with a formula.
pub(super) fn capitalised(text: &str) -> String {
    if let Some(quotation) = text.strip_prefix('"') {
        return format!("\"{}", capitalised(quotation));
    }
    let first_word = text.split([' ', ',']).next().unwrap_or_default();
    let is_word = first_word.chars().all(|c| c.is_ascii_lowercase())
        && (first_word.len() > 1 || first_word == "a");
    match is_word {
        true => text[..1].to_uppercase() + &text[1..],
        false => text.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_counts_and_capitals() {
        assert_eq!(
            [list([0; 0]), list([1]), list([1, 2, 3])],
            ["", "1", "1, 2 and 3"]
        );
        assert_eq!([1, 2].map(|n| counted(n, "slip")), ["1 slip", "2 slips"]);
        assert_eq!(
            [
                "a tie",
                "as printed, it",
                "p should be 4p",
                "x̄₀ is",
                "\"so it"
            ]
            .map(capitalised),
            [
                "A tie",
                "As printed, it",
                "p should be 4p",
                "x̄₀ is",
                "\"So it"
            ]
        );
    }
}
