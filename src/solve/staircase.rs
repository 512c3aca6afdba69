//! Staircases, which are equilibria with infinitely many steps, and the inequalities that prove one
//! to be an equilibrium.
//!
//! `docs/other-equilibria.md` derives them, and numbers the conditions as they are numbered here.
//! Amounts are in units of ψ, and costs in units of ψ². With m = 2 − p, an agent who finds x and
//! defers u to a successor who defers v saves u(x + m + pv − 2u), less the fee.

use crate::model::{Affine, Cut, Model, Policy, Quadratic};
use crate::number::{Number, max, min};

/// The most stairs that are computed. An inequality bounds all the later ones.
const MOST_STAIRS: usize = 200;

/// No more stairs are computed once a step is smaller than this.
const LEAST_STEP: f64 = 1e-15;

/// Why the staircase that starts with two given stairs could not be proved to be an equilibrium.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Flaw {
    /// The later stairs cannot be shown to converge.
    Diverges,
    /// Some agent may do better, or a step does not rise.
    Unstable,
}

/// A strategy that is a symmetric equilibrium without a fee, and with any fee for which it has a
/// [`threshold`](Self::threshold). In exact numbers that is proved; in `f64` it is only likely.
#[derive(Clone, Debug)]
pub(crate) struct Staircase<S> {
    p: S,
    /// y₁, y₂, …, of which there are at least three.
    stairs: Vec<S>,
}

/// (yₖ₊₂ − yₖ₊₁)/(yₖ₊₁ − yₖ), for an agent at yₖ = `low` to be indifferent between yₖ and yₖ₊₁ = `high`.
fn step_ratio<S: Number>(p: &S, low: &S, high: &S) -> S {
    ((S::int(2) - p) * (high.clone() - S::int(1)) + low) / (p.clone() * high)
}

/// The best deferral against a successor who defers `next` whatever it finds: (x + m + p·next)/4.
fn ramp<S: Number>(p: &S, next: &S) -> Affine<S> {
    let quarter = S::int(1).half().half();
    Affine::new(
        quarter.clone(),
        (S::int(2) - p + p.clone() * next) * quarter,
    )
}

/// What an agent who finds `x` saves, as a function of u, against a successor who follows `rule`.
fn saving<S: Number>(p: &S, x: &S, rule: &Affine<S>) -> Quadratic<S> {
    let linear = S::int(2) - p + x + p.clone() * &rule.intercept;
    Quadratic::new(p.clone() * &rule.slope - S::int(2), linear, S::int(0))
}

impl<S: Number> Staircase<S> {
    /// First stairs that are short decimals, and give an equilibrium for p near 0.95.
    pub fn plain_start() -> [S; 2] {
        [113, 135].map(|stair| S::int(stair) / S::int(200))
    }

    /// The staircase that starts with these two stairs, if it is an equilibrium.
    pub fn certify(p: &S, first: S, second: S) -> Result<Self, Flaw> {
        Some(Self::converging(p, first, second)?)
            .filter(Self::has_no_better_action)
            .ok_or(Flaw::Unstable)
    }

    /// Conditions 1 to 3: the stairs that follow from the first two rise, and converge.
    fn converging(p: &S, first: S, second: S) -> Result<Self, Flaw> {
        // Condition 1: the first ramp ends below y₂.
        let ramp_end = max(first.clone(), ramp(p, &second).at(&first));
        if *p <= S::int(0) || first <= S::int(0) || ramp_end >= second {
            return Err(Flaw::Unstable);
        }
        // Condition 2: an agent at each stair is indifferent between its two actions.
        let at_first = saving(p, &first, &Affine::constant(second.clone()));
        let mut step = (at_first.at(&ramp_end) - at_first.at(&second)) / (p.clone() * &second);
        let ceiling = (S::int(2) - p) / (S::int(3) - S::int(2) * p);
        let mut stairs = vec![first, second];
        loop {
            let low = stairs[stairs.len() - 1].clone();
            let high = low.clone() + &step;
            if step <= S::int(0) {
                return Err(Flaw::Unstable);
            } else if high >= ceiling {
                return Err(Flaw::Diverges);
            }
            stairs.push(high.clone());
            if stairs.len() == MOST_STAIRS || step.to_f64() < LEAST_STEP {
                // Condition 3: the stairs from here on stay below the ceiling.
                let room = ceiling - &low;
                let reserve = (S::int(3) - S::int(2) * p) * room.clone().squared();
                if (S::int(2) * p * low + room) * step > reserve {
                    return Err(Flaw::Diverges);
                }
                break;
            }
            step = step * step_ratio(p, &low, &high);
        }
        Ok(Self {
            p: p.clone(),
            stairs,
        })
    }

