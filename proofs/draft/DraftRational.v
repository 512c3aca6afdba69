(** Algorithm 1 on rational numbers, where Coq can run it. It agrees with the one on reals. *)

From Coq Require Import QArith Qreals.
From Deferlab Require Import Basics DraftNotions.
Import Algorithm1.

Section Rational.
Variables (top fee : Q) (how : update) (demands : list (Q * Q)).
Open Scope Q_scope.

Definition q_less (x y : Q) : bool := negb (Qle_bool y x).

Inductive q_rule := QNothing | QWithin (a b : Q) | QCapped.

Definition q_first (t : list (Q * (Q * Q))) : Q :=
  match t with [] => top | (start, _) :: _ => start end.

Fixpoint q_edges (t : list (Q * (Q * Q))) (size : Q) : list (Q * q_rule) :=
  match t with
  | [] => []
  | (start, (a, b)) :: rest =>
      (Qred ((1 + a) * start + b / 2 - size), QWithin a b) ::
      if q_less (q_first rest) size then q_edges rest size
        else [(Qred ((1 + a) * size + b / 2 - size), QCapped)]
  end.

Fixpoint q_rule_after (passed : Q -> bool) (now : q_rule) (ahead : list (Q * q_rule)) : q_rule :=
  match ahead with
  | (edge, next) :: rest => if passed edge then q_rule_after passed next rest else now
  | [] => now
  end.

Definition q_sum (term : Q * Q -> Q) : Q :=
  fold_right (fun entry sum => term entry + sum) 0 demands.

Definition q_coefficients (all_edges : Q -> list (Q * q_rule)) (x : Q) : Q * Q :=
  let rule_of size := q_rule_after (fun e => Qle_bool e x) QNothing (all_edges size) in
  (Qred (match how with AddToA => 1 + fee | AddToB => 1 end -
     q_sum (fun '(size, rate) => match rule_of size with QWithin a _ => rate / (1 + a) | _ =>
       0 end)),
   Qred (match how with AddToA => 0 | AddToB => fee end +
     q_sum (fun '(size, rate) =>
       match rule_of size with
       | QNothing => 2 * size * rate
       | QWithin a b => rate * (2 * size * a + b) / (1 + a)
       | QCapped => 0
       end))).

Fixpoint q_insert (x : Q) (sorted : list Q) : list Q :=
  match sorted with
  | [] => [x]
  | y :: rest => if q_less x y then x :: sorted else if q_less y x then y :: q_insert x rest
    else sorted
  end.

Fixpoint q_rounds (k : nat) : list (Q * (Q * Q)) :=
  match k with
  | O => [(0, (1 + fee, 0))]
  | S k =>
      let t := q_rounds k in
      let all := flat_map (fun size => map fst (q_edges t size)) (map fst demands) in
      let inside := filter (fun e => q_less 0 e && q_less e top)%bool all in
      map (fun x => (x, q_coefficients (q_edges t) x)) (0 :: fold_right q_insert [] inside)
  end.

Definition q_policy (t : list (Q * (Q * Q))) (size x : Q) : Q :=
  match q_rule_after (fun e => q_less e x) QNothing (q_edges t size) with
  | QNothing => 0
  | QWithin a b => (x + size - b / 2) / (1 + a)
  | QCapped => size
  end.

Close Scope Q_scope.
Open Scope R_scope.

(** * The two agree *)

Context {M : model}.
Hypothesis Etop : psi = Q2R top.
Hypothesis Efee : d = Q2R fee.

Definition real_pair (z : Q * Q) : R * R := (Q2R (fst z), Q2R (snd z)).
Definition real_table := map (fun z : Q * (Q * Q) => (Q2R (fst z), real_pair (snd z))).
Definition real_rule (r : q_rule) : rule :=
  match r with QNothing => Nothing | QWithin a b => Within (Q2R a) (Q2R b) | QCapped => Capped end.
Definition real_edges := map (fun z : Q * q_rule => (Q2R (fst z), real_rule (snd z))).

Lemma real_quotient x y : Q2R (x / y) = Q2R x / Q2R y.
Proof.
  destruct (Qeq_dec y 0) as [E | ?]; [| now apply Q2R_div].
  rewrite (Qeq_eqR (x / y) 0), (Qeq_eqR _ _ E), RMicromega.Q2R_0 by (rewrite E; apply Qmult_0_r).
  unfold Rdiv. rewrite Rinv_0. ring.
Qed.

