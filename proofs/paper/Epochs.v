(** The closed forms for the states at which one plan overtakes another. *)

From Deferlab Require Import Basics Plans.

Section Epochs.
Context {M : model}.

Lemma overtaken_by_next n x : 0 <= x ->
  (plan_cost (Finite (S n)) x < plan_cost (Finite n) x <-> on_plan n (epoch_to_next p psi d) < x).
Proof.
  ranges. intros Hx. destruct (plan_numbers n) as (D & T & ? & ? & Hpower & _ & _ & Hplan).
  pose proof (power_range p n p_range).
  set (D1 := 1 + (1 - p) * T + D). set (D2 := 1 + (1 - p) * (T + D) + D1).
  set (y := x + (1 - p) * psi * (T + D + D1)).
  assert (0 < D1 /\ 0 < D2) as [? ?] by (unfold D2, D1; split; nra).
  assert (0 < (1 - p) * psi) by nra. assert (0 < D1 * D2) by nra.
  assert (Hgap :
    D1 * D2 * (plan_cost (Finite n) x - plan_cost (Finite (S n)) x) = p ^ n * (y * y - D1 * d *
    D2)).
  { rewrite <- Hpower. unfold plan_cost. simpl on_plan. rewrite !Hplan.
    unfold plan_relative_cost, next_D, next_T, next_G, y, D2, D1. field. repeat split; nra. }
  rewrite Hplan. unfold epoch_to_next. fold D1 D2.
  transitivity (sqrt (D1 * d * D2) < y); [| unfold y; lra].
  rewrite root_lt by (unfold y; nra). clearbody y D2 D1. clear Hplan Hpower. split; nra.
Qed.

Lemma overtaken_by_forever n x : 0 <= x -> always_defer_border p psi d <= d ->
  (plan_cost Forever x < plan_cost (Finite n) x <-> on_plan n (epoch_to_forever p psi d) < x).
Proof.
  ranges. intros Hx Hd. destruct (plan_numbers n) as (D & T & ? & ? & Hpower & _ & _ & Hplan).
  pose proof (power_range p n p_range). pose proof s_range.
  set (D1 := 1 + (1 - p) * T + D). set (growth := (1 - p) * (T + D) + s * D1).
  set (y := x + psi * growth).
  set (K := excess + always_defer_border p psi d).
  assert (0 < D1) by (unfold D1; nra). assert (0 < growth) by (unfold growth; nra).
  assert (0 <= K).
  { apply Rplus_le_le_0_compat; apply Rle_mult_inv_pos; fold s; nra. }
  assert (0 < D1 * (1 + growth)) by nra.
  assert (Hgap : D1 * (1 + growth) * (plan_cost (Finite n) x - plan_cost Forever x)
                 = p ^ n * (y * y - K * D1 * (1 + growth))).
  { rewrite <- Hpower. unfold plan_cost. rewrite Hplan.
    unfold plan_relative_cost, forever_relative_cost, y, K, excess, always_defer_border, growth, D1.
    fold s. rewrite p_by_s. field. repeat split; nra. }
  rewrite Hplan.
  change (epoch_to_forever _ _ _ _ _ _) with (sqrt (K * D1 * (1 + growth)) - psi * growth).
  transitivity (sqrt (K * D1 * (1 + growth)) < y); [| unfold y; lra].
  rewrite root_lt by (unfold y; nra). clearbody y growth D1 K. clear Hplan Hpower Hd. split; nra.
Qed.

(** The library reaches a long plan by joining two shorter ones. *)
Lemma plans_join n k : forall A (formula : R -> R -> R -> A),
  on_plan (k + n) formula = on_plan n (fun D T G => on_plan k (fun D' T' G' =>
    formula (then_D p psi d D T G D' T' G') (then_T p psi d D T G D' T' G') (then_G p psi d D T G D'
      T' G'))).
Proof.
  destruct (plan_numbers n) as (D & T & _ & _ & _ & _ & _ & Hn).
  induction k as [| k IH]; intros A formula; simpl; [| rewrite IH]; rewrite !Hn.
  - unfold then_D, then_T, then_G, first_D, first_T, first_G. f_equal; ring.
  - destruct (plan_numbers k) as (D' & T' & _ & _ & _ & _ & _ & Hk). rewrite !Hk.
    unfold then_D, then_T, then_G, next_D, next_T, next_G. f_equal; ring.
Qed.

End Epochs.
