//! The reader and the checker of certificates.

#![no_main]

use deferlab::certificate::Certificate;
use deferlab::{Real, Scalar};

/// A problem among the seeds, whose least cost is 1/2 + √2.
const KNOWN: &str = "Each slot brings a request with probability 0.5. Its size is 2. It must be finished \
    within 2 slots, counting that of its arrival. A slot costs the square of the work served in it, plus \
    1 for each request";

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(certificate) = Certificate::from_json(text) else {
        return;
    };
    let problem = certificate.problem_in_words();
    if let Ok(again) = Certificate::from_json(&certificate.to_json()) {
        assert!(again == certificate);
    }
    match (
        certificate.check(),
        certificate.bounds().map(|end| end.parse::<Real>()),
    ) {
        (Err(flaw), _) => assert!(flaw.to_string().contains("state")),
        (Ok(()), [Ok(low), Ok(high)]) => {
            let known = Real::ratio(1, 2) + Real::int(2).sqrt();
            assert!(low <= high && high >= Real::int(0));
            assert!(!problem.starts_with(KNOWN) || (low..=high).contains(&known));
        }
        _ => {}
    }
});
