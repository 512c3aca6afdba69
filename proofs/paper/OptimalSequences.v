(** The sequences of Lemma 3.3 fall to their limits, so their lines rise. *)

From Deferlab Require Import Basics OneStep.

Section Sequences.
Context {M : model}.

Lemma a_bar_S k : a_bar (S k) = 1 - p / (1 + a_bar k).
Proof. reflexivity. Qed.

Lemma b_bar_S k : b_bar (S k) = (2 * a_bar k * psi + b_bar k) * (p / (1 + a_bar k)).
Proof. reflexivity. Qed.

Lemma a_bar_0 : a_bar 0 = 1.
Proof. reflexivity. Qed.

Lemma b_bar_0 : b_bar 0 = 2 * p * psi.
Proof. reflexivity. Qed.

Lemma a_inf_by_s : a_bar_inf = s.
Proof. reflexivity. Qed.

Lemma b_inf_by_s : b_bar_inf = 2 * (1 - s) * psi.
Proof. pose proof s_range. unfold b_bar_inf, b_bar_limit. fold s. rewrite p_by_s. field. lra. Qed.

(** The step, in terms of the factor [p / (1 + a)]. *)
Lemma step_by_share k : 0 <= a_bar k ->
  exists h, 0 < h <= p /\ h * (1 + a_bar k) = p /\ a_bar (S k) = 1 - h /\
            2 * psi - b_bar (S k) = 2 * (1 - p) * psi + h * (2 * psi - b_bar k).
Proof.
  ranges. intros. exists (p / (1 + a_bar k)). rewrite a_bar_S, b_bar_S.
  assert (p / (1 + a_bar k) * (1 + a_bar k) = p) by (field; lra).
  repeat split; nra.
Qed.

Lemma above_limits k : s < a_bar k /\ b_bar_inf < b_bar k < 2 * psi.
Proof.
  ranges. pose proof s_range. pose proof p_by_s. rewrite b_inf_by_s. induction k as [| k IH].
  - rewrite a_bar_0, b_bar_0. assert (1 - s < p) by nra. repeat split; nra.
  - destruct (step_by_share k) as (h & ? & ? & ? & ?); [lra |]. assert (h < 1 - s) by nra.
    assert (h * (2 * psi - b_bar k) < (1 - s) * (2 * s * psi)) by nra. repeat split; nra.
Qed.

Lemma falling k : a_bar (S k) < a_bar k /\ b_bar (S k) < b_bar k.
Proof.
  ranges. pose proof s_range. induction k as [| k IH].
  - destruct (step_by_share 0) as (h & ? & ? & ? & ?); rewrite a_bar_0, ?b_bar_0 in *; [lra |].
    assert (0 < 2 * psi - 2 * p * psi) by nra. split; nra.
  - pose proof (above_limits k). pose proof (above_limits (S k)).
    destruct (step_by_share k) as (h & ? & ? & ? & ?); [lra |].
    destruct (step_by_share (S k)) as (h' & ? & ? & ? & ?); [lra |].
    assert (h < h') by nra. split; nra.
Qed.

(** A step multiplies a weighted sum of the two distances by at most [p]. *)
Lemma bar_limits : Un_cv a_bar a_bar_inf /\ Un_cv b_bar b_bar_inf.
Proof.
  ranges. pose proof s_range. rewrite a_inf_by_s.
  set (z k := 2 * psi * (a_bar k - s) + (b_bar k - b_bar_inf)).
  assert (Hz : forall k, z (S k) <= p * z k).
  { intros k. pose proof (above_limits k).
    destruct (step_by_share k) as (h & ? & Hh & Ha & Hb); [lra |].
    assert (0 <= z k) by (unfold z; nra). enough (z (S k) = h * z k) by nra.
    unfold z. rewrite Ha, b_inf_by_s. rewrite <- Hh in Hb. lra. }
  split.
  - apply (converges _ (fun k => z k / (2 * psi)) _ p p_range); intros k.
    + specialize (Hz k). assert (0 < / (2 * psi)) by (apply Rinv_0_lt_compat; lra). unfold Rdiv.
      nra.
    + pose proof (above_limits k).
      assert (a_bar k - s < z k / (2 * psi)) by (apply lt_div; unfold z; lra). lra.
  - apply (converges _ z _ p p_range Hz). intros k. pose proof (above_limits k). unfold z. nra.
Qed.

Lemma line_falls a b a' b' x :
  0 <= x -> 0 <= a' < a -> b' < b < 2 * psi -> 0 < line a b x < line a' b' x.
Proof.
  intros. pose proof (line_spec a b x ltac:(lra)). pose proof (line_spec a' b' x ltac:(lra)).
  assert (0 < line a b x) by nra. split; nra.
Qed.

Lemma lines_rise k x : 0 <= x ->
  0 < line (a_bar k) (b_bar k) x < line (a_bar (S k)) (b_bar (S k)) x /\
  line (a_bar k) (b_bar k) x < line a_bar_inf b_bar_inf x.
Proof.
  intros. pose proof s_range. pose proof (above_limits k). pose proof (above_limits (S k)).
  pose proof (falling k). rewrite a_inf_by_s. split; apply line_falls; lra.
Qed.

End Sequences.
