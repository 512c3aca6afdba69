(** Long-run costs under the quadratic waiting cost, for one size and any 0 < p <= 1. *)

From Deferlab Require Import Basics Expectation Reduction DraftNotions.

(** The cost for each request of the policy a x + b. *)
Definition line_square (p d a : R) : R :=
  (p * ((1 - a) * (1 - a) + d * a * a) + 1 - p) / (1 - p * a * a).

Definition line_linear (p psi d a b : R) : R :=
  2 * p * ((1 - a) * (psi - b) + (d + line_square p d a) * a * b) / (1 - p * a).

Definition line_rate (p psi d a b : R) : R :=
  (psi - b) * (psi - b) + (d + line_square p d a) * b * b + line_linear p psi d a b * b.

Section Average.
Variables p psi d : R.
Hypothesis (Hp : 0 < p <= 1) (Hpsi : 0 < psi) (Hd : 0 < d).
Notation P := (draft_problem p psi d).

Let cost (W : R -> R) (x u : R) : R :=
  p * ((psi + x - u) ^ 2 + d * u ^ 2 + W u) + (1 - p) * (x ^ 2 + W 0).

Let bounded (W : R -> R) : Prop := exists bound, forall x, 0 <= x <= psi -> - bound <= W x <= bound.

Lemma draft_posed : well_posed P.
Proof. repeat split; simpl; try lra; [discriminate | repeat constructor; simpl; lra]. Qed.

Lemma two_slot_backlog unserved : feasible P unserved -> forall past,
  0 <= backlog unserved past <= psi /\ backlog unserved (O :: past) = 0.
Proof.
  intros fits. pose proof (backlog_nonneg P unserved fits) as Hlow.
  pose proof (fun past => backlog_within_allowance P draft_posed unserved fits 2 past eq_refl)
    as Hhigh.
  intros past. pose proof (Hlow past). specialize (Hlow (O :: past)).
  pose proof (Hhigh (O :: past)) as Hidle.
  specialize (Hhigh past). unfold latest_work in *.
  destruct past as [| [| [| [|]]] ?]; cbn -[backlog] in Hidle, Hhigh; lra.
Qed.

Lemma slot_mean unserved W past : feasible P unserved ->
  next_mean P past (fun a => slot_cost P unserved (a :: past) + W (backlog unserved (a :: past))) =
  cost W (backlog unserved past) (backlog unserved (1%nat :: past)).
Proof.
  intros fits. unfold next_mean, cost. cbn -[backlog pow].
  rewrite (proj2 (two_slot_backlog _ fits past)). destruct past as [| [|] ?]; ring.
Qed.

Lemma at_least_by_steps unserved W c : feasible P unserved -> bounded W ->
  (forall past, c + W (backlog unserved past) <=
    cost W (backlog unserved past) (backlog unserved (1%nat :: past))) ->
  costs_at_least P unserved c.
Proof.
  intros fits [bound HW] Hstep.
  apply (potential_lower_bound P draft_posed _ (fun h => W (backlog unserved h))).
  - apply (bounded_grows_slowly P draft_posed _ bound). intros. now apply HW, two_slot_backlog.
  - intros past _. now rewrite slot_mean.
Qed.

(** A bounded [W] that evaluates a policy gives its average cost. *)
Lemma average_by_evaluation pi W c : bounded W ->
  (forall x, 0 <= x <= psi -> 0 <= pi x <= psi /\ c + W x = cost W x (pi x)) ->
  draft_average p psi d pi c.
Proof.
  intros HW Hpi. unfold draft_average. set (unserved := fun (past : history) (age : nat) => _).
  assert (Hrange : forall past, 0 <= draft_pending pi past <= psi)
    by (induction past as [| [| [|]] ? ?]; simpl; try lra; now apply Hpi).
  assert (fits : feasible P unserved).
  { split; [now intros [|] | split; [| split]].
    - intros a past. specialize (Hrange (a :: past)). destruct a as [| [| [|]]]; simpl in *; lra.
    - intros a past [|]; specialize (Hrange past); simpl; lra.
    - intros slots past [|] [= <-] ?; [lia | reflexivity]. }
  assert (E : forall past, backlog unserved past = draft_pending pi past).
  { intros [| a past]; [reflexivity |]. unfold backlog. cbn [length].
    rewrite sum_over_first, sum_over_zero by reflexivity. apply Rplus_0_r. }
  split; [now apply (feasible_is_allowed _ _ 2%nat) | split].
  - apply (at_least_by_steps _ W); trivial. intros. rewrite !E. right. now apply Hpi.
  - destruct HW as [bound HW].
    apply (potential_upper_bound P draft_posed _ (fun h => W (backlog unserved h))).
    + apply (bounded_grows_slowly P draft_posed _ bound). intros h _. rewrite E.
      specialize (HW _ (Hrange h)). lra.
    + intros past _. rewrite slot_mean, !E by assumption. right. symmetry. now apply Hpi.
Qed.

Lemma optimal_is_least pi c :
  draft_optimal p psi d pi c -> draft_average p psi d pi c /\ least_cost_between P c c.
