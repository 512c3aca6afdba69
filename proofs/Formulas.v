(** The library's formulas, operation for operation, as they come out when they are run on symbols.

    Do not edit: `UPDATE_FORMULAS=1 cargo test --lib export` writes this file. *)

From Coq Require Import Reals.
Open Scope R_scope.

(** From [renewal_mean]. *)
Definition renewal_mean (p psi d : R) : R :=
  1 / ((1 - p) * p).

(** From [Continuation::rule]. *)
Definition one_step_rule (p psi d a b x : R) : R :=
  1 / (1 + a) * x + (psi - b / 2) * (1 / (1 + a)).

(** From [threshold]. *)
Definition threshold (p psi d a b : R) : R :=
  sqrt (d * (1 + a)) + b / 2 - psi.

(** From [whole_threshold]. *)
Definition whole_threshold (p psi d a b : R) : R :=
  ((a - 1) * psi + b + d / psi) / 2.

(** From [optimal_first]. *)
Definition a_bar_first (p psi d : R) : R :=
  1.
Definition b_bar_first (p psi d : R) : R :=
  2 * p * psi.

(** From [optimal_step]. *)
Definition a_bar_step (p psi d a b : R) : R :=
  1 - p / (1 + a).
Definition b_bar_step (p psi d a b : R) : R :=
  (2 * a * psi + b) * (p / (1 + a)).

(** From [optimal_limit]. *)
Definition a_bar_limit (p psi d : R) : R :=
  sqrt (1 - p).
Definition b_bar_limit (p psi d : R) : R :=
  2 * p * psi / (1 + sqrt (1 - p)).

(** From [limit_threshold]. *)
Definition limit_threshold (p psi d : R) : R :=
  sqrt ((1 + sqrt (1 - p)) * d) - sqrt (1 - p) * psi.

(** From [never_defer_bound]. *)
Definition never_defer_bound (p psi d : R) : R :=
  sqrt (2 * d) / (2 - p).

(** From [always_defer_bound]. *)
Definition always_defer_bound (p psi d : R) : R :=
  sqrt ((1 + sqrt (1 - p)) * d) / sqrt (1 - p).

(** From [never_defer_border]. *)
Definition never_defer_border (p psi d : R) : R :=
  (2 - p) * psi * ((2 - p) * psi) / 2.

(** From [always_defer_border]. *)
Definition always_defer_border (p psi d : R) : R :=
  (1 - p) * (psi * psi) / (1 + sqrt (1 - p)).

(** From [Plan::serve_now]. *)
Definition first_D (p psi d : R) : R :=
  0.
Definition first_T (p psi d : R) : R :=
  0.
Definition first_G (p psi d : R) : R :=
  0.

(** From [Plan::next]. *)
Definition next_D (p psi d D T G : R) : R :=
  1 + (1 - p) * T + D.
Definition next_T (p psi d D T G : R) : R :=
  T + D.
Definition next_G (p psi d D T G : R) : R :=
  1 + G * p.

(** From [Plan::then]. *)
Definition then_D (p psi d D T G D' T' G' : R) : R :=
  (1 + (1 - p) * T) * D' + (1 + (1 - p) * T') * D.
