(** Which kinds of the library's equilibrium keep the paper's rule for ties. *)

From Deferlab Require Import Basics GameSequences Equilibria Existence Instances StaircaseNotions
  GameNotions AgentChoice.

Section TiedKinds.
Context {M : model}.
Notation t := (corner p psi d).
Notation x0 := (lone_threshold p psi d).
Notation f := (b_tilde_inf / (1 - a_tilde_inf)).

(** The agent at the first jump gains nothing, or those just below it would defer too. *)
Lemma first_jump_is_tied pi c : 0 < c <= psi -> equilibrium pi -> starts_deferring_at c pi ->
  agent_cost pi c (pi c) = agent_cost pi c 0 /\ ~ keeps_tie_rule pi.
Proof.
  intros Hc Hpi [Hbelow Hpos]. assert (Hstate : state c) by (unfold state; lra).
  enough (agent_cost pi c (pi c) = agent_cost pi c 0).
  { split; [assumption |]. intros Hrule. specialize (Hrule c Hstate Hpos). lra. }
  destruct (Hpi c Hstate) as [Hu Hmin]. apply Rle_antisym; [apply Hmin, state_zero |].
  apply Rnot_lt_le. intros Hgain. set (gain := agent_cost pi c 0 - agent_cost pi c (pi c)).
  assert (exists x, 0 <= x < c /\ (c - x) * pi c < gain) as (x & Hx & Hnear).
  { destruct (Rlt_dec (c * pi c) gain); [exists 0; lra |].
    assert (E : gain / pi c * pi c = gain) by (field; lra).
    assert (0 < gain) by (unfold gain; lra). exists (c - gain / pi c / 2).
    set (width := gain / pi c) in *. clearbody width gain. repeat split; nra. }
  destruct (Hpi x) as [_ Hserves]; [unfold state; lra |]. specialize (Hserves _ Hu).
  rewrite (Hbelow x Hx) in Hserves. unfold gain, agent_cost in *. lra.
Qed.

(** If the successor defers at least [v] above [c], then a best action is no worse than deferring
    [c] to one who defers [v], since deferring a little more comes arbitrarily near that. *)
Lemma just_above_a_jump pi x u c v : state x -> minimiser (agent_cost pi x) u ->
  0 < c < psi -> 0 <= v -> (forall y, c < y <= psi -> v <= pi y) ->
  agent_cost pi x u <= agent_cost (fun _ => v) x c.
Proof.
  ranges. intros [Hx _] [_ Hmin] Hc Hv Habove. apply le_epsilon. intros eps He.
  assert (exists h, 0 < h <= psi - c /\ h * (4 * psi) <= eps) as (h & Hh & Hsmall).
  { assert (eps / (4 * psi) * (4 * psi) = eps) by (field; lra). set (h := eps / (4 * psi)) in *.
    clearbody h. destruct (Rle_dec h (psi - c)); [exists h | exists (psi - c)]; repeat split; nra. }
  specialize (Habove (c + h) ltac:(lra)). specialize (Hmin (c + h) ltac:(unfold state; lra)).
  unfold agent_cost at 2 in Hmin. unfold agent_cost at 2. rewrite fee_positive in * by lra.
  assert (0 <= p * (c + h) * (pi (c + h) - v)) by (repeat apply Rmult_le_pos; lra).
  assert (0 <= p * v /\ 0 <= (2 - p) * psi) by (split; apply Rmult_le_pos; lra).
  assert (h * (4 * c + 2 * h - x - (2 - p) * psi - p * v) <= h * (4 * psi))
    by (apply Rmult_le_compat_l; lra). lra.
Qed.

(** An indifferent agent can take its larger action instead, and the rest stay in equilibrium:
    deferring to it was possible in the limit already. *)
Lemma raise_at_tie pi c v : equilibrium pi -> 0 < c < psi -> pi c = 0 ->
  minimiser (agent_cost pi c) v -> equilibrium (fun x => if Req_EM_T x c then v else pi x).
Proof.
  ranges. intros Hpi Hc Hzero [Hv Hbest]. set (raised x := if Req_EM_T x c then v else pi x).
  assert (Habove : forall y, c < y <= psi -> v <= pi y).
  { intros y Hy. destruct (Hpi y) as [Hu Hmin]; [unfold state; lra |].
    specialize (Hmin v Hv). specialize (Hbest _ Hu).
    assert (0 <= (y - c) * (pi y - v)) by (unfold agent_cost in *; lra). clear Hmin Hbest. nra. }
  assert (Hcheaper : forall x u, agent_cost raised x u <= agent_cost pi x u).
  { intros x u. unfold agent_cost, raised. destruct (Req_EM_T u c) as [-> |]; [| lra].
    assert (0 <= c * p * v) by (destruct Hv; apply Rmult_le_pos; nra). rewrite Hzero. lra. }
  assert (Hfloor : forall x u, state x -> state u ->
    agent_cost pi x (pi x) <= agent_cost raised x u).
  { intros x u Hx Hu. destruct (Hpi x Hx) as [_ Hmin]. unfold agent_cost at 2, raised.
    destruct (Req_EM_T u c) as [-> |]; [| now apply Hmin].
    exact (just_above_a_jump pi x (pi x) c v Hx (Hpi x Hx) Hc (proj1 Hv) Habove). }
  intros x Hx. assert (Hown : state (raised x) /\
    agent_cost pi x (raised x) <= agent_cost pi x (pi x)).
  { destruct (Hpi x Hx) as [Hu _]. unfold raised. destruct (Req_EM_T x c) as [-> |]; split; auto.
    lra. }
  split; [apply Hown |]. intros u Hu. specialize (Hfloor x u Hx Hu).
  specialize (Hcheaper x (raised x)). fold (raised x). lra.
