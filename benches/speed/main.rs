//! The benchmarks of `docs/performance.md`. `benches/run` runs them with the peers, and `cargo bench`
//! without. Either takes the names of the groups to run.

mod certificates;
mod check;
mod commands;
mod deadlines;
mod grid;
mod measure;
mod peer;
mod solvers;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;
type Group = fn() -> Result;

const GROUPS: [(&str, Group); 11] = [
    ("policy", solvers::policy),
    ("sizes", solvers::sizes),
    ("grid", deadlines::against_a_grid),
    ("storm", deadlines::against_storm),
    ("deadlines", deadlines::growth),
    ("certificates", certificates::certificates),
    ("check", check::check),
    ("pieces", commands::pieces),
    ("simulate", solvers::simulate),
    ("sweep", commands::sweep),
    ("replay", commands::replay),
];

fn main() -> Result {
    let (flags, names): (Vec<_>, Vec<_>) = std::env::args()
        .skip(1)
        .partition(|word| word.starts_with('-'));
    // `cargo test --all-targets` runs this too, but without the flag.
    if !flags.contains(&"--bench".into()) {
        return Ok(());
    }
    let known = GROUPS.map(|(name, _)| name);
    if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
        return Err(format!(
            "there is no group {name}; choose among {}",
            known.join(", ")
        )
        .into());
    }
    for (name, run) in GROUPS {
        if names.is_empty() || names.contains(&name.into()) {
            println!("{name}");
            run()?;
        }
    }
    Ok(())
}
