(** Under a deadline, with one size and independent arrivals, the least average cost exists: any
    schedule can be restarted after every so many slots, at a bounded cost each time. *)

From Deferlab Require Import DeadlineOneSize.

(** The expected cost of the [n] slots after [past]. *)
Definition cost_ahead (P : problem) (unserved : schedule) (n : nat) (past : history) : R :=
  sum_over (seq 1 n) (fun slot => expected P slot past (slot_cost P unserved)).

Lemma cost_ahead_step P unserved n past : cost_ahead P unserved (S n) past =
  next_mean P past
    (fun a => slot_cost P unserved (a :: past) + cost_ahead P unserved n (a :: past)).
Proof.
  unfold cost_ahead. rewrite next_mean_plus. cbn [seq]. rewrite sum_over_cons. f_equal.
  rewrite <- seq_shift, sum_over_map. induction (seq 1 n) as [| slot slots IH].
  - symmetry. apply sum_over_zero. intros. apply Rmult_0_r.
  - rewrite sum_over_cons, IH, expected_first. symmetry. apply next_mean_plus.
Qed.

Lemma cost_ahead_nonneg P unserved n past :
  well_posed P -> feasible P unserved -> 0 <= cost_ahead P unserved n past.
Proof.
  intros posed fits. revert past. induction n as [| n IH]; intros past; [apply Rle_refl |].
  rewrite cost_ahead_step, <- (next_mean_const P posed past 0). apply next_mean_le; [exact posed |].
  intros a _. repeat apply Rplus_le_le_0_compat; auto using square_nonneg.
  apply Rmult_le_pos; [apply posed |].
  destruct (waiting P); [| now apply (backlog_nonneg P) | apply square_nonneg].
  apply sum_over_nonneg. intros. destruct (Rlt_dec _ _); lra.
Qed.

(** The arrivals since the latest multiple of [n] + 1 slots. *)
Fixpoint block (n : nat) (past : history) : history :=
  match past with
  | [] => []
  | a :: past => if Nat.eqb (length (block n past)) n then [] else a :: block n past
  end.

Lemma block_length n past :
  (length (block n past) <= n /\ length (block n past) <= length past)%nat.
Proof.
  induction past; simpl; [| destruct (Nat.eqb_spec (length (block n past)) n); simpl]; lia.
Qed.

Section Blocks.
Variables (q size : R) (kind : waiting_kind) (d : R) (L : nat).
Let P := one_size_problem q q size kind d (Some L).
Hypothesis posed : well_posed P.

(** The most that it costs to serve everything at once. *)
Definition clearing : R := (INR (L - 1) * size + size) ^ 2.

Section Restarting.
Variables (unserved : schedule) (n : nat).
Hypothesis fits : feasible P unserved.

Definition restarted : schedule := fun past => unserved (block n past).

Lemma restarted_feasible : feasible P restarted.
Proof.
  destruct fits as (empty & new & old & late). unfold restarted. split; [| split; [| split]].
  - exact empty.
  - intros a past. cbn [block]. destruct (Nat.eqb _ _); [| apply new].
    rewrite empty. specialize (new a past). lra.
  - intros a past age. cbn [block]. destruct (Nat.eqb _ _); [| apply old].
    rewrite empty. specialize (old a (block n past) age). lra.
  - intros slots past. apply late.
Qed.

Lemma restarted_sum f past : f 0 = 0 ->
  sum_over (seq 0 (length past)) (fun age => f (restarted past age)) =
  sum_over (seq 0 (length (block n past))) (fun age => f (unserved (block n past) age)).
Proof.
  intros zero. destruct (Nat.le_exists_sub _ _ (proj2 (block_length n past))) as (more & -> & _).
  rewrite Nat.add_comm, seq_app, sum_over_app, (sum_over_zero (seq _ more)); [apply Rplus_0_r |].
  intros age [old _]%in_seq. pose proof (unserved_range P _ fits (block n past) age) as range.
  rewrite nth_overflow in range by exact old. simpl in range. rewrite <- zero. f_equal.
  unfold restarted. lra.
Qed.

Lemma restarted_slot a past :
  slot_cost P restarted (a :: past) <=
  if Nat.eqb (length (block n past)) n then clearing else slot_cost P unserved (a :: block n past).
Proof.
  assert (same_work : forall h, backlog restarted h = backlog unserved (block n h))
    by (intros; now apply (restarted_sum (fun x => x))).
  assert (same_count : forall h, unfinished restarted h = unfinished unserved (block n h)).
  { intros. apply (restarted_sum (fun x => if Rlt_dec 0 x then 1 else 0)).
    destruct (Rlt_dec _ _); lra. }
  unfold slot_cost. rewrite !same_work, same_count. cbn [block].
  destruct (Nat.eqb _ _); [| apply Rle_refl].
  change (backlog unserved []) with 0. change (unfinished unserved []) with 0.
  assert (positive : 0 < size) by apply (only_size_is_largest P posed eq_refl).
  assert (0 <= work P a <= size) by now apply one_size_work_range.
  assert (latest_work P (L - 1) (block n past) <= INR (L - 1) * size)
    by now apply one_size_latest_work.
  pose proof (backlog_within_allowance P posed _ fits L (block n past) eq_refl).
  pose proof (backlog_nonneg P _ fits (block n past)).
  assert ((backlog unserved (block n past) + work P a - 0) ^ 2 <= clearing)
    by (apply pow_incr; lra).
  destruct (waiting P); lra.
