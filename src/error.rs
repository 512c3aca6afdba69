//! The one error type of the crate.

/// Why a result could not be given.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Text that is not a number we can read exactly.
    #[error("{0}")]
    Parse(String),
    /// An argument outside its domain.
    #[error("{name} must be {accepts}")]
    #[non_exhaustive]
    OutOfRange {
        /// The argument: `p`, `psi`, `d`, `state`, and so on.
        name: &'static str,
        /// The values that it may take.
        accepts: String,
    },
    /// Pieces that do not make a policy for the model.
    #[error("invalid policy: {0}")]
    InvalidPolicy(String),
    /// The quantity does not exist at these parameters.
    #[error("{0}")]
    Undefined(String),
    /// The answer exists, but lies past a documented limit on size or work.
    #[error("{0}")]
    Limit(String),
    /// A file or folder could not be written or read.
    #[error("{0}")]
    File(String),
    /// A request log that cannot be read as it is.
    #[error("{0}")]
    Log(String),
    /// No claim has this id.
    #[error("no claim is called '{id}'; the nearest is '{nearest}'")]
    #[non_exhaustive]
    UnknownClaim {
        /// The id that was asked for.
        id: String,
        /// The known id most like it.
        nearest: &'static str,
    },
}

impl Error {
    pub(crate) fn out_of_range(name: &'static str, accepts: impl Into<String>) -> Self {
        let accepts = accepts.into();
        Self::OutOfRange { name, accepts }
    }
}

/// A result with this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;
