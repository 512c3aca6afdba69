//! Conversions between the crate's types and those of the standard library and of `rug`.

use std::ops::RangeInclusive;

use deferlab::claims::{Answer, Coverage, Method, Outcome, Source, Verdict};
use deferlab::rug::{Float, Integer, Rational};
use deferlab::{
    Deadline, EquilibriumKind, Error, Mixture, Number, Problem, Real, Regime, Scalar, Waiting,
};

use crate::{model, real};

fn root(n: i32) -> Real {
    Real::from(n).sqrt()
}

#[test]
fn integers_and_fractions_convert_both_ways() {
    assert_eq!(
        Real::from(u128::MAX),
        real("340282366920938463463374607431768211455")
    );
    assert_eq!(i128::try_from(Real::from(i128::MIN)), Ok(i128::MIN));
    assert_eq!(u8::try_from(real("2.55e2")), Ok(255));
    for (refused, why) in [
        ("256", "from 0 to 255"),
        ("-1", "from 0 to 255"),
        ("1/2", "a whole number"),
    ] {
        assert!(
            u8::try_from(real(refused))
                .unwrap_err()
                .to_string()
                .ends_with(why)
        );
    }
    let fraction = Rational::from((-17, 20));
    assert_eq!(Real::from(&fraction), real("-0.85"));
    assert_eq!(Rational::try_from(real("-0.85")), Ok(fraction));
    // A product this long is not kept as a fraction.
    let power: Real = std::iter::repeat_n(Real::from(3), 2000).product();
    assert_eq!(
        Integer::try_from(power),
        Ok(Integer::u_pow_u(3, 2000).into())
    );
}

#[test]
fn a_fraction_is_recognised_however_it_was_computed() {
    let half = (root(2) + root(3) - (5 + 2 * root(6)).sqrt() + 1) / 2;
    assert_eq!(Rational::try_from(&half), Ok((1, 2).into()));
    let nearly = half + root(2) * real("1e-900");
    assert!(matches!(
        Rational::try_from(nearly),
        Err(Error::Undefined(_))
    ));
    let many: Real = (2..100).map(root).sum();
    assert!(matches!(Rational::try_from(many), Err(Error::Limit(_))));
}

#[test]
fn floats_convert_exactly_and_a_real_rounds_correctly() {
    assert_eq!(
        Real::try_from(0.1),
        Ok(real("3602879701896397/36028797018963968"))
    );
    assert_eq!(Real::try_from(-0.375_f32), Ok(real("-3/8")));
    assert_eq!(Real::try_from(Float::with_val(9, 2.5)), Ok(real("5/2")));
    for bad in [f64::NAN, f64::INFINITY] {
        assert!(Real::try_from(bad).is_err() && Real::try_from(Float::with_val(9, bad)).is_err());
    }
    for bits in [2, 53, 1000] {
        assert_eq!(root(3).to_float(bits), Ok(Float::with_val(bits, 3).sqrt()));
    }
    // With three bits the floats are 8, 10, 12 and 14. Intervals cannot see these ties.
    let (one, tiny) = (root(2) * root(2) / 2, real("1e-300"));
    let numbers = [
        &one * 9,
        &one * 11,
        &one * 9 + &tiny,
        &one * 11 - &tiny,
        &one * -11,
        &one - 1,
    ];
    let rounded = numbers.map(|value| value.to_float(3).unwrap().to_f64());
    assert_eq!(rounded, [8.0, 12.0, 10.0, 10.0, -12.0, 0.0]);
    assert!(one.to_float(0).is_err() && one.to_float(u32::MAX).is_err());
}

#[test]
fn a_real_has_the_operators_of_other_numbers() {
    let mut x = Real::default();
    x += root(2);
    x *= &root(8);
    x -= 1;
    x /= -&real("2");
    assert_eq!(x, real("-3/2"));
    assert_eq!([x.clone(), x].iter().sum::<Real>(), real("-3"));
}

#[test]
fn an_enum_reads_the_name_that_it_prints() {
    fn check<T>(value: T, name: &str)
    where
        T: std::str::FromStr<Err = Error> + std::fmt::Display + std::fmt::Debug + PartialEq,
    {
        assert_eq!(
            (value.to_string().as_str(), name.parse()),
            (name, Ok(value))
        );
        assert!("?".parse::<T>().unwrap_err().to_string().contains(name));
    }
    check(Waiting::Quadratic, "quadratic");
    check(Regime::EventuallyForever, "eventually-forever");
    check(EquilibriumKind::NeverDefer, "never-defer");
    check(Verdict::NotApplicable, "not-applicable");
    check(Method::BellmanArgmin, "bellman-argmin");
    check(Source::Draft, "draft");
    check(Outcome::Inconclusive, "inconclusive");
    check(Coverage::AllParameters, "all-parameters");
    check(Answer::Unknown, "unknown");
    assert_eq!(Deadline::try_from(3), Ok(Deadline::Slots(3)));
    assert!(Deadline::try_from(0).is_err());
}

#[test]
fn bounds_are_rounded_outwards() {
    for d in ["0.1", "0.2", "0.3", "0.4", "1"] {
        let exact = Problem::from(model("1/2", "2", d))
            .solve(1e-9)
            .unwrap()
            .average_cost;
        let rounded = exact.to_f64();
        assert_eq!(rounded.high, rounded.low.next_up());
        assert!(
            rounded.low.to_real().unwrap() < exact.low
                && exact.high < rounded.high.to_real().unwrap()
        );
    }
    let whole = Problem::from(model("1/2", "2", "9"))
        .solve(1e-9)
        .unwrap()
        .average_cost;
    assert_eq!(RangeInclusive::from(whole.to_f64()), 2.0..=2.0);
}

#[test]
fn the_shares_of_a_mixture_sum_to_exactly_one_in_exact_numbers() {
    let rounded = Mixture::new([(1.0, 0.1), (2.0, 0.1), (3.0, 0.1)], 1.0).unwrap();
    let exact = Problem::from(rounded).to_real();
    assert!(exact.sizes().all(|(_, share)| *share == real("1/3")));
}
