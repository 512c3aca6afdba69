(** The law of the pending service that a request finds: it is set by the length of the run of
    arrivals just before, which is geometric. *)

From Deferlab Require Import Basics OptimalSequences Plans OptimalPolicy GameSequences
  FigureNotions.

(** The number of requests since the last idle slot. *)
Fixpoint run_length (past : list bool) : nat :=
  match past with true :: earlier => S (run_length earlier) | _ => O end.

Lemma pending_by_run pi past : pending (following pi) past = run_state pi (run_length past).
Proof.
  induction past as [| [|] earlier IH]; try reflexivity. simpl. rewrite <- IH.
  now destruct earlier as [| [|] ?].
Qed.

Lemma rising_order (y : nat -> R) j k : (forall i, y i < y (S i)) -> (j < k)%nat -> y j < y k.
Proof. intros Hrise Hjk. induction Hjk as [| k _ IH]; [auto | specialize (Hrise k); lra]. Qed.

Section RunStates.
Context {M : model}.

(** * Chances *)

Lemma chance_of_same n : forall e e', (forall l, e l = e' l) -> chance n e = chance n e'.
Proof.
  induction n as [| n IH]; intros e e' E; simpl; [now rewrite E |].
  f_equal; f_equal; now apply IH.
Qed.

Lemma chance_of_constant n (b : bool) : chance n (fun _ => b) = if b then 1 else 0.
Proof. induction n as [| n IH]; simpl; [reflexivity | rewrite IH; ring]. Qed.

Lemma chance_by_last n : forall e, chance (S n) e =
  p * chance n (fun l => e (l ++ [true])) + (1 - p) * chance n (fun l => e (l ++ [false])).
Proof.
  induction n as [| n IH]; intros e; [reflexivity |].
  change (chance (S (S n)) e) with
    (p * chance (S n) (fun l => e (true :: l)) + (1 - p) * chance (S n) (fun l => e (false :: l))).
  rewrite (IH (fun l => e (true :: l))), (IH (fun l => e (false :: l))). simpl. ring.
Qed.

Lemma chance_in_reverse n : forall e, chance n (fun l => e (rev l)) = chance n e.
Proof.
  induction n as [| n IH]; intros e; [reflexivity |]. rewrite (chance_by_last n e). simpl.
  now rewrite (IH (fun l => e (l ++ [true]))), (IH (fun l => e (l ++ [false]))).
Qed.

Lemma run_of_exactly k : forall n, (k < n)%nat ->
  chance n (fun past => run_length past =? k) = (1 - p) * p ^ k.
Proof.
  induction k as [| k IH]; (intros [| n] ?; [lia |]); simpl;
    rewrite !chance_of_constant, ?IH by lia; ring.
Qed.

Lemma run_of_at_least k : forall n, (k < n)%nat ->
  chance n (fun past => k <=? run_length past) = p ^ k.
Proof.
  induction k as [| k IH]; (intros [| n] ?; [lia |]); simpl;
    rewrite !chance_of_constant, ?IH by lia; ring.
Qed.

(** A test of the pending service is a test of the run. If the chance of that settles, it is the
    share of the requests. *)
Lemma share_by_run pi test (of_run : nat -> bool) k share :
  (forall j, test (run_state pi j) = of_run j) ->
  (forall n, (k < n)%nat -> chance n (fun past => of_run (run_length past)) = share) ->
  share_of_requests pi test share.
Proof.
  ranges. intros Htest Hsettled. set (c n := chance n (fun past => of_run (run_length past))).
  assert (Hslot : forall n, chance (S n) (last_request_finds pi test) = c n * p).
  { intros n. unfold last_request_finds. rewrite (chance_in_reverse _ (fun l =>
      match l with true :: past => test (pending (following pi) past) | _ => false end)).
    cbn [chance]. rewrite chance_of_constant.
    rewrite (chance_of_same n _ (fun past => of_run (run_length past)))
      by (intros; now rewrite pending_by_run).
    unfold c. ring. }
  assert (Hc : Un_cv c share).
  { intros eps ?. exists (S k). intros n ?. unfold c. now rewrite Hsettled, R_dist_eq by lia. }
  intros eps He. destruct (Cesaro_1 c share Hc eps He) as [N HN]. exists N. intros n ?.
  rewrite (sum_eq _ (fun i => c i * p)), <- scal_sum by auto.
  replace (p * sum_f_R0 c n / (p * INR (S n))) with (sum_f_R0 c (pred (S n)) / INR (S n)).
  - apply HN. lia.
  - simpl pred. field. split; [apply not_0_INR; lia | lra].
Qed.

Lemma share_of_state pi k : (forall j, run_state pi j < run_state pi (S j)) ->
  share_of_requests pi (fun x => if Req_EM_T x (run_state pi k) then true else false)
    ((1 - p) * p ^ k).
