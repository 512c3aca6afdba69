(** At p = 1/2, psi = 2 and the fixed fee 1, each deadline from three slots on costs 86/45. *)

From Deferlab Require Import DeadlineOneSize.

Definition fraction_problem := one_size_problem (1 / 2) (1 / 2) 2 FixedFee 1.

Lemma fraction_posed limit : no_shorter 3 limit -> well_posed (fraction_problem limit).
Proof. intros longer. apply one_size_posed; try lra. intros ->. simpl in longer. lia. Qed.

Lemma fraction_slot limit x a u : cost_by_totals (fraction_problem limit) x a u =
  (x + match a with 1%nat => 2 | _ => 0 end - u) ^ 2 + IZR (ceiling (u / 2)).
Proof.
  unfold cost_by_totals, fraction_problem. rewrite one_size_work. apply f_equal, Rmult_1_l.
Qed.

(** * The lower bound *)

(** A floor under the cost of a load [y] that is not served in full. It is exact at the loads that
    the schedule meets, where its slope is twice the work served. *)
Definition if_waiting (y : R) : R :=
  Rmax (Rmax 0 (Rmax (7 / 3 * y - 38 / 45) (3 * y - 49 / 20)))
       (Rmax (Rmax (10 / 3 * y - 52 / 15) (4 * y - 6))
             (Rmin (7 / 2 * y - 182 / 45) (10 / 3 * y - 31 / 9))).

Definition load_value (y : R) : R := Rmin (y ^ 2) (if_waiting y).

Definition backlog_value (x : R) : R := (load_value x + load_value (x + 2)) / 2 - 86 / 45.

Lemma if_waiting_above y :
  0 <= if_waiting y /\ 7 / 3 * y - 38 / 45 <= if_waiting y /\ 3 * y - 49 / 20 <= if_waiting y /\
  10 / 3 * y - 52 / 15 <= if_waiting y /\ 4 * y - 6 <= if_waiting y /\
  (7 / 2 * y - 182 / 45 <= if_waiting y /\ y <= 18 / 5 \/
   10 / 3 * y - 31 / 9 <= if_waiting y /\ 18 / 5 <= y).
Proof.
  unfold if_waiting. repeat split; eauto using Rle_trans, Rmax_l, Rmax_r.
  destruct (Rle_dec y (18 / 5)); [left; rewrite Rmin_left | right; rewrite Rmin_right]; try lra;
    (split; [eauto using Rle_trans, Rmax_r | lra]).
Qed.

(** The tangent to the square at [s]. *)
Lemma square_above_tangent s x : 2 * s * x - s * s <= x ^ 2.
Proof. pose proof (square_nonneg (x - s)). lra. Qed.

Lemma load_value_beyond_two u : 0 <= u -> if_waiting (u + 2) <= load_value (u + 2).
Proof.
  intros. pose proof (square_above_tangent 2 (u + 2)).
  apply Rmin_glb; [repeat apply Rmax_lub |]; try lra.
  eapply Rle_trans; [apply Rmin_l | lra].
Qed.

(** Each line of [if_waiting] is below the cost of leaving [u], whatever the load. *)
Lemma lines_below_cost u requests : 0 < u -> 1 <= requests -> (2 < u -> 2 <= requests) ->
  let cost := requests + backlog_value u in 0 <= cost /\
  7 / 3 * u - 38 / 45 + 49 / 36 <= cost /\ 3 * u - 49 / 20 + 9 / 4 <= cost /\
  10 / 3 * u - 52 / 15 + 25 / 9 <= cost /\ 4 * u - 6 + 4 <= cost /\
  (7 / 2 * u - 182 / 45 + 49 / 16 <= cost \/ 10 / 3 * u - 31 / 9 + 25 / 9 <= cost).
