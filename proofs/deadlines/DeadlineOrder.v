(** With two sizes and a fixed fee, it can pay to serve a later request first.

    Large requests are rare, and each is spread over its three slots. Under oldest first, a small
    request in the second of those slots has to wait, and that costs one more fee. *)

From Deferlab Require Import DeadlineOneSize.

Definition two_sizes : problem :=
  {| after_idle := 1 / 2; after_busy := 1 / 2; sizes := [(2, 1 / 100); (1 / 200, 99 / 100)];
     deadline := Some 3%nat; waiting := FixedFee; price := 1 / 10 |}.

Lemma two_sizes_posed : well_posed two_sizes.
Proof.
  repeat split; simpl; try lra; [discriminate | repeat (constructor; [simpl; lra |]); auto].
Qed.

Lemma two_sizes_mean past f :
  next_mean two_sizes past f = f O / 2 + f 1%nat / 200 + 99 / 200 * f 2%nat.
Proof. unfold next_mean, arrival_chance. destruct past as [| [|] ?]; simpl; lra. Qed.

Definition waits (x : R) : R := if Rlt_dec 0 x then 1 else 0.

Lemma three_slots_cost unserved a past : feasible two_sizes unserved ->
  let now := unserved (a :: past) in
  slot_cost two_sizes unserved (a :: past) =
  (work two_sizes a - now O + (unserved past O - now 1%nat) + unserved past 1%nat) ^ 2 +
  (waits (now O) + waits (now 1%nat)) / 10.
Proof.
  intros fits. assert (two : forall f h, f 0 = 0 ->
    sum_over (seq 0 (length h)) (fun age => f (unserved h age)) =
    f (unserved h O) + f (unserved h 1%nat)).
  { destruct fits as (empty & _ & old & late). intros f [| b [| c h]] zero.
    - rewrite !empty. simpl. lra.
    - specialize (old b [] O). rewrite empty in old. replace (unserved [b] 1%nat) with 0 by lra.
      simpl. lra.
    - cbn [length]. rewrite !sum_over_first, sum_over_zero; [lra |].
      intros age _. rewrite (late 3%nat); auto. lia. }
  unfold slot_cost, backlog, unfinished. cbn [waiting price two_sizes].
  rewrite !(two (fun x => x)), (two waits); [cbv zeta; lra | | reflexivity ..].
  unfold waits. destruct (Rlt_dec _ _); lra.
Qed.

(** * Every oldest-first schedule *)

(** A floor under the cost of the work [x] that has two slots to go. *)
Definition two_to_go (x : R) : R := Rmax 0 (4 / 3 * x - 8 / 9 + 3 / 20).

