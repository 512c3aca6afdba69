(** From the Bellman equation to the long-run cost per slot. *)

From Deferlab Require Import Basics Bellman.

Section AverageCost.
Context {M : model}.

Lemma pending_in_range sigma past : admissible sigma -> state (pending sigma past).
Proof. intros H. destruct past as [| [|] ?]; simpl; auto using state_zero. Qed.

Lemma following_pending pi past : following pi past = pi (pending (following pi) past).
Proof. now destruct past as [| [|] ?]. Qed.

(** If each step costs at least what [U] says, [n] slots cost at least [n] p (1 - p) U(0), less a
    constant. With [sign] = -1 read "at most" for "at least". The potential p U(x) + (1 - p) x^2
    telescopes. *)
Lemma telescoping U bound : (forall x, state x -> - bound <= U x <= bound) ->
  forall sign sigma, sign = 1 \/ sign = -1 -> admissible sigma ->
  (forall past,
    sign * U (pending sigma past) <= sign * bellman U (pending sigma past) (sigma past)) ->
  forall n, sign * INR n * (p * (1 - p) * U 0) - 2 * (bound + psi ^ 2) <= sign * total_cost sigma n
    [].
Proof.
  ranges. intros Hbound sign sigma Hsign Hsigma Hstep.
  set (potential x := p * U x + (1 - p) * x ^ 2).
  assert (Hsmall :
    forall x, state x -> - (bound + psi ^ 2) <= sign * potential x <= bound + psi ^ 2).
  { intros x Hx. specialize (Hbound x Hx).
    assert (0 <= x ^ 2 <= psi ^ 2) by (unfold state in Hx; nra).
    unfold potential. destruct Hsign as [-> | ->]; nra. }
  assert (Hall :
    forall n past, sign * (INR n * (p * (1 - p) * U 0) + potential (pending sigma past))
                                - (bound + psi ^ 2) <= sign * total_cost sigma n past).
  { induction n as [| n IH]; intros past.
    - specialize (Hsmall _ (pending_in_range sigma past Hsigma)). simpl INR. simpl total_cost. lra.
    - pose proof (IH (true :: past)) as Hbusy. pose proof (IH (false :: past)) as Hidle.
      specialize (Hstep past).
      apply (Rmult_le_compat_l p) in Hbusy, Hstep; try lra.
      apply (Rmult_le_compat_l (1 - p)) in Hidle; [| lra].
      rewrite S_INR. cbn [total_cost pending] in *. unfold potential, bellman in *. lra. }
  intros n. specialize (Hall n []). specialize (Hsmall 0 state_zero). simpl pending in Hall. lra.
Qed.

Lemma average_of_evaluation U sigma :
  (exists bound, forall x, state x -> - bound <= U x <= bound) -> admissible sigma ->
  (forall past, U (pending sigma past) = bellman U (pending sigma past) (sigma past)) ->
  average_cost sigma (p * ((1 - p) * U 0)).
Proof.
  intros [bound Hbound] Hsigma Hstep eps He.
  destruct (over_n_vanishes (2 * (bound + psi ^ 2)) eps He) as [N HN]. exists N. intros n Hn.
  destruct (HN n Hn) as [Hpos ?].
  pose proof (telescoping U bound Hbound 1 sigma ltac:(now left) Hsigma ltac:(intros;
    rewrite <- Hstep; lra) n).
  pose proof (telescoping U bound Hbound (-1) sigma ltac:(now right) Hsigma ltac:(intros;
    rewrite <- Hstep; lra) n).
  assert (total_cost sigma n [] / INR n < p * ((1 - p) * U 0) + eps) by (apply div_lt; lra).
  assert (p * ((1 - p) * U 0) - eps < total_cost sigma n [] / INR n) by (apply lt_div; lra).
  apply Rabs_def1; lra.
Qed.

