(** The game under the linear waiting cost: the line for m >= 0, and for m < 0 an equilibrium that
    is built from left to right. That works because no agent defers more than x + m. *)

From Deferlab Require Import Basics GameSequences Construction LinearNotions.

Section LinearGame.
Context {M : model}.
Notation a := a_tilde_inf.

(** The m of the claim. *)
Definition margin : R := (2 - p) * psi - d.
Notation m := margin.

(** What deferring [u] costs an agent more than serving in full. *)
Definition surcharge (pi : R -> R) (x u : R) : R := 2 * u ^ 2 - (x + m) * u - p * u * pi u.

Lemma equilibrium_by_surcharge pi :
  is_linear_equilibrium pi <-> forall x, state x -> minimiser (surcharge pi x) (pi x).
Proof.
  split; intros H x Hx; destruct (H x Hx) as [Hu Hmin]; (split; [assumption |]); intros v Hv;
    specialize (Hmin v Hv); unfold surcharge, linear_agent_cost, margin in *; lra.
Qed.

Lemma linear_line_is_equilibrium :
  0 <= m -> is_linear_equilibrium (fun x => a * (x + m / (1 - a * p))).
Proof.
  ranges. destruct a_inf_spec as (? & _). intros Hm. apply equilibrium_by_surcharge. intros x Hx.
  set (line := fun x => a * (x + m / (1 - a * p))). change (minimiser (surcharge line x) (line x)).
  assert (0 < 1 - a * p) by nra. split.
  - assert (0 <= m / (1 - a * p)) by (apply Rle_mult_inv_pos; lra).
    assert (0 < p * psi) by nra.
    assert (m / (1 - a * p) < 2 * psi) by (apply div_lt; unfold margin; nra).
    unfold state, line in *. split; nra.
  - intros v _. assert (0 <= (v - line x) ^ 2 / (2 * a)).
    { apply Rle_mult_inv_pos; [apply square_nonneg | lra]. }
    enough (surcharge line x v = surcharge line x (line x) + (v - line x) ^ 2 / (2 * a)) by lra.
    unfold surcharge, line. rewrite p_by_a. field. split; nra.
Qed.

(** * Best replies *)

Lemma surcharge_is_semicontinuous pi x :
  state x -> (forall u, state u -> state (pi u)) -> upper_semicontinuous pi ->
  lower_semicontinuous psi (surcharge pi x).
Proof.
  ranges. intros Hx Hrange Hpi u eps Hu He. set (small := eps / (6 * psi + d)).
  assert ((6 * psi + d) * small = eps) by (unfold small; field; lra).
  assert (Hsmall : 0 < small) by nra. clearbody small.
  destruct (Hpi u small Hu Hsmall) as (near & ? & Hnear).
  exists (Rmin near small). split; [now apply Rmin_pos |]. intros v Hv Hclose.
  pose proof (Rmin_l near small). pose proof (Rmin_r near small).
  specialize (Hnear v Hv ltac:(lra)). specialize (Hrange v Hv). unfold state in *.
  assert (Hstep : - small < v - u < small) by lra. clear Hclose Hpi.
  set (k := 2 * (u + v) - m - x - p * pi v).
  assert (Hk : - (4 * psi + d) <= k <= 4 * psi + d) by (unfold k, margin; split; nra).
  assert (surcharge pi x v - surcharge pi x u = (v - u) * k - p * u * (pi v - pi u))
    by (unfold surcharge, k; ring).
  assert (- (4 * psi + d) * small <= (v - u) * k) by (clearbody k; clear - Hk Hstep; nra).
  assert (Hpu : 0 <= p * u <= psi) by nra. assert (0 < psi * small) by nra.
  assert (p * u * (pi v - pi u) <= psi * small) by (clear - Hpu Hnear Hsmall; nra). lra.
Qed.

Definition last_reply (pi : R -> R) (x u : R) : Prop :=
  minimiser (surcharge pi x) u /\
  forall v, state v -> surcharge pi x v <= surcharge pi x u -> v <= u.

