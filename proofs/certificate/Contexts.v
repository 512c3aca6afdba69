(** The checker's entries, contexts, chances and waiting costs are those of the certificate's
    problem. *)

From Coq Require Import QArith Qreals.
From Deferlab Require Import Problem Analysis Reduction CertificateNotions BellmanBounds.
From Deferlab Require Import Checker Piecewise.
Open Scope R_scope.

(** * The index *)

Lemma bits_inj key other : bits key = bits other -> key = other.
Proof.
  revert other. induction key as [| n key IH]; intros [| m other]; [easy | now destruct m | ..].
  - now destruct n.
  - revert m. induction n as [| n IHn]; intros [| m]; try easy; intros [= H].
    + now rewrite (IH other).
    + now injection (IHn m H) as -> ->.
Qed.

Lemma filed_file {A} wanted path (entry : A) entries : filed wanted (file path entry entries) =
  if list_eq_dec Bool.bool_dec path wanted
  then entry :: filed wanted entries else filed wanted entries.
Proof.
  assert (empty : forall path, @filed A path Empty = []) by now intros [|].
  revert wanted entries. induction path as [| [|] path IH]; intros [| [|] wanted] [| here no yes];
    cbn [file filed]; rewrite ?IH, ?empty; repeat destruct (list_eq_dec _ _ _); congruence.
Qed.

(** The index finds the first entry with the key. *)
Lemma look_up_spec {A} (key : A -> list nat) wanted entries : look_up wanted (indexed key entries) =
  find (fun e => if list_eq_dec Nat.eq_dec (key e) wanted then true else false) entries.
Proof.
  unfold look_up. induction entries as [| e entries IH]; [now destruct (bits wanted) |].
  cbn [indexed fold_right find]. rewrite filed_file.
  destruct (list_eq_dec _ (bits _) _) as [?%bits_inj |], (list_eq_dec _ _ _); easy || congruence.
Qed.

Lemma look_up_some {A} (key : A -> list nat) wanted entries e :
  look_up wanted (indexed key entries) = Some e -> In e entries /\ key e = wanted.
Proof. rewrite look_up_spec. intros [? H]%find_some. now destruct (list_eq_dec _ _ _). Qed.

(** * Contexts *)

Definition was_busy (past : history) : bool := is_request (hd O past).

Lemma context_key_inj busy recent busy' recent' :
  context_key busy recent = context_key busy' recent' -> busy = busy' /\ recent = recent'.
Proof. now intros [= ?%Nat.b2n_inj ?]. Qed.

Lemma recent_arrivals_succ n past :
  recent_arrivals (S n) past = hd O past :: recent_arrivals n (tl past).
Proof.
  unfold recent_arrivals. cbn [seq map]. rewrite <- seq_shift, map_map.
  destruct past; f_equal; apply map_ext; now intros [|].
Qed.

Lemma no_recent_arrivals n : recent_arrivals n [] = repeat O n.
Proof. induction n as [| n IH]; [easy |]. rewrite recent_arrivals_succ. simpl. now rewrite IH. Qed.

Lemma fewer_recent_arrivals n m past :
  (n <= m)%nat -> firstn n (recent_arrivals m past) = recent_arrivals n past.
Proof.
  revert m past. induction n as [| n IH]; intros [| m] past ?; try easy.
  rewrite !recent_arrivals_succ. simpl. rewrite IH by lia. reflexivity.
Qed.

Lemma first_of_arrivals n m a past :
  (n <= S m)%nat -> firstn n (a :: recent_arrivals m past) = recent_arrivals n (a :: past).
Proof. intros H. now rewrite <- (fewer_recent_arrivals n (S m)), recent_arrivals_succ. Qed.

Lemma next_recent_arrivals n a past :
  firstn n (a :: recent_arrivals n past) = recent_arrivals n (a :: past).
Proof. apply first_of_arrivals. lia. Qed.

Lemma work_of_recent_arrivals P n past :
  sum_over (recent_arrivals n past) (work P) = sum_over (firstn n past) (work P).
Proof.
  revert past. induction n as [| n IH]; intros past; [easy |].
  rewrite recent_arrivals_succ, sum_over_cons, IH. destruct past; simpl; [| easy].
  rewrite firstn_nil. simpl. ring.
Qed.

(** * The problem *)

Section Problem.
Variable c : certificate.
Let P := certified_problem c.

Lemma certified_rule_spec a past y : certified_rule c (a :: past) y =
  match look_up (a :: recent_arrivals (memory c) past) (indexed rule_key (cert_policy c)) with
  | Some entry => rule_value (rule_pieces entry) y
  | None => 0
  end.
Proof. now rewrite look_up_spec. Qed.

Lemma size_entry i (entry := nth i (cert_sizes c) (0, 0)%Q) :
  nth i (sizes P) (0, 0) = (Q2R (fst entry), Q2R (snd entry)).
Proof.
  rewrite <- (Q2R_whole 0).
  exact (map_nth (fun entry => (Q2R (fst entry), Q2R (snd entry))) _ (0, 0)%Q i).
Qed.

Lemma work_of_spec a : Q2R (work_of c a) = work P a.
Proof. destruct a; [apply Q2R_whole |]. unfold work. now rewrite size_entry. Qed.

