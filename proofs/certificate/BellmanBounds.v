(** Under a deadline, any bounded J gives a lower bound on the cost of every schedule, and an upper
    bound on that of a rule. *)

From Deferlab Require Import Problem Analysis Reduction CertificateNotions.

Lemma possible_iff P past : possible P past <->
  forall later arrival earlier, past = later ++ arrival :: earlier ->
    0 < arrival_chance P earlier arrival.
Proof.
  induction past as [| a past IH]; simpl; [split; [now intros _ [|] | easy] |]. rewrite IH. split.
  - intros [? ?] [| b later] arrival earlier [= -> ->]; eauto.
  - intros H. split; [now apply (H []) |]. intros later arrival earlier ->.
    now apply (H (a :: later)).
Qed.

Lemma pending_iff P past x :
  can_be_pending P past x <-> possible P past /\ 0 <= x <= work_not_due P past.
Proof. unfold can_be_pending. now rewrite possible_iff. Qed.

Lemma bellman_gain_as_mean P J rule past x : bellman_gain P J rule past x =
  next_mean P past (fun a => let u := rule (a :: past) (x + work P a) in
    (x + work P a - u) ^ 2 + waiting_of_total P u + J (a :: past) u) - J past x.
Proof. reflexivity. Qed.

Section Bounds.
Variable P : problem.
Hypothesis posed : well_posed P.

Lemma work_within_largest a : work P a <= largest_size P.
Proof.
  unfold largest_size. destruct a as [| i]; simpl.
  - induction (sizes P) as [| entry entries IH]; simpl; [lra | apply (Rle_trans _ _ _ IH), Rmax_r].
  - revert i. induction (sizes P) as [| entry entries IH]; intros [| i]; simpl; try lra.
    + apply Rmax_l.
    + apply (Rle_trans _ _ _ (IH i)), Rmax_r.
Qed.

Lemma largest_size_positive : 0 < largest_size P.
Proof.
  destruct posed as (_ & _ & _ & _ & entries & shares). pose proof (work_within_largest 1) as first.
  simpl in first. destruct entries; simpl in *; lra.
Qed.

Lemma work_not_due_nonneg past : 0 <= work_not_due P past.
Proof. apply sum_over_nonneg. intros. now apply work_nonneg. Qed.

Variable slots : nat.
Hypothesis due : deadline P = Some slots.

Lemma work_not_due_latest past : work_not_due P past = latest_work P (slots - 1) past.
Proof. unfold work_not_due. now rewrite due. Qed.

Lemma backlog_can_be_pending unserved past :
  feasible P unserved -> possible P past -> can_be_pending P past (backlog unserved past).
Proof.
  intros. apply pending_iff. rewrite work_not_due_latest.
  eauto using backlog_nonneg, backlog_within_allowance.
Qed.

Lemma slot_cost_at_least unserved a past (u := backlog unserved (a :: past)) :
  feasible P unserved ->
  (backlog unserved past + work P a - u) ^ 2 + waiting_of_total P u
  <= slot_cost P unserved (a :: past).
Proof.
  intros fits. apply Rplus_le_compat_l, Rmult_le_compat_l; [apply posed |].
  destruct (waiting P); try apply Rle_refl.
  apply (unfinished_at_least P); auto using largest_size_positive, work_within_largest.
Qed.

Lemma left_by_rule_admissible rule : admissible_backlog P (left_by_rule P rule).
Proof.
  assert (nonneg : forall past, 0 <= left_by_rule P rule past).
  { intros [|]; [apply Rle_refl | apply Rmax_l]. }
  split; [reflexivity | split].
  - intros a past. split; [apply nonneg |]. specialize (nonneg past).
    pose proof (work_nonneg P posed a). apply Rmax_lub; [lra |].
    eapply Rle_trans; [apply Rmin_r | apply Rmin_l].
  - intros slots' past H. replace slots' with slots by congruence. rewrite <- work_not_due_latest.
    destruct past; [| apply Rmax_lub]; try apply work_not_due_nonneg.
    eapply Rle_trans; apply Rmin_r.
Qed.

Lemma rule_schedule_allowed rule : allowed P (rule_schedule P rule).
Proof.
  apply feasible_is_allowed with slots; [exact due |].
  apply (oldest_first_feasible P posed _ (left_by_rule_admissible rule)).
Qed.

Lemma rule_schedule_backlog rule past :
  backlog (rule_schedule P rule) past = left_by_rule P rule past.
Proof. apply (oldest_first_backlog P posed _ (left_by_rule_admissible rule)). Qed.

