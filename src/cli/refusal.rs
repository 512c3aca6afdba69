//! Errors in the words of the command line.

use clap::error::{ContextKind, ContextValue, ErrorKind};
use deferlab::Error;

/// Advice as the library words it for any caller, and the same with the flag that follows it.
const ADVICE: [(&str, &str); 15] = [
    ("a tolerance of", "a --tolerance of"),
    ("a coarser tolerance", "a larger --tolerance"),
    ("at any tolerance", "at any --tolerance"),
    ("a shorter deadline", "a shorter --deadline"),
    (
        "give a deadline, or a d above 0",
        "give a --deadline, or a --d above 0",
    ),
    (
        "such a deadline, or no certificate",
        "such a --deadline, or leave out --certificate",
    ),
    ("solve the problem without one", "leave out --certificate"),
    (
        "the linear or the quadratic waiting cost, d = 0, one size, or a deadline of 2",
        "--waiting linear or quadratic, --d 0, one size, or --deadline 2",
    ),
    ("use more slots", "use more --slots"),
    ("use a p ", "use a --p "),
    ("or a p further", "or a --p further"),
    ("use fewer bits", "use fewer --bits"),
    ("raise the bits", "raise --bits"),
    (
        "a larger d, d = 0, or shorter slots",
        "a larger --d, --d 0, or a shorter --slot",
    ),
    ("use longer slots", "use a longer --slot"),
];

/// Why a command gave no result.
pub struct Refusal(pub String);

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self(match error {
            Error::OutOfRange { .. } => format!("--{}", with_flags(&error.to_string())),
            Error::UnknownClaim { .. } => {
                format!("{error}. `deferlab verify --all` lists them all")
            }
            Error::Limit(_) | Error::Undefined(_) => with_flags(&error.to_string()),
            // The others can quote the user's own text.
            _ => error.to_string(),
        })
    }
}

/// A message of the library, with its advice in terms of flags.
pub fn with_flags(message: &str) -> String {
    let reword = |message: String, (general, flag): &(&str, &str)| message.replace(general, flag);
    ADVICE.iter().fold(message.to_owned(), reword)
}

/// Adds to an error about missing flags what each of them is for.
pub fn explain_missing_flags(mut error: clap::Error, program: &clap::Command) -> clap::Error {
    let (ErrorKind::MissingRequiredArgument, Some(ContextValue::Strings(missing))) =
        (error.kind(), error.get(ContextKind::InvalidArg))
    else {
        return error;
    };
    let Some(command) = std::env::args_os()
        .skip(1)
        .find_map(|word| program.find_subcommand(word))
    else {
        return error;
    };
    let explain = |usage: &String| {
        let lines = command.get_arguments().filter_map(|flag| {
            let (name, help) = (format!("--{} ", flag.get_long()?), flag.get_help()?);
            // A group of flags of which one is needed has a line for each.
            let label = match usage.starts_with(&name) {
                true => String::new(),
                false => format!("{}: ", name.trim_end()),
            };
            let options = textwrap::Options::new(100)
                .initial_indent("\n      ")
                .subsequent_indent("      ")
                .word_splitter(textwrap::WordSplitter::NoHyphenation);
            let line = textwrap::fill(&format!("{label}{help}"), options);
            usage.contains(&name).then_some(line)
        });
        usage.clone() + &lines.collect::<String>()
    };
    let explained = missing.iter().map(explain).collect();
    error.insert(ContextKind::InvalidArg, ContextValue::Strings(explained));
    error
}
