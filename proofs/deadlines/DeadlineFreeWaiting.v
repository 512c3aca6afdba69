(** If waiting is free, the least cost tends to the square of the mean work. *)

From Deferlab Require Import Basics DeadlineOneSize DeadlineBlocks.

(** A sequence that is constant from some place on has that average. *)
Lemma average_of_eventually_constant (f : nat -> R) c start :
  (forall n, (start < n)%nat -> f n = c) -> Un_cv (fun n => sum_over (seq 1 n) f / INR n) c.
Proof.
  intros constant eps positive. set (excess := sum_over (seq 1 start) f - INR start * c).
  assert (sums : forall n, (start <= n)%nat -> sum_over (seq 1 n) f = INR n * c + excess).
  { induction 1 as [| n ? IH]; [unfold excess; lra |].
    rewrite seq_S, sum_over_app, IH, S_INR. simpl. rewrite constant by lia. lra. }
  destruct (over_n_vanishes (Rabs excess) eps positive) as [N large].
  exists (N + start)%nat. intros n later. destruct (large n ltac:(lia)) as [? ?%Rabs_def2].
  rewrite sums by lia. unfold R_dist.
  replace (_ / INR n - c) with (excess / INR n) by (field; lra).
  apply Rabs_def1; [apply div_lt | apply lt_div]; lra.
Qed.

Section FreeWaiting.
Context {M : model}.
Variable kind : waiting_kind.
Let P := one_size_problem p p psi kind 0.

Lemma free_posed limit : limit <> Some O -> well_posed (P limit).
Proof. ranges. intros. apply one_size_posed; auto; lra. Qed.

(** The square of the load lies above its tangent at the mean work. *)
Lemma mean_work_is_a_floor limit unserved :
  limit <> Some O -> allowed (P limit) unserved ->
  costs_at_least (P limit) unserved ((p * psi) ^ 2).
Proof.
  ranges. intros posed%free_posed serves_all.
  apply (potential_lower_bound _ posed _ (fun past => 2 * p * psi * backlog unserved past)).
  - apply (linear_grows_slowly _ unserved _ (2 * p * psi) 0); auto; intros; nra.
  - intros past _. unfold P. rewrite independent_mean. unfold slot_cost.
    cbn [price work sizes nth fst one_size_problem]. rewrite !Rmult_0_l.
    set (x := backlog unserved past). set (busy := backlog _ (1%nat :: _)).
    set (idle := backlog _ _).
    assert (0 <= p * (x + psi - busy - p * psi) ^ 2 + (1 - p) * (x - idle - p * psi) ^ 2); [| lra].
    apply Rplus_le_le_0_compat; apply Rmult_le_pos; auto using square_nonneg; lra.
Qed.

Section Spreading.
Variable L : nat.
Hypothesis some_slots : (1 <= L)%nat.
Let Q := P (Some L).

Lemma spreading_posed : well_posed Q.
Proof. apply free_posed. intros [= ->]. lia. Qed.

Lemma spreading_feasible : feasible Q (even_spreading Q L).
Proof.
  pose proof (lt_0_INR L some_slots) as positive. pose proof (Rinv_0_lt_compat _ positive).
  assert (ordered : forall a i j, (i <= j)%nat ->
    0 <= work Q a * INR i / INR L <= work Q a * INR j / INR L).
  { intros a i j ?%le_INR. pose proof (pos_INR i). pose proof (work_nonneg Q spreading_posed a).
    split; [apply Rmult_le_pos | apply Rmult_le_compat_r]; nra. }
  unfold even_spreading. split; [| split; [| split]].
  - intros [| age]; simpl; lra.
  - intros a past. replace (work Q a) with (work Q a * INR L / INR L) by (field; lra).
    apply ordered. lia.
  - intros a past age. apply ordered. lia.
  - intros ? past age [= <-] ?. replace (L - S age)%nat with O by lia. simpl. lra.
Qed.

(** The work of the latest arrival [k] times, of the one before [k] - 1 times, and so on. *)
Definition tapered (k : nat) (past : history) : R :=
  sum_over (seq 0 (length past)) (fun age => work Q (nth age past O) * INR (k - age)).

Lemma tapered_cons k a past : tapered k (a :: past) = work Q a * INR k + tapered (k - 1) past.
Proof.
  unfold tapered. cbn [length]. rewrite sum_over_first, Nat.sub_0_r. f_equal.
  apply sum_over_ext. intros age _. cbn [nth]. do 2 f_equal. lia.
Qed.

