(** The k-stage problems, value iteration, and other rules for the fee. Nothing is proved here. *)

From Deferlab Require Import Problem.

Section StageNotions.
Context {M : model}.

(** * The k-stage problems *)

(** The expected cost of a run of arrivals whose first request finds [x], if its requests defer
    these amounts in turn. The run is cut off after the last, and what is left is then served. *)
Fixpoint cut_run_cost (x : R) (deferrals : list R) : R :=
  match deferrals with
  | [] => x ^ 2
  | u :: later => (psi + x - u) ^ 2 + fee u + p * cut_run_cost u later + (1 - p) * u ^ 2
  end.

(** [V n] is the least cost of a run that is cut off after [n] requests. So [V (S k)] is the paper's
    J_k, and [V 0] is its J_-1. *)
Definition stage_costs (V : nat -> R -> R) : Prop :=
  forall n x, state x ->
    (exists us, length us = n /\ Forall state us /\ V n x = cut_run_cost x us) /\
    forall us, length us = n -> Forall state us -> V n x <= cut_run_cost x us.

(** The paper's pi_k, the best first action behind J_k. At a tie it takes the smaller action. *)
Definition stage_policy (k : nat) (pi : R -> R) : Prop :=
  exists V, stage_costs V /\ forall x, state x -> least_minimiser (bellman (V k) x) (pi x).

(** The coefficients of p J_0(u) + (1 - p) u^2 where the last request serves in full (10), and where
    it defers (11). *)
Definition a_10 : R := a_bar 0.
Definition b_10 : R := b_bar 0.
Definition c_10 : R := p * psi ^ 2.
Definition a_11 : R := a_bar_step p psi d 1 0.
Definition b_11 : R := b_bar_step p psi d 1 0.
Definition c_11 : R := p * (psi ^ 2 / 2 + d).

(** Finitely many cuts divide [0, psi] into intervals, and [holds lo hi] is true within each. *)
Definition piece_by_piece (holds : R -> R -> Prop) : Prop :=
  exists cuts : list R, forall lo hi,
    0 <= lo < hi -> hi <= psi -> (forall c, In c cuts -> c <= lo \/ hi <= c) -> holds lo hi.

(** * Value iteration *)

Definition infimum_on_states (f : R -> R) (y : R) : Prop :=
  (forall u, state u -> y <= f u) /\ forall z, (forall u, state u -> z <= f u) -> z <= y.

(** Each function is the right side of the Bellman equation for the one before. From an arbitrary
    start no action need attain the least value, so this takes the infimum. *)
Definition value_iterates (W : nat -> R -> R) : Prop :=
  forall n x, state x -> infimum_on_states (bellman (W n) x) (W (S n) x).

(** * Other rules for the fee *)

(** [bellman] with the fee paid whatever is deferred, as in the paper's fictitious problem. *)
Definition bellman_fee_paid (J : R -> R) (x u : R) : R :=
  (psi + x - u) ^ 2 + d + p * J u + (1 - p) * u ^ 2.

(** [total_cost], if a request that is given the service v at once pays [charge v]. *)
Fixpoint charged_cost (charge : R -> R) (sigma : strategy) (n : nat) (past : list bool) : R :=
  match n with
  | O => 0
  | S n =>
      let v := psi - sigma past in
      p * ((pending sigma past + v) ^ 2 + charge v + charged_cost charge sigma n (true :: past))
      + (1 - p) * (pending sigma past ^ 2 + charged_cost charge sigma n (false :: past))
  end.

Definition charged_average (charge : R -> R) (sigma : strategy) (c : R) : Prop :=
  Un_cv (fun n => charged_cost charge sigma n [] / INR n) c.

(** Under that charge [sigma] costs [c] a slot in the long run, and no strategy costs less. *)
Definition best_under_charge (charge : R -> R) (sigma : strategy) (c : R) : Prop :=
  admissible sigma /\ charged_average charge sigma c /\
  forall eps, 0 < eps -> exists N, forall n other,
    (N <= n)%nat -> admissible other -> c - eps < charged_cost charge other n [] / INR n.

End StageNotions.
