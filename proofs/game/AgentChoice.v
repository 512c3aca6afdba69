(** The cost with which an agent compares a deferral, and the least cost of the last agent. *)

From Deferlab Require Import Basics GameSequences Equilibria Instances StaircaseNotions GameNotions.

Section AgentChoice.
Context {M : model}.

Lemma least_value_is f u c : minimiser f u -> (least_value f c <-> c = f u).
Proof.
  intros Hu. split; [| now exists u].
  intros (v & Hv & ->). apply Rle_antisym; [apply Hv, Hu | apply Hu, Hv].
Qed.

(** * The condition for an equilibrium *)

Lemma deferring_cost_spec pi x u : state u ->
  0 < u /\ deferring_cost pi x u = agent_cost pi x u \/
  u = 0 /\ deferring_cost pi x u = psi * (psi + x) + d /\ agent_cost pi x u = psi * (psi + x).
Proof.
  intros Hu. unfold deferring_cost, agent_cost.
  destruct (zero_or_positive u Hu) as [-> | ?]; [rewrite fee_zero | rewrite fee_positive]; lra.
Qed.

(** With the cost of serving in full as the bar, the condition describes exactly the equilibria
    that keep the rule for ties. *)
Lemma mended_condition pi :
  defers_when_below (fun x => psi * (psi + x)) pi <-> equilibrium pi /\ keeps_tie_rule pi.
Proof.
  ranges. split.
  - intros Hpi.
    enough (Hall : forall x, state x -> minimiser (agent_cost pi x) (pi x) /\
                     (0 < pi x -> agent_cost pi x (pi x) < agent_cost pi x 0))
      by (split; intros x Hx; now apply Hall).
    intros x Hx. destruct (Hpi x Hx) as [Hdefer Hserve]. rewrite cost_in_full.
    destruct (classic (exists u, state u /\ deferring_cost pi x u < psi * (psi + x))) as [Hw | Hw].
    + destruct (Hdefer Hw) as [Hown Hmin]. destruct Hw as (w & Hw & ?). pose proof (Hmin w Hw).
      pose proof (deferring_cost_spec pi x _ Hown). split; [split; [assumption |] | lra].
      intros u Hu. specialize (Hmin u Hu). pose proof (deferring_cost_spec pi x u Hu). lra.
    + rewrite (Hserve Hw). split; [split; [apply state_zero |] | lra]. intros u Hu.
      assert (~ deferring_cost pi x u < psi * (psi + x)) by eauto.
      pose proof (deferring_cost_spec pi x u Hu). rewrite cost_in_full. lra.
  - intros [Hpi Hrule] x Hx. destruct (Hpi x Hx) as [Hown Hmin]. specialize (Hrule x Hx).
    rewrite cost_in_full in Hrule. pose proof (deferring_cost_spec pi x _ Hown). split.
    + intros (w & Hw & ?). pose proof (Hmin w Hw). pose proof (deferring_cost_spec pi x w Hw).
      split; [assumption |]. intros u Hu. specialize (Hmin u Hu).
      pose proof (deferring_cost_spec pi x u Hu). lra.
    + intros None. assert (~ deferring_cost pi x (pi x) < psi * (psi + x)) by eauto. lra.
Qed.

(** Any equilibrium follows that comparison, but for a tie. *)
Lemma equilibrium_compares pi x : equilibrium pi -> state x ->
  ((exists u, state u /\ deferring_cost pi x u < psi * (psi + x)) -> 0 < pi x) /\
  ((forall u, state u -> psi * (psi + x) < deferring_cost pi x u) -> pi x = 0).
Proof.
  ranges. intros Hpi Hx. destruct (Hpi x Hx) as [Hown Hmin].
  pose proof (deferring_cost_spec pi x _ Hown). split.
  - intros (u & Hu & ?). specialize (Hmin u Hu). pose proof (deferring_cost_spec pi x u Hu). lra.
  - intros Hdear. specialize (Hdear _ Hown). specialize (Hmin 0 state_zero).
    rewrite cost_in_full in Hmin. lra.
Qed.

