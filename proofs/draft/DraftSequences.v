(** The draft's four sequences: their limits, and that their lines stay inside (0, psi). *)

From Deferlab Require Import Basics Quadratic DraftNotions.

(** An error vanishes if each step shrinks it by a fixed ratio, and adds one that vanishes. *)
Lemma driven_converges (u v : nat -> R) l m r c : 0 < r < 1 -> 0 < c -> Un_cv v m ->
  (forall k, exists h g, 0 <= h <= r /\ 0 <= g <= c /\
     u (S k) - l = h * (u k - l) + g * (v (S k) - m)) ->
  Un_cv u l.
Proof.
  intros Hr Hc Hv Hstep eps He.
  destruct (Hv ((1 - r) * (eps / 2) / c)) as [N HN]; [apply lt_div; nra |].
  assert (Hnear : forall n, Rabs (u (n + N)%nat - l) <= eps / 2 + r ^ n * Rabs (u N - l)).
  { induction n as [| n IH]; simpl; [lra |]. destruct (Hstep (n + N)%nat) as (h & g & ? & ? & ->).
    specialize (HN (S (n + N)) ltac:(lia)). apply lt_div in HN; [| lra]. unfold R_dist in HN.
    eapply Rle_trans; [apply Rabs_triang |].
    rewrite !Rabs_mult, (Rabs_right h), (Rabs_right g) by lra.
    pose proof (Rabs_pos (u (n + N)%nat - l)). pose proof (Rabs_pos (v (S (n + N)) - m)). nra. }
  destruct (power_vanishes r (Rabs (u N - l)) (eps / 2) Hr) as [K HK]; [lra |].
  exists (K + N)%nat. intros n Hn. specialize (Hnear (n - N)%nat).
  specialize (HK (n - N)%nat ltac:(lia)). replace (n - N + N)%nat with n in Hnear by lia.
  unfold R_dist. lra.
Qed.

Section Sequences.
Context {M : model}.

(** * The optimal policy *)

Notation a := (a_star_limit p psi d).
Notation b := (b_star_limit p psi d).

Lemma a_star_fixed : 0 < a /\ a = 1 + d - p / (1 + a).
Proof.
  destruct a_star_spec as (? & _ & Ed). set (a0 := a) in *. clearbody a0.
  split; [| rewrite Ed; field]; lra.
Qed.

(** The step shrinks the distance from the limit by a factor below p. *)
Lemma a_star_gap k : a < a_star k -> exists h, 0 < h < p /\ a_star (S k) - a = h * (a_star k - a).
Proof.
  ranges. destruct a_star_fixed as [? E]. intros. exists (p / ((1 + a_star k) * (1 + a))).
  assert (1 < (1 + a_star k) * (1 + a)) by nra.
  split; [split; [apply lt_div | apply div_lt]; nra |].
  rewrite E at 1. simpl. field. lra.
Qed.

Lemma a_star_above k : 0 < a < a_star k.
Proof.
  ranges. destruct a_star_fixed as [? E]. split; [assumption |]. induction k as [| k IH].
  - assert (0 < p / (1 + a)) by (apply lt_div; lra). simpl. lra.
  - destruct (a_star_gap k IH) as (h & ? & ?). nra.
Qed.

Lemma a_star_falls k : a_star (S k) < a_star k.
Proof.
  ranges. destruct (a_star_above k) as [_ Hk]. destruct (a_star_gap k Hk) as (h & ? & ?). nra.
Qed.

Lemma a_star_converges : Un_cv a_star a.
Proof.
  apply (converges _ (fun k => a_star k - a) _ p p_range); intros k;
    destruct (a_star_above k) as [_ Hk]; destruct (a_star_gap k Hk) as (h & ? & ?); nra.
Qed.

Lemma lemma_1a :
  a = (d + sqrt (d ^ 2 + 4 * (1 + d - p))) / 2 /\
  (forall k, a_star (S k) < a_star k) /\ Un_cv a_star a.
Proof. split; [apply (rule_as_printed 0) | auto using a_star_falls, a_star_converges]. Qed.

Lemma star_step k : exists h, 0 < h < p /\ h * (1 + a_star k) = p /\ h = p / (1 + a_star k) /\
  a_star (S k) = 1 + d - h /\ b_star (S k) = h * (2 * a_star k * psi + b_star k).
Proof.
  ranges. pose proof (a_star_above k). exists (p / (1 + a_star k)). simpl.
  repeat split; [apply lt_div | apply div_lt | field ..]; nra.
Qed.

Lemma b_star_range k : b_star k < 2 * psi /\ psi < a_star k * psi + b_star k / 2.
Proof.
  ranges. induction k as [| k [? ?]]; [simpl; nra |].
  destruct (star_step k) as (h & ? & ? & _ & -> & ->). split; nra.
Qed.

Lemma lemma_1b :
  b = 2 * p * a * psi / (1 + a - p) /\ (forall k, b_star k < 2 * psi) /\ Un_cv b_star b.
Proof.
  ranges. destruct (rule_as_printed 0) as (_ & Eb & _). destruct a_star_fixed as [? Ea].
  split; [assumption | split; [apply b_star_range |]].
  assert (0 < (1 + a) * (1 - p)) by nra. assert (b < 2 * psi) by (rewrite Eb; apply div_lt; nra).
  apply (driven_converges _ a_star _ a p (2 * psi - b) p_range); [lra | apply a_star_converges |].
  intros k. destruct (star_step k) as (h & ? & _ & Eh & -> & ->). exists h, (2 * psi - b).
  repeat split; try lra. rewrite Ea at 1. rewrite Eh, Eb. pose proof (a_star_above k). field. lra.
Qed.

Lemma star_line_inside k x : state x -> 0 < (x + psi - b_star k / 2) / (1 + a_star k) < psi.
Proof.
  intros [? ?]. pose proof (a_star_above k). pose proof (b_star_range k).
  split; [apply lt_div | apply div_lt]; lra.
Qed.

(** * The fixed points of the step *)

Lemma roots :
  let root := sqrt ((d + 2) ^ 2 - 4 * p) in
  (forall y, 1 + y <> 0 /\ y = 1 + d - p / (1 + y) <-> y = (d + root) / 2 \/ y = (d - root) / 2) /\
  (d + root) / 2 = a.
Proof.
  ranges. intros root. split.
  - destruct (root_spec ((d + 2) ^ 2 - 4 * p)) as [_ Hroot]; [nra |]. fold root in Hroot. intros y.
    assert (E : (y - (d + root) / 2) * (y - (d - root) / 2) = p - (1 + d - y) * (1 + y)) by lra.
    split.
    + intros [? Hy]. replace (1 + d - y) with (p / (1 + y)) in E by lra.
      replace (p - _) with 0 in E by now field. apply Rmult_integral in E. lra.
    + intros Hy. assert (Ep : p = (1 + d - y) * (1 + y)) by (destruct Hy; nra).
      assert (1 + y <> 0) by nra. split; [assumption |]. rewrite Ep. now field.
  - unfold root, a_star_limit. replace ((d + 2) ^ 2 - 4 * p) with (d * d + 4 * (1 - p + d)) by ring.
    lra.
Qed.

Lemma printed_roots_fail :
  let root := sqrt ((d + 2) ^ 2 - p) in
  (forall y, y = (d + root) / 2 \/ y = (d - root) / 2 -> y <> 1 + d - p / (1 + y)) /\
  a < (d + root) / 2.
Proof.
  ranges. intros root. destruct (root_spec ((d + 2) ^ 2 - p)) as [? Hroot]; [nra |].
  fold root in Hroot. split.
  - intros y Hy Hfix. assert (E : p = 4 * (1 + d - y) * (1 + y)) by (destruct Hy as [-> | ->]; lra).
    assert (1 + y <> 0) by nra. replace (1 + d - y) with (p / (1 + y)) in E by lra.
    replace (4 * _ * _) with (4 * p) in E by now field. lra.
  - rewrite <- (proj2 roots). enough (sqrt ((d + 2) ^ 2 - 4 * p) < root) by lra.
    apply sqrt_lt_1_alt. nra.
Qed.

(** * The equilibrium *)

Notation a' := (a_prime_limit p psi d).
Notation b' := (b_prime_limit p psi d).

Lemma prime_step k : 0 <= a_prime k < 1 ->
  0 < a_prime (S k) < 1 / 2 /\ 2 * (2 + d - p * a_prime k) * a_prime (S k) = 1 /\
  b_prime (S k) = ((2 - p) * psi + p * b_prime k) * a_prime (S k).
Proof.
  ranges. intros. assert (p * a_prime k < 1) by nra. simpl.
  repeat split; [apply lt_div | apply div_lt | field ..]; lra.
Qed.

Lemma prime_range k :
  0 <= a_prime k < 1 /\ 0 <= b_prime k /\ a_prime k * psi + b_prime k < psi.
Proof.
  ranges. induction k as [| k (Ha & ? & ?)]; [simpl; lra |].
  destruct (prime_step k Ha) as (? & E & ->). assert (0 < (2 - p) * psi + p * b_prime k) by nra.
  repeat split; [lra | lra | nra |].
  assert (2 * a_prime k * psi + b_prime k - psi < psi) by nra.
  assert (psi + ((2 - p) * psi + p * b_prime k) < 2 * (2 + d - p * a_prime k) * psi) by nra.
  apply (f_equal (Rmult psi)) in E. nra.
Qed.

Lemma a_prime_fixed : 0 < a' < 1 / 3 /\ 2 * (2 + d - p * a') * a' = 1.
Proof.
  ranges. destruct a_prime_spec as (? & Ed & ? & _). set (a0 := a') in *. clearbody a0.
  split; [nra | rewrite Ed; field; lra].
Qed.

Lemma a_prime_converges : Un_cv a_prime a'.
Proof.
  ranges. destruct a_prime_fixed as [? Hfix].
  apply (converges _ (fun k => Rabs (a_prime k - a')) _ p p_range); intros k.
  - destruct (prime_step k (proj1 (prime_range k))) as (? & E & _).
    assert (0 <= 2 * a' * a_prime (S k) <= 1) by nra.
    replace (a_prime (S k) - a') with (p * (2 * a' * a_prime (S k)) * (a_prime k - a')).
    + rewrite Rabs_mult, (Rabs_right (p * _)) by nra.
      apply Rmult_le_compat_r; [apply Rabs_pos | nra].
    + apply (f_equal (Rmult a')) in E. apply (f_equal (Rmult (a_prime (S k)))) in Hfix. lra.
  - unfold Rabs. destruct (Rcase_abs _); lra.
Qed.

Lemma lemma_3a :
  a' = (2 + d - sqrt ((2 + d) ^ 2 - 2 * p)) / (2 * p) /\ Un_cv a_prime a' /\ a' < (1 + d / 2) / p.
Proof.
  ranges. split; [| split; [exact a_prime_converges |]].
  - destruct a_prime_spec as (_ & _ & _ & ->). field. lra.
  - destruct a_prime_fixed as [? _]. apply lt_div; nra.
Qed.

Lemma lemma_3b : b' = a' * (2 - p) * psi / (1 - a' * p) /\ Un_cv b_prime b'.
Proof.
  ranges. destruct (line_is_equilibrium 0 state_zero) as [Eb _]. split; [assumption |].
  destruct a_prime_fixed as [? _]. assert (0 < 1 - a' * p) by nra.
  assert (0 < (2 - p) * psi) by nra.
  assert (0 < b') by (rewrite Eb; apply lt_div; nra).
  apply (driven_converges _ a_prime _ a' p ((2 - p) * psi + p * b') p_range);
    [nra | apply a_prime_converges |].
  intros k. destruct (prime_step k (proj1 (prime_range k))) as (? & _ & ->).
  exists (p * a_prime (S k)), ((2 - p) * psi + p * b').
  split; [nra | split; [nra |]]. rewrite Eb. field. lra.
Qed.

Lemma lemma_4 k x : state x ->
  0 < a_prime (S k) * x + b_prime (S k) < psi /\
  forall u, minimiser (draft_agent_cost (fun y => a_prime k * y + b_prime k) x) u <->
            u = a_prime (S k) * x + b_prime (S k).
Proof.
  ranges. intros [? ?]. destruct (prime_range k) as (Ha & ? & _).
  destruct (prime_range (S k)) as (_ & _ & ?). destruct (prime_step k Ha) as (? & _ & Eb).
  assert (0 < (2 - p) * psi + p * b_prime k) by nra.
  assert (0 < b_prime (S k)) by (rewrite Eb; nra).
  assert (0 < a_prime (S k) * x + b_prime (S k) < psi) by (clear Eb; nra).
  split; [assumption |]. assert (p * a_prime k < 1) by nra.
  apply (only_minimiser _ _ (2 + d - p * a_prime k)); [unfold state; lra | lra |].
  intros u. unfold draft_agent_cost. simpl. field. lra.
Qed.

End Sequences.
