(** Particular mixtures: a single size, and the sizes 1 and 3 of the draft's figure. *)

From Deferlab Require Import Basics DraftNotions DraftSequences DraftTables DraftRounds.
From Deferlab Require Import DraftCoefficients DraftOptimum.
Import Algorithm1.

Section OneSize.
Context {M : model}.

Lemma one_size_mixture : size_mixture [(psi, p)].
Proof. ranges. split; [intros size rate [[= <- <-] | []] | split]; simpl; lra. Qed.

Lemma one_size_policy k : forall x, state x ->
  policy AddToA [(psi, p)] k psi x = (x + psi - b_star k / 2) / (1 + a_star k).
Proof.
  assert (Hline : forall k,
    (forall u, state u -> marginal [(psi, p)] AddToA k u = a_star k * u + b_star k / 2) ->
    forall x, state x ->
    policy AddToA [(psi, p)] k psi x = (x + psi - b_star k / 2) / (1 + a_star k)).
  { intros n Hg x Hx. rewrite <- (largest_inside _ one_size_mixture n x Hx), Hg.
    - pose proof (a_star_above n). field. lra.
    - apply (policy_state _ one_size_mixture). now left. }
  apply Hline. induction k as [| k IH]; intros u Hu; [simpl; lra |].
  pose proof (a_star_above k). unfold marginal, over_sizes. simpl. rewrite Hline by assumption.
  field. lra.
Qed.

Lemma lemma_2 k :
  let rule x := (x + psi - b_star k / 2) / (1 + a_star k) in
  (forall x, state x -> 0 < rule x < psi) /\
  policy_of_stage (fun u => d * u ^ 2) [(psi, p)] k (fun _ => rule).
Proof.
  split; [apply star_line_inside |].
  destruct (rounds_solve_stages _ one_size_mixture AddToA k) as [Hexists Hbest].
  split; [assumption |].
  intros later size x u ? [<- | []] Hx. rewrite <- (one_size_policy k x Hx).
  apply Hbest; simpl; auto.
Qed.

End OneSize.

Section TwoSizes.
Context {M : model}.
Hypothesis Ep : p = 9 / 10.
Hypothesis Epsi : psi = 3.
Hypothesis Ed : d = 1.

Notation heavy := [(1, 2 / 10); (3, 7 / 10)].
Notation light := [(1, 7 / 10); (3, 2 / 10)].
Notation pi demands := (policy AddToA demands).
Notation g demands := (marginal demands AddToA).

Lemma two_size_mixture r s : 0 < r -> 0 < s -> r + s = 9 / 10 -> size_mixture [(1, r); (3, s)].
Proof. intros. split; [intros size rate [[= <- <-] | [[= <- <-] | []]] | split]; simpl; lra. Qed.

Lemma drawn_mixtures : size_mixture heavy /\ size_mixture light.
Proof. split; apply two_size_mixture; lra. Qed.

Lemma two_size_marginal r s k x : let demands := [(1, r); (3, s)] in
  g demands (S k) x = 2 * x + r * (1 - pi demands k 1 x) + s * (3 - pi demands k 3 x).
Proof. unfold marginal, over_sizes. simpl. rewrite Ed. ring. Qed.

(** Both actions lie between those for the marginal costs 2u, and 2u plus the mean demand. *)
Lemma two_size_bounds r s k x : let demands :=
  [(1, r); (3, s)] in size_mixture demands -> state x ->
  let small := pi demands k 1 x in let large := pi demands k 3 x in
  0 <= small <= 1 /\ 3 * small <= x + 1 /\ (small = 1 \/ x + 1 - (r + 3 * s) <= 3 * small) /\
  x + 3 - (r + 3 * s) <= 3 * large <= x + 3.
Proof.
  intros demands mixture [? ?] small large.
  assert (0 < r) by (apply (proj1 mixture 1); simpl; auto).
  assert (0 < s) by (apply (proj1 mixture 3); simpl; auto).
  pose proof (fun k x => policy_responds _ mixture AddToA k 1 x ltac:(simpl; auto)) as Hsmall.
  pose proof (fun k x => policy_responds _ mixture AddToA k 3 x ltac:(simpl; auto)) as Hlarge.
  assert (Hg : forall u, 2 * u <= g demands k u <= 2 * u + (r + 3 * s)).
  { intros u. destruct k as [| k]; [simpl; rewrite Ed; lra |].
    destruct (Hsmall k u) as [? _], (Hlarge k u) as [? _]. unfold demands in *.
    rewrite two_size_marginal. nra. }
  specialize (Hsmall k x). specialize (Hlarge k x). fold small in Hsmall. fold large in Hlarge.
  pose proof (Hg small). pose proof (Hg large). unfold responds in *. lra.
Qed.

(** The marginal cost rises at most twice as fast as the state. *)
Lemma marginal_slope demands k u v : size_mixture demands -> u <= v ->
  g demands k v - g demands k u <= 2 * (v - u).
Proof.
  intros mixture ?. destruct k as [| k]; simpl; rewrite Ed; [lra |].
  enough (over_sizes demands (fun size => size - pi demands k size v) <=
          over_sizes demands (fun size => size - pi demands k size u)) by lra.
  apply (mean_monotone _ mixture). intros size Hin. apply Rplus_le_compat_l, Ropp_le_contravar.
  apply (response_monotone _ (marginal_rising _ mixture AddToA k) (g demands k) size u v);
    auto using policy_responds, Rle_refl. now apply (size_range demands).
Qed.

Lemma larger_defers_more demands k x : demands = heavy \/ demands = light -> state x ->
  1 / 5 + pi demands k 1 x <= pi demands k 3 x.
Proof.
  intros Hdrawn Hx.
  assert (mixture : size_mixture demands) by (destruct Hdrawn as [-> | ->]; apply drawn_mixtures).
  assert (Hsizes : map fst demands = [1; 3]) by now destruct Hdrawn as [-> | ->].
  assert (Hlarge : 1 / 5 <= pi demands k 3 x < 3).
  { destruct Hdrawn as [-> | ->]; pose proof (two_size_bounds _ _ k x mixture Hx) as H;
      cbv zeta in H; destruct Hx; lra. }
  destruct (policy_responds _ mixture AddToA k 1 x)
    as (? & [? | ?] & _); [rewrite Hsizes; simpl; auto | lra |].
  pose proof (largest_inside _ mixture k x Hx) as E. rewrite Epsi in E.
  set (small := pi demands k 1 x) in *. set (large := pi demands k 3 x) in *.
  destruct (Rle_dec small large)
    as [Hle |]; [pose proof (marginal_slope _ k _ _ mixture Hle); lra |].
  assert (g demands k large <= g demands k small)
    by (apply (marginal_rising _ mixture); unfold state; lra). lra.
Qed.

Lemma heavy_policy_by_marginal k size x : (forall u, state u -> g light k u <= g heavy k u) ->
  In size [1; 3] -> pi heavy k size x <= pi light k size x.
Proof.
  intros ? Hin. destruct drawn_mixtures as [Hheavy Hlight].
  apply (response_monotone _ (marginal_rising _ Hlight AddToA k) (g heavy k) size x x);
    auto using policy_responds, Rle_refl. now apply (size_range _ Hlight).
Qed.

(** Large requests leave more to serve at once, so they raise the marginal cost. *)
Lemma heavy_marginal k : forall x, state x -> 2 / 5 + g light (S k) x <= g heavy (S k) x.
Proof.
  assert (Hstep : forall k, (forall u, state u -> g light k u <= g heavy k u) ->
    forall x, state x -> 2 / 5 + g light (S k) x <= g heavy (S k) x).
  { intros n Hn x Hx. rewrite !two_size_marginal.
    pose proof (heavy_policy_by_marginal n 1 x Hn ltac:(simpl; auto)).
    pose proof (heavy_policy_by_marginal n 3 x Hn ltac:(simpl; auto)).
    pose proof (two_size_bounds _ _ n x (proj2 drawn_mixtures) Hx) as Hbounds.
    cbv zeta in Hbounds. destruct Hx. lra. }
  induction k as [| k IH]; apply Hstep; [simpl; intros; lra | intros u ?%IH; lra].
Qed.

Lemma heavy_defers_less k x : state x ->
  pi heavy (S k) 1 x <= pi light (S k) 1 x /\ 1 / 10 + pi heavy (S k) 3 x <= pi light (S k) 3 x.
Proof.
  intros Hx. destruct drawn_mixtures as [Hheavy Hlight].
  assert (Hless : forall size, In size [1; 3] -> pi heavy (S k) size x <= pi light (S k) size x)
    by (intros size; apply heavy_policy_by_marginal; intros u ?%(heavy_marginal k); lra).
  split; [apply Hless; simpl; auto |].
  pose proof (largest_inside _ Hheavy (S k) x Hx) as E.
  pose proof (largest_inside _ Hlight (S k) x Hx) as E'.
  rewrite Epsi in E, E'.
  pose proof (marginal_slope _ (S k) _ _ Hlight (Hless 3 ltac:(simpl; auto))).
  pose proof (heavy_marginal k _ (policy_state _ Hheavy AddToA (S k) 3 x ltac:(simpl; auto))). lra.
Qed.

Lemma light_is_capped k : 1 <= pi light (S k) 1 3.
Proof.
  destruct drawn_mixtures as [_ Hlight].
  apply (response_at_least _ (marginal_rising _ Hlight AddToA (S k)) 1 3);
    [apply policy_responds; simpl; auto | lra | lra |].
  pose proof (two_size_bounds _ _ k 1 Hlight ltac:(unfold state; lra)) as Hbounds.
  cbv zeta in Hbounds.
  rewrite two_size_marginal. lra.
Qed.

Lemma heavy_is_not_capped k x : state x -> pi heavy (S k) 1 x <= 99 / 100.
Proof.
  destruct drawn_mixtures as [Hheavy _]. intros [? ?].
  apply (response_at_most _ (marginal_rising _ Hheavy AddToA (S k)) 1 x);
    [apply policy_responds; simpl; auto | lra | lra |].
  pose proof (two_size_bounds _ _ k (99 / 100) Hheavy ltac:(unfold state; lra)) as Hbounds.
  cbv zeta in Hbounds.
  rewrite two_size_marginal. lra.
Qed.

(** Each of these bounds passes to the limit. *)
Lemma two_sizes :
  (exists pi, optimal_for_sizes heavy pi) /\ (exists pi, optimal_for_sizes light pi) /\
  forall often seldom, optimal_for_sizes heavy often -> optimal_for_sizes light seldom ->
    seldom 1 3 = 1 /\ forall x, state x ->
      0 <= often 1 x < often 3 x /\ 0 <= seldom 1 x < seldom 3 x /\
      often 1 x < 1 /\ seldom 1 x <= 1 /\
      often 1 x <= seldom 1 x /\ often 3 x < seldom 3 x.
Proof.
  destruct drawn_mixtures as [Hheavy Hlight]. do 2 (split; [now apply optimum_exists |]).
  intros often seldom Hoften Hseldom.
  assert (Hlimit : forall demands best size x, size_mixture demands ->
    optimal_for_sizes demands best ->
    In size (map fst demands) -> state x -> Un_cv (fun k => pi demands (S k) size x) (best size x)).
  { intros demands best size x Hm Hb Hin Hx eps He.
    destruct (policies_converge demands Hm best size x Hb Hin Hx eps He) as [N HN].
    exists N. intros. apply HN. lia. }
  assert (Hrange : forall x, state x -> 0 <= often 1 x <= 1 /\ 0 <= seldom 1 x <= 1).
  { intros x Hx. destruct Hoften as (? & _ & _ & H), Hseldom as (? & _ & _ & H').
    split; [apply H | apply H']; simpl; auto. }
  assert (Htop : state 3) by (unfold state; lra). split.
  - apply Rle_antisym; [now apply Hrange |].
    apply (Rle_cv_lim light_is_capped); [apply constant_converges | apply Hlimit; simpl; auto].
  - intros x Hx. specialize (Hrange x Hx).
    enough (1 / 5 + often 1 x <= often 3 x /\ 1 / 5 + seldom 1 x <= seldom 3 x /\
      often 1 x <= 99 / 100 /\
            often 1 x <= seldom 1 x /\ 1 / 10 + often 3 x <= seldom 3 x) by lra.
    repeat split;
      [ apply (Rle_cv_lim (fun k => larger_defers_more heavy (S k) x (or_introl eq_refl) Hx))
      | apply (Rle_cv_lim (fun k => larger_defers_more light (S k) x (or_intror eq_refl) Hx))
      | apply (Rle_cv_lim (fun k => heavy_is_not_capped k x Hx))
      | apply (Rle_cv_lim (fun k => proj1 (heavy_defers_less k x Hx)))
      | apply (Rle_cv_lim (fun k => proj2 (heavy_defers_less k x Hx))) ];
      try apply CV_plus; try apply constant_converges; apply Hlimit; simpl; auto.
Qed.

End TwoSizes.
