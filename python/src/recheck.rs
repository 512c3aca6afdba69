//! `recheck`: checking a certificate.

use std::path::PathBuf;

use deferlab::Interrupt;
use deferlab::certificate::Certificate;
use pyo3::prelude::*;
use serde_json::json;

use crate::call::run;

#[pyfunction]
pub fn recheck(py: Python<'_>, file: PathBuf) -> PyResult<String> {
    run(py, move || {
        let certificate = Certificate::read(file)?;
        Interrupt::check();
        let failure = certificate.check().err().map(|flaw| flaw.to_string());
        let result = json!({
            "valid": failure.is_none(),
            "problem": certificate.problem_in_words(),
            "average_cost_bounds": certificate.bounds(),
            "pieces": certificate.pieces(),
            "failure": failure,
        });
        Ok(result.to_string())
    })
}
