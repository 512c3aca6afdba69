//! Errors in the words of the command line.

use deferlab::Error;

/// Why a command gave no result.
pub struct Refusal(pub String);

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self(match error {
            Error::OutOfRange { .. } => format!("--{error}"),
            Error::UnknownClaim { .. } => format!("{error}. `deferlab verify` lists them all"),
            _ => error.to_string(),
        })
    }
}
