(** A certificate that the checker accepts proves its bounds. *)

From Coq Require Import QArith Qreals.
From Deferlab Require Import Problem Analysis Reduction CertificateNotions BellmanBounds.
From Deferlab Require Import Checker Piecewise RuleCosts Contexts.
Open Scope R_scope.

Section Accepted.
Variable c : certificate.
Hypothesis accepted : accepts c = true.

Let P := certified_problem c.
Let costs := indexed cost_key (cert_costs c).
Let rules := indexed rule_key (cert_policy c).

Lemma accepted_parts : valid_problem c = true /\ start_is_listed c costs = true /\
  (forall e, In e (cert_policy c) -> valid_rule_entry c rules e = true) /\
  forall e, In e (cert_costs c) -> inequalities_hold c costs rules e = true.
Proof.
  rewrite <- !forallb_forall. pose proof accepted as H. unfold accepts in H. read_checks. auto.
Qed.

Let valid : valid_problem c = true := proj1 accepted_parts.
Let posed : well_posed P := valid_problem_posed c valid.

Definition entry_after (past : history) : option cost_entry :=
  look_up (context_key (was_busy past) (recent_arrivals (memory c) past)) costs.

(** The context of a history is listed, and its J covers all that can be pending. *)
Definition listed (past : history) : Prop :=
  exists e, entry_after past = Some e /\ work_not_due P past <= Q2R (most_covered e).

Definition listed_cost (past : history) (x : R) : R :=
  match entry_after past with Some e => value (cost_function e) x | None => 0 end.

(** The cost of leaving [u] of the load [y], J included. *)
Definition leaving (slots : history) (y u : R) : R :=
  (y - u) ^ 2 + waiting_of_total P u + listed_cost slots u.

Lemma arrival_costs_spec a past y : 0 <= y ->
  let VU := arrival_costs c costs rules (recent_arrivals (memory c) past) a in
  let allowance := work_not_due P (a :: past) in
  let own := certified_rule c (a :: past) y in
  covers (fst VU) y -> covers (snd VU) y ->
  listed (a :: past) /\
  (forall u, 0 <= u <= allowance -> value (fst VU) y <= leaving (a :: past) y u) /\
  0 <= own <= Rmin y allowance /\ value (snd VU) y = leaving (a :: past) y own.
Proof.
  intros load. unfold arrival_costs, listed, leaving, listed_cost. cbv zeta.
  rewrite next_recent_arrivals.
  change (look_up (context_key _ _) costs) with (entry_after (a :: past)).
  rewrite certified_rule_spec. fold rules.
  destruct (look_up _ rules) as [entry |] eqn:found; [| easy].
  destruct (entry_after _) as [next |]; [| easy].
  pose proof (allowance_spec c a past) as E. fold P in E. rewrite <- E.
  set (allowance := total _). destruct (_ && _)%bool eqn:H; [| easy]. cbn [fst snd]. read_checks.
  apply rises_spec in H. rewrite Q2R_whole in H.
  assert (W_spec : forall W u, W = add (waiting_function c allowance) (cost_function next) ->
    0 <= u -> covers W u -> value W u = waiting_of_total P u + value (cost_function next) u).
  { intros W u -> ? (? & _ & ->)%add_spec. now rewrite waiting_function_spec. }
  intros inV inU. split; [eauto |]. split.
  - intros u range. destruct (action_bound_spec _ _ _ y u H load inV range) as [inW low].
    rewrite (W_spec (add _ _) u eq_refl) in low by easy. lra.
  - apply look_up_some in found as [shaped%accepted_parts _].
    apply andb_prop in shaped as [_ shaped].
    rewrite <- level_start_value by easy.
    destruct (rule_cost_spec _ _ _ _ _ y H load inU) as (covered & inW & ->).
    apply (rising_range _ _ _ _ _ H load) in covered as [[] ?].
    rewrite (W_spec (add _ _) _ eq_refl) by easy. split; [auto using Rmin_glb | ring].
Qed.

