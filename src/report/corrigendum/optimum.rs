//! The entries on the optimal policy, other than misprints.

use super::prelude::*;

/// Here ā∞ and b̄∞ are fractions, and an empty system defers.
pub(super) const WITH_RATIONAL_LIMITS: [&str; 3] = ["3/4", "2", "1/2"];

/// Here J₀ serves in full up to a whole number.
pub(super) const WITH_A_HIGH_FEE: [&str; 3] = ["1/2", "2", "9/2"];

pub(super) const OBJECTIVE: Entry = Entry {
    id: "objective",
    heading: "The objective does not charge for deferring a whole request",
    place: "Section~2, equation~(1), and the display after Lemma~3.1.",
    printed: r"The fee is due when $v_k \in (0, \psi)$. It is thus not due when $v_k = 0$.",
    examples: &[WorkedExample {
        at: USUAL,
        text: r"Take $p = «p»$, $\psi = «psi»$ and $d = «d»$. Let the first request of each run of
            arrivals defer $«half»$, and each later one all of its $«psi»$. A run of $n$ requests
            then has two slots with the load $«half»$ and $n - 1$ with the load $«psi»$, and pays one
            fee. Its mean length is $«length»$, so its mean cost is
            $«light_slots» + «full_slots» + «d» = «run»$. By Lemma~3.1 a run starts every $«cycle»$
            slots on average, so a slot costs $«printed:2»$. The policy of Theorem~3.1 costs more,
            as the Bellman equation at $x = 0$ gives it the average cost
            $p\,(\psi^2 + d - \bar a_\infty^2\psi^2/(1 + \bar a_\infty)) = «optimal:4»$.",
        work: |sheet| {
            let [p, psi, d] = sheet.parameters();
            let (half, length, a) = (&psi / 2, 1 / (1 - &p), (1 - &p).sqrt());
            let (light_slots, full_slots) = (2 * &half * &half, (&length - 1) * &psi * &psi);
            let (run, cycle) = (&light_slots + &full_slots + &d, &length / &p);
            let printed = &run / &cycle;
            let optimal = p * (&psi * &psi + d - (&a * &psi).squared() / (1 + a));
            sheet.require(printed < optimal);
            sheet.confirm(&[&printed, &optimal])?;
            record!(sheet: half, length, light_slots, full_slots, run, cycle, printed, optimal);
            Ok(())
        },
    }],
    correction: r"The fee is due when slot $k$ has a request and $v_k < \psi$, that is, when
        $x_{k+1} > 0$.",
    affects: "Nothing. The Bellman equation~(3) and all the results use the corrected objective.",
};

pub(super) const LEMMA_3_2: Entry = Entry {
    id: "lemma-3.2",
    heading: "Lemma 3.2 breaks a tie in both ways",
    place: "Section~3, and the lemma's proof in the appendix.",
    printed: r"The lemma defines $\pi$ to defer if that costs no more than serving in full. It
        concludes that $\pi(x) = 0$ at $x = \theta(a, b)$, where the two costs are equal.",
    examples: &[WorkedExample {
        at: WITH_A_HIGH_FEE,
        text: r"Take $\psi = «psi»$, $d = «d»$, $a = 1$ and $b = c = 0$, so that
            $\theta = \sqrt{«twice_d»} - «psi» = «x»$. At $x = «x»$ the best deferral is $u = «u»$. It
            costs $(«u»)^2 + «d» + («u»)^2 = «cost»$, and serving in full costs $«load»^2 = «cost»$
            too. The definition gives $\pi(«x») = «u»$, and the conclusion gives $0$.",
        work: |sheet| {
            let [_, psi, d] = sheet.parameters();
            let twice_d = 2 * &d;
            let x = twice_d.clone().sqrt() - &psi;
            let load = psi + &x;
            let (u, cost) = (&load / 2, &load * &load);
            sheet.require(2 * &u * &u + d == cost);
            sheet.confirm(&[&x, &u, &cost])?;
            record!(sheet: twice_d, x, load, u, cost);
            Ok(())
        },
    }],
    correction: r"In the definition of $\pi$, read $<$ for $\le$, as in that of $\pi_k$ just before
        the lemma.",
    affects: r"The proof needs the same change where it defers at $x = \theta(a, b)$. No cost
        changes, and the later results use only the lemma's conclusion.",
};

