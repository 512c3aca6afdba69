//! `solve --certificate` and `recheck`.

use std::fs;

use serde_json::Value;

use super::{assert_refused, number, parsed, run, text};

#[test]
fn the_file_proves_the_bounds_that_solve_prints() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("proof.json").display().to_string();
    for problem in [
        "--demand 1:0.2 --demand 3:0.7 --d 1",
        "--p 0.5 --psi 2 --d 0.1 --deadline 5 --waiting linear --tolerance 1e-7",
        "--p-after-idle 0.1 --p-after-busy 0.7 --psi 2 --d 0.3 --deadline 3",
    ] {
        let solved = parsed(&format!("solve {problem} --certificate {file}"));
        let stored: Value = serde_json::from_str(&fs::read_to_string(&file).unwrap()).unwrap();
        let verdict = parsed(&format!("recheck {file}"));
        assert_eq!(
            (&solved["bounds_allow_for_rounding"], &verdict["valid"]),
            (&true.into(), &true.into())
        );
        for other in [&stored, &verdict, &solved["certificate"]] {
            assert_eq!(other["average_cost_bounds"], solved["average_cost_bounds"]);
        }
    }
}

#[test]
fn a_closed_form_stays_exact_and_lies_within_its_certificate() {
    let folder = tempfile::tempdir().unwrap();
    let (flags, file) = (
        "solve --p 0.5 --psi 2 --d 1",
        folder.path().join("proof.json"),
    );
    let mut solved = parsed(&format!("{flags} --certificate {}", file.display()));
    let certificate = solved
        .as_object_mut()
        .unwrap()
        .remove("certificate")
        .unwrap();
    assert_eq!(solved, parsed(flags));
    let [low, high] = [0, 1].map(|end| number(&certificate["average_cost_bounds"][end]));
    assert!((low..high).contains(&(0.5 + 2.0_f64.sqrt())) && high - low < 1e-9);
}

#[test]
fn the_bounds_are_proved_by_default_only_where_that_is_cheap() {
    let is_proved = |flags: &str| {
        parsed(&format!("solve {flags} --no-pieces"))["bounds_allow_for_rounding"] == true
    };
    assert!(is_proved("--demand 1:0.2 --demand 3:0.7 --d 1"));
    assert!(is_proved("--p 0.5 --psi 2 --d 1 --deadline 3"));
    assert!(!is_proved("--p 0.5 --psi 2 --d 0.1 --deadline 6"));
    assert!(!is_proved("--p 0.5 --psi 2 --d 1 --deadline none"));
    assert!(!is_proved(
        "--demand 1:0.2 --demand 3:0.7 --d 1 --criterion approximate"
    ));
}

#[test]
fn recheck_says_what_the_problem_is_and_what_is_proved() {
    let page = text("recheck proofs/samples/bursts.json");
    let page = page.split_whitespace().collect::<Vec<_>>().join(" ");
    for words in [
        "The certificate is valid.",
        "probability 0.7 if the slot before did, and otherwise with probability 0.1",
        "Its size is 2. It must be finished within 4 slots",
        "plus 0.3 times the work that is unfinished",
        "No schedule that meets the deadlines",
    ] {
        assert!(page.contains(words), "{page}");
    }
}

#[test]
fn a_forged_file_exits_with_1_and_names_a_state() {
    let output = run("recheck proofs/samples/forged-bound.json --format json");
    let verdict: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (output.status.code(), &verdict["valid"]),
        (Some(1), &false.into())
    );
    assert_eq!(verdict["failure"]["state"]["pending"], "0");
    let output = run("recheck proofs/samples/forged-bound.json");
    let page = String::from_utf8(output.stdout).unwrap();
    assert!(
        page.starts_with("The certificate is not valid.")
            && page.contains("At the state")
            && !page.contains("Proved")
    );
}

#[test]
fn what_cannot_be_read_or_certified_is_refused_and_nothing_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("proof.svg").display().to_string();
    let solve = format!("solve --p 0.5 --psi 2 --d 1 --certificate {file}");
    assert_refused(
        &format!("{solve} --criterion nash"),
        &["needs --criterion optimal"],
    );
    assert_refused(
        &format!("{solve} --deadline none"),
        &["a deadline of at most 13 slots"],
    );
    assert_refused(&format!("{solve} --plot {file}"), &["the same file"]);
    assert_refused(&format!("{solve} --tolerance 0"), &["--tolerance"]);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);

    assert_refused(&format!("recheck {file}"), &["cannot read"]);
    assert_refused("recheck proofs", &["cannot read"]);
    assert_refused("recheck Cargo.toml", &["not a certificate"]);
    fs::write(&file, b"{\xff").unwrap();
    assert_refused(&format!("recheck {file}"), &["UTF-8"]);
    fs::File::create(&file)
        .unwrap()
        .set_len(256_000_001)
        .unwrap();
    assert_refused(&format!("recheck {file}"), &["at most 256 MB"]);
}
