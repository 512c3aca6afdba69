(** Value iteration is defined from every start that is bounded below, and it tends to J. *)

From Deferlab Require Import Basics StageNotions.

Section Iteration.
Context {M : model}.

Lemma minimum_is_infimum f u : minimiser f u -> infimum_on_states f (f u).
Proof. intros [Hu Hmin]. split; auto. Qed.

Lemma infimum_unique f y z : infimum_on_states f y -> infimum_on_states f z -> y = z.
Proof. intros [? Hy] [? Hz]. apply Rle_antisym; auto. Qed.

Definition bounded_below (J : R -> R) : Prop := exists low, forall x, state x -> low <= J x.

Lemma infimum_exists f : bounded_below f -> exists y, infimum_on_states f y.
Proof.
  intros [low Hlow].
  destruct (completeness (fun z => forall u, state u -> z <= f u)) as [y [Hupper Hleast]].
  - exists (f 0). intros z Hz. apply Hz, state_zero.
  - now exists low.
  - exists y. split; [| exact Hupper]. intros u Hu. apply Hleast. intros z Hz. auto.
Qed.

Lemma later_cost_below J x u : p * J u <= bellman J x u.
Proof.
  ranges. pose proof (square_nonneg (psi + x - u)). pose proof (square_nonneg u).
  unfold bellman, fee. destruct (Rlt_dec 0 u); nra.
Qed.

Lemma iterates_exist start : bounded_below start -> exists W, W O = start /\ value_iterates W.
Proof.
  ranges. intros Hstart.
  assert (Hfloor : forall J, bounded_below J ->
    exists low, forall x u, state u -> low <= bellman J x u).
  { intros J [low Hlow]. exists (p * low). intros x u Hu. specialize (Hlow u Hu).
    pose proof (later_cost_below J x u). nra. }
  destruct (unique_real (fun Jx => bounded_below (fst Jx))
    (fun Jx => infimum_on_states (bellman (fst Jx) (snd Jx)))) as [sweep Hsweep].
  { intros [J x] [low ?]%Hfloor. apply infimum_exists. exists low. auto. }
  { intros Jx y z _ Hy Hz. right. exact (infimum_unique _ y z Hy Hz). }
  set (W n := Nat.iter n (fun J x => sweep (J, x)) start).
  assert (Hbelow : forall n, bounded_below (W n)).
  { induction n as [| n IH]; [assumption |]. destruct (Hfloor _ IH) as [low Hlow].
    exists low. intros x _. apply (Hsweep (W n, x) IH). auto. }
  exists W. split; [reflexivity |]. intros n x _. exact (Hsweep (W n, x) (Hbelow n)).
Qed.

(** A sweep shrinks by [p] the most that one function exceeds another. *)
Lemma sweep_contracts J J' gap x y y' :
  (forall u, state u -> J u - J' u <= gap) ->
  infimum_on_states (bellman J x) y -> infimum_on_states (bellman J' x) y' -> y - y' <= p * gap.
Proof.
  ranges. intros Hgap [Hy _] [_ Hy']. enough (y - p * gap <= y') by lra. apply Hy'.
  intros u Hu. specialize (Hy u Hu). specialize (Hgap u Hu). unfold bellman in *. nra.
Qed.

(** Whatever the start, the first sweep gives a bounded function. *)
Lemma first_sweep_bounded W x :
  value_iterates W -> state x -> W 1%nat 0 <= W 1%nat x <= 4 * psi ^ 2 + p * W O 0.
Proof.
  intros HW Hx. split.
  - apply (HW O x Hx). intros u Hu. pose proof (proj1 (HW O 0 state_zero) u Hu).
    unfold bellman, state in *. nra.
  - pose proof (proj1 (HW O x Hx) 0 state_zero) as Hserve. unfold bellman, state in *.
    rewrite fee_zero in Hserve. nra.
Qed.

Lemma iterates_converge W J x :
  value_iterates W -> solution J -> state x -> Un_cv (fun n => W n x) (J x).
Proof.
  intros HW [[bound Hbound] HJ] Hx.
  assert (Hfixed : forall y, state y -> infimum_on_states (bellman J y) (J y)).
  { intros y Hy. destruct (HJ y Hy) as (u & ? & ->). now apply minimum_is_infimum. }
  set (gap := bound + Rmax (- W 1%nat 0) (4 * psi ^ 2 + p * W O 0)).
  assert (Hnear : forall n y, state y ->
    W (S n) y - J y <= p ^ n * gap /\ J y - W (S n) y <= p ^ n * gap).
  { induction n as [| n IH]; intros y Hy.
    - pose proof (first_sweep_bounded W y HW Hy). specialize (Hbound y Hy).
      unfold gap, Rmax. destruct (Rle_dec _ _); lra.
    - simpl pow. rewrite Rmult_assoc.
      split; [apply (sweep_contracts (W (S n)) J _ y) | apply (sweep_contracts J (W (S n)) _ y)];
        auto; intros; now apply IH. }
  intros eps He. destruct (power_vanishes p gap eps p_range He) as [N HN].
  exists (S N). intros [| n] Hn; [lia |].
  specialize (HN n ltac:(lia)). specialize (Hnear n x Hx). apply Rabs_def1; lra.
Qed.

End Iteration.
