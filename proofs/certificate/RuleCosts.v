(** What the checker computes from one rule: U is the cost of following it, and V is at most the
    cost of any action. *)

From Coq Require Import QArith Qreals.
From Deferlab Require Import Problem Analysis CertificateNotions Checker Piecewise.
Open Scope R_scope.

Fixpoint rule_covers (rule : list rule_piece) (y : R) : Prop :=
  match rule with
  | [] => False
  | r :: later => if Rle_dec y (Q2R (rule_to r)) then True else rule_covers later y
  end.

Lemma Q2R_line_at r y :
  Q2R (line_at r y) = Q2R (rule_slope r) * Q2R y + Q2R (rule_intercept r).
Proof. unfold line_at. now autorewrite with reals. Qed.

#[local] Hint Rewrite Q2R_line_at : reals.

(** What [rises] checks, in the reals. *)
Fixpoint rising (allowance t u : R) (rule : list rule_piece) : Prop :=
  match rule with
  | [] => True
  | r :: later =>
      let to := Q2R (rule_to r) in
      let line y := Q2R (rule_slope r) * y + Q2R (rule_intercept r) in
      t <= to /\ 0 <= Q2R (rule_slope r) /\ u <= line t <= t /\ line to <= to /\
      line to <= allowance /\ rising allowance to (line to) later
  end.

Lemma rises_spec allowance t u rule :
  rises allowance t u rule = true -> rising (Q2R allowance) (Q2R t) (Q2R u) rule.
Proof.
  revert t u. induction rule as [| r rule IH]; intros t u H; [easy |]. cbn [rises rising] in *.
  read_checks. apply IH in H. rewrite Q2R_line_at in H. tauto.
Qed.

Lemma rising_range allowance t u rule y : rising allowance t u rule -> t <= y ->
  rule_covers rule y -> u <= rule_value rule y <= y /\ rule_value rule y <= allowance.
Proof.
  revert t u. induction rule as [| r rule IH]; intros t u; [easy |].
  cbn [rising rule_covers rule_value]. intros (? & ? & ? & ? & ? & later) ?.
  destruct (Rle_dec _ _).
  - intros _. destruct (Rle_dec (Q2R (rule_slope r)) 1); repeat split; nra.
  - intros covered. apply (IH _ _ later) in covered; [nra | lra].
Qed.

Lemma level_start_value rule y : well_shaped rule_from rule_to rule = true -> 0 <= y ->
  rule_value (level_start rule) y = rule_value rule y.
Proof.
  destruct rule as [| r rule]; [easy |]. cbn [well_shaped]. intros H ?. read_checks.
  cbn [level_start rule_value rule_to rule_slope rule_intercept]. rewrite Q2R_whole.
  do 2 destruct (Rle_dec _ _); try lra. replace y with 0 by lra. ring.
Qed.

(** * U *)

Lemma height_cost_of_line r q y (u := Q2R (rule_slope r) * y + Q2R (rule_intercept r)) :
  height (cost_of_line r q) y = (y - u) ^ 2 + height q u.
Proof. unfold height, cost_of_line, reduced, u. cbn [qa qb qc]. autorewrite with reals. ring. Qed.

Lemma rule_cost_spec allowance t u rule W y : rising allowance t u rule -> t <= y ->
  covers (rule_cost rule W) y ->
  rule_covers rule y /\ covers W (rule_value rule y) /\
  value (rule_cost rule W) y = (y - rule_value rule y) ^ 2 + value W (rule_value rule y).
