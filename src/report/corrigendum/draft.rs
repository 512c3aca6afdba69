//! The entries on the draft about a quadratic waiting cost, which the paper does not print.

use super::prelude::*;
use crate::Waiting;
use crate::formulas::optimal_sequence;

pub(super) const LEMMA_1A: Entry = Entry {
    id: "quadratic-lemma-1a",
    heading: "A sequence that falls",
    place: r"The lemma on $a^*_k$ and $b^*_k$, part~(a).",
    printed: r"The sequence $a^*_k$ is said to increase.",
    examples: &[WorkedExample {
        at: USUAL,
        text: r"At $p = «p»$ and $d = «d»$ it starts with $«first»$ and $«second»$.",
        work: |sheet| {
            let [p, _, d] = sheet.parameters();
            let first = 1 + d;
            let second = &first - p / (1 + &first);
            sheet.confirm(&[&first, &second])?;
            record!(sheet: first, second);
            Ok(())
        },
    }],
    correction: "It decreases, as its proof says.",
    affects: "The limit is right.",
};

pub(super) const ROOTS: Entry = Entry {
    id: "quadratic-roots",
    heading: "A missing factor",
    place: "The proof of that lemma.",
    printed: r"The solutions of $a = 1 + d - p/(1 + a)$ are given as
        $\bigl(d \pm \sqrt{(d + 2)^2 - p}\,\bigr)/2$.",
    examples: &[WorkedExample {
        at: USUAL,
        text: r"At $p = «p»$ and $d = «d»$ their product is $«printed»$, and it should be
            $p - 1 - d = «correct»$.",
        work: |sheet| {
            let [p, _, d] = sheet.parameters();
            let radicand = (&d + 2).squared() - &p;
            let (printed, correct) = ((&d * &d - &radicand) / 4, p - 1 - &d);
            sheet.require(printed != correct);
            sheet.confirm(&[&((d + radicand.sqrt()) / 2)])?;
            record!(sheet: printed, correct);
            Ok(())
        },
    }],
    correction: r"Read $4p$ for $p$ under the root.",
    affects: "The lemma itself has the right value.",
};

pub(super) const ALGORITHM: Entry = Entry {
    id: "quadratic-algorithm-1",
    heading: "A term in the wrong place",
    place: "Algorithm~1, for several sizes.",
    printed: r"Each round adds $d$ to $b_{k,j}$, and the loop ends when nothing changes.",
    examples: &[WorkedExample {
        at: USUAL,
        text: r"With the one size $\psi = «psi»$, $p = «p»$ and $d = «d»$, the first round gives
            $(a, b) = («printed_a», «printed_b»)$, but $(a^*_1, b^*_1) = («a», «b»)$.",
        work: |sheet| {
            let [p, psi, d] = sheet.parameters();
            let start = 1 + &d;
            let (printed_a, b) = (1 - &p / (1 + &start), 2 * p * psi * &start / (1 + &start));
            let (a, printed_b) = (&printed_a + &d, &b + &d);
            let quadratic = sheet.model.clone().with_waiting(Waiting::Quadratic);
            let term = optimal_sequence(&quadratic).nth(1);
            sheet.require(term.is_some_and(|term| term.a == a && term.b == b));
            record!(sheet: printed_a, printed_b, a, b);
            Ok(())
        },
    }],
    correction: r"Add $d$ to $a_{k,j}$ instead, and stop at a tolerance, since the coefficients
        converge without repeating.",
    affects: "As drafted, the algorithm solves the problem with a linear waiting cost.",
};

pub(super) const STEADY_STATE: Entry = Entry {
    id: "quadratic-steady-state",
    heading: "A last digit",
    place: r"The discussion of the equilibrium at $p = «p»$, $\psi = «psi»$, $d = «d»$.",
    printed: r"The fixed point is $0.5231$ in one place, and $0.5232$ in another.",
    examples: &[WorkedExample {
        at: ["1", "2", "1"],
        text: r"With $a = («sum» - \sqrt{«radicand»})/2$ it is $«psi»a/(1 - a)^2 = «point:6»$.",
        work: |sheet| {
            let [_, psi, d] = sheet.parameters();
            let sum = 2 + d;
            let radicand = &sum * &sum - 2;
            let a = (&sum - radicand.clone().sqrt()) / 2;
            let point = psi * &a / (1 - &a).squared();
            sheet.confirm(&[&point])?;
            record!(sheet: sum, radicand, point);
            Ok(())
        },
    }],
    correction: "The second value is the rounded one.",
    affects: "The stated ratio of the costs is right.",
};