Qed.

Lemma restarted_cost :
  costs_at_most P restarted ((cost_ahead P unserved n [] + clearing) / (INR n + 1)).
Proof.
  set (rate := _ / _). pose proof (pos_INR n).
  assert (whole : cost_ahead P unserved n [] + clearing = (INR n + 1) * rate)
    by (unfold rate; field; lra).
  pose proof (fun k h => cost_ahead_nonneg P unserved k h posed fits) as nonneg.
  assert (0 <= rate)
    by (specialize (nonneg n []); pose proof (square_nonneg _ : 0 <= clearing); nra).
  apply (potential_upper_bound P posed _ (fun past => let b := block n past in
           cost_ahead P unserved (n - length b) b + INR (length b) * rate)); cbv zeta.
  - apply bounded_grows_slowly with 0; [exact posed |]. intros past _.
    specialize (nonneg (n - length (block n past))%nat (block n past)).
    pose proof (pos_INR (length (block n past))). nra.
  - intros past _. eapply Rle_trans.
    { apply next_mean_le; [exact posed |]. intros a _. apply Rplus_le_compat_r, restarted_slot. }
    cbn [block]. destruct (Nat.eqb_spec (length (block n past)) n) as [-> | early].
    + rewrite next_mean_const, Nat.sub_diag, Nat.sub_0_r by exact posed.
      change (cost_ahead P unserved 0 _) with 0. simpl INR. lra.
    + pose proof (block_length n past). cbn [length].
      replace (n - length (block n past))%nat with (S (n - S (length (block n past)))) by lia.
      rewrite cost_ahead_step. unfold P. rewrite !independent_mean, S_INR. lra.
Qed.

End Restarting.

(** The least cost exists, and no schedule gains more than a constant on it in any span of time. *)
Lemma least_cost_exists : exists g, 0 <= g /\ least_cost P g /\
  forall unserved n, feasible P unserved -> INR n * g <= cost_ahead P unserved n [] + clearing.
Proof.
  set (reached := fun c => exists unserved, feasible P unserved /\ costs_at_most P unserved (- c)).
  assert (never_negative : is_upper_bound reached 0).
  { intros c (unserved & fits & upper). enough (0 <= - c) by lra.
    apply (bounds_in_order P unserved); [| exact upper]. intros eps ?. exists 1%nat. intros n ?.
    pose proof (cost_ahead_nonneg P unserved n [] posed fits). pose proof (lt_0_INR n ltac:(lia)).
    apply lt_div; [assumption |]. unfold cost_ahead in *. nra. }
  assert (restarts : forall unserved n, feasible P unserved ->
    reached (- ((cost_ahead P unserved n [] + clearing) / (INR n + 1)))).
  { intros unserved n fits. exists (restarted unserved n). rewrite Ropp_involutive.
    auto using restarted_feasible, restarted_cost. }
  destruct (completeness reached) as [top least]; [now exists 0 | |].
  { eexists. apply (restarts (fun _ _ => 0) O). repeat split; auto using work_nonneg; lra. }
  assert (top <= 0) by now apply least.
  assert (spans : forall unserved n,
    feasible P unserved -> INR n * - top <= cost_ahead P unserved n [] + clearing).
  { intros unserved n below%(restarts unserved n)%(proj1 least). pose proof (pos_INR n).
    apply Rnot_lt_le. intros ?.
    enough ((cost_ahead P unserved n [] + clearing) / (INR n + 1) < - top) by lra.
    apply div_lt; lra. }
  exists (- top). repeat split; [lra | | | exact spans].
  - intros unserved [fits _] eps [N large]%(over_n_vanishes clearing). exists N.
    intros n [? ?]%large.
    specialize (spans unserved n fits). apply lt_div; [assumption |]. unfold cost_ahead in spans.
    lra.
  - intros eps ?.
    destruct (near_supremum reached top (top - eps) least) as (c & (unserved & ? & ?) & ?); [lra |].
    exists unserved. split; [now apply feasible_is_allowed with L |].
    apply costs_at_most_weaken with (- c); [lra | assumption].
Qed.

End Blocks.

(** The least costs under all the deadlines, as one sequence. *)
Lemma least_costs_exist q size kind d : 0 <= q <= 1 -> 0 < size -> 0 <= d ->
  exists g, forall L, (1 <= L)%nat -> least_cost (one_size_problem q q size kind d (Some L)) (g L).
Proof.
  intros. apply (unique_real (fun L => 1 <= L)%nat
                             (fun L => least_cost (one_size_problem q q size kind d (Some L)))).
  - intros L ?. destruct (least_cost_exists q size kind d L) as (g & _ & ? & _); [| eauto].
    apply one_size_posed; auto. intros [= ->]. lia.
  - intros L g g' _. apply least_cost_unique.
Qed.
