(** At p = 1/4, psi = 3 and d = 8 the strategies of the k-stage games have no pointwise limit.

    From k = 2 on each is a single step: above its jump, an agent defers exactly the successor's
    jump. The jumps spiral around the corner t, so the action at t keeps returning to 0. *)

From Deferlab Require Import Basics Equilibria Existence Instances GameNotions TiedKinds GameStages.

Section StagesOscillate.
Context {M : model}.
Hypothesis Ep : p = 1 / 4.
Hypothesis Epsi : psi = 3.
Hypothesis Ed : d = 8.
Notation t := (@corner (@p M) (@psi M) (@d M)).

(** What an agent at [x] saves by deferring [u] to a successor who defers [v]. *)
Let saves (x u v : R) : R := u * (x + 21 / 4 + v / 4 - 2 * u).

Lemma cost_here pi x u : 0 < u -> agent_cost pi x u = 3 * (3 + x) + 8 - saves x u (pi u).
Proof. intros. unfold agent_cost, saves. rewrite fee_positive, Ep, Epsi, Ed by assumption. lra. Qed.

(** [pi] jumps from 0 to [v] at [c], and no agent would defer beyond that jump. *)
Let jumps (pi : R -> R) (c v : R) : Prop :=
  (forall x, 0 <= x < c -> pi x = 0) /\ pi c <= v /\
  forall x, c < x <= 3 -> v <= pi x /\ saves 3 x (pi x) < saves 3 c v.

Let near (c : R) : Prop := 2212 / 1000 <= c <= 23 / 10.