pub(super) const ONE_STAGE_THRESHOLD: Entry = Entry {
    id: "one-stage-threshold",
    heading: "The threshold of the one-stage policy leaves out a constant",
    place: "Appendix, at the end of the proof of Proposition~3.1.",
    printed: r"$\pi_1$ defers exactly when
        $x > \bar x_0 = \min\{\theta(a_{1,0}, b_{1,0}), \theta(a_{1,1}, b_{1,1})\}$. But the formula
        for $\theta$ assumes the same constant $c$ in both costs, and $c_{1,1} \ne c_{1,0}$.",
    examples: &[WorkedExample {
        at: WITH_A_HIGH_FEE,
        text: r"Take $p = «p»$, $\psi = «psi»$ and $d = «d»$. The two triples $(a, b, c)$ are
            $(«a0», «b0», «c0»)$ and $(«a1», «b1», «c1»)$, and the printed threshold is
            $\sqrt{«radicand»} - «offset» = «printed:4»$. Let $x = «x»$, which is above it. Serving
            in full costs $(\psi + x)^2 + c_{1,0} = «in_full»$. Deferring costs at least
            $(\psi + x)^2 + d + c - (x + \psi - b/2)^2/(1 + a)$ for one of the triples, which is
            $«cost0»$ or $«cost1»$. Both are more than $«in_full»$, so $\pi_1(«x») = 0$.",
        work: |sheet| {
            let ([p, psi, d], x) = (sheet.parameters(), Real::ratio(3, 2));
            let (a0, b0, c0) = (Real::int(1), 2 * &p * &psi, &p * &psi * &psi);
            let (a1, b1, c1) = (1 - &p / 2, &p * &psi, &p * (&psi * &psi / 2 + &d));
            let (radicand, offset) = (&d * (1 + &a1), &psi - &b1 / 2);
            let printed = radicand.clone().sqrt() - &offset;
            let corrected = ((&d + &c1 - &c0) * (1 + &a1)).sqrt() - &offset;
            let load = psi + &x;
            let [cost0, cost1] = [(&a0, &b0, &c0), (&a1, &b1, &c1)]
                .map(|(a, b, c)| &load * &load + &d + c - (&load - b / 2).squared() / (1 + a));
            let in_full = load.squared() + &c0;
            sheet.require(printed < x && in_full < cost0 && in_full < cost1);
            sheet.confirm(&[&printed, &corrected])?;
            record!(sheet: x, a0, b0, c0, a1, b1, c1, radicand, offset);
            record!(sheet: printed, corrected, in_full, cost0, cost1);
            Ok(())
        },
    }],
    correction: r"For $2d \ge \psi^2$, which is the case that the proof treats, replace $d$ in the
        second $\theta$ by $d + c_{1,1} - c_{1,0} = d + p(d - \psi^2/2)$. In the example,
        $\bar x_0 = «corrected:4»$.",
    affects: r"Proposition~3.1 gives no formula for its thresholds, and stands. The proof of
        Proposition~3.3 already includes the constants.",
};

pub(super) const HEURISTIC: Entry = Entry {
    id: "heuristic-range",
    heading: "The heuristic for several sizes can defer a negative amount",
    place: "Section~3, ``More general models''.",
    printed: r"A request of size $\psi_i$ defers $(x + \psi_i - \bar b_\infty/2)/(1 + \bar a_\infty)$,
        capped from above at $\psi_i$, for $x \in [0, \psi_i]$.",
    examples: &[WorkedExample {
        at: WITH_RATIONAL_LIMITS,
        text: r"Let the sizes $«small»$ and $«large»$ each arrive with probability $«chance»$, and
            let $d = «d»$. Then $\bar p = «p»$, $\bar\psi = «psi»$, $\bar a_\infty = «a»$ and
            $\bar b_\infty = «b»$, and the first case applies, as $«psi» > \sqrt{«bound_squared»}$. In
            an empty system the small request defers $(«small» - «half_b»)/«divisor» = «low»$. The
            large one defers $«high»$, and a small request that comes next finds a state outside its
            range $[0, «small»]$.",
        work: |sheet| {
            let [p, psi, d] = sheet.parameters();
            let (small, large, chance) = (&psi / 10, 19 * &psi / 10, &p / 2);
            let a = (1 - &p).sqrt();
            let divisor = 1 + &a;
            let (b, bound_squared) = (2 * p * &psi / &divisor, d * &divisor / (&a * &a));
            let half_b = &b / 2;
            let [low, high] = [&small, &large].map(|size| (size - &half_b) / &divisor);
            sheet.require(psi.squared() > bound_squared && low < Real::int(0) && high > small);
            sheet.confirm(&[&small, &low, &high])?;
            record!(sheet: small, large, chance, a, b, half_b, divisor, bound_squared, low, high);
            Ok(())
        },
    }],
    correction: r"Restrict the action to $[0, \psi_i]$ from both sides, and let $x$ range up to the
        largest size.",
    affects: "Nothing. No result uses the heuristic.",
};

pub(super) const FIGURE_4_BORDER: Entry = Entry {
    id: "figure-4-border",
    heading: "The optimal policy stops deferring at a slightly larger p than stated",
    place: "Section~5, in the discussion of Figure~4.",
    printed: r"For $\psi = «psi»$, $d = «d»$ and $p \ge «p:2»$ the optimal policy defers nothing.",
    examples: &[WorkedExample {
        at: ["0.58", "2", "1"],
        text: r"By Theorem~3.1 an empty system defers when $\psi^2(1 - p) > d(1 + \sqrt{1 - p})$. At
            $p = «p:2»$ this reads $«left:2» > 1 + \sqrt{«q:2»}$, which is true because
            $«excess:2»^2 = «excess_squared:4» > «q:2»$.",
        work: |sheet| {
            let [p, psi, d] = sheet.parameters();
            let (q, psi_squared) = (1 - p, psi.squared());
            let left = &psi_squared * &q;
            let excess = &left - 1;
            let excess_squared = &excess * &excess;
            let (radicand, divisor) = (1 + 4 * &psi_squared, 2 * psi_squared);
            let border = 1 - ((1 + radicand.clone().sqrt()) / &divisor).squared();
            sheet.require(d == Real::int(1) && excess > Real::int(0) && excess_squared > q);
            sheet.confirm(&[&border])?;
            record!(sheet: q, left, excess, excess_squared, radicand, divisor, border);
            Ok(())
        },
    }],
    correction: r"Nothing is deferred exactly when
        $p \ge 1 - \bigl((1 + \sqrt{«radicand»})/«divisor»\bigr)^2 = «border:5»$.",
    affects: r"The next sentence, that the average cost is $p\psi^2$, holds on the same range.",
};