(** The sum over the likely arrivals is a mean. *)
Lemma left_side_spec sign e past (f : nat -> piecewise) x bound :
  cost_after_request e = was_busy past -> 0 <= x <= Q2R (most_covered e) ->
  stays_above (left_side c sign e (map (fun a => (a, f a)) (likely_arrivals c (was_busy past))))
              (most_covered e) bound = true ->
  (forall a, 0 < arrival_chance P past a -> covers (f a) (x + work P a)) /\
  Q2R bound <=
  Q2R sign * (next_mean P past (fun a => value (f a) (x + work P a)) - value (cost_function e) x).
Proof.
  intros busy range [covered above]%(fun H => stays_above_spec _ _ _ x H range).
  unfold left_side in *. rewrite map_map, busy in *. apply add_all_spec in covered as [each E].
  rewrite Forall_map, Forall_forall in each. split.
  - intros a H%(likely_arrivals_spec c)%each%moved_spec. now rewrite work_of_spec in H.
  - rewrite E, moved_value, sum_over_map in above. autorewrite with reals in above.
    rewrite Rplus_0_r in above. rewrite Rmult_minus_distr_l, <- next_mean_scale.
    rewrite <- (sum_over_likely c posed). erewrite sum_over_ext in above.
    2: { intros a _. rewrite moved_value, Q2R_reduce, Q2R_mult, work_of_spec, chance_of_spec.
         rewrite (Rmult_comm (Q2R sign)), Rmult_assoc. reflexivity. }
    fold P in above |- *. lra.
Qed.

Definition busy_count (past : history) : R := if was_busy past then 1 else 0.

