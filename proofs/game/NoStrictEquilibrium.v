(** At p = 1/4, psi = 3 and d = 8 no equilibrium keeps the paper's rule for ties.

    In units of psi, nobody defers more than it finds, and by the rule the agents who defer are
    those above some state. Those just above it can always do better. *)

From Deferlab Require Import Basics Instances StaircaseNotions UnitGame.

Section NoStrictEquilibrium.
Context {M : model}.
Hypothesis Ep : p = 1 / 4.
Hypothesis Efee : unit_fee = 8 / 9.
Variable pi : R -> R.
Hypothesis Hpi : equilibrium pi.
Notation f := (@share M pi).

Lemma saving_here x u : saving pi x u = u * (x + 7 / 4 + f u / 4 - 2 * u).
Proof. unfold saving. rewrite Ep. field. Qed.

(** A step up is followed by one that is no shorter: either to cover the fee, or because the agent
    would rather not step up. *)
Lemma steps_grow a : 0 <= a <= 1 -> a < f a -> f a - a <= f (f a) - f a.
Proof.
  intros Ha Hup. pose proof (share_range pi Hpi a Ha) as Hb.
  pose proof (share_range pi Hpi _ Hb) as Hc.
  pose proof (deferral_pays pi Hpi a Ha ltac:(lra)) as Hpays. rewrite saving_here, Efee in Hpays.
  pose proof (next_step pi Hpi a) as Hstep. cbv zeta in Hstep. rewrite Ep in Hstep.
  set (b := f a) in *. set (c := f b) in *. clearbody c b. clear - Ha Hup Hb Hc Hpays Hstep.
  apply (Rmult_le_reg_l b); [lra |]. destruct (Rle_dec b (74 / 100)).
  - clear Hstep. assert (b * (7 / 4 - 3 / 4 * b) <= 8 / 9) by (clear Hpays; nra). nra.
  - assert (2 / 3 <= a) by (clear Hstep; pose proof (square_nonneg (b - 2 / 3)); nra).
    specialize (Hstep ltac:(lra) ltac:(lra)).
    assert (0 <= (b - a) * (a + 3 / 2 * b - 7 / 4)) by (apply Rmult_le_pos; lra). lra.
Qed.

Lemma nobody_defers_more x : 0 <= x <= 1 -> f x <= x.
Proof.
  intros Hx. apply Rnot_lt_le. intros Hup. enough (f x - x <= 0) by lra.
  apply (steps_get_small (run pi x)); [intros; now apply run_range |].
  induction k as [| k IH]; cbn [run] in *; [lra |].
  pose proof (steps_grow _ (run_range pi Hpi x k Hx)). lra.
Qed.

(** Against a successor who serves in full, deferring pays above 11/12. *)
Lemma servers_are_low x : 0 <= x <= 1 -> f x = 0 -> x <= 11 / 12.
Proof.
  intros Hx Hzero. pose proof (serving_is_best pi Hpi x (2 / 3) Hx Hzero ltac:(lra)) as Hbest.
  rewrite saving_here, Efee in Hbest. pose proof (share_range pi Hpi (2 / 3)). lra.
Qed.

Hypothesis Hrule : keeps_tie_rule pi.

Lemma last_server : exists last, 0 <= last <= 11 / 12 /\
  (forall x, 0 <= x <= last -> f x = 0) /\ forall x, last < x <= 1 -> 0 < f x.
Proof.
  set (E x := 0 <= x <= 1 /\ f x = 0).
  assert (H0 : E 0).
  { pose proof (nobody_defers_more 0). pose proof (share_range pi Hpi 0). unfold E. lra. }
  assert (Htop : is_upper_bound E (11 / 12)) by (intros x [? ?]; now apply servers_are_low).
  destruct (completeness E) as [last Hlast]; [now exists (11 / 12) | now exists 0 |].
  assert (Hrange : 0 <= last <= 11 / 12) by (split; now apply Hlast).
  exists last. split; [assumption | split]; intros x Hx;
    pose proof (share_range pi Hpi x ltac:(lra)) as Hu.
  - apply NNPP. intros ?. pose proof (rule_by_saving pi x Hrule ltac:(lra) ltac:(lra)) as Hgain.
    set (gain := saving pi x (f x) - unit_fee).
    destruct (near_supremum E last (x - gain) Hlast) as (z & [Hz Hzero] & Hnear);
      [unfold gain; lra |].
    pose proof (serving_is_best pi Hpi z (f x) Hz Hzero ltac:(lra)).
    assert (gain <= (x - z) * f x) by (unfold gain, saving in *; lra).
    assert (0 < gain) by (unfold gain; lra). clearbody gain. nra.
  - apply NNPP. intros ?. enough (x <= last) by lra. apply Hlast. unfold E. lra.
