//! The record of how a number was computed, and its evaluation: on intervals, or exactly.
//!
//! A recursion of many steps makes a deep graph, so nothing here recurses, not even `drop`.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rug::Rational;

use super::budget::Work;
use super::interval::Interval;
use super::tower::{Surd, Tower, length};

/// The precision of a first attempt.
pub(super) const FIRST_BITS: u32 = 128;

/// Exact arithmetic is not tried until intervals of this precision have failed.
const EXACT_FROM_BITS: u32 = 512;

/// The largest budget on which exact arithmetic alone is tried.
const EXACT_UP_TO_BITS: u32 = 1 << 24;

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
}

/// A divisor or a radicand has had its sign decided, so its enclosures exclude zero.
pub(super) enum Form {
    Rational(Rational),
    Binary(Operator, [Arc<Node>; 2]),
    Root([Arc<Node>; 1]),
    Recipe(Recipe),
}

/// Makes the graphs of many numbers, each with the same value every time.
pub(super) trait Source: Send + Sync {
    fn graph(&self, index: usize) -> Arc<Node>;
}

/// A number whose graph is made when it is needed, and not kept.
pub(super) struct Recipe {
    /// The box keeps the pointer thin, and so a recipe no larger than a fraction.
    /// A source always gives the same values, so unwinding cannot leave it in a wrong state.
    source: AssertUnwindSafe<Arc<Box<dyn Source>>>,
    index: usize,
    /// Only exact arithmetic keeps the graph, as it needs all of it at once.
    kept: OnceLock<Arc<Node>>,
}

impl Recipe {
    pub fn new(source: &Arc<Box<dyn Source>>, index: usize) -> Self {
        Self {
            source: AssertUnwindSafe(Arc::clone(source)),
            index,
            kept: OnceLock::new(),
        }
    }

    pub fn graph(&self) -> Arc<Node> {
        let kept = self.kept.get().cloned();
        kept.unwrap_or_else(|| self.source.graph(self.index))
    }
}

pub(super) struct Node {
    pub form: Form,
    /// The tightest enclosure so far. Each new one lies within the last.
    enclosure: Mutex<Option<Arc<Interval>>>,
}

impl Node {
    pub fn new(form: Form) -> Arc<Self> {
        Work::Node.spend();
        let enclosure = Mutex::new(None);
        Arc::new(Self { form, enclosure })
    }

    pub fn operands(&self) -> &[Arc<Self>] {
        match &self.form {
            Form::Rational(_) => &[],
            Form::Binary(_, operands) => operands,
            Form::Root(operands) => operands,
            Form::Recipe(recipe) => recipe.kept.get().map_or(&[], std::slice::from_ref),
        }
    }

    fn slot(&self) -> MutexGuard<'_, Option<Arc<Interval>>> {
        self.enclosure
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn cached(&self, bits: u32) -> Option<Arc<Interval>> {
        self.slot().clone().filter(|known| known.bits() >= bits)
    }

    /// An enclosure computed with at least `bits` bits in every operation.
    pub fn enclose(&self, bits: u32) -> Arc<Interval> {
        let mut waiting = Vec::new();
        let mut node = self;
        loop {
            match node.enclose_from_operands(bits) {
                Ok(enclosure) => match waiting.pop() {
                    Some(parent) => node = parent,
                    None => return enclosure,
                },
                Err(operand) => waiting.push(std::mem::replace(&mut node, operand)),
            }
        }
    }

    /// One step of [`Self::enclose`]: the enclosure, or the operand that must come first.
    fn enclose_from_operands(&self, bits: u32) -> Result<Arc<Interval>, &Self> {
        if let Some(known) = self.cached(bits) {
            return Ok(known);
        }
        let fresh = Arc::new(match &self.form {
            Form::Rational(value) => Interval::around(value, bits),
            Form::Root([x]) => x.cached(bits).ok_or(&**x)?.root(bits),
            // The graph is new, so its enclosure need not lie within the last one.
            Form::Recipe(recipe) => {
                let fresh = recipe.graph().enclose(bits);
                fresh.intersection(self.cached(0).as_ref().unwrap_or(&fresh))
            }
            Form::Binary(operator, [x, y]) => {
                let (x, y) = (x.cached(bits).ok_or(&**x)?, y.cached(bits).ok_or(&**y)?);
                match operator {
                    Operator::Add => x.sum(&y, bits),
                    Operator::Sub => x.difference(&y, bits),
                    Operator::Mul => x.product(&y, bits),
                    Operator::Div => x.quotient(&y, bits),
                }
            }
        });
        // An enclosure has two ends, each of which is worked out and then kept in memory.
        Work::Node.spend();
        Work::Float(4 * bits).spend();
        let mut slot = self.slot();
        // Another thread may have stored a finer one meanwhile.
        if slot.as_ref().is_none_or(|known| known.bits() < bits) {
            *slot = Some(Arc::clone(&fresh));
        }
        Ok(fresh)
    }

