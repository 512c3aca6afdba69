(** The strategies of the k-stage games exist, and where Proposition 4.1 applies they converge. *)

From Deferlab Require Import Basics GameSequences Equilibria Construction GameNotions.

Section GameStages.
Context {M : model}.
Notation A := a_tilde_inf.

(** To have no successor is to have one who defers everything. *)
Lemma last_agent_spec x u :
  minimiser (last_agent_cost x) u <-> minimiser (agent_cost (fun _ => psi) x) u.
Proof.
  unfold minimiser, last_agent_cost, agent_cost.
  split; intros [Hu Hmin]; (split; [assumption |]); intros v Hv; specialize (Hmin v Hv); lra.
Qed.

(** * Existence, with ties going to the larger action *)

Fixpoint largest_stage (k : nat) (pi : R -> R) : Prop :=
  match k with
  | O => forall x, state x -> pi x = psi
  | S k => exists next, largest_stage k next /\ forall x, state x -> largest_reply next x (pi x)
  end.

Lemma largest_stage_exists k : exists pi, largest_stage k pi /\ upper_semicontinuous pi /\
  forall x, state x -> state (pi x).
Proof.
  ranges. induction k as [| k (next & Hnext & Husc & Hrange)].
  - exists (fun _ => psi). split; [now simpl | split; [| unfold state; intros; lra]].
    intros u eps _ ?. exists 1. split; intros; lra.
  - destruct (reply_exists next Hrange Husc) as (pi & ? & Hpi). exists pi.
    split; [now exists next | split; [assumption | intros; now apply Hpi]].
Qed.

Lemma largest_stage_is_unique k : forall pi pi' x,
  largest_stage k pi -> largest_stage k pi' -> state x -> pi x = pi' x.
