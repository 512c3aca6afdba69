(** The computation that bounds the cost of every equilibrium.

    It is about a rising sequence in [2/3, 1] whose steps shrink no faster than those of a run of
    arrivals at p = 1. Such a sequence cannot start with a long step, or it would pass 1. Lower
    bounds on its terms are computed in integers, as multiples of 1 / [grid]. *)

From Coq Require Import ZArith Bool.
From Deferlab Require Import Analysis UnitGame.

Definition grid : Z := 100000000.

(** The bound on the price of anarchy, less 1. *)
Definition excess : Z := 35326000.

Section Computation.
Open Scope Z_scope.

(** Whether a sequence that is at [y] or above, with at least this [step], soon has too much
    energy. *)
Fixpoint overshoots (fuel : nat) (y step : Z) : bool :=
  match fuel with
  | O => false
  | S fuel =>
      if (grid - y) * (grid - y) <? 2 * y * step then true
      else if step <=? 0 then false
      else overshoots fuel (y + step) (step * (2 * y + step - grid) / (y + step))
  end.

(** Whether no first term from [low] to [high] allows a cost above the bound. [top] is just above
    the greater root of a (1 + high - 2 a) = [excess], which is tested. *)
Definition ruled_out_at_once (low high : Z) : bool :=
  let discriminant := (grid + high) * (grid + high) - 8 * excess * grid in
  if discriminant <=? 0 then true else
  let top := (grid + high + Z.sqrt discriminant) / 4 + 2 in
  let gap := 3 * low - grid - top in
  (grid + high <=? 4 * top) && (top * (grid + high - 2 * top) <=? excess * grid) &&
  (0 <=? gap) && (grid <=? 2 * low) && overshoots 100 low (gap * gap / (8 * high)).

Fixpoint ruled_out (halvings : nat) (low high : Z) : bool :=
  if ruled_out_at_once low high then true else
  match halvings with
  | O => false
  | S n => let middle := (low + high) / 2 in ruled_out n low middle && ruled_out n middle high
  end.

Lemma all_ruled_out : ruled_out 20 66666666 grid = true.
Proof. vm_cast_no_check (eq_refl true). Qed.

End Computation.

Lemma rounded_down a b : 0 < IZR b -> IZR b * IZR (a / b) <= IZR a.
Proof. intros ?%lt_IZR. rewrite <- mult_IZR. now apply IZR_le, Z.mul_div_le. Qed.

(** Turns the integer operations of a hypothesis into real ones. *)
Ltac to_reals H := repeat rewrite ?plus_IZR, ?minus_IZR, ?mult_IZR in H.

(** The next step rises with the term and the step before it. *)
Lemma next_step_rises one y step next y' step' next' :
  0 < one <= 2 * y -> y <= y' <= one -> 0 < step <= step' ->
  (y + step) * next <= step * (2 * y + step - one) ->
  step' * (2 * y' + step' - one) <= (y' + step') * next' -> next <= next'.
