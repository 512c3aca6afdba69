//! Log files. The last byte chooses the options.

#![no_main]

use std::time::Duration;

use deferlab::trace::{DateOrder, DecimalMark, Log, ReadOptions, TimeUnit};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, file)) = input.split_last() else {
        return;
    };
    let has = |bit: u8| choice >> bit & 1 == 1;
    let mut options = ReadOptions::default();
    options.time = has(0).then(|| if has(1) { "1+2" } else { "1" }.into());
    options.unit_sizes = has(2);
    options.decimal = has(3).then_some(DecimalMark::Comma);
    options.date_order = has(4).then_some(if has(1) {
        DateOrder::Ymd
    } else {
        DateOrder::Mdy
    });
    options.time_unit = has(5).then_some(if has(1) {
        TimeUnit::Seconds
    } else {
        TimeUnit::Excel
    });
    let slot = Duration::from_micros(if has(6) { 1 } else { 366 * 86_400_000_000 });
    match Log::read(file, slot, &options) {
        Ok(log) => {
            assert!(log.busy_slots().len() + log.zero_sizes() <= log.requests());
            assert!(
                log.span()
                    .iter()
                    .all(|&slot| !log.start_of(slot).is_empty())
            );
            assert!(!format!("{:?}", log.fit()).contains("NaN"));
        }
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
});
