//! Iterating towards a fixed point. Nothing here needs to be right: its results are checked.

/// Changes below this share of the values are only rounding.
const ROUNDING: f64 = 2.0 * f64::EPSILON;

/// When to stop.
#[derive(Clone, Copy)]
pub(super) struct Patience {
    /// A sweep must change no value by more than this, nor by more than this share of the largest.
    pub change: f64,
    pub share: f64,
    pub sweeps: usize,
}

/// Applies `sweep` until the `values` at the `indices` come to rest.
///
/// When runs of arrivals are long, the changes soon shrink by one ratio in each sweep. All the changes
/// that are still to come are then made at once.
pub(super) fn settle(
    values: &mut [f64],
    indices: &[usize],
    patience: Patience,
    mut sweep: impl FnMut(&mut [f64]),
) {
    let mut changes = vec![0.0; indices.len()];
    let mut earlier = changes.clone();
    for _ in 0..patience.sweeps {
        std::mem::swap(&mut changes, &mut earlier);
        for (change, &index) in changes.iter_mut().zip(indices) {
            *change = values[index];
        }
        sweep(values);
        let (mut largest, mut moved, mut ratio) = (0.0_f64, 0.0_f64, f64::NAN);
        for ((change, earlier), &index) in changes.iter_mut().zip(&earlier).zip(indices) {
            *change = values[index] - *change;
            largest = largest.max(values[index].abs());
            if change.abs() > moved {
                (moved, ratio) = (change.abs(), *change / earlier);
            }
        }
        if moved
            <= patience
                .change
                .min(patience.share * largest)
                .max(ROUNDING * largest)
        {
            return;
        }
        let allowed = 0.1 * (1.0 - ratio) * moved;
        let follows = |(change, earlier): (&f64, &f64)| (change - ratio * earlier).abs() < allowed;
        if (0.5..1.0).contains(&ratio) && changes.iter().zip(&earlier).all(follows) {
            for (change, &index) in changes.iter_mut().zip(indices) {
                values[index] += std::mem::take(change) * ratio / (1.0 - ratio);
            }
        }
    }
}
