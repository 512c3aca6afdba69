(** The price of anarchy of Figure 4, as p tends to 0 and to 1. *)

From Deferlab Require Import Basics GameSequences Anarchy.

Section FigureEnds.
Context {M : model}.
Notation a := a_tilde_inf.
Hypothesis fee_is_low : d <= psi ^ 2 / 4.

Lemma agents_always_defer : x_inf < 0.
Proof.
  ranges. destruct a_inf_spec as [? _]. apply agents_defer.
  assert (1 / 4 < a * (2 - p)) by nra. assert (0 < psi ^ 2) by nra. nra.
Qed.

(** The share of psi^2 that the agents save, apart from the fee, is near 1/2 for a small p. *)
Lemma selfish_saves : exists saved, selfish_cost = (1 - saved) * psi ^ 2 + d /\
  1 / 2 - p <= saved <= 1 / 2 + p /\ 0 <= saved <= 1 - p.
Proof.
  ranges. destruct a_inf_spec as (? & ? & _). pose proof agents_always_defer.
  set (k := 4 * a / (3 - 4 * a)). exists (k * (1 - p)). split.
  - unfold selfish_cost. destruct Rlt_dec; [| contradiction].
    unfold mean_cost_following, k. rewrite b_by_a, p_by_a. field.
    assert (1 / 16 < a * a < 9 / 100) by nra. repeat split; nra.
  - assert (a * a < 1 / 10) by nra. assert (a < 1 / 4 + p / 20) by nra.
    assert (1 / 2 < k < 1 / 2 + p / 2) by (split; [apply lt_div | apply div_lt]; nra).
    clearbody k. repeat split; nra.
Qed.

Lemma optimum_saves : exists saved, always_defer_border p psi d = saved * psi ^ 2 /\
  1 / 2 - p <= saved <= 1 / 2 /\ saved <= 1 - p.
Proof.
  pose proof s_range. exists (s * s / (1 + s)). unfold always_defer_border. fold s. rewrite p_by_s.
  split; [field; lra |]. assert (0 < s * s < 1) by nra.
  repeat split; left; [apply lt_div | apply div_lt ..]; nra.
Qed.

Lemma ratio_near_idle ratio : p <= 1 / 4 -> price_of_anarchy ratio -> Rabs (ratio - 1) < 5 * p.
Proof.
  ranges. intros Hp ->%ratio_spec. assert (0 < psi ^ 2) by nra.
  destruct selfish_saves as (k & -> & Hk & _). destruct optimum_saves as (m & Em & Hm & _).
  unfold optimal_cost. rewrite Em, Rmin_right by nra. clear Em. set (w := psi ^ 2) in *.
  set (least := w + (d - m * w)). assert (w / 2 < least) by (unfold least; nra).
  assert (- 2 * p * w <= (m - k) * w <= 2 * p * w) by (split; nra).
  replace ((1 - k) * w + d) with (least + (m - k) * w) by (unfold least; ring).
  set (gap := (m - k) * w) in *. clearbody gap least w.
  assert ((least + gap) / least < 1 + 5 * p) by (apply div_lt; nra).
  assert (1 - 5 * p < (least + gap) / least) by (apply lt_div; nra). apply Rabs_def1; lra.
Qed.

Lemma ratio_near_full ratio : (1 - p) * psi ^ 2 <= d -> price_of_anarchy ratio ->
  Rabs (ratio - (1 + d / psi ^ 2)) <= 1 - p.
Proof.
  ranges. intros Hp ->%ratio_spec. assert (0 < psi ^ 2) by nra.
  destruct selfish_saves as (k & -> & _ & Hk). destruct optimum_saves as (m & Em & _ & Hm).
  unfold optimal_cost. rewrite Em, Rmin_left by nra.
  replace (_ - _) with (- k) by (field; lra). apply Rabs_le. lra.
Qed.

End FigureEnds.

Lemma ratio_limits eps : 0 < eps -> exists delta, 0 < delta /\
  forall M : model, psi = 2 /\ d = 1 \/ psi = 5 / 2 /\ d = 3 / 2 ->
    (exists ratio, price_of_anarchy ratio) /\
    forall ratio, price_of_anarchy ratio ->
      (p < delta -> Rabs (ratio - 1) < eps) /\
      (1 - delta < p -> Rabs (ratio - (1 + d / psi ^ 2)) < eps).
Proof.
  intros He. exists (Rmin (1 / 5) (eps / 5)). split; [apply Rmin_pos; lra |]. intros M Hset.
  pose proof (Rmin_l (1 / 5) (eps / 5)). pose proof (Rmin_r (1 / 5) (eps / 5)).
  split; [eexists; now apply ratio_spec |]. intros ratio Hratio.
  assert (Hfee : d <= psi ^ 2 / 4) by (destruct Hset as [[-> ->] | [-> ->]]; lra). split; intros Hp.
  - pose proof (ratio_near_idle Hfee ratio ltac:(lra) Hratio). lra.
  - eapply Rle_lt_trans; [apply (ratio_near_full Hfee); [| assumption] | lra].
    destruct Hset as [[-> ->] | [-> ->]]; lra.
Qed.
