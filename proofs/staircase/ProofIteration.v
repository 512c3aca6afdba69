(** The best responses in the proof of Lemma 4.3, at p = 1/2, psi = 2 and d = 27/8. The second one
    defers below x_inf. *)

From Deferlab Require Import Basics GameSequences Equilibria Instances StaircaseNotions
  StaircaseEquilibrium.

Section ProofIteration.
Context {M : model} (Ep : p = 1 / 2) (Epsi : psi = 2) (Ed : d = 27 / 8).
Notation saving := deferral_saving.

Section AgainstAJump.
(** The successor serves in full up to [t], and from there follows a line that starts at [v]. *)
Context (pi : R -> R) (t v slope : R).
Context (Ht : 1.55 < t < 1.61) (Hv : 0 <= v <= 1.56) (Hslope : 0 <= slope <= 0.3).
Hypothesis Hpi : forall u, pi u = if Rle_dec u t then 0 else v + slope * (u - t).

(** Past the jump the cost rises, from a least value that no action attains. *)
Lemma cost_past_jump x : state x -> exists rate curve, 0 < rate <= 4 /\ 0 < curve <= 2 /\
  forall u, t < u -> agent_cost pi x u =
    agent_cost pi x 0 + d - saving x t v + (u - t) * (rate + curve * (u - t)).
Proof.
  intros [? ?]. exists (4 * t - x - 3 - v / 2 - slope * t / 2), (2 - slope / 2).
  split; [split; nra | split; [lra |]]. intros u Hu.
  rewrite cost_in_full, cost_by_saving, Hpi by lra. destruct (Rle_dec _ _); [lra |].
  unfold saving. rewrite Ep, Epsi. field.
Qed.

Lemma only_past_jump_pays x u : state x -> deferral_gains pi x u -> t < u.
Proof.
  intros [? ?] [Hu Hless]. destruct (zero_or_positive u Hu) as [-> | ?]; [lra |].
  rewrite cost_in_full, cost_by_saving, Hpi in Hless by assumption. destruct (Rle_dec _ _); [| lra].
  unfold saving in Hless. rewrite Ep, Epsi, Ed in *. pose proof (square_nonneg (u - 5 / 4)). nra.
Qed.

Lemma nearer_is_cheaper x u w : state x -> t < w < u -> agent_cost pi x w < agent_cost pi x u.
Proof.
  intros Hx ?. destruct (cost_past_jump x Hx) as (rate & curve & ? & ? & E).
  rewrite (E w), (E u) by lra. apply Rplus_lt_compat_l, Rmult_le_0_lt_compat; nra.
Qed.

Definition jump_threshold : R := (d - saving 0 t v) / t.

(** An action past the jump that gains at each state above the threshold. *)
Definition past_jump (x : R) : R := t + (x - jump_threshold) / 10.

Lemma past_jump_gains x : state x -> jump_threshold < x -> deferral_gains pi x (past_jump x).
Proof.
  intros Hx Habove. destruct (cost_past_jump x Hx) as (rate & curve & ? & ? & E).
  assert (Et : jump_threshold * t = d - saving 0 t v) by (unfold jump_threshold; field; lra).
  assert (0 < jump_threshold).
  { apply lt_div; [lra |]. unfold saving. rewrite Ep, Epsi, Ed. clear E Et. nra. }
  unfold past_jump. set (e := (x - jump_threshold) / 10).
  assert (0 < e <= 0.2) by (destruct Hx; unfold e; lra).
  split; [unfold state; lra |]. rewrite E, (saving_elsewhere x 0) by lra. clear E.
  assert (rate + curve * e < 10 * t) as Hsmall by (clear Et; nra).
  apply (Rmult_lt_compat_l e) in Hsmall; unfold e in *; lra.
Qed.

Lemma gains_above_threshold x : state x ->
  (exists u, deferral_gains pi x u) <-> jump_threshold < x.
Proof.
  intros Hx. split; [| eauto using past_jump_gains].
  destruct (cost_past_jump x Hx) as (rate & curve & ? & ? & E).
  intros [u Hgain]. pose proof (only_past_jump_pays x u Hx Hgain). destruct Hgain as [_ Hless].
  rewrite E, (saving_elsewhere x 0) in Hless by assumption. apply div_lt; [lra |].
  assert (0 < (u - t) * (rate + curve * (u - t))) by (apply Rmult_lt_0_compat; nra). lra.
Qed.

End AgainstAJump.

Lemma limits_at_example :
  1.5549962 < x_inf < 1.5549963 /\ 1.3448631 < nash_line x_inf < 1.3448634.
