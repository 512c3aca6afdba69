//! The entries on misprints, in the paper's order.

use super::game::WITH_TWO_EQUILIBRIA;
use super::optimum::{WITH_A_HIGH_FEE, WITH_RATIONAL_LIMITS};
use super::prelude::*;

pub(super) const K_STAGE_RECURSION: Entry = Entry {
    id: "k-stage-recursion",
    heading: "A missing plus sign in Jₖ",
    place: "Section~3, equation~(5).",
    printed: r"The cost of deferring starts with $(\psi + x - u)^2\,d$.",
    examples: &[WorkedExample {
        at: USUAL,
        text: r"At $\psi = «psi»$, $d = «d»$ and $k = 0$ the best deferral from $x = 0$ is $u = «u»$.
            That gives $J_0(0) = «printed»$, where equation~(4) gives $«correct»$.",
        work: |sheet| {
            let [_, psi, d] = sheet.parameters();
            let u = psi / 2;
            let (printed, correct) = (&u * &u * &d + &u * &u, &u * &u + &d + &u * &u);
            // Only with this fee do both equations have the same best deferral.
            sheet.require(d == Real::int(1));
            sheet.confirm(&[&printed, &correct])?;
            record!(sheet: u, printed, correct);
            Ok(())
        },
    }],
    correction: r"Read $(\psi + x - u)^2 + d$.",
    affects: "The later uses of the equation have the plus sign.",
};

pub(super) const K_STAGE_QUADRATIC: Entry = Entry {
    id: "k-stage-quadratic",
    heading: "Jₖ is only piecewise quadratic",
    place: "Section~3, around equation~(6).",
    printed: r"Each $J_k$ is said to be quadratic.",
    examples: &[WorkedExample {
        at: WITH_A_HIGH_FEE,
        text: r"At $\psi = «psi»$ and $d = «d»$, $J_0(x)$ is $(«psi» + x)^2$ up to $x = «border»$, and
            $(«psi» + x)^2/2 + «d»$ beyond.",
        work: |sheet| {
            let [_, psi, d] = sheet.parameters();
            let border = (2 * d).sqrt() - psi;
            sheet.confirm(&[&border, &Real::int(1), &Real::ratio(1, 2)])?;
            record!(sheet: border);
            Ok(())
        },
    }],
    correction: "Read ``piecewise quadratic''.",
    affects: "Equation~(6) then holds on each piece, which is how the appendix uses it.",
};

pub(super) const FICTITIOUS_EQUATION: Entry = Entry {
    id: "fictitious-equation",
    heading: "J′(ψ) should be J′(u)",
    place: r"Section~3.2, the equation for $J'$.",
    printed: r"The later cost is $pJ'(\psi)$, which does not depend on $u$.",
    examples: &[WorkedExample {
        at: WITH_RATIONAL_LIMITS,
        text: r"At $p = «p»$ and $\psi = «psi»$ an empty system would then defer
            $\psi/(2 - p) = «printed»$. The policy stated next defers
            $(«psi» - «half_b»)/«divisor» = «stated»$.",
        work: |sheet| {
            let [p, psi, _] = sheet.parameters();
            let divisor = 1 + (1 - &p).sqrt();
            let half_b = &p * &psi / &divisor;
            let (printed, stated) = (&psi / (2 - p), (&psi - &half_b) / &divisor);
            sheet.confirm(&[&printed, &stated])?;
            record!(sheet: divisor, half_b, printed, stated);
            Ok(())
        },
    }],
    correction: r"Read $pJ'(u)$.",
    affects: "The stated policy is right for the corrected equation.",
};

pub(super) const EQUILIBRIUM_CONDITION: Entry = Entry {
    id: "equilibrium-condition",
    heading: "A wrong cost of serving in full",
    place: r"Section~4, after the equation for $\pi'$.",
    printed: r"An agent defers if that costs less than $(\psi + x)^2 + c$.",
    examples: &[WorkedExample {
        at: WITH_TWO_EQUILIBRIA,
        text: r"At $p = «p»$, $\psi = «psi»$, $d = «d»$ the policy of Proposition~4.1 serves in full
            at $x_\infty = «x_inf»$. Yet deferring $«u»$ there costs $«cost»$, which is less than
            $«printed» + c$ for any $c \ge 0$.",
        work: |sheet| {
            let [_, psi, d] = sheet.parameters();
            let [a, b, x_inf] = record_game_limits(sheet);
            let u = &a * &x_inf + &b;
            let cost = &psi * (&psi + &x_inf) - saving(sheet, &x_inf, &u, &(a * &u + b)) + d;
            let printed = (psi + &x_inf).squared();
            sheet.require(u > x_inf && cost < printed);
            sheet.confirm(&[&x_inf, &cost, &printed])?;
            record!(sheet: u, cost, printed);
            Ok(())
        },
    }],
    correction: r"Read $\psi(\psi + x)$, as in the equation for $C$.",
    affects: "The proofs use that cost.",
};

