(** The parts of the statements on the figures put together, and models for their hypotheses. *)

From Deferlab Require Import Basics OptimalPolicy GameSequences Existence Instances FigureNotions
  FigureBorder FullLoad RunStates FigureShapes FigureEquilibria.

Lemma figure_1 {M : model} pi : psi = 2 -> d = 1 -> optimal_policy pi ->
  (p = 1 / 2 ->
     always_defer_bound p psi d < psi /\ forall x, state x -> pi x = approximate_policy x) /\
  (p = 7 / 10 -> exists t, 43 / 100 < t < 45 / 100 /\ pi 0 = 0 /\ steepens_at pi 0 0 0 [t] /\
     theta a_bar_inf b_bar_inf < t /\ forall x, t < x <= psi -> pi x = approximate_policy x) /\
  (p = 17 / 20 -> exists t0 t1 t2,
     111 / 100 < t0 < 112 / 100 /\ 160 / 100 < t1 < 161 / 100 /\ 196 / 100 < t2 < 197 / 100 /\
     pi 0 = 0 /\ steepens_at pi 0 0 0 [t0; t1; t2]) /\
  forall x, state x -> pi x <= approximate_policy x.
Proof.
  intros. split; [now apply shape_at_50 |]. split; [now apply shape_at_70 |].
  split; [now apply shape_at_85 |]. intros. now apply approximation_defers_more.
Qed.

Lemma figure_2 (M : model) optimal selfish :
  plotted_model -> optimal_policy optimal -> described_equilibrium selfish ->
  (x_inf < 0 /\ (forall x, state x -> selfish x = a_tilde_inf * x + b_tilde_inf) /\
   (p = 17 / 20 -> optimal 1 = 0 /\ 1 < selfish 1)) /\
  forall (M' : model) optimal' selfish', @plotted_model M' -> @p M <> @p M' ->
    @optimal_policy M' optimal' -> @described_equilibrium M' selfish' ->
    exists small large,
      @policy_distance M selfish selfish' small /\ @policy_distance M optimal optimal' large /\
      small < large.
Proof.
  intros. split; [now apply plotted_policies | intros; now apply (equilibria_move_less M M')].
Qed.

Lemma figure_4_at_full_load (M : model) : psi = 2 /\ d = 1 \/ psi = 5 / 2 /\ d = 3 / 2 ->
  let selfish x := a_tilde_limit 1 psi d * x + b_tilde_limit 1 psi d in
  nash_threshold 1 psi d < 0 /\ full_load_equilibrium selfish /\
  full_load_average (run_state selfish) (psi ^ 2 + d) /\
  full_load_optimum (fun _ => 0) (psi ^ 2) /\ (psi ^ 2 + d) / psi ^ 2 = 1 + d / psi ^ 2.
Proof.
  intros Hset. assert (d <= psi ^ 2 / 4) by (destruct Hset as [[-> ->] | [-> ->]]; lra).
  split; [now apply full_load_threshold |]. split; [now apply line_is_full_load_equilibrium |].
  split; [now apply full_load_line_average |]. split; [apply never_deferring_is_optimal |].
  field. lra.
Qed.

Lemma figure_hypotheses :
  (forall p0 psi0 d0, 0 < p0 < 1 -> 0 < psi0 -> 0 < d0 ->
     exists M : model, p = p0 /\ psi = psi0 /\ d = d0 /\
       exists optimal selfish, optimal_policy optimal /\ described_equilibrium selfish) /\
  (exists (M : model) optimal selfish,
     optimal_policy optimal /\ 0 < optimal 0 /\ described_equilibrium selfish /\ 0 < selfish 0) /\
  exists M : model, never_defer_bound p psi d <= psi <= always_defer_bound p psi d /\
    theta a_bar_inf b_bar_inf < psi.
Proof.
  split; [| split].
  - intros p0 psi0 d0 ? ? ?. choose_model p0 psi0 d0. do 3 (split; [assumption |]).
    destruct optimal_policy_exists, described_exists. eauto.
  - choose_model (1 / 2) 2 1. assert (Hplotted : plotted_model) by (unfold plotted_model; auto).
    destruct optimal_policy_exists as [optimal Ho], described_exists as [selfish Hs].
    exists optimal, selfish. pose proof (plotted_optimum Hplotted _ Ho).
    rewrite (plotted_equilibrium Hplotted selfish 0 Hs state_zero). destruct a_inf_spec as [? _].
    split; [assumption |]. split; [lra |]. split; [assumption | lra].
  - choose_model (7 / 10) 2 1. destruct optimal_policy_exists as [pi Hpi].
    destruct (shape_at_70 Epsi Ed pi Hpi Ep) as (t & ? & _ & _ & ? & _).
    pose proof (deferring_can_pay Epsi Ed). pose proof (fee_above_border Epsi Ed).
    pose proof always_bound_spec. lra.
Qed.
