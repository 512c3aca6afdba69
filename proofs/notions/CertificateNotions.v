(** Rules on the total pending work, the Bellman inequalities, and what a certificate speaks of. *)

From Deferlab Require Import Problem.
From Deferlab Require Export CertificateFile.

(** * Rules on the total pending work *)

(** The work of the requests that are not yet due at the end of the latest slot of [past]. *)
Definition work_not_due (P : problem) (past : history) : R :=
  let young := match deadline P with Some slots => firstn (slots - 1) past | None => past end in
  sum_over young (work P).

(** A rule gives the work to leave at the end of a slot. It sees the arrivals, that slot's included,
    and the load, which is the pending work plus that of the new arrival. *)
Definition load_rule := history -> R -> R.

(** What a rule leaves. An amount that cannot be left is moved to the nearest one that can. *)
Fixpoint left_by_rule (P : problem) (rule : load_rule) (slots : history) : R :=
  match slots with
  | [] => 0
  | arrival :: past =>
      let load := left_by_rule P rule past + work P arrival in
      Rmax 0 (Rmin (rule slots load) (Rmin load (work_not_due P slots)))
  end.

(** The rule with the oldest request served first: what is left belongs to the latest requests. *)
Definition rule_schedule (P : problem) (rule : load_rule) : schedule := fun past age =>
  Rmax 0 (Rmin (work P (nth age past O))
               (left_by_rule P rule past - sum_over (firstn age past) (work P))).

(** * The Bellman inequalities *)

Definition largest_size (P : problem) : R := fold_right Rmax 0 (map fst (sizes P)).

(** The waiting cost of leaving [u] in all. [1 - up (- x)] is x rounded up. *)
Definition waiting_of_total (P : problem) (u : R) : R :=
  price P * match waiting P with
            | FixedFee => IZR (1 - up (- (u / largest_size P)))
            | LinearCost => u
            | QuadraticCost => u ^ 2
            end.

(** The problems in which serving the oldest request first has just that waiting cost. *)
Definition total_decides_waiting (P : problem) : Prop :=
  waiting P = FixedFee -> 0 < price P ->
  length (sizes P) = 1%nat \/ deadline P = Some 1%nat \/ deadline P = Some 2%nat.

(** The chance of the history is above 0, and [x] can be pending at its end. *)
Definition can_be_pending (P : problem) (past : history) (x : R) : Prop :=
  (forall later arrival earlier, past = later ++ arrival :: earlier ->
     0 < arrival_chance P earlier arrival) /\
  0 <= x <= work_not_due P past.

(** From the pending work [x], [rule] leaves an amount that can be left, whatever may arrive. *)
Definition rule_fits (P : problem) (rule : load_rule) (past : history) (x : R) : Prop :=
  forall arrival, 0 < arrival_chance P past arrival ->
    let load := x + work P arrival in
    0 <= rule (arrival :: past) load <= Rmin load (work_not_due P (arrival :: past)).

(** T J - J for a rule: the mean of the next slot's cost and of J after it, less J before it. *)
Definition bellman_gain (P : problem) (J : history -> R -> R) (rule : load_rule) past x : R :=
  expected P 1 past (fun slots =>
    let load := x + work P (hd O slots) in
    let u := rule slots load in
    (load - u) ^ 2 + waiting_of_total P u + J slots u) - J past x.

(** At two slots, a request of the i-th size defers [defer i], and an idle slot defers nothing. *)
Definition deferrals_fit (P : problem) (defer : nat -> R) : Prop :=
  forall arrival, 0 <= defer arrival <= work P arrival.

(** T J - J for those amounts, where T steps from a request that finds [x] to the next request. *)
Definition request_gain (P : problem) (J : R -> R) (x : R) (defer : nat -> R) : R :=
  sum_over (seq 0 (length (sizes P))) (fun i =>
    let '(size, share) := nth i (sizes P) (0, 0) in
    let u := defer (S i) in
    share * ((x + size - u) ^ 2 + waiting_of_total P u
             + after_busy P * J u + (1 - after_busy P) * (u ^ 2 + J 0))) - J x.

(** The schedule in which the arrival i defers [policy x i] if it finds [x]. *)
Definition policy_schedule (P : problem) (policy : R -> nat -> R) : schedule :=
  rule_schedule P (fun slots load => policy (load - work P (hd O slots)) (hd O slots)).

(** * What a certificate speaks of *)

Definition certified_problem (c : certificate) : problem := {|
  after_idle := Q2R (cert_after_idle c);
  after_busy := Q2R (cert_after_busy c);
  sizes := map (fun entry => (Q2R (fst entry), Q2R (snd entry))) (cert_sizes c);
  deadline := Some (cert_deadline c);
  waiting := match cert_waiting c with
             | CertFixed => FixedFee | CertLinear => LinearCost | CertQuadratic => QuadraticCost
             end;
  price := Q2R (cert_price c)
|}.

(** The value of the first piece that reaches [y]. *)
Fixpoint rule_value (pieces : list rule_piece) (y : R) : R :=
  match pieces with
  | [] => 0
  | piece :: later =>
      if Rle_dec y (Q2R (rule_to piece))
      then Q2R (rule_slope piece) * y + Q2R (rule_intercept piece)
      else rule_value later y
  end.

(** The latest [n] arrivals. The slots before the first count as idle. *)
Definition recent_arrivals (n : nat) (past : history) : list nat :=
  map (fun age => nth age past O) (seq 0 n).

(** The entry of the policy for the new arrival and the L - 2 before it. *)
Definition certified_rule (c : certificate) : load_rule := fun slots load =>
  let wanted := hd O slots :: recent_arrivals (cert_deadline c - 2) (tl slots) in
  let applies entry :=
    if list_eq_dec Nat.eq_dec (rule_arrival entry :: rule_recent entry) wanted
    then true else false in
  match find applies (cert_policy c) with
  | Some entry => rule_value (rule_pieces entry) load
  | None => 0
  end.

Definition certified_schedule (c : certificate) : schedule :=
  rule_schedule (certified_problem c) (certified_rule c).
