(** The k-stage costs are value iteration from x^2. They rise to J, and are piecewise quadratic. *)

From Deferlab Require Import Basics StageNotions StageIteration StageEnvelope StageCuts.

Section StageCosts.
Context {M : model}.

Definition from_square (V : nat -> R -> R) : Prop :=
  (forall x, state x -> V O x = x ^ 2) /\ value_iterates V.

Lemma square_is_least_of J : (forall x, state x -> J x = x ^ 2) -> least_of [Parabola 1 0 0] J.
Proof.
  intros HJ x Hx. rewrite (HJ x Hx).
  split; [eexists; split; [now left |] | intros q [<- | []]]; unfold height; simpl; lra.
Qed.

Lemma square_is_moderate q : In q [Parabola 1 0 0] -> moderate q.
Proof. ranges. intros [<- | []]. unfold moderate. simpl. lra. Qed.

Lemma iterates_are_envelopes V n :
  from_square V -> exists qs, (forall q, In q qs -> moderate q) /\ least_of qs (V n).
Proof.
  intros [Hstart HV]. induction n as [| n (qs & Hmoderate & Hqs)].
  - eauto using square_is_moderate, square_is_least_of.
  - exists (map (move_cost (V n)) (moves qs)).
    split; [now apply moves_are_moderate | apply sweep_is_least_of; auto].
Qed.

Lemma sweep_is_attained V n x : from_square V -> state x ->
  exists u, least_minimiser (bellman (V n) x) u /\ V (S n) x = bellman (V n) x u.
Proof.
  intros HV Hx. destruct (iterates_are_envelopes V n HV) as (qs & Hmoderate & Hqs).
  destruct (covered_minimum _ _ _ _ (moves_cover qs _ Hmoderate Hqs x Hx)) as (o & _ & _ & Hu & _).
  eexists. split; [exact Hu |].
  exact (infimum_unique _ _ _ (proj2 HV n x Hx) (minimum_is_infimum _ _ (proj1 Hu))).
Qed.

(** The principle of optimality. *)
Lemma iterates_are_stage_costs V : from_square V -> stage_costs V.
Proof.
  ranges. intros HV n. induction n as [| n IH]; intros x Hx.
  - rewrite (proj1 HV x Hx). split; [now exists [] | intros [| ? ?] ? _; [now right | easy]].
  - split.
    + destruct (sweep_is_attained V n x HV Hx) as (u & [[Hu _] _] & ->).
      destruct (proj1 (IH u Hu)) as (us & <- & ? & E). exists (u :: us).
      unfold bellman. rewrite E. auto.
    + intros [| u us] [= Hlength] [Hu Hus]%Forall_cons_iff.
      pose proof (proj2 (IH u Hu) us Hlength Hus). pose proof (proj1 (proj2 HV n x Hx) u Hu).
      unfold bellman in *. cbn [cut_run_cost]. nra.
Qed.

Lemma square_iterates_exist : exists V, from_square V.
Proof.
  destruct (iterates_exist (fun x => x ^ 2)) as (V & E & HV).
  - exists 0. intros. apply square_nonneg.
  - exists V. split; [now rewrite E | assumption].
Qed.

Lemma stage_costs_exist : exists V, stage_costs V.
Proof. destruct square_iterates_exist. eauto using iterates_are_stage_costs. Qed.

