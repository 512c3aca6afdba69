(** The plans under the linear waiting cost, for c < 0, and the policy that strings them
    together. *)

From Deferlab Require Import Basics Plans LinearNotions LinearVerification.

Section LinearPlans.
Context {M : model}.
Notation c := linear_drift.
Notation border := linear_border.

(** Rewrites plan [n], and those just after it, in terms of its D and T. *)
Ltac open_plan n :=
  ranges;
  let D := fresh "D" in let T := fresh "T" in let Hplan := fresh "Hplan" in
  destruct (plan_numbers n) as (D & T & ? & ? & _ & _ & _ & Hplan);
  unfold linear_plan, linear_border; simpl on_plan; rewrite !Hplan; clear Hplan;
  unfold next_D, next_T, next_G; assert (0 <= (1 - p) * T /\ 0 <= (1 - p) * D) by (split; nra).

Lemma first_plan x : linear_plan 0 x = 0.
Proof. unfold linear_plan. simpl. unfold first_D, first_T, first_G. field. Qed.

Lemma first_borders : border 0 = 0 /\ border 1 = - c.
Proof. unfold linear_border. simpl. unfold next_D, next_T, first_D, first_T. split; ring. Qed.

(** The deferrals of a plan meet the first-order conditions. *)
Lemma plan_is_stationary n x :
  2 * linear_plan (S n) x - x - p * linear_plan n (linear_plan (S n) x) = c.
Proof. open_plan n. field. lra. Qed.

(** At the border between two plans, both defer to the border before. *)
Lemma plans_meet n :
  linear_plan n (border (S n)) = border n /\ linear_plan (S n) (border (S n)) = border n.
Proof. open_plan n. split; field; lra. Qed.

Lemma plan_is_affine n x y :
  linear_plan n y - linear_plan n x = (y - x) * (linear_plan n 1 - linear_plan n 0).
Proof. open_plan n. field. lra. Qed.

(** Each plan is steeper than the one before, by p^n / (D(n) D(n+1)). *)
Lemma slopes_rise n :
  0 <= linear_plan n 1 - linear_plan n 0 < linear_plan (S n) 1 - linear_plan (S n) 0.
Proof.
  ranges. destruct (plan_numbers n) as (D & T & ? & ? & Hpower & _ & _ & Hplan).
  pose proof (power_range p n p_range). set (D1 := 1 + (1 - p) * T + D).
  set (D2 := 1 + (1 - p) * (T + D) + D1). assert (0 < D1 /\ 0 < D2) by (unfold D2, D1; split; nra).
  assert (0 <= D / D1) by (apply Rle_mult_inv_pos; lra).
  assert (0 < p ^ n / (D1 * D2)) by (apply lt_div; nra).
  enough (linear_plan n 1 - linear_plan n 0 = D / D1 /\
          linear_plan (S n) 1 - linear_plan (S n) 0 = D / D1 + p ^ n / (D1 * D2)) by lra.
  rewrite <- Hpower. unfold linear_plan. simpl on_plan. rewrite !Hplan.
  unfold next_D, next_T, next_G, D2, D1 in *. split; field; lra.
Qed.

Hypothesis c_negative : c < 0.

Lemma border_step n : border n - c <= border (S n).
Proof. open_plan n. nra. Qed.

Lemma borders_rise n k : (n <= k)%nat -> border n <= border k.
Proof. induction 1 as [| k]; [| pose proof (border_step k)]; lra. Qed.

Lemma border_nonneg n : 0 <= border n.
Proof. rewrite <- (proj1 first_borders). apply borders_rise. lia. Qed.

Lemma borders_pass x : exists n, x < border n.
Proof.
  assert (Hfar : forall n, - c * INR n <= border n).
  { induction n; [pose proof (border_nonneg 0); simpl |
                  rewrite S_INR; pose proof (border_step n)]; lra. }
  destruct (over_n_vanishes x (- c)) as [N HN]; [lra |]. exists N.
  specialize (HN N (le_n N)). specialize (Hfar N). lra.
Qed.

Lemma piece_exists x : 0 <= x -> exists n, border n <= x < border (S n).
Proof.
  intros Hx. destruct (borders_pass x) as [n Hn]. induction n as [| n IH].
  - destruct first_borders. lra.
  - destruct (Rlt_dec x (border n)); [auto | exists n; lra].
Qed.

(** A plan takes its own piece into that of the plan before. *)
Lemma plan_steps_back n x :
  (border (S n) <= x -> border n <= linear_plan (S n) x) /\
  (border (S n) < x -> border n < linear_plan (S n) x) /\
  (x <= border (S (S n)) -> linear_plan (S n) x <= border (S n)).
Proof.
  pose proof (plan_is_affine (S n) (border (S n)) x) as Hleft.
  pose proof (plan_is_affine (S n) x (border (S (S n)))) as Hright.
  rewrite (proj2 (plans_meet n)) in Hleft. rewrite (proj1 (plans_meet (S n))) in Hright.
  pose proof (slopes_rise n). set (slope := linear_plan (S n) 1 - _) in *. repeat split; nra.
Qed.

Definition follows_plans (pi : R -> R) : Prop :=
  forall n x, border n <= x <= border (S n) -> pi x = linear_plan n x.