Lemma nothing_is_cheaper J eps : solution J -> 0 < eps -> exists N, forall n sigma,
  (N <= n)%nat -> admissible sigma -> p * (1 - p) * J 0 - eps < total_cost sigma n [] / INR n.
Proof.
  intros [[bound Hbound] HJ] He.
  destruct (over_n_vanishes (2 * (bound + psi ^ 2)) eps He) as [N HN].
  exists N. intros n sigma Hn Hsigma. destruct (HN n Hn). apply lt_div; [assumption |].
  enough (1 * INR n * (p * (1 - p) * J 0) - 2 * (bound + psi ^ 2) <= 1 * total_cost sigma n [])
    by lra.
  apply telescoping; auto. intros past.
  destruct (HJ _ (pending_in_range sigma past Hsigma)) as (u & [_ Hmin] & ->).
  specialize (Hmin _ (Hsigma past)). lra.
Qed.

Lemma optimal_average J pi :
  solution J -> optimal_policy pi -> average_cost (following pi) (p * (1 - p) * J 0).
Proof.
  intros HJ (J' & HJ' & Hpi). rewrite (solution_unique J J' 0 HJ HJ' state_zero), Rmult_assoc.
  assert (Hsigma : admissible (following pi)) by (apply following_in_range; intros; now apply Hpi).
  apply average_of_evaluation; [apply HJ' | assumption |]. intros past.
  rewrite (following_pending pi past).
  pose proof (pending_in_range _ past Hsigma) as Hx. destruct (Hpi _ Hx) as [[? Hmin] _].
  destruct (proj2 HJ' _ Hx) as (u & [? Hu] & ->). apply Rle_antisym; auto.
Qed.

Lemma never_deferring_average sigma :
  (forall past, sigma past = 0) -> average_cost sigma (p * psi ^ 2).
Proof.
  ranges. intros Hzero. set (c := psi ^ 2 / (1 - p)). assert (0 < c) by (apply lt_div; nra).
  assert (E : psi ^ 2 = (1 - p) * c) by (unfold c; field; lra). rewrite E.
  apply (average_of_evaluation (fun _ => c)).
  - exists c. intros. lra.
  - intros past. rewrite Hzero. apply state_zero.
  - intros past. replace (pending sigma past) with 0 by (destruct past as [| [|] ?]; simpl; auto).
    unfold bellman. rewrite Hzero, fee_zero. lra.
Qed.

(** A policy that always defers by one line has a quadratic cost, and so the library's average. *)
Lemma line_average pi a b :
  0 <= a < 1 -> (forall x, state x -> pi x = a * x + b /\ 0 < pi x <= psi) ->
  average_cost (following pi) (p * mean_cost_following p psi d a b 0).
Proof.
  ranges. intros Ha Hpi. assert (0 < 1 - p * a) by nra. assert (0 < 1 - p * a * a) by nra.
  set (square := ((1 - a) ^ 2 + (1 - p) * a ^ 2) / (1 - p * a * a)).
  set (linear := 2 * ((1 - a) * (psi - b) + (1 - p + p * square) * a * b) / (1 - p * a)).
  set (c := mean_cost_following p psi d a b 0 / (1 - p)).
  set (U x := square * x ^ 2 + linear * x + c).
  replace (mean_cost_following p psi d a b 0) with ((1 - p) * U 0) by (unfold U, c; field; lra).
  assert (Hsigma : admissible (following pi)).
  { apply following_in_range. intros x Hx. specialize (Hpi x Hx). unfold state. lra. }
  apply average_of_evaluation; [| assumption |].
  - apply quadratic_is_bounded.
  - intros past. rewrite (following_pending pi past).
    destruct (Hpi _ (pending_in_range _ past Hsigma)) as [E [? _]].
    unfold bellman. rewrite fee_positive, E by assumption.
    unfold U, c, linear, square, mean_cost_following. field. repeat split; nra.
Qed.

End AverageCost.
