//! The algebra never proves a false goal, and does prove those that its method covers.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::polynomial::Polynomial;
use super::{Decision, Goal, Range, Symbol, decide};
use crate::{Real, Scalar};

fn answer(goal: Goal) -> &'static str {
    match decide(&goal) {
        Decision::Proved => "proved",
        Decision::Refuted(_) => "refuted",
        Decision::Unknown => "unknown",
    }
}

#[test]
fn ends_divisors_and_roots_are_respected() {
    let x = &Symbol::variable("x", Range::between(0, 1));
    let y = &Symbol::variable("y", Range::between(0, 1).closed());
    let z = &Symbol::variable("z", Range::above(0));
    let root_of_square = |v: Symbol| v.squared().sqrt();
    for (expected, goal) in [
        ("proved", Goal::less(0, x * (1 - x))),
        ("refuted", Goal::less(0, y)),
        ("refuted", Goal::less(y, 1)),
        (
            "refuted",
            Goal::equal(x, Symbol::variable("w", Range::between(0, 1))),
        ),
        ("proved", Goal::less(0, y + x)),
        ("proved", Goal::less(0, z * z - z + 1)),
        ("proved", Goal::less(0, 10 * (2 * x - 1).squared() + 1)),
        ("proved", Goal::equal(x / x, 1)),
        ("refuted", Goal::equal(y / y, 1)),
        ("refuted", Goal::equal((x - x) * (1 / (x - x)), 0)),
        ("proved", Goal::less(1 / (x - 1), -1)),
        ("proved", Goal::equal(root_of_square(x - 1), 1 - x)),
        ("refuted", Goal::equal(root_of_square(x - 1), x - 1)),
        ("refuted", Goal::equal(root_of_square(2 * x - 1), 2 * x - 1)),
        ("refuted", Goal::equal((-(x * x)).sqrt(), x)),
        // False at x = 1/3 alone, which is no sample.
        ("unknown", Goal::less(0, (3 * x - 1).squared())),
        ("unknown", Goal::equal((3 * x - 1) / (3 * x - 1), 1)),
        // True, but beyond the method.
        ("unknown", Goal::less(x, x.clone().sqrt())),
        (
            "unknown",
            Goal::equal(x, Symbol::variable("x", Range::above(5))),
        ),
    ] {
        assert_eq!(answer(goal.clone()), expected, "{goal:?}");
    }
}

#[test]
fn a_witness_lies_in_the_ranges_and_says_how_the_goal_fails() {
    let x = &Symbol::variable("x", Range::between(2, 6));
    let z = &Symbol::variable("z", Range::above(5));
    let witness = |goal: Goal| match decide(&goal) {
        Decision::Refuted(witness) => witness,
        other => panic!("{other:?}"),
    };
    // Of the samples 4, 3, 5, … of x and 6, 16/3, 8, … of z, the first pair that fails is the third of each.
    let found = witness(Goal::less(x * z, 39));
    assert_eq!(found.values(), [("x", Real::int(5)), ("z", Real::int(8))]);
    assert_eq!(found.to_string(), "the left side less the right is 1");
    assert_eq!(
        witness(Goal::less(0, 1 / (x - 4))).to_string(),
        "it is undefined"
    );
}

#[test]
fn the_degree_is_raised_only_while_the_terms_stay_few() {
    let names = ["a", "b", "c", "d", "e", "f", "g", "h"];
    let goal = |others: usize| {
        let [first, rest @ ..] = names.map(|name| Symbol::variable(name, Range::above(0)));
        // The first factor needs the degree raised by 4. Each other one multiplies the terms by 6.
        let factor = &first * &first - &first + 1;
        Goal::less(
            0,
            rest[..others]
                .iter()
                .fold(factor, |product, other| product * other),
        )
    };
    assert_eq!(
        [4, 5].map(|others| answer(goal(others))),
        ["proved", "unknown"]
    );
}

struct Draw(ChaCha8Rng);

impl Draw {
    fn new() -> Self {
        Self(ChaCha8Rng::seed_from_u64(1))
    }

    fn below(&mut self, count: u32) -> i32 {
        (self.0.next_u32() % count) as i32
    }

    fn polynomial(&mut self) -> Polynomial {
        (0..1 + self.below(4)).fold(Polynomial::default(), |sum, _| {
            let coefficient = Polynomial::constant((self.below(11) - 5, 1 + self.below(3)));
            let term = (0..self.below(4)).fold(coefficient, |term, _| {
                term.times(&Polynomial::variable(self.below(3) as usize))
            });
            sum.plus(&term)
        })
    }

