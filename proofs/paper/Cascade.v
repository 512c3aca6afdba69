(** The equilibrium in which agents start, at [c], by deferring to a successor who serves in
    full. *)

From Deferlab Require Import Basics Construction.

Section Cascade.
Context {M : model}.
Variable c : R.
Hypothesis c_range : 0 < c <= psi.
Hypothesis c_is_indifferent : 8 * d = (c + (2 - p) * psi) ^ 2.

(** The best deferral to a successor who serves in full. *)
Let alone (x : R) : R := (x + (2 - p) * psi) / 4.
Hypothesis alone_is_less : alone c < c.
Hypothesis corner_is_late : p * c ^ 2 <= 2 * (c - alone c) ^ 2.

Let lead := p * c / 2.

Let class (pi : R -> R) : Prop := forall x, state x ->
  state (pi x) /\ (x < c -> pi x = 0) /\ (c <= x <= c + lead -> pi x = alone x) /\ (c <= x ->
    pi x <= x - lead).

Lemma alone_in_range x : state x -> 0 < alone x < psi.
Proof. ranges. unfold state, alone. split; nra. Qed.

(** The share [h] of [c] that is not deferred again. *)
Lemma share_kept : exists h, c - alone c = h * c /\ p <= 2 * h ^ 2 /\ 0 < h <= 1 / 2.
Proof.
  ranges. exists ((c - alone c) / c).
  assert (E : c - alone c = (c - alone c) / c * c) by (field; lra).
  set (h := (c - alone c) / c) in *. clearbody h. split; [assumption |].
  rewrite E in corner_is_late.
  assert (0 < c ^ 2) by nra. assert (c <= (2 - p) * psi) by nra. unfold alone in *.
  repeat split; nra.
Qed.

Lemma lead_spec : 0 < lead /\ forall x, c <= x -> alone x <= x - 2 * lead.
Proof.
  ranges. destruct share_kept as (h & ? & ? & ?). assert (p <= h) by nra. unfold lead, alone in *.
  split; [nra |]. intros. nra.
Qed.

Lemma extra_by_distance pi x u : 0 < u ->
  extra pi x u = 2 * alone c ^ 2 - 2 * alone x ^ 2 + 2 * (u - alone x) ^ 2 - p * u * pi u.
Proof. intros. unfold extra, alone. rewrite fee_positive by assumption. lra. Qed.

(** Deferring nearly as much as one finds, to a successor who defers too, does not pay. *)
Lemma too_much pi x u :
  class pi -> state u -> c <= u -> x <= u + lead -> p * u * pi u < 2 * (u - alone x) ^ 2.
Proof.
  ranges. intros Hpi Hu Hcu Hxu. destruct lead_spec as [Hlead Hfar]. specialize (Hfar u Hcu).
  destruct share_kept as (h & Hh & Hp & Hhalf). destruct (Hpi u Hu) as (_ & _ & Hnear & Hless).
  set (g := u - alone u). assert (Hg : g = h * c + 3 / 4 * (u - c)) by (unfold g, alone in *; lra).
  assert (Hx : g - lead / 4 <= u - alone x) by (unfold g, alone; lra).
  assert (Hpu : 0 < p * u) by nra. assert (Hhu : 0 < h * u) by nra.
  assert (Hsq : p * u ^ 2 <= 2 * (h * u) ^ 2) by (pose proof (square_nonneg u); nra).
  set (z := u - alone x) in *. destruct (Rle_dec u (c + lead)).
  - rewrite Hnear by lra. replace (alone u) with (u - g) by (unfold g; ring).
    assert (Hhg : h * u <= g) by nra. assert (Hsmall : lead <= p * u) by (unfold lead; nra).
    assert (Hbig : 2 * lead <= g) by (unfold g; lra).
    clearbody g z lead. clear - Hhg Hsmall Hbig Hsq Hx Hlead Hhu.
    assert ((h * u) ^ 2 <= g ^ 2) by nra. assert ((g - lead / 4) ^ 2 <= z ^ 2) by nra. nra.
  - assert (Hz : h * u <= z) by nra. specialize (Hless Hcu).
    clearbody z lead. clear - Hz Hless Hsq Hhu Hpu Hlead. assert ((h * u) ^ 2 <= z ^ 2) by nra. nra.
