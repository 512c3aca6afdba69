(** J_0 and pi_1 in closed form. J_0 is the lesser of two quadratics, so pi_1 is 0 or the line that
    is best against one of them. *)

From Deferlab Require Import Basics OneStep StageNotions StageEnvelope StageCosts.

Section FirstStage.
Context {M : model}.

Lemma last_stage_cost V x :
  stage_costs V -> state x -> V 1%nat x = Rmin ((psi + x) ^ 2) ((psi + x) ^ 2 / 2 + d).
Proof.
  intros HV Hx. destruct (proj2 (stage_recursion V x HV Hx) O) as (u & [Hu Hmin] & ->).
  assert (Hsquare : forall y, state y -> V O y = y ^ 2) by (intros; now apply stage_recursion).
  assert (Hhalf : state ((psi + x) / 2)) by (unfold state in *; lra). specialize (Hmin _ Hhalf).
  unfold bellman_fee_paid in *. rewrite !Hsquare in * by auto using state_zero.
  pose proof (square_nonneg (psi + x - 2 * u)). f_equal; lra.
Qed.

Lemma branch_values : a_10 = 1 /\ b_10 = 2 * p * psi /\ a_11 = 1 - p / 2 /\ b_11 = p * psi.
Proof. unfold a_11, b_11, a_bar_step, b_bar_step. repeat split; field. Qed.

Lemma branch_coefficients V u : stage_costs V -> state u ->
  p * V 1%nat u + (1 - p) * u ^ 2 =
  Rmin (a_10 * u ^ 2 + b_10 * u + c_10) (a_11 * u ^ 2 + b_11 * u + c_11).
Proof.
  ranges. intros HV Hu. rewrite last_stage_cost by assumption.
  destruct branch_values as (-> & -> & -> & ->). unfold c_10, c_11, Rmin.
  repeat destruct (Rle_dec _ _); nra.
Qed.

Lemma branch_caps : psi < a_10 * psi + b_10 / 2 /\ a_11 * psi + b_11 / 2 = psi.
Proof. ranges. destruct branch_values as (-> & -> & -> & ->). split; nra. Qed.

(** * The two lines *)

Lemma branch_lines x :
  2 * line a_10 b_10 x = x + (1 - p) * psi /\ (4 - p) * line a_11 b_11 x = 2 * x + (2 - p) * psi.
Proof.
  ranges. destruct branch_values as (-> & -> & -> & ->). unfold line, one_step_rule.
  split; field; lra.
Qed.

Lemma lines_cross : exists x u, x < 0 /\ u < 0 /\ line a_10 b_10 x = u /\
  forall y, line a_10 b_10 y = line a_11 b_11 y <-> y = x.
Proof.
  ranges. exists (- (3 - p) * psi), (- psi). pose proof (branch_lines (- (3 - p) * psi)).
  do 3 (split; [nra |]). intros y. destruct (branch_lines y). split; intros; nra.
Qed.

Lemma second_line_is_higher x : 0 <= x -> 0 < line a_10 b_10 x < line a_11 b_11 x.
Proof.
  ranges. intros. destruct (branch_lines x). assert (0 < line a_10 b_10 x) by nra. split; nra.
Qed.

Lemma second_line_is_steeper x y :
  x < y -> line a_10 b_10 y - line a_10 b_10 x < line a_11 b_11 y - line a_11 b_11 x.
Proof. ranges. intros. destruct (branch_lines x), (branch_lines y). nra. Qed.

(** * The two quadratics *)

Definition in_full : parabola := Parabola 1 (2 * psi) (psi ^ 2).
Definition halved : parabola := Parabola (1 / 2) psi (psi ^ 2 / 2 + d).

Lemma branches_are_moderate q : In q [in_full; halved] -> moderate q.
Proof. ranges. intros [<- | [<- | []]]; unfold moderate; simpl; lra. Qed.

Lemma branch_laters :
  later_a in_full = a_10 /\ later_b in_full = b_10 /\ later_a halved = a_11 /\
  later_b halved = b_11.
Proof. pose proof branch_values. unfold later_a, later_b. simpl. lra. Qed.

