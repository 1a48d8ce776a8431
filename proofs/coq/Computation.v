(* Programs on lists of rationals, each proved to compute what a formal definition says.
   `polypick verify --coq` runs them on seeded inputs, and compares them with the library. *)
From Coq Require Import QArith Qreals List.
From Polypick Require Import Gap.
Open Scope R_scope.

Definition at_ (l : list Q) (k : nat) := nth k l 0%Q.
Definition reals (l : list Q) (k : nat) := Q2R (at_ l k).
Definition degree (l : list Q) := (length l - 1)%nat.
Definition whole (n : nat) := inject_Z (Z.of_nat n).
Definition tabulate (m : nat) (f : nat -> Q) := map (fun k => Qred (f k)) (seq 0 (S m)).

Fixpoint sum (f : nat -> Q) (n : nat) :=
  match n with O => f O | S k => Qred (sum f k + f n) end.

Lemma Q2R_reduced x : Q2R (Qred x) = Q2R x.
Proof. apply Qeq_eqR, Qred_correct. Qed.

Lemma Q2R_whole n : Q2R (whole n) = INR n.
Proof. rewrite INR_IZR_INZ. unfold Q2R. simpl. field. Qed.

Lemma Q2R_over x n : n <> 0%nat -> Q2R (x / whole n) = Q2R x / INR n.
Proof. intros N. rewrite Q2R_div, Q2R_whole; auto. unfold Qeq. simpl. lia. Qed.

Lemma Q2R_sum f n : Q2R (sum f n) = sum_f_R0 (fun k => Q2R (f k)) n.
Proof. induction n; [|cbn [sum]; rewrite Q2R_reduced, Q2R_plus, IHn]; reflexivity. Qed.

Lemma reals_tabulate m f k : (k <= m)%nat -> reals (tabulate m f) k = Q2R (f k).
Proof.
  intros K. unfold reals, at_, tabulate.
  rewrite (nth_indep _ _ (Qred (f 0%nat))) by (rewrite map_length, seq_length; lia).
  now rewrite (map_nth (fun k => Qred (f k))), seq_nth, Q2R_reduced by lia.
Qed.

Lemma degree_tabulate m f : degree (tabulate m f) = m.
Proof. unfold degree, tabulate. rewrite map_length, seq_length. lia. Qed.

Definition weighted (l : list Q) (w : nat -> nat) (d : nat) :=
  Qred (sum (fun k => at_ l k * whole (w k)) (degree l) / whole d)%Q.

Lemma weighted_correct l w d : d <> 0%nat ->
  Q2R (weighted l w d) = sum_f_R0 (fun k => reals l k * INR (w k)) (degree l) / INR d.
Proof.
  intros D. unfold weighted. rewrite Q2R_reduced, Q2R_over, Q2R_sum by auto. f_equal.
  apply sum_eq; intros. now rewrite Q2R_mult, Q2R_whole.
Qed.

Definition sums (l : list Q) := let m := degree l in
  (weighted l (fun k => m + 1 - k) ((m + 1) * (m + 2)), weighted l (fun k => k + 1) ((m + 1) * (m +
    2)))%nat.

Theorem sums_correct l : Q2R (fst (sums l)) = left_sum (degree l) (reals l) /\
  Q2R (snd (sums l)) = right_sum (degree l) (reals l).
Proof. split; apply weighted_correct; lia. Qed.

Definition pickands_of (l : list Q) := let m := degree l in
  tabulate (m + 2) (fun k => whole 1 - weighted l
    (fun j => Nat.min (k * (m + 1 - j)) ((j + 1) * (m + 2 - k))) ((m + 1) * (m + 2) * (m + 2)))%Q.

Theorem pickands_of_correct l A : from_h (degree l) (reals l) A ->
  forall t, A t = bernstein (degree l + 2) (reals (pickands_of l)) t.
Proof.
  intros F t. rewrite (from_h_transform _ _ _ F). apply bernstein_ext; intros k K.
  unfold pickands_of.
  now rewrite reals_tabulate, Q2R_minus, Q2R_whole, weighted_correct by lia.
Qed.

Definition second_of (l : list Q) := let m := (degree l - 2)%nat in
  tabulate m (fun k => whole ((m + 2) * (m + 1)) * (at_ l (k + 2) - whole 2 * at_ l (k + 1) + at_ l
    k))%Q.

Theorem second_of_correct l : (2 <= degree l)%nat ->
  second (bernstein (degree l) (reals l)) (bernstein (degree l - 2) (reals (second_of l))).
Proof.
  intros M. apply (second_ext _ _ _ _ (bernstein_second (degree l - 2) (reals l))); intro.
  - f_equal. lia.
  - apply bernstein_ext; intros. unfold second_of.
    now rewrite reals_tabulate, Q2R_mult, Q2R_plus, Q2R_minus, Q2R_mult, !Q2R_whole.
Qed.

Definition elevate (l : list Q) := let m := S (degree l) in
  tabulate m (fun k => (whole k * at_ l (k - 1) + whole (m - k) * at_ l k) / whole m)%Q.

Lemma elevate_correct l t : B (S (degree l)) (reals (elevate l)) t = B (degree l) (reals l) t.
Proof.
  rewrite (elevation (degree l)). apply bernstein_ext; intros k K. unfold elevate, elevated.
  rewrite reals_tabulate, Q2R_over, Q2R_plus, !Q2R_mult, !Q2R_whole by lia. unfold reals.
  generalize dependent (degree l). intros. identity.
Qed.

Definition none_negative (l : list Q) :=
  forallb (fun k => Qle_bool 0 (at_ l k)) (seq 0 (S (degree l))).

Lemma none_negative_correct l h : (forall t, h t = B (degree l) (reals l) t) ->
  none_negative l = true <-> nonnegative_at (degree l) h.
Proof.
  intros E. transitivity (nonnegative_at (degree l) (B (degree l) (reals l)));
    [|split; intros N; apply (nonnegative_at_ext _ _ _ N); auto].
  unfold none_negative. rewrite forallb_forall, nonnegative_at_iff, <- RMicromega.Q2R_0.
  split; intros N k K.
  - apply Qle_Rle, Qle_bool_iff, N, in_seq. lia.
  - apply in_seq in K. apply Qle_bool_iff, Rle_Qle, N. lia.
Qed.

(* The Lorentz degree, if it is above the list's degree by 1 to so many steps. *)
Fixpoint lorentz (steps : nat) (l : list Q) :=
  match steps with
  | O => None
  | S s => if none_negative l then None
           else let e := elevate l in if none_negative e then Some (degree e) else lorentz s e
  end.

Theorem lorentz_correct steps : forall l h r, (forall t, h t = bernstein (degree l) (reals l) t) ->
  lorentz steps l = Some r -> lorentz_degree h r.
Proof.
  induction steps as [|s IH]; intros l h r E; cbn [lorentz]; [easy|].
  assert (D : degree (elevate l) = S (degree l)) by apply degree_tabulate.
  assert (F : forall t, h t = B (degree (elevate l)) (reals (elevate l)) t).
  { intro. now rewrite D, elevate_correct. }
  destruct (none_negative l) eqn:Here; [easy|].
  destruct (none_negative (elevate l)) eqn:Next; [|now apply IH].
  intros [= <-]. split; [now apply (none_negative_correct _ _ F)|].
  intros m M N%(nonnegative_at_le m (degree l)); [|lia].
  apply (none_negative_correct _ _ E) in N. congruence.
Qed.

Definition programs := (sums_correct, pickands_of_correct, second_of_correct, lorentz_correct).

Print Assumptions programs.
