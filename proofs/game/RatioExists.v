(** Every equilibrium has a ratio to the optimum, so the bound on ratios leaves none out. *)

From Deferlab Require Import Basics OptimalPolicy Anarchy StaircaseNotions StaircaseCost.

Lemma equilibrium_has_ratio (M : model) pi : equilibrium pi ->
  exists optimal c c', average_cost (following pi) c /\ optimal_policy optimal /\
    average_cost (following optimal) c' /\ 0 < c' /\ equilibrium_ratio (c / c').
Proof.
  ranges. intros Hpi.
  destruct (policy_evaluation pi) as (U & _ & Hc); [intros; now apply Hpi |].
  set (c := p * _) in Hc.
  destruct optimal_policy_exists as [optimal Ho]. pose proof (least_average _ Ho).
  exists optimal, c, (p * optimal_cost). do 3 (split; [assumption |]).
  split; [pose proof optimal_cost_range; nra | now exists pi, optimal, c, (p * optimal_cost)].
Qed.
