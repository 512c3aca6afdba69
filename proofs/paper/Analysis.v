(** Facts about real numbers and sequences that do not depend on the model. *)

From Coq Require Export Reals Lra Lia Psatz Classical.
Open Scope R_scope.

Lemma square_nonneg x : 0 <= x ^ 2.
Proof. nra. Qed.

Lemma div_lt a b c : 0 < b -> (a / b < c <-> a < c * b).
Proof. intros. assert (a = a / b * b) by (field; lra). split; nra. Qed.

Lemma lt_div a b c : 0 < b -> (c < a / b <-> c * b < a).
Proof. intros. assert (a = a / b * b) by (field; lra). split; nra. Qed.

Lemma root_spec c : 0 <= c -> 0 <= sqrt c /\ sqrt c * sqrt c = c.
Proof. split; [apply sqrt_pos | now apply sqrt_sqrt]. Qed.

Lemma root_lt c y : 0 <= c -> 0 <= y -> (sqrt c < y <-> c < y * y).
Proof. intros Hc Hy. destruct (root_spec c Hc). split; nra. Qed.

Lemma lt_root c y : 0 <= c -> 0 <= y -> (y < sqrt c <-> y * y < c).
Proof. intros Hc Hy. destruct (root_spec c Hc). split; nra. Qed.

(** * Limits *)

Lemma power_range r n : 0 < r < 1 -> 0 < r ^ n <= 1.
Proof. intros. induction n; simpl; nra. Qed.

Lemma power_vanishes r c eps :
  0 < r < 1 -> 0 < eps -> exists N, forall n, (N <= n)%nat -> r ^ n * c < eps.
Proof.
  intros Hr He. pose proof (Rabs_pos c). pose proof (Rle_abs c).
  destruct (pow_lt_1_zero r) with (y := eps / (Rabs c + 1)) as [N HN].
  - rewrite Rabs_right; lra.
  - apply lt_div; lra.
  - exists N. intros n Hn. specialize (HN n Hn). pose proof (power_range r n Hr).
    rewrite Rabs_right in HN by lra. apply lt_div in HN; nra.
Qed.

(** A sequence converges if its distance from the limit is below something that shrinks by a fixed
    ratio. *)
Lemma converges (u z : nat -> R) l r :
  0 < r < 1 -> (forall n, z (S n) <= r * z n) -> (forall n, - z n <= u n - l <= z n) -> Un_cv u l.
Proof.
  intros Hr Hstep Hnear eps He.
  assert (Hz : forall n, z n <= r ^ n * z O).
  { induction n; simpl; [lra | specialize (Hstep n); nra]. }
  destruct (power_vanishes r (z O) eps Hr He) as [N HN]. exists N. intros n Hn.
  specialize (HN n Hn). specialize (Hz n). specialize (Hnear n). apply Rabs_def1; lra.
Qed.

Lemma over_n_vanishes c eps :
  0 < eps -> exists N, forall n, (N <= n)%nat -> 0 < INR n /\ c < eps * INR n.
Proof.
  intros He. destruct (archimed_cor1 (eps / (Rabs c + 1))) as (N & HN & Hpos).
  { pose proof (Rabs_pos c). apply lt_div; lra. }
  exists N. intros n Hn. apply le_INR in Hn. apply lt_0_INR in Hpos.
  pose proof (Rabs_pos c). pose proof (Rle_abs c). apply lt_div in HN; [| lra].
  rewrite Rmult_comm in HN. apply div_lt in HN; [split; nra | lra].
Qed.

(** * Finite sets and suprema *)

Lemma finite_minimum (f : nat -> R) N :
  exists k, (k <= N)%nat /\ forall n, (n <= N)%nat -> f k <= f n.
Proof.
  induction N as [| N [k [Hk Hmin]]].
  - exists O. split; [lia |]. intros n Hn. replace n with O by lia. lra.
  - destruct (Rle_dec (f k) (f (S N))); [exists k | exists (S N)]; (split; [lia |]);
      intros j Hj; (inversion Hj as [| ? Hle]; [| specialize (Hmin j Hle)]); lra.
Qed.

Lemma least_number (P : nat -> Prop) n : P n -> exists k, P k /\ forall j, (j < k)%nat -> ~ P j.
Proof.
  induction n as [n IH] using lt_wf_ind. intros Hn.
  destruct (classic (exists j, (j < n)%nat /\ P j)) as [[j [? ?]] | None]; [eauto |].
  exists n. split; [assumption |]. intros j ? ?. apply None. eauto.
Qed.

Lemma near_supremum E l y : is_lub E l -> y < l -> exists x, E x /\ y < x.
Proof.
  intros [_ Hleast] Hy. apply NNPP. intros None.
  enough (l <= y) by lra. apply Hleast. intros x Hx. apply Rnot_lt_le. intros ?. apply None. eauto.
Qed.

(** A unique real can be chosen as a function, by completeness, with no axiom of choice. *)
Lemma unique_real {A : Type} (D : A -> Prop) (P : A -> R -> Prop) :
  (forall a, D a -> exists y, P a y) -> (forall a y z, D a -> P a y -> P a z -> y <= z) ->
  exists f, forall a, D a -> P a (f a).
