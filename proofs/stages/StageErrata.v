(** Counterexamples to statements of Section 3 and its proofs, as they are printed. *)

From Deferlab Require Import Basics OneStep OptimalSequences Plans Bellman OptimalPolicy
  AverageCost Instances StageNotions StageCosts FirstStage Charges Fictitious.

(** Gives the model with these parameters as a witness, and proves that it has them. *)
Ltac at_example p0 psi0 d0 := choose_model p0 psi0 d0; do 3 (split; [assumption |]).

Lemma root_of_square y c : 0 <= y -> c = y * y -> sqrt c = y.
Proof. intros ? ->. now apply sqrt_square. Qed.

Section UsualExample.
Context {M : model}.
Hypothesis Ep : p = 1 / 2.
Hypothesis Epsi : psi = 2.
Hypothesis Ed : d = 1.

Lemma usual_root : s * s = 1 / 2 /\ 7 / 10 < s < 71 / 100 /\ sqrt 2 = 2 * s.
Proof.
  pose proof s_range. pose proof p_by_s. repeat split; try nra. apply root_of_square; lra.
Qed.

Lemma usual_share : / (1 + s) = 2 - 2 * s.
Proof. pose proof usual_root. apply Rmult_eq_reg_l with (1 + s); [rewrite Rinv_r |]; lra. Qed.

Lemma usual_border : always_defer_border p psi d = 4 - 4 * s.
Proof. unfold always_defer_border. fold s. unfold Rdiv. rewrite usual_share, Ep, Epsi. lra. Qed.

Lemma usual_line x :
  (x - b_bar_inf / 2) / (1 + a_bar_inf) = (2 - 2 * s) * x + 8 * s - 6.
Proof.
  pose proof usual_root. rewrite a_inf_by_s, b_inf_by_s, Epsi. unfold Rdiv at 1.
  rewrite usual_share. lra.
Qed.

(** The pending work is 0, 1 or 2, and these states have the relative costs 0, 3/2 and 9/2. *)
Lemma half_then_all_average :
  let sigma := following (fun x => if Rle_dec x 0 then psi / 2 else psi) in
  admissible sigma /\
  charged_average (fun v => if Rlt_dec 0 v then if Rlt_dec v psi then d else 0 else 0)
    sigma (7 / 4).
Proof.
  set (pi x := if Rle_dec x 0 then psi / 2 else psi). intros sigma.
  assert (Hvalues : forall past, sigma past = 1 \/ sigma past = 2).
  { intros past. unfold sigma. rewrite following_pending. unfold pi at 1 3.
    destruct (Rle_dec _ _); lra. }
  assert (Hsigma : admissible sigma) by (intros past; specialize (Hvalues past); unfold state; lra).
  split; [assumption |].
  apply (average_is_gain _ (fun x => 3 / 4 * x ^ 2 + 3 / 4 * x + 0));
    [apply quadratic_is_bounded | assumption |].
  intros past. unfold sigma at 2. rewrite following_pending. fold sigma.
  assert (Hx : pending sigma past = 0 \/ pending sigma past = 1 \/ pending sigma past = 2)
    by (destruct past as [| [|] ?]; simpl; auto).
  unfold slot_excess, pi. rewrite Ep, Epsi, Ed.
  destruct Hx as [-> | [-> | ->]]; destruct (Rle_dec _ _); repeat destruct (Rlt_dec _ _); lra.
Qed.

End UsualExample.

Lemma printed_objective : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  let printed v := if Rlt_dec 0 v then if Rlt_dec v psi then d else 0 else 0 in
  let half_then_all := following (fun x => if Rle_dec x 0 then psi / 2 else psi) in
  admissible half_then_all /\ charged_average printed half_then_all (7 / 4) /\
  7 / 4 < 1 / 2 + sqrt 2 /\
  forall pi, optimal_policy pi ->
    average_cost (following pi) (1 / 2 + sqrt 2) /\
    charged_average printed (following pi) (1 / 2 + sqrt 2).
