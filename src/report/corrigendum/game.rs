//! The entries on Section 4 of the paper, other than misprints.

use super::prelude::*;
use crate::solve::Staircase;
use crate::{Affine, Model, Policy};

const WITH_A_STEP: [&str; 3] = ["1/2", "2", "27/8"];

/// Here the square roots in ã∞, b̃∞ and x∞ are fractions.
pub(super) const WITH_TWO_EQUILIBRIA: [&str; 3] = ["7/8", "2", "16/7"];

pub(super) const LEMMA_4_3: Entry = Entry {
    id: "lemma-4.3",
    heading: "Lemma 4.3 does not hold: agents can defer below x∞",
    place: "Section~4.1, and the lemma's proof in the appendix.",
    printed: r"$\pi'(x) = 0$ for every $x \le x_\infty$. The paper introduces this as a property of
        symmetric equilibria.",
    examples: &[
        WorkedExample {
            at: WITH_A_STEP,
            text: r"Take $p = «p»$, $\psi = «psi»$ and $d = «d»$, so that
                $x_\infty = \sqrt{«twice_d»(2 + \sqrt{«s_squared»})} - «psi»\sqrt{«s_squared»}
                = «x_inf:4»$. Let every agent defer $«t»$ if it finds $x \ge «t»$, and nothing
                otherwise. Against that, an action $u < «t»$ saves
                $u(x + «m» - 2u) \le «top»^2/8 = «small_saving»$, which is less than the fee. An
                action $u \ge «t»$ saves $u(x + «raised» - 2u)$. That falls as $u$ grows, since it
                peaks at $u \le «peak»$. So the best such action is $«t»$. It saves
                $«t»(x + «rest»)$, which reaches the fee $«d»$ exactly at $x = «t»$. The strategy
                is thus an equilibrium, and it defers at $«t» < x_\infty$.

                In this example the agent who finds exactly $«t»$ is indifferent, and has to defer.
                The definition of an equilibrium in Section~2 allows that, but the rule for ties in
                Section~4 does not. Numerically, the $k$-stage games also come to defer below
                $x_\infty$ here if indifferent agents defer, but we have not proved that.",
            work: one_step_equilibrium,
        },
        WorkedExample {
            at: ["0.95", "2", "1.25"],
            text: r"\paragraph{A counterexample that keeps the rule for ties.}
                Take $p = «p:2»$, $\psi = «psi»$ and $d = «d:2»$, so that $x_\infty = «x_inf:4»$.
                Let $y_0 = 0$, $y_1 = «y1:2»$ and $y_2 = «y2:2»$, and define the later $y_k$ by
                \[ S(y_k, y_k, y_{k+1}) = S(y_k, y_{k+1}, y_{k+2}) \quad \text{for } k \ge 1, \]
                which gives $y_3 = «y3:4»$. They rise to a limit $y$. Let an agent defer $y_{k+1}$
                if it finds $y_k \le x < y_{k+1}$, and the greater of $y$ and
                $(x + (2 - p)\psi + py)/4$ if it finds $x \ge y$. We call this strategy the
                staircase. An agent in an empty system saves
                $S(0, y_1, y_2) = «y1:2» \cdot «factor:6» = «saved:8» > d$, so it strictly prefers
                to defer, although $0 < x_\infty$. That much can be checked by hand. That no agent
                has a better action concerns infinitely many steps, and for this we rely on the
                proof in Coq.",
            work: staircase,
        },
        WorkedExample {
            at: WITH_A_STEP,
            text: r"\paragraph{The gap in the proof.}
                The proof takes each best response to lie on one of finitely many rising lines. But
                an agent may do better by deferring just over the threshold $t$ at which its
                successor starts to defer $v$. That pays when $x > d/t + 2t - (2 - p)\psi - pv$. In
                the first example the proof's $\pi'_0$ has $t = x_\infty$ and $v = «v:4»$, which
                gives $\pi'_1$ the threshold $«t1:4»$. Then $t = «t1:4»$ and $v = x_\infty$ give
                $\pi'_2$ the threshold $«t2:4» < x_\infty$, where the proof asserts that $\pi'_2$
                is still $0$. (These best responses are limits of ever better actions, as in
                \ref{game-limit}.)",
            work: iteration_in_the_proof,
        },
    ],
    correction: r"If a symmetric equilibrium satisfies
        $\pi'(u) \le \tilde a_\infty u + \tilde b_\infty$ for all $u$, then $\pi'(x) = 0$ for every
        $x < x_\infty$. The equilibrium of Proposition~4.1 is one such.",
    affects: r"The proof of Theorem~4.1 cites the lemma for the case $x_\infty \ge 0$. The theorem
        remains true of one equilibrium. For $x_\infty \le \tilde b_\infty/(1 - \tilde a_\infty)$
        Proposition~4.1 supplies it, and the proof of that proposition does not use the lemma. For a
        larger $x_\infty$ the equilibrium has to be constructed separately, and it may have to defer
        at a tie: at $p = \tfrac14$, $\psi = 3$, $d = 8$ no equilibrium keeps the rule for ties
        (\name{equilibrium_ties_none}). Figures~2 to~4 have $x_\infty < 0$, and are not affected.",
};

