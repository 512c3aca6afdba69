//! Finding the bounds that a certificate's function and policy prove.

use rug::float::Round;
use rug::{Float, Rational};

use crate::certificate::{Certificate, Residuals, Terms};
use crate::model::Bounds;
use crate::number::{Number, Real, Scalar};
use crate::{Error, Result};

/// The extremes of the residuals are rounded outwards to this many bits, to keep the offsets short.
const RESIDUAL_BITS: u32 = 96;

/// The share of the tolerance that bounds may use before they are rounded outwards to decimals.
const BEFORE_PRINTING: f64 = 0.95;

/// Sets the bounds of `draft` to ones that it proves, and returns their relative distance. They are
/// widened to include the `given` upper bound, and the `given` lower one too if `tolerance` allows.
pub(super) fn settle(
    mut draft: Certificate,
    given: Option<&Bounds<Real>>,
    tolerance: f64,
) -> Result<(Certificate, f64)> {
    let refused = |flaw| {
        Error::Undefined(format!(
            "the checker refused the certificate, which is a fault of deferlab. {flaw}"
        ))
    };
    let residuals = draft.residuals().map_err(refused)?;
    let [(low, low_offset), (high, high_offset)] =
        [Round::Down, Round::Up].map(|side| best_bound(&draft.problem, &residuals, side));
    let (mut low, mut high) = (Real::rational(low), Real::rational(high));
    let relative_width = |low: &Real, high: &Real| match (low == high, *low > Real::int(0)) {
        (true, _) => 0.0,
        (_, true) => ((high - low) / low).to_f64(),
        _ => f64::INFINITY,
    };
    if let Some(given) = given {
        high = high.max(given.high.clone());
        if relative_width(&given.low, &high) < BEFORE_PRINTING * tolerance {
            low = low.min(given.low.clone());
        }
    }
    let [low, high] = Bounds { low, high }
        .to_decimals(0)
        .map(|text| text.parse::<Real>().expect("it is a decimal"));
    draft.bounds = [&low, &high].map(|end| end.as_rational().expect("it is a decimal").clone());
    draft.busy_offsets = [low_offset, high_offset];
    draft.check_bounds(&residuals).map_err(refused)?;
    draft.check_numbers()?;
    Ok((draft, relative_width(&low, &high)))
}

/// The best bound on one `side`, and the offset that proves it. The offset is chosen to make the
/// extreme residual after a request equal to that after an idle slot. The bound is then the
/// long-run mean of the two.
fn best_bound(terms: &Terms, residuals: &[Residuals], side: Round) -> (Rational, Rational) {
    let extreme = |after_request: bool| {
        let alike = residuals
            .iter()
            .filter(|of| of.context.after_request == after_request);
        let value = match side {
            Round::Down => alike.map(|of| &of.least.0).min()?,
            _ => alike.map(|of| &of.greatest.0).max()?,
        };
        let is_short = value.denom().significant_bits() <= RESIDUAL_BITS;
        match is_short {
            true => Some(value.clone()),
            false => Float::with_val_round(RESIDUAL_BITS, value, side)
                .0
                .to_rational(),
        }
    };
    let idle = extreme(false).expect("the first slot follows no request");
    let Some(busy) = extreme(true) else {
        return (idle, Rational::new());
    };
    let offset = (busy - &idle) / (terms.after_idle.clone() - &terms.after_busy + 1u8);
    (offset.clone() * &terms.after_idle + idle, offset)
}