pub(super) const GAME_FIRST_STAGE: Entry = Entry {
    id: "game-first-stage",
    heading: "A missing comma in C₀",
    place: "Section~4, equation~(16).",
    printed: "The costs of serving in full and of deferring stand side by side, as a product.",
    examples: &[WorkedExample {
        at: USUAL,
        text: r"At $\psi = «psi»$, $d = «d»$ and $x = 0$ they are $«in_full»$ and $«deferring»$, so
            $C_0(0)$ would be $«product»$.",
        work: |sheet| {
            let [_, psi, d] = sheet.parameters();
            let in_full = psi.squared();
            let deferring = &in_full / 2 + d;
            let product = &in_full * &deferring;
            sheet.confirm(&[&in_full, &product])?;
            record!(sheet: in_full, deferring, product);
            Ok(())
        },
    }],
    correction: "Put a comma between them, so that the lesser is taken.",
    affects: "Equation~(17) has the comma.",
};

pub(super) const RENEWAL_LAW: Entry = Entry {
    id: "renewal-law",
    heading: "pʲ should be pᵏ",
    place: "Appendix, proof of Lemma~3.1.",
    printed: r"A cycle has $j$ slots with probability $\sum_{k=1}^{j-1} p^j(1 - p)^{j-k}$.",
    examples: &[WorkedExample {
        at: USUAL,
        text: r"At $p = «p»$ and $j = 2$ this is $«printed»$. But such a cycle is an empty slot and
            then a request, which has the probability $«correct»$.",
        work: |sheet| {
            let [p, ..] = sheet.parameters();
            let correct = (1 - &p) * &p;
            let printed = p * &correct;
            sheet.confirm(&[&printed, &correct])?;
            record!(sheet: printed, correct);
            Ok(())
        },
    }],
    correction: r"Read $p^k$ for $p^j$.",
    affects: r"The next display has $p^k$.",
};

pub(super) const RENEWAL_SUM: Entry = Entry {
    id: "renewal-sum",
    heading: "The case p = 1/2 is missing",
    place: "Appendix, proof of Lemma~3.1.",
    printed: r"The sum over $k$ is written as a quotient with the divisor $1 - 2p$.",
    examples: &[WorkedExample {
        at: USUAL,
        text: r"At $p = «p»$ the divisor is $«divisor»$, although the sum exists: for $j = 3$ it is
            $«first» + «second» = «sum»$.",
        work: |sheet| {
            let [p, ..] = sheet.parameters();
            let (q, divisor) = (1 - &p, 1 - 2 * &p);
            let (first, second, mean) = (&p * &q * &q, &p * &p * &q, 1 / (p * q));
            let sum = &first + &second;
            sheet.confirm(&[&divisor, &sum])?;
            record!(sheet: divisor, first, second, sum, mean);
            Ok(())
        },
    }],
    correction: r"Add that at $p = «p»$ the sum is $(j - 1)/2^j$.",
    affects: r"The mean is then $«mean»$, so Lemma~3.1 holds there too.",
};

pub(super) const ONE_STAGE_CAPS: Entry = Entry {
    id: "one-stage-caps",
    heading: "b should be b/2",
    place: "Appendix, proof of Proposition~3.1.",
    printed: r"Both $a_{1,0}\psi + b_{1,0}$ and $a_{1,1}\psi + b_{1,1}$ are said to equal $\psi$.",
    examples: &[WorkedExample {
        at: USUAL,
        text: r"At $p = «p»$ and $\psi = «psi»$ they are $«psi» + «b0» = «sum0»$ and
            $«a1» \cdot «psi» + «b1» = «sum1»$.",
        work: |sheet| {
            let [p, psi, _] = sheet.parameters();
            let (b0, a1, b1) = (2 * &p * &psi, 1 - &p / 2, &p * &psi);
            let (sum0, sum1) = (&psi + &b0, &a1 * &psi + &b1);
            sheet.confirm(&[&sum0, &sum1])?;
            record!(sheet: b0, a1, b1, sum0, sum1);
            Ok(())
        },
    }],
    correction: r"Read $a\psi + b/2 \ge \psi$ for both pairs.",
    affects: "That is the hypothesis of Remark~3.1, which is all that the proof needs there.",
};
