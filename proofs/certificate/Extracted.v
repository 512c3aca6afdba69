(** The checker as an OCaml program, for proofs/recheck.

    The directives are trusted. They are the standard library's, which turn [Z] and [positive] into
    Zarith's integers, and one more for the greatest common divisor. *)

From Coq Require Import ZArith Extraction ExtrOcamlBasic ExtrOcamlZBigInt.
From Deferlab Require Checker.

Extract Constant Z.gcd => "Big_int_Z.gcd_big_int".

Extraction "checker.ml" Checker.accepts.
