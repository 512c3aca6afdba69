(** Particular models: the counterexamples, and one for each hypothesis. *)

From Deferlab Require Import Basics OptimalPolicy GameSequences Equilibria Existence Anarchy.

(** Gives the model with these parameters as a witness, and keeps their values as equations. *)
Ltac choose_model p0 psi0 d0 :=
  let M := fresh "M" in
  assert (exists M : model, p = p0 /\ psi = psi0 /\ d = d0) as (M & Ep & Epsi & Ed)
    by (unshelve eexists (Build_model p0 psi0 d0 _ _ _); [lra .. | auto]);
  exists M.

Lemma early_deferral : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 27 / 8 /\
  exists pi x, equilibrium pi /\ state x /\ x < x_inf /\ 0 < pi x.
Proof.
  choose_model (1 / 2) 2 (27 / 8). do 3 (split; [assumption |]).
  destruct step_equilibrium as [Hstep ?]; trivial.
  eexists. exists (3 / 2). split; [exact Hstep |]. unfold state. cbv beta.
  destruct (Rle_dec _ _); lra.
Qed.

Lemma not_unique : exists M : model, p = 17 / 20 /\ psi = 2 /\ d = 5 / 2 /\
  equilibrium (fun _ => 0) /\ equilibrium threshold_policy /\ 0 < threshold_policy psi.
Proof. choose_model (17 / 20) 2 (5 / 2). auto using both_equilibria. Qed.

Section AtOneHalf.
Context {M : model}.
Hypothesis Ep : p = 1 / 2.
Hypothesis Epsi : psi = 2.

Lemma a_at_one_half : 267 / 1000 < a_tilde_inf < 268 / 1000.
Proof. destruct a_inf_spec as (? & Hfix & _). rewrite Ep in Hfix. split; nra. Qed.

Lemma fixed_point_at_one_half : 5 / 4 < b_tilde_inf / (1 - a_tilde_inf) < 13 / 10.
Proof.
  pose proof a_at_one_half. rewrite b_by_a, Epsi. split; [apply lt_div | apply div_lt]; lra.
Qed.

Lemma border_at_one_half : 1 < always_defer_border p psi d < 2.
Proof.
  pose proof s_range. unfold always_defer_border. fold s. rewrite Ep, Epsi.
  split; [apply lt_div | apply div_lt]; lra.
Qed.

End AtOneHalf.

Lemma hypotheses_can_be_met :
  (exists M : model, psi < never_defer_bound p psi d) /\
  (exists M : model, always_defer_bound p psi d < psi) /\
  (exists M : model, psi <= always_defer_bound p psi d /\ always_defer_border p psi d <= d /\
     exists x, state x /\ approximate_policy x = 0) /\
  (exists M : model, admissible (fun _ => 0) /\ exists a b, 0 <= a /\ psi <= a * psi + b / 2) /\
  (exists (M : model) a b, 0 <= a /\ 0 <= b /\ a * psi + b / 2 < Rmin psi (theta a b)) /\
  (exists M : model, x_inf < 0) /\
  (exists M : model, 0 < x_inf <= b_tilde_inf / (1 - a_tilde_inf) /\
     exists pi, equilibrium pi /\ forall u, state u -> pi u <= nash_line u) /\
  exists M : model, b_tilde_inf / (1 - a_tilde_inf) < x_inf /\ d < psi ^ 2 /\
     corner p psi d <= lone_threshold p psi d.
Proof.
  repeat split.
  - choose_model (1 / 2) 2 5. apply never_bound_spec. unfold never_defer_border. rewrite Ep, Epsi.
    lra.
  - choose_model (1 / 2) 2 1. apply always_bound_spec. pose proof border_at_one_half. lra.
  - choose_model (1 / 2) 2 2. pose proof border_at_one_half. pose proof always_bound_spec.
    pose proof theta_sign.
    do 2 (split; [lra |]). exists 0. split; [apply state_zero |]. unfold approximate_policy.
    repeat destruct (Rlt_dec _ _); try destruct (Rle_dec _ _); lra.
  - choose_model (1 / 2) 2 1. split; [intros _; apply state_zero | exists 1, 0; lra].
  - choose_model (1 / 2) 2 5. exists 0, 0. do 2 (split; [lra |]). apply Rmin_glb_lt; [lra |].
    unfold theta, threshold. enough (2 < sqrt (d * (1 + 0))) by lra. apply lt_root; lra.
  - choose_model (1 / 2) 2 1. apply agents_defer. pose proof a_at_one_half. rewrite Ep, Epsi. lra.
  - choose_model (1 / 2) 2 2. pose proof (a_at_one_half Ep).
    pose proof (fixed_point_at_one_half Ep Epsi).
    assert (0 < x_inf < 1) by (split; apply x_inf_spec; unfold nash_line; rewrite b_by_a, Epsi, ?Ed;
      nra).
    split; [lra |]. exists threshold_policy. split; [apply threshold_equilibrium; lra |].
    intros u Hu. pose proof (line_inside u Hu). unfold threshold_policy.
    destruct (Rle_dec _ _); lra.
  - choose_model (1 / 2) 2 (27 / 8). destruct step_equilibrium as [_ ?]; trivial.
    pose proof (fixed_point_at_one_half Ep Epsi). assert (Hd : d < psi ^ 2) by (rewrite Epsi; lra).
    destruct (corner_spec Hd) as [[_ ?] _]. destruct lone_threshold_spec as [Hpos Hlone].
    do 2 (split; [lra |]). set (x0 := lone_threshold p psi d) in *. rewrite Ep, Epsi, Ed in Hlone.
    rewrite Ep, Epsi in Hpos. assert (2 < x0) by (clear - Hlone Hpos; nra). lra.
Qed.
