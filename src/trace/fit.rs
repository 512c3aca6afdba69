//! The model that fits a log, and how far the log is from it.

use super::histogram::Histogram;
use super::log::Log;
use super::sum::sum;

/// The most sizes in the fitted model.
const SIZES: usize = 64;

/// A correlation is reported as real if it is this many standard errors from 0.
const STANDARD_ERRORS: f64 = 3.0;

/// With fewer busy slots, nothing is said of dependence.
const FEWEST_FOR_A_TEST: usize = 30;

/// What [`Log::fit`] finds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The share of slots that are busy.
    pub arrival_probability: f64,
    /// The mean demand of a busy slot.
    pub mean_demand: f64,
    /// The least and the greatest demand of a busy slot.
    pub demand_range: [f64; 2],
    /// The standard deviation of the busy slots' demands, divided by their mean. In the paper's
    /// model it is 0.
    pub variation: f64,
    /// At most 64 sizes that stand for the demands, each with its share of the busy slots.
    pub sizes: Vec<(f64, f64)>,
    /// The share of busy slots among those that follow a busy one, if any do.
    pub busy_after_busy: Option<f64>,
    /// The share of busy slots among those that follow an idle one, if any do. In the model the two
    /// shares are equal.
    pub busy_after_empty: Option<f64>,
    /// The correlation of each slot's demand with the next one's, empty slots included. The model
    /// has 0.
    pub correlation: Option<f64>,
    /// Sentences that tell a reader how well the model suits the log.
    pub assessment: Vec<String>,
}

impl Log {
    /// Fits the model, and measures how far the log is from it.
    pub fn fit(&self) -> Fit {
        let demands = || self.busy.iter().map(|(_, demand)| *demand);
        let (count, slots) = (self.busy.len() as f64, self.slots() as f64);
        let mean = self.mean_demand();
        let mut histogram = Histogram::default();
        demands().for_each(|demand| histogram.add(demand));
        let range = [
            demands().fold(f64::MAX, f64::min),
            demands().fold(0.0, f64::max),
        ];
        let deviations = if range[0] == range[1] {
            0.0
        } else {
            sum(demands().map(|demand| (demand - mean) * (demand - mean)))
        };

        let neighbours = || {
            self.busy
                .windows(2)
                .filter(|pair| pair[1].0 == pair[0].0 + 1)
        };
        // The demands of the first and the last slot, which have no slot before and after them.
        let demand_in =
            |end: i64, (slot, demand): (i64, f64)| if slot == end { demand } else { 0.0 };
        let first = demand_in(self.span[0], self.busy[0]);
        let last = demand_in(self.span[1], self.busy[self.busy.len() - 1]);
        let (both, before) = (neighbours().count() as f64, count - f64::from(last > 0.0));
        // How many slots follow an empty one, and how many of those are busy.
        let (after_empty, run_starts) =
            (slots - 1.0 - before, count - f64::from(first > 0.0) - both);
        let share = |part: f64, whole: f64| (whole > 0.0).then(|| part / whole);
        let (p, overall) = (count / slots, mean * count / slots);
        // Both sums use the deviations from the mean of the busy slots, so that large terms do not
        // cancel.
        let variance = deviations + count * mean * mean * (1.0 - p);
        let centred = |demand: f64| demand - overall;
        let (alone, empty) = (
            2.0 * sum(demands().map(centred))
                - sum(neighbours().map(|pair| centred(pair[0].1) + centred(pair[1].1)))
                - [first, last]
                    .into_iter()
                    .filter(|&end| end > 0.0)
                    .map(centred)
                    .sum::<f64>(),
            after_empty - run_starts,
        );
        let covariance = sum(neighbours().map(|pair| centred(pair[0].1) * centred(pair[1].1)))
            - overall * alone
            + overall * overall * empty;
        let mut fit = Fit {
            arrival_probability: p,
            mean_demand: mean,
            demand_range: range,
            variation: (deviations / count).sqrt() / mean,
            sizes: histogram.sizes(SIZES),
            busy_after_busy: share(both, before),
            busy_after_empty: share(run_starts, after_empty),
            correlation: share(covariance, variance),
            assessment: Vec::new(),
        };
        fit.assessment = vec![fit.on_dependence(self.busy.len(), slots), fit.on_sizes()];
        fit
    }
}

fn percent(share: f64) -> String {
    crate::number::float_to_decimal(100.0 * share, 3) + "%"
}

impl Fit {
    fn on_dependence(&self, busy: usize, slots: f64) -> String {
        let noise = STANDARD_ERRORS / slots.sqrt();
        if busy < FEWEST_FOR_A_TEST {
            return "There are too few busy slots to tell whether slots are independent, as the \
                    model has them."
                .into();
        }
        let follows = self
            .correlation
            .filter(|correlation| correlation.abs() > noise);
        match (self.busy_after_busy, self.busy_after_empty, follows) {
            (Some(busy), Some(empty), _) if (busy - empty).abs() > noise => format!(
                "Requests {}: a slot is busy {} of the time after a busy one, and {} after an \
                 empty one. The model has those equal, so it {} how crowded the next slot will \
                 be.",
                if busy > empty {
                    "come in bursts"
                } else {
                    "are spaced out"
                },
                percent(busy),
                percent(empty),
                if busy > empty {
                    "underrates"
                } else {
                    "overrates"
                }
            ),
            (.., Some(correlation)) => format!(
                "The demands of neighbouring slots go {}, with a correlation of {correlation:.2}. \
                 The model has them independent.",
                if correlation > 0.0 {
                    "together"
                } else {
                    "against each other"
                }
            ),
            _ => "No dependence between neighbouring slots shows, which fits the model. Slower \
                  rhythms, such as a daily one, are not tested."
                .into(),
        }
    }

    fn on_sizes(&self) -> String {
        match self.variation {
            0.0 => "All demands are equal, as in the paper's model.".into(),
            variation => format!(
                "Demands vary {}: their standard deviation is {} of their mean. The paper's \
                 heuristic plans for the mean alone, and the optimal policy for {}.",
                if variation < 0.25 {
                    "little"
                } else if variation < 1.0 {
                    "a good deal"
                } else {
                    "very widely"
                },
                percent(variation),
                match self.sizes.len() {
                    1 => "one size".into(),
                    count => format!("{count} sizes"),
                }
            ),
        }
    }
}
