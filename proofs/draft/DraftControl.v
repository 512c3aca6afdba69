(** Without its bounds, the draft's problem is one of linear-quadratic control. *)

From Deferlab Require Import Basics DraftNotions DraftSequences.
Import Control.

Ltac entries :=
  unfold feedback, stage_matrix, matrix_of, form, move, transpose, times, dot, A, B, C, Q, H;
  cbn [fst snd].

Section Riccati.
Context {M : model}.

Lemma stage_matrix_entries a h c : 0 < a ->
  stage_matrix ((a, h), (h, c)) =
  ((d + a / (1 + a), (a + h) / (1 + a)),
    ((a + h) / (1 + a), a + 2 * h + c - (a + h) ^ 2 / (1 + a))).
Proof. intros. entries. apply f_equal2; apply f_equal2; field; lra. Qed.

Lemma riccati_entries k : exists c,
  riccati k = ((a_star k, b_star k / (2 * psi)), (b_star k / (2 * psi), c)).
Proof.
  ranges. induction k as [| k [c IH]].
  - exists 0. simpl. entries. now replace (0 / (2 * psi)) with 0 by (field; lra).
  - pose proof (a_star_above k). eexists. cbn [riccati a_star b_star].
    rewrite IH, stage_matrix_entries by lra. entries.
    apply f_equal2; apply f_equal2; [field; lra .. | reflexivity].
Qed.

Lemma riccati_form :
  (forall J x v, let y := (x, psi) in
     move y v = (x + psi - v, psi) /\
     draft_bellman J x (x + psi - v) =
       form Q y y + v ^ 2 + p * J (fst (move y v)) + (1 - p) * form Control.H (move y v)
         (move y v)) /\
  forall k, let K := riccati k in
    (exists c, K = ((a_star k, b_star k / (2 * psi)), (b_star k / (2 * psi), c))) /\
    (forall y v, let cost := form Q y y + v ^ 2 + form K (move y v) (move y v) in
       form (stage_matrix K) y y <= cost /\
       (form (stage_matrix K) y y = cost <-> v = feedback K y)) /\
    forall x, fst (move (x, psi) (feedback K (x, psi))) = (x + psi - b_star k / 2) / (1 + a_star k).
Proof.
  ranges. split.
  - intros J x v y.
    assert (E : move y v = (x + psi - v, psi)) by (unfold y; entries; f_equal; ring).
    split; [assumption |]. rewrite E. unfold y, draft_bellman. entries. ring.
  - intros k K. split; [apply riccati_entries |]. destruct (riccati_entries k) as [c E].
    fold K in E. pose proof (a_star_above k). split.
    + intros y v cost.
      assert (Ecost : cost = form (stage_matrix K) y y + (1 + a_star k) * (v - feedback K y) ^ 2).
      { unfold cost. rewrite E, stage_matrix_entries by lra. generalize (b_star k / (2 * psi)).
        intros h. entries. field. lra. }
      rewrite Ecost. pose proof (square_nonneg (v - feedback K y)).
      split; [nra | split; [intros | intros ->; ring]].
      assert ((v - feedback K y) ^ 2 <= 0) by nra. nra.
    + intros x. rewrite E. entries. field. repeat split; nra.
Qed.

Lemma observable_not_controllable :
  matrix_of (fun y z => dot C y * dot C z) = Q /\
  rank (C, times (transpose A) C) = 2%nat /\
  (forall y, dot C y = 0 -> dot C (times A y) = 0 -> y = (0, 0)) /\
  rank (transpose (B, times A B)) = 1%nat /\
  forall y v, snd (move y v) = snd y.
Proof.
  ranges. destruct (root_spec d); [lra |]. assert (0 < sqrt d) by nra. unfold rank. entries.
  repeat split.
  - apply f_equal2; apply f_equal2; lra.
  - destruct (Req_EM_T _ _); [lra | reflexivity].
  - intros [y z]. simpl. intros. f_equal; nra.
  - repeat destruct (Req_EM_T _ _); reflexivity || lra.
  - intros. ring.
Qed.

End Riccati.