Lemma branch_replies x : reply in_full x = line a_10 b_10 x /\ reply halved x = line a_11 b_11 x.
Proof. unfold reply. now destruct branch_laters as (-> & -> & -> & ->). Qed.

Lemma last_stage_is_least_of V : stage_costs V -> least_of [in_full; halved] (V 1%nat).
Proof.
  intros HV x Hx. rewrite last_stage_cost by assumption. unfold Rmin. split.
  - destruct (Rle_dec _ _); [exists in_full | exists halved]; unfold height; simpl;
      (split; [auto | lra]).
  - intros q [<- | [<- | []]]; unfold height; destruct (Rle_dec _ _); simpl; lra.
Qed.

(** The state beyond which the second line is the cheaper. *)
Definition line_switch : R := sqrt (2 * (4 - p) * d) - (3 - p) * psi.

Lemma line_switch_spec x : state x ->
  (height (reply_cost halved) x < height (reply_cost in_full) x <-> line_switch < x) /\
  (height (reply_cost in_full) x < height (reply_cost halved) x <-> x < line_switch).
Proof.
  ranges. intros [? _]. set (y := x + (3 - p) * psi). assert (0 <= y) by (unfold y; nra).
  assert (Hgap : 2 * (4 - p) * (height (reply_cost in_full) x - height (reply_cost halved) x)
                 = p * (y * y - 2 * (4 - p) * d)).
  { unfold height, reply_cost, later_a, later_b, y. simpl. field. lra. }
  assert (Hroot : 0 <= 2 * (4 - p) * d) by nra. split.
  - transitivity (sqrt (2 * (4 - p) * d) < y); [| unfold line_switch, y; lra].
    rewrite root_lt by assumption. clearbody y. split; nra.
  - transitivity (y < sqrt (2 * (4 - p) * d)); [| unfold line_switch, y; lra].
    rewrite lt_root by assumption. clearbody y. split; nra.
Qed.

(** A reply beats serving in full beyond theta, if the fee is raised by the gap in the constants. *)
Lemma reply_threshold J q x : moderate q -> J 0 <= constant_term q -> state x ->
  (height (reply_cost q) x < height (move_cost J None) x <->
   threshold p psi (d + p * (constant_term q - J 0)) (later_a q) (later_b q) < x).
Proof.
  ranges. intros (Ha & ? & _)%later_ranges ? [? _].
  set (raised := d + _). set (y := x + psi - later_b q / 2).
  assert (0 < raised) by (unfold raised; nra).
  assert (Hgap : (1 + later_a q) * (height (move_cost J None) x - height (reply_cost q) x)
                 = y * y - raised * (1 + later_a q)).
  { unfold height, y, raised. simpl. field. lra. }
  transitivity (sqrt (raised * (1 + later_a q)) < y); [| unfold threshold, y; lra].
  rewrite root_lt by (unfold y; nra). clearbody y raised. split; nra.
Qed.

(** * The best actions *)

Lemma fee_paid_action V x : stage_costs V -> state x ->
  least_minimiser (bellman_fee_paid (V 1%nat) x)
    (if Rle_dec x line_switch then line a_10 b_10 x else line a_11 b_11 x).
Proof.
  intros HV Hx. pose proof (line_switch_spec x Hx). pose proof (second_line_is_higher x (proj1 Hx)).
  pose proof (replies_cover _ _ branches_are_moderate (last_stage_is_least_of V HV) x Hx) as Hcover.
  destruct (branch_replies x) as [E0 E1]. rewrite <- E0, <- E1 in *.
  destruct (Rle_dec _ _);
    [ apply (chosen_is_least _ _ _ _ in_full Hcover)
    | apply (chosen_is_least _ _ _ _ halved Hcover) ];
    auto using in_eq, in_cons; intros q [<- | [<- | []]]; lra.
Qed.

(** Where pi_1 starts to defer, if J_0(0) is [j]. *)
Definition first_jump (j : R) : R :=
  Rmin (threshold p psi (d + p * (psi ^ 2 - j)) a_10 b_10)
       (threshold p psi (d + p * (psi ^ 2 / 2 + d - j)) a_11 b_11).

