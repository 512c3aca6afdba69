(** The long-run cost per slot under any rule for the fee, and the rule that the paper means. *)

From Deferlab Require Import Basics Bellman AverageCost StageNotions.

Section Charges.
Context {M : model}.

Section AnyCharge.
Variables (charge relative : R -> R) (gain : R).
Hypothesis Hbounded : exists bound, forall x, state x -> - bound <= relative x <= bound.

(** What the next slot costs beyond [gain], with the change in the relative cost of the state. *)
Definition slot_excess (x u : R) : R :=
  p * ((x + (psi - u)) ^ 2 + charge (psi - u) + relative u) + (1 - p) * (x ^ 2 + relative 0)
  - relative x - gain.

(** If no slot has a negative excess, the average is at least [gain] in the limit. With [sign] = -1
    read "positive" and "at most". *)
Lemma average_from_excess sign eps : sign = 1 \/ sign = -1 -> 0 < eps ->
  exists N, forall n sigma, (N <= n)%nat -> admissible sigma ->
    (forall past, 0 <= sign * slot_excess (pending sigma past) (sigma past)) ->
    sign * gain - eps < sign * (charged_cost charge sigma n [] / INR n).
Proof.
  ranges. intros Hsign He. destruct Hbounded as [bound Hbound].
  assert (Hsmall : forall x, state x -> - bound <= sign * relative x <= bound)
    by (intros x ?%Hbound; destruct Hsign as [-> | ->]; lra).
  destruct (over_n_vanishes (2 * bound) eps He) as [N HN]. exists N. intros n sigma Hn Hsigma Hstep.
  assert (Htotal : forall k past, sign * (INR k * gain + relative (pending sigma past)) - bound
                                  <= sign * charged_cost charge sigma k past).
  { induction k as [| k IH]; intros past.
    - specialize (Hsmall _ (pending_in_range sigma past Hsigma)). simpl. lra.
    - pose proof (IH (true :: past)) as Hbusy. apply (Rmult_le_compat_l p) in Hbusy; [| lra].
      pose proof (IH (false :: past)) as Hidle. apply (Rmult_le_compat_l (1 - p)) in Hidle; [| lra].
      specialize (Hstep past). rewrite S_INR. cbn [charged_cost pending] in *.
      unfold slot_excess in Hstep. lra. }
  specialize (Htotal n []). specialize (Hsmall 0 state_zero). destruct (HN n Hn).
  unfold Rdiv. rewrite <- Rmult_assoc. apply lt_div; simpl pending in Htotal; lra.
Qed.

Lemma average_is_gain sigma : admissible sigma ->
  (forall past, slot_excess (pending sigma past) (sigma past) = 0) ->
  charged_average charge sigma gain.
Proof.
  intros Hsigma Hstep eps He. destruct (average_from_excess 1 eps) as [N Hlow]; auto.
  destruct (average_from_excess (-1) eps) as [N' Hhigh]; auto. exists (N + N')%nat. intros n Hn.
  specialize (Hlow n sigma ltac:(lia) Hsigma ltac:(intros; rewrite Hstep; lra)).
  specialize (Hhigh n sigma ltac:(lia) Hsigma ltac:(intros; rewrite Hstep; lra)).
  apply Rabs_def1; lra.
Qed.

Lemma best_by_excess pi : (forall x u, state x -> state u -> 0 <= slot_excess x u) ->
  (forall x, state x -> state (pi x) /\ slot_excess x (pi x) = 0) ->
  best_under_charge charge (following pi) gain.
Proof.
  intros Hany Hpi.
  assert (Hsigma : admissible (following pi)) by (apply following_in_range; apply Hpi).
  split; [assumption | split].
  - apply average_is_gain; [assumption |]. intros past. rewrite (following_pending pi past).
    now apply Hpi, pending_in_range.
  - intros eps He. destruct (average_from_excess 1 eps) as [N HN]; auto. exists N.
    intros n other Hn Hother. specialize (HN n other Hn Hother). rewrite !Rmult_1_l in HN.
    apply HN. intros past. rewrite Rmult_1_l. auto using pending_in_range.
Qed.

End AnyCharge.

(** * The fee of the Bellman equation *)

Definition due_if_any_waits (v : R) : R := if Rlt_dec v psi then d else 0.

Lemma charged_is_total sigma n past :
  charged_cost due_if_any_waits sigma n past = total_cost sigma n past.
Proof.
  revert past. induction n as [| n IH]; intros past; [reflexivity |].
  cbn [charged_cost total_cost]. rewrite !IH. unfold due_if_any_waits, fee.
  repeat destruct (Rlt_dec _ _); lra.
Qed.

Lemma mended_objective :
  (forall sigma n past, charged_cost due_if_any_waits sigma n past = total_cost sigma n past) /\
  forall J pi, solution J -> optimal_policy pi ->
    best_under_charge due_if_any_waits (following pi) (p * (1 - p) * J 0).
Proof.
  split; [exact charged_is_total |]. intros J pi HJ Hpi. split; [| split].
  - apply following_in_range. destruct Hpi as (? & _ & Hpi). apply Hpi.
  - intros eps He. destruct (optimal_average J pi HJ Hpi eps He) as [N ?]. exists N. intros n.
    rewrite charged_is_total. auto.
  - intros eps He. destruct (nothing_is_cheaper J eps HJ He) as [N ?]. exists N. intros n other.
    rewrite charged_is_total. auto.
Qed.

End Charges.
