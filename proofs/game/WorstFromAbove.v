(** No equilibrium costs more than 1.35326 times the optimum.

    In units of psi, let a and b be the first two actions of a run of arrivals. The first one bounds
    the cost, and the agents' incentives bound a and b. *)

From Deferlab Require Import Basics AverageCost Anarchy StaircaseNotions UnitGame Overshoot.

Lemma product_nonneg x y z : 0 <= x -> 0 <= y -> 0 <= z -> 0 <= x * y * z.
Proof. auto using Rmult_le_pos. Qed.

Section WorstFromAbove.
Context {M : model}.

(** The fee, in units of psi^2, below which the optimum always defers. *)
Let border : R := s * s / (1 + s).

Lemma optimal_cost_by_border : optimal_cost = (1 + Rmin 0 (unit_fee - border)) * psi ^ 2.
Proof.
  ranges. pose proof s_range. destruct unit_fee_spec as [_ Ed]. unfold optimal_cost.
  replace (always_defer_border p psi d) with (border * psi ^ 2)
    by (unfold always_defer_border, border; fold s; rewrite p_by_s; field; lra).
  assert (0 < psi ^ 2) by nra. rewrite Ed at 1. unfold Rmin. do 2 destruct (Rle_dec _ _); nra.
Qed.

Lemma border_bounds :
  border <= 1 / 8 + (1 - p) / 2 /\ 4 * border <= 2 - p /\ (3 / 5 <= p -> 4 * border <= 1).
Proof.
  pose proof s_range. assert (E : border * (1 + s) = s * s) by (unfold border; field; lra).
  clearbody border. rewrite p_by_s. repeat split.
  - assert (border <= s / 2) by nra. pose proof (square_nonneg (s - 1 / 2)). lra.
  - assert (border <= s / 2) by nra. pose proof (square_nonneg (s - 1)). lra.
  - intros. assert (s <= 64 / 100) by nra. nra.
Qed.

Variable pi : R -> R.
Hypothesis Hpi : equilibrium pi.
Notation a := (@share M pi 0).
Notation b := (@share M pi a).

Lemma first_actions : 0 <= a <= b /\ b <= 1.
Proof.
  pose proof (share_range pi Hpi 0 ltac:(lra)) as Ha. pose proof (share_range pi Hpi a Ha).
  pose proof (share_rises pi Hpi 0 a). lra.
Qed.

(** * The cost *)

Lemma pending_on_run past : exists k, pending (following pi) past = run pi 0 k * psi.
Proof.
  induction past as [| [|] past [k IH]]; try (exists O; simpl; ring).
  exists (S k). cbn [pending run]. now rewrite following_pending, IH, share_spec.
Qed.

(** A request that finds x and defers u costs 1 + d - 2 (u - x) (1 - u), plus x^2 - p u^2, which
    cancels over a run. Only the saving of the first request is counted here. *)
Lemma cost_by_first_action c : 0 < a -> average_cost (following pi) c ->
  c <= p * ((1 + unit_fee - 2 * (1 - p) * a * (1 - a)) * psi ^ 2).
Proof.
  ranges. intros Hpos Hc. pose proof first_actions as Hab. destruct unit_fee_spec as [_ Ed].
  set (level := (psi ^ 2 + d) / (1 - p)). set (first := 2 * a * (1 - a) * psi ^ 2).
  assert (Hlevel : (1 - p) * level = psi ^ 2 + d) by (unfold level; field; lra).
  assert (Hfirst : 0 <= first) by (apply Rmult_le_pos; nra).
  set (U x := x ^ 2 + level - if Rlt_dec 0 x then 0 else first).
  assert (Hbound : exists bound, forall x, state x -> - bound <= U x <= bound).
  { destruct (quadratic_is_bounded 1 0 level) as [bound Hb]. exists (bound + first). intros x Hx.
    specialize (Hb x Hx). unfold U. destruct (Rlt_dec _ _); lra. }
  destruct Hbound as [bound Hbound].
  assert (Hstep : forall past, -1 * U (pending (following pi) past) <=
    -1 * bellman U (pending (following pi) past) (following pi past)).
  { intros past. rewrite (following_pending pi past). destruct (pending_on_run past) as [k ->].
    pose proof (run_rises pi Hpi 0 k ltac:(lra) ltac:(lra)) as Hup. cbn [run] in Hup.
    pose proof (run_range pi Hpi 0 (S k) ltac:(lra)) as Hu. cbn [run] in Hu.
    set (x := run pi 0 k) in *. clearbody x. pose proof (share_rises pi Hpi 0 x).
    assert (0 < share pi x * psi) by (apply Rmult_lt_0_compat; lra).
    unfold bellman, U. rewrite (share_spec pi), fee_positive by assumption.
    destruct (Rlt_dec 0 (share pi x * psi)); [| lra]. destruct (Rlt_dec 0 (x * psi)).
    - assert (0 <= (share pi x - x) * (1 - share pi x) * psi ^ 2)
        by (apply Rmult_le_pos; [apply Rmult_le_pos; lra | apply square_nonneg]). lra.
    - replace x with 0 by (destruct Hup as [[? | ?] _]; [exfalso |]; auto using Rmult_lt_0_compat).
      unfold first. lra. }
  pose proof (telescoping U bound Hbound (-1) (following pi) ltac:(now right)
                (following_in_range pi (fun x Hx => proj1 (Hpi x Hx))) Hstep) as Htotal.
  replace (p * _) with (p * (1 - p) * U 0).
  2: { unfold U, first, level. destruct (Rlt_dec 0 0); [lra |]. rewrite Ed at 1. field. lra. }
  set (most := p * (1 - p) * U 0) in *. clearbody most. clear - Hc Htotal.
  apply Rnot_lt_le. intros Hmore. destruct (Hc ((c - most) / 2)) as [N HN]; [lra |].
  destruct (over_n_vanishes (2 * (bound + psi ^ 2)) ((c - most) / 2)) as [N' HN']; [lra |].
  specialize (HN (N + N')%nat ltac:(lia)). destruct (HN' (N + N')%nat ltac:(lia)).
  specialize (Htotal (N + N')%nat). apply Rabs_def2 in HN.
  enough (total_cost (following pi) (N + N') [] / INR (N + N') < (c + most) / 2) by lra.
  apply div_lt; lra.
Qed.

(** * The incentives *)

(** If an empty system serves in full, the fee is high. *)
Lemma fee_is_high : a = 0 -> (1 - p) / 2 <= unit_fee.
Proof.
  ranges. intros Hzero. set (u := (2 - p) / 4). assert (Hu : 0 < u <= 1) by (unfold u; lra).
  pose proof (serving_is_best pi Hpi 0 u ltac:(lra) Hzero Hu).
  pose proof (share_range pi Hpi u ltac:(lra)).
  assert (0 <= p * u * share pi u) by (apply product_nonneg; lra).
  pose proof (square_nonneg p). unfold saving, u in *. lra.
Qed.

(** An agent at [x] could take the best action against a successor who defers what the successor
    of [w] does, if that action is at least [w]. *)
Lemma ramp_is_no_better x w : 0 <= x <= 1 -> 0 < share pi x -> 0 <= w ->
  let ramp := (x + 2 - p + p * share pi w) / 4 in
  w <= 1 -> w <= ramp -> 2 * ramp ^ 2 <= saving pi x (share pi x).
Proof.
  ranges. intros Hx Hpos Hw ramp Hw1 Hramp. pose proof (share_range pi Hpi w ltac:(lra)).
  assert (Hrange : 0 < ramp <= 1) by (unfold ramp; split; nra).
  apply Rle_trans with (saving pi x ramp); [| now apply deferral_is_best].
  pose proof (share_rises pi Hpi w ramp Hw ltac:(lra)).
  assert (0 <= p * ramp * (share pi ramp - share pi w)) by (apply product_nonneg; lra).
  unfold saving, ramp in *. lra.
Qed.

Lemma first_action_saves : 0 < a -> p <= 3 / 5 -> 1 / 6 <= a * (1 - a).
Proof.
  ranges. intros Hpos Hp. pose proof first_actions as Hab.
  assert (Hpa : 0 <= p * a <= p * b /\ p * b <= p) by (repeat split; nra).
  assert (Hfar : (2 - p + p * b) / 4 <= a).
  { apply Rnot_lt_le. intros Hless.
    pose proof (ramp_is_no_better 0 a ltac:(lra) Hpos ltac:(lra) ltac:(lra) ltac:(lra)).
    assert (0 < ((2 - p + p * b) / 4 - a) ^ 2) by (apply pow_lt; lra). unfold saving in *. lra. }
  pose proof (ramp_is_no_better 0 0 ltac:(lra) Hpos ltac:(lra) ltac:(lra) ltac:(lra)) as Hsaves.
  assert (Hz : 7 / 17 <= (2 - p + p * a) / 4).
  { assert (0 <= (3 / 5 - p) * (1 - a)) by (apply Rmult_le_pos; lra). lra. }
  assert ((7 / 17) ^ 2 <= ((2 - p + p * a) / 4) ^ 2) by (apply pow_incr; lra).
  assert (0 <= a * (p - p * b)) by (apply Rmult_le_pos; lra). unfold saving in Hsaves. lra.
Qed.

(** From a state x with x + 2 pi(x) >= 2, the steps shrink no faster than at p = 1. *)
Lemma high_run x : 0 < x <= 1 -> x <= share pi x -> 2 <= x + 2 * share pi x ->
  let y := run pi x in
  (forall k, 0 <= y k <= 1) /\ (forall k, y k <= y (S k)) /\
  forall k, (y (S k) - y k) * (y k + y (S k) - 1) <= y (S k) * (y (S (S k)) - y (S k)).
Proof.
  ranges. intros Hx Hup Hhigh y. assert (Hx' : 0 <= x <= 1) by lra.
  split; [intros; now apply run_range | split; [intros; now apply run_rises |]]. intros k.
  pose proof (run_range pi Hpi x k Hx') as Hk. pose proof (run_rises pi Hpi x k Hx' Hup) as Hrise.
  unfold y. cbn [run] in *. set (z := run pi x k) in *.
  pose proof (share_rises pi Hpi x z ltac:(lra) ltac:(lra)).
  pose proof (next_step pi Hpi z ltac:(lra) ltac:(lra)) as Hstep. cbv zeta in Hstep.
  assert (0 <= (1 - p) * (share pi z - z) * (z + 2 * share pi z - 2))
    by (apply product_nonneg; lra).
  apply (Rmult_le_reg_l p); lra.
Qed.

(** The first action is at least the best one against b. *)
Lemma large_first_action : 0 < a -> 1 + b <= 3 * a -> a * (1 + b - 2 * a) <= 256 / 729.
Proof.
  intros Hpos Hlarge. pose proof first_actions as Hab. destruct (Rle_dec b (7 / 9)).
  - assert (0 <= (3 * a - 1 - b) * (6 * a - 1 - b)) by (apply Rmult_le_pos; lra).
    assert ((1 + b) ^ 2 <= (16 / 9) ^ 2) by (apply pow_incr; lra). lra.
  - destruct (high_run a) as (Hrange & Hrises & Hsteps); try lra.
    pose proof (energy_is_bounded _ Hrange Hrises Hsteps O) as Henergy. cbn [run] in Henergy.
    assert ((16 / 27) ^ 2 <= a ^ 2) by (apply pow_incr; lra). lra.
Qed.

(** The second agent passes over a smaller action, so the third one defers much more. *)
Lemma small_first_action : 0 < a -> 3 * a < 1 + b -> 2 / 3 <= b -> 1 / 3 <= p ->
  a * (1 + b - 2 * a) <= 35326 / 100000 + (1 - p) / 3.
Proof.
  ranges. intros Hpos Hsmall Hb Hp. pose proof first_actions as Hab.
  pose proof (share_rises pi Hpi a b ltac:(lra) ltac:(lra)) as Hc.
  set (shift := (1 - p) * (1 - b)).
  assert (Hshift : 0 <= shift <= (1 - p) / 3) by (unfold shift; split; nra).
  assert (Hlong : (3 * b - 1 - (a + shift)) ^ 2 <= 8 * b * (share pi b - b)).
  { pose proof (ramp_is_no_better a a ltac:(lra) ltac:(lra) ltac:(lra) ltac:(lra)
                  ltac:(unfold shift in Hshift; lra)).
    assert (0 <= (1 - p) * b * (share pi b - b)) by (apply product_nonneg; lra).
    unfold saving, shift in *. lra. }
  destruct (high_run b) as (Hrange & Hrises & Hsteps); try lra.
  pose proof (long_first_step_bound _ Hrange Hrises Hsteps (a + shift) ltac:(lra) Hlong Hb) as Htop.
  cbn [run] in Htop.
  assert (shift <= 2 / 3 * (1 - b)) by (apply Rmult_le_compat_r; lra).
  assert (shift * (4 * a + 2 * shift - 1 - b) <= shift * 1) by (apply Rmult_le_compat_l; lra). lra.
Qed.

Lemma first_actions_bound : 0 < a -> p * (a * (1 + b - 2 * a)) <= 35326 / 100000.
Proof.
  ranges. intros Hpos. pose proof first_actions as Hab. set (D := a * (1 + b - 2 * a)).
  assert (Hmost : D <= (1 + b) ^ 2 / 8) by (pose proof (square_nonneg (4 * a - 1 - b)); unfold D;
    lra).
  assert (Hcases : D <= 35326 / 100000 + (1 - p) / 3 \/ p <= 1 / 3 /\ D <= 1 / 2).
  { assert ((1 + b) ^ 2 <= 2 ^ 2) by (apply pow_incr; lra).
    pose proof (pow_incr (1 + b) (5 / 3) 2).
    pose proof (large_first_action Hpos) as Hlarge. pose proof (small_first_action Hpos) as Hsmall.
    fold D in Hlarge, Hsmall. lra. }
  clearbody D. clear - Hcases H. destruct Hcases as [? | [? ?]]; nra.
Qed.

(** * The ratio *)

Lemma cost_is_bounded c :
  average_cost (following pi) c -> c <= 135326 / 100000 * (p * optimal_cost).
Proof.
  ranges. intros Hc. destruct unit_fee_spec as [Hfee _]. pose proof first_actions as Hab.
  destruct border_bounds as (Hnear & Hlow & Hlower).
  enough (exists cost, c <= p * (cost * psi ^ 2) /\
            cost <= 135326 / 100000 * (1 + Rmin 0 (unit_fee - border))) as (cost & ? & Hcost).
  { rewrite optimal_cost_by_border.
    apply (Rmult_le_compat_l (p * psi ^ 2)) in Hcost; [lra |].
    apply Rmult_le_pos; [lra | apply square_nonneg]. }
  clearbody border. destruct (Req_dec a 0) as [Hzero | ?].
  - exists 1. split.
    + assert (Hnever : pi 0 = 0) by (pose proof (share_spec pi 0) as E;
        now rewrite Hzero, Rmult_0_l in E).
      rewrite (UL_sequence _ _ _ Hc (never_deferring_average _ (following_zero pi Hnever))). lra.
    + pose proof (fee_is_high Hzero). unfold Rmin. destruct (Rle_dec _ _); lra.
  - assert (Hpos : 0 < a) by lra. eexists. split; [now apply cost_by_first_action |].
    unfold Rmin. destruct (Rle_dec _ _).
    + pose proof (deferral_pays pi Hpi 0 ltac:(lra) Hpos). pose proof (first_actions_bound Hpos).
      unfold saving in *. lra.
    + enough (4 * border - 1 <= 6 * (1 - p) * (a * (1 - a))) by lra.
      destruct (Rle_dec p (3 / 5)) as [Hp | ?].
      * pose proof (first_action_saves Hpos Hp) as Hsaves.
        apply (Rmult_le_compat_l (1 - p)) in Hsaves; lra.
      * assert (0 <= (1 - p) * a * (1 - a)) by (apply product_nonneg; lra). lra.
Qed.

End WorstFromAbove.

Lemma ratio_is_bounded (M : model) ratio : equilibrium_ratio ratio -> ratio <= 135326 / 100000.
Proof.
  ranges. intros (selfish & optimal & c & c' & Hs & Hc & Ho & Hc' & ->).
  rewrite (UL_sequence _ _ _ Hc' (least_average _ Ho)). pose proof optimal_cost_range.
  pose proof (cost_is_bounded selfish Hs c Hc). apply Rnot_lt_le. rewrite lt_div by nra. lra.
Qed.
