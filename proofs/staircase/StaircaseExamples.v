(** Particular staircases: against Lemma 4.3 and Theorem 4.1, and two costly ones. *)

From Coq Require Import QArith Qreals.
From Deferlab Require Import Basics GameSequences Equilibria OptimalPolicy Anarchy Instances.
From Deferlab Require Import StaircaseNotions StairLimit StaircaseEquilibrium StairEnergy
  StaircaseCost StairEnclosures.
Open Scope R_scope.

Section Certified.
Context {M : model}.
Notation saving := deferral_saving.

Lemma staircases_are_equilibria y : stair_conditions y ->
  (exists top free, free_staircase y top free) /\
  forall top free, free_staircase y top free -> let pi := charging_the_fee free in
    (exists x, 0 <= x <= top /\ 0 < pi x) -> equilibrium pi /\ keeps_tie_rule pi.
Proof.
  intros Hy. split.
  - destruct (stairs_converge y Hy) as [top Htop]. exists top. now apply free_staircase_exists.
  - intros top free Hfree pi (x & ? & ?).
    split; [eapply staircase_is_equilibrium | eapply staircase_keeps_tie_rule]; eassumption.
Qed.

(** At a high fee the optimum never defers, so a request costs it psi^2. *)
Lemma optimal_cost_at_high_fee : (1 - p) * psi ^ 2 <= d -> optimal_cost = psi ^ 2.
Proof.
  ranges. intros Hfee. unfold optimal_cost. rewrite Rmin_left; [ring |].
  enough (always_defer_border p psi d < d) by lra. pose proof s_range. apply div_lt; fold s; nra.
Qed.

Lemma ratio_at_high_fee pi cost low : (1 - p) * psi ^ 2 <= d ->
  equilibrium pi -> average_cost (following pi) (p * cost) -> low * psi ^ 2 < cost ->
  exists ratio, equilibrium_ratio ratio /\ low < ratio.
Proof.
  ranges. intros Hfee Hpi Hcost Hlow. destruct optimal_policy_exists as [optimal Ho].
  exists (p * cost / (p * optimal_cost)). split.
  - exists pi, optimal, (p * cost), (p * optimal_cost). auto 6 using least_average.
  - assert (0 < psi ^ 2) by nra. rewrite (optimal_cost_at_high_fee Hfee). apply lt_div; nra.
Qed.

(** The conditions on the first three stairs, where an empty system defers [y1]. *)
Definition good_start (y1 y2 y3 : R) : Prop :=
  let w := stair_ramp y1 y2 y1 in
  (0 < y1 /\ w < y2 /\ y2 < y3 /\ (2 - p) * (psi - y3) < y2) /\
  saving y1 w y2 = saving y1 y2 y3 /\
  (y2 + (2 - p) * psi + p * y3) / 4 <= y2 /\
  (3 - p) * psi + p * y2 <= (4 - p / 4) * ((4 - p) * y2 - (2 - p) * psi) /\
  (2 - p) * psi + p * y2 <= 4 * y1 /\ d < saving 0 y1 y2 /\
  forall u, 0 <= u < y1 -> saving 0 u (stair_ramp y1 y2 u) <= saving 0 y1 y2.

