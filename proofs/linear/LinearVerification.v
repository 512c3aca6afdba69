(** Under the linear waiting cost, a policy that meets the first-order conditions is the only
    optimal one. The reason is that its cost function is convex. *)

From Deferlab Require Import Basics Bellman LinearNotions.

Section LinearVerification.
Context {M : model}.

Lemma linear_solution_unique J J' x :
  solves linear_bellman J -> solves linear_bellman J' -> state x -> J x = J' x.
Proof. apply solves_uniquely. intros. unfold linear_bellman. ring. Qed.

(** Half the derivative of the cost in the action, at the action of [pi]. *)
Definition marginal (pi : R -> R) (x : R) : R := 2 * pi x - x - p * pi (pi x) - linear_drift.

Definition first_order (pi : R -> R) : Prop :=
  forall x, state x -> state (pi x) /\ (marginal pi x = 0 \/ pi x = 0 /\ 0 <= marginal pi x).

(** [V] is the cost of following [pi]. *)
Definition evaluates (pi V : R -> R) : Prop :=
  (exists bound, forall x, state x -> - bound <= V x <= bound) /\
  forall x, state x -> V x = linear_bellman V x (pi x).

Variables pi V : R -> R.
Hypothesis Hpi : first_order pi.
Hypothesis HV : evaluates pi V.

(** How far [V] lies, at [y], above its tangent at [x]. *)
Let above (x y : R) : R := V y - V x - 2 * (psi + x - pi x) * (y - x).

Lemma marginal_sign x u : state x -> state u -> 0 <= marginal pi x * (u - pi x).
Proof. intros Hx [? _]. destruct (Hpi x Hx) as [_ [-> | [-> ?]]]; nra. Qed.

Lemma above_by_step x y : state x -> state y ->
  p * above (pi x) (pi y) + (y - x - (pi y - pi x)) ^ 2 <= above x y.
Proof.
  ranges. intros Hx Hy. pose proof (marginal_sign x _ Hx (proj1 (Hpi y Hy))).
  assert (0 <= (1 - p) * (pi y - pi x) ^ 2) by (apply Rmult_le_pos; [lra | apply square_nonneg]).
  pose proof (proj2 HV x Hx). pose proof (proj2 HV y Hy).
  unfold above, marginal, linear_bellman, linear_drift in *. lra.
Qed.

(** [V] is convex: it falls short of a tangent by less than any power of [p]. *)
Lemma above_tangents x y : state x -> state y -> 0 <= above x y.
Proof.
  ranges. destruct HV as [[bound Hbound] _]. set (most := 2 * bound + 4 * psi * psi).
  assert (Hpower : forall n x y, state x -> state y -> - (p ^ n * most) <= above x y).
  { clear x y. induction n as [| n IH]; intros x y Hx Hy; destruct (Hpi x Hx) as [Hu _]; simpl.
    - pose proof (Hbound x Hx). pose proof (Hbound y Hy). unfold above, most, state in *. nra.
    - specialize (IH _ _ Hu (proj1 (Hpi y Hy))). pose proof (above_by_step x y Hx Hy).
      pose proof (square_nonneg (y - x - (pi y - pi x))).
      apply (Rmult_le_compat_l p) in IH; lra. }
  intros Hx Hy. apply Rnot_lt_le. intros ?.
  destruct (power_vanishes p most (- above x y) p_range) as [N HN]; [lra |].
  specialize (HN N (le_n N)). specialize (Hpower N x y Hx Hy). lra.
Qed.

Lemma other_actions_cost_more x u : state x -> state u ->
  V x + (u - pi x) ^ 2 <= linear_bellman V x u.
Proof.
  ranges. intros Hx Hu. pose proof (marginal_sign x u Hx Hu).
  assert (0 <= p * above (pi x) u).
  { apply Rmult_le_pos; [lra | apply above_tangents; [now apply Hpi | assumption]]. }
  assert (0 <= (1 - p) * (u - pi x) ^ 2) by (apply Rmult_le_pos; [lra | apply square_nonneg]).
  pose proof (proj2 HV x Hx). unfold above, marginal, linear_bellman, linear_drift in *. lra.
Qed.

Lemma evaluation_solves : solves linear_bellman V.
Proof.
  split; [apply HV |]. intros x Hx. exists (pi x). split; [| now apply HV].
  split; [now apply Hpi |]. intros u Hu. rewrite <- (proj2 HV x Hx).
  pose proof (other_actions_cost_more x u Hx Hu). pose proof (square_nonneg (u - pi x)). lra.
Qed.

Lemma first_order_is_optimal : only_linear_optimum pi.
Proof.
  intros J x u HJ Hx. destruct (Hpi x Hx) as [Hbest _].
  assert (Hmore : forall v, state v ->
    linear_bellman J x (pi x) + (v - pi x) ^ 2 <= linear_bellman J x v).
  { intros v Hv. pose proof (other_actions_cost_more x v Hx Hv). pose proof (proj2 HV x Hx).
    unfold linear_bellman in *.
    rewrite !(linear_solution_unique J V _ HJ evaluation_solves) by assumption. lra. }
  split.
  - intros [Hu Hmin]. specialize (Hmin _ Hbest). specialize (Hmore u Hu).
    assert (Hsquare : (u - pi x) ^ 2 <= 0) by lra. clear - Hsquare. nra.
  - intros ->. split; [assumption |]. intros v Hv. specialize (Hmore v Hv).
    pose proof (square_nonneg (v - pi x)). lra.
Qed.

(** The policy has no jump: it rises, and no faster than the state. *)
Lemma first_order_has_no_jump x y : state x -> state y -> x <= y -> 0 <= pi y - pi x <= y - x.
Proof.
  intros Hx Hy Hle. pose proof (other_actions_cost_more x _ Hx (proj1 (Hpi y Hy))).
  pose proof (other_actions_cost_more y _ Hy (proj1 (Hpi x Hx))).
  pose proof (proj2 HV x Hx). pose proof (proj2 HV y Hy).
  assert (Hsquare : (pi y - pi x) ^ 2 <= (y - x) * (pi y - pi x))
    by (unfold linear_bellman in *; lra).
  clear - Hle Hsquare. split; nra.
Qed.

End LinearVerification.
