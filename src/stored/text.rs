//! Pieces and laws whose numbers are text. The stored format and the command line's JSON share them.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::model::{Affine, Atom, PendingLaw, Piece, Quadratic};

/// Lays out a piece as one record: its ends, and then the coefficients of its formula.
macro_rules! flat_piece {
    ($layout:ident, $formula:ident { $($coefficient:ident),* }) => {
        #[derive(Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        struct $layout<T> {
            from: T,
            to: T,
            includes_from: bool,
            includes_to: bool,
            $($coefficient: T,)*
        }

        /// A piece whose numbers are text, as the command line's JSON has it.
        impl Serialize for Piece<String, $formula<String>> {
            fn serialize<W: Serializer>(&self, writer: W) -> Result<W::Ok, W::Error> {
                let layout = $layout {
                    from: &self.from,
                    to: &self.to,
                    includes_from: self.includes_from,
                    includes_to: self.includes_to,
                    $($coefficient: &self.formula.$coefficient,)*
                };
                layout.serialize(writer)
            }
        }

        /// The text is taken as it is.
        impl<'de> Deserialize<'de> for Piece<String, $formula<String>> {
            fn deserialize<R: Deserializer<'de>>(reader: R) -> Result<Self, R::Error> {
                let layout = $layout::deserialize(reader)?;
                Ok(Self {
                    from: layout.from,
                    to: layout.to,
                    includes_from: layout.includes_from,
                    includes_to: layout.includes_to,
                    formula: $formula { $($coefficient: layout.$coefficient,)* },
                })
            }
        }
    };
}

flat_piece!(AffinePiece, Affine { slope, intercept });
flat_piece!(
    QuadraticPiece,
    Quadratic {
        square,
        linear,
        constant
    }
);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct LawLayout<T> {
    atoms: Vec<AtomLayout<T>>,
    remaining_probability: T,
    limit: Option<T>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct AtomLayout<T> {
    pending: T,
    probability: T,
}

/// A law whose numbers are text, as the command line's JSON has it.
impl Serialize for PendingLaw<String> {
    fn serialize<W: Serializer>(&self, writer: W) -> Result<W::Ok, W::Error> {
        let atoms = self.atoms.iter().map(|atom| AtomLayout {
            pending: &atom.pending,
            probability: &atom.probability,
        });
        let layout = LawLayout {
            atoms: atoms.collect(),
            remaining_probability: &self.remaining_probability,
            limit: self.limit.as_ref(),
        };
        layout.serialize(writer)
    }
}

/// The text is taken as it is.
impl<'de> Deserialize<'de> for PendingLaw<String> {
    fn deserialize<R: Deserializer<'de>>(reader: R) -> Result<Self, R::Error> {
        let layout = LawLayout::deserialize(reader)?;
        let atoms = layout.atoms.into_iter().map(|atom| Atom {
            pending: atom.pending,
            probability: atom.probability,
        });
        Ok(Self {
            atoms: atoms.collect(),
            remaining_probability: layout.remaining_probability,
            limit: layout.limit,
        })
    }
}