Proof.
  destruct a_inf_spec as (? & Hfix & _). rewrite Ep in Hfix.
  assert (0.2679491924 < a_tilde_inf < 0.2679491925) by (split; nra).
  assert (1.5549962 < x_inf < 1.5549963).
  { split; apply x_inf_spec; unfold nash_line; rewrite b_by_a, Epsi, ?Ed; lra. }
  split; [assumption |]. unfold nash_line. rewrite b_by_a, Epsi. clear Hfix. split; nra.
Qed.

End ProofIteration.

(** The thresholds are x_inf, then t1, and then t2, which is less than both. *)
Lemma iteration_defers_early :
  exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 27 / 8 /\ exists t1 t2,
  1.55499 < x_inf < 1.555 /\ 1.60798 < t1 < 1.60799 /\ 1.53737 < t2 < 1.53738 /\
  (forall x, state x -> (exists u, deferral_gains threshold_policy x u) <-> t1 < x) /\
  (forall x u, state x -> deferral_gains threshold_policy x u -> x_inf < u /\
     forall w, x_inf < w < u ->
       agent_cost threshold_policy x w < agent_cost threshold_policy x u) /\
  (forall x, state x ->
     (exists u, deferral_gains (fun z => if Rle_dec z t1 then 0 else x_inf) x u) <-> t2 < x) /\
  (exists pi, forall z, t1 < z <= psi -> deferral_gains threshold_policy z (pi z)) /\
  forall pi, (forall z, t1 < z <= psi -> deferral_gains threshold_policy z (pi z)) ->
    forall x, t2 < x <= psi -> exists u, deferral_gains pi x u.
Proof.
  choose_model (1 / 2) 2 (27 / 8). do 3 (split; [assumption |]).
  destruct (limits_at_example Ep Epsi Ed) as [Hx Hline]. destruct a_inf_spec as [Ha _].
  set (t1 := jump_threshold x_inf (nash_line x_inf)). set (t2 := jump_threshold t1 x_inf).
  assert (H1 : 1.6079838 < t1 < 1.6079846).
  { unfold t1, jump_threshold, deferral_saving. rewrite Ep, Epsi, Ed.
    split; [apply lt_div | apply div_lt]; nra. }
  assert (H2 : 1.53737 < t2 < 1.53738).
  { unfold t2, jump_threshold, deferral_saving. rewrite Ep, Epsi, Ed. clearbody t1.
    split; [apply lt_div | apply div_lt]; nra. }
  assert (Hstart : forall u, threshold_policy u =
    if Rle_dec u x_inf then 0 else nash_line x_inf + a_tilde_inf * (u - x_inf)).
  { intros u. unfold threshold_policy, nash_line. destruct (Rle_dec _ _); ring. }
  set (first := fun z => if Rle_dec z t1 then 0 else x_inf).
  assert (Hfirst : forall u, first u = if Rle_dec u t1 then 0 else x_inf + 0 * (u - t1)).
  { intros u. unfold first. destruct (Rle_dec _ _); ring. }
  assert (Hpast : forall x u, state x -> deferral_gains threshold_policy x u -> x_inf < u)
    by (eapply (only_past_jump_pays Ep Epsi Ed); (exact Hstart || lra)).
  assert (Hsecond : forall x, state x -> (exists u, deferral_gains first x u) <-> t2 < x)
    by (apply (gains_above_threshold Ep Epsi Ed _ _ _ 0); (assumption || lra)).
  exists t1, t2. do 3 (split; [lra |]). split; [| split; [| split; [exact Hsecond | split]]].
  - apply (gains_above_threshold Ep Epsi Ed _ _ _ a_tilde_inf); (assumption || lra).
  - intros x u ? ?. split; [eauto |]. intros w.
    apply (nearer_is_cheaper Ep Epsi _ _ (nash_line x_inf) a_tilde_inf); (assumption || lra).
  - exists (past_jump x_inf (nash_line x_inf)). intros z ?.
    apply (past_jump_gains Ep Epsi Ed _ _ _ a_tilde_inf); fold t1; unfold state;
      (assumption || lra).
  - intros pi Hpi x ?. assert (Hstate : state x) by (unfold state; lra).
    destruct (proj2 (Hsecond x Hstate)) as [u Hgain]; [lra |].
    assert (t1 < u) by
      (revert Hstate Hgain; eapply (only_past_jump_pays Ep Epsi Ed); (exact Hfirst || lra)).
    destruct Hgain as [[? ?] Hless]. exists u. split; [now split |].
    assert (x_inf < pi u) by (apply (Hpast u); [now split | apply Hpi; lra]).
    rewrite cost_in_full, cost_by_saving in Hless |- * by lra. unfold first in Hless.
    destruct (Rle_dec u t1); [lra |]. unfold deferral_saving in *. rewrite Ep in *.
    assert (u * x_inf < u * pi u) by (apply Rmult_lt_compat_l; lra). lra.
Qed.