fn one_step_equilibrium(sheet: &mut Worksheet) -> Result<()> {
    let [p, psi, d] = sheet.parameters();
    let [.., x_inf] = record_game_limits(sheet);
    let (twice_d, s_squared, m) = (2 * &d, 4 - 2 * &p, (2 - &p) * &psi);
    // An agent who finds t, and defers t to a successor who does the same, saves just the fee.
    let t = (&m - (&m * &m - 4 * (1 - &p) * &d).sqrt()) / (2 * (1 - &p));
    let (top, raised) = (&psi + &m, &m + &p * &t);
    let (small_saving, peak, rest) = (&top * &top / 8, (&psi + &raised) / 4, &raised - 2 * &t);
    sheet.require(small_saving < d && peak < t && &t * (&t + &rest) == d && t < x_inf);
    sheet.confirm(&[&t, &x_inf])?;
    record!(sheet: twice_d, s_squared, m, t, top, raised, small_saving, peak, rest);
    Ok(())
}

fn staircase(sheet: &mut Worksheet) -> Result<()> {
    let ([p, psi, d], zero) = (sheet.parameters(), Real::int(0));
    let [.., x_inf] = record_game_limits(sheet);
    let [y1, y2] = Staircase::<Real>::plain_start().map(|share| share * &psi);
    let y3 = (saving(sheet, &y1, &y1, &y2) - saving(sheet, &y1, &y2, &zero)) / (p * &y2);
    let saved = saving(sheet, &zero, &y1, &y2);
    let factor = &saved / &y1;
    // In general a staircase rises along its first step. The text describes one that does not.
    let certified = (sheet.model.staircase_from(Staircase::plain_start(), &zero))
        .and_then(|staircase| staircase.policy(&sheet.model));
    sheet.require(certified.is_some_and(|policy| {
        let first = &policy.pieces()[0];
        first.to == y1 && first.formula == Affine::constant(y1.clone()) && policy.action(&y2) == y3
    }));
    sheet.require(saved > d && zero < x_inf);
    sheet.confirm(&[&y1, &y2, &(&saved - d), &x_inf])?;
    record!(sheet: y1, y2, y3, saved, factor);
    Ok(())
}

fn iteration_in_the_proof(sheet: &mut Worksheet) -> Result<()> {
    let [p, psi, d] = sheet.parameters();
    let [a, b, x_inf] = record_game_limits(sheet);
    let next_threshold = |t: &Real, v: &Real| &d / t + 2 * t - (2 - &p) * &psi - &p * v;
    let v = a * &x_inf + b;
    let t1 = next_threshold(&x_inf, &v);
    let t2 = next_threshold(&t1, &x_inf);
    sheet.require(t2 < x_inf);
    sheet.confirm(&[&t1, &t2])?;
    record!(sheet: v, t1, t2);
    Ok(())
}

