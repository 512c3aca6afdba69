//! The library's solvers and its simulator.

use std::hint::black_box;

use deferlab::{Mixture, Model, Number, Policy, Real};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::measure::{at_least, at_most, in_turns, seconds, time};
use crate::{Result, peer};

const BATCHES: usize = 9;
const POINTS: usize = 2001;

/// The values of p in the paper's Figure 1, where ψ = 2 and d = 1.
const FIGURE_1: [&str; 3] = ["0.5", "0.7", "0.85"];

/// From the parameters as text to every number of the policy as text, so that nothing is left lazy.
fn fifty_digits(p: &str) -> deferlab::Result<Vec<String>> {
    let policy = Model::parse(p, "2", "1")?.optimum().policy()?;
    let numbers = policy
        .pieces()
        .iter()
        .flat_map(|piece| [&piece.to, &piece.formula.slope, &piece.formula.intercept]);
    numbers.map(|number| number.to_decimal(50)).collect()
}

/// The median and the largest error of `actions` at the points of the grid, over ψ.
fn errors(
    exact: &Policy<Real>,
    actions: impl Fn(usize, f64) -> deferlab::Result<f64>,
) -> Result<String> {
    let mut errors = Vec::new();
    for point in 0..POINTS {
        let x = Real::ratio(2 * point as i64, POINTS as i64 - 1);
        let action = actions(point, x.to_f64())?
            .to_real()
            .ok_or("an action is not finite")?;
        errors.push((action - exact.at(&x)?).to_f64().abs() / 2.0);
    }
    errors.sort_by(f64::total_cmp);
    Ok(format!(
        "error {:.1e}·ψ in the median, {:.1e}·ψ at most",
        errors[POINTS / 2],
        errors[POINTS - 1]
    ))
}

pub fn policy() -> Result {
    for text in FIGURE_1 {
        let (p, exact) = (
            text.parse::<f64>()?,
            Model::parse(text, "2", "1")?.optimum().policy()?,
        );
        let float = || {
            Model::new(black_box(p), black_box(2.0), black_box(1.0))?
                .optimum()
                .policy()
        };
        let (ours, digits) = (float()?, fifty_digits(text)?);
        let times = [
            seconds(BATCHES, float),
            seconds(BATCHES, || fifty_digits(black_box(text))),
        ];
        println!(
            "  p = {p}, f64: {}, {}",
            time(times[0]),
            errors(&exact, |_, x| ours.at(&x))?
        );
        println!(
            "  p = {p}, {} numbers to 50 digits: {}",
            digits.len(),
            time(times[1])
        );
        if let Some(peer) = peer::solve(POINTS, 1.0, &[(2.0, p)])? {
            println!(
                "  p = {p}, {}, {}",
                peer.describe(),
                errors(&exact, |point, _| Ok(peer.deferred[point]))?
            );
            at_least("times faster in f64", peer.seconds / times[0], 100_000.0);
            at_least(
                "times faster with 50 digits",
                peer.seconds / times[1],
                300.0,
            );
        }
    }
    Ok(())
}

pub fn sizes() -> Result {
    for demands in [[(1.0, 0.2), (3.0, 0.7)], [(1.0, 0.7), (3.0, 0.2)]] {
        let solve = |tolerance: f64| Mixture::new(black_box(demands), 1.0)?.optimum(tolerance);
        let truth = solve(1e-11)?.average_cost.high;
        let (error, ours) = (
            |cost: f64| (cost / truth - 1.0).abs(),
            seconds(BATCHES, || solve(1e-6)),
        );
        let bounds = solve(1e-6)?.average_cost;
        println!(
            "  {demands:?}: {}, error {:.1e} at either bound",
            time(ours),
            error(bounds.low).max(error(bounds.high))
        );
        // The peer is told the coarsest of these grids that is accurate enough. Each has both sizes.
        for points in [151, 211, 301, 421, 601, 841, 1201, 1681, 2401] {
            let Some(peer) = peer::solve(points, 1.0, &demands)? else {
                break;
            };
            println!(
                "  {points} points, {}, error {:.1e}",
                peer.describe(),
                error(peer.average_cost)
            );
            if error(peer.average_cost) <= 1e-6 {
                at_least("times faster", peer.seconds / ours, 100.0);
                break;
            }
        }
    }
    Ok(())
}

pub fn simulate() -> Result {
    const SLOTS: u64 = 10_000_000;
    let one_core = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let cases: [&[(f64, f64)]; 3] = [&[(2.0, 0.5)], &[(2.0, 0.85)], &[(1.0, 0.2), (3.0, 0.7)]];
    for demands in cases {
        let mixture = Mixture::new(demands.iter().copied(), 1.0)?;
        let policies = match demands {
            [_] => vec![mixture.mean().optimum().policy()?],
            _ => mixture.optimum(1e-9)?.policies,
        };
        let cutoff = (mixture.mean().arrival_probability() * 2_f64.powi(64)) as u64;
        let draw = || match demands {
            [_] => {
                let mut random = ChaCha8Rng::seed_from_u64(black_box(1));
                (0..SLOTS).filter(|_| random.next_u64() < cutoff).count()
            }
            _ => mixture
                .arrivals(black_box(1))
                .take(SLOTS as usize)
                .map(|arrival| arrival.map_or(0, |index| index + 1))
                .sum(),
        };
        let simulate = || one_core.install(|| mixture.simulate(&policies, SLOTS, 1, |_| {}));
        let cost = simulate()?.average_cost;
        let [drawing, ours] = in_turns(25, draw, simulate).map(|taken| 1e9 * taken / SLOTS as f64);
        println!(
            "  {demands:?}: {ours:.2} ns a slot, standard error {:.1e}; drawing alone: \
                  {drawing:.2} ns",
            cost.standard_error / cost.mean
        );
        at_most("times the drawing", ours / drawing, 4.0);
    }
    Ok(())
}
