(** The best action against a quadratic later cost: Lemma 3.2 and Remark 3.1. *)

From Deferlab Require Import Basics.

Section OneStep.
Context {M : model}.
Variables a b c x : R.
Hypothesis Ha : 0 <= a.

Let f := one_step a b c x.
Let r := line a b x.

Lemma line_spec : (1 + a) * line a b x = x + psi - b / 2.
Proof. unfold line, one_step_rule. field. lra. Qed.

Lemma extra_cost u : 0 < u -> f u = f 0 + d + (1 + a) * ((u - r) ^ 2 - r ^ 2).
Proof.
  intros. unfold f, one_step, r, line, one_step_rule. rewrite fee_zero, fee_positive by lra. field.
  lra.
Qed.

(** The action [k] at which the fee is just recovered. *)
Lemma break_even : exists k, 0 < k /\ d = (1 + a) * k ^ 2 /\ theta a b = (1 + a) * k + b / 2 - psi.
Proof.
  ranges. destruct (root_spec (d * (1 + a))) as [? E]; [nra |].
  exists (sqrt (d * (1 + a)) / (1 + a)). unfold theta, threshold. repeat split.
  - apply lt_div; nra.
  - transitivity (d * (1 + a) / (1 + a)); [| rewrite <- E at 1]; field; lra.
  - field. lra.
Qed.

Lemma serving_is_least : (forall u, 0 < u <= psi -> f 0 <= f u) -> least_minimiser f 0.
Proof.
  intros H. split; [split; [apply state_zero |] | intros v [[? _] _]; assumption].
  intros v Hv. destruct (zero_or_positive v Hv) as [-> | ?]; [lra | apply H; unfold state in *;
    lra].
Qed.

(** A deferral that beats serving in full, and is the nearest one to [r], is the only minimiser. *)
Lemma deferring_is_least u :
  0 < u <= psi -> u = r \/ u = psi /\ psi <= r -> f u < f 0 -> least_minimiser f u.
Proof.
  intros Hu Hnear Hgain.
  assert (Hstrict : forall v, state v -> v = u \/ f u < f v).
  { intros v Hv. destruct (Req_dec v u); [now left | right].
    destruct (zero_or_positive v Hv) as [-> | ?]; [assumption |].
    rewrite (extra_cost u), (extra_cost v) by lra. unfold state in Hv.
    assert ((u - r) ^ 2 < (v - r) ^ 2) by (destruct Hnear; nra). nra. }
  assert (state u) by (unfold state; lra).
  split; [split; [assumption |] |].
  - intros v Hv. destruct (Hstrict v Hv) as [-> | ?]; lra.
  - intros v [Hv Hmin]. specialize (Hmin u ltac:(assumption)). destruct (Hstrict v Hv); lra.
Qed.

Lemma first_case :
  state x -> Rmin psi (theta a b) <= a * psi + b / 2 ->
  least_minimiser f (if Rle_dec x (theta a b) then 0 else Rmin psi r).
Proof.
  ranges. intros Hx Hcase. unfold state in Hx. pose proof line_spec as Hr. fold r in Hr.
  destruct break_even as (k & Hk & Hd & Htheta). destruct (Rle_dec x (theta a b)).
  - apply serving_is_least. intros u Hu. rewrite (extra_cost u) by lra.
    assert (r <= k) by nra. pose proof (square_nonneg (u - k)).
    assert (0 <= k ^ 2 + ((u - r) ^ 2 - r ^ 2)) by nra. nra.
  - assert (k < r) by nra. unfold Rmin in *. destruct (Rle_dec psi r).
    + apply deferring_is_least; [lra | lra |]. rewrite extra_cost by lra.
      assert (k <= psi) by (destruct (Rle_dec psi (theta a b)); nra).
      assert (k ^ 2 + ((psi - r) ^ 2 - r ^ 2) < 0) by nra. nra.
    + apply deferring_is_least; [lra | lra |]. rewrite extra_cost by lra.
      assert (k ^ 2 < r ^ 2) by nra. nra.
Qed.

Lemma second_case :
  a * psi + b / 2 < theta a b ->
  least_minimiser f (if Rle_dec x (whole_threshold p psi d a b) then 0 else psi).
Proof.
  ranges. intros Hcase. destruct break_even as (k & Hk & Hd & Htheta). assert (psi < k) by nra.
  assert (Hwhole :
    2 * psi * (whole_threshold p psi d a b - x) = (1 + a) * (k ^ 2 + psi ^ 2 - 2 * psi * r)).
  { unfold whole_threshold, r, line, one_step_rule. rewrite Hd. field. lra. }
  destruct (Rle_dec x _).
  - apply serving_is_least. intros u Hu. rewrite (extra_cost u) by lra.
    assert (0 <= k ^ 2 + psi ^ 2 - 2 * psi * r) by nra. assert (u * psi < k ^ 2) by nra.
    assert (0 <= psi * (k ^ 2 + ((u - r) ^ 2 - r ^ 2))) by nra.
    assert (0 <= k ^ 2 + ((u - r) ^ 2 - r ^ 2)) by nra. nra.
  - assert (k ^ 2 + psi ^ 2 - 2 * psi * r < 0) by nra.
    apply deferring_is_least; [lra | right; split; nra |]. rewrite extra_cost by lra. nra.
Qed.

Lemma uncapped_case :
  state x -> psi <= a * psi + b / 2 -> least_minimiser f (if Rle_dec x (theta a b) then 0 else r).
Proof.
  intros Hx Hcap. pose proof line_spec as Hr. fold r in Hr.
  rewrite <- (Rmin_right psi r) by (unfold state in Hx; nra).
  apply first_case; [assumption |]. pose proof (Rmin_l psi (theta a b)). lra.
Qed.

(** At the threshold itself a positive action ties with serving in full. *)
Lemma tie : x = theta a b -> 0 < r /\ f r = f 0.
Proof.
  intros Hx. pose proof line_spec as Hr. fold r in Hr. destruct break_even as (k & ? & ? & ?).
  assert (r = k) by nra. split; [lra |]. rewrite extra_cost by lra. subst k. lra.
Qed.

End OneStep.
