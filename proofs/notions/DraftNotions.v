(** The notions of the draft on a quadratic waiting cost. Nothing is proved here. *)

From Deferlab Require Import Problem.

Section Draft.
Context {M : model}.

(** * The draft's sequences *)

Fixpoint a_star (k : nat) : R :=
  match k with O => 1 + d | S k => 1 + d - p / (1 + a_star k) end.

Fixpoint b_star (k : nat) : R :=
  match k with O => 0 | S k => p * (2 * a_star k * psi + b_star k) / (1 + a_star k) end.

(** In these two, index 0 is the draft's index -1. *)
Fixpoint a_prime (k : nat) : R :=
  match k with O => 0 | S k => 1 / (2 * (2 + d - p * a_prime k)) end.

Fixpoint b_prime (k : nat) : R :=
  match k with
  | O => 0
  | S k => ((2 - p) * psi + p * b_prime k) / (2 * (2 + d - p * a_prime k))
  end.

(** * Several sizes

    [demands] lists each size with the chance that a slot brings it. Here [psi] is the largest size,
    and [p] the chance of any request. *)

Definition size_mixture (demands : list (R * R)) : Prop :=
  (forall size rate, In (size, rate) demands -> 0 < size <= psi /\ 0 < rate) /\
  In psi (map fst demands) /\ sum_over demands snd = p.

(** [later u] is all that deferring [u] will cost: the waiting, and the rest of the run. *)
Definition best_deferral (later : R -> R) (size x u : R) : Prop :=
  0 <= u <= size /\
  forall v, 0 <= v <= size -> (size + x - u) ^ 2 + later u <= (size + x - v) ^ 2 + later v.

(** One step of value iteration, when deferring [x] costs [wait x]. Under the wait d x^2, [next x]
    is the draft's sum of p_j J(psi_j, x) and (1 - p) (1 + d) x^2. *)
Definition one_stage_more (wait : R -> R) (demands : list (R * R)) (later next : R -> R) : Prop :=
  forall x, state x -> exists u : R -> R,
    (forall size, In size (map fst demands) -> best_deferral later size x (u size)) /\
    next x = wait x + (1 - p) * x ^ 2 +
             sum_over demands
               (fun '(size, rate) => rate * ((size + x - u size) ^ 2 + later (u size))).

(** The later cost in the k-stage problem, in which at most [k] more requests come. *)
Fixpoint later_in_stage (wait : R -> R) (demands : list (R * R)) (k : nat) (later : R -> R) :=
  match k with
  | O => forall u, state u -> later u = (1 + d) * u ^ 2
  | S k => exists last, later_in_stage wait demands k last /\ one_stage_more wait demands last later
  end.

(** [pi size x] is the one best action of the k-stage problem, for each size and each state. *)
Definition policy_of_stage (wait : R -> R) (demands : list (R * R)) (k : nat) (pi : R -> R -> R) :=
  (exists later, later_in_stage wait demands k later) /\
  forall later size x u, later_in_stage wait demands k later -> In size (map fst demands) ->
    state x -> (best_deferral later size x u <-> u = pi size x).

(** [pi] attains the minimum in a bounded solution of the draft's Bellman equation. *)
Definition optimal_for_sizes (demands : list (R * R)) (pi : R -> R -> R) : Prop :=
  exists later, (exists bound, forall x, state x -> - bound <= later x <= bound) /\
    one_stage_more (fun u => d * u ^ 2) demands later later /\
    forall size x, In size (map fst demands) -> state x -> best_deferral later size x (pi size x).

End Draft.

(** * One size, with the parameters as arguments, so that p may be 1 *)

Definition draft_problem (p psi d : R) : problem :=
  {| after_idle := p; after_busy := p; sizes := [(psi, 1)]; deadline := Some 2%nat;
     waiting := QuadraticCost; price := d |}.

(** What is pending after a history, if each request follows [pi]. *)
Fixpoint draft_pending (pi : R -> R) (past : history) : R :=
  match past with 1%nat :: earlier => pi (draft_pending pi earlier) | _ => 0 end.

(** Following [pi] is a schedule of the problem, whose long-run average cost is [c]. *)
Definition draft_average (p psi d : R) (pi : R -> R) (c : R) : Prop :=
  let P := draft_problem p psi d in
  let unserved past age := match age with O => draft_pending pi past | S _ => 0 end in
  allowed P unserved /\ costs_at_least P unserved c /\ costs_at_most P unserved c.

(** At each state [pi] attains the minimum in the equation for the least average cost [c]. *)
Definition draft_optimal (p psi d : R) (pi : R -> R) (c : R) : Prop :=
  exists W : R -> R, (exists bound, forall x, 0 <= x <= psi -> - bound <= W x <= bound) /\
    let cost x u := p * ((psi + x - u) ^ 2 + d * u ^ 2 + W u) + (1 - p) * (x ^ 2 + W 0) in
    forall x, 0 <= x <= psi -> 0 <= pi x <= psi /\ c + W x = cost x (pi x) /\
      forall u, 0 <= u <= psi -> cost x (pi x) <= cost x u.

(** [pi] is a best response to itself. The cost is that of [draft_agent_cost]. *)
Definition draft_equilibrium (p psi d : R) (pi : R -> R) : Prop :=
  let cost x u := (psi - u) * (psi - u + x) + u * (u + p * (psi - pi u)) + d * u ^ 2 in
  forall x, 0 <= x <= psi -> 0 <= pi x <= psi /\
    forall u, 0 <= u <= psi -> cost x (pi x) <= cost x u.

(** * The draft's Algorithm 1, as in [src/claims/algorithm.rs] *)
Module Algorithm1.
Section Algorithm1.
Context {M : model}.

(** Where a round adds d. The draft adds it to b. *)
Inductive update := AddToA | AddToB.

(** Intervals from left to right, each with its left end and the a and b of the later cost
    a u^2 + b u on it. The last one ends at [psi]. *)
Definition table := list (R * (R * R)).

Definition first_start (t : table) : R := match t with [] => psi | (start, _) :: _ => start end.

(** The coefficients of the interval that holds [x], for 0 <= x < psi. *)
Fixpoint coefficients_at (t : table) (x : R) : R * R :=
  match t with
  | [] => (0, 0)
  | (_, ab) :: rest => if Rlt_dec x (first_start rest) then ab else coefficients_at rest x
  end.

(** A request defers nothing, or an amount in an interval with these coefficients, or its size. *)
Inductive rule := Nothing | Within (a b : R) | Capped.

(** The states at which the action enters each interval below [size], and then reaches [size]. Each
    comes with the rule that holds from there. *)
Fixpoint edges (t : table) (size : R) : list (R * rule) :=
  match t with
  | [] => []
  | (start, (a, b)) :: rest =>
      ((1 + a) * start + b / 2 - size, Within a b) ::
      if Rlt_dec (first_start rest) size then edges rest size
      else [((1 + a) * size + b / 2 - size, Capped)]
  end.

(** The rule of the last edge that is passed, or [now] if none is. *)
Fixpoint rule_after (passed : R -> bool) (now : rule) (ahead : list (R * rule)) : rule :=
  match ahead with
  | (edge, next) :: rest => if passed edge then rule_after passed next rest else now
  | [] => now
  end.

(** The new coefficients of the interval that starts at [x]. *)
Definition coefficients (how : update) (demands : list (R * R)) (t : table) (x : R) : R * R :=
  let rule_of size :=
    rule_after (fun e => if Rle_dec e x then true else false) Nothing (edges t size) in
  (match how with AddToA => 1 + d | AddToB => 1 end -
     sum_over demands (fun '(size, rate) =>
       match rule_of size with Within a _ => rate / (1 + a) | _ => 0 end),
   match how with AddToA => 0 | AddToB => d end +
     sum_over demands (fun '(size, rate) =>
       match rule_of size with
       | Nothing => 2 * size * rate
       | Within a b => rate * (2 * size * a + b) / (1 + a)
       | Capped => 0
       end)).

(** Puts [x] into a rising list, unless it is there. *)
Fixpoint insert (x : R) (sorted : list R) : list R :=
  match sorted with
  | [] => [x]
  | y :: rest =>
      if Rlt_dec x y then x :: sorted else if Rlt_dec y x then y :: insert x rest else sorted
  end.

(** The new intervals start at 0, and at each edge between 0 and [psi]. *)
Definition round (how : update) (demands : list (R * R)) (t : table) : table :=
  let all := flat_map (fun size => map fst (edges t size)) (map fst demands) in
  let inside :=
    filter (fun e => if Rlt_dec 0 e then if Rlt_dec e psi then true else false else false) all in
  map (fun x => (x, coefficients how demands t x)) (0 :: fold_right insert [] inside).

Fixpoint after_rounds (how : update) (demands : list (R * R)) (k : nat) : table :=
  match k with O => [(0, (1 + d, 0))] | S k => round how demands (after_rounds how demands k) end.

Definition action (r : rule) (size x : R) : R :=
  match r with Nothing => 0 | Within a b => (x + size - b / 2) / (1 + a) | Capped => size end.

(** The output after [k] rounds. *)
Definition policy (how : update) (demands : list (R * R)) (k : nat) (size x : R) : R :=
  action (rule_after (fun e => if Rlt_dec e x then true else false) Nothing
                     (edges (after_rounds how demands k) size)) size x.

End Algorithm1.
End Algorithm1.

(** * The draft's problem of linear-quadratic control *)
Module Control.

(** A matrix is a pair of rows. *)
Definition vector : Type := R * R.
Definition matrix : Type := vector * vector.

Definition dot (y z : vector) : R := fst y * fst z + snd y * snd z.
Definition times (K : matrix) (y : vector) : vector := (dot (fst K) y, dot (snd K) y).
Definition transpose (K : matrix) : matrix :=
  ((fst (fst K), fst (snd K)), (snd (fst K), snd (snd K))).

(** The number y^T K z, and the matrix of a bilinear form. *)
Definition form (K : matrix) (y z : vector) : R := dot y (times K z).
Definition matrix_of (f : vector -> vector -> R) : matrix :=
  ((f (1, 0) (1, 0), f (1, 0) (0, 1)), (f (0, 1) (1, 0), f (0, 1) (0, 1))).

Definition rank (K : matrix) : nat :=
  let '((a, b), (c, e)) := K in
  if Req_EM_T (a * e - b * c) 0 then if Req_EM_T (a ^ 2 + b ^ 2 + c ^ 2 + e ^ 2) 0 then 0 else 1
  else 2.

Section Control.
Context {M : model}.

(** The draft's R is 1. The slot that ends a run costs y^T H y. [C] is a row. *)
Definition A : matrix := ((1, 1), (0, 1)).
Definition B : vector := (-1, 0).
Definition Q : matrix := ((d, 0), (0, 0)).
Definition H : matrix := ((1 + d, 0), (0, 0)).
Definition C : vector := (sqrt d, 0).

(** The next state, A y + B v. *)
Definition move (y : vector) (v : R) : vector :=
  (fst (times A y) + fst B * v, snd (times A y) + snd B * v).

(** Against the later cost [K], the control is -(1 + B^T K B)^-1 B^T K A y, and the least cost has
    the matrix Q + A^T K A - A^T K B (1 + B^T K B)^-1 B^T K A. *)
Definition feedback (K : matrix) (y : vector) : R := - form K B (times A y) / (1 + form K B B).

Definition stage_matrix (K : matrix) : matrix :=
  matrix_of (fun y z => form Q y z + form K (times A y) (times A z)
                        - form K (times A y) B * form K B (times A z) / (1 + form K B B)).

(** The Riccati recursion, for a run that goes on with the chance p. *)
Fixpoint riccati (k : nat) : matrix :=
  match k with
  | O => H
  | S k => matrix_of (fun y z => p * form (stage_matrix (riccati k)) y z + (1 - p) * form H y z)
  end.

End Control.
End Control.
