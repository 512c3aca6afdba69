//! An expression in the syntax of Coq's real numbers, operation for operation.

use super::symbol::{Node, Operator, Symbol};

pub(crate) fn term(symbol: &Symbol) -> String {
    within(symbol, 0)
}

/// The term, in brackets if it binds less tightly than `least`: 1 for sums, and 2 for products.
fn within(symbol: &Symbol, least: u8) -> String {
    let (text, binding) = match &*symbol.0 {
        Node::Integer(n) => (n.to_string(), if *n < 0 { 0 } else { 4 }),
        Node::Variable(name, _) => ((*name).into(), 4),
        Node::Root(inner) => (format!("sqrt {}", within(inner, 4)), 3),
        Node::Binary(operator, left, right) => {
            let (sign, binding) = match operator {
                Operator::Add => ('+', 1),
                Operator::Sub => ('-', 1),
                Operator::Mul => ('*', 2),
                Operator::Div => ('/', 2),
            };
            (
                format!(
                    "{} {sign} {}",
                    within(left, binding),
                    within(right, binding + 1)
                ),
                binding,
            )
        }
    };
    if binding < least {
        format!("({text})")
    } else {
        text
    }
}

#[test]
fn brackets_keep_the_order_of_operations() {
    use crate::Scalar;
    let x = &Symbol::variable("x", super::Range::above(0));
    let formula = (x - (x - 1)) / (x * -2) - (x + 1).sqrt().sqrt() * x / x.clone().sqrt();
    assert_eq!(
        term(&formula),
        "(x - (x - 1)) / (x * (-2)) - sqrt (sqrt (x + 1)) * x / sqrt x"
    );
}
