//! Rows that are wrong, or nearly so.

use deferlab::check::{Between, MAX_ROWS, Table, grade, situations};
use deferlab::{Deadline, Mixture, Problem, Real};

use crate::{assert_near, graded, options, problem, value};

#[track_caller]
fn assert_refused(problem: &Problem<Real>, table: deferlab::Result<Table>, words: &[&str]) {
    let outcome = table.and_then(|table| grade(problem, &table, &options(Between::Step)));
    let message = outcome.unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

#[test]
fn a_fault_is_named_with_its_row() {
    let cases: [(&[f64], &[f64], &[&str]); 9] = [
        (
            &[0.0, 1.0, 2.0],
            &[0.0, 2.001, 1.0],
            &["row 2", "action 2.001", "0 to 2"],
        ),
        (
            &[0.0, 1.0, 2.0],
            &[0.0, 1.0, -0.01],
            &["row 3", "action -0.01"],
        ),
        (
            &[2.0, 1.0, 0.0, 1.0],
            &[1.0, 0.5, 0.0, 0.75],
            &["row 4", "row 2", "state 1"],
        ),
        (
            &[2.0, 0.1],
            &[1.0, 1.0],
            &["smallest state is 0.1, in row 2"],
        ),
        (
            &[1.9, 0.0],
            &[1.0, 1.0],
            &["largest state is 1.9, in row 1", "the state 2"],
        ),
        (&[0.0, 2.0, 3.0], &[1.0; 3], &["row 3", "state 3"]),
        (&[0.0, 2.0], &[1.0, f64::NAN], &["row 2", "NaN"]),
        (&[0.0, 2.0], &[1.0], &["2 states", "1 values"]),
        (&[], &[], &["no row"]),
    ];
    for (states, actions, words) in cases {
        assert_refused(
            &problem("0.5", "2", "1"),
            Table::new(states, actions),
            words,
        );
    }
    let many = vec![0.0; MAX_ROWS + 1];
    assert_refused(
        &problem("0.5", "2", "1"),
        Table::new(&many, &many),
        &["limit of 1000000"],
    );
}

#[test]
fn a_missing_column_or_situation_is_named() {
    let within = |slots| {
        problem("0.5", "2", "1")
            .with_deadline(Deadline::Slots(slots))
            .unwrap()
    };
    let table = || Table::new(&[0.0, 2.0], &[0.0, 0.0]).unwrap();
    let sizes = Mixture::parse(&["1:0.2", "2:0.3"], "1").unwrap().into();
    assert_refused(&sizes, Ok(table()), &["column 'demand'"]);
    assert_refused(
        &sizes,
        table().with_demands(&[2.0, 2.0]),
        &["no row for demand 1"],
    );
    assert_refused(&sizes, table().with_demands(&[2.0, 1.5]), &["row 2", "1.5"]);
    assert_refused(
        &within(4),
        Ok(table()),
        &["column 'demand'", "column 'recent'", "2 slots before"],
    );
    let idle = |recent: Vec<f64>| {
        table()
            .with_demands(&[0.0; 2])?
            .with_recent(&[recent.clone(), recent])
    };
    assert_refused(&within(4), idle(vec![0.0]), &["row 1", "1 slot", "needs 2"]);
    assert_refused(
        &within(3),
        idle(vec![0.0]),
        &["no row for demand 2 and recent '0'"],
    );
    let late = Table::new(&[2.0], &[1.0])
        .and_then(|table| table.with_demands(&[0.0])?.with_recent(&[vec![0.0]]));
    assert_refused(&within(3), late, &["row 1", "miss the deadline"]);
    assert!(situations(&within(14)).is_ok() && situations(&within(15)).is_err());
}

#[test]
fn what_is_off_by_rounding_is_mended_with_a_warning() {
    let paper = problem("0.5", "2", "1");
    let clean = graded(&paper, &[0.0, 1.0, 2.0], &[1.0, 0.0, 2.0], Between::Step);
    let rough = graded(
        &paper,
        &[1.0, 1.999_999_9, 1.0, -1e-17],
        &[-1e-12, 2.000_000_1, 0.0, 1.0],
        Between::Step,
    );
    assert_eq!(
        (&rough.average_cost, &rough.bellman_residual),
        (&clean.average_cost, &clean.bellman_residual)
    );
    assert!(clean.warnings.is_empty());
    assert!(
        rough.warnings[0].starts_with("Row 4 and 1 more row have a state"),
        "{:?}",
        rough.warnings
    );
    assert!(
        rough.warnings[1].starts_with("Row 1 and 1 more row have an action")
            && rough.warnings[1].contains("clamped")
    );
}

#[test]
fn the_least_action_above_zero_pays_the_fee_unless_it_is_declared_zero() {
    let (paper, table) = (
        problem("0.5", "2", "10"),
        Table::new(&[0.0, 2.0], &[1e-300; 2]).unwrap(),
    );
    let mut options = options(Between::Linear);
    let found = grade(&paper, &table, &options).unwrap();
    assert_near(found.average_cost, 7.0, 0.0, 1e-13);
    assert!(found.warnings[0].contains("whole fee") && found.warnings[0].contains("--zero-below"));
    options.zero_below = 1e-9;
    let found = grade(&paper, &table, &options).unwrap();
    assert_eq!((found.relative_error.high, found.warnings.len()), (0.0, 0));
}

#[test]
fn a_jump_written_as_two_neighbouring_floats_is_graded_as_the_line_that_it_is() {
    // On that line the policy defers next to nothing for the fee of 3, and after it 3/2 from 3/2 on.
    let paper = problem("0", "2", "3");
    for gap in [1.5_f64.next_down(), 1.5 - 1e-12] {
        let found = graded(
            &paper,
            &[0.0, gap, 1.5, 2.0],
            &[0.0, 0.0, 1.5, 1.5],
            Between::Linear,
        );
        assert_near(value(&found.worst_excess_cost), 3.5 * 3.5 / 2.0, 1e-9, 1e-7);
        assert!(found.warnings[0].starts_with("Row 2 has the action 0"));
    }
}

#[test]
fn the_nearest_row_never_leaves_more_than_there_is() {
    // Serving nothing until the backlog is 2: the idle rows hold the backlog, and so must those between.
    let free = problem("0.5", "2", "1")
        .with_deadline(Deadline::None)
        .unwrap();
    let table = Table::new(&[0.0, 2.0, 0.0, 2.0], &[0.0, 2.0, 1.5, 1.5]).unwrap();
    let table = table.with_demands(&[0.0, 0.0, 2.0, 2.0]).unwrap();
    let found = grade(&free, &table, &options(Between::Nearest)).unwrap();
    assert_near(found.average_cost, 3.0, 0.0, 1e-8);
}
