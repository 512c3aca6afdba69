(** The paper's equilibrium, "never defer", and how far Lemma 4.3 holds. *)

From Deferlab Require Import Basics GameSequences.

Section Equilibria.
Context {M : model}.
Notation a := a_tilde_inf.

Lemma cost_in_full pi x : agent_cost pi x 0 = psi * (psi + x).
Proof. unfold agent_cost. rewrite fee_zero. ring. Qed.

(** Against a successor on the line, the best deferral is the line again. *)
Lemma cost_against_line pi x u : 0 < u ->
  2 * a * (agent_cost pi x u - psi * (psi + x)) =
  2 * a * d - nash_line x ^ 2 + (u - nash_line x) ^ 2 + 2 * a * (p * u) * (nash_line u - pi u).
Proof.
  destruct a_inf_spec as (? & _). intros. unfold agent_cost, nash_line.
  rewrite fee_positive, b_by_a, p_by_a by assumption. field. lra.
Qed.

Lemma x_inf_spec x : 0 <= nash_line x ->
  (x_inf < x <-> 2 * a * d < nash_line x ^ 2) /\ (x < x_inf <-> nash_line x ^ 2 < 2 * a * d).
Proof.
  ranges. destruct a_inf_spec as (? & _). intros Hx.
  change x_inf with ((sqrt (2 * a * d) - b_tilde_inf) / a). rewrite div_lt, lt_div by lra.
  assert (Hd : 0 <= 2 * a * d) by nra. pose proof (root_lt _ _ Hd Hx).
  pose proof (lt_root _ _ Hd Hx).
  unfold nash_line in *. lra.
Qed.

Lemma cost_below_line pi x u : 0 < u -> pi u <= nash_line u ->
  2 * a * d - nash_line x ^ 2 <= 2 * a * (agent_cost pi x u - psi * (psi + x)).
Proof.
  ranges. destruct a_inf_spec as (? & _). intros. rewrite cost_against_line by assumption.
  pose proof (square_nonneg (u - nash_line x)). assert (0 < p * u) by nra.
  assert (0 < 2 * a * (p * u)) by nra. nra.
Qed.

Lemma cost_on_line pi x : state x -> pi (nash_line x) = nash_line (nash_line x) ->
  2 * a * (agent_cost pi x (nash_line x) - psi * (psi + x)) = 2 * a * d - nash_line x ^ 2.
Proof. intros Hx E. rewrite cost_against_line, E by now apply line_inside. ring. Qed.

Lemma indifference x : state x ->
  (forall u, 0 < u -> agent_cost nash_line x (nash_line x) <= agent_cost nash_line x u) /\
  (psi * (psi + x) <= agent_cost nash_line x (nash_line x) <-> x <= x_inf).
Proof.
  destruct a_inf_spec as (? & _). intros Hx. pose proof (cost_on_line nash_line x Hx eq_refl).
  split.
  - intros u Hu. pose proof (cost_below_line nash_line x u Hu (Rle_refl _)). nra.
  - destruct (x_inf_spec x) as [Hspec _]; [left; now apply line_inside |].
    transitivity (~ 2 * a * d < nash_line x ^ 2); [split; nra | lra].
Qed.

(** Above x_inf the line leads to states above x_inf, where the successor does follow it. *)
Lemma threshold_equilibrium : x_inf <= b_tilde_inf / (1 - a) -> equilibrium threshold_policy.
Proof.
  destruct a_inf_spec as (? & _). intros Hlow x Hx. pose proof (line_inside x Hx).
  destruct (x_inf_spec x) as [Hspec _]; [lra |].
  assert (Hbound : forall u, state u -> 0 < u ->
    2 * a * d - nash_line x ^ 2 <= 2 * a * (agent_cost threshold_policy x u - psi * (psi + x))).
  { intros u Hu ?. apply cost_below_line; [assumption |]. pose proof (line_inside u Hu).
    unfold threshold_policy. destruct (Rle_dec u x_inf); lra. }
  unfold threshold_policy at 2. destruct (Rle_dec x x_inf).
  - split; [apply state_zero |]. intros u Hu.
    destruct (zero_or_positive u Hu) as [-> | Hpos]; [lra |].
    specialize (Hbound u Hu Hpos). assert (nash_line x ^ 2 <= 2 * a * d) by lra.
    rewrite cost_in_full. nra.
  - assert (Hstays : x_inf < nash_line x).
    { pose proof (div_lt b_tilde_inf (1 - a) x_inf).
      assert (x_inf * (1 - a) <= b_tilde_inf) by lra. unfold nash_line. nra. }
    assert (E : threshold_policy (nash_line x) = nash_line (nash_line x)).
    { unfold threshold_policy. destruct (Rle_dec _ _); lra. }
    apply cost_on_line in E; [| assumption]. assert (2 * a * d < nash_line x ^ 2) by lra.
    split; [unfold state; lra |]. intros u Hu.
    destruct (zero_or_positive u Hu) as [-> | Hpos];
      [rewrite cost_in_full | specialize (Hbound u Hu Hpos)]; nra.
Qed.

(** Lemma 4.3 holds for an equilibrium that never passes the line. *)
Lemma below_line_serves pi x :
  equilibrium pi -> (forall u, state u -> pi u <= nash_line u) -> state x -> x < x_inf -> pi x = 0.
Proof.
  destruct a_inf_spec as (? & _). intros Hpi Hbelow Hx Hlt. destruct (Hpi x Hx) as [Hu Hmin].
  destruct (zero_or_positive _ Hu) as [| Hpos]; [assumption |].
  apply x_inf_spec in Hlt; [| left; now apply line_inside]. specialize (Hmin 0 state_zero).
  rewrite cost_in_full in Hmin. pose proof (cost_below_line pi x _ Hpos (Hbelow _ Hu)). nra.
Qed.

Lemma lone_threshold_spec : 0 < lone_threshold p psi d + (2 - p) * psi /\
  8 * d = (lone_threshold p psi d + (2 - p) * psi) ^ 2.
Proof. ranges. unfold lone_threshold. destruct (root_spec (8 * d)); [lra |]. split; nra. Qed.

Lemma never_defer_spec : equilibrium (fun _ => 0) <-> psi <= lone_threshold p psi d.
Proof.
  ranges. destruct lone_threshold_spec as [? Hd]. assert (0 < (2 - p) * psi < 2 * psi) by nra.
  assert (Hcost : forall x u, 0 < u -> agent_cost (fun _ => 0) x u =
                              psi * (psi + x) + d + 2 * u ^ 2 - (x + (2 - p) * psi) * u).
  { intros. unfold agent_cost. rewrite fee_positive by assumption. ring. }
  set (m := (2 - p) * psi) in *. clearbody m. split.
  - intros Hnever. destruct (Hnever psi) as [_ Hmin]; [unfold state; lra |].
    assert (Hu : state ((psi + m) / 4)) by (unfold state; lra). specialize (Hmin _ Hu).
    rewrite cost_in_full, Hcost in Hmin by lra. nra.
  - intros ? x [? ?]. split; [apply state_zero |]. intros u Hu.
    destruct (zero_or_positive u Hu) as [-> | ?]; [lra |].
    rewrite cost_in_full, Hcost by assumption.
    pose proof (square_nonneg (4 * u - (lone_threshold p psi d + m))). nra.
Qed.

Lemma never_defer_by_fee : equilibrium (fun _ => 0) <-> ((3 - p) * psi) ^ 2 <= 8 * d.
Proof.
  ranges. rewrite never_defer_spec. destruct lone_threshold_spec as [? ->].
  assert (0 < (2 - p) * psi) by nra. split; nra.
Qed.

(** The step at 3/2 is an equilibrium, though x_inf is larger. *)
Lemma step_equilibrium : p = 1 / 2 -> psi = 2 -> d = 27 / 8 ->
  equilibrium (fun x => if Rle_dec (3 / 2) x then 3 / 2 else 0) /\ 3 / 2 < x_inf.
Proof.
  intros Ep Epsi Ed. split.
  - intros x Hx. unfold minimiser, agent_cost, fee, state in *. rewrite Ep, Epsi, Ed in *.
    destruct (Rle_dec (3 / 2) x); (split; [lra |]); intros u Hu;
      pose proof (square_nonneg (u - 9 / 8));
      repeat destruct (Rle_dec _ _); repeat destruct (Rlt_dec _ _); try lra; nra.
  - destruct a_inf_spec as (? & Hfix & _).
    apply x_inf_spec; unfold nash_line; rewrite b_by_a, Epsi, ?Ed; [lra |].
    rewrite Ep in Hfix. assert (267 / 1000 < a) by nra. nra.
Qed.

Lemma both_equilibria : p = 17 / 20 -> psi = 2 -> d = 5 / 2 ->
  equilibrium (fun _ => 0) /\ equilibrium threshold_policy /\ 0 < threshold_policy psi.
Proof.
  intros Ep Epsi Ed. destruct a_inf_spec as (? & Hfix & _). rewrite Ep in Hfix.
  assert (284 / 1000 < a < 285 / 1000) by (split; nra).
  assert (x_inf < 6 / 5) by (apply x_inf_spec; unfold nash_line; rewrite b_by_a, Epsi, ?Ed; nra).
  split; [apply never_defer_by_fee; rewrite Ep, Epsi, Ed; lra | split].
  - apply threshold_equilibrium. left. apply lt_div; [lra |]. rewrite b_by_a, Epsi. nra.
  - unfold threshold_policy. destruct (Rle_dec _ _); [lra |]. apply line_inside. unfold state. lra.
Qed.

End Equilibria.