Proof.
  intros positive one two. unfold backlog_value. cbv zeta.
  pose proof (load_value_beyond_two u ltac:(lra)).
  destruct (if_waiting_above (u + 2)) as (? & ? & ? & ? & ? & next).
  generalize dependent (load_value (u + 2)). intros after ?.
  unfold load_value, Rmin. destruct (Rle_dec _ _) as [_ | _].
  - pose proof (square_above_tangent (5 / 6) u). pose proof (square_above_tangent (4 / 3) u).
    pose proof (square_above_tangent (5 / 3) u). pose proof (square_above_tangent (7 / 4) u).
    pose proof (square_above_tangent (11 / 6) u). pose proof (square_above_tangent 2 u).
    pose proof (square_above_tangent (14 / 9) u). pose proof (square_nonneg u).
    generalize dependent (u ^ 2). intros. repeat split; lra.
  - destruct (if_waiting_above u) as (? & ? & ? & ? & ? & _).
    destruct (Rlt_dec 2 u) as [?%two |]; repeat split; lra.
Qed.

Lemma load_value_is_a_floor y u :
  0 <= u -> load_value y <= (y - u) ^ 2 + IZR (ceiling (u / 2)) + backlog_value u.
Proof.
  intros [positive | <-].
  - pose proof (ceiling_spec (u / 2)).
    destruct (lines_below_cost u (IZR (ceiling (u / 2))) positive) as (? & ? & ? & ? & ? & last).
    { apply IZR_le, (Zlt_le_succ 0), lt_IZR. lra. }
    { intros. apply IZR_le, (Zlt_le_succ 1), lt_IZR. lra. }
    pose proof (square_above_tangent (7 / 6) (y - u)).
    pose proof (square_above_tangent (3 / 2) (y - u)).
    pose proof (square_above_tangent (5 / 3) (y - u)).
    pose proof (square_above_tangent (7 / 4) (y - u)). pose proof (square_above_tangent 2 (y - u)).
    pose proof (square_nonneg (y - u)). eapply Rle_trans; [apply Rmin_r |].
    repeat apply Rmax_lub; try lra.
    destruct last; [rewrite Rmin_comm |]; (eapply Rle_trans; [apply Rmin_r | lra]).
  - replace (0 / 2) with 0 by lra. rewrite (ceiling_unique 0 0), Rminus_0_r by lra.
    eapply Rle_trans; [apply Rmin_l |]. enough (0 <= backlog_value 0) by lra.
    pose proof (load_value_beyond_two 0 ltac:(lra)).
    destruct (if_waiting_above (0 + 2)) as (_ & ? & _).
    assert (0 <= load_value 0) by (apply Rmin_glb; [lra | apply if_waiting_above]).
    unfold backlog_value. lra.
Qed.

Lemma load_value_is_linear y : 0 <= y -> load_value y <= 4 * y.
Proof.
  intros. eapply Rle_trans; [apply Rmin_r |]. repeat apply Rmax_lub; try lra.
  eapply Rle_trans; [apply Rmin_l | lra].
Qed.

Lemma nothing_beats_fraction limit unserved : no_shorter 3 limit ->
  allowed (fraction_problem limit) unserved ->
  costs_at_least (fraction_problem limit) unserved (86 / 45).
Proof.
  intros posed%fraction_posed serves_all. pose proof (proj1 serves_all) as fits.
  pose proof (backlog_nonneg _ _ fits) as nonneg.
  apply (potential_lower_bound _ posed _ (fun past => backlog_value (backlog unserved past))).
  - apply (linear_grows_slowly _ unserved _ 4 4); auto; [lra |]. intros past.
    specialize (nonneg past). pose proof (load_value_is_linear _ nonneg).
    pose proof (load_value_is_linear (backlog unserved past + 2)). unfold backlog_value. lra.
  - intros past _. unfold fraction_problem at 1. rewrite independent_mean.
    pose proof (slot_cost_at_least _ posed one_size_decides unserved 1 past fits) as busy.
    pose proof (slot_cost_at_least _ posed one_size_decides unserved 0 past fits) as idle.
    rewrite fraction_slot in busy, idle. rewrite Rplus_0_r in idle.
    pose proof (load_value_is_a_floor (backlog unserved past + 2) _ (nonneg (1%nat :: past))).
    pose proof (load_value_is_a_floor (backlog unserved past) _ (nonneg (O :: past))).
    unfold backlog_value at 1. lra.
