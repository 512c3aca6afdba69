(** Building an equilibrium from left to right.

    Take a class of policies that is closed under the largest best reply, and in which nobody defers
    as much as it finds, beyond some state. Then each round of replies settles a further stretch of
    states, and finitely many rounds give an equilibrium. *)

From Deferlab Require Import Basics.

Section Construction.
Context {M : model}.

(** What deferring [u] costs an agent more than serving in full. *)
Definition extra (pi : R -> R) (x u : R) : R :=
  fee u + 2 * u ^ 2 - ((2 - p) * psi + x) * u - p * u * pi u.

Lemma extra_zero pi x : extra pi x 0 = 0.
Proof. unfold extra. rewrite fee_zero. ring. Qed.

Definition largest_reply (pi : R -> R) (x u : R) : Prop :=
  state u /\ forall v, state v -> extra pi x u <= extra pi x v /\ (extra pi x v <= extra pi x u ->
    v <= u).

(** The policy takes the upper value at a jump. Without that, a best reply need not exist. *)
Definition upper_semicontinuous (pi : R -> R) : Prop := lower_semicontinuous psi (fun x => - pi x).

Lemma step_is_semicontinuous c slope intercept : 0 <= slope <= 1 -> 0 <= slope * c + intercept ->
  upper_semicontinuous (fun x => if Rlt_dec x c then 0 else slope * x + intercept).
Proof.
  intros ? ? u eps _ ?. destruct (Rlt_dec u c); [exists (c - u) | exists eps]; (split; [lra |]);
    intros v _ ?; destruct (Rlt_dec v c); nra.
Qed.

Lemma extra_is_semicontinuous pi x :
  state x -> (forall u, state u -> state (pi u)) -> upper_semicontinuous pi ->
  lower_semicontinuous psi (extra pi x).
Proof.
  ranges. intros Hx Hrange Hpi u eps Hu He.
  set (small := eps / (6 * psi)). assert (6 * psi * small = eps) by (unfold small; field; lra).
  assert (0 < small) by nra. clearbody small.
  destruct (Hpi u small Hu) as (near & ? & Hnear); [assumption |].
  assert (Hfee : exists wide, 0 < wide /\ forall v, u - wide < v -> fee u <= fee v).
  { destruct (zero_or_positive u Hu) as [-> | ?]; [exists 1 | exists u]; (split; [lra |]);
      intros; unfold fee; repeat destruct (Rlt_dec _ _); lra. }
  destruct Hfee as (wide & ? & Hfee). exists (Rmin near (Rmin wide small)).
  split; [now repeat apply Rmin_pos |]. intros v Hv Hclose.
  pose proof (Rmin_l near (Rmin wide small)). pose proof (Rmin_r near (Rmin wide small)).
  pose proof (Rmin_l wide small). pose proof (Rmin_r wide small).
  specialize (Hnear v Hv ltac:(lra)). specialize (Hfee v ltac:(lra)). specialize (Hrange v Hv).
  unfold state in *.
  assert (Hstep : - small < v - u < small) by lra. clear Hclose Hpi.
  set (k := 2 * (u + v) - (2 - p) * psi - x - p * pi v).
  assert (Hk : - 4 * psi <= k <= 4 * psi) by (unfold k; split; nra).
  assert (extra pi x v - extra pi x u = fee v - fee u + (v - u) * k - p * u * (pi v - pi u))
    by (unfold extra, k; ring).
  assert (- 4 * psi * small <= (v - u) * k) by (clearbody k; clear - Hk Hstep; nra).
  assert (Hpu : 0 <= p * u <= psi) by nra.
  assert (p * u * (pi v - pi u) <= psi * small) by (clear - Hpu Hnear Hstep; nra). lra.
Qed.

(** The largest best reply to such a policy exists, and is such a policy again. *)
Lemma reply_exists pi : (forall u, state u -> state (pi u)) -> upper_semicontinuous pi ->
  exists reply, upper_semicontinuous reply /\ forall x, state x -> largest_reply pi x (reply x).
