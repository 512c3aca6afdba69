(** The laws of pending service in Figure 3, at p = 0.85, psi = 2 and d = 1. *)

From Deferlab Require Import Basics OptimalPolicy GameSequences FigureNotions RunStates
  FigureBorder FigureEquilibria.

Section FigureLaw.
Context {M : model}.
Hypothesis Ep : p = 17 / 20.
Hypothesis Epsi : psi = 2.
Hypothesis Ed : d = 1.
Notation a := a_tilde_inf.
Notation fixed := (b_tilde_inf / (1 - a)).

Lemma optimum_stays_empty pi past : optimal_policy pi -> pending (following pi) past = 0.
Proof.
  intros Hpi. destruct past as [| [|] earlier]; try reflexivity. apply following_zero.
  pose proof border_value. apply (true_border pi Epsi Ed Hpi). lra.
Qed.

Lemma line_at_85 :
  2843675 / 10000000 < a < 2843676 / 10000000 /\ 1205269 / 1000000 < fixed < 1205270 / 1000000.
Proof.
  destruct a_inf_spec as (? & Hfix & _). rewrite Ep in Hfix.
  assert (2843675 / 10000000 < a < 2843676 / 10000000) by (split; nra). split; [assumption |].
  rewrite b_by_a, Epsi. split; [apply lt_div | apply div_lt]; lra.
Qed.

(** The distances of y_8 and y_9 from the fixed point. *)
Lemma late_distances : 4 / 100000 < fixed * a ^ 8 /\ fixed * a ^ 9 < 16 / 1000000.
Proof.
  destruct line_at_85 as [Ha Hz].
  assert (Hlow : (28 / 100) ^ 8 <= a ^ 8) by (apply pow_incr; lra).
  assert (Hhigh : a ^ 9 <= (285 / 1000) ^ 9) by (apply pow_incr; lra).
  revert Hz Hlow Hhigh. generalize fixed (a ^ 8) (a ^ 9). clear. split; nra.
Qed.

Lemma equilibrium_settles pi : described_equilibrium pi ->
  let y := run_state pi in let off x := Rabs (x - 12053 / 10000) in
  (exists z, state z /\ pi z = z /\ off z < 1 / 20000 /\ Un_cv y z /\ forall k, y k < z) /\
  (forall k, off (y k) < 1 / 20000 <-> (9 <= k)%nat) /\
  share_of_requests pi (fun x => if Rlt_dec (off x) (1 / 20000) then true else false) (p ^ 9).
Proof.
  intros Hpi y off. assert (Hline : approaches pi a fixed).
  { apply equilibrium_approaches, plotted_agents_defer; unfold plotted_model; auto. }
  destruct (run_approaches _ _ _ Hline) as (Hz & Hfixed & Hlimit & Hrun). fold y in Hrun.
  destruct line_at_85 as [_ Hvalue]. destruct late_distances.
  assert (Hbelow : forall k, y k < fixed) by (intros k; specialize (Hrun k); lra).
  assert (Hgrow : Un_growing y) by (intros k; left; apply Hrun).
  assert (Hrounds : forall k, off (y k) < 1 / 20000 <-> (9 <= k)%nat).
  { intros k. specialize (Hbelow k). split.
    - intros [_ ?]%Rabs_def2. apply not_le. intros Hearly. apply (tech9 y Hgrow) in Hearly.
      unfold y in *. rewrite (run_in_closed_form _ _ _ 8 Hline) in Hearly. lra.
    - intros Hlate%(tech9 y Hgrow). unfold y in *.
      rewrite (run_in_closed_form _ _ _ 9 Hline) in Hlate. apply Rabs_def1; lra. }
  split; [| split; [assumption |]].
  - exists fixed. split; [assumption |]. split; [now apply Hfixed |].
    split; [apply Rabs_def1; lra | auto].
  - apply share_of_tail. intros k. rewrite <- Hrounds. now destruct Rlt_dec.
Qed.

End FigureLaw.
