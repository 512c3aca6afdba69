//! A drawing of a policy.

use std::path::Path;

use super::chart::{Figure, Look, Panel, Pen, policy_lines};
use super::figures::policy_panel;
use super::notation::stated;
use crate::staging::Staging;
use crate::{Mixture, Model, Policy, Real, Result, Waiting};

/// An SVG drawing; see [`plot_policy`].
#[derive(Clone, Debug)]
pub struct Plot(pub(super) String);

/// Draws `policy` under the heading `name`. A jump is a gap, with a filled end where the value is
/// taken and an open one where it is not. Jumps that crowd together, or are too small
/// to see, do not get those ends.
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
    let legend = match policy.pieces().len() {
        1 => "1 piece".into(),
        count => format!("{count} pieces; a filled end is the value at a jump"),
    };
    let title = title(name, model, &format!("ψ {}", stated(model.demand())));
    Ok(Plot::of(policy_panel(title, model).with(
        legend,
        Look::Line(Pen::BLUE),
        policy_lines(policy),
    )))
}

/// [`plot_policy`] for several sizes, with one policy for each. Of more than six sizes, six are drawn,
/// evenly spread from the smallest to the largest.
///
/// # Errors
///
/// If the policies do not fit the sizes.
pub fn plot_policies(
    mixture: &Mixture<Real>,
    policies: &[Policy<Real>],
    name: &str,
) -> Result<Plot> {
    let rounded: Vec<_> = policies.iter().map(Policy::to_f64).collect();
    mixture.to_f64().check_policies(&rounded)?;
    let sizes: Vec<_> = mixture.demands().map(|(size, _)| size).collect();
    let shown = sizes.len().min(Pen::SIX.len());
    let count = match sizes.len() {
        1 => "one size".into(),
        all if all == shown => format!("{all} sizes"),
        all => format!("{shown} of {all} sizes"),
    };
    let mut panel = policy_panel(title(name, mixture.largest(), &count), mixture.largest());
    for (rank, pen) in Pen::SIX.into_iter().take(shown).enumerate() {
        let index = rank * (sizes.len() - 1) / (shown - 1).max(1);
        panel = panel.with(
            format!("ψ {}", stated(&sizes[index])),
            Look::Line(pen),
            policy_lines(&policies[index]),
        );
    }
    Ok(Plot::of(panel))
}

pub(super) fn title(name: &str, model: &Model<Real>, sizes: &str) -> String {
    // XML has no way to write most control characters.
    let name = name.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    );
    let p = match model.q() {
        // Six digits would not tell it from 1.
        q if q > Real::ratio(0, 1) && q < Real::ratio(1, 1_000_000) => {
            stated(&q).replacen(' ', " 1 − ", 1)
        }
        _ => stated(model.arrival_probability()),
    };
    let waiting = match model.waiting() {
        Waiting::Fixed => String::new(),
        other => format!("\n{other} waiting cost"),
    };
    format!(
        "{name}\np {p}, {sizes}, d {}{waiting}",
        stated(model.waiting_cost())
    )
}

impl Plot {
    fn of(panel: Panel) -> Self {
        Self(Figure::new("policy", "Deferred service", "", vec![panel]).svg())
    }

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