Definition then_T (p psi d D T G D' T' G' : R) : R :=
  (1 + (1 - p) * T) * T' + T + D * D'.
Definition then_G (p psi d D T G D' T' G' : R) : R :=
  (1 - (1 - p) * G) * G' + G.

(** From [Plan::rule]. *)
Definition plan_rule (p psi d D T G x : R) : R :=
  D / (1 + (1 - p) * T + D) * x + (1 - p) * psi * (T + G) / (1 + (1 - p) * T + D).

(** From [Plan::relative_cost]. *)
Definition plan_relative_cost (p psi d D T G x : R) : R :=
  ((1 - D / (1 + (1 - p) * T + D)) * x + 2 * (psi - (1 - p) * psi * (T + G) / (1 + (1 - p) * T +
  D))) * x + ((d - (1 - p) * psi * psi) * G + ((1 - (1 - p) * G) * ((1 - p) * psi * (T + D) / (1 +
  (1 - p) * T + D)) + (1 - p) * psi * (T + G) / (1 + (1 - p) * T + D)) * psi).

(** From [Plan::epoch_to_next]. *)
Definition epoch_to_next (p psi d D T G : R) : R :=
  sqrt ((1 + (1 - p) * T + D) * d * (1 + (1 - p) * (T + D) + (1 + (1 - p) * T + D))) - (1 - p) * psi
  * (T + D + (1 + (1 - p) * T + D)).

(** From [Plan::epoch_to_forever]. *)
Definition epoch_to_forever (p psi d D T G : R) : R :=
  sqrt (((d - (1 - p) * (psi * psi) / (1 + sqrt (1 - p))) / (1 - p) + (1 - p) * (psi * psi) / (1 +
  sqrt (1 - p))) * (1 + (1 - p) * T + D) * (1 + ((1 - p) * (T + D) + sqrt (1 - p) * (1 + (1 - p) * T
  + D)))) - psi * ((1 - p) * (T + D) + sqrt (1 - p) * (1 + (1 - p) * T + D)).

(** From [forever_rule]. *)
Definition forever_rule (p psi d x : R) : R :=
  1 / (1 + sqrt (1 - p)) * x + sqrt (1 - p) * psi * (1 / (1 + sqrt (1 - p))).

(** From [forever_relative_cost]. *)
Definition forever_relative_cost (p psi d x : R) : R :=
  ((1 - 1 / (1 + sqrt (1 - p))) * x + 2 * (psi - sqrt (1 - p) * psi * (1 / (1 + sqrt (1 - p))))) * x
  + (d - (1 - p) * (psi * psi) / (1 + sqrt (1 - p))) / (1 - p).

(** From [nash_sequence]. *)
Definition a_tilde_first (p psi d : R) : R :=
  0.
Definition b_tilde_first (p psi d : R) : R :=
  0.

(** From [nash_step]. *)
Definition a_tilde_step (p psi d a b : R) : R :=
  1 / (2 * (2 - p * a)).
Definition b_tilde_step (p psi d a b : R) : R :=
  ((2 - p) * psi + p * b) * (1 / (2 * (2 - p * a))).

(** From [nash_limit]. *)
Definition a_tilde_limit (p psi d : R) : R :=
  1 / (2 + sqrt (4 - 2 * p)).
Definition b_tilde_limit (p psi d : R) : R :=
  (2 - p) * psi * (1 / (2 + sqrt (4 - 2 * p))) / (1 - p * (1 / (2 + sqrt (4 - 2 * p)))).

(** From [nash_threshold]. *)
Definition nash_threshold (p psi d : R) : R :=
  (sqrt (2 * (1 / (2 + sqrt (4 - 2 * p))) * d) - (2 - p) * psi * (1 / (2 + sqrt (4 - 2 * p))) / (1 -
  p * (1 / (2 + sqrt (4 - 2 * p))))) / (1 / (2 + sqrt (4 - 2 * p))).

(** From [lone_threshold]. *)
Definition lone_threshold (p psi d : R) : R :=
  sqrt (8 * d) - (2 - p) * psi.

(** From [corner]. *)
Definition corner (p psi d : R) : R :=
  2 * d / ((2 - p) * psi + sqrt (p * psi * (p * psi) + 4 * (1 - p) * (psi * psi - d))).

(** From [optimal_limit, quadratic]. *)
Definition a_star_limit (p psi d : R) : R :=
  (sqrt (d * d + 4 * (1 - p + d)) + d) / 2.
Definition b_star_limit (p psi d : R) : R :=
  2 * p * psi * ((sqrt (d * d + 4 * (1 - p + d)) + d) / 2) / (1 - p + (sqrt (d * d + 4 * (1 - p +
  d)) + d) / 2).

(** From [forever_rule, quadratic]. *)
Definition quadratic_rule (p psi d x : R) : R :=
  1 / (1 + (sqrt (d * d + 4 * (1 - p + d)) + d) / 2) * x + (1 - p) * psi / (1 - p + (sqrt (d * d + 4
  * (1 - p + d)) + d) / 2).

(** From [forever_saving, quadratic]. *)
Definition quadratic_saving (p psi d : R) : R :=
  (1 - p) * psi / (1 - p + (sqrt (d * d + 4 * (1 - p + d)) + d) / 2) / (1 / (1 + (sqrt (d * d + 4 *
  (1 - p + d)) + d) / 2)) * ((1 - p) * psi / (1 - p + (sqrt (d * d + 4 * (1 - p + d)) + d) / 2)).

(** From [nash_limit, quadratic]. *)
Definition a_prime_limit (p psi d : R) : R :=
  1 / (2 + d + sqrt ((2 + d) * (2 + d) - 2 * p)).
Definition b_prime_limit (p psi d : R) : R :=
  (2 - p) * psi * (1 / (2 + d + sqrt ((2 + d) * (2 + d) - 2 * p))) / (1 - p * (1 / (2 + d + sqrt ((2
  + d) * (2 + d) - 2 * p)))).

(** From [Model::mean_cost_following]. *)
Definition mean_cost_following (p psi d a b x : R) : R :=
  (((1 - a) * (1 - a) + a * a * (1 - p)) * (b / (1 - a)) + (2 * (1 - a) * (psi - b) + 2 * a * b * (1
  - p))) * (b / (1 - a)) + ((psi - b) * (psi - b) + b * b * (1 - p) + d) + (2 * ((1 - a) * (1 - a) +
  a * a * (1 - p)) * (b / (1 - a)) + (2 * (1 - a) * (psi - b) + 2 * a * b * (1 - p))) * (x - b / (1
  - a)) * ((1 - p) / (1 - p + (1 - a) * p)) + ((1 - a) * (1 - a) + a * a * (1 - p)) * ((x - b / (1 -
  a)) * (x - b / (1 - a))) * ((1 - p) / (1 - p + (1 - a * a) * p)).
