//! Numbers, ranges, deadlines, demands and lengths of slots.

#![no_main]

use deferlab::trace::parse_slot;
use deferlab::{Mixture, Number, Real, Sweep};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(number) = text.parse::<Real>() {
        if let Ok(float) = text.trim().parse::<f64>() {
            let ours = number.to_f64();
            assert!((float.next_down()..=float.next_up()).contains(&ours));
        }
        let printed = number.to_decimal(17).unwrap();
        if let Ok(again) = printed.parse::<Real>() {
            let error = (again - &number) * 100_000_000 * 100_000_000;
            assert!(&error * &error <= &number * &number);
        }
    }
    for [p, psi, d] in [[text, "2", "1"], ["0.5", text, "1"], ["0.5", "2", text]] {
        if let Ok(sweep) = Sweep::parse(p, psi, d, None) {
            for index in [0, sweep.rows() / 2, sweep.rows() - 1] {
                let ratio: f64 = sweep.row(index).unwrap()[5].parse().unwrap();
                assert!((1.0..1.3).contains(&ratio));
            }
        }
    }
    if let Ok(sweep) = Sweep::parse_bursts(text, "0.5", "2", "1", None) {
        assert_eq!(sweep.row(0).unwrap().len(), sweep.columns().len());
    }
    // With no requests, every deadline has a closed form.
    let idle = Sweep::parse("0", "2", "1", None).unwrap();
    if let Ok(sweep) = idle.with_deadlines(text) {
        assert_eq!(sweep.row(sweep.rows() - 1).unwrap()[3], "0");
    }
    if let Ok(mixture) = Mixture::parse(&text.split(' ').collect::<Vec<_>>(), "1") {
        assert!(*mixture.mean().arrival_probability() <= Real::ratio(1, 1));
    }
    if let Ok(length) = parse_slot(text) {
        assert_eq!(parse_slot(&format!("{}ns", length.as_nanos())), Ok(length));
    }
});