(** The function whose Bellman inequalities the certificate's are. *)
Definition offset_cost (beta : Q) (past : history) (x : R) : R :=
  listed_cost past x + Q2R beta * busy_count past.

Lemma offset_gain beta rule past x : bellman_gain P (offset_cost beta) rule past x =
  next_mean P past (fun a => leaving (a :: past) (x + work P a) (rule (a :: past) (x + work P a)))
  - listed_cost past x + Q2R beta * (Q2R (request_chance c (was_busy past)) - busy_count past).
Proof.
  rewrite bellman_gain_as_mean. set (f := fun a => leaving _ _ _).
  rewrite (next_mean_ext P past _ (fun a => f a + match a with O => 0 | S _ => Q2R beta end)).
  - rewrite next_mean_plus, (next_mean_two_values P posed). unfold P at 2 3.
    rewrite <- chance_of_spec. unfold offset_cost, chance_of. autorewrite with reals. ring.
  - intros [|]; unfold f, leaving, offset_cost, busy_count; cbn [was_busy hd is_request]; ring.
Qed.

Lemma listed_step past x : listed past -> 0 <= x <= work_not_due P past ->
  (forall a, 0 < arrival_chance P past a -> listed (a :: past)) /\
  (forall rule, rule_fits P rule past x ->
     Q2R (cert_low c) <= bellman_gain P (offset_cost (cert_low_offset c)) rule past x) /\
  rule_fits P (certified_rule c) past x /\
  bellman_gain P (offset_cost (cert_high_offset c)) (certified_rule c) past x <= Q2R (cert_high c).
Proof.
  intros (e & found & enough) range.
  assert (own : listed_cost past x = value (cost_function e) x).
  { unfold listed_cost. now rewrite found. }
  apply look_up_some in found as [checked%accepted_parts [busy recent]%context_key_inj].
  unfold inequalities_hold in checked. rewrite !map_map, busy, recent in checked.
  apply andb_prop in checked as [lower upper].
  apply (left_side_spec _ _ past _ x) in lower as [inV lower], upper as [inU upper];
    try easy; try lra.
  assert (B : Q2R (if was_busy past then 1 else 0) = busy_count past).
  { unfold busy_count. destruct (was_busy past); apply Q2R_whole. }
  autorewrite with reals in lower, upper. rewrite B, <- own in lower, upper.
  assert (load : forall a, 0 <= x + work P a).
  { intros a. pose proof (work_nonneg P posed a). lra. }
  pose proof (fun a H => arrival_costs_spec a past _ (load a) (inV a H) (inU a H)) as each.
  split; [apply each | split; [| split; [intros a H; now apply each |]]].
  - intros rule fits. rewrite offset_gain.
    set (bounds := next_mean _ _ _) in lower.
    set (actual := next_mean _ _ (fun a => leaving _ _ _)).
    enough (bounds <= actual) by lra. apply (next_mean_le P posed). intros a H.
    destruct (fits a H) as [? within]. apply each; [easy |].
    split; [easy | apply (Rle_trans _ _ _ within), Rmin_r].
  - rewrite offset_gain.
    set (bounds := next_mean _ _ _) in upper.
    set (actual := next_mean _ _ (fun a => leaving _ _ _)).
    enough (actual <= bounds) by lra. apply (next_mean_le P posed). intros a H.
    apply Req_le. symmetry. now apply each.
Qed.

Lemma possible_is_listed past : possible P past -> listed past.
Proof.
  induction past as [| a past IH].
  - intros _. pose proof accepted_parts as (_ & start & _). unfold start_is_listed in start.
    unfold listed, entry_after. rewrite no_recent_arrivals. cbn [was_busy hd is_request].
    destruct (look_up _ _) as [e |]; [| easy]. exists e. read_checks.
    unfold work_not_due. simpl. now rewrite firstn_nil.
  - intros [likely H%IH]. pose proof (work_not_due_nonneg P posed past).
    apply (listed_step past 0); [easy | lra | easy].
Qed.

Lemma offset_cost_bounded beta :
  exists bound, forall past x, can_be_pending P past x ->
    - bound <= offset_cost beta past x <= bound.
Proof.
  assert (exists bound, forall e x, In e (cert_costs c) -> 0 <= x ->
            - bound <= value (cost_function e) x <= bound) as [bound within].
  { generalize (cert_costs c). intros entries.
    induction entries as [| e entries [rest IH]]; [now exists 0 |].
    destruct (value_bounded (cost_function e)) as [own H]. exists (Rmax own rest).
    pose proof (Rmax_l own rest). pose proof (Rmax_r own rest).
    intros e' x [<- | later] nonneg;
      [specialize (H x nonneg) | specialize (IH e' x later nonneg)]; lra. }
  exists (bound + Rabs (Q2R beta)).
  intros past x [(e & found & _)%possible_is_listed [nonneg _]]%pending_iff.
  unfold offset_cost, listed_cost, busy_count, Rabs. rewrite found.
  apply look_up_some in found as [found _]. specialize (within e x found nonneg).
  destruct (was_busy past), (Rcase_abs _); lra.
Qed.

Lemma certificate_sound :
  well_posed P /\
  (forall unserved, allowed P unserved -> costs_at_least P unserved (Q2R (cert_low c))) /\
  allowed P (certified_schedule c) /\
  costs_at_most P (certified_schedule c) (Q2R (cert_high c)) /\
  least_cost_between P (Q2R (cert_low c)) (Q2R (cert_high c)).
Proof.
  assert (lower : forall unserved, allowed P unserved ->
            costs_at_least P unserved (Q2R (cert_low c))).
  { apply (bellman_lower_bound P posed _ eq_refl _ (offset_cost_bounded (cert_low_offset c))).
    intros rule past x [?%possible_is_listed ?]%pending_iff. now apply listed_step. }
  assert (upper : costs_at_most P (certified_schedule c) (Q2R (cert_high c))).
  { apply (bellman_upper_bound P posed _ eq_refl _ (offset_cost_bounded (cert_high_offset c))).
    - exact (valid_problem_simple c valid).
    - intros past x [?%possible_is_listed ?]%pending_iff. now apply listed_step. }
  pose proof (rule_schedule_allowed P posed _ eq_refl (certified_rule c)).
  eauto 10 using least_cost_from_schedule.
Qed.

End Accepted.
