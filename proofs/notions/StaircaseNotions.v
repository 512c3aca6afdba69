(** The notions for equilibria other than the paper's. Nothing is proved here. *)

From Deferlab Require Import Problem.

Section StaircaseNotions.
Context {M : model}.

(** The paper's rule for ties: an agent defers only if that is strictly cheaper than serving in
    full. *)
Definition keeps_tie_rule (pi : R -> R) : Prop :=
  forall x, state x -> 0 < pi x -> agent_cost pi x (pi x) < agent_cost pi x 0.

(** The average cost of some symmetric equilibrium, from an empty system, over that of the optimal
    policy. *)
Definition equilibrium_ratio (ratio : R) : Prop :=
  exists selfish optimal c c',
    equilibrium selfish /\ average_cost (following selfish) c /\
    optimal_policy optimal /\ average_cost (following optimal) c' /\ ratio = c / c'.

End StaircaseNotions.