    /// Conditions 4 to 6: nobody gains by stopping between two later stairs, by deferring less than
    /// y₁, or by going up the last ramp.
    fn has_no_better_action(&self) -> bool {
        let (p, y, zero) = (&self.p, &self.stairs, S::int(0));
        let between = ramp(p, &y[2]).at(&y[1]) <= y[1];
        let below = [Affine::constant(y[0].clone()), ramp(p, &y[1])]
            .iter()
            .all(|rule| saving(p, &zero, rule).greatest_on(&zero, &y[0]) <= self.last_fee());
        let last = &y[y.len() - 1];
        let beyond = saving(p, &S::int(1), &ramp(p, last))
            .derivative_at(&self.state_where_ramp_reaches(last, last));
        between && below && beyond <= zero
    }

    /// The state at which the ramp against `next` reaches the action `stair`.
    fn state_where_ramp_reaches(&self, stair: &S, next: &S) -> S {
        (stair.clone() - ramp(&self.p, next).intercept) * S::int(4)
    }

    /// y₁ and y₂, which fix all the other stairs.
    pub fn first_stairs(&self) -> [S; 2] {
        [self.stairs[0].clone(), self.stairs[1].clone()]
    }

    /// The last step that was computed. No later one is larger.
    pub fn last_step(&self) -> S {
        let y = &self.stairs;
        y[y.len() - 1].clone() - &y[y.len() - 2]
    }

    fn action_when_empty(&self) -> S {
        let [first, second] = self.first_stairs();
        max(first, ramp(&self.p, &second).intercept)
    }

    /// What an agent who finds an empty system saves. It defers at any lower fee.
    pub fn last_fee(&self) -> S {
        let next = Affine::constant(self.stairs[1].clone());
        saving(&self.p, &S::int(0), &next).at(&self.action_when_empty())
    }

    /// The state up to which agents serve in full at this fee, ties included; negative if none does.
    /// There is none if it would lie beyond the stairs that were computed.
    pub fn threshold(&self, fee: &S) -> Option<S> {
        let best_on_ramp = min(fee.clone().half().sqrt(), self.stairs[1].clone());
        self.stairs.windows(2).enumerate().find_map(|(k, pair)| {
            let u = match k {
                0 => max(best_on_ramp.clone(), pair[0].clone()),
                _ => pair[0].clone(),
            };
            let next = Affine::constant(pair[1].clone());
            let state = (fee.clone() - saving(&self.p, &S::int(0), &next).at(&u)) / u;
            (state < pair[0]).then_some(state)
        })
    }

    /// A lower bound on the mean cost of a request, fee aside, if an empty system defers.
    ///
    /// That cost is 1 − 2(1 − p)·Σ pᵏΔₖ(1 − yₖ − Δₖ), for the states yₖ and the steps Δₖ of a run.
    /// The steps that are left out are no larger than the last one, and add up to less than 1.
    pub fn least_cost_per_request(&self) -> S {
        let (p, q, y) = (&self.p, S::int(1) - &self.p, &self.stairs);
        let (mut state, mut chance, mut sum) = (S::int(0), S::int(1), S::int(0));
        for next in [self.action_when_empty()].iter().chain(&y[1..]) {
            sum = sum + (next.clone() - state) * (S::int(1) - next) * &chance;
            (state, chance) = (next.clone(), chance * p);
        }
        let rest = chance * (S::int(1) - state) * min(self.last_step(), q.clone());
        S::int(1) - S::int(2) * (q * sum + rest)
    }

