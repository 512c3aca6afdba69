(** If waiting costs anything, a finite deadline is as good as none.

    The best rules for n slots cost no more than any schedule does in n slots, and they meet one
    deadline whatever n is. Followed over longer and longer spans, they are optimal. *)

From Deferlab Require Import Basics DeadlineOneSize DeadlineBlocks DeadlineHorizon DeadlineWaiting.

Lemma eventually_below (f : nat -> R) N :
  (forall n, (N <= n)%nat -> f n <= 0) -> exists bound, 0 <= bound /\ forall n, f n <= bound.
Proof.
  intros later. destruct (finite_minimum (fun n => - f n) N) as (k & _ & largest).
  exists (Rmax 0 (f k)). split; [apply Rmax_l |]. intros n.
  destruct (Nat.le_ge_cases n N) as [?%largest | ?%later]; by_extremes.
Qed.

Lemma root_grows_slowly P potential c : well_posed P -> 0 <= c ->
  (forall past, potential past <= c * (INR (Nat.sqrt (length past)) + 1)) ->
  grows_slowly P potential.
Proof.
  intros posed nonneg small eps positive.
  assert (mean : forall n past,
    expected P n past potential <= c * (INR (Nat.sqrt (n + length past)) + 1)).
  { induction n as [| n IH]; intros past; [apply small |].
    rewrite expected_first, <- (next_mean_const P posed past (c * _)).
    apply next_mean_le; [exact posed |]. intros a _. rewrite Nat.add_succ_comm.
    apply (IH (a :: past)). }
  destruct (over_n_vanishes (2 * c) eps positive) as [N large]. exists (S N * S N)%nat.
  intros n later%Nat.sqrt_le_square. specialize (mean n []). rewrite Nat.add_0_r in mean.
  destruct (large (Nat.sqrt n) ltac:(lia)). pose proof (le_INR 1 (Nat.sqrt n) ltac:(lia) : 1 <= _).
  destruct (Nat.sqrt_spec' n) as [square%le_INR _]. rewrite mult_INR in square.
  apply (Rmult_le_compat_l eps) in square; nra.
Qed.

(** The slots that follow slot [t] in its span. The spans end just before the squares. *)
Definition rest_of_span (t : nat) : nat := S (Nat.sqrt t) * S (Nat.sqrt t) - S t.

Lemma span_step t :
  Nat.sqrt (S t) = Nat.sqrt t /\ rest_of_span t = S (rest_of_span (S t)) \/
  Nat.sqrt (S t) = S (Nat.sqrt t) /\ rest_of_span t = O.
Proof.
  unfold rest_of_span. pose proof (Nat.sqrt_spec' t). pose proof (Nat.sqrt_spec' (S t)) as next.
  destruct (Nat.sqrt_succ_or t) as [E | E]; rewrite E in *; lia.
Qed.

Section Suffices.
Context {M : model}.
Variable kind : waiting_kind.
Let P := one_size_problem p p psi kind d.
Let wait := waiting_cost kind.

Lemma paper_posed limit : limit <> Some O -> well_posed (P limit).
Proof. ranges. intros. apply one_size_posed; auto; lra. Qed.

Lemma paper_slot limit x a u :
  cost_by_totals (P limit) x a u = (x + match a with 1%nat => psi | _ => 0 end - u) ^ 2 + wait u.
Proof. unfold cost_by_totals, P. now rewrite one_size_work. Qed.

Section WithHorizon.
Variables (m top end_price : R) (ahead rule : nat -> R -> R).
Hypothesis m_pos : 0 < m.
Hypothesis best : horizon wait m top end_price ahead rule.

(** No schedule does better in [n] slots. *)
Lemma ahead_is_least limit unserved n : limit <> Some O -> feasible (P limit) unserved ->
  forall past, ahead n (backlog unserved past) <= cost_ahead (P limit) unserved n past +
                 expected (P limit) n past (fun h => end_price * backlog unserved h).
Proof.
  ranges. intros posed%paper_posed fits. induction n as [| n IH]; intros past.
  - rewrite ahead_at_end. unfold cost_ahead. simpl. lra.
  - rewrite cost_ahead_step, expected_first, <- next_mean_plus. unfold P at 1.
    rewrite independent_mean, ahead_step.
    destruct (feasible_backlog_admissible _ posed _ fits) as (_ & range & _).
    pose proof (fun a => slot_cost_at_least _ posed one_size_decides unserved a past fits) as slot.
    pose proof (fun a => rule_is_best n _ _ (range a past)) as choice.
    apply Rplus_le_compat; (apply Rmult_le_compat_l; [lra |]).
    + specialize (slot 1%nat). specialize (choice 1%nat). specialize (IH (1%nat :: past)).
      rewrite paper_slot in slot. simpl work in choice. lra.
    + specialize (slot O). specialize (choice O). specialize (IH (O :: past)).
      rewrite paper_slot in slot. simpl work in choice. rewrite Rplus_0_r in slot, choice. lra.
Qed.

(** The deadline is long enough to serve [top] at the rate [m]. *)
Definition long_enough (limit : option nat) : Prop :=
  forall L, limit = Some L -> top <= INR (L - 1) * m.

Lemma long_enough_posed limit : long_enough limit -> well_posed (P limit).
Proof.
  intros long. apply paper_posed. intros short%long. pose proof top_positive.
  simpl in short. lra.
Qed.

(** * Following the rules, with [to_go t] slots to follow slot [t] *)

Section Following.
Variable to_go : nat -> nat.

Fixpoint left_by_rules (past : history) : R :=
  match past with
  | [] => 0
  | a :: past => rule (to_go (length past)) (left_by_rules past + work (P None) a)
  end.

Definition by_rules : schedule := oldest_first (P None) left_by_rules.

Lemma left_range past : 0 <= left_by_rules past <= top.
Proof.
  pose proof top_positive. induction past as [| a past IH]; simpl; [lra |].
  assert (0 <= work (P None) a <= psi) by apply one_size_work_range, psi_positive.
  split; apply best; lra.
Qed.

Lemma left_step a past :
  let served := left_by_rules past + work (P None) a - left_by_rules (a :: past) in
  0 <= served /\ (0 < left_by_rules (a :: past) -> m <= served).
Proof.
  assert (0 <= work (P None) a <= psi) by apply one_size_work_range, psi_positive.
  pose proof (left_range past). cbn [left_by_rules]. split; [| apply best; lra].
  apply Rge_le, Rge_minus, Rle_ge, best. lra.
Qed.

(** Of the work that is [k] slots old or more, [k * m] has been served since, or all. *)
Lemma old_work_is_served k : forall past,
  left_by_rules past <= latest_work (P None) k past + Rmax 0 (top - INR k * m).
Proof.
  assert (posed : well_posed (P None)) by now apply paper_posed.
  induction k as [| k IH]; intros past.
  - pose proof (left_range past). unfold latest_work. simpl. by_extremes.
  - pose proof (latest_work_nonneg _ posed (S k) past).
    destruct past as [| a past]; [cbn [left_by_rules]; by_extremes |].
    rewrite latest_work_cons, S_INR in *. specialize (IH past). destruct (left_step a past).
    destruct (Rlt_dec 0 (left_by_rules (a :: past))); by_extremes.
Qed.

Variable limit : option nat.
Hypothesis long : long_enough limit.
Let posed := long_enough_posed limit long.

Lemma left_admissible : admissible_backlog (P limit) left_by_rules.
Proof.
  split; [reflexivity | split].
  - intros a past. destruct (left_step a past). pose proof (left_range (a :: past)).
    change (work (P limit)) with (work (P None)). lra.
  - intros L past ?%long. pose proof (old_work_is_served (L - 1) past).
    change (latest_work (P limit)) with (latest_work (P None)). by_extremes.
Qed.

Lemma by_rules_feasible : feasible (P limit) by_rules.
Proof. exact (oldest_first_feasible _ posed _ left_admissible). Qed.

Lemma by_rules_step past : let n := to_go (length past) in
  next_mean (P limit) past (fun a =>
    slot_cost (P limit) by_rules (a :: past) + ahead n (left_by_rules (a :: past))) =
  ahead (S n) (left_by_rules past).
Proof.
  cbv zeta. unfold P at 1. rewrite independent_mean, ahead_step.
  change by_rules with (oldest_first (P limit) left_by_rules).
  rewrite !(slot_cost_oldest_first _ posed one_size_decides _ _ _ left_admissible), !paper_slot.
  cbn [left_by_rules]. simpl work. now rewrite Rplus_0_r.
Qed.

End Following.

(** * The least cost [g] under one deadline that is long enough *)

Variables (L : nat) (g : R).
Hypothesis long : long_enough (Some L).
Let Q := P (Some L).
Let posed : well_posed Q := long_enough_posed _ long.
Hypothesis g_nonneg : 0 <= g.
Hypothesis least : least_cost Q g.
Hypothesis spans : forall unserved n,
  feasible Q unserved -> INR n * g <= cost_ahead Q unserved n [] + clearing psi L.

Lemma ahead_at_least n : INR n * g <= ahead n 0 + clearing psi L.
Proof.
  set (to_go t := (n - S t)%nat).
  eapply Rle_trans; [apply spans, (by_rules_feasible to_go _ long) | apply Rplus_le_compat_r].
  enough (all : forall k past, (k + length past = n)%nat ->
    cost_ahead Q (by_rules to_go) k past <= ahead k (left_by_rules to_go past))
    by apply (all n []), Nat.add_0_r.
  induction k as [| k IH]; intros past time; [apply best, left_range |].
  pose proof (by_rules_step to_go _ long past) as step. cbv zeta in step.
  replace (to_go (length past)) with k in step by (unfold to_go; lia).
  rewrite cost_ahead_step, <- step. apply next_mean_le; [exact posed |].
  intros a _. apply Rplus_le_compat_l, IH. simpl. lia.
Qed.

(** The price of the work that an allowed schedule leaves at the end does not count in the long
    run. *)
Lemma ahead_below_schedule limit unserved eps :
  limit <> Some O -> allowed (P limit) unserved -> 0 < eps -> exists N, forall n, (N <= n)%nat ->
    ahead n 0 <= cost_ahead (P limit) unserved n [] + eps * INR n.
Proof.
  intros some serves_all positive.
  destruct (linear_grows_slowly (P limit) unserved (fun h => end_price * backlog unserved h)
              end_price 0) with (eps := eps) as [N small]; auto using paper_posed.
  - apply best.
  - intros. lra.
  - exists N. intros n ?%small.
    pose proof (ahead_is_least limit unserved n some (proj1 serves_all) []).
    change (backlog unserved []) with 0 in *. lra.
Qed.

Lemma no_deadline_gains limit unserved :
  limit <> Some O -> allowed (P limit) unserved -> costs_at_least (P limit) unserved g.
Proof.
  intros some serves_all eps positive.
  destruct (ahead_below_schedule limit unserved (eps / 2)) as [N below]; auto; [lra |].
  destruct (over_n_vanishes (clearing psi L) (eps / 2)) as [N' large]; [lra |].
  exists (N + N')%nat. intros n later. specialize (below n ltac:(lia)).
  destruct (large n ltac:(lia)).
  pose proof (ahead_at_least n). apply lt_div; [assumption |]. unfold cost_ahead in below. lra.
Qed.

Lemma ahead_at_most rate :
  g < rate -> exists bound, 0 <= bound /\ forall n, ahead n 0 - INR n * rate <= bound.
Proof.
  intros higher. set (eps := (rate - g) / 3). assert (positive : 0 < eps) by (unfold eps; lra).
  destruct (proj2 least eps positive) as (unserved & serves_all & upper).
  destruct (upper eps positive) as [N cheap].
  destruct (ahead_below_schedule (Some L) unserved eps) as [N' below]; auto; [apply posed |].
  apply eventually_below with (S (N + N')). intros n later. specialize (below n ltac:(lia)).
  specialize (cheap n ltac:(lia)). apply -> div_lt in cheap; [| apply lt_0_INR; lia].
  unfold cost_ahead, eps, Q in *. lra.
Qed.

(** Each span costs at most its length times the rate, and a constant. *)
Lemma growing_spans_cost limit rate :
  long_enough limit -> g < rate -> costs_at_most (P limit) (by_rules rest_of_span) rate.
Proof.
  intros enough higher. destruct (ahead_at_most rate higher) as (bound & ? & below).
  pose proof top_positive. pose proof end_price_positive.
  set (restart := bound + (2 * top + end_price) * top).
  assert (0 <= restart) by (unfold restart; nra).
  pose proof (fun n past => ahead_range n _ (proj1 (left_range rest_of_span past)))
    as range.
  pose proof (long_enough_posed limit enough) as posed'.
  apply (potential_upper_bound _ posed' _ (fun past => let n := S (rest_of_span (length past)) in
    ahead n (left_by_rules rest_of_span past) - INR n * rate
    - INR (Nat.sqrt (length past)) * restart)); cbv zeta.
  - apply root_grows_slowly with (2 * rate + restart); [exact posed' | lra |]. intros past.
    destruct (range (S (rest_of_span (length past))) past) as [? _].
    assert (short : (S (rest_of_span (length past)) <= 2 * Nat.sqrt (length past) + 1)%nat)
      by (pose proof (Nat.sqrt_spec' (length past)); unfold rest_of_span; lia).
    apply le_INR, (Rmult_le_compat_r rate) in short; [| lra].
    rewrite plus_INR, mult_INR in short. simpl (INR 2) in short. simpl (INR 1) in short. lra.
  - intros past _. set (t := length past). eapply Rle_trans.
    + apply next_mean_le with (g := fun a =>
        slot_cost (P limit) (by_rules rest_of_span) (a :: past) +
        ahead (rest_of_span t) (left_by_rules rest_of_span (a :: past)) +
        (- INR (rest_of_span t) * rate - INR (Nat.sqrt t) * restart)); [exact posed' |].
      intros a _. cbn [length]. fold t. destruct (span_step t) as [[-> ->] | [-> ->]]; [lra |].
      set (n := S (rest_of_span _)). pose proof (range n (a :: past)).
      pose proof (range O (a :: past)).
      specialize (below n). pose proof (left_range rest_of_span (a :: past)).
      set (x := left_by_rules _ _) in *.
      assert ((2 * x + end_price) * x <= (2 * top + end_price) * top)
        by (apply Rmult_le_compat; lra).
      rewrite (S_INR (Nat.sqrt t)). simpl (INR 0). unfold restart. lra.
    + rewrite next_mean_plus, next_mean_const, (by_rules_step rest_of_span limit enough), S_INR
        by exact posed'.
      fold t. lra.
Qed.

Lemma growing_spans_are_optimal limit :
  long_enough limit -> runs_at (P limit) (by_rules rest_of_span) g /\ least_cost (P limit) g.
Proof.
  intros enough. assert (some : limit <> Some O) by apply (long_enough_posed limit enough).
  assert (serves_all : allowed (P limit) (by_rules rest_of_span)).
  { destruct limit as [L' |]; [apply feasible_is_allowed with L'; auto using by_rules_feasible |].
    apply (meets_longer_deadline Q L None); simpl; auto. now apply by_rules_feasible. }
  assert (upper : costs_at_most (P limit) (by_rules rest_of_span) g).
  { intros eps ?. destruct (growing_spans_cost limit (g + eps / 2) enough) with (eps := eps / 2)
      as [N below]; try lra. exists N. intros n ?%below. lra. }
  split; [split | apply least_cost_from_schedule with (by_rules rest_of_span)];
    auto using bounds_meet, no_deadline_gains.
Qed.

End WithHorizon.

Theorem finite_deadline_suffices : let m := least_service kind in
  0 < m /\ exists g K unserved,
    least_cost (P None) g /\ runs_at (P None) unserved g /\
    (forall past, backlog unserved past <= K) /\
    (forall a past, 0 < backlog unserved (a :: past) ->
       m <= backlog unserved past + work (P None) a - backlog unserved (a :: past)) /\
    (exists L, 1 + K / m <= INR L) /\
    forall L, 1 + K / m <= INR L -> least_cost (P (Some L)) g /\ runs_at (P (Some L)) unserved g.
Proof.
  intros m. destruct (each_has_a_horizon kind) as (positive & K & end_price & ahead & rule & best).
  fold m wait in positive, best. split; [exact positive |].
  assert (long : forall L, 1 + K / m <= INR L -> long_enough m K (Some L)).
  { intros L large ? [= <-].
    assert (0 < K / m) by (apply lt_div; [| rewrite Rmult_0_l; apply best]; lra).
    assert (K / m * m = K) by (field; lra). rewrite minus_INR by (apply INR_le; simpl; lra). simpl.
    nra. }
  destruct (over_n_vanishes (1 + K / m) 1 Rlt_0_1) as [L large].
  specialize (large L (le_n L)). rewrite Rmult_1_l in large. apply proj2, Rlt_le in large.
  destruct (least_cost_exists p psi kind d L) as (g & nonneg & least & spans);
    [eapply long_enough_posed; eauto |].
  pose proof
    (growing_spans_are_optimal _ _ _ _ _ positive best L g (long L large) nonneg least spans)
    as optimal.
  assert (unlimited : long_enough m K None) by discriminate.
  assert (same : forall past,
    backlog (by_rules rule rest_of_span) past = left_by_rules rule rest_of_span past).
  { apply oldest_first_backlog; [now apply paper_posed | eapply left_admissible; eauto]. }
  exists g, K, (by_rules rule rest_of_span).
  do 2 (split; [now apply optimal |]). split; [| split; [| split]].
  - intros past. rewrite same. eapply left_range, best.
  - intros a past. rewrite !same. eapply left_step, best.
  - now exists L.
  - intros L' ?%long. split; now apply optimal.
Qed.

End Suffices.
