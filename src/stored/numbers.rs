//! The numbers of one stored value, as text.
//!
//! Floats are text too, as some readers of JSON, `serde_json` among them, can miss a float's last bit.

use crate::number::{Number, StepReader, StepWriter};
use crate::{Error, Result};

pub(super) fn is_exact<S: Number>() -> bool {
    S::rounding() == S::int(0)
}

#[derive(Default)]
pub(super) struct Writer(StepWriter);

impl Writer {
    /// The shortest decimal that gives a float back, or the term for an exact number.
    pub fn number<S: Number>(&mut self, value: &S) -> Result<String> {
        match is_exact::<S>().then(|| value.to_real()).flatten() {
            Some(exact) => self.0.term(&exact),
            None => Ok(format!("{:?}", value.to_f64())),
        }
    }

    /// The steps that the terms refer to.
    pub fn finish(self) -> Vec<String> {
        self.0.finish()
    }
}

pub(super) struct Reader(StepReader);

impl Reader {
    pub fn new(steps: &[String]) -> Result<Self> {
        StepReader::new(steps).map(Self)
    }

    /// A finite number.
    pub fn number<S: Number>(&mut self, text: &str) -> Result<S> {
        if is_exact::<S>() {
            return Ok(S::from_real(&self.0.number(text)?));
        }
        let value = text.parse().ok().and_then(S::from_finite);
        value.ok_or_else(|| Error::Parse(format!("'{text:.40}' is not a finite f64")))
    }
}
