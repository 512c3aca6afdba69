(** The Bellman equation has one bounded solution, the lower envelope of the plans. *)

From Deferlab Require Import Basics Plans.

Section Bellman.
Context {M : model}.

Definition best (m : plan) (x : R) : Prop := forall m', plan_cost m x <= plan_cost m' x.

Definition envelope (J : R -> R) : Prop :=
  forall x, state x -> exists m, best m x /\ J x = plan_cost m x.

(** Some plan is best. Long plans are nearly as dear as deferring for ever, so if any finite plan is
    cheaper than that, only finitely many compete. *)
Lemma best_exists x : state x -> exists m, best m x.
Proof.
  intros Hx. destruct (classic (exists n,
    plan_cost (Finite n) x < plan_cost Forever x)) as [[n Hn] | None].
  - destruct (power_vanishes p excess (plan_cost Forever x - plan_cost (Finite n) x) p_range) as [N
      HN]; [lra |].
    destruct (finite_minimum (fun k => plan_cost (Finite k) x) (N + n)) as (k & _ & Hk).
    pose proof (Hk n ltac:(lia)). exists (Finite k). intros [j |]; [| lra].
    destruct (le_lt_dec j (N + n)); [auto |].
    pose proof (HN j ltac:(lia)). pose proof (finite_against_forever j x Hx). lra.
  - exists Forever. intros [n |]; [| lra]. apply Rnot_lt_le. intros ?. apply None. eauto.
Qed.

