(** The coefficients of the corrected Algorithm 1 converge at each state, and no table repeats.

    The marginal cost rises from round to round, so the actions fall. The states that follow a given
    one therefore approach each edge from one side, and in the end stay on one side of it. *)

From Deferlab Require Import Basics DraftNotions DraftTables DraftRounds.
Import Algorithm1.

(** [P] holds at [x] and a little to its right. *)
Definition just_after (x : R) (P : R -> Prop) : Prop :=
  exists top, x < top /\ forall y, x <= y <= top -> P y.

Lemma just_after_both x P Q :
  just_after x P -> just_after x Q -> just_after x (fun y => P y /\ Q y).
Proof.
  intros (s & ? & HP) (t & ? & HQ). exists (Rmin s t).
  pose proof (Rmin_l s t). pose proof (Rmin_r s t).
  split; [now apply Rmin_glb_lt |]. intros. split; [apply HP | apply HQ]; lra.
Qed.

Lemma just_after_all x (l : list R) P :
  (forall i, In i l -> just_after x (P i)) -> just_after x (fun y => forall i, In i l -> P i y).
Proof.
  induction l as [| i l IH]; intros H; [exists (x + 1); split; [lra | easy] |].
  destruct (just_after_both x _ _ (H i (in_eq _ _)) (IH (fun j Hj => H j (in_cons _ _ _ Hj))))
    as (top & ? & Hboth).
  exists top. split; [assumption |]. intros y [? ?]%Hboth j [<- | ?]; auto.
Qed.

(** Late terms of [u] differ by at most [gap]. *)
Definition settles (gap : R) (u : nat -> R) : Prop :=
  exists N, forall k m, (N <= k)%nat -> (N <= m)%nat -> u k - u m <= gap.

Lemma all_settle gap (l : list R) u : (forall i, In i l -> settles gap (u i)) ->
  exists N, forall k m, (N <= k)%nat -> (N <= m)%nat -> forall i, In i l -> u i k - u i m <= gap.
Proof.
  induction l as [| i l IH]; intros H; [now exists O |].
  destruct (H i (in_eq _ _)) as [N HN]. destruct IH as [N' HN']; [auto using in_cons |].
  exists (N + N')%nat. intros k m ? ? j [<- | ?]; [apply HN | apply HN']; trivial; lia.
Qed.

(** A property that stays once it holds is in the end always true, or it is never true. *)
Lemma stays (P : nat -> Prop) : (forall k, P k -> P (S k)) ->
  (exists N, forall k, (N <= k)%nat -> P k) \/ forall k, ~ P k.
Proof.
  intros H. destruct (classic (exists N, P N)) as [[N ?] | ?]; [left | right; eauto].
  exists N. induction 1; auto.
Qed.

Lemma constant_converges c : Un_cv (fun _ => c) c.
Proof. intros eps ?. exists O. intros. now rewrite R_dist_eq. Qed.

Section Coefficients.
Context {M : model}.
Variable demands : list (R * R).
Hypothesis mixture : size_mixture demands.
Notation offered size := (In size (map fst demands)).
Notation mean := (over_sizes demands).
Notation pi := (policy AddToA demands).
Notation g := (marginal demands AddToA).
Notation a k x := (fst (coefficients_at (after_rounds AddToA demands k) x)).
Notation b k x := (snd (coefficients_at (after_rounds AddToA demands k) x)).

Let Hrising := marginal_rising demands mixture AddToA.
Let Hresponds := policy_responds demands mixture AddToA.
Let Hstate := policy_state demands mixture AddToA.
Let Hsize := size_range demands mixture.

(** * From round to round *)

Lemma marginal_range k x : (1 + d) * x <= g k x <= (1 + d) * x + p * psi.
Proof.
  ranges. destruct k as [| k]; simpl; [nra |].
  enough (p * 0 <= mean (fun size => size - pi k size x) <= p * psi) by lra.
  rewrite <- !(mean_constant demands mixture).
  split; apply (mean_monotone demands mixture); intros size Hin;
    destruct (Hresponds k size x Hin), (Hsize size Hin); lra.
