(** The least cost never rises with the deadline. It starts at that of never deferring, and ends at
    that with no deadline. *)

From Deferlab Require Import Basics DeadlineOneSize DeadlineBlocks DeadlineSuffices.

Lemma longer_deadline_same_cost P L limit unserved :
  well_posed P -> deadline P = Some L -> no_shorter L limit -> allowed P unserved ->
  allowed (with_deadline P limit) unserved /\
  forall n, mean_cost (with_deadline P limit) unserved n = mean_cost P unserved n.
Proof.
  intros ? ? ? [? _].
  split; [now apply meets_longer_deadline with L | apply mean_cost_with_deadline].
Qed.

Section Monotone.
Context {M : model}.
Variable kind : waiting_kind.
Let P := one_size_problem p p psi kind d.

Lemma one_slot_cost unserved :
  feasible (P (Some 1%nat)) unserved -> Un_cv (mean_cost (P (Some 1%nat)) unserved) (p * psi ^ 2).
Proof.
  intros (_ & _ & _ & late).
  assert (none : forall past age, unserved past age = 0)
    by (intros; apply (late 1%nat); auto with arith).
  apply (average_by_potential _ (paper_posed kind (Some 1%nat) ltac:(discriminate)) _
           (fun _ => 0) _ 0); [intros; lra |].
  intros past. rewrite independent_mean. unfold slot_cost, backlog, unfinished.
  rewrite !sum_over_zero; [simpl; destruct kind; ring | ..]; intros; rewrite none;
    try destruct (Rlt_dec 0 0); lra.
Qed.

Theorem least_costs_fall : exists g g_none,
  (forall L, (1 <= L)%nat -> least_cost (P (Some L)) (g L)) /\ least_cost (P None) g_none /\
  g 1%nat = p * psi ^ 2 /\ (forall L L', (1 <= L <= L')%nat -> g_none <= g L' <= g L) /\
  Un_cv g g_none.
Proof.
  ranges. destruct (least_costs_exist p psi kind d) as [g least]; try lra.
  destruct (finite_deadline_suffices kind)
    as (_ & g_none & K & ? & free & _ & _ & _ & [N large] & enough).
  assert (posed : forall L, (1 <= L)%nat -> well_posed (P (Some L))).
  { intros L ?. apply paper_posed. intros [= ->]. lia. }
  exists g, g_none. do 2 (split; [assumption |]). split; [| split].
  - destruct (least 1%nat (le_n 1)) as [lower near]. apply Rle_antisym.
    + destruct (near 1 Rlt_0_1) as (unserved & serves_all & _).
      apply (bounds_in_order _ _ _ _ (lower _ serves_all)), runs_at_bounds, one_slot_cost,
        serves_all.
    + apply le_epsilon. intros eps (unserved & [fits _] & upper)%near. revert upper.
      now apply bounds_in_order, runs_at_bounds, one_slot_cost.
  - intros L L' [some longer]. assert (1 <= L')%nat by lia. split.
    + apply (least_cost_falls (P (Some L')) L' None); simpl; auto.
    + apply (least_cost_falls (P (Some L)) L (Some L')); auto.
      now apply least.
  - intros eps ?. exists (S N). intros L later. pose proof (le_INR N L ltac:(lia)).
    destruct (enough L) as [same _]; [lra |]. specialize (least L ltac:(lia)).
    pose proof (least_cost_unique _ _ _ same least).
    pose proof (least_cost_unique _ _ _ least same).
    apply Rabs_def1; lra.
Qed.

End Monotone.
