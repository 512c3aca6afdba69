(** The checker's fractions and piecewise quadratic functions, read in the reals. *)

From Coq Require Import QArith Qreals.
From Deferlab Require Import Problem Analysis Expectation Checker.
Open Scope R_scope.

(** * Fractions *)

Lemma Q2R_reduce x : Q2R (reduce x) = Q2R x.
Proof.
  apply Qeq_eqR. destruct x as [n m]. unfold reduce, Qeq. cbn [Qnum Qden].
  pose proof (Z.gcd_nonneg n (Zpos m)).
  destruct (Z.gcd_divide_l n (Zpos m)) as [n' Hn], (Z.gcd_divide_r n (Zpos m)) as [m' Hm].
  set (common := Z.gcd _ _) in *. clearbody common. assert (0 < m' /\ common <> 0)%Z as [] by nia.
  rewrite Hn, Hm, !Z.div_mul, Z2Pos.id by assumption. ring.
Qed.

Lemma Q2R_whole n : Q2R (n # 1) = IZR n.
Proof. unfold Q2R. simpl. field. Qed.

Lemma Q2R_any_inv x : Q2R (/ x) = / Q2R x.
Proof.
  destruct (Qeq_dec x 0) as [zero | nonzero]; [| now apply Q2R_inv].
  rewrite (Qeq_eqR _ _ zero), (Qeq_eqR (/ x) 0), Q2R_whole, Rinv_0; [| rewrite zero]; reflexivity.
Qed.

Lemma Q2R_any_div x y : Q2R (x / y) = Q2R x / Q2R y.
Proof. unfold Qdiv. now rewrite Q2R_mult, Q2R_any_inv. Qed.

#[export] Hint Rewrite Q2R_reduce Q2R_minus Q2R_any_div Q2R_plus Q2R_mult Q2R_opp Q2R_any_inv
  Q2R_whole : reals.

Lemma at_most_spec x y : BoolSpec (Q2R x <= Q2R y) (Q2R y < Q2R x) (at_most x y).
Proof.
  destruct (at_most x y) eqn:H; constructor; [now apply Qle_Rle, Qle_bool_iff |].
  apply Rnot_le_lt. intros ?%Rle_Qle%Qle_bool_iff. unfold at_most in H. congruence.
Qed.

Lemma at_most_true x y : at_most x y = true -> Q2R x <= Q2R y.
Proof. now destruct (at_most_spec x y). Qed.

Lemma below_true x y : below x y = true <-> Q2R x < Q2R y.
Proof. unfold below. destruct (at_most_spec y x); split; simpl; easy || lra. Qed.

(** Splits the checks that came out true, and turns their comparisons into those of reals. *)
Ltac read_checks :=
  repeat match goal with
  | H : (_ && _)%bool = true |- _ => apply andb_prop in H; destruct H as [? H]
  | H : at_most _ _ = true |- _ => apply at_most_true in H; autorewrite with reals in H
  | H : below _ _ = true |- _ => apply below_true in H; autorewrite with reals in H
  | H : Qeq_bool _ _ = true |- _ => apply Qeq_bool_eq, Qeq_eqR in H; autorewrite with reals in H
  end.

Lemma Q2R_lesser x y : Q2R (lesser x y) = Rmin (Q2R x) (Q2R y).
Proof. unfold lesser, Rmin. destruct (at_most_spec x y), (Rle_dec _ _); lra. Qed.

Lemma Q2R_greater x y : Q2R (greater x y) = Rmax (Q2R x) (Q2R y).
Proof. unfold greater, Rmax. destruct (at_most_spec x y), (Rle_dec _ _); lra. Qed.

Lemma Q2R_total terms : Q2R (total terms) = sum_over terms Q2R.
Proof.
  induction terms as [| x terms IH]; [apply Q2R_whole |].
  rewrite sum_over_cons, <- IH, <- Q2R_plus. apply Q2R_reduce.
Qed.

(** * Functions *)

Definition height (q : quadratic) (x : R) : R := Q2R (qa q) * x ^ 2 + Q2R (qb q) * x + Q2R (qc q).

Lemma Q2R_apply q x : Q2R (Checker.apply q x) = height q (Q2R x).
Proof. unfold Checker.apply, height. autorewrite with reals. ring. Qed.

#[export] Hint Rewrite Q2R_apply : reals.

Fixpoint value (f : piecewise) (x : R) : R :=
  match f with
  | [] => 0
  | (t, q) :: later => if Rle_dec x (Q2R t) then height q x else value later x
  end.

Fixpoint covers (f : piecewise) (x : R) : Prop :=
  match f with
  | [] => False
  | (t, _) :: later => if Rle_dec x (Q2R t) then True else covers later x
  end.

Lemma value_bounded f : exists bound, forall x, 0 <= x -> - bound <= value f x <= bound.
Proof.
  induction f as [| [t q] f [bound IH]]; [exists 0; simpl; intros; lra |].
  set (own := Rabs (Q2R (qa q)) * Q2R t ^ 2 + Rabs (Q2R (qb q)) * Q2R t + Rabs (Q2R (qc q))).
  exists (Rmax own bound). intros x nonneg. specialize (IH x nonneg).
  pose proof (Rmax_l own bound). pose proof (Rmax_r own bound). cbn [value].
  destruct (Rle_dec _ _); [| lra]. enough (- own <= height q x <= own) by lra.
  assert (0 <= x ^ 2 <= Q2R t ^ 2) by nra. clear IH H H0.
  unfold own, height, Rabs. repeat destruct (Rcase_abs _); split; nra.
Qed.

Lemma height_plus q r x : height (plus q r) x = height q x + height r x.
Proof. unfold height, plus, reduced. cbn [qa qb qc]. autorewrite with reals. ring. Qed.

Lemma add_spec f g x : covers (add f g) x ->
  covers f x /\ covers g x /\ value (add f g) x = value f x + value g x.
Proof.
  revert g. induction f as [| [s q] f IHf]; [easy |]. induction g as [| [t r] g IHg]; [easy |].
  change (add _ _) with (match (s ?= t)%Q with
    | Lt => (s, plus q r) :: add f ((t, r) :: g) | Eq => (s, plus q r) :: add f g
    | Gt => (t, plus q r) :: add ((s, q) :: f) g end).
  destruct (Qcompare_spec s t) as [order%Qeq_eqR | order%Qlt_Rlt | order%Qlt_Rlt];
    [specialize (IHf g) | specialize (IHf ((t, r) :: g)) |]; cbn [covers value] in *;
    destruct (Rle_dec x (Q2R s)), (Rle_dec x (Q2R t)); auto using height_plus; lra.
Qed.

(** The result covers [x] only if all the terms do, and is then their sum. *)
Lemma add_all_spec first terms x : covers (add_all first terms) x ->
  Forall (fun f => covers f x) terms /\
  value (add_all first terms) x = value first x + sum_over terms (fun f => value f x).
Proof.
  set (all := Forall (fun f => covers f x)). set (sum := fun l => sum_over l (fun f => value f x)).
  assert (round : forall l, all (add_pairs l) -> all l /\ sum (add_pairs l) = sum l).
  { fix IH 1. intros [| f [| g others]]; [easy | easy |]. cbn [add_pairs].
    intros [(? & ? & E)%add_spec [? E']%IH]%Forall_cons_iff. split; [now repeat constructor |].
    unfold sum in *. rewrite !sum_over_cons, E, E'. ring. }
  assert (last : forall l, covers (fold_right add first l) x ->
                   all l /\ value (fold_right add first l) x = value first x + sum l).
  { unfold sum. induction l as [| f l IH]; simpl; [split; [constructor | ring] |].
    intros (? & [? E]%IH & ->)%add_spec.
    split; [now constructor | lra]. }
  unfold add_all. generalize 8%nat. intros n [H ->]%last.
  induction n as [| n IH]; [easy |]. simpl in *. apply round in H as [H ->]. auto.
Qed.

Lemma moved_spec factor shift f x : covers (moved factor shift f) x -> covers f (x + Q2R shift).
Proof.
  induction f as [| [t q] f IH]; [easy |]. cbn [moved map covers]. rewrite Q2R_minus.
  do 2 destruct (Rle_dec _ _); auto; lra.
Qed.

Lemma moved_value factor shift f x :
  value (moved factor shift f) x = Q2R factor * value f (x + Q2R shift).
Proof.
  induction f as [| [t q] f IH]; [simpl; ring |]. cbn [moved map value]. rewrite Q2R_minus.
  do 2 destruct (Rle_dec _ _); auto; try lra.
  unfold height. cbn [qa qb qc]. autorewrite with reals. unfold height. ring.
Qed.

Lemma raised_spec amount f x : covers (raised amount f) x ->
  covers f x /\ value (raised amount f) x = value f x + Q2R amount.
Proof.
  induction f as [| [t q] f IH]; [easy |]. cbn [raised map covers value].
  destruct (Rle_dec _ _); [| exact IH]. unfold height. cbn [qa qb qc]. rewrite Q2R_plus.
  split; [easy | ring].
Qed.

(** * Infima *)

Lemma least_on_spec q s t x : Q2R s <= x <= Q2R t -> Q2R (least_on q s t) <= height q x.
Proof.
  intros inside. unfold least_on.
  destruct (at_most_spec 0 (2 * qa q * s + qb q)) as [start | start];
    [rewrite Q2R_lesser | destruct (at_most_spec (2 * qa q * t + qb q) 0) as [finish | finish]];
    autorewrite with reals in *; unfold height;
    set (a := Q2R (qa q)) in *; set (b := Q2R (qb q)) in *;
    set (lo := Q2R s) in *; set (hi := Q2R t) in *.
  - destruct (Rle_dec 0 (a * (x + lo) + b)).
    + eapply Rle_trans; [apply Rmin_l | nra].
    + assert (a < 0) by nra. assert (a * (x + hi) + b <= 0) by nra.
      eapply Rle_trans; [apply Rmin_r | nra].
  - assert (a * (x + hi) + b <= 0) by (destruct (Rle_dec 0 a); nra). nra.
  - assert (0 < a) by nra. assert (E : b = 2 * a * (b / (2 * a))) by (field; lra).
    replace (b * b / (4 * a)) with (a * (b / (2 * a)) ^ 2) by (field; lra).
    set (m := b / (2 * a)) in *. rewrite E. pose proof (square_nonneg (x + m)). nra.
Qed.

Lemma infimum_above_spec f from top best least : infimum_above f from top best = Some least ->
  Q2R least <= Q2R best /\
  forall x, Q2R from < x <= Q2R top -> covers f x /\ Q2R least <= value f x.
Proof.
  revert from best. induction f as [| [t q] f IH]; intros from best; [easy |].
  cbn [infimum_above covers value].
  destruct (at_most_spec t from); [| destruct (at_most_spec top t)].
  - intros [? later]%IH. split; [easy |]. intros x ?. destruct (Rle_dec _ _); [lra | auto].
  - intros [= <-]. rewrite Q2R_lesser. split; [apply Rmin_l |]. intros x ?.
    destruct (Rle_dec _ _); [| lra]. split; [easy |].
    eapply Rle_trans; [apply Rmin_r | apply least_on_spec; lra].
  - intros [low later]%IH. rewrite Q2R_lesser in low.
    split; [apply (Rle_trans _ _ _ low), Rmin_l |]. intros x ?.
    destruct (Rle_dec _ _); [| apply later; lra]. split; [easy |]. apply (Rle_trans _ _ _ low).
    eapply Rle_trans; [apply Rmin_r | apply least_on_spec; lra].
Qed.

Lemma value_at_zero f t q : find (fun piece => at_most 0 (fst piece)) f = Some (t, q) ->
  covers f 0 /\ value f 0 = Q2R (qc q).
Proof.
  induction f as [| [s r] f IH]; [easy |]. cbn [find fst covers value].
  destruct (at_most_spec 0 s) as [H | H]; rewrite Q2R_whole in H; destruct (Rle_dec _ _); try lra.
  - intros [= -> ->]. unfold height. split; [easy | ring].
  - exact IH.
Qed.

Lemma infimum_spec f top least x : infimum f top = Some least -> 0 <= x <= Q2R top ->
  covers f x /\ Q2R least <= value f x.
Proof.
  unfold infimum. destruct (find _ f) as [[t q] |] eqn:found; [| easy].
  apply value_at_zero in found as [covered start].
  destruct (at_most_spec top 0) as [H | H]; rewrite Q2R_whole in H.
  - intros [= <-] ?. replace x with 0 by lra. split; [easy | lra].
  - intros [? later]%infimum_above_spec [[? | <-] ?]; [| split; [easy | lra]].
    apply later. rewrite Q2R_whole. lra.
Qed.

Lemma stays_above_spec f top bound x : stays_above f top bound = true -> 0 <= x <= Q2R top ->
  covers f x /\ Q2R bound <= value f x.
Proof.
  unfold stays_above. destruct (infimum f top) as [least |] eqn:found; [| easy].
  intros ?%at_most_true [? ?]%(infimum_spec _ _ _ x found). split; [easy | lra].
Qed.