(** The reply jumps to [c], at the state [c'] from which that pays. It exists only if the
    successor at [c] takes its larger action. *)
Lemma reply_jumps next pi c v c' : jumps next c v -> near c -> near c' -> 0 <= v ->
  saves c' c v = 8 -> (forall x, state x -> minimiser (agent_cost next x) (pi x)) ->
  jumps pi c' c /\ next c = v.
Proof.
  unfold near. intros (Hbelow & Hat & Habove) Hc Hc' Hv Htie Hpi.
  assert (Hall : forall x, 0 <= x <= 3 ->
    pi x = 0 /\ x <= c' \/ pi x = c /\ c' <= x /\ next c = v).
  { intros x Hx. assert (Hstate : state x) by (unfold state; lra).
    assert (Hcorner : agent_cost next x (pi x) <= agent_cost (fun _ => v) x c).
    { apply just_above_a_jump; auto; [lra |]. intros y ?. apply Habove. lra. }
    rewrite (cost_here _ x c) in Hcorner by lra. destruct (Hpi x Hstate) as [Hu Hmin].
    specialize (Hmin 0 state_zero). rewrite cost_in_full, Epsi in Hmin.
    assert (Ecorner : saves x c v = 8 + (x - c') * c) by (unfold saves in *; lra).
    destruct (zero_or_positive _ Hu) as [E | Hpos]; [left | right].
    { rewrite E, cost_in_full, Epsi, Ecorner in Hcorner. split; [assumption |].
      apply (Rmult_le_reg_r c); lra. }
    rewrite cost_here in Hcorner, Hmin by assumption. set (u := pi x) in *. unfold state in Hu.
    destruct (Rtotal_order u c) as [Hless | [E | Hmore]].
    - exfalso. rewrite Hbelow in Hcorner, Hmin by lra.
      assert (saves c' u 0 < 8).
      { pose proof (square_nonneg (u - 151 / 80)).
        assert (u * c' <= u * (23 / 10)) by (apply Rmult_le_compat_l; lra). unfold saves. lra. }
      assert (Hgain : 0 < (x - c') * u /\ 0 < (x - c') * (u - c)) by (unfold saves in *; lra).
      clearbody u. clear - Hgain Hpos Hless. destruct (Rle_dec x c'); nra.
    - rewrite E in *. assert (next c = v).
      { apply Rle_antisym; [assumption |]. apply (Rmult_le_reg_l c); unfold saves in *; lra. }
      repeat split; [| assumption]. apply (Rmult_le_reg_r c); [lra |]. subst v. lra.
    - exfalso. destruct (Habove u) as [_ Hworse]; [lra |].
      assert (0 <= (3 - x) * (u - c)) by (apply Rmult_le_pos; lra). unfold saves in *. lra. }
  split; [split; [| split] | specialize (Hall 3); lra].
  - intros x Hx. specialize (Hall x). lra.
  - specialize (Hall c'). lra.
  - intros x Hx. replace (pi x) with c by (specialize (Hall x); lra). split; [lra |].
    assert (0 < (x - c') * (2 * (x + c') - 33 / 4 - c / 4)) by (apply Rmult_lt_0_compat; lra).
    unfold saves. lra.
Qed.

Lemma next_jump c v :
  near c /\ near v \/ 2248 / 1000 <= c <= 9 / 4 /\ 203 / 100 <= v <= 204 / 100 ->
  exists c', near c' /\ saves c' c v = 8.
Proof.
  unfold near. intros Hcase. exists (8 / c + 2 * c - 21 / 4 - v / 4).
  split; [| unfold saves; field; lra].
  assert (E : 8 / c * c = 8) by (field; lra). set (w := 8 / c) in *. clearbody w.
  clear - E Hcase. destruct Hcase as [[Hc Hv] | [Hc Hv]].
  - enough (804 / 100 <= w + 2 * c <= 81 / 10) by lra. clear Hv. split; nra.
  - enough (804 / 100 <= w + 2 * c <= 8056 / 1000) by lra. clear Hv. split; nra.
Qed.

Lemma corner_here : 224 / 100 < t < 9 / 4 /\ saves t t t = 8.
Proof.
  destruct corner_spec as [Ht Hloss]; [rewrite Epsi; lra |]. set (c := t) in *. clearbody c.
  rewrite Ep, Epsi, ?Ed in *. unfold saves. clear - Ht Hloss. repeat split; nra.
Qed.

(** The distances of the jumps from [t] obey a recurrence with complex roots. *)
Lemma jump_recurrence c v c' : near c -> saves c' c v = 8 ->
  exists k, 0 < k < 1 / 2 /\ c' - t = k * (c - t) - (v - t) / 4.
Proof.
  unfold near. intros Hc Htie. destruct corner_here as [Ht Hfixed].
  exists ((2 * c + 3 / 4 * t - 21 / 4) / c). split; [rewrite lt_div, div_lt; lra |].
  apply (Rmult_eq_reg_l c); [| lra]. unfold saves in *.
  transitivity ((2 * c + 3 / 4 * t - 21 / 4) * (c - t) - c * (v - t) / 4); [lra | field; lra].
Qed.

Variable pi : nat -> R -> R.
Hypothesis Hpi : game_stages pi.

Lemma stage_replies k x : state x -> minimiser (agent_cost (pi k) x) (pi (S k) x).
Proof. intros Hx. now apply Hpi. Qed.

Lemma first_two_stages : follows_line (1 / 4) (pi O) /\ follows_line (8 / 31) (pi 1%nat).
Proof.
  assert (Hfirst : follows_line (1 / 4) (pi O)).
  { apply (reply_follows_line 0 _ (fun _ => psi)); [lra | lra | apply no_successor | |].
    - intros u _ _. unfold stage_line. rewrite Epsi. lra.
    - intros x Hx. now apply last_agent_spec, Hpi. }
  split; [assumption |].
  apply (reply_follows_line (1 / 4) _ (pi O)); [lra | lra | assumption | | apply stage_replies].
  unfold stage_line. rewrite Epsi, Ed. intros u [Hu _] Hpays. clear - Hu Hpays.
  assert (2 < u) by nra. nra.
Qed.

Lemma second_stage_jumps : exists c v, jumps (pi 1%nat) c v /\
  (2248 / 1000 <= c <= 9 / 4 /\ 203 / 100 <= v <= 204 / 100) /\
  agent_cost (pi O) c v = agent_cost (pi O) c 0.
Proof.
  destruct first_two_stages as [Hfirst Hsecond].
  destruct (root_spec (128 / 31)) as [Hv Ev]; [lra |].
  set (v := sqrt _) in *. clearbody v.
  assert (Hrange : 20319 / 10000 < v < 20321 / 10000) by (clear - Hv Ev; split; nra).
  set (c := (31 * v - 45) / 8). assert (Ec : 8 * c = 31 * v - 45) by (unfold c; lra). clearbody c.
  assert (Hall : forall x, 0 <= x <= 3 ->
    pi 1%nat x = v + 8 / 31 * (x - c) /\ c <= x \/ pi 1%nat x = 0 /\ x <= c).
  { intros x Hx. specialize (Hsecond x ltac:(unfold state; lra)).
    replace (stage_line (8 / 31) x) with (v + 8 / 31 * (x - c)) in Hsecond
      by (unfold stage_line; rewrite Epsi; lra).
    rewrite Ed in Hsecond. assert (Hpos : 0 < 2 * v + 8 / 31 * (x - c)) by lra.
    destruct Hsecond as [[? ?] | [? ?]]; [left | right]; (split; [assumption |]);
      apply (Rmult_le_reg_r _ _ _ Hpos); lra. }
  exists c, v. split; [split; [| split] | split; [lra |]].
  - intros x Hx. specialize (Hall x). lra.
  - specialize (Hall c). lra.
  - intros x Hx. replace (pi 1%nat x) with (v + 8 / 31 * (x - c)) by (specialize (Hall x); lra).
    assert (0 < (x - c) * (2 * (x + c) - 2 / 31 * x - 33 / 4 - v / 4))
      by (apply Rmult_lt_0_compat; lra). unfold saves. lra.
  - rewrite cost_in_full, cost_here, Epsi by lra.
    specialize (Hfirst v ltac:(unfold state; lra)). unfold stage_line in Hfirst.
    rewrite Epsi, Ed in Hfirst. destruct Hfirst as [[-> _] | ?]; [| lra].
    replace c with ((31 * v - 45) / 8) by lra. unfold saves. lra.
Qed.

(** The agent with two successors has a best strategy only if the next one defers at a tie. *)
Lemma second_stage_is_tied : exists x, state x /\ 0 < pi 1%nat x /\
  agent_cost (pi O) x (pi 1%nat x) = agent_cost (pi O) x 0.
Proof.
  destruct second_stage_jumps as (c & v & Hjumps & Hrange & Htie).
  destruct (next_jump c v) as (c' & ? & ?); [now right |].
  destruct (reply_jumps _ (pi 2%nat) c v c' Hjumps) as [_ E]; auto using stage_replies;
    try (unfold near; lra).
  exists c. rewrite E. unfold state. lra.
Qed.

Lemma next_stage k c v : jumps (pi k) c v -> near c -> near v ->
  exists c', jumps (pi (S k)) c' c /\ near c' /\ saves c' c v = 8.
Proof.
  intros Hjumps Hc Hv. destruct (next_jump c v) as (c' & ? & ?); [now left |]. exists c'.
  split; [| now split]. apply (reply_jumps (pi k) _ c v); auto using stage_replies.
  unfold near in Hv. lra.
Qed.

(** The jumps never come to rest at [t]. *)
Lemma later_stages k :
  exists c v, jumps (pi (S (S k))) c v /\ near c /\ near v /\ ~ (c = t /\ v = t).
Proof.
  induction k as [| k (c & v & Hjumps & Hc & Hv & Hmoves)].
  - destruct second_stage_jumps as (c & v & Hjumps & Hrange & _).
    destruct (next_jump c v) as (c' & Hc' & Htie); [now right |].
    assert (Hc : near c) by (unfold near; lra). exists c', c.
    split; [apply (reply_jumps (pi 1%nat) _ c v); auto using stage_replies; lra |].
    do 2 (split; [assumption |]). destruct (jump_recurrence c v c' Hc Htie) as (? & _ & E).
    intros [-> ->]. destruct corner_here. lra.
  - destruct (next_stage _ c v Hjumps Hc Hv) as (c' & ? & ? & Htie). exists c', c.
    do 3 (split; [assumption |]). destruct (jump_recurrence c v c' Hc Htie) as (? & _ & E).
    intros [-> ->]. lra.
Qed.

Lemma action_at_corner k c v : jumps (pi k) c v -> near c -> near v ->
  (t < c -> pi k t = 0) /\ (c < t -> 2 < pi k t).
Proof.
  unfold near. intros (Hbelow & _ & Habove) ? ?. destruct corner_here as [? _].
  specialize (Hbelow t). specialize (Habove t). lra.
Qed.

(** No four jumps in a row lie on one side of [t]. *)
Lemma action_keeps_changing N :
  (exists k, (N <= k)%nat /\ pi k t = 0) /\ exists k, (N <= k)%nat /\ 2 < pi k t.
Proof.
  destruct (later_stages N) as (c0 & v & J0 & N0 & Nv & Hmoves).
  destruct (next_stage _ _ _ J0 N0 Nv) as (c1 & J1 & N1 & T1).
  destruct (next_stage _ _ _ J1 N1 N0) as (c2 & J2 & N2 & T2).
  destruct (next_stage _ _ _ J2 N2 N1) as (c3 & J3 & N3 & T3).
  assert (Hsides : (t < c0 \/ t < c1 \/ t < c3) /\ (c0 < t \/ c1 < t \/ c3 < t)).
  { destruct (jump_recurrence _ _ _ N0 T1) as (k1 & _ & E1).
    destruct (jump_recurrence _ _ _ N1 T2) as (k2 & K2 & E2).
    destruct (jump_recurrence _ _ _ N2 T3) as (k3 & K3 & E3).
    assert (Hstart : ~ (c0 = t /\ c1 = t)) by (intros [-> ->]; lra).
    assert (Hk : 0 < 1 / 4 - k2 * k3) by (clear - K2 K3; nra).
    assert (E : c3 - t = - (1 / 4 - k2 * k3) * (c1 - t) - k3 / 4 * (c0 - t))
      by (rewrite E3, E2; field).
    set (k := 1 / 4 - k2 * k3) in *. set (c := t) in *. clearbody k c. clear - E Hk K3 Hstart.
    destruct (Rtotal_order c0 c) as [? | [? | ?]], (Rtotal_order c1 c) as [? | [? | ?]];
      try lra; split; try lra; right; right; nra. }
  pose proof (action_at_corner _ _ _ J0 N0 Nv) as [Z0 P0].
  pose proof (action_at_corner _ _ _ J1 N1 N0) as [Z1 P1].
  pose proof (action_at_corner _ _ _ J3 N3 N2) as [Z3 P3].
  destruct Hsides as [Habove Hbelow]. split.
  - destruct Habove as [H%Z0 | [H%Z1 | H%Z3]]; eexists; (split; [| exact H]); lia.
  - destruct Hbelow as [H%P0 | [H%P1 | H%P3]]; eexists; (split; [| exact H]); lia.
Qed.

Lemma no_limit_at_corner l : ~ Un_cv (fun k => pi k t) l.
Proof.
  intros Hlimit. destruct (Hlimit 1 Rlt_0_1) as [N HN].
  destruct (action_keeps_changing N) as [(j & Hj & ?) (k & Hk & ?)].
  apply HN, Rabs_def2 in Hj, Hk. lra.
Qed.

End StagesOscillate.

Lemma stages_oscillate : exists M : model, p = 1 / 4 /\ psi = 3 /\ d = 8 /\
  let t := corner p psi d in state t /\ forall pi, game_stages pi ->
    (forall l, ~ Un_cv (fun k => pi k t) l) /\
    exists x, state x /\ 0 < pi 1%nat x /\ agent_cost (pi O) x (pi 1%nat x) = agent_cost (pi O) x 0.
Proof.
  choose_model (1 / 4) 3 8. do 3 (split; [assumption |]). split.
  - destruct (corner_here Ep Epsi Ed) as [? _]. unfold state. lra.
  - intros pi Hpi. split; [now apply no_limit_at_corner | now apply second_stage_is_tied].
Qed.
