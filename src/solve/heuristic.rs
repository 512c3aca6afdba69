//! The paper's heuristic for several sizes, with the lower limit on the action that the paper omits.

use crate::model::{Affine, Cut, Mixture, Policy};
use crate::number::{Number, min};

impl<S: Number> Mixture<S> {
    /// The paper's heuristic, one policy for each size. If an empty system of the [mean](Self::mean)
    /// size would defer, a request follows that system's line, at the same total load, clamped to
    /// [0, ψᵢ]. Otherwise nothing is ever deferred.
    ///
    /// The paper states it for the fixed waiting cost, and without the lower clamp. The same recipe
    /// serves for the other two.
    ///
    /// ```
    /// use deferlab::Mixture;
    ///
    /// let mixture = Mixture::new([(1.0, 0.2), (3.0, 0.3)], 0.1)?;
    /// let policies = mixture.heuristic();
    /// // In an empty system the large request defers more than the small one.
    /// assert!(policies[1].at(&0.0)? > policies[0].at(&0.0)?);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn heuristic(&self) -> Vec<Policy<S>> {
        let (line, top) = (self.heuristic_line(), self.largest().demand());
        let policy = |size: &S| {
            let Some(line) = &line else {
                return Policy::never_defer(self.largest());
            };
            let rule = line.after(&Affine::new(S::int(1), size.clone()));
            let reaching = |action: &S| {
                min(
                    (action.clone() - &rule.intercept) / &rule.slope,
                    top.clone(),
                )
            };
            let (start, full) = (reaching(&S::int(0)), reaching(size));
            Policy::from_ends([
                (Cut::after(start), Affine::zero()),
                (Cut::after(full), rule.clone()),
                (Cut::after(top.clone()), Affine::constant(size.clone())),
            ])
        };
        self.sizes()
            .iter()
            .map(|(_, model)| policy(model.demand()))
            .collect()
    }

    /// What the heuristic defers before it is clamped, as a line in the total load, if it ever does.
    pub(crate) fn heuristic_line(&self) -> Option<Affine<S>> {
        let mean = self.mean();
        let rule = mean.optimum().only_rule()?;
        Some(rule.after(&Affine::new(S::int(1), -mean.demand().clone())))
    }
}
