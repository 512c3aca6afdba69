(** The notions for the paper's description of an agent's choice. Nothing is proved here. *)

From Deferlab Require Import Problem.

Section GameNotions.
Context {M : model}.

(** [c] is the minimum of [f] on [0, psi]. *)
Definition least_value (f : R -> R) (c : R) : Prop := exists u, minimiser f u /\ c = f u.

(** The cost of deferring [u] from [x], if the next agent follows [pi]. As in the paper it has the
    fee even at u = 0. *)
Definition deferring_cost (pi : R -> R) (x u : R) : R :=
  (psi - u) * (psi - u + x) + u * (u + p * (psi - pi u)) + d.

(** The paper's condition for an equilibrium, with [bar] as the cost to beat. An agent takes a
    cheapest deferral if some deferral costs less than [bar], and serves in full otherwise. *)
Definition defers_when_below (bar pi : R -> R) : Prop :=
  forall x, state x ->
    let worthwhile := exists u, state u /\ deferring_cost pi x u < bar x in
    (worthwhile -> minimiser (deferring_cost pi x) (pi x)) /\ (~ worthwhile -> pi x = 0).

(** What an agent pays who finds [x] and defers [u], if no request follows. *)
Definition last_agent_cost (x u : R) : R := (psi - u) * (psi - u + x) + u ^ 2 + fee u.

(** [pi k] is a best strategy of an agent with at most [k] successors. Ties may go either way. *)
Definition game_stages (pi : nat -> R -> R) : Prop :=
  forall x, state x ->
    minimiser (last_agent_cost x) (pi O x) /\
    forall k, minimiser (agent_cost (pi k) x) (pi (S k) x).

(** [c] is the least state from which [pi] defers. *)
Definition starts_deferring_at (c : R) (pi : R -> R) : Prop :=
  (forall x, 0 <= x < c -> pi x = 0) /\ 0 < pi c.

End GameNotions.
