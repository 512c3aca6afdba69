//! Log files. The last two bytes choose the options.

#![no_main]

use std::time::Duration;

use deferlab::trace::{DateOrder, DecimalMark, Log, ReadOptions, TimeUnit};
use flate2::Compression;
use flate2::read::GzEncoder;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((file, &choice)) = input.split_last_chunk() else {
        return;
    };
    let has = |bit: u8| u16::from_be_bytes(choice) >> bit & 1 == 1;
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
    options.skip_bad_rows = has(7);
    options.swap_day_and_month = has(8);
    options.ignore_zone_names = has(9);
    options.sheet = (has(10) && has(11)).then(|| "items".into());
    let slot = Duration::from_micros(if has(6) { 1 } else { 366 * 86_400_000_000 });
    let read = Log::read(file, slot, &options);
    // No change of a few bytes leaves gzip whole, so it is put on here.
    if has(12) && has(13) && !file.starts_with(b"\x1f\x8b") {
        let packed = GzEncoder::new(file, Compression::fast());
        assert_eq!(Log::read(packed, slot, &options), read);
    }
    match read {
        Ok(log) => {
            assert!(log.busy_slots().len() + log.zero_sizes() <= log.requests());
            assert!(
                log.span()
                    .iter()
                    .all(|&slot| !log.start_of(slot).is_empty())
            );
            assert!(!format!("{:?}", log.fit()).contains("NaN"));
            assert!(options.skip_bad_rows || log.skipped().is_empty());
            let mut sentences = log.notes().iter().chain(log.warnings());
            assert!(!sentences.any(|sentence| sentence.contains(char::is_control)));
            assert!(!log.first_and_last_time().contains(&String::new()));
        }
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
});
