(** If a later cost is the least of finitely many quadratics, so is the cost one request earlier.
    That request serves in full, or it follows the line that is best against one of them. *)

From Deferlab Require Import Basics OneStep StageNotions StageIteration.

(** * Minimising by a finite list of candidates *)

Section Candidates.
Context {M : model} {A : Type}.
Variables (candidates : list A) (cost action : A -> R).

(** Each candidate's action costs at most what it says, and any other action is beaten. *)
Definition covers (f : R -> R) : Prop :=
  (forall o, In o candidates -> state (action o) /\ f (action o) <= cost o) /\
  forall u, state u ->
    exists o, In o candidates /\ (cost o < f u \/ cost o = f u /\ u = action o).

(** The cheapest candidate, and at a tie the one that defers least. *)
Definition chosen (o : A) : Prop :=
  forall o', In o' candidates -> cost o <= cost o' /\ (cost o' <= cost o -> action o <= action o').

Lemma chosen_exists : candidates <> [] -> exists o, In o candidates /\ chosen o.
Proof.
  unfold chosen. induction candidates as [| o [| second rest] IH]; [easy | |]; intros _.
  - exists o. split; [now left |]. intros ? [<- | []]. lra.
  - destruct IH as (best & Hin & Hbest); [easy |].
    assert (Hcases : (cost o <= cost best /\ (cost best <= cost o -> action o <= action best)) \/
      (cost best <= cost o /\ (cost o <= cost best -> action best <= action o))) by lra.
    destruct Hcases; [exists o | exists best]; (split; [auto using in_eq, in_cons |]);
      intros o' [<- | Ho'%Hbest]; lra.
Qed.

Lemma chosen_is_least f o : covers f -> In o candidates -> chosen o ->
  least_minimiser f (action o) /\ f (action o) = cost o.