Qed.

(** The largest size is never at a bound, so it answers each rise of the marginal cost. *)
Lemma largest_inside k x : state x -> pi k psi x + g k (pi k psi x) = x + psi.
Proof.
  ranges. intros [? ?]. pose proof (marginal_range k (pi k psi x)).
  destruct (Hresponds k psi x (proj1 (proj2 mixture))) as (? & [? | ?] & [? | ?]); nra.
Qed.

Lemma marginal_grows k : forall x, state x -> g k x < g (S k) x.
Proof.
  ranges. pose proof (proj1 (proj2 mixture)) as Hlargest. induction k as [| k IH]; intros x Hx.
  - enough (p * 0 < mean (fun size => size - pi 0 size x)) by (cbn [marginal]; lra).
    rewrite <- (mean_constant demands mixture). apply (mean_strict demands mixture).
    + intros size Hin. destruct (Hresponds 0%nat size x Hin). lra.
    + pose proof (largest_inside 0 x Hx) as E. cbn [marginal] in E. destruct Hx. nra.
  - apply Rplus_lt_compat_l, (mean_strict demands mixture).
    + intros size Hin. enough (pi (S k) size x <= pi k size x) by lra.
      apply (response_monotone _ (Hrising k) (g (S k)) size x x);
        auto using Rle_refl, Rlt_le. now apply Hsize.
    + pose proof (largest_inside k x Hx). pose proof (largest_inside (S k) x Hx).
      pose proof (Hstate k psi x Hlargest) as Hu. pose proof (IH _ Hu).
      pose proof (Hrising (S k) _ _ Hu (Hstate (S k) psi x Hlargest)). lra.
Qed.

Lemma policy_falls k size x y : offered size -> x <= y -> pi (S k) size x <= pi k size y.
Proof.
  intros. apply (response_monotone _ (Hrising k) (g (S k)) size x y);
    auto using Rlt_le, marginal_grows. now apply Hsize.
Qed.

Lemma marginal_by_table k x : 0 <= x < psi -> 0 <= a k x /\
  exists top, x < top <= psi /\ forall u, x <= u <= top -> g k u = a k x * u + b k x / 2.
Proof.
  intros. destruct (rounds_invariant demands mixture AddToA k) as [[E ?] _].
  apply coefficients_at_spec; [assumption | lra].
Qed.

Lemma marginal_at k x : 0 <= x < psi -> g k x = a k x * x + b k x / 2.
Proof. intros Hx. destruct (marginal_by_table k x Hx) as (_ & top & ? & H). apply H. lra. Qed.

Lemma tables_never_repeat k m :
  (k < m)%nat -> after_rounds AddToA demands k <> after_rounds AddToA demands m.
Proof.
  ranges. intros Hlt E. assert (Hless : g k 0 < g m 0).
  { clear E. induction Hlt as [| m _ IH]; [| apply (Rlt_trans _ _ _ IH)];
      apply marginal_grows, state_zero. }
  rewrite !marginal_at, E in Hless; lra.
Qed.

(** * The recursion for the coefficient a *)

(** The slope of the policy to the right of [x]. *)
Definition share (k : nat) (size x : R) : R :=
  if Rlt_dec (x + size) (g k 0) then 0
  else if Rlt_dec x (g k size) then / (1 + a k (pi k size x)) else 0.

Lemma below_cap k size x : offered size -> x < g k size -> 0 <= pi k size x < size.
Proof.
  intros Hin ?. destruct (Hresponds k size x Hin) as ([? [? | E]] & Hlow & _); [lra |].
  rewrite E in Hlow. specialize (Hsize size Hin). lra.
Qed.

Lemma share_is_slope k size x : offered size ->
  just_after x (fun y => pi k size y = pi k size x + share k size x * (y - x)).
