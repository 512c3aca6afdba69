(** The limits of Section 4, and the sequences that tend to them: Lemmas 4.1 and 4.2. *)

From Deferlab Require Import Basics.

Section GameSequences.
Context {M : model}.
Notation a := a_tilde_inf.
Notation b := b_tilde_inf.

Lemma a_inf_spec :
  1 / 4 < a < 3 / 10 /\ 2 * (2 - p * a) * a = 1 /\ a = 1 / p - sqrt (4 - 2 * p) / (2 * p).
Proof.
  ranges. unfold a_tilde_inf, a_tilde_limit. destruct (root_spec (4 - 2 * p)); [lra |].
  set (r := sqrt (4 - 2 * p)) in *. assert (4 / 3 < r < 2) by nra.
  assert (E : p = (4 - r * r) / 2) by lra. clearbody r. repeat split.
  - apply lt_div; lra.
  - apply div_lt; lra.
  - rewrite E. field. lra.
  - rewrite E. field. lra.
Qed.

(** Everything in the game is rational in [a]. *)
Lemma p_by_a : p = (4 * a - 1) / (2 * a * a).
Proof.
  destruct a_inf_spec as (? & ? & _). replace (4 * a - 1) with (2 * p * a * a) by lra. field. lra.
Qed.

Lemma b_by_a : b = (1 - 2 * a) * psi.
Proof.
  destruct a_inf_spec as (? & _). change b with ((2 - p) * psi * a / (1 - p * a)). rewrite p_by_a.
  field. split; nra.
Qed.

Lemma line_inside x : state x -> 0 < nash_line x < psi.
Proof.
  ranges. destruct a_inf_spec as (? & _). unfold state, nash_line. rewrite b_by_a. split; nra.
Qed.

Lemma tilde_step k : 0 <= a_tilde k <= a ->
  2 * (2 - p * a_tilde k) * a_tilde (S k) = 1 /\
    b_tilde (S k) = ((2 - p) * psi + p * b_tilde k) * a_tilde (S k).
Proof.
  ranges. destruct a_inf_spec as (? & _). intros. split; [| reflexivity].
  change (a_tilde (S k)) with (1 / (2 * (2 - p * a_tilde k))). field. nra.
Qed.

(** From below the limits, a step stays below them, and shrinks both distances. *)
Lemma tilde_contracts k : 0 <= a_tilde k <= a -> b_tilde k <= b ->
  0 <= a_tilde (S k) /\ 0 <= a - a_tilde (S k) <= (a - a_tilde k) / 4 /\
  0 <= b - b_tilde (S k) <= (b - b_tilde k) / 2 + 2 * psi * (a - a_tilde (S k)).
Proof.
  ranges. destruct a_inf_spec as (? & Hfix & _). intros Ha Hb.
  destruct (tilde_step k Ha) as [Ea Eb].
  set (next := a_tilde (S k)) in *. assert (0 <= p * a_tilde k <= p * a) by nra.
  assert (p * a < 1) by nra.
  assert (0 < next) by nra. assert (next <= a) by nra.
  assert (Da : a - next = 2 * p * a * next * (a - a_tilde k)).
  { transitivity (a * (2 * (2 - p * a_tilde k) * next) - next * (2 * (2 - p * a) * a));
      [rewrite Ea, Hfix |]; ring. }
  assert (Db : b - b_tilde (S k) = (a - next) * (2 * (1 - p * a) * psi) + p * next * (b - b_tilde
    k)).
  { rewrite Eb, b_by_a, p_by_a. field. lra. }
  assert (0 <= p * a <= 3 / 10) by nra. assert (0 <= 2 * p * a * next <= 1 / 4) by nra.
  assert (0 <= p * next <= 1 / 2) by nra. assert (0 <= 2 * (1 - p * a) * psi <= 2 * psi) by nra.
  rewrite Db. clear Ea Eb Db Hfix. repeat split; nra.
Qed.

Lemma tilde_below k : 0 <= a_tilde k <= a /\ b_tilde k <= b.
Proof.
  induction k as [| k [Ha Hb]]; [| pose proof (tilde_contracts k Ha Hb); lra].
  ranges. destruct a_inf_spec as (? & _). rewrite b_by_a.
  change (a_tilde 0) with 0. change (b_tilde 0) with 0. nra.
Qed.

Lemma a_tilde_limit_spec : Un_cv a_tilde a.
Proof.
  apply (converges _ (fun k => a - a_tilde k) _ (1 / 4)); [lra | |]; intros k;
    destruct (tilde_below k) as [Ha Hb]; pose proof (tilde_contracts k Ha Hb); lra.
Qed.

Lemma b_tilde_limit_spec : Un_cv b_tilde b.
Proof.
  ranges. apply (converges _ (fun k => b - b_tilde k + 2 * psi * (a - a_tilde k)) _ (1 / 2));
    [lra | |];
    intros k; destruct (tilde_below k) as [Ha Hb]; pose proof (tilde_contracts k Ha Hb); nra.
Qed.

End GameSequences.