Lemma one_stage_policy pi x : stage_policy 1 pi -> state x ->
  pi x = if Rle_dec x (first_jump (Rmin (psi ^ 2) (psi ^ 2 / 2 + d))) then 0
         else if Rle_dec x line_switch then line a_10 b_10 x else line a_11 b_11 x.
Proof.
  intros (V & HV & Hpi) Hx. apply (least_minimiser_unique _ _ _ (Hpi x Hx)).
  pose proof (moves_cover _ _ branches_are_moderate (last_stage_is_least_of V HV) x Hx) as Hcover.
  pose proof (last_stage_cost V 0 HV state_zero) as Ej. rewrite Rplus_0_r in Ej.
  assert (Hfull := reply_threshold (V 1%nat) in_full x (branches_are_moderate _ (in_eq _ _))
    ltac:(rewrite Ej; apply Rmin_l) Hx).
  assert (Hhalved := reply_threshold (V 1%nat) halved x
    (branches_are_moderate _ (in_cons _ _ _ (in_eq _ _))) ltac:(rewrite Ej; apply Rmin_r) Hx).
  destruct branch_laters as (Ea & Eb & Ea' & Eb'). rewrite Ea, Eb in Hfull.
  rewrite Ea', Eb' in Hhalved. cbn [constant_term in_full halved] in Hfull, Hhalved.
  rewrite <- Ej. clear Ea Eb Ea' Eb' Ej.
  pose proof (line_switch_spec x Hx). pose proof (second_line_is_higher x (proj1 Hx)).
  destruct (branch_replies x) as [E0 E1]. rewrite <- E0, <- E1 in *.
  destruct (Rle_dec x (first_jump _)) as [Hjump | Hjump]; [| destruct (Rle_dec x line_switch)];
    [ apply (chosen_is_least _ _ _ _ None Hcover)
    | apply (chosen_is_least _ _ _ _ (Some in_full) Hcover)
    | apply (chosen_is_least _ _ _ _ (Some halved) Hcover) ];
    try (simpl; tauto); unfold first_jump, Rmin in Hjump; destruct (Rle_dec _ _) in Hjump;
    intros o [<- | [<- | [<- | []]]]; cbn [move_action move_cost] in *; lra.
Qed.

Lemma mended_threshold pi x : psi ^ 2 <= 2 * d -> stage_policy 1 pi -> state x ->
  let x0 := Rmin (theta a_10 b_10) (threshold p psi (d + c_11 - c_10) a_11 b_11) in
  d + c_11 - c_10 = d + p * (d - psi ^ 2 / 2) /\ (x <= x0 -> pi x = 0) /\ (x0 < x -> 0 < pi x).
Proof.
  intros Hd Hpi Hx x0. split; [unfold c_11, c_10; lra |].
  rewrite (one_stage_policy pi x Hpi Hx), (Rmin_left (psi ^ 2)) by lra.
  replace (first_jump (psi ^ 2)) with x0
    by (unfold x0, first_jump, theta, c_11, c_10; do 2 f_equal; lra).
  pose proof (second_line_is_higher x (proj1 Hx)). repeat destruct (Rle_dec _ _); lra.
Qed.

Lemma figure_5 :
  (exists x u, x < 0 /\ u < 0 /\ line a_10 b_10 x = u /\
     forall y, line a_10 b_10 y = line a_11 b_11 y <-> y = x) /\
  (forall x y, x < y ->
     line a_10 b_10 y - line a_10 b_10 x < line a_11 b_11 y - line a_11 b_11 x) /\
  exists x0 x1, forall x, state x ->
    let paid := if Rle_dec x x1 then line a_10 b_10 x else line a_11 b_11 x in
    (forall V, stage_costs V -> least_minimiser (bellman_fee_paid (V 1%nat) x) paid) /\
    forall pi, stage_policy 1 pi -> pi x = if Rle_dec x x0 then 0 else paid.
Proof.
  split; [exact lines_cross | split; [exact second_line_is_steeper |]].
  exists (first_jump (Rmin (psi ^ 2) (psi ^ 2 / 2 + d))), line_switch.
  split; auto using fee_paid_action, one_stage_policy.
Qed.

End FirstStage.
