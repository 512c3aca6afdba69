(** The library's formulas, which are arranged not to cancel in floating point, are the paper's. *)

From Deferlab Require Import Basics OptimalSequences GameSequences.

Section Printed.
Context {M : model}.

Ltac as_printed := first [reflexivity | apply a_inf_spec | unfold Rdiv; ring].

Lemma one_step_formulas a b x :
  theta a b = sqrt (d * (1 + a)) + b / 2 - psi /\
  line a b x = (x + psi - b / 2) / (1 + a) /\
  whole_threshold p psi d a b = ((a - 1) * psi + b) / 2 + d / (2 * psi).
Proof.
  ranges. unfold line, one_step_rule, whole_threshold. repeat split; [as_printed | field; lra].
Qed.

Lemma optimal_formulas k :
  a_bar 0 = 1 /\ a_bar (S k) = 1 - p / (1 + a_bar k) /\
  b_bar 0 = 2 * p * psi /\ b_bar (S k) = p * (2 * a_bar k * psi + b_bar k) / (1 + a_bar k) /\
  a_bar_inf = sqrt (1 - p) /\ b_bar_inf = 2 * p * psi / (1 + sqrt (1 - p)) /\
  never_defer_bound p psi d = sqrt (2 * d) / (2 - p) /\
  always_defer_bound p psi d = sqrt (d * (1 + a_bar_inf)) / a_bar_inf.
Proof. rewrite b_bar_S, (Rmult_comm d). repeat split; as_printed. Qed.

Lemma game_formulas k :
  a_tilde 0 = 0 /\ a_tilde (S k) = 1 / (2 * (2 - p * a_tilde k)) /\
  b_tilde 0 = 0 /\ b_tilde (S k) = ((2 - p) * psi + p * b_tilde k) / (2 * (2 - p * a_tilde k)) /\
  a_tilde_inf = 1 / p - sqrt (4 - 2 * p) / (2 * p) /\
  b_tilde_inf = a_tilde_inf * (2 - p) * psi / (1 - a_tilde_inf * p) /\
  x_inf = (sqrt (2 * a_tilde_inf * d) - b_tilde_inf) / a_tilde_inf.
Proof.
  change (b_tilde (S k)) with (((2 - p) * psi + p * b_tilde k) * (1 / (2 * (2 - p * a_tilde k)))).
  change b_tilde_inf with ((2 - p) * psi * a_tilde_inf / (1 - p * a_tilde_inf)) at 1.
  rewrite (Rmult_comm a_tilde_inf p). repeat split; as_printed.
Qed.

End Printed.
