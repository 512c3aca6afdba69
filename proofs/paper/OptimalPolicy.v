(** The shape of the optimal policy: Propositions 3.1 to 3.3, and Theorem 3.1. *)

From Deferlab Require Import Basics OneStep OptimalSequences Plans Bellman.

Section OptimalPolicy.
Context {M : model}.

(** * The optimal policy follows the shortest of the best plans *)

Definition first_best (m : plan) (x : R) : Prop :=
  best m x /\ forall m', shorter m' m -> ~ best m' x.

Lemma first_best_exists x : state x -> exists m, first_best m x.
Proof.
  intros Hx. destruct (classic (exists n, best (Finite n) x)) as [[n Hn] | None].
  - destruct (least_number (fun n => best (Finite n) x) n Hn) as (k & Hk & Hfirst).
    exists (Finite k). split; [assumption |]. intros [j |]; simpl; auto.
  - exists Forever. destruct (best_exists x Hx) as [[n |] Hm]; [exfalso; eauto |].
    split; [assumption |]. intros [j |]; simpl; eauto.
Qed.

Lemma first_best_is_least J m x :
  solution J -> state x -> first_best m x -> least_minimiser (bellman J x) (plan_action m x).
Proof.
  intros HJ Hx [Hm Hfirst]. split; [apply solution_minimisers; eauto |].
  intros v Hv. apply solution_minimisers in Hv as (m' & Hm' & ->); try assumption.
  destruct (plans_are_ordered m m') as [? | [-> | ?]]; [| lra | now destruct (Hfirst m')].
  left. apply actions_rise; [apply Hx | assumption].
Qed.

Lemma optimal_policy_exists : exists pi, optimal_policy pi.
Proof.
  destruct solution_exists as [J HJ].
  destruct (unique_real state (fun x => least_minimiser (bellman J x))) as [pi Hpi].
  - intros x Hx. destruct (first_best_exists x Hx). eauto using first_best_is_least.
  - intros x y z _ [_ Hy] [Hz _]. auto.
  - exists pi, J. auto.
Qed.

Lemma optimal_policy_acts pi m x :
  optimal_policy pi -> state x -> first_best m x -> pi x = plan_action m x.
Proof.
  intros (J & HJ & Hpi) Hx Hm. destruct (Hpi x Hx). destruct (first_best_is_least J m x HJ Hx Hm).
  apply Rle_antisym; auto.
Qed.

Lemma optimal_policy_is_optimal pi x : optimal_policy pi -> state x -> optimal_action x (pi x).
Proof. intros (J & HJ & Hpi) Hx. exists J. split; [assumption | now apply Hpi]. Qed.

Lemma optimal_action_of_plan x u :
  state x -> optimal_action x u -> exists m, best m x /\ u = plan_action m x.
Proof. intros Hx (J & HJ & Hu). now apply (solution_minimisers J). Qed.

Lemma serves_where_first_is_best pi x :
  optimal_policy pi -> state x -> best (Finite 0) x -> pi x = 0.
Proof.
  intros Hpi Hx Hbest. rewrite <- (action_first x). apply optimal_policy_acts; try assumption.
  split; [assumption |]. intros [n |]; simpl; [lia | tauto].
Qed.

(** * Proposition 3.1 *)

Definition short_is_best (i : nat) (x : R) : Prop := exists n, (n <= i)%nat /\ best (Finite n) x.

(** Where a longer plan beats all of the first [i + 1], it also does further right, by single
    crossing, and a little to the left, by continuity. *)
Lemma long_stays_best i x : state x -> ~ short_is_best i x ->
  exists y, -1 <= y < x /\ forall z, state z -> short_is_best i z -> z <= y.
Proof.
  ranges. intros Hx Hlong. destruct (best_exists x Hx) as [m Hm].
  assert (Hlater : forall n, (n <= i)%nat -> shorter (Finite n) m).
  { intros n Hn. destruct m as [k |]; simpl; [| trivial].
    destruct (le_lt_dec k i); [| lia]. destruct Hlong. exists k. auto. }
  destruct (finite_minimum (fun n => plan_cost (Finite n) x) i) as (k & Hk & Hmin).
  set (gap := plan_cost (Finite k) x - plan_cost m x).
  assert (Hgap : 0 < gap).
  { apply Rnot_le_lt. intros ?. apply Hlong. exists k. split; [assumption |].
    intros m'. specialize (Hm m'). unfold gap in *. lra. }
  set (reach := gap / (8 * psi)). assert (8 * psi * reach = gap) by (unfold reach; field; lra).
  exists (Rmax (-1) (x - reach)).
  split; [split; [apply Rmax_l | apply Rmax_lub_lt; unfold state in Hx; nra] |].
  intros z Hz (n & Hn & Hbest). eapply Rle_trans; [| apply Rmax_r].
  specialize (Hbest m). specialize (Hmin n Hn). unfold gap in *. destruct (Rle_dec x z).
  - pose proof (single_crossing _ _ x z (Hlater n Hn) ltac:(unfold state in Hx; lra)). lra.
  - pose proof (cost_rises_slowly m z x Hz Hx ltac:(lra)).
    pose proof (cost_rises_slowly (Finite n) z x Hz Hx ltac:(lra)). nra.
