//! Arguments in, text out. All mathematics is in the library.

mod answer;
mod arguments;
mod check;
mod check_arguments;
mod check_result;
mod check_text;
mod claim_text;
mod closed_form;
mod definition;
mod digest;
mod exact_form;
mod figure;
mod files;
mod output;
mod parameters;
mod pieces_text;
mod problem;
mod proof;
mod recheck;
mod refusal;
mod replay;
mod replay_arguments;
mod replay_result;
mod replay_text;
mod repro;
mod rounding;
mod rules;
mod simulate;
mod solution;
mod solution_text;
mod solve;
mod sweep;
mod text;
mod values;
mod verification;
mod verification_text;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};
use output::print;
use refusal::Refusal;
use verification::Verification;
use verification_text::Detail;

const CHECK_FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;

pub fn run() -> ExitCode {
    let arguments = Arguments::try_parse()
        .map_err(|error| refusal::explain_missing_flags(error, &Arguments::command()));
    match respond(arguments.unwrap_or_else(|error| error.exit())) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => CHECK_FAILED.into(),
        Err(Refusal(reason)) => {
            // If stderr is closed too, the exit status is all that is left to say.
            let _ = writeln!(std::io::stderr(), "error: {reason}");
            BAD_INPUT.into()
        }
    }
}

/// Runs the command, and says whether all its checks went as recorded.
fn respond(Arguments { command, format }: Arguments) -> Result<bool, Refusal> {
    let mut passed = true;
    match command.unwrap_or(Command::Verify(Default::default())) {
        Command::Verify(request) => {
            let verification = Verification::new(&request)?;
            let detail = match (request.full || !request.ids.is_empty(), request.all) {
                (true, _) => Detail::Full,
                (false, true) => Detail::OneLine,
                (false, false) => Detail::Summary,
            };
            passed = verification.as_recorded;
            print(format, &verification, |result| {
                verification_text::render(result, detail)
            })?;
        }
        Command::Solve(request) => print(
            format,
            &solve::solve(&request, format)?,
            solution_text::render,
        )?,
        Command::Check(request) => {
            let report = check::check(&request)?;
            passed = report.passes();
            print(format, &report, check_text::render)?;
        }
        Command::Recheck(request) => {
            let verdict = recheck::recheck(&request)?;
            passed = verdict.valid;
            print(format, &verdict, recheck::render)?;
        }
        Command::Repro(request) => {
            let outcome = repro::repro(&request)?;
            passed = outcome.stale.is_empty() && outcome.surprises.is_empty();
            print(format, &outcome, repro::render)?;
        }
        Command::Replay(request) => print(format, &replay::replay(&request)?, replay_text::render)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "deferlab", &mut script);
            output::write(&String::from_utf8_lossy(&script))?;
        }
        Command::Sweep(request) => sweep::run(&request, format)?,
        Command::Simulate(request) => {
            print(format, &simulate::simulate(&request)?, simulate::render)?
        }
    }
    Ok(passed)
}