Lemma real_integer n : Q2R (n # 1) = IZR n.
Proof. unfold Q2R. simpl. lra. Qed.

Lemma real_reduced x : Q2R (Qred x) = Q2R x.
Proof. apply Qeq_eqR, Qred_correct. Qed.

Hint Rewrite real_reduced real_quotient Q2R_plus Q2R_minus Q2R_mult real_integer : to_real.

Lemma real_at_most x y : (if Rle_dec (Q2R x) (Q2R y) then true else false) = Qle_bool x y.
Proof.
  symmetry. destruct (Rle_dec _ _) as [?%Rle_Qle | H]; [now apply Qle_bool_iff |].
  apply Bool.not_true_is_false. now intros ?%Qle_bool_iff%Qle_Rle.
Qed.

Lemma real_less {A : Type} x y (yes no : A) :
  (if Rlt_dec (Q2R x) (Q2R y) then yes else no) = if q_less x y then yes else no.
Proof.
  unfold q_less. rewrite <- real_at_most. destruct (Rlt_dec _ _), (Rle_dec _ _); trivial; lra.
Qed.

Lemma edges_agree t size : edges (real_table t) (Q2R size) = real_edges (q_edges t size).
Proof.
  induction t as [| [start [a b]] rest IH]; [reflexivity |].
  cbn [real_table map real_pair edges q_edges fst snd]. fold (real_table rest).
  replace (first_start _) with (Q2R (q_first rest)) by now destruct rest as [| [? ?] ?].
  rewrite real_less, IH.
  destruct (q_less _ _); cbn [real_edges map fst snd]; now autorewrite with to_real.
Qed.

Lemma rules_agree passed q_passed t size : (forall e, passed (Q2R e) = q_passed e) ->
  rule_after passed Nothing (edges (real_table t) (Q2R size)) =
  real_rule (q_rule_after q_passed QNothing (q_edges t size)).
Proof.
  intros H. rewrite edges_agree. change Nothing with (real_rule QNothing). generalize QNothing.
  induction (q_edges t size) as [| [e next] rest IH]; intros now; simpl; trivial.
  rewrite H. now destruct (q_passed e).
Qed.

Lemma sums_agree term q_term : (forall entry, term (real_pair entry) = Q2R (q_term entry)) ->
  sum_over (map real_pair demands) term = Q2R (q_sum q_term).
Proof.
  intros H. unfold q_sum.
  induction demands as [| entry rest IH]; simpl; autorewrite with to_real; congruence.
Qed.

Lemma coefficients_agree t x :
  coefficients how (map real_pair demands) (real_table t) (Q2R x) =
    real_pair (q_coefficients (q_edges t) x).
Proof.
  unfold coefficients, q_coefficients. unfold real_pair at 3. cbn [fst snd].
  rewrite !real_reduced, Q2R_minus, Q2R_plus, Efee.
  apply f_equal2; apply f_equal2; try (destruct how; now autorewrite with to_real);
    apply sums_agree; intros [size rate]; cbn [real_pair fst snd];
    rewrite (rules_agree _ (fun e => Qle_bool e x)) by (intros; apply real_at_most);
    destruct (q_rule_after _ _ _); now autorewrite with to_real.
Qed.

Lemma inserts_agree x l : insert (Q2R x) (map Q2R l) = map Q2R (q_insert x l).
Proof.
  induction l as [| y l IH]; simpl; trivial. rewrite !real_less, IH.
  now destruct (q_less x y), (q_less y x).
Qed.

Lemma rounds_agree k : after_rounds how (map real_pair demands) k = real_table (q_rounds k).
Proof.
  induction k as [| k IH].
  { cbn [after_rounds q_rounds real_table map]. unfold real_pair. cbn [fst snd]. rewrite Efee.
    now autorewrite with to_real. }
  cbn [after_rounds q_rounds]. rewrite IH. unfold round. set (t := q_rounds k).
  set (all := flat_map _ (map fst demands)).
  replace (flat_map _ _) with (map Q2R all).
  2: { unfold all. clearbody t. clear IH all.
       induction demands as [| entry rest IH]; simpl; trivial.
       rewrite map_app, IH, edges_agree. unfold real_edges. now rewrite !map_map. }
  set (starts := 0%Q :: _). replace (0 :: _) with (map Q2R starts).
  { unfold real_table at 2. rewrite !map_map. apply map_ext. intros x.
    now rewrite coefficients_agree. }
  unfold starts. cbn [map]. rewrite <- (real_integer 0), Etop. f_equal. clear starts.
  induction all as [| e all IHall]; simpl; trivial. rewrite !real_less.
  destruct (q_less 0 e), (q_less e top); simpl; now rewrite <- ?inserts_agree, IHall.
Qed.

Lemma policies_agree k size x :
  policy how (map real_pair demands) k (Q2R size) (Q2R x) = Q2R (q_policy (q_rounds k) size x).
Proof.
  unfold policy, q_policy. rewrite rounds_agree, (rules_agree _ (fun e => q_less e x)).
  - destruct (q_rule_after _ _ _); now autorewrite with to_real.
  - intros e. rewrite real_less. now destruct (q_less e x).
Qed.

End Rational.

Open Scope R_scope.

(** What the size 3 defers after six rounds, at the states 0 and 3. *)
Lemma six_rounds {M : model} : psi = 3 -> d = 1 ->
  let output how := policy how [(1, 2 / 10); (3, 7 / 10)] 6 3 in
  2413 / 10000 < output AddToB 0 < 2414 / 10000 /\ 3425 / 10000 < output AddToA 0 < 3426 / 10000 /\
  22354 / 10000 < output AddToB 3 < 22355 / 10000 /\
  14457 / 10000 < output AddToA 3 < 14458 / 10000.
Proof.
  intros Epsi Ed output. set (demands := [(1, 2 # 10); (3, 7 # 10)]%Q).
  assert (Hrun : forall how x low high,
    (let u := q_policy 3 (q_rounds 3 1 how demands 6) 3 (x # 1) in
     q_less (low # 10000) u && q_less u (high # 10000))%bool = true ->
    IZR low / 10000 < output how (IZR x) < IZR high / 10000).
  { intros how x low high. cbv zeta. replace (output how (IZR x)) with
      (policy how (map real_pair demands) 6 (Q2R 3) (Q2R (x # 1))).
    - rewrite (policies_agree 3 1) by now rewrite real_integer.
      generalize (q_policy 3 (q_rounds 3 1 how demands 6) 3 (x # 1)).
      intros u. unfold q_less. rewrite <- !real_at_most.
      destruct (Rle_dec _ _) as [| Hlow%Rnot_le_lt], (Rle_dec _ _) as [| Hhigh%Rnot_le_lt]; easy.
    - unfold demands, real_pair. cbn [map fst snd]. now rewrite !real_integer. }
  split; [| split; [| split]]; apply Hrun; vm_compute; reflexivity.
Qed.