Qed.

(** The epoch of index [i] is the supremum of the states at which one of those plans is best. *)
Lemma epochs_exist : exists epoch : nat -> R,
  Un_growing epoch /\ (forall i, epoch i <= psi) /\ forall i x, state x -> (x <= epoch i <->
    short_is_best i x).
Proof.
  ranges. set (E i x := x = -1 \/ state x /\ short_is_best i x).
  assert (Htop : forall i, is_upper_bound (E i) psi) by (intros i x [? | [[? ?] _]]; lra).
  destruct (unique_real (fun _ => True) (fun i => is_lub (E i))) as [epoch Hepoch].
  { intros i _. destruct (completeness (E i)) as [l ?]; [now exists psi | exists (-1);
      now left | eauto]. }
  { intros i y z _ [_ Hy] [Hz _]. auto. }
  exists epoch. repeat split.
  - intros i. apply (Hepoch i I). intros x Hx. apply (Hepoch (S i) I).
    destruct Hx as [? | (? & n & ? & ?)]; [now left | right]. split; [| exists n]; auto.
  - intros i. now apply (Hepoch i I).
  - intros Hle. apply NNPP. intros Hlong.
    destruct (long_stays_best i x) as (y & ? & Hy); try assumption.
    enough (epoch i <= y) by lra. apply (Hepoch i I). intros z [? | [? ?]]; [lra | auto].
  - intros ?. apply (Hepoch i I). now right.
Qed.

Lemma piecewise_form pi : optimal_policy pi -> exists (epoch : nat -> R) (last : R),
  Un_growing epoch /\ Un_cv epoch last /\ forall x, state x ->
  (x <= epoch O -> pi x = 0) /\
  (forall i, epoch i < x <= epoch (S i) -> pi x = line (a_bar i) (b_bar i) x) /\
  ((forall i, epoch i < x) -> pi x = line a_bar_inf b_bar_inf x).
Proof.
  intros Hpi. destruct epochs_exist as (epoch & Hgrow & Htop & Hepoch).
  destruct (growing_cv epoch Hgrow) as [last Hlast]; [exists psi; now intros y [i ->] |].
  exists epoch, last. do 2 (split; [assumption |]). intros x Hx.
  assert (Hpassed : forall i n, epoch i < x -> (n <= i)%nat -> ~ best (Finite n) x).
  { intros i n ? ? ?. enough (x <= epoch i) by lra. apply Hepoch; [| exists n]; auto. }
  repeat split.
  - intros Hle. apply Hepoch in Hle as (n & ? & Hn); [| assumption].
    replace n with O in Hn by lia. now apply serves_where_first_is_best.
  - intros i [Hlt Hle]. apply Hepoch in Hle as (n & Hi & Hn); [| assumption].
    rewrite <- action_finite. apply optimal_policy_acts; try assumption. split.
    + inversion Hi as [| ? Hle]; [now subst | now destruct (Hpassed i n)].
    + intros [k |]; simpl; [intros; apply (Hpassed i); [assumption | lia] | tauto].
  - intros Hall. rewrite <- action_forever. apply optimal_policy_acts; try assumption. split.
    + destruct (best_exists x Hx) as [[n |] ?]; [now destruct (Hpassed n n) | assumption].
    + intros [k |]; simpl; [intros; now apply (Hpassed k) | tauto].
Qed.

(** * The hypotheses of Proposition 3.2, as conditions on d *)

Lemma never_bound_spec : psi < never_defer_bound p psi d <-> never_defer_border p psi d < d.
Proof.
  ranges. unfold never_defer_bound, never_defer_border. rewrite lt_div, lt_root by nra. lra.
Qed.

Lemma always_bound_spec : always_defer_bound p psi d < psi <-> d < always_defer_border p psi d.
Proof.
  ranges. pose proof s_range. unfold always_defer_bound, always_defer_border. fold s.
  rewrite div_lt, root_lt, lt_div by nra. rewrite p_by_s. lra.
Qed.

Lemma excess_sign : always_defer_bound p psi d < psi <-> excess < 0.
Proof. ranges. rewrite always_bound_spec. unfold excess. rewrite div_lt; lra. Qed.

Lemma limit_theta : theta a_bar_inf b_bar_inf = limit_threshold p psi d.
Proof.
  rewrite b_inf_by_s, a_inf_by_s. unfold theta, threshold, limit_threshold. fold s.
  rewrite (Rmult_comm d). lra.
Qed.

Lemma theta_sign : 0 <= theta a_bar_inf b_bar_inf <-> psi <= always_defer_bound p psi d.
Proof.
  pose proof s_range. rewrite limit_theta. unfold limit_threshold, always_defer_bound. fold s.
  pose proof (div_lt (sqrt ((1 + s) * d)) s psi). lra.
Qed.

(** * Propositions 3.2 and 3.3 *)

