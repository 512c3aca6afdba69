//! The names of the variants of an enum, as the command line and all JSON have them.

/// Gives an enum the method `name`, and implements `Display`, `FromStr` and serde's traits with those
/// names. `$what` says what a value is, for the error about an unknown name.
macro_rules! names {
    ($enum:ident, $what:literal, { $($variant:ident = $name:literal,)* }) => {
        impl $enum {
            /// The variant's name in kebab case, as in the command line's JSON.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }

        /// Prints the [name](Self::name).
        impl std::fmt::Display for $enum {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        /// Reads the [name](Self::name).
        impl std::str::FromStr for $enum {
            type Err = $crate::Error;

            fn from_str(text: &str) -> $crate::Result<Self> {
                match text {
                    $($name => Ok(Self::$variant),)*
                    _ => Err($crate::Error::Parse(format!(
                        "'{text:.40}' is not {}; use one of {}",
                        $what,
                        [$($name),*].join(", ")
                    ))),
                }
            }
        }

        #[cfg(feature = "serde")]
        impl serde::Serialize for $enum {
            fn serialize<W: serde::Serializer>(&self, to: W) -> std::result::Result<W::Ok, W::Error> {
                to.serialize_str(self.name())
            }
        }

        #[cfg(feature = "serde")]
        impl<'de> serde::Deserialize<'de> for $enum {
            fn deserialize<R: serde::Deserializer<'de>>(from: R) -> std::result::Result<Self, R::Error> {
                let name = <String as serde::Deserialize>::deserialize(from)?;
                name.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

pub(crate) use names;