Lemma some_policy_follows_plans : exists pi, follows_plans pi.
Proof.
  set (piece x y := exists n, border n <= x < border (S n) /\ y = linear_plan n x).
  assert (Hone : forall x y z, piece x y -> piece x z -> y = z).
  { intros x y z (n & ? & ->) (k & ? & ->).
    destruct (lt_eq_lt_dec n k) as [[Hlt | ->] | Hlt]; try apply borders_rise in Hlt; lra. }
  destruct (unique_real (fun x => 0 <= x) piece) as [pi Hpi].
  - intros x Hx. destruct (piece_exists x Hx) as [n ?]. now exists (linear_plan n x), n.
  - intros. right. eauto.
  - exists pi. intros n x [? Hend]. pose proof (border_nonneg n).
    apply (Hone x); [apply Hpi; lra |]. destruct Hend as [? | ->]; [now exists n |].
    exists (S n). pose proof (border_step (S n)). pose proof (plans_meet n). lra.
Qed.

Variable pi : R -> R.
Hypothesis Hpi : follows_plans pi.

Lemma idle_at_first x : 0 <= x <= - c -> pi x = 0.
Proof. intros. destruct first_borders. rewrite (Hpi O), first_plan; lra. Qed.

Lemma plans_defer_less x : 0 <= x -> 0 <= pi x <= x.
Proof.
  intros Hx. destruct (piece_exists x Hx) as [n ?]. rewrite (Hpi n) by lra. destruct n as [| n].
  - rewrite first_plan. lra.
  - pose proof (plan_steps_back n x). pose proof (border_nonneg n). lra.
Qed.

Lemma plans_are_first_order : first_order pi.
Proof.
  intros x [Hx ?]. pose proof (plans_defer_less x Hx). split; [unfold state; lra |].
  unfold marginal. destruct (piece_exists x Hx) as [[| n] ?].
  - right. destruct first_borders. rewrite (idle_at_first x), idle_at_first; lra.
  - left. pose proof (plan_steps_back n x). pose proof (plan_is_stationary n x).
    rewrite (Hpi (S n) x), (Hpi n); lra.
Qed.

(** From within piece [n], a run of requests defers [n] times and then serves in full. *)
Lemma counts_deferrals n x : border n < x <= border (S n) ->
  forall k, 0 < Nat.iter (S k) pi x <-> (k < n)%nat.
Proof.
  assert (Hshift : forall k y, Nat.iter (S k) pi y = Nat.iter k pi (pi y)).
  { induction k as [| k IH]; intros y; [reflexivity | simpl in *; now rewrite IH]. }
  revert x. induction n as [| n IH]; intros x Hx k; rewrite Hshift.
  - replace (Nat.iter k pi (pi x)) with 0; [split; [lra | lia] |]. destruct first_borders.
    induction k as [| k IH]; simpl; rewrite <- ?IH, idle_at_first; lra.
  - pose proof (plan_steps_back n x). pose proof (border_nonneg n). rewrite (Hpi (S n) x) by lra.
    destruct k as [| k]; [simpl; split; [lia | lra] |]. rewrite IH by lra. lia.
Qed.

(** The cost of following the policy for [n] requests, and then finding an empty system. *)
Fixpoint run_cost (n : nat) (x : R) : R :=
  match n with O => psi ^ 2 / (1 - p) | S n => linear_bellman (run_cost n) x (pi x) end.

Lemma run_cost_settles n x : 0 <= x <= border n -> run_cost n x = run_cost (S n) x.
Proof.
  ranges. revert x. induction n as [| n IH]; intros x Hx.
  - destruct first_borders. replace x with 0 by lra. simpl. unfold linear_bellman.
    rewrite idle_at_first by lra. field. lra.
  - change (linear_bellman (run_cost n) x (pi x) = linear_bellman (run_cost (S n)) x (pi x)).
    unfold linear_bellman. rewrite IH; [reflexivity |]. split; [now apply plans_defer_less |].
    destruct (Rle_dec x (border n)); [pose proof (plans_defer_less x); lra |].
    rewrite (Hpi n) by lra. destruct n as [| n]; [rewrite first_plan; apply border_nonneg |].
    now apply plan_steps_back.
Qed.

Lemma run_cost_is_bounded n : exists bound, forall x, state x -> 0 <= run_cost n x <= bound.
Proof.
  ranges. induction n as [| n [bound IH]].
  - exists (psi ^ 2 / (1 - p)). intros. split; [apply Rle_mult_inv_pos; nra | now right].
  - exists (5 * psi ^ 2 + d * psi + bound). intros x Hx.
    destruct (plans_are_first_order x Hx) as [Hu _]. specialize (IH _ Hu).
    simpl run_cost. unfold linear_bellman, state in *.
    assert (0 <= (psi + x - pi x) ^ 2 <= 4 * psi ^ 2) by nra.
    assert (0 <= pi x ^ 2 <= psi ^ 2) by nra. assert (0 <= d * pi x <= d * psi) by nra.
    assert (0 <= p * run_cost n (pi x) <= bound) by nra. split; nra.
Qed.

Lemma plans_have_a_cost : exists V, evaluates pi V /\ (1 - p) * V 0 = psi ^ 2.
Proof.
  destruct (borders_pass psi) as [n Hn].
  assert (HV : evaluates pi (run_cost n)).
  { split; [| intros x [? ?]; apply run_cost_settles; lra].
    destruct (run_cost_is_bounded n) as [bound Hbound]. exists bound. intros x Hx.
    specialize (Hbound x Hx). lra. }
  exists (run_cost n). split; [assumption |]. pose proof (proj2 HV 0 state_zero) as Hzero.
  rewrite idle_at_first in Hzero by lra. unfold linear_bellman in Hzero. lra.
Qed.

End LinearPlans.
