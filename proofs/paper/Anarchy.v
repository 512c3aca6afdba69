(** The price of anarchy stays below 2 - 1/sqrt 2, and comes arbitrarily near it. *)

From Deferlab Require Import Basics Bellman OptimalPolicy AverageCost GameSequences Equilibria
  Existence.

Notation limit := (2 - 1 / sqrt 2).

Lemma limit_spec : (2 - limit) ^ 2 = 1 / 2 /\ 129 / 100 < limit < 13 / 10.
Proof.
  destruct (root_spec 2); [lra |]. assert (0 < sqrt 2) by nra.
  assert (1 / sqrt 2 * sqrt 2 = 1) by (field; lra).
  assert (1 / sqrt 2 = sqrt 2 / 2) as -> by nra. repeat split; nra.
Qed.

Section Anarchy.
Context {M : model}.
Notation a := a_tilde_inf.

(** The costs per request. *)
Definition selfish_cost : R :=
  if Rlt_dec x_inf 0 then mean_cost_following p psi d a b_tilde_inf 0 else psi ^ 2.
Definition optimal_cost : R := psi ^ 2 + Rmin 0 (d - always_defer_border p psi d).

Lemma selfish_average pi :
  described_equilibrium pi -> average_cost (following pi) (p * selfish_cost).
Proof.
  intros (_ & Hnever & Halways). unfold selfish_cost. destruct (Rlt_dec x_inf 0) as [Hlt |].
  - destruct a_inf_spec as [? _]. apply line_average; [lra |]. intros x Hx.
    rewrite (Halways Hlt x Hx).
    pose proof (line_inside x Hx). unfold threshold_policy, nash_line, state in *.
    destruct (Rle_dec _ _); lra.
  - apply never_deferring_average, Hnever. lra.
Qed.

Lemma least_average pi : optimal_policy pi -> average_cost (following pi) (p * optimal_cost).
Proof.
  intros Hpi. destruct solution_exists as [J HJ]. unfold optimal_cost.
  rewrite <- (solution_from_empty J HJ), <- Rmult_assoc. now apply optimal_average.
Qed.

(** Deferring for ever saves a share [saved] of psi^2 if it is done optimally. *)
Lemma optimal_saving : exists saved, always_defer_border p psi d = saved * psi ^ 2 /\
  0 < saved < 1 / 2 /\ 1 - (1 - p) / 2 <= 5 / 4 * (1 - saved).
Proof.
  pose proof s_range. exists (s * s / (1 + s)). unfold always_defer_border. fold s. rewrite p_by_s.
  split; [field; lra |]. repeat split; [apply lt_div; nra | apply div_lt; nra |].
  enough (s * s / (1 + s) < 1 / 5 + 2 / 5 * s * s) by lra. apply div_lt; [lra |].
  pose proof (square_nonneg (s - 3 / 4)). nra.
Qed.

Lemma optimal_cost_range : 0 < optimal_cost <= psi ^ 2.
Proof.
  ranges. destruct optimal_saving as (saved & E & ? & _). assert (0 < psi ^ 2) by nra.
  unfold optimal_cost, Rmin. rewrite E. destruct (Rle_dec _ _); split; nra.
Qed.

