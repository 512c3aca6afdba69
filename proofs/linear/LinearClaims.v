(** The claims on the linear waiting cost, put together from their parts. *)

From Deferlab Require Import Basics LinearNotions LinearVerification LinearPlans LinearAverage
  LinearGame LinearJump.

Section LinearClaims.
Context {M : model}.
Notation c := linear_drift.

(** * The optimal policy *)

Let forever (x : R) : R := (x + c / s) / (1 + s).

Lemma forever_is_first_order : 0 <= c -> first_order forever.
Proof.
  ranges. pose proof s_range. intros Hc x [? ?]. split.
  - assert (0 <= c / s) by (apply Rle_mult_inv_pos; lra).
    assert (c / s < s * psi) by (apply div_lt; [| unfold linear_drift; rewrite p_by_s]; lra).
    split; [apply Rle_mult_inv_pos | left; apply div_lt]; lra.
  - left. unfold marginal, forever. rewrite p_by_s. field. lra.
Qed.

Lemma forever_has_a_cost :
  exists V, evaluates forever V /\ (1 - p) * V 0 = psi ^ 2 - c ^ 2 / ((1 - p) * (1 + s)).
Proof.
  ranges. pose proof s_range.
  exists (fun x => s / (1 + s) * x ^ 2 + 2 * (psi - c / s / (1 + s)) * x
                   + (psi ^ 2 - c ^ 2 / ((1 - p) * (1 + s))) / (1 - p)).
  split; [split; [apply quadratic_is_bounded |] | field; lra]. intros x _.
  unfold linear_bellman, forever, linear_drift. rewrite p_by_s. field. repeat split; nra.
Qed.

(** In either case a policy meets the first-order conditions, and has a bounded cost. *)
Lemma optimum_exists : exists pi V, first_order pi /\ evaluates pi V /\
  (1 - p) * V 0 = psi ^ 2 - Rmax 0 c ^ 2 / ((1 - p) * (1 + s)) /\
  (0 <= c -> pi = forever) /\ (c < 0 -> follows_plans pi).
Proof.
  destruct (Rle_lt_dec 0 c) as [Hc | Hc].
  - destruct forever_has_a_cost as (V & ? & ?). exists forever, V. rewrite Rmax_right by assumption.
    split; [now apply forever_is_first_order |]. do 3 (split; [trivial |]). lra.
  - destruct (some_policy_follows_plans Hc) as [pi Hpi].
    destruct (plans_have_a_cost Hc pi Hpi) as (V & ? & ?). exists pi, V. rewrite Rmax_left by lra.
    split; [now apply plans_are_first_order |]. split; [assumption |]. repeat split; trivial; lra.
Qed.

Lemma linear_solution :
  (exists J, solves linear_bellman J) /\
  forall J J' x, solves linear_bellman J -> solves linear_bellman J' -> state x -> J x = J' x.
Proof.
  split; [| exact linear_solution_unique]. destruct optimum_exists as (pi & V & ? & ? & _).
  exists V. now apply (evaluation_solves pi).
Qed.

Lemma plans_have_kinks n :
  linear_plan n (linear_border (S n)) = linear_plan (S n) (linear_border (S n)) /\
  forall x y, x < y ->
    linear_plan n y - linear_plan n x < linear_plan (S n) y - linear_plan (S n) x.
Proof.
  split; [pose proof (plans_meet n); lra |]. intros x y ?. rewrite !(plan_is_affine _ x y).
  apply Rmult_lt_compat_l; [lra | apply slopes_rise].
Qed.

Lemma optimum_claim :
  let border := linear_border in
  ((exists J, solves linear_bellman J) /\
   forall J J' x, solves linear_bellman J -> solves linear_bellman J' -> state x -> J x = J' x) /\
  exists pi, only_linear_optimum pi /\
    (forall x y, state x -> state y -> x <= y -> 0 <= pi y - pi x <= y - x) /\
    (0 <= c -> forall x, pi x = (x + c / s) / (1 + s)) /\
    (c < 0 ->
       (forall x, 0 <= x <= - c -> pi x = 0) /\
       border 0%nat = 0 /\ border 1%nat = - c /\ (exists n, psi < border n) /\
       forall n, border n < border (S n) /\
         (forall x, border n <= x <= border (S n) -> pi x = linear_plan n x) /\
         (forall x k, border n < x <= border (S n) -> (0 < Nat.iter (S k) pi x <-> (k < n)%nat)) /\
         linear_plan n (border (S n)) = linear_plan (S n) (border (S n)) /\
         forall x y, x < y ->
           linear_plan n y - linear_plan n x < linear_plan (S n) y - linear_plan (S n) x).
Proof.
  split; [exact linear_solution |].
  destruct optimum_exists as (pi & V & Hpi & HV & _ & Hforever & Hplans). exists pi.
  split; [exact (first_order_is_optimal pi V Hpi HV) |].
  split; [exact (first_order_has_no_jump pi V Hpi HV) |]. split; [now intros ->%Hforever |].
  intros Hc. specialize (Hplans Hc). split; [now apply idle_at_first |].
  do 2 (split; [apply first_borders |]). split; [now apply borders_pass |]. intros n.
  split; [pose proof (border_step Hc n); lra |]. split; [apply Hplans |].
  split; [intros; now apply counts_deferrals | apply plans_have_kinks].
