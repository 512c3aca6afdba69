//! Adding millions of terms without losing digits.

/// A sum that carries its own rounding error along, by Neumaier's method.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sum {
    rounded: f64,
    lost: f64,
}

impl Sum {
    pub fn add(&mut self, term: f64) {
        let (large, small) = if self.rounded.abs() >= term.abs() {
            (self.rounded, term)
        } else {
            (term, self.rounded)
        };
        self.rounded = large + small;
        self.lost += (large - self.rounded) + small;
    }

    pub fn value(self) -> f64 {
        self.rounded + self.lost
    }
}

pub(super) fn sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let mut total = Sum::default();
    terms.into_iter().for_each(|term| total.add(term));
    total.value()
}
