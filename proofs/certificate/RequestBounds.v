(** The Bellman bounds at two slots, for the operator that steps from one request to the next. *)

From Deferlab Require Import Problem Analysis Reduction CertificateNotions BellmanBounds.

Section TwoSlots.
Variables (P : problem) (J : R -> R).
Hypotheses (posed : well_posed P) (due : deadline P = Some 2%nat).
Hypothesis independent : after_idle P = after_busy P.

(** The cost at the start of a slot, before its arrival is known. *)
Let slot_potential (_ : history) (x : R) : R := after_busy P * J x + (1 - after_busy P) * x ^ 2.

Lemma not_due_at_two past : work_not_due P past = work P (hd O past).
Proof. unfold work_not_due. rewrite due. destruct past; simpl; ring. Qed.

Lemma pending_within_largest past x : can_be_pending P past x -> 0 <= x <= largest_size P.
Proof.
  intros [_ H]. rewrite not_due_at_two in H. pose proof (work_within_largest P (hd O past)). lra.
Qed.

Lemma no_waiting : waiting_of_total P 0 = 0.
Proof.
  unfold waiting_of_total. destruct (waiting P); try ring.
  change (1 - up _)%Z with (ceiling (0 / largest_size P)). rewrite (ceiling_unique _ 0); lra.
Qed.

Lemma slot_gain rule past x defer : deferrals_fit P defer ->
  (forall a, 0 < arrival_chance P past a -> rule (a :: past) (x + work P a) = defer a) ->
  bellman_gain P slot_potential rule past x = after_busy P * request_gain P J x defer.
Proof.
  intros fits same. assert (idle : defer O = 0) by (specialize (fits O); simpl in fits; lra).
  rewrite bellman_gain_as_mean. replace (next_mean _ _ _) with (next_mean P past (fun a =>
    (x + work P a - defer a) ^ 2 + waiting_of_total P (defer a) + slot_potential [] (defer a))).
  2: { apply Rle_antisym; apply (next_mean_le P posed); intros a ->%same; apply Rle_refl. }
  assert (busy : match past with S _ :: _ => after_busy P | _ => after_idle P end = after_busy P).
  { now destruct past as [| [|] ?]. }
  unfold next_mean, request_gain, arrival_chance, slot_potential.
  rewrite busy, sum_over_first, idle, no_waiting. set (requests := sum_over _ _).
  set (shared := sum_over _ _). cbn [work].
  enough (E : after_busy P * shared = requests + after_busy P * (1 - after_busy P) * J 0 * 1)
    by lra.
  destruct posed as (_ & _ & _ & _ & _ & shares). rewrite <- shares at 2.
  unfold shared, requests. rewrite <- (sum_over_nth (sizes P) (0, 0)).
  rewrite <- !sum_over_scale, <- sum_over_plus. apply sum_over_ext. intros i _. cbn [work].
  destruct (nth i _ _). simpl. ring.
Qed.

Hypothesis bounded : exists bound, forall x, 0 <= x <= largest_size P -> - bound <= J x <= bound.

Lemma slot_potential_bounded :
  exists bound, forall past x, can_be_pending P past x -> - bound <= slot_potential past x <= bound.
Proof.
  destruct bounded as [bound within], posed as (_ & ? & _). exists (bound + largest_size P ^ 2).
  intros past x range%pending_within_largest. specialize (within x range).
  assert (0 <= x ^ 2 <= largest_size P ^ 2) by nra. unfold slot_potential. split; nra.
Qed.

Lemma request_bounds :
  (forall low,
     (forall x defer, 0 <= x <= largest_size P -> deferrals_fit P defer ->
        low <= request_gain P J x defer) ->
     forall unserved, allowed P unserved -> costs_at_least P unserved (after_busy P * low)) /\
  (forall policy high,
     (forall x, 0 <= x <= largest_size P ->
        deferrals_fit P (policy x) /\ request_gain P J x (policy x) <= high) ->
     allowed P (policy_schedule P policy) /\
     costs_at_most P (policy_schedule P policy) (after_busy P * high)).
Proof.
  assert (chance : 0 <= after_busy P) by apply posed. split.
  - intros low gain. apply (bellman_lower_bound P posed _ due _ slot_potential_bounded).
    intros rule past x range%pending_within_largest fits.
    set (defer a :=
      if Rlt_dec 0 (arrival_chance P past a) then rule (a :: past) (x + work P a) else 0).
    assert (deferrals_fit P defer).
    { intros a. pose proof (work_nonneg P posed a). unfold defer.
      destruct (Rlt_dec _ _) as [[? within]%fits |]; [| lra]. rewrite not_due_at_two in within.
      split; [easy | apply (Rle_trans _ _ _ within), Rmin_r]. }
    rewrite (slot_gain _ _ _ defer); auto using Rmult_le_compat_l.
    intros a ?. unfold defer. now destruct (Rlt_dec _ _).
  - intros policy high gain. split; [now apply rule_schedule_allowed with 2%nat |].
    apply (bellman_upper_bound P posed _ due _ slot_potential_bounded); [red; auto |].
    intros past x range%pending_within_largest. destruct (gain x range) as [fits small].
    assert (found : forall a, x + work P a - work P a = x) by (intros; ring). split.
    + intros a _. cbn [hd]. rewrite found, not_due_at_two. specialize (fits a). cbn [hd].
      split; [| apply Rmin_glb]; lra.
    + rewrite (slot_gain _ _ _ (policy x)); auto using Rmult_le_compat_l.
      intros a _. cbn [hd]. now rewrite found.
Qed.

End TwoSlots.
