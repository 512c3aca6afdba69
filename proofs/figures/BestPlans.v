(** Conditions that the plan of the optimal policy meets. They leave few plans to compare. *)

From Deferlab Require Import Basics Plans Bellman OptimalPolicy Epochs.

Section BestPlans.
Context {M : model}.

Lemma longer_is_best_deferral m x u : plan_cost (longer m) x <= deferring (plan_cost m) x u.
Proof.
  destruct (plan_step m) as (c & ? & ->).
  pose proof (square_nonneg (u - plan_action (longer m) x)). nra.
Qed.

(** The principle of optimality: the rest of the first best plan is the first best at its state. *)
Lemma rest_is_first_best m x : first_best (longer m) x -> first_best m (plan_action (longer m) x).
Proof.
  ranges. intros [Hbest Hfirst]. pose proof (cost_by_action m x) as Hcost.
  set (u := plan_action (longer m) x) in *. unfold deferring in Hcost.
  split; intros m'; pose proof (longer_is_best_deferral m' x u) as Hother;
    unfold deferring in Hother.
  - specialize (Hbest (longer m')). nra.
  - intros Hshorter Hm'. apply (Hfirst (longer m')).
    + destruct m', m; simpl in *; lia.
    + intros rival. specialize (Hbest rival). specialize (Hm' m). nra.
Qed.

Lemma passes_through n k x : (n <= k)%nat -> state x -> first_best (Finite k) x ->
  exists y, state y /\ first_best (Finite n) y.
Proof.
  intros Hle. revert x. induction Hle as [| k _ IH]; intros x Hx Hk; [eauto |].
  exact (IH _ (action_in_range _ x Hx) (rest_is_first_best (Finite k) x Hk)).
Qed.

Lemma beats_shorter m m' x : first_best m x -> shorter m' m -> plan_cost m x < plan_cost m' x.
Proof.
  intros [Hbest Hfirst] Hshorter. apply Rnot_le_lt. intros ?. apply (Hfirst m' Hshorter).
  intros rival. specialize (Hbest rival). lra.
Qed.

Definition next_epoch (n : nat) : R := on_plan n (epoch_to_next p psi d).
Definition forever_epoch (n : nat) : R := on_plan n (epoch_to_forever p psi d).

Lemma after_last_epoch n x : state x -> first_best (Finite (S n)) x -> next_epoch n < x.
Proof. intros [Hx _] Hm. apply overtaken_by_next, beats_shorter; simpl; auto. Qed.

Lemma before_next_epoch n x : state x -> first_best (Finite n) x -> x <= next_epoch n.
Proof.
  intros [Hx _] [Hm _]. apply Rnot_lt_le. intros ?%overtaken_by_next; [| assumption].
  specialize (Hm (Finite (S n))). lra.
Qed.

Hypothesis fee_is_high : always_defer_border p psi d <= d.

Lemma after_forever_epoch n x : state x -> first_best Forever x -> forever_epoch n < x.
Proof. intros [Hx _] Hm. apply overtaken_by_forever, beats_shorter; simpl; auto. Qed.

Lemma before_forever_epoch n x : state x -> first_best (Finite n) x -> x <= forever_epoch n.
Proof.
  intros [Hx _] [Hm _]. apply Rnot_lt_le. intros ?%overtaken_by_forever; [| assumption ..].
  specialize (Hm Forever). lra.
Qed.

End BestPlans.