Qed.

Lemma average_cost_claim :
  let cost := p * (psi ^ 2 - Rmax 0 c ^ 2 / ((1 - p) * (1 + s))) in
  well_posed linear_problem /\
  forall pi, only_linear_optimum pi ->
    least_cost_between linear_problem cost cost /\
    exists unserved, allowed linear_problem unserved /\
      costs_at_most linear_problem unserved cost /\
      forall past, backlog unserved (1%nat :: past) = pi (backlog unserved past).
Proof.
  split; [exact linear_problem_is_well_posed |]. intros pi Hpi.
  destruct optimum_exists as (best & V & ? & ? & Hzero & _).
  apply (linear_average_cost V); [now apply (evaluation_solves best) | assumption |].
  now rewrite Rmult_assoc, Hzero.
Qed.

(** * The game *)

Lemma equilibrium_claim :
  let m := (2 - p) * psi - d in let a := a_tilde_inf in
  let jump := - m * (3 + sqrt (4 - p / 2)) in
  (0 <= m -> is_linear_equilibrium (fun x => a * (x + m / (1 - a * p)))) /\
  (m < 0 ->
     (exists pi, is_linear_equilibrium pi) /\
     (psi <= jump -> is_linear_equilibrium (fun x => Rmax 0 (x + m) / 4)) /\
     forall pi, is_linear_equilibrium pi ->
       (forall x, state x ->
          pi x <= Rmax 0 (x + m) /\
          (x <= - m -> pi x = 0) /\
          (- m <= x < jump -> pi x = (x + m) / 4) /\
          (jump < x < jump - m -> pi x = (x + m + p * m / 4) / (4 - p / 2))) /\
       exists gap, 0 < gap /\ forall x y, state x -> state y -> x < jump < y -> pi x + gap <= pi y).
Proof.
  cbv zeta. fold margin. split; [exact linear_line_is_equilibrium |]. intros Hm.
  split; [exact (linear_equilibrium_exists Hm) |]. split; [exact (no_jump_needed Hm) |].
  intros pi Hpi. split; [| exact (jumps_up Hm pi Hpi)]. intros x Hx.
  split; [now apply equilibrium_is_capped |]. split; [now apply idle_up_to_margin |].
  split; [| now apply follows_after_jump]. intros [? ?].
  rewrite (follows_before_jump Hm pi) by assumption. unfold before_jump, cap.
  now rewrite Rmax_right by lra.
Qed.

End LinearClaims.

(** * Particular models *)

Lemma model_with_price price : 0 < price -> exists M : model, p = 17 / 20 /\ psi = 2 /\ d = price.
Proof. intros H. now exists (Build_model (17 / 20) 2 price ltac:(lra) ltac:(lra) H). Qed.

(** Here m = -7/10, and the first jump would lie beyond psi. *)
Lemma cascade_without_jump : exists M : model, p = 17 / 20 /\ psi = 2 /\ d = 3 /\
  - psi < (2 - p) * psi - d < 0 /\
  forall pi x, is_linear_equilibrium pi -> state x -> pi x = Rmax 0 (x - 7 / 10) / 4.
Proof.
  destruct (model_with_price 3) as (M & Ep & Epsi & Ed); [lra |]. exists M.
  assert (Em : margin = - (7 / 10)) by (unfold margin; rewrite Ep, Epsi, Ed; lra).
  assert (Hm : margin < 0) by lra. fold margin. repeat split; try lra. intros pi x Hpi Hx.
  pose proof (jump_range Hm).
  rewrite (follows_before_jump Hm pi) by (trivial; unfold state in Hx; lra).
  unfold before_jump, cap. now rewrite Em.
Qed.

Lemma linear_cases_occur :
  (exists M : model, 0 <= linear_drift /\ 0 <= (2 - p) * psi - d) /\
  (exists M : model, linear_drift < 0 /\ linear_border 3 < psi) /\
  (exists M : model, let m := (2 - p) * psi - d in m < 0 /\ - m * (3 + sqrt (4 - p / 2)) < psi) /\
  (exists M : model, let m := (2 - p) * psi - d in m < 0 /\ psi <= - m * (3 + sqrt (4 - p / 2))).
Proof.
  split; [| split; [| split]];
    [destruct (model_with_price (1 / 2)) as (M & Ep & Epsi & Ed) |
     destruct (model_with_price 1) as (M & Ep & Epsi & Ed) |
     destruct (model_with_price (5 / 2)) as (M & Ep & Epsi & Ed) |
     destruct (model_with_price 3) as (M & Ep & Epsi & Ed)]; try lra; exists M;
    pose proof r_spec as [? _]; unfold linear_border, linear_drift; simpl;
    unfold next_D, next_T, first_D, first_T; rewrite Ep, Epsi, Ed in *; lra.
Qed.