(** The largest best reply to an upper semicontinuous policy is such a policy again. *)
Lemma last_reply_exists pi : (forall u, state u -> state (pi u)) -> upper_semicontinuous pi ->
  exists reply, upper_semicontinuous reply /\ forall x, state x -> last_reply pi x (reply x).
Proof.
  ranges. intros Hrange Hpi.
  destruct (unique_real state (fun x => last_minimum psi (surcharge pi x))) as [reply Hreply].
  - intros x Hx. apply (last_minimum_exists _ _ (- 3 * psi * psi));
      [lra | now apply surcharge_is_semicontinuous |].
    intros v Hv. specialize (Hrange v Hv). unfold surcharge, state in *.
    assert (x + m + p * pi v <= 3 * psi) by (unfold margin; nra). nra.
  - intros x y z _ (Hy & Hmin & _) Hz. apply (last_minimum_is_last _ _ _ _ Hz Hy), Hmin, Hz.
  - exists reply. split.
    + intros x eps Hx He. destruct (Hreply x Hx) as (Hu & _ & Hclear).
      destruct (Hclear (reply x + eps)) as (gap & ? & Hgap); [lra |].
      assert (gap / psi * psi = gap) by (field; lra). set (delta := gap / psi) in *.
      assert (0 < delta) by nra. exists delta. split; [assumption |]. intros y Hy ?.
      destruct (Hreply y Hy) as (Hv & Hmin & _). apply Rnot_le_lt. intros ?.
      specialize (Hgap _ Hv ltac:(lra)). specialize (Hmin _ Hu).
      assert (gap <= (y - x) * (reply y - reply x)) by (unfold surcharge in *; lra).
      clear Hgap Hmin. nra.
    + intros x Hx. pose proof (Hreply x Hx) as Hlast. split; [split; apply Hlast |].
      intros v. now apply (last_minimum_is_last psi).
Qed.

Lemma best_reply_pays pi x u : minimiser (surcharge pi x) u -> surcharge pi x u <= 0.
Proof. intros [_ Hmin]. specialize (Hmin 0 state_zero). unfold surcharge in *. lra. Qed.

(** Best replies rise with the state. *)
Lemma linear_equilibrium_rises pi x y :
  is_linear_equilibrium pi -> state x -> state y -> x < y -> pi x <= pi y.