Proof.
  induction k as [| k IH]; intros pi pi' x; [intros E E' ?; now rewrite E, E' |].
  intros (next & Hnext & Hpi) (next' & Hnext' & Hpi') Hx.
  destruct (Hpi x Hx) as [Hu Hbest], (Hpi' x Hx) as [Hu' Hbest'].
  specialize (Hbest _ Hu'). specialize (Hbest' _ Hu). unfold extra in *.
  rewrite !(IH next next') in Hbest by assumption. lra.
Qed.

Lemma stages_exist : exists pi, game_stages pi.
Proof.
  destruct (unique_real (fun at_ : nat * R => state (snd at_))
    (fun at_ u => exists pi, largest_stage (fst at_) pi /\ u = pi (snd at_))) as [action Haction].
  { intros [k x] _. destruct (largest_stage_exists k) as (pi & ? & _). eauto. }
  { intros [k x] y z Hx (pi & ? & ->) (pi' & ? & ->). right.
    now apply (largest_stage_is_unique k). }
  assert (Hsame : forall k pi x, largest_stage k pi -> state x -> action (k, x) = pi x).
  { intros k pi x Hpi Hx. destruct (Haction (k, x) Hx) as (pi' & ? & ->).
    now apply (largest_stage_is_unique k). }
  assert (Hreply : forall k next x, state x -> (forall u, state u -> next u = action (k, u)) ->
    minimiser (agent_cost next x) (action (S k, x))).
  { intros k next x Hx E. destruct (Haction (S k, x) Hx) as (pi & (next' & Hnext' & Hpi) & ->).
    destruct (Hpi x Hx) as [Hu Hbest]. split; [assumption |]. intros v Hv.
    destruct (Hbest v Hv) as [? _]. unfold extra, agent_cost in *. cbn [snd].
    rewrite !E, !(Hsame k next') by assumption. lra. }
  exists (fun k x => action (S k, x)). intros x Hx. split; [| intros k; now apply Hreply].
  apply last_agent_spec, Hreply; [assumption |]. intros u Hu. symmetry.
  now apply (Hsame O (fun _ => psi)).
Qed.

(** * Strategies that follow one line from a threshold on *)

Definition stage_line (a x : R) : R := psi - a * (2 * psi - x).

Definition follows_line (a : R) (pi : R -> R) : Prop := forall x, state x ->
  pi x = stage_line a x /\ 2 * a * d <= stage_line a x ^ 2 \/
  pi x = 0 /\ stage_line a x ^ 2 <= 2 * a * d.

Lemma stage_line_range a x : 0 <= a < 1 / 2 -> state x -> 0 < stage_line a x <= psi.
Proof. ranges. unfold state, stage_line. split; nra. Qed.

Lemma no_successor : follows_line 0 (fun _ => psi).
Proof. intros x _. left. unfold stage_line. pose proof (square_nonneg psi). lra. Qed.

(** The reply follows the next line, if that line leads to states at which the successor defers. *)
Lemma reply_follows_line a a' next pi :
  0 <= a < 1 / 2 -> 2 * (2 - p * a) * a' = 1 -> follows_line a next ->
  (forall u, state u -> 2 * a' * d <= u ^ 2 -> 2 * a * d < stage_line a u ^ 2) ->
  (forall x, state x -> minimiser (agent_cost next x) (pi x)) -> follows_line a' pi.
Proof.
  ranges. intros Ha Ea Hnext Hleads Hpi x Hx. destruct (Hpi x Hx) as [Hown Hmin].
  assert (Ha' : 0 < a' < 1 / 2) by (assert (0 <= p * a < 1) by (split; nra); split; nra).
  pose proof (stage_line_range a' x ltac:(lra) Hx) as Hbest. set (best := stage_line a' x) in *.
  assert (Hcost : forall u, 0 < u -> 2 * a' * (agent_cost next x u - psi * (psi + x)) =
    2 * a' * d - best ^ 2 + (u - best) ^ 2 + 2 * a' * (p * u) * (stage_line a u - next u)).
  { intros u Hu. unfold agent_cost, best, stage_line. rewrite fee_positive by assumption.
    assert (0 < 2 - p * a) by nra. replace a' with (1 / (2 * (2 - p * a))); [field; lra |].
    rewrite <- Ea at 1. field. lra. }
  assert (Hline : 2 * a' * d <= best ^ 2 ->
    2 * a' * (agent_cost next x (pi x) - psi * (psi + x)) <= 2 * a' * d - best ^ 2).
  { intros Hpays. assert (Hstate : state best) by (unfold state; lra).
    specialize (Hleads _ Hstate Hpays). destruct (Hnext _ Hstate) as [[E _] | ?]; [| lra].
    specialize (Hcost best ltac:(lra)). rewrite E in Hcost. specialize (Hmin _ Hstate).
    apply (Rmult_le_compat_l (2 * a')) in Hmin; lra. }
  destruct (zero_or_positive _ Hown) as [E | Hpos]; [right | left].
  - rewrite E, cost_in_full in Hline. lra.
  - specialize (Hcost _ Hpos). specialize (Hmin 0 state_zero). rewrite cost_in_full in Hmin.
    apply (Rmult_le_compat_l (2 * a')) in Hmin; [| lra].
    pose proof (stage_line_range a _ Ha Hown). specialize (Hnext _ Hown).
    assert (0 <= 2 * a' * (p * pi x) * (stage_line a (pi x) - next (pi x)))
      by (repeat apply Rmult_le_pos; lra).
    pose proof (square_nonneg (pi x - best)).
    assert (Hsame : (pi x - best) ^ 2 <= 0) by lra. split; [clear - Hsame; nra | lra].
Qed.

Lemma a_tilde_rises k : 0 <= a_tilde k < a_tilde (S k) /\ a_tilde (S k) < A.
Proof.
  ranges. destruct a_inf_spec as (HA & Hfix & _).
  assert (Hstep : forall j, 0 <= a_tilde j < A -> a_tilde j < a_tilde (S j) < A).
  { intros j Hj. destruct (tilde_step j) as [E _]; [lra |].
    set (a := a_tilde j) in *. set (a' := a_tilde (S j)) in *. clearbody a a'.
    assert (0 <= p * a < p * A /\ p * A < 1) by (repeat split; nra).
    assert (0 < (A - a) * (2 - p * A - p * a)) by (apply Rmult_lt_0_compat; lra).
    assert (0 < A * (p * A - p * a)) by (apply Rmult_lt_0_compat; lra).
    split; apply (Rmult_lt_reg_l (2 * (2 - p * a))); lra. }
  assert (0 <= a_tilde k < A) as Hk; [| specialize (Hstep k Hk); lra].
  induction k as [| k IH]; [change (a_tilde 0) with 0 | specialize (Hstep k IH)]; lra.
Qed.

Lemma stage_line_above k x : state x -> nash_line x < stage_line (a_tilde k) x <= psi.
Proof.
  ranges. pose proof (a_tilde_rises k). unfold state, nash_line, stage_line. rewrite b_by_a.
  split; nra.
Qed.

(** * Convergence *)

Hypothesis Hlow : x_inf <= b_tilde_inf / (1 - A).

Lemma stages_follow_lines pi k : game_stages pi -> follows_line (a_tilde (S k)) (pi k).
Proof.
  ranges. destruct a_inf_spec as (HA & _). intros Hpi.
  assert (Hreply : forall j next reply, follows_line (a_tilde j) next ->
    (forall x, state x -> minimiser (agent_cost next x) (reply x)) ->
    follows_line (a_tilde (S j)) reply).
  { intros j next reply Hnext. pose proof (a_tilde_rises j) as Hj.
    apply (reply_follows_line (a_tilde j)); [lra | apply tilde_step; lra | assumption |].
    intros u Hu Hpays. pose proof (stage_line_above j u Hu).
    pose proof (line_inside u Hu). destruct Hu as [Hu _].
    assert (nash_line u ^ 2 <= stage_line (a_tilde j) u ^ 2) by (apply pow_incr; lra).
    assert (a_tilde j * d < a_tilde (S j) * d < A * d) by (split; apply Rmult_lt_compat_r; lra).
    destruct (Rlt_dec (b_tilde_inf / (1 - A)) u) as [| Hsmall].
    - destruct (x_inf_spec u); lra.
    - rewrite div_lt in Hsmall by lra.
      assert (u ^ 2 <= nash_line u ^ 2) by (apply pow_incr; unfold nash_line; lra). lra. }
  induction k as [| k IH].
  - apply (Hreply O _ _ no_successor). intros x Hx. now apply last_agent_spec, Hpi.
  - apply (Hreply _ _ _ IH). intros x Hx. now apply Hpi.
Qed.

(** The policy of Proposition 4.1, but for the agent at [x_inf], who defers. *)
Definition stage_limit (x : R) : R := if Rlt_dec x x_inf then 0 else nash_line x.

Lemma stage_limit_is_equilibrium : equilibrium stage_limit.
Proof.
  destruct a_inf_spec as (? & _). intros x Hx. pose proof (line_inside x Hx).
  destruct (x_inf_spec x) as [_ Hspec]; [lra |].
  assert (Hown : state (stage_limit x) /\
    2 * A * (agent_cost stage_limit x (stage_limit x) - psi * (psi + x)) =
    Rmin 0 (2 * A * d - nash_line x ^ 2)).
  { unfold stage_limit at 1 3, Rmin, state. destruct (Rlt_dec x x_inf).
    - rewrite cost_in_full. destruct (Rle_dec _ _); lra.
    - rewrite cost_on_line; [destruct (Rle_dec _ _); lra | assumption |].
      pose proof (div_lt b_tilde_inf (1 - A) x_inf).
      assert (x_inf * (1 - A) <= b_tilde_inf) by lra.
      assert (x_inf <= nash_line x) by (unfold nash_line; nra).
      unfold stage_limit. destruct (Rlt_dec _ _); lra. }
  split; [apply Hown |]. intros u Hu. apply (Rmult_le_reg_l (2 * A)); [lra |].
  pose proof (Rmin_l 0 (2 * A * d - nash_line x ^ 2)).
  pose proof (Rmin_r 0 (2 * A * d - nash_line x ^ 2)).
  destruct (zero_or_positive u Hu) as [-> | Hpos]; [rewrite cost_in_full; lra |].
  pose proof (line_inside u Hu).
  assert (Hbelow : stage_limit u <= nash_line u)
    by (unfold stage_limit; destruct (Rlt_dec _ _); lra).
  pose proof (cost_below_line stage_limit x u Hpos Hbelow). lra.
Qed.

Lemma stages_converge pi x : game_stages pi -> state x -> Un_cv (fun k => pi k x) (stage_limit x).
Proof.
  ranges. intros Hpi Hx. pose proof (line_inside x Hx).
  destruct (x_inf_spec x) as [_ Hspec]; [lra |].
  assert (Hnear : forall c eps, 0 < c -> 0 < eps ->
    exists N, forall k, (k >= N)%nat -> c * (A - a_tilde (S k)) < eps).
  { intros c eps Hc He. destruct (a_tilde_limit_spec (eps / c)) as [N HN]; [apply lt_div; lra |].
    exists N. intros k Hk. specialize (HN (S k) ltac:(lia)). apply Rabs_def2 in HN.
    rewrite Rmult_comm, <- lt_div; lra. }
  assert (Hline : forall k, let line := stage_line (a_tilde (S k)) x in
    0 < line - nash_line x <= 2 * psi * (A - a_tilde (S k)) /\ line <= psi).
  { intros k. pose proof (a_tilde_rises k). pose proof (stage_line_above (S k) x Hx).
    assert (0 <= (A - a_tilde (S k)) * x) by (destruct Hx; apply Rmult_le_pos; lra).
    unfold nash_line, stage_line in *. rewrite b_by_a in *. cbv zeta. lra. }
  intros eps He. unfold stage_limit, R_dist. destruct (Rlt_dec x x_inf).
  - destruct (Hnear (4 * psi * psi + 2 * d) (2 * A * d - nash_line x ^ 2)) as [N HN]; [nra | lra |].
    exists N. intros k Hk. specialize (HN k Hk). specialize (Hline k). cbv zeta in Hline.
    destruct (stages_follow_lines pi k Hpi x Hx) as [[_ Hpays] | [-> _]];
      [exfalso | apply Rabs_def1; lra].
    set (line := stage_line _ x) in *.
    assert ((line - nash_line x) * (line + nash_line x) <=
            2 * psi * (A - a_tilde (S k)) * (2 * psi)) by (apply Rmult_le_compat; lra). lra.
  - destruct (Hnear (2 * psi) eps) as [N HN]; [lra .. |].
    exists N. intros k Hk. specialize (HN k Hk). specialize (Hline k). cbv zeta in Hline.
    destruct (stages_follow_lines pi k Hpi x Hx) as [[-> _] | [_ Hserves]];
      [apply Rabs_def1; lra | exfalso].
    assert (nash_line x ^ 2 <= stage_line (a_tilde (S k)) x ^ 2) by (apply pow_incr; lra).
    assert (a_tilde (S k) * d < A * d) by (apply Rmult_lt_compat_r; [lra | apply a_tilde_rises]).
    lra.
Qed.

Lemma stages_tend_to_equilibrium : exists limit, equilibrium limit /\
  (forall x, x <> x_inf -> limit x = threshold_policy x) /\ limit x_inf = nash_line x_inf /\
  forall pi x, game_stages pi -> state x -> Un_cv (fun k => pi k x) (limit x).
Proof.
  exists stage_limit. split; [exact stage_limit_is_equilibrium |].
  split; [| split; [| exact stages_converge]]; intros; unfold stage_limit, threshold_policy;
    destruct (Rlt_dec _ _); try destruct (Rle_dec _ _); lra.
Qed.

End GameStages.