    /// The strategy for `model`, which has this p, with the last computed stair in place of the
    /// limit. It is the equilibrium's own below the last stair but one, and its regret is at most ψ²
    /// times the last step.
    pub fn policy(&self, model: &Model<S>) -> Option<Policy<S>> {
        let ((p, psi, d), y) = (model.p_psi_d(), &self.stairs);
        let last = &y[y.len() - 1];
        let ramp_against = |next: &S| {
            let rule = ramp(&p, next);
            Affine::new(rule.slope, rule.intercept * &psi)
        };
        let threshold = self.threshold(&(d / psi.clone().squared()))?;
        let mut ends = vec![(Cut::after(threshold * &psi), Affine::zero())];
        for (k, stair) in y.iter().enumerate() {
            // The same number is used for the border and for the action, since proving two
            // separately computed stairs equal would be too slow.
            let stair = stair.clone() * &psi;
            let flat = Affine::constant(stair.clone());
            if k == 0 {
                let state_where_ramp_reaches = min(
                    self.state_where_ramp_reaches(&y[0], &y[1]) * &psi,
                    stair.clone(),
                );
                ends.extend([
                    (Cut::before(state_where_ramp_reaches), flat),
                    (Cut::before(stair), ramp_against(&y[1])),
                ]);
            } else if k + 1 < y.len() {
                ends.push((Cut::before(stair), flat));
            } else {
                let state_where_ramp_reaches = min(
                    self.state_where_ramp_reaches(last, last) * &psi,
                    psi.clone(),
                );
                ends.extend([
                    (Cut::after(state_where_ramp_reaches), flat),
                    (Cut::after(psi.clone()), ramp_against(last)),
                ]);
            }
        }
        Some(Policy::from_ends(ends))
    }
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use super::*;
    use crate::{Real, Scalar};

    fn exact(p: &str, first: &str, second: &str) -> Result<Staircase<Real>, Flaw> {
        let [p, first, second] = [p, first, second].map(|text| text.parse().unwrap());
        Staircase::certify(&p, first, second)
    }

