(** The notions for the paper's figures, and for the excess cost. Nothing is proved here. *)

From Deferlab Require Import Problem.

(** The state that the request of index [k] in a run of arrivals finds: the paper's y_k. *)
Fixpoint run_state (pi : R -> R) (k : nat) : R :=
  match k with O => 0 | S k => pi (run_state pi k) end.

Section FigureNotions.
Context {M : model}.

(** * The cost of a policy from each state *)

(** [U] is bounded, and solves the Bellman equation with the action of [pi] in place of the best. *)
Definition cost_of_policy (pi U : R -> R) : Prop :=
  (exists bound, forall x, state x -> - bound <= U x <= bound) /\
  forall x, state x -> U x = bellman U x (pi x).

(** * The law of pending service *)

(** The last of [slots] has a request, and the service that it finds pending passes [test]. *)
Definition last_request_finds (pi : R -> R) (test : R -> bool) (slots : list bool) : bool :=
  match rev slots with true :: past => test (pending (following pi) past) | _ => false end.

(** The expected number of such requests in the first n + 1 slots, over that of all requests, tends
    to [share]. *)
Definition share_of_requests (pi : R -> R) (test : R -> bool) (share : R) : Prop :=
  Un_cv (fun n => sum_f_R0 (fun i => chance (S i) (last_request_finds pi test)) n / (p * INR (S n)))
    share.

(** * The shapes of policies *)

(** The parameters of Figures 1 and 2. *)
Definition plotted_model : Prop := psi = 2 /\ d = 1 /\ (p = 1 / 2 \/ p = 7 / 10 \/ p = 17 / 20).

(** Above [from], [pi] follows the given line up to the first of [jumps]. At each of those it jumps
    up to a steeper line, and it follows the last line up to psi. No piece is empty. *)
Fixpoint steepens_at (pi : R -> R) (from slope intercept : R) (jumps : list R) : Prop :=
  let upto := hd psi jumps in
  from < upto /\ (forall x, from < x <= upto -> pi x = slope * x + intercept) /\
  match jumps with
  | [] => True
  | t :: later => exists slope' intercept',
      slope < slope' /\ slope * t + intercept < slope' * t + intercept' /\
      steepens_at pi t slope' intercept' later
  end.

(** The supremum, over all states, of the distance between the actions of two policies. *)
Definition policy_distance (pi pi' : R -> R) : R -> Prop :=
  is_lub (fun gap => exists x, state x /\ gap = Rabs (pi x - pi' x)).

(** * Full load: p = 1

    These take psi and d from the model, and ignore its p. Every slot has a request, so a way to
    schedule is just the sequence [y] of the amounts that they find pending. *)

Definition full_load_schedule (y : nat -> R) : Prop := y O = 0 /\ forall k, state (y k).

(** The cost of the first [n] slots. *)
Fixpoint full_load_total (y : nat -> R) (n : nat) : R :=
  match n with
  | O => 0
  | S k => full_load_total y k + (psi + y k - y (S k)) ^ 2 + fee (y (S k))
  end.

Definition full_load_average (y : nat -> R) (c : R) : Prop :=
  full_load_schedule y /\ Un_cv (fun n => full_load_total y n / INR n) c.

(** [y] costs [c] a slot, and in the long run no schedule costs less. *)
Definition full_load_optimum (y : nat -> R) (c : R) : Prop :=
  full_load_average y c /\
  forall eps, 0 < eps -> exists N, forall n y',
    (N <= n)%nat -> full_load_schedule y' -> c - eps < full_load_total y' n / INR n.

(** [equilibrium], with 1 for p in [agent_cost]. *)
Definition full_load_equilibrium (pi : R -> R) : Prop :=
  forall x, state x ->
    minimiser (fun u => (psi - u) * (psi - u + x) + u * (u + (psi - pi u)) + fee u) (pi x).

End FigureNotions.
