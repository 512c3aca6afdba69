(** The problem in which every request pays the fee, and the heuristic that uses its line. Its cost
    is that of the plan that defers for ever. *)

From Deferlab Require Import Basics OneStep OptimalSequences Plans Bellman OptimalPolicy
  StageNotions Charges.

Section Fictitious.
Context {M : model}.

Let rule := line a_bar_inf b_bar_inf.

Lemma rule_in_range x : state x -> state (rule x).
Proof. intros. unfold rule. rewrite <- action_forever. now apply action_in_range. Qed.

Lemma forever_step x u :
  bellman_fee_paid (plan_cost Forever) x u = plan_cost Forever x + (1 + s) * (u - rule x) ^ 2.
Proof.
  pose proof s_range. unfold rule. rewrite <- action_forever.
  unfold bellman_fee_paid, plan_cost, plan_action, forever_relative_cost, forever_rule. fold s.
  rewrite p_by_s. field. split; nra.
Qed.

Lemma forever_later_cost x :
  p * plan_cost Forever x + (1 - p) * x ^ 2
  = a_bar_inf * x ^ 2 + b_bar_inf * x + p * plan_cost Forever 0.
Proof.
  pose proof s_range. rewrite a_inf_by_s, b_inf_by_s. unfold plan_cost, forever_relative_cost.
  fold s. rewrite p_by_s. field. split; nra.
Qed.

Lemma forever_solves : solves bellman_fee_paid (plan_cost Forever).
Proof.
  ranges. pose proof s_range. split.
  - exists (Rabs (plan_cost Forever 0) + 4 * psi * psi). intros x Hx.
    pose proof (cost_rises_slowly Forever 0 x state_zero Hx (proj1 Hx)).
    unfold state, Rabs in *. destruct (Rcase_abs _); split; nra.
  - intros x Hx. exists (rule x). split; [split; [now apply rule_in_range |] |].
    + intros v _. rewrite !forever_step. pose proof (square_nonneg (v - rule x)). nra.
    + rewrite forever_step. ring.
Qed.

Lemma fictitious_cost J x : solves bellman_fee_paid J -> state x -> J x = plan_cost Forever x.
Proof.
  intros HJ. apply (solves_uniquely bellman_fee_paid); [| assumption | exact forever_solves].
  intros. unfold bellman_fee_paid. ring.
Qed.

Section Solution.
Variable J : R -> R.
Hypothesis HJ : solves bellman_fee_paid J.

Lemma fictitious_step x u : state x -> state u ->
  bellman_fee_paid J x u = J x + (1 + s) * (u - rule x) ^ 2.
Proof.
  intros Hx Hu. unfold bellman_fee_paid. rewrite !(fictitious_cost J) by assumption.
  apply forever_step.
Qed.

Lemma fictitious_minimiser x u : state x -> (minimiser (bellman_fee_paid J x) u <-> u = rule x).
Proof.
  pose proof s_range. intros Hx. pose proof (rule_in_range x Hx) as Hrule. split.
  - intros [Hu Hmin]. specialize (Hmin _ Hrule). rewrite !fictitious_step in Hmin by assumption.
    assert ((u - rule x) ^ 2 <= 0) by nra. nra.
  - intros ->. split; [assumption |]. intros v Hv. rewrite !fictitious_step by assumption.
    pose proof (square_nonneg (v - rule x)). nra.
Qed.

Lemma fictitious_later_cost x : state x ->
  p * J x + (1 - p) * x ^ 2 = a_bar_inf * x ^ 2 + b_bar_inf * x + p * J 0.
Proof.
  intros Hx. rewrite !(fictitious_cost J) by auto using state_zero. apply forever_later_cost.
Qed.

Lemma fictitious_average : best_under_charge (fun _ => d) (following rule) (p * (1 - p) * J 0).
Proof.
  ranges. pose proof s_range. set (relative x := a_bar_inf * x ^ 2 + b_bar_inf * x + p * J 0).
  assert (Hexcess : forall x u, state x -> state u ->
    slot_excess (fun _ => d) relative (p * (1 - p) * J 0) x u = p * (1 + s) * (u - rule x) ^ 2).
  { intros x u Hx Hu. pose proof (f_equal (Rmult p) (fictitious_step x u Hx Hu)).
    unfold slot_excess, relative, bellman_fee_paid in *.
    rewrite <- (fictitious_later_cost x), <- (fictitious_later_cost u) by assumption. lra. }
  apply (best_by_excess _ relative); [apply quadratic_is_bounded | |].
  - intros x u Hx Hu. rewrite Hexcess by assumption.
    apply Rmult_le_pos; [nra | apply square_nonneg].
  - intros x Hx. pose proof (rule_in_range x Hx). rewrite Hexcess by assumption.
    split; [assumption | ring].