(** A slot with the arrival [size] finds [x] with two slots to go, and [y] with one. It leaves [y']
    of [x], and [x'] of the arrival. *)
Lemma ordered_slot size x y x' y' :
  0 <= x' <= size -> 0 <= y' <= x -> 0 <= y -> (0 < y' -> x' = size) ->
  let cost :=
    (size - x' + (x - y') + y) ^ 2 + (waits x' + waits y') / 10 + (two_to_go x' + y' ^ 2) - y ^ 2 in
  Rmax 0 (4 / 3 * x - 8 / 9 + 1 / 10) <= cost /\
  (0 < size -> Rmax 0 (4 / 3 * x - 8 / 9 + 2 / 10) <= cost) /\
  (size = 2 -> Rmax 0 (4 / 3 * x - 8 / 9 + 2 / 10) + 19 / 12 <= cost).
Proof.
  intros new old due ordered.
  assert ((size - x') ^ 2 + (x - y') ^ 2 + y ^ 2 <= (size - x' + (x - y') + y) ^ 2) by nra.
  assert (tangent : forall z, 0 <= z ^ 2 /\ 4 / 3 * z - 4 / 9 <= z ^ 2).
  { intros z. pose proof (square_nonneg z). pose proof (square_nonneg (z - 2 / 3)). lra. }
  pose proof (tangent (size - x')). pose proof (tangent (x - y')). pose proof (tangent y').
  pose proof (Rmax_l _ _ : 0 <= two_to_go x'). pose proof (Rmax_r _ _ : _ <= two_to_go x').
  unfold waits. cbv zeta. destruct (Rlt_dec 0 y') as [?%ordered |], (Rlt_dec 0 x');
    repeat split; intros; by_extremes.
Qed.

Lemma ordered_cost unserved :
  allowed two_sizes unserved -> serves_oldest_first two_sizes unserved ->
  costs_at_least two_sizes unserved (79 / 10000).
Proof.
  intros [fits _] ordered. pose proof (unserved_range _ _ fits) as range.
  apply (potential_lower_bound _ two_sizes_posed _
           (fun past => two_to_go (unserved past O) + unserved past 1%nat ^ 2)).
  - apply bounded_grows_slowly with 6; [exact two_sizes_posed |]. intros past _.
    assert (small : forall age, 0 <= unserved past age <= 2).
    { intros age. specialize (range past age).
      destruct (nth age past O) as [| [| [| [|]]]]; simpl in range; lra. }
    pose proof (small O). assert (unserved past 1%nat ^ 2 <= 4) by (pose proof (small 1%nat); nra).
    unfold two_to_go. by_extremes.
  - intros past _. rewrite two_sizes_mean, !three_slots_cost by exact fits.
    pose proof (fun a => ordered_slot _ _ _ _ _
      (range (a :: past) O) (proj1 (proj2 (proj2 fits)) a past O) (proj1 (range past 1%nat))
      (ordered (a :: past) O 1%nat Nat.lt_0_1)) as slot. cbn [nth] in slot.
    destruct (slot O) as (idle & _), (slot 1%nat) as (_ & _ & large),
      (slot 2%nat) as (_ & small & _).
    specialize (large eq_refl). specialize (small ltac:(simpl; lra)). clear slot.
    unfold two_to_go at 1. by_extremes.
Qed.

(** * A schedule that serves each small request at once *)

Definition is_large (past : history) (age : nat) : R := if Nat.eqb (nth age past O) 1 then 1 else 0.

Definition small_first : schedule := fun past age =>
  match age with O => 4 / 3 * is_large past 0 | 1%nat => 2 / 3 * is_large past 1 | _ => 0 end.

Lemma small_first_feasible : feasible two_sizes small_first.
Proof.
  unfold small_first, is_large. split; [| split; [| split]].
  - intros [| [|]]; simpl; lra.
  - intros [| [| [| [|]]]] past; simpl; lra.
  - intros a past [| [|]]; cbn [nth]; try destruct (Nat.eqb _ _); lra.
  - intros ? past [| [|]] [= <-] ?; [lia .. | reflexivity].
Qed.

Lemma small_first_cost : costs_at_most two_sizes small_first (78 / 10000).
Proof.
  (* The cost that the last third of a large request adds to its slot. *)
  set (third := 4 / 9 + 4 / 3 * (2 / 3 / 200 + 99 / 200 / 200)).
  apply (potential_upper_bound _ two_sizes_posed _ (fun past =>
    (2 * third + 1 / 10 + 8 / 9 / 200) * is_large past 0 + third * is_large past 1 +
    8 / 9 * is_large past 0 * is_large past 1)); unfold third.
  - apply bounded_grows_slowly with 0; [exact two_sizes_posed |]. intros past _.
    unfold is_large. do 2 destruct (Nat.eqb _ _); lra.
  - intros past _. rewrite two_sizes_mean, !three_slots_cost by exact small_first_feasible.
    unfold small_first, is_large. cbn [nth Nat.eqb work sizes two_sizes fst]. unfold waits.
    do 2 destruct (Nat.eqb _ _); repeat (destruct (Rlt_dec _ _); try (exfalso; lra)); lra.
Qed.

Theorem order_matters :
  well_posed two_sizes /\
  (exists unserved, allowed two_sizes unserved /\ costs_at_most two_sizes unserved (78 / 10000)) /\
  (exists unserved, allowed two_sizes unserved /\ serves_oldest_first two_sizes unserved) /\
  forall unserved, allowed two_sizes unserved -> serves_oldest_first two_sizes unserved ->
    costs_at_least two_sizes unserved (79 / 10000).
Proof.
  pose proof two_sizes_posed as posed. pose proof small_first_feasible as fits.
  split; [exact posed | split; [| split; [| exact ordered_cost]]].
  - exists small_first. split; [now apply feasible_is_allowed with 3%nat | exact small_first_cost].
  - exists (oldest_first two_sizes (backlog small_first)).
    split; [| now apply oldest_first_in_order].
    apply feasible_is_allowed with 3%nat;
      auto using oldest_first_feasible, feasible_backlog_admissible.
Qed.
