//! Keeping the texts of stored evidence and examples.
//!
//! Their fields are `&'static str`, and a stored text may be one that this release has reworded. So each
//! different text that is read is kept, once, until the program ends.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use crate::{Error, Result};

const MOST_BYTES_IN_A_TEXT: usize = 4000;

/// This is many times what the texts of all claims take.
const MOST_TEXTS: usize = 20_000;

static KEPT: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());

pub(super) fn kept(text: &str) -> Result<&'static str> {
    keep_in(
        &mut KEPT.lock().unwrap_or_else(PoisonError::into_inner),
        text,
    )
}

fn keep_in(kept: &mut BTreeSet<&'static str>, text: &str) -> Result<&'static str> {
    if let Some(known) = kept.get(text) {
        return Ok(known);
    }
    if text.len() > MOST_BYTES_IN_A_TEXT || kept.len() == MOST_TEXTS {
        return Err(Error::Limit(format!(
            "a description, explanation or name may have {MOST_BYTES_IN_A_TEXT} bytes, and one program \
             may read {MOST_TEXTS} different ones"
        )));
    }
    let text: &'static str = Box::leak(text.into());
    kept.insert(text);
    Ok(text)
}

#[test]
fn a_text_is_kept_once_and_only_so_many_are() {
    let mut kept = BTreeSet::new();
    assert!(keep_in(&mut kept, &"a".repeat(MOST_BYTES_IN_A_TEXT + 1)).is_err());
    let texts: Vec<_> = (0..MOST_TEXTS)
        .map(|n| keep_in(&mut kept, &n.to_string()).unwrap())
        .collect();
    assert!(std::ptr::eq(keep_in(&mut kept, "7").unwrap(), texts[7]));
    assert!(keep_in(&mut kept, "new").is_err());
}
