(** An equilibrium for all parameters, by the cases that the library tells apart. *)

From Deferlab Require Import Basics GameSequences Equilibria Corner Cascade.

Section Existence.
Context {M : model}.
Notation a := a_tilde_inf.
Notation t := (corner p psi d).
Notation x0 := (lone_threshold p psi d).

Let f := b_tilde_inf / (1 - a).

(** What an agent at [y] loses by deferring [y] to a successor who does the same. *)
Let loss (y : R) : R := d - (2 - p) * psi * y + (1 - p) * y ^ 2.

Lemma loss_falls y z : y <= z <= psi -> loss z <= loss y.
Proof. ranges. intros. assert ((1 - p) * (y + z) <= (2 - p) * psi) by nra. unfold loss. nra. Qed.

Lemma corner_spec : d < psi ^ 2 -> 0 < t < psi /\ loss t = 0.
Proof.
  ranges. intros Hd. unfold loss, corner. set (D := p * psi * (p * psi) + _).
  assert (0 < p * psi) by nra. assert (p * psi * (p * psi) < D) by (unfold D; nra).
  destruct (root_spec D) as [? Hroot]; [nra |]. set (r := sqrt D) in *. assert (p * psi < r) by nra.
  unfold D in Hroot. clearbody r. repeat split.
  - apply lt_div; lra.
  - apply div_lt; nra.
  - replace d with ((((2 - p) * psi) ^ 2 - r * r) / (4 * (1 - p))) by (rewrite Hroot; field; lra).
    field. lra.
Qed.

(** Beyond Proposition 4.1, both [t] and [x0] lie above the fixed point [f] of the line. *)
Lemma beyond_the_line : f < x_inf ->
  psi / 2 < f < psi /\ 0 < loss f /\ f < x0 /\ p * psi <= 9 * ((3 - p) * f - (2 - p) * psi).
Proof.
  ranges. destruct a_inf_spec as (Ha & Hfix & _). intros Hbeyond.
  assert (Hf : f * (1 - a) = (1 - 2 * a) * psi) by (unfold f; rewrite b_by_a; field; lra).
  assert (Hrange : psi / 2 < f < psi) by (split; nra).
  assert (Hline : nash_line f = f) by (unfold nash_line; rewrite b_by_a; lra).
  apply x_inf_spec in Hbeyond; rewrite Hline in *; [| lra].
  assert (Hm : (2 - p) * psi = (3 - p - p * a) * f) by (unfold f; rewrite b_by_a, p_by_a; field;
    lra).
  assert (Hd : (2 - p * a) * f ^ 2 < d).
  { apply (Rmult_lt_reg_l (2 * a)); [lra |].
    replace (2 * a * ((2 - p * a) * f ^ 2)) with (2 * (2 - p * a) * a * f ^ 2) by ring.
    rewrite Hfix. lra. }
  destruct lone_threshold_spec as [Hpos Hlone]. unfold loss. rewrite Hm in *. clearbody f.
  clear Hline Hf Hfix Hbeyond Hm loss.
  repeat split; try lra.
  - assert (Hk : (4 - p - p * a) ^ 2 <= 8 * (2 - p * a)).
    { assert (0 < p + p * a < 2 * p) by nra. assert ((p + p * a) ^ 2 <= 4 * p) by nra. lra. }
    assert (Hsq : ((4 - p - p * a) * f) ^ 2 < (x0 + (3 - p - p * a) * f) ^ 2).
    { apply (Rmult_le_compat_r (f ^ 2)) in Hk; [lra | apply square_nonneg]. }
    apply Rnot_le_lt. intros ?. apply (Rlt_not_le _ _ Hsq), pow_incr. lra.
  - assert (psi <= 9 * (a * f)) by nra. nra.
Qed.

Lemma corner_exists : f < x_inf -> d < psi ^ 2 -> t <= x0 ->
  exists pi, equilibrium pi /\ pi t = t /\ forall x, state x -> pi x <= x /\ (x < t -> pi x = 0).
Proof.
  ranges. intros Hbeyond Hd Hearly. destruct (beyond_the_line Hbeyond) as (? & ? & ? & ?).
  destruct (corner_spec Hd) as [? Hloss]. pose proof (loss_falls t f). assert (f < t) by lra.
  apply corner_equilibrium; [lra | unfold loss in Hloss; lra | | clearbody f loss; nra].
  destruct lone_threshold_spec as [? ->]. apply pow_incr. split; [nra | lra].
Qed.

Lemma beyond_exists : f < x_inf -> exists pi, equilibrium pi /\ pi 0 = 0 /\
  forall x, state x -> pi x <= x /\ (x < x0 -> (d < psi ^ 2 -> x < t) -> pi x = 0).
Proof.
  intros Hbeyond.
  enough (exists pi, equilibrium pi /\ forall x, state x -> pi x <= x /\ (x < x0 -> (d < psi ^ 2 ->
    x < t) -> pi x = 0))
    as (pi & Hpi & Hall).
  { exists pi. split; [assumption | split; [| assumption]].
    apply Rle_antisym; [apply Hall | apply Hpi]; apply state_zero. }
  ranges. destruct (beyond_the_line Hbeyond) as (? & ? & ? & ?). destruct (Rle_dec psi x0).
  { exists (fun _ => 0). split; [now apply never_defer_spec |]. intros x [? ?]. auto. }
  destruct (Rle_dec 0 (loss x0)) as [Hloss | Hloss].
  - destruct lone_threshold_spec as [? Hlone].
    destruct (cascade_equilibrium x0) as (pi & ? & Hall); try lra.
    + clearbody f loss. assert (0 < p * f) by nra. assert (0 < p * psi) by nra. lra.
    + unfold loss in Hloss. lra.
    + exists pi. split; [assumption |]. intros x Hx. specialize (Hall x Hx). tauto.
  - assert (Hd : d < psi ^ 2) by (pose proof (loss_falls x0 psi); unfold loss in *; lra).
    destruct (corner_spec Hd). pose proof (loss_falls x0 t).
    destruct corner_exists as (pi & ? & _ & Hall); try lra.
    exists pi. split; [assumption |]. intros x Hx. specialize (Hall x Hx). tauto.
Qed.

Lemma described_exists : exists pi, described_equilibrium pi.
Proof.
  destruct (Rle_dec x_inf f) as [Hlow | Hbeyond].
  - exists threshold_policy. split; [now apply threshold_equilibrium | split; [| reflexivity]].
    intros ?. apply following_zero. unfold threshold_policy. destruct (Rle_dec _ _); lra.
  - ranges. destruct beyond_the_line as [? _]; [lra |].
    destruct beyond_exists as (pi & ? & ? & _); [lra |].
    exists pi. split; [assumption | split; [intros; now apply following_zero | lra]].
Qed.

End Existence.