Qed.

(** Among such actions and those below [c], only [alone x] can match [alone x]. *)
Lemma against_alone pi x u : class pi -> state u -> 0 < u -> u < c \/ x <= u + lead ->
  2 * alone c ^ 2 - 2 * alone x ^ 2 < extra pi x u \/
  u = alone x /\ extra pi x u = 2 * alone c ^ 2 - 2 * alone x ^ 2.
Proof.
  intros Hpi Hu Hpos Hcase. rewrite extra_by_distance by assumption.
  destruct (Rlt_dec u c) as [Hlt |].
  - destruct (Hpi u Hu) as (_ & Hzero & _). rewrite (Hzero Hlt).
    destruct (Req_dec u (alone x)) as [<- | ?]; [right; lra | left].
    assert (0 < (u - alone x) ^ 2) by nra. lra.
  - left. pose proof (too_much pi x u Hpi Hu ltac:(lra) ltac:(lra)). lra.
Qed.

Lemma cascade_equilibrium :
  exists pi, equilibrium pi /\ forall x, state x -> pi x <= x /\ (x < c -> pi x = 0).
Proof.
  ranges. destruct lead_spec as [Hlead Hfar].
  pose proof (alone_in_range c ltac:(unfold state; lra)) as Hc.
  destruct (class_has_equilibrium class c lead) as (pi & Hpi & Hequilibrium); [assumption | ..].
  - intros pi x Hpi Hx. specialize (Hpi x Hx). split; [tauto | lra].
  - intros pi pi' x Hpi Hpi' Hx ?. specialize (Hpi x Hx). specialize (Hpi' x Hx). lra.
  - intros pi reply Hpi Hreply x Hx. destruct (Hreply x Hx) as [Hu Hbest]. split; [assumption |].
    pose proof (alone_in_range x Hx) as Hv.
    assert (Hstate : state (alone x)) by (unfold state; lra).
    assert (Halone : extra pi x (alone x) <= 2 * alone c ^ 2 - 2 * alone x ^ 2).
    { rewrite extra_by_distance by lra. destruct (Hpi _ Hstate) as [[? _] _].
      assert (0 <= p * alone x * pi (alone x)) by (apply Rmult_le_pos; nra). lra. }
    assert (Hearly : x < c -> alone x ^ 2 < alone c ^ 2).
    { intros. assert (Hlt : alone x < alone c) by (unfold alone; lra). clear - Hv Hlt. nra. }
    assert (Hlate : c <= x -> alone c ^ 2 <= alone x ^ 2).
    { intros. apply pow_incr. split; [lra | unfold alone; lra]. }
    destruct (Hbest 0 state_zero) as [Hzero _]. rewrite extra_zero in Hzero.
    specialize (Hbest _ Hstate). specialize (Hfar x).
    destruct (zero_or_positive _ Hu) as [E | Hpos].
    + rewrite E, extra_zero in *. lra.
    + pose proof (against_alone pi x _ Hpi Hu Hpos). lra.
  - exists (fun x => if Rlt_dec x c then 0 else 1 / 4 * x + (2 - p) * psi / 4).
    split; [| apply step_is_semicontinuous; unfold alone in Hc; lra].
    intros x Hx. pose proof (alone_in_range x Hx). specialize (Hfar x). unfold state, alone in *.
    destruct (Rlt_dec x c); lra.
  - exists pi. split; [assumption |]. intros x Hx. specialize (Hpi x Hx). unfold state in *. lra.
Qed.

End Cascade.
