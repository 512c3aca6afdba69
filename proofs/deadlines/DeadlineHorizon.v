(** The best rules for a given number of slots, with no deadline and one size. Work that is left at
    the end has a price for each unit. Whatever the number of slots, those rules keep the backlog
    below one constant, and serve at least another in each slot that leaves work. *)

From Deferlab Require Import Basics.

Section Horizon.
Context {M : model}.

(** What the argument needs of a waiting cost [wait].

    One request less saves [saving]. A slot with the load [y] is to serve at least [floor y], and at
    least [m] if it leaves work. The cost to come is to have a slope of at least [2 * slope u]. *)
Class costly (wait : R -> R) (m saving : R) (floor slope : R -> R) : Prop := {
  m_positive : 0 < m;
  saving_positive : 0 < saving;
  wait_rises : forall v u, 0 <= v <= u -> 0 <= wait v <= wait u;
  wait_semicontinuous : forall u eps, 0 <= u -> 0 < eps ->
    exists delta, 0 < delta /\ forall v, 0 <= v -> u - delta < v <= u -> wait u - eps < wait v;
  wait_saves : forall u, psi <= u -> wait (u - psi) + saving <= wait u;
  floor_fits : forall y, 0 <= y -> floor y <= y;
  slope_fits :
    forall u, 0 <= u -> slope u <= m /\ slope u <= p * floor (u + psi) + (1 - p) * floor u;
  serves_enough : forall served u, 0 <= served -> 0 < u ->
    (forall t, 0 < t <= u ->
       wait u + 2 * slope u * t <= wait (u - t) + 2 * served * t + 2 * t ^ 2) ->
    m <= served /\ floor (served + u) <= served
}.

(** [ahead n x] is the least cost of [n] slots from the backlog [x], and [rule n y] is the work to
    leave of the load [y] when [n] more slots follow. *)
Class horizon (wait : R -> R) (m top end_price : R) (ahead rule : nat -> R -> R) : Prop := {
  top_positive : 0 < top;
  end_price_positive : 0 < end_price;
  ahead_at_end : forall x, ahead O x = end_price * x;
  ahead_range : forall n x, 0 <= x -> 0 <= ahead n x <= ahead n 0 + (2 * x + end_price) * x;
  ahead_step : forall n x,
    let value y := (y - rule n y) ^ 2 + wait (rule n y) + ahead n (rule n y) in
    ahead (S n) x = p * value (x + psi) + (1 - p) * value x;
  rule_range : forall n y, 0 <= y -> 0 <= rule n y <= y;
  rule_is_best : forall n y u, 0 <= u <= y ->
    (y - rule n y) ^ 2 + wait (rule n y) + ahead n (rule n y) <= (y - u) ^ 2 + wait u + ahead n u;
  rule_below_top : forall n y, 0 <= y <= top + psi -> rule n y <= top;
  rule_serves : forall n y, 0 <= y -> 0 < rule n y -> m <= y - rule n y
}.

Variables (wait : R -> R) (m saving : R) (floor slope : R -> R).
Hypothesis costs : costly wait m saving floor slope.

Let end_price := 3 * psi + 2 * m.

(** A cost to come that rises with the backlog, but not too fast. *)
Definition tame (H : R -> R) : Prop :=
  0 <= H 0 /\ forall v u, 0 <= v <= u -> 0 <= H u - H v <= (2 * u + end_price) * (u - v).

Definition objective (H : R -> R) (y u : R) : R := (y - u) ^ 2 + wait u + H u.

Definition best_choice (H : R -> R) (y u : R) : Prop :=
  0 <= u <= y /\ forall v, 0 <= v <= y -> objective H y u <= objective H y v.

Lemma objective_nonneg H y u : tame H -> 0 <= u -> 0 <= objective H y u.
Proof.
  intros [? rises] ?. specialize (rises 0 u). pose proof (square_nonneg (y - u)).
  pose proof (wait_rises u u). unfold objective. lra.
Qed.

Lemma objective_semicontinuous H y : tame H -> lower_semicontinuous y (objective H y).
Proof.
  ranges. pose proof m_positive. intros [_ rises] u eps range positive.
  destruct (wait_semicontinuous u (eps / 2)) as (delta & ? & near); try lra.
  set (steepest := 2 * y + end_price). assert (0 < steepest) by (unfold steepest, end_price; lra).
  exists (Rmin delta (eps / 2 / steepest)). split; [apply Rmin_pos; [| apply lt_div]; lra |].
  pose proof (Rmin_l delta (eps / 2 / steepest)). pose proof (Rmin_r delta (eps / 2 / steepest)).
  intros v ? ?. unfold objective. destruct (Rle_dec v u).
  - assert ((u - v) * steepest < eps / 2) by (apply -> lt_div; lra).
    specialize (near v). specialize (rises v u ltac:(lra)).
    assert (0 <= (y - u) * (u - v)) by (apply Rmult_le_pos; lra).
    pose proof (square_nonneg (u - v)). unfold steepest in *. lra.
  - assert ((v - u) * steepest < eps / 2) by (apply -> lt_div; lra).
    pose proof (wait_rises u v). specialize (rises u v).
    assert (0 <= (v - u) * (u + v + end_price)) by (apply Rmult_le_pos; unfold end_price; lra).
    unfold steepest in *. lra.
