//! The limits on what a small file may unpack to.

use crate::{Error, Result};

/// A limit on what a file may unpack to: a fixed number of megabytes, plus a multiple of the file's
/// own size.
#[derive(Clone, Copy)]
pub(super) struct Expansion {
    /// What is measured.
    what: &'static str,
    megabytes: u64,
    times: u64,
    mend: &'static str,
}

/// A log of ten million equal rows stays within this.
pub(super) const GZIP: Expansion = Expansion {
    what: "this compressed file unpacks to",
    megabytes: 256,
    times: 250,
    mend: "if it is meant to be so large, unpack it first",
};

/// Much of this is held in memory.
pub(super) const WORKBOOK_PARTS: Expansion = Expansion {
    what: "this workbook unpacks to",
    megabytes: 128,
    times: 30,
    mend: "save it as CSV",
};

/// A workbook stores a text once, however many cells repeat it.
pub(super) const WORKBOOK_CELLS: Expansion = Expansion {
    what: "the cells of this workbook hold",
    ..WORKBOOK_PARTS
};

/// The most cells in the rectangles that the sheets of an xls or ods workbook fill. Those formats are
/// read into memory whole, with their empty cells.
pub(super) const MOST_CELLS: u64 = 5_000_000;

pub(super) fn too_many_cells() -> Error {
    Error::Limit(format!(
        "this workbook spans more than the limit of {MOST_CELLS} cells for xls and ods; save the log \
         as xlsx or CSV"
    ))
}

impl Expansion {
    pub fn most(self, packed: u64) -> u64 {
        (self.megabytes << 20) + self.times * packed
    }

    pub fn check(self, packed: u64, unpacked: u64) -> Result<()> {
        if unpacked <= self.most(packed) {
            return Ok(());
        }
        Err(Error::Limit(format!(
            "{} more than the limit of {} MB plus {} times the size of the file; {}",
            self.what, self.megabytes, self.times, self.mend
        )))
    }
}
