//! Exact parsing, comparison and printing.

use deferlab::{Error, Number, Real, Scalar};
use rug::Integer;
use rug::ops::Pow;

use crate::real;

fn root(n: i32) -> Real {
    Real::int(n).sqrt()
}

#[test]
fn text_is_read_exactly() {
    for (text, top, bottom) in [
        ("0.85", 17, 20),
        ("27/8", 27, 8),
        ("1e-9", 1, 1_000_000_000),
        (" -.5E+1 ", -5, 1),
        ("+2.", 2, 1),
        ("0.1 / 0.3", 1, 3),
        ("-0", 0, 1),
    ] {
        assert_eq!(real(text), Real::ratio(top, bottom), "{text}");
    }
}

#[test]
fn anything_else_is_refused() {
    let long = "1".repeat(1001);
    let texts = [
        "",
        " ",
        ".",
        "-",
        "e5",
        "1e",
        "nan",
        "inf",
        "-inf",
        "0,85",
        "1/0",
        "1/2/3",
        "/2",
        "1e999999999",
        "1e-1001",
        "1e-2147483648",
        "1e99999999999999999999",
        "1_000",
        "1 000",
        "0x10",
        "--1",
        "1.-5",
        ".+5",
        "1.2.3",
        "½",
        "٣",
        "50%",
        &long,
    ];
    for text in texts {
        assert!(
            matches!(text.parse::<Real>(), Err(Error::Parse(_))),
            "{text}"
        );
    }
}

#[test]
fn equality_is_decided_through_nested_roots() {
    assert_eq!((5 + 2 * root(6)).sqrt(), root(2) + root(3));
    assert_eq!((3 - root(8)).sqrt(), root(2) - 1);
    assert_eq!(1 / (root(3) - root(2)), root(3) + root(2));
    assert_eq!((2 + root(2)).sqrt() * (2 - root(2)).sqrt(), root(2));
    assert_eq!((root(2) * root(2) - 2).sqrt(), Real::int(0));
}

#[test]
fn a_difference_of_1e_1000_is_seen() {
    let tiny = real("1e-1000");
    assert!((5 + 2 * root(6) + &tiny).sqrt() > root(2) + root(3));
    assert!((5 + 2 * root(6) - &tiny).sqrt() < root(2) + root(3));
    assert_eq!(
        (1 / ((2 + &tiny).sqrt() - root(2))).to_decimal(5).unwrap(),
        "2.8284e1000"
    );
}

#[test]
fn printing_rounds_to_nearest_and_drops_only_exact_zeros() {
    for (text, digits, expected) in [
        ("2.8", 20, "2.8"),
        ("2.80001", 4, "2.800"),
        ("2/3", 3, "0.667"),
        ("-2/3", 1, "-0.7"),
        ("0.125", 2, "0.12"),
        ("0.135", 2, "0.14"),
        ("9.995", 3, "10.0"),
        ("0.95", 1, "1"),
        ("123456", 3, "1.23e5"),
        ("120000", 3, "120000"),
        ("1e21", 3, "1e21"),
        ("0.000001", 3, "0.000001"),
        ("1.5e-7", 3, "1.5e-7"),
        ("0", 3, "0"),
    ] {
        assert_eq!(real(text).to_decimal(digits).unwrap(), expected);
    }
    assert_eq!(
        format!("{:>8.3}|{:<7.2}|", -root(2), root(3)),
        "   -1.41|1.7    |"
    );
}

#[test]
fn a_tie_hidden_in_roots_rounds_to_even_and_a_near_tie_does_not() {
    let one = root(2) * root(18) / 6;
    assert_eq!(one.to_decimal(30).unwrap(), "1");
    assert_eq!((&one / 8).to_decimal(2).unwrap(), "0.12");
    assert_eq!((&one / 8 + real("1e-900")).to_decimal(2).unwrap(), "0.13");
    assert_eq!((one - 1).to_decimal(5).unwrap(), "0");
}

#[test]
fn ten_thousand_digits_match_an_integer_square_root() {
    let twice = (Integer::from(8) * Integer::from(10).pow(2 * 9999)).sqrt();
    let nearest: Integer = (twice + 1) / 2;
    assert_eq!(
        root(2).to_decimal(10_000).unwrap().replace('.', ""),
        nearest.to_string()
    );
    assert!(root(2).to_decimal(10_001).is_err() && root(2).to_decimal(0).is_err());
}

#[test]
fn a_near_tie_is_not_expanded_into_a_huge_fraction() {
    // Written out, this power would take some 1e15 bits.
    let power = (0..40).fold(1 + real("1e-300"), |x, _| x.squared());
    assert_eq!(power.to_decimal(3).unwrap(), "1.00");
}

#[test]
fn a_long_recursion_does_not_overflow_the_stack() {
    let sum = (0..200_000).fold(root(2), |sum, _| sum + 1);
    assert_eq!(sum.to_decimal(10).unwrap(), "200001.4142");
}

#[test]
fn conversions_keep_the_value() {
    assert_eq!(real("0.1").to_f64(), 0.1);
    assert_eq!(root(2).to_f64(), std::f64::consts::SQRT_2);
    assert_eq!(0.375.to_real(), Some(real("3/8")));
    assert_eq!(f64::NAN.to_real(), None);
}
