(** The notions for equilibria other than the paper's. Nothing is proved here. *)

From Deferlab Require Import Problem.

Section StaircaseNotions.
Context {M : model}.

(** The paper's rule for ties: an agent defers only if that is strictly cheaper than serving in
    full. *)
Definition keeps_tie_rule (pi : R -> R) : Prop :=
  forall x, state x -> 0 < pi x -> agent_cost pi x (pi x) < agent_cost pi x 0.

(** Against [pi], an agent who finds [x] pays less by the action [u] than by serving in full. *)
Definition deferral_gains (pi : R -> R) (x u : R) : Prop :=
  state u /\ agent_cost pi x u < agent_cost pi x 0.

(** The average cost of some symmetric equilibrium, from an empty system, over that of the optimal
    policy. *)
Definition equilibrium_ratio (ratio : R) : Prop :=
  exists selfish optimal c c',
    equilibrium selfish /\ average_cost (following selfish) c /\
    optimal_policy optimal /\ average_cost (following optimal) c' /\ ratio = c / c'.

(** * Staircases *)

(** What an agent who finds [x] saves, fee aside, by deferring [u] to a successor who defers [v]. *)
Definition deferral_saving (x u v : R) : R := u * (x + (2 - p) * psi + p * v - 2 * u).

(** The greater of [least] and the action that saves most against a successor who defers [v]. *)
Definition stair_ramp (least v x : R) : R := Rmax least ((x + (2 - p) * psi + p * v) / 4).

Definition stair_ceiling : R := (2 - p) * psi / (3 - 2 * p).

(** The six conditions of docs/other-equilibria.md on the stairs [y 1], [y 2], ... *)
Record stair_conditions (y : nat -> R) : Prop := {
  first_ramp_ends : 0 < y 1%nat /\ stair_ramp (y 1%nat) (y 2%nat) (y 1%nat) < y 2%nat;
  stairs_indifferent :
    deferral_saving (y 1%nat) (stair_ramp (y 1%nat) (y 2%nat) (y 1%nat)) (y 2%nat) =
    deferral_saving (y 1%nat) (y 2%nat) (y 3%nat) /\
    forall k, (2 <= k)%nat -> y k < y (S k) /\
      deferral_saving (y k) (y k) (y (S k)) = deferral_saving (y k) (y (S k)) (y (S (S k)));
  stairs_below_ceiling : forall k, (2 <= k)%nat -> y k < stair_ceiling;
  no_stop_between_stairs : (y 2%nat + (2 - p) * psi + p * y 3%nat) / 4 <= y 2%nat;
  no_stop_below_stairs :
    let action := stair_ramp (y 1%nat) (y 2%nat) in
    forall u, 0 <= u < y 1%nat ->
      deferral_saving 0 u (action u) <= deferral_saving 0 (action 0) (y 2%nat);
  no_stop_on_last_ramp : exists k, (2 <= k)%nat /\
    let foot := (4 - p) * y k - (2 - p) * psi in (3 - p) * psi + p * y k <= (4 - p / 4) * foot
}.

(** [free] is the staircase without a fee, on stairs that tend to [top]. *)
Definition free_staircase (y : nat -> R) (top : R) (free : R -> R) : Prop :=
  Un_cv y top /\
  (forall x, x < y 1%nat -> free x = stair_ramp (y 1%nat) (y 2%nat) x) /\
  (forall k x, (1 <= k)%nat -> y k <= x < y (S k) -> free x = y (S k)) /\
  (forall x, top <= x -> free x = stair_ramp top top x).

(** With the fee, those who would save no more than it serve in full. *)
Definition charging_the_fee (free : R -> R) (x : R) : R :=
  if Rlt_dec d (deferral_saving x (free x) (free (free x))) then free x else 0.

(** [pi] is the staircase with these first two stairs, and they meet the conditions. *)
Definition staircase_from (first second : R) (pi : R -> R) : Prop :=
  exists y top free, y 1%nat = first /\ y 2%nat = second /\
    stair_conditions y /\ free_staircase y top free /\ pi = charging_the_fee free.

End StaircaseNotions.