Lemma tapered_step past k : tapered k past = tapered (k - 1) past + latest_work Q k past.
Proof.
  revert k. induction past as [| a past IH]; intros [| k];
    try (unfold latest_work; cbn [firstn Nat.sub]; cbn [tapered sum_over fold_right seq length];
      lra).
  replace (S k - 1)%nat with k by lia. rewrite !tapered_cons, latest_work_cons, S_INR.
  replace (S k - 1)%nat with k by lia. rewrite (IH k). lra.
Qed.

Lemma spreading_slot past :
  slot_cost Q (even_spreading Q L) past = (/ INR L) ^ 2 * latest_work Q L past ^ 2.
Proof.
  pose proof (lt_0_INR L some_slots).
  assert (left : forall h, backlog (even_spreading Q L) h = / INR L * tapered (L - 1) h).
  { intros h. unfold tapered. rewrite <- sum_over_scale. apply sum_over_ext. intros age _.
    unfold even_spreading. replace (L - 1 - age)%nat with (L - S age)%nat by lia. lra. }
  destruct past as [| a past]; [unfold latest_work; rewrite firstn_nil; simpl; lra |].
  replace (latest_work Q L) with (latest_work Q (S (L - 1))) by (f_equal; lia).
  unfold slot_cost. change (price Q) with 0.
  rewrite Rmult_0_l, !left, tapered_cons, (tapered_step past (L - 1)), latest_work_cons.
  rewrite minus_INR by lia. simpl INR. field. lra.
Qed.

(** The mean square of a constant plus the work of [k] slots. *)
Lemma window_square k : forall n c, (k <= n)%nat ->
  expected Q n [] (fun past => (c + latest_work Q k past) ^ 2) =
  (c + INR k * p * psi) ^ 2 + INR k * p * (1 - p) * psi ^ 2.
Proof.
  induction k as [| k IH]; intros n c enough.
  - unfold latest_work. simpl. rewrite expected_const by apply spreading_posed. ring.
  - destruct n as [| n]; [lia |]. rewrite expected_last, (expected_ext _ _ _ _ (fun past =>
      p * (c + psi + latest_work Q k past) ^ 2 + (1 - p) * (c + latest_work Q k past) ^ 2)).
    + rewrite expected_plus, !expected_scale, !IH, S_INR by lia. ring.
    + intros past. unfold Q, P. rewrite independent_mean, !latest_work_cons. simpl work. ring.
Qed.

Lemma spreading_cost :
  runs_at Q (even_spreading Q L) ((p * psi) ^ 2 + p * (1 - p) * psi ^ 2 / INR L).
Proof.
  split; [apply feasible_is_allowed with L; auto using spreading_feasible |].
  apply average_of_eventually_constant with L. intros n later.
  rewrite (expected_ext _ _ _ _ (fun past => (/ INR L) ^ 2 * (0 + latest_work Q L past) ^ 2))
    by (intros; rewrite spreading_slot; ring).
  rewrite expected_scale, window_square by lia. field. apply not_0_INR. lia.
Qed.

End Spreading.

Theorem free_waiting_costs :
  (forall limit unserved, limit <> Some O -> allowed (P limit) unserved ->
     costs_at_least (P limit) unserved ((p * psi) ^ 2)) /\
  exists g, Un_cv g ((p * psi) ^ 2) /\ forall L, (1 <= L)%nat ->
    let spread := (p * psi) ^ 2 + p * (1 - p) * psi ^ 2 / INR L in
    runs_at (P (Some L)) (even_spreading (P (Some L)) L) spread /\
    least_cost (P (Some L)) (g L) /\ (p * psi) ^ 2 <= g L <= spread.
Proof.
  ranges. split; [exact mean_work_is_a_floor |].
  destruct (least_costs_exist p psi kind 0) as [g least]; try lra. exists g.
  assert (range : forall L, (1 <= L)%nat ->
    (p * psi) ^ 2 <= g L <= (p * psi) ^ 2 + p * (1 - p) * psi ^ 2 / INR L).
  { intros L some. destruct (least L some) as [lower near]. split.
    - apply le_epsilon. intros eps (unserved & ? & upper)%near. revert upper.
      apply bounds_in_order, mean_work_is_a_floor; [intros [= ->]; lia | assumption].
    - destruct (spreading_cost L some) as [?%lower [_ ?]%runs_at_bounds].
      eapply bounds_in_order; eassumption. }
  split; [| cbv zeta; auto using spreading_cost].
  intros eps positive. destruct (over_n_vanishes (p * (1 - p) * psi ^ 2) eps positive) as [N large].
  exists (S N). intros L later. destruct (large L ltac:(lia)) as [? small].
  apply div_lt in small; [| assumption]. specialize (range L ltac:(lia)). apply Rabs_def1; lra.
Qed.

End FreeWaiting.
