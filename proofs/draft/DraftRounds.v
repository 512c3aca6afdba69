(** Each round of Algorithm 1 is a step of value iteration: for the waiting cost d u^2 if it adds d
    to a, and for d u if it adds d to b. *)

From Coq Require Import Sorted.
From Deferlab Require Import Basics Expectation DraftNotions DraftTables.
Import Algorithm1.

(** The sum of [f size] times the chance of that size. *)
Definition over_sizes (demands : list (R * R)) (f : R -> R) : R :=
  sum_over demands (fun '(size, rate) => rate * f size).

Section Rounds.
Context {M : model}.
Variable demands : list (R * R).
Hypothesis mixture : size_mixture demands.
Notation offered size := (In size (map fst demands)).
Notation mean := (over_sizes demands).

(** * Sums over the sizes *)

Lemma size_range size : offered size -> 0 < size <= psi.
Proof. intros ([size' rate] & <- & H)%in_map_iff. now apply mixture in H. Qed.

Lemma mean_linear f h c e :
  mean (fun size => f size + c * h size + e) = mean f + c * mean h + p * e.
Proof.
  rewrite <- (proj2 (proj2 mixture)). unfold over_sizes. clear mixture.
  induction demands as [| [size rate] rest IH]; simpl; rewrite ?IH; ring.
Qed.

Lemma mean_monotone f h : (forall size, offered size -> f size <= h size) -> mean f <= mean h.
Proof.
  intros H. apply sum_over_le. intros [size rate] Hin.
  apply Rmult_le_compat_l; [apply mixture in Hin; lra | apply H, (in_map fst _ _ Hin)].
Qed.

Lemma mean_same f h : (forall size, offered size -> f size = h size) -> mean f = mean h.
Proof. intros H. apply Rle_antisym; apply mean_monotone; intros size ->%H; lra. Qed.

Lemma mean_constant c : mean (fun _ => c) = p * c.
Proof.
  rewrite (mean_same _ (fun _ => c + -1 * c + c)) by (intros; ring).
  rewrite (mean_linear (fun _ => c) (fun _ => c)). ring.
Qed.

Lemma mean_gap f h c :
  (forall size, offered size -> f size - h size <= c) -> mean f - mean h <= p * c.
Proof.
  intros H. enough (mean f <= mean h + 0 * mean h + p * c) by lra. rewrite <- mean_linear.
  apply mean_monotone. intros size ?%H. lra.
Qed.

Lemma mean_strict f h :
  (forall size, offered size -> f size <= h size) -> f psi < h psi -> mean f < mean h.
Proof.
  intros H ?. destruct mixture as (Hrates & ([size rate] & E & Hin)%in_map_iff & _). simpl in E.
  assert (Hterm : forall entry, In entry demands ->
    (let '(size, rate) := entry in rate * f size) <= let '(size, rate) := entry in rate * h size).
  { intros [s r] Hs. pose proof (Hrates s r Hs). specialize (H s (in_map fst _ _ Hs)). nra. }
  pose proof (Hrates _ _ Hin). destruct (in_split _ _ Hin) as (left & right & Esplit).
  unfold over_sizes. rewrite Esplit, E in *. rewrite !sum_over_app, !sum_over_cons.
  apply Rplus_le_lt_compat; [| apply Rplus_lt_le_compat; [nra |]];
    apply sum_over_le; auto using in_or_app, in_cons.
Qed.

(** * The later cost after [k] rounds *)

Variable how : update.
Notation pi := (policy how demands).

Definition waiting_of (u : R) : R := match how with AddToA => d * u ^ 2 | AddToB => d * u end.

Fixpoint later_after (k : nat) (x : R) : R :=
  match k with
  | O => (1 + d) * x ^ 2
  | S k => waiting_of x + (1 - p) * x ^ 2 +
           mean (fun size => (size + x - pi k size x) ^ 2 + later_after k (pi k size x))
  end.

(** Half its slope. *)
Definition marginal (k : nat) (x : R) : R :=
  match k with
  | O => (1 + d) * x
  | S k => match how with AddToA => d * x | AddToB => d / 2 end + x +
           mean (fun size => size - pi k size x)
  end.

Definition supported (later g : R -> R) : Prop :=
  forall u v, state u -> state v -> later u + 2 * g u * (v - u) <= later v.

Lemma supported_rising later g : supported later g -> rising g.
Proof.
  intros H u v Hu Hv [? | ->]; [| lra]. pose proof (H u v Hu Hv). pose proof (H v u Hv Hu). nra.
Qed.

Lemma output_responds k size x : represents (marginal k) (after_rounds how demands k) ->
  offered size -> responds (marginal k) size x (pi k size x).
Proof.
  intros ? ?%size_range. apply selected_rule_responds; trivial. intros e _.
  destruct (Rlt_dec e x); lra.
Qed.

Lemma response_sign g size x u v : responds g size x u -> 0 <= v <= size ->
  0 <= (u + g u - x - size) * (v - u).
Proof.
  intros (? & ? & ?) ?. destruct (Rtotal_order u v) as [? | [-> | ?]];
    [assert (x + size <= u + g u) by lra | | assert (u + g u <= x + size) by lra]; nra.
Qed.

Lemma supported_step k : represents (marginal k) (after_rounds how demands k) ->
  supported (later_after k) (marginal k) -> supported (later_after (S k)) (marginal (S k)).
Proof.
  ranges. intros Htable Hk x y Hx Hy. cbn [later_after marginal].
  set (value z size := (size + z - pi k size z) ^ 2 + later_after k (pi k size z)).
  assert (Hmean : mean
    (fun size => value x size + 2 * (y - x) * (size - pi k size x) + 2 * (y - x) * x)
                  <= mean (value y)).
  { apply mean_monotone. intros size Hsize. pose proof (size_range size Hsize).
    pose proof (output_responds k size x Htable Hsize) as Hu.
    destruct (output_responds k size y Htable Hsize) as [Hv _].
    pose proof (response_sign _ _ _ _ _ Hu Hv). destruct Hu as [Hu _]. unfold value.
    set (u := pi k size x) in *. set (v := pi k size y) in *.
    specialize (Hk u v ltac:(unfold state; lra) ltac:(unfold state; lra)).
    pose proof (square_nonneg (y - x - v + u)). lra. }
  rewrite (mean_linear (value x) (fun size => size - pi k size x)) in Hmean. unfold value in Hmean.
  pose proof (square_nonneg (y - x)). assert (0 <= d * (y - x) ^ 2) by nra.
  assert (0 <= (1 - p) * (y - x) ^ 2) by nra. unfold waiting_of. destruct how; lra.
Qed.

(** The update is the marginal cost of the rules that hold at the start of the interval. *)
Lemma coefficients_spec g t start : pieces_of g t ->
  let ab := coefficients how demands t start in
  0 <= fst ab /\ forall u, fst ab * u + snd ab / 2 =
    match how with AddToA => d * u | AddToB => d / 2 end + u + mean (fun size => size -
      action (rule_after (fun e => if Rle_dec e start then true
        else false) Nothing (edges t size)) size u).
Proof.
  ranges. intros Ht. cbn [coefficients fst snd].
  set (passed := fun e : R => if Rle_dec e start then _ else _).
  assert (Hsound : forall size, sound_rule (rule_after passed Nothing (edges t size)))
    by (intros; now apply (rule_after_sound g)).
  split.
  - set (total := sum_over _ _). enough (total <= p) by (destruct how; lra).
    rewrite <- (proj2 (proj2 mixture)). apply sum_over_le. intros [size rate] [_ ?]%mixture.
    specialize (Hsound size). destruct (rule_after _ _ _); simpl in *; try lra.
    assert (rate / (1 + a) * (1 + a) = rate) by (field; lra). nra.
  - intros u. set (sa := sum_over _ _). set (sb := sum_over _ _). set (sm := mean _).
    enough (sb / 2 - sa * u = sm) by (destruct how; lra). unfold sa, sb, sm, over_sizes.
    clear - Hsound. induction demands as [| [size rate] rest IH]; [simpl; lra |].
    rewrite !sum_over_cons, <- IH. specialize (Hsound size).
    destruct (rule_after _ _ (edges t size)); simpl in Hsound; cbn [action]; field; lra.
Qed.

Lemma represents_step k : represents (marginal k) (after_rounds how demands k) ->
  rising (marginal k) -> represents (marginal (S k)) (after_rounds how demands (S k)).
Proof.
  ranges. intros Ht Hrising. split; [reflexivity |]. cbn [after_rounds]. unfold round.
  set (t := after_rounds how demands k) in *. set (all := flat_map _ _). set (inside := filter _ _).
  destruct (sort_spec inside) as [Hsorted Hsame]. set (starts := fold_right _ _ _) in *.
  assert (Hin : forall e, In e starts <-> In e all /\ 0 < e < psi).
  { intros e. rewrite Hsame. unfold inside. rewrite filter_In.
    destruct (Rlt_dec 0 e), (Rlt_dec e psi); intuition discriminate. }
  apply table_of_starts.
  { constructor; [assumption |]. apply Forall_forall. now intros e ?%Hin. }
  intros start Hstart. assert (0 <= start < psi) by (destruct Hstart as [<- | ?%Hin]; lra).
  destruct (coefficients_spec _ t start (proj2 Ht)) as [? Hline].
  repeat split; [lra | assumption |].
  intros u ? Hgap. rewrite Hline. cbn [marginal]. f_equal. apply mean_same. intros size Hsize.
  pose proof (size_range size Hsize). f_equal.
  apply (response_unique _ Hrising size u); [lra | now apply output_responds |].
  apply selected_rule_responds; trivial. intros e He. destruct (Rle_dec e start); [lra |].
  destruct (Rlt_dec e psi); [| lra]. apply Hgap; [| lra]. right. apply Hin. split; [| lra].
  apply in_flat_map. eauto.
Qed.

Lemma rounds_invariant k :
  represents (marginal k) (after_rounds how demands k) /\ supported (later_after k) (marginal k).
Proof.
  ranges. induction k as [| k [? ?]].
  - split; [repeat split; simpl; intros; lra |]. intros u v _ _. cbn [later_after marginal].
    pose proof (square_nonneg (v - u)). nra.
  - eauto using represents_step, supported_step, supported_rising.
Qed.

Lemma marginal_rising k : rising (marginal k).
Proof. eapply supported_rising, rounds_invariant. Qed.

Lemma policy_responds k size x : offered size -> responds (marginal k) size x (pi k size x).
Proof. apply output_responds, rounds_invariant. Qed.

Lemma policy_state k size x : offered size -> state (pi k size x).
Proof.
  intros H. pose proof (size_range size H). destruct (policy_responds k size x H). unfold state.
  lra.
Qed.

(** Any other action costs more than the output, by at least their squared distance. *)
Lemma policy_margin k size x v : offered size -> 0 <= v <= size ->
  (size + x - pi k size x) ^ 2 + later_after k (pi k size x) + (v - pi k size x) ^ 2
  <= (size + x - v) ^ 2 + later_after k v.
Proof.
  intros Hsize Hv. pose proof (size_range size Hsize).
  pose proof (response_sign _ _ _ _ _ (policy_responds k size x Hsize) Hv).
  pose proof (proj2 (rounds_invariant k) _ v (policy_state k size x Hsize) ltac:(unfold state;
    lra)).
  lra.
Qed.

Lemma policy_is_best k size x : offered size -> best_deferral (later_after k) size x (pi k size x).
Proof.
  intros Hsize. split; [now apply policy_responds |]. intros v Hv.
  pose proof (policy_margin k size x v Hsize Hv). pose proof (square_nonneg (v - pi k size x)). lra.
Qed.

Lemma later_after_step k : one_stage_more waiting_of demands (later_after k) (later_after (S k)).
Proof. intros x _. exists (fun size => pi k size x). auto using policy_is_best. Qed.

(** A step of value iteration multiplies a gap by at most p. *)
Lemma stage_contracts wait later next later' next' c :
  one_stage_more wait demands later next -> one_stage_more wait demands later' next' ->
  (forall x, state x -> later x - later' x <= c) -> forall x, state x -> next x - next' x <= p * c.
Proof.
  intros H H' Hgap x Hx. destruct (H x Hx) as (u & Hu & ->). destruct (H' x Hx) as (v & Hv & ->).
  enough (mean (fun size => (size + x - u size) ^ 2 + later (u size)) -
          mean (fun size => (size + x - v size) ^ 2 + later' (v size)) <= p * c)
    by (unfold over_sizes in *; lra).
  apply mean_gap. intros size Hsize. pose proof (size_range size Hsize).
  destruct (Hv size Hsize) as [Hrange _]. pose proof (proj2 (Hu size Hsize) _ Hrange).
  specialize (Hgap (v size) ltac:(unfold state; lra)). lra.
Qed.

Lemma later_in_stage_unique k : forall later, later_in_stage waiting_of demands k later ->
  forall x, state x -> later x = later_after k x.
Proof.
  induction k as [| k IH]; [auto |]. intros later (last & Hlast & Hstep) x Hx.
  specialize (IH last Hlast).
  pose proof (stage_contracts _ _ _ _ _ 0 Hstep (later_after_step k) ltac:(intros ? ->%IH;
    lra) x Hx).
  pose proof (stage_contracts _ _ _ _ _ 0 (later_after_step k) Hstep ltac:(intros ? ->%IH;
    lra) x Hx).
  lra.
Qed.

Lemma rounds_solve_stages k : policy_of_stage waiting_of demands k (pi k).
Proof.
  split.
  - exists (later_after k). induction k as [| k IH]; [easy |].
    exists (later_after k). auto using later_after_step.
  - intros later size x u Hlater Hsize Hx. pose proof (size_range size Hsize).
    assert (E : forall v, 0 <= v <= size -> later v = later_after k v)
      by (intros; apply later_in_stage_unique; trivial; unfold state; lra).
    destruct (policy_is_best k size x Hsize) as [Hrange Hbest]. split.
    + intros [Hu Hmin]. specialize (Hmin _ Hrange). rewrite !E in Hmin by assumption.
      pose proof (policy_margin k size x u Hsize Hu).
      assert (Hzero : (u - pi k size x) ^ 2 <= 0) by lra. clear - Hzero. nra.
    + intros ->. split; [assumption |]. intros. rewrite !E; auto.
Qed.

End Rounds.
