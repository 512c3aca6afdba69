(** The check of docs/certificate-format.md, over fractions. It ends with [accepts].

    Nothing here is trusted: [Soundness.v] proves what follows when it accepts. *)

From Coq Require Import QArith List Bool.
From Deferlab Require Import CertificateFile.
Import ListNotations.

(** * Fractions *)

(** Lowest terms. Unlike [Qred], this is fast once [Z.gcd] and [Z.div] are. *)
Definition reduce (x : Q) : Q :=
  let common := Z.gcd (Qnum x) (Zpos (Qden x)) in
  (Qnum x / common) # Z.to_pos (Zpos (Qden x) / common).

Definition at_most (x y : Q) : bool := Qle_bool x y.
Definition below (x y : Q) : bool := negb (at_most y x).
Definition lesser (x y : Q) : Q := if at_most x y then x else y.
Definition greater (x y : Q) : Q := if at_most x y then y else x.
Definition total (terms : list Q) : Q := fold_right (fun x sum => reduce (x + sum)) 0 terms.

(** * Piecewise quadratic functions *)

Record quadratic := Quadratic { qa : Q; qb : Q; qc : Q }.

Definition reduced (a b c : Q) : quadratic := Quadratic (reduce a) (reduce b) (reduce c).

Definition apply (q : quadratic) (x : Q) : Q := (qa q * x + qb q) * x + qc q.

(** Each piece has its upper end. The value at x is that of the first piece that reaches x, so a
    piece may be empty. A function covers x if some piece reaches it, and [[]] covers nothing. *)
Definition piecewise := list (Q * quadratic).

Definition plus (q r : quadratic) := reduced (qa q + qa r) (qb q + qb r) (qc q + qc r).

(** The sum, where both functions cover. *)
Fixpoint add (f : piecewise) : piecewise -> piecewise :=
  match f with
  | [] => fun _ => []
  | (s, q) :: f' =>
      fix add_to g :=
        match g with
        | [] => []
        | (t, r) :: g' =>
            match s ?= t with
            | Lt => (s, plus q r) :: add f' g
            | Eq => (s, plus q r) :: add f' g'
            | Gt => (t, plus q r) :: add_to g'
            end
        end
  end.

Fixpoint add_pairs (terms : list piecewise) : list piecewise :=
  match terms with f :: g :: others => add f g :: add_pairs others | _ => terms end.

(** Eight rounds of pairs add up to 256 terms without going over any piece more than nine times. *)
Definition add_all (first : piecewise) (terms : list piecewise) : piecewise :=
  fold_right add first (Nat.iter 8 add_pairs terms).

(** The function x |-> factor * f (x + shift). *)
Definition moved (factor shift : Q) (f : piecewise) : piecewise :=
  map (fun '(t, q) => (t - shift, Quadratic (factor * qa q) (factor * (2 * shift * qa q + qb q))
                                            (factor * apply q shift))) f.

