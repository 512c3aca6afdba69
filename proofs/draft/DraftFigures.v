(** What the draft says of its figures, in which psi = 2 and d = 1. *)

From Deferlab Require Import Basics DraftNotions DraftAverage.

Notation optimal p := (quadratic_rule p 2 1).
Notation slope p := (a_prime_limit p 2 1).
Notation intercept p := (b_prime_limit p 2 1).

Lemma root_between c low high :
  0 <= low -> 0 <= high -> low * low < c < high * high -> low < sqrt c < high.
Proof. intros. split; [apply lt_root | apply root_lt]; nra. Qed.

Lemma quotient_between x y low high : 0 < y -> low * y < x < high * y -> low < x / y < high.
Proof. intros. split; [apply lt_div | apply div_lt]; lra. Qed.

(** * The steady state at p = 1 *)

Lemma pending_settles a b : 0 < a < 1 -> 0 <= b ->
  Un_cv (fun n => draft_pending (fun x => a * x + b) (repeat 1%nat n)) (b / (1 - a)).
Proof.
  intros Ha ?. set (y := b / (1 - a)). assert (y * (1 - a) = b) by (unfold y; field; lra).
  apply (converges _ (fun n => y - draft_pending (fun x => a * x + b) (repeat 1%nat n)) _ a Ha).
  - intros n. simpl. lra.
  - induction n; simpl; nra.
Qed.

Lemma steady_state :
  let selfish x := slope 1 * x + intercept 1 in let y := intercept 1 / (1 - slope 1) in
  draft_equilibrium 1 2 1 selfish /\
  Un_cv (fun n => draft_pending selfish (repeat 1%nat n)) y /\
  52316 / 100000 < y < 52317 / 100000 /\ Rabs (y - 5232 / 10000) < 1 / 20000 /\
  least_cost_between (draft_problem 1 2 1) (2 ^ 2) (2 ^ 2) /\
  draft_average 1 2 1 selfish (2 ^ 2 + y ^ 2) /\
  Rabs ((2 ^ 2 + y ^ 2) / 2 ^ 2 - 10684 / 10000) < 1 / 20000.
Proof.
  intros selfish y. destruct (line_is_selfish 1 2 1) as [Hselfish Haverage]; try lra.
  assert (Ha : 1771243 / 10000000 < slope 1 < 1771244 / 10000000).
  { pose proof
      (root_between ((2 + 1) * (2 + 1) - 2 * 1) (26457513 / 10000000) (26457514 / 10000000)).
    apply quotient_between; lra. }
  assert (Hb : 430500 / 1000000 < intercept 1 < 430502 / 1000000)
    by (unfold b_prime_limit; fold (slope 1); apply quotient_between; lra).
  assert (Hy : 52316 / 100000 < y < 52317 / 100000) by (apply quotient_between; lra).
  split; [assumption |]. split; [apply pending_settles; lra |]. split; [assumption |].
  split; [apply Rabs_def1; lra |]. split; [| split; [| apply Rabs_def1; nra]].
  - replace (2 ^ 2) with (1 * (2 ^ 2 - quadratic_saving 1 2 1))
      by (unfold quadratic_saving, Rdiv; ring).
    eapply optimal_is_least, rule_is_optimal; lra.
  - replace (2 ^ 2 + y ^ 2) with (1 * line_rate 1 2 1 (slope 1) (intercept 1)); [assumption |].
    unfold y, line_rate, line_linear, line_square. field. split; nra.
Qed.

Lemma steady_state_as_printed : 1 / 20000 < Rabs (intercept 1 / (1 - slope 1) - 5231 / 10000).
Proof. destruct steady_state as (_ & _ & ? & _). rewrite Rabs_right; lra. Qed.

(** * The policies at p = 0.5, 0.85 and 1 *)

Definition near (x : R) (thousandths : R) : Prop :=
  (thousandths - 2) / 1000 < x < (thousandths + 2) / 1000.

