(** Two stairs fix all the later ones, and one inequality keeps those below the ceiling. *)

From Deferlab Require Import Basics StaircaseNotions StairLimit.

Section StairEnergy.
Context {M : model}.
Notation Y := stair_ceiling.

(** From the second on, the stairs rise, and an agent at one is indifferent about the next. *)
Definition later_stairs (y : nat -> R) : Prop :=
  forall k, (2 <= k)%nat -> 0 < y k < y (S k) /\
    deferral_saving (y k) (y k) (y (S k)) = deferral_saving (y k) (y (S k)) (y (S (S k))).

Definition next_stair_step (a b : R) : R := (b - a) * (a - (2 - p) * (psi - b)) / (p * b).

Lemma later_step y k : later_stairs y -> (2 <= k)%nat ->
  y (S (S k)) - y (S k) = next_stair_step (y k) (y (S k)).
Proof.
  ranges. intros Hy Hk. destruct (Hy k Hk) as [? E%indifference_by_steps].
  unfold next_stair_step. rewrite <- E. field. lra.
Qed.

Fixpoint stair_pair (a b : R) (k : nat) : R * R :=
  match k with
  | O => (a, b)
  | S k => let (low, high) := stair_pair a b k in (high, high + next_stair_step low high)
  end.

(** If the step after the third stair is positive, so is every later one. *)
Lemma later_stairs_exist y1 y2 y3 : 0 < y2 < y3 -> (2 - p) * (psi - y3) < y2 ->
  exists y, y 1%nat = y1 /\ y 2%nat = y2 /\ y 3%nat = y3 /\ later_stairs y.
Proof.
  ranges. intros Hrise Hhigh.
  assert (Hall : forall k, let (a, b) := stair_pair y2 y3 k in
                           0 < a < b /\ (2 - p) * (psi - b) < a).
  { induction k as [| k IH]; simpl; [lra |]. destruct (stair_pair y2 y3 k) as [a b].
    assert (0 < next_stair_step a b) by (apply lt_div; nra). split; nra. }
  exists (fun k => match k with S (S k) => fst (stair_pair y2 y3 k) | _ => y1 end).
  do 3 (split; [reflexivity |]). intros [| [| k]] ?; try lia. specialize (Hall k). simpl.
  destruct (stair_pair y2 y3 k) as [a b]. simpl. split; [lra |].
  apply indifference_by_steps. unfold next_stair_step. field. lra.
Qed.

(** After the step from [a] to [b], too little energy is left to reach the ceiling. *)
Definition energy_is_low (a b : R) : Prop :=
  b < Y /\ (2 * p * a + (Y - a)) * (b - a) <= (3 - 2 * p) * ((Y - a) * (Y - a)).

Lemma energy_stays_low a b c : 0 < a < b -> b < c ->
  deferral_saving a a b = deferral_saving a b c -> energy_is_low a b -> energy_is_low b c.
Proof.
  ranges. intros Hab Hbc E [Hb Hlow]. pose proof (steps_shrink a b c Hab Hb E) as Hshrink.
  apply indifference_by_steps in E. destruct ceiling_spec as [EY _].
  replace (a - (2 - p) * (psi - b)) with (p * b - (b - a) - (3 - 2 * p) * (Y - b)) in E by lra.
  clear EY. assert (Hpb : 0 < p * b) by (clear E Hlow; nra).
  assert (Hnext : (2 * p * b + (Y - b)) * (c - b) <= (3 - 2 * p) * ((Y - b) * (Y - b))).
  { assert ((Y - b) * (c - b) <= (Y - b) * (b - a)) by (apply Rmult_le_compat_l; lra). lra. }
  split; [| assumption].
  assert (Hroom : (3 - 2 * p) * (Y - b) < p * b).
  { pose proof (Rmult_lt_0_compat _ (c - b) Hpb ltac:(lra)) as Hpos. rewrite E in Hpos.
    apply (Rmult_lt_reg_l (b - a)); [lra |]. pose proof (square_nonneg (b - a)). lra. }
  apply (Rmult_lt_compat_r (Y - b)) in Hroom; [| lra]. clear E Hlow.
  enough (c - b < Y - b) by lra. apply (Rmult_lt_reg_l (2 * p * b + (Y - b))); [lra |].
  assert (0 < p * b * (Y - b)) by (apply Rmult_lt_0_compat; lra).
  pose proof (square_nonneg (Y - b)). lra.
Qed.

Lemma stairs_stay_low y n : later_stairs y -> (2 <= n)%nat -> energy_is_low (y n) (y (S n)) ->
  forall k, (2 <= k)%nat -> y k < Y.
Proof.
  intros Hy Hn Hlow k Hk. apply Rle_lt_trans with (y (S (k + n))).
  - replace (S (k + n)) with (S n + k)%nat by lia. generalize (S n) as j.
    induction j as [| j IH]; simpl; [lra |]. destruct (Hy (j + k)%nat); [lia | lra].
  - enough (energy_is_low (y (k + n)%nat) (y (S (k + n)))) as [? _] by assumption. clear Hk.
    induction k as [| k IH]; [assumption |]. destruct (Hy (k + n)%nat) as [? ?]; [lia |].
    apply (energy_stays_low (y (k + n)%nat)); try assumption. apply Hy. lia.
Qed.

End StairEnergy.
