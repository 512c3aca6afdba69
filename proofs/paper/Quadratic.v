(** The draft's two theorems, for the waiting cost d u^2. *)

From Deferlab Require Import Basics Bellman.

Section Quadratic.
Context {M : model}.

(** A point that the others exceed by a multiple of their squared distance is the only minimiser. *)
Lemma only_minimiser f best k : state best -> 0 < k -> (forall u, f u = f best + k * (u - best) ^ 2) ->
  forall u, minimiser f u <-> u = best.
Proof.
  intros Hbest Hk Hf u. split.
  - intros [_ Hmin]. specialize (Hmin best Hbest). rewrite (Hf u) in Hmin.
    assert ((u - best) ^ 2 <= 0) by nra. nra.
  - intros ->. split; [assumption |]. intros v _. rewrite (Hf v). pose proof (square_nonneg (v - best)). nra.
Qed.

(** * The optimal policy *)

Notation a := (a_star_limit p psi d).
Notation rule := (quadratic_rule p psi d).

Lemma a_star_spec : 0 < a /\ 1 - p < a * a /\ d = (a * a - (1 - p)) / (1 + a).
Proof.
  ranges. unfold a_star_limit. destruct (root_spec (d * d + 4 * (1 - p + d))); [nra |].
  set (r := sqrt _) in *. assert (E : (r + d) / 2 * ((r + d) / 2) - (1 - p) = d * (1 + (r + d) / 2)) by lra.
  repeat split; [lra | nra | rewrite E; field; lra].
Qed.

Lemma rule_by_a x : rule x = x / (1 + a) + (1 - p) * psi / (1 - p + a).
Proof. unfold quadratic_rule, a_star_limit, Rdiv. ring. Qed.

Lemma rule_as_printed x :
  a = (d + sqrt (d ^ 2 + 4 * (1 + d - p))) / 2 /\
  b_star_limit p psi d = 2 * p * a * psi / (1 + a - p) /\
  rule x = (x + psi - b_star_limit p psi d / 2) / (1 + a).
Proof.
  ranges. destruct a_star_spec as [? _]. rewrite rule_by_a.
  change (b_star_limit p psi d) with (2 * p * psi * a / (1 - p + a)). repeat split; [| field; lra ..].
  unfold a_star_limit. replace (d ^ 2 + 4 * (1 + d - p)) with (d * d + 4 * (1 - p + d)) by ring. lra.
Qed.

Lemma rule_in_range x : state x -> state (rule x).
Proof.
  ranges. destruct a_star_spec as (? & ? & _). intros [? ?]. rewrite rule_by_a.
  assert (0 <= x / (1 + a)) by (apply Rle_mult_inv_pos; lra).
  assert (0 < (1 - p) * psi / (1 - p + a)) by (apply lt_div; nra). split; [lra |].
  assert (Hroom : 0 < ((psi - x) * (1 - p + a) + (a * a - (1 - p)) * psi) / ((1 + a) * (1 - p + a))) by (apply lt_div; nra).
  replace (_ / ((1 + a) * _)) with (psi - (x / (1 + a) + (1 - p) * psi / (1 - p + a))) in Hroom by (field; lra). lra.
Qed.

Let cost (x : R) : R :=
  (d + a / (1 + a)) * x ^ 2 + 2 * a * psi / (1 - p + a) * x + (psi ^ 2 - quadratic_saving p psi d) / (1 - p).

(** Completing the square shows that this quadratic solves the Bellman equation. *)
Lemma cost_step x u : draft_bellman cost x u = cost x + (1 + a) * (u - rule x) ^ 2.
Proof.
  ranges. destruct a_star_spec as (? & _ & Ed). unfold draft_bellman, cost. rewrite rule_by_a.
  change (quadratic_saving p psi d)
    with ((1 - p) * psi / (1 - p + a) / (1 / (1 + a)) * ((1 - p) * psi / (1 - p + a))).
  set (a0 := a) in *. clearbody a0. rewrite Ed. field. lra.
Qed.

Lemma cost_solves : solves draft_bellman cost.
Proof.
  destruct a_star_spec as [? _]. split; [apply quadratic_is_bounded |]. intros x Hx. exists (rule x).
  split; [| rewrite cost_step; ring].
  apply (only_minimiser _ (rule x) (1 + a)); [now apply rule_in_range | lra | | reflexivity].
  intros u. rewrite !cost_step. ring.
Qed.

Lemma quadratic_solution J : solves draft_bellman J ->
  (1 - p) * J 0 = psi ^ 2 - quadratic_saving p psi d /\
  forall x u, state x -> (minimiser (draft_bellman J x) u <-> u = rule x).
Proof.
  ranges. destruct a_star_spec as [? _]. intros HJ.
  assert (Hsame : forall x, state x -> J x = cost x).
  { intros. apply (solves_uniquely draft_bellman); auto using cost_solves. intros. unfold draft_bellman. ring. }
  split; [rewrite Hsame by apply state_zero; unfold cost; field; lra |]. intros x u Hx.
  rewrite <- (only_minimiser (draft_bellman cost x) (rule x) (1 + a));
    [| now apply rule_in_range | lra | intros; rewrite !cost_step; ring].
  unfold minimiser, draft_bellman. split; intros [Hu Hmin]; (split; [assumption |]); intros v Hv;
    specialize (Hmin v Hv); rewrite ?(Hsame u Hu), ?(Hsame v Hv) in *; assumption.
Qed.

Lemma quadratic_solution_exists : exists J, solves draft_bellman J.
Proof. exists cost. exact cost_solves. Qed.

(** * The equilibrium *)

Notation a' := (a_prime_limit p psi d).
Notation b' := (b_prime_limit p psi d).

Lemma a_prime_spec : 0 < a' /\ d = 1 / (2 * a') + p * a' - 2 /\ (3 + d) * a' < 1 /\
  a' = (4 + 2 * d) / (4 * p) - sqrt ((2 + d) ^ 2 - 2 * p) / (2 * p).
