(** The p from which an empty system never defers, at psi = 2 and d = 1. *)

From Deferlab Require Import Basics OptimalSequences Plans OptimalPolicy Anarchy Instances.

Notation border := (1 - ((1 + sqrt 17) / 8) ^ 2).

Lemma border_value : 5899 / 10000 < border < 59 / 100.
Proof.
  destruct (root_spec 17); [lra |].
  assert (412310 / 100000 < sqrt 17 < 412311 / 100000) by (split; nra). lra.
Qed.

Section FigureBorder.
Context {M : model}.

Lemma serves_from_empty_iff pi :
  optimal_policy pi -> (always_defer_border p psi d <= d <-> pi 0 = 0).
Proof.
  intros Hpi. pose proof always_bound_spec. split.
  - intros. apply empty_system_serves; [assumption | lra].
  - intros Hzero. apply Rnot_lt_le. intros Hlow%always_bound_spec.
    rewrite (always_defers 0 (pi 0)), <- action_forever in Hzero
      by auto using state_zero, optimal_policy_is_optimal.
    pose proof (action_positive Forever 0 state_zero) as Hpos. simpl longer in Hpos. lra.
Qed.

Lemma cost_of_serving_iff pi : optimal_policy pi ->
  (always_defer_border p psi d <= d <-> average_cost (following pi) (p * psi ^ 2)).
Proof.
  ranges. intros Hcost%least_average. unfold optimal_cost in Hcost. split.
  - intros. now rewrite Rmin_left, Rplus_0_r in Hcost by lra.
  - intros Hsame%(UL_sequence _ _ _ Hcost). pose proof (Rmin_r 0 (d - always_defer_border p psi d)).
    nra.
Qed.

(** The condition on d says 4 s^2 <= 1 + s, and (1 + sqrt 17) / 8 is the root of that. *)
Lemma beyond_border : psi = 2 -> d = 1 -> (border <= p <-> always_defer_border p psi d <= d).
Proof.
  intros Epsi Ed. pose proof s_range. unfold always_defer_border. fold s.
  transitivity (~ d < (1 - p) * (psi * psi) / (1 + s)); [| lra].
  rewrite lt_div, Epsi, Ed, p_by_s by lra.
  destruct (root_spec 17); [lra |]. assert (4 < sqrt 17) by nra.
  set (root := (1 + sqrt 17) / 8). assert (4 * root ^ 2 = 1 + root /\ 1 / 2 < root) as [? ?]
    by (unfold root; lra).
  clearbody root. transitivity (s <= root); split; nra.
Qed.

Lemma true_border pi : psi = 2 -> d = 1 -> optimal_policy pi ->
  (border <= p <-> pi 0 = 0) /\ (border <= p <-> average_cost (following pi) (p * psi ^ 2)).
Proof.
  intros Epsi Ed Hpi. rewrite (beyond_border Epsi Ed).
  auto using serves_from_empty_iff, cost_of_serving_iff.
Qed.

Lemma defers_below_border pi : psi = 2 -> d = 1 -> p < border -> optimal_policy pi ->
  0 < pi 0 /\ exists c, average_cost (following pi) c /\ c < p * psi ^ 2.
Proof.
  ranges. intros Epsi Ed Hlow Hpi. pose proof (beyond_border Epsi Ed). split.
  - pose proof (serves_from_empty_iff pi Hpi).
    pose proof (approximation_defers_more pi 0 Hpi state_zero). lra.
  - exists (p * optimal_cost). split; [now apply least_average |].
    apply Rmult_lt_compat_l; [lra |]. unfold optimal_cost. rewrite Rmin_right; lra.
Qed.

End FigureBorder.

Lemma printed_border_fails : exists M : model, p = 58 / 100 /\ psi = 2 /\ d = 1 /\
  (exists pi, optimal_policy pi) /\
  forall pi, optimal_policy pi ->
    0 < pi 0 /\ exists c, average_cost (following pi) c /\ c < p * psi ^ 2.
Proof.
  choose_model (58 / 100) 2 1. do 3 (split; [assumption |]). split; [apply optimal_policy_exists |].
  intros pi. pose proof border_value. apply defers_below_border; lra.
Qed.