pub(super) const COMPLETE: Entry = Entry {
    id: "equilibrium-complete",
    heading: "Theorem 4.1 describes one equilibrium, and not all of them",
    place: "Section~4.2, before the theorem and in its proof, and the conclusion.",
    printed: r"The theorem is called a complete characterisation. Sections~2 and~4 promise only one
        equilibrium, but a reader may now conclude that no equilibrium defers from an empty system
        if $x_\infty \ge 0$.",
    examples: &[WorkedExample {
        at: ["7/8", "2", "9/7"],
        text: r"The staircase in \ref{lemma-4.3} defers from an empty system although
            $x_\infty > 0$, and keeps the rule for ties. A borderline case can be checked wholly by
            hand, but it defers at a tie. Take $p = «p»$, $\psi = «psi»$ and $d = «d»$, so that
            $s = «s»$ and $x_\infty = «x_inf»$. Let every agent defer $«a»x + «b»$. Against that, the
            action $u$ saves $u(x + «linear» - «square»u)$. This is greatest at $u = «a»x + «b»$,
            where it is $(x + «linear»)^2/«divisor» \ge d$. So the strategy is an equilibrium, and an
            empty system defers $«b»$.",
        work: deferring_at_a_threshold_of_zero,
    }],
    correction: r"For all parameters \emph{there is} a symmetric equilibrium that acts as
        Theorem~4.1 says. Other equilibria can act differently.",
    affects: r"The price of anarchy in Section~5 is that of this one equilibrium, and the worst
        equilibrium can have a larger one. At $p = «busy_p:2»$, $\psi = «busy_psi»$,
        $d = «busy_d:2»$ the ratio is $«ratio»$ for the paper's equilibrium, and at least
        $«worst_ratio:3»$ for a staircase.",
};

fn deferring_at_a_threshold_of_zero(sheet: &mut Worksheet) -> Result<()> {
    let ([p, psi, d], zero) = (sheet.parameters(), Real::int(0));
    let [a, b, x_inf] = record_game_limits(sheet);
    let (linear, square) = ((2 - &p) * psi + &p * &b, 2 - p * &a);
    let divisor = 4 * &square;
    sheet.require(x_inf == zero && &linear * &linear / &divisor == d);
    sheet.require(a == 2 / &divisor && b == &a * &linear);
    let line = Policy::builder(&sheet.model).rest(Affine::new(a, b))?;
    sheet.require(sheet.model.nash_regret(&line)? == zero);
    record!(sheet: linear, square, divisor);

    let [busy_p, busy_psi, busy_d] = [Real::ratio(99, 100), Real::int(2), Real::ratio(127, 100)];
    record!(sheet: busy_p, busy_psi, busy_d);
    let busy = Model::new(busy_p, busy_psi, busy_d)?;
    let ratio = busy.price_of_anarchy();
    let worst_ratio = busy.worst_known_equilibrium().price_of_anarchy;
    sheet.require(worst_ratio > ratio);
    record!(sheet: ratio, worst_ratio);
    Ok(())
}

