//! Spreading the work on functions over the cores, where that pays. No result depends on it.

use rayon::prelude::*;

use crate::model::{CostFunction, Quadratic};
use crate::number::Number;

/// Whether waking a thread would take longer than the work on so many pieces.
fn is_small(pieces: usize) -> bool {
    pieces < 2000
}

pub(super) fn count_pieces<S: Number>(functions: &[CostFunction<S>]) -> usize {
    functions.iter().map(|cost| cost.pieces().len()).sum()
}

/// `work` on each of the `items`, which together have about so many `pieces`.
pub(super) fn each<I: Send, T: Send, C: FromIterator<T> + FromParallelIterator<T>>(
    items: Vec<I>,
    pieces: usize,
    work: impl Fn(I) -> T + Sync + Send,
) -> C {
    if items.len() < 2 || is_small(pieces) {
        return items.into_iter().map(work).collect();
    }
    items.into_par_iter().map(work).collect()
}

/// Adds in pairs, in an order that does not depend on the threads.
pub(super) fn sum<S: Number>(mut terms: Vec<CostFunction<S>>) -> CostFunction<S> {
    if terms.len() == 1 {
        return terms.remove(0);
    }
    if let [first, second] = &terms[..] {
        return first.zip(second, Quadratic::plus);
    }
    let pieces = count_pieces(&terms);
    let rest = terms.split_off(terms.len() / 2);
    let (first, second) = if is_small(pieces) {
        (sum(terms), sum(rest))
    } else {
        rayon::join(|| sum(terms), || sum(rest))
    };
    first.zip(&second, Quadratic::plus)
}
