//! The demand of the next slots, forecast from the signals of this one by ridge regression.

use nalgebra::SMatrix;

use super::signals::{SIGNALS, Signals, level};

/// The strength of the ridge penalty. It shrinks the weights towards 0 as much as this many more
/// slots with no dependence would.
const RIDGE_STRENGTH: f64 = 10.0;

/// A signal whose standard deviation is below this share of its mean varies only by rounding, and
/// gets no weight.
const ROUNDING: f64 = 1e-9;

/// One linear forecast for each h = 1, 2, …, of the total demand of the next h slots. Each has a
/// constant, and a weight for each signal.
#[derive(Clone, Debug)]
pub(super) struct Forecaster(Vec<(f64, Signals)>);

impl Forecaster {
    /// Fits the forecasts to the signals of past `slots`. For each of those, `followed` has the
    /// total demand that came in the next 1, 2, …, `horizons` slots. With no slots, it forecasts no
    /// demand.
    pub fn fit(slots: &[Signals], followed: &[f64], horizons: usize) -> Self {
        let mut lines = vec![(0.0, Signals::zeros()); horizons];
        if slots.is_empty() {
            return Self(lines);
        }
        let count = slots.len() as f64;
        // Each slot is weighted by the inverse of the variance that its error is expected to have.
        // Otherwise one burst would decide the fit.
        let usual = slots.iter().map(level).sum::<f64>() / count / 3.0;
        let weight = |signals: &Signals| (usual / (usual + level(signals))).powi(2);
        let all: f64 = slots.iter().map(weight).sum();
        let weighted = slots.iter().map(|signals| signals * weight(signals));
        let centre = weighted.sum::<Signals>() / all;

        let mut covariances = SMatrix::<f64, SIGNALS, SIGNALS>::zeros();
        for (signals, followed) in slots.iter().zip(followed.chunks(horizons)) {
            let (centred, share) = (signals - centre, weight(signals) / all);
            covariances += centred * share * centred.transpose();
            for ((mean, with_signals), demand) in lines.iter_mut().zip(followed) {
                *mean += share * demand;
                *with_signals += centred * (share * demand);
            }
        }
        let scale = Signals::from_fn(|i, _| match covariances[(i, i)].sqrt() {
            deviation if deviation > ROUNDING * centre[i].abs() => deviation.recip(),
            _ => 0.0,
        });
        let correlations = SMatrix::from_diagonal(&scale) * covariances;
        let ridge = SMatrix::<f64, SIGNALS, SIGNALS>::identity() * (RIDGE_STRENGTH / count);
        let solver = (correlations * SMatrix::from_diagonal(&scale) + ridge)
            .cholesky()
            .expect("a correlation matrix with a ridge is positive definite");
        for (constant, weights) in &mut lines {
            *weights = solver
                .solve(&weights.component_mul(&scale))
                .component_mul(&scale);
            *constant -= weights.dot(&centre);
        }
        Self(lines)
    }

    /// Fills `forecast` with the total demand that is expected in the next 1, 2, … slots. Each
    /// total is at least the one before.
    pub fn expect(&self, signals: &Signals, forecast: &mut [f64]) {
        let mut so_far = 0.0;
        for (total, (constant, weights)) in forecast.iter_mut().zip(&self.0) {
            so_far = (constant + weights.dot(signals)).max(so_far);
            *total = so_far;
        }
    }
}
