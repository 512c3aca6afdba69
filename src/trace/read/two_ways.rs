//! A column that can be read in two ways, until a row rules one out.

use super::fault::Fault;

/// A cell: its row, and its text.
pub(crate) type Place = (u64, String);

/// The values so far under each reading. While the readings agree, only the first list is kept.
pub(crate) struct Column<T> {
    values: [Vec<T>; 2],
    /// The cell that ruled out each reading, if one has.
    ruled_out: [Option<Place>; 2],
    /// The first cell on which the two differ.
    disputed: Option<Place>,
}

/// A cell that no remaining reading allows.
pub(crate) struct Unreadable {
    pub fault: Fault,
    /// The earlier cell that ruled out a reading which this one would allow.
    pub unlike: Option<Place>,
}

/// A whole column.
pub(crate) struct Read<T> {
    /// The first reading that is left, and the values under it.
    pub way: usize,
    pub values: Vec<T>,
    /// The first cell on which the other differs, if that is left too.
    pub disputed: Option<Place>,
}

impl<T: Copy + PartialEq> Column<T> {
    pub fn new() -> Self {
        Self {
            values: [Vec::new(), Vec::new()],
            ruled_out: [None, None],
            disputed: None,
        }
    }

    /// Whether any reading that is left allows the next cell.
    pub fn admit(&self, cell: &[Result<T, Fault>; 2]) -> Result<(), Unreadable> {
        let last = usize::from(self.ruled_out[0].is_some());
        match (cell[last], cell[1 - last], &self.ruled_out[1 - last]) {
            (Ok(_), ..) | (_, Ok(_), None) => Ok(()),
            (Err(fault), other, earlier) => Err(Unreadable {
                fault,
                unlike: earlier.as_ref().filter(|_| other.is_ok()).cloned(),
            }),
        }
    }

    /// Adds a cell that was admitted.
    pub fn push(&mut self, cell: [Result<T, Fault>; 2], row: u64, text: &str) {
        let open = [0, 1].map(|way| cell[way].ok().filter(|_| self.ruled_out[way].is_none()));
        match open {
            [Some(first), Some(second)] => {
                if first != second && self.disputed.is_none() {
                    self.disputed = Some((row, text.into()));
                    self.values[1] = self.values[0].clone();
                }
                self.values[0].push(first);
                self.values[1].extend(self.disputed.is_some().then_some(second));
            }
            [Some(value), None] | [None, Some(value)] => {
                let lost = usize::from(open[0].is_some());
                if self.ruled_out[lost].is_none() {
                    self.ruled_out[lost] = Some((row, text.into()));
                    let second = std::mem::take(&mut self.values[1]);
                    if self.disputed.take().is_some() && lost == 0 {
                        self.values[0] = second;
                    }
                }
                self.values[0].push(value);
            }
            [None, None] => unreachable!("the cell was admitted"),
        }
    }

    pub fn finish(self) -> Read<T> {
        let [values, _] = self.values;
        Read {
            way: usize::from(self.ruled_out[0].is_some()),
            values,
            disputed: self.disputed,
        }
    }
}
