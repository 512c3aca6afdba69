(** The optimum and the equilibrium at p = 1, where every slot has a request. *)

From Deferlab Require Import Basics FigureNotions.

Lemma average_of_near_linear (total : nat -> R) c slack :
  (forall n, - slack <= total n - INR n * c <= slack) -> Un_cv (fun n => total n / INR n) c.
Proof.
  intros Hnear eps He. destruct (over_n_vanishes slack eps He) as [N HN]. exists N. intros n Hn.
  destruct (HN n Hn). specialize (Hnear n).
  assert (total n / INR n < c + eps) by (apply div_lt; lra).
  assert (c - eps < total n / INR n) by (apply lt_div; lra). apply Rabs_def1; lra.
Qed.

Section FullLoad.
Context {M : model}.

(** A slot costs at least the tangent of the square at psi, and those terms telescope. *)
Lemma total_at_least y least_fee n : y O = 0 -> (forall k, least_fee <= fee (y (S k))) ->
  INR n * (psi ^ 2 + least_fee) - 2 * psi * y n <= full_load_total y n.
Proof.
  intros Hstart Hfee. induction n as [| n IH]; [simpl; rewrite Hstart; lra |].
  rewrite S_INR. cbn [full_load_total]. specialize (Hfee n).
  pose proof (square_nonneg (y n - y (S n))). lra.
Qed.

Lemma never_deferring_is_optimal : full_load_optimum (fun _ => 0) (psi ^ 2).
Proof.
  ranges. split; [split; [split; auto using state_zero |] |].
  - apply (average_of_near_linear _ _ 0). induction n; [simpl; lra |].
    rewrite S_INR. cbn [full_load_total]. rewrite fee_zero. lra.
  - intros eps He. destruct (over_n_vanishes (2 * psi * psi) eps He) as [N HN]. exists N.
    intros n y Hn [Hstart Hy]. destruct (HN n Hn). apply lt_div; [assumption |].
    assert (Hfee : forall k, 0 <= fee (y (S k))) by (intros; unfold fee; destruct Rlt_dec; lra).
    pose proof (total_at_least y 0 n Hstart Hfee). destruct (Hy n). nra.
Qed.

(** If the pending service keeps rising, each slot pays the fee and serves nearly psi. *)
Lemma rising_average y :
  full_load_schedule y -> (forall k, y k < y (S k)) -> full_load_average y (psi ^ 2 + d).
Proof.
  ranges. intros Hschedule Hrise. split; [assumption |]. destruct Hschedule as [Hstart Hy].
  assert (Hfee : forall k, fee (y (S k)) = d).
  { intros k. apply fee_positive. destruct (Hy k). specialize (Hrise k). lra. }
  apply (average_of_near_linear _ _ (2 * psi * psi)). intros n. split.
  - pose proof (total_at_least y d n Hstart ltac:(intros; rewrite Hfee; lra)). destruct (Hy n). nra.
  - induction n as [| n IH]; [simpl; nra |]. rewrite S_INR. cbn [full_load_total]. rewrite Hfee.
    assert ((psi + y n - y (S n)) ^ 2 <= psi ^ 2); [| lra].
    apply pow_incr. destruct (Hy n), (Hy (S n)). specialize (Hrise n). lra.
Qed.

Notation a := (a_tilde_limit 1 psi d).
Notation b := (b_tilde_limit 1 psi d).

Lemma full_load_line : 29 / 100 < a < 3 / 10 /\ 2 * (2 - a) * a = 1 /\ b = (1 - 2 * a) * psi.
Proof.
  assert (Ha : 29 / 100 < a < 3 / 10 /\ 2 * (2 - a) * a = 1).
  { unfold a_tilde_limit. destruct (root_spec (4 - 2 * 1)); [lra |]. set (r := sqrt _) in *.
    assert (141 / 100 < r < 142 / 100) by (split; nra).
    replace (1 / (2 + r)) with (1 - r / 2) by (field_simplify_eq; lra). lra. }
  do 2 (split; [apply Ha |]). change b with ((2 - 1) * psi * a / (1 - 1 * a)).
  ranges. field_simplify_eq; nra.
Qed.

Hypothesis fee_is_low : d <= psi ^ 2 / 4.

Lemma fee_is_recovered : 0 < b /\ 2 * a * d < b * b.
Proof.
  ranges. destruct full_load_line as (? & _ & ->). split; [nra |].
  assert (a / 2 < (1 - 2 * a) ^ 2) by nra. assert (0 < psi ^ 2) by nra.
  assert (a / 2 * psi ^ 2 < (1 - 2 * a) ^ 2 * psi ^ 2) by now apply Rmult_lt_compat_r. nra.
Qed.

Lemma full_load_threshold : nash_threshold 1 psi d < 0.
Proof.
  ranges. destruct full_load_line as (? & _). destruct fee_is_recovered.
  change (nash_threshold 1 psi d) with ((sqrt (2 * a * d) - b) / a). apply div_lt; [lra |].
  enough (sqrt (2 * a * d) < b) by lra. apply root_lt; nra.
Qed.

Lemma line_is_full_load_equilibrium : full_load_equilibrium (fun x => a * x + b).
Proof.
  ranges. destruct full_load_line as (Ha & Hfix & Eb). destruct fee_is_recovered as [? Hgain].
  intros x Hx. unfold state in Hx. set (best := a * x + b).
  assert (Hbest : b <= best <= psi) by (unfold best; split; nra).
  split; [unfold state; lra |]. intros u Hu. rewrite (fee_positive best) by lra.
  assert (Hcost : forall v, (psi - v) * (psi - v + x) + v * (v + (psi - (a * v + b))) =
                            psi * (psi + x) + (2 - a) * ((v - best) ^ 2 - best ^ 2)).
  { intros v. enough (E : x + psi + b = 2 * (2 - a) * best) by nra.
    transitivity (2 * (2 - a) * a * (x + 2 * psi) + (1 - 2 * (2 - a) * a) * 4 * psi - 2 * a * psi);
      [rewrite Hfix; lra | unfold best; rewrite Eb; clear - Hfix; nra]. }
  rewrite !Hcost. clear Hcost Eb. clearbody best. destruct (zero_or_positive u Hu) as [-> | ?].
  - rewrite fee_zero. assert (2 * a * d < best ^ 2) by nra.
    assert (2 * (2 - a) * a * d < (2 - a) * best ^ 2) as Hpays by nra. rewrite Hfix in Hpays. lra.
  - rewrite fee_positive by assumption. pose proof (square_nonneg (u - best)). nra.
Qed.

Lemma full_load_line_average : full_load_average (run_state (fun x => a * x + b)) (psi ^ 2 + d).
Proof.
  apply rising_average.
  - split; [reflexivity |]. induction k; [apply state_zero |].
    now apply line_is_full_load_equilibrium.
  - destruct full_load_line as (? & _). destruct fee_is_recovered as [? _].
    induction k; cbn [run_state] in *; nra.
Qed.

End FullLoad.
