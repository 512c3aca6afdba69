//! Laying out text for a terminal.

/// Text is wrapped to this many columns. Numbers are never broken.
const WIDTH: usize = 100;

#[derive(Default)]
pub struct Page(String);

impl Page {
    pub fn line(&mut self, text: impl AsRef<str>) {
        self.0.push_str(text.as_ref().trim_end());
        self.0.push('\n');
    }

    pub fn heading(&mut self, text: impl AsRef<str>) {
        self.line("");
        self.line(text);
    }

    /// `text` wrapped, with `label` before its first line and a hanging indent.
    pub fn paragraph(&mut self, label: &str, text: &str) {
        let indent = " ".repeat(columns(label));
        let options = textwrap::Options::new(WIDTH)
            .initial_indent(label)
            .subsequent_indent(&indent);
        self.line(textwrap::fill(
            text,
            options
                .break_words(false)
                .word_splitter(textwrap::WordSplitter::NoHyphenation),
        ));
    }

    /// Indented rows, with their columns aligned.
    pub fn table<const N: usize>(&mut self, rows: impl IntoIterator<Item = [String; N]>) {
        let rows: Vec<_> = rows.into_iter().collect();
        let widths: [usize; N] =
            std::array::from_fn(|i| rows.iter().map(|row| columns(&row[i])).max().unwrap_or(0));
        for row in &rows {
            // Padding to thousands of digits would help nobody.
            let pad = |cell: &str, width: usize| {
                " ".repeat(width.min(WIDTH).saturating_sub(columns(cell)))
            };
            let cells = row
                .iter()
                .zip(widths)
                .map(|(cell, width)| format!("  {cell}{}", pad(cell, width)));
            self.line(cells.collect::<String>());
        }
    }

    pub fn finish(self) -> String {
        self.0
    }
}

fn columns(text: &str) -> usize {
    textwrap::core::display_width(text)
}
