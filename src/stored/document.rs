//! What every stored value is wrapped in: a version, its type, and the steps of its exact numbers.

use serde::de::{DeserializeOwned, Error as _};
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::numbers::{Reader, Writer, is_exact};
use crate::number::{Number, budget};
use crate::{Error, Result};

const VERSION: u32 = 1;

/// The work that reading one value may take: a few seconds.
const MOST_WORK: u64 = 6_000_000_000;

/// Writing reads the value back on less than that, so that whatever is written can be read.
const MOST_WORK_TO_READ_BACK: u64 = 5_000_000_000;

/// A type that can be stored.
pub(super) trait Stored: Sized {
    /// Its name in the field `type`.
    const TYPE: &str;
    /// The type of its numbers.
    type Number: Number;
    /// It as plain data. Formats that do not describe themselves can hold this only if it has no
    /// flattened, skipped or untagged parts.
    type Form: Serialize + DeserializeOwned;

    fn write(&self, to: &mut Writer) -> Result<Self::Form>;

    /// Builds the value, with all the checks of its constructors.
    fn read(form: &Self::Form, from: &mut Reader) -> Result<Self>;
}

/// The first three fields are checked as they are met, so that a value of another version or type is
/// refused for that reason, and not for its shape.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
struct Document<T: Stored> {
    #[serde(deserialize_with = "known_version")]
    version: u32,
    #[serde(rename = "type", deserialize_with = "same_type::<_, T>")]
    kind: String,
    #[serde(deserialize_with = "same_arithmetic::<_, T>")]
    arithmetic: String,
    value: T::Form,
    steps: Vec<String>,
}

fn known_version<'de, R: Deserializer<'de>>(from: R) -> std::result::Result<u32, R::Error> {
    match u32::deserialize(from)? {
        VERSION => Ok(VERSION),
        other => Err(R::Error::custom(format!(
            "this value is stored in version {other} of the format, and this deferlab reads version \
             {VERSION}; use the deferlab that wrote it, or a later one"
        ))),
    }
}

fn same_type<'de, R: Deserializer<'de>, T: Stored>(
    from: R,
) -> std::result::Result<String, R::Error> {
    match String::deserialize(from)? {
        found if found == T::TYPE => Ok(found),
        found => Err(R::Error::custom(format!(
            "this value has the type '{found:.40}', and cannot be read as '{}'",
            T::TYPE
        ))),
    }
}

fn arithmetic<T: Stored>() -> &'static str {
    if is_exact::<T::Number>() {
        "exact"
    } else {
        "f64"
    }
}

fn same_arithmetic<'de, R: Deserializer<'de>, T: Stored>(
    from: R,
) -> std::result::Result<String, R::Error> {
    match String::deserialize(from)? {
        found if found == arithmetic::<T>() => Ok(found),
        found => Err(R::Error::custom(format!(
            "this value has the arithmetic '{found:.40}', and cannot be read as '{}'; read it with \
             the type of number that it was written with, and convert it with to_f64 or to_real",
            arithmetic::<T>()
        ))),
    }
}

impl<T: Stored> Document<T> {
    fn of(value: &T) -> Result<Self> {
        let mut writer = Writer::default();
        let document = Self {
            version: VERSION,
            kind: T::TYPE.into(),
            arithmetic: arithmetic::<T>().into(),
            value: value.write(&mut writer)?,
            steps: writer.finish(),
        };
        document.open(MOST_WORK_TO_READ_BACK).map(|_| document)
    }

    fn open(&self, allowance: u64) -> Result<T> {
        let read = || T::read(&self.value, &mut Reader::new(&self.steps)?);
        budget::within(allowance, read).unwrap_or_else(|| {
            Err(Error::Limit(
                "checking its exact numbers passes the limit on work, of a few seconds; store it in f64"
                    .into(),
            ))
        })
    }
}

pub(super) fn serialize<T: Stored, W: Serializer>(
    value: &T,
    to: W,
) -> std::result::Result<W::Ok, W::Error> {
    let refusal = |why| W::Error::custom(format!("this {} cannot be stored: {why}", T::TYPE));
    Document::of(value).map_err(refusal)?.serialize(to)
}

pub(super) fn deserialize<'de, T: Stored, R: Deserializer<'de>>(
    from: R,
) -> std::result::Result<T, R::Error> {
    let refusal = |why| R::Error::custom(format!("this stored {} is refused: {why}", T::TYPE));
    Document::deserialize(from)?
        .open(MOST_WORK)
        .map_err(refusal)
}

/// An error that says `fault`, unless the condition `holds`.
pub(super) fn require(holds: bool, fault: &str) -> Result<()> {
    holds
        .then_some(())
        .ok_or_else(|| Error::Parse(fault.into()))
}

/// Implements `Serialize` and `Deserialize` for a type that is [`Stored`].
macro_rules! with_serde {
    ($type:ty $(, $number:ident)?) => {
        /// Writes it without loss, and with a version. Whatever is written can be read.
        impl<$($number: $crate::Number)?> serde::Serialize for $type {
            fn serialize<W: serde::Serializer>(&self, to: W) -> std::result::Result<W::Ok, W::Error> {
                $crate::stored::document::serialize(self, to)
            }
        }

        /// Reads it, and refuses a value that breaks the rules of its type.
        impl<'de, $($number: $crate::Number)?> serde::Deserialize<'de> for $type {
            fn deserialize<R: serde::Deserializer<'de>>(from: R) -> std::result::Result<Self, R::Error> {
                $crate::stored::document::deserialize(from)
            }
        }
    };
}

pub(super) use with_serde;