    /// Doubles the precision until the enclosure has one sign.
    pub fn separate_from_zero(&self) {
        let mut bits = FIRST_BITS;
        while self.enclose(bits).sign().is_none() {
            bits *= 2;
        }
    }

    /// The exact sign.
    ///
    /// Intervals decide any number but zero, given enough precision. Exact arithmetic decides
    /// every number, at a cost that grows with the graph and exponentially with its roots. So
    /// the two take turns, on a budget that doubles.
    pub fn sign(&self) -> Ordering {
        if let Form::Rational(value) = &self.form {
            return value.cmp0();
        }
        let mut bits = FIRST_BITS;
        loop {
            if let Some(sign) = self.enclose(bits).sign() {
                return sign;
            }
            if bits >= EXACT_FROM_BITS
                && let Some(sign) = self.exact_sign(bits)
            {
                return sign;
            }
            bits *= 2;
        }
    }

    /// The graph with operands first, unless it is too large for a budget of `bits`. Its weight
    /// is the length of its longest fraction, doubled for each distinct root.
    fn schedule(&self, bits: u32) -> Option<Vec<&Self>> {
        let mut longest = 16;
        let (mut order, mut seen, mut roots) = (Vec::new(), HashSet::new(), HashSet::new());
        let mut stack = vec![(self, false)];
        while let Some((node, expanded)) = stack.pop() {
            Work::Node.spend();
            if expanded {
                order.push(node);
            } else if seen.insert(std::ptr::from_ref(node)) {
                match &node.form {
                    Form::Rational(value) => longest = longest.max(length(value)),
                    // Telling roots apart roughly is enough, as this only guesses at the cost.
                    Form::Root(_) => {
                        _ = roots.insert(node.enclose(FIRST_BITS).low.to_f64().to_bits())
                    }
                    Form::Recipe(recipe) => _ = recipe.kept.get_or_init(|| recipe.graph()),
                    Form::Binary(..) => {}
                }
                if seen.len() > 4 * bits as usize
                    || u64::from(longest) << roots.len() > 8 * u64::from(bits)
                {
                    return None;
                }
                stack.push((node, true));
                stack.extend(node.operands().iter().map(|operand| (&**operand, false)));
            }
        }
        Some(order)
    }

    /// The value in exact arithmetic, and the roots that it is written in; unless that would cost far
    /// more than intervals of `bits`.
    fn evaluate(&self, bits: u32) -> Option<(Surd, Tower)> {
        let most_roots = bits.ilog2() as usize - 5;
        let mut tower = Tower::default();
        let mut values: HashMap<*const Self, Surd> = HashMap::new();
        for node in self.schedule(bits)? {
            if tower.height() > most_roots {
                return None;
            }
            let known = |operand: &Arc<Self>| values.get(&Arc::as_ptr(operand));
            let value = match &node.form {
                Form::Rational(value) => Surd::Rational(value.clone()),
                Form::Root([x]) => tower.sqrt(known(x)?),
                Form::Recipe(recipe) => known(recipe.kept.get()?)?.clone(),
                Form::Binary(Operator::Add, [x, y]) => known(x)?.add(known(y)?),
                Form::Binary(Operator::Sub, [x, y]) => known(x)?.sub(known(y)?),
                Form::Binary(Operator::Mul, [x, y]) => tower.mul(known(x)?, known(y)?),
                Form::Binary(Operator::Div, [x, y]) => tower.div(known(x)?, known(y)?),
            };
            // Repeated squaring makes huge fractions from a small graph.
            if value.length() / 16 > bits {
                return None;
            }
            values.insert(node, value);
        }
        Some((values.remove(&std::ptr::from_ref(self))?, tower))
    }

