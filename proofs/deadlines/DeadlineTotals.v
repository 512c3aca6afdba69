(** Where the total work decides the cost, oldest first is the best order, and Bellman inequalities
    on the reduced state bound the true problem. *)

From Deferlab Require Import Problem Analysis DeadlineNotions Reduction.

(** Splits on every maximum and minimum, and solves the linear cases. *)
Ltac by_extremes := unfold Rmax, Rmin in *; repeat destruct (Rle_dec _ _); try lra.

Lemma only_size_work P a : length (sizes P) = 1%nat -> work P a = 0 \/ work P a = work P 1.
Proof.
  unfold work. destruct (sizes P) as [| entry [|]]; try discriminate.
  destruct a as [| [| [|]]]; auto.
Qed.

Lemma runs_at_bounds P unserved c :
  Un_cv (mean_cost P unserved) c -> costs_at_least P unserved c /\ costs_at_most P unserved c.
Proof.
  intros limit. split; intros eps [N near]%limit; exists N; intros n ?%near%Rabs_def2; lra.
Qed.

Lemma bounds_meet P unserved c :
  costs_at_least P unserved c -> costs_at_most P unserved c -> Un_cv (mean_cost P unserved) c.
Proof.
  intros low high eps positive. destruct (low eps positive) as [N above].
  destruct (high eps positive) as [N' below]. exists (N + N')%nat. intros n later.
  specialize (above n ltac:(lia)). specialize (below n ltac:(lia)). apply Rabs_def1; lra.
Qed.

Lemma bounds_in_order P unserved low high :
  costs_at_least P unserved low -> costs_at_most P unserved high -> low <= high.