Qed.

Lemma cascade_starts : f < x_inf -> ~ (d < psi ^ 2 /\ t < x0) -> x0 < psi ->
  exists pi, equilibrium pi /\ starts_deferring_at x0 pi.
Proof.
  ranges. intros Hbeyond Hlate Hlow. destruct (beyond_the_line Hbeyond) as (? & _ & ? & ?).
  destruct (beyond_exists Hbeyond) as (pi & Hpi & _ & Hall).
  assert (Hbelow : forall x, 0 <= x < x0 -> pi x = 0).
  { intros x Hx. apply Hall; unfold state; lra. }
  assert (Hstate : state x0) by (unfold state; lra). destruct (Hpi _ Hstate) as [Hu Hmin].
  destruct (zero_or_positive _ Hu) as [Hzero | ?]; [| now exists pi].
  destruct lone_threshold_spec as [Hpos Hd]. set (v := (x0 + (2 - p) * psi) / 4).
  assert (Hv : 0 < v < x0).
  { assert (0 < p * psi /\ 0 < p * f) by (split; apply Rmult_lt_0_compat; lra). unfold v. lra. }
  exists (fun x => if Req_EM_T x x0 then v else pi x). split; [| split].
  - apply raise_at_tie; trivial; [lra |]. split; [unfold state; lra |].
    replace (agent_cost pi x0 v) with (agent_cost pi x0 (pi x0)); [assumption |].
    rewrite Hzero, cost_in_full. unfold agent_cost. rewrite fee_positive, Hbelow by lra.
    unfold v. lra.
  - intros x Hx. destruct (Req_EM_T x x0); [lra | auto].
  - destruct (Req_EM_T x0 x0); lra.
Qed.

Lemma kinds_and_ties :
  let is_corner := d < psi ^ 2 /\ t < x0 in
  let tied_at c :=
    (exists pi, equilibrium pi /\ starts_deferring_at c pi) /\
    forall pi, equilibrium pi -> starts_deferring_at c pi ->
      agent_cost pi c (pi c) = agent_cost pi c 0 /\ ~ keeps_tie_rule pi in
  (x_inf < 0 \/ x_inf <= f -> equilibrium threshold_policy /\ keeps_tie_rule threshold_policy) /\
  (f < x_inf -> is_corner -> tied_at t) /\
  (f < x_inf -> ~ is_corner -> x0 < psi -> tied_at x0) /\
  (psi <= x0 -> equilibrium (fun _ => 0) /\ keeps_tie_rule (fun _ => 0)).
Proof.
  ranges. cbv zeta. split; [| split; [| split]].
  - intros Hkind. assert (x_inf <= f); [| auto using threshold_equilibrium, threshold_keeps_rule].
    destruct a_inf_spec as [? _]. enough (0 < f) by lra. apply lt_div; [lra |]. rewrite b_by_a. nra.
  - intros Hbeyond [Hd Hearly]. destruct (corner_spec Hd) as [? _].
    split; [| intros pi; apply first_jump_is_tied; lra].
    destruct corner_exists as (pi & ? & ? & Hall); try lra. exists pi.
    split; [assumption | split; [| lra]]. intros x Hx. apply Hall; unfold state; lra.
  - intros Hbeyond Hlate Hlow. split; [now apply cascade_starts |].
    destruct (beyond_the_line Hbeyond) as (? & _ & ? & _). intros pi. apply first_jump_is_tied. lra.
  - intros ?. split; [now apply never_defer_spec |]. intros x _ ?. lra.
Qed.

Lemma high_fee_is_beyond : psi ^ 2 <= d -> f < x_inf.
Proof.
  ranges. destruct a_inf_spec as [? _]. intros Hd.
  assert (0 < f < 2 / 3 * psi) by (rewrite lt_div, div_lt, b_by_a by lra; split; nra).
  assert (Hline : nash_line f = f) by (unfold nash_line; field; lra).
  apply x_inf_spec; rewrite Hline; [lra |]. set (y := f) in *. clearbody y. nra.
Qed.

End TiedKinds.

Lemma kinds_occur :
  let beyond (M : model) := b_tilde_inf / (1 - a_tilde_inf) < x_inf in
  let is_corner (M : model) := d < psi ^ 2 /\ corner p psi d < lone_threshold p psi d in
  (exists M : model, beyond M /\ is_corner M) /\
  (exists M : model, beyond M /\ ~ is_corner M /\ lone_threshold p psi d < psi) /\
  exists M : model, beyond M /\ ~ is_corner M /\ psi <= lone_threshold p psi d.
Proof.
  cbv zeta. split; [| split].
  - choose_model (1 / 2) 2 (27 / 8). destruct step_equilibrium as [_ ?]; trivial.
    pose proof (fixed_point_at_one_half Ep Epsi). assert (Hd : d < psi ^ 2) by (rewrite Epsi; lra).
    destruct (corner_spec Hd) as [[_ ?] _].
    enough (psi <= lone_threshold p psi d) by lra.
    apply never_defer_spec, never_defer_by_fee. rewrite Ep, Epsi, Ed. lra.
  - choose_model (1 / 10) 1 1. assert (Hd : psi ^ 2 <= d) by (rewrite Epsi; lra).
    split; [now apply high_fee_is_beyond | split; [lra |]]. apply Rnot_le_lt.
    rewrite <- never_defer_spec, never_defer_by_fee, Ep, Epsi, Ed. lra.
  - choose_model (1 / 10) 1 2. assert (Hd : psi ^ 2 <= d) by (rewrite Epsi; lra).
    split; [now apply high_fee_is_beyond | split; [lra |]].
    apply never_defer_spec, never_defer_by_fee. rewrite Ep, Epsi, Ed. lra.
Qed.
