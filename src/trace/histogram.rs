//! Grouping the demands of a log into a few sizes, with the same mean.

use crate::{Mixture, Result, Waiting};

/// Demands whose `f64` values differ only in this many last bits share a bin. They are within 0.1%
/// of each other.
const IGNORED_BITS: u32 = 42;

#[derive(Clone, Copy, Default)]
struct Bin {
    count: f64,
    mean: f64,
}

/// The bins between one power of two and the next.
const BINS: usize = 1 << (f64::MANTISSA_DIGITS - 1 - IGNORED_BITS);

/// The bins for each binary exponent. The list is empty for an exponent that no demand has had.
#[derive(Default)]
pub(super) struct Histogram(Vec<Vec<Bin>>);

impl Histogram {
    pub fn add(&mut self, demand: f64) {
        let place = (demand.to_bits() >> IGNORED_BITS) as usize;
        if self.0.len() <= place / BINS {
            self.0.resize(place / BINS + 1, Vec::new());
        }
        let bins = &mut self.0[place / BINS];
        bins.resize(BINS, Bin::default());
        let bin = &mut bins[place % BINS];
        bin.count += 1.0;
        bin.mean += (demand - bin.mean) / bin.count;
    }

    /// At most `most` sizes, each the mean of a class of demands, with its share of them. The class
    /// with the greatest sum of squared deviations is split at its mean, again and again.
    pub fn sizes(&self, most: usize) -> Vec<(f64, f64)> {
        let bins: Vec<Bin> = self
            .0
            .iter()
            .flatten()
            .filter(|bin| bin.count > 0.0)
            .copied()
            .collect();
        let mut classes = vec![Class::of(&bins)];
        let total = classes[0].count;
        while classes.len() < most {
            let splittable = (0..classes.len()).filter(|&i| classes[i].bins.len() > 1);
            let Some(widest) =
                splittable.max_by(|&i, &j| classes[i].spread.total_cmp(&classes[j].spread))
            else {
                break;
            };
            let Class { bins, mean, .. } = classes[widest];
            let (low, high) = bins.split_at(
                bins.partition_point(|bin| bin.mean < mean)
                    .clamp(1, bins.len() - 1),
            );
            classes.splice(widest..=widest, [Class::of(low), Class::of(high)]);
        }
        classes
            .iter()
            .map(|class| (class.mean, class.count / total))
            .collect()
    }
}

/// The model in which a slot has a request with probability `p`, of one of the `sizes`.
pub(super) fn mixture(
    sizes: &[(f64, f64)],
    p: f64,
    d: f64,
    waiting: Waiting,
) -> Result<Mixture<f64>> {
    Ok(
        Mixture::new(sizes.iter().map(|&(size, share)| (size, share * p)), d)?
            .with_waiting(waiting),
    )
}

#[derive(Clone, Copy)]
struct Class<'a> {
    bins: &'a [Bin],
    count: f64,
    mean: f64,
    spread: f64,
}

impl<'a> Class<'a> {
    fn of(bins: &'a [Bin]) -> Self {
        let count: f64 = bins.iter().map(|bin| bin.count).sum();
        let mean = bins.iter().map(|bin| bin.count / count * bin.mean).sum();
        let spread = bins
            .iter()
            .map(|bin| bin.count * (bin.mean - mean) * (bin.mean - mean))
            .sum();
        Self {
            bins,
            count,
            mean,
            spread,
        }
    }
}
