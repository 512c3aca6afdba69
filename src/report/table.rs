//! A table, and its forms as CSV, Markdown and LaTeX.

use super::markdown;
use super::notation::latex::prose;
use crate::Real;

/// A longer table is set so that LaTeX can break it between pages.
const MOST_FLOATING_ROWS: usize = 30;

/// A column of text with a longer cell is wrapped.
pub(super) const MOST_UNWRAPPED: usize = 36;

/// The digits of an `f64` error below this are rounding, which can differ between platforms.
const ROUNDING_LEVEL: f64 = 1e-12;

pub(super) struct Table {
    /// The name of its files.
    pub name: &'static str,
    pub title: &'static str,
    pub caption: String,
    /// Each column's name in CSV, and its heading for people.
    pub columns: &'static [(&'static str, &'static str)],
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Clone)]
pub(super) enum Cell {
    Number(String),
    Text(String),
    /// Names from the code, one a line.
    Names(Vec<String>),
    /// The id of a claim.
    Claim(&'static str),
}

impl Cell {
    /// `value`, correctly rounded.
    pub fn exact(value: &Real, digits: usize) -> Self {
        Self::Number(format!("{value:.digits$}"))
    }

    pub fn count(count: usize) -> Self {
        Self::Number(count.to_string())
    }

    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    /// An error that was measured in `f64`.
    pub fn error(error: f64) -> Self {
        Self::Number(error_text(error))
    }

    fn plain(&self) -> String {
        match self {
            // A program can then read the whole column as numbers.
            Self::Number(text) => text.trim_start_matches("< ").into(),
            Self::Text(text) => text.clone(),
            Self::Names(names) => names.join(" "),
            Self::Claim(id) => (*id).into(),
        }
    }

    /// The cell in a markup language, where `set` typesets prose and `between` separates two lines.
    fn marked_up(&self, set: fn(&str) -> String, between: &str) -> String {
        match self {
            Self::Number(text) | Self::Text(text) => set(text),
            Self::Names(names) => names
                .iter()
                .map(|name| set(&format!("`{name}`")))
                .collect::<Vec<_>>()
                .join(between),
            Self::Claim(id) => set(&format!("`{id}`")),
        }
    }
}

/// The size of an error that was measured in `f64`, to two digits.
pub(super) fn error_text(error: f64) -> String {
    match error.abs() {
        size if size < ROUNDING_LEVEL => format!("< {ROUNDING_LEVEL:e}"),
        size if (0.01..10.0).contains(&size) => format!(
            "{size:.0$}",
            1 + usize::from(size < 1.0) + usize::from(size < 0.1)
        ),
        size => format!("{size:.1e}"),
    }
}

pub(super) fn csv<'a>(header: impl IntoIterator<Item = &'a str>, rows: Vec<Vec<String>>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in std::iter::once(header.into_iter().map(String::from).collect()).chain(rows) {
        writer
            .write_record(row)
            .expect("each row has a cell for each column");
    }
    let bytes = writer.into_inner().expect("memory can be written");
    String::from_utf8(bytes).expect("the cells are text")
}

impl Table {
    fn column(&self, index: usize) -> impl Iterator<Item = &Cell> {
        self.rows.iter().map(move |row| &row[index])
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.column(column)
            .all(|cell| matches!(cell, Cell::Number(_)))
    }

    pub fn csv(&self) -> String {
        let rows = self
            .rows
            .iter()
            .map(|row| row.iter().map(Cell::plain).collect());
        csv(self.columns.iter().map(|(name, _)| *name), rows.collect())
    }

    pub fn markdown(&self) -> String {
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let rule =
            (0..self.columns.len()).map(|i| if self.is_numeric(i) { "---:" } else { "---" }.into());
        let mut text = format!(
            "# {}\n\n{}\n\n",
            markdown::prose(self.title),
            markdown::prose(&self.caption)
        );
        text += &line(
            self.columns
                .iter()
                .map(|(_, heading)| markdown::prose(heading))
                .collect(),
        );
        text += &line(rule.collect());
        for row in &self.rows {
            text += &line(
                row.iter()
                    .map(|cell| cell.marked_up(markdown::prose, "<br>"))
                    .collect(),
            );
        }
        text
    }

    /// A table to `\input`. Its first line names the packages that it needs.
    pub fn latex(&self) -> String {
        let line = |cells: Vec<String>| format!("{} \\\\\n", cells.join(" & "));
        let layout: String = (0..self.columns.len())
            .map(|i| self.latex_column(i))
            .collect();
        let caption = format!(
            "\\caption{{{}. {}}}\\label{{tab:{}}}",
            prose(self.title),
            prose(&self.caption),
            self.name
        );
        let head = format!(
            "\\toprule\n{}\\midrule\n",
            line(
                self.columns
                    .iter()
                    .map(|(_, heading)| prose(heading))
                    .collect()
            )
        );
        let cell = |cell: &Cell| match cell {
            // In a formula, the sign of a number is a true minus.
            Cell::Number(text) if text.starts_with('-') => format!("$-${}", prose(&text[1..])),
            _ => cell.marked_up(prose, "\\newline "),
        };
        let body: String = self
            .rows
            .iter()
            .map(|row| line(row.iter().map(cell).collect()))
            .collect();
        if self.rows.len() <= MOST_FLOATING_ROWS {
            format!(
                "% Needs the packages array and booktabs.\n\\begin{{table}}[htbp]\n\
                 \\centering\\small\n{caption}\n\\begin{{tabular}}{{{layout}}}\n\
                 {head}{body}\\bottomrule\n\\end{{tabular}}\n\\end{{table}}\n"
            )
        } else {
            format!(
                "% Needs the packages array, booktabs and longtable.\n{{\\footnotesize\n\
                 \\begin{{longtable}}{{{layout}}}\n{caption} \\\\\n{head}\\endfirsthead\n\
                 {head}\\endhead\n\\bottomrule\n\\endfoot\n{body}\\end{{longtable}}}}\n"
            )
        }
    }

    fn latex_column(&self, index: usize) -> String {
        // A character of typewriter text is 0.525 em wide.
        let width = |cell: &Cell| match cell {
            Cell::Names(names) => names
                .iter()
                .map(|name| (name.len() * 53).div_ceil(100))
                .max(),
            Cell::Text(text) if text.chars().count() > MOST_UNWRAPPED => Some(MOST_UNWRAPPED / 2),
            _ => None,
        };
        match self.column(index).filter_map(width).max() {
            Some(ems) => format!(">{{\\raggedright\\arraybackslash}}p{{{ems}em}}"),
            None if self.is_numeric(index) => "r".into(),
            None => "l".into(),
        }
    }
}

/// A document that sets all the `tables`, from their files beside it.
pub(super) fn latex_document(tables: &[Table]) -> String {
    let inputs: String = tables
        .iter()
        .map(|table| format!("\\input{{{}.tex}}\n\\clearpage\n", table.name))
        .collect();
    format!(
        "\\documentclass{{article}}\n\
         \\usepackage[a4paper,landscape,margin=15mm,includefoot]{{geometry}}\n\
         \\usepackage{{array,booktabs,longtable}}\n\\setlength{{\\LTcapwidth}}{{\\textwidth}}\n\
         \\setlength{{\\belowcaptionskip}}{{1ex}}\n\\begin{{document}}\n\
         {inputs}\\end{{document}}\n"
    )
}