Lemma rule_schedule_slot_cost rule a past (u := left_by_rule P rule (a :: past)) :
  total_decides_waiting P -> slot_cost P (rule_schedule P rule) (a :: past) =
  (left_by_rule P rule past + work P a - u) ^ 2 + waiting_of_total P u.
Proof.
  unfold total_decides_waiting, slot_cost, waiting_of_total. rewrite !rule_schedule_backlog.
  intros simple. f_equal. destruct (waiting P); try reflexivity.
  destruct posed as (_ & _ & [charged | <-] & _); [| ring]. f_equal.
  apply (oldest_first_unfinished P posed _ (left_by_rule_admissible rule));
    auto using largest_size_positive, work_within_largest.
  destruct (simple eq_refl charged) as [one | [|]]; [left | eauto ..].
  pose proof largest_size_positive as positive. unfold largest_size, work in *.
  destruct (sizes P) as [| entry [|]]; try easy. intros [| [| [|]]]; simpl in *; auto.
  right. unfold Rmax in positive |- *. destruct (Rle_dec (fst entry) 0); lra.
Qed.

Variable J : history -> R -> R.
Hypothesis bounded :
  exists bound, forall past x, can_be_pending P past x -> - bound <= J past x <= bound.

Lemma bellman_lower_bound low :
  (forall rule past x, can_be_pending P past x -> rule_fits P rule past x ->
     low <= bellman_gain P J rule past x) ->
  forall unserved, allowed P unserved -> costs_at_least P unserved low.
Proof.
  intros gain unserved [fits _]. destruct bounded as [bound within].
  apply (potential_lower_bound P posed _ (fun past => J past (backlog unserved past))).
  { apply (bounded_grows_slowly P posed _ bound). intros.
    now apply within, backlog_can_be_pending. }
  intros past likely.
  specialize (gain (fun h _ => backlog unserved h) past _ (backlog_can_be_pending _ _ fits likely)).
  rewrite bellman_gain_as_mean in gain. cbv zeta in gain.
  eapply Rle_trans; [| apply (next_mean_le P posed); intros a _;
                       apply Rplus_le_compat_r, slot_cost_at_least, fits].
  lapply gain; [lra |]. intros a _. rewrite work_not_due_latest.
  split; [| apply Rmin_glb];
    eauto using backlog_nonneg, backlog_within_load, backlog_within_allowance.
Qed.

Lemma bellman_upper_bound rule high : total_decides_waiting P ->
  (forall past x, can_be_pending P past x ->
     rule_fits P rule past x /\ bellman_gain P J rule past x <= high) ->
  costs_at_most P (rule_schedule P rule) high.
Proof.
  intros simple gain. destruct bounded as [bound within].
  assert (pending : forall past, possible P past ->
            can_be_pending P past (left_by_rule P rule past)).
  { intros. rewrite <- rule_schedule_backlog.
    apply backlog_can_be_pending; [apply rule_schedule_allowed | easy]. }
  apply (potential_upper_bound P posed _ (fun past => J past (left_by_rule P rule past))).
  { apply (bounded_grows_slowly P posed _ bound). intros past H%pending%within. lra. }
  intros past [fits small]%pending%gain. rewrite bellman_gain_as_mean in small.
  set (mean := next_mean P past _) in small. apply Rle_trans with mean; [| lra].
  apply (next_mean_le P posed). intros a [? ?]%fits. rewrite rule_schedule_slot_cost by easy.
  cbn [left_by_rule]. rewrite Rmin_left, Rmax_right by easy. apply Rle_refl.
Qed.

End Bounds.

Lemma bellman_bounds P (J : history -> R -> R) : well_posed P -> deadline P <> None ->
  (exists bound, forall past x, can_be_pending P past x -> - bound <= J past x <= bound) ->
  (forall low,
     (forall rule past x, can_be_pending P past x -> rule_fits P rule past x ->
        low <= bellman_gain P J rule past x) ->
     forall unserved, allowed P unserved -> costs_at_least P unserved low) /\
  (forall rule high, total_decides_waiting P ->
     (forall past x, can_be_pending P past x ->
        rule_fits P rule past x /\ bellman_gain P J rule past x <= high) ->
     allowed P (rule_schedule P rule) /\ costs_at_most P (rule_schedule P rule) high).
Proof.
  intros posed limited bounded. destruct (deadline P) as [slots |] eqn:due; [| easy].
  split; [now apply bellman_lower_bound with slots |]. intros.
  split; [eapply rule_schedule_allowed | eapply bellman_upper_bound]; eassumption.
Qed.