Proof.
  intros (W & HW & Hpi).
  assert (Haverage : draft_average p psi d pi c)
    by (apply (average_by_evaluation pi W); trivial; intros x ?%Hpi; tauto).
  split; [assumption |]. destruct Haverage as (Hallowed & _ & Hmost).
  refine (least_cost_from_schedule _ _ _ _ _ Hallowed Hmost). intros unserved [fits _].
  apply (at_least_by_steps _ W); trivial. intros past.
  destruct (Hpi _ (proj1 (two_slot_backlog _ fits past))) as (_ & -> & Hmin).
  now apply Hmin, two_slot_backlog.
Qed.

Lemma quadratics_bounded a b : bounded (fun x => a * x ^ 2 + b * x).
Proof.
  destruct (@quadratic_is_bounded (Build_model (1 / 2) psi d ltac:(lra) Hpsi Hd) a b 0)
    as [bound H].
  exists bound. intros x ?%H. lra.
Qed.

Lemma draft_line_average a b : 0 <= a < 1 -> 0 <= b <= (1 - a) * psi ->
  draft_average p psi d (fun x => a * x + b) (p * line_rate p psi d a b).
Proof.
  intros.
  apply (average_by_evaluation _ _ _
    (quadratics_bounded (line_square p d a) (line_linear p psi d a b))).
  intros x ?. split; [nra |]. assert (0 <= p * a < 1) by nra.
  unfold cost, line_rate, line_linear, line_square. field. split; nra.
Qed.

(** The formulas of the draft's two theorems hold at p = 1 as well. *)
Lemma rule_is_optimal :
  draft_optimal p psi d (quadratic_rule p psi d) (p * (psi ^ 2 - quadratic_saving p psi d)).
Proof.
  unfold quadratic_rule, quadratic_saving. fold (a_star_limit p psi d).
  set (a := a_star_limit p psi d).
  assert (0 < a /\ a * a - (1 - p) = d * (1 + a)) as [Ha E].
  { unfold a, a_star_limit. destruct (root_spec (d * d + 4 * (1 - p + d))); [nra | lra]. }
  clearbody a. set (W x := (a - d) * x ^ 2 + 2 * p * psi * a / (1 - p + a) * x).
  set (c := p * (_ - _)). exists W. split; [apply quadratics_bounded |]. intros step x ?.
  set (best := _ * x + _).
  assert (Hsquare : forall u, step x u = c + W x + p * (1 + a) * (u - best) ^ 2).
  { intros u. unfold step, W, c, best.
    replace d with ((a * a - (1 - p)) / (1 + a)) by (rewrite E; field; lra). field. lra. }
  split; [| split; [rewrite Hsquare; ring |]].
  - assert (Ebest : best * ((1 + a) * (1 - p + a)) = x * (1 - p + a) + (1 - p) * psi * (1 + a))
      by (unfold best; field; lra).
    assert (0 < (1 + a) * (1 - p + a)) by nra. assert (0 <= (1 - p) * psi) by nra.
    assert (0 < (a * a - (1 - p)) * psi) by (apply Rmult_lt_0_compat; nra).
    assert (0 <= x * (1 - p + a) <= psi * (1 - p + a)) by nra.
    split; apply (Rmult_le_reg_r ((1 + a) * (1 - p + a))); trivial; rewrite Ebest; nra.
  - intros u _. rewrite !Hsquare. pose proof (square_nonneg (u - best)).
    assert (0 < p * (1 + a)) by nra. nra.
Qed.

Lemma line_is_selfish :
  let a := a_prime_limit p psi d in let b := b_prime_limit p psi d in
  draft_equilibrium p psi d (fun x => a * x + b) /\
  draft_average p psi d (fun x => a * x + b) (p * line_rate p psi d a b).
Proof.
  intros a b. assert (0 < a < 1 / 3 /\ d = 1 / (2 * a) + p * a - 2) as [Ha Ed].
  { unfold a, a_prime_limit. destruct (root_spec ((2 + d) * (2 + d) - 2 * p)); [nra |].
    set (r := sqrt _) in *. assert (1 < r) by nra.
    split; [split; [apply lt_div | apply div_lt]; lra |].
    replace p with (((2 + d) * (2 + d) - r * r) / 2) by lra. field. lra. }
  assert (Eb : b = (2 - p) * psi * a / (1 - p * a)) by reflexivity. clearbody a b.
  assert (0 < p * a < 1) by nra. assert (0 < (2 - p) * a < (1 - a) * (1 - p * a)) by nra.
  assert (0 < b < (1 - a) * psi) by (rewrite Eb; split; [apply lt_div | apply div_lt]; nra).
  split; [| apply draft_line_average; lra]. cbv beta delta [draft_equilibrium].
  intros step x ?. split; [nra |]. intros u _.
  replace (step x u) with (step x (a * x + b) + (u - (a * x + b)) ^ 2 / (2 * a))
    by (unfold step; rewrite Eb, Ed; field; lra).
  pose proof (Rle_mult_inv_pos _ (2 * a) (square_nonneg (u - (a * x + b)))). lra.
Qed.

End Average.
