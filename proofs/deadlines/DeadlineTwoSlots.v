(** With two slots and one size, the general problem is the paper's. Bursts change only the share of
    busy slots. *)

From Deferlab Require Import Basics Bellman OptimalPolicy AverageCost DeadlineOneSize.

Section TwoSlots.
Context {M : model}.

(** Every policy has a bounded cost function: the limit of its costs over ever more requests. *)
Lemma policy_has_value pi : (forall x, state x -> state (pi x)) ->
  exists U bound, forall x, state x -> - bound <= U x <= bound /\ U x = bellman U x (pi x).
Proof.
  ranges. intros stays. set (bound := (5 * psi ^ 2 + d) / (1 - p)).
  assert (fixed : (1 - p) * bound = 5 * psi ^ 2 + d) by (unfold bound; field; lra).
  set (upto := fix upto n x := match n with O => 0 | S n => bellman (upto n) x (pi x) end).
  assert (one : forall x, state x ->
    0 <= (psi + x - pi x) ^ 2 + fee (pi x) + (1 - p) * pi x ^ 2 <= 5 * psi ^ 2 + d).
  { intros x Hx. specialize (stays x Hx). unfold state in *.
    assert (0 <= (psi + x - pi x) ^ 2 <= 4 * psi ^ 2) by nra.
    assert (0 <= pi x ^ 2 <= psi ^ 2) by nra.
    unfold fee. destruct (Rlt_dec _ _); nra. }
  assert (range : forall n x, state x -> 0 <= upto n x <= bound).
  { induction n as [| n IH]; intros x Hx; specialize (one x Hx); cbn [upto]; [nra |].
    specialize (IH _ (stays x Hx)). unfold bellman. nra. }
  assert (rising : forall n x, state x -> upto n x <= upto (S n) x).
  { induction n as [| n IH]; intros x Hx; [now apply (range 1%nat) |].
    specialize (IH _ (stays x Hx)).
    change (bellman (upto n) x (pi x) <= bellman (upto (S n)) x (pi x)). unfold bellman. nra. }
  destruct (unique_real state (fun x => Un_cv (fun n => upto n x))) as [U limit].
  { intros x Hx. destruct (growing_cv (fun n => upto n x)); [intros n; auto | | eauto].
    exists bound. intros ? [n ->]. now apply range. }
  { intros x y z _ ? ?. eapply Req_le, UL_sequence; eassumption. }
  assert (constant : forall c, Un_cv (fun _ => c) c).
  { intros c eps ?. exists O. intros. now rewrite R_dist_eq. }
  exists U, bound. intros x Hx. split; [split |].
  - apply (Rle_cv_lim (Un := fun _ => - bound) (Vn := fun n => upto n x)); auto.
    intros n. specialize (range n x Hx). lra.
  - apply (Rle_cv_lim (Un := fun n => upto n x) (Vn := fun _ => bound)); auto. intros.
    now apply range.
  - apply (UL_sequence (fun n => bellman (upto n) x (pi x))).
    + intros eps [N near]%(limit x Hx). exists N. intros n ?. apply (near (S n)). lia.
    + unfold bellman. apply CV_plus; [apply CV_plus; [| apply CV_mult] |]; auto.
Qed.

Variable p0 : R.
Hypothesis p0_range : 0 <= p0 <= 1.
Let P := one_size_problem p0 p psi FixedFee d (Some 2%nat).
Let share := p0 / (1 - p + p0).

Lemma two_slots_posed : well_posed P.
Proof. ranges. apply one_size_posed; try lra. discriminate. Qed.

(** * Any feasible schedule *)

Section AnySchedule.
Variable unserved : schedule.
Hypothesis fits : feasible P unserved.

Lemma only_latest_waits f past : f 0 = 0 ->
  sum_over (seq 0 (length past)) (fun age => f (unserved past age)) = f (unserved past O).
