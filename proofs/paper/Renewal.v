(** The law of a renewal cycle, and its mean. *)

From Deferlab Require Import Basics.

Section Renewal.
Context {M : model}.

Lemma chance_of_nothing n event : (forall l, event l = false) -> chance n event = 0.
Proof.
  revert event. induction n; intros event H; simpl; [now rewrite H |]. rewrite !IHn by auto. ring.
Qed.

Lemma after_empty_slot j : chance (S j) (first_start_is_last false) = p * (1 - p) ^ j.
Proof.
  induction j as [| j IH]; [simpl; ring |].
  change (p * (p * chance j (fun _ => false) + (1 - p) * chance j (fun _ => false))
          + (1 - p) * chance (S j) (first_start_is_last false) = p * (1 - p) ^ S j).
  rewrite IH, chance_of_nothing by reflexivity. simpl. ring.
Qed.

Lemma law_0 : cycle_law 0 = 0.
Proof. reflexivity. Qed.

Lemma law_1 : cycle_law 1 = 0.
Proof. unfold cycle_law. simpl. ring. Qed.

Lemma law_by_first_slot j : cycle_law (S (S j)) = p * cycle_law (S j) + (1 - p) * (p * (1 - p) ^ j).
Proof. rewrite <- after_empty_slot. reflexivity. Qed.

Lemma law_by_last_slot j : cycle_law (S (S j)) = (1 - p) * (cycle_law (S j) + p ^ S j).
Proof.
  induction j as [| j IH]; rewrite law_by_first_slot.
  - rewrite law_1. ring.
  - rewrite IH at 1. rewrite law_by_first_slot. simpl. ring.
Qed.

(** The law as the paper's sum, with its exponent mended. *)
Lemma law_as_sum j : cycle_law (S (S j)) = sum_f_R0 (fun k => p ^ S k * (1 - p) ^ (S j - k)) j.
Proof.
  induction j as [| j IH]; rewrite law_by_last_slot.
  - rewrite law_1. simpl. ring.
  - rewrite IH, tech5, Rmult_plus_distr_l, scal_sum. f_equal.
    + apply sum_eq. intros k Hk. replace (S (S j) - k)%nat with (S (S j - k)) by lia.
      generalize (S j - k)%nat. intros. simpl. ring.
    + replace (S (S j) - S j)%nat with 1%nat by lia. ring.
Qed.

Lemma law_in_closed_form j :
  (1 - 2 * p) * cycle_law (S j) = p * (1 - p) * ((1 - p) ^ j - p ^ j) /\
  (p = 1 / 2 -> cycle_law (S j) = INR j * (1 / 2) ^ S j).
Proof.
  induction j as [| j [IH IHhalf]].
  - rewrite law_1. simpl. split; intros; ring.
  - rewrite law_by_last_slot. split.
    + transitivity ((1 - p) * ((1 - 2 * p) * cycle_law (S j) + (1 - 2 * p) * p ^ S j)); [ring |].
      rewrite IH. simpl. ring.
    + intros Hp. rewrite (IHhalf Hp), Hp, S_INR. simpl. field.
Qed.

Lemma law_nonneg j : 0 <= cycle_law (S j).
Proof.
  ranges. induction j; [rewrite law_1; lra |].
  rewrite law_by_last_slot. pose proof (power_range p (S j) p_range). nra.
Qed.

(** The mean of the cycle is the library's formula. After [n] slots without a new run, the last is
    busy with chance p^n and empty with chance [idle n]. The expected time still to wait falls
    geometrically, and bounds what the partial sum lacks. *)
Lemma mean_cycle : infinite_sum (fun j => INR j * cycle_law j) (renewal_mean p psi d).
Proof.
  ranges. set (mean := renewal_mean p psi d). set (idle n := cycle_law (S n) / p).
  set (wait n := p ^ n * mean + idle n / p). set (mass n := p ^ n + idle n).
  assert (Hidle : forall n, 0 <= idle n).
  { intros n. apply Rle_mult_inv_pos; [apply law_nonneg | lra]. }
  assert (Hstep : forall n, wait (S n) = wait n - mass n).
  { intros n. unfold wait, mass, idle, mean, renewal_mean. rewrite law_by_last_slot. simpl. field.
    lra. }
  assert (Hsum :
    forall n, sum_f_R0 (fun j => INR j * cycle_law j) n = mean - INR n * mass n - wait n).
  { induction n as [| n IH].
    - unfold wait, idle. rewrite law_1. simpl. field. lra.
    - rewrite tech5, IH, Hstep, S_INR. unfold mass, idle. rewrite law_by_last_slot. simpl. field.
      lra. }
  set (k := p * (1 - p)). assert (Hk : 0 < k < 1) by (unfold k; nra).
  assert (Hmass : forall n, 0 <= k * wait n <= mass n).
  { intros n. replace (k * wait n) with (p ^ n + (1 - p) * idle n)
      by (unfold k, wait, mean, renewal_mean; field; lra).
    unfold mass. pose proof (power_range p n p_range). specialize (Hidle n). nra. }
  assert (Hwait : forall n, 0 <= wait n) by (intros n; specialize (Hmass n); nra).
  assert (Hlead : k * (2 / k) = 2) by (field; lra). set (lead := 2 / k) in *.
  assert (2 < lead) by nra.
  apply (converges _ (fun n => (INR n + lead) * wait n) _ (1 - k / 2)); [lra | |];
    intros n; pose proof (pos_INR n); pose proof (Hwait n); pose proof (Hwait (S n));
    specialize (Hstep n); specialize (Hmass n).
  - rewrite S_INR. apply Rle_trans with ((INR n + 1 + lead) * ((1 - k) * wait n)); [nra |].
    assert ((INR n + 1 + lead) * (1 - k) <= (1 - k / 2) * (INR n + lead)) by nra. nra.
  - rewrite Hsum. nra.
Qed.

End Renewal.