Proof.
  revert t u W. induction rule as [| r rule IH]; intros t u W; [easy |].
  intros (_ & slope & _ & _ & _ & later) _. induction W as [| [top q] W IHW]; [easy |].
  change (rule_cost _ _) with
    (if at_most (line_at r (rule_to r)) top
     then (rule_to r, cost_of_line r q) :: rule_cost rule ((top, q) :: W)
     else if at_most (rule_slope r) 0 then rule_cost (r :: rule) W
     else (reduce ((top - rule_intercept r) / rule_slope r), cost_of_line r q)
          :: rule_cost (r :: rule) W).
  set (s := Q2R (rule_slope r)) in *. set (c := Q2R (rule_intercept r)) in *.
  destruct (at_most_spec (line_at r (rule_to r)) top) as [last | last];
    rewrite Q2R_line_at in last; fold s c in last.
  { cbn [covers value rule_covers rule_value]. fold s c. destruct (Rle_dec y _).
    - destruct (Rle_dec _ _); [| nra]. repeat split. apply height_cost_of_line.
    - apply (IH _ _ ((top, q) :: W) later). lra. }
  assert (passed : Q2R top < s * y + c -> covers (rule_cost (r :: rule) W) y ->
    rule_covers (r :: rule) y /\ covers ((top, q) :: W) (rule_value (r :: rule) y) /\
    value (rule_cost (r :: rule) W) y =
    (y - rule_value (r :: rule) y) ^ 2 + value ((top, q) :: W) (rule_value (r :: rule) y)).
  { intros above H%IHW. cbn [covers value]. destruct (Rle_dec _ _) as [within |]; [| exact H].
    exfalso. destruct H as [covered _]. cbn [rule_covers rule_value] in covered, within.
    fold s c in within. destruct (Rle_dec y _); [lra |].
    apply (rising_range _ _ _ _ _ later) in covered; lra. }
  destruct (at_most_spec (rule_slope r) 0) as [sign | sign];
    rewrite Q2R_whole in sign; fold s in sign.
  { apply passed. replace s with 0 in last |- * by lra. lra. }
  set (cut := reduce _).
  assert (s * Q2R cut + c = Q2R top) by (unfold cut; autorewrite with reals; fold s c; field; lra).
  cbn [covers value] in *. destruct (Rle_dec y (Q2R cut)); [| apply passed; nra].
  cbn [rule_covers rule_value]. fold s c. destruct (Rle_dec y _); [| nra].
  destruct (Rle_dec (s * y + c) _); [| nra]. repeat split. apply height_cost_of_line.
Qed.

(** * V *)

Section Path.
Variable allowance : Q.

(** One step of [along_path]. Each value is that of a point of the first piece or of its jump, or
    else that of the rest of the path. *)
Lemma along_path_step t u area r rule :
  0 <= Q2R (rule_slope r) ->
  let s := Q2R (rule_slope r) in
  let c := Q2R (rule_intercept r) in
  let to := Q2R (rule_to r) in
  let area_at y := Q2R area + (y - Q2R t) * (s * (y + Q2R t) + 2 * c) in
  let FG := along_path allowance t u area (r :: rule) in
  exists last area', Q2R last = s * to + c /\ Q2R area' = area_at to /\
    let FG' := along_path allowance (rule_to r) last area' rule in
    (forall y, covers (fst FG) y ->
       y <= to /\ value (fst FG) y = y ^ 2 - area_at y \/
       to <= y /\ covers (fst FG') y /\ value (fst FG) y = value (fst FG') y) /\
    (forall v, Q2R u <= v -> covers (snd FG) v ->
       v <= s * Q2R t + c /\ value (snd FG) v = v ^ 2 - 2 * Q2R t * v + Q2R area \/
       (exists z, Q2R t <= z <= to /\ v = s * z + c /\
          value (snd FG) v = v ^ 2 - 2 * z * v + area_at z) \/
       s * to + c <= v /\ covers (snd FG') v /\ value (snd FG) v = value (snd FG') v).
