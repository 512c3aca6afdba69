(** The optimal policy defers less as p rises.

    With the larger p, pending work adds more to the cost: the difference of the two solutions of
    the Bellman equation rises with the state. So each further amount deferred is dearer. *)

From Deferlab Require Import Basics Plans Bellman Shrinking.

(** Pending work costs at least its square, as no plan defers more than psi. *)
Lemma rises_past_square {M : model} J x y :
  solution J -> state x -> state y -> x <= y -> J x - x ^ 2 <= J y - y ^ 2.
Proof.
  intros HJ Hx Hy ?. destruct (solution_by_plans J y HJ Hy) as (_ & [m ->] & _).
  destruct (solution_by_plans J x HJ Hx) as (Hbelow & _). specialize (Hbelow m).
  pose proof (cost_difference m x y).
  destruct (action_in_range m x Hx), (action_in_range m y Hy). nra.
Qed.

Section TwoModels.
Variables calm busy : model.
Hypothesis same_psi : @psi calm = @psi busy.
Hypothesis same_d : @d calm = @d busy.
Hypothesis busier : @p calm <= @p busy.

Lemma same_states x : @state calm x <-> @state busy x.
Proof. unfold state. now rewrite same_psi. Qed.

Section TwoSolutions.
Variables J K : R -> R.
Hypothesis HJ : @solution calm J.
Hypothesis HK : @solution busy K.

(** By how much K - J falls from [x] to [y]. *)
Let fall (x y : R) : R := (K x - J x) - (K y - J y).

(** What the two models lose by exchanging their actions, if the busy one had the larger. *)
Lemma exchange x y u v : @state calm u -> @state calm v -> u <= v ->
  @bellman busy K x u + @bellman calm J y v - (@bellman busy K y v + @bellman calm J x u)
  <= @p calm * fall u v.
Proof.
  intros Hu%same_states Hv%same_states Huv. pose proof (rises_past_square K u v HK Hu Hv Huv).
  unfold bellman, fee, fall. rewrite same_psi, same_d. nra.
Qed.

Lemma difference_rises x y : @state calm x -> @state calm y -> x <= y -> fall x y <= 0.
Proof.
  pose proof (@p_range calm) as Hp. destruct HJ as [[b Hb] HJstep], HK as [[b' Hb'] HKstep].
  intros Hx Hy Hxy.
  apply (shrinks_to_zero (fun '(x, y) => @state calm x /\ @state calm y /\ x <= y)
           (fun '(x, y) => fall x y) _ (2 * (b + b')) Hp) with (a := (x, y));
    [clear x y Hx Hy Hxy .. | auto].
  - intros [x y] (Hx & Hy & _). pose proof (Hb x Hx). pose proof (Hb y Hy).
    apply same_states, Hb' in Hx, Hy. unfold fall. lra.
  - intros c Hc Hfall [x y] (Hx & Hy & Hxy). unfold fall at 1.
    destruct (HJstep x Hx) as (u & [Hu _] & ->). destruct (HJstep y Hy) as (? & [_ HJy] & ->).
    apply same_states in Hx, Hy. destruct (HKstep x Hx) as (? & [_ HKx] & ->).
    destruct (HKstep y Hy) as (v & [Hv _] & ->).
    pose proof (proj1 (same_states u) Hu) as Hu'. pose proof (proj2 (same_states v) Hv) as Hv'.
    destruct (Rle_dec u v) as [Huv |].
    + specialize (HKx u Hu'). specialize (HJy v Hv'). pose proof (exchange x y u v Hu Hv' Huv).
      assert (@p calm * fall u v <= @p calm * c); [| lra].
      apply Rmult_le_compat_l; [lra | apply (Hfall (u, v)); auto].
    + specialize (HKx v Hv). specialize (HJy u Hu).
      assert (0 <= (y - x) * (u - v) /\ 0 <= @p calm * c) by (split; apply Rmult_le_pos; lra).
      unfold bellman in *. rewrite same_psi in *. lra.
Qed.

End TwoSolutions.

Lemma deferral_falls pi pi' x :
  @optimal_policy calm pi -> @optimal_policy busy pi' -> @state calm x -> pi' x <= pi x.
Proof.
  intros (J & HJ & Hpi) (K & HK & Hpi') Hx. pose proof (@p_range calm).
  destruct (Hpi x Hx) as [[Hu Hmin] _].
  destruct (Hpi' x (proj1 (same_states x) Hx)) as [[Hv%same_states Hmin'] Hleast].
  destruct (Rle_dec (pi x) (pi' x)) as [Huv |]; [| lra].
  apply Hleast. split; [now apply same_states |]. intros w Hw.
  pose proof (exchange J K HK x x _ _ Hu Hv Huv).
  pose proof (difference_rises J K HJ HK _ _ Hu Hv Huv).
  specialize (Hmin _ Hv). specialize (Hmin' w Hw). nra.
Qed.

End TwoModels.
