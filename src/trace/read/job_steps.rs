//! Slurm's `sacct` lists each step of a job below the job. A step repeats work, and is no request.

use super::row::Row;

pub(super) struct JobSteps {
    /// The column of job ids.
    column: usize,
    last_job: String,
    pub count: usize,
}

impl JobSteps {
    /// For a table whose header has `sacct`'s name for the job ids.
    pub fn under(header: &Row) -> Option<Self> {
        let is_id = |name: &str| {
            ["JobID", "JobIDRaw"]
                .iter()
                .any(|id| name.eq_ignore_ascii_case(id))
        };
        Some(Self {
            column: (0..header.cells.len()).find(|&index| is_id(header.cell(index)))?,
            last_job: String::new(),
            count: 0,
        })
    }

    /// Whether the next row is a step: one with an id such as 70.batch, or 70.0 below the job 70.
    pub fn takes(&mut self, row: &Row) -> bool {
        let id = row.cell(self.column);
        let is_step = id
            .split_once('.')
            .is_some_and(|(job, step)| job == self.last_job || matches!(step, "batch" | "extern"));
        if is_step {
            self.count += 1;
        } else {
            id.clone_into(&mut self.last_job);
        }
        is_step
    }
}
