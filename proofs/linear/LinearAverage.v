(** From the Bellman equation of the linear waiting cost to the long-run cost of any schedule. *)

From Deferlab Require Import Basics Expectation LinearNotions.

Section LinearAverage.
Context {M : model}.
Notation P := linear_problem.

Lemma linear_problem_is_well_posed : well_posed P.
Proof.
  ranges. unfold well_posed. simpl. repeat split; try lra; [discriminate |].
  constructor; [simpl; lra | constructor].
Qed.

Lemma linear_next_mean past f : next_mean P past f = (1 - p) * f 0%nat + p * f 1%nat.
Proof. unfold next_mean. destruct past as [| [|] ?]; simpl; ring. Qed.

Section Feasible.
Variable unserved : schedule.
Hypothesis Hfeasible : feasible P unserved.

(** Only the latest request has work left. *)
Lemma backlog_is_latest past : backlog unserved past = unserved past O.
Proof.
  destruct Hfeasible as (Hempty & _ & _ & Hdue). unfold backlog.
  destruct past as [| arrival past]; [now rewrite Hempty |]. cbn [length].
  rewrite sum_over_first, sum_over_zero; [ring |]. intros. apply (Hdue 2%nat); [reflexivity | lia].
Qed.

Lemma backlog_is_state past : state (backlog unserved past).
Proof.
  ranges. rewrite backlog_is_latest. destruct Hfeasible as (Hempty & Hnew & _).
  destruct past as [| arrival past]; [rewrite Hempty; apply state_zero |].
  specialize (Hnew arrival past). destruct arrival as [| [| [|]]]; simpl in Hnew; split; lra.
Qed.

Variable J : R -> R.
Hypothesis HJ : solves linear_bellman J.

Let potential (past : history) : R :=
  p * J (backlog unserved past) + (1 - p) * backlog unserved past ^ 2.

Lemma potential_is_slow : grows_slowly P potential /\ grows_slowly P (fun h => -1 * potential h).
Proof.
  ranges. destruct HJ as [[bound Hbound] _].
  split; apply (bounded_grows_slowly P linear_problem_is_well_posed _ (bound + psi ^ 2));
    intros h _; pose proof (backlog_is_state h) as Hx; specialize (Hbound _ Hx);
    assert (0 <= backlog unserved h ^ 2 <= psi ^ 2) by (unfold state in Hx; nra);
    unfold potential; nra.
Qed.

(** With the potential, a slot costs p (1 - p) J(0), and what its action loses against the best. *)
Lemma slot_with_potential past : let x := backlog unserved past in
  next_mean P past (fun a => slot_cost P unserved (a :: past) + potential (a :: past)) =
  p * (1 - p) * J 0 + potential past +
  p * (linear_bellman J x (backlog unserved (1%nat :: past)) - J x).
Proof.
  assert (Hidle : backlog unserved (O :: past) = 0).
  { rewrite backlog_is_latest. pose proof (proj1 (proj2 Hfeasible) O past). simpl in *. lra. }
  rewrite linear_next_mean. unfold potential, slot_cost, linear_bellman. rewrite Hidle. simpl. ring.
Qed.

Lemma no_schedule_is_cheaper : costs_at_least P unserved (p * (1 - p) * J 0).
Proof.
  ranges. apply (potential_lower_bound P linear_problem_is_well_posed _ potential);
    [apply potential_is_slow |].
  intros past _. rewrite slot_with_potential.
  destruct (proj2 HJ _ (backlog_is_state past)) as (u & [_ Hmin] & ->).
  specialize (Hmin _ (backlog_is_state (1%nat :: past))). nra.
Qed.

Lemma best_actions_attain pi : only_linear_optimum pi ->
  (forall past, backlog unserved (1%nat :: past) = pi (backlog unserved past)) ->
  costs_at_most P unserved (p * (1 - p) * J 0).
Proof.
  intros Hpi Hfollows. apply (potential_upper_bound P linear_problem_is_well_posed _ potential);
    [apply potential_is_slow |].
  intros past _. rewrite slot_with_potential, Hfollows. pose proof (backlog_is_state past) as Hx.
  destruct (proj2 HJ _ Hx) as (u & ->%(Hpi J _ u HJ Hx) & <-). lra.
Qed.

End Feasible.

(** The schedule that applies [pi] to the work that is left. *)
Fixpoint schedule_of (pi : R -> R) (past : history) (age : nat) : R :=
  match past, age with
  | 1%nat :: earlier, O => pi (schedule_of pi earlier O)
  | _, _ => 0
  end.

Lemma schedule_of_is_feasible pi :
  (forall x, state x -> state (pi x)) -> feasible P (schedule_of pi).
Proof.
  intros Hpi. assert (Hstate : forall past age, state (schedule_of pi past age)).
  { induction past as [| [| [|]] past IH]; intros [|]; simpl; auto using state_zero. }
  assert (Hold : forall past age, schedule_of pi past (S age) = 0) by now intros [| [| [|]] ?].
  split; [reflexivity | split; [| split]].
  - intros arrival past. pose proof (work_nonneg P linear_problem_is_well_posed arrival).
    destruct arrival as [| [|]]; [| apply Hstate |]; cbn [schedule_of]; lra.
  - intros. rewrite Hold. split; [lra | apply Hstate].
  - intros slots past [| age] [= <-] ?; [lia | apply Hold].
Qed.

Lemma linear_average_cost J pi cost :
  solves linear_bellman J -> only_linear_optimum pi -> cost = p * (1 - p) * J 0 ->
  least_cost_between P cost cost /\
  exists unserved, allowed P unserved /\ costs_at_most P unserved cost /\
    forall past, backlog unserved (1%nat :: past) = pi (backlog unserved past).
Proof.
  intros HJ Hpi ->. assert (Hfeasible : feasible P (schedule_of pi)).
  { apply schedule_of_is_feasible. intros x Hx. now apply (Hpi J x (pi x) HJ Hx). }
  assert (Hallowed : allowed P (schedule_of pi)) by (split; [assumption | discriminate]).
  assert (Hfollows : forall past,
    backlog (schedule_of pi) (1%nat :: past) = pi (backlog (schedule_of pi) past)).
  { intros. now rewrite !backlog_is_latest. }
  pose proof (best_actions_attain _ Hfeasible J HJ pi Hpi Hfollows). split; [| eauto].
  apply (least_cost_from_schedule P (schedule_of pi)); trivial.
  intros unserved [? _]. now apply no_schedule_is_cheaper.
Qed.

End LinearAverage.
