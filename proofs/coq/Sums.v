(* Finite sums, and tactics that carry whole numbers into the reals. *)
From Coq Require Export Reals Lra Lia Psatz.
Open Scope R_scope.

(* Push INR through the operations of a goal. *)
Ltac push_INR :=
  repeat first
    [ rewrite plus_INR | rewrite mult_INR | rewrite minus_INR by lia | rewrite S_INR ];
  change (INR 0) with 0.

Ltac nats_nonnegative :=
  repeat match goal with n : nat |- _ =>
    lazymatch goal with _ : 0 <= INR n |- _ => fail | _ => pose proof (pos_INR n) end end.

(* An identity of rational functions whose divisors are plainly not zero. *)
Ltac identity := cbv beta; push_INR; nats_nonnegative; field; repeat split; nra.

Lemma INR_positive m : (1 <= m)%nat -> 1 <= INR m.
Proof. apply (le_INR 1). Qed.

Lemma div_le x y z : 0 < z -> x / z <= y <-> x <= y * z.
Proof. intros. replace x with (x / z * z) at 2 by (field; lra). split; nra. Qed.

Lemma le_div x y z : 0 < z -> x <= y / z <-> x * z <= y.
Proof. intros. replace y with (y / z * z) at 2 by (field; lra). split; nra. Qed.

Lemma ratio_in_unit x y : 0 <= x <= y -> 0 < y -> 0 <= x / y <= 1.
Proof. intros. split; [apply le_div | apply div_le]; lra. Qed.

Lemma node_in_unit m k : (1 <= m)%nat -> (k <= m)%nat -> 0 <= INR k / INR m <= 1.
Proof.
  intros M%INR_positive K%le_INR. pose proof (pos_INR k). apply ratio_in_unit; lra.
Qed.

Lemma sum_scale a f n : sum_f_R0 (fun k => a * f k) n = a * sum_f_R0 f n.
Proof. induction n; simpl; [|rewrite IHn]; ring. Qed.

Lemma sum_first f n : sum_f_R0 f (S n) = f 0%nat + sum_f_R0 (fun k => f (S k)) n.
Proof. apply decomp_sum; lia. Qed.

Lemma sum_padded f n N : (n <= N)%nat -> (forall k, (n < k)%nat -> f k = 0) ->
  sum_f_R0 f N = sum_f_R0 f n.
Proof. intros L Z. induction L; simpl; [|rewrite IHL, Z by lia]; ring. Qed.

Lemma sum_single f j n : (j <= n)%nat -> (forall k, (k <= n)%nat -> k <> j -> f k = 0) ->
  sum_f_R0 f n = f j.
Proof.
  induction n; intros J Z; simpl.
  - f_equal; lia.
  - destruct (Nat.eq_dec j (S n)) as [->|].
    + rewrite sum_eq_R0; [ring | intros; apply Z; lia].
    + rewrite IHn, (Z (S n)); try lia; [ring | intros; apply Z; lia].
Qed.

Lemma sum_triangle a b N :
  sum_f_R0 (fun k => sum_f_R0 (fun j => a j * b (k - j)%nat) k) N =
  sum_f_R0 (fun j => a j * sum_f_R0 b (N - j)) N.
Proof.
  induction N; [reflexivity|]. rewrite !tech5, IHN, Nat.sub_diag, <- Rplus_assoc, <- plus_sum.
  f_equal. apply sum_eq; intros j J. replace (S N - j)%nat with (S (N - j)) by lia. simpl; ring.
Qed.

(* The sum of f over 0, ..., k - 1. *)
Fixpoint sum_below (f : nat -> R) (k : nat) :=
  match k with O => 0 | S j => sum_below f j + f j end.

Lemma sum_below_S f n : sum_below f (S n) = sum_f_R0 f n.
Proof. induction n; [simpl; ring|]. rewrite tech5, <- IHn. reflexivity. Qed.
