//! The search for costly equilibria. It runs in `f64`, and what it finds is then certified exactly.

use super::staircase::{Flaw, Staircase};
use crate::model::{Model, Waiting};
use crate::number::{Number, Real, Scalar};

/// The two first stairs are multiples of ψ divided by this, so that they print exactly.
const TICKS: i32 = 10_000_000;

/// The search tries first stairs in this range, counted in units of ψ/`TICKS`. Its first pass tries
/// them `FIRST_STRIDE` units apart.
const FIRST_STAIRS: std::ops::Range<i32> = 2_500_000..8_000_000;
const FIRST_STRIDE: i32 = 1 << 16;

/// The search keeps this far inside a strict inequality, so that rounding does not decide it.
const MARGIN: f64 = 1e-12;

/// A price of anarchy is rounded down to a multiple of 1/`PLACES`.
const PLACES: i64 = 1_000_000_000;

/// The costliest symmetric equilibrium that we can find; see [`Model::worst_known_equilibrium`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WorstKnownEquilibrium<S> {
    /// Its average cost over the optimal one. For a staircase this is a lower bound, which is
    /// rounded down to nine decimal places. A worse equilibrium may exist.
    pub price_of_anarchy: S,
    /// The first two stairs, which fix the others, if it is a staircase. Otherwise it is
    /// [`Model::equilibrium`].
    pub first_stairs: Option<[S; 2]>,
}

impl<S: Number> Model<S> {
    /// The costlier of [`equilibrium`](Self::equilibrium) and the costliest staircase that a search
    /// finds. A staircase is an equilibrium with infinitely many steps, which
    /// `docs/other-equilibria.md` describes. The one found is proved to be an equilibrium, in exact
    /// arithmetic, so the price of anarchy over all equilibria is at least the one returned.
    ///
    /// Staircases are sought under the fixed waiting cost only.
    ///
    /// ```
    /// let model = deferlab::Model::new(0.99, 2.0, 1.27)?;
    /// assert_eq!(model.price_of_anarchy(), 1.0);
    /// assert!(model.worst_known_equilibrium().price_of_anarchy > 1.3112);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn worst_known_equilibrium(&self) -> WorstKnownEquilibrium<S> {
        let exact = self.to_real();
        let costlier = (self.waiting() == Waiting::Fixed)
            .then(|| exact.staircase_deferring_at(&Real::int(0)))
            .flatten()
            .map(|staircase| (exact.price_of_anarchy_in(&staircase), staircase))
            .filter(|(price, _)| *price > exact.price_of_anarchy());
        match costlier {
            Some((price, staircase)) => WorstKnownEquilibrium {
                price_of_anarchy: S::from_real(&price),
                first_stairs: Some(
                    staircase
                        .first_stairs()
                        .map(|y| S::from_real(&(y * exact.demand()))),
                ),
            },
            None => WorstKnownEquilibrium {
                price_of_anarchy: self.price_of_anarchy(),
                first_stairs: None,
            },
        }
    }
}

/// These are for the fixed waiting cost only.
impl Model<Real> {
    fn relative_fee(&self) -> Real {
        self.waiting_cost() / self.demand().clone().squared()
    }

    /// The staircase with these first stairs, in units of ψ, if an agent who finds `state` defers in it.
    pub(crate) fn staircase_from(
        &self,
        [first, second]: [Real; 2],
        state: &Real,
    ) -> Option<Staircase<Real>> {
        let staircase = Staircase::certify(self.arrival_probability(), first, second).ok()?;
        let defers = staircase.threshold(&self.relative_fee())? * self.demand() < *state;
        defers.then_some(staircase)
    }

    /// The costliest staircase found in which an agent who finds `state` defers.
    pub(crate) fn staircase_deferring_at(&self, state: &Real) -> Option<Staircase<Real>> {
        let (fee, x) = (
            self.relative_fee().to_f64(),
            (state / self.demand()).to_f64(),
        );
        let merit = |staircase: &Staircase<f64>| match staircase.threshold(&fee) {
            Some(threshold) if threshold < x - MARGIN => {
                Merit::Suits(staircase.least_cost_per_request())
            }
            Some(threshold) => Merit::Misses(-threshold),
            None => Merit::None,
        };
        self.staircase_from(search(self.arrival_probability().to_f64(), merit)?, state)
    }

