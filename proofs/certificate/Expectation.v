(** Means over histories in any problem, and bounds on the long-run cost from a potential. *)

From Deferlab Require Import Problem Analysis.

(** * Finite sums *)

Section Sums.
Context {A : Type}.
Implicit Types (items : list A) (f g : A -> R).

Lemma sum_over_cons item items f : sum_over (item :: items) f = f item + sum_over items f.
Proof. reflexivity. Qed.

Lemma sum_over_app items more f : sum_over (items ++ more) f = sum_over items f + sum_over more f.
Proof. induction items; simpl; lra. Qed.

Lemma sum_over_le items f g :
  (forall item, In item items -> f item <= g item) -> sum_over items f <= sum_over items g.
Proof. induction items; simpl; intros H; [lra | apply Rplus_le_compat; auto]. Qed.

Lemma sum_over_ext items f g :
  (forall item, In item items -> f item = g item) -> sum_over items f = sum_over items g.
Proof. induction items; simpl; intros H; [| f_equal]; auto. Qed.

Lemma sum_over_plus items f g :
  sum_over items (fun item => f item + g item) = sum_over items f + sum_over items g.
Proof. induction items; simpl; lra. Qed.

Lemma sum_over_scale items c f : sum_over items (fun item => c * f item) = c * sum_over items f.
Proof. induction items as [| ? ? IH]; simpl; rewrite ?IH; ring. Qed.

Lemma sum_over_zero items f : (forall item, In item items -> f item = 0) -> sum_over items f = 0.
Proof. induction items as [| ? ? IH]; simpl; intros H; [| rewrite H, IH]; auto; lra. Qed.

Lemma sum_over_nonneg items f :
  (forall item, In item items -> 0 <= f item) -> 0 <= sum_over items f.
Proof. intros H. rewrite <- (sum_over_zero items (fun _ => 0)) by auto. now apply sum_over_le. Qed.

Lemma sum_over_map {B : Type} (change : B -> A) (items : list B) f :
  sum_over (map change items) f = sum_over items (fun item => f (change item)).
Proof. induction items; simpl; congruence. Qed.

End Sums.

Lemma sum_over_first n (f : nat -> R) :
  sum_over (seq 0 (S n)) f = f O + sum_over (seq 0 n) (fun i => f (S i)).
Proof. simpl. now rewrite <- seq_shift, sum_over_map. Qed.

Lemma sum_over_nth {A : Type} (items : list A) default (f : A -> R) :
  sum_over (seq 0 (length items)) (fun i => f (nth i items default)) = sum_over items f.
Proof.
  induction items as [| item items IH]; [reflexivity |].
  cbn [length]. rewrite sum_over_first. simpl. now rewrite IH.
Qed.

(** * Means *)

(** The mean of [f] over the arrival that follows [past]. *)
Definition next_mean (P : problem) (past : history) (f : nat -> R) : R :=
  sum_over (seq 0 (S (length (sizes P)))) (fun a => arrival_chance P past a * f a).

(** A history whose chance is above 0. *)
Fixpoint possible (P : problem) (slots : history) : Prop :=
  match slots with
  | [] => True
  | arrival :: past => 0 < arrival_chance P past arrival /\ possible P past
  end.

Section Means.
Variable P : problem.

Lemma next_mean_ext past f g : (forall a, f a = g a) -> next_mean P past f = next_mean P past g.
Proof. intros H. apply sum_over_ext. intros a _. now rewrite H. Qed.

Lemma next_mean_plus past f g :
  next_mean P past (fun a => f a + g a) = next_mean P past f + next_mean P past g.
Proof. unfold next_mean. rewrite <- sum_over_plus. apply sum_over_ext. intros. ring. Qed.

Lemma next_mean_scale past c f : next_mean P past (fun a => c * f a) = c * next_mean P past f.
Proof. unfold next_mean. rewrite <- sum_over_scale. apply sum_over_ext. intros. ring. Qed.

Lemma expected_first n past f :
  expected P (S n) past f = next_mean P past (fun a => expected P n (a :: past) f).
Proof. reflexivity. Qed.