Proof.
  intros slope s c to area_at FG. cbn [along_path] in FG. fold s in slope.
  set (first := reduce (line_at r t)) in *. set (last := reduce (line_at r (rule_to r))) in *.
  set (k := reduce (area - _)) in *. set (area' := reduce (k + _)) in *.
  assert (Efirst : Q2R first = s * Q2R t + c) by (unfold first; now autorewrite with reals).
  assert (Elast : Q2R last = s * to + c) by (unfold last; now autorewrite with reals).
  assert (Ek : Q2R k = area_at 0).
  { unfold k, area_at. autorewrite with reals. rewrite Efirst. fold c. ring. }
  exists last, area'. split; [exact Elast |]. split.
  { unfold area'. autorewrite with reals. rewrite Ek, Elast. unfold area_at. fold c to. ring. }
  intros FG'. subst FG. fold FG'. clearbody FG' area' k first last. cbn [fst snd]. split.
  - intros y. cbn [covers value]. fold to. destruct (Rle_dec y to); [left | right].
    + split; [easy |]. unfold height. cbn [qa qb qc]. autorewrite with reals. rewrite Ek.
      unfold area_at. fold s c. ring.
    + split; [lra | easy].
  - intros v reached. set (G := if at_most (rule_slope r) 0 then _ else _).
    assert (beyond : Q2R first <= v -> covers G v ->
      (exists z, Q2R t <= z <= to /\ v = s * z + c /\ value G v = v ^ 2 - 2 * z * v + area_at z) \/
      s * to + c <= v /\ covers (snd FG') v /\ value G v = value (snd FG') v).
    { intros ?. unfold G. destruct (at_most_spec (rule_slope r) 0) as [sign | sign];
        rewrite Q2R_whole in sign; fold s in sign.
      { right. split; [| easy]. replace s with 0 in Efirst |- * by lra. lra. }
      cbn [covers value]. destruct (Rle_dec v _); [left | right; split; [lra | easy]].
      exists ((v - c) / s). assert (v = s * ((v - c) / s) + c) by (field; lra).
      split; [nra | split; [easy |]]. unfold height. cbn [qa qb qc]. autorewrite with reals.
      rewrite Ek. unfold area_at. fold s c. field. lra. }
    destruct (at_most_spec first u); [right; apply beyond; [lra | easy] |].
    cbn [covers value]. destruct (Rle_dec v _); [left | right; apply beyond; [lra | easy]].
    split; [lra |]. unfold height. cbn [qa qb qc]. autorewrite with reals. ring.
Qed.

(** F and G lie below their tangents at the start of the path, and F y + G v <= (y - v)^2. *)
Lemma along_path_spec t u area rule : rising (Q2R allowance) (Q2R t) (Q2R u) rule ->
  let F := fst (along_path allowance t u area rule) in
  let G := snd (along_path allowance t u area rule) in
  (forall y, Q2R t <= y -> covers F y -> value F y <= y ^ 2 - Q2R area - 2 * Q2R u * (y - Q2R t)) /\
  (forall v, Q2R u <= v -> covers G v -> value G v <= v ^ 2 - 2 * Q2R t * v + Q2R area) /\
  forall y v, Q2R t <= y -> covers F y -> Q2R u <= v -> covers G v ->
    value F y + value G v <= (y - v) ^ 2.
Proof.
  revert t u area. induction rule as [| r rule IH]; intros t u area.
  { intros _. cbn [along_path fst snd covers value]. repeat split; try easy. intros v _.
    destruct (Rle_dec _ _); [| easy]. unfold height. cbn [qa qb qc]. autorewrite with reals. lra. }
  intros (order & slope & [jump _] & _ & _ & later).
  destruct (along_path_step t u area r rule slope)
    as (last & area' & Elast & Earea & stepF & stepG).
  rewrite <- Elast in later. destruct (IH _ _ area' later) as (tailF & tailG & tail).
  rewrite Elast in tailF, tailG, tail. rewrite Earea in tailF, tailG.
  clear IH later Elast Earea. cbv zeta.
  set (FG := along_path _ t _ _ _) in *. set (FG' := along_path _ _ last _ _) in *.
  set (s := Q2R (rule_slope r)) in *. set (c := Q2R (rule_intercept r)) in *.
  set (t0 := Q2R t) in *. set (t1 := Q2R (rule_to r)) in *. clearbody FG FG' s c t0 t1.
  assert (convex : forall a b, 0 <= s * (a - b) ^ 2).
  { intros. apply Rmult_le_pos; [exact slope | apply square_nonneg]. }
  assert (mono : forall a b, a <= b -> s * a <= s * b) by (intros; now apply Rmult_le_compat_l).
  pose proof (mono _ _ order). split; [| split].
  - intros y ? [[? ->] | (? & tangent%tailF & ->)]%stepF; [| | easy].
    + pose proof (convex y t0). nra.
    + pose proof (convex t1 t0). nra.
  - intros v ? [[? ->] | [(z & ? & E & ->) | (? & tangent%tailG & ->)]]%stepG; try easy.
    + lra.
    + pose proof (convex z t0). subst v. lra.
    + pose proof (convex t1 t0). nra.
  - intros y v ? [[? ->] | (? & inF & ->)]%stepF ?
      [[? ->] | [(z & ? & E & ->) | (? & inG & ->)]]%stepG; try easy; auto.
    + pose proof (convex y t0). nra.
    + pose proof (convex y z). subst v. lra.
    + apply tailG in inG; [| easy]. pose proof (convex y t1). nra.
    + apply tailF in inF; [| easy]. pose proof (convex t1 t0). nra.
    + apply tailF in inF; [| easy]. pose proof (convex t1 z). pose proof (mono z t1). subst v. nra.
Qed.

End Path.

Lemma action_bound_spec allowance rule W y u : rising (Q2R allowance) 0 0 rule ->
  0 <= y -> covers (action_bound allowance rule W) y -> 0 <= u <= Q2R allowance ->
  covers W u /\ value (action_bound allowance rule W) y <= (y - u) ^ 2 + value W u.
Proof.
  intros rises load. unfold action_bound. destruct (infimum _ _) as [least |] eqn:found; [| easy].
  intros [inF ->]%raised_spec range.
  destruct (infimum_spec _ _ _ u found range) as [(inG & inW & E)%add_spec low].
  destruct (along_path_spec allowance 0 0 0 rule) as (_ & _ & H); rewrite Q2R_whole in *; [easy |].
  specialize (H y u load inF (proj1 range) inG). rewrite Q2R_reduce. split; [easy | lra].
Qed.
