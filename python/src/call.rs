//! Running the library off the interpreter's thread, so that other threads go on and Ctrl-C is heard.

use std::any::Any;
use std::fs::File;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Mutex, mpsc};
use std::time::Duration;

use deferlab::Interrupt;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// How often a waiting call lets Python handle its signals.
const PATIENCE: Duration = Duration::from_millis(20);

/// The stack of a program's main thread, on which the command line runs the same code.
const STACK_BYTES: usize = 8 << 20;

/// Why a call gave no result. It becomes a `ValueError`.
#[derive(Clone)]
pub struct Refusal(pub String);

pub type Result<T> = std::result::Result<T, Refusal>;

pub fn refuse<T>(reason: impl Into<String>) -> Result<T> {
    Err(Refusal(reason.into()))
}

impl From<deferlab::Error> for Refusal {
    fn from(error: deferlab::Error) -> Self {
        Self(error.to_string())
    }
}

impl From<Refusal> for PyErr {
    fn from(Refusal(reason): Refusal) -> Self {
        PyValueError::new_err(reason)
    }
}

/// The file at `path`, or else `text`, as input that checks for an interruption whenever it is read.
pub fn open<'a>(path: Option<&Path>, text: &'a str) -> Result<impl Read + use<'a>> {
    Ok(Watched(match path {
        None => Box::new(text.as_bytes()),
        Some(path) if path.is_dir() => {
            let name = path.display();
            return refuse(format!("cannot read {name}: it is a folder; name a file"));
        }
        Some(path) => Box::new(File::open(path).or_else(|why| {
            let name = path.display();
            refuse(format!("cannot read {name}: {why}; check its name"))
        })?),
    }))
}

struct Watched<'a>(Box<dyn Read + 'a>);

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        Interrupt::check();
        self.0.read(buffer)
    }
}

/// The threads of one call. Rayon's global pool will not do: a forked child inherits it without its
/// threads, and would wait on it for ever.
struct Workers {
    pool: ThreadPool,
    interrupt: Interrupt,
    process: u32,
}

/// The workers of the last call that finished. They are locked only while attached to the interpreter.
static IDLE: Mutex<Option<Workers>> = Mutex::new(None);

impl Workers {
    fn take() -> PyResult<Self> {
        let process = std::process::id();
        match IDLE.try_lock().ok().and_then(|mut idle| idle.take()) {
            Some(workers) if workers.process == process => return Ok(workers),
            // Dropping it would signal threads that exist only in the parent.
            inherited => std::mem::forget(inherited),
        }
        let interrupt = Interrupt::default();
        let watched = interrupt.clone();
        let pool = ThreadPoolBuilder::new()
            .stack_size(STACK_BYTES)
            .thread_name(|_| "deferlab".into())
            .start_handler(move |_| watched.watch())
            .build()
            .map_err(|why| PyRuntimeError::new_err(format!("cannot start threads: {why}")))?;
        Ok(Self {
            pool,
            interrupt,
            process,
        })
    }

    fn release(self) {
        if let Ok(mut idle) = IDLE.try_lock() {
            idle.get_or_insert(self);
        }
    }
}

/// The result of `work`, which runs without the interpreter's lock. If a signal's handler raises an
/// exception, that is returned at once, and the work ends at its next [`Interrupt::check`].
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let workers = Workers::take()?;
    let (sender, mut receiver) = mpsc::channel();
    workers.pool.spawn(move || {
        // After an interruption nobody receives this.
        let _ = sender.send(catch_unwind(AssertUnwindSafe(work)));
    });
    loop {
        let waiting = &mut receiver;
        if let Ok(outcome) = py.detach(move || waiting.recv_timeout(PATIENCE)) {
            workers.release();
            return Ok(outcome.map_err(fault)??);
        }
        if let Err(interruption) = py.check_signals() {
            workers.interrupt.raise();
            return Err(interruption);
        }
    }
}

/// A panic, as an exception that `except Exception` catches.
fn fault(cause: Box<dyn Any + Send>) -> PyErr {
    let text = cause.downcast_ref::<String>().map(String::as_str);
    let text = text.or(cause.downcast_ref::<&str>().copied());
    PyRuntimeError::new_err(format!(
        "deferlab has a bug, which this call met: {}",
        text.unwrap_or("no reason was given")
    ))
}