Lemma chance_of_spec past a : Q2R (chance_of c (was_busy past) a) = arrival_chance P past a.
Proof.
  unfold chance_of, arrival_chance.
  destruct a; rewrite ?size_entry; autorewrite with reals; now destruct past as [| [|] ?].
Qed.

Lemma allowance_spec a past :
  Q2R (total (map (work_of c)
                (firstn (cert_deadline c - 1) (a :: recent_arrivals (memory c) past))))
  = work_not_due P (a :: past).
Proof.
  rewrite Q2R_total, sum_over_map, first_of_arrivals by (unfold memory; lia).
  rewrite (sum_over_ext _ _ _ (fun a _ => work_of_spec a)). apply work_of_recent_arrivals.
Qed.

Lemma likely_arrivals_spec past a :
  0 < arrival_chance P past a -> In a (likely_arrivals c (was_busy past)).
Proof.
  intros H. apply filter_In. rewrite below_true, Q2R_whole, chance_of_spec, in_seq. split; [| easy].
  destruct a as [| i]; [lia |]. destruct (le_lt_dec (length (cert_sizes c)) i); [exfalso | lia].
  unfold arrival_chance in H. rewrite nth_overflow in H by (simpl; now rewrite map_length).
  simpl in H. lra.
Qed.

Lemma sum_over_likely : well_posed P -> forall past f,
  sum_over (likely_arrivals c (was_busy past)) (fun a => arrival_chance P past a * f a) =
  next_mean P past f.
Proof.
  intros posed past f. unfold next_mean, likely_arrivals.
  replace (length (sizes P)) with (length (cert_sizes c)) by (symmetry; apply map_length).
  induction (seq _ _) as [| a others IH]; [easy |]. rewrite sum_over_cons, <- IH. cbn [filter].
  unfold below at 1. destruct (at_most_spec (chance_of c (was_busy past) a) 0) as [H |]; [| easy].
  rewrite Q2R_whole, chance_of_spec in H. pose proof (arrival_chance_nonneg P posed past a).
  replace (arrival_chance P past a) with 0 by lra. cbn [negb]. ring.
Qed.

Lemma largest_spec : Q2R (largest c) = largest_size P.
Proof.
  unfold largest, largest_size. simpl.
  induction (cert_sizes c) as [| entry others IH]; simpl; [apply Q2R_whole |].
  now rewrite Q2R_greater, IH.
Qed.

Lemma fee_steps_spec size steps k u : 0 < Q2R size -> (IZR k - 1) * Q2R size < u ->
  covers (fee_steps c size steps k) u ->
  value (fee_steps c size steps k) u = price P * IZR (ceiling (u / Q2R size)).
Proof.
  intros positive. revert k. induction steps as [| steps IH]; intros k above; [easy |].
  cbn [fee_steps covers value]. unfold height, inject_Z. cbn [qa qb qc]. autorewrite with reals.
  destruct (Rle_dec _ _); [intros _ | apply IH; rewrite plus_IZR; lra].
  rewrite (ceiling_unique _ k); [simpl; ring |].
  assert (u / Q2R size * Q2R size = u) by (field; lra). nra.
Qed.

Lemma valid_problem_posed : valid_problem c = true -> well_posed P.
Proof.
  unfold valid_problem. intros valid. read_checks. repeat split; simpl; try assumption.
  - intros [= none]. now rewrite none in *.
  - apply Forall_map, Forall_forall. intros entry listed.
    eapply forallb_forall in listed; [| eassumption]. cbv beta in listed. now read_checks.
  - transitivity (Q2R (total (map snd (cert_sizes c)))); [| assumption].
    now rewrite Q2R_total, !sum_over_map.
Qed.

Lemma valid_problem_simple : valid_problem c = true -> total_decides_waiting P.
Proof.
  intros valid. destruct (valid_problem_posed valid) as (_ & _ & _ & some_slots & _).
  apply andb_prop in valid as [_ H]. unfold total_decides_waiting. simpl in *. rewrite map_length.
  destruct (cert_waiting c); try easy. intros _ charged.
  apply Bool.orb_prop in H as [[H | ?%Nat.eqb_eq]%Bool.orb_prop | ?%Nat.leb_le].
  - read_checks. lra.
  - auto.
  - destruct (cert_deadline c) as [| [| [|]]]; auto; [easy | lia].
Qed.

Lemma waiting_function_spec allowance u : well_posed P ->
  0 <= u -> covers (waiting_function c allowance) u ->
  value (waiting_function c allowance) u = waiting_of_total P u.
Proof.
  intros posed nonneg. pose proof (largest_size_positive P posed).
  unfold waiting_function, waiting_of_total. cbn [waiting P certified_problem].
  destruct (cert_waiting c).
  - rewrite <- largest_spec in *. apply fee_steps_spec; lra.
  - simpl. destruct (Rle_dec _ _); [intros _ | easy]. unfold height. simpl. rewrite Q2R_whole. ring.
  - simpl. destruct (Rle_dec _ _); [intros _ | easy]. unfold height. simpl. rewrite Q2R_whole. ring.
Qed.

End Problem.