    /// A lower bound on the price of anarchy of a staircase in which an empty system defers.
    fn price_of_anarchy_in(&self, staircase: &Staircase<Real>) -> Real {
        let cost = staircase.least_cost_per_request() + self.relative_fee();
        rounded_down(&(cost * self.demand().clone().squared() / self.optimum().cost_per_request()))
    }
}

/// A fee, with ψ = 1, and a staircase for it.
pub(crate) struct WorstFee {
    pub model: Model<Real>,
    pub staircase: Staircase<Real>,
    /// A lower bound on the staircase's price of anarchy.
    pub price_of_anarchy: Real,
}

impl WorstFee {
    /// The greatest price of anarchy that the search finds at this p, with each staircase at nearly
    /// the highest fee at which an empty system defers in it.
    pub fn at(p: &Real) -> Option<Self> {
        // At so high a fee the optimum does not defer, so its cost is the same for every staircase.
        let [first, second] = search(p.to_f64(), |staircase| {
            Merit::Suits(staircase.least_cost_per_request() + staircase.last_fee())
        })?;
        let staircase = Staircase::certify(p, first, second).ok()?;
        let fee = rounded_down(&staircase.last_fee()) - Real::ratio(1, PLACES);
        let model = Model::new(p.clone(), Real::int(1), fee).ok()?;
        Some(Self {
            price_of_anarchy: model.price_of_anarchy_in(&staircase),
            model,
            staircase,
        })
    }
}

fn rounded_down(value: &Real) -> Real {
    let nearest = (value.to_f64() * PLACES as f64).round() as i64;
    let too_high = Real::ratio(nearest, PLACES) > *value;
    Real::ratio(nearest - i64::from(too_high), PLACES)
}

/// The score of a pair of first stairs in a search. Later variants are better, and within a variant
/// larger numbers are.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Merit {
    /// The stairs give no equilibrium.
    None,
    /// They give an equilibrium, though not one that is wanted.
    Misses(f64),
    /// They give an equilibrium of the wanted kind.
    Suits(f64),
}

/// The first two stairs of the best staircase found, if any staircase suits the search.
///
/// A higher second stair tends to make every condition easier to meet, except the condition that
/// the stairs converge. So for each first stair the search tries two second ones: the highest with
/// which the stairs converge, and the lowest that still gives an equilibrium of the wanted kind. It
/// then repeats that around the best first stair, with first stairs that are ever closer together.
fn search(p: f64, merit: impl Fn(&Staircase<f64>) -> Merit) -> Option<[Real; 2]> {
    let share = |ticks: i32| f64::from(ticks) / f64::from(TICKS);
    let best_from = |first: i32| {
        let certify = |second| Staircase::certify(&p, share(first), share(second));
        let rate = |second| {
            (
                certify(second).map_or(Merit::None, |found| merit(&found)),
                [first, second],
            )
        };
        let highest = least_where(first, TICKS, |second| {
            certify(second).err() == Some(Flaw::Diverges)
        }) - 1;
        let lowest = least_where(first, highest, |second| {
            matches!(rate(second).0, Merit::Suits(_))
        });
        better(rate(highest), rate(lowest))
    };
    let coarse = FIRST_STAIRS.step_by(FIRST_STRIDE as usize);
    let mut best = coarse.map(best_from).reduce(better)?;
    for stride in (1..=FIRST_STRIDE.ilog(4)).map(|level| FIRST_STRIDE / 4_i32.pow(level)) {
        let centre = best.1[0];
        best = (-3..=3)
            .map(|offset| best_from(centre + offset * stride))
            .fold(best, better);
    }
    let (merit, ticks) = best;
    matches!(merit, Merit::Suits(_))
        .then(|| ticks.map(|ticks| Real::ratio(ticks.into(), TICKS.into())))
}