Lemma envelope_exists : exists J, envelope J.
Proof.
  apply (unique_real state (fun x y => exists m, best m x /\ y = plan_cost m x)).
  - intros x Hx. destruct (best_exists x Hx). eauto.
  - intros x y z _ (m & Hm & ->) (m' & _ & ->). apply Hm.
Qed.

Lemma forever_alone_is_best n x :
  excess < 0 -> state x -> plan_cost Forever x < plan_cost (Finite n) x.
Proof.
  intros ? Hx. pose proof (finite_against_forever n x Hx). pose proof (power_range p n p_range).
  nra.
Qed.

Lemma first_from_empty : plan_cost (Finite 0) 0 = psi ^ 2 / (1 - p).
Proof. ranges. rewrite cost_first. field. lra. Qed.

Lemma first_is_best_from_empty : 0 <= excess -> best (Finite 0) 0.
Proof.
  intros ? m. rewrite first_from_empty. pose proof forever_from_empty. destruct m as [n |]; [| lra].
  pose proof (finite_against_forever n 0 state_zero). pose proof (power_range p n p_range). nra.
Qed.

Section Envelope.
Variable J : R -> R.
Hypothesis HJ : envelope J.

Lemma envelope_below m x : state x -> J x <= plan_cost m x.
Proof. intros Hx. destruct (HJ x Hx) as (m' & Hbest & ->). apply Hbest. Qed.

Lemma envelope_at_best m x : state x -> (best m x <-> J x = plan_cost m x).
Proof.
  intros Hx. split.
  - intros Hm. apply Rle_antisym; [now apply envelope_below |]. destruct (HJ x Hx) as (? & _ & ->).
    apply Hm.
  - intros E m'. rewrite <- E. now apply envelope_below.
Qed.

Lemma envelope_from_empty : J 0 = psi ^ 2 / (1 - p) + Rmin 0 excess.
Proof.
  unfold Rmin. destruct (Rle_dec 0 excess).
  - rewrite Rplus_0_r, <- first_from_empty.
    apply envelope_at_best; auto using state_zero, first_is_best_from_empty.
  - rewrite <- forever_from_empty. apply envelope_at_best; [apply state_zero |].
    intros [k |]; [left; apply forever_alone_is_best; [lra | apply state_zero] | lra].
Qed.

Lemma serving_in_full x : bellman J x 0 = plan_cost (Finite 0) x + p * Rmin 0 excess.
Proof. unfold bellman. rewrite fee_zero, envelope_from_empty, cost_first. ring. Qed.

(** No action does better than the envelope, and one that matches it is that of a best plan. *)
Lemma action_against_envelope x u : state x -> state u ->
  J x < bellman J x u \/ J x = bellman J x u /\ exists m, best m x /\ u = plan_action m x.
Proof.
  ranges. intros Hx Hu. destruct (zero_or_positive u Hu) as [-> | Hpos].
  - rewrite serving_in_full. unfold Rmin. destruct (Rle_dec 0 excess).
    + destruct (envelope_below (Finite 0) x Hx) as [? | E]; [left; lra | right]. split; [lra |].
      exists (Finite 0). rewrite action_first. split; [now apply envelope_at_best | reflexivity].
    + left. pose proof (envelope_below Forever x Hx). pose proof (finite_against_forever 0 x Hx).
      simpl pow in *. nra.
  - destruct (HJ u Hu) as (m & _ & Em). destruct (plan_step m) as (c & Hc & Hstep).
    assert (E : bellman J x u = deferring (plan_cost m) x u)
      by (unfold bellman, deferring; now rewrite fee_positive, Em).
    rewrite E, Hstep. pose proof (envelope_below (longer m) x Hx) as Hbelow.
    destruct (Req_dec u (plan_action (longer m) x)) as [Eu | ?].
    + rewrite <- Eu. destruct Hbelow as [? | Ex]; [left; lra | right]. split; [lra |].
      exists (longer m). split; [now apply envelope_at_best | assumption].
    + left. assert (0 < (u - plan_action (longer m) x) ^ 2) by nra. nra.
Qed.

Lemma best_action_attains m x : state x -> best m x -> bellman J x (plan_action m x) = J x.
Proof.
  ranges. intros Hx Hm. pose proof (action_in_range m x Hx) as Hu.
  apply Rle_antisym; [| destruct (action_against_envelope x _ Hx Hu); lra].
  rewrite (proj1 (envelope_at_best m x Hx) Hm).
  assert (Hcases : m = Finite 0 \/ exists m', m = longer m').
  { destruct m as [[| n] |]; [now left | right; now exists (Finite n) | right; now exists Forever].
    }
  destruct Hcases as [-> | [m' ->]].
  - rewrite action_first, serving_in_full. pose proof (Rmin_l 0 excess). nra.
  - rewrite cost_by_action. unfold bellman, deferring.
    rewrite fee_positive by now apply action_positive.
    pose proof (envelope_below m' _ Hu). nra.
Qed.

Lemma envelope_minimisers x u : state x ->
  (minimiser (bellman J x) u <-> exists m, best m x /\ u = plan_action m x).
Proof.
  intros Hx. split.
  - intros [Hu Hmin]. destruct (best_exists x Hx) as [m Hm].
    specialize (Hmin _ (action_in_range m x Hx)). rewrite best_action_attains in Hmin by assumption.
    destruct (action_against_envelope x u Hx Hu) as [? | [_ ?]]; [lra | assumption].
  - intros (m & Hm & ->). split; [now apply action_in_range |]. intros v Hv.
    rewrite best_action_attains by assumption. destruct (action_against_envelope x v Hx Hv); lra.
Qed.

Lemma envelope_solves : solution J.
Proof.
  ranges. split.
  - exists (Rabs (J 0) + 4 * psi * psi). intros x Hx.
    pose proof (Rle_abs (J 0)). pose proof (Rle_abs (- J 0)). rewrite Rabs_Ropp in *.
    destruct (HJ x Hx) as (m & _ & ?). destruct (HJ 0 state_zero) as (m' & _ & ?).
    pose proof (envelope_below m 0 state_zero). pose proof (envelope_below m' x Hx).
    pose proof (cost_rises_slowly m 0 x state_zero Hx (proj1 Hx)).
    pose proof (cost_rises_slowly m' 0 x state_zero Hx (proj1 Hx)). unfold state in Hx. split; nra.
  - intros x Hx. destruct (best_exists x Hx) as [m Hm]. exists (plan_action m x).
    split; [apply envelope_minimisers; eauto | symmetry; now apply best_action_attains].
Qed.

End Envelope.

(** The operator contracts by [p], so two bounded solutions differ by less than any power of it. *)
Lemma solves_uniquely step :
  (forall J J' x u, step J x u = step J' x u + p * (J u - J' u)) ->
  forall J J' x, solves step J -> solves step J' -> state x -> J x = J' x.
Proof.
  ranges. intros Hstep.
  enough (Hle : forall J J' x, solves step J -> solves step J' -> state x -> J x <= J' x)
    by (intros; apply Rle_antisym; auto).
  intros J J' x [[b Hb] HJ] [[b' Hb'] HJ'] Hx.
  assert (Hgap : forall n y, state y -> J y - J' y <= p ^ n * (b + b')).
  { induction n as [| n IH]; intros y Hy; simpl.
    - specialize (Hb y Hy). specialize (Hb' y Hy). lra.
    - destruct (HJ y Hy) as (u & [_ Hmin] & ->). destruct (HJ' y Hy) as (v & [Hv _] & ->).
      specialize (Hmin v Hv). specialize (IH v Hv). specialize (Hstep J J' y v). nra. }
  apply Rnot_lt_le. intros ?.
  destruct (power_vanishes p (b + b') (J x - J' x) p_range) as [N HN]; [lra |].
  specialize (HN N (le_n N)). specialize (Hgap N x Hx). lra.
Qed.

Lemma solution_unique J J' x : solution J -> solution J' -> state x -> J x = J' x.
Proof. apply solves_uniquely. intros. unfold bellman. ring. Qed.

Lemma solution_exists : exists J, solution J.
Proof. destruct envelope_exists as [J HJ]. exists J. now apply envelope_solves. Qed.

Lemma solution_is_envelope J : solution J -> envelope J.
Proof.
  intros HJ x Hx. destruct envelope_exists as [J' HJ'].
  rewrite (solution_unique J J' x HJ (envelope_solves J' HJ') Hx). auto.
Qed.

Lemma solution_minimisers J x u : solution J -> state x ->
  (minimiser (bellman J x) u <-> exists m, best m x /\ u = plan_action m x).
Proof. intros HJ. now apply envelope_minimisers, solution_is_envelope. Qed.

Lemma solution_by_plans J x : solution J -> state x ->
  (forall m, J x <= plan_cost m x) /\ (exists m, J x = plan_cost m x) /\
  forall u, minimiser (bellman J x) u <-> exists m, J x = plan_cost m x /\ u = plan_action m x.
Proof.
  intros HJ%solution_is_envelope Hx. split; [intros; now apply envelope_below | split].
  - destruct (HJ x Hx) as (m & _ & ?). eauto.
  - intros u. rewrite envelope_minimisers by assumption.
    split; intros (m & Hm & ?); exists m; (split; [now apply (envelope_at_best J) | assumption]).
Qed.

Lemma solution_from_empty J : solution J ->
  (1 - p) * J 0 = psi ^ 2 + Rmin 0 (d - always_defer_border p psi d).
Proof.
  ranges. intros HJ. rewrite (envelope_from_empty J (solution_is_envelope J HJ)).
  assert ((1 - p) * excess = d - always_defer_border p psi d) by (unfold excess; field; lra).
  assert ((1 - p) * (psi ^ 2 / (1 - p)) = psi ^ 2) by (field; lra).
  unfold Rmin. repeat destruct (Rle_dec _ _); nra.
Qed.

End Bellman.
