//! Writing results to stdout, and progress to stderr.

use std::io::{self, BufWriter, ErrorKind, Write};

use deferlab::Progress;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use super::refusal::Refusal;
use super::values::Format;

/// The version of the JSON output. Fields are added without changing it.
pub const SCHEMA: u32 = 1;

/// Writes `text`, and says whether anyone still reads. A closed pipe is no error.
pub fn write(text: &str) -> Result<bool, Refusal> {
    write_with(|stdout| stdout.write_all(text.as_bytes()))
}

fn write_with(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<bool, Refusal> {
    let mut stdout = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match content(&mut stdout).and_then(|()| stdout.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Refusal(format!("cannot write the result: {error}"))),
    }
}

/// Prints a command's result as JSON, or as `text` lays it out.
pub fn print<T: Serialize>(
    format: Format,
    body: &T,
    text: impl FnOnce(&T) -> String,
) -> Result<(), Refusal> {
    #[derive(Serialize)]
    struct Document<T> {
        schema: u32,
        #[serde(flatten)]
        body: T,
    }
    let written = match format {
        Format::Text => write(&text(body)),
        // A long list of pieces makes tens of megabytes of JSON, which is not held in memory.
        Format::Json => write_with(|stdout| {
            let document = Document {
                schema: SCHEMA,
                body,
            };
            serde_json::to_writer_pretty(&mut *stdout, &document)?;
            writeln!(stdout)
        }),
    };
    written.map(|_| ())
}

/// A bar that shows only if stderr is a terminal, and is wiped when it is dropped.
pub fn progress(total: u64, unit: &'static str) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} {msg}, {eta} left");
    ProgressBar::new(total)
        .with_style(style.expect("the template is valid"))
        .with_message(unit)
        .with_finish(ProgressFinish::AndClear)
}

/// Shows the progress of value iteration on stderr, if that is a terminal.
pub fn spinner(tolerance: f64) -> impl FnMut(Progress) {
    let style = ProgressStyle::with_template("{spinner} {elapsed}: {wide_msg}");
    let bar = ProgressBar::new_spinner()
        .with_style(style.expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear);
    move |Progress {
              sweeps,
              pieces,
              width,
              ..
          }| {
        let apart = match width {
            ..1.0 => format!("bounds {width:.0e} apart"),
            _ => "bounds far apart".into(),
        };
        bar.set_message(format!(
            "iteration {sweeps}, {pieces} pieces, {apart}, aiming at {tolerance:.0e}"
        ));
        bar.tick();
    }
}