Proof.
  intros Hex Hone. set (E a y := D a /\ P a y \/ ~ D a /\ y = 0).
  assert (Hsome : forall a, exists y, E a y).
  { intros a. destruct (classic (D a)) as [Ha |]; [destruct (Hex a Ha) |]; unfold E; eauto. }
  assert (Htop : forall a y, E a y -> is_upper_bound (E a) y).
  { intros a y [[? ?] | [? ?]] z [[? ?] | [? ?]]; try tauto; [eauto | lra]. }
  assert (Hbound : forall a, bound (E a)).
  { intros a. destruct (Hsome a) as [y ?]. exists y. auto. }
  exists (fun a => proj1_sig (completeness (E a) (Hbound a) (Hsome a))). intros a Ha.
  destruct (completeness _ _ _) as [l [Hupper Hleast]]. simpl. destruct (Hex a Ha) as [y Hy].
  assert (E a y) by (left; auto). replace l with y; [assumption |]. apply Rle_antisym; auto.
Qed.

(** * Minima of semicontinuous functions *)

Definition lower_semicontinuous (top : R) (f : R -> R) : Prop :=
  forall u eps, 0 <= u <= top -> 0 < eps ->
  exists delta, 0 < delta /\ forall v, 0 <= v <= top -> u - delta < v < u + delta ->
    f u - eps < f v.

(** [u] minimises [f] on [0, top], and away to its right [f] stays clear of the minimum. *)
Definition last_minimum (top : R) (f : R -> R) (u : R) : Prop :=
  0 <= u <= top /\ (forall v, 0 <= v <= top -> f u <= f v) /\
  forall w, u < w -> exists gap, 0 < gap /\ forall v, 0 <= v <= top -> w <= v -> f u + gap <= f v.

Lemma last_minimum_is_last top f u v :
  last_minimum top f u -> 0 <= v <= top -> f v <= f u -> v <= u.
Proof.
  intros (_ & _ & Hclear) Hv Hlow. apply Rnot_lt_le. intros Hlt.
  destruct (Hclear v Hlt) as (gap & ? & Hgap). specialize (Hgap v Hv (Rle_refl v)). lra.
Qed.

(** A lower semicontinuous function that is bounded below has a last minimum: the supremum of the
    points beyond which it still comes arbitrarily near its infimum. *)
Lemma last_minimum_exists top f floor :
  0 <= top -> lower_semicontinuous top f -> (forall v, 0 <= v <= top -> floor <= f v) ->
  exists u, last_minimum top f u.
Proof.
  intros Htop Hlsc Hfloor.
  destruct (completeness (fun y => exists v, 0 <= v <= top /\ y = - f v)) as [low Hlow].
  { exists (- floor). intros y (v & Hv & ->). specialize (Hfloor v Hv). lra. }
  { exists (- f 0), 0. lra. }
  assert (Hinf : forall v, 0 <= v <= top -> - f v <= low) by (intros; apply Hlow; eauto).
  set (E u := forall eps, 0 < eps -> exists v, 0 <= v <= top /\ u <= v /\ f v < - low + eps).
  assert (H0 : E 0).
  { intros eps ?.
    destruct (near_supremum _ low (low - eps) Hlow) as (y & (v & ? & ->) & ?); [lra |].
    exists v. lra. }
  assert (Hbound : is_upper_bound E top) by (intros u Hu; destruct (Hu 1) as [v ?]; lra).
  destruct (completeness E) as [u Hu]; [now exists top | now exists 0 |].
  assert (Hrange : 0 <= u <= top) by (split; now apply Hu).
  assert (Hclear : forall w, u < w ->
    exists gap, 0 < gap /\ forall v, 0 <= v <= top -> w <= v -> - low + gap <= f v).
  { intros w Hw. apply NNPP. intros None. enough (w <= u) by lra. apply Hu. intros eps He.
    apply NNPP. intros Far. apply None. exists eps. split; [assumption |].
    intros v ? ?. apply Rnot_lt_le. intros ?. apply Far. eauto. }
  assert (Hmin : f u = - low).
  { apply Rle_antisym; [| specialize (Hinf u Hrange); lra]. apply Rnot_lt_le. intros Hhigh.
    destruct (Hlsc u ((f u + low) / 2) Hrange) as (delta & ? & Hnear); [lra |].
    destruct (Hclear (u + delta)) as (gap & ? & Hgap); [lra |].
    destruct (near_supremum E u (u - delta) Hu) as (w & Hw & ?); [lra |].
    destruct (Hw (Rmin gap ((f u + low) / 2))) as (v & Hv & ? & ?); [apply Rmin_pos; lra |].
    pose proof (Rmin_l gap ((f u + low) / 2)). pose proof (Rmin_r gap ((f u + low) / 2)).
    specialize (Hnear v Hv). specialize (Hgap v Hv). lra. }
  exists u. split; [assumption |]. rewrite Hmin. split; [| assumption].
  intros v Hv. specialize (Hinf v Hv). lra.
Qed.
