(** What every equilibrium satisfies, in units in which psi is 1. *)

From Deferlab Require Import Basics Equilibria StaircaseNotions.

(** A sequence in [0, 1] cannot rise by a fixed amount for ever. *)
Lemma steps_get_small (y : nat -> R) least :
  (forall k, 0 <= y k <= 1) -> (forall k, least <= y (S k) - y k) -> least <= 0.
Proof.
  intros Hrange Hsteps. apply Rnot_lt_le. intros Hpos.
  assert (Hfar : forall k, least * INR k <= y k).
  { induction k; [specialize (Hrange O); simpl | specialize (Hsteps k); rewrite S_INR]; lra. }
  destruct (over_n_vanishes 1 least Hpos) as [N HN].
  specialize (HN N (le_n N)). specialize (Hfar N). specialize (Hrange N). lra.
Qed.

Section UnitGame.
Context {M : model}.

Definition unit_fee : R := d / psi ^ 2.

Lemma unit_fee_spec : 0 < unit_fee /\ d = unit_fee * psi ^ 2.
Proof. ranges. unfold unit_fee. split; [apply lt_div; nra | field; lra]. Qed.

Lemma unit_state x : 0 <= x <= 1 <-> state (x * psi).
Proof. ranges. unfold state. split; split; nra. Qed.

Variable pi : R -> R.

Definition share (x : R) : R := pi (x * psi) / psi.

(** What an agent at [x] saves by deferring [u], before the fee. *)
Definition saving (x u : R) : R := u * (x + 2 - p + p * share u - 2 * u).

Lemma share_spec x : pi (x * psi) = share x * psi.
Proof. ranges. unfold share. field. lra. Qed.

Lemma cost_by_saving x u : 0 < u ->
  agent_cost pi (x * psi) (u * psi) = agent_cost pi (x * psi) 0 + (unit_fee - saving x u) * psi ^ 2.
Proof.
  ranges. intros. rewrite cost_in_full. unfold agent_cost, saving, unit_fee.
  rewrite fee_positive, share_spec by nra. field. lra.
Qed.

Lemma rule_by_saving x :
  keeps_tie_rule pi -> 0 <= x <= 1 -> 0 < share x -> unit_fee < saving x (share x).
Proof.
  ranges. intros Hrule Hx%unit_state Hpos. specialize (Hrule _ Hx).
  rewrite share_spec, cost_by_saving in Hrule by assumption.
  assert (0 < share x * psi) as ?%Hrule by nra. assert (0 < psi ^ 2) by nra. nra.
Qed.

Hypothesis Hpi : equilibrium pi.

Lemma share_range x : 0 <= x <= 1 -> 0 <= share x <= 1.
Proof. intros Hx%unit_state. apply unit_state. rewrite <- share_spec. now apply Hpi. Qed.

(** An agent who defers saves at least the fee, and at least as much as by any other deferral. *)
Lemma deferral_pays x : 0 <= x <= 1 -> 0 < share x -> unit_fee <= saving x (share x).
Proof.
  ranges. intros Hx%unit_state Hpos. destruct (Hpi _ Hx) as [_ Hmin].
  specialize (Hmin 0 state_zero). rewrite share_spec, cost_by_saving in Hmin by assumption.
  assert (0 < psi ^ 2) by nra. nra.
Qed.

Lemma deferral_is_best x u :
  0 <= x <= 1 -> 0 < share x -> 0 < u <= 1 -> saving x u <= saving x (share x).
Proof.
  ranges. intros Hx%unit_state Hpos Hu. destruct (Hpi _ Hx) as [_ Hmin].
  specialize (Hmin (u * psi) ltac:(apply unit_state; lra)).
  rewrite share_spec, !cost_by_saving in Hmin by lra. assert (0 < psi ^ 2) by nra. nra.
Qed.

(** An agent who serves in full could save no more than the fee. *)
Lemma serving_is_best x u : 0 <= x <= 1 -> share x = 0 -> 0 < u <= 1 -> saving x u <= unit_fee.
Proof.
  ranges. intros Hx%unit_state Hzero Hu. destruct (Hpi _ Hx) as [_ Hmin].
  specialize (Hmin (u * psi) ltac:(apply unit_state; lra)).
  rewrite share_spec, Hzero, Rmult_0_l, cost_by_saving in Hmin by lra.
  assert (0 < psi ^ 2) by nra. nra.
Qed.

Lemma share_rises x y : 0 <= x -> x <= y <= 1 -> share x <= share y.
Proof.
  intros ? ?. destruct (Req_dec x y) as [-> | ?]; [lra |].
  assert (Hx : 0 <= x <= 1) by lra. assert (Hy : 0 <= y <= 1) by lra.
  pose proof (share_range x Hx). pose proof (share_range y Hy). apply Rnot_lt_le. intros Hfalls.
  assert (Hgap : 0 < (y - x) * (share x - share y)) by nra.
  destruct (Req_dec (share y) 0) as [Hzero | ?].
  - pose proof (deferral_pays x Hx ltac:(lra)).
    pose proof (serving_is_best y (share x) Hy Hzero ltac:(lra)).
    rewrite Hzero in Hgap. unfold saving in *. lra.
  - pose proof (deferral_is_best x (share y) Hx ltac:(lra) ltac:(lra)).
    pose proof (deferral_is_best y (share x) Hy ltac:(lra) ltac:(lra)). unfold saving in *. lra.
Qed.

(** The states of a run of arrivals that starts at [x]. *)
Fixpoint run (x : R) (k : nat) : R := match k with O => x | S k => share (run x k) end.

Lemma run_range x k : 0 <= x <= 1 -> 0 <= run x k <= 1.
Proof. intros. induction k; simpl; auto using share_range. Qed.

Lemma run_rises x k : 0 <= x <= 1 -> x <= share x -> x <= run x k <= run x (S k).
Proof.
  intros Hx Hup. induction k as [| k IH]; [simpl; lra |]. split; [lra |].
  pose proof (run_range x (S k) Hx). apply (share_rises (run x k) (run x (S k))); lra.
Qed.

(** An agent at [a] likes its own action at least as well as deferring [a]. *)
Lemma next_step a : 0 < a <= 1 -> a <= share a ->
  let b := share a in (b - a) * (a - (2 - p) * (1 - b)) <= p * b * (share b - b).
Proof.
  intros Ha Hup b. pose proof (deferral_is_best a a ltac:(lra) ltac:(lra) Ha).
  unfold saving, b in *. lra.
Qed.

End UnitGame.