Lemma ratio_spec ratio : price_of_anarchy ratio <-> ratio = selfish_cost / optimal_cost.
Proof.
  ranges. pose proof optimal_cost_range. split.
  - intros (selfish & optimal & c & c' & Hs & Hc & Ho & Hc' & ->).
    rewrite (UL_sequence _ _ _ Hc (selfish_average _ Hs)),
      (UL_sequence _ _ _ Hc' (least_average _ Ho)). field. lra.
  - intros ->. destruct described_exists as [selfish Hs].
    destruct optimal_policy_exists as [optimal Ho].
    exists selfish, optimal, (p * selfish_cost), (p * optimal_cost).
    pose proof (selfish_average _ Hs). pose proof (least_average _ Ho).
    do 4 (split; [assumption |]). field. lra.
Qed.

Lemma agents_defer : x_inf < 0 <-> d < a * (2 - p) * psi ^ 2.
Proof.
  destruct a_inf_spec as [? _].
  destruct (x_inf_spec 0) as [-> _]; [left; apply line_inside, state_zero |].
  replace (nash_line 0 ^ 2) with (2 * a * (a * (2 - p) * psi ^ 2))
    by (unfold nash_line; rewrite b_by_a, p_by_a; field; lra).
  generalize (a * (2 - p) * psi ^ 2). split; nra.
Qed.

(** The agents save the share [k] (1 - p). *)
Lemma selfish_saving : exists k, 1 / 2 < k < 1 /\
  mean_cost_following p psi d a b_tilde_inf 0 = (1 - k * (1 - p)) * psi ^ 2 + d.
Proof.
  destruct a_inf_spec as [? _]. exists (4 * a / (3 - 4 * a)).
  split; [split; [apply lt_div | apply div_lt]; lra |].
  unfold mean_cost_following. rewrite b_by_a, p_by_a. field.
  assert (1 / 16 < a * a < 9 / 100) by nra. repeat split; nra.
Qed.

Lemma a_near_limit : limit - (1 - p) < 1 + a < limit.
Proof.
  ranges. destruct a_inf_spec as (? & ? & _). destruct limit_spec as [? ?]. set (L := limit) in *.
  assert (0 < a * a < 1) by nra. assert (0 < a * a * (1 - p) < 1 - p) by nra.
  assert (E : (L - 1 - a) * (3 - a - L) = a * a * (1 - p)) by lra. split; nra.
Qed.

Lemma ratio_below_limit : selfish_cost / optimal_cost < limit.
Proof.
  ranges. pose proof optimal_cost_range. apply div_lt; [lra |].
  destruct limit_spec as [_ HL]. destruct a_near_limit as [_ Hnear]. destruct a_inf_spec as [Ha _].
  destruct selfish_saving as (k & Hk & Ek). destruct optimal_saving as (saved & Es & Hs & Hsaved).
  pose proof agents_defer as Hdefer. set (L := limit) in *. assert (Hpsi : 0 < psi ^ 2) by nra.
  assert (1 / 2 * (1 - p) < k * (1 - p)) by nra. assert (a * (1 - p) < k * (1 - p)) by nra.
  assert (Hsave : 1 - k * (1 - p) < L * (1 - saved)) by nra.
  assert (Hpeak : 1 - k * (1 - p) + a * (2 - p) < L) by lra.
  assert (Horder : saved <= a * (2 - p)).
  { assert (a * (2 - p) > 1 / 4 * (2 - p)) by nra. enough (saved <= (2 - p) / 4) by lra.
    pose proof s_range. unfold always_defer_border in Es. fold s in Es.
    assert (saved = s * s / (1 + s)) as ->.
    { apply (Rmult_eq_reg_r (psi ^ 2)); [| lra]. rewrite <- Es, p_by_s. field. lra. }
    left. apply div_lt; [lra |]. rewrite p_by_s. pose proof (square_nonneg (1 - s)).
    assert (0 < (1 - s) * (1 + 2 * s - s * s)) by (apply Rmult_lt_0_compat; nra). lra. }
  apply (Rmult_lt_compat_r (psi ^ 2)) in Hsave, Hpeak; try assumption.
  apply (Rmult_le_compat_r (psi ^ 2)) in Horder; [| lra].
  assert (d < L * d) by nra. assert (psi ^ 2 < L * psi ^ 2) by nra.
  unfold selfish_cost, optimal_cost, Rmin. rewrite Ek, Es.
  destruct (Rlt_dec _ _), (Rle_dec _ _); lra.
Qed.

Lemma ratio_near_limit :
  psi = 1 -> d = limit - 1 - (1 - p) -> limit - 2 * (1 - p) < selfish_cost / optimal_cost.
Proof.
  ranges. intros Epsi Ed. pose proof optimal_cost_range as Hrange. apply lt_div; [lra |].
  destruct a_near_limit as [Hnear _]. destruct a_inf_spec as [Ha _].
  destruct selfish_saving as (k & Hk & Ek).
  assert (x_inf < 0) by (apply agents_defer; rewrite Epsi; nra).
  unfold selfish_cost. destruct (Rlt_dec _ _); [| contradiction]. destruct limit_spec as [_ HL].
  rewrite Ek, Epsi in *. clear Ek. assert (0 < limit - 2 * (1 - p)) by lra. nra.
Qed.

End Anarchy.

Lemma limit_is_approached eps :
  0 < eps -> exists (M : model) ratio, price_of_anarchy ratio /\ limit - eps < ratio.
Proof.
  intros He. destruct limit_spec as [_ HL].
  assert (exists q, 0 < q <= 1 / 4 /\ 2 * q <= eps) as [q Hq].
  { destruct (Rle_dec eps (1 / 2)); [exists (eps / 2) | exists (1 / 4)]; lra. }
  set (M := Build_model (1 - q) 1 (limit - 1 - q) ltac:(lra) ltac:(lra) ltac:(lra)).
  exists M, (selfish_cost / optimal_cost). split; [now apply ratio_spec |].
  pose proof (ratio_near_limit eq_refl ltac:(simpl; lra)) as Hnear.
  change (@p M) with (1 - q) in Hnear. lra.
Qed.
