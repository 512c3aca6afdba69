(** The notions of the theorems on deadlines and bursts. Nothing is proved here. *)

From Deferlab Require Import Problem.

(** * Problems and their costs *)

(** Requests of one size, which come with the chance [p0] after an idle slot and [p1] after a busy
    one. The arrival 1 is a request. *)
Definition one_size_problem (p0 p1 size : R) (kind : waiting_kind) (d : R) (limit : option nat) :=
  {| after_idle := p0; after_busy := p1; sizes := [(size, 1)];
     deadline := limit; waiting := kind; price := d |}.

Definition with_deadline (P : problem) (limit : option nat) : problem :=
  {| after_idle := after_idle P; after_busy := after_busy P; sizes := sizes P;
     deadline := limit; waiting := waiting P; price := price P |}.

(** No allowed schedule costs less than [g] in the long run, and some come as near as one likes. *)
Definition least_cost (P : problem) (g : R) : Prop := least_cost_between P g g.

(** An allowed schedule whose average cost tends to [c]. *)
Definition runs_at (P : problem) (unserved : schedule) (c : R) : Prop :=
  allowed P unserved /\ Un_cv (mean_cost P unserved) c.

(** * The order of service *)

(** While a request is unfinished, no later one has had any service. *)
Definition serves_oldest_first (P : problem) (unserved : schedule) : Prop :=
  forall past age older, (age < older)%nat -> 0 < unserved past older ->
    unserved past age = work P (nth age past O).

(** There is one size, or the waiting cost depends on the total work alone. *)
Definition total_decides (P : problem) : Prop :=
  length (sizes P) = 1%nat \/ waiting P <> FixedFee \/ price P = 0.

(** The cost of a slot that finds the work [x] and leaves the work [u]. Under the fixed fee, the
    number of requests that wait is [u] over their size, rounded up. *)
Definition cost_by_totals (P : problem) (x : R) (arrival : nat) (u : R) : R :=
  (x + work P arrival - u) ^ 2 +
  price P * match waiting P with
            | FixedFee => IZR (1 - up (- (u / work P 1)))
            | LinearCost => u
            | QuadraticCost => u ^ 2
            end.

(** * The reduced state under a deadline of [L] slots

    It is the pending work [x], and the list [recent] of the last L - 1 arrivals. *)

Section ReducedState.
Variables (P : problem) (L : nat).

Definition last_arrivals (past : history) : history := firstn (L - 1) past.

Definition reduced_state (recent : history) (x : R) : Prop :=
  (length recent <= L - 1)%nat /\ 0 <= x <= sum_over recent (work P).

(** A slot may leave no more than it has, and no more than the last L - 1 arrivals brought. *)
Definition may_leave (recent : history) (x : R) (arrival : nat) (u : R) : Prop :=
  0 <= u <= x + work P arrival /\ u <= sum_over (last_arrivals (arrival :: recent)) (work P).

(** The mean of the next slot's cost and of [J] at the state after it. [leave] gives the work that
    the slot leaves, for each arrival. *)
Definition slot_then (J : history -> R -> R) (recent : history) (x : R) (leave : nat -> R) : R :=
  expected P 1 recent (fun next => let arrival := hd O next in
    cost_by_totals P x arrival (leave arrival) + J (last_arrivals next) (leave arrival)).

(** The Bellman inequalities: no choice adds less than [low] to [J], and that of the [rule] adds at
    most [high]. *)
Definition bellman_floor (J : history -> R -> R) (low : R) : Prop :=
  forall recent x leave, reduced_state recent x -> (forall a, may_leave recent x a (leave a)) ->
    low + J recent x <= slot_then J recent x leave.

Definition bellman_ceiling (J : history -> R -> R) (rule : history -> R -> nat -> R) (high : R) :=
  forall recent x, reduced_state recent x ->
    (forall a, may_leave recent x a (rule recent x a)) /\
    slot_then J recent x (rule recent x) <= high + J recent x.

(** The library's operator steps from one request to the next. [amounts] lists the work to leave in
    this slot, and in each idle slot that follows it. [J] is the cost just before a request. *)
Fixpoint amounts_fit (recent : history) (x : R) (arrival : nat) (amounts : list R) : Prop :=
  match amounts with
  | [] => True
  | u :: later =>
      may_leave recent x arrival u /\ amounts_fit (last_arrivals (arrival :: recent)) u O later
  end.

Fixpoint request_then (J : history -> R -> R) recent x arrival (amounts : list R) : R :=
  match amounts with
  | [] => J recent x
  | u :: later =>
      let now := last_arrivals (arrival :: recent) in let idle := arrival_chance P now O in
      cost_by_totals P x arrival u + (1 - idle) * J now u + idle * request_then J now u O later
  end.

(** For one size, TJ has this [value] at the state. After L amounts the system is empty, and waits
    for the next request at no cost. *)
Definition operator_gives (J : history -> R -> R) (recent : history) (x value : R) : Prop :=
  let fit amounts := length amounts = L /\ amounts_fit recent x 1 amounts in
  (exists amounts, fit amounts /\ request_then J recent x 1 amounts = value) /\
  forall amounts, fit amounts -> value <= request_then J recent x 1 amounts.

End ReducedState.

(** * Two slots, with one size *)

(** The schedule in which a request that finds the work [x] defers [pi x]. *)
Fixpoint deferring (pi : R -> R) (past : history) (age : nat) : R :=
  match past, age with
  | 1%nat :: earlier, O => pi (deferring pi earlier O)
  | _, _ => 0
  end.

(** What a request pays that comes after [past], finds [x] and defers [u], if the next one follows
    [pi]. In each slot, a unit of service costs the whole load of that slot. *)
Definition request_bill (P : problem) (pi : R -> R) (past : history) (x u : R) : R :=
  (work P 1 - u) * (work P 1 - u + x) + (if Rlt_dec 0 u then price P else 0) +
  expected P 1 (1%nat :: past) (fun next =>
    u * (u + match next with 1%nat :: _ => work P 1 - pi u | _ => 0 end)).

(** The expected share of the first [n] slots that have a request. *)
Definition busy_share (P : problem) (n : nat) : R :=
  sum_over (seq 1 n) (fun slot =>
    expected P slot [] (fun past => match past with S _ :: _ => 1 | _ => 0 end)) / INR n.

(** * Two particular schedules *)

(** Each request has an equal part served in each of its [L] slots. *)
Definition even_spreading (P : problem) (L : nat) : schedule :=
  fun past age => work P (nth age past O) * INR (L - S age) / INR L.

(** A request moves up one of five rungs, or stays on the top one. An idle slot moves from the top
    to rung 1, and from any other to rung 0. *)
Fixpoint rung (past : history) : nat :=
  match past with
  | [] => 0
  | 1%nat :: earlier => Nat.min (S (rung earlier)) 4
  | _ :: earlier => if Nat.eqb (rung earlier) 4 then 1 else 0
  end.
