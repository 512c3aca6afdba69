(** The notions of the linear waiting cost, under which deferring [u] costs d u. *)

From Deferlab Require Import Problem.

Section LinearNotions.
Context {M : model}.

(** [bellman], with d u in place of the fee. *)
Definition linear_bellman (J : R -> R) (x u : R) : R :=
  (psi + x - u) ^ 2 + d * u + p * J u + (1 - p) * u ^ 2.

(** At each state, [pi] takes the only best action against each bounded solution. *)
Definition only_linear_optimum (pi : R -> R) : Prop :=
  forall J x u, solves linear_bellman J -> state x ->
    (minimiser (linear_bellman J x) u <-> u = pi x).

(** The c of the claim. *)
Definition linear_drift : R := (1 - p) * psi - d / 2.

(** The first deferral of the plan with [n] deferrals: [plan_rule], with c for (1 - p) psi. *)
Definition linear_plan (n : nat) (x : R) : R :=
  on_plan n (fun D T G => (D * x + linear_drift * (T + G)) / (1 + (1 - p) * T + D)).

(** The state at which that plan takes over: -c T(n-1), in the letters of the docs. *)
Definition linear_border (n : nat) : R := on_plan n (fun D T _ => - linear_drift * (T + D)).

(** The model as a [problem]: independent arrivals of one size, each with two slots. *)
Definition linear_problem : problem :=
  {| after_idle := p; after_busy := p; sizes := [(psi, 1)]; deadline := Some 2%nat;
     waiting := LinearCost; price := d |}.

(** [agent_cost], with d u in place of the fee. *)
Definition linear_agent_cost (pi : R -> R) (x u : R) : R :=
  (psi - u) * (psi - u + x) + u * (u + p * (psi - pi u)) + d * u.

Definition is_linear_equilibrium (pi : R -> R) : Prop :=
  forall x, state x -> minimiser (linear_agent_cost pi x) (pi x).

End LinearNotions.
