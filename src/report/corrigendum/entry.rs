//! What the corrigendum says of one fault.
//!
//! Its texts are LaTeX, except for the heading. A computed number is never typed into them: `«x»` stands for the value that
//! the example's `work` records as `x`, and [`Worksheet::fill`] puts it in.

use super::worksheet::Worksheet;
use crate::Result;

pub(super) struct Entry {
    /// The id of the claim.
    pub id: &'static str,
    /// The fault in one line of plain Unicode, which the page's list of errata shows too.
    pub heading: &'static str,
    pub place: &'static str,
    pub printed: &'static str,
    /// There is at least one. The other texts may use the values of the first.
    pub examples: &'static [WorkedExample],
    pub correction: &'static str,
    pub affects: &'static str,
}

pub(super) struct WorkedExample {
    /// Its (p, ψ, d), which the text has as `«p»`, `«psi»` and `«d»`. They differ from those of the
    /// claim's own example where other ones avoid square roots.
    pub at: [&'static str; 3],
    pub text: &'static str,
    /// Does the arithmetic of the text, and tests each comparison that the text makes.
    pub work: fn(&mut Worksheet) -> Result<()>,
}
