//! Tests a policy of your own: its average cost, Bellman residual and Nash regret.
//!
//! Run it with `cargo run --release --example own_policy`.

use deferlab::{Affine, Model, Policy, Real, Result};

fn main() -> Result<()> {
    // A policy as a grid solver might give it, in f64: nothing up to 1.1, and then half of x.
    let model = Model::new(0.85, 2.0, 1.0)?;
    let mine = Policy::builder(&model)
        .through(1.1, Affine::constant(0.0))
        .rest(Affine::new(0.5, 0.0))?;
    println!("{model}");
    println!("  average cost      {:.6}", model.average_cost(&mine)?.high);
    println!("  the optimal one   {:.6}", model.optimum().average_cost());
    // The average cost sees only the states that an empty system reaches. These see them all.
    println!("  Bellman residual  {:.6}", model.bellman_residual(&mine)?);
    println!(
        "  worst excess cost {:.6}",
        model.excess_cost(&mine)?.supremum()
    );
    println!("  Nash regret       {:.6}", model.nash_regret(&mine)?);

    // With exact numbers a zero is a proof. This step is the counterexample to Lemma 4.3.
    let model = Model::parse("1/2", "2", "27/8")?;
    let corner = Real::ratio(3, 2);
    let step = Policy::builder(&model)
        .below(corner.clone(), Affine::constant(Real::ratio(0, 1)))
        .rest(Affine::constant(corner))?;
    println!("{model}");
    println!("  average cost      {}", model.average_cost(&step)?.high);
    println!("  Bellman residual  {}", model.bellman_residual(&step)?);
    println!("  Nash regret       {}", model.nash_regret(&step)?);
    Ok(())
}