Proof.
  at_example (1 / 2) 2 1. destruct (half_then_all_average Ep Epsi Ed).
  destruct (usual_root Ep) as (Hs & ? & ->). pose proof (usual_border Ep Epsi) as Hborder.
  intros printed ?. do 2 (split; [assumption |]). split; [lra |]. intros pi Hpi.
  assert (Haverage : average_cost (following pi) (1 / 2 + 2 * s)).
  { destruct solution_exists as [J HJ].
    replace (1 / 2 + 2 * s) with (p * (1 - p) * J 0); [now apply optimal_average |].
    rewrite Rmult_assoc, solution_from_empty, Rmin_right, Hborder, Ep, Epsi by (assumption || lra).
    lra. }
  split; [assumption |].
  (* The optimal policy never defers a whole request, so both objectives charge it alike. *)
  assert (Hpart : forall past, 0 <= following pi past < psi).
  { assert (Hstep : forall x, 0 <= x < psi -> 0 <= pi x < psi).
    { intros x Hx. assert (Hstate : state x) by (unfold state; lra).
      rewrite (always_defers x (pi x));
        [| apply always_bound_spec; lra | | apply optimal_policy_is_optimal]; trivial.
      pose proof (line_spec s b_bar_inf x (Rlt_le _ _ (proj1 s_range))). pose proof b_inf_by_s.
      rewrite a_inf_by_s. split; nra. }
    induction past as [| [|] ? ?]; simpl; apply Hstep; lra. }
  assert (Hsame : forall n past,
    charged_cost printed (following pi) n past = total_cost (following pi) n past).
  { induction n as [| n IH]; intros past; [reflexivity |]. cbn [charged_cost total_cost].
    rewrite !IH. specialize (Hpart past). unfold printed, fee. repeat destruct (Rlt_dec _ _); lra. }
  intros eps He. destruct (Haverage eps He) as [N ?]. exists N. intros n. rewrite Hsame. auto.
Qed.

Lemma printed_recursion : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  forall V, stage_costs V ->
    let printed u := (psi + 0 - u) ^ 2 * d + p * V O u + (1 - p) * u ^ 2 in
    minimiser printed 1 /\ Rmin ((psi + 0) ^ 2 + p * V O 0) (printed 1) = 2 /\ V 1%nat 0 = 3.
Proof.
  at_example (1 / 2) 2 1. intros V HV. destruct (stage_costs_iterate V HV) as [Hsquare _].
  assert (state 1) by (unfold state; lra). cbv zeta. split; [split; [assumption |] |].
  - intros v Hv. rewrite !Hsquare, Ep, Epsi, Ed by assumption. pose proof (square_nonneg (v - 1)).
    lra.
  - rewrite last_stage_cost, !Hsquare, Ep, Epsi, Ed, !Rmin_right by (auto using state_zero; lra).
    lra.
Qed.

Lemma printed_quadratic : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 9 / 2 /\
  forall V, stage_costs V ->
    (forall x, 0 <= x <= 1 -> V 1%nat x = (2 + x) ^ 2) /\
    (forall x, 1 <= x <= 2 -> V 1%nat x = (2 + x) ^ 2 / 2 + 9 / 2) /\
    ~ exists A B C, forall x, state x -> V 1%nat x = A * x ^ 2 + B * x + C.
Proof.
  at_example (1 / 2) 2 (9 / 2). intros V HV.
  assert (Hlow : forall x, 0 <= x <= 1 -> V 1%nat x = (2 + x) ^ 2).
  { intros x Hx. rewrite last_stage_cost, Epsi, Rmin_left; unfold state; trivial; nra. }
  assert (Hhigh : forall x, 1 <= x <= 2 -> V 1%nat x = (2 + x) ^ 2 / 2 + 9 / 2).
  { intros x Hx. rewrite last_stage_cost, Epsi, Rmin_right; unfold state; trivial; nra. }
  do 2 (split; [assumption |]). intros (A & B & C & E). unfold state in E.
  generalize (E 0) (E (1 / 2)) (E 1) (E 2). rewrite (Hhigh 2), !Hlow by lra. lra.
Qed.

Lemma printed_threshold : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 9 / 2 /\
  let printed := Rmin (theta a_10 b_10) (theta a_11 b_11) in
  let actual := (sqrt 161 - 6) / 4 in
  psi ^ 2 <= 2 * d /\ 0 < printed < actual /\ actual < psi /\
  forall pi x, stage_policy 1 pi -> state x -> (pi x = 0 <-> x <= actual).
