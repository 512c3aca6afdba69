(** The contents of a certificate, field by field as in docs/certificate-format.md.

    This file is apart from [CertificateNotions.v] so that the checker builds without the reals. *)

From Coq Require Import QArith.

Inductive cert_waiting_kind := CertFixed | CertLinear | CertQuadratic.

(** A piece of J has the value a x^2 + b x + c. *)
Record cost_piece := { cost_from : Q; cost_to : Q; cost_a : Q; cost_b : Q; cost_c : Q }.

Record cost_entry := {
  cost_after_request : bool; cost_recent : list nat; cost_pieces : list cost_piece
}.

Record rule_piece := { rule_from : Q; rule_to : Q; rule_slope : Q; rule_intercept : Q }.

Record rule_entry := { rule_arrival : nat; rule_recent : list nat; rule_pieces : list rule_piece }.

Record certificate := {
  cert_after_idle : Q; cert_after_busy : Q;
  (** Each size, with its share. *)
  cert_sizes : list (Q * Q);
  cert_deadline : nat; cert_waiting : cert_waiting_kind; cert_price : Q;
  cert_low : Q; cert_high : Q;
  cert_low_offset : Q; cert_high_offset : Q;
  cert_costs : list cost_entry;
  cert_policy : list rule_entry
}.
