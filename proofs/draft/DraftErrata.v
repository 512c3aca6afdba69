(** The counterexamples to the draft, at the parameters of its claims, and Algorithm 1 in full. *)

From Deferlab Require Import Basics Instances DraftNotions DraftSequences DraftRounds.
From Deferlab Require Import DraftCoefficients DraftOptimum DraftSizes DraftRational.
Import Algorithm1.

Lemma second_term_is_lower : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  a_star 0 = 2 /\ a_star 1 = 11 / 6 /\ a_star 1 < a_star 0.
Proof. choose_model (1 / 2) 2 1. simpl. rewrite Ep, Ed. lra. Qed.

Lemma roots_as_printed : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  let root := sqrt ((d + 2) ^ 2 - p) in
  (forall y, y = (d + root) / 2 \/ y = (d - root) / 2 -> y <> 1 + d - p / (1 + y)) /\
  a_star_limit p psi d < (d + root) / 2.
Proof. choose_model (1 / 2) 2 1. do 3 (split; [assumption |]). exact printed_roots_fail. Qed.

Lemma algorithm_as_printed : exists M : model, p = 9 / 10 /\ psi = 3 /\ d = 1 /\
  let demands := [(1, 2 / 10); (3, 7 / 10)] in
  let printed := policy AddToB demands 6 in let corrected := policy AddToA demands 6 in
  size_mixture demands /\
  policy_of_stage (fun u => d * u ^ 2) demands 6 corrected /\
  ~ policy_of_stage (fun u => d * u ^ 2) demands 6 printed /\
  2413 / 10000 < printed 3 0 < 2414 / 10000 /\ 3425 / 10000 < corrected 3 0 < 3426 / 10000 /\
  22354 / 10000 < printed 3 3 < 22355 / 10000 /\ 14457 / 10000 < corrected 3 3 < 14458 / 10000.
Proof.
  choose_model (9 / 10) 3 1. do 3 (split; [assumption |]). intros demands printed corrected.
  assert (mixture : size_mixture demands) by now apply drawn_mixtures.
  pose proof (rounds_solve_stages _ mixture AddToA 6) as Hstage.
  pose proof (six_rounds Epsi Ed) as Hvalues. do 2 (split; [assumption |]). split; [| assumption].
  intros [[later Hlater] Hprinted]. assert (Hin : In 3 (map fst demands)) by (simpl; auto).
  assert (E : printed 3 0 = corrected 3 0).
  { apply (proj2 Hstage later 3 0 _ Hlater Hin state_zero).
    now apply (Hprinted later 3 0 _ Hlater Hin state_zero). }
  destruct Hvalues as (Hlow & Hhigh & _). fold demands printed corrected in Hlow, Hhigh. lra.
Qed.

Lemma algorithm {M : model} demands : size_mixture demands ->
  (forall k, policy_of_stage (fun u => d * u) demands k (policy AddToB demands k)) /\
  (forall k, policy_of_stage (fun u => d * u ^ 2) demands k (policy AddToA demands k)) /\
  (forall x, 0 <= x < psi -> exists a b,
     Un_cv (fun k => fst (coefficients_at (after_rounds AddToA demands k) x)) a /\
     Un_cv (fun k => snd (coefficients_at (after_rounds AddToA demands k) x)) b) /\
  (forall k m, (k < m)%nat -> after_rounds AddToA demands k <> after_rounds AddToA demands m) /\
  (exists pi, optimal_for_sizes demands pi) /\
  forall pi size x, optimal_for_sizes demands pi -> In size (map fst demands) -> state x ->
    Un_cv (fun k => policy AddToA demands k size x) (pi size x).
Proof.
  intros mixture. split; [exact (rounds_solve_stages _ mixture AddToB) |].
  split; [exact (rounds_solve_stages _ mixture AddToA) |].
  auto 7 using coefficients_converge, tables_never_repeat, optimum_exists, policies_converge.
Qed.
