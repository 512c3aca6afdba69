(** The model, and every notion that [Statements.v] speaks of. Nothing is proved here.

    A name that is applied to [p psi d] is a formula of the library, from [Formulas.v]. *)

From Coq Require Export Reals List.
From Deferlab Require Export Formulas.
Export ListNotations.
Open Scope R_scope.

(** The paper's parameters. Wherever a model is in scope, [p], [psi] and [d] are its own. *)
Class model := {
  p : R; psi : R; d : R;
  p_range : 0 < p < 1; psi_positive : 0 < psi; d_positive : 0 < d
}.

Section Problem.
Context {M : model}.

(** Pending service, and amounts deferred, lie in [0, psi]. *)
Definition state (x : R) : Prop := 0 <= x <= psi.

Definition fee (u : R) : R := if Rlt_dec 0 u then d else 0.

Definition minimiser (f : R -> R) (u : R) : Prop := state u /\ forall v, state v -> f u <= f v.

Definition least_minimiser (f : R -> R) (u : R) : Prop :=
  minimiser f u /\ forall v, minimiser f v -> u <= v.

(** * Arrivals *)

(** The chance of an event about the next [n] slots. [true] is a slot with a request. *)
Fixpoint chance (n : nat) (event : list bool -> bool) : R :=
  match n with
  | O => if event [] then 1 else 0
  | S n => p * chance n (fun l => event (true :: l)) + (1 - p) * chance n (fun l => event (false ::
    l))
  end.

(** The first of [slots] that starts a run of arrivals is the last. [before] is the slot before. *)
Fixpoint first_start_is_last (before : bool) (slots : list bool) : bool :=
  match slots with
  | [] => false
  | now :: later =>
      if andb now (negb before) then Nat.eqb (length later) 0 else first_start_is_last now later
  end.

(** The chance that a run starts [j] slots after the last one did. *)
Definition cycle_law (j : nat) : R := chance j (first_start_is_last true).

(** * Scheduling slot by slot *)

(** A strategy says how much a request defers, given all earlier slots, the latest first. Those also
    determine the earlier actions. *)
Definition strategy := list bool -> R.

Definition admissible (sigma : strategy) : Prop := forall past, state (sigma past).

Definition pending (sigma : strategy) (past : list bool) : R :=
  match past with true :: earlier => sigma earlier | _ => 0 end.

(** The strategy that applies the policy [pi] to the pending service. *)
Fixpoint following (pi : R -> R) (past : list bool) : R :=
  pi (match past with true :: earlier => following pi earlier | _ => 0 end).

(** The expected cost of the next [n] slots. *)
Fixpoint total_cost (sigma : strategy) (n : nat) (past : list bool) : R :=
  match n with
  | O => 0
  | S n =>
      p * ((psi + pending sigma past - sigma past) ^ 2 + fee (sigma past)
           + total_cost sigma n (true :: past))
      + (1 - p) * (pending sigma past ^ 2 + total_cost sigma n (false :: past))
  end.

Definition average_cost (sigma : strategy) (c : R) : Prop :=
  Un_cv (fun n => total_cost sigma n [] / INR n) c.

(** * The Bellman equation *)

Definition bellman (J : R -> R) (x u : R) : R :=
  (psi + x - u) ^ 2 + fee u + p * J u + (1 - p) * u ^ 2.

(** [J] is bounded, and at each state it is the least value of the right side [step]. *)
Definition solves (step : (R -> R) -> R -> R -> R) (J : R -> R) : Prop :=
  (exists bound, forall x, state x -> - bound <= J x <= bound) /\
  forall x, state x -> exists u, minimiser (step J x) u /\ J x = step J x u.

Definition solution : (R -> R) -> Prop := solves bellman.

Definition optimal_action (x u : R) : Prop := exists J, solution J /\ minimiser (bellman J x) u.

(** The paper's pi*. At a tie it takes the smaller action. *)
Definition optimal_policy (pi : R -> R) : Prop :=
  exists J, solution J /\ forall x, state x -> least_minimiser (bellman J x) (pi x).

(** The objective of Lemma 3.2. *)
Definition one_step (a b c x u : R) : R := (psi + x - u) ^ 2 + fee u + a * u ^ 2 + b * u + c.

(** * The sequences of Section 3, and the approximate policy *)

Fixpoint bar (k : nat) : R * R :=
  match k with
  | O => (a_bar_first p psi d, b_bar_first p psi d)
  | S k => (a_bar_step p psi d (fst (bar k)) (snd (bar k)),
    b_bar_step p psi d (fst (bar k)) (snd (bar k)))
  end.
Definition a_bar (k : nat) : R := fst (bar k).
Definition b_bar (k : nat) : R := snd (bar k).
Definition a_bar_inf : R := a_bar_limit p psi d.
Definition b_bar_inf : R := b_bar_limit p psi d.
Definition theta (a b : R) : R := threshold p psi d a b.
Definition line (a b x : R) : R := one_step_rule p psi d a b x.

Definition approximate_policy (x : R) : R :=
  if Rlt_dec psi (never_defer_bound p psi d) then 0
  else if Rlt_dec (always_defer_bound p psi d) psi then line a_bar_inf b_bar_inf x
  else if Rle_dec x (theta a_bar_inf b_bar_inf) then 0
  else line a_bar_inf b_bar_inf x.

(** * Plans: defer [n] times and then never again, or defer for ever *)

Inductive plan := Finite (n : nat) | Forever.

Definition longer (m : plan) : plan :=
  match m with Finite n => Finite (S n) | Forever => Forever end.

(** The three numbers that the library keeps for a finite plan, given to one of its formulas. *)
Fixpoint on_plan {A : Type} (n : nat) (formula : R -> R -> R -> A) : A :=
  match n with
  | O => formula (first_D p psi d) (first_T p psi d) (first_G p psi d)
  | S n => on_plan n (fun D T G =>
      formula (next_D p psi d D T G) (next_T p psi d D T G) (next_G p psi d D T G))
  end.

Definition plan_action (m : plan) (x : R) : R :=
  match m with
  | Finite n => on_plan n (fun D T G => plan_rule p psi d D T G x)
  | Forever => forever_rule p psi d x
  end.

Definition plan_cost (m : plan) (x : R) : R :=
  psi ^ 2 / (1 - p) +
  match m with
  | Finite n => on_plan n (fun D T G => plan_relative_cost p psi d D T G x)
  | Forever => forever_relative_cost p psi d x
  end.

(** * The game *)

(** What an agent pays who finds [x] and defers [u], if the next one follows [pi]. *)
Definition agent_cost (pi : R -> R) (x u : R) : R :=
  (psi - u) * (psi - u + x) + u * (u + p * (psi - pi u)) + fee u.

Definition equilibrium (pi : R -> R) : Prop :=
  forall x, state x -> minimiser (agent_cost pi x) (pi x).

(** Index 0 here is the paper's index -1. *)
Fixpoint tilde (k : nat) : R * R :=
  match k with
  | O => (a_tilde_first p psi d, b_tilde_first p psi d)
  | S k => (a_tilde_step p psi d (fst (tilde k)) (snd (tilde k)),
            b_tilde_step p psi d (fst (tilde k)) (snd (tilde k)))
  end.
Definition a_tilde (k : nat) : R := fst (tilde k).
Definition b_tilde (k : nat) : R := snd (tilde k).
Definition a_tilde_inf : R := a_tilde_limit p psi d.
Definition b_tilde_inf : R := b_tilde_limit p psi d.
Definition x_inf : R := nash_threshold p psi d.
Definition nash_line (x : R) : R := a_tilde_inf * x + b_tilde_inf.

(** The policy of Proposition 4.1. *)
Definition threshold_policy (x : R) : R := if Rle_dec x x_inf then 0 else nash_line x.

(** An equilibrium that acts as Theorem 4.1 says. *)
Definition described_equilibrium (pi : R -> R) : Prop :=
  equilibrium pi /\
  (0 <= x_inf -> forall past, following pi past = 0) /\
  (x_inf < 0 -> forall x, state x -> pi x = threshold_policy x).

(** The average cost of such an equilibrium, over that of the optimal policy. *)
Definition price_of_anarchy (ratio : R) : Prop :=
  exists selfish optimal c c',
    described_equilibrium selfish /\ average_cost (following selfish) c /\
    optimal_policy optimal /\ average_cost (following optimal) c' /\ ratio = c / c'.

(** * The draft's quadratic waiting cost *)

(** The draft charges d x^2 in the slot that serves [x]. *)
Definition draft_bellman (J : R -> R) (x u : R) : R :=
  (x + psi - u) ^ 2 + d * x ^ 2 + p * J u + (1 - p) * u ^ 2 * (1 + d).

Definition draft_agent_cost (pi : R -> R) (x u : R) : R :=
  (psi - u) * (psi - u + x) + u * (u + p * (psi - pi u)) + d * u ^ 2.

End Problem.

(** * Any problem: several sizes, a deadline, bursts, and any of the three waiting costs *)

Inductive waiting_kind := FixedFee | LinearCost | QuadraticCost.

Record problem := {
  (** The chance of a request in the slot after an idle one, and after a busy one. *)
  after_idle : R; after_busy : R;
  (** Each size, with its share of the requests. *)
  sizes : list (R * R);
  (** The slots that a request has, that of its arrival included. [None] is no deadline. *)
  deadline : option nat;
  waiting : waiting_kind;
  (** The paper's d. *)
  price : R
}.

Definition sum_over {A : Type} (items : list A) (term : A -> R) : R :=
  fold_right (fun item sum => term item + sum) 0 items.

Definition well_posed (P : problem) : Prop :=
  0 <= after_idle P <= 1 /\ 0 <= after_busy P <= 1 /\ 0 <= price P /\ deadline P <> Some O /\
  Forall (fun entry => 0 < fst entry /\ 0 <= snd entry) (sizes P) /\ sum_over (sizes P) snd = 1.

(** An arrival is 0 for an idle slot, and i for a request of the i-th size. A history lists the
    arrivals so far, the latest first. Before the first slot the system is empty and idle. *)
Definition history := list nat.

Definition work (P : problem) (arrival : nat) : R :=
  match arrival with O => 0 | S i => fst (nth i (sizes P) (0, 0)) end.

Definition arrival_chance (P : problem) (past : history) (arrival : nat) : R :=
  let busy := match past with S _ :: _ => after_busy P | _ => after_idle P end in
  match arrival with O => 1 - busy | S i => busy * snd (nth i (sizes P) (0, 0)) end.

(** The mean of [f] over the histories that continue [past] by [n] slots. *)
Fixpoint expected (P : problem) (n : nat) (past : history) (f : history -> R) : R :=
  match n with
  | O => f past
  | S n => sum_over (seq 0 (S (length (sizes P))))
             (fun arrival => arrival_chance P past arrival * expected P n (arrival :: past) f)
  end.

(** [unserved past age] is the work that is left, at the end of the latest slot of [past], of the
    request that came [age] slots before that slot. So a schedule may serve the requests in any
    order, and may use the whole past. *)
Definition schedule := history -> nat -> R.

(** A request starts with its size, its work never grows, and none is left at its deadline. *)
Definition feasible (P : problem) (unserved : schedule) : Prop :=
  (forall age, unserved [] age = 0) /\
  (forall arrival past, 0 <= unserved (arrival :: past) O <= work P arrival) /\
  (forall arrival past age, 0 <= unserved (arrival :: past) (S age) <= unserved past age) /\
  (forall slots past age, deadline P = Some slots -> (slots <= S age)%nat -> unserved past age = 0).

Definition backlog (unserved : schedule) (past : history) : R :=
  sum_over (seq 0 (length past)) (unserved past).

Definition unfinished (unserved : schedule) (past : history) : R :=
  sum_over (seq 0 (length past)) (fun age => if Rlt_dec 0 (unserved past age) then 1 else 0).

(** The cost of the latest slot of a history: the square of the work served, and the waiting. *)
Definition slot_cost (P : problem) (unserved : schedule) (slots : history) : R :=
  match slots with
  | [] => 0
  | arrival :: past =>
      (backlog unserved past + work P arrival - backlog unserved slots) ^ 2 +
      price P * match waiting P with
                | FixedFee => unfinished unserved slots
                | LinearCost => backlog unserved slots
                | QuadraticCost => backlog unserved slots ^ 2
                end
  end.

(** The expected cost of the first [n] slots, for each slot. *)
Definition mean_cost (P : problem) (unserved : schedule) (n : nat) : R :=
  sum_over (seq 1 n) (fun slot => expected P slot [] (slot_cost P unserved)) / INR n.

(** A feasible schedule that serves all the work in the long run. Under a deadline each one does. *)
Definition allowed (P : problem) (unserved : schedule) : Prop :=
  feasible P unserved /\
  (deadline P = None -> Un_cv (fun n => expected P n [] (backlog unserved) / INR n) 0).

(** Bounds on the long-run average cost of a schedule, which need not have a limit. *)
Definition costs_at_least (P : problem) (unserved : schedule) (low : R) : Prop :=
  forall eps, 0 < eps -> exists N, forall n, (N <= n)%nat -> low - eps < mean_cost P unserved n.

Definition costs_at_most (P : problem) (unserved : schedule) (high : R) : Prop :=
  forall eps, 0 < eps -> exists N, forall n, (N <= n)%nat -> mean_cost P unserved n < high + eps.

(** The least long-run average cost lies from [low] to [high]. *)
Definition least_cost_between (P : problem) (low high : R) : Prop :=
  (forall unserved, allowed P unserved -> costs_at_least P unserved low) /\
  forall eps, 0 < eps -> exists unserved, allowed P unserved /\ costs_at_most P unserved (high + eps).