fn better<T>(best: (Merit, T), other: (Merit, T)) -> (Merit, T) {
    if other.0 > best.0 { other } else { best }
}

/// By bisection, the least number in (`low`, `high`] from which `holds` is true; else `high`.
fn least_where(mut low: i32, mut high: i32, holds: impl Fn(i32) -> bool) -> i32 {
    while high - low > 1 {
        let middle = low.midpoint(high);
        *(if holds(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}

#[cfg(test)]
mod tests {
    use super::*;

    fn real(text: &str) -> Real {
        text.parse().unwrap()
    }

    #[test]
    fn rounding_down_never_passes_the_value() {
        for (value, rounded) in [
            ("1.0000000019", "1.000000001"),
            ("1.25", "1.25"),
            ("4/3", "1.333333333"),
        ] {
            assert_eq!(rounded_down(&real(value)), real(rounded));
        }
    }

    #[test]
    fn the_worst_known_equilibrium_is_a_staircase_only_where_that_costs_more() {
        let model = Model::parse("0.99", "2", "1.27").unwrap();
        let worst = model.worst_known_equilibrium();
        assert_eq!(worst.price_of_anarchy, real("1.311212871"));
        assert_eq!(
            worst.first_stairs,
            Some(["1.1422528", "1.390246"].map(real))
        );
        // At p = 1 every equilibrium that defers costs the same.
        for model in [
            model.with_waiting(Waiting::Linear),
            Model::parse("1", "2", "1").unwrap(),
        ] {
            let worst = model.worst_known_equilibrium();
            assert_eq!(
                (worst.price_of_anarchy, worst.first_stairs),
                (model.price_of_anarchy(), None)
            );
        }
    }

    #[test]
    fn a_staircase_must_defer_at_the_state_and_not_only_tie_there() {
        let model = Model::parse("0.95", "2", "1.268425").unwrap();
        let defers = |state| {
            model
                .staircase_from(Staircase::plain_start(), &real(state))
                .is_some()
        };
        assert_eq!([defers("0"), defers("1e-30")], [false, true]);
        let model = Model::parse("0.95", "2", "1.381425").unwrap();
        let defers = |state| {
            model
                .staircase_from(Staircase::plain_start(), &real(state))
                .is_some()
        };
        assert_eq!([defers("0.1"), defers("0.1001")], [false, true]);
        // This fee is so near the highest one that none of the first stairs in the search's first
        // pass will do.
        let model = Model::parse("1", "1", "0.353251").unwrap();
        assert!(model.staircase_deferring_at(&real("0")).is_some());
        let model = Model::parse("0.9", "30", "540").unwrap();
        assert!(model.staircase_deferring_at(&real("10")).is_none());
        let found = model.staircase_deferring_at(&real("15")).unwrap();
        assert!((real("10")..real("15")).contains(&found.policy(&model).unwrap().first_deferral()));
    }

    #[test]
    fn the_worst_fee_is_just_below_the_last_and_no_point_of_a_grid_beats_it() {
        assert!(WorstFee::at(&real("0")).is_none());
        assert!(WorstFee::at(&real("1")).unwrap().price_of_anarchy > real("1.35325"));
        for p in [0.25, 0.75] {
            let worst = WorstFee::at(&p.to_real().unwrap()).unwrap();
            let spare = worst.staircase.last_fee() - worst.model.waiting_cost();
            assert!((real("1e-9")..real("2e-9")).contains(&spare));
            let grid =
                (0..150).flat_map(|i| (0..150).map(move |j| [i, j].map(|k| f64::from(k) / 150.0)));
            let ratios = grid.filter_map(|[first, second]| {
                let staircase = Staircase::certify(&p, first, second).ok()?;
                let (cost, fee) = (staircase.least_cost_per_request(), staircase.last_fee());
                Some((cost + fee) / Model::new(p, 1.0, fee).ok()?.optimum().cost_per_request())
            });
            let lead = worst.price_of_anarchy.to_f64() - ratios.fold(0.0, f64::max);
            assert!((0.0..5e-3).contains(&lead), "{p}: {lead}");
        }
    }
}