Lemma expected_last n past f :
  expected P (S n) past f = expected P n past (fun h => next_mean P h (fun a => f (a :: h))).
Proof.
  revert past. induction n as [| n IH]; intros past; [reflexivity |].
  rewrite expected_first, (expected_first n). apply next_mean_ext. intros a. apply IH.
Qed.

Lemma expected_ext n past f g : (forall h, f h = g h) -> expected P n past f = expected P n past g.
Proof.
  intros H. revert past. induction n; intros past; [apply H |].
  rewrite !expected_first. now apply next_mean_ext.
Qed.

Lemma expected_plus n past f g :
  expected P n past (fun h => f h + g h) = expected P n past f + expected P n past g.
Proof.
  revert past. induction n; intros past; [reflexivity |].
  rewrite !expected_first, <- next_mean_plus. now apply next_mean_ext.
Qed.

Lemma expected_scale n past c f : expected P n past (fun h => c * f h) = c * expected P n past f.
Proof.
  revert past. induction n; intros past; [reflexivity |].
  rewrite !expected_first, <- next_mean_scale. now apply next_mean_ext.
Qed.

Hypothesis posed : well_posed P.

Lemma size_entry_nonneg i : 0 <= fst (nth i (sizes P) (0, 0)) /\ 0 <= snd (nth i (sizes P) (0, 0)).
Proof.
  destruct posed as (_ & _ & _ & _ & entries & _). rewrite Forall_forall in entries.
  destruct (nth_in_or_default i (sizes P) (0, 0)) as [H%entries | ->]; simpl; lra.
Qed.

Lemma work_nonneg a : 0 <= work P a.
Proof. destruct a; simpl; [lra | apply size_entry_nonneg]. Qed.

Lemma arrival_chance_nonneg past a : 0 <= arrival_chance P past a.
Proof.
  destruct posed as (? & ? & _). unfold arrival_chance.
  destruct a as [| i]; [| destruct (size_entry_nonneg i)]; destruct past as [| [|] ?]; nra.
Qed.

(** The chance of a request is that of all the sizes together. *)
Lemma next_mean_two_values past idle busy :
  next_mean P past (fun a => match a with O => idle | S _ => busy end) =
  arrival_chance P past O * idle + (1 - arrival_chance P past O) * busy.
Proof.
  destruct posed as (_ & _ & _ & _ & _ & shares). unfold next_mean. rewrite sum_over_first. f_equal.
  rewrite <- (Rmult_1_r (_ * busy)). rewrite <- shares at 2.
  rewrite <- (sum_over_nth (sizes P) (0, 0)), <- sum_over_scale.
  apply sum_over_ext. intros i _. unfold arrival_chance. ring.
Qed.

Lemma next_mean_const past c : next_mean P past (fun _ => c) = c.
Proof.
  rewrite (next_mean_ext _ _ (fun a => match a with O => c | S _ => c end)) by now intros [|].
  rewrite next_mean_two_values. ring.
Qed.

Lemma next_mean_le past f g :
  (forall a, 0 < arrival_chance P past a -> f a <= g a) -> next_mean P past f <= next_mean P past g.
Proof.
  intros H. apply sum_over_le. intros a _.
  destruct (arrival_chance_nonneg past a) as [likely | <-]; [specialize (H a likely); nra | lra].
Qed.

Lemma expected_const n past c : expected P n past (fun _ => c) = c.
Proof.
  revert past. induction n as [| n IH]; intros past; [reflexivity |].
  rewrite expected_first, (next_mean_ext _ _ (fun _ => c)) by auto. apply next_mean_const.
Qed.

Lemma expected_le n past f g : possible P past ->
  (forall h, possible P h -> f h <= g h) -> expected P n past f <= expected P n past g.
Proof.
  intros start H. revert past start. induction n as [| n IH]; intros past start; [now apply H |].
  rewrite !expected_first. apply next_mean_le. intros a likely. now apply IH.
Qed.

(** * Potentials *)

