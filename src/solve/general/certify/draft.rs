//! The function and the policy of a certificate, for all the states that can occur.

use std::collections::BTreeMap;

use rug::Rational;

use super::fractions::{self, rounded};
use super::slots::Slots;
use crate::Result;
use crate::certificate::{Certificate, Context, Occasion, Terms, check_pieces};
use crate::model::CostFunction;
use crate::number::Number;

/// Each context that can occur, and the most work that can be pending in it.
fn contexts(terms: &Terms) -> BTreeMap<Context, Rational> {
    let mut tops = BTreeMap::from([(terms.start(), Rational::new())]);
    let mut unvisited = vec![terms.start()];
    while let Some(context) = unvisited.pop() {
        for (arrival, _) in terms.arrivals(&context) {
            let occasion = context.then(arrival);
            let top = tops
                .entry(terms.next(&occasion))
                .or_insert_with_key(|next| {
                    unvisited.push(next.clone());
                    Rational::new()
                });
            *top = terms.allowance(&occasion).max(top.clone());
        }
    }
    tops
}

/// A certificate that lacks only its bounds. It is made from the solver's costs, in the arithmetic
/// `S`.
pub(super) fn draft<S: Number>(
    terms: &Terms,
    by_request: &[CostFunction<f64>],
) -> Result<Certificate> {
    let tops = contexts(terms);
    let slots = Slots::<S>::new(terms, by_request, &tops)?;
    let (mut costs, mut loads) = (BTreeMap::new(), BTreeMap::<Occasion, Rational>::new());
    for (context, top) in &tops {
        costs.insert(context.clone(), fractions::cost(slots.cost(context), top));
        for (arrival, _) in terms.arrivals(context) {
            let load = loads.entry(context.then(arrival)).or_default();
            *load = (terms.work(arrival) + top).max(load.clone());
        }
    }
    let (mut policy, mut pieces) = (BTreeMap::new(), 0);
    let cost_pieces = costs.values().map(Vec::len).sum();
    for (occasion, top) in loads {
        let rule = fractions::rule(
            terms,
            &occasion,
            &slots.rule(&occasion, &rounded(&top)),
            &top,
        );
        pieces += rule.len();
        check_pieces(cost_pieces, pieces, terms.sizes.len())?;
        policy.insert(occasion, rule);
    }
    Ok(Certificate {
        problem: terms.clone(),
        bounds: Default::default(),
        busy_offsets: Default::default(),
        costs,
        policy,
    })
}