Proof.
  at_example (1 / 2) 2 (9 / 2). assert (Hd : psi ^ 2 <= 2 * d) by (rewrite Epsi; lra).
  destruct (root_spec 161) as [? Hroot]; [lra |]. assert (12 < sqrt 161 < 13) by (split; nra).
  destruct branch_values as (Ea & Eb & Ea' & Eb'). rewrite Ep, ?Epsi in Eb, Ea', Eb'.
  assert (Hfirst : theta a_10 b_10 = 2).
  { unfold theta, threshold. rewrite Ea, (root_of_square 3); lra. }
  assert (Hsecond : 0 < theta a_11 b_11 < 3 / 2).
  { unfold theta, threshold. rewrite Ea', Ed. set (c := 9 / 2 * _).
    enough (2 < sqrt c < 3) by lra. split; [apply lt_root | apply root_lt]; unfold c; lra. }
  assert (Hmended : threshold p psi (d + c_11 - c_10) a_11 b_11 = (sqrt 161 - 6) / 4).
  { unfold threshold, c_11, c_10. rewrite Ea', Ep, Epsi, Ed, (root_of_square (sqrt 161 / 4)); lra. }
  cbv zeta. rewrite Rmin_right by lra. do 3 (split; [lra |]). intros pi x Hpi Hx.
  destruct (mended_threshold pi x Hd Hpi Hx) as [_ Hjump].
  rewrite Hmended, Rmin_right in Hjump by lra. lra.
Qed.

Lemma printed_caps : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  a_10 * psi + b_10 = 4 /\ a_11 * psi + b_11 = 5 / 2.
Proof.
  at_example (1 / 2) 2 1. destruct branch_values as (-> & -> & -> & ->). rewrite Ep, Epsi. lra.
Qed.

Lemma printed_equation : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  let printed J x u := (psi - u + x) ^ 2 + d + p * J psi + (1 - p) * u ^ 2 in
  (forall J u, minimiser (printed J 0) u <-> u = 4 / 3) /\
  line a_bar_inf b_bar_inf 0 = 2 * sqrt 2 - 2 /\ 2 * sqrt 2 - 2 < 4 / 3 /\
  forall J, solves bellman_fee_paid J -> ~ solves printed J.
Proof.
  at_example (1 / 2) 2 1. intros printed. destruct (usual_root Ep) as (Hs & ? & ->).
  assert (Hprinted : forall J u, minimiser (printed J 0) u <-> u = 4 / 3).
  { intros J u. unfold minimiser, printed, state. rewrite Ep, Epsi. split.
    - intros [_ Hmin]. specialize (Hmin (4 / 3) ltac:(lra)). nra.
    - intros ->. split; [lra |]. intros v _. pose proof (square_nonneg (v - 4 / 3)). lra. }
  split; [assumption |]. split; [| split; [lra |]].
  - rewrite <- action_forever. unfold plan_action, forever_rule. fold s. unfold Rdiv.
    rewrite (usual_share Ep), Epsi. lra.
  - intros J HJ [_ Hsolves]. destruct (Hsolves 0 state_zero) as (u & ->%Hprinted & E).
    assert (Hu : state (4 / 3)) by (unfold state; lra).
    assert (Htop : state psi) by (unfold state; lra).
    pose proof (fictitious_step J HJ 0 _ state_zero Hu) as Hstep.
    pose proof (square_nonneg (4 / 3 - line a_bar_inf b_bar_inf 0)).
    generalize (fictitious_later_cost J HJ _ Hu) (fictitious_later_cost J HJ _ Htop).
    unfold printed, bellman_fee_paid in E, Hstep. rewrite a_inf_by_s, b_inf_by_s in *.
    rewrite Ep, Epsi in *. nra.
Qed.

Lemma printed_heuristic : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  let printed size x := Rmin size ((x + size - b_bar_inf / 2) / (1 + a_bar_inf)) in
  let small := 1 / 5 in let large := 19 / 5 in
  always_defer_bound p psi d < psi /\ (small + large) / 2 = psi /\
  printed small 0 < 0 /\ small < printed large 0.
Proof.
  at_example (1 / 2) 2 1. pose proof (usual_root Ep). cbv beta zeta.
  rewrite !(usual_line Ep Epsi), always_bound_spec, (usual_border Ep Epsi), !Rmin_right by lra. lra.
Qed.

Lemma printed_law : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  let j := 2%nat in
  sum_f 1 (j - 1) (fun k => p ^ j * (1 - p) ^ (j - k)) = 1 / 8 /\ cycle_law j = 1 / 4.
Proof. at_example (1 / 2) 2 1. unfold cycle_law, sum_f. simpl. rewrite Ep. lra. Qed.

Lemma printed_sum : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  1 - 2 * p = 0 /\ cycle_law 3 = 1 / 4 /\
  cycle_law 3 <> p * (1 - p) * ((1 - p) ^ 2 - p ^ 2) / (1 - 2 * p).
Proof.
  at_example (1 / 2) 2 1. replace ((1 - p) ^ 2 - p ^ 2) with 0 by lra.
  unfold cycle_law. simpl. rewrite Ep. lra.
Qed.

Lemma printed_tie : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 9 / 2 /\
  let a := 1 in let b := 0 in let x := 1 in
  let deferring u := (psi + x - u) ^ 2 + d + a * u ^ 2 + b * u in
  state x /\ Rmin psi (theta a b) <= a * psi + b / 2 /\ x = theta a b /\
  (forall u, minimiser deferring u <-> u = 3 / 2) /\ deferring (3 / 2) = (psi + x) ^ 2.
Proof.
  at_example (1 / 2) 2 (9 / 2). cbv zeta. pose proof (Rmin_l psi (theta 1 0)).
  assert (theta 1 0 = 1) by (unfold theta, threshold; rewrite (root_of_square 3); lra).
  unfold minimiser, state. do 3 (split; [lra |]). rewrite Epsi, Ed. split; [| lra]. intros u. split.
  - intros [_ Hmin]. specialize (Hmin (3 / 2) ltac:(lra)). nra.
  - intros ->. split; [lra |]. intros v _. pose proof (square_nonneg (v - 3 / 2)). lra.
Qed.