Proof.
  ranges. unfold a_prime_limit. replace ((2 + d) ^ 2) with ((2 + d) * (2 + d)) by ring.
  destruct (root_spec ((2 + d) * (2 + d) - 2 * p)); [nra |]. set (r := sqrt _) in *.
  assert (1 < r < 2 + d) by nra. assert (E : p = ((2 + d) * (2 + d) - r * r) / 2) by lra. clearbody r.
  repeat split; [apply lt_div; lra | rewrite E; field; lra | | rewrite E; field; lra].
  replace ((3 + d) * _) with ((3 + d) / (2 + d + r)) by (field; lra). apply div_lt; lra.
Qed.

Lemma line_is_equilibrium x : state x ->
  b' = a' * (2 - p) * psi / (1 - a' * p) /\
  forall u, minimiser (draft_agent_cost (fun y => a' * y + b') x) u <-> u = a' * x + b'.
Proof.
  ranges. destruct a_prime_spec as (Hpos & Ed & Hsmall & _). intros [? ?].
  change b' with ((2 - p) * psi * a' / (1 - p * a')). set (a0 := a') in *. clearbody a0.
  assert (3 * a0 < 1) by nra. assert (0 < 1 - p * a0) by nra. split; [field; lra |].
  apply (only_minimiser _ _ (1 / (2 * a0))); [| apply lt_div; lra |].
  - assert (0 < (2 - p) * psi * a0 / (1 - p * a0) < (1 - a0) * psi).
    { assert ((2 - p) * a0 < (1 - a0) * (1 - p * a0)) by (assert (0 < p * (a0 * a0)) by (apply Rmult_lt_0_compat; nra); lra).
      assert (0 < (2 - p) * a0) by nra. split; [apply lt_div | apply div_lt]; nra. }
    split; nra.
  - intros u. unfold draft_agent_cost. rewrite Ed. field. lra.
Qed.

End Quadratic.