(** If each slot's cost makes up for [rate] and the fall of a potential, so does their sum. *)
Lemma potential_telescopes (cost potential : history -> R) rate :
  (forall past, possible P past -> rate + potential past <=
     next_mean P past (fun a => cost (a :: past) + potential (a :: past))) ->
  forall n, INR n * rate + potential [] <=
            sum_over (seq 1 n) (fun slot => expected P slot [] cost) + expected P n [] potential.
Proof.
  intros step. induction n as [| n IH]; [simpl; lra |].
  apply (expected_le n []) in step; [| exact I].
  rewrite <- (expected_last n [] (fun h => cost h + potential h)) in step.
  rewrite !expected_plus, expected_const in step.
  rewrite seq_S, sum_over_app, S_INR. cbn [sum_over fold_right Nat.add] in *. lra.
Qed.

(** The mean of [f] after [n] slots is at most o(n). *)
Definition grows_slowly (f : history -> R) : Prop :=
  forall eps, 0 < eps -> exists N, forall n, (N <= n)%nat -> expected P n [] f <= eps * INR n.

Lemma bounded_grows_slowly f bound : (forall h, possible P h -> f h <= bound) -> grows_slowly f.
Proof.
  intros H eps positive. destruct (over_n_vanishes bound eps positive) as [N large].
  exists N. intros n later%large. apply (expected_le n []) in H; [| exact I].
  rewrite expected_const in H. lra.
Qed.

Lemma mean_above_rate (cost potential : history -> R) rate : grows_slowly potential ->
  (forall past, possible P past -> rate + potential past <=
     next_mean P past (fun a => cost (a :: past) + potential (a :: past))) ->
  forall eps, 0 < eps -> exists N, forall n, (N <= n)%nat ->
    rate - eps < sum_over (seq 1 n) (fun slot => expected P slot [] cost) / INR n.
Proof.
  intros slow step eps positive. destruct (slow (eps / 2)) as [N small]; [lra |].
  destruct (over_n_vanishes (- potential []) (eps / 2)) as [N' large]; [lra |].
  exists (S (N + N')). intros n later. apply lt_div; [apply lt_0_INR; lia |].
  specialize (small n ltac:(lia)). specialize (large n ltac:(lia)).
  pose proof (potential_telescopes cost potential rate step n). lra.
Qed.

(** A lower bound from a potential that grows slowly, such as one that is bounded above. *)
Lemma potential_lower_bound unserved (potential : history -> R) low : grows_slowly potential ->
  (forall past, possible P past -> low + potential past <=
     next_mean P past (fun a => slot_cost P unserved (a :: past) + potential (a :: past))) ->
  costs_at_least P unserved low.
Proof. exact (mean_above_rate (slot_cost P unserved) potential low). Qed.

(** An upper bound from a potential that falls slowly, such as one that is bounded below. *)
Lemma potential_upper_bound unserved (potential : history -> R) high :
  grows_slowly (fun h => -1 * potential h) ->
  (forall past, possible P past ->
     next_mean P past (fun a => slot_cost P unserved (a :: past) + potential (a :: past))
     <= high + potential past) ->
  costs_at_most P unserved high.
Proof.
  intros slow step eps positive.
  destruct (mean_above_rate (fun h => -1 * slot_cost P unserved h) _ (- high) slow)
    with (eps := eps) as [N above]; [| exact positive |].
  - intros past H%step. rewrite next_mean_plus in *. rewrite !next_mean_scale. lra.
  - exists N. intros n H%above. unfold mean_cost.
    rewrite (sum_over_ext _ _ _ (fun slot _ => expected_scale slot _ _ _)), sum_over_scale in H.
    lra.
Qed.

End Means.

Lemma costs_at_most_weaken P unserved high higher :
  high <= higher -> costs_at_most P unserved high -> costs_at_most P unserved higher.
Proof. intros ? H eps [N below]%H. exists N. intros n ?%below. lra. Qed.

(** A bound on every schedule and one good schedule enclose the least cost. *)
Lemma least_cost_from_schedule P good low high :
  (forall unserved, allowed P unserved -> costs_at_least P unserved low) ->
  allowed P good -> costs_at_most P good high -> least_cost_between P low high.
Proof.
  intros lower ? upper. split; [exact lower |]. intros eps ?. exists good. split; [assumption |].
  apply costs_at_most_weaken with high; [lra | exact upper].
Qed.
