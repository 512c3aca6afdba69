//! Adding millions of terms without losing digits.

/// A sum that carries its own rounding error along, by Neumaier's method. Each error is found by
/// Knuth's two-sum, which has no branch to mispredict.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sum {
    rounded: f64,
    lost: f64,
}

impl Sum {
    pub fn add(&mut self, term: f64) {
        let total = self.rounded + term;
        let taken = total - self.rounded;
        self.lost += (self.rounded - (total - taken)) + (term - taken);
        self.rounded = total;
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
