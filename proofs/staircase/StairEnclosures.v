(** Intervals with whole numbers as ends, which follow the stairs in place of exact fractions. *)

From Coq Require Import QArith Qreals.
From Deferlab Require Import Basics StaircaseNotions StairLimit StairEnergy StaircaseCost.
Open Scope R_scope.

(** * Interval arithmetic *)

(** The ends of a box count units of 1 / [grain]. *)
Definition grain : Z := 2 ^ 56.
Definition box : Type := Z * Z.
Definition holds (b : box) (x : R) : Prop := IZR (fst b) <= x * IZR grain <= IZR (snd b).

Lemma grain_positive : 0 < IZR grain.
Proof. now apply IZR_lt. Qed.

Lemma quotient_spec n m : (0 < m)%Z -> IZR (n / m) * IZR m <= IZR n < (IZR (n / m) + 1) * IZR m.
Proof.
  intros Hm. rewrite <- plus_IZR, <- 2 mult_IZR. pose proof (Z.div_mod n m ltac:(lia)).
  pose proof (Z.mod_pos_bound n m Hm). split; [apply IZR_le | apply IZR_lt]; lia.
Qed.

(** The box from [low] / [m] to [high] / [m] units, rounded outwards. *)
Definition outwards (low high m : Z) : box := (low / m, high / m + 1)%Z.

Lemma outwards_holds low high m x : (0 < m)%Z ->
  IZR low <= x * IZR grain * IZR m <= IZR high -> holds (outwards low high m) x.
Proof.
  intros Hm Hx. pose proof (quotient_spec low m Hm). pose proof (quotient_spec high m Hm).
  apply IZR_lt in Hm. unfold holds, outwards, fst, snd. rewrite plus_IZR.
  split; apply (Rmult_le_reg_r (IZR m)); lra.
Qed.

Definition around (q : Q) : box := outwards (Qnum q * grain) (Qnum q * grain) (Zpos (Qden q)).

Lemma around_holds q x : x = Q2R q -> holds (around q) x.
Proof.
  intros ->. apply outwards_holds; [reflexivity |]. rewrite mult_IZR. unfold Q2R.
  assert (0 < IZR (Zpos (Qden q))) by now apply IZR_lt. split; right; field; lra.
Qed.

Definition plus (a b : box) : box := (fst a + fst b, snd a + snd b)%Z.
Definition minus (a b : box) : box := (fst a - snd b, snd a - fst b)%Z.

Lemma plus_holds a b x z : holds a x -> holds b z -> holds (plus a b) (x + z).
Proof. unfold holds, plus. cbn [fst snd]. rewrite 2 plus_IZR. lra. Qed.

Lemma minus_holds a b x z : holds a x -> holds b z -> holds (minus a b) (x - z).
Proof. unfold holds, minus. cbn [fst snd]. rewrite 2 minus_IZR. lra. Qed.

Lemma between_ends low high x c : low <= x <= high ->
  Rmin (low * c) (high * c) <= x * c <= Rmax (low * c) (high * c).
Proof. intros. unfold Rmin, Rmax. destruct (Rle_dec _ _), (Rle_dec 0 c); split; nra. Qed.

Definition times (a b : box) : box :=
  let (ll, lh) := (fst a * fst b, fst a * snd b)%Z in
  let (hl, hh) := (snd a * fst b, snd a * snd b)%Z in
  outwards (Z.min (Z.min ll lh) (Z.min hl hh)) (Z.max (Z.max ll lh) (Z.max hl hh)) grain.

Lemma times_holds a b x z : holds a x -> holds b z -> holds (times a b) (x * z).
Proof.
  intros Ha Hb. apply outwards_holds; [reflexivity |].
  set (low := Z.min _ _). set (high := Z.max _ _).
  assert (Hends : forall e, e = fst a \/ e = snd a ->
                            IZR low <= IZR e * (z * IZR grain) <= IZR high).
  { intros e He. pose proof (between_ends _ _ _ (IZR e) Hb) as Hmid.
    assert (low <= fst b * e <= high /\ low <= snd b * e <= high)%Z
      as [[?%IZR_le ?%IZR_le] [?%IZR_le ?%IZR_le]]
      by (rewrite 2 (Z.mul_comm _ e); destruct He as [-> | ->]; lia).
    rewrite <- 2 mult_IZR in Hmid. unfold Rmin, Rmax in Hmid. destruct (Rle_dec _ _); lra. }
  pose proof (Hends _ (or_introl eq_refl)). pose proof (Hends _ (or_intror eq_refl)).
  pose proof (between_ends _ _ _ (z * IZR grain) Ha) as Hmid.
  unfold Rmin, Rmax in Hmid. destruct (Rle_dec _ _); lra.
Qed.

Definition below (a b : box) : bool := (snd a <? fst b)%Z.