Proof.
  intros Hone Hy Hstep Hlow Hhigh. set (ratio := (2 * y + step - one) / (y + step)).
  assert (E : 2 * y + step - one = ratio * (y + step)) by (unfold ratio; field; lra).
  clearbody ratio. assert (0 <= ratio <= 1) by (clear Hlow Hhigh; split; nra).
  assert (next <= step * ratio) by (rewrite E in Hlow; apply (Rmult_le_reg_l (y + step)); lra).
  assert (Hratio : ratio * (y' + step') <= 2 * y' + step' - one) by (clear Hlow Hhigh; nra).
  apply (Rmult_le_compat_l step') in Hratio; [| lra].
  assert (step' * ratio <= next') by (apply (Rmult_le_reg_l (y' + step')); lra).
  assert (step * ratio <= step' * ratio) by (apply Rmult_le_compat_r; lra). lra.
Qed.

Section Sequence.
Variable y : nat -> R.
Hypothesis y_range : forall k, 0 <= y k <= 1.
Hypothesis y_rises : forall k, y k <= y (S k).
Hypothesis y_steps : forall k,
  (y (S k) - y k) * (y k + y (S k) - 1) <= y (S k) * (y (S (S k)) - y (S k)).

(** Twice the energy, less 1. It never falls, and is below twice the step. *)
Let surplus (k : nat) : R := 2 * y k * (y (S k) - y k) - (1 - y k) ^ 2.

Lemma energy_is_bounded k : 2 * y k * (y (S k) - y k) <= (1 - y k) ^ 2.
Proof.
  assert (Hkept : forall n, surplus k <= surplus (n + k)).
  { induction n as [| n IH]; simpl; [lra |]. pose proof (y_steps (n + k)).
    pose proof (square_nonneg (y (S (n + k)) - y (n + k))). unfold surplus in *. lra. }
  enough (surplus k / 2 <= 0) by (unfold surplus in *; lra).
  apply (steps_get_small (fun n => y (n + k))); [auto |]. intros n. simpl.
  apply Rle_trans with (surplus (n + k) / 2); [specialize (Hkept n); lra |]. unfold surplus.
  pose proof (y_range (n + k)). pose proof (y_rises (n + k)).
  pose proof (square_nonneg (1 - y (n + k))). nra.
Qed.

Lemma overshoots_is_sound fuel : forall low step k, overshoots fuel low step = true ->
  IZR grid <= 2 * IZR low -> IZR low <= IZR grid * y k ->
  IZR step <= IZR grid * (y (S k) - y k) -> False.
Proof.
  induction fuel as [| fuel IH]; [discriminate |]. intros low step k Hrun Hhalf Hlow Hstep.
  cbn [overshoots] in Hrun. pose proof (y_range k). pose proof (y_rises k).
  destruct (Z.ltb_spec ((grid - low) * (grid - low)) (2 * low * step)) as [Hover%IZR_lt | _].
  - to_reals Hover. pose proof (energy_is_bounded k). unfold grid in *.
    assert ((100000000 * (1 - y k)) ^ 2 <= (100000000 - IZR low) ^ 2) by (apply pow_incr; lra).
    assert (IZR low * IZR step <= 100000000 * y k * (100000000 * (y (S k) - y k)))
      by (clear - Hhalf Hlow Hstep H0; nra). lra.
  - destruct (Z.leb_spec step 0) as [| Hpos%IZR_lt]; [discriminate |].
    apply (IH _ _ (S k) Hrun); rewrite ?plus_IZR; try lra.
    pose proof (rounded_down (step * (2 * low + step - grid)) (low + step)) as Hnext.
    to_reals Hnext. pose proof (y_steps k).
    apply (next_step_rises (IZR grid) (IZR low) (IZR step) _ (IZR grid * y k)
             (IZR grid * (y (S k) - y k))); try apply Hnext; unfold grid in *; lra.
Qed.

Variable a : R.
Notation b := (y O).
Hypothesis a_positive : 0 < a.
Hypothesis first_step_is_long : (3 * b - 1 - a) ^ 2 <= 8 * b * (y 1 - b).

Lemma at_once_is_sound low high : ruled_out_at_once low high = true ->
  IZR low <= IZR grid * b <= IZR high -> IZR grid * (a * (1 + b - 2 * a)) <= IZR excess.
Proof.
  intros Hrun Hb. unfold ruled_out_at_once in Hrun.
  assert (Hhigh : a * (IZR grid * b) <= a * IZR high) by (apply Rmult_le_compat_l; lra).
  destruct (Z.leb_spec ((grid + high) * (grid + high) - 8 * excess * grid) 0) as [Hno%IZR_le | _].
  { to_reals Hno. pose proof (square_nonneg (IZR grid * (4 * a - 1) - IZR high)).
    unfold grid in *. lra. }
  set (top := (_ / 4 + 2)%Z) in Hrun. clearbody top. set (gap := (_ - top)%Z) in Hrun.
  rewrite !andb_true_iff, !Z.leb_le in Hrun.
  destruct Hrun as ((((Hfar%IZR_le & Hroot%IZR_le) & Hgap%IZR_le) & Hhalf%IZR_le) & Hrun).
  assert (Egap : IZR gap = IZR (3 * low - grid - top)) by reflexivity. clearbody gap.
  to_reals Hfar. to_reals Hroot. to_reals Hhalf. to_reals Egap.
  destruct (Rle_dec (IZR top) (IZR grid * a)).
  { assert (0 <= (IZR grid * a - IZR top) * (2 * (IZR grid * a + IZR top) - IZR grid - IZR high))
      by (apply Rmult_le_pos; lra). unfold grid in *. lra. }
  exfalso. apply (overshoots_is_sound _ _ _ O Hrun); try lra.
  pose proof (rounded_down (gap * gap) (8 * high)) as Hstep. to_reals Hstep.
  assert (IZR gap ^ 2 <= (IZR grid * (3 * b - 1 - a)) ^ 2) by (apply pow_incr; lra).
  pose proof (y_rises O).
  assert (IZR grid * b * (y 1 - b) <= IZR high * (y 1 - b)) by (apply Rmult_le_compat_r; lra).
  apply (Rmult_le_reg_l (8 * IZR high)); unfold grid in *; lra.
Qed.

Lemma ruled_out_is_sound halvings : forall low high, ruled_out halvings low high = true ->
  IZR low <= IZR grid * b <= IZR high -> IZR grid * (a * (1 + b - 2 * a)) <= IZR excess.
Proof.
  induction halvings as [| n IH]; intros low high Hrun Hb; cbn [ruled_out] in Hrun;
    destruct (ruled_out_at_once low high) eqn:Honce;
    try exact (at_once_is_sound low high Honce Hb); [discriminate |].
  apply andb_prop in Hrun as [Hleft Hright].
  destruct (Rle_dec (IZR grid * b) (IZR ((low + high) / 2)));
    [apply (IH _ _ Hleft) | apply (IH _ _ Hright)]; lra.
Qed.

Lemma long_first_step_bound : 2 / 3 <= b -> a * (1 + b - 2 * a) <= 35326 / 100000.
Proof.
  intros Hb. pose proof (y_range O). pose proof (ruled_out_is_sound _ _ _ all_ruled_out) as Hall.
  unfold grid, excess in Hall. lra.
Qed.

End Sequence.
