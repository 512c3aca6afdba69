(** The library's plans: each is the best deferral against the one before. *)

From Deferlab Require Import Basics OneStep OptimalSequences.

Section Plans.
Context {M : model}.

(** * The three numbers of a finite plan *)

(** What [on_plan n] passes on: G is a polynomial in D and T, and 1 - (1 - p) G is p^n. *)
Lemma plan_numbers n : exists D T,
  let G := D * D - 2 * T - (1 - p) * T * T in
  0 <= D /\ 0 <= T /\ 1 - (1 - p) * G = p ^ n /\
  a_bar n = (1 + (1 - p) * (T + D)) / (1 + (1 - p) * T + D) /\
  b_bar n = 2 * p * (psi - (1 - p) * psi * (T + G) / (1 + (1 - p) * T + D)) /\
  forall A (formula : R -> R -> R -> A), on_plan n formula = formula D T G.
Proof.
  ranges. cbv zeta. induction n as [| n (D & T & HD & HT & Hpower & Ha & Hb & Hplan)].
  - exists 0, 0. change (a_bar 0) with 1. rewrite b_bar_0. repeat split; try lra; try field.
    intros. simpl. unfold first_D, first_T, first_G. f_equal. ring.
  - exists (1 + (1 - p) * T + D), (T + D). rewrite a_bar_S, b_bar_S, Ha, Hb. simpl.
    rewrite <- Hpower.
    repeat split; try (field; split; nra); try nra.
    intros. rewrite Hplan. unfold next_D, next_T, next_G. f_equal. ring.
Qed.

(** Rewrites plan [n], and those just after it, in terms of its D and T. *)
Ltac open_plan n :=
  ranges;
  let D := fresh "D" in let T := fresh "T" in let Hplan := fresh "Hplan" in
  destruct (plan_numbers n) as (D & T & ? & ? & _ & ? & ? & Hplan);
  unfold plan_cost, plan_action; simpl on_plan; rewrite !Hplan;
  unfold plan_relative_cost, plan_rule, next_D, next_T, next_G.

(** * Actions *)

Lemma action_first x : plan_action (Finite 0) x = 0.
Proof. simpl. unfold plan_rule, first_D, first_T, first_G. field. Qed.

Lemma action_finite n x : plan_action (Finite (S n)) x = line (a_bar n) (b_bar n) x.
Proof.
  open_plan n. unfold line, one_step_rule.
  repeat match goal with H : _ n = _ |- _ => rewrite H; clear H end. field. split; nra.
Qed.

Lemma action_forever x : plan_action Forever x = line a_bar_inf b_bar_inf x.
Proof.
  pose proof s_range. rewrite a_inf_by_s, b_inf_by_s. simpl.
  unfold forever_rule, line, one_step_rule. fold s. field. lra.
Qed.

Definition shorter (m m' : plan) : Prop :=
  match m, m' with
  | Finite n, Finite n' => (n < n')%nat
  | Finite _, Forever => True
  | Forever, _ => False
  end.

Lemma plans_are_ordered m m' : shorter m m' \/ m = m' \/ shorter m' m.
Proof.
  destruct m as [n |], m' as [n' |]; simpl; auto.
  destruct (lt_eq_lt_dec n n') as [[? | ->] | ?]; auto.
Qed.

(** A longer plan defers more at once. *)
Lemma actions_rise m m' x : 0 <= x -> shorter m m' -> plan_action m x < plan_action m' x.
Proof.
  intros Hx.
  assert (Hnext : forall n, plan_action (Finite n) x < plan_action (Finite (S n)) x).
  { intros [| n]; rewrite ?action_first, !action_finite; now apply lines_rise. }
  destruct m as [n |], m' as [n' |]; intros H; try contradiction.
  - induction H as [| k _ IH]; [apply Hnext | specialize (Hnext k); lra].
  - specialize (Hnext n). rewrite action_finite in Hnext. rewrite action_forever.
    pose proof (lines_rise n x Hx). lra.
Qed.

Lemma action_positive m x : state x -> 0 < plan_action (longer m) x.
Proof.
  intros [Hx _]. rewrite <- (action_first x). apply actions_rise; [assumption |].
  destruct m; simpl; [lia | trivial].
Qed.

Lemma action_at_most_forever m x : state x -> plan_action m x <= plan_action Forever x.
Proof. intros [? _]. destruct m; [left; now apply actions_rise | lra]. Qed.

Lemma action_in_range m x : state x -> state (plan_action m x).
Proof.
  intros Hx. split.
  - destruct m as [[| n] |]; [rewrite action_first; lra | left ..].
    + exact (action_positive (Finite n) x Hx).
    + exact (action_positive Forever x Hx).
  - eapply Rle_trans; [now apply action_at_most_forever |]. rewrite action_forever, a_inf_by_s.
    pose proof s_range. pose proof (line_spec s b_bar_inf x (Rlt_le _ _ (proj1 s_range))).
    pose proof b_inf_by_s.
    unfold state in Hx. nra.