Proof.
  intros [Hreach Hbeat] Hin Hchosen. destruct (Hreach o Hin) as [Hstate Hle].
  assert (Hall : forall u, state u -> cost o <= f u /\ (f u <= cost o -> action o <= u)).
  { intros u Hu. destruct (Hbeat u Hu) as (o' & ?%Hchosen & ?). lra. }
  split; [split; [split; [assumption |] |] |].
  - intros u Hu%Hall. lra.
  - intros u [Hu%Hall Hmin]. specialize (Hmin _ Hstate). lra.
  - apply Hall in Hstate. lra.
Qed.

Lemma covered_minimum f : covers f -> exists o, In o candidates /\ chosen o /\
  least_minimiser f (action o) /\ f (action o) = cost o.
Proof.
  intros Hf. destruct chosen_exists as (o & Hin & Ho).
  - destruct (proj2 Hf 0 state_zero) as (o & Hin & _). intros E. now rewrite E in Hin.
  - exists o. auto using chosen_is_least.
Qed.

End Candidates.

(** * Quadratics *)

Record parabola := Parabola { square_term : R; linear_term : R; constant_term : R }.

Definition height (q : parabola) (x : R) : R :=
  square_term q * x ^ 2 + linear_term q * x + constant_term q.

Section Envelope.
Context {M : model}.

Definition least_of (qs : list parabola) (J : R -> R) : Prop :=
  forall x, state x ->
    (exists q, In q qs /\ J x = height q x) /\ forall q, In q qs -> J x <= height q x.

(** Against such a later cost, no bound on the deferral binds. *)
Definition moderate (q : parabola) : Prop :=
  0 <= square_term q /\ linear_term q <= 2 * psi /\ psi <= square_term q * psi + linear_term q / 2.

Definition later_a (q : parabola) : R := p * square_term q + (1 - p).
Definition later_b (q : parabola) : R := p * linear_term q.

(** The best deferral against [q], and its cost. *)
Definition reply (q : parabola) (x : R) : R := line (later_a q) (later_b q) x.

Definition reply_cost (q : parabola) : parabola :=
  let a := later_a q in let b := later_b q in
  Parabola (a / (1 + a)) ((2 * a * psi + b) / (1 + a))
           (psi ^ 2 - (psi - b / 2) ^ 2 / (1 + a) + d + p * constant_term q).

Lemma later_ranges q : moderate q ->
  0 < later_a q /\ later_b q < 2 * psi /\ psi <= later_a q * psi + later_b q / 2.
Proof. ranges. intros (? & ? & ?). unfold later_a, later_b. repeat split; nra. Qed.

Lemma reply_range q x : moderate q -> state x -> 0 < reply q x <= psi.
Proof.
  intros (Ha & ? & ?)%later_ranges [? ?]. unfold reply.
  pose proof (line_spec _ (later_b q) x (Rlt_le _ _ Ha)). split; nra.
Qed.

Lemma reply_spec q x u : moderate q ->
  bellman_fee_paid (height q) x u = height (reply_cost q) x + (1 + later_a q) * (u - reply q x) ^ 2.
Proof.
  intros [Ha _]%later_ranges.
  unfold bellman_fee_paid, height, reply, line, one_step_rule, reply_cost, later_a, later_b in *.
  cbn [square_term linear_term constant_term]. field. lra.
Qed.

Lemma reply_cost_moderate q : moderate q -> moderate (reply_cost q).
Proof.
  intros (? & ? & ?)%later_ranges. unfold moderate. simpl.
  assert (Hshare : / (1 + later_a q) * (1 + later_a q) = 1) by (field; lra).
  assert (0 < / (1 + later_a q)) by (apply Rinv_0_lt_compat; lra).
  apply (f_equal (Rmult psi)) in Hshare. unfold Rdiv. repeat split; nra.
Qed.

(** A request serves in full ([None]), or it replies to one of the quadratics. *)
Definition moves (qs : list parabola) : list (option parabola) := None :: map Some qs.

Definition move_action (o : option parabola) (x : R) : R :=
  match o with None => 0 | Some q => reply q x end.

Definition move_cost (J : R -> R) (o : option parabola) : parabola :=
  match o with None => Parabola 1 (2 * psi) (psi ^ 2 + p * J 0) | Some q => reply_cost q end.

Lemma bellman_serving J x : bellman J x 0 = (psi + x) ^ 2 + p * J 0.
Proof. unfold bellman. rewrite fee_zero. ring. Qed.

Lemma bellman_deferring J x u : 0 < u -> bellman J x u = bellman_fee_paid J x u.
Proof. intros. unfold bellman. now rewrite fee_positive. Qed.

Section OneRequestEarlier.
Variables (qs : list parabola) (J : R -> R).
Hypothesis Hmoderate : forall q, In q qs -> moderate q.
Hypothesis HJ : least_of qs J.

Lemma replies_cover x : state x ->
  covers qs (fun q => height (reply_cost q) x) (fun q => reply q x) (bellman_fee_paid J x).
Proof.
  ranges. intros Hx. split.
  - intros q Hq. pose proof (reply_range q x (Hmoderate q Hq) Hx).
    assert (Hu : state (reply q x)) by (unfold state; lra). split; [assumption |].
    pose proof (proj2 (HJ _ Hu) q Hq). pose proof (reply_spec q x (reply q x) (Hmoderate q Hq)).
    unfold bellman_fee_paid in *. nra.
  - intros u Hu. destruct (proj1 (HJ u Hu)) as (q & Hq & E). exists q. split; [assumption |].
    replace (bellman_fee_paid J x u) with (bellman_fee_paid (height q) x u)
      by (unfold bellman_fee_paid; now rewrite E).
    rewrite reply_spec by auto. destruct (later_ranges q) as [? _]; [auto |].
    destruct (Req_dec u (reply q x)) as [-> | ?]; [right; lra | left].
    assert (0 < (u - reply q x) ^ 2) by nra. nra.
Qed.

Lemma moves_cover x : state x ->
  covers (moves qs) (fun o => height (move_cost J o) x) (fun o => move_action o x) (bellman J x).
Proof.
  intros Hx. destruct (replies_cover x Hx) as [Hreach Hbeat].
  assert (Hserve : height (move_cost J None) x = bellman J x 0)
    by (rewrite bellman_serving; unfold height; simpl; ring).
  split.
  - intros o [<- | (q & <- & Hq)%in_map_iff]; cbn [move_action].
    + split; [apply state_zero | lra].
    + rewrite bellman_deferring by (apply reply_range; auto). now apply Hreach.
  - intros u Hu. destruct (zero_or_positive u Hu) as [-> | Hpos].
    + exists None. split; [now left | now right].
    + rewrite bellman_deferring by assumption. destruct (Hbeat u Hu) as (q & Hq & ?).
      exists (Some q). split; [right; now apply in_map | assumption].
Qed.

Lemma moves_are_moderate q : In q (map (move_cost J) (moves qs)) -> moderate q.
Proof.
  ranges. intros (o & <- & [<- | (q' & <- & ?)%in_map_iff])%in_map_iff.
  - unfold moderate. simpl. lra.
  - apply reply_cost_moderate. auto.
Qed.

Lemma sweep_is_least_of J' : (forall x, state x -> infimum_on_states (bellman J x) (J' x)) ->
  least_of (map (move_cost J) (moves qs)) J'.
Proof.
  intros HJ' x Hx.
  destruct (covered_minimum _ _ _ _ (moves_cover x Hx)) as (o & Hin & Ho & [Hmin _] & E).
  rewrite (infimum_unique _ _ _ (HJ' x Hx) (minimum_is_infimum _ _ Hmin)), E. split.
  - eauto using in_map.
  - intros q (o' & <- & ?)%in_map_iff. now apply Ho.
Qed.

End OneRequestEarlier.
End Envelope.
