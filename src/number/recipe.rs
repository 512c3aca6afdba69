//! Exact numbers that are computed on demand, for long lists.
//!
//! An ordinary [`Real`] keeps the graph of all the operations that made it. One of these keeps only a
//! *recipe*: a function that can make that graph again, and an argument for it.

use std::sync::{Arc, Mutex, PoisonError};

use super::Real;
use super::expression::{Node, Source};

/// A table whose rows of `N` numbers are computed whenever they are needed, and then forgotten.
struct Rows<F, const N: usize> {
    compute: F,
    /// The last row, and its index. Its numbers share steps, and are mostly wanted together.
    latest: Mutex<Option<(usize, [Real; N])>>,
}

impl<F: Fn(usize) -> [Real; N] + Send + Sync, const N: usize> Source for Rows<F, N> {
    fn graph(&self, index: usize) -> Arc<Node> {
        let (row, column) = (index / N, index % N);
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, numbers)) = latest().as_ref().filter(|(known, _)| *known == row) {
            return Arc::clone(numbers[column].node());
        }
        let numbers = (self.compute)(row);
        let node = Arc::clone(numbers[column].node());
        *latest() = Some((row, numbers));
        node
    }
}

/// A function with the values of `compute`, whose numbers take a fixed and small amount of memory each.
/// `compute` is called again whenever one of them is needed more finely than it is known, so it must
/// always give the same values.
pub(crate) fn on_demand<const N: usize>(
    compute: impl Fn(usize) -> [Real; N] + Send + Sync + 'static,
) -> impl Fn(usize) -> [Real; N] {
    let latest = Mutex::new(None);
    let source: Arc<Box<dyn Source>> = Arc::new(Box::new(Rows { compute, latest }));
    move |row| std::array::from_fn(|column| Real::from_source(&source, row * N + column))
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use super::*;
    use crate::{Number, Scalar};

    fn roots(n: usize) -> [Real; 2] {
        let root = Real::int(n as i32).sqrt();
        [root.clone(), (root + 1).squared()]
    }

    #[test]
    fn a_number_made_on_demand_prints_compares_and_ties_as_its_graph_does() {
        let row = on_demand(roots);
        for n in [0, 2, 4, 3, 2] {
            for (made, plain) in row(n).iter().zip(roots(n)) {
                assert_eq!(made.to_decimal(300), plain.to_decimal(300));
                assert_eq!(made.to_f64(), plain.to_f64());
                assert_eq!(*made, plain);
            }
        }
        let ([two, _], [three, _], [six, _]) = (row(2), row(3), row(6));
        assert_eq!(&six / two, three);
        assert_eq!(row(2)[1].clone().sqrt() - 1, row(8)[0].clone() / 2);
        assert!(six < Real::int(6).sqrt() + "1e-900".parse::<Real>().unwrap());
    }

    #[test]
    fn a_row_is_computed_once_for_its_numbers_and_a_comparison_is_remembered() {
        static CALLS: AtomicUsize = AtomicUsize::new(0);
        let row = on_demand(|n| {
            CALLS.fetch_add(1, Relaxed);
            roots(n)
        });
        let (two, three) = (row(2), row(3));
        assert_eq!(CALLS.load(Relaxed), 0);
        assert_eq!(format!("{:.3} {:.3}", two[0], two[1]), "1.41 5.83");
        assert_eq!(CALLS.load(Relaxed), 1);
        for _ in 0..3 {
            assert!(two[0] < three[0]);
        }
        assert_eq!(CALLS.load(Relaxed), 2);
    }
}
