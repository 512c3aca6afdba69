//! Everything that the report presents, computed once.

use super::chart::Figure;
use super::deadlines::{self, Worth};
use super::figures::{self, Supremum};
use super::table::Table;
use super::tables;
use crate::Result;
use crate::claims::{Options, Report, verify};

pub(super) struct Results {
    pub claims: Vec<Report>,
    /// The precision at which the claims were checked.
    pub bits: u32,
    pub supremum: Supremum,
    pub worths: Vec<Worth>,
    pub figures: Vec<Figure>,
    pub tables: Vec<Table>,
    /// What did not come out as it is on record.
    pub surprises: Vec<String>,
}

impl Results {
    pub fn compute() -> Result<Self> {
        let (options, supremum) = (Options::default(), Supremum::search()?);
        let worths = deadlines::all()?;
        let (claims, figures) =
            rayon::join(|| verify(&options), || figures::all(&supremum, &worths));
        let claims = claims?;
        let numbers = tables::printed_numbers(&claims)?;
        let unexpected = claims
            .iter()
            .filter(|claim| !claim.as_recorded)
            .map(|claim| claim.id.into());
        let mut surprises: Vec<String> = unexpected.chain(numbers.surprises).collect();
        if !supremum.agrees_with_the_theorem() {
            surprises.push("the supremum of our equilibrium's price of anarchy".into());
        }
        Ok(Self {
            tables: tables::all(numbers.table, &claims, &worths)?,
            claims,
            bits: options.bits,
            supremum,
            worths,
            figures: figures?,
            surprises,
        })
    }
}
