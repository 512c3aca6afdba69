//! Arguments in, text out. All mathematics is in the library.

mod arguments;
mod parameters;
mod refusal;
mod solution;
mod solution_text;
mod solve;
mod text;
mod verification;
mod verification_text;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;
use serde::Serialize;

use arguments::{Arguments, Command, Format};
use refusal::Refusal;
use verification::Verification;

/// The version of the JSON output. Fields are added without changing it.
const SCHEMA: u32 = 1;

const CHECK_FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;

pub fn run() -> ExitCode {
    let outcome = respond(Arguments::parse()).and_then(|(output, passed)| {
        let mut stdout = std::io::stdout().lock();
        match stdout
            .write_all(output.as_bytes())
            .and_then(|()| stdout.flush())
        {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Refusal(format!("cannot write the result: {error}")))
            }
            _ => Ok(passed),
        }
    });
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => CHECK_FAILED.into(),
        Err(Refusal(reason)) => {
            // If stderr is closed too, the exit status is all that is left to say.
            let _ = writeln!(std::io::stderr(), "error: {reason}");
            BAD_INPUT.into()
        }
    }
}

/// The output of the command, and whether all its checks went as recorded.
fn respond(arguments: Arguments) -> Result<(String, bool), Refusal> {
    match arguments
        .command
        .unwrap_or(Command::Verify(Default::default()))
    {
        Command::Verify(request) => {
            let verification = Verification::new(&request)?;
            let output = match arguments.format {
                Format::Json => json(&verification)?,
                Format::Text => verification_text::render(
                    &verification,
                    request.full || !request.ids.is_empty(),
                ),
            };
            Ok((output, verification.as_recorded))
        }
        Command::Solve(request) => {
            let solution = solve::solve(&request)?;
            let output = match arguments.format {
                Format::Json => json(&solution)?,
                Format::Text => solution_text::render(&solution),
            };
            Ok((output, true))
        }
    }
}

fn json(body: &impl Serialize) -> Result<String, Refusal> {
    #[derive(Serialize)]
    struct Document<T> {
        schema: u32,
        #[serde(flatten)]
        body: T,
    }
    let text = serde_json::to_string_pretty(&Document {
        schema: SCHEMA,
        body,
    });
    text.map(|text| text + "\n")
        .map_err(|error| Refusal(error.to_string()))
}
