(** The optimal policies of Figure 1, at psi = 2 and d = 1. *)

From Deferlab Require Import Basics OptimalSequences Plans OptimalPolicy FigureNotions BestPlans
  FigureBorder.

Lemma root_between c shift low high :
  0 <= low + shift <= high + shift -> (low + shift) ^ 2 < c < (high + shift) ^ 2 ->
  low < sqrt c - shift < high.
Proof.
  intros ? ?. pose proof (square_nonneg (low + shift)).
  pose proof (lt_root c (low + shift)). pose proof (root_lt c (high + shift)). lra.
Qed.

Section FigureShapes.
Context {M : model}.
Hypothesis Epsi : psi = 2.
Hypothesis Ed : d = 1.
Variable pi : R -> R.
Hypothesis Hpi : optimal_policy pi.

(** Writes the numbers of a given finite plan in terms of p. *)
Ltac open_numbers :=
  unfold next_epoch, forever_epoch; cbn [plan_action on_plan];
  unfold epoch_to_next, epoch_to_forever, plan_rule, next_D, next_T, next_G, first_D, first_T,
    first_G.

Lemma fee_above_border : 59 / 100 <= p -> always_defer_border p psi d <= d.
Proof. intros. pose proof border_value. apply beyond_border; lra. Qed.

Lemma deferring_can_pay : p <= 1 -> never_defer_bound p psi d <= psi.
Proof.
  intros. apply Rnot_lt_le. rewrite never_bound_spec. unfold never_defer_border. rewrite Epsi. nra.
Qed.

(** * p = 0.5 *)

Lemma shape_at_50 : p = 1 / 2 ->
  always_defer_bound p psi d < psi /\ forall x, state x -> pi x = approximate_policy x.
Proof.
  intros Ep. assert (Hlow : always_defer_bound p psi d < psi).
  { apply always_bound_spec. pose proof border_value. pose proof (beyond_border Epsi Ed). lra. }
  split; [assumption |]. intros x Hx. pose proof deferring_can_pay. unfold approximate_policy.
  repeat destruct Rlt_dec; try lra. auto using always_defers, optimal_policy_is_optimal.
Qed.

(** * p = 0.7 *)

Section At70.
Hypothesis Ep : p = 7 / 10.

Lemma s_at_70 : 5477 / 10000 < s < 5478 / 10000.
Proof. pose proof s_range. pose proof p_by_s. split; nra. Qed.

Lemma jump_at_70 : 43 / 100 < forever_epoch 0 < 45 / 100.
Proof.
  pose proof s_at_70. open_numbers. fold s. rewrite Ep, Epsi, Ed. set (b := _ / (1 + s)).
  assert (775 / 1000 < b < 776 / 1000) by (split; [apply lt_div | apply div_lt]; lra).
  clearbody b. apply root_between; [lra | split; nra].
Qed.

(** Plan 1 would lead past the jump, where plan 0 is not best. So no longer finite plan is used. *)
Lemma policy_at_70 x : state x ->
  (x <= forever_epoch 0 -> pi x = 0) /\ (forever_epoch 0 < x -> pi x = plan_action Forever x).
Proof.
  intros Hx. assert (Hfee : always_defer_border p psi d <= d) by (apply fee_above_border; lra).
  destruct (first_best_exists x Hx) as [m Hm]. rewrite (optimal_policy_acts pi m x Hpi Hx Hm).
  destruct m as [[| n] |].
  - pose proof (before_forever_epoch Hfee 0 x Hx Hm). rewrite action_first. lra.
  - exfalso. destruct (passes_through 1 (S n) x ltac:(lia) Hx Hm) as (y & Hy & Hone).
    pose proof (before_forever_epoch Hfee 0 _ (action_in_range _ y Hy)
                  (rest_is_first_best (Finite 0) y Hone)) as Hbefore.
    pose proof (after_last_epoch 0 y Hy Hone). pose proof jump_at_70.
    assert (8 / 10 < next_epoch 0 < 9 / 10)
      by (open_numbers; rewrite Ep, Epsi, Ed; apply root_between; lra).
    replace (plan_action _ y) with (y / 2 + 3 / 10) in Hbefore; [lra |].
    simpl longer. open_numbers. rewrite Ep, Epsi. field.
  - pose proof (after_forever_epoch Hfee 0 x Hx Hm). lra.
Qed.

Lemma shape_at_70 : exists t, 43 / 100 < t < 45 / 100 /\ pi 0 = 0 /\ steepens_at pi 0 0 0 [t] /\
  theta a_bar_inf b_bar_inf < t /\ forall x, t < x <= psi -> pi x = approximate_policy x.
