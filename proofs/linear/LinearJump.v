(** The first three pieces of every equilibrium under the linear waiting cost, for m < 0. The kink
    between the first two causes a jump between the second and the third. *)

From Deferlab Require Import Basics LinearNotions LinearGame.

Section LinearJump.
Context {M : model}.
Notation m := margin.
Hypothesis m_negative : m < 0.

Let r := sqrt (4 - p / 2).
Definition first_jump : R := - m * (3 + r).

(** The best deferral to a successor who serves in full, and to one who defers (x + m)/4. *)
Definition before_jump (x : R) : R := cap x / 4.
Definition after_jump (x : R) : R := (x + m + p * m / 4) / (4 - p / 2).

Lemma r_spec : 1 < r < 2 /\ p = 8 - 2 * r * r.
Proof. ranges. destruct (root_spec (4 - p / 2)); [lra |]. unfold r. split; nra. Qed.

Lemma jump_range : - 4 * m < first_jump < - 5 * m.
Proof. destruct r_spec as [? _]. unfold first_jump. split; nra. Qed.

(** The two deferrals save (x + m)^2/8 and (r after_jump x)^2/2. This compares the savings. *)
Lemma savings_cross x : exists rate, 0 < rate /\
  r * after_jump x - (x + m) / 2 = rate * (x - first_jump).
Proof.
  destruct r_spec as [? Ep]. exists ((2 - r) / (2 * r)). split; [apply lt_div; lra |].
  unfold after_jump, first_jump. rewrite Ep. field. split; nra.
Qed.

Lemma after_jump_range x : first_jump <= x -> - m < after_jump x <= x + m.
Proof.
  intros Hx. destruct r_spec as [? _]. destruct (savings_cross x) as (rate & ? & ?).
  pose proof jump_range. split.
  - assert (r * - m < (x + m) / 2) by (unfold first_jump in Hx; nra).
    assert (0 <= rate * (x - first_jump)) by nra. apply (Rmult_lt_reg_l r); lra.
  - ranges. left. apply div_lt; nra.
Qed.

(** Against [before_jump], the surcharge is one parabola up to -m and another beyond. *)
Lemma two_parabolas x u :
  (u <= - m -> surcharge before_jump x u = 2 * (u - (x + m) / 4) ^ 2 - (x + m) ^ 2 / 8) /\
  (- m < u -> surcharge before_jump x u =
              ((r * (u - after_jump x)) ^ 2 - (r * after_jump x) ^ 2) / 2).
Proof.
  destruct r_spec as [? Ep]. unfold surcharge, before_jump.
  destruct (cap_spec u) as [[? ->] | [? ->]]; split; intros; try lra.
  unfold after_jump. rewrite Ep. field. nra.
Qed.

Lemma best_before_jump x u : x <= first_jump -> 0 <= u ->
  surcharge before_jump x (before_jump x) <= surcharge before_jump x u /\
  (x < first_jump -> surcharge before_jump x u <= surcharge before_jump x (before_jump x) ->
   u = before_jump x).
Proof.
  intros Hx Hu. destruct r_spec as [Hr _]. pose proof jump_range as Hjump.
  pose proof (cap_spec x) as Hcap.
  rewrite (proj1 (two_parabolas x (before_jump x))) by (unfold before_jump at 1; lra).
  destruct (Rle_dec u (- m)).
  - rewrite (proj1 (two_parabolas x u)) by assumption. unfold before_jump. clear Hr Hjump.
    pose proof (square_nonneg (u - (x + m) / 4)).
    destruct Hcap as [[? ->] | [? ->]]; split; intros; nra.
  - rewrite (proj2 (two_parabolas x u)) by lra. unfold before_jump.
    destruct (savings_cross x) as (rate & ? & Hcross). rewrite Rmult_minus_distr_l.
    assert (Hpos : 0 < r * u) by nra. set (y := r * after_jump x) in *. set (v := r * u) in *.
    assert (Hle : y <= (x + m) / 2) by nra.
    assert (Hlt : x < first_jump -> y < (x + m) / 2) by nra.
    clearbody y v. clear - Hcap Hpos Hle Hlt. pose proof (square_nonneg (v - y)).
    destruct (Rle_dec y 0).
    + assert (0 < (v - y) ^ 2 - y ^ 2) by nra. pose proof (square_nonneg (x + m)).
      destruct Hcap as [[? ->] | [? ->]]; lra.
    + destruct Hcap as [[? ->] | [? ->]]; [lra |]. split; [nra | intros ?%Hlt ?; exfalso; nra].
Qed.

Lemma best_after_jump x u : first_jump < x ->
  surcharge before_jump x u <= surcharge before_jump x (after_jump x) -> u = after_jump x.