(** One deferral against never deferring does not pay, so never deferring solves the equation. *)
Lemma never_defers x u : psi < never_defer_bound p psi d -> state x -> optimal_action x u -> u = 0.
Proof.
  ranges. intros Hhigh Hx (J & HJ & Hu & Hmin). apply never_bound_spec in Hhigh.
  unfold never_defer_border in Hhigh.
  set (N := plan_cost (Finite 0)).
  assert (Hzero : forall y, bellman N y 0 = N y).
  { intros y. unfold bellman, N. rewrite fee_zero, !cost_first. field. lra. }
  assert (Hdear : forall y v, state y -> 0 < v -> N y < bellman N y v).
  { intros y v [? ?] ?.
    replace (bellman N y v) with (N y + d + 2 * v ^ 2 - 2 * v * (y + (1 - p) * psi))
      by (unfold bellman, N; rewrite fee_positive, !cost_first by assumption; field; lra).
    pose proof (square_nonneg (2 * v - (2 - p) * psi)). nra. }
  assert (HN : solution N).
  { split.
    - exists (4 * psi * psi + N 0). intros y Hy.
      pose proof (cost_rises_slowly (Finite 0) 0 y state_zero Hy (proj1 Hy)).
      assert (0 < N 0) by (unfold N; rewrite first_from_empty; apply lt_div; nra).
      unfold N, state in *. split; nra.
    - intros y Hy. exists 0. rewrite Hzero. repeat split; try lra. intros v Hv. rewrite Hzero.
      destruct (zero_or_positive v Hv) as [-> | ?]; [rewrite Hzero; lra | left; auto]. }
  destruct (zero_or_positive u Hu) as [| Hpos]; [assumption |].
  specialize (Hmin 0 state_zero). specialize (Hdear x u Hx Hpos). specialize (Hzero x).
  unfold bellman in *.
  rewrite !(solution_unique J N) in Hmin by auto using state_zero. lra.
Qed.

Lemma always_defers x u :
  always_defer_bound p psi d < psi -> state x -> optimal_action x u ->
    u = line a_bar_inf b_bar_inf x.
Proof.
  intros Hlow Hx Hu. apply excess_sign in Hlow.
  destruct (optimal_action_of_plan x u Hx Hu) as ([n |] & Hbest & ->); [| apply action_forever].
  specialize (Hbest Forever). pose proof (forever_alone_is_best n x Hlow Hx). lra.
Qed.

(** Up to theta, serving in full beats the lower bound on every other plan. *)
Lemma first_is_best_to_theta x : state x -> x <= theta a_bar_inf b_bar_inf -> best (Finite 0) x.
Proof.
  ranges. pose proof s_range. intros Hx Htheta.
  assert (0 <= excess).
  { pose proof excess_sign. pose proof theta_sign. unfold state in Hx. lra. }
  assert (Hlead : plan_cost (Finite 0) x <= plan_cost Forever x - p * excess).
  { rewrite limit_theta in Htheta. unfold limit_threshold in Htheta. fold s in Htheta.
    destruct (root_spec ((1 + s) * d)); [nra |].
    assert (0 <= x + s * psi) by (unfold state in Hx; nra).
    assert (~ d < (x + s * psi) ^ 2 / (1 + s)) by (rewrite lt_div; nra).
    enough ((x + s * psi) ^ 2 / (1 + s) - d = x * (x + 2 * s * psi) / (1 + s) - (1 - p) * excess)
      by (pose proof (first_against_forever x); lra).
    unfold excess, always_defer_border. fold s. rewrite p_by_s. field. split; nra. }
  intros [[| n] |]; [lra | | nra].
  pose proof (finite_against_forever (S n) x Hx) as Hlow. change (p ^ S n) with (p * p ^ n) in Hlow.
  pose proof (power_range p n p_range). assert (0 <= p * excess) by nra. nra.
Qed.

Lemma approximation_defers_more pi x :
  optimal_policy pi -> state x -> 0 <= pi x <= approximate_policy x.
Proof.
  intros Hpi Hx. pose proof (optimal_policy_is_optimal pi x Hpi Hx) as Hopt.
  assert (0 <= pi x <= line a_bar_inf b_bar_inf x).
  { destruct (optimal_action_of_plan _ _ Hx Hopt) as (m & _ & ->). rewrite <- action_forever.
    split; [now apply action_in_range | now apply action_at_most_forever]. }
  unfold approximate_policy.
  destruct (Rlt_dec psi _); [rewrite (never_defers x (pi x)) by assumption; lra |].
  destruct (Rlt_dec _ psi); [assumption |]. destruct (Rle_dec x _); [| assumption].
  rewrite (serves_where_first_is_best pi x) by auto using first_is_best_to_theta. lra.
Qed.

Lemma empty_system_serves pi : optimal_policy pi -> psi <= always_defer_bound p psi d -> pi 0 = 0.
Proof.
  intros Hpi Hhigh. apply theta_sign in Hhigh.
  auto using serves_where_first_is_best, first_is_best_to_theta, state_zero.
Qed.

End OptimalPolicy.