    /// These tests are independent: the regret does not use the six conditions, and the cost of a
    /// policy does not use the sum over the stairs.
    #[test]
    fn a_certified_staircase_has_no_regret_and_the_stated_cost() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut share = || f64::from(random.next_u32()) / f64::from(u32::MAX);
        let mut seen = [0; 3];
        while seen.iter().any(|count| *count < 12) {
            let (p, first, second) = (share(), share(), share());
            let Ok(staircase) = Staircase::certify(&p, first, second) else {
                continue;
            };
            let fee = 0.6 * share();
            let model = Model::new(p, 2.0, 4.0 * fee).unwrap();
            let Some(policy) = staircase.policy(&model) else {
                assert!(fee > staircase.last_fee());
                continue;
            };
            let [.., low, high] = staircase.stairs[..] else {
                panic!()
            };
            let regret = model.nash_regret(&policy.clone().mend_rounding()).unwrap();
            assert!(
                regret <= 4.0 * (high - low) + 1e-13,
                "{model} {first} {second}: {regret}"
            );
            assert_eq!(policy.action(&0.0) > 0.0, fee < staircase.last_fee());
            if fee < staircase.last_fee() {
                let cost = model.average_cost(&policy).unwrap().low / (4.0 * p);
                let gap = cost - fee - staircase.least_cost_per_request();
                assert!(
                    (-1e-14..=high - low + 1e-14).contains(&gap),
                    "{model}: {gap}"
                );
            }
            seen[usize::from(fee > staircase.last_fee())] += 1;
            seen[2] += usize::from(staircase.action_when_empty() > first);
        }
    }

    #[test]
    fn converging_stairs_are_refused_if_someone_can_do_better_and_seldom_otherwise() {
        let mut random = ChaCha8Rng::seed_from_u64(2);
        let mut share = || f64::from(random.next_u32()) / f64::from(u32::MAX);
        let (mut seen, mut needlessly) = ([0; 2], 0);
        while seen.iter().any(|count| *count < 25) {
            let (p, first, second) = (share(), share(), share());
            let Ok(staircase) = Staircase::converging(&p, first, second) else {
                continue;
            };
            let certified = staircase.has_no_better_action();
            if staircase.last_step() > LEAST_STEP || seen[usize::from(certified)] > 100 {
                continue;
            }
            let model = Model::new(p, 1.0, 0.0).unwrap();
            let regret = model
                .nash_regret(&staircase.policy(&model).unwrap().mend_rounding())
                .unwrap();
            assert!(
                !certified || regret < 1e-12,
                "{p} {first} {second}: {regret}"
            );
            needlessly += usize::from(!certified && regret < 1e-12);
            seen[usize::from(certified)] += 1;
        }
        assert!(10 * needlessly < seen[0], "{needlessly} of {seen:?}");
    }

    #[test]
    fn the_cost_of_the_stairs_left_out_is_allowed_for() {
        // After 0, 1/2, 5/8 and 3/4 the sum is 1/4 + 3/128 + 1/128, and the rest at most 1/256.
        let short = Staircase {
            p: 0.5,
            stairs: vec![0.5, 0.625, 0.75],
        };
        assert_eq!(
            (short.last_step(), short.least_cost_per_request()),
            (0.125, 91.0 / 128.0)
        );
    }

    #[test]
    fn the_documented_staircases_are_certified_exactly() {
        let staircase = exact("0.99", "0.565", "0.69").unwrap();
        let ratio = staircase.least_cost_per_request() + Real::ratio(127, 400);
        assert_eq!(ratio.to_decimal(7).unwrap(), "1.311200");
        let staircase = exact("0.95", "0.565", "0.675").unwrap();
        assert_eq!(staircase.first_stairs(), Staircase::<Real>::plain_start());
        assert_eq!(staircase.last_fee(), "0.31710625".parse().unwrap());
        // An agent who is indifferent serves in full.
        assert_eq!(
            staircase.threshold(&staircase.last_fee()),
            Some(Real::int(0))
        );
    }

    #[test]
    fn stairs_that_pass_the_ceiling_or_fail_to_rise_are_refused() {
        for (p, first, second, flaw) in [
            ("0.95", "0.565", "0.7", Flaw::Diverges),
            ("0.95", "0.565", "0.55", Flaw::Unstable),
            ("0.95", "0", "0.675", Flaw::Unstable),
            ("0", "0.565", "0.675", Flaw::Unstable),
        ] {
            assert_eq!(
                exact(p, first, second).unwrap_err(),
                flaw,
                "{first} {second}"
            );
        }
    }

    /// Just past the border of condition 3, the stairs do pass the ceiling, long after the last one
    /// that is computed; and within it they never do.
    #[test]
    fn the_bound_on_the_later_stairs_is_sound_and_nearly_sharp() {
        for p in [0.6, 0.9, 1.0] {
            let (mut low, mut high) = (0.6, 0.9);
            for _ in 0..50 {
                let middle = (low + high) / 2.0;
                let diverges = Staircase::certify(&p, 0.55, middle).err() == Some(Flaw::Diverges);
                *(if diverges { &mut high } else { &mut low }) = middle;
            }
            let [.., mut y, next] = Staircase::certify(&p, 0.55, low).unwrap().stairs[..] else {
                panic!()
            };
            let mut step = next - y;
            for _ in 0..100_000 {
                (y, step) = (y + step, step * step_ratio(&p, &y, &(y + step)));
            }
            let room = (2.0 - p) / (3.0 - 2.0 * p) - y;
            assert!((0.0..2e-3).contains(&room), "{p}: {room}");
        }
    }
}