Proof.
  intros Hpi Hx Hy ?. destruct (Hpi x Hx) as [Hu Hmin]. destruct (Hpi y Hy) as [Hv Hmin'].
  specialize (Hmin _ Hv). specialize (Hmin' _ Hu).
  assert (0 <= (y - x) * (pi y - pi x)) by (unfold linear_agent_cost in *; lra).
  clear Hmin Hmin'. nra.
Qed.

(** * Nobody defers more than x + m *)

Hypothesis m_negative : m < 0.

Definition cap (x : R) : R := Rmax 0 (x + m).

Lemma cap_spec x : x + m <= 0 /\ cap x = 0 \/ 0 < x + m /\ cap x = x + m.
Proof. unfold cap, Rmax. destruct (Rle_dec _ _); lra. Qed.

(** If the successor passes the cap by [slack], an action that pays passes it by [p * slack]. *)
Lemma paying_is_capped pi x u slack : 0 <= slack -> state u -> pi u <= cap u + slack ->
  surcharge pi x u <= 0 -> u <= cap x + p * slack.
Proof.
  ranges. intros ? Hu ? Hpays. pose proof (cap_spec x). assert (0 <= p * slack) by nra.
  destruct (zero_or_positive u Hu); [lra |].
  assert (2 * u <= x + m + p * pi u) by (unfold surcharge in Hpays; nra). clear Hpays.
  assert (pi u <= u + slack) by (pose proof (cap_spec u); lra).
  assert (p * pi u <= u + p * slack) by nra. lra.
Qed.

Lemma equilibrium_is_capped pi x : is_linear_equilibrium pi -> state x -> pi x <= cap x.
Proof.
  ranges. rewrite equilibrium_by_surcharge. intros Hpi Hx.
  assert (Hpower : forall n y, state y -> pi y <= cap y + p ^ n * psi).
  { induction n as [| n IH]; intros y Hy; destruct (Hpi y Hy) as [Hu _]; simpl.
    - pose proof (cap_spec y). unfold state in Hu. lra.
    - rewrite Rmult_assoc. apply (paying_is_capped pi); auto using best_reply_pays.
      pose proof (power_range p n p_range). nra. }
  apply Rnot_lt_le. intros ?.
  destruct (power_vanishes p psi (pi x - cap x) p_range) as [N HN]; [lra |].
  specialize (HN N (le_n N)). specialize (Hpower N x Hx). lra.
Qed.

(** * Existence *)

Definition capped (pi : R -> R) : Prop := forall x, state x -> state (pi x) /\ pi x <= cap x.

Lemma capped_against pi x u : capped pi -> state u -> surcharge pi x u <= 0 -> u <= cap x.
Proof.
  intros Hpi Hu Hpays. destruct (Hpi u Hu).
  apply (paying_is_capped pi x u 0) in Hpays; trivial; lra.
Qed.

(** A best reply at [x] depends on the successor's policy only up to the cap. *)
Lemma reply_is_local pi pi' x u : capped pi -> capped pi' ->
  (forall v, state v -> v <= cap x -> pi v = pi' v) -> last_reply pi x u -> last_reply pi' x u.
Proof.
  intros Hpi Hpi' Hsame [Hbest Hlast]. pose proof (best_reply_pays _ _ _ Hbest) as Hpays.
  destruct Hbest as [Hu Hmin].
  assert (E : forall v, state v -> surcharge pi x v <= 0 \/ surcharge pi' x v <= 0 ->
    surcharge pi x v = surcharge pi' x v).
  { intros v Hv Hcase. unfold surcharge. rewrite Hsame; trivial.
    destruct Hcase; [apply (capped_against pi) | apply (capped_against pi')]; assumption. }
  pose proof (E u Hu). split; [split; [assumption |] |]; intros v Hv;
    specialize (E v Hv); specialize (Hmin v Hv); specialize (Hlast v Hv); lra.
Qed.

(** Each round of best replies settles a further stretch of length -m. *)
Lemma linear_rounds n : exists pi, capped pi /\ upper_semicontinuous pi /\
  forall x, state x -> x < - m * INR n -> last_reply pi x (pi x).
Proof.
  induction n as [| n (pi & Hpi & Husc & Hsettled)].
  { exists (fun _ => 0). split; [split; [apply state_zero | apply Rmax_l] | split].
    - intros u eps _ ?. exists 1. split; intros; lra.
    - intros x [? _]. simpl. lra. }
  destruct (last_reply_exists pi) as (next & ? & Hnext); [apply Hpi | assumption |].
  assert (Hcapped : capped next).
  { intros x Hx. destruct (Hnext x Hx) as [Hbest _].
    split; [| apply (capped_against pi); auto using best_reply_pays]; apply Hbest. }
  exists next. do 2 (split; [assumption |]). rewrite S_INR. intros x Hx Hlt.
  apply (reply_is_local pi); auto. intros v Hv Hle. destruct (zero_or_positive v Hv) as [E | ?].
  - pose proof (Hpi v Hv). pose proof (Hcapped v Hv). pose proof (cap_spec v).
    unfold state in *. lra.
  - destruct (Hsettled v Hv) as [[? ?] ?]; [pose proof (cap_spec x); lra |].
    destruct (Hnext v Hv) as [[? ?] ?]. apply Rle_antisym; auto.
Qed.

Lemma linear_equilibrium_exists : exists pi, is_linear_equilibrium pi.
Proof.
  destruct (over_n_vanishes psi (- m)) as [N HN]; [lra |]. specialize (HN N (le_n N)).
  destruct (linear_rounds N) as (pi & _ & _ & Hsettled). exists pi.
  apply equilibrium_by_surcharge. intros x Hx. apply Hsettled; [| unfold state in Hx]; trivial; lra.
Qed.

End LinearGame.
