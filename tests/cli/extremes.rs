//! The corners of the limits: a right answer, or a refusal that names the limit.

use deferlab::{Real, Scalar};
use serde_json::Value;

use crate::{assert_refused, parsed, run};

const MAGNITUDES: [&str; 3] = ["1e-100", "1", "1e100"];

/// The answer, unless the command is refused with one of these words.
fn answer(arguments: &str, limits: &[&str]) -> Option<Value> {
    let output = run(&format!("{arguments} --format json"));
    let message = String::from_utf8(output.stderr).unwrap();
    match output.status.code() {
        Some(0) => Some(serde_json::from_slice(&output.stdout).unwrap()),
        Some(2) if limits.iter().any(|limit| message.contains(limit)) => None,
        _ => panic!("{arguments}: {message}"),
    }
}

fn number(value: &Value) -> Real {
    real(value.as_str().unwrap())
}

#[test]
fn every_command_gives_the_optimal_cost_at_every_corner() {
    for p in ["0", "1e-300", "0.999999999999", "1"] {
        for (psi, d) in MAGNITUDES
            .into_iter()
            .flat_map(|psi| ["0", "1e-100", "1", "1e100"].map(|d| (psi, d)))
        {
            let flags = format!("--p {p} --psi {psi} --d {d}");
            // The cheaper of never deferring, and of Proposition 3.2(b)'s rule.
            let [chance, size, fee] = [p, psi, d].map(real);
            let (q, never) = (1 - &chance, size.squared());
            let truth =
                (fee - &q * &never / (1 + q.sqrt())).min(Real::int(0)) * &chance + never * &chance;
            let agrees = |value: &Value, share: &str| {
                (number(value) - &truth).squared() <= (&truth * real(share)).squared()
            };

            for criterion in ["optimal", "approximate", "nash"] {
                let solved = parsed(&format!(
                    "solve {flags} --criterion {criterion} --no-pieces"
                ));
                let field = if criterion == "nash" {
                    "optimal_average_cost"
                } else {
                    "average_cost"
                };
                assert!(agrees(&solved[field], "1e-19"), "{flags} {criterion}");
            }
            answer(&format!("solve {flags}"), &["100000 pieces"]);
            assert_eq!(
                answer(
                    &format!("simulate {flags}"),
                    &["above 1e-8", "100000 pieces"]
                ),
                None
            );
            assert!(
                agrees(
                    &parsed(&format!("sweep {flags}"))["points"][0]["optimal_cost"],
                    "1e-13"
                ),
                "{flags}"
            );
            let bounds = &parsed(&format!(
                "solve --demand {psi}:{p} --d {d} --tolerance 1e-3"
            ))["average_cost_bounds"];
            assert!(
                (number(&bounds[0])..=number(&bounds[1])).contains(&truth),
                "{flags}"
            );
        }
    }
}

fn real(text: &str) -> Real {
    text.parse().unwrap()
}

#[test]
fn a_replay_with_a_huge_or_a_tiny_fee_is_that_of_never_or_of_freely_deferring() {
    for waiting in ["fixed", "linear", "quadratic"] {
        let [free, tiny, huge] = ["0", "1e-100", "1e100"].map(|d| {
            let result = parsed(&format!(
                "replay examples/simulated-log.csv --slot 1h --d {d} \
                --waiting {waiting}"
            ));
            [0, 1, 2, 3, 4].map(|i| {
                result["policies"][i]["total_cost"]
                    .as_str()
                    .unwrap()
                    .parse::<f64>()
                    .unwrap()
            })
        });
        assert!(
            huge.iter().all(|cost| (cost / free[0] - 1.0).abs() < 1e-12),
            "{waiting}: {huge:?}"
        );
        assert!(
            free.iter()
                .zip(tiny)
                .all(|(free, tiny)| (tiny / free - 1.0).abs() < 1e-6),
            "{waiting}: {tiny:?}"
        );
    }
}

#[test]
fn huge_counts_are_refused_with_their_limits() {
    for (arguments, limit) in [
        ("solve --p 0.5 --psi 2 --d 1 --digits 1e18", "10000"),
        ("solve --p 0.5 --psi 2 --d 1 --stages 1e1000", "200"),
        ("verify --bits 1e9", "8192"),
        (
            "simulate --p 0.5 --psi 2 --d 1 --slots 10000000001",
            "10000000000",
        ),
        ("sweep --p 0:1:1e30 --psi 1 --d 1", "1000000000"),
        ("sweep --p 0:1:1e9 --psi 1:2:1e9 --d 1", "1000000000000"),
    ] {
        assert_refused(arguments, &[limit]);
    }
}
