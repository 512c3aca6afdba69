(** From schedules of single requests to the total pending work, and back, in any problem. *)

From Coq Require Import Lra Lia.
From Deferlab Require Import Problem.
From Deferlab Require Export Expectation.

(** The work of the latest [n] arrivals. With L slots, the allowance is that of L - 1. *)
Definition latest_work (P : problem) (n : nat) (past : history) : R :=
  sum_over (firstn n past) (work P).

Definition ceiling (x : R) : Z := (1 - up (- x))%Z.

Lemma ceiling_spec x : IZR (ceiling x) - 1 < x <= IZR (ceiling x).
Proof. unfold ceiling. rewrite minus_IZR. destruct (archimed (- x)). lra. Qed.

Lemma ceiling_least x k : x <= IZR k -> (ceiling x <= k)%Z.
Proof.
  intros H. pose proof (ceiling_spec x). apply Z.lt_succ_r, lt_IZR. rewrite succ_IZR. lra.
Qed.

Lemma ceiling_unique x k : IZR k - 1 < x <= IZR k -> ceiling x = k.
Proof.
  intros H. apply Z.le_antisymm; [now apply ceiling_least |].
  pose proof (ceiling_spec x). apply Z.lt_succ_r, lt_IZR. rewrite succ_IZR. lra.
Qed.

Lemma unfinished_is_whole unserved past : exists k, unfinished unserved past = IZR k.
Proof.
  unfold unfinished. induction (seq 0 (length past)) as [| age ages [k IH]]; [now exists 0%Z |].
  rewrite sum_over_cons, IH. destruct (Rlt_dec _ _); rewrite <- plus_IZR; eauto.
Qed.

Section Reduction.
Variable P : problem.
Hypothesis posed : well_posed P.

Lemma latest_work_nonneg n past : 0 <= latest_work P n past.
Proof. apply sum_over_nonneg. intros. now apply work_nonneg. Qed.

Lemma latest_work_cons n a past : latest_work P (S n) (a :: past) = work P a + latest_work P n past.
Proof. reflexivity. Qed.

Lemma latest_work_mono n m past : (n <= m)%nat -> latest_work P n past <= latest_work P m past.
Proof.
  revert m past. induction n as [| n IH]; intros m past H; [apply latest_work_nonneg |].
  destruct m as [| m]; [lia |]. destruct past as [| a past]; [apply Rle_refl |].
  rewrite !latest_work_cons. apply Rplus_le_compat_l, IH. lia.
Qed.

(** * Any feasible schedule *)

Section AnySchedule.
Variable unserved : schedule.
Hypothesis fits : feasible P unserved.

Lemma unserved_range past age : 0 <= unserved past age <= work P (nth age past O).
Proof.
  destruct fits as (empty & new & old & _). revert age. induction past as [| a past IH]; intros age.
  - rewrite empty. destruct age; simpl; lra.
  - destruct age as [| age]; [apply new |]. specialize (old a past age). specialize (IH age).
    cbn [nth]. lra.
Qed.

Lemma backlog_nonneg past : 0 <= backlog unserved past.
Proof. apply sum_over_nonneg. intros. apply unserved_range. Qed.

Lemma backlog_within_load a past : backlog unserved (a :: past) <= backlog unserved past + work P a.
Proof.
  destruct fits as (_ & new & old & _). unfold backlog. cbn [length].
  rewrite sum_over_first, Rplus_comm. apply Rplus_le_compat; [| apply new].
  apply sum_over_le. intros. apply old.
Qed.

Lemma backlog_within_allowance slots past :
  deadline P = Some slots -> backlog unserved past <= latest_work P (slots - 1) past.
Proof.
  intros due. assert (late : forall age, (slots - 1 <= age)%nat -> unserved past age = 0).
  { intros age ?. apply fits with slots; [exact due | lia]. }
  generalize (unserved_range past) late. unfold backlog. generalize (slots - 1)%nat (unserved past).
  clear late.
  induction past as [| a past IH]; intros n rest range late; [apply latest_work_nonneg |].
  destruct n as [| n]; [rewrite sum_over_zero; [apply Rle_refl | auto with arith] |].
  cbn [length]. rewrite sum_over_first, latest_work_cons.
  apply Rplus_le_compat; [apply (range O) | apply IH; intros age; [apply (range (S age)) |]].
  auto with arith.
Qed.

Lemma backlog_within_unfinished largest past :
  (forall a, work P a <= largest) -> backlog unserved past <= largest * unfinished unserved past.
Proof.
  intros H. unfold unfinished. rewrite <- sum_over_scale. apply sum_over_le. intros age _.
  pose proof (unserved_range past age). specialize (H (nth age past O)).
  destruct (Rlt_dec _ _); lra.
Qed.

(** It takes that many requests to hold the backlog. *)
Lemma unfinished_at_least largest past : 0 < largest -> (forall a, work P a <= largest) ->
  IZR (ceiling (backlog unserved past / largest)) <= unfinished unserved past.
Proof.
  intros positive H%(backlog_within_unfinished largest past).
  destruct (unfinished_is_whole unserved past) as [k whole]. rewrite whole in *.
  apply IZR_le, ceiling_least, Rmult_le_reg_l with largest; [exact positive |].
  field_simplify; lra.
Qed.

End AnySchedule.

(** * Serving the oldest request first *)

(** Totals that a schedule can leave at the end of each history. *)
Definition admissible_backlog (total : history -> R) : Prop :=
  total [] = 0 /\
  (forall a past, 0 <= total (a :: past) <= total past + work P a) /\
  (forall slots past, deadline P = Some slots -> total past <= latest_work P (slots - 1) past).

