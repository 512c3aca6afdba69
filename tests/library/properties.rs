//! Seeded properties over models in every regime, and on its borders.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use deferlab::formulas::{nash_limit, optimal_sequence_limit};
use deferlab::{Affine, Model, Number, Policy, Real, Regime, Scalar, Waiting};
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult, Testable};

/// A property that prints its operands when it fails, which quickcheck does only after shrinking.
struct Property<A>(fn(A) -> bool);

impl<A: Arbitrary + Debug> Testable for Property<A> {
    fn result(&self, g: &mut Gen) -> TestResult {
        let operands = A::arbitrary(g);
        match catch_unwind(AssertUnwindSafe(|| self.0(operands.clone()))) {
            Ok(true) => TestResult::passed(),
            _ => TestResult::error(format!("{operands:?}")),
        }
    }
}

fn check<A: Arbitrary + Debug>(property: fn(A) -> bool) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, 20_261_220))
        .tests(600)
        .quickcheck(Property(property));
}

/// An even draw from 1 to `most`. Quickcheck's own integers favour their extremes.
fn draw(g: &mut Gen, most: i64) -> i64 {
    *g.choose(&(1..=most).collect::<Vec<_>>()).unwrap()
}

/// The fixed cost half of the time.
fn any_waiting(g: &mut Gen) -> Waiting {
    *g.choose(&[
        Waiting::Fixed,
        Waiting::Fixed,
        Waiting::Linear,
        Waiting::Quadratic,
    ])
    .unwrap()
}

/// `amount` to the power at which the waiting cost grows with the amount deferred.
fn charged<S: Number>(model: &Model<Real>, amount: S) -> S {
    match model.waiting() {
        _ if amount == S::int(0) => amount,
        Waiting::Fixed => S::int(1),
        Waiting::Linear => amount,
        _ => amount.squared(),
    }
}

/// A model whose d is on a border, a little to one side of it, or anywhere.
#[derive(Clone, Debug)]
struct Any(Model<Real>);

impl Arbitrary for Any {
    fn arbitrary(g: &mut Gen) -> Self {
        let (p, psi) = (
            Real::ratio(draw(g, 98) - 1, 100),
            Real::ratio(draw(g, 60), draw(g, 12)),
        );
        let base = Model::new(p.clone(), psi.clone(), Real::int(1)).unwrap();
        let (s, rule, square) = (
            optimal_sequence_limit(&base).unwrap().a,
            nash_limit(&base),
            psi.squared(),
        );
        let fixed_point = &rule.intercept / (1 - &rule.slope);
        let anywhere = [(); 4].map(|()| &square * Real::ratio(draw(g, 1300), 1000));
        let borders = [
            &square * &s * &s / (1 + &s),
            &square * &s * &s * (1 + &s),
            &square * (2 - &p).squared() / 2,
            rule.intercept.clone().squared() / (2 * &rule.slope),
            fixed_point.squared() / (2 * &rule.slope),
            &square * (3 - &p).squared() / 8,
            square,
        ];
        let (q, waiting) = (1 - &p, any_waiting(g));
        let rates = [2 * &q, 1 + &q, 2 + &q, 2 + 2 * q].map(|rate| rate * base.demand());
        let borders = if waiting == Waiting::Linear {
            &rates[..]
        } else {
            &borders
        };
        let d = g.choose(&[borders, &anywhere].concat()).unwrap().clone();
        // Just past a border the linear equilibrium has too many roots for a quick exact regret.
        let near = if waiting == Waiting::Linear { 30 } else { 1 };
        let side = Real::ratio(*g.choose(&[0, 0, -1, near, -300, 300]).unwrap(), 10_000);
        Self(
            Model::new(p, base.demand().clone(), d * (1 + side))
                .unwrap()
                .with_waiting(waiting),
        )
    }
}

/// A point of [0, 1], the ends included.
#[derive(Clone, Debug)]
struct Share(Real);

impl Arbitrary for Share {
    fn arbitrary(g: &mut Gen) -> Self {
        Self(Real::ratio(draw(g, 38) - 1, 37))
    }
}

/// Up to four pieces with any ends closed, each with a slope between −1 and 1, for ψ = 1.
#[derive(Clone, Debug)]
struct Own(Model<Real>, Policy<Real>);