pub(super) const UNIQUE: Entry = Entry {
    id: "equilibrium-unique",
    heading: "The limit of best responses depends on where they start",
    place: "Appendix, near the start of the proof of Proposition~4.1.",
    printed: r"By a textbook result on value iteration, the strategies $\pi'_k$ have the same limit
        from every start. That result is about one decision maker, and does not cover a game.",
    examples: &[WorkedExample {
        at: WITH_TWO_EQUILIBRIA,
        text: r"Take $p = «p»$, $\psi = «psi»$ and $d = «d»$. If nobody else defers, an agent saves
            at most $((3 - p)\psi)^2/8 = «lone_saving» < «d»$, so never deferring is an equilibrium.
            Also $s = «s»$, $\tilde a_\infty = «a»$, $\tilde b_\infty = «b»$ and
            $x_\infty = «x_inf» \le «fixed_point» = \tilde b_\infty/(1 - \tilde a_\infty)$. So
            Proposition~4.1 gives a second equilibrium, which defers $«deferred»$ at $x = \psi$. Both
            keep the rule for ties, and an iteration that starts at either one stays there.",
        work: |sheet| {
            let [p, psi, d] = sheet.parameters();
            let [a, b, x_inf] = record_game_limits(sheet);
            let lone_saving = ((3 - p) * &psi).squared() / 8;
            let (fixed_point, deferred) = (&b / (1 - &a), a * psi + b);
            sheet.require(lone_saving < d && x_inf <= fixed_point);
            sheet.confirm(&[&deferred])?;
            record!(sheet: lone_saving, fixed_point, deferred);
            Ok(())
        },
    }],
    correction: r"The limit can depend on the start. Never deferring is an equilibrium exactly when
        $8d \ge (3 - p)^2\psi^2$, and others can exist beside it.",
    affects: r"Proposition~4.1 stands, and the sentence can simply be removed: the proof goes on to
        show that $\pi'_0$ is a best response to itself, which is all that it needs. The proof of
        Lemma~4.3 does rely on the sentence, when it passes from one iteration to $\pi'$.",
};

pub(super) const LIMIT: Entry = Entry {
    id: "game-limit",
    heading: "The strategies of the k-stage games need not exist or converge",
    place: "Section~4, after equation~(17).",
    printed: r"The optimal strategies $\pi'_k$ of the $k$-stage games tend to a symmetric
        equilibrium.",
    examples: &[WorkedExample {
        at: ["1/2", "5", "49/2"],
        text: r"Take $p = «p»$, $\psi = «psi»$ and $d = «d»$. An agent with no successor saves at
            most $(x + «twice_psi»)^2/8$, which equals $d$ at $x = «t»$. By the rule for ties,
            $\pi'_0(x) = 0$ for $x \le «t»$, and $\pi'_0(x) = (x + «twice_psi»)/4$ beyond. Now let the
            agent before it find $x = «psi»$. An action $u \le «t»$ saves at most
            $(«top»)^2/8 = «small_saving» < d$. An action $u > «t»$ saves $u(«linear» - «square»u)$,
            which falls as $u$ grows, and tends to $«approached» > d$ as $u$ comes down to $«t»$. So
            no action is best, and $\pi'_1(«psi»)$ does not exist.",
        work: |sheet| {
            let [p, psi, d] = sheet.parameters();
            let (twice_psi, top) = (2 * &psi, (3 - &p) * &psi);
            let (t, small_saving) = ((8 * &d).sqrt() - &twice_psi, &top * &top / 8);
            let (linear, square) = (&top + &p * &twice_psi / 4, 2 - p / 4);
            let approached = &t * (&linear - &square * &t);
            sheet.require(small_saving < d && d < approached && &linear / (2 * &square) < t);
            sheet.require(approached == saving(sheet, &psi, &t, &((&t + &twice_psi) / 4)));
            sheet.confirm(&[&t])?;
            record!(sheet: twice_psi, top, t, small_saving, linear, square, approached);
            Ok(())
        },
    }],
    correction: r"The strategies exist if an indifferent agent may defer. Under the hypothesis of
        Proposition~4.1 they then tend to its policy at every $x \ne x_\infty$. Without that
        hypothesis they need not converge at every state: at $p = \tfrac14$, $\psi = 3$, $d = 8$
        there is a state at which they do not, however ties are broken.",
    affects: r"Proposition~4.1 does not depend on this limit. Outside its hypothesis, the limit
        cannot in general be used to define $\pi'$, or to show that an equilibrium exists.",
};