Proof.
  destruct fits as (empty & _ & _ & late). intros zero. destruct past; [now rewrite empty |].
  cbn [length]. rewrite sum_over_first, sum_over_zero; [lra |].
  intros age _. rewrite (late 2%nat); auto. lia.
Qed.

Lemma two_slots_backlog past : backlog unserved past = unserved past O.
Proof. now apply (only_latest_waits (fun x => x)). Qed.

Lemma two_slots_cost a past : slot_cost P unserved (a :: past) =
  (unserved past O + work P a - unserved (a :: past) O) ^ 2 + fee (unserved (a :: past) O).
Proof.
  unfold slot_cost, unfinished, fee. rewrite !two_slots_backlog.
  rewrite (only_latest_waits (fun x => if Rlt_dec 0 x then 1 else 0));
    simpl; destruct (Rlt_dec _ _); lra.
Qed.

Lemma two_slots_state past : state (unserved past O).
Proof.
  pose proof (unserved_range P _ fits past O).
  assert (0 <= work P (nth 0 past O) <= psi) by apply one_size_work_range, psi_positive.
  unfold state. lra.
Qed.

Lemma idle_slot_clears past : unserved (O :: past) O = 0.
Proof. pose proof (unserved_range P _ fits (O :: past) O). simpl in *. lra. Qed.

(** The cost to come after a slot, relative to an idle one, if [U] is that just before a request. *)
Definition after_slot (U : R -> R) (past : history) : R :=
  match past with
  | S _ :: _ => p * U (unserved past O) + (1 - p) * unserved past O ^ 2 - share * U 0
  | _ => 0
  end.

Lemma after_slot_bounded U bound : (forall x, state x -> - bound <= U x <= bound) ->
  exists bound', forall past, - bound' <= after_slot U past <= bound'.
Proof.
  ranges. intros small. exists (bound + psi ^ 2 + Rabs (share * U 0)). intros past.
  pose proof (two_slots_state past) as range. specialize (small _ range).
  assert (0 <= unserved past O ^ 2 <= psi ^ 2) by (unfold state in range; nra).
  unfold after_slot, Rabs. destruct (Rcase_abs _), past as [| [|] ?]; nra.
Qed.

(** A slot costs the rate, and what its request loses against [U]. *)
Lemma two_slots_step U past :
  next_mean P past (fun a => slot_cost P unserved (a :: past) + after_slot U (a :: past)) =
  share * ((1 - p) * U 0) + after_slot U past + match past with S _ :: _ => p | _ => p0 end *
    (bellman U (unserved past O) (unserved (1%nat :: past) O) - U (unserved past O)).
Proof.
  ranges. unfold P at 1. rewrite bursty_mean, !two_slots_cost, idle_slot_clears, fee_zero.
  unfold after_slot, bellman, share.
  destruct past as [| [|] ?]; rewrite ?idle_slot_clears, ?(proj1 fits); simpl; field; lra.
Qed.

