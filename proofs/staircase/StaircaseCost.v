(** The average cost of a staircase in which an empty system defers, from below. *)

From Deferlab Require Import Basics AverageCost StaircaseNotions StairLimit StaircaseEquilibrium.

Section AnyPolicy.
Context {M : model} (pi : R -> R) (Hpi : forall x, state x -> state (pi x)).

(** The cost of following [pi] for at most [n] requests of a run. *)
Fixpoint cost_of_requests (n : nat) (x : R) : R :=
  match n with O => 0 | S n => bellman (cost_of_requests n) x (pi x) end.

Let most := (5 * psi ^ 2 + d) / (1 - p).

Lemma cost_of_requests_rises n : forall x, state x ->
  0 <= cost_of_requests n x <= most /\ cost_of_requests n x <= cost_of_requests (S n) x.
Proof.
  ranges. assert (E : (1 - p) * most = 5 * psi ^ 2 + d) by (unfold most; field; lra).
  assert (Hslot : forall x, state x ->
    0 <= (psi + x - pi x) ^ 2 + fee (pi x) + (1 - p) * pi x ^ 2 <= (1 - p) * most).
  { intros x Hx. destruct (Hpi x Hx), Hx. rewrite E. clear E.
    assert (0 <= (psi + x - pi x) ^ 2 <= 4 * psi ^ 2) by nra.
    assert (0 <= pi x ^ 2 <= psi ^ 2) by nra. unfold fee. destruct (Rlt_dec _ _); nra. }
  clear E. induction n as [| n IH]; intros x Hx; specialize (Hslot x Hx).
  - cbn [cost_of_requests]. unfold bellman. assert (0 <= (1 - p) * most) by lra.
    split; [clear Hslot; nra | lra].
  - destruct (IH _ (Hpi x Hx)) as [[Hlow Hhigh] Hup].
    apply (Rmult_le_compat_l p) in Hlow, Hhigh, Hup; try lra.
    change (cost_of_requests (S ?k) x) with (bellman (cost_of_requests k) x (pi x)).
    unfold bellman. lra.
Qed.

(** Every policy has a bounded cost of a whole run, and so an average cost. *)
Lemma policy_evaluation : exists U,
  (forall x, state x -> 0 <= U x /\ U x = bellman U x (pi x)) /\
  average_cost (following pi) (p * ((1 - p) * U 0)).