Proof.
  pose proof jump_at_70. pose proof s_at_70. exists (forever_epoch 0).
  assert (Htheta : 0 < theta a_bar_inf b_bar_inf < 1 / 5).
  { rewrite limit_theta. unfold limit_threshold. fold s. rewrite Epsi, Ed.
    apply root_between; [lra | split; nra]. }
  split; [assumption |]. split; [apply policy_at_70; [apply state_zero | lra] |].
  split; [| split; [lra |]].
  - cbn [steepens_at hd]. split; [lra | split].
    { intros x ?. rewrite (proj1 (policy_at_70 x ltac:(unfold state; lra))); lra. }
    exists (1 / (1 + s)), (s * psi * (1 / (1 + s))).
    assert (0 < 1 / (1 + s)) by (apply lt_div; lra).
    repeat split; [lra | rewrite Epsi; nra | lra |].
    intros x ?. apply policy_at_70; unfold state; lra.
  - intros x ?. rewrite (proj2 (policy_at_70 x ltac:(unfold state; lra))), action_forever by lra.
    pose proof deferring_can_pay. unfold approximate_policy.
    repeat destruct Rlt_dec; try destruct Rle_dec; lra.
Qed.

End At70.

(** * p = 0.85 *)

Section At85.
Hypothesis Ep : p = 17 / 20.

Lemma jumps_at_85 :
  111 / 100 < next_epoch 0 < 112 / 100 /\ 160 / 100 < next_epoch 1 < 161 / 100 /\
  196 / 100 < next_epoch 2 < 197 / 100 /\ 225 / 100 < next_epoch 3 < 226 / 100.
Proof.
  split; [| split; [| split]]; open_numbers; rewrite Ep, Epsi, Ed; apply root_between; lra.
Qed.

Lemma forever_too_late : 2 < forever_epoch 1 < 3.
Proof.
  assert (387 / 1000 < s < 388 / 1000) by (pose proof s_range; pose proof p_by_s; split; nra).
  open_numbers. fold s. rewrite Ep, Epsi, Ed. set (b := _ / (1 + s)).
  assert (432 / 1000 < b < 433 / 1000) by (split; [apply lt_div | apply div_lt]; lra).
  clearbody b. apply root_between; [lra | split; nra].
Qed.

Lemma policy_at_85 x : state x ->
  (x <= next_epoch 0 -> pi x = 0) /\
  (next_epoch 0 < x <= next_epoch 1 -> pi x = 1 / 2 * x + 3 / 20) /\
  (next_epoch 1 < x <= next_epoch 2 -> pi x = 40 / 63 * x + 19 / 70) /\
  (next_epoch 2 < x -> pi x = 63 / 92 * x + 6687 / 18400).
Proof.
  intros Hx. pose proof jumps_at_85.
  destruct (first_best_exists x Hx) as [m Hm]. rewrite (optimal_policy_acts pi m x Hpi Hx Hm).
  destruct m as [[| n] |].
  - pose proof (before_next_epoch 0 x Hx Hm). rewrite action_first. repeat split; intros; lra.
  - pose proof (before_next_epoch _ x Hx Hm). pose proof (after_last_epoch n x Hx Hm).
    destruct n as [| [| [| n]]];
      [repeat split; intros; try (exfalso; lra); open_numbers; rewrite Ep, Epsi; field .. |].
    exfalso. destruct (passes_through 4 (4 + n) x ltac:(lia) Hx Hm) as (y & Hy & Hfour).
    pose proof (after_last_epoch 3 y Hy Hfour). unfold state in Hy. lra.
  - exfalso. pose proof (after_forever_epoch (fee_above_border ltac:(lra)) 1 x Hx Hm).
    pose proof forever_too_late. unfold state in Hx. lra.
Qed.

Lemma shape_at_85 : exists t0 t1 t2,
  111 / 100 < t0 < 112 / 100 /\ 160 / 100 < t1 < 161 / 100 /\ 196 / 100 < t2 < 197 / 100 /\
  pi 0 = 0 /\ steepens_at pi 0 0 0 [t0; t1; t2].
Proof.
  destruct jumps_at_85 as (? & ? & ? & _). exists (next_epoch 0), (next_epoch 1), (next_epoch 2).
  do 3 (split; [assumption |]). split; [apply policy_at_85; [apply state_zero | lra] |].
  cbn [steepens_at hd]. split; [lra | split].
  { intros x ?. rewrite (proj1 (policy_at_85 x ltac:(unfold state; lra))); lra. }
  exists (1 / 2), (3 / 20).
  repeat split; try lra; [intros; apply policy_at_85; unfold state; lra |].
  exists (40 / 63), (19 / 70).
  repeat split; try lra; [intros; apply policy_at_85; unfold state; lra |].
  exists (63 / 92), (6687 / 18400). repeat split; try lra.
  intros. apply policy_at_85; unfold state; lra.
Qed.

End At85.
End FigureShapes.