Lemma two_slots_lower_bound J : solution J -> costs_at_least P unserved (share * ((1 - p) * J 0)).
Proof.
  ranges. intros [[bound [bound' small]%after_slot_bounded] least].
  apply (potential_lower_bound P two_slots_posed _ (after_slot J)).
  - apply bounded_grows_slowly with bound'; [exact two_slots_posed | intros; apply small].
  - intros past _. rewrite two_slots_step.
    destruct (least _ (two_slots_state past)) as (u & [_ best] & value).
    specialize (best _ (two_slots_state (1%nat :: past))). rewrite <- value in best.
    destruct past as [| [|] ?]; nra.
Qed.

End AnySchedule.

(** * Following a policy *)

Lemma deferring_feasible pi : (forall x, state x -> state (pi x)) -> feasible P (deferring pi).
Proof.
  intros stays. assert (range : forall past age, state (deferring pi past age)).
  { induction past as [| [| [|]] past IH]; intros [|]; simpl; auto using state_zero. }
  split; [reflexivity | split; [| split]].
  - intros a past. unfold P. rewrite one_size_work.
    destruct a as [| [|]]; [simpl; lra | apply range | simpl; lra].
  - intros a past age. destruct (range past age), a as [| [|]]; simpl; lra.
  - intros ? past [| age] [= <-] ?; [lia | now destruct past as [| [| [|]] ?]].
Qed.

Lemma deferring_cost pi U bound : (forall x, state x -> state (pi x)) ->
  (forall x, state x -> - bound <= U x <= bound /\ U x = bellman U x (pi x)) ->
  runs_at P (deferring pi) (share * ((1 - p) * U 0)).
Proof.
  intros fits%deferring_feasible value. split; [now apply feasible_is_allowed with 2%nat |].
  destruct (after_slot_bounded _ fits U bound) as [bound' small]; [apply value |].
  apply (average_by_potential P two_slots_posed _ _ _ _ small). intros past.
  rewrite two_slots_step by exact fits. cbn [deferring].
  rewrite <- (proj2 (value _ (two_slots_state _ fits past))). ring.
Qed.

(** A request costs the same as in the paper, whatever the policy. *)
Lemma same_cost_of_a_request pi : (forall x, state x -> state (pi x)) ->
  exists c, average_cost (following pi) (p * c) /\ runs_at P (deferring pi) (share * c).
Proof.
  intros stays. destruct (policy_has_value pi stays) as (U & bound & value).
  exists ((1 - p) * U 0). split; [| now apply deferring_cost with bound].
  apply following_in_range in stays. apply average_of_evaluation; [| exact stays |].
  - exists bound. apply value.
  - intros past. rewrite (following_pending pi past). now apply value, pending_in_range.
Qed.

Lemma optimal_policy_cost J pi :
  solution J -> optimal_policy pi -> runs_at P (deferring pi) (share * ((1 - p) * J 0)).
Proof.
  intros solved (J' & solved' & best). rewrite (solution_unique J J' 0 solved solved' state_zero).
  destruct solved' as [[bound small] least]. apply deferring_cost with bound; [apply best |].
  intros x Hx. split; [auto |]. destruct (best x Hx) as [[? ?] _], (least x Hx) as (u & [? ?] & ->).
  apply Rle_antisym; auto.
Qed.

Lemma two_slots_least_cost J : solution J -> least_cost P (share * ((1 - p) * J 0)).
Proof.
  intros solved. destruct optimal_policy_exists as [pi optimal].
  destruct (optimal_policy_cost J pi solved optimal) as [? [_ ?]%runs_at_bounds].
  apply least_cost_from_schedule with (deferring pi); auto.
  intros unserved [fits _]. now apply two_slots_lower_bound.
Qed.

(** * The operator *)

Lemma two_amounts recent x amounts : state x ->
  length amounts = 2%nat /\ amounts_fit P 2 recent x 1 amounts <->
  exists u, state u /\ amounts = [u; 0].
Proof.
  unfold state. intros Hx. split.
  - destruct amounts as [| u [| v [|]]]; intros [[=] fit]. exists u.
    unfold amounts_fit, may_leave in fit. simpl in fit. split; [| repeat f_equal]; lra.
  - intros (u & Hu & ->). unfold amounts_fit, may_leave. simpl. repeat split; lra.
Qed.

Lemma totals_fee x a u : state u -> cost_by_totals P x a u = (x + work P a - u) ^ 2 + fee u.
Proof.
  ranges. intros [low high]. apply Rplus_eq_compat_l. change (d * IZR (ceiling (u / psi)) = fee u).
  assert (u / psi * psi = u) by (field; lra). unfold fee.
  destruct (Rlt_dec 0 u); [rewrite (ceiling_unique _ 1) | rewrite (ceiling_unique _ 0)]; nra.
Qed.

Lemma request_then_bellman J recent x u : state u ->
  request_then P 2 (fun _ => J) recent x 1 [u; 0] = bellman J x u + (1 - p) * J 0.
Proof.
  intros Hu. cbn [request_then]. rewrite !totals_fee, fee_zero by auto using state_zero.
  unfold bellman. simpl. ring.
Qed.

Lemma solution_is_fixed_point J recent x :
  solution J -> state x -> operator_gives P 2 (fun _ => J) recent x (J x + (1 - p) * J 0).
Proof.
  intros [_ least] Hx. destruct (least x Hx) as (u & [Hu best] & ->). split.
  - exists [u; 0]. split; [apply two_amounts; eauto | now apply request_then_bellman].
  - intros amounts (v & Hv & ->)%two_amounts; [| exact Hx].
    rewrite request_then_bellman by exact Hv. now apply Rplus_le_compat_r, best.
Qed.

(** * The game, and the share of busy slots *)

Lemma same_bill pi past x u : request_bill P pi past x u = agent_cost pi x u.
Proof. unfold request_bill, agent_cost, fee. simpl. ring. Qed.

Lemma same_equilibria pi :
  (forall past x, state x -> minimiser (request_bill P pi past x) (pi x)) <-> equilibrium pi.
Proof.
  unfold equilibrium, minimiser. setoid_rewrite same_bill. split; [intros H; exact (H []) | auto].
Qed.

Lemma busy_share_limit : Un_cv (busy_share P) share.
Proof.
  ranges. set (lift := (p - p0) / (1 - p + p0)).
  apply (average_by_potential P two_slots_posed _
           (fun past => match past with S _ :: _ => lift | _ => 0 end) _ (Rabs lift)).
  - intros [| [|] ?]; unfold Rabs; destruct (Rcase_abs _); lra.
  - intros past. unfold P. rewrite bursty_mean. unfold lift, share.
    destruct past as [| [|] ?]; simpl; field; lra.
Qed.

Theorem bursts_at_two_slots :
  (forall unserved past, feasible P unserved -> backlog unserved (O :: past) = 0) /\
  (forall J, solution J ->
     (forall recent x, state x ->
        operator_gives P 2 (fun _ => J) recent x (J x + (1 - p) * J 0) /\
        forall u, state u ->
          request_then P 2 (fun _ => J) recent x 1 [u; 0] = bellman J x u + (1 - p) * J 0) /\
     least_cost P (share * ((1 - p) * J 0)) /\
     forall pi, optimal_policy pi -> runs_at P (deferring pi) (share * ((1 - p) * J 0))) /\
  (forall pi,
     (forall past x, state x -> minimiser (request_bill P pi past x) (pi x)) <-> equilibrium pi) /\
  (forall pi, (forall x, state x -> state (pi x)) ->
     exists c, average_cost (following pi) (p * c) /\ runs_at P (deferring pi) (share * c)) /\
  Un_cv (busy_share P) share.
Proof.
  split; [intros; rewrite two_slots_backlog, idle_slot_clears; auto |].
  split; [| auto using same_equilibria, same_cost_of_a_request, busy_share_limit].
  auto 7 using solution_is_fixed_point, request_then_bellman, two_slots_least_cost,
    optimal_policy_cost.
Qed.

End TwoSlots.

Theorem two_slots_is_the_paper {M : model} J : solution J ->
  let P := one_size_problem p p psi FixedFee d (Some 2%nat) in
  (forall recent x, state x -> operator_gives P 2 (fun _ => J) recent x (J x + (1 - p) * J 0)) /\
  least_cost P (p * (1 - p) * J 0) /\
  forall pi, optimal_policy pi -> runs_at P (deferring pi) (p * (1 - p) * J 0).
Proof.
  ranges. intros solved. assert (0 <= p <= 1) by lra.
  replace (p * (1 - p) * J 0) with (p / (1 - p + p) * ((1 - p) * J 0)) by (field; lra).
  cbv zeta. auto using solution_is_fixed_point, two_slots_least_cost, optimal_policy_cost.
Qed.
