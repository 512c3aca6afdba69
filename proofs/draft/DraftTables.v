(** The tables of Algorithm 1. A table stands for a piecewise linear function [g], which is half the
    slope of the later cost, and its edges tell where the first-order condition changes. *)

From Coq Require Import Sorted.
From Deferlab Require Import Basics DraftNotions.
Import Algorithm1.

Lemma insert_members x l y : In y (insert x l) <-> x = y \/ In y l.
Proof.
  induction l as [| z l IH]; simpl; [tauto |].
  destruct (Rlt_dec x z); [| destruct (Rlt_dec z x); [| replace x with z by lra]]; simpl; tauto.
Qed.

Lemma insert_sorted x l : StronglySorted Rlt l -> StronglySorted Rlt (insert x l).
Proof.
  induction 1 as [| z l Hl IH Hz]; simpl; [repeat constructor |].
  destruct (Rlt_dec x z); [| destruct (Rlt_dec z x)]; repeat constructor; try assumption;
    rewrite Forall_forall in *.
  - intros y ?%Hz. lra.
  - intros y [<- | ?]%insert_members; auto.
Qed.

Lemma sort_spec l :
  StronglySorted Rlt (fold_right insert [] l) /\ forall y, In y (fold_right insert [] l) <-> In y l.
Proof.
  induction l as [| x l [? IH]]; simpl; [split; [constructor | tauto] |].
  split; [now apply insert_sorted |]. intros y. now rewrite insert_members, IH.
Qed.

(** The first-order condition for deferring [u] within [0, size]. *)
Definition responds (g : R -> R) (size x u : R) : Prop :=
  0 <= u <= size /\ (u = 0 \/ u + g u <= x + size) /\ (u = size \/ x + size <= u + g u).

(** The test [passed] puts each edge on the right side of [x], but for ties. *)
Definition splits_at (passed : R -> bool) (x : R) (ahead : list (R * rule)) : Prop :=
  forall e, In e (map fst ahead) -> if passed e then e <= x else x <= e.

Definition sound_rule (r : rule) : Prop := match r with Within a _ => 0 <= a | _ => True end.

Section Tables.
Context {M : model}.
Variable g : R -> R.

Fixpoint pieces_of (t : table) : Prop :=
  match t with
  | [] => True
  | (start, (a, b)) :: rest =>
      0 <= a /\ start < first_start rest <= psi /\
      (forall u, start <= u <= first_start rest -> g u = a * u + b / 2) /\ pieces_of rest
  end.

Definition represents (t : table) : Prop := first_start t = 0 /\ pieces_of t.

Lemma rule_after_sound passed size t : pieces_of t ->
  forall now, sound_rule now -> sound_rule (rule_after passed now (edges t size)).
Proof.
  induction t as [| [start [a b]] rest IH]; [auto |]. intros (? & _ & _ & ?) now ?. simpl.
  destruct (passed _); [| assumption]. destruct (Rlt_dec _ _); [auto |]. simpl.
  now destruct (passed _).
Qed.

Lemma rule_after_responds passed size x t :
  pieces_of t -> 0 <= first_start t < size -> size <= psi ->
  splits_at passed x (edges t size) -> forall now,
  (x + size <= first_start t + g (first_start t) -> responds g size x (action now size x)) ->
  responds g size x (action (rule_after passed now (edges t size)) size x).
Proof.
  induction t as [| [start [a b]] rest IH]; [simpl; lra |].
  intros (Ha & Hnext & Hg & Hrest) Hstart Hsize Hsplit now Hnow. unfold splits_at in *. simpl in *.
  pose proof (Hsplit _ (or_introl eq_refl)) as Hfirst.
  destruct (passed _); [| apply Hnow; rewrite Hg; lra].
  assert (Hwithin : forall top, top <= size -> top <= first_start rest ->
    x + size <= (1 + a) * top + b / 2 -> responds g size x (action (Within a b) size x)).
  { intros top ? ? ?. simpl. set (u := _ / (1 + a)).
    assert (u * (1 + a) = x + size - b / 2) by (unfold u; field; lra).
    assert (start <= u <= top) by (split; nra). unfold responds. rewrite Hg; lra. }
  destruct (Rlt_dec (first_start rest) size).
  - apply IH; [assumption | lra | assumption | intros; apply Hsplit; now right |].
    rewrite Hg by lra. intros. apply (Hwithin (first_start rest)); lra.
  - specialize (Hsplit _ (or_intror (or_introl eq_refl))). simpl in Hsplit. cbn [rule_after].
    destruct (passed _); [| apply (Hwithin size); lra]. unfold responds. simpl. rewrite Hg; lra.