(** Enclosures of both slopes and both intercepts, from those of the two roots, in thousandths. *)
Ltac enclose p first second selfish_slope :=
  pose proof (root_between (1 * 1 + 4 * (1 - p + 1)) (first / 1000) ((first + 1) / 1000)
                ltac:(lra) ltac:(lra) ltac:(lra));
  pose proof (root_between ((2 + 1) * (2 + 1) - 2 * p) (second / 1000) ((second + 1) / 1000)
                ltac:(lra) ltac:(lra) ltac:(lra));
  assert ((selfish_slope - 1) / 10000 < slope p < (selfish_slope + 1) / 10000)
    by (apply quotient_between; lra);
  do 2 eexists; split; [intros; reflexivity |]; unfold near, b_prime_limit; fold (slope p);
  split; [| split; [| split; [lra |]]]; apply quotient_between; lra.

Definition enclosed (p s i s' i' : R) : Prop :=
  exists a b, (forall x, optimal p x = a * x + b) /\ near a s /\ near b i /\ near (slope p) s' /\
  near (intercept p) i'.

Lemma enclosed_at_half : enclosed (1 / 2) 354 430 172 563.
Proof. enclose (1 / 2) 2645 2828 1716. Qed.

Lemma enclosed_at_85 : enclosed (85 / 100) 373 164 175 474.
Proof. enclose (85 / 100) 2366 2701 1754. Qed.

Lemma enclosed_at_one : enclosed 1 382 0 177 430.
Proof. enclose 1 2236 2645 1771. Qed.

Lemma optimal_is_steeper p x y : In p [1 / 2; 85 / 100; 1] -> x < y ->
  (slope p * y + intercept p) - (slope p * x + intercept p) < optimal p y - optimal p x.
