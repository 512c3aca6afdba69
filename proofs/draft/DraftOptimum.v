(** For several sizes the draft's Bellman equation has a bounded solution, and the policies of the
    corrected Algorithm 1 tend to the optimal one. *)

From Deferlab Require Import Basics Expectation DraftNotions DraftTables DraftRounds.
From Deferlab Require Import DraftCoefficients.
Import Algorithm1.

Lemma squeezed (low u high : nat -> R) l :
  (forall k, low k <= u k <= high k) -> Un_cv low l -> Un_cv high l -> Un_cv u l.
Proof.
  intros H Hlow Hhigh eps He. destruct (Hlow eps He) as [N HN], (Hhigh eps He) as [N' HN'].
  exists (N + N')%nat. intros k ?. specialize (H k).
  destruct (Rabs_def2 _ _ (HN k ltac:(lia))), (Rabs_def2 _ _ (HN' k ltac:(lia))).
  apply Rabs_def1; lra.
Qed.

Lemma over_sizes_converges demands (f : nat -> R -> R) l :
  (forall size, In size (map fst demands) -> Un_cv (fun k => f k size) (l size)) ->
  Un_cv (fun k => over_sizes demands (f k)) (over_sizes demands l).
Proof.
  unfold over_sizes. induction demands as [| [size rate] rest IH]; simpl; intros H;
    auto 6 using constant_converges, CV_plus, CV_mult.
Qed.

Section Optimum.
Context {M : model}.
Variable demands : list (R * R).
Hypothesis mixture : size_mixture demands.
Notation offered size := (In size (map fst demands)).
Notation mean := (over_sizes demands).
Notation pi := (policy AddToA demands).
Notation G := (later_after demands AddToA).

Let Hbest := policy_is_best demands mixture AddToA.
Let Hstep := later_after_step demands mixture AddToA.
Let Hstate := policy_state demands mixture AddToA.
Let Hsize := size_range demands mixture.

Lemma later_grows x : state x -> Un_growing (fun k => G k x).
Proof.
  ranges. intros Hx k. enough (G k x - G (S k) x <= 0) by lra. revert x Hx.
  induction k as [| k IH]; intros x Hx.
  - cbn [later_after waiting_of]. set (total := mean _). enough (p * x ^ 2 <= total) by lra.
    rewrite <- (mean_constant demands mixture). apply (mean_monotone demands mixture).
    intros size Hin. destruct (Hbest 0%nat size x Hin) as [? _], Hx.
    pose proof (square_nonneg (pi 0 size x)). assert (x ^ 2 <= (size + x - pi 0 size x) ^ 2) by nra.
    nra.
  - rewrite <- (Rmult_0_r p).
    now apply (stage_contracts demands mixture _ _ _ _ _ 0 (Hstep k) (Hstep (S k))).
Qed.

Lemma later_bounded : exists bound, forall k x, state x -> 0 <= G k x <= bound.
Proof.
  ranges. set (bound := (5 + d) * psi ^ 2 / (1 - p)). exists bound.
  assert (E : (1 - p) * bound = (5 + d) * psi ^ 2) by (unfold bound; field; lra).
  assert (0 < psi ^ 2) by nra. assert (0 < bound) by (apply lt_div; nra).
  assert (Hsquare : forall x, state x -> 0 <= x ^ 2 <= psi ^ 2) by (unfold state; intros; nra).
  induction k as [| k IH]; intros x Hx; specialize (Hsquare x Hx).
  - assert (0 <= (1 + d) * x ^ 2 <= (1 + d) * psi ^ 2) by nra. cbn [later_after]. nra.
  - split; [specialize (IH x Hx); pose proof (later_grows x Hx k); lra |].
    cbn [later_after waiting_of]. set (total := mean _).
    enough (total <= p * (4 * psi ^ 2 + bound)) by nra.
    rewrite <- (mean_constant demands mixture). apply (mean_monotone demands mixture).
    intros size Hin. specialize (IH _ (Hstate k size x Hin)). specialize (Hsize size Hin).
    destruct (Hbest k size x Hin) as [? _], Hx.
    assert (0 <= size + x - pi k size x <= 2 * psi) by lra.
    assert ((size + x - pi k size x) ^ 2 <= (2 * psi) ^ 2) by now apply pow_incr. lra.
Qed.

(** The limits of the later costs and of the policies solve the Bellman equation. *)
Lemma optimum_exists : exists best, optimal_for_sizes demands best.
Proof.
  ranges. destruct later_bounded as [bound Hbound].
  destruct (unique_real state (fun x l => Un_cv (fun k => G k x) l)) as [later Hlater].
  { intros x Hx. destruct (growing_cv _ (later_grows x Hx)); [| eauto].
    exists bound. intros y [k ->]. now apply Hbound. }
  { intros. right. eapply UL_sequence; eassumption. }
  assert (Hfalls : forall size x, offered size -> Un_decreasing (fun k => pi k size x))
    by (intros size x ? k; apply policy_falls; trivial; lra).
  destruct (unique_real (fun z => offered (fst z))
    (fun z l => Un_cv (fun k => pi k (fst z) (snd z)) l))
    as [best Hlimit].
  { intros [size x] Hin. destruct (decreasing_cv _ (Hfalls size x Hin)); [| eauto].
    exists 0. intros y [k ->]. destruct (Hstate k size x Hin). unfold opp_seq. lra. }
  { intros. right. eapply UL_sequence; eassumption. }
  assert (Hvalue : forall size x, offered size -> let u := best (size, x) in
    Un_cv (fun k => (size + x - pi k size x) ^ 2 + G k (pi k size x))
      ((size + x - u) ^ 2 + later u) /\
    best_deferral later size x u).
  { intros size x Hin u. specialize (Hlimit (size, x) Hin). fold u in Hlimit.
    cbn [fst snd] in Hlimit.
    pose proof (Hsize size Hin).
    pose proof (decreasing_ineq _ _ (Hfalls size x Hin) Hlimit) as Habove.
    assert (Hu : 0 <= u <= size).
    { split; [| apply (Rle_trans _ _ _ (Habove O)), Hbest, Hin].
      apply (Rle_cv_lim (fun k => proj1 (Hstate k size x Hin)) (constant_converges 0) Hlimit). }
    assert (Hcost : forall v, 0 <= v <= size ->
      Un_cv (fun k => (size + x - v) ^ 2 + G k v) ((size + x - v) ^ 2 + later v))
      by (intros; apply CV_plus; [apply constant_converges | apply Hlater; unfold state; lra]).
    assert (Hcv : Un_cv (fun k => (size + x - pi k size x) ^ 2 + G k (pi k size x))
                        ((size + x - u) ^ 2 + later u)).
    { assert (Hus : state u) by (unfold state; lra).
      apply (squeezed (fun k => (size + x - pi k size x) ^ 2 + G k u) _
        (fun k => (size + x - u) ^ 2 + G k u));
        [| simpl; auto 8 using CV_plus, CV_mult, CV_minus, constant_converges | auto].
      intros k. split; [| now apply Hbest].
      pose proof (proj2 (rounds_invariant demands mixture AddToA k) _ _ Hus (Hstate k size x Hin)).
      destruct (marginal_range demands mixture k u) as [? _]. specialize (Habove k).
      assert (0 <= marginal demands AddToA k u * (pi k size x - u)) by (apply Rmult_le_pos; nra).
      lra. }
    repeat split; try tauto. intros v Hv.
    exact (Rle_cv_lim (fun k => proj2 (Hbest k size x Hin) v Hv) Hcv (Hcost v Hv)). }
  exists (fun size x => best (size, x)), later. split; [| split; [| intros; now apply Hvalue]].
  - exists bound. intros x Hx. pose proof (Hbound O x Hx).
    pose proof (growing_ineq _ _ (later_grows x Hx) (Hlater x Hx) O). split; [lra |].
    exact (Rle_cv_lim (fun k => proj2 (Hbound k x Hx)) (Hlater x Hx) (constant_converges bound)).
  - intros x Hx. exists (fun size => best (size, x)). split; [intros; now apply Hvalue |].
    apply (UL_sequence (fun k => G (S k) x)).
    + intros eps [N HN]%(Hlater x Hx). exists N. intros. apply HN. lia.
    + apply CV_plus; [apply constant_converges |].
      apply (over_sizes_converges demands _
        (fun size => (size + x - best (size, x)) ^ 2 + later (best (size, x)))).
      intros. now apply Hvalue.
Qed.

(** The later costs approach any bounded solution as fast as the powers of p fall. *)
Lemma policies_converge best size x : optimal_for_sizes demands best -> offered size -> state x ->
  Un_cv (fun k => pi k size x) (best size x).
Proof.
  intros (later & [b Hb] & Hsolves & Hoptimal) Hin Hx. destruct later_bounded as [b' Hb'].
  assert (Hgap : forall k y, state y -> later y - G k y <= p ^ k * (b + b') /\
    G k y - later y <= p ^ k * (b + b')).
  { induction k as [| k IH]; intros y Hy.
    - specialize (Hb y Hy). specialize (Hb' O y Hy). rewrite pow_O. lra.
    - cbn [pow]. rewrite Rmult_assoc.
      split; [apply (stage_contracts demands mixture _ _ _ _ _ _ Hsolves (Hstep k))
             | apply (stage_contracts demands mixture _ _ _ _ _ _ (Hstep k) Hsolves)]; trivial;
               apply IH. }
  intros eps He. destruct (power_vanishes p (b + b') (eps ^ 2 / 2) p_range) as [N HN]; [nra |].
  exists N. intros k ?%HN. destruct (Hoptimal size x Hin Hx) as [Hu Hmin].
  specialize (Hmin _ (proj1 (Hbest k size x Hin))). pose proof (Hsize size Hin).
  pose proof (policy_margin demands mixture AddToA k size x _ Hin Hu).
  pose proof (Hgap k _ (Hstate k size x Hin)).
  pose proof (Hgap k (best size x) ltac:(unfold state; lra)).
  assert (Hnear : (best size x - pi k size x) ^ 2 < eps ^ 2) by lra. clear - Hnear He.
  apply Rabs_def1; nra.
Qed.

End Optimum.