Qed.

(** The rule that the edges select meets the first-order condition. *)
Lemma selected_rule_responds passed size x t :
  represents t -> 0 < size <= psi -> splits_at passed x (edges t size) ->
  responds g size x (action (rule_after passed Nothing (edges t size)) size x).
Proof.
  intros [E ?] ? ?. apply rule_after_responds; trivial; rewrite ?E; unfold responds; simpl; lra.
Qed.

(** Coefficients that are right from each start up to the next make a table of [g]. *)
Lemma table_of_starts (ab : R -> R * R) starts : StronglySorted Rlt starts ->
  (forall start, In start starts -> start < psi /\ 0 <= fst (ab start) /\
     forall u, start <= u <= psi -> (forall e, In e starts -> start < e -> u <= e) ->
       g u = fst (ab start) * u + snd (ab start) / 2) ->
  pieces_of (map (fun x => (x, ab x)) starts).
Proof.
  induction 1 as [| start rest Hsorted IH Hless]; [easy |]. intros Hab. simpl.
  rewrite Forall_forall in Hless. destruct (Hab start (or_introl eq_refl)) as (? & ? & Hg).
  set (next := first_start _).
  assert (Hnext : start < next <= psi /\ forall e, In e rest -> next <= e).
  { destruct Hsorted as [| y l _ Hy]; unfold next; simpl; [split; [lra | tauto] |].
    rewrite Forall_forall in Hy. split; [| intros e [<- | ?%Hy]; lra].
    split; [apply Hless | left; apply Hab]; simpl; auto. }
  destruct Hnext as [? Hnext], (ab start) as [a b]. do 2 (split; [assumption |]). split.
  - intros u ?. apply Hg; [lra |]. intros e [<- | ?%Hnext]; lra.
  - apply IH. intros y Hy. destruct (Hab y (or_intror Hy)) as (? & ? & Hgy).
    repeat split; trivial. intros u ? Hu. apply Hgy; trivial.
    specialize (Hless y Hy). intros e [<- | ?]; [lra | auto].
Qed.

(** The coefficients at [x] give [g] at [x] and a little to its right. *)
Lemma coefficients_at_spec t x : pieces_of t -> first_start t <= x < psi ->
  let ab := coefficients_at t x in
  0 <= fst ab /\ exists top, x < top <= psi /\ forall u, x <= u <= top ->
  g u = fst ab * u + snd ab / 2.
Proof.
  induction t as [| [start [a b]] rest IH]; simpl; [lra |]. intros (? & ? & Hg & ?) ?.
  destruct (Rlt_dec _ _); [| apply IH; trivial; lra]. split; [assumption |].
  exists (first_start rest). split; [lra |]. intros. apply Hg. lra.
Qed.

(** * The first-order condition, when [g] does not fall *)

Definition rising : Prop := forall u v, state u -> state v -> u <= v -> g u <= g v.

Hypothesis Hrising : rising.

Lemma response_at_least size x u v : responds g size x u -> size <= psi ->
  0 <= v <= size -> v + g v <= x + size -> v <= u.
Proof.
  intros (? & _ & ?) ? ? ?. apply Rnot_lt_le. intros ?.
  assert (g u <= g v) by (apply Hrising; unfold state; lra). lra.
Qed.

Lemma response_at_most size x u v : responds g size x u -> size <= psi ->
  0 <= v -> x + size <= v + g v -> u <= v.
Proof.
  intros (? & ? & _) ? ? ?. apply Rnot_lt_le. intros ?.
  assert (g v <= g u) by (apply Hrising; unfold state; lra). lra.
Qed.

(** A higher [g] and a lower state both make a request defer less. *)
Lemma response_monotone higher size x y u v : size <= psi -> x <= y ->
  (forall w, state w -> g w <= higher w) -> responds higher size x u -> responds g size y v ->
  u <= v.
Proof.
  intros ? ? Hhigher (? & [? | ?] & _) Hv; [destruct Hv; lra |].
  apply (response_at_least size y); trivial. specialize (Hhigher u ltac:(unfold state; lra)). lra.
Qed.

Lemma response_unique size x u v :
  size <= psi -> responds g size x u -> responds g size x v -> u = v.
Proof. intros. apply Rle_antisym; apply (response_monotone g size x x); auto using Rle_refl. Qed.

End Tables.