Lemma below_holds a b x z : below a b = true -> holds a x -> holds b z -> x < z.
Proof. intros ?%Z.ltb_lt%IZR_lt [_ ?] [? _]. pose proof grain_positive. nra. Qed.

Definition inverse (a : box) : box := (grain * grain / snd a, grain * grain / fst a + 1)%Z.

Lemma inverse_holds a x : (0 < fst a)%Z -> holds a x -> holds (inverse a) (/ x).
Proof.
  intros Hlow [Hl Hh]. pose proof grain_positive. pose proof (IZR_lt _ _ Hlow).
  assert (0 < x) by nra. assert (Hpos : 0 < / x * IZR grain)
    by (apply Rmult_lt_0_compat; auto using Rinv_0_lt_compat).
  assert (E : / x * IZR grain * (x * IZR grain) = IZR (grain * grain))
    by (rewrite mult_IZR; field; lra).
  destruct (quotient_spec (grain * grain) (fst a) Hlow) as [_ ?].
  destruct (quotient_spec (grain * grain) (snd a)) as [? _]; [apply lt_IZR; lra |].
  unfold holds, inverse. cbn [fst snd]. rewrite plus_IZR.
  pose proof (Rmult_le_compat_l _ _ _ (Rlt_le _ _ Hpos) Hl).
  pose proof (Rmult_le_compat_l _ _ _ (Rlt_le _ _ Hpos) Hh).
  split; [apply (Rmult_le_reg_r (IZR (snd a))) | apply (Rmult_le_reg_r (IZR (fst a)))]; lra.
Qed.

Definition whole (n : Z) : box := (n * grain, n * grain)%Z.

Lemma whole_holds n : holds (whole n) (IZR n).
Proof. unfold holds, whole. cbn [fst snd]. rewrite mult_IZR. lra. Qed.

Declare Scope box_scope.
Delimit Scope box_scope with box.
Local Infix "+" := plus : box_scope.
Local Infix "-" := minus : box_scope.
Local Infix "*" := times : box_scope.

Local Ltac enclose :=
  repeat (assumption || simple apply whole_holds || simple apply plus_holds
          || simple apply minus_holds || simple apply times_holds).

(** * The stairs *)

Section Follow.
(** Boxes for p, psi and the ceiling. *)
Variables P Psi Ceiling : box.

Definition energy_test (stair step : box) : bool :=
  let room := (Ceiling - stair)%box in
  below step room &&
  below ((whole 2 * P * stair + room) * step)%box ((whole 3 - whole 2 * P) * (room * room))%box.

(** Climbs [n] stairs. If the energy is low there, it gives a box for [saved_at_most]. *)
Fixpoint climb (n : nat) (stair step : box) : option box :=
  match n with
  | O => if energy_test stair step then Some (step * (Psi - stair))%box else None
  | S n =>
      let next := (stair + step)%box in
      let divisor := (P * next)%box in
      if (0 <? fst divisor)%Z then
        option_map (fun rest => (whole 1 - P) * (step * (Psi - next)) + P * rest)%box
          (climb n next (step * (stair - (whole 2 - P) * (Psi - next)) * inverse divisor)%box)
      else None
  end.

Context {M : model} (y : nat -> R) (Hy : later_stairs y).
Context (HP : holds P p) (HPsi : holds Psi psi) (HCeiling : holds Ceiling stair_ceiling).

Lemma climb_holds n : forall k stair step saved, (2 <= k)%nat ->
  holds stair (y k) -> holds step (y (S k) - y k) -> climb n stair step = Some saved ->
  holds saved (saved_at_most y n k) /\ energy_is_low (y (n + k)%nat) (y (S (n + k))).
Proof.
  induction n as [| n IH]; intros k stair step saved Hk Hstair Hstep;
    cbn [climb saved_at_most].
  - destruct (energy_test stair step) eqn:Htest; [| discriminate]. intros [= <-].
    apply andb_prop in Htest as [Hroom Hlow]. split; [enclose |]. cbn [Nat.add]. split.
    + enough (y (S k) - y k < stair_ceiling - y k) by lra.
      apply (below_holds _ _ _ _ Hroom); enclose.
    + left. apply (below_holds _ _ _ _ Hlow); enclose.
  - assert (Hnext : holds (stair + step)%box (y (S k))).
    { replace (y (S k)) with (y k + (y (S k) - y k)) by ring. enclose. }
    destruct (0 <? _)%Z eqn:Hpos; [apply Z.ltb_lt in Hpos | discriminate].
    destruct (climb n _ _) as [rest |] eqn:Hrest; [| discriminate]. intros [= <-].
    apply (IH (S k)) in Hrest as [? ?]; [| lia | assumption |].
    + rewrite Nat.add_succ_comm. split; [enclose | assumption].
    + rewrite (later_step y k Hy Hk). unfold next_stair_step, Rdiv. enclose.
      apply inverse_holds; enclose.
Qed.

End Follow.
