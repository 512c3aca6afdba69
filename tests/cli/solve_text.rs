//! The text of `solve` and `simulate`: its opening, its width and its digits.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::{assert_refused, parsed, run, text};

/// The text on one line, with single spaces.
fn words(arguments: &str) -> String {
    let output = text(arguments);
    output.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_answer_comes_first_with_its_conditions() {
    for (flags, opening, conditions) in [
        (
            "--p 0.5 --psi 2 --d 1",
            "The optimal policy costs √2 + 1/2 ≈ 1.91421 per slot",
            ["ψ = 2 with probability p = 0.5", "2 slots", "fee d = 1"],
        ),
        (
            "--p 1 --psi 2 --d 1 --criterion nash",
            "This equilibrium of selfish requests costs 5 per slot in the long run, 25% more",
            ["starts empty", "p = 1", "fee d = 1"],
        ),
        (
            "--p 1/2 --psi 2 --d 1 --deadline 3",
            "The optimal policy costs about 1.91111 per slot",
            ["p = 0.5", "3 slots", "for each slot"],
        ),
        (
            "--p-after-idle 1/3 --p-after-busy 0.7 --psi 2 --d 9 --waiting linear",
            "The optimal policy costs 40/19 ≈ 2.10526 per slot",
            ["1/3 after a slot without one", "0.7", "d·u with d = 9"],
        ),
    ] {
        let output = words(&format!("solve {flags}"));
        let (sentence, _) = output.split_once(". ").unwrap();
        assert!(sentence.starts_with(opening), "{sentence}");
        assert!(
            conditions.iter().all(|c| sentence.contains(c)),
            "{sentence}"
        );
    }
    assert!(
        words("solve --p 1/2 --psi 2 --d 27/8 --criterion nash")
            .contains("defers 1.5 if x is 1.5 or more, and otherwise nothing")
    );
}

#[test]
fn the_cost_function_and_more_digits_come_on_request() {
    let flags = "solve --p 0.85 --psi 2 --d 1";
    let short = words(flags);
    assert!(short.contains("[0, 1.11421] 0") && short.contains("1.11421 ≈ √2 − 3/10"));
    assert!(!short.contains("x²") && short.contains("--cost-function"));
    assert!(words(&format!("{flags} --cost-function")).contains("x² + 4 x + 26.6667"));
    assert!(words(&format!("{flags} --digits 20")).contains("[0, 1.1142135623730950488] 0"));
    for more in ["--cost-function", "--digits 20"] {
        assert_eq!(parsed(flags), parsed(&format!("{flags} {more}")));
    }
    assert!(
        words(&format!("{flags} --criterion nash --cost-function")).contains("no cost function")
    );
    assert_refused(
        &format!("{flags} --cost-function --no-pieces"),
        &["--no-pieces"],
    );
}

#[test]
fn narrow_pieces_get_more_digits_or_their_width() {
    // At p = 0 the jump is at √(2d) − ψ, which here is 1e-8 below ψ.
    let close = words("solve --p 0 --psi 1 --d 1.99999998");
    assert!(
        close.contains("(0.99999999, 1]") && !close.contains("wide"),
        "{close}"
    );
    let flags = "solve --p 3/4 --psi 2 --d 3/2";
    let endless = words(flags);
    assert!(endless.contains("(8.1e-20 wide)") && endless.contains("and 50 more pieces"));
    let pieces = parsed(flags)["policies"][0]["pieces"]
        .as_array()
        .unwrap()
        .len();
    let listed = text(&format!("{flags} --digits 6"));
    assert_eq!(
        listed.lines().filter(|line| line.contains("]  ")).count(),
        pieces
    );
}

#[test]
fn a_state_beside_a_jump_is_not_rounded_onto_it() {
    let output = words("solve --p 1/2 --psi 2 --d 27/8 --criterion nash --at 1.4999999999,1.5");
    assert!(output.contains("x = 1.4999999999 defers 0 x = 1.5 defers 1.5"));
}

fn pick<'a>(random: &mut ChaCha8Rng, choices: &[&'a str]) -> &'a str {
    choices[random.next_u32() as usize % choices.len()]
}

/// A command for any kind of problem, with sizes and fees of any magnitude.
fn any_command(random: &mut ChaCha8Rng) -> String {
    let scale: i32 = pick(random, &["-49", "-7", "-3", "0", "0", "5", "49"])
        .parse()
        .unwrap();
    let waiting = pick(random, &["fixed", "fixed", "linear", "quadratic"]);
    let fee_scale = match waiting {
        "fixed" => 2 * scale,
        "linear" => scale,
        _ => 0,
    };
    let d = pick(random, &["0", "0.137", "0.777", "1.23456789", "3.3"]);
    let size = format!("{}e{scale}", pick(random, &["1.7", "2", "2.3456789"]));
    let chances = ["0", "1e-300", "1/3", "0.5", "0.85", "0.999999999999", "1"];
    let p = pick(random, &chances);
    let arrivals = match random.next_u32() % 4 {
        0 => format!("--demand {size}:1/3 --demand 1e{scale}:0.25"),
        1 => format!("--psi {size} --p-after-idle 1/7 --p-after-busy {p}"),
        _ => format!("--psi {size} --p {p}"),
    };
    let kind = pick(
        random,
        &[
            "solve --cost-function",
            "solve --cost-function --stages 2",
            "solve --criterion nash",
            "solve --criterion approximate --cost-function",
            "solve --deadline 1",
            "solve --deadline 3",
            "solve --deadline 5",
            "solve --deadline none",
            "simulate --slots 2e4",
        ],
    );
    let at = if kind.ends_with(['1', 'e']) {
        "0"
    } else {
        &format!("0,0.987654321e{scale}")
    };
    format!("{kind} {arrivals} --d {d}e{fee_scale} --waiting {waiting} --at {at} --tolerance 1e-3")
}

#[test]
fn the_text_of_any_problem_fits_100_columns() {
    let (mut random, mut answered) = (ChaCha8Rng::seed_from_u64(1), 0);
    for _ in 0..120 {
        let command = any_command(&mut random);
        let output = run(&command);
        assert!(matches!(output.status.code(), Some(0 | 2)), "{command}");
        answered += usize::from(output.status.success());
        for line in String::from_utf8(output.stdout).unwrap().lines() {
            assert!(line.chars().count() <= 100, "{command}\n{line}");
        }
    }
    assert!(answered >= 70, "{answered}");
}
