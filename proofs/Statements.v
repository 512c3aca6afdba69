(** What is proved, in the order of R. Burra, C. Singh and J. Kuri, "Service Scheduling for Random
    Requests with Fixed Waiting Costs". [Problem.v] defines every notion used here.

    Within the section, each theorem is for every model: all 0 < p < 1, psi > 0 and d > 0. *)

From Deferlab Require Import Basics Renewal OneStep OptimalSequences Plans Bellman OptimalPolicy
  Epochs
  AverageCost GameSequences Equilibria Existence Anarchy Printed Quadratic Instances.

Section ForEveryModel.
Context {M : model}.

(** The library's formulas are the paper's. *)
Theorem printed_formulas : forall a b x k,
  theta a b = sqrt (d * (1 + a)) + b / 2 - psi /\
  line a b x = (x + psi - b / 2) / (1 + a) /\
  whole_threshold p psi d a b = ((a - 1) * psi + b) / 2 + d / (2 * psi) /\
  a_bar 0 = 1 /\ a_bar (S k) = 1 - p / (1 + a_bar k) /\
  b_bar 0 = 2 * p * psi /\ b_bar (S k) = p * (2 * a_bar k * psi + b_bar k) / (1 + a_bar k) /\
  a_bar_inf = sqrt (1 - p) /\ b_bar_inf = 2 * p * psi / (1 + sqrt (1 - p)) /\
  never_defer_bound p psi d = sqrt (2 * d) / (2 - p) /\
  always_defer_bound p psi d = sqrt (d * (1 + a_bar_inf)) / a_bar_inf /\
  a_tilde 0 = 0 /\ a_tilde (S k) = 1 / (2 * (2 - p * a_tilde k)) /\
  b_tilde 0 = 0 /\ b_tilde (S k) = ((2 - p) * psi + p * b_tilde k) / (2 * (2 - p * a_tilde k)) /\
  a_tilde_inf = 1 / p - sqrt (4 - 2 * p) / (2 * p) /\
  b_tilde_inf = a_tilde_inf * (2 - p) * psi / (1 - a_tilde_inf * p) /\
  x_inf = (sqrt (2 * a_tilde_inf * d) - b_tilde_inf) / a_tilde_inf.
Proof.
  intros a b x k. pose proof (one_step_formulas a b x). pose proof (optimal_formulas k).
  pose proof (game_formulas k). tauto.
Qed.

(** * Section 3: optimal scheduling *)

Theorem lemma_3_1 : infinite_sum (fun j => INR j * cycle_law j) (1 / (p * (1 - p))).
Proof. rewrite Rmult_comm. exact mean_cycle. Qed.

(** The two formulas in its proof, mended. The sum is over k + 1 = 1, ..., j + 1. *)
Theorem renewal_law : forall j,
  cycle_law (S (S j)) = sum_f_R0 (fun k => p ^ S k * (1 - p) ^ (S j - k)) j.
Proof. exact law_as_sum. Qed.

Theorem renewal_sum : forall j,
  (1 - 2 * p) * cycle_law (S j) = p * (1 - p) * ((1 - p) ^ j - p ^ j) /\
  (p = 1 / 2 -> cycle_law (S j) = INR j * (1 / 2) ^ S j).
Proof. exact law_in_closed_form. Qed.

