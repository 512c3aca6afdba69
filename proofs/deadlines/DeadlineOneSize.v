(** Small facts about problems with one size, and about changing the deadline. *)

From Deferlab Require Export Problem Analysis DeadlineNotions Reduction DeadlineTotals.

Section OneSize.
Context {p0 p1 size : R} {kind : waiting_kind} {d : R} {limit : option nat}.
Let P := one_size_problem p0 p1 size kind d limit.

Lemma one_size_posed :
  0 <= p0 <= 1 -> 0 <= p1 <= 1 -> 0 < size -> 0 <= d -> limit <> Some O -> well_posed P.
Proof. intros. repeat split; simpl; try easy; [constructor; simpl; auto |]; lra. Qed.

Lemma one_size_decides : total_decides P.
Proof. now left. Qed.

Lemma one_size_work a : work P a = match a with 1%nat => size | _ => 0 end.
Proof. now destruct a as [| [| [|]]]. Qed.

Lemma one_size_work_range a : 0 < size -> 0 <= work P a <= size.
Proof. rewrite one_size_work. destruct a as [| [|]]; lra. Qed.

Lemma bursty_mean past f :
  next_mean P past f =
  let busy := match past with S _ :: _ => p1 | _ => p0 end in busy * f 1%nat + (1 - busy) * f O.
Proof. unfold next_mean, arrival_chance. simpl. ring. Qed.

Lemma one_size_latest_work n past : 0 < size -> latest_work P n past <= INR n * size.
Proof.
  intros positive. revert past.
  induction n as [| n IH]; intros past; [unfold latest_work; simpl; lra |].
  rewrite S_INR.
  destruct past as [| a past]; [unfold latest_work; simpl; pose proof (pos_INR n); nra |].
  rewrite latest_work_cons. specialize (IH past). pose proof (one_size_work_range a positive). lra.
Qed.

End OneSize.

Lemma independent_mean q size kind d limit past f :
  next_mean (one_size_problem q q size kind d limit) past f = q * f 1%nat + (1 - q) * f O.
Proof. rewrite bursty_mean. now destruct past as [| [|] ?]. Qed.

(** * Changing the deadline *)

Lemma expected_with_deadline P limit n past f :
  expected (with_deadline P limit) n past f = expected P n past f.
Proof.
  revert past. induction n as [| n IH]; intros past; [reflexivity |].
  apply sum_over_ext. intros a _. now rewrite IH.
Qed.

Lemma mean_cost_with_deadline P limit unserved n :
  mean_cost (with_deadline P limit) unserved n = mean_cost P unserved n.
Proof.
  unfold mean_cost. f_equal. apply sum_over_ext. intros slot _. apply expected_with_deadline.
Qed.

Lemma costs_at_most_with_deadline P limit unserved c :
  costs_at_most P unserved c -> costs_at_most (with_deadline P limit) unserved c.
Proof.
  intros upper eps [N below]%upper. exists N. intros n. rewrite mean_cost_with_deadline.
  apply below.
Qed.

(** [limit] is a deadline of [L] slots or more, or none. *)
Definition no_shorter (L : nat) (limit : option nat) : Prop :=
  match limit with Some L' => (L <= L')%nat | None => True end.

Lemma backlog_is_bounded P L unserved :
  well_posed P -> deadline P = Some L -> feasible P unserved ->
  exists bound, forall past, 0 <= backlog unserved past <= bound.
Proof.
  intros posed due fits.
  assert (exists top, forall a, work P a <= top) as [top largest].
  { unfold work. induction (sizes P) as [| entry entries [top IH]].
    - exists 0. intros [| [|]]; simpl; lra.
    - exists (Rmax (fst entry) top). pose proof (IH O).
      intros [| [| i]]; [| | specialize (IH (S i))]; simpl in *; by_extremes. }
  exists (INR (L - 1) * top). intros past. split; [now apply (backlog_nonneg P) |].
  eapply Rle_trans; [now apply (backlog_within_allowance P posed _ fits L) |].
  pose proof (largest O : 0 <= top). revert past. unfold latest_work.
  induction (L - 1)%nat as [| n IH]; intros past; [simpl; lra |]. rewrite S_INR.
  destruct past as [| a past]; simpl; [pose proof (pos_INR n); nra |].
  specialize (IH past). specialize (largest a). lra.
Qed.

Lemma meets_longer_deadline P L limit unserved :
  well_posed P -> deadline P = Some L -> no_shorter L limit ->
  feasible P unserved -> allowed (with_deadline P limit) unserved.
Proof.
  intros posed due longer fits. split.
  - destruct fits as (empty & new & old & late). do 3 (split; [assumption |]).
    simpl. intros L' past age -> ?. apply (late L); [exact due | simpl in longer; lia].
  - intros _ eps positive. destruct (backlog_is_bounded P L unserved) as [bound range]; auto.
    destruct (over_n_vanishes bound eps positive) as [N large]. exists N. intros n [? ?]%large.
    rewrite expected_with_deadline.
    assert (0 <= expected P n [] (backlog unserved) <= bound).
    { rewrite <- (expected_const P posed n [] 0), <- (expected_const P posed n [] bound).
      split; apply expected_le; simpl; auto; intros; apply range. }
    unfold R_dist. rewrite Rminus_0_r. apply Rabs_def1; [apply div_lt | apply lt_div]; nra.
Qed.

Lemma least_cost_falls P L limit g g' :
  well_posed P -> deadline P = Some L -> no_shorter L limit ->
  least_cost P g -> least_cost (with_deadline P limit) g' -> g' <= g.
Proof.
  intros posed due longer [_ near] [lower _]. apply le_epsilon.
  intros eps (unserved & [fits _] & upper)%near.
  apply (bounds_in_order (with_deadline P limit) unserved);
    [| now apply costs_at_most_with_deadline].
  now apply lower, meets_longer_deadline with L.
Qed.

Lemma least_cost_unique P g g' : least_cost P g -> least_cost P g' -> g <= g'.
Proof.
  intros [lower _] [_ near]. apply le_epsilon. intros eps (unserved & ? & ?)%near.
  apply (bounds_in_order P unserved); auto.
Qed.

(** A potential that grows at most in proportion to the backlog grows slowly. *)
Lemma linear_grows_slowly P unserved potential slope bound :
  well_posed P -> allowed P unserved -> 0 < slope ->
  (forall past, potential past <= slope * backlog unserved past + bound) ->
  grows_slowly P potential.
Proof.
  intros posed [fits serves_all] rising linear. destruct (deadline P) as [L |] eqn:due.
  - destruct (backlog_is_bounded P L unserved) as [top range]; auto.
    apply bounded_grows_slowly with (slope * top + bound); [exact posed |].
    intros past _. specialize (linear past). specialize (range past). nra.
  - intros eps positive. destruct (over_n_vanishes bound (eps / 2)) as [N large]; [lra |].
    destruct (serves_all eq_refl (eps / 2 / slope)) as [N' small]; [apply lt_div; lra |].
    exists (N + N')%nat. intros n later. destruct (large n ltac:(lia)).
    destruct (Rabs_def2 _ _ (small n ltac:(lia))) as [below _]. rewrite Rminus_0_r in below.
    apply -> div_lt in below; [| assumption].
    eapply Rle_trans; [apply expected_le; [exact posed | exact I | intros; apply linear] |].
    rewrite expected_plus, expected_scale, expected_const by exact posed.
    apply (Rmult_lt_compat_l slope) in below; [| assumption].
    replace (slope * (_ * INR n)) with (eps / 2 * INR n) in below by (field; lra). lra.
Qed.
