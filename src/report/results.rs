//! Everything that the report presents, computed once.

use super::chart::Figure;
use super::corrigendum;
use super::deadlines::{self, DeadlineCosts};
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
    pub deadline_costs: Vec<DeadlineCosts>,
    pub figures: Vec<Figure>,
    pub tables: Vec<Table>,
    /// Its LaTeX.
    pub corrigendum: String,
    /// What did not come out as it is on record.
    pub surprises: Vec<String>,
}

impl Results {
    pub fn compute() -> Result<Self> {
        let (options, supremum) = (Options::default(), Supremum::search()?);
        let deadline_costs = deadlines::all()?;
        let (claims, figures) = rayon::join(
            || verify(&options),
            || figures::all(&supremum, &deadline_costs),
        );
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
        let corrigendum = corrigendum::write(&claims)?;
        surprises.extend(corrigendum.surprises);
        Ok(Self {
            corrigendum: corrigendum.latex,
            tables: tables::all(numbers.table, &claims, &deadline_costs)?,
            claims,
            bits: options.bits,
            supremum,
            deadline_costs,
            figures: figures?,
            surprises,
        })
    }
}
