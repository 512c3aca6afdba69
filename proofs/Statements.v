(** What is proved about R. Burra, C. Singh and J. Kuri, "Service Scheduling for Random Requests with
    Fixed Waiting Costs", and beyond it. [Problem.v] defines the problem. A part that needs further
    notions imports them from [notions/].

    A comment that starts with the id of a claim, such as [lemma-4.3], marks a theorem about that
    claim. A name that ends in [as_printed] is the counterexample of an erratum. Within a section
    [ForEveryModel], each theorem is for all 0 < p < 1, psi > 0 and d > 0.

    Part 1. The paper's numbered statements, in its order
    Part 2. Staircases, and Lemma 4.3 under the paper's rule for ties
    Part 3. Ties, the worst equilibrium, and the k-stage games
    Part 4. The k-stage problems, and the errata of Section 3
    Part 5. The figures, and the excess cost of the approximate policy
    Part 6. The draft on a quadratic waiting cost
    Part 7. The linear waiting cost
    Part 8. Deadlines and bursts
    Part 9. Certificates, and the bounds for several sizes *)

(** * Part 1. The paper's numbered statements, in its order *)

From Deferlab Require Import Basics Renewal OneStep OptimalSequences Plans Bellman OptimalPolicy
  Epochs AverageCost GameSequences Equilibria Existence Anarchy Printed Quadratic Instances.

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

(** ** Section 3: optimal scheduling *)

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

(** ** Section 4: the game *)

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

(** ** The draft's two theorems, which the paper does not print *)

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

(** ** What the paper leaves open *)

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

(** ** Counterexamples *)

Theorem lemma_4_3_refuted : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 27 / 8 /\
  exists pi x, equilibrium pi /\ state x /\ x < x_inf /\ 0 < pi x.
Proof. exact early_deferral. Qed.

Theorem two_equilibria : exists M : model, p = 17 / 20 /\ psi = 2 /\ d = 5 / 2 /\
  equilibrium (fun _ => 0) /\ equilibrium threshold_policy /\ 0 < threshold_policy psi.
Proof. exact not_unique. Qed.

(** ** No hypothesis is vacuous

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

(** * Part 2. Staircases, and Lemma 4.3 under the paper's rule for ties *)

From Deferlab Require Import StaircaseNotions.
From Deferlab Require StaircaseExamples ProofIteration.

Section ForEveryModel.
Context {M : model}.

(** Stairs that meet the six conditions carry a staircase. If some agent at or below their limit
    defers in it, it is an equilibrium, and keeps the paper's rule for ties. *)
Theorem staircase_equilibrium : forall y, stair_conditions y ->
  (exists top free, free_staircase y top free) /\
  forall top free, free_staircase y top free -> let pi := charging_the_fee free in
    (exists x, 0 <= x <= top /\ 0 < pi x) -> equilibrium pi /\ keeps_tie_rule pi.
Proof. exact StaircaseExamples.staircases_are_equilibria. Qed.

End ForEveryModel.

(** [lemma-4.3] In a staircase that keeps the paper's rule for ties, an empty system defers and
    gains by it, though x_inf is positive. *)
Theorem lemma_4_3_refuted_under_its_tie_rule :
  exists M : model, p = 0.95 /\ psi = 2 /\ d = 1.25 /\ 0.038 < x_inf < 0.039 /\
  exists pi, staircase_from 1.13 1.35 pi /\ equilibrium pi /\ keeps_tie_rule pi /\
    pi 0 = 1.13 /\ agent_cost pi 0 0 - agent_cost pi 0 (pi 0) = 0.018425 /\
    forall k, following pi (repeat true k) < following pi (repeat true (S k)).
Proof. exact StaircaseExamples.early_staircase. Qed.

(** [lemma-4.3] The iteration in its proof starts from [threshold_policy]. Against that, deferring
    gains exactly above t1, and the nearer to x_inf from above the more, so no response is best.
    Against the limit of those responses it gains exactly above t2, which is below x_inf. It also
    gains there against every strategy that takes some gainful action above t1. *)
Theorem lemma_4_3_iteration_refuted :
  exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 27 / 8 /\ exists t1 t2,
  1.55499 < x_inf < 1.555 /\ 1.60798 < t1 < 1.60799 /\ 1.53737 < t2 < 1.53738 /\
  (forall x, state x -> (exists u, deferral_gains threshold_policy x u) <-> t1 < x) /\
  (forall x u, state x -> deferral_gains threshold_policy x u -> x_inf < u /\
     forall w, x_inf < w < u ->
       agent_cost threshold_policy x w < agent_cost threshold_policy x u) /\
  (forall x, state x ->
     (exists u, deferral_gains (fun z => if Rle_dec z t1 then 0 else x_inf) x u) <-> t2 < x) /\
  (exists pi, forall z, t1 < z <= psi -> deferral_gains threshold_policy z (pi z)) /\
  forall pi, (forall z, t1 < z <= psi -> deferral_gains threshold_policy z (pi z)) ->
    forall x, t2 < x <= psi -> exists u, deferral_gains pi x u.
Proof. exact ProofIteration.iteration_defers_early. Qed.

(** [equilibrium-complete] Though x_inf is positive, an equilibrium defers from an empty system. *)
Theorem equilibrium_complete_as_printed :
  exists M : model, p = 0.95 /\ psi = 2 /\ d = 1.25 /\ 0 < x_inf /\
  exists pi, equilibrium pi /\ keeps_tie_rule pi /\ pi 0 = 1.13.
Proof. exact StaircaseExamples.empty_system_defers. Qed.

(** [equilibrium-complete] Theorem 4.1 describes an equilibrium of every model. Another can defer
    from an empty system where that one does not, and more with each request of a run, for ever. *)
Theorem equilibrium_complete :
  (forall M : model, exists pi, described_equilibrium pi) /\
  exists (M : model) pi, 0 < x_inf /\ equilibrium pi /\ ~ described_equilibrium pi /\ 0 < pi 0 /\
    (exists first second, staircase_from first second pi) /\
    forall k, following pi (repeat true k) < following pi (repeat true (S k)).
Proof. exact StaircaseExamples.one_equilibrium_is_described. Qed.

(** [worst-equilibrium] At its example the paper's equilibrium is optimal, and a staircase costs
    more than 1.311212871 times as much. *)
Theorem staircase_price_of_anarchy :
  exists M : model, p = 0.99 /\ psi = 2 /\ d = 1.27 /\ price_of_anarchy 1 /\
  (forall pi, optimal_policy pi -> average_cost (following pi) 3.96) /\
  (exists pi c, staircase_from 1.1422528 1.390246 pi /\ equilibrium pi /\ keeps_tie_rule pi /\
     average_cost (following pi) c /\ 1.311212871 * 3.96 < c) /\
  exists ratio, equilibrium_ratio ratio /\ 1.311212871 < ratio.
Proof. exact StaircaseExamples.costly_staircase. Qed.

(** [worst-equilibrium] The supremum over all equilibria and all models is above 1.35325. *)
Theorem worst_equilibrium_from_below :
  exists M : model, p = 0.9999999 /\ psi = 1 /\ d = 0.353252 /\
  exists ratio, equilibrium_ratio ratio /\ 1.35325 < ratio.
Proof. exact StaircaseExamples.costliest_staircase. Qed.

(** * Part 3. Ties, the worst equilibrium, and the k-stage games *)

From Deferlab Require Import StaircaseNotions GameNotions.
From Deferlab Require Equilibria AgentChoice TiedKinds NoStrictEquilibrium WorstFromAbove
  RatioExists GameStages StagesOscillate.

Section ForEveryModel.
Context {M : model}.

(** [equilibrium-condition] Serving in full costs psi (psi + x). With that as the cost to beat, the
    paper's condition describes exactly the equilibria that keep its rule for ties. Every other
    equilibrium follows the same comparison but for a tie. *)
Theorem equilibrium_condition : forall pi,
  (forall x, agent_cost pi x 0 = psi * (psi + x)) /\
  (defers_when_below (fun x => psi * (psi + x)) pi <-> equilibrium pi /\ keeps_tie_rule pi) /\
  forall x, equilibrium pi -> state x ->
    ((exists u, state u /\ deferring_cost pi x u < psi * (psi + x)) -> 0 < pi x) /\
    ((forall u, state u -> psi * (psi + x) < deferring_cost pi x u) -> pi x = 0).
Proof.
  exact (fun pi => conj (Equilibria.cost_in_full pi)
    (conj (AgentChoice.mended_condition pi) (AgentChoice.equilibrium_compares pi))).
Qed.

(** [game-first-stage] The least cost of an agent with no successor is the lesser of the two. *)
Theorem game_first_stage : forall x, state x ->
  let deferring := psi * (psi + x) + d - (2 * psi + x) ^ 2 / 8 in
  least_value (fun u => (psi - u) * (psi - u + x) + u ^ 2 + d) deferring /\
  least_value (last_agent_cost x) (Rmin (psi * (psi + x)) deferring).
Proof. exact AgentChoice.first_stage. Qed.

(** [equilibrium-ties] The kinds always-defer and threshold, then corner, cascade and never-defer.
    In the middle two, every equilibrium with the library's first jump has a tie there. *)
Theorem equilibrium_ties :
  let t := corner p psi d in let x0 := lone_threshold p psi d in
  let f := b_tilde_inf / (1 - a_tilde_inf) in
  let is_corner := d < psi ^ 2 /\ t < x0 in
  let tied_at c :=
    (exists pi, equilibrium pi /\ starts_deferring_at c pi) /\
    forall pi, equilibrium pi -> starts_deferring_at c pi ->
      agent_cost pi c (pi c) = agent_cost pi c 0 /\ ~ keeps_tie_rule pi in
  (x_inf < 0 \/ x_inf <= f -> equilibrium threshold_policy /\ keeps_tie_rule threshold_policy) /\
  (f < x_inf -> is_corner -> tied_at t) /\
  (f < x_inf -> ~ is_corner -> x0 < psi -> tied_at x0) /\
  (psi <= x0 -> equilibrium (fun _ => 0) /\ keeps_tie_rule (fun _ => 0)).
Proof. exact TiedKinds.kinds_and_ties. Qed.

(** [worst-equilibrium] Every equilibrium has an average cost, and so a ratio. *)
Theorem every_equilibrium_has_a_ratio : forall pi, equilibrium pi ->
  exists optimal c c', average_cost (following pi) c /\ optimal_policy optimal /\
    average_cost (following optimal) c' /\ 0 < c' /\ equilibrium_ratio (c / c').
Proof. exact (RatioExists.equilibrium_has_ratio M). Qed.

(** [game-limit] The strategies of the k-stage games exist, if ties may go either way. Where
    Proposition 4.1 applies they tend to its policy, except that the agent at x_inf defers. That is
    an equilibrium too. *)
Theorem game_limit :
  (exists pi, game_stages pi) /\
  (x_inf <= b_tilde_inf / (1 - a_tilde_inf) -> exists limit, equilibrium limit /\
     (forall x, x <> x_inf -> limit x = threshold_policy x) /\ limit x_inf = nash_line x_inf /\
     forall pi x, game_stages pi -> state x -> Un_cv (fun k => pi k x) (limit x)).
Proof. exact (conj GameStages.stages_exist GameStages.stages_tend_to_equilibrium). Qed.

End ForEveryModel.

(** [worst-equilibrium] No equilibrium of any model has a ratio above 1.35326. *)
Theorem worst_equilibrium_from_above : forall (M : model) ratio,
  equilibrium_ratio ratio -> ratio <= 135326 / 100000.
Proof. exact WorstFromAbove.ratio_is_bounded. Qed.

(** [equilibrium-condition] The equilibrium of Proposition 4.1 serves in full at x_inf, though
    deferring costs less than the printed amount, for any c >= 0. *)
Theorem equilibrium_condition_as_printed : exists M : model, p = 17 / 20 /\ psi = 2 /\ d = 5 / 2 /\
  equilibrium threshold_policy /\ keeps_tie_rule threshold_policy /\
  state x_inf /\ threshold_policy x_inf = 0 /\
  least_value (deferring_cost threshold_policy x_inf) (psi * (psi + x_inf)) /\
  forall c, 0 <= c -> psi * (psi + x_inf) < (psi + x_inf) ^ 2 + c /\
    ~ defers_when_below (fun x => (psi + x) ^ 2 + c) threshold_policy.
Proof. exact AgentChoice.condition_counterexample. Qed.

(** [game-first-stage] At x = 0 the product is 12, and serving in full costs 4. *)
Theorem game_first_stage_as_printed : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  exists deferring, least_value (fun u => (psi - u) * (psi - u + 0) + u ^ 2 + d) deferring /\
    psi * (psi + 0) * deferring = 12 /\ last_agent_cost 0 0 = 4 /\
    ~ least_value (last_agent_cost 0) (psi * (psi + 0) * deferring).
Proof. exact AgentChoice.first_stage_counterexample. Qed.

(** [equilibrium-ties] In this model no equilibrium keeps the paper's rule for ties. *)
Theorem equilibrium_ties_none : exists M : model, p = 1 / 4 /\ psi = 3 /\ d = 8 /\
  forall pi, equilibrium pi -> ~ keeps_tie_rule pi.
Proof. exact NoStrictEquilibrium.no_strict_equilibrium. Qed.

(** [game-limit] In this model the action at the corner t has no limit, however ties are broken.
    Also the agent with one successor must defer at a tie, so under the paper's rule for ties the
    strategies do not all exist. *)
Theorem game_limit_as_printed : exists M : model, p = 1 / 4 /\ psi = 3 /\ d = 8 /\
  let t := corner p psi d in state t /\ forall pi, game_stages pi ->
    (forall l, ~ Un_cv (fun k => pi k t) l) /\
    exists x, state x /\ 0 < pi 1%nat x /\ agent_cost (pi O) x (pi 1%nat x) = agent_cost (pi O) x 0.
Proof. exact StagesOscillate.stages_oscillate. Qed.

(** [equilibrium-ties] The kinds corner, cascade and never-defer occur. [instances] has the other
    two. *)
Theorem equilibrium_kind_instances :
  let beyond (M : model) := b_tilde_inf / (1 - a_tilde_inf) < x_inf in
  let is_corner (M : model) := d < psi ^ 2 /\ corner p psi d < lone_threshold p psi d in
  (exists M : model, beyond M /\ is_corner M) /\
  (exists M : model, beyond M /\ ~ is_corner M /\ lone_threshold p psi d < psi) /\
  exists M : model, beyond M /\ ~ is_corner M /\ psi <= lone_threshold p psi d.
Proof. exact TiedKinds.kinds_occur. Qed.

(** * Part 4. The k-stage problems, and the errata of Section 3 *)

From Deferlab Require Import StageNotions.
From Deferlab Require StageCosts FirstStage Charges Fictitious StageErrata.

Section ForEveryModel.
Context {M : model}.

(** [objective] If the fee is due whenever the service v is less than psi, the objective is
    [total_cost], which the other theorems use. The Bellman equation gives its optimum. *)
Theorem objective :
  let charge v := if Rlt_dec v psi then d else 0 in
  (forall sigma n past, charged_cost charge sigma n past = total_cost sigma n past) /\
  forall J pi, solution J -> optimal_policy pi ->
    best_under_charge charge (following pi) (p * (1 - p) * J 0).
Proof. exact Charges.mended_objective. Qed.

(** The k-stage costs and policies exist, and the costs are unique. *)
Theorem k_stage_exists :
  (exists V, stage_costs V) /\
  (forall V V' n x, stage_costs V -> stage_costs V' -> state x -> V n x = V' n x) /\
  forall k, exists pi, stage_policy k pi.
Proof.
  exact (conj StageCosts.stage_costs_exist
    (conj StageCosts.stage_costs_unique StageCosts.stage_policy_exists)).
Qed.

(** [k-stage-recursion] The least costs of the k-stage problems obey the recursion with the fee
    added, from J_-1(x) = x^2. *)
Theorem k_stage_recursion : forall V x, stage_costs V -> state x ->
  V O x = x ^ 2 /\
  forall k, let deferring u := (psi + x - u) ^ 2 + d + p * V k u + (1 - p) * u ^ 2 in
    exists u, minimiser deferring u /\ V (S k) x = Rmin ((psi + x) ^ 2 + p * V k 0) (deferring u).
Proof. exact StageCosts.stage_recursion. Qed.

(** [k-stage-quadratic] Between finitely many cuts J_k is quadratic and pi_k is affine. At every
    state, the cuts included, J_k is the least of finitely many quadratics. *)
Theorem k_stage_quadratic : forall V k pi, stage_costs V -> stage_policy k pi ->
  piece_by_piece (fun lo hi => exists A B C slope intercept, forall x, lo < x < hi ->
    V (S k) x = A * x ^ 2 + B * x + C /\ pi x = slope * x + intercept) /\
  exists pieces : list (R * R * R), forall x, state x ->
    (exists A B C, In (A, B, C) pieces /\ V (S k) x = A * x ^ 2 + B * x + C) /\
    forall A B C, In (A, B, C) pieces -> V (S k) x <= A * x ^ 2 + B * x + C.
Proof.
  split; [now apply StageCosts.stage_pieces | now apply StageCosts.stage_is_least_quadratic].
Qed.

(** [k-stage-limit] The k-stage costs rise strictly from x^2 to J. Value iteration tends to J from
    every start at which it is defined, and it is defined if the start is bounded below. *)
Theorem k_stage_limit :
  (forall V J x, stage_costs V -> solution J -> state x ->
     V O x = x ^ 2 /\ (forall k, V k x < V (S k) x) /\ Un_cv (fun k => V k x) (J x)) /\
  (forall W J x, value_iterates W -> solution J -> state x -> Un_cv (fun k => W k x) (J x)) /\
  forall start, (exists low, forall x, state x -> low <= start x) ->
    exists W, W O = start /\ value_iterates W.
Proof. exact StageCosts.stage_limit. Qed.

(** The coefficients of the two branches are the paper's, and they do describe J_0. *)
Theorem one_stage_branches :
  (a_10 = 1 /\ b_10 = 2 * p * psi /\ a_11 = 1 - p / 2 /\ b_11 = p * psi) /\
  forall V u, stage_costs V -> state u ->
    p * V 1%nat u + (1 - p) * u ^ 2 =
    Rmin (a_10 * u ^ 2 + b_10 * u + c_10) (a_11 * u ^ 2 + b_11 * u + c_11).
Proof. exact (conj FirstStage.branch_values FirstStage.branch_coefficients). Qed.

(** [one-stage-threshold] pi_1 defers exactly beyond the lesser of two thetas, the second of which
    has d + c_11 - c_10 for d. *)
Theorem one_stage_threshold : forall pi x, psi ^ 2 <= 2 * d -> stage_policy 1 pi -> state x ->
  let x0 := Rmin (theta a_10 b_10) (sqrt ((d + c_11 - c_10) * (1 + a_11)) + b_11 / 2 - psi) in
  d + c_11 - c_10 = d + p * (d - psi ^ 2 / 2) /\ (x <= x0 -> pi x = 0) /\ (x0 < x -> 0 < pi x).
Proof. exact FirstStage.mended_threshold. Qed.

(** [one-stage-caps] Both branches meet the hypothesis of Remark 3.1. *)
Theorem one_stage_caps : psi < a_10 * psi + b_10 / 2 /\ a_11 * psi + b_11 / 2 = psi.
Proof. exact FirstStage.branch_caps. Qed.

(** [figure-5-lines] The two lines cross at one point, with negative coordinates, and the second is
    the steeper. With the fee paid, the best action follows the first up to some x1, and then the
    second. So does pi_1, beyond some x0. Either may lie outside [0, psi]. *)
Theorem figure_5_lines :
  (exists x u, x < 0 /\ u < 0 /\ line a_10 b_10 x = u /\
     forall y, line a_10 b_10 y = line a_11 b_11 y <-> y = x) /\
  (forall x y, x < y ->
     line a_10 b_10 y - line a_10 b_10 x < line a_11 b_11 y - line a_11 b_11 x) /\
  exists x0 x1, forall x, state x ->
    let paid := if Rle_dec x x1 then line a_10 b_10 x else line a_11 b_11 x in
    (forall V, stage_costs V -> least_minimiser (bellman_fee_paid (V 1%nat) x) paid) /\
    forall pi, stage_policy 1 pi -> pi x = if Rle_dec x x0 then 0 else paid.
Proof. exact FirstStage.figure_5. Qed.

(** [fictitious-equation] With the later cost p J'(u) the equation has one bounded solution. It
    gives the paper's policy, and the least average cost when every request pays the fee. *)
Theorem fictitious_equation :
  let rule := line a_bar_inf b_bar_inf in
  (exists J, solves bellman_fee_paid J) /\
  forall J, solves bellman_fee_paid J ->
    (forall J' x, solves bellman_fee_paid J' -> state x -> J' x = J x) /\
    (forall x u, state x -> (minimiser (bellman_fee_paid J x) u <-> u = rule x)) /\
    best_under_charge (fun _ => d) (following rule) (p * (1 - p) * J 0).
Proof. exact Fictitious.mended_equation. Qed.

(** [fictitious-policy] If every request pays the fee, the limiting line is optimal, and the later
    cost has the limiting coefficients. One step of the true problem against it defers by that line
    beyond theta. *)
Theorem fictitious_policy : forall J, solves bellman_fee_paid J ->
  let rule := line a_bar_inf b_bar_inf in
  (forall x, rule x = (x + psi - b_bar_inf / 2) / (1 + a_bar_inf)) /\
  best_under_charge (fun _ => d) (following rule) (p * (1 - p) * J 0) /\
  forall x, state x ->
    (forall u, minimiser (bellman_fee_paid J x) u <-> u = rule x) /\
    p * J x + (1 - p) * x ^ 2 = a_bar_inf * x ^ 2 + b_bar_inf * x + p * J 0 /\
    least_minimiser (bellman J x) (if Rle_dec x (theta a_bar_inf b_bar_inf) then 0 else rule x).
Proof. exact Fictitious.policy_and_control. Qed.

(** [heuristic-range] Here psi is the mean size. The clamped action is feasible, and keeps the state
    within the largest size. It is the one best action against the later cost of the fictitious
    problem, and for a request of the mean size it is that of the optimal policy. *)
Theorem heuristic_range : forall size largest x, 0 < size <= largest -> 0 <= x <= largest ->
  let u := Rmax 0 (Rmin size ((x + size - b_bar_inf / 2) / (1 + a_bar_inf))) in
  let cost v := (x + size - v) ^ 2 + a_bar_inf * v ^ 2 + b_bar_inf * v in
  0 <= u <= size /\ u <= largest /\
  (forall v, 0 <= v <= size -> v <> u -> cost u < cost v) /\
  (always_defer_bound p psi d < psi -> size = psi -> x <= psi ->
   forall pi, optimal_policy pi -> pi x = u).
Proof. exact Fictitious.clamped_heuristic. Qed.

End ForEveryModel.

(** [objective] Under the printed objective, deferring half and then everything costs 7/4 a slot.
    The policy of Theorem 3.1 costs more, under either objective. *)
Theorem objective_as_printed : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  let printed v := if Rlt_dec 0 v then if Rlt_dec v psi then d else 0 else 0 in
  let half_then_all := following (fun x => if Rle_dec x 0 then psi / 2 else psi) in
  admissible half_then_all /\ charged_average printed half_then_all (7 / 4) /\
  7 / 4 < 1 / 2 + sqrt 2 /\
  forall pi, optimal_policy pi ->
    average_cost (following pi) (1 / 2 + sqrt 2) /\
    charged_average printed (following pi) (1 / 2 + sqrt 2).
Proof. exact StageErrata.printed_objective. Qed.

(** [renewal-law] The printed sum gives 1/8 for a cycle of two slots, whose chance is 1/4. *)
Theorem renewal_law_as_printed : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  let j := 2%nat in
  sum_f 1 (j - 1) (fun k => p ^ j * (1 - p) ^ (j - k)) = 1 / 8 /\ cycle_law j = 1 / 4.
Proof. exact StageErrata.printed_law. Qed.

(** [renewal-sum] The divisor is 0, though a cycle of three slots has the chance 1/4. The numerator
    is 0 too, so the last part holds whatever the inverse of 0 is taken to be. *)
Theorem renewal_sum_as_printed : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  1 - 2 * p = 0 /\ cycle_law 3 = 1 / 4 /\
  cycle_law 3 <> p * (1 - p) * ((1 - p) ^ 2 - p ^ 2) / (1 - 2 * p).
Proof. exact StageErrata.printed_sum. Qed.

(** [lemma-3.2] The first case applies, and x is theta, so the conclusion gives 0. But the least
    cost of deferring equals that of serving in full, so the printed definition gives 3/2. *)
Theorem lemma_3_2_as_printed : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 9 / 2 /\
  let a := 1 in let b := 0 in let x := 1 in
  let deferring u := (psi + x - u) ^ 2 + d + a * u ^ 2 + b * u in
  state x /\ Rmin psi (theta a b) <= a * psi + b / 2 /\ x = theta a b /\
  (forall u, minimiser deferring u <-> u = 3 / 2) /\ deferring (3 / 2) = (psi + x) ^ 2.
Proof. exact StageErrata.printed_tie. Qed.

(** [k-stage-recursion] With d as a factor the recursion gives 2 for J_0(0), which is 3. *)
Theorem k_stage_recursion_as_printed : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  forall V, stage_costs V ->
    let printed u := (psi + 0 - u) ^ 2 * d + p * V O u + (1 - p) * u ^ 2 in
    minimiser printed 1 /\ Rmin ((psi + 0) ^ 2 + p * V O 0) (printed 1) = 2 /\ V 1%nat 0 = 3.
Proof. exact StageErrata.printed_recursion. Qed.

(** [k-stage-quadratic] J_0 has two pieces, which meet at 1, and is no quadratic. *)
Theorem k_stage_quadratic_as_printed : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 9 / 2 /\
  forall V, stage_costs V ->
    (forall x, 0 <= x <= 1 -> V 1%nat x = (2 + x) ^ 2) /\
    (forall x, 1 <= x <= 2 -> V 1%nat x = (2 + x) ^ 2 / 2 + 9 / 2) /\
    ~ exists A B C, forall x, state x -> V 1%nat x = A * x ^ 2 + B * x + C.
Proof. exact StageErrata.printed_quadratic. Qed.

(** [one-stage-threshold] The hypothesis holds, and pi_1 is still 0 beyond the printed threshold. *)
Theorem one_stage_threshold_as_printed : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 9 / 2 /\
  let printed := Rmin (theta a_10 b_10) (theta a_11 b_11) in
  let actual := (sqrt 161 - 6) / 4 in
  psi ^ 2 <= 2 * d /\ 0 < printed < actual /\ actual < psi /\
  forall pi x, stage_policy 1 pi -> state x -> (pi x = 0 <-> x <= actual).
Proof. exact StageErrata.printed_threshold. Qed.

(** [one-stage-caps] Neither sum is psi. *)
Theorem one_stage_caps_as_printed : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  a_10 * psi + b_10 = 4 /\ a_11 * psi + b_11 = 5 / 2.
Proof. exact StageErrata.printed_caps. Qed.

(** [fictitious-equation] As printed, an empty system defers 4/3 whatever J' is, which is not the
    paper's policy. And the cost of the fictitious problem does not solve the printed equation. *)
Theorem fictitious_equation_as_printed : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  let printed J x u := (psi - u + x) ^ 2 + d + p * J psi + (1 - p) * u ^ 2 in
  (forall J u, minimiser (printed J 0) u <-> u = 4 / 3) /\
  line a_bar_inf b_bar_inf 0 = 2 * sqrt 2 - 2 /\ 2 * sqrt 2 - 2 < 4 / 3 /\
  forall J, solves bellman_fee_paid J -> ~ solves printed J.
Proof. exact StageErrata.printed_equation. Qed.

(** [heuristic-range] Two sizes are equally likely, and the hypothesis holds. In an empty system the
    small one defers less than nothing, and the large one more than the small size. *)
Theorem heuristic_range_as_printed : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  let printed size x := Rmin size ((x + size - b_bar_inf / 2) / (1 + a_bar_inf)) in
  let small := 1 / 5 in let large := 19 / 5 in
  always_defer_bound p psi d < psi /\ (small + large) / 2 = psi /\
  printed small 0 < 0 /\ small < printed large 0.
Proof. exact StageErrata.printed_heuristic. Qed.

(** * Part 5. The figures, and the excess cost of the approximate policy *)

From Deferlab Require Import FigureNotions.
From Deferlab Require FigureBorder FullLoad ExcessCost DeferralFalls RunStates FigureLaw FigureEnds
  FigureStatements.

Section ForEveryModel.
Context {M : model}.

(** The excess cost U - J of the approximate policy. It is 0 where Proposition 3.2 applies, and
    otherwise up to theta. Above theta the policy defers for ever, and the excess never rises. Its
    supremum, the limit at theta from above, is [worst]. The average cost is the optimal one. *)
Theorem approximate_excess_cost :
  let t := theta a_bar_inf b_bar_inf in
  let worst := p * ((d - always_defer_border p psi d) / (1 - p)) in
  t = sqrt ((1 + sqrt (1 - p)) * d) - sqrt (1 - p) * psi /\
  (exists U, cost_of_policy approximate_policy U) /\
  forall J U, solution J -> cost_of_policy approximate_policy U ->
    average_cost (following approximate_policy) (p * (1 - p) * J 0) /\
    (psi < never_defer_bound p psi d \/ always_defer_bound p psi d < psi ->
       forall x, state x -> U x = J x) /\
    (never_defer_bound p psi d <= psi <= always_defer_bound p psi d ->
       0 <= t /\
       (forall x, state x -> (x <= t -> U x = J x) /\ (t < x -> U x = plan_cost Forever x)) /\
       (forall x y, t < x <= y -> y <= psi -> 0 <= U y - J y <= U x - J x) /\
       (forall eps, 0 < eps -> exists delta, 0 < delta /\
          forall x, state x -> t < x < t + delta -> Rabs (U x - J x - worst) < eps) /\
       (t < psi -> is_lub (fun loss => exists x, state x /\ loss = U x - J x) worst)).
Proof. exact ExcessCost.excess_cost. Qed.

(** [figure-1-shapes] The optimal policy is 0 at first. It has one jump at p = 0.7, and three at
    p = 0.85, each up to a steeper line. *)
Theorem figure_1_shapes : forall pi, psi = 2 -> d = 1 -> optimal_policy pi ->
  (p = 1 / 2 ->
     always_defer_bound p psi d < psi /\ forall x, state x -> pi x = approximate_policy x) /\
  (p = 7 / 10 -> exists t, 43 / 100 < t < 45 / 100 /\ pi 0 = 0 /\ steepens_at pi 0 0 0 [t] /\
     theta a_bar_inf b_bar_inf < t /\ forall x, t < x <= psi -> pi x = approximate_policy x) /\
  (p = 17 / 20 -> exists t0 t1 t2,
     111 / 100 < t0 < 112 / 100 /\ 160 / 100 < t1 < 161 / 100 /\ 196 / 100 < t2 < 197 / 100 /\
     pi 0 = 0 /\ steepens_at pi 0 0 0 [t0; t1; t2]) /\
  forall x, state x -> pi x <= approximate_policy x.
Proof. exact FigureStatements.figure_1. Qed.

(** [pending-law] The share of the requests that find y_k. The y_k rise to the one fixed point. *)
Theorem pending_law : forall pi, optimal_policy pi \/ described_equilibrium pi -> 0 < pi 0 ->
  let y := run_state pi in
  (forall k, share_of_requests pi (fun x => if Req_EM_T x (y k) then true else false)
               ((1 - p) * p ^ k)) /\
  exists z, state z /\ (forall x, state x -> (pi x = x <-> x = z)) /\ Un_cv y z /\
    forall k, y k < y (S k) < z.
Proof. exact RunStates.pending_law. Qed.

(** [figure-3-values] The fixed point rounds to 1.2053 and is never reached. So do the y_k from y_9
    on, and no others. The share of the requests that find such a state is p^9. *)
Theorem figure_3_values : p = 17 / 20 -> psi = 2 -> d = 1 ->
  (forall pi past, optimal_policy pi -> pending (following pi) past = 0) /\
  forall pi, described_equilibrium pi ->
    let y := run_state pi in let off x := Rabs (x - 12053 / 10000) in
    (exists z, state z /\ pi z = z /\ off z < 1 / 20000 /\ Un_cv y z /\ forall k, y k < z) /\
    (forall k, off (y k) < 1 / 20000 <-> (9 <= k)%nat) /\
    share_of_requests pi (fun x => if Rlt_dec (off x) (1 / 20000) then true else false) (p ^ 9).
Proof.
  split; [now apply FigureLaw.optimum_stays_empty | now apply FigureLaw.equilibrium_settles].
Qed.

(** [figure-4-border] The true border. The last part is for p = 1. *)
Theorem figure_4_border : psi = 2 -> d = 1 ->
  let border := 1 - ((1 + sqrt 17) / 8) ^ 2 in
  5899 / 10000 < border < 59 / 100 /\
  (forall pi, optimal_policy pi ->
     (border <= p <-> pi 0 = 0) /\ (border <= p <-> average_cost (following pi) (p * psi ^ 2))) /\
  full_load_optimum (fun _ => 0) (psi ^ 2).
Proof.
  split; [exact FigureBorder.border_value | split; [| exact FullLoad.never_deferring_is_optimal]].
  intros. now apply FigureBorder.true_border.
Qed.

End ForEveryModel.

(** [deferral-falls-in-p] Of two models that differ only in p, the busier defers no more. *)
Theorem deferral_falls_in_p : forall calm busy : model,
  @psi calm = @psi busy -> @d calm = @d busy -> @p calm <= @p busy ->
  forall pi pi' x,
    @optimal_policy calm pi -> @optimal_policy busy pi' -> @state calm x -> pi' x <= pi x.
Proof. exact DeferralFalls.deferral_falls. Qed.

(** [figure-2-equilibria] Each equilibrium is one line. Between any two values of p in the figure,
    the equilibria are nearer to each other than the optimal policies are. *)
Theorem figure_2_equilibria : forall (M : model) optimal selfish,
  plotted_model -> optimal_policy optimal -> described_equilibrium selfish ->
  (x_inf < 0 /\ (forall x, state x -> selfish x = a_tilde_inf * x + b_tilde_inf) /\
   (p = 17 / 20 -> optimal 1 = 0 /\ 1 < selfish 1)) /\
  forall (M' : model) optimal' selfish', @plotted_model M' -> @p M <> @p M' ->
    @optimal_policy M' optimal' -> @described_equilibrium M' selfish' ->
    exists small large,
      @policy_distance M selfish selfish' small /\ @policy_distance M optimal optimal' large /\
      small < large.
Proof. exact FigureStatements.figure_2. Qed.

(** [figure-4-border] At p = 0.58 the optimal policy does defer, and costs less than p psi^2. *)
Theorem figure_4_border_as_printed : exists M : model, p = 58 / 100 /\ psi = 2 /\ d = 1 /\
  (exists pi, optimal_policy pi) /\
  forall pi, optimal_policy pi ->
    0 < pi 0 /\ exists c, average_cost (following pi) c /\ c < p * psi ^ 2.
Proof. exact FigureBorder.printed_border_fails. Qed.

(** [figure-4-ends] First p = 1, where the threshold is negative and the equilibrium is the line.
    Then the limits of the price of anarchy, at both ends. *)
Theorem figure_4_ends :
  (forall M : model, psi = 2 /\ d = 1 \/ psi = 5 / 2 /\ d = 3 / 2 ->
     let selfish x := a_tilde_limit 1 psi d * x + b_tilde_limit 1 psi d in
     nash_threshold 1 psi d < 0 /\ full_load_equilibrium selfish /\
     full_load_average (run_state selfish) (psi ^ 2 + d) /\
     full_load_optimum (fun _ => 0) (psi ^ 2) /\ (psi ^ 2 + d) / psi ^ 2 = 1 + d / psi ^ 2) /\
  forall eps, 0 < eps -> exists delta, 0 < delta /\
    forall M : model, psi = 2 /\ d = 1 \/ psi = 5 / 2 /\ d = 3 / 2 ->
      (exists ratio, price_of_anarchy ratio) /\
      forall ratio, price_of_anarchy ratio ->
        (p < delta -> Rabs (ratio - 1) < eps) /\
        (1 - delta < p -> Rabs (ratio - (1 + d / psi ^ 2)) < eps).
Proof. exact (conj FigureStatements.figure_4_at_full_load FigureEnds.ratio_limits). Qed.

(** The hypotheses on the figures can be met. Any parameters in range give a model, and every model
    has an optimal policy and a described equilibrium. *)
Theorem figure_instances :
  (forall p0 psi0 d0, 0 < p0 < 1 -> 0 < psi0 -> 0 < d0 ->
     exists M : model, p = p0 /\ psi = psi0 /\ d = d0 /\
       exists optimal selfish, optimal_policy optimal /\ described_equilibrium selfish) /\
  (exists (M : model) optimal selfish,
     optimal_policy optimal /\ 0 < optimal 0 /\ described_equilibrium selfish /\ 0 < selfish 0) /\
  exists M : model, never_defer_bound p psi d <= psi <= always_defer_bound p psi d /\
    theta a_bar_inf b_bar_inf < psi.
Proof. exact FigureStatements.figure_hypotheses. Qed.

(** * Part 6. The draft on a quadratic waiting cost *)

From Deferlab Require Import DraftNotions.
From Deferlab Require DraftSequences DraftControl DraftSizes DraftFigures DraftErrata.

Section ForEveryModel.
Context {M : model}.

(** [quadratic-lemma-1a], corrected: the sequence falls to its limit. *)
Theorem quadratic_lemma_1a :
  let a := a_star_limit p psi d in
  a = (d + sqrt (d ^ 2 + 4 * (1 + d - p))) / 2 /\
  (forall k, a_star (S k) < a_star k) /\ Un_cv a_star a.
Proof. exact DraftSequences.lemma_1a. Qed.

(** [quadratic-lemma-1b] *)
Theorem quadratic_lemma_1b :
  let a := a_star_limit p psi d in let b := b_star_limit p psi d in
  b = 2 * p * a * psi / (1 + a - p) /\ (forall k, b_star k < 2 * psi) /\ Un_cv b_star b.
Proof. exact DraftSequences.lemma_1b. Qed.

(** [quadratic-roots], corrected: with 4p these are the two solutions. The larger is the limit. *)
Theorem quadratic_roots :
  let root := sqrt ((d + 2) ^ 2 - 4 * p) in
  (forall a, 1 + a <> 0 /\ a = 1 + d - p / (1 + a) <-> a = (d + root) / 2 \/ a = (d - root) / 2) /\
  (d + root) / 2 = a_star_limit p psi d.
Proof. exact DraftSequences.roots. Qed.

(** [quadratic-lemma-2] No bound binds, and the rule is the policy of the k-stage problem. *)
Theorem quadratic_lemma_2 : forall k,
  let rule x := (x + psi - b_star k / 2) / (1 + a_star k) in
  (forall x, state x -> 0 < rule x < psi) /\
  policy_of_stage (fun u => d * u ^ 2) [(psi, p)] k (fun _ => rule).
Proof. exact DraftSizes.lemma_2. Qed.

(** [quadratic-lemma-3a] *)
Theorem quadratic_lemma_3a :
  let a := a_prime_limit p psi d in
  a = (2 + d - sqrt ((2 + d) ^ 2 - 2 * p)) / (2 * p) /\ Un_cv a_prime a /\ a < (1 + d / 2) / p.
Proof. exact DraftSequences.lemma_3a. Qed.

(** [quadratic-lemma-3b] *)
Theorem quadratic_lemma_3b :
  let a := a_prime_limit p psi d in let b := b_prime_limit p psi d in
  b = a * (2 - p) * psi / (1 - a * p) /\ Un_cv b_prime b.
Proof. exact DraftSequences.lemma_3b. Qed.

(** [quadratic-lemma-4] No bound binds, and each line is the only best response to the last. *)
Theorem quadratic_lemma_4 : forall k x, state x ->
  0 < a_prime (S k) * x + b_prime (S k) < psi /\
  forall u, minimiser (draft_agent_cost (fun y => a_prime k * y + b_prime k) x) u <->
            u = a_prime (S k) * x + b_prime (S k).
Proof. exact DraftSequences.lemma_4. Qed.

Section LinearQuadratic.
Import Control.

(** [quadratic-riccati] With the service [v] as the control, the step is linear and the costs are
    quadratic. The Riccati matrices hold the two sequences. Each step of the recursion is the
    minimum over all real controls, and the best control leaves what the draft's rule defers. *)
Theorem quadratic_riccati :
  (forall J x v, let y := (x, psi) in
     move y v = (x + psi - v, psi) /\
     draft_bellman J x (x + psi - v) =
       form Q y y + v ^ 2 + p * J (fst (move y v)) + (1 - p) * form H (move y v) (move y v)) /\
  forall k, let K := riccati k in
    (exists c, K = ((a_star k, b_star k / (2 * psi)), (b_star k / (2 * psi), c))) /\
    (forall y v, let cost := form Q y y + v ^ 2 + form K (move y v) (move y v) in
       form (stage_matrix K) y y <= cost /\
       (form (stage_matrix K) y y = cost <-> v = feedback K y)) /\
    forall x, fst (move (x, psi) (feedback K (x, psi))) = (x + psi - b_star k / 2) / (1 + a_star k).
Proof. exact DraftControl.riccati_form. Qed.

(** [quadratic-observable] Q is C^T C. The rows C and C A have rank 2, so two outputs determine the
    state. The columns B and A B have rank 1, and no control changes the second coordinate. *)
Theorem quadratic_observable :
  matrix_of (fun y z => dot C y * dot C z) = Q /\
  rank (C, times (transpose A) C) = 2%nat /\
  (forall y, dot C y = 0 -> dot C (times A y) = 0 -> y = (0, 0)) /\
  rank (transpose (B, times A B)) = 1%nat /\
  forall y v, snd (move y v) = snd y.
Proof. exact DraftControl.observable_not_controllable. Qed.

End LinearQuadratic.
End ForEveryModel.

(** [quadratic-lemma-1a] The second term is below the first. *)
Theorem quadratic_lemma_1a_as_printed : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  a_star 0 = 2 /\ a_star 1 = 11 / 6 /\ a_star 1 < a_star 0.
Proof. exact DraftErrata.second_term_is_lower. Qed.

(** [quadratic-roots] Neither printed number is a solution, and the larger is above the limit. *)
Theorem quadratic_roots_as_printed : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  let root := sqrt ((d + 2) ^ 2 - p) in
  (forall a, a = (d + root) / 2 \/ a = (d - root) / 2 -> a <> 1 + d - p / (1 + a)) /\
  a_star_limit p psi d < (d + root) / 2.
Proof. exact DraftErrata.roots_as_printed. Qed.

(** [quadratic-steady-state] At p = 1, psi = 2, d = 1 the fixed point does not round to 0.5231. *)
Theorem quadratic_steady_state_as_printed :
  1 / 20000 < Rabs (b_prime_limit 1 2 1 / (1 - a_prime_limit 1 2 1) - 5231 / 10000).
Proof. exact DraftFigures.steady_state_as_printed. Qed.

(** [quadratic-steady-state], corrected: the equilibrium settles at [y], which rounds to 0.5232. The
    least cost is psi^2, the equilibrium's is psi^2 + y^2, and their ratio rounds to 1.0684. *)
Theorem quadratic_steady_state :
  let a := a_prime_limit 1 2 1 in let b := b_prime_limit 1 2 1 in
  let selfish x := a * x + b in let y := b / (1 - a) in
  draft_equilibrium 1 2 1 selfish /\
  Un_cv (fun n => draft_pending selfish (repeat 1%nat n)) y /\
  52316 / 100000 < y < 52317 / 100000 /\ Rabs (y - 5232 / 10000) < 1 / 20000 /\
  least_cost_between (draft_problem 1 2 1) (2 ^ 2) (2 ^ 2) /\
  draft_average 1 2 1 selfish (2 ^ 2 + y ^ 2) /\
  Rabs ((2 ^ 2 + y ^ 2) / 2 ^ 2 - 10684 / 10000) < 1 / 20000.
Proof. exact DraftFigures.steady_state. Qed.

(** [quadratic-figures] At psi = 2 and d = 1 the two lines are optimal and an equilibrium, at p = 1
    too. From each drawn p to the next, the optimal policy falls at every state, and by more than
    the equilibrium moves at any. It is the steeper, and the ratio of the costs tends to 1. *)
Theorem quadratic_figures :
  let optimal p := quadratic_rule p 2 1 in
  let selfish p x := a_prime_limit p 2 1 * x + b_prime_limit p 2 1 in
  (forall p, 0 < p <= 1 ->
     (exists c, draft_optimal p 2 1 (optimal p) c) /\ draft_equilibrium p 2 1 (selfish p)) /\
  (forall p p', In (p, p') [(1 / 2, 85 / 100); (85 / 100, 1)] -> forall x, 0 <= x <= 2 ->
     optimal p' x < optimal p x /\
     forall y, 0 <= y <= 2 -> Rabs (selfish p y - selfish p' y) < optimal p x - optimal p' x) /\
  optimal 1 0 = 0 /\
  (forall p x y, In p [1 / 2; 85 / 100; 1] -> x < y ->
     selfish p y - selfish p x < optimal p y - optimal p x) /\
  forall eps, 0 < eps -> exists delta, 0 < delta /\ forall p, 0 < p < delta -> exists c c',
    draft_average p 2 1 (selfish p) c /\ draft_average p 2 1 (optimal p) c' /\
    least_cost_between (draft_problem p 2 1) c' c' /\ Rabs (c / c' - 1) < eps.
Proof. exact DraftFigures.figures. Qed.

Section SeveralSizes.
Import Algorithm1.

(** [quadratic-algorithm-1] As printed, six rounds do not give the policy of the 6-stage problem.
    The claim's middle size is 2. Here [psi] is the largest size. *)
Theorem quadratic_algorithm_1_as_printed : exists M : model, p = 9 / 10 /\ psi = 3 /\ d = 1 /\
  let demands := [(1, 2 / 10); (3, 7 / 10)] in
  let printed := policy AddToB demands 6 in let corrected := policy AddToA demands 6 in
  size_mixture demands /\
  policy_of_stage (fun u => d * u ^ 2) demands 6 corrected /\
  ~ policy_of_stage (fun u => d * u ^ 2) demands 6 printed /\
  2413 / 10000 < printed 3 0 < 2414 / 10000 /\ 3425 / 10000 < corrected 3 0 < 3426 / 10000 /\
  22354 / 10000 < printed 3 3 < 22355 / 10000 /\ 14457 / 10000 < corrected 3 3 < 14458 / 10000.
Proof. exact DraftErrata.algorithm_as_printed. Qed.

(** [quadratic-algorithm-1], for any sizes. As printed it is value iteration for the linear waiting
    cost. Corrected, k rounds give the policy of the k-stage problem. The coefficients at each state
    then converge, but no table repeats. The policies tend to the optimal one. *)
Theorem quadratic_algorithm_1 : forall (M : model) demands, size_mixture demands ->
  (forall k, policy_of_stage (fun u => d * u) demands k (policy AddToB demands k)) /\
  (forall k, policy_of_stage (fun u => d * u ^ 2) demands k (policy AddToA demands k)) /\
  (forall x, 0 <= x < psi -> exists a b,
     Un_cv (fun k => fst (coefficients_at (after_rounds AddToA demands k) x)) a /\
     Un_cv (fun k => snd (coefficients_at (after_rounds AddToA demands k) x)) b) /\
  (forall k m, (k < m)%nat -> after_rounds AddToA demands k <> after_rounds AddToA demands m) /\
  (exists pi, optimal_for_sizes demands pi) /\
  forall pi size x, optimal_for_sizes demands pi -> In size (map fst demands) -> state x ->
    Un_cv (fun k => policy AddToA demands k size x) (pi size x).
Proof. exact @DraftErrata.algorithm. Qed.

End SeveralSizes.

(** [quadratic-two-sizes] The optimal policies when the size 3 comes often, and when seldom.
    The size 3 defers more than the size 1, and so something at every state. The size 1 reaches its
    cap in the second case only. In the first, it defers no more, and the size 3 defers less. *)
Theorem quadratic_two_sizes : forall M : model, p = 9 / 10 -> psi = 3 -> d = 1 ->
  let heavy := [(1, 2 / 10); (3, 7 / 10)] in let light := [(1, 7 / 10); (3, 2 / 10)] in
  (exists pi, optimal_for_sizes heavy pi) /\ (exists pi, optimal_for_sizes light pi) /\
  forall often seldom, optimal_for_sizes heavy often -> optimal_for_sizes light seldom ->
    seldom 1 3 = 1 /\ forall x, state x ->
      0 <= often 1 x < often 3 x /\ 0 <= seldom 1 x < seldom 3 x /\
      often 1 x < 1 /\ seldom 1 x <= 1 /\
      often 1 x <= seldom 1 x /\ often 3 x < seldom 3 x.
Proof. exact @DraftSizes.two_sizes. Qed.

(** * Part 7. The linear waiting cost *)

From Deferlab Require Import LinearNotions.
From Deferlab Require LinearClaims.

Section ForEveryModel.
Context {M : model}.

(** [linear-optimum] The Bellman equation has exactly one bounded solution, and each state has one
    best action. That policy has no jump. For c < 0 it follows plan n between two borders, and from
    there a run of requests defers exactly n times. Each plan meets the next, which is steeper. *)
Theorem linear_optimum :
  let c := linear_drift in let s := sqrt (1 - p) in let border := linear_border in
  ((exists J, solves linear_bellman J) /\
   forall J J' x, solves linear_bellman J -> solves linear_bellman J' -> state x -> J x = J' x) /\
  exists pi, only_linear_optimum pi /\
    (forall x y, state x -> state y -> x <= y -> 0 <= pi y - pi x <= y - x) /\
    (0 <= c -> forall x, pi x = (x + c / s) / (1 + s)) /\
    (c < 0 ->
       (forall x, 0 <= x <= - c -> pi x = 0) /\
       border 0%nat = 0 /\ border 1%nat = - c /\ (exists n, psi < border n) /\
       forall n, border n < border (S n) /\
         (forall x, border n <= x <= border (S n) -> pi x = linear_plan n x) /\
         (forall x k, border n < x <= border (S n) -> (0 < Nat.iter (S k) pi x <-> (k < n)%nat)) /\
         linear_plan n (border (S n)) = linear_plan (S n) (border (S n)) /\
         forall x y, x < y ->
           linear_plan n y - linear_plan n x < linear_plan (S n) y - linear_plan (S n) x).
Proof. exact LinearClaims.optimum_claim. Qed.

(** [linear-optimum] The least average cost of any schedule. One that follows the optimal policy
    attains it. *)
Theorem linear_average_cost :
  let P := linear_problem in
  let cost := p * (psi ^ 2 - Rmax 0 linear_drift ^ 2 / ((1 - p) * (1 + sqrt (1 - p)))) in
  well_posed P /\
  forall pi, only_linear_optimum pi ->
    least_cost_between P cost cost /\
    exists unserved, allowed P unserved /\ costs_at_most P unserved cost /\
      forall past, backlog unserved (1%nat :: past) = pi (backlog unserved past).
Proof. exact LinearClaims.average_cost_claim. Qed.

(** [linear-equilibrium] For m >= 0 the line is an equilibrium. For m < 0 there is one too, and all
    of them start with the same three pieces. They jump up at [jump] if that is below psi. If it is
    not, the first two pieces are an equilibrium with no jump. *)
Theorem linear_equilibrium :
  let m := (2 - p) * psi - d in let a := a_tilde_inf in
  let jump := - m * (3 + sqrt (4 - p / 2)) in
  (0 <= m -> is_linear_equilibrium (fun x => a * (x + m / (1 - a * p)))) /\
  (m < 0 ->
     (exists pi, is_linear_equilibrium pi) /\
     (psi <= jump -> is_linear_equilibrium (fun x => Rmax 0 (x + m) / 4)) /\
     forall pi, is_linear_equilibrium pi ->
       (forall x, state x ->
          pi x <= Rmax 0 (x + m) /\
          (x <= - m -> pi x = 0) /\
          (- m <= x < jump -> pi x = (x + m) / 4) /\
          (jump < x < jump - m -> pi x = (x + m + p * m / 4) / (4 - p / 2))) /\
       exists gap, 0 < gap /\ forall x y, state x -> state y -> x < jump < y -> pi x + gap <= pi y).
Proof. exact LinearClaims.equilibrium_claim. Qed.

End ForEveryModel.

(** [linear-equilibrium] A model with -psi < m < 0 in which no equilibrium has a jump. *)
Theorem linear_equilibrium_without_jump : exists M : model, p = 17 / 20 /\ psi = 2 /\ d = 3 /\
  - psi < (2 - p) * psi - d < 0 /\
  forall pi x, is_linear_equilibrium pi -> state x -> pi x = Rmax 0 (x - 7 / 10) / 4.
Proof. exact LinearClaims.cascade_without_jump. Qed.

(** Each case of [linear_optimum] and [linear_equilibrium] occurs. *)
Theorem linear_instances :
  (exists M : model, 0 <= linear_drift /\ 0 <= (2 - p) * psi - d) /\
  (exists M : model, linear_drift < 0 /\ linear_border 3 < psi) /\
  (exists M : model, let m := (2 - p) * psi - d in m < 0 /\ - m * (3 + sqrt (4 - p / 2)) < psi) /\
  (exists M : model, let m := (2 - p) * psi - d in m < 0 /\ psi <= - m * (3 + sqrt (4 - p / 2))).
Proof. exact LinearClaims.linear_cases_occur. Qed.

(** * Part 8. Deadlines and bursts *)

From Deferlab Require Import DeadlineNotions.
From Deferlab Require DeadlineTotals DeadlineInstance DeadlineOrder DeadlineTwoSlots
  DeadlineFreeWaiting DeadlineFraction DeadlineSuffices DeadlineMonotone.

Section ForEveryModel.
Context {M : model}.

(** [deadline-monotone] A schedule that meets a deadline meets each longer one at the same cost.
    Under each waiting cost the least costs exist, and fall from p psi^2 to that with no
    deadline. *)
Theorem deadline_monotone :
  (forall P L limit unserved, well_posed P -> deadline P = Some L ->
     match limit with Some longer => (L <= longer)%nat | None => True end -> allowed P unserved ->
     allowed (with_deadline P limit) unserved /\
     forall n, mean_cost (with_deadline P limit) unserved n = mean_cost P unserved n) /\
  forall kind, let P := one_size_problem p p psi kind d in exists g g_none,
    (forall L, (1 <= L)%nat -> least_cost (P (Some L)) (g L)) /\ least_cost (P None) g_none /\
    g 1%nat = p * psi ^ 2 /\ (forall L L', (1 <= L <= L')%nat -> g_none <= g L' <= g L) /\
    Un_cv g g_none.
Proof.
  exact (conj DeadlineMonotone.longer_deadline_same_cost DeadlineMonotone.least_costs_fall).
Qed.

(** [deadline-free-waiting] At the price 0 no schedule costs less than (p psi)^2, even with no
    deadline. Even spreading costs p (1 - p) psi^2 / L more, so the least costs tend to that
    floor. *)
Theorem deadline_free_waiting : forall kind, let P := one_size_problem p p psi kind 0 in
  (forall limit unserved, limit <> Some O -> allowed (P limit) unserved ->
     costs_at_least (P limit) unserved ((p * psi) ^ 2)) /\
  exists g, Un_cv g ((p * psi) ^ 2) /\ forall L, (1 <= L)%nat ->
    let spread := (p * psi) ^ 2 + p * (1 - p) * psi ^ 2 / INR L in
    runs_at (P (Some L)) (even_spreading (P (Some L)) L) spread /\
    least_cost (P (Some L)) (g L) /\ (p * psi) ^ 2 <= g L <= spread.
Proof. exact DeadlineFreeWaiting.free_waiting_costs. Qed.

(** [deadline-two] At two slots TJ - J is the constant (1 - p) J(0), for the paper's J. The least
    cost over all schedules is the paper's, and the paper's policy attains it. *)
Theorem deadline_two : forall J, solution J ->
  let P := one_size_problem p p psi FixedFee d (Some 2%nat) in
  (forall recent x, state x -> operator_gives P 2 (fun _ => J) recent x (J x + (1 - p) * J 0)) /\
  least_cost P (p * (1 - p) * J 0) /\
  forall pi, optimal_policy pi -> runs_at P (deferring pi) (p * (1 - p) * J 0).
Proof. exact DeadlineTwoSlots.two_slots_is_the_paper. Qed.

(** [bursts-reduction] At two slots an idle slot leaves no work, and so nothing to decide. Whatever
    the chance [p0] after it, the operator minimises the paper's objective, and the optimal policy
    and the equilibria are the paper's. Under any policy a request costs the same [c] as in the
    paper. *)
Theorem bursts_reduction : forall p0, 0 <= p0 <= 1 ->
  let P := one_size_problem p0 p psi FixedFee d (Some 2%nat) in let share := p0 / (1 - p + p0) in
  (forall unserved past, feasible P unserved -> backlog unserved (O :: past) = 0) /\
  (forall J, solution J ->
     (forall recent x, state x ->
        operator_gives P 2 (fun _ => J) recent x (J x + (1 - p) * J 0) /\
        forall u, state u ->
          request_then P 2 (fun _ => J) recent x 1 [u; 0] = bellman J x u + (1 - p) * J 0) /\
     least_cost P (share * ((1 - p) * J 0)) /\
     forall pi, optimal_policy pi -> runs_at P (deferring pi) (share * ((1 - p) * J 0))) /\
  (forall pi,
     (forall past x, state x -> minimiser (request_bill P pi past x) (pi x)) <-> equilibrium pi) /\
  (forall pi, (forall x, state x -> state (pi x)) ->
     exists c, average_cost (following pi) (p * c) /\ runs_at P (deferring pi) (share * c)) /\
  Un_cv (busy_share P) share.
Proof. exact DeadlineTwoSlots.bursts_at_two_slots. Qed.

(** [deadline-suffices] With no deadline, some optimal schedule keeps the backlog within K, and
    serves at least m in each slot that leaves work. It meets each deadline from 1 + K/m on, and is
    optimal there too, at the same cost. *)
Theorem deadline_suffices : forall kind,
  let P := one_size_problem p p psi kind d in
  let m := match kind with
           | FixedFee => sqrt (d / 3) | LinearCost => d / 2 | QuadraticCost => p * d * psi / (1 + d)
           end in
  0 < m /\ exists g K unserved,
    least_cost (P None) g /\ runs_at (P None) unserved g /\
    (forall past, backlog unserved past <= K) /\
    (forall a past, 0 < backlog unserved (a :: past) ->
       m <= backlog unserved past + work (P None) a - backlog unserved (a :: past)) /\
    (exists L, 1 + K / m <= INR L) /\
    forall L, 1 + K / m <= INR L -> least_cost (P (Some L)) g /\ runs_at (P (Some L)) unserved g.
Proof. exact DeadlineSuffices.finite_deadline_suffices. Qed.

End ForEveryModel.

(** [deadline-86-45] The schedule with five amounts of pending work meets each deadline from three
    slots on, and costs 86/45. No schedule costs less, even with no deadline. *)
Theorem deadline_86_45 : exists unserved,
  (forall past, backlog unserved past = nth (rung past) [0; 5 / 6; 4 / 3; 5 / 3; 2] 0) /\
  forall limit, match limit with Some L => (3 <= L)%nat | None => True end ->
    let P := one_size_problem (1 / 2) (1 / 2) 2 FixedFee 1 limit in
    runs_at P unserved (86 / 45) /\ least_cost P (86 / 45).
Proof. exact DeadlineFraction.cost_is_fraction. Qed.

(** [deadline-state] Where the total decides, serving the same totals oldest first costs no more in
    any slot. Under a deadline, Bellman inequalities on the reduced state then bound the cost of
    every schedule from below, and that of a schedule which looks only at that state from above. *)
Theorem deadline_state : forall P, well_posed P -> total_decides P ->
  (forall unserved, allowed P unserved ->
     exists ordered, allowed P ordered /\ serves_oldest_first P ordered /\
       (forall past, backlog ordered past = backlog unserved past) /\
       (forall past, slot_cost P ordered past <= slot_cost P unserved past) /\
       forall n, mean_cost P ordered n <= mean_cost P unserved n) /\
  forall L J, deadline P = Some L -> (2 <= L)%nat ->
    (exists bound, forall recent x, reduced_state P L recent x -> - bound <= J recent x <= bound) ->
    (forall low, bellman_floor P L J low ->
       forall unserved, allowed P unserved -> costs_at_least P unserved low) /\
    forall rule high, bellman_ceiling P L J rule high ->
      exists unserved, allowed P unserved /\ serves_oldest_first P unserved /\
        (forall a past,
           backlog unserved (a :: past) = rule (last_arrivals L past) (backlog unserved past) a) /\
        costs_at_most P unserved high.
Proof.
  split; [now apply DeadlineTotals.oldest_first_is_best |].
  now apply DeadlineTotals.reduced_state_suffices.
Qed.

(** [deadline-state] With two sizes and a fixed fee, some schedule costs less than every one that
    serves the oldest first. *)
Theorem deadline_state_other_order :
  let P := {| after_idle := 1 / 2; after_busy := 1 / 2;
              sizes := [(2, 1 / 100); (1 / 200, 99 / 100)];
              deadline := Some 3%nat; waiting := FixedFee; price := 1 / 10 |} in
  well_posed P /\
  (exists unserved, allowed P unserved /\ costs_at_most P unserved (78 / 10000)) /\
  (exists unserved, allowed P unserved /\ serves_oldest_first P unserved) /\
  forall unserved, allowed P unserved -> serves_oldest_first P unserved ->
    costs_at_least P unserved (79 / 10000).
Proof. exact DeadlineOrder.order_matters. Qed.

(** The hypotheses of [deadline_state] can be met, with equal bounds. *)
Theorem deadline_instances :
  let P := one_size_problem (1 / 2) (1 / 2) 2 FixedFee 20 (Some 2%nat) in
  well_posed P /\ total_decides P /\ exists J rule,
    (exists bound, forall recent x, reduced_state P 2 recent x -> - bound <= J recent x <= bound) /\
    bellman_floor P 2 J 2 /\ bellman_ceiling P 2 J rule 2.
Proof. exact DeadlineInstance.reduced_inequalities_can_be_met. Qed.

(** * Part 9. Certificates, and the bounds for several sizes *)

From Deferlab Require Import CertificateNotions.
From Deferlab Require Checker Soundness BellmanBounds RequestBounds CertificateInstances.

(** A certificate that the checker accepts is true. No schedule of its problem costs less than its
    lower bound, and its own rules cost at most its upper bound. What [Checker.accepts] computes
    need not be read: proofs/recheck runs it on a file. *)
Theorem certificate_sound : forall c : certificate, Checker.accepts c = true ->
  let P := certified_problem c in
  let low := Q2R (cert_low c) in
  let high := Q2R (cert_high c) in
  well_posed P /\
  (forall unserved, allowed P unserved -> costs_at_least P unserved low) /\
  allowed P (certified_schedule c) /\ costs_at_most P (certified_schedule c) high /\
  least_cost_between P low high.
Proof. exact Soundness.certificate_sound. Qed.

(** The checker accepts the example of docs/certificate-format.md, and a certificate whose schedule
    defers. It rejects that example with a false lower bound, and with a false upper one. *)
Theorem certificate_instances :
  (exists c, Checker.accepts c = true /\ Q2R (cert_low c) = 2 /\ Q2R (cert_high c) = 2) /\
  (exists c, Checker.accepts c = true /\ Q2R (cert_low c) = 3 / 2 /\ Q2R (cert_high c) = 31 / 20 /\
     certified_schedule c [1%nat] O = 5 / 6) /\
  (exists c, Checker.accepts c = false /\ least_cost_between (certified_problem c) 2 2 /\
     2 < Q2R (cert_low c) <= Q2R (cert_high c)) /\
  (exists c, Checker.accepts c = false /\ least_cost_between (certified_problem c) 2 2 /\
     Q2R (cert_low c) <= Q2R (cert_high c) < 2).
Proof. exact CertificateInstances.certificate_instances. Qed.

(** Under any deadline, and for any bounded J, no schedule costs less than inf (T J - J). A rule
    costs at most the supremum of its own T J - J. Here T steps by one slot. *)
Theorem bellman_bounds : forall P (J : history -> R -> R), well_posed P -> deadline P <> None ->
  (exists bound, forall past x, can_be_pending P past x -> - bound <= J past x <= bound) ->
  (forall low,
     (forall rule past x, can_be_pending P past x -> rule_fits P rule past x ->
        low <= bellman_gain P J rule past x) ->
     forall unserved, allowed P unserved -> costs_at_least P unserved low) /\
  (forall rule high, total_decides_waiting P ->
     (forall past x, can_be_pending P past x ->
        rule_fits P rule past x /\ bellman_gain P J rule past x <= high) ->
     allowed P (rule_schedule P rule) /\ costs_at_most P (rule_schedule P rule) high).
Proof. exact BellmanBounds.bellman_bounds. Qed.

(** [sizes-optimum] The solver's bounds at two slots, with any sizes and each waiting cost. For any
    bounded J, no schedule costs less than p inf (T J - J), and a policy costs at most p times the
    supremum of its own T J - J. Here T steps from one request to the next, and p is
    [after_busy P]. *)
Theorem sizes_optimum : forall P (J : R -> R),
  well_posed P -> deadline P = Some 2%nat -> after_idle P = after_busy P ->
  (exists bound, forall x, 0 <= x <= largest_size P -> - bound <= J x <= bound) ->
  (forall low,
     (forall x defer, 0 <= x <= largest_size P -> deferrals_fit P defer ->
        low <= request_gain P J x defer) ->
     forall unserved, allowed P unserved -> costs_at_least P unserved (after_busy P * low)) /\
  (forall policy high,
     (forall x, 0 <= x <= largest_size P ->
        deferrals_fit P (policy x) /\ request_gain P J x (policy x) <= high) ->
     allowed P (policy_schedule P policy) /\
     costs_at_most P (policy_schedule P policy) (after_busy P * high)).
Proof. exact RequestBounds.request_bounds. Qed.

(** The hypotheses of [bellman_bounds], and those of [sizes_optimum], can be met. *)
Theorem bellman_bounds_instances :
  (exists P J rule,
     well_posed P /\ deadline P <> None /\ total_decides_waiting P /\
     (exists bound, forall past x, can_be_pending P past x -> - bound <= J past x <= bound) /\
     forall past x, can_be_pending P past x ->
       (forall other, rule_fits P other past x -> 3 / 2 <= bellman_gain P J other past x) /\
       rule_fits P rule past x /\ bellman_gain P J rule past x <= 31 / 20) /\
  exists P J policy low high,
    well_posed P /\ deadline P = Some 2%nat /\ after_idle P = after_busy P /\
    length (sizes P) = 2%nat /\
    (exists bound, forall x, 0 <= x <= largest_size P -> - bound <= J x <= bound) /\
    (forall x defer, 0 <= x <= largest_size P -> deferrals_fit P defer ->
       low <= request_gain P J x defer) /\
    (forall x, 0 <= x <= largest_size P ->
       deferrals_fit P (policy x) /\ request_gain P J x (policy x) <= high) /\ 0 < low.
Proof.
  exact (conj CertificateInstances.bellman_bounds_instance
              CertificateInstances.request_bounds_instance).
Qed.