Qed.

(** * Costs *)

Definition deferring (later : R -> R) (x u : R) : R :=
  (psi + x - u) ^ 2 + d + p * later u + (1 - p) * u ^ 2.

Lemma cost_first x : plan_cost (Finite 0) x = (psi + x) ^ 2 + p * (psi ^ 2 / (1 - p)).
Proof.
  ranges. unfold plan_cost. simpl on_plan. unfold plan_relative_cost, first_D, first_T, first_G.
  field. lra.
Qed.

(** Against a plan, the best deferral is the action of the next longer one, and has its cost. *)
Lemma plan_step m : exists curvature, 0 < curvature /\ forall x u,
  deferring (plan_cost m) x u = plan_cost (longer m) x + curvature * (u - plan_action (longer m) x)
    ^ 2.
Proof.
  pose proof s_range. unfold deferring. destruct m as [n |]; simpl longer.
  - exists (1 + a_bar n). split; [pose proof (above_limits n); lra |]. intros x u. open_plan n.
    match goal with H : a_bar n = _ |- _ => rewrite H end. field. repeat split; nra.
  - exists (1 + s). split; [lra |]. intros x u.
    unfold plan_cost, plan_action, forever_relative_cost, forever_rule. fold s. rewrite p_by_s.
    field. split; nra.
Qed.

Lemma cost_by_action m x :
  plan_cost (longer m) x = deferring (plan_cost m) x (plan_action (longer m) x).
Proof. destruct (plan_step m) as (c & _ & ->). ring. Qed.

(** The slope of a plan's cost is twice the load that it serves. *)
Lemma cost_difference m x y :
  plan_cost m y - plan_cost m x = (y - x) * (2 * psi + x + y - plan_action m x - plan_action m y).
Proof.
  destruct m as [n |]; [open_plan n |
    unfold plan_cost, plan_action, forever_relative_cost, forever_rule]; unfold Rdiv; ring.
Qed.

Lemma cost_rises_slowly m x y : state x -> state y -> x <= y ->
  0 <= plan_cost m y - plan_cost m x <= 4 * psi * (y - x).
Proof.
  intros Hx Hy ?. rewrite cost_difference.
  pose proof (action_in_range m x Hx). pose proof (action_in_range m y Hy). unfold state in *.
  split; nra.
Qed.

Lemma single_crossing m m' x y : shorter m m' -> 0 <= x <= y ->
  plan_cost m' y - plan_cost m y <= plan_cost m' x - plan_cost m x.
Proof.
  intros H ?. pose proof (cost_difference m x y). pose proof (cost_difference m' x y).
  pose proof (actions_rise m m' x ltac:(lra) H). pose proof (actions_rise m m' y ltac:(lra) H). nra.
Qed.

(** * Finite plans against deferring for ever *)

(** What deferring for ever costs more than never deferring, from an empty system. *)
Definition excess : R := (d - always_defer_border p psi d) / (1 - p).

Lemma forever_from_empty : plan_cost Forever 0 = psi ^ 2 / (1 - p) + excess.
Proof. unfold plan_cost, forever_relative_cost, excess, always_defer_border. ring. Qed.

Lemma first_against_forever x :
  plan_cost (Finite 0) x - plan_cost Forever x + excess = x * (x + 2 * s * psi) / (1 + s).
Proof.
  pose proof s_range. rewrite cost_first.
  unfold plan_cost, forever_relative_cost, excess, always_defer_border.
  fold s. rewrite p_by_s. field. split; nra.
Qed.

Lemma finite_against_forever n x :
  state x -> plan_cost Forever x - p ^ n * excess <= plan_cost (Finite n) x.
Proof.
  ranges. pose proof s_range. revert x. induction n as [| n IH]; intros x Hx.
  - pose proof (first_against_forever x). unfold state in Hx. assert (0 < s * psi) by nra.
    assert (0 <= x * (x + 2 * s * psi) / (1 + s)) by (apply Rle_mult_inv_pos; nra). simpl pow. lra.
  - rewrite (cost_by_action (Finite n) x : plan_cost (Finite (S n)) x = _).
    set (u := plan_action _ x). specialize (IH u (action_in_range _ x Hx)).
    destruct (plan_step Forever) as (c & ? & Hstep). specialize (Hstep x u). simpl longer in Hstep.
    pose proof (square_nonneg (u - plan_action Forever x)). unfold deferring in *.
    change (p ^ S n) with (p * p ^ n). nra.
Qed.

End Plans.