(** From [x_inf] on, the line leads to states at which the successor follows it. *)
Lemma cost_above_threshold x : x_inf < nash_line x -> state x ->
  2 * a_tilde_inf * (agent_cost threshold_policy x (nash_line x) - psi * (psi + x)) =
  2 * a_tilde_inf * d - nash_line x ^ 2.
Proof.
  intros ? ?. apply cost_on_line; [assumption |]. unfold threshold_policy.
  destruct (Rle_dec _ _); lra.
Qed.

Lemma threshold_keeps_rule :
  x_inf <= b_tilde_inf / (1 - a_tilde_inf) -> keeps_tie_rule threshold_policy.
Proof.
  destruct a_inf_spec as (? & _). intros Hlow x Hx. rewrite cost_in_full.
  unfold threshold_policy at 1 3. destruct (Rle_dec x x_inf); [lra |]. intros Hpos.
  destruct (x_inf_spec x) as [Hspec _]; [lra |].
  assert (Hstays : x_inf < nash_line x).
  { pose proof (div_lt b_tilde_inf (1 - a_tilde_inf) x_inf).
    assert (x_inf * (1 - a_tilde_inf) <= b_tilde_inf) by lra. unfold nash_line. nra. }
  pose proof (cost_above_threshold x Hstays Hx).
  assert (2 * a_tilde_inf * d < nash_line x ^ 2) by lra. nra.
Qed.

(** An agent at a positive [x_inf] is indifferent, and so fails the printed condition. *)
Lemma printed_condition_fails : 0 < x_inf < b_tilde_inf / (1 - a_tilde_inf) ->
  equilibrium threshold_policy /\ keeps_tie_rule threshold_policy /\
  state x_inf /\ threshold_policy x_inf = 0 /\
  least_value (deferring_cost threshold_policy x_inf) (psi * (psi + x_inf)) /\
  forall c, 0 <= c -> psi * (psi + x_inf) < (psi + x_inf) ^ 2 + c /\
    ~ defers_when_below (fun x => (psi + x) ^ 2 + c) threshold_policy.
Proof.
  ranges. destruct a_inf_spec as (? & _). intros [Hpos Hlow].
  pose proof (threshold_equilibrium (Rlt_le _ _ Hlow)) as Hpi.
  split; [assumption |]. split; [apply threshold_keeps_rule; lra |].
  rewrite lt_div in Hlow by lra.
  assert (Hx : state x_inf) by (rewrite b_by_a in Hlow; unfold state; nra).
  assert (Hzero : threshold_policy x_inf = 0).
  { unfold threshold_policy. destruct (Rle_dec _ _); lra. }
  pose proof (line_inside _ Hx). assert (Hu : state (nash_line x_inf)) by (unfold state; lra).
  assert (Htie : deferring_cost threshold_policy x_inf (nash_line x_inf) = psi * (psi + x_inf)).
  { destruct (deferring_cost_spec threshold_policy x_inf _ Hu) as [[_ ->] | ?]; [| lra].
    assert (Hstays : x_inf < nash_line x_inf) by (unfold nash_line; lra).
    pose proof (cost_above_threshold x_inf Hstays Hx).
    assert (2 * a_tilde_inf * d = nash_line x_inf ^ 2) by (destruct (x_inf_spec x_inf); lra).
    apply (Rmult_eq_reg_l (2 * a_tilde_inf)); lra. }
  do 2 (split; [assumption |]). split.
  - exists (nash_line x_inf). split; [split |]; auto. intros v Hv.
    destruct (Hpi _ Hx) as [_ Hmin]. specialize (Hmin v Hv). rewrite Hzero, cost_in_full in Hmin.
    pose proof (deferring_cost_spec threshold_policy x_inf v Hv). lra.
  - intros c Hc. assert (psi * (psi + x_inf) < (psi + x_inf) ^ 2 + c) by (clear - Hc Hx Hpos;
      destruct Hx; nra).
    split; [assumption |]. intros Hprinted. destruct (Hprinted _ Hx) as [[_ Hmin] _].
    + exists (nash_line x_inf). split; [assumption | lra].
    + specialize (Hmin _ Hu). rewrite Hzero in Hmin.
      pose proof (deferring_cost_spec threshold_policy x_inf 0 state_zero). lra.
