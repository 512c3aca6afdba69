//! Laying out text for a terminal.

/// Text is wrapped to this many columns. Numbers are never broken.
const WIDTH: usize = 100;

/// Stands for a space at which no line may end, until the text is wrapped.
const TIE: &str = "\u{a0}";

/// A rule that is only sampled is shown at this many states.
pub const SAMPLES: usize = 9;

pub const WHERE_TO_FIND_MORE: &str = "Use --format json for every piece, --at X for the action at \
    any pending work, and --plot F.svg for a picture.";

#[derive(Default)]
pub struct Page(String);

impl Page {
    pub fn line(&mut self, text: impl AsRef<str>) {
        self.0.push_str(text.as_ref().trim_end());
        self.0.push('\n');
    }

    /// An empty line, and then `text` wrapped.
    pub fn heading(&mut self, text: impl AsRef<str>) {
        let text = text.as_ref();
        let (indent, words) = text.split_at(text.len() - text.trim_start().len());
        self.line("");
        self.paragraph(indent, words);
    }

    /// `text` wrapped, with `label` before its first line and a hanging indent.
    pub fn paragraph(&mut self, label: &str, text: &str) {
        self.wrap(label, &" ".repeat(columns(label)), text);
    }

    fn wrap(&mut self, label: &str, indent: &str, text: &str) {
        let options = textwrap::Options::new(WIDTH)
            .initial_indent(label)
            .subsequent_indent(indent)
            .break_words(false)
            .word_splitter(textwrap::WordSplitter::NoHyphenation);
        let wrapped = textwrap::fill(&with_ties(text), options);
        // A user's own text can have such spaces, as in the name of a column.
        match text.contains(TIE) {
            true => self.line(wrapped),
            false => self.line(wrapped.replace(TIE, " ")),
        }
    }

    /// Indented rows, with their columns aligned. A row that is too long goes on in the next line.
    pub fn table<R: AsRef<[String]>>(&mut self, rows: impl IntoIterator<Item = R>) {
        let rows: Vec<_> = rows.into_iter().collect();
        let widths = widths(&rows);
        for row in &rows {
            let cells = row.as_ref().iter().zip(&widths);
            let padded = cells.map(|(cell, width)| {
                // Padding to thousands of digits would help nobody.
                let pad = (*width).min(WIDTH).saturating_sub(columns(cell));
                format!("  {cell}{}", " ".repeat(pad))
            });
            let aligned: String = padded.collect();
            match columns(aligned.trim_end()) {
                ..=WIDTH => self.line(aligned),
                _ => self.wrap("  ", "      ", row.as_ref().join("  ").trim()),
            }
        }
    }

    /// A table with headings in its first row and its first column. If it is too wide, it is cut into
    /// several, each of which repeats the first column.
    pub fn grid<R: AsRef<[String]>>(&mut self, rows: &[R]) {
        let widths = widths(rows);
        let mut start = 1;
        while start < widths.len() {
            let fits = |end: &usize| {
                let shown = widths[..1].iter().chain(&widths[start..*end]);
                shown.map(|width| width + 2).sum::<usize>() <= WIDTH
            };
            let end = (start + 1..=widths.len()).rfind(fits).unwrap_or(start + 1);
            if start > 1 {
                self.line("");
            }
            let rows = rows.iter().map(AsRef::as_ref);
            self.table(rows.map(|row| [&row[..1], &row[start..end]].concat()));
            start = end;
        }
    }

    pub fn finish(self) -> String {
        self.0
    }
}

/// `text`, with ties where a line should not end: within a formula, and between a flag and its value.
fn with_ties(text: &str) -> String {
    if text.contains(TIE) {
        return text.into();
    }
    let is_operator = |word: &str| ["=", "≈", "+", "−"].contains(&word);
    let (mut tied, mut before, mut in_quotes) = (String::new(), None::<&str>, false);
    // The length of what is tied together so far. It must fit a line.
    let mut length = 0;
    for word in text.split(' ') {
        if let Some(before) = before {
            let is_flag = before.starts_with("--") && before.ends_with(char::is_alphabetic);
            in_quotes = match in_quotes {
                true => !before
                    .trim_end_matches(['.', ',', ';'])
                    .ends_with(['\'', '"']),
                false => is_flag && word.starts_with(['\'', '"']),
            };
            let is_tied = (is_flag || in_quotes || is_operator(before) || is_operator(word))
                && length + columns(word) < WIDTH * 2 / 3;
            length = if is_tied { length + 1 } else { 0 };
            tied.push_str(if is_tied { TIE } else { " " });
        }
        tied.push_str(word);
        length += columns(word);
        before = Some(word);
    }
    tied
}

fn widths<R: AsRef<[String]>>(rows: &[R]) -> Vec<usize> {
    let count = rows.first().map_or(0, |row| row.as_ref().len());
    let width = |column: usize| rows.iter().map(|row| columns(&row.as_ref()[column])).max();
    (0..count).filter_map(width).collect()
}

fn columns(text: &str) -> usize {
    textwrap::core::display_width(text)
}

/// "1 slot", or "2 slots".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a", "a and b", or "a, b and c", with `last` in place of "and".
pub fn listed(items: &[String], last: &str) -> String {
    match items {
        [most @ .., end] if !most.is_empty() => format!("{} {last} {end}", most.join(", ")),
        _ => items.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_never_ends_within_a_flag_or_a_formula() {
        for unit in ["--size 'Energy used today'", "--slot 1d", "1.1 ≈ √2 − 3/10"] {
            for length in 70..100 {
                let mut page = Page::default();
                page.paragraph("", &format!("{} {unit}, then", "x".repeat(length)));
                let text = page.finish();
                assert!(text.contains(unit), "{text}");
                assert!(text.lines().all(|line| columns(line) <= WIDTH));
            }
        }
    }

    #[test]
    fn a_wide_grid_is_cut_into_several_that_keep_their_labels() {
        let row = |label: &str| [label, &"1".repeat(50), &"2".repeat(50)].map(String::from);
        let mut page = Page::default();
        page.grid(&[row("a"), row("b")]);
        let text = page.finish();
        let starts: Vec<_> = text.lines().map(|line| line.get(..6)).collect();
        let wanted = ["  a  1", "  b  1", "", "  a  2", "  b  2"];
        assert_eq!(starts, wanted.map(|start| start.get(..6)));
    }
}
