//! `deferlab._native`: the library's calls, for the Python package in `deferlab/`.
//!
//! Numbers come in as text, which the library reads exactly. Results go out as JSON, from which the
//! package builds its classes, or as NumPy arrays. All mathematics is in the library.

mod answer;
mod call;
mod check;
mod curve;
mod numbers;
mod problem;
mod recheck;
mod replay;
mod simulate;
mod sweep;
mod verify;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        answer::{Answer, solve},
        check::{Graded, grade, situations},
        curve::Curve,
        recheck::recheck,
        replay::replay,
        simulate::simulate,
        sweep::sweep,
        verify::verify,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const MAX_ROWS: usize = deferlab::check::MAX_ROWS;
}