Proof.
  ranges. intros Hrange Hpi.
  destruct (unique_real state (fun x => last_minimum psi (extra pi x))) as [reply Hreply].
  - intros x Hx. apply (last_minimum_exists _ _ (- 3 * psi * psi));
      [lra | now apply extra_is_semicontinuous |].
    intros v Hv. specialize (Hrange v Hv). unfold extra, state in *.
    assert (0 <= fee v) by (unfold fee; destruct (Rlt_dec _ _); lra).
    assert ((2 - p) * psi + x + p * pi v <= 3 * psi) by nra. nra.
  - intros x y z _ (Hy & Hmin & _) Hz. apply (last_minimum_is_last _ _ _ _ Hz Hy), Hmin, Hz.
  - exists reply. split.
    + intros x eps Hx He. destruct (Hreply x Hx) as (Hu & _ & Hclear).
      destruct (Hclear (reply x + eps)) as (gap & ? & Hgap); [lra |].
      assert (gap / psi * psi = gap) by (field; lra). set (delta := gap / psi) in *.
      exists delta. split; [nra |]. intros y Hy ?. destruct (Hreply y Hy) as (Hv & Hmin & _).
      apply Rnot_le_lt. intros ?. specialize (Hgap _ Hv ltac:(lra)). specialize (Hmin _ Hu).
      assert (gap <= (y - x) * (reply y - reply x)) by (unfold extra in *; lra).
      clear Hgap Hmin. assert (0 < delta) by nra. nra.
    + intros x Hx. pose proof (Hreply x Hx) as Hlast. split; [apply Hlast |]. intros v Hv.
      split; [now apply Hlast | now apply (last_minimum_is_last psi)].
Qed.

Section Rounds.
Variable class : (R -> R) -> Prop.
Variables start lead : R.
Hypothesis lead_positive : 0 < lead.
Hypothesis class_defers_less :
  forall pi x, class pi -> state x -> state (pi x) /\ (pi x <= start \/ pi x <= x - lead).
Hypothesis class_agrees :
  forall pi pi' x, class pi -> class pi' -> state x -> x <= start -> pi x = pi' x.
Hypothesis class_is_closed :
  forall pi reply, class pi -> (forall x, state x -> largest_reply pi x (reply x)) -> class reply.
Hypothesis class_is_inhabited : exists pi, class pi /\ upper_semicontinuous pi.

Lemma rounds n : exists pi reply, class pi /\ upper_semicontinuous reply /\
  (forall x, state x -> largest_reply pi x (reply x)) /\
  forall x, state x -> x <= start + INR n * lead -> pi x = reply x.
Proof.
  induction n as [| n (pi & next & Hpi & Husc & Hnext & Hsame)].
  - destruct class_is_inhabited as (pi & Hpi & Husc).
    destruct (reply_exists pi) as (reply & ? & ?); [intros;
      now apply class_defers_less | assumption |].
    exists pi, reply. do 3 (split; [assumption |]). simpl. intros. apply class_agrees; eauto; lra.
  - assert (Hclass : class next) by eauto.
    destruct (reply_exists next) as (reply & ? & Hreply); [intros;
      now apply class_defers_less | assumption |].
    exists next, reply. do 3 (split; [assumption |]). rewrite S_INR. intros x Hx Hle.
    assert (Hsettled : forall rho, class rho -> extra pi x (rho x) = extra next x (rho x)).
    { intros rho Hrho. destruct (class_defers_less rho x Hrho Hx) as [Hu Hless]. unfold extra.
      pose proof (pos_INR n). rewrite (Hsame (rho x) Hu); [reflexivity | destruct Hless; nra]. }
    pose proof (Hsettled next Hclass). pose proof (Hsettled reply ltac:(eauto)).
    destruct (Hnext x Hx) as [Hu Hbest]. destruct (Hreply x Hx) as [Hv Hbest'].
    specialize (Hbest _ Hv). specialize (Hbest' _ Hu). lra.
Qed.

Lemma class_has_equilibrium : exists pi, class pi /\ equilibrium pi.
Proof.
  destruct (over_n_vanishes (psi - start) lead lead_positive) as [N HN]. specialize (HN N (le_n N)).
  destruct (rounds N) as (pi & reply & Hpi & _ & Hreply & Hsame). exists pi. split; [assumption |].
  intros x Hx. destruct (Hreply x Hx) as [Hu Hbest].
  rewrite <- Hsame in * by (trivial; unfold state in Hx; lra).
  split; [assumption |]. intros v Hv. destruct (Hbest v Hv) as [? _]. unfold extra, agent_cost in *.
  lra.
Qed.

End Rounds.
End Construction.
