(** Certificates that the checker accepts or rejects, and a J for the Bellman bounds. *)

From Coq Require Import QArith.
From Deferlab Require Import Problem Analysis CertificateNotions BellmanBounds.
From Deferlab Require Import Checker Soundness.

Section Files.
Local Open Scope Q_scope.

(** Requests of the size 2 in half of the slots, with two slots each and the fee [fee]. J after a
    request is a x^2 + b x, and [rule] is the rule for a request. *)
Definition small_certificate (fee low high a b : Q) (rule : list rule_piece) : certificate := {|
  cert_after_idle := 1 # 2; cert_after_busy := 1 # 2; cert_sizes := [(2, 1)];
  cert_deadline := 2; cert_waiting := CertFixed; cert_price := fee;
  cert_low := low; cert_high := high; cert_low_offset := 0; cert_high_offset := 0;
  cert_costs := [Build_cost_entry false [] [Build_cost_piece 0 0 0 0 0];
                 Build_cost_entry true [] [Build_cost_piece 0 0 0 0 0; Build_cost_piece 0 2 a b 0]];
  cert_policy := [Build_rule_entry 0 [] [Build_rule_piece 0 0 0 0; Build_rule_piece 0 2 0 0];
                  Build_rule_entry 1 [] (Build_rule_piece 0 0 0 0 :: rule)]
|}.

(** The example of docs/certificate-format.md, if both bounds are 2. *)
Definition never_deferring (low high : Q) : certificate :=
  small_certificate 20 low high 1 2 [Build_rule_piece 0 4 0 0].

Definition deferring_certificate : certificate :=
  small_certificate (1 # 4) (3 # 2) (31 # 20) (7 # 10) (6 # 5)
    [Build_rule_piece 0 (5 # 4) 0 0; Build_rule_piece (5 # 4) 4 (7 # 12) (-1 # 3)].

End Files.

Open Scope R_scope.

Lemma first_request_defers : certified_schedule deferring_certificate [1%nat] O = 5 / 6.
Proof.
  unfold certified_schedule, rule_schedule, left_by_rule.
  replace (certified_rule _ _ _) with (5 / 6).
  - unfold work_not_due. simpl. unfold Q2R. simpl.
    rewrite (Rmin_left (5 / 6)) by (apply Rmin_glb; lra).
    rewrite (Rmax_right 0 (5 / 6)), Rmin_right by lra. rewrite Rmax_right; lra.
  - unfold certified_rule. simpl. unfold Q2R. simpl. repeat (destruct (Rle_dec _ _); try lra).
Qed.

Lemma certificate_instances :
  (exists c, accepts c = true /\ Q2R (cert_low c) = 2 /\ Q2R (cert_high c) = 2) /\
  (exists c, accepts c = true /\ Q2R (cert_low c) = 3 / 2 /\ Q2R (cert_high c) = 31 / 20 /\
     certified_schedule c [1%nat] O = 5 / 6) /\
  (exists c, accepts c = false /\ least_cost_between (certified_problem c) 2 2 /\
     2 < Q2R (cert_low c) <= Q2R (cert_high c)) /\
  (exists c, accepts c = false /\ least_cost_between (certified_problem c) 2 2 /\
     Q2R (cert_low c) <= Q2R (cert_high c) < 2).
Proof.
  assert (genuine : accepts (never_deferring 2 2) = true) by now vm_compute.
  destruct (certificate_sound _ genuine) as (_ & _ & _ & _ & two).
  cbn [cert_low cert_high never_deferring small_certificate] in two.
  rewrite Piecewise.Q2R_whole in two.
  split; [exists (never_deferring 2 2) | split; [exists deferring_certificate | split;
    [exists (never_deferring (2001 # 1000) 3) | exists (never_deferring 1 (1999 # 1000))]]];
    (split; [now vm_compute |]); rewrite ?first_request_defers;
    (split; [try exact two |]); unfold Q2R; simpl; lra.
Qed.

(** The J and the rule of a certificate meet the hypotheses of the Bellman bounds. *)
Lemma bellman_bounds_instance : exists P J rule,
  well_posed P /\ deadline P <> None /\ total_decides_waiting P /\
  (exists bound, forall past x, can_be_pending P past x -> - bound <= J past x <= bound) /\
  forall past x, can_be_pending P past x ->
    (forall other, rule_fits P other past x -> 3 / 2 <= bellman_gain P J other past x) /\
    rule_fits P rule past x /\ bellman_gain P J rule past x <= 31 / 20.
Proof.
  assert (exists c, accepts c = true /\ cert_low_offset c = cert_high_offset c /\
            3 / 2 = Q2R (cert_low c) /\ 31 / 20 = Q2R (cert_high c))
    as (c & genuine & same & -> & ->).
  { exists deferring_certificate. split; [vm_compute | repeat split]; reflexivity. }
  exists (certified_problem c), (offset_cost c (cert_low_offset c)), (certified_rule c).
  split; [apply (certificate_sound c genuine) |]. split; [discriminate |].
  split; [apply Contexts.valid_problem_simple, (accepted_parts c genuine) |].
  split; [apply (offset_cost_bounded c genuine) |].
  intros past x [listed%(possible_is_listed c genuine) range]%pending_iff.
  pose proof (listed_step c genuine past x listed range) as step. rewrite <- same in step.
  apply step.
Qed.

(** Two sizes under the linear cost, with J = 0 and a policy that defers nothing. *)
Lemma request_bounds_instance : exists P J policy low high,
  well_posed P /\ deadline P = Some 2%nat /\ after_idle P = after_busy P /\
  length (sizes P) = 2%nat /\
  (exists bound, forall x, 0 <= x <= largest_size P -> - bound <= J x <= bound) /\
  (forall x defer, 0 <= x <= largest_size P -> deferrals_fit P defer ->
     low <= request_gain P J x defer) /\
  (forall x, 0 <= x <= largest_size P ->
     deferrals_fit P (policy x) /\ request_gain P J x (policy x) <= high) /\ 0 < low.
Proof.
  set (P := Build_problem (1 / 2) (1 / 2) [(1, 1 / 2); (3, 1 / 2)] (Some 2%nat) LinearCost 1).
  assert (posed : well_posed P).
  { unfold well_posed. simpl. repeat split; try lra; [easy | repeat constructor; simpl; lra]. }
  assert (top : largest_size P = 3).
  { unfold largest_size. simpl. rewrite (Rmax_left 3), Rmax_right; lra. }
  exists P, (fun _ => 0), (fun _ _ => 0), 1, 26. rewrite top.
  do 4 (split; [easy |]). split; [exists 0; intros; lra |].
  unfold request_gain, waiting_of_total. split; [| split; [| lra]].
  - intros x defer ? fits. pose proof (fits 1%nat). pose proof (fits 2%nat). simpl in *.
    pose proof (square_nonneg (x + 1 - defer 1%nat)).
    pose proof (square_nonneg (defer 2%nat - 2)). nra.
  - intros x ?. split; [| simpl; nra]. intros a.
    pose proof (Expectation.work_nonneg P posed a). lra.
Qed.