Proof.
  intros Hx. destruct r_spec as [Hr _]. pose proof jump_range.
  rewrite (proj2 (two_parabolas x (after_jump x))) by (apply after_jump_range; lra).
  destruct (Rle_dec u (- m)).
  - rewrite (proj1 (two_parabolas x u)) by assumption.
    destruct (savings_cross x) as (rate & ? & ?).
    assert (Hlt : 0 < (x + m) / 2 < r * after_jump x) by nra.
    assert (((x + m) / 2) ^ 2 < (r * after_jump x) ^ 2) by (clear - Hlt; nra).
    pose proof (square_nonneg (u - (x + m) / 4)). lra.
  - rewrite (proj2 (two_parabolas x u)) by lra. intros ?.
    assert (Hsquare : (r * (u - after_jump x)) ^ 2 <= 0) by lra.
    assert (E : r * (u - after_jump x) = 0) by (apply Rsqr_0_uniq, Rle_antisym;
      [unfold Rsqr; lra | apply Rle_0_sqr]).
    apply Rmult_integral in E. lra.
Qed.

Lemma no_jump_needed : psi <= first_jump -> is_linear_equilibrium before_jump.
Proof.
  intros ?. apply equilibrium_by_surcharge. intros x [? ?]. split.
  - pose proof (cap_spec x). unfold state, before_jump. lra.
  - intros u [? _]. apply best_before_jump; lra.
Qed.

Variable pi : R -> R.
Hypothesis Hpi : is_linear_equilibrium pi.

(** Where the successor is known to follow [before_jump], the agent replies to that. *)
Lemma replies_to_before_jump x u : state x -> 0 <= u <= cap x ->
  (forall v, state v -> v <= cap x -> pi v = before_jump v) ->
  surcharge before_jump x (pi x) <= surcharge before_jump x u.
Proof.
  intros Hx Hu Hsame. destruct (proj1 (equilibrium_by_surcharge pi) Hpi x Hx) as [? Hmin].
  assert (state u) by (pose proof (cap_spec x); unfold state in *; lra).
  unfold surcharge. rewrite <- !Hsame; try tauto;
    [now apply Hmin | now apply equilibrium_is_capped].
Qed.

Lemma idle_up_to_margin x : state x -> x <= - m -> pi x = 0.
Proof.
  intros Hx ?. pose proof (equilibrium_is_capped m_negative pi x Hpi Hx). pose proof (cap_spec x).
  destruct (Hpi x Hx) as [[? _] _]. lra.
Qed.

Lemma follows_before_jump x : state x -> x < first_jump -> pi x = before_jump x.
Proof.
  assert (Hall : forall n x, state x -> x < first_jump -> x <= - m * INR n -> pi x = before_jump x).
  { clear x. induction n as [| n IH]; intros x Hx Hlt; pose proof (cap_spec x).
    - simpl. intros. rewrite idle_up_to_margin; trivial; unfold before_jump; lra.
    - rewrite S_INR. intros. apply best_before_jump; [lra | now apply Hpi | assumption |].
      apply replies_to_before_jump; [assumption | unfold before_jump; lra |]. intros v Hv ?.
      assert (0 <= - m * INR n) by (pose proof (pos_INR n); nra).
      apply IH; [assumption | unfold state in Hx; lra | lra]. }
  intros Hx Hlt. pose proof jump_range. apply (Hall 5%nat); trivial. simpl. lra.
Qed.

Lemma follows_after_jump x : state x -> first_jump < x < first_jump - m -> pi x = after_jump x.
Proof.
  intros Hx ?. pose proof jump_range. pose proof (cap_spec x). pose proof (after_jump_range x).
  apply best_after_jump; [lra |]. apply replies_to_before_jump; [assumption | lra |].
  intros. apply follows_before_jump; [assumption | lra].
Qed.

(** The jump passes over the successor's kink at -m. *)
Lemma jumps_up : exists gap, 0 < gap /\
  forall x y, state x -> state y -> x < first_jump < y -> pi x + gap <= pi y.
Proof.
  pose proof jump_range. exists (- m - (first_jump + m) / 4). split; [lra |]. intros x y Hx Hy ?.
  rewrite (follows_before_jump x) by tauto. pose proof (cap_spec x). unfold before_jump.
  enough (- m < pi y) by lra. set (top := Rmin y (first_jump - m)).
  assert (first_jump < top) by (apply Rmin_glb_lt; lra).
  assert (top <= y /\ top <= first_jump - m) by (split; [apply Rmin_l | apply Rmin_r]).
  set (z := (first_jump + top) / 2). assert (Hz : state z) by (unfold state, z in *; lra).
  apply Rlt_le_trans with (pi z); [| apply linear_equilibrium_rises; trivial; unfold z; lra].
  rewrite follows_after_jump; [apply after_jump_range | assumption |]; unfold z; lra.
Qed.

End LinearJump.