    /// The value in exact arithmetic, unless the graph is too large for that.
    pub fn exact_value(&self) -> Option<Surd> {
        if let Form::Rational(value) = &self.form {
            return Some(Surd::Rational(value.clone()));
        }
        let mut budgets = (EXACT_FROM_BITS.ilog2()..=EXACT_UP_TO_BITS.ilog2()).map(|n| 1 << n);
        budgets.find_map(|bits| Some(self.evaluate(bits)?.0))
    }

    /// The sign by exact arithmetic, unless that would cost far more than intervals of `bits`.
    fn exact_sign(&self, bits: u32) -> Option<Ordering> {
        let (value, tower) = &self.evaluate(bits)?;
        // If a zero were wrongly given a sign, its enclosure would be refined for ever, so the
        // exact value is checked against the intervals.
        assert!(
            tower.enclose(value, bits).overlaps(&self.enclose(bits)),
            "exact arithmetic and intervals disagree; please report this"
        );
        Some(tower.sign(value))
    }

    fn release_operands(&mut self, orphans: &mut Vec<Self>) {
        if self.operands().is_empty() {
            return;
        }
        match std::mem::replace(&mut self.form, Form::Rational(Rational::new())) {
            Form::Rational(_) => {}
            Form::Binary(_, pair) => orphans.extend(pair.into_iter().filter_map(Arc::into_inner)),
            Form::Root([x]) => orphans.extend(Arc::into_inner(x)),
            Form::Recipe(recipe) => {
                orphans.extend(recipe.kept.into_inner().and_then(Arc::into_inner))
            }
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        self.release_operands(&mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            orphan.release_operands(&mut orphans);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::budget::within;

    /// 2 to this power, whose length as a fraction is 2 more.
    fn two_to(power: u32) -> Arc<Node> {
        Node::new(Form::Rational(Rational::from(1) << power))
    }

    fn join(operator: Operator, x: &Arc<Node>, y: &Arc<Node>) -> Arc<Node> {
        Node::new(Form::Binary(operator, [Arc::clone(x), Arc::clone(y)]))
    }

    fn sum_of_roots(numbers: &[i32]) -> Arc<Node> {
        let root = |&n: &i32| Node::new(Form::Root([Node::new(Form::Rational(n.into()))]));
        let roots = numbers.iter().map(root);
        roots.fold(two_to(0), |sum, root| join(Operator::Add, &sum, &root))
    }

    #[test]
    fn exact_arithmetic_takes_graphs_up_to_its_budget() {
        let chain = |nodes| (1..nodes).fold(two_to(0), |x, _| join(Operator::Add, &x, &x));
        let is_taken = |node: Arc<Node>| node.schedule(16).is_some();
        assert_eq!([64, 65].map(chain).map(is_taken), [true, false]);
        assert_eq!([126, 127].map(two_to).map(is_taken), [true, false]);
        assert_eq!(
            [&[2, 3, 5][..], &[2, 3, 5, 7]]
                .map(sum_of_roots)
                .map(is_taken),
            [true, false]
        );
    }

    #[test]
    fn exact_arithmetic_gives_up_at_too_many_roots_or_too_long_a_result() {
        let is_decided = |node: Arc<Node>| node.exact_sign(128).is_some();
        assert_eq!(
            [&[2, 3][..], &[2, 3, 5], &[2, 3, 5, 7]]
                .map(sum_of_roots)
                .map(is_decided),
            [true, false, false]
        );
        let with_length = |length: u32| {
            let factor = two_to(1000);
            join(
                Operator::Mul,
                &join(Operator::Mul, &factor, &factor),
                &two_to(length - 2002),
            )
        };
        assert_eq!([2063, 2064].map(with_length).map(is_decided), [true, false]);
    }

    #[test]
    fn an_enclosure_is_paid_for_and_refined_by_doubling() {
        let cost = |allowance| {
            let one = two_to(0);
            within(allowance, || one.enclose(2500)).is_some()
        };
        assert_eq!([5260, 5259].map(cost), [true, false]);
        let large = two_to(150);
        let one = join(
            Operator::Sub,
            &join(Operator::Add, &large, &two_to(0)),
            &large,
        );
        one.separate_from_zero();
        assert_eq!(one.enclose(1).bits(), 256);
    }
}