Proof.
  intros Hin. pose proof (Hsize size Hin).
  assert (Hone : forall y u, responds (g k) size y u -> pi k size y = u)
    by (intros y u; apply (response_unique _ (Hrising k)); [lra | auto]).
  unfold share. destruct (Rlt_dec _ _) as [| Hpast]; [| destruct (Rlt_dec _ _) as [Hbelow |]].
  - exists (g k 0 - size). split; [lra |]. intros. rewrite !(Hone _ 0); unfold responds; lra.
  - pose proof (below_cap k size x Hin Hbelow) as Hu.
    destruct (Hresponds k size x Hin) as (_ & Hlow & ?).
    set (u := pi k size x) in *.
    assert (u + g k u = x + size) by (destruct Hlow as [E | ?]; [rewrite E in * |]; lra).
    destruct (marginal_by_table k u) as (? & top & ? & Hline); [lra |].
    set (slope := a k u) in *. pose proof (Hline u ltac:(lra)).
    pose proof (Rmin_l top size). pose proof (Rmin_r top size).
    assert (u < Rmin top size) by (apply Rmin_glb_lt; lra).
    exists (x + (1 + slope) * (Rmin top size - u)). split; [nra |]. intros y ?. apply Hone.
    set (step := / _ * _). assert ((1 + slope) * step = y - x) by (unfold step; field; lra).
    assert (0 <= step <= Rmin top size - u) by (split; nra). unfold responds. rewrite Hline; lra.
  - exists (x + 1). split; [lra |]. intros. rewrite !(Hone _ size); unfold responds; lra.
Qed.

Lemma a_recursion k x : 0 <= x < psi -> a (S k) x = 1 + d - mean (fun size => share k size x).
Proof.
  intros Hx. destruct (marginal_by_table (S k) x Hx) as (_ & top & ? & Hline).
  destruct (just_after_both x (fun y => y <= top) _ ltac:(exists top; split; intros; lra)
    (just_after_all x _ _ (fun size => share_is_slope k size x))) as (y & ? & Hnear).
  destruct (Hnear y) as [? Hslopes]; [lra |].
  pose proof (Hline x ltac:(lra)) as Ex. pose proof (Hline y ltac:(lra)) as Ey.
  cbn [marginal] in Ex, Ey.
  rewrite (mean_same demands mixture _
    (fun size => size - pi k size x + (x - y) * share k size x + 0)) in Ey
    by (intros size ->%Hslopes; ring).
  rewrite (mean_linear demands mixture (fun size => size - pi k size x)
    (fun size => share k size x)) in Ey.
  apply (Rmult_eq_reg_r (y - x)); lra.
Qed.

Lemma share_range k size x : offered size -> 0 <= share k size x <= 1.
Proof.
  intros Hin. unfold share. destruct (Rlt_dec _ _); [lra |].
  destruct (Rlt_dec _ _) as [H |]; [| lra].
  apply below_cap in H; trivial. specialize (Hsize size Hin).
  destruct (marginal_by_table k (pi k size x)) as [? _]; [lra |].
  set (slope := a k _) in *. assert ((1 + slope) * / (1 + slope) = 1) by (field; lra). nra.
Qed.

(** * Convergence *)

Definition falling_states (x : nat -> R) : Prop :=
  (forall k, x (S k) <= x k) /\ exists N, forall k, (N <= k)%nat -> 0 <= x k < psi.

Lemma a_settles_by_shares gap x : falling_states x ->
  (forall size, offered size -> settles gap (fun k => share k size (x (S k)))) ->
  settles (p * gap) (fun k => a k (x k)).
Proof.
  intros [_ [N Hx]] [N' Hshares]%all_settle. exists (S (N + N')). intros [| k] [| m] ? ?; try lia.
  rewrite !a_recursion by (apply Hx; lia).
  pose proof (mean_gap demands mixture _ _ _ (Hshares m k ltac:(lia) ltac:(lia))). lra.
Qed.