Proof.
  intros [<- | [<- | [<- | []]]] ?;
    [destruct enclosed_at_half as (a & b & E & H') | destruct enclosed_at_85 as (a & b & E & H')
    | destruct enclosed_at_one as (a & b & E & H')]; rewrite !E; unfold near in H'; nra.
Qed.

Lemma change_with_p p p' : In (p, p') [(1 / 2, 85 / 100); (85 / 100, 1)] ->
  forall x, 0 <= x <= 2 -> optimal p' x < optimal p x /\
    forall y, 0 <= y <= 2 ->
      Rabs ((slope p * y + intercept p) - (slope p' * y + intercept p')) <
        optimal p x - optimal p' x.
Proof.
  destruct enclosed_at_85 as (a & b & E & Hmiddle).
  intros [[= <- <-] | [[= <- <-] | []]] x ?;
    [destruct enclosed_at_half as (a' & b' & E' & Hend) | destruct enclosed_at_one
      as (a' & b' & E' & Hend)];
    rewrite E, E'; unfold near in *; (split; [| intros; apply Rabs_def1]); nra.
Qed.

(** * The ratio of the costs as p tends to 0 *)

(** Splits the continuity of an expression into that of its parts. *)
Ltac by_parts :=
  repeat match goal with
  | |- _ => assumption
  | |- continuity_pt (fun _ => ?c) _ => now apply continuity_pt_const
  | |- continuity_pt (fun x => x) _ => apply derivable_continuous_pt, derivable_pt_id
  | |- continuity_pt (fun x => @?f x + @?g x) _ => apply (continuity_pt_plus f g)
  | |- continuity_pt (fun x => @?f x - @?g x) _ => apply (continuity_pt_minus f g)
  | |- continuity_pt (fun x => @?f x * @?g x) _ => apply (continuity_pt_mult f g)
  | |- continuity_pt (fun x => @?f x / @?g x) _ => apply (continuity_pt_div f g)
  | |- continuity_pt (fun x => sqrt (@?f x)) _ =>
      apply (continuity_pt_comp f sqrt); [| apply continuity_pt_sqrt]
  end.

Lemma ratio_near_zero eps : 0 < eps -> exists delta, 0 < delta <= 1 /\ forall p, 0 < p < delta ->
  Rabs (p * line_rate p 2 1 (slope p) (intercept p) / (p * (2 ^ 2 - quadratic_saving p 2 1)) - 1) <
    eps.
Proof.
  assert (Hfirst : sqrt (1 * 1 + 4 * (1 - 0 + 1)) = 3) by (apply sqrt_lem_1; lra).
  assert (Hsecond : sqrt ((2 + 1) * (2 + 1) - 2 * 0) = 3) by (apply sqrt_lem_1; lra).
  assert (Ea : slope 0 = 1 / 6) by (unfold a_prime_limit; rewrite Hsecond; lra).
  assert (Eb : intercept 0 = 2 / 3) by (unfold b_prime_limit; rewrite Hsecond; field).
  assert (Es : quadratic_saving 0 2 1 = 4 / 3) by (unfold quadratic_saving; rewrite Hfirst; field).
  assert (continuity_pt (fun p => slope p) 0) by (unfold a_prime_limit; by_parts; lra).
  assert (continuity_pt (fun p => intercept p) 0) by (unfold b_prime_limit; by_parts; lra).
  assert (continuity_pt (fun p => quadratic_saving p 2 1) 0)
    by (unfold quadratic_saving; by_parts; rewrite ?Hfirst; lra).
  set (ratio p := line_rate p 2 1 (slope p) (intercept p) / (2 ^ 2 - quadratic_saving p 2 1)).
  assert (Hratio : continuity_pt ratio 0)
    by (unfold ratio, line_rate, line_linear, line_square; by_parts; lra).
  assert (Eratio : ratio 0 = 1)
    by (unfold ratio, line_rate, line_linear, line_square; rewrite Ea, Eb, Es; field).
  intros (delta & ? & Hnear)%Hratio. exists (Rmin delta 1).
  pose proof (Rmin_l delta 1). pose proof (Rmin_r delta 1).
  split; [split; [apply Rmin_pos |]; lra |].
  intros p ?. replace (p * _ / _) with (ratio p).
  - rewrite <- Eratio. apply Hnear. split; [split; [exact I | lra] | apply Rabs_def1; lra].
  - unfold ratio, Rdiv. rewrite Rinv_mult. generalize (/ (2 ^ 2 - quadratic_saving p 2 1)). intros.
    field. lra.
Qed.

Lemma figures :
  let selfish p x := slope p * x + intercept p in
  (forall p, 0 < p <= 1 -> (exists c, draft_optimal p 2 1 (optimal p) c) /\
  draft_equilibrium p 2 1 (selfish p)) /\
  (forall p p', In (p, p') [(1 / 2, 85 / 100); (85 / 100, 1)] -> forall x, 0 <= x <= 2 ->
     optimal p' x < optimal p x /\
     forall y, 0 <= y <= 2 -> Rabs (selfish p y - selfish p' y) < optimal p x - optimal p' x) /\
  optimal 1 0 = 0 /\
  (forall p x y, In p [1 / 2; 85 / 100; 1] -> x < y ->
  selfish p y - selfish p x < optimal p y - optimal p x) /\
  forall eps, 0 < eps -> exists delta, 0 < delta /\ forall p, 0 < p < delta -> exists c c',
    draft_average p 2 1 (selfish p) c /\ draft_average p 2 1 (optimal p) c' /\
    least_cost_between (draft_problem p 2 1) c' c' /\ Rabs (c / c' - 1) < eps.
Proof.
  split; [| split; [exact change_with_p | split; [| split; [exact optimal_is_steeper |]]]].
  - intros p ?. split; [eexists; apply rule_is_optimal | apply line_is_selfish]; lra.
  - unfold quadratic_rule, Rdiv. ring.
  - intros eps (delta & ? & Hnear)%ratio_near_zero. exists delta. split; [lra |]. intros p Hp.
    edestruct (optimal_is_least p 2 1) as [Haverage Hleast]; try apply rule_is_optimal; try lra.
    do 2 eexists. split; [apply line_is_selfish; lra |].
    exact (conj Haverage (conj Hleast (Hnear p Hp))).
Qed.
