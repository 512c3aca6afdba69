(** The Bellman inequalities on the reduced state can be met, with equal bounds. *)

From Deferlab Require Import DeadlineOneSize.

(** The fee is so high that nothing is left. *)
Lemma reduced_inequalities_can_be_met :
  let P := one_size_problem (1 / 2) (1 / 2) 2 FixedFee 20 (Some 2%nat) in
  well_posed P /\ total_decides P /\ exists J rule,
    (exists bound, forall recent x, reduced_state P 2 recent x -> - bound <= J recent x <= bound) /\
    bellman_floor P 2 J 2 /\ bellman_ceiling P 2 J rule 2.
Proof.
  intros P. assert (posed : well_posed P) by (apply one_size_posed; try lra; discriminate).
  split; [exact posed | split; [apply one_size_decides |]].
  set (J (recent : history) x := x ^ 2 + 2 * x). exists J, (fun _ _ _ => 0).
  assert (range : forall recent x, reduced_state P 2 recent x -> 0 <= x <= 2).
  { intros [| a [|]] x [short ?]; simpl in *; [lra | | lia].
    assert (0 <= work P a <= 2) by (apply one_size_work_range; lra). lra. }
  assert (slot : forall recent x leave, leave O = 0 -> slot_then P 2 J recent x leave =
    let u := leave 1%nat in ((x + 2 - u) ^ 2 + 20 * IZR (ceiling (u / 2)) + J [] u + x ^ 2) / 2).
  { intros recent x leave idle. unfold slot_then. rewrite expected_first. unfold P at 1.
    rewrite independent_mean. cbn [expected hd]. rewrite idle. unfold cost_by_totals, J.
    fold (ceiling (0 / work P 1)) (ceiling (leave 1%nat / work P 1)).
    rewrite (ceiling_unique (0 / _) 0) by lra. simpl. lra. }
  split; [| split].
  - exists 8. intros recent x ?%range. unfold J. nra.
  - intros recent x leave ?%range fit. pose proof (fit O) as idle. destruct (fit 1%nat) as [? _].
    unfold may_leave in idle. simpl in idle. rewrite slot by lra. unfold J. cbv zeta.
    set (u := leave 1%nat) in *. destruct (Req_dec u 0) as [-> | ?].
    + rewrite (ceiling_unique _ 0); lra.
    + pose proof (ceiling_spec (u / 2)). pose proof (square_nonneg (x + 2 - u)).
      assert (1 <= IZR (ceiling (u / 2))) by (apply IZR_le, (Zlt_le_succ 0), lt_IZR; lra). nra.
  - intros recent x ?%range. split.
    + intros a. pose proof (work_nonneg P posed a). unfold may_leave. simpl. lra.
    + rewrite slot by reflexivity. unfold J. cbv zeta. rewrite (ceiling_unique _ 0); lra.
Qed.