Proof.
  intros lower upper. apply Rnot_lt_le. intros crossed.
  destruct (lower ((low - high) / 2)) as [N above]; [lra |].
  destruct (upper ((low - high) / 2)) as [N' below]; [lra |].
  specialize (above (N + N')%nat ltac:(lia)). specialize (below (N + N')%nat ltac:(lia)). lra.
Qed.

Section Totals.
Variable P : problem.
Hypothesis posed : well_posed P.

(** A bounded potential that makes up the difference from [rate] in each slot gives the average. *)
Lemma average_by_potential (cost potential : history -> R) rate bound :
  (forall past, - bound <= potential past <= bound) ->
  (forall past, next_mean P past (fun a => cost (a :: past) + potential (a :: past)) =
                rate + potential past) ->
  Un_cv (fun n => sum_over (seq 1 n) (fun slot => expected P slot [] cost) / INR n) rate.
Proof.
  intros bounded step eps positive.
  destruct (mean_above_rate P posed cost potential rate) with (eps := eps) as [N above]; auto.
  { apply bounded_grows_slowly with bound; [exact posed | intros; apply bounded]. }
  { intros past _. rewrite step. lra. }
  destruct (mean_above_rate P posed (fun h => -1 * cost h) (fun h => -1 * potential h) (- rate))
    with (eps := eps) as [N' below]; auto.
  { apply bounded_grows_slowly with bound; [exact posed |]. intros h _. specialize (bounded h).
    lra. }
  { intros past _. specialize (step past). rewrite next_mean_plus in *.
    rewrite !next_mean_scale. lra. }
  exists (N + N')%nat. intros n later.
  specialize (above n ltac:(lia)). specialize (below n ltac:(lia)).
  rewrite (sum_over_ext _ _ _ (fun slot _ => expected_scale P slot _ _ _)), sum_over_scale in below.
  apply Rabs_def1; lra.
Qed.

Lemma oldest_first_in_order total : serves_oldest_first P (oldest_first P total).
Proof.
  intros past age older earlier. unfold oldest_first.
  assert (split_off :
    latest_work P (S age) past = latest_work P age past + work P (nth age past O)).
  { clear. revert past. unfold latest_work.
    induction age as [| age IH]; intros [| a past]; [.. | specialize (IH past)]; simpl in *; lra. }
  pose proof (latest_work_mono P posed (S age) older past earlier).
  pose proof (work_nonneg P posed (nth age past O)). by_extremes.
Qed.

Lemma only_size_is_largest :
  length (sizes P) = 1%nat -> 0 < work P 1 /\ forall a, work P a <= work P 1.
Proof.
  intros one. assert (0 < work P 1).
  { destruct posed as (_ & _ & _ & _ & entries & _). simpl.
    destruct entries; [discriminate | simpl; lra]. }
  split; [assumption |]. intros a. destruct (only_size_work P a one); lra.
Qed.

Hypothesis decides : total_decides P.

Lemma slot_cost_at_least unserved a past : feasible P unserved ->
  cost_by_totals P (backlog unserved past) a (backlog unserved (a :: past))
  <= slot_cost P unserved (a :: past).
Proof.
  intros fits. apply Rplus_le_compat_l. destruct decides as [one | [other | ->]]; [| | lra].
  - apply Rmult_le_compat_l; [apply posed |]. destruct (waiting P); try lra.
    destruct (only_size_is_largest one). now apply (unfinished_at_least P).
  - destruct (waiting P); [easy | lra ..].
Qed.

Lemma slot_cost_oldest_first total a past : admissible_backlog P total ->
  slot_cost P (oldest_first P total) (a :: past) =
  cost_by_totals P (total past) a (total (a :: past)).
Proof.
  intros fits. unfold slot_cost, cost_by_totals. rewrite !oldest_first_backlog by assumption.
  f_equal. destruct decides as [one | [other | ->]]; [| now destruct (waiting P) | lra].
  destruct (only_size_is_largest one).
  rewrite (oldest_first_unfinished P posed total fits (work P 1)); auto using only_size_work.
Qed.

(** The same totals, served oldest first, cost no more in any slot of any history. *)
Lemma oldest_first_is_best unserved : allowed P unserved ->
  exists ordered, allowed P ordered /\ serves_oldest_first P ordered /\
    (forall past, backlog ordered past = backlog unserved past) /\
    (forall past, slot_cost P ordered past <= slot_cost P unserved past) /\
    forall n, mean_cost P ordered n <= mean_cost P unserved n.
Proof.
  intros [fits serves_all]. pose proof (feasible_backlog_admissible P posed _ fits) as totals.
  exists (oldest_first P (backlog unserved)).
  pose proof (oldest_first_backlog P posed _ totals) as same.
  assert (cheaper : forall past,
    slot_cost P (oldest_first P (backlog unserved)) past <= slot_cost P unserved past).
  { intros [| a past]; [apply Rle_refl |].
    rewrite slot_cost_oldest_first by assumption. now apply slot_cost_at_least. }
  split; [split | repeat split]; auto using oldest_first_feasible, oldest_first_in_order.
  - intros none eps [N near]%(serves_all none). exists N. intros n later.
    rewrite (expected_ext P n [] _ _ same). now apply near.
  - intros n. apply Rmult_le_compat_r.
    + destruct n; [simpl; rewrite Rinv_0; lra | apply Rlt_le, Rinv_0_lt_compat, lt_0_INR; lia].
    + apply sum_over_le. intros slot _. now apply expected_le.
Qed.

(** * The reduced state *)

Variables (L : nat) (J : history -> R -> R).
Hypothesis due : deadline P = Some L.
Hypothesis several_slots : (2 <= L)%nat.
Hypothesis bounded :
  exists bound, forall recent x, reduced_state P L recent x -> - bound <= J recent x <= bound.

Lemma last_arrivals_cons a past :
  last_arrivals L (a :: last_arrivals L past) = last_arrivals L (a :: past).
Proof.
  unfold last_arrivals. destruct (L - 1)%nat as [| n]; [reflexivity |].
  rewrite !firstn_cons, firstn_firstn. do 2 f_equal. lia.
Qed.

Lemma slot_then_by_history past x leave :
  slot_then P L J (last_arrivals L past) x leave =
  next_mean P past
    (fun a => cost_by_totals P x a (leave a) + J (last_arrivals L (a :: past)) (leave a)).
Proof.
  apply sum_over_ext. intros a _. cbn [expected hd]. rewrite last_arrivals_cons. f_equal.
  unfold last_arrivals. destruct L as [| [| n]]; [lia .. |]. now destruct past.
Qed.

Lemma admissible_is_reduced total past :
  admissible_backlog P total -> reduced_state P L (last_arrivals L past) (total past).
Proof.
  intros fits. split; [apply firstn_le_length |].
  split; [now apply (admissible_range P) | now apply fits].
Qed.

Lemma reduced_lower_bound low : bellman_floor P L J low ->
  forall unserved, allowed P unserved -> costs_at_least P unserved low.
Proof.
  intros step unserved [fits _]. destruct bounded as [bound small].
  pose proof (feasible_backlog_admissible P posed _ fits) as totals.
  apply (potential_lower_bound P posed _ (fun h => J (last_arrivals L h) (backlog unserved h))).
  - apply bounded_grows_slowly with bound; [exact posed |].
    intros h _. now apply small, admissible_is_reduced.
  - intros past _. eapply Rle_trans.
    + apply (step _ _ (fun a => backlog unserved (a :: past))); [now apply admissible_is_reduced |].
      intros a. unfold may_leave. rewrite last_arrivals_cons. split; now apply totals.
    + rewrite slot_then_by_history. apply next_mean_le; [exact posed |].
      intros a _. now apply Rplus_le_compat_r, slot_cost_at_least.
Qed.

Lemma reduced_upper_bound rule high : bellman_ceiling P L J rule high ->
  exists unserved, allowed P unserved /\ serves_oldest_first P unserved /\
    (forall a past,
       backlog unserved (a :: past) = rule (last_arrivals L past) (backlog unserved past) a) /\
    costs_at_most P unserved high.
Proof.
  intros step. destruct bounded as [bound small].
  set (total := fix total h := match h with
                               | [] => 0
                               | a :: past => rule (last_arrivals L past) (total past) a
                               end).
  assert (reduced : forall past, reduced_state P L (last_arrivals L past) (total past)).
  { induction past as [| a past IH]; (split; [apply firstn_le_length |]).
    - unfold last_arrivals. rewrite firstn_nil. simpl. lra.
    - rewrite <- last_arrivals_cons. split; apply (step _ _ IH). }
  assert (totals : admissible_backlog P total).
  { split; [reflexivity | split]; [intros a past; apply (step _ _ (reduced past)) |].
    rewrite due. intros ? past [= <-]. apply reduced. }
  exists (oldest_first P total). split; [| split; [| split]].
  - apply feasible_is_allowed with L; auto using oldest_first_feasible.
  - apply oldest_first_in_order.
  - intros. now rewrite !oldest_first_backlog.
  - apply (potential_upper_bound P posed _ (fun h => J (last_arrivals L h) (total h))).
    + apply bounded_grows_slowly with bound; [exact posed |].
      intros h _. specialize (small _ _ (reduced h)). lra.
    + intros past _. eapply Rle_trans; [| apply (step _ _ (reduced past))].
      rewrite slot_then_by_history. apply Req_le, next_mean_ext. intros a.
      now rewrite slot_cost_oldest_first.
Qed.

End Totals.

Theorem reduced_state_suffices P : well_posed P -> total_decides P ->
  forall L J, deadline P = Some L -> (2 <= L)%nat ->
  (exists bound, forall recent x, reduced_state P L recent x -> - bound <= J recent x <= bound) ->
  (forall low, bellman_floor P L J low ->
     forall unserved, allowed P unserved -> costs_at_least P unserved low) /\
  forall rule high, bellman_ceiling P L J rule high ->
    exists unserved, allowed P unserved /\ serves_oldest_first P unserved /\
      (forall a past,
         backlog unserved (a :: past) = rule (last_arrivals L past) (backlog unserved past) a) /\
      costs_at_most P unserved high.
Proof. split; [now apply reduced_lower_bound | now apply reduced_upper_bound]. Qed.