Qed.

Section JustAbove.
Variable last : R.
Hypothesis last_range : 0 <= last <= 11 / 12.
Hypothesis serve_below : forall x, 0 <= x <= last -> f x = 0.
Hypothesis defer_above : forall x, last < x <= 1 -> 0 < f x.

(** If one of them deferred to a successor who serves in full, the last server would be at 11/12,
    and would gain by deferring a little more than that. *)
Lemma successors_defer x : last < x <= 1 -> last < f x.
Proof.
  intros Hx. apply Rnot_le_lt. intros Hlow.
  assert (Hgain : forall z, last < z <= x -> 8 / 9 < f z * (z + 7 / 4 - 2 * f z)).
  { intros z Hz. pose proof (defer_above z ltac:(lra)) as Hpos.
    pose proof (share_rises pi Hpi z x ltac:(lra) ltac:(lra)).
    pose proof (rule_by_saving pi z Hrule ltac:(lra) Hpos) as Hpays.
    rewrite saving_here, Efee, (serve_below (f z)) in Hpays; lra. }
  assert (Hsome : forall top, last < top ->
    exists z, last < z <= top /\ 0 < f z /\ 8 / 9 < f z * (top + 7 / 4 - 2 * f z)).
  { intros top ?. exists (Rmin x top). pose proof (Rmin_l x top). pose proof (Rmin_r x top).
    assert (last < Rmin x top) by (apply Rmin_glb_lt; lra). set (z := Rmin x top) in *.
    pose proof (defer_above z ltac:(lra)). specialize (Hgain z ltac:(lra)).
    repeat split; try lra. nra. }
  assert (Elast : last = 11 / 12).
  { apply NNPP. intros ?. destruct (Hsome (11 / 12)) as (z & _ & _ & ?); [lra |].
    pose proof (square_nonneg (f z - 2 / 3)). lra. }
  destruct (Hsome (23 / 25)) as (z & Hz & _ & Hpays); [lra |].
  assert (3 / 5 <= f z) by (clear - Hpays; nra).
  pose proof (share_rises pi Hpi z (23 / 25) ltac:(lra) ltac:(lra)).
  pose proof (serving_is_best pi Hpi last (23 / 25) ltac:(lra) (serve_below last ltac:(lra)))
    as Hbest.
  rewrite saving_here, Efee in Hbest. lra.
Qed.

(** So an agent just above the last server defers more than that state, and gains by moving closer
    to it. *)
Lemma no_best_response : False.
Proof.
  set (x := last + 1 / 1000). assert (Hx : 0 <= x <= 1) by (unfold x; lra).
  pose proof (successors_defer x ltac:(unfold x; lra)) as Hu.
  pose proof (nobody_defers_more x Hx) as Hux.
  pose proof (deferral_pays pi Hpi x Hx ltac:(lra)) as Hpays.
  set (closer := last + (f x - last) / 10).
  pose proof (deferral_is_best pi Hpi x closer Hx ltac:(lra) ltac:(unfold closer; lra)) as Hbest.
  pose proof (successors_defer closer ltac:(unfold closer; lra)) as Hcloser.
  pose proof (nobody_defers_more (f x) ltac:(lra)) as Hnext.
  rewrite !saving_here, ?Efee in *. set (u := f x) in *.
  assert (u * f u <= u * u) by (apply Rmult_le_compat_l; lra).
  assert (closer * last <= closer * f closer) by (apply Rmult_le_compat_l; unfold closer in *; lra).
  assert (Hhigh : 74 / 100 <= u).
  { assert (Hfee : 8 / 9 <= u * (u + 1 / 1000 + 7 / 4 - 7 / 4 * u)).
    { assert (u * x <= u * (u + 1 / 1000)) by (apply Rmult_le_compat_l; unfold x; lra). lra. }
    clear - Hfee. nra. }
  assert (0 < (u - last) * (173 / 100 * u + 279 / 200 * last - 9 / 10 * (x + 7 / 4)))
    by (apply Rmult_lt_0_compat; unfold x in *; lra).
  unfold closer in *. lra.
Qed.

End JustAbove.

Lemma rule_is_broken : False.
Proof. destruct last_server as (last & ? & ? & ?). now apply (no_best_response last). Qed.

End NoStrictEquilibrium.

Lemma no_strict_equilibrium : exists M : model, p = 1 / 4 /\ psi = 3 /\ d = 8 /\
  forall pi, equilibrium pi -> ~ keeps_tie_rule pi.
Proof.
  choose_model (1 / 4) 3 8. do 3 (split; [assumption |]). refine (rule_is_broken Ep _).
  unfold unit_fee. rewrite Epsi, Ed. field.
Qed.
