(** The parameters' ranges, the fee, and s = sqrt (1 - p). *)

From Deferlab Require Export Problem Analysis.

(** Brings the ranges of the parameters into the context. *)
Ltac ranges := pose proof p_range; pose proof psi_positive; pose proof d_positive.

Section Basics.
Context {M : model}.

Lemma state_zero : state 0.
Proof. ranges. unfold state. lra. Qed.

Lemma fee_zero : fee 0 = 0.
Proof. unfold fee. destruct (Rlt_dec 0 0); lra. Qed.

Lemma fee_positive u : 0 < u -> fee u = d.
Proof. unfold fee. destruct (Rlt_dec 0 u); lra. Qed.

Lemma zero_or_positive u : state u -> u = 0 \/ 0 < u.
Proof. unfold state. lra. Qed.

Lemma quadratic_is_bounded a b c :
  exists bound, forall x, state x -> - bound <= a * x ^ 2 + b * x + c <= bound.
Proof.
  exists (Rabs a * psi ^ 2 + Rabs b * psi + Rabs c). intros x [? ?].
  assert (0 <= x ^ 2 <= psi ^ 2) by nra. unfold Rabs. repeat destruct (Rcase_abs _); split; nra.
Qed.

Definition s : R := sqrt (1 - p).

Lemma s_range : 0 < s < 1.
Proof. ranges. destruct (root_spec (1 - p)); [lra |]. unfold s. nra. Qed.

Lemma p_by_s : p = 1 - s * s.
Proof. ranges. unfold s. rewrite sqrt_sqrt; lra. Qed.

Lemma following_in_range pi : (forall x, state x -> state (pi x)) -> admissible (following pi).
Proof. intros H past. induction past as [| [|] ? ?]; simpl; auto using state_zero. Qed.

Lemma following_zero pi : pi 0 = 0 -> forall past, following pi past = 0.
Proof. intros H past. induction past as [| [|] ? IH]; simpl; rewrite ?IH; assumption. Qed.

End Basics.
