//! The library's formulas as Coq definitions, and the tests that tie `proofs/` to the code.

use std::fs;

use crate::formulas::plans::{Plan, forever_relative_cost, forever_rule, forever_saving};
use crate::formulas::{self, Continuation};
use crate::symbolic::{Range, Symbol, coq};
use crate::{Affine, Model, Waiting};

const FILE: &str = "proofs/Formulas.v";

const HEAD: &str = "\
(** The library's formulas, operation for operation, as they come out when they are run on symbols.

    Do not edit: `UPDATE_FORMULAS=1 cargo test --lib export` writes this file. *)

From Coq Require Import Reals.
Open Scope R_scope.
";

/// Each Rust function, the variables that it takes after p, ψ and d, and its results by name.
type Formula = (&'static str, &'static str, Vec<(&'static str, Symbol)>);

fn formulas() -> Vec<Formula> {
    let v = |name| Symbol::variable(name, Range::above(0));
    let m = &Model::unchecked(v("p"), v("psi"), v("d"));
    let (later, rule, x) = (
        &Continuation {
            a: v("a"),
            b: v("b"),
        },
        &Affine::new(v("a"), v("b")),
        &v("x"),
    );
    let plan = &Plan {
        d: v("D"),
        t: v("T"),
        g: v("G"),
        h: v("H"),
    };
    let quadratic = &m.clone().with_waiting(Waiting::Quadratic);
    let other = &Plan {
        d: v("D'"),
        t: v("T'"),
        g: v("G'"),
        h: v("H'"),
    };
    let one = |name: &'static str, arguments, value| (name, arguments, vec![(name, value)]);
    let pair =
        |[a, b]: [&'static str; 2], pair: Continuation<Symbol>| vec![(a, pair.a), (b, pair.b)];
    let line = |[a, b]: [&'static str; 2], line: Affine<Symbol>| {
        vec![(a, line.slope), (b, line.intercept)]
    };
    let triple = |[d, t, g]: [&'static str; 3], plan: Plan<Symbol>| {
        vec![(d, plan.d), (t, plan.t), (g, plan.g)]
    };
    let first_reply = formulas::nash_sequence(m)
        .next()
        .expect("the sequence has no end");
    vec![
        one("renewal_mean", "", formulas::renewal_mean(m)),
        (
            "Continuation::rule",
            " a b x",
            vec![("one_step_rule", later.rule(m).at(x))],
        ),
        one("threshold", " a b", formulas::threshold(m, later)),
        one(
            "whole_threshold",
            " a b",
            formulas::whole_threshold(m, later),
        ),
        (
            "optimal_first",
            "",
            pair(["a_bar_first", "b_bar_first"], formulas::optimal_first(m)),
        ),
        (
            "optimal_step",
            " a b",
            pair(
                ["a_bar_step", "b_bar_step"],
                formulas::optimal_step(m, later),
            ),
        ),
        (
            "optimal_limit",
            "",
            pair(["a_bar_limit", "b_bar_limit"], formulas::optimal_limit(m)),
        ),
        one("limit_threshold", "", formulas::limit_threshold(m)),
        one("never_defer_bound", "", formulas::never_defer_bound(m)),
        one("always_defer_bound", "", formulas::always_defer_bound(m)),
        one("never_defer_border", "", formulas::never_defer_border(m)),
        one("always_defer_border", "", formulas::always_defer_border(m)),
        (
            "Plan::serve_now",
            "",
            triple(["first_D", "first_T", "first_G"], Plan::serve_now()),
        ),
        (
            "Plan::next",
            " D T G",
            triple(["next_D", "next_T", "next_G"], plan.next(m)),
        ),
        (
            "Plan::then",
            " D T G D' T' G'",
            triple(["then_D", "then_T", "then_G"], plan.then(other, m)),
        ),
        (
            "Plan::rule",
            " D T G x",
            vec![("plan_rule", plan.rule(m).at(x))],
        ),
        (
            "Plan::relative_cost",
            " D T G x",
            vec![("plan_relative_cost", plan.relative_cost(m).at(x))],
        ),
        (
            "Plan::epoch_to_next",
            " D T G",
            vec![("epoch_to_next", plan.epoch_to_next(m))],
        ),
        (
            "Plan::epoch_to_forever",
            " D T G",
            vec![("epoch_to_forever", plan.epoch_to_forever(m))],
        ),
        one("forever_rule", " x", forever_rule(m).at(x)),
        one(
            "forever_relative_cost",
            " x",
            forever_relative_cost(m).at(x),
        ),
        (
            "nash_sequence",
            "",
            line(["a_tilde_first", "b_tilde_first"], first_reply),
        ),
        (
            "nash_step",
            " a b",
            line(
                ["a_tilde_step", "b_tilde_step"],
                formulas::nash_step(m, rule),
            ),
        ),
        (
            "nash_limit",
            "",
            line(["a_tilde_limit", "b_tilde_limit"], formulas::nash_limit(m)),
        ),
        one("nash_threshold", "", formulas::nash_threshold(m)),
        one("lone_threshold", "", formulas::lone_threshold(m)),
        one("corner", "", formulas::corner(m)),
        (
            "optimal_limit, quadratic",
            "",
            pair(
                ["a_star_limit", "b_star_limit"],
                formulas::optimal_limit(quadratic),
            ),
        ),
        (
            "forever_rule, quadratic",
            " x",
            vec![("quadratic_rule", forever_rule(quadratic).at(x))],
        ),
        (
            "forever_saving, quadratic",
            "",
            vec![("quadratic_saving", forever_saving(quadratic))],
        ),
        (
            "nash_limit, quadratic",
            "",
            line(
                ["a_prime_limit", "b_prime_limit"],
                formulas::nash_limit(quadratic),
            ),
        ),
        (
            "Model::mean_cost_following",
            " a b x",
            vec![("mean_cost_following", m.mean_cost_following(rule, x))],
        ),
    ]
}

fn definitions() -> String {
    let mut text = HEAD.to_owned();
    for (source, arguments, results) in formulas() {
        text += &format!("\n(** From [{source}]. *)\n");
        for (name, value) in results {
            text += &format!("Definition {name} (p psi d{arguments} : R) : R :=\n");
            let mut line = String::from(" ");
            for word in (coq::term(&value) + ".").split(' ') {
                if line.len() + word.len() >= 100 {
                    text += &(std::mem::replace(&mut line, " ".into()) + "\n");
                }
                line += &format!(" {word}");
            }
            text += &(line + "\n");
        }
    }
    text
}

#[test]
fn the_coq_definitions_are_those_of_the_code() {
    let current = definitions();
    if std::env::var_os("UPDATE_FORMULAS").is_some() {
        fs::write(FILE, &current).unwrap();
    }
    assert!(
        fs::read_to_string(FILE).unwrap() == current,
        "{FILE} is stale: run `UPDATE_FORMULAS=1 cargo test --lib export`, then `proofs/check`"
    );
}

#[test]
fn each_theorem_that_is_named_exists() {
    let statements = fs::read_to_string("proofs/Statements.v").unwrap();
    let of_claims = super::catalogue::all().flat_map(|claim| claim.theorems);
    for name in of_claims.chain(super::OWN_THEOREMS.iter().map(|(name, _)| name)) {
        let heading = format!("Theorem {name} ");
        assert!(
            statements.lines().any(|line| line.starts_with(&heading)),
            "{name}"
        );
    }
    assert!(super::catalogue::all().all(|claim| !claim.theorems.is_empty()));
}
