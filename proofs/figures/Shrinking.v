(** The argument by contraction, for any bounded family of numbers. *)

From Deferlab Require Import Analysis.

(** If each bound on [f] gives one that is smaller by a fixed ratio, then 0 is a bound. *)
Lemma shrinks_to_zero {A : Type} (D : A -> Prop) (f : A -> R) ratio bound :
  0 < ratio < 1 -> (forall a, D a -> f a <= bound) ->
  (forall c, 0 <= c -> (forall a, D a -> f a <= c) -> forall a, D a -> f a <= ratio * c) ->
  forall a, D a -> f a <= 0.
Proof.
  intros Hratio Hbound Hstep.
  assert (Hall : forall n a, D a -> f a <= ratio ^ n * Rabs bound).
  { pose proof (Rle_abs bound). pose proof (Rabs_pos bound). induction n as [| n IH]; intros a Ha.
    - specialize (Hbound a Ha). lra.
    - pose proof (power_range ratio n Hratio). simpl. rewrite Rmult_assoc.
      apply Hstep; [nra | assumption ..]. }
  intros a Ha. apply Rnot_lt_le. intros Hpos.
  destruct (power_vanishes ratio (Rabs bound) (f a) Hratio Hpos) as [N HN].
  specialize (HN N (le_n N)). specialize (Hall N a Ha). lra.
Qed.
