//! One parameter's values in a sweep: a number, or `FROM:TO:COUNT`.

use crate::number::{abs, max};
use crate::{Error, Number, Real, Result, Scalar};

/// The most values of one parameter.
const MOST_VALUES: u32 = 1_000_000_000;

/// Evenly spaced values, with both ends among them.
#[derive(Clone, Debug)]
pub(super) struct Range {
    pub ends: [Real; 2],
    rounded_ends: [f64; 2],
    pub count: u32,
}

impl Range {
    /// Reads the range of the parameter `name`.
    pub fn parse(name: &'static str, text: &str) -> Result<Self> {
        let refuse = |why: &str| {
            let accepts = format!("a number, or a range FROM:TO:COUNT such as 0:1:101 ({why})");
            Error::out_of_range(name, accepts)
        };
        let number = |text: &str| text.parse::<Real>().map_err(|why| refuse(&why.to_string()));
        let (ends, count) = match *text.splitn(4, ':').collect::<Vec<_>>() {
            [value] => ([number(value)?, number(value)?], Real::int(1)),
            [from, to, count] => ([number(from)?, number(to)?], number(count)?),
            _ => return Err(refuse("a range has three parts")),
        };
        let whole = count.to_f64().round() as u32;
        if !(1..=MOST_VALUES).contains(&whole) || count != Real::ratio(whole.into(), 1) {
            return Err(refuse(&format!(
                "COUNT is how many values there are: a whole number from 1 to {MOST_VALUES}"
            )));
        }
        if whole == 1 && ends[0] != ends[1] {
            return Err(refuse("two different ends need a COUNT of at least 2"));
        }
        Ok(Self {
            rounded_ends: ends.each_ref().map(Number::to_f64),
            ends,
            count: whole,
        })
    }

    pub fn exact(&self, index: u32) -> Real {
        self.between(&self.ends, index)
    }

    /// The value within a few units in the last place.
    pub fn rounded(&self, index: u32) -> f64 {
        self.between(&self.rounded_ends, index)
    }

    /// A weighted mean, in which nothing cancels.
    fn between<S: Scalar>(&self, [from, to]: &[S; 2], index: u32) -> S {
        let (done, steps) = (index as i32, self.count as i32 - 1);
        match index {
            0 => from.clone(),
            _ if done == steps => to.clone(),
            _ => (S::int(steps - done) * from + S::int(done) * to) / S::int(steps),
        }
    }

    /// Whether values that differ lie at least `share` of the largest apart.
    pub fn is_coarser_than(&self, share: &Real) -> bool {
        let [from, to] = &self.ends;
        from == to
            || abs(to - from) >= max(from.clone(), to.clone()) * share * (self.count as i32 - 1)
    }
}