Lemma feasible_backlog_admissible unserved :
  feasible P unserved -> admissible_backlog (backlog unserved).
Proof.
  intros fits. repeat split;
    auto using backlog_nonneg, backlog_within_load, backlog_within_allowance.
Qed.

(** The work that is left belongs to the latest requests. *)
Definition oldest_first (total : history -> R) : schedule := fun past age =>
  Rmax 0 (Rmin (work P (nth age past O)) (total past - latest_work P age past)).

Local Ltac by_cases := unfold Rmax, Rmin in *; repeat destruct (Rle_dec _ _); try lra.

(** A sum over the requests that hold [x] between them, the latest first. *)
Fixpoint over_holders (f : R -> R) (past : history) (x : R) : R :=
  match past with
  | [] => 0
  | a :: past => f (Rmax 0 (Rmin (work P a) x)) + over_holders f past (x - work P a)
  end.

Lemma over_holders_spec f total past :
  sum_over (seq 0 (length past)) (fun age => f (oldest_first total past age)) =
  over_holders f past (total past).
Proof.
  unfold oldest_first. generalize (total past). induction past as [| a past IH]; intros x; [easy |].
  cbn [length over_holders]. rewrite sum_over_first, <- IH. f_equal.
  - unfold latest_work. simpl. now rewrite Rminus_0_r.
  - apply sum_over_ext. intros age _. rewrite latest_work_cons. cbn [nth]. do 3 f_equal. ring.
Qed.

Lemma no_holders f past x : f 0 = 0 -> x <= 0 -> over_holders f past x = 0.
Proof.
  intros zero. revert x. induction past as [| a past IH]; intros x H; [reflexivity |].
  pose proof (work_nonneg P posed a). simpl. rewrite IH by lra.
  replace (Rmax _ _) with 0 by by_cases. lra.
Qed.

Section OldestFirst.
Variable total : history -> R.
Hypothesis fits : admissible_backlog total.

Lemma admissible_range past : 0 <= total past <= sum_over past (work P).
Proof.
  destruct fits as (empty & step & _).
  induction past as [| a past IH]; [| specialize (step a past)]; simpl; lra.
Qed.

Lemma oldest_first_feasible : feasible P (oldest_first total).
Proof.
  destruct fits as (empty & step & due). unfold oldest_first. split; [| split; [| split]].
  - intros [| age]; cbn [nth work]; by_cases.
  - intros a past. pose proof (work_nonneg P posed a). cbn [nth]. by_cases.
  - intros a past age. specialize (step a past). rewrite latest_work_cons. cbn [nth]. by_cases.
  - intros slots past age H%(due slots past) late.
    pose proof (latest_work_mono (slots - 1) age past ltac:(lia)). by_cases.
Qed.

Lemma oldest_first_backlog past : backlog (oldest_first total) past = total past.
Proof.
  etransitivity; [apply (over_holders_spec (fun x => x)) |]. generalize (admissible_range past).
  generalize (total past). induction past as [| a past IH]; simpl; intros x H; [lra |].
  pose proof (work_nonneg P posed a).
  destruct (Rle_dec x (work P a)); [rewrite no_holders by lra | rewrite IH by lra]; by_cases.
Qed.

(** With one size, or with at most two slots, no schedule leaves fewer requests unfinished. *)
Lemma oldest_first_unfinished largest past : 0 < largest -> (forall a, work P a <= largest) ->
  (forall a, work P a = 0 \/ work P a = largest) \/
  (exists slots, deadline P = Some slots /\ (slots <= 2)%nat) ->
  unfinished (oldest_first total) past = IZR (ceiling (total past / largest)).
Proof.
  intros positive bounded simple. set (count := fun x => if Rlt_dec 0 x then 1 else 0).
  assert (none : count 0 = 0) by (unfold count; destruct (Rlt_dec 0 0); lra).
  assert (few : (over_holders count past (total past) - 1) * largest < total past).
  { pose proof (proj1 (admissible_range past)) as nonneg.
    destruct simple as [one_size | (slots & due & short)].
    - revert nonneg. generalize (total past).
      induction past as [| a past IH]; simpl; intros x nonneg; [lra |].
      destruct (Rle_dec x (work P a)); [rewrite no_holders by lra | specialize (IH (x - work P a))];
        unfold count at 1; destruct (Rlt_dec _ _), (one_size a); by_cases.
    - destruct fits as (_ & _ & H). specialize (H slots past due).
      pose proof (latest_work_mono (slots - 1) 1 past ltac:(lia)) as last.
      destruct past as [| a past]; simpl; [lra |]. unfold latest_work in last at 2. simpl in last.
      rewrite no_holders by lra. unfold count. destruct (Rlt_dec _ _); by_cases. }
  rewrite <- over_holders_spec in few.
  change (sum_over _ _) with (unfinished (oldest_first total) past) in few.
  pose proof (backlog_within_unfinished _ oldest_first_feasible largest past bounded) as enough.
  rewrite oldest_first_backlog in enough.
  destruct (unfinished_is_whole (oldest_first total) past) as [k whole]. rewrite whole in *.
  f_equal. symmetry. apply ceiling_unique.
  assert (total past / largest * largest = total past) by (field; lra). nra.
Qed.

End OldestFirst.
End Reduction.

Lemma feasible_is_allowed P unserved slots :
  deadline P = Some slots -> feasible P unserved -> allowed P unserved.
Proof. intros due fits. split; [exact fits | congruence]. Qed.