Definition raised (amount : Q) (f : piecewise) : piecewise :=
  map (fun '(t, q) => (t, Quadratic (qa q) (qb q) (qc q + amount))) f.

(** The least value from [s] to [t] is at an end or at the vertex. *)
Definition least_on (q : quadratic) (s t : Q) : Q :=
  if at_most 0 (2 * qa q * s + qb q) then lesser (apply q s) (apply q t)
  else if at_most (2 * qa q * t + qb q) 0 then apply q t
  else qc q - qb q * qb q / (4 * qa q).

(** The lesser of [best] and the infimum above [from] and up to [top], if [f] covers that. *)
Fixpoint infimum_above (f : piecewise) (from top best : Q) : option Q :=
  match f with
  | [] => None
  | (t, q) :: f' =>
      if at_most t from then infimum_above f' from top best
      else if at_most top t then Some (lesser best (least_on q from top))
      else infimum_above f' t top (lesser best (least_on q from t))
  end.

(** The infimum from 0 to [top], if [f] covers that. *)
Definition infimum (f : piecewise) (top : Q) : option Q :=
  match find (fun piece => at_most 0 (fst piece)) f with
  | None => None
  | Some (_, q) => if at_most top 0 then Some (qc q) else infimum_above f 0 top (qc q)
  end.

Definition stays_above (f : piecewise) (top bound : Q) : bool :=
  match infimum f top with Some least => at_most bound least | None => false end.

(** * One rule *)

Definition line_at (r : rule_piece) (y : Q) : Q := rule_slope r * y + rule_intercept r.

(** From the point (t, u) on, the rule never falls, and stays within the load and the allowance. *)
Fixpoint rises (allowance t u : Q) (rule : list rule_piece) : bool :=
  match rule with
  | [] => true
  | r :: later =>
      let first := line_at r t in
      let last := line_at r (rule_to r) in
      at_most t (rule_to r) && at_most 0 (rule_slope r) && at_most u first && at_most first t &&
      at_most last (rule_to r) && at_most last allowance && rises allowance (rule_to r) last later
  end.

(** (y - u)^2 + q u, where u is the line's value at y. *)
Definition cost_of_line (r : rule_piece) (q : quadratic) : quadratic :=
  let s := rule_slope r in
  let c := rule_intercept r in
  reduced ((1 - s) * (1 - s) + qa q * s * s) (2 * c * (s - 1 + qa q * s) + qb q * s)
          (((1 + qa q) * c + qb q) * c + qc q).

(** U, the cost of following a rising rule if leaving u costs W u. *)
Fixpoint rule_cost (rule : list rule_piece) : piecewise -> piecewise :=
  match rule with
  | [] => fun _ => []
  | r :: later =>
      let last := line_at r (rule_to r) in
      fix against W :=
        match W with
        | [] => []
        | (top, q) :: W' =>
            if at_most last top then (rule_to r, cost_of_line r q) :: rule_cost later W
            else if at_most (rule_slope r) 0 then against W'
            else (reduce ((top - rule_intercept r) / rule_slope r), cost_of_line r q) :: against W'
        end
  end.

(** Along the path from (t, u) on: F, and G u, the value of (t - u)^2 - F t where the path meets u.
    [area] is twice the integral of the rule up to t, so F t = t^2 - area. *)
Fixpoint along_path (allowance t u area : Q) (rule : list rule_piece) : piecewise * piecewise :=
  let vertical := Quadratic 1 (- (2 * t)) area in
  match rule with
  | [] => ([], [(allowance, vertical)])
  | r :: later =>
      let s := rule_slope r in
      let c := rule_intercept r in
      let first := reduce (line_at r t) in
      let last := reduce (line_at r (rule_to r)) in
      let k := reduce (area - (first + c) * t) in
      let area' := reduce (k + (last + c) * rule_to r) in
      let FG := along_path allowance (rule_to r) last area' later in
      let G := if at_most s 0 then snd FG
               else (last, Quadratic (1 - / s) (2 * c / s) (k - c * c / s)) :: snd FG in
      ((rule_to r, Quadratic (1 - s) (- (2 * c)) (- k)) :: fst FG,
       if at_most first u then G else (first, vertical) :: G)
  end.

(** V, the bound on the cost of any action. *)
Definition action_bound (allowance : Q) (rule : list rule_piece) (W : piecewise) : piecewise :=
  let FG := along_path allowance 0 0 0 rule in
  match infimum (add (snd FG) W) allowance with
  | Some least => raised (reduce least) (fst FG)
  | None => []
  end.

(** The first piece is a point, so its slope says nothing. *)
Definition level_start (rule : list rule_piece) : list rule_piece :=
  match rule with
  | [] => []
  | r :: later => Build_rule_piece 0 0 0 (rule_intercept r) :: later
  end.

(** * Finding an entry in a time that does not grow with their number *)

Inductive index (A : Type) := Empty | Node (here : list A) (no yes : index A).
Arguments Empty {A}.
Arguments Node {A}.

Definition bits (key : list nat) : list bool := flat_map (fun n => repeat true n ++ [false]) key.

Fixpoint filed {A} (path : list bool) (entries : index A) : list A :=
  match entries, path with
  | Empty, _ => []
  | Node here _ _, [] => here
  | Node _ no yes, bit :: path => filed path (if bit then yes else no)
  end.

Fixpoint file {A} (path : list bool) (entry : A) (entries : index A) : index A :=
  let '(here, no, yes) :=
    match entries with Empty => ([], Empty, Empty) | Node here no yes => (here, no, yes) end in
  match path with
  | [] => Node (entry :: here) no yes
  | false :: path => Node here (file path entry no) yes
  | true :: path => Node here no (file path entry yes)
  end.

Definition indexed {A} (key : A -> list nat) (entries : list A) : index A :=
  fold_right (fun entry => file (bits (key entry)) entry) Empty entries.

Definition look_up {A} (wanted : list nat) (entries : index A) : option A :=
  hd_error (filed (bits wanted) entries).

Definition listed_once {A} (key : list nat) (entries : index A) : bool :=
  Nat.eqb (length (filed (bits key) entries)) 1.

Definition context_key (busy : bool) (recent : list nat) : list nat := Nat.b2n busy :: recent.
Definition cost_key (e : cost_entry) := context_key (cost_after_request e) (cost_recent e).
Definition rule_key (e : rule_entry) : list nat := rule_arrival e :: rule_recent e.

(** * The whole certificate *)

Definition is_request (arrival : nat) : bool := match arrival with O => false | S _ => true end.

Definition cost_function (e : cost_entry) : piecewise :=
  map (fun q => (cost_to q, Quadratic (cost_a q) (cost_b q) (cost_c q))) (cost_pieces e).

Definition most_covered (e : cost_entry) : Q := fold_left (fun _ q => cost_to q) (cost_pieces e) 0.

(** The pieces are the point 0, and then intervals that each start where the last one ends. *)
Fixpoint joined {A} (from to : A -> Q) (start : Q) (pieces : list A) : bool :=
  match pieces with
  | [] => true
  | q :: later => Qeq_bool (from q) start && below (from q) (to q) && joined from to (to q) later
  end.

Definition well_shaped {A} (from to : A -> Q) (pieces : list A) : bool :=
  match pieces with
  | [] => false
  | q :: later => Qeq_bool (from q) 0 && Qeq_bool (to q) 0 && joined from to 0 later
  end.

Section Certificate.
Variable c : certificate.

Definition memory : nat := cert_deadline c - 2.

Definition work_of (arrival : nat) : Q :=
  match arrival with O => 0 | S i => fst (nth i (cert_sizes c) (0, 0)) end.

Definition request_chance (busy : bool) : Q :=
  if busy then cert_after_busy c else cert_after_idle c.

Definition chance_of (busy : bool) (arrival : nat) : Q :=
  match arrival with
  | O => 1 - request_chance busy
  | S i => request_chance busy * snd (nth i (cert_sizes c) (0, 0))
  end.

Definition largest : Q := fold_right greater 0 (map fst (cert_sizes c)).

Definition valid_problem : bool :=
  at_most 0 (cert_after_idle c) && at_most (cert_after_idle c) 1 &&
  at_most 0 (cert_after_busy c) && at_most (cert_after_busy c) 1 &&
  at_most 0 (cert_price c) && Nat.leb 1 (cert_deadline c) &&
  forallb (fun entry => below 0 (fst entry) && at_most 0 (snd entry)) (cert_sizes c) &&
  Qeq_bool (total (map snd (cert_sizes c))) 1 &&
  match cert_waiting c with
  | CertFixed =>
      at_most (cert_price c) 0 || Nat.eqb (length (cert_sizes c)) 1 || Nat.leb (cert_deadline c) 2
  | _ => true
  end.

(** The fee for [k] requests up to k times [size], and so on for [steps] steps. *)
Fixpoint fee_steps (size : Q) (steps : nat) (k : Z) : piecewise :=
  match steps with
  | O => []
  | S steps =>
      (inject_Z k * size, Quadratic 0 0 (cert_price c * inject_Z k)) :: fee_steps size steps (k + 1)
  end.

Definition waiting_function (allowance : Q) : piecewise :=
  match cert_waiting c with
  | CertFixed => fee_steps largest (cert_deadline c) 0
  | CertLinear => [(allowance, Quadratic 0 (cert_price c) 0)]
  | CertQuadratic => [(allowance, Quadratic (cert_price c) 0 0)]
  end.

Variables (costs : index cost_entry) (rules : index rule_entry).

(** V and U after an arrival. They cover nothing if its rule or the next context is at fault. *)
Definition arrival_costs (recent : list nat) (arrival : nat) : piecewise * piecewise :=
  let h := arrival :: recent in
  let allowance := total (map work_of (firstn (cert_deadline c - 1) h)) in
  match look_up h rules, look_up (context_key (is_request arrival) (firstn memory h)) costs with
  | Some entry, Some next =>
      let rule := level_start (rule_pieces entry) in
      if at_most allowance (most_covered next) && rises allowance 0 0 rule then
        let W := add (waiting_function allowance) (cost_function next) in
        (action_bound allowance rule W, rule_cost rule W)
      else ([], [])
  | _, _ => ([], [])
  end.

(** The left side of an inequality without its term in beta, times [sign]. *)
Definition left_side (sign : Q) (e : cost_entry) (outcomes : list (nat * piecewise)) : piecewise :=
  add_all (moved (- sign) 0 (cost_function e))
    (map (fun '(a, f) => moved (reduce (sign * chance_of (cost_after_request e) a)) (work_of a) f)
         outcomes).

Definition likely_arrivals (busy : bool) : list nat :=
  filter (fun a => below 0 (chance_of busy a)) (seq 0 (S (length (cert_sizes c)))).

Definition inequalities_hold (e : cost_entry) : bool :=
  let busy := cost_after_request e in
  let drift := request_chance busy - (if busy then 1 else 0) in
  let outcomes := map (fun a => (a, arrival_costs (cost_recent e) a)) (likely_arrivals busy) in
  stays_above (left_side 1 e (map (fun '(a, VU) => (a, fst VU)) outcomes)) (most_covered e)
              (cert_low c - cert_low_offset c * drift) &&
  stays_above (left_side (-1) e (map (fun '(a, VU) => (a, snd VU)) outcomes)) (most_covered e)
              (cert_high_offset c * drift - cert_high c).

Definition is_arrival (a : nat) : bool := Nat.leb a (length (cert_sizes c)).

Definition valid_recent (recent : list nat) : bool :=
  Nat.eqb (length recent) memory && forallb is_arrival recent.

Definition valid_cost_entry (e : cost_entry) : bool :=
  valid_recent (cost_recent e) && listed_once (cost_key e) costs &&
  well_shaped cost_from cost_to (cost_pieces e).

Definition valid_rule_entry (e : rule_entry) : bool :=
  is_arrival (rule_arrival e) && valid_recent (rule_recent e) && listed_once (rule_key e) rules &&
  well_shaped rule_from rule_to (rule_pieces e).

Definition start_is_listed : bool :=
  match look_up (context_key false (repeat O memory)) costs with
  | Some e => at_most 0 (most_covered e)
  | None => false
  end.

End Certificate.

Definition accepts (c : certificate) : bool :=
  let costs := indexed cost_key (cert_costs c) in
  let rules := indexed rule_key (cert_policy c) in
  valid_problem c && start_is_listed c costs &&
  forallb (valid_cost_entry c costs) (cert_costs c) &&
  forallb (valid_rule_entry c rules) (cert_policy c) &&
  forallb (inequalities_hold c costs rules) (cert_costs c).
