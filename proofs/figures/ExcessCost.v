(** What the approximate policy loses against the optimal one, from each state. *)

From Deferlab Require Import Basics OptimalSequences Plans Bellman OptimalPolicy AverageCost
  FigureNotions Shrinking.

Section ExcessCost.
Context {M : model}.
Notation limit_theta := (theta a_bar_inf b_bar_inf).
Notation forever := (plan_cost Forever).

Lemma cost_of_policy_unique pi U U' x : (forall y, state y -> state (pi y)) ->
  cost_of_policy pi U -> cost_of_policy pi U' -> state x -> U x = U' x.
Proof.
  ranges. intros Hpi. revert U U' x.
  enough (Hle : forall U U' x, cost_of_policy pi U -> cost_of_policy pi U' -> state x ->
            U x - U' x <= 0).
  { intros U U' x HU HU' Hx. pose proof (Hle U U' x HU HU' Hx). pose proof (Hle U' U x HU' HU Hx).
    lra. }
  intros U U' x [[b Hb] HU] [[b' Hb'] HU'].
  apply (shrinks_to_zero state (fun y => U y - U' y) p (b + b') p_range).
  - intros y Hy. specialize (Hb y Hy). specialize (Hb' y Hy). lra.
  - intros c _ Hc y Hy. rewrite (HU y Hy), (HU' y Hy). specialize (Hc _ (Hpi y Hy)).
    unfold bellman. nra.
Qed.

Lemma forever_keeps_state x : state x -> x <= plan_action Forever x.
Proof.
  intros [? ?]. pose proof s_range. simpl. unfold forever_rule. fold s.
  enough (~ (x + s * psi) / (1 + s) < x) by lra. rewrite div_lt; nra.
Qed.

(** At theta, serving in full is cheaper than deferring for ever by p g / (1 - p). *)
Lemma lead_at_theta : forever limit_theta - plan_cost (Finite 0) limit_theta = p * excess.
Proof.
  ranges. pose proof s_range. rewrite OptimalPolicy.limit_theta. unfold limit_threshold. fold s.
  destruct (root_spec ((1 + s) * d)) as [_ Hroot]; [nra |]. set (r := sqrt _) in *.
  enough ((r - s * psi) * (r - s * psi + 2 * s * psi) / (1 + s) = (1 - p) * excess)
    by (pose proof (first_against_forever (r - s * psi)); lra).
  unfold excess, always_defer_border. fold s.
  replace d with (r * r / (1 + s)) by (rewrite Hroot; field; lra).
  rewrite p_by_s. field. split; nra.
Qed.

(** * The approximate policy is optimal, or else defers for ever above theta *)

Definition approximates (x : R) : Prop :=
  never_defer_bound p psi d <= psi <= always_defer_bound p psi d /\ limit_theta < x.

Lemma approximates_dec x : {approximates x} + {~ approximates x}.
Proof.
  unfold approximates. destruct (Rle_dec (never_defer_bound p psi d) psi); [| right; tauto].
  destruct (Rle_dec psi (always_defer_bound p psi d)); [| right; tauto].
  destruct (Rlt_dec limit_theta x); [left | right]; tauto.
Qed.

Lemma approximating_action x : state x -> approximates x ->
  approximate_policy x = plan_action Forever x /\ approximates (approximate_policy x).
Proof.
  intros Hx [? ?]. pose proof (forever_keeps_state x Hx). rewrite action_forever in *.
  unfold approximates, approximate_policy. repeat destruct Rlt_dec; try destruct Rle_dec; lra.
Qed.

Lemma exact_action pi x : optimal_policy pi -> state x -> ~ approximates x ->
  approximate_policy x = pi x /\ ~ approximates (approximate_policy x).
Proof.
  intros Hpi Hx Hexact. pose proof (approximation_defers_more pi x Hpi Hx) as Hmore.
  pose proof (always_defers x (pi x)) as Halways.
  pose proof (optimal_policy_is_optimal pi x Hpi Hx).
  unfold approximates, approximate_policy, state in *.
  destruct (Rlt_dec psi _); [lra |]. destruct (Rlt_dec _ psi).
  - rewrite Halways by assumption. lra.
  - destruct Rle_dec; lra.
Qed.

Lemma approximation_in_range x : state x -> state (approximate_policy x).
Proof.
  intros Hx. pose proof (action_in_range Forever x Hx) as Hu. rewrite action_forever in Hu.
  unfold approximate_policy. repeat destruct Rlt_dec; try destruct Rle_dec; auto using state_zero.
Qed.

Section GivenJ.
Variable J : R -> R.
Hypothesis HJ : solution J.

Definition approximate_cost (x : R) : R := if approximates_dec x then forever x else J x.

Lemma approximate_cost_spec : cost_of_policy approximate_policy approximate_cost.
Proof.
  ranges. split.
  - destruct HJ as [[bound Hbound] _]. exists (Rabs (forever 0) + 4 * psi * psi + bound).
    intros x Hx. specialize (Hbound x Hx).
    pose proof (cost_rises_slowly Forever 0 x state_zero Hx (proj1 Hx)).
    assert (0 <= psi * x <= psi * psi) by (unfold state in Hx; nra).
    unfold approximate_cost, Rabs. destruct approximates_dec, Rcase_abs; lra.
  - intros x Hx. unfold bellman, approximate_cost. destruct (approximates_dec x) as [Hx' | Hx'].
    + destruct (approximating_action x Hx Hx') as [-> ?]. destruct approximates_dec; [| tauto].
      rewrite fee_positive by exact (action_positive Forever x Hx).
      exact (cost_by_action Forever x).
    + destruct optimal_policy_exists as [pi Hpi].
      destruct (exact_action pi x Hpi Hx Hx') as [-> ?]. destruct approximates_dec; [tauto |].
      destruct (optimal_action_of_plan x _ Hx (optimal_policy_is_optimal pi x Hpi Hx))
        as (m & Hm & ->).
      symmetry. now apply (best_action_attains J (solution_is_envelope J HJ)).
Qed.

(** An empty system starts at or below theta, so it never approximates. *)
Lemma approximate_average : average_cost (following approximate_policy) (p * (1 - p) * J 0).
Proof.
  destruct approximate_cost_spec as [Hbounded Hstep].
  pose proof (following_in_range _ approximation_in_range) as Hsigma.
  replace (p * (1 - p) * J 0) with (p * ((1 - p) * approximate_cost 0)).
  - apply average_of_evaluation; [assumption .. |]. intros past.
    rewrite (following_pending _ past). now apply Hstep, pending_in_range.
  - unfold approximate_cost. destruct approximates_dec as [[? ?] |]; [| ring].
    pose proof theta_sign. lra.
Qed.

(** Deferring for ever has the flattest cost of all plans. *)
Lemma forever_gains x y : state x -> state y -> x <= y -> forever y - J y <= forever x - J x.
Proof.
  intros Hx Hy ?. destruct (solution_by_plans J y HJ Hy) as (_ & [m ->] & _).
  destruct (solution_by_plans J x HJ Hx) as (Hbelow & _). specialize (Hbelow m).
  destruct m as [n |]; [| lra].
  pose proof (single_crossing (Finite n) Forever x y I ltac:(unfold state in Hx; lra)). lra.
Qed.

Lemma loss_near_theta x : 0 <= limit_theta <= x -> state x ->
  p * excess - 4 * psi * (x - limit_theta) <= forever x - J x <= p * excess.
Proof.
  intros ? Hx. assert (Ht : state limit_theta) by (unfold state in *; lra).
  pose proof (solution_is_envelope J HJ) as Henv. rewrite <- lead_at_theta. split.
  - pose proof (envelope_below J Henv (Finite 0) x Hx).
    pose proof (cost_rises_slowly (Finite 0) _ x Ht Hx ltac:(lra)).
    pose proof (cost_rises_slowly Forever _ x Ht Hx ltac:(lra)). lra.
  - rewrite <- (proj1 (envelope_at_best J Henv (Finite 0) _ Ht))
      by (apply first_is_best_to_theta; [assumption | lra]).
    apply forever_gains; [assumption .. | lra].
Qed.

Variable U : R -> R.
Hypothesis HU : cost_of_policy approximate_policy U.

Lemma cost_by_cases x :
  state x -> (approximates x -> U x = forever x) /\ (~ approximates x -> U x = J x).
Proof.
  intros Hx.
  rewrite (cost_of_policy_unique _ U _ x approximation_in_range HU approximate_cost_spec Hx).
  unfold approximate_cost. destruct approximates_dec; tauto.
Qed.

Hypothesis between : never_defer_bound p psi d <= psi <= always_defer_bound p psi d.

Lemma loss_just_above_theta eps : 0 < eps -> exists delta, 0 < delta /\
  forall x, state x -> limit_theta < x < limit_theta + delta -> Rabs (U x - J x - p * excess) < eps.
Proof.
  ranges. intros He. exists (eps / (4 * psi)). split; [apply lt_div; lra |]. intros x Hx [? ?].
  assert (Hclose : x - limit_theta < eps / (4 * psi)) by lra. apply lt_div in Hclose; [| lra].
  rewrite (proj1 (cost_by_cases x Hx)) by now split. pose proof theta_sign.
  pose proof (loss_near_theta x ltac:(lra) Hx). apply Rabs_def1; lra.
Qed.

Lemma worst_loss : limit_theta < psi ->
  is_lub (fun loss => exists x, state x /\ loss = U x - J x) (p * excess).
Proof.
  ranges. intros Hinside. assert (0 <= limit_theta) by now apply theta_sign. split.
  - intros loss (x & Hx & ->). destruct (cost_by_cases x Hx) as [Habove Hbelow].
    destruct (approximates_dec x) as [Hx' | Hx'].
    + rewrite (Habove Hx'). destruct Hx'. apply loss_near_theta; [lra | assumption].
    + rewrite (Hbelow Hx'). assert (0 <= excess) by (pose proof excess_sign; lra). nra.
  - intros top Htop. apply Rnot_lt_le. intros ?.
    destruct (loss_just_above_theta (p * excess - top)) as (delta & ? & Hnear); [lra |].
    assert (exists x, state x /\ limit_theta < x < limit_theta + delta) as (x & Hx & Hclose).
    { unfold state. destruct (Rlt_dec psi (limit_theta + delta));
        [exists psi | exists (limit_theta + delta / 2)]; lra. }
    destruct (Rabs_def2 _ _ (Hnear x Hx Hclose)).
    assert (U x - J x <= top) by (apply Htop; eauto). lra.
Qed.

End GivenJ.

Lemma excess_cost :
  let t := theta a_bar_inf b_bar_inf in
  let worst := p * ((d - always_defer_border p psi d) / (1 - p)) in
  t = sqrt ((1 + sqrt (1 - p)) * d) - sqrt (1 - p) * psi /\
  (exists U, cost_of_policy approximate_policy U) /\
  forall J U, solution J -> cost_of_policy approximate_policy U ->
    average_cost (following approximate_policy) (p * (1 - p) * J 0) /\
    (psi < never_defer_bound p psi d \/ always_defer_bound p psi d < psi ->
       forall x, state x -> U x = J x) /\
    (never_defer_bound p psi d <= psi <= always_defer_bound p psi d ->
       0 <= t /\
       (forall x, state x -> (x <= t -> U x = J x) /\ (t < x -> U x = plan_cost Forever x)) /\
       (forall x y, t < x <= y -> y <= psi -> 0 <= U y - J y <= U x - J x) /\
       (forall eps, 0 < eps -> exists delta, 0 < delta /\
          forall x, state x -> t < x < t + delta -> Rabs (U x - J x - worst) < eps) /\
       (t < psi -> is_lub (fun loss => exists x, state x /\ loss = U x - J x) worst)).
Proof.
  split; [exact OptimalPolicy.limit_theta | split].
  { destruct solution_exists as [J HJ]. eauto using approximate_cost_spec. }
  intros J U HJ HU. pose proof (cost_by_cases J HJ U HU) as Hcases. unfold approximates in Hcases.
  split; [now apply approximate_average | split].
  { intros ? x Hx. apply (Hcases x Hx). lra. }
  intros Hbetween. assert (0 <= limit_theta) by now apply theta_sign.
  split; [assumption | split; [| split; [| split]]].
  - intros x Hx. split; intros; apply (Hcases x Hx); lra.
  - intros x y ? ?. assert (state x /\ state y) as [Hx Hy] by (unfold state; lra).
    rewrite (proj1 (Hcases x Hx)), (proj1 (Hcases y Hy)) by lra.
    pose proof (envelope_below J (solution_is_envelope J HJ) Forever y Hy).
    pose proof (forever_gains J HJ x y Hx Hy). lra.
  - now apply loss_just_above_theta.
  - now apply worst_loss.
Qed.

End ExcessCost.
