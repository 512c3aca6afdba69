//! The reader of policies, and their grading. The last byte chooses the problem.

#![no_main]

use deferlab::check::{Between, Options, Table, TableOptions, grade};
use deferlab::{Deadline, Model, Number, Problem};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, file)) = bytes.split_last() else {
        return;
    };
    let Ok(table) = Table::read(file, &TableOptions::default()) else {
        return;
    };
    let choice = usize::from(choice);
    let model = Model::parse(["0.5", "0", "1", "0.99"][choice / 3 % 4], "2", "1").unwrap();
    let deadline = [Deadline::Slots(2), Deadline::Slots(3), Deadline::None][choice / 12 % 3];
    let problem = Problem::from(model).with_deadline(deadline).unwrap();
    let mut options = Options::default();
    options.between = [Between::Step, Between::Nearest, Between::Linear][choice % 3];
    options.tolerance = 1e-3;
    let Ok(found) = grade(&problem, &table, &options) else {
        return;
    };
    // No policy beats the optimum, and none loses more by one action than by all of them.
    let cost = found.average_cost;
    assert!(cost.low <= cost.high && found.optimal_average_cost.low.to_f64() <= cost.high);
    if let (Ok(residual), Ok(excess)) = (&found.bellman_residual, &found.worst_excess_cost) {
        assert!(residual.value.low <= excess.value.high);
    }
    for worst in [
        found.bellman_residual,
        found.worst_excess_cost,
        found.nash_regret,
    ]
    .iter()
    .flatten()
    {
        assert!(worst.value.low <= worst.value.high && !worst.value.to_string().is_empty());
    }
});