impl Arbitrary for Own {
    fn arbitrary(g: &mut Gen) -> Self {
        let model = Model::new(
            Real::ratio(draw(g, 9), 10),
            Real::int(1),
            Real::ratio(draw(g, 9), 10),
        )
        .unwrap();
        let rule = |g: &mut Gen| {
            let (first, last) = (
                Real::ratio(draw(g, 5) - 1, 5),
                Real::ratio(draw(g, 5) - 1, 5),
            );
            Affine::new(last - &first, first)
        };
        let mut builder = Policy::builder(&model);
        for end in [1, 2, 4].map(|fifths| Real::ratio(fifths, 5)) {
            builder = match draw(g, 3) {
                1 => builder.through(end, rule(g)),
                2 => builder.below(end, rule(g)),
                _ => builder,
            };
        }
        let policy = builder.rest(rule(g)).unwrap();
        Self(model.with_waiting(any_waiting(g)), policy)
    }
}

#[test]
fn the_optimal_policy_has_no_bellman_residual() {
    fn property(Any(model): Any) -> bool {
        let optimum = model
            .optimum()
            .with_resolution(Real::ratio(1, 1000))
            .unwrap();
        let residual = model.bellman_residual(&optimum.policy().unwrap()).unwrap();
        match optimum.regime() {
            Regime::Accumulating => residual < model.demand().clone().squared() / 100_000,
            _ => residual == Real::int(0),
        }
    }
    check(property);
}

#[test]
fn the_optimum_agrees_with_the_evaluation_of_its_policy() {
    fn property((Any(model), Share(share)): (Any, Share)) -> bool {
        let (optimum, x) = (
            model
                .optimum()
                .with_resolution(Real::ratio(1, 1000))
                .unwrap(),
            model.demand() * share,
        );
        let policy = optimum.policy().unwrap();
        let cost = optimum.cost(&x).unwrap();
        policy.at(&x) == optimum.deferred(&x)
            && policy.pieces().len() == optimum.piece_count().unwrap()
            && model.cost_function(&policy).unwrap().at(&x).unwrap() == cost
            && optimum.cost_function().unwrap().at(&x).unwrap() == cost
            && model.average_cost(&policy).unwrap().high == optimum.average_cost()
            && model.pending_law(&policy, 4) == optimum.pending_law(4)
    }
    check(property);
}

#[test]
fn the_equilibrium_has_no_regret() {
    fn property(Any(model): Any) -> bool {
        let equilibrium = model.equilibrium();
        let policy = equilibrium.policy().unwrap();
        let stable = |policy| model.nash_regret(policy).unwrap() == Real::int(0);
        stable(&policy)
            && stable(&Policy::never_defer(&model)) == equilibrium.never_defer_is_equilibrium()
            && model.average_cost(&policy).unwrap().low == equilibrium.average_cost()
    }
    check(property);
}

#[test]
fn scaling_the_demand_scales_actions_and_costs() {
    fn property((Any(model), Share(share), Share(factor)): (Any, Share, Share)) -> bool {
        let (c, x) = (factor * 9 + Real::ratio(1, 7), model.demand() * share);
        let p = model.arrival_probability().clone();
        let scaled = Model::new(
            p,
            model.demand() * &c,
            model.waiting_cost() * &c * &c / charged(&model, c.clone()),
        )
        .unwrap()
        .with_waiting(model.waiting());
        let selfish =
            |model: &Model<Real>, x: &Real| model.equilibrium().policy().unwrap().at(x).unwrap();
        scaled.optimum().deferred(&(&x * &c)).unwrap() == model.optimum().deferred(&x).unwrap() * &c
            && selfish(&scaled, &(&x * &c)) == selfish(&model, &x) * &c
            && scaled.optimum().average_cost() == model.optimum().average_cost() * &c * &c
            && scaled.price_of_anarchy() == model.price_of_anarchy()
    }
    check(property);
}

#[test]
fn the_approximate_policy_defers_at_least_as_much_and_costs_the_same_on_average() {
    fn property((Any(model), Share(share)): (Any, Share)) -> bool {
        let (policy, x) = (model.approximate_policy(), model.demand() * share);
        (policy.at(&x).unwrap() >= model.optimum().deferred(&x).unwrap()
            || model.waiting() == Waiting::Linear)
            && model.average_cost(&policy).unwrap().high == model.optimum().average_cost()
    }
    check(property);
}

#[test]
fn the_equilibrium_costs_at_least_the_optimum() {
    fn property(Any(model): Any) -> bool {
        model.equilibrium().average_cost() >= model.optimum().average_cost()
            && model.price_of_anarchy() >= Real::int(1)
    }
    check(property);
}

