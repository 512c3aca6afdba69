(** A staircase that meets the conditions is an equilibrium, and keeps the paper's rule for ties. *)

From Deferlab Require Import Basics Equilibria StaircaseNotions StairLimit.

Section Savings.
Context {M : model}.
Notation saving := deferral_saving.

Lemma cost_by_saving pi x u : 0 < u ->
  agent_cost pi x u = psi * (psi + x) + d - saving x u (pi u).
Proof. intros. unfold agent_cost, saving. rewrite fee_positive by assumption. ring. Qed.

Lemma saving_elsewhere x z u v : saving x u v = saving z u v + u * (x - z).
Proof. unfold saving. ring. Qed.

(** Against a successor who defers [v], the ramp is the best action from [least] on. *)
Lemma ramp_is_best least v x u : least <= u -> saving x u v <= saving x (stair_ramp least v x) v.
Proof.
  intros. unfold stair_ramp, Rmax, saving. set (z := x + (2 - p) * psi + p * v).
  pose proof (square_nonneg (u - z / 4)). destruct (Rle_dec _ _); nra.
Qed.

Lemma ramp_is_flat least v x : x + (2 - p) * psi + p * v <= 4 * least ->
  stair_ramp least v x = least.
Proof. intros. apply Rmax_left. lra. Qed.

Lemma ramp_rises least v x z : x <= z -> least <= stair_ramp least v x <= stair_ramp least v z.
Proof. intros. split; [apply Rmax_l | apply Rle_max_compat_l; lra]. Qed.

End Savings.

Section StaircaseEquilibrium.
Context {M : model} (y : nat -> R) (top : R) (free : R -> R).
Context (Hy : stair_conditions y) (Hfree : free_staircase y top free).
Notation saving := deferral_saving.
Notation y1 := (y 1%nat).
Notation y2 := (y 2%nat).

Let Htop := proj1 Hfree.
Let free_below := proj1 (proj2 Hfree).
Let free_between := proj1 (proj2 (proj2 Hfree)).
Let free_beyond := proj2 (proj2 (proj2 Hfree)).

(** What an agent saves by its own action, and by deferring the stair [k]. *)
Definition own_saving (x : R) : R := saving x (free x) (free (free x)).
Let by_stair (k : nat) (x : R) : R := saving x (y k) (y (S k)).

(** The last ramp starts at [foot], which is above the stairs. Nobody wants to defer more. *)
Let foot := (4 - p) * top - (2 - p) * psi.

Lemma foot_spec : top <= foot /\ (3 - p) * psi + p * top <= (4 - p / 4) * foot.
Proof.
  ranges. unfold foot. split.
  - pose proof (no_stop_after y Hy 2 (le_n 2)). pose proof (stairs_rise y Hy 2 ltac:(lia)).
    pose proof (stairs_below_top y Hy top Htop 2 ltac:(lia)). nra.
  - destruct (no_stop_on_last_ramp y Hy) as (k & ? & Hk). cbv zeta in Hk.
    pose proof (stairs_below_top y Hy top Htop k ltac:(lia)).
    assert (0 < (4 - p / 4) * (4 - p) - p) by nra. nra.
Qed.

(** * Where each agent's action leads *)

Lemma free_on_stair k : (1 <= k)%nat -> free (y k) = y (S k).
Proof. intros Hk. apply free_between; [assumption |]. pose proof (stairs_rise y Hy k Hk). lra. Qed.

Lemma action_below x : x < y1 -> y1 <= free x < y2.
Proof.
  intros. rewrite free_below by assumption. destruct (first_ramp_ends y Hy).
  pose proof (ramp_rises y1 y2 x y1). lra.
Qed.

Lemma own_saving_below x : x < y1 -> own_saving x = saving x (stair_ramp y1 y2 x) y2.
Proof.
  intros. unfold own_saving. rewrite (free_between 1 (free x)), free_below; auto using action_below.
Qed.

Lemma own_saving_between k x : (1 <= k)%nat -> y k <= x < y (S k) ->
  own_saving x = by_stair (S k) x.
Proof. intros. unfold own_saving. rewrite (free_between k x), free_on_stair; auto. Qed.

Lemma own_saving_beyond x : top <= x <= psi -> own_saving x = saving x (stair_ramp top top x) top.
Proof.
  ranges. intros [? ?]. destruct foot_spec. pose proof (top_in_range y Hy top Htop).
  unfold own_saving. rewrite (free_beyond x), free_beyond by (assumption || apply Rmax_l).
  f_equal. apply ramp_is_flat. enough (stair_ramp top top x <= foot) by (unfold foot in *; lra).
  apply Rmax_lub; nra.
Qed.

(** Below the limit an agent defers more than it finds, and beyond it no less than the limit. *)
Lemma action_range x : state x -> 0 < free x <= psi /\ (x < free x \/ top <= free x).
Proof.
  ranges. intros [? ?]. pose proof (top_in_range y Hy top Htop).
  destruct (stair_cases y top Htop x) as [Hx | [(k & Hk & Hx) | Hx]].
  - pose proof (action_below x Hx). pose proof (stairs_below_top y Hy top Htop 2 ltac:(lia)). lra.
  - rewrite (free_between k x Hk Hx).
    pose proof (stairs_below_top y Hy top Htop (S k) ltac:(lia)). lra.
  - rewrite (free_beyond x Hx). pose proof (ramp_rises top top x x).
    enough (stair_ramp top top x <= psi) by lra. apply Rmax_lub; nra.
Qed.

(** * Nobody prefers a stair, or their limit *)

Lemma next_stair k x : (2 <= k)%nat ->
  by_stair (S k) x = by_stair k x + (y (S k) - y k) * (x - y k).
Proof.
  intros Hk. destruct (proj2 (stairs_indifferent y Hy) k Hk) as [_ E]. unfold by_stair.
  rewrite 2 (saving_elsewhere x (y k)). lra.
Qed.

Lemma higher_stair_saves_less j k x :
  (2 <= j <= k)%nat -> x <= y j -> by_stair k x <= by_stair j x.
Proof.
  intros [Hj Hk] Hx. induction Hk as [| k ? ?]; [lra |]. rewrite next_stair by lia.
  pose proof (stairs_rise y Hy k ltac:(lia)). pose proof (stairs_in_order y Hy j k ltac:(lia)). nra.
Qed.

Lemma lower_stair_saves_less j k x :
  (2 <= j <= S k)%nat -> y k <= x -> by_stair j x <= by_stair (S k) x.
Proof.
  induction k as [| k IH]; intros Hj Hx; [lia |].
  destruct (Nat.eq_dec j (S (S k))) as [-> | ?]; [lra |]. rewrite next_stair by lia.
  pose proof (stairs_rise y Hy k ltac:(lia)). pose proof (stairs_rise y Hy (S k) ltac:(lia)).
  specialize (IH ltac:(lia) ltac:(lra)). nra.
Qed.

Lemma by_stair_converges x : Un_cv (fun k => by_stair k x) (saving x top top).
Proof.
  assert (Un_cv (fun k => y (S k)) top).
  { apply (Un_cv_ext (fun k => y (k + 1)%nat)); [intros; f_equal; lia | now apply CV_shift']. }
  apply CV_mult; [exact Htop |]. apply CV_minus; [apply CV_plus; [apply constant_converges |] |];
    (apply CV_mult; [apply constant_converges | assumption]).
Qed.

Lemma stair_is_no_better k x : (2 <= k)%nat -> state x -> by_stair k x <= own_saving x.
Proof.
  intros Hk [_ ?]. destruct (stair_cases y top Htop x) as [Hx | [(j & Hj & Hx) | Hx]].
  - rewrite own_saving_below by assumption. destruct (first_ramp_ends y Hy) as [_ Hw].
    destruct (stairs_indifferent y Hy) as [E _]. pose proof (stairs_rise y Hy 1 (le_n 1)).
    apply Rle_trans with (by_stair 2 x); [apply higher_stair_saves_less; [lia | lra] |].
    eapply Rle_trans; [| apply (ramp_is_best _ _ _ (stair_ramp y1 y2 y1)), Rmax_l].
    unfold by_stair. rewrite 2 (saving_elsewhere x y1). nra.
  - rewrite (own_saving_between j x Hj Hx). destruct (le_lt_dec k (S j));
      [apply lower_stair_saves_less | apply higher_stair_saves_less]; (lia || lra).
  - rewrite own_saving_beyond by lra. eapply Rle_trans; [| apply ramp_is_best, Rle_refl].
    apply Ropp_le_cancel, (limit_at_most _ _ _ k (CV_opp _ _ (by_stair_converges x))).
    intros [| n] Hn; [lia |]. apply Ropp_le_contravar, lower_stair_saves_less; [lia |].
    pose proof (stairs_below_top y Hy top Htop n ltac:(lia)). lra.
Qed.

Lemma top_is_no_better x : state x -> saving x top top <= own_saving x.
Proof.
  intros. apply (limit_at_most _ _ _ 2 (by_stair_converges x)). auto using stair_is_no_better.
Qed.

(** * Nobody prefers any other action *)

Lemma first_stretch_is_no_better x u : state x -> y1 <= u <= y2 -> saving x u y2 <= own_saving x.
Proof.
  intros Hx [Hlow Hhigh]. destruct (Rlt_dec x y1).
  - rewrite own_saving_below by assumption. now apply ramp_is_best.
  - eapply Rle_trans; [| now apply (stair_is_no_better 2)]. unfold by_stair.
    destruct (stairs_indifferent y Hy) as [E _]. pose proof (ramp_is_best y1 y2 y1 u Hlow).
    rewrite 2 (saving_elsewhere x y1). nra.
Qed.

Lemma later_stretch_is_no_better k x u : (2 <= k)%nat -> state x -> y k <= u <= y (S k) ->
  saving x u (y (S k)) <= own_saving x.
Proof.
  intros Hk Hx [Hlow Hhigh]. pose proof (ramp_is_best _ (y (S k)) (y k) u Hlow) as Hbest.
  rewrite ramp_is_flat in Hbest by now apply no_stop_after.
  pose proof (stair_is_no_better k x Hk Hx) as Hthis.
  pose proof (stair_is_no_better (S k) x ltac:(lia) Hx) as Hnext.
  rewrite next_stair in Hnext by assumption. unfold by_stair in *.
  rewrite (saving_elsewhere x (y k)) in Hthis, Hnext |- *. destruct (Rle_dec x (y k)); nra.
Qed.

Lemma last_stretch_is_no_better x u : state x -> top <= u -> saving x u top <= own_saving x.
Proof.
  intros Hx Hu. eapply Rle_trans; [apply ramp_is_best, Hu |]. destruct (Rle_dec top x).
  - rewrite own_saving_beyond; [lra | now destruct Hx].
  - rewrite ramp_is_flat; [now apply top_is_no_better |]. destruct foot_spec. unfold foot in *. lra.
Qed.

Lemma last_ramp_is_no_better x u : x <= psi -> foot <= u ->
  saving x u ((u + (2 - p) * psi + p * top) / 4) <= saving x foot top.
Proof.
  ranges. intros Hx Hu. destruct foot_spec as [_ Hfalls].
  replace ((u + (2 - p) * psi + p * top) / 4) with (top + (u - foot) / 4) by (unfold foot; field).
  assert (0 <= (u - foot) * ((4 - p / 4) * foot - x - (2 - p) * psi - p * top)) by nra.
  assert (0 <= (2 - p / 4) * (u - foot) ^ 2) by (apply Rmult_le_pos; [lra | apply square_nonneg]).
  unfold saving. lra.
Qed.

Lemma own_action_is_best x u : state x -> 0 <= u -> saving x u (free u) <= own_saving x.
Proof.
  intros Hx ?. destruct (stair_cases y top Htop u) as [Hu | [(k & Hk & Hu) | Hu]].
  - pose proof (no_stop_below_stairs y Hy u ltac:(lra)) as Hempty. cbv beta in Hempty.
    pose proof (action_below 0 ltac:(lra)) as Hfirst. rewrite free_below in Hfirst |- * by lra.
    eapply Rle_trans; [| apply (first_stretch_is_no_better x (stair_ramp y1 y2 0) Hx); lra].
    rewrite 2 (saving_elsewhere x 0). destruct Hx. nra.
  - rewrite (free_between k u Hk Hu). destruct Hk;
      [apply first_stretch_is_no_better | apply later_stretch_is_no_better]; (easy || lia || lra).
  - rewrite (free_beyond u Hu). unfold stair_ramp, Rmax.
    destruct (Rle_dec _ _); [| now apply last_stretch_is_no_better].
    apply Rle_trans with (saving x foot top).
    + apply last_ramp_is_no_better; [apply Hx | unfold foot; lra].
    + apply last_stretch_is_no_better; [assumption | apply foot_spec].
Qed.

(** * The fee *)

Notation pi := (charging_the_fee free).

Lemma own_saving_rises x z : 0 <= x <= z -> z <= psi -> own_saving x <= own_saving z.
Proof.
  intros. destruct (action_range x) as [[? _] _]; [unfold state; lra |].
  eapply Rle_trans; [| apply (own_action_is_best z (free x)); unfold state; lra].
  rewrite (saving_elsewhere z x). unfold own_saving. nra.
Qed.

Lemma fee_cases x : d < own_saving x /\ pi x = free x \/ own_saving x <= d /\ pi x = 0.
Proof. unfold charging_the_fee, own_saving. destruct (Rlt_dec _ _); lra. Qed.

Context (start : R) (Hstart : 0 <= start <= top) (start_defers : 0 < pi start).

Lemma later_agents_defer x : start <= x <= psi -> pi x = free x.
Proof.
  intros. pose proof (own_saving_rises start x). pose proof (fee_cases start).
  pose proof (fee_cases x). lra.
Qed.

(** The successor of an agent who defers does so too, so the fee changes nobody's saving. *)
Lemma cost_of_own_action x : state x -> d < own_saving x ->
  agent_cost pi x (free x) = psi * (psi + x) + d - own_saving x.
Proof.
  intros Hx Hgain. destruct (action_range x Hx) as [Hrange Hup]. rewrite cost_by_saving by lra.
  enough (pi (free x) = free (free x)) as -> by reflexivity.
  destruct Hup; [| apply later_agents_defer; lra].
  pose proof (own_saving_rises x (free x)). pose proof (fee_cases (free x)). destruct Hx. lra.
Qed.

Lemma staircase_is_equilibrium : equilibrium pi.
Proof.
  ranges. intros x Hx.
  assert (Hother : forall u, state u -> 0 < u ->
    psi * (psi + x) + d - own_saving x <= agent_cost pi x u).
  { intros u Hu Hpos. rewrite cost_by_saving by assumption.
    pose proof (own_action_is_best x u Hx (proj1 Hu)). destruct (action_range u Hu) as [[? _] _].
    assert (pi u <= free u) by (pose proof (fee_cases u); lra). assert (0 < p * u) by nra.
    enough (saving x u (pi u) <= saving x u (free u)) by lra. unfold saving. nra. }
  destruct (action_range x Hx) as [? _].
  destruct (fee_cases x) as [[? ->] | [? ->]]; (split; [unfold state; lra |]); intros u Hu;
    (destruct (zero_or_positive u Hu) as [-> | Hpos]; [| specialize (Hother u Hu Hpos)]);
    rewrite ?cost_of_own_action, ?cost_in_full by assumption; lra.
Qed.

Lemma staircase_keeps_tie_rule : keeps_tie_rule pi.
Proof.
  intros x Hx. destruct (fee_cases x) as [[? ->] | [? ->]]; [| lra].
  rewrite cost_of_own_action, cost_in_full by assumption. lra.
Qed.

End StaircaseEquilibrium.
