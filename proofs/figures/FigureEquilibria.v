(** The equilibria of Figure 2, and how far they and the optimal policies move with p. *)

From Deferlab Require Import Basics Plans OptimalPolicy GameSequences Existence Anarchy
  FigureNotions RunStates BestPlans FigureShapes.

Section OneModel.
Context {M : model}.

Lemma distance_exists pi pi' top : (forall x, state x -> Rabs (pi x - pi' x) <= top) ->
  exists gap, policy_distance pi pi' gap /\ gap <= top /\
    forall x, state x -> Rabs (pi x - pi' x) <= gap.
Proof.
  intros Htop. set (E gap := exists x, state x /\ gap = Rabs (pi x - pi' x)).
  assert (Hupper : is_upper_bound E top) by (intros ? (x & Hx & ->); auto).
  destruct (completeness E) as [gap Hgap];
    [now exists top | eexists; exists 0; auto using state_zero |].
  exists gap. split; [assumption | split; [now apply Hgap |]].
  intros x Hx. apply Hgap. now exists x.
Qed.

Lemma optimal_in_range pi x : optimal_policy pi -> state x -> state (pi x).
Proof. intros (J & _ & Hpi) Hx. now apply Hpi. Qed.

Hypothesis Hplotted : plotted_model.

Lemma plotted_agents_defer : x_inf < 0.
Proof.
  ranges. destruct Hplotted as (Epsi & Ed & _). destruct a_inf_spec as [? _].
  apply agents_defer. rewrite Epsi. nra.
Qed.

Lemma plotted_equilibrium pi x :
  described_equilibrium pi -> state x -> pi x = 2 - a_tilde_inf * (4 - x).
Proof.
  intros Hpi Hx. rewrite (equilibrium_on_line pi x Hpi plotted_agents_defer Hx).
  unfold nash_line. rewrite b_by_a, (proj1 Hplotted). ring.
Qed.

(** The states 0 and 1 tell the three optimal policies apart. *)
Lemma plotted_optimum pi : optimal_policy pi ->
  p = 1 / 2 /\ 1 / 2 < pi 0 \/ p = 7 / 10 /\ pi 0 = 0 /\ 1 / 2 < pi 1 \/
  p = 17 / 20 /\ pi 0 = 0 /\ pi 1 = 0.
Proof.
  intros Hpi. destruct Hplotted as (Epsi & Ed & Hp). pose proof s_range. pose proof p_by_s.
  assert (Hone : state 1) by (unfold state; lra).
  assert (Hforever : forall x, plan_action Forever x = (x + 2 * s) / (1 + s)).
  { intros. simpl. unfold forever_rule. fold s. rewrite Epsi. field. lra. }
  destruct Hp as [Ep | [Ep | Ep]]; [left | right; left | right; right]; (split; [assumption |]).
  - destruct (shape_at_50 Epsi Ed pi Hpi Ep) as [? _].
    rewrite (always_defers 0 (pi 0)), <- action_forever, Hforever
      by auto using optimal_policy_is_optimal, state_zero.
    apply lt_div; nra.
  - pose proof (jump_at_70 Epsi Ed Ep). pose proof (policy_at_70 Epsi Ed pi Hpi Ep) as Hshape.
    split; [apply (Hshape 0 state_zero); lra |].
    rewrite (proj2 (Hshape 1 Hone)), Hforever by lra. apply lt_div; lra.
  - destruct (jumps_at_85 Epsi Ed Ep) as [? _].
    split; apply (policy_at_85 Epsi Ed pi Hpi Ep); auto using state_zero; lra.
Qed.

Lemma plotted_policies optimal selfish :
  optimal_policy optimal -> described_equilibrium selfish ->
  x_inf < 0 /\ (forall x, state x -> selfish x = a_tilde_inf * x + b_tilde_inf) /\
  (p = 17 / 20 -> optimal 1 = 0 /\ 1 < selfish 1).
Proof.
  intros Hoptimal Hselfish. pose proof plotted_agents_defer. split; [assumption | split].
  - intros. now apply equilibrium_on_line.
  - intros Ep. pose proof (plotted_optimum _ Hoptimal). split; [lra |].
    destruct a_inf_spec as [? _]. pose proof (proj1 Hplotted).
    rewrite (plotted_equilibrium selfish); [lra | assumption | unfold state; lra].
Qed.

End OneModel.

(** The equilibria are at most 1/5 apart, and the optimal policies more than 1/2. *)
Lemma equilibria_move_less (M M' : model) optimal selfish optimal' selfish' :
  @plotted_model M -> @plotted_model M' -> @p M <> @p M' ->
  @optimal_policy M optimal -> @described_equilibrium M selfish ->
  @optimal_policy M' optimal' -> @described_equilibrium M' selfish' ->
  exists small large,
    @policy_distance M selfish selfish' small /\ @policy_distance M optimal optimal' large /\
    small < large.
Proof.
  intros HM HM' Hother Ho Hs Ho' Hs'.
  pose proof (proj1 HM) as Epsi. pose proof (proj1 HM') as Epsi'.
  assert (Hsame : forall x, @state M x -> @state M' x) by (unfold state; intros; lra).
  destruct (@distance_exists M selfish selfish' (1 / 5)) as (small & Hsmall & ? & _).
  { intros x Hx.
    rewrite (plotted_equilibrium HM selfish), (plotted_equilibrium HM' selfish') by auto.
    destruct (@a_inf_spec M) as [? _], (@a_inf_spec M') as [? _]. unfold state in Hx.
    apply Rabs_le. split; nra. }
  destruct (@distance_exists M optimal optimal' 2) as (large & Hlarge & _ & Habove).
  { intros x Hx. destruct (optimal_in_range _ x Ho Hx), (optimal_in_range _ x Ho' (Hsame x Hx)).
    apply Rabs_le. lra. }
  exists small, large. do 2 (split; [assumption |]).
  pose proof (Habove 0 state_zero) as Hzero. pose proof (Habove 1 ltac:(unfold state; lra)) as Hone.
  pose proof (plotted_optimum HM _ Ho). pose proof (plotted_optimum HM' _ Ho').
  unfold Rabs in Hzero, Hone. repeat destruct Rcase_abs; lra.
Qed.