Qed.

(** * The last agent *)

Lemma last_deferral x : state x ->
  minimiser (fun u => (psi - u) * (psi - u + x) + u ^ 2 + d) ((2 * psi + x) / 4).
Proof.
  intros [? ?]. split; [unfold state; lra |]. intros u _.
  pose proof (square_nonneg (4 * u - 2 * psi - x)). lra.
Qed.

Lemma first_stage x : state x ->
  let deferring := psi * (psi + x) + d - (2 * psi + x) ^ 2 / 8 in
  least_value (fun u => (psi - u) * (psi - u + x) + u ^ 2 + d) deferring /\
  least_value (last_agent_cost x) (Rmin (psi * (psi + x)) deferring).
Proof.
  ranges. intros Hx deferring. destruct (last_deferral x Hx) as [Hbest Hmin]. split.
  { apply (least_value_is _ _ _ (last_deferral x Hx)). unfold deferring. field. }
  assert (Hzero : last_agent_cost x 0 = psi * (psi + x)).
  { unfold last_agent_cost. rewrite fee_zero. ring. }
  assert (Hline : last_agent_cost x ((2 * psi + x) / 4) = deferring).
  { unfold last_agent_cost, deferring. rewrite fee_positive by (destruct Hx; lra). field. }
  assert (Hall : forall u, state u ->
    last_agent_cost x u = psi * (psi + x) \/ deferring <= last_agent_cost x u).
  { intros u Hu. destruct (zero_or_positive u Hu) as [-> | ?]; [now left | right].
    specialize (Hmin u Hu). unfold last_agent_cost, deferring. rewrite fee_positive; lra. }
  unfold Rmin. destruct (Rle_dec _ _); [exists 0 | exists ((2 * psi + x) / 4)];
    (split; [split |]); auto using state_zero; intros u Hu; specialize (Hall u Hu); lra.
Qed.

End AgentChoice.

Lemma condition_counterexample : exists M : model, p = 17 / 20 /\ psi = 2 /\ d = 5 / 2 /\
  equilibrium threshold_policy /\ keeps_tie_rule threshold_policy /\
  state x_inf /\ threshold_policy x_inf = 0 /\
  least_value (deferring_cost threshold_policy x_inf) (psi * (psi + x_inf)) /\
  forall c, 0 <= c -> psi * (psi + x_inf) < (psi + x_inf) ^ 2 + c /\
    ~ defers_when_below (fun x => (psi + x) ^ 2 + c) threshold_policy.
Proof.
  choose_model (17 / 20) 2 (5 / 2). do 3 (split; [assumption |]). apply printed_condition_fails.
  destruct a_inf_spec as (? & Hfix & _). rewrite Ep in Hfix.
  assert (284 / 1000 < a_tilde_inf < 285 / 1000) by (split; nra).
  assert (0 < x_inf < 6 / 5).
  { split; apply x_inf_spec; unfold nash_line; rewrite b_by_a, Epsi, ?Ed; nra. }
  split; [lra |]. apply lt_div; [lra |]. rewrite b_by_a, Epsi. nra.
Qed.

Lemma first_stage_counterexample : exists M : model, p = 1 / 2 /\ psi = 2 /\ d = 1 /\
  exists deferring, least_value (fun u => (psi - u) * (psi - u + 0) + u ^ 2 + d) deferring /\
    psi * (psi + 0) * deferring = 12 /\ last_agent_cost 0 0 = 4 /\
    ~ least_value (last_agent_cost 0) (psi * (psi + 0) * deferring).
Proof.
  choose_model (1 / 2) 2 1. do 3 (split; [assumption |]).
  eexists. split; [apply (first_stage 0 state_zero) |].
  assert (Hfull : last_agent_cost 0 0 = 4) by (unfold last_agent_cost; rewrite fee_zero, Epsi; lra).
  rewrite Epsi, Ed. split; [lra | split; [assumption |]].
  intros (u & [_ Hmin] & ?). specialize (Hmin 0 state_zero). lra.
Qed.
