(** Stairs that meet the conditions rise to a limit, and a staircase stands on them. *)

From Deferlab Require Import Basics StaircaseNotions.

Lemma constant_converges c : Un_cv (fun _ => c) c.
Proof. intros eps ?. exists O. intros. now rewrite R_dist_eq. Qed.

Lemma limit_at_most u l c N : Un_cv u l -> (forall n, (N <= n)%nat -> u n <= c) -> l <= c.
Proof.
  intros Hu Hc. apply (Rle_cv_lim (Un := fun n => u (n + N)%nat) (Vn := fun _ => c)).
  - intros n. apply Hc. lia.
  - now apply CV_shift'.
  - apply constant_converges.
Qed.

Section Steps.
Context {M : model}.

Lemma ceiling_spec : (3 - 2 * p) * stair_ceiling = (2 - p) * psi /\ 0 < stair_ceiling < psi.
Proof.
  ranges. unfold stair_ceiling. split; [field; lra |]. split; [apply lt_div | apply div_lt]; nra.
Qed.

(** An agent at [a] is indifferent between [a] and [b] if the step to [c] has this size. *)
Lemma indifference_by_steps a b c :
  deferral_saving a a b = deferral_saving a b c <->
  p * b * (c - b) = (b - a) * (a - (2 - p) * (psi - b)).
Proof. unfold deferral_saving. split; lra. Qed.

Lemma steps_shrink a b c : 0 < a < b -> b < stair_ceiling ->
  deferral_saving a a b = deferral_saving a b c -> c - b < b - a.
Proof.
  ranges. intros Hab Hb E%indifference_by_steps. destruct ceiling_spec as [EY _].
  assert (0 < p * b) by nra. assert (a - (2 - p) * (psi - b) < p * b) by nra.
  apply (Rmult_lt_reg_l (p * b)); [assumption |]. rewrite E. clear E EY. nra.
Qed.

End Steps.

Section StairLimit.
Context {M : model} (y : nat -> R) (Hy : stair_conditions y).

Lemma stairs_rise k : (1 <= k)%nat -> y k < y (S k).
Proof.
  intros [| j ?]; [| apply (stairs_indifferent y Hy); lia].
  eapply Rle_lt_trans; [apply Rmax_l | apply (first_ramp_ends y Hy)].
Qed.

Lemma stairs_in_order j k : (1 <= j <= k)%nat -> y j <= y k.
Proof.
  intros [Hj Hk]. induction Hk as [| k ? ?]; [lra |]. pose proof (stairs_rise k ltac:(lia)). lra.
Qed.

Lemma stairs_positive k : (1 <= k)%nat -> 0 < y k.
Proof.
  intros. pose proof (stairs_in_order 1 k ltac:(lia)). destruct (first_ramp_ends y Hy). lra.
Qed.

Lemma later_steps_shrink k : (2 <= k)%nat -> y (S (S k)) - y (S k) < y (S k) - y k.
Proof.
  intros Hk. apply steps_shrink; [split; [apply stairs_positive | apply stairs_rise]; lia | |].
  - apply (stairs_below_ceiling y Hy). lia.
  - now apply (stairs_indifferent y Hy).
Qed.

(** The fourth condition passes from each stair to the next. *)
Lemma no_stop_after k : (2 <= k)%nat -> y k + (2 - p) * psi + p * y (S k) <= 4 * y k.
Proof.
  ranges. induction 1 as [| k Hk IH]; [pose proof (no_stop_between_stairs y Hy); lra |].
  pose proof (later_steps_shrink k Hk). pose proof (stairs_rise k ltac:(lia)). nra.
Qed.

Lemma stairs_converge : exists top, Un_cv y top.
Proof.
  destruct (growing_cv (fun k => y (k + 2)%nat)) as [top Htop].
  - intros k. left. apply stairs_rise. lia.
  - exists stair_ceiling. intros ? [k ->]. left. apply (stairs_below_ceiling y Hy). lia.
  - exists top. now apply (CV_shift y 2).
Qed.

Context (top : R) (Htop : Un_cv y top).

Lemma stairs_below_top k : (1 <= k)%nat -> y k < top.
Proof.
  intros Hk. pose proof (stairs_rise k Hk). enough (- top <= - y (S k)) by lra.
  apply (limit_at_most _ _ _ (S k) (CV_opp _ _ Htop)). intros n Hn.
  apply Ropp_le_contravar, stairs_in_order. lia.
Qed.

Lemma top_in_range : 0 < top < psi.
Proof.
  pose proof (stairs_below_top 1 (le_n 1)). pose proof (stairs_positive 1 (le_n 1)).
  destruct ceiling_spec as [_ ?]. enough (top <= stair_ceiling) by lra.
  apply (limit_at_most y _ _ 2 Htop). intros. left. now apply (stairs_below_ceiling y Hy).
Qed.

(** A state lies below the stairs, between two of them, or beyond them. *)
Lemma stair_cases x :
  x < y 1%nat \/ (exists k, (1 <= k)%nat /\ y k <= x < y (S k)) \/ top <= x.
Proof.
  destruct (Rle_dec top x) as [| Hx]; [auto |].
  assert (exists n, x < y (S n)) as [n Hn].
  { destruct (Htop (top - x)) as [N HN]; [lra |]. exists N.
    destruct (Rabs_def2 _ _ (HN (S N) ltac:(lia))). lra. }
  induction n as [| n IH]; [auto |]. destruct (Rlt_dec x (y (S n))); [auto |].
  right. left. exists (S n). split; [lia | lra].
Qed.

Lemma free_staircase_exists : exists free, free_staircase y top free.
Proof.
  destruct (unique_real (fun x => exists k, (1 <= k)%nat /\ y k <= x < y (S k))
              (fun x u => exists k, (1 <= k)%nat /\ y k <= x < y (S k) /\ u = y (S k)))
    as [next Hnext]; [intros x (k & ? & ?); eauto | |].
  all: assert (Hleast : forall x j k, (1 <= j)%nat -> y j <= x -> x < y (S k) -> y (S j) <= y (S k))
    by (intros x j k ? ? ?; apply stairs_in_order; destruct (le_lt_dec j k);
        [lia | pose proof (stairs_in_order (S k) j ltac:(lia)); lra]).
  { intros x ? ? _ (j & ? & [? ?] & ->) (k & ? & [? ?] & ->). eauto. }
  exists (fun x => if Rlt_dec x (y 1%nat) then stair_ramp (y 1%nat) (y 2%nat) x
                   else if Rle_dec top x then stair_ramp top top x else next x).
  pose proof (stairs_below_top 1 (le_n 1)). split; [assumption |]. repeat split.
  - intros. destruct (Rlt_dec _ _); lra.
  - intros k x Hk [? ?]. pose proof (stairs_in_order 1 k ltac:(lia)).
    pose proof (stairs_below_top (S k) ltac:(lia)).
    destruct (Rlt_dec _ _); [lra |]. destruct (Rle_dec _ _); [lra |].
    destruct (Hnext x) as (j & ? & [? ?] & ->); [eauto |]. apply Rle_antisym; eauto.
  - intros. destruct (Rlt_dec _ _); [lra |]. destruct (Rle_dec _ _); lra.
Qed.

End StairLimit.