(** The Bellman equation has exactly one bounded solution, and the optimal policy exists. *)
Theorem bellman_solution :
  (exists J, solution J) /\
  (forall J J' x, solution J -> solution J' -> state x -> J x = J' x) /\
  exists pi, optimal_policy pi.
Proof. exact (conj solution_exists (conj solution_unique optimal_policy_exists)). Qed.

(** The optimal policy costs p (1 - p) J(0) a slot, and no strategy costs less. As N does not depend
    on the strategy, no random mixture of strategies does either. *)
Theorem least_average_cost : forall J, solution J ->
  (1 - p) * J 0 = psi ^ 2 + Rmin 0 (d - always_defer_border p psi d) /\
  (forall pi, optimal_policy pi -> average_cost (following pi) (p * (1 - p) * J 0)) /\
  forall eps, 0 < eps -> exists N, forall n sigma,
    (N <= n)%nat -> admissible sigma -> p * (1 - p) * J 0 - eps < total_cost sigma n [] / INR n.
Proof. auto 6 using solution_from_empty, optimal_average, nothing_is_cheaper. Qed.

(** With ties going to the smaller action. The paper also assumes b >= 0. *)
Theorem lemma_3_2 : forall a b c x, 0 <= a -> state x ->
  least_minimiser (one_step a b c x)
    (if Rle_dec (Rmin psi (theta a b)) (a * psi + b / 2)
     then if Rle_dec x (theta a b) then 0 else Rmin psi (line a b x)
     else if Rle_dec x (whole_threshold p psi d a b) then 0 else psi).
Proof.
  intros a b c x Ha Hx. destruct (Rle_dec (Rmin _ _) _); [now apply first_case |].
  apply second_case; [assumption |]. pose proof (Rmin_r psi (theta a b)). lra.
Qed.

(** The tie at theta is real, and the printed definition would defer there. *)
Theorem lemma_3_2_tie : forall a b c, 0 <= a ->
  let x := theta a b in 0 < line a b x /\ one_step a b c x (line a b x) = one_step a b c x 0.
Proof. intros. now apply tie. Qed.

Theorem remark_3_1 : forall a b c x, 0 <= a -> state x -> psi <= a * psi + b / 2 ->
  least_minimiser (one_step a b c x) (if Rle_dec x (theta a b) then 0 else line a b x).
Proof. exact uncapped_case. Qed.

Theorem lemma_3_3a : (forall k, a_bar (S k) < a_bar k) /\ Un_cv a_bar a_bar_inf.
Proof. split; [apply falling | apply bar_limits]. Qed.

Theorem lemma_3_3b : (forall k, b_bar (S k) < b_bar k) /\ Un_cv b_bar b_bar_inf.
Proof. split; [apply falling | apply bar_limits]. Qed.

(** The last case covers every x above [last], and [last] itself if no epoch reaches it. Each line
    lies above the one before, so the policy jumps up; by Lemma 3.3(a) its slopes rise. *)
Theorem proposition_3_1 : forall pi, optimal_policy pi ->
  (exists (epoch : nat -> R) (last : R), Un_growing epoch /\ Un_cv epoch last /\
   forall x, state x ->
     (x <= epoch O -> pi x = 0) /\
     (forall i, epoch i < x <= epoch (S i) -> pi x = line (a_bar i) (b_bar i) x) /\
     ((forall i, epoch i < x) -> pi x = line a_bar_inf b_bar_inf x)) /\
  forall i x, 0 <= x ->
    0 < line (a_bar i) (b_bar i) x < line (a_bar (S i)) (b_bar (S i)) x /\
    line (a_bar i) (b_bar i) x < line a_bar_inf b_bar_inf x.
Proof. split; [now apply piecewise_form | exact lines_rise]. Qed.

(** Both parts hold for every optimal action, however ties are broken. *)
Theorem proposition_3_2a : forall x u,
  psi < never_defer_bound p psi d -> state x -> optimal_action x u -> u = 0.
Proof. exact never_defers. Qed.

Theorem proposition_3_2b : forall x u,
  always_defer_bound p psi d < psi -> state x -> optimal_action x u ->
    u = line a_bar_inf b_bar_inf x.
Proof. exact always_defers. Qed.

Theorem limit_identity : a_bar_inf * psi + b_bar_inf / 2 = psi.
Proof. rewrite a_inf_by_s, b_inf_by_s. lra. Qed.

Theorem proposition_3_3 : forall pi x, optimal_policy pi -> state x -> pi x <= approximate_policy x.
Proof. intros. now apply approximation_defers_more. Qed.

Theorem remark_3_2 :
  forall pi x, optimal_policy pi -> state x -> approximate_policy x = 0 -> pi x = 0.
Proof. intros pi x Hpi Hx. pose proof (approximation_defers_more pi x Hpi Hx). lra. Qed.

Theorem theorem_3_1 : forall pi, optimal_policy pi ->
  (always_defer_bound p psi d < psi -> forall x, state x -> pi x = line a_bar_inf b_bar_inf x) /\
  (psi <= always_defer_bound p psi d -> pi 0 = 0 /\ forall past, following pi past = 0).
Proof.
  split; [auto using always_defers, optimal_policy_is_optimal |].
  auto using following_zero, empty_system_serves.
Qed.

(** * Section 4: the game *)

Theorem lemma_4_1a : Un_cv a_tilde a_tilde_inf /\ 1 / 4 < a_tilde_inf < 1 / 3.
Proof. split; [exact a_tilde_limit_spec | pose proof a_inf_spec; lra]. Qed.

Theorem lemma_4_1b : Un_cv b_tilde b_tilde_inf.
Proof. exact b_tilde_limit_spec. Qed.

Theorem lemma_4_2 : forall x, state x -> 0 < a_tilde_inf * x + b_tilde_inf < psi.
Proof. exact line_inside. Qed.

(** Lemma 4.3 is refuted below. It does hold, but for a tie at x_inf, for every equilibrium that
    never passes the line, such as that of Proposition 4.1. Beyond that proposition some equilibrium
    waits for the lesser of two other thresholds. If that is the corner t, it defers t there. *)
Theorem lemma_4_3_mended :
  let t := corner p psi d in let x0 := lone_threshold p psi d in
  (forall pi x, equilibrium pi -> (forall u, state u -> pi u <= nash_line u) ->
     state x -> x < x_inf -> pi x = 0) /\
  (b_tilde_inf / (1 - a_tilde_inf) < x_inf ->
     (exists pi, equilibrium pi /\ pi 0 = 0 /\ forall x, state x ->
        pi x <= x /\ (x < x0 -> (d < psi ^ 2 -> x < t) -> pi x = 0)) /\
     (d < psi ^ 2 -> t <= x0 -> exists pi, equilibrium pi /\ pi t = t /\ forall x, state x ->
        pi x <= x /\ (x < t -> pi x = 0))).
Proof.
  split; [exact below_line_serves | split; [now apply beyond_exists | now apply corner_exists]].
Qed.

Theorem proposition_4_1 : x_inf <= b_tilde_inf / (1 - a_tilde_inf) -> equilibrium threshold_policy.
Proof. exact threshold_equilibrium. Qed.

(** For all parameters, some equilibrium acts as the theorem says. Not every one does. *)
Theorem theorem_4_1 : exists pi, equilibrium pi /\
  (0 <= x_inf -> forall past, following pi past = 0) /\
  (x_inf < 0 -> forall x, state x -> pi x = threshold_policy x).
Proof. exact described_exists. Qed.

(** The appendix's lemma. Against the line, the line is the best deferral. *)
Theorem lemma_x_infinity : forall x, state x ->
  (forall u, 0 < u -> agent_cost nash_line x (nash_line x) <= agent_cost nash_line x u) /\
  (psi * (psi + x) <= agent_cost nash_line x (nash_line x) <-> x <= x_inf).
Proof. exact indifference. Qed.

Theorem never_defer_equilibrium : equilibrium (fun _ => 0) <-> ((3 - p) * psi) ^ 2 <= 8 * d.
Proof. exact never_defer_by_fee. Qed.

(** * The draft's two theorems, which the paper does not print *)

(** The Bellman equation has a bounded solution. For any such, the line is the only best action. *)
Theorem quadratic_optimum :
  let a := a_star_limit p psi d in let b := b_star_limit p psi d in
  (forall x, a = (d + sqrt (d ^ 2 + 4 * (1 + d - p))) / 2 /\ b = 2 * p * a * psi / (1 + a - p) /\
             quadratic_rule p psi d x = (x + psi - b / 2) / (1 + a)) /\
  (exists J, solves draft_bellman J) /\
  forall J, solves draft_bellman J ->
    (1 - p) * J 0 = psi ^ 2 - quadratic_saving p psi d /\
    forall x u, state x -> (minimiser (draft_bellman J x) u <-> u = quadratic_rule p psi d x).
Proof. exact (conj rule_as_printed (conj quadratic_solution_exists quadratic_solution)). Qed.

(** The line is the only best response to itself. *)
Theorem quadratic_equilibrium :
  let a := a_prime_limit p psi d in let b := b_prime_limit p psi d in
  a = (4 + 2 * d) / (4 * p) - sqrt ((2 + d) ^ 2 - 2 * p) / (2 * p) /\
  forall x, state x -> b = a * (2 - p) * psi / (1 - a * p) /\
    forall u, minimiser (draft_agent_cost (fun y => a * y + b) x) u <-> u = a * x + b.
Proof. split; [apply a_prime_spec | exact line_is_equilibrium]. Qed.

(** * What the paper leaves open *)

(** The library's formulas give the costs of the plans. J is the least of them, and the optimal
    actions are those of the plans that attain it. *)
Theorem lower_envelope :
  (forall x, plan_action (Finite 0) x = 0 /\
             plan_cost (Finite 0) x = (psi + x) ^ 2 + p * (psi ^ 2 / (1 - p))) /\
  (forall m x, let u := plan_action (longer m) x in
     plan_cost (longer m) x = (psi + x - u) ^ 2 + d + p * plan_cost m u + (1 - p) * u ^ 2) /\
  forall J x, solution J -> state x ->
    (forall m, J x <= plan_cost m x) /\ (exists m, J x = plan_cost m x) /\
    forall u, minimiser (bellman J x) u <-> exists m, J x = plan_cost m x /\ u = plan_action m x.
Proof.
  split; [auto using action_first, cost_first | split;
    [exact cost_by_action | exact solution_by_plans]].
Qed.

(** Where one plan overtakes another, and how the library joins two plans into a longer one. *)
Theorem jump_epochs : forall n x, 0 <= x ->
  (plan_cost (Finite (S n)) x < plan_cost (Finite n) x <-> on_plan n (epoch_to_next p psi d) < x) /\
  (always_defer_border p psi d <= d ->
   (plan_cost Forever x < plan_cost (Finite n) x <-> on_plan n (epoch_to_forever p psi d) < x)).
Proof. auto using overtaken_by_next, overtaken_by_forever. Qed.

Theorem joined_plans : forall n k A (formula : R -> R -> R -> A),
  on_plan (k + n) formula = on_plan n (fun D T G => on_plan k (fun D' T' G' =>
    formula (then_D p psi d D T G D' T' G') (then_T p psi d D T G D' T' G')
            (then_G p psi d D T G D' T' G'))).
Proof. exact plans_join. Qed.

(** The price of anarchy has one value, which is the library's. *)
Theorem price_of_anarchy_formula : forall ratio, price_of_anarchy ratio <->
  ratio = (if Rlt_dec x_inf 0 then mean_cost_following p psi d a_tilde_inf b_tilde_inf 0 else psi ^
    2)
          / (psi ^ 2 + Rmin 0 (d - always_defer_border p psi d)).
Proof. exact ratio_spec. Qed.

End ForEveryModel.

(** Its supremum over all models is 2 - 1/sqrt 2, and none attains that. *)
Theorem price_of_anarchy_supremum :
  (forall (M : model) ratio, price_of_anarchy ratio -> ratio < 2 - 1 / sqrt 2) /\
  forall eps, 0 < eps -> exists (M : model) ratio, price_of_anarchy ratio /\
    2 - 1 / sqrt 2 - eps < ratio.
Proof.
  split; [intros M ratio ->%ratio_spec; apply ratio_below_limit | exact limit_is_approached].
Qed.

(** * Counterexamples *)

Theorem lemma_4_3_refuted : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 27 / 8 /\
  exists pi x, equilibrium pi /\ state x /\ x < x_inf /\ 0 < pi x.
Proof. exact early_deferral. Qed.

Theorem two_equilibria : exists M : model, p = 17 / 20 /\ psi = 2 /\ d = 5 / 2 /\
  equilibrium (fun _ => 0) /\ equilibrium threshold_policy /\ 0 < threshold_policy psi.
Proof. exact not_unique. Qed.

(** * No hypothesis is vacuous

    [bellman_solution] gives a J and an optimal policy, and so optimal actions, in every model. *)
Theorem instances :
  (exists M : model, psi < never_defer_bound p psi d) /\
  (exists M : model, always_defer_bound p psi d < psi) /\
  (exists M : model, psi <= always_defer_bound p psi d /\ always_defer_border p psi d <= d /\
     exists x, state x /\ approximate_policy x = 0) /\
  (exists M : model, admissible (fun _ => 0) /\ exists a b, 0 <= a /\ psi <= a * psi + b / 2) /\
  (exists (M : model) a b, 0 <= a /\ 0 <= b /\ a * psi + b / 2 < Rmin psi (theta a b)) /\
  (exists M : model, x_inf < 0) /\
  (exists M : model, 0 < x_inf <= b_tilde_inf / (1 - a_tilde_inf) /\
     exists pi, equilibrium pi /\ forall u, state u -> pi u <= nash_line u) /\
  exists M : model, b_tilde_inf / (1 - a_tilde_inf) < x_inf /\ d < psi ^ 2 /\
     corner p psi d <= lone_threshold p psi d.
Proof. exact hypotheses_can_be_met. Qed.