Lemma share_settles gap size x : 0 <= gap -> offered size -> (forall k, x (S k) <= x k) ->
  (forall y, falling_states y -> settles gap (fun k => a k (y k))) ->
  settles gap (fun k => share k size (x k)).
Proof.
  intros ? Hin Hx Ha. pose proof (Hsize size Hin). unfold share.
  destruct (stays (fun k => x k + size < g k 0)) as [[N Hnothing] | Hpast].
  { intros k. pose proof (marginal_grows k 0 state_zero). specialize (Hx k). lra. }
  { exists N. intros k m ?%Hnothing ?%Hnothing. repeat destruct (Rlt_dec (_ + _) _); lra. }
  destruct (stays (fun k => x k < g k size)) as [[N Hbelow] | Hcapped].
  { intros k. pose proof (marginal_grows k size ltac:(unfold state; lra)). specialize (Hx k). lra. }
  2: { exists O. intros k m _ _. pose proof (Hcapped k). pose proof (Hcapped m).
       repeat destruct (Rlt_dec _ _); lra. }
  assert (Hrange : forall k, (N <= k)%nat -> 0 <= pi k size (x k) < psi)
    by (intros k ?%Hbelow%below_cap; trivial; lra).
  destruct (Ha (fun k => pi k size (x k))) as [N' Hgap]; [split; eauto using policy_falls |].
  exists (N + N')%nat. intros k m ? ?. specialize (Hgap m k ltac:(lia) ltac:(lia)).
  destruct (marginal_by_table k _ (Hrange k ltac:(lia))) as [? _].
  destruct (marginal_by_table m _ (Hrange m ltac:(lia))) as [? _].
  pose proof (Hpast k). pose proof (Hpast m).
  pose proof (Hbelow k ltac:(lia)). pose proof (Hbelow m ltac:(lia)).
  repeat destruct (Rlt_dec _ _); try contradiction. set (s := a k _) in *. set (t := a m _) in *.
  replace (_ - _) with ((t - s) / ((1 + s) * (1 + t))) by (field; lra).
  assert (1 <= (1 + s) * (1 + t)) by nra. apply Rnot_lt_le. rewrite lt_div; nra.
Qed.

Lemma a_settles n : forall x, falling_states x -> settles (p * p ^ n) (fun k => a k (x k)).
Proof.
  induction n as [| n IH]; intros x Hx; apply a_settles_by_shares; trivial; intros size Hin.
  - exists O. intros k m _ _. pose proof (share_range k size (x (S k)) Hin).
    pose proof (share_range m size (x (S m)) Hin). simpl. lra.
  - apply (share_settles _ size (fun k => x (S k))); trivial; [| intros; apply Hx].
    pose proof (power_range p (S n) p_range). lra.
Qed.

Lemma coefficients_converge x : 0 <= x < psi ->
  exists la lb, Un_cv (fun k => a k x) la /\ Un_cv (fun k => b k x) lb.
Proof.
  intros Hx. destruct (R_complete (fun k => a k x)) as [la Hla].
  { intros eps He. destruct (power_vanishes p p eps p_range He) as [n Hn].
    specialize (Hn n (le_n n)). destruct (a_settles n (fun _ => x)) as [N HN].
    { split; [intros; lra | now exists O]. }
    exists N. intros k m Hk Hm. pose proof (HN k m Hk Hm). pose proof (HN m k Hm Hk).
    apply Rabs_def1; lra. }
  destruct (growing_cv (fun k => g k x)) as [lg Hlg].
  { intros k. apply Rlt_le, marginal_grows. unfold state. lra. }
  { exists ((1 + d) * x + p * psi). intros y [k ->]. apply marginal_range. }
  exists la, (2 * (lg - la * x)). split; [assumption |].
  apply (Un_cv_ext (fun k => 2 * (g k x - a k x * x))); [intros; rewrite marginal_at; lra |].
  auto using CV_mult, CV_minus, constant_converges.
Qed.

End Coefficients.