    /// An expression, with its values at [`points`] where it has any.
    fn expression(&mut self, depth: u32) -> (Symbol, Vec<Option<Real>>) {
        if depth == 0 {
            let (choice, n) = (self.below(5) as usize, self.below(7) - 3);
            let ranges = [
                ("x", Range::between(0, 1)),
                ("y", Range::between(-1, 2).closed()),
                ("z", Range::above(1)),
            ];
            return match ranges.get(choice) {
                Some((name, range)) => (
                    Symbol::variable(name, range.clone()),
                    points().map(|point| Some(point[choice].clone())).collect(),
                ),
                None => (
                    Symbol::int(n),
                    points().map(|_| Some(Real::int(n))).collect(),
                ),
            };
        }
        let shallower = self.below(depth) as u32;
        let ((a, left), (b, right), operator) = (
            self.expression(depth - 1),
            self.expression(shallower),
            self.below(5),
        );
        fn apply<S: Scalar>(operator: i32, a: S, b: S) -> S {
            match operator {
                0 => a + b,
                1 => a - b,
                2 => a * b,
                3 => a / b,
                _ => a.squared().sqrt() - b,
            }
        }
        let values = left.into_iter().zip(right).map(|(a, b)| {
            Some(apply(
                operator,
                a?,
                b.filter(|b| operator != 3 || *b != Real::int(0))?,
            ))
        });
        (apply(operator, a, b), values.collect())
    }
}

/// Points that the search for a witness does not try, and at which small expressions are often 0.
fn points() -> impl Iterator<Item = [Real; 3]> {
    let sixths = |values: &'static [i64]| values.iter().map(|&n| Real::ratio(n, 6));
    sixths(&[1, 2, 4]).flat_map(move |x| {
        sixths(&[-6, -2, 0, 2, 6, 12]).flat_map(move |y| {
            let x = x.clone();
            sixths(&[9, 18, 6000]).map(move |z| [x.clone(), y.clone(), z])
        })
    })
}

#[test]
fn what_is_proved_holds_at_every_point_tried() {
    let (mut draw, mut proofs) = (Draw::new(), [0; 3]);
    for _ in 0..1500 {
        let (symbol, values) = draw.expression(3);
        let goals = [
            (-1, Goal::less(&symbol, 0)),
            (0, Goal::equal(&symbol, 0)),
            (1, Goal::less(0, &symbol)),
        ];
        for (sign, goal) in goals {
            if matches!(decide(&goal), Decision::Proved) {
                proofs[(sign + 1) as usize] += 1;
                let agrees = |value: &Option<Real>| {
                    value
                        .as_ref()
                        .is_some_and(|value| value.cmp(&Real::int(0)) as i32 == sign)
                };
                assert!(values.iter().all(agrees), "{}", super::coq::term(&symbol));
            }
        }
    }
    assert!(proofs.iter().all(|&count| count > 20), "{proofs:?}");
}

#[test]
fn the_laws_of_a_field_are_proved_wherever_the_terms_are_defined() {
    let (mut draw, mut defined) = (Draw::new(), 0);
    for _ in 0..300 {
        let [a, b, c] = &[0; 3].map(|_| draw.expression(2).0);
        if [a, b, &(1 / c)]
            .iter()
            .all(|&term| answer(Goal::equal(term, term)) == "proved")
        {
            defined += 1;
            let (left, right) = ((a + b) * (a - b) / c, a * (a / c) - b * b / c);
            assert_eq!(answer(Goal::equal(&left, &right)), "proved");
            assert_eq!(
                answer(Goal::equal(left, right + Symbol::int(1) / 1_000_000)),
                "refuted"
            );
        }
    }
    assert!(defined > 30, "{defined}");
}

#[test]
fn division_and_roots_undo_multiplication_and_nothing_else() {
    let mut draw = Draw::new();
    for _ in 0..2000 {
        let (a, b) = (draw.polynomial(), draw.polynomial());
        if !b.is_zero() {
            assert_eq!(a.times(&b).divided_by(&b), Some(a.clone()));
        }
        assert!(
            a.divided_by(&b)
                .is_none_or(|quotient| quotient.times(&b) == a),
            "{a:?} {b:?}"
        );
        assert!(
            a.times(&a)
                .root()
                .is_some_and(|root| root == a || root == a.scaled(-1)),
            "{a:?}"
        );
        let near = a.times(&a).plus(&b);
        assert!(
            near.root().is_none_or(|root| root.times(&root) == near),
            "{near:?}"
        );
    }
}