(** [climb], from fractions for p, psi, the second stair and the step after it. *)
Definition climb_from (n : nat) (p' psi' second step : Q) : option box :=
  climb (around p') (around psi') (around ((2 - p') * psi' / (3 - 2 * p'))) n
    (around second) (around step).

Definition saves_less_than (most : Q) (saved : option box) : bool :=
  match saved with Some b => below b (around most) | None => false end.

Lemma ceiling_by_fractions p' psi' : p = Q2R p' -> psi = Q2R psi' ->
  stair_ceiling = Q2R ((2 - p') * psi' / (3 - 2 * p')).
Proof.
  ranges. intros Ep Epsi. unfold stair_ceiling.
  assert (Q2R 2 = 2 /\ Q2R 3 = 3) as [Two Three] by (unfold Q2R; simpl; lra).
  rewrite Q2R_div; [now rewrite Q2R_mult, 2 Q2R_minus, Q2R_mult, Two, Three, Ep, Epsi |].
  intros E%Qeq_eqR. rewrite Q2R_minus, Q2R_mult in E. lra.
Qed.

(** A good start and a successful climb give an equilibrium, and a bound on its cost. *)
Lemma certified_staircase n (p' psi' second step most : Q) y1 :
  let y2 := Q2R second in
  p = Q2R p' -> psi = Q2R psi' -> good_start y1 y2 (y2 + Q2R step) ->
  saves_less_than most (climb_from n p' psi' second step) = true ->
  exists pi cost, staircase_from y1 y2 pi /\ equilibrium pi /\ keeps_tie_rule pi /\
    pi 0 = y1 /\ pi y1 = y2 /\
    (forall k, following pi (repeat true k) < following pi (repeat true (S k))) /\
    average_cost (following pi) (p * cost) /\
    psi ^ 2 + d - 2 * (1 - p) * (y1 * (psi - y1) + p * ((y2 - y1) * (psi - y2)))
    - 2 * p * p * Q2R most <= cost.
Proof.
  ranges. intros y2 Ep Epsi (Hrise & Hfirst & Hbetween & Hlast & Hflat & Hfee & Hbelow) Hclimb.
  pose proof (ramp_rises y1 y2 y1 y1 (Rle_refl _)). pose proof (ceiling_by_fractions _ _ Ep Epsi).
  destruct (later_stairs_exist y1 y2 (y2 + Q2R step)) as (y & E1 & E2 & E3 & Hlater); try lra.
  destruct (climb_from _ _ _ _ _) as [saved |] eqn:Hsaved; [| discriminate].
  apply (climb_holds _ _ _ y Hlater) with (k := 2%nat) in Hsaved as [Hsaved Hlow];
    try apply around_holds; auto; [| rewrite E2, E3; ring].
  assert (Hempty : stair_ramp y1 y2 0 = y1) by (apply ramp_is_flat; lra).
  assert (Hy : stair_conditions y).
  { split; cbv zeta; rewrite ?E1, ?E2, ?E3, ?Hempty; try tauto.
    - split; [assumption |]. intros k Hk. specialize (Hlater k Hk). tauto.
    - apply (stairs_stay_low y (n + 2)); (assumption || lia).
    - exists 2%nat. now rewrite E2. }
  destruct (staircases_are_equilibria y Hy) as [(top & free & Hfree) Hall].
  assert (F0 : free 0 = y1) by (rewrite (proj1 (proj2 Hfree)), E1, E2; lra).
  pose proof (free_on_stair y top free Hy Hfree) as Fk.
  set (pi := charging_the_fee free).
  assert (P0 : pi 0 = y1).
  { unfold pi, charging_the_fee. rewrite F0, <- E1, Fk, E1, E2 by lia.
    destruct (Rlt_dec _ _); lra. }
  assert (Hdefers : 0 < pi 0) by lra.
  assert (Pk : forall k, pi (y (S k)) = y (S (S k))).
  { intros k. pose proof (stair_is_state y top free Hy Hfree (S k) ltac:(lia)).
    rewrite <- (Fk (S k)) by lia. apply (everyone_defers y top); unfold state; (easy || lra). }
  assert (Hrun : forall k, following pi (repeat true k) = y (S k)).
  { induction k as [| k IH]; simpl; [lra | now rewrite IH]. }
  destruct (Hall top free Hfree) as [? ?].
  { exists 0. pose proof (top_in_range y Hy top (proj1 Hfree)). split; [lra | assumption]. }
  destruct (staircase_cost y top free Hy Hfree Hdefers n) as (cost & Hcost & Hbound).
  exists pi, cost. split; [exists y, top, free; auto |]. do 3 (split; [assumption |]).
  split; [now rewrite <- E1, Pk |].
  split; [intros; rewrite 2 Hrun; apply (stairs_rise y Hy); lia |].
  split; [assumption |]. eapply Rle_trans; [| exact Hbound]. rewrite F0, E2.
  pose proof (below_holds _ _ _ _ Hclimb Hsaved (around_holds most _ eq_refl)) as Hmost.
  apply (Rmult_lt_compat_l (p * p)) in Hmost; [lra | now apply Rmult_lt_0_compat].
Qed.

End Certified.

(** Proves [good_start] of numbers. The fifth condition is a quadratic on each side of the first
    ramp's foot, which lies below its peak at [flat] or at [sloped]. *)
Ltac check_start Ep Epsi Ed flat sloped :=
  unfold good_start, deferral_saving, stair_ramp, Rmax; rewrite Ep, Epsi, Ed;
  destruct (Rle_dec _ _); try (exfalso; lra); repeat (split; [lra |]);
  let u := fresh "u" in intros u ?; destruct (Rle_dec _ _);
  [pose proof (square_nonneg (u - sloped)) | pose proof (square_nonneg (u - flat))]; nra.

(** An empty system defers, though x_inf is positive. *)
Lemma early_staircase : exists M : model, p = 0.95 /\ psi = 2 /\ d = 1.25 /\
  0.038 < x_inf < 0.039 /\
  exists pi, staircase_from 1.13 1.35 pi /\ equilibrium pi /\ keeps_tie_rule pi /\
    pi 0 = 1.13 /\ agent_cost pi 0 0 - agent_cost pi 0 (pi 0) = 0.018425 /\
    forall k, following pi (repeat true k) < following pi (repeat true (S k)).
Proof.
  choose_model 0.95 2 1.25. do 3 (split; [assumption |]). split.
  - destruct a_inf_spec as (? & Hfix & _). rewrite Ep in Hfix.
    assert (0.289927 < a_tilde_inf < 0.289928) by (split; nra).
    split; apply x_inf_spec; unfold nash_line; rewrite b_by_a, Epsi, ?Ed; nra.
  - destruct (certified_staircase 0 0.95 2 1.35 (1969 # 25650) 1 1.13)
      as (pi & _ & ? & ? & ? & P0 & P1 & ? & _);
      [lra | lra | check_start Ep Epsi Ed 0.79 0.82 | now vm_compute |].
    exists pi. repeat (split; [assumption |]). split; [| assumption].
    rewrite P0, cost_in_full, cost_by_saving, P1 by lra. unfold deferral_saving.
    rewrite Ep, Epsi, Ed. lra.
Qed.

Lemma empty_system_defers : exists M : model, p = 0.95 /\ psi = 2 /\ d = 1.25 /\ 0 < x_inf /\
  exists pi, equilibrium pi /\ keeps_tie_rule pi /\ pi 0 = 1.13.
Proof.
  destruct early_staircase as (M & ? & ? & ? & ? & pi & _ & ? & ? & ? & _).
  exists M. do 4 (split; [lra |]). eauto.
Qed.

(** So Theorem 4.1 describes one equilibrium, and not all. *)
Lemma one_equilibrium_is_described :
  (forall M : model, exists pi, described_equilibrium pi) /\
  exists (M : model) pi, 0 < x_inf /\ equilibrium pi /\ ~ described_equilibrium pi /\ 0 < pi 0 /\
    (exists first second, staircase_from first second pi) /\
    forall k, following pi (repeat true k) < following pi (repeat true (S k)).
Proof.
  split; [exact @Existence.described_exists |].
  destruct early_staircase as (M & _ & _ & _ & ? & pi & ? & ? & _ & ? & _ & ?).
  exists M, pi. do 2 (split; [assumption || lra |]). split; [| split; [lra | eauto]].
  intros (_ & Hnever & _). specialize (Hnever ltac:(lra) []). simpl in Hnever. lra.
Qed.

(** A hundred stairs settle nine decimal places of this ratio. *)
Lemma costly_staircase : exists M : model, p = 0.99 /\ psi = 2 /\ d = 1.27 /\
  price_of_anarchy 1 /\
  (forall pi, optimal_policy pi -> average_cost (following pi) 3.96) /\
  (exists pi c, staircase_from 1.1422528 1.390246 pi /\ equilibrium pi /\ keeps_tie_rule pi /\
     average_cost (following pi) c /\ 1.311212871 * 3.96 < c) /\
  exists ratio, equilibrium_ratio ratio /\ 1.311212871 < ratio.
Proof.
  choose_model 0.99 2 1.27. do 3 (split; [assumption |]).
  assert (Hfee : (1 - p) * psi ^ 2 <= d) by (rewrite Ep, Epsi, Ed; lra).
  pose proof (optimal_cost_at_high_fee Hfee) as Eoptimal. split; [| split].
  - apply ratio_spec. unfold selfish_cost. rewrite Eoptimal.
    destruct (Rlt_dec _ _) as [Hlt%agents_defer |]; [| rewrite Epsi; lra].
    destruct a_inf_spec as [? _]. rewrite Ep, Epsi, Ed in Hlt. lra.
  - replace 3.96 with (p * optimal_cost) by (rewrite Eoptimal, Ep, Epsi; lra). exact least_average.
  - destruct (certified_staircase 100 0.99 2 1.390246 (12679092167 # 133677500000) 0.0013055704
                1.1422528) as (pi & cost & ? & Hpi & ? & _ & _ & _ & Hcost & Hlow);
      [lra | lra | check_start Ep Epsi Ed 0.79 0.82 | now vm_compute |].
    rewrite Ep, Epsi, Ed in Hlow. split.
    + exists pi, (p * cost). do 4 (split; [assumption |]). rewrite Ep. lra.
    + apply (ratio_at_high_fee pi cost _ Hfee Hpi Hcost). rewrite Epsi. lra.
Qed.

(** These stairs come so near the ceiling that their energy is low only after many of them. *)
Lemma costliest_staircase : exists M : model, p = 0.9999999 /\ psi = 1 /\ d = 0.353252 /\
  exists ratio, equilibrium_ratio ratio /\ 1.35325 < ratio.
Proof.
  choose_model 0.9999999 1 0.353252. do 3 (split; [assumption |]).
  destruct (certified_staircase 200 0.9999999 1 0.683613
              (36825353352180686240733769 # 546890345310960000000000000) 0.00000096 0.444)
    as (pi & cost & _ & Hpi & _ & _ & _ & _ & Hcost & Hlow);
    [lra | lra | check_start Ep Epsi Ed 0.36 0.444 | now vm_compute |].
  rewrite Ep, Epsi, Ed in Hlow. apply (ratio_at_high_fee pi cost); try assumption;
    rewrite ?Ep, Epsi, ?Ed; lra.
Qed.