Qed.

(** One step of the true problem against [J] is Remark 3.1. *)
Lemma fictitious_control x : state x ->
  least_minimiser (bellman J x) (if Rle_dec x (theta a_bar_inf b_bar_inf) then 0 else rule x).
Proof.
  pose proof s_range. intros Hx.
  assert (E : forall u, state u -> bellman J x u = one_step a_bar_inf b_bar_inf (p * J 0) x u).
  { intros u ?%fictitious_later_cost. unfold bellman, one_step. lra. }
  destruct (uncapped_case a_bar_inf b_bar_inf (p * J 0) x) as [[Hu Hmin] Hleast];
    [rewrite a_inf_by_s; lra | assumption | rewrite a_inf_by_s, b_inf_by_s; lra |].
  split; [split; [assumption |] |].
  - intros v Hv. rewrite !E by assumption. auto.
  - intros v [Hv Hbest]. apply Hleast. split; [assumption |]. intros w Hw.
    rewrite <- !E by assumption. auto.
Qed.

End Solution.

Lemma mended_equation :
  (exists J, solves bellman_fee_paid J) /\
  forall J, solves bellman_fee_paid J ->
    (forall J' x, solves bellman_fee_paid J' -> state x -> J' x = J x) /\
    (forall x u, state x -> (minimiser (bellman_fee_paid J x) u <-> u = rule x)) /\
    best_under_charge (fun _ => d) (following rule) (p * (1 - p) * J 0).
Proof.
  split; [eexists; exact forever_solves |]. intros J HJ.
  split; [| auto using fictitious_minimiser, fictitious_average].
  intros J' x HJ' Hx. now rewrite (fictitious_cost J), (fictitious_cost J').
Qed.

Lemma policy_and_control J : solves bellman_fee_paid J ->
  (forall x, rule x = (x + psi - b_bar_inf / 2) / (1 + a_bar_inf)) /\
  best_under_charge (fun _ => d) (following rule) (p * (1 - p) * J 0) /\
  forall x, state x ->
    (forall u, minimiser (bellman_fee_paid J x) u <-> u = rule x) /\
    p * J x + (1 - p) * x ^ 2 = a_bar_inf * x ^ 2 + b_bar_inf * x + p * J 0 /\
    least_minimiser (bellman J x) (if Rle_dec x (theta a_bar_inf b_bar_inf) then 0 else rule x).
Proof.
  intros HJ. split; [intros; unfold rule, line, one_step_rule, Rdiv; ring |].
  auto 6 using fictitious_average, fictitious_minimiser, fictitious_later_cost, fictitious_control.
Qed.

(** * The heuristic for several sizes *)

Lemma clamped_heuristic size largest x : 0 < size <= largest -> 0 <= x <= largest ->
  let u := Rmax 0 (Rmin size ((x + size - b_bar_inf / 2) / (1 + a_bar_inf))) in
  let cost v := (x + size - v) ^ 2 + a_bar_inf * v ^ 2 + b_bar_inf * v in
  0 <= u <= size /\ u <= largest /\
  (forall v, 0 <= v <= size -> v <> u -> cost u < cost v) /\
  (always_defer_bound p psi d < psi -> size = psi -> x <= psi ->
   forall pi, optimal_policy pi -> pi x = u).
Proof.
  pose proof s_range. intros Hsize Hx. set (r := _ / (1 + a_bar_inf)). intros u cost.
  assert (Hu : u = 0 /\ r <= 0 \/ u = r /\ 0 <= r <= size \/ u = size /\ size <= r).
  { unfold u, Rmax, Rmin. destruct (Rle_dec size r); destruct (Rle_dec 0 _); lra. }
  clearbody u. do 2 (split; [lra |]). split.
  - intros v Hv Hother.
    assert (E : cost v - cost u = (1 + s) * ((v - r) ^ 2 - (u - r) ^ 2))
      by (unfold cost, r; rewrite a_inf_by_s; field; lra).
    clearbody r cost. assert (0 < (v - u) ^ 2) by nra.
    assert (0 <= (v - u) * (u - r)) by (destruct Hu as [[-> ?] | [[-> ?] | [-> ?]]]; nra).
    assert ((u - r) ^ 2 < (v - r) ^ 2) by lra. nra.
  - intros Hlow -> ? pi Hpi. assert (Hstate : state x) by (unfold state; lra).
    rewrite (always_defers x (pi x)) by auto using optimal_policy_is_optimal. fold rule.
    assert (rule x = r) by (unfold rule, r, line, one_step_rule, Rdiv; ring).
    destruct (rule_in_range x Hstate). lra.
Qed.

End Fictitious.