Qed.

Lemma best_choices_exist :
  exists choose, forall H y, tame H -> 0 <= y -> best_choice H y (choose H y).
Proof.
  destruct (unique_real (fun '(H, y) => tame H /\ 0 <= y)
                        (fun '(H, y) => last_minimum y (objective H y))) as [choose chosen].
  - intros [H y] [? ?]. apply last_minimum_exists with 0; auto using objective_semicontinuous.
    intros. now apply objective_nonneg.
  - intros [H y] u v _ (? & least & _) last.
    apply (last_minimum_is_last _ _ _ _ last); [assumption |].
    apply least, last.
  - exists (fun H y => choose (H, y)). intros H y ? ?. split; now apply (chosen (H, y)).
Qed.

Section Choosing.
Variable choose : (R -> R) -> R -> R.
Hypothesis chosen : forall H y, tame H -> 0 <= y -> best_choice H y (choose H y).

Definition of_load (H : R -> R) (y : R) : R := objective H y (choose H y).

Fixpoint to_come (n : nat) (x : R) : R :=
  match n with
  | O => end_price * x
  | S n => p * of_load (to_come n) (x + psi) + (1 - p) * of_load (to_come n) x
  end.

(** With [t] less load, one can serve that much less, or else nothing. *)
Lemma less_load H y t : tame H -> 0 <= t <= y ->
  of_load H (y - t) <= of_load H y /\
  of_load H (y - t) <= of_load H y - 2 * (y - choose H y) * t + t ^ 2.
Proof.
  intros good ?. destruct (chosen H y good) as [? _]; [lra |].
  destruct (chosen H (y - t) good) as [_ least]; [lra |]. fold (of_load H (y - t)) in least.
  unfold of_load at 2 4. set (u := choose H y) in *. destruct (Rle_dec u (y - t)).
  - specialize (least u ltac:(lra)). unfold objective in *. split; nra.
  - specialize (least (y - t) ltac:(lra)). pose proof (proj2 good (y - t) u).
    pose proof (wait_rises (y - t) u). pose proof (square_nonneg (y - u)).
    pose proof (square_nonneg (y - u - t)). unfold objective in *. split; lra.
Qed.

Lemma of_load_rises H v u : tame H -> 0 <= v <= u ->
  0 <= of_load H u - of_load H v <= 2 * u * (u - v).
Proof.
  intros good ?. split.
  - destruct (less_load H u (u - v) good) as [less _]; [lra |].
    replace (u - (u - v)) with v in less by ring. lra.
  - destruct (chosen H v good) as [? _]; [lra |]. destruct (chosen H u good) as [_ least]; [lra |].
    specialize (least (choose H v) ltac:(lra)). unfold of_load, objective in *. nra.
Qed.

Lemma to_come_tame n : tame (to_come n).
Proof.
  ranges. pose proof m_positive.
  induction n as [| n IH]; split; cbn [to_come]; unfold end_price; [lra | intros; nra | |].
  - apply Rplus_le_le_0_compat; (apply Rmult_le_pos; [lra |]);
      apply objective_nonneg, chosen; auto; lra.
  - intros v u ?. destruct (of_load_rises _ v u IH) as [idle_low idle_high]; [lra |].
    destruct (of_load_rises _ (v + psi) (u + psi) IH) as [busy_low busy_high]; [lra |].
    assert (0 <= (1 - p) * (psi * (u - v)) /\ 0 <= psi * (u - v) /\ 0 <= m * (u - v))
      by (repeat split; repeat apply Rmult_le_pos; lra).
    apply (Rmult_le_compat_l (1 - p)) in idle_low, idle_high; try lra.
    apply (Rmult_le_compat_l p) in busy_low, busy_high; lra.
Qed.

(** * The least service *)

Definition steep (H : R -> R) : Prop :=
  forall u t, 0 <= t <= u -> H (u - t) <= H u - 2 * slope u * t + t ^ 2.

(** It must not pay to serve any more. *)
Lemma steep_serves H y : tame H -> steep H -> 0 <= y ->
  floor y <= y - choose H y /\ (0 < choose H y -> m <= y - choose H y).
Proof.
  intros good rises nonneg. destruct (chosen H y good nonneg) as [[[positive | <-] ?] least].
  - set (u := choose H y) in *. destruct (serves_enough (y - u) u); try lra.
    + intros t ?. specialize (least (u - t)). specialize (rises u t). unfold objective in least.
      lra.
    + replace (y - u + u) with y in * by ring. lra.
  - pose proof (floor_fits y). lra.
Qed.

Lemma to_come_steep n : steep (to_come n).
Proof.
  ranges. induction n as [| n IH]; intros u t ?; cbn [to_come];
    destruct (slope_fits u) as [? mean]; try lra; [unfold end_price; nra |].
  assert (each : forall y, u <= y ->
    of_load (to_come n) (y - t) <= of_load (to_come n) y - 2 * floor y * t + t ^ 2).
  { intros y ?. destruct (less_load _ y t (to_come_tame n)) as [_ ?]; [lra |].
    destruct (steep_serves _ y (to_come_tame n) IH) as [? _]; nra. }
  pose proof (each u ltac:(lra)) as idle.
  pose proof (each (u + psi)) as busy. specialize (busy ltac:(lra)).
  apply (Rmult_le_compat_l p) in busy; [| lra]. apply (Rmult_le_compat_l (1 - p)) in idle; [| lra].
  apply (Rmult_le_compat_l t) in mean; [| lra]. replace (u - t + psi) with (u + psi - t) by ring.
  lra.
Qed.

(** * The largest backlog *)

(** One request less in a long queue saves much. Either a slot serves two requests or more, or the
    queue is still long after it. *)
Lemma long_queue k : forall n x, psi + 2 * psi * INR k <= x ->
  to_come n (x - psi) + Rmin (3 * psi ^ 2) (INR k * saving) <= to_come n x.
Proof.
  ranges. pose proof m_positive. pose proof saving_positive.
  induction k as [| k IH]; intros n x long.
  - simpl INR in *. pose proof (Rmin_r (3 * psi ^ 2) (0 * saving)).
    pose proof (proj2 (to_come_tame n) (x - psi) x). lra.
  - pose proof (Rmin_l (3 * psi ^ 2) (INR (S k) * saving)).
    set (gain := Rmin _ (INR (S k) * _)) in *.
    destruct n as [| n]; cbn [to_come]; [unfold end_price; nra |].
    assert (gain <= Rmin (3 * psi ^ 2) (INR k * saving) + saving).
    { unfold gain, Rmin. rewrite S_INR. repeat destruct (Rle_dec _ _); lra. }
    rewrite S_INR in long. assert (0 <= psi * INR k) by (pose proof (pos_INR k); nra).
    assert (each : forall y, x <= y ->
      of_load (to_come n) (y - psi) + gain <= of_load (to_come n) y).
    { intros y ?. pose proof (to_come_tame n) as good.
      destruct (chosen _ y good) as [? _]; [lra |].
      destruct (Rle_dec (2 * psi) (y - choose (to_come n) y)).
      - destruct (less_load _ y psi good) as [_ ?]; [lra | nra].
      - destruct (chosen _ (y - psi) good) as [_ least]; [lra |].
        unfold of_load. set (u := choose _ y) in *.
        specialize (least (u - psi)). specialize (least ltac:(lra)). specialize (IH n u ltac:(lra)).
        pose proof (wait_saves u ltac:(lra)). unfold objective in *. lra. }
    pose proof (each x ltac:(lra)) as idle.
    pose proof (each (x + psi)) as busy. specialize (busy ltac:(lra)).
    apply (Rmult_le_compat_l p) in busy; [| lra].
    apply (Rmult_le_compat_l (1 - p)) in idle; [| lra].
    replace (x - psi + psi) with (x + psi - psi) by ring. lra.
Qed.

Lemma backlog_has_top : exists top, 0 < top /\
  forall n y, 0 <= y <= top + psi -> choose (to_come n) y <= top.
Proof.
  ranges. pose proof saving_positive as positive.
  destruct (over_n_vanishes (3 * psi ^ 2) saving positive) as [k large].
  destruct (large k (le_n k)). assert (0 <= psi * INR k) by nra.
  exists (psi + 2 * psi * INR k). split; [lra |]. intros n y ?.
  destruct (chosen _ y (to_come_tame n)) as [? least]; [lra |]. set (u := choose _ y) in *.
  apply Rnot_lt_le. intros ?. specialize (least (u - psi)). specialize (least ltac:(lra)).
  pose proof (long_queue k n u ltac:(lra)) as saves. rewrite Rmin_left in saves by lra.
  pose proof (wait_saves u ltac:(lra)).
  assert ((y - u) * psi <= psi * psi) by (apply Rmult_le_compat_r; lra). unfold objective in least.
  lra.
Qed.

End Choosing.

Lemma horizon_exists : exists top end_price ahead rule, horizon wait m top end_price ahead rule.
Proof.
  ranges. pose proof m_positive. destruct best_choices_exist as [choose chosen].
  destruct (backlog_has_top choose chosen) as (top & ? & below).
  pose proof (to_come_tame choose chosen) as good.
  exists top, end_price, (to_come choose), (fun n => choose (to_come choose n)).
  constructor; auto.
  - unfold end_price. lra.
  - intros n x ?. destruct (good n) as [? rises]. specialize (rises 0 x). lra.
  - intros n y ?. now apply chosen.
  - intros n y u ?. apply (chosen _ y (good n)); lra.
  - intros n y ?. apply steep_serves; auto using to_come_steep.
Qed.

End Horizon.
