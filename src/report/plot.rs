//! A drawing of one policy.

use std::path::Path;

use super::chart::{Figure, Look, Pen, policy_lines};
use super::figures::policy_panel;
use super::notation::stated;
use super::staging::Staging;
use crate::{Model, Policy, Real, Result};

/// An SVG drawing; see [`plot_policy`].
#[derive(Clone, Debug)]
pub struct Plot(String);

/// Draws `policy` under the heading `name`. A jump is a gap, with a filled end where the value is
/// taken and an open one where it is not. Of jumps that crowd together, only some get those ends.
///
/// ```
/// let model = deferlab::Model::parse("0.85", "2", "1")?;
/// let plot = deferlab::report::plot_policy(&model, &model.optimum().policy()?, "Optimal policy")?;
/// assert!(plot.svg().starts_with("<svg"));
/// # Ok::<(), deferlab::Error>(())
/// ```
///
/// # Errors
///
/// If the policy is for another ψ.
pub fn plot_policy(model: &Model<Real>, policy: &Policy<Real>, name: &str) -> Result<Plot> {
    model.check_policy(policy)?;
    // XML has no way to write most control characters.
    let name = name.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    );
    let (p, psi, d) = model.letters();
    let p = match model.q() {
        // Six digits would not tell it from 1.
        q if q > Real::ratio(0, 1) && q < Real::ratio(1, 1_000_000) => {
            stated(&q).replacen(' ', " 1 − ", 1)
        }
        _ => stated(&p),
    };
    let title = format!("{name}\np {p}, ψ {}, d {}", stated(&psi), stated(&d));
    let legend = match policy.pieces().len() {
        1 => "1 piece".into(),
        count => format!("{count} pieces; a filled end is the value at a jump"),
    };
    let panel =
        policy_panel(title, model).with(legend, Look::Line(Pen::BLUE), policy_lines(policy));
    Ok(Plot(
        Figure::new("policy", "Deferred service", "", vec![panel]).svg(),
    ))
}

impl Plot {
    /// The text of the SVG file.
    pub fn svg(&self) -> &str {
        &self.0
    }

    /// Writes the file at `path`, in place of any that is there.
    ///
    /// # Errors
    ///
    /// If it cannot be written. An earlier file then stays whole.
    pub fn write(&self, path: &Path) -> Result<()> {
        let mut staging = Staging::default();
        staging.add(path, &self.0)?;
        staging.commit()
    }
}