Proof.
  intros Hrise. apply (share_by_run _ _ (fun j => j =? k) k); [| apply run_of_exactly].
  intros j. destruct (Nat.eqb_spec j k) as [-> | Hother], Req_EM_T; try easy.
  apply not_eq in Hother as [Hlt | Hlt]; apply (rising_order _ _ _ Hrise) in Hlt; lra.
Qed.

Lemma share_of_tail pi test k : (forall j, test (run_state pi j) = true <-> (k <= j)%nat) ->
  share_of_requests pi test (p ^ k).
Proof.
  intros Htest. apply (share_by_run _ _ (fun j => k <=? j) k); [| apply run_of_at_least].
  intros j. apply Bool.eq_true_iff_eq. now rewrite Nat.leb_le.
Qed.

(** * A policy that follows one line *)

(** [pi] keeps the share [a] of the distance to its fixed point [z]. *)
Definition approaches (pi : R -> R) (a z : R) : Prop :=
  0 < a < 1 /\ 0 < z <= psi /\ forall x, state x -> pi x = z - a * (z - x).

Lemma run_in_closed_form pi a z k : approaches pi a z -> run_state pi k = z - z * a ^ k.
Proof.
  intros (Ha & Hz & Hpi). induction k as [| k IH]; simpl; [ring |].
  pose proof (power_range a k Ha). rewrite IH, Hpi; [ring | unfold state; nra].
Qed.

Lemma run_approaches pi a z : approaches pi a z ->
  state z /\ (forall x, state x -> (pi x = x <-> x = z)) /\ Un_cv (run_state pi) z /\
  forall k, run_state pi k < run_state pi (S k) < z.
Proof.
  intros Hline. pose proof (fun k => run_in_closed_form pi a z k Hline) as Hrun.
  destruct Hline as (Ha & Hz & Hpi).
  assert (Hpos : forall k, 0 < z * a ^ k) by (intros k; pose proof (power_range a k Ha); nra).
  split; [unfold state; lra | split; [| split]].
  - intros x Hx. rewrite (Hpi x Hx). split; nra.
  - apply (converges _ (fun k => z * a ^ k) _ a Ha); intros k; [simpl; lra |].
    rewrite Hrun. specialize (Hpos k). lra.
  - intros k. rewrite !Hrun. specialize (Hpos k). simpl. nra.
Qed.

Lemma optimum_approaches pi : optimal_policy pi -> 0 < pi 0 -> approaches pi (1 / (1 + s)) psi.
Proof.
  ranges. pose proof s_range. intros Hpi Hdefers.
  split; [split; [apply lt_div | apply div_lt]; lra | split; [lra |]]. intros x Hx.
  pose proof (empty_system_serves pi Hpi).
  rewrite (always_defers x (pi x)), <- action_forever
    by (auto using optimal_policy_is_optimal; lra).
  simpl. unfold forever_rule. fold s. field. lra.
Qed.

Lemma equilibrium_on_line pi x :
  described_equilibrium pi -> x_inf < 0 -> state x -> pi x = nash_line x.
Proof.
  intros (_ & _ & Hpi) Hlow Hx. rewrite (Hpi Hlow x Hx). unfold threshold_policy, state in *.
  destruct Rle_dec; lra.
Qed.

Lemma equilibrium_approaches pi : described_equilibrium pi -> x_inf < 0 ->
  approaches pi a_tilde_inf (b_tilde_inf / (1 - a_tilde_inf)).
Proof.
  ranges. destruct a_inf_spec as [? _]. intros Hpi Hlow. split; [lra | split].
  - rewrite b_by_a. split; [apply lt_div | left; apply div_lt]; nra.
  - intros x Hx. rewrite (equilibrium_on_line pi x Hpi Hlow Hx). unfold nash_line. field. lra.
Qed.

Lemma pending_law pi : optimal_policy pi \/ described_equilibrium pi -> 0 < pi 0 ->
  let y := run_state pi in
  (forall k, share_of_requests pi (fun x => if Req_EM_T x (y k) then true else false)
               ((1 - p) * p ^ k)) /\
  exists z, state z /\ (forall x, state x -> (pi x = x <-> x = z)) /\ Un_cv y z /\
    forall k, y k < y (S k) < z.
Proof.
  intros Hpi Hdefers. assert (exists a z, approaches pi a z) as (a & z & Hrun%run_approaches).
  { destruct Hpi as [Hpi | Hpi]; do 2 eexists; [now apply optimum_approaches |].
    apply equilibrium_approaches; [assumption |]. apply Rnot_le_lt. intros Hhigh.
    destruct Hpi as (_ & Hnever & _). specialize (Hnever Hhigh []). simpl in Hnever. lra. }
  split; [| now exists z]. intros k. apply share_of_state. intros j. apply Hrun.
Qed.

End RunStates.
