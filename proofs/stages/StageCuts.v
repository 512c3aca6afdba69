(** Comparisons of finitely many quadratics change their truth at finitely many points. *)

From Deferlab Require Import Basics.

(** [P] is the same throughout any open interval that holds none of the cuts. *)
Definition changes_finitely (P : R -> Prop) : Prop :=
  exists cuts : list R, forall lo hi x y, (forall c, In c cuts -> c <= lo \/ hi <= c) ->
    lo < x < hi -> lo < y < hi -> P x -> P y.

Lemma same_changes (P Q : R -> Prop) :
  (forall x, P x <-> Q x) -> changes_finitely P -> changes_finitely Q.
Proof.
  intros E [cuts H]. exists cuts. intros lo hi x y ? ? ? ?%E. apply E, (H lo hi x); assumption.
Qed.

(** Two such properties may be joined by any connective. *)
Lemma joined_changes (join : Prop -> Prop -> Prop) P Q :
  (forall A A' B B', (A <-> A') -> (B <-> B') -> join A B -> join A' B') ->
  changes_finitely P -> changes_finitely Q -> changes_finitely (fun x => join (P x) (Q x)).
Proof.
  intros Hjoin [cuts HP] [cuts' HQ]. exists (cuts ++ cuts'). intros lo hi x y Hfree Hx Hy.
  apply Hjoin; split; first [apply (HP lo hi) | apply (HQ lo hi)]; auto using in_or_app.
Qed.

Lemma all_changes {A} (items : list A) (P : A -> R -> Prop) :
  (forall a, changes_finitely (P a)) -> changes_finitely (fun x => forall a, In a items -> P a x).
Proof.
  intros HP. induction items as [| a rest IH]; [now exists [] |].
  apply same_changes with (P := fun x => P a x /\ forall a', In a' rest -> P a' x).
  - intros x. split; [intros [? ?] ? [<- | ?] |]; auto using in_eq, in_cons.
  - apply (joined_changes and); [tauto | auto ..].
Qed.

(** One list of cuts serves for finitely many properties. *)
Lemma common_cuts {A} (items : list A) (P : A -> R -> Prop) :
  (forall a, changes_finitely (P a)) ->
  exists cuts : list R, forall a lo hi x y, In a items ->
    (forall c, In c cuts -> c <= lo \/ hi <= c) -> lo < x < hi -> lo < y < hi -> P a x -> P a y.
Proof.
  intros HP. induction items as [| a rest [cuts IH]]; [now exists [] |].
  destruct (HP a) as [own Hown]. exists (own ++ cuts). intros a' lo hi x y [<- | ?] Hfree.
  - apply Hown. auto using in_or_app.
  - apply IH; auto using in_or_app.
Qed.

(** The cuts for the sign of a quadratic are its roots. *)
Lemma sign_changes a b c : changes_finitely (fun x => a * x ^ 2 + b * x + c <= 0).
Proof.
  destruct (Req_dec a 0) as [-> | Ha]; [destruct (Req_dec b 0) as [-> | Hb] |].
  - exists []. intros. lra.
  - exists [- c / b]. intros lo hi x y Hfree Hx Hy. specialize (Hfree _ (in_eq _ _)).
    replace c with (- b * (- c / b)) by (field; lra). set (r := - c / b) in *.
    destruct Hfree, (Rle_dec 0 b); nra.
  - destruct (Rle_dec 0 (b ^ 2 - 4 * a * c)) as [Hreal | Hnone].
    + destruct (root_spec _ Hreal) as [_ Hw]. set (w := sqrt _) in Hw.
      set (r := (- b + w) / (2 * a)). set (r' := (- b - w) / (2 * a)).
      assert (E : forall x, a * x ^ 2 + b * x + c = a * ((x - r) * (x - r'))).
      { intros x. replace c with ((b ^ 2 - w * w) / (4 * a)) by (rewrite Hw; field; lra).
        unfold r, r'. field. lra. }
      exists [r; r']. intros lo hi x y Hfree Hx Hy. rewrite !E. clear E Hw Hreal. clearbody r r'.
      assert (Hsame : 0 < (x - r) * (x - r') /\ 0 < (y - r) * (y - r') \/
                      (x - r) * (x - r') < 0 /\ (y - r) * (y - r') < 0).
      { destruct (Hfree r), (Hfree r'); simpl; auto; [left | right | right | left]; split; nra. }
      revert Hsame. generalize ((x - r) * (x - r')) ((y - r) * (y - r')). clear.
      intros m n [[? ?] | [? ?]] ?; [assert (a <= 0) by nra | assert (0 <= a) by nra]; nra.
    + assert (Hsign : forall x, 0 < a * (a * x ^ 2 + b * x + c)).
      { intros x. pose proof (square_nonneg (2 * a * x + b)). lra. }
      exists []. intros lo hi x y _ _ _. generalize (Hsign x) (Hsign y).
      generalize (a * x ^ 2 + b * x + c) (a * y ^ 2 + b * y + c). clear.
      intros m n ? ? ?. assert (a < 0) by nra. nra.
Qed.

Lemma comparison_changes (f g : R -> R) :
  (exists a b c, forall x, f x = a * x ^ 2 + b * x + c) ->
  (exists a b c, forall x, g x = a * x ^ 2 + b * x + c) -> changes_finitely (fun x => f x <= g x).
Proof.
  intros (a & b & c & Hf) (a' & b' & c' & Hg).
  apply same_changes with (2 := sign_changes (a - a') (b - b') (c - c')).
  intros x. rewrite Hf, Hg. lra.
Qed.