Lemma stage_costs_unique V V' n x : stage_costs V -> stage_costs V' -> state x -> V n x = V' n x.
Proof.
  intros HV HV' Hx. destruct (HV n x Hx) as [(us & ? & ? & E) Hmin].
  destruct (HV' n x Hx) as [(us' & ? & ? & E') Hmin'].
  apply Rle_antisym; [rewrite E' | rewrite E]; auto.
Qed.

Lemma stage_costs_iterate V : stage_costs V -> from_square V.
Proof.
  intros HV. destruct square_iterates_exist as [W HW].
  pose proof (fun n x => stage_costs_unique V W n x HV (iterates_are_stage_costs W HW)) as E.
  split; [intros x Hx; rewrite E; [now apply HW | assumption] |]. intros n x Hx.
  assert (Hsame : forall u, state u -> bellman (V n) x u = bellman (W n) x u)
    by (intros; unfold bellman; now rewrite E).
  rewrite E by assumption. destruct (proj2 HW n x Hx) as [Hlow Hgreatest]. split.
  - intros u Hu. rewrite Hsame; auto.
  - intros z Hz. apply Hgreatest. intros u Hu. rewrite <- Hsame; auto.
Qed.

Lemma stage_policy_exists k : exists pi, stage_policy k pi.
Proof.
  destruct square_iterates_exist as [V HV].
  destruct (unique_real state (fun x => least_minimiser (bellman (V k) x))) as [pi Hpi].
  - intros x Hx. destruct (sweep_is_attained V k x HV Hx) as (u & ? & _). eauto.
  - intros x y z _ [_ Hy] [Hz _]. auto.
  - exists pi, V. auto using iterates_are_stage_costs.
Qed.

Lemma least_minimiser_unique f u v : least_minimiser f u -> least_minimiser f v -> u = v.
Proof. intros [? Hu] [? Hv]. apply Rle_antisym; auto. Qed.

(** * The recursion *)

Lemma stage_recursion V x : stage_costs V -> state x ->
  V O x = x ^ 2 /\
  forall k, exists u, minimiser (bellman_fee_paid (V k) x) u /\
    V (S k) x = Rmin ((psi + x) ^ 2 + p * V k 0) (bellman_fee_paid (V k) x u).
Proof.
  intros HV%stage_costs_iterate Hx. split; [now apply HV |]. intros k.
  destruct (iterates_are_envelopes V k HV) as (qs & Hmoderate & Hqs).
  destruct (covered_minimum _ _ _ _ (replies_cover qs _ Hmoderate Hqs x Hx))
    as (q & Hq & _ & [[Hu Hmin] _] & _).
  exists (reply q x). split; [now split |]. rewrite <- bellman_serving. apply Rle_antisym.
  - rewrite <- bellman_deferring by (apply reply_range; auto).
    apply Rmin_glb; apply (proj2 HV k x Hx); auto using state_zero.
  - apply (proj2 HV k x Hx). intros v Hv.
    destruct (zero_or_positive v Hv) as [-> | ?]; [apply Rmin_l |].
    rewrite (bellman_deferring _ x v) by assumption. eapply Rle_trans; [apply Rmin_r | auto].
Qed.

(** * The limit *)

Lemma stages_rise V n x : from_square V -> state x -> V n x < V (S n) x.
Proof.
  ranges. intros HV. revert x. induction n as [| n IH]; intros x Hx.
  - destruct (sweep_is_attained V O x HV Hx) as (u & [[Hu _] _] & ->). unfold bellman.
    rewrite !(proj1 HV) by assumption. unfold state, fee in *. destruct (Rlt_dec 0 u); nra.
  - destruct (sweep_is_attained V (S n) x HV Hx) as (u & [[Hu _] _] & ->).
    pose proof (proj1 (proj2 HV n x Hx) u Hu). specialize (IH u Hu). unfold bellman in *. nra.
Qed.

Lemma stage_limit :
  (forall V J x, stage_costs V -> solution J -> state x ->
     V O x = x ^ 2 /\ (forall k, V k x < V (S k) x) /\ Un_cv (fun k => V k x) (J x)) /\
  (forall W J x, value_iterates W -> solution J -> state x -> Un_cv (fun k => W k x) (J x)) /\
  forall start, (exists low, forall x, state x -> low <= start x) ->
    exists W, W O = start /\ value_iterates W.
Proof.
  split; [| exact (conj iterates_converge iterates_exist)].
  intros V J x HV%stage_costs_iterate HJ Hx. pose proof HV as [? ?].
  auto using stages_rise, iterates_converge.
Qed.

(** * The pieces *)

Lemma move_is_affine o : exists slope intercept, forall x, move_action o x = slope * x + intercept.
Proof. destruct o; [do 2 eexists; reflexivity | exists 0, 0; intros; simpl; ring]. Qed.

Lemma choice_changes J candidates o : changes_finitely (fun x =>
  chosen candidates (fun o => height (move_cost J o) x) (fun o => move_action o x) o).
Proof.
  assert (Hcost : forall q, exists a b c, forall x, height q x = a * x ^ 2 + b * x + c)
    by (intros; do 3 eexists; reflexivity).
  assert (Haction : forall o, exists a b c, forall x, move_action o x = a * x ^ 2 + b * x + c).
  { intros o'. destruct (move_is_affine o') as (b & c & E). exists 0, b, c. intros. rewrite E.
    ring. }
  apply all_changes. intros o'.
  apply (joined_changes and); [tauto | | apply (joined_changes (fun A B => A -> B)); [tauto | ..]];
    apply comparison_changes; auto.
Qed.

Lemma stage_pieces V k pi : stage_costs V -> stage_policy k pi ->
  piece_by_piece (fun lo hi => exists A B C slope intercept, forall x, lo < x < hi ->
    V (S k) x = A * x ^ 2 + B * x + C /\ pi x = slope * x + intercept).
Proof.
  intros HV (W & HW & Hpi). pose proof (stage_costs_iterate W HW) as Hiter.
  destruct (iterates_are_envelopes W k Hiter) as (qs & Hmoderate & Hqs).
  pose proof (moves_cover qs _ Hmoderate Hqs) as Hcover.
  destruct (common_cuts (moves qs) _ (choice_changes (W k) (moves qs))) as [cuts Hcuts].
  exists cuts. intros lo hi Hlo Hhi Hfree.
  destruct (covered_minimum _ _ _ _ (Hcover ((lo + hi) / 2) ltac:(unfold state; lra)))
    as (o & Hin & Hmiddle & _).
  destruct (move_is_affine o) as (slope & intercept & Haffine). set (q := move_cost (W k) o).
  exists (square_term q), (linear_term q), (constant_term q), slope, intercept. intros x Hbetween.
  assert (Hx : state x) by (unfold state; lra).
  destruct (chosen_is_least _ _ _ _ o (Hcover x Hx) Hin) as [Hleast E].
  { apply (Hcuts o lo hi ((lo + hi) / 2)); trivial. lra. }
  split; [| rewrite <- Haffine; exact (least_minimiser_unique _ _ _ (Hpi x Hx) Hleast)].
  rewrite (stage_costs_unique V W) by assumption. etransitivity; [| exact E].
  exact (infimum_unique _ _ _ (proj2 Hiter k x Hx) (minimum_is_infimum _ _ (proj1 Hleast))).
Qed.

Lemma stage_is_least_quadratic V k : stage_costs V ->
  exists pieces : list (R * R * R), forall x, state x ->
    (exists A B C, In (A, B, C) pieces /\ V k x = A * x ^ 2 + B * x + C) /\
    forall A B C, In (A, B, C) pieces -> V k x <= A * x ^ 2 + B * x + C.
Proof.
  intros HV%stage_costs_iterate. destruct (iterates_are_envelopes V k HV) as (qs & _ & Hqs).
  exists (map (fun q => (square_term q, linear_term q, constant_term q)) qs). intros x Hx.
  destruct (Hqs x Hx) as [(q & Hq & E) Hmin]. split.
  - do 3 eexists. split; [apply in_map_iff; eauto | exact E].
  - intros A B C (q' & [= <- <- <-] & ?)%in_map_iff. now apply Hmin.
Qed.

End StageCosts.