Proof.
  destruct (unique_real state (fun x => Un_cv (fun n => cost_of_requests n x))) as [U HU].
  { intros x Hx. destruct (growing_cv (fun n => cost_of_requests n x)); [| | eauto].
    - intros n. now apply cost_of_requests_rises.
    - exists most. intros ? [n ->]. now apply cost_of_requests_rises. }
  { intros. right. eapply UL_sequence; eassumption. }
  assert (Hrange : forall x, state x -> 0 <= U x <= most).
  { intros x Hx. split;
      [apply (Rle_cv_lim (Un := fun _ => 0) (Vn := fun n => cost_of_requests n x))
      | apply (limit_at_most _ _ _ 0 (HU x Hx))];
      auto using constant_converges; intros; now apply cost_of_requests_rises. }
  assert (Hstep : forall x, state x -> U x = bellman U x (pi x)).
  { intros x Hx. apply (UL_sequence _ _ _ (CV_shift' _ 1 _ (HU x Hx))).
    apply (Un_cv_ext (fun n => bellman (cost_of_requests n) x (pi x)));
      [intros; now rewrite Nat.add_1_r |].
    apply CV_plus; [apply CV_plus; [| apply CV_mult; [| auto]] |]; apply constant_converges. }
  exists U. split; [intros x Hx; split; [now apply Hrange | auto] |].
  pose proof (following_in_range pi Hpi). apply average_of_evaluation; [| assumption |].
  - exists most. intros x Hx. specialize (Hrange x Hx). lra.
  - intros past. rewrite (following_pending pi past). now apply Hstep, pending_in_range.
Qed.

(** A request that finds x and defers u > 0 costs psi^2 + d - 2 (u - x) (psi - u), apart from terms
    that cancel over a run. [saved x] is the mean of that product over the rest of a run. *)
Lemma savings_of_a_run : exists saved bound,
  average_cost (following pi) (p * (psi ^ 2 + d - 2 * saved 0)) /\
  forall x, state x -> saved x <= bound /\
    (0 < pi x -> saved x = (1 - p) * ((pi x - x) * (psi - pi x)) + p * saved (pi x)).
Proof.
  ranges. destruct policy_evaluation as (U & HU & Hcost).
  exists (fun x => (psi ^ 2 + d + (1 - p) * (x ^ 2 - U x)) / 2), (psi ^ 2 + d). split.
  - now replace (psi ^ 2 + d - _) with ((1 - p) * U 0) by field.
  - intros x Hx. destruct (HU x Hx) as [? E]. split.
    + clear E. assert (x ^ 2 <= psi ^ 2) by (destruct Hx; nra). pose proof (square_nonneg psi). nra.
    + intros. rewrite E. unfold bellman. rewrite fee_positive by assumption. field.
Qed.

End AnyPolicy.

Section StaircaseCost.
Context {M : model} (y : nat -> R).

(** The mean saving from the stair [k] on, with a bound in place of all but [n] of its terms. *)
Fixpoint saved_at_most (n k : nat) : R :=
  match n with
  | O => (y (S k) - y k) * (psi - y k)
  | S n => (1 - p) * ((y (S k) - y k) * (psi - y (S k))) + p * saved_at_most n (S k)
  end.

Context (top : R) (free : R -> R) (Hy : stair_conditions y) (Hfree : free_staircase y top free).
Notation pi := (charging_the_fee free).
Hypothesis empty_defers : 0 < pi 0.

Lemma stair_is_state k : (1 <= k)%nat -> 0 < y k < psi.
Proof.
  intros Hk. destruct Hfree as [Htop _]. pose proof (stairs_positive y Hy k Hk).
  pose proof (stairs_below_top y Hy top Htop k Hk). pose proof (top_in_range y Hy top Htop). lra.
Qed.

Lemma everyone_defers x : state x -> pi x = free x.
Proof.
  pose proof (top_in_range y Hy top (proj1 Hfree)).
  apply (later_agents_defer y top free Hy Hfree 0); [lra | assumption].
Qed.

(** The steps shrink, so the first term of a tail bounds each later one. *)
Lemma tail_is_bounded (g : nat -> R) bound :
  (forall k, (2 <= k)%nat -> g k <= bound /\
     g k = (1 - p) * ((y (S k) - y k) * (psi - y (S k))) + p * g (S k)) ->
  forall n k, (2 <= k)%nat -> g k <= saved_at_most n k.
Proof.
  ranges. intros Hg. induction n as [| n IH]; intros k Hk.
  2: { destruct (Hg k Hk) as [_ ->]. simpl. specialize (IH (S k) ltac:(lia)). nra. }
  assert (Hterms : forall j, (2 <= j)%nat ->
    0 <= saved_at_most 0 (S j) <= (y (S j) - y j) * (psi - y (S j)) /\
    (y (S j) - y j) * (psi - y (S j)) <= saved_at_most 0 j).
  { intros j Hj. pose proof (later_steps_shrink y Hy j Hj).
    pose proof (stairs_rise y Hy j ltac:(lia)). pose proof (stairs_rise y Hy (S j) ltac:(lia)).
    pose proof (stair_is_state (S j) ltac:(lia)). simpl. repeat split; nra. }
  assert (Hnear : forall n j, (2 <= j)%nat -> g j <= saved_at_most 0 j + p ^ n * bound).
  { induction n as [| n IH]; intros j Hj; destruct (Hg j Hj) as [? E], (Hterms j Hj) as [? ?].
    - rewrite pow_O. lra.
    - specialize (IH (S j) ltac:(lia)). rewrite E, <- tech_pow_Rmult.
      set (term := (y (S j) - y j) * _) in *. clearbody term. clear E.
      assert (g (S j) <= term + p ^ n * bound) as Hnext by lra.
      apply (Rmult_le_compat_l p) in Hnext; lra. }
  apply Rnot_lt_le. intros ?.
  destruct (power_vanishes p bound (g k - saved_at_most 0 k)) as [N HN]; try lra.
  specialize (HN N (le_n N)). specialize (Hnear N k Hk). lra.
Qed.

Lemma staircase_cost n : let a := free 0 in let b := y 2%nat in
  exists cost, average_cost (following pi) (p * cost) /\
    psi ^ 2 + d - 2 * (1 - p) * (a * (psi - a) + p * ((b - a) * (psi - b)))
    - 2 * p * p * saved_at_most n 2 <= cost.
Proof.
  ranges. intros a b. destruct (savings_of_a_run pi) as (saved & bound & Hcost & Hsaved).
  { intros x Hx. rewrite (everyone_defers x Hx).
    destruct (action_range y top free Hy Hfree x Hx). unfold state. lra. }
  assert (Hstep : forall x, state x ->
    saved x = (1 - p) * ((free x - x) * (psi - free x)) + p * saved (free x)).
  { intros x Hx. destruct (Hsaved x Hx) as [_ E]. rewrite (everyone_defers x Hx) in E.
    now apply E, (action_range y top free). }
  assert (Htail : saved b <= saved_at_most n 2).
  { apply (tail_is_bounded (fun k => saved (y k)) bound); [| lia]. intros k Hk.
    assert (state (y k)) by (pose proof (stair_is_state k ltac:(lia)); unfold state; lra).
    split; [now apply Hsaved |]. rewrite <- (free_on_stair y top free Hy Hfree k) by lia. auto. }
  eexists. split; [exact Hcost |].
  pose proof (stair_is_state 1 ltac:(lia)). pose proof (stair_is_state 2 ltac:(lia)).
  pose proof (action_below y top free Hy Hfree 0 ltac:(lra)) as Ha. fold a in Ha.
  rewrite (Hstep 0 state_zero). fold a. rewrite (Hstep a) by (unfold state; lra).
  replace (free a) with b by (symmetry; now apply Hfree).
  apply (Rmult_le_compat_l (p * p)) in Htail; [lra | nra].
Qed.

End StaircaseCost.