#[test]
fn f64_agrees_with_the_exact_results() {
    fn property((Any(model), Share(share)): (Any, Share)) -> bool {
        // Both sides get the same rounded numbers.
        let float = model.to_f64();
        let (exact, psi) = (float.to_real(), *float.demand());
        let x = psi * share.to_f64();
        let near =
            |found: f64, exact: Real| (found - exact.to_f64()).abs() <= 1e-12 * exact.to_f64();
        // Within rounding of a jump, f64 may take either side. A jump may lie just past an end of
        // [0, ψ], out of sight; there the residual alone vouches for the action.
        let between = |found: f64, policy: &dyn Fn(&Real) -> Real| {
            let at = |x: f64| policy(&x.clamp(0.0, psi).to_real().unwrap()).to_f64();
            let at_an_end = x == 0.0 || x == psi;
            at_an_end
                || (at(x - 1e-12 * psi) - 1e-12 * psi..=at(x + 1e-12 * psi) + 1e-12 * psi)
                    .contains(&found)
        };
        let (optimal, selfish) = (
            float.optimum().policy().unwrap(),
            float.equilibrium().policy().unwrap(),
        );
        near(
            float.optimum().average_cost(),
            exact.optimum().average_cost(),
        ) && near(
            float.optimum().cost(&x).unwrap(),
            exact.optimum().cost(&x.to_real().unwrap()).unwrap(),
        ) && between(optimal.at(&x).unwrap(), &|x| {
            exact.optimum().deferred(x).unwrap()
        }) && float.bellman_residual(&optimal).unwrap() <= 1e-12 * psi * psi
            && float.nash_regret(&selfish).unwrap() <= 1e-12 * psi * psi
    }
    check(property);
}

#[test]
fn any_policys_cost_function_solves_its_own_equation() {
    fn property((Own(model, policy), Share(share)): (Own, Share)) -> bool {
        let (p, d) = (model.arrival_probability(), model.waiting_cost());
        let (cost, average) = (
            model.cost_function(&policy).unwrap(),
            model.average_cost(&policy).unwrap(),
        );
        let solves = |x: Real| {
            let u = policy.at(&x).unwrap();
            let fee = d * charged(&model, u.clone());
            cost.at(&x).unwrap()
                == (1 + x - &u).squared() + fee + (1 - p) * &u * &u + p * cost.at(&u).unwrap()
        };
        (0..=5)
            .map(|fifths| Real::ratio(fifths, 5))
            .chain([share])
            .all(solves)
            && (average.low..=average.high)
                .contains(&(p * (1 - p) * cost.at(&Real::int(0)).unwrap()))
    }
    check(property);
}

#[test]
fn residual_and_regret_match_a_search_over_states_and_actions() {
    fn property(Own(exact, exact_policy): Own) -> bool {
        let model = exact.to_f64();
        let (p, d) = (*model.arrival_probability(), *model.waiting_cost());
        let cost = exact.cost_function(&exact_policy).unwrap();
        // An even grid, and points just beside every border, where a supremum may lie.
        let borders = cost
            .pieces()
            .iter()
            .map(|piece| piece.to.clone())
            .chain((0..=5).map(|k| Real::ratio(k, 5)));
        let beside = borders.flat_map(|x| [-1, 0, 1].map(|side| &x + Real::ratio(side, 1_000_000)));
        let points = (0..=400)
            .map(|i| Real::ratio(i, 400))
            .chain(beside)
            .filter_map(|x| {
                let u = exact_policy.at(&x).ok()?;
                Some([
                    x.to_f64(),
                    u.to_f64(),
                    exact_policy.at(&u).ok()?.to_f64(),
                    cost.at(&x).ok()?.to_f64(),
                ])
            });
        let points: Vec<_> = points.collect();
        let fee = |u: f64| d * charged(&exact, u);
        let own = |x: f64, u: f64, next: f64| {
            (1.0 - u) * (1.0 - u + x) + u * (u + p * (1.0 - next)) + fee(u)
        };
        let (mut residual, mut regret) = (0.0_f64, 0.0_f64);
        for &[x, action, next, value] in &points {
            for &[u, reply, _, later] in &points {
                residual = residual
                    .max(value - (1.0 + x - u).powi(2) - fee(u) - (1.0 - p) * u * u - p * later);
                regret = regret.max(own(x, action, next) - own(x, u, reply));
            }
        }
        let exact_residual = exact.bellman_residual(&exact_policy).unwrap().to_f64();
        let exact_regret = exact.nash_regret(&exact_policy).unwrap().to_f64();
        // The search falls short by at most a grid step times the steepest slope.
        let matches =
            |searched: f64, exact: f64| searched <= exact + 1e-12 && exact <= searched + 0.02;
        matches(residual, exact_residual) && matches(regret, exact_regret)
    }
    check(property);
}
