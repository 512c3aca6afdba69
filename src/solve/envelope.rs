//! The exact minimum of g(u) − x·u over u, for every x at once, when g is piecewise quadratic.
//!
//! Both the Bellman operator and an agent's best response have this form. The caller *offers* the
//! pieces of g one at a time, in rising order of u. The larger u is, the faster its cost falls as x
//! rises. So each new piece is either never the best, or the best on all states above some x. That
//! makes the work linear in the number of pieces.

use std::collections::VecDeque;

use crate::model::{Affine, Cut, Piecewise, Quadratic};
use crate::number::{Number, max, min};

/// Space for this many choices is allocated at the start, as growing the list would take much of a
/// small problem's time.
const USUAL_CHOICES: usize = 16;

/// The minimiser u and the minimum, as functions of x.
#[derive(Clone, Debug)]
pub(super) struct Choice<S> {
    pub rule: Affine<S>,
    pub value: Quadratic<S>,
}

impl<S: Number> Choice<S> {
    /// The same `u` for every x.
    pub fn fixed(u: &S, g: &Quadratic<S>) -> Self {
        Self {
            rule: Affine::constant(u.clone()),
            value: Quadratic::new(S::int(0), -u.clone(), g.at(u)),
        }
    }

    /// The u with g′(u) = x, for a convex g.
    fn stationary(g: &Quadratic<S>) -> Self {
        let slope = (S::int(1) / &g.square).half();
        let rule = Affine::new(slope.clone(), -(slope * &g.linear));
        let value = rule.squared().times(&-g.square.clone()).raised(&g.constant);
        Self { rule, value }
    }
}

/// Which action a state takes when two cost the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ties {
    DeferLess,
    /// The larger action, except at ψ itself, where that would only add a piece of one point.
    DeferMore,
}

/// The best of the actions offered so far, on the states from its first piece up to ψ.
#[derive(Clone, Debug)]
pub(super) struct Envelope<S> {
    /// Each choice with the state at which it starts.
    choices: VecDeque<(S, Choice<S>)>,
    psi: S,
}

impl<S: Number> Envelope<S> {
    pub fn new(from: S, psi: &S, first: Choice<S>) -> Self {
        let mut choices = VecDeque::with_capacity(USUAL_CHOICES);
        choices.push_back((from, first));
        Self {
            choices,
            psi: psi.clone(),
        }
    }

    /// The envelope on [0, `psi`] before any offer. Its only action is to defer nothing, with the
    /// value 0.
    pub fn serving_in_full(psi: &S) -> Self {
        Self::new(
            S::int(0),
            psi,
            Choice::fixed(&S::int(0), &Quadratic::zero()),
        )
    }

    /// The first piece: its ends and its choice.
    pub fn first(&self) -> (S, S, Choice<S>) {
        let (from, choice) = &self.choices[0];
        let to = self.choices.get(1).map_or(&self.psi, |next| &next.0);
        (from.clone(), to.clone(), choice.clone())
    }

    /// Forgets the states of the first piece, unless it is the only one.
    pub fn advance(&mut self) -> bool {
        let more = self.choices.len() > 1;
        if more {
            self.choices.pop_front();
        }
        more
    }

    /// Offers the actions in [`low`, `high`], which lie above all those offered before.
    pub fn offer(&mut self, low: &S, high: &S, g: &Quadratic<S>) {
        let start = self.choices[0].0.clone();
        if low == high || g.square <= S::int(0) {
            for u in [low, high] {
                self.challenge(&mut [(start.clone(), Choice::fixed(u, g))]);
            }
            return;
        }
        let mut rivals = [
            (start.clone(), Choice::fixed(low, g)),
            (g.derivative_at(low), Choice::stationary(g)),
            (g.derivative_at(high), Choice::fixed(high, g)),
        ];
        // Each is best among these actions from its state on. Only the states from `start` to ψ count.
        let first = rivals[1..]
            .iter()
            .filter(|(from, _)| *from <= start)
            .count();
        let more = rivals[first + 1..]
            .iter()
            .filter(|(from, _)| *from < self.psi)
            .count();
        rivals[first].0 = start;
        self.challenge(&mut rivals[first..=first + more]);
    }

    /// Finds the state above which `rivals` is strictly cheaper than the present choices, by
    /// walking left from ψ. It then replaces the choices above that state.
    fn challenge(&mut self, rivals: &mut [(S, Choice<S>)]) {
        let zero = S::int(0);
        let (mut i, mut j) = (self.choices.len() - 1, rivals.len() - 1);
        let mut right = self.psi.clone();
        let mut gap = rivals[j].1.value.minus(&self.choices[i].1.value);
        if gap.at(&right) >= zero {
            return;
        }
        loop {
            let mine_is_later = self.choices[i].0 > rivals[j].0;
            let left = if mine_is_later {
                &self.choices[i].0
            } else {
                &rivals[j].0
            }
            .clone();
            let at_left = gap.at(&left);
            if at_left >= zero {
                rivals[j].0 = if at_left == zero {
                    left
                } else {
                    falling_root(&gap, left, right)
                };
                self.choices.truncate(i + 1);
                // A choice that is now best at a single state is dropped, unless it is the first of
                // all.
                if i > 0 && self.choices[i].0 == rivals[j].0 {
                    self.choices.pop_back();
                }
                return self.install(&rivals[j..]);
            }
            match (i, j) {
                (0, 0) => {
                    self.choices.clear();
                    return self.install(rivals);
                }
                (1.., _) if mine_is_later || j == 0 => i -= 1,
                _ => j -= 1,
            }
            gap = rivals[j].1.value.minus(&self.choices[i].1.value);
            right = left;
        }
    }

