(** Each of the three waiting costs is costly enough to force a least service. *)

From Deferlab Require Import Basics DeadlineOneSize DeadlineHorizon.

Lemma small_steps_decide a b u :
  0 < u -> 0 < b -> (forall t, 0 < t <= u -> a * t <= b * t ^ 2) -> a <= 0.
Proof.
  intros ? ? small. apply Rnot_lt_le. intros ?.
  assert (0 < a / 2 / b) by (apply lt_div; lra). set (t := Rmin u (a / 2 / b)).
  assert (0 < t <= u /\ t <= a / 2 / b) as [range ?] by (unfold t; by_extremes).
  assert (a / 2 / b * b = a / 2) by (field; lra). assert (t * b <= a / 2) by nra.
  specialize (small t range). nra.
Qed.

Section Waiting.
Context {M : model}.

Definition waiting_cost (kind : waiting_kind) (u : R) : R :=
  d * match kind with
      | FixedFee => IZR (ceiling (u / psi))
      | LinearCost => u
      | QuadraticCost => u ^ 2
      end.

Definition least_service (kind : waiting_kind) : R :=
  match kind with
  | FixedFee => sqrt (d / 3)
  | LinearCost => d / 2
  | QuadraticCost => p * d * psi / (1 + d)
  end.

Lemma linear_is_costly :
  costly (waiting_cost LinearCost) (d / 2) (d * psi) (fun _ => 0) (fun _ => 0).
Proof.
  ranges. unfold waiting_cost. constructor; try (intros; nra).
  - intros u eps ? ?. exists (eps / d). split; [apply lt_div; lra |]. intros v ? ?.
    assert ((u - v) * d < eps) by (apply lt_div; lra). lra.
  - intros served u ? ? no_gain. enough (d - 2 * served <= 0) by lra.
    apply (small_steps_decide _ 2 u); try lra. intros t ?%no_gain. lra.
Qed.

Lemma quadratic_is_costly : let m := p * d * psi / (1 + d) in
  costly (waiting_cost QuadraticCost) m (d * psi ^ 2) (fun y => d / (1 + d) * y) (fun _ => m).
Proof.
  ranges. intros m.
  assert (0 < m) by (apply lt_div; [| rewrite Rmult_0_l; repeat apply Rmult_lt_0_compat]; lra).
  set (part := d / (1 + d)). assert (part * (1 + d) = d) by (unfold part; field; lra).
  assert (0 < part < 1) by nra. assert (m = p * part * psi) by (unfold m, part; field; lra).
  unfold waiting_cost. constructor.
  - assumption.
  - apply Rmult_lt_0_compat; nra.
  - intros v u ?. assert (0 <= v ^ 2 <= u ^ 2) by nra. nra.
  - intros u eps ? ?. assert (0 < d * (2 * u + 1)) by nra.
    exists (eps / (d * (2 * u + 1))). split; [apply lt_div; lra |]. intros v ? ?.
    assert ((u - v) * (d * (2 * u + 1)) < eps) by (apply lt_div; lra).
    assert (squares : u ^ 2 - v ^ 2 <= (u - v) * (2 * u + 1)) by nra.
    apply (Rmult_le_compat_l d) in squares; lra.
  - intros u ?. assert (0 <= d * psi * (u - psi)) by (repeat apply Rmult_le_pos; lra). lra.
  - intros. nra.
  - intros u ?. assert (0 <= part * u) by nra. lra.
  - intros served u ? ? no_gain. assert (2 * (d * u + m - served) <= 0).
    { apply (small_steps_decide _ (d + 2) u); try lra. intros t ?%no_gain. lra. }
    assert (0 < d * u) by nra. split; [lra |].
    replace (part * (served + u)) with (served - (served - d * u) * / (1 + d))
      by (unfold part; field; lra).
    assert (0 < / (1 + d)) by (apply Rinv_0_lt_compat; lra). nra.
Qed.

Lemma ceiling_rises v u : v <= u -> IZR (ceiling (v / psi)) <= IZR (ceiling (u / psi)).
Proof.
  intros ?. apply IZR_le, ceiling_least. eapply Rle_trans; [| apply ceiling_spec].
  apply Rmult_le_compat_r; [apply Rlt_le, Rinv_0_lt_compat, psi_positive | assumption].
Qed.

(** A request with at most [m] left is finished, unless the slot serves [m] already. With more left,
    the next slot serves [m], and so does this one. *)
Lemma fixed_is_costly :
  let m := sqrt (d / 3) in costly (waiting_cost FixedFee) m d (Rmin m) (Rmin m).
Proof.
  ranges. intros m. destruct (root_spec (d / 3)) as [? root]; [lra |]. fold m in root.
  assert (0 < m) by (apply sqrt_lt_R0; lra).
  assert (none : ceiling (0 / psi) = 0%Z) by (apply ceiling_unique; lra).
  unfold waiting_cost. constructor; try assumption.
  - intros v u [low%ceiling_rises ?%ceiling_rises]. rewrite none in low. nra.
  - intros u eps ? ?. destruct (ceiling_spec (u / psi)) as [?%lt_div _]; [| assumption].
    exists (u - (IZR (ceiling (u / psi)) - 1) * psi). split; [lra |]. intros v ? ?.
    rewrite (ceiling_unique (v / psi) (ceiling (u / psi))); [lra |].
    split; [apply lt_div; lra |]. eapply Rle_trans; [apply ceiling_spec | now apply ceiling_rises].
  - intros u _. rewrite (ceiling_unique _ (ceiling (u / psi) - 1)), minus_IZR; [lra |].
    replace ((u - psi) / psi) with (u / psi - 1) by (field; lra).
    rewrite minus_IZR. pose proof (ceiling_spec (u / psi)). lra.
  - intros. apply Rmin_r.
  - intros u _. split; [apply Rmin_l |]. assert (Rmin m u <= Rmin m (u + psi)) by by_extremes. nra.
  - intros served u ? positive no_gain. enough (m <= served) by by_extremes. destruct (Rle_dec u m).
    + specialize (no_gain u ltac:(lra)). rewrite Rmin_right, Rminus_diag_eq, none in no_gain by lra.
      assert (1 <= IZR (ceiling (u / psi))).
      { apply IZR_le, (Zlt_le_succ 0), lt_IZR. eapply Rlt_le_trans; [| apply ceiling_spec].
        apply lt_div; lra. }
      assert (d <= 2 * served * u) by nra. nra.
    + enough (2 * (m - served) <= 0) by lra. apply (small_steps_decide _ 2 u); try lra.
      intros t range. specialize (no_gain t range). rewrite Rmin_left in no_gain by lra.
      pose proof (ceiling_rises (u - t) u ltac:(lra)). nra.
Qed.

Lemma each_has_a_horizon kind : 0 < least_service kind /\ exists top end_price ahead rule,
  horizon (waiting_cost kind) (least_service kind) top end_price ahead rule.
Proof.
  pose proof linear_is_costly. pose proof quadratic_is_costly. pose proof fixed_is_costly.
  destruct kind; (split; [eapply m_positive | eapply horizon_exists]); eassumption.
Qed.

End Waiting.
