(** The equilibrium in which agents start by deferring exactly the next agent's threshold [t]. *)

From Deferlab Require Import Basics Construction.

Section Corner.
Context {M : model}.
Variable t : R.
Hypothesis t_range : 0 < t <= psi.
Hypothesis t_is_indifferent : d = (2 - p) * psi * t - (1 - p) * t ^ 2.
Hypothesis t_is_early : ((2 - p) * psi + t) ^ 2 <= 8 * d.

(** The corner stays best for this far beyond [t]. *)
Let k := (3 - p) * t - (2 - p) * psi.
Hypothesis k_is_wide : p * psi <= 9 * k.

(** The bound that best replies keep: flat at first, then of slope 1/4, then of slope 1. *)
Let allowed (x u : R) : Prop := u <= t \/ u <= t + (x - t - k) / 4 \/ u <= x - 5 * k / 2.

Let class (pi : R -> R) : Prop :=
  forall x, state x -> state (pi x) /\ (x < t -> pi x = 0) /\ (t <= x -> t <= pi x /\
    allowed x (pi x)).

Lemma k_positive : 0 < k.
Proof. ranges. nra. Qed.

Lemma extra_from_corner pi x u : t <= u ->
  extra pi x u = - (x - t) * t + 2 * (u - t) ^ 2 - (x - t - k) * (u - t) - p * u * (pi u - t).
Proof. intros. unfold extra, k. rewrite fee_positive, t_is_indifferent by lra. ring. Qed.

(** An action past the bound is worse than t + w, where 4 w is by how much x - t passes [k]. *)
Lemma past_the_bound pi x u : class pi -> state x -> t <= x -> state u -> ~ allowed x u ->
  exists v, state v /\ t <= v /\ (x = t -> v = t) /\ extra pi x v < extra pi x u.
Proof.
  ranges. pose proof k_positive as Hk. intros Hpi Hx Htx Hu Hpast. unfold allowed in Hpast.
  assert (exists w, w = 0 /\ x - t - k <= 0 \/ 4 * w = x - t - k /\ 0 < w) as [w Hw].
  { destruct (Rle_dec (x - t - k) 0); [exists 0 | exists ((x - t - k) / 4)]; lra. }
  assert (Hv : state (t + w)) by (unfold state in *; lra).
  exists (t + w). split; [assumption |]. do 2 (split; [lra |]).
  destruct (Hpi _ Hv) as (_ & _ & [Hlow _]); [lra |].
  destruct (Hpi _ Hu) as (_ & _ & [Hlow' Hhigh]); [lra |].
  rewrite !extra_from_corner by lra. set (y := u - t - w).
  assert (Hy : 0 < y /\ 3 / 4 * (u - t - k / 2) < y) by (unfold y; lra).
  assert (Hgain : 9 * k * (pi u - t) < 2 * y ^ 2).
  { clearbody y k. clear - Hy Hhigh Hk. destruct (Rle_dec (pi u) t); [nra |].
    assert (9 / 8 * (u - t - k / 2) ^ 2 < 2 * y ^ 2) by (assert (0 < u - t - k / 2)
      by (unfold allowed in Hhigh; lra); nra).
    pose proof (square_nonneg (u - t - 3 * k / 2)). pose proof (square_nonneg (u - t - 9 * k / 2)).
    destruct Hhigh as [? | [? | ?]]; nra. }
  assert (Hpu : p * u <= 9 * k) by (unfold state in Hu; nra).
  assert (p * u * (pi u - t) <= 9 * k * (pi u - t)) by (apply Rmult_le_compat_r; lra).
  assert (0 <= p * (t + w) * (pi (t + w) - t)) by (repeat apply Rmult_le_pos; lra).
  assert (2 * w ^ 2 - (x - t - k) * w + 2 * y ^ 2 <= 2 * (u - t) ^ 2 - (x - t - k) * (u - t)).
  { unfold y. assert (t < u) by lra. destruct Hw as [[-> ?] | [<- ?]]; [nra | lra]. }
  lra.
Qed.

Lemma at_the_corner pi x : class pi -> extra pi x t = - (x - t) * t.
Proof.
  pose proof k_positive. intros Hpi.
  destruct (Hpi t) as (_ & _ & [? Hhigh]); [unfold state; lra | lra |].
  rewrite extra_from_corner by lra. replace (pi t) with t by (unfold allowed in Hhigh; lra). ring.
Qed.

(** An agent at [t] gains nothing by any deferral. *)
Lemma no_gain_at_corner pi x u : class pi -> state u -> - (x - t) * u <= extra pi x u.
Proof.
  pose proof k_positive. intros Hpi Hu. enough (0 <= extra pi t u) by (unfold extra in *; lra).
  destruct (zero_or_positive u Hu) as [-> | ?]; [rewrite extra_zero; lra |].
  destruct (Rtotal_order u t) as [Hlt | [-> | ?]].
  - destruct (Hpi u Hu) as (_ & Hzero & _). unfold extra.
    rewrite (Hzero Hlt), fee_positive by assumption.
    pose proof (square_nonneg (4 * u - ((2 - p) * psi + t))). lra.
  - rewrite at_the_corner by assumption. lra.
  - destruct (past_the_bound pi t u) as (v & _ & _ & Ev & Hworse); trivial;
      try (unfold state, allowed; lra).
    rewrite Ev, at_the_corner in Hworse by trivial. lra.
Qed.

Lemma corner_equilibrium : exists pi, equilibrium pi /\ pi t = t /\
  forall x, state x -> pi x <= x /\ (x < t -> pi x = 0).
Proof.
  pose proof k_positive. assert (Ht : state t) by (unfold state; lra).
  destruct (class_has_equilibrium class t k) as (pi & Hpi & Hequilibrium); [assumption | ..].
  - intros pi x Hpi Hx. specialize (Hpi x Hx). unfold allowed in Hpi. split; [tauto | lra].
  - intros pi pi' x Hpi Hpi' Hx ?. specialize (Hpi x Hx). specialize (Hpi' x Hx).
    unfold allowed in *. lra.
  - intros pi reply Hpi Hreply x Hx. destruct (Hreply x Hx) as [Hu Hbest].
    pose proof (no_gain_at_corner pi x _ Hpi Hu) as Hlow. split; [assumption | split; [| split]].
    + intros ?. destruct (Hbest 0 state_zero) as [Hle _]. rewrite extra_zero in Hle. destruct Hu.
      nra.
    + apply Rnot_lt_le. intros ?. destruct (Hbest t Ht) as [_ Hlast].
      rewrite at_the_corner in Hlast by assumption.
      enough (t <= reply x) by lra. apply Hlast. nra.
    + apply NNPP. intros ?.
      destruct (past_the_bound pi x (reply x)) as (v & Hv & _ & _ & ?); trivial.
      destruct (Hbest v Hv). lra.
  - exists (fun x => if Rlt_dec x t then 0 else 0 * x + t).
    split; [| apply step_is_semicontinuous; lra].
    intros x Hx. unfold state, allowed. destruct (Rlt_dec x t); lra.
  - exists pi. split; [assumption | split].
    + specialize (Hpi t Ht). unfold allowed in Hpi. lra.
    + intros x Hx. specialize (Hpi x Hx). unfold state, allowed in *. lra.
Qed.

End Corner.