    // Appends the choices one by one. For so few, `extend` takes several times as long.
    fn install(&mut self, rivals: &[(S, Choice<S>)]) {
        for rival in rivals {
            self.choices.push_back(rival.clone());
        }
    }

    /// The states from `from` to `from` + `length`, moved to start at 0.
    pub fn stretch(&self, from: &S, length: &S) -> Self {
        let (moved, end) = (Affine::new(S::int(1), from.clone()), from.clone() + length);
        let first = self
            .choices
            .partition_point(|(start, _)| start < from)
            .max(1)
            - 1;
        let last = self.choices.partition_point(|(start, _)| *start < end);
        let mut choices = VecDeque::with_capacity(USUAL_CHOICES.max(2 * (last - first)));
        choices.extend(self.choices.range(first..last).map(|(start, choice)| {
            let choice = Choice {
                rule: choice.rule.after(&moved),
                value: choice.value.after(&moved),
            };
            let start = max(start.clone() - from, S::int(0));
            (min(start, length.clone()), choice)
        }));
        Self {
            choices,
            psi: length.clone(),
        }
    }

    /// Some `part` of the best choice, on the states from 0 to `top`.
    pub fn up_to<F>(&self, top: &S, ties: Ties, part: impl Fn(&Choice<S>) -> F) -> Piecewise<S, F> {
        let count = match top == &self.psi {
            true => self.choices.len(),
            false => self.choices.partition_point(|(start, _)| start < top),
        };
        let ends = self.choices.range(1..count).map(|(at, _)| Cut {
            at: at.clone(),
            after: ties == Ties::DeferLess,
        });
        let parts = self.choices.iter().map(|(_, choice)| part(choice));
        Piecewise::from_ends(ends.chain([Cut::after(top.clone())]).zip(parts))
    }

    pub fn finish(self, ties: Ties) -> Piecewise<S, Choice<S>> {
        self.up_to(&self.psi, ties, Choice::clone)
    }
}

/// The root of `gap`, which falls from above zero at `left` ≥ 0 to below zero at `right`.
fn falling_root<S: Number>(gap: &Quadratic<S>, left: S, right: S) -> S {
    let Quadratic {
        square: a,
        linear: b,
        constant: c,
    } = gap.clone();
    let zero = S::int(0);
    let spread = || max(b.clone().squared() - S::int(4) * &a * &c, S::int(0)).sqrt();
    let root = match (a == zero, b < zero) {
        // Only rounding makes a constant change its sign.
        (true, false) => return left,
        (true, true) => -(c.clone() / &b),
        (false, true) => S::int(2) * &c / (spread() - &b),
        (false, false) => -((spread() + &b) / &a).half(),
    };
    min(max(root, left), right)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The envelope once these single actions are offered at these prices.
    fn offered(prices: &[(f64, f64)]) -> Envelope<f64> {
        let mut envelope = Envelope::serving_in_full(&2.0);
        prices
            .iter()
            .for_each(|(u, price)| envelope.offer(u, u, &Quadratic::zero().raised(price)));
        envelope
    }

    fn starts(envelope: &Envelope<f64>) -> Vec<(f64, f64)> {
        envelope
            .choices
            .iter()
            .map(|(from, choice)| (*from, choice.rule.intercept))
            .collect()
    }

    #[test]
    fn an_action_that_is_best_at_one_state_alone_is_dropped_unless_it_is_the_first() {
        assert_eq!(
            starts(&offered(&[(1.0, 0.5), (2.0, 1.0)])),
            [(0.0, 0.0), (0.5, 2.0)]
        );
        let tied = offered(&[(1.0, 0.0)]);
        assert_eq!(starts(&tied), [(0.0, 0.0), (0.0, 1.0)]);
        let at_zero = |ties| tied.clone().finish(ties).formula_at(&0.0).rule.intercept;
        assert_eq!([Ties::DeferLess, Ties::DeferMore].map(at_zero), [0.0, 1.0]);
    }

    #[test]
    fn under_a_concave_price_only_the_ends_are_offered() {
        let mut envelope = offered(&[]);
        envelope.offer(&1.0, &2.0, &Quadratic::new(-0.5, 2.0, 0.0));
        assert_eq!(starts(&envelope), [(0.0, 0.0), (1.0, 2.0)]);
        let mut envelope = offered(&[]);
        envelope.offer(&1.0, &2.0, &Quadratic::new(-0.125, 1.625, -1.25));
        assert_eq!(starts(&envelope), [(0.0, 0.0), (0.25, 1.0), (1.25, 2.0)]);
    }
}