Qed.

(** * The schedule *)

Definition work_on_rung (past : history) : R := nth (rung past) [0; 5 / 6; 4 / 3; 5 / 3; 2] 0.

(** The cost from each rung, relative to the empty system. *)
Definition value_on_rung (past : history) : R :=
  nth (rung past) [0; 263 / 180; 14 / 5; 58 / 15; 5] 0.

Lemma rung_range past : (rung past <= 4)%nat.
Proof. destruct past as [| [| [|]] past]; cbn [rung]; try destruct (Nat.eqb _ _); lia. Qed.

Local Ltac by_rung past :=
  pose proof (rung_range past); destruct (rung past) as [| [| [| [| [| ?]]]]]; [.. | lia];
  cbn [nth Nat.min Nat.eqb].

Lemma rungs_admissible limit :
  no_shorter 3 limit -> admissible_backlog (fraction_problem limit) work_on_rung.
Proof.
  intros longer. pose proof (fraction_posed limit longer) as posed. unfold work_on_rung.
  split; [reflexivity | split].
  - intros a past. unfold fraction_problem. rewrite one_size_work.
    destruct a as [| [|]]; cbn [rung]; by_rung past; lra.
  - simpl deadline. intros L past ->.
    eapply Rle_trans; [| apply (latest_work_mono _ posed 2); simpl in longer; lia].
    unfold latest_work, fraction_problem.
    destruct past as [| a [| b past]]; cbn [firstn sum_over fold_right]; rewrite ?one_size_work.
    + simpl. lra.
    + destruct a as [| [|]]; simpl; lra.
    + destruct a as [| [|]], b as [| [|]]; cbn [rung]; by_rung past; lra.
Qed.

Lemma rungs_cost_fraction limit : no_shorter 3 limit ->
  runs_at (fraction_problem limit) (oldest_first (fraction_problem None) work_on_rung) (86 / 45).
Proof.
  intros longer. pose proof (fraction_posed limit longer) as posed. split.
  - apply (meets_longer_deadline (fraction_problem (Some 3%nat)) 3 limit); auto.
    + now apply fraction_posed; simpl.
    + apply (oldest_first_feasible (fraction_problem (Some 3%nat)));
        [apply fraction_posed | apply rungs_admissible]; now simpl.
  - apply (average_by_potential _ posed _ value_on_rung _ 5); intros past; unfold value_on_rung.
    + by_rung past; lra.
    + unfold fraction_problem at 1. rewrite independent_mean.
      change (oldest_first _) with (oldest_first (fraction_problem limit)).
      rewrite !slot_cost_oldest_first, !fraction_slot
        by (auto using rungs_admissible; apply one_size_decides).
      unfold work_on_rung. cbn [rung].
      by_rung past; rewrite ?(ceiling_unique (0 / 2) 0), !(ceiling_unique _ 1) by lra; lra.
Qed.

Theorem cost_is_fraction : exists unserved,
  (forall past, backlog unserved past = nth (rung past) [0; 5 / 6; 4 / 3; 5 / 3; 2] 0) /\
  forall limit, match limit with Some L => (3 <= L)%nat | None => True end ->
    let P := one_size_problem (1 / 2) (1 / 2) 2 FixedFee 1 limit in
    runs_at P unserved (86 / 45) /\ least_cost P (86 / 45).
Proof.
  exists (oldest_first (fraction_problem None) work_on_rung). split.
  - apply oldest_first_backlog; [apply fraction_posed | apply rungs_admissible]; exact I.
  - intros limit longer. pose proof (rungs_cost_fraction limit longer) as runs.
    split; [exact runs |].
    eapply least_cost_from_schedule; [| apply runs | apply runs_at_bounds, runs].
    intros unserved. now apply nothing_beats_fraction.
Qed.
