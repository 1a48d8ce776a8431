(* Sections 3.1 and 3.2: which coefficients of A, and of h = A'', give a Pickands function. *)
From Polypick Require Export Polynomials.

Lemma pickands_by_coefficients m c : (1 <= m)%nat ->
  pickands (B m c) <-> end_conditions m c /\ convex (B m c).
Proof.
  intros M. pose proof (INR_positive m M). destruct m; [lia|].
  rewrite (pickands_by_slopes _ _ (bernstein_derivative m c)), !bernstein_at_0, !bernstein_at_1.
  unfold end_conditions, difference. replace (S m - 1)%nat with m by lia.
  assert (1 / INR (S m) * INR (S m) = 1) by (field; lra).
  split; [intros (V & E0 & E1 & L) | intros ((E0 & E1 & L) & V)];
    rewrite E0, E1 in *; repeat split; auto; nra.
Qed.

Theorem proposition_3_2 : prop_3_2.
Proof. intros m c h M H. now rewrite pickands_by_coefficients, (convex_iff _ _ H). Qed.

(* The coefficients of A in Lemma 3.3. *)
Definition transform (m : nat) (c : nat -> R) (k : nat) := 1 -
  sum_f_R0 (fun j => c j * INR (Nat.min (k * (m + 1 - j)) ((j + 1) * (m + 2 - k)))) m
  / INR ((m + 1) * (m + 2) * (m + 2)).

(* The minimum is a line in k, with one kink at k = j + 1. *)
Lemma kernel_kink m j k : (j <= m)%nat -> (k <= m + 2)%nat ->
  INR (Nat.min (k * (m + 1 - j)) ((j + 1) * (m + 2 - k)))
  = INR k * (INR m + 1 - INR j) - (INR m + 2) * INR (k - (j + 1)).
Proof.
  intros J K. destruct (le_lt_dec k (j + 1)).
  - rewrite Nat.min_l by (apply Nat.mul_le_mono; lia).
    replace (k - (j + 1))%nat with 0%nat by lia. identity.
  - rewrite Nat.min_r by (apply Nat.mul_le_mono; lia). identity.
Qed.

Lemma transform_second m c k : (k <= m)%nat -> second_difference m (transform m c) k = c k.
Proof.
  intros K. unfold second_difference, transform.
  set (f := fun k j => c j * INR (Nat.min (k * (m + 1 - j)) ((j + 1) * (m + 2 - k)))).
  fold (f k) (f (k + 1)%nat) (f (k + 2)%nat).
  enough (E : sum_f_R0 (fun j => 2 * f (k + 1)%nat j - f (k + 2)%nat j - f k j) m = (INR m + 2) * c
    k).
  { rewrite !minus_sum, sum_scale in E. change (fun j => f ?x j) with (f x) in E.
    replace (sum_f_R0 (f k) m) with
      (2 * sum_f_R0 (f (k + 1)%nat) m - sum_f_R0 (f (k + 2)%nat) m - (INR m + 2) * c k) by lra.
    identity. }
  rewrite (sum_single _ k); auto; [|intros j J Other]; unfold f; rewrite !kernel_kink by lia.
  - replace (k - (k + 1))%nat with 0%nat by lia. identity.
  - destruct (le_lt_dec j k); [identity|]. rewrite !(proj2 (Nat.sub_0_le _ _)) by lia. identity.
Qed.

Lemma transform_ends m c : transform m c 0 = 1 /\ transform m c (m + 2) = 1.
Proof.
  unfold transform. split; (rewrite sum_eq_R0; [identity|]); intros; rewrite kernel_kink by lia;
    [simpl; ring | identity].
Qed.

Lemma transform_next_to_ends m c :
  transform m c 1 = 1 - left_sum m c / INR (m + 2) /\
  transform m c (m + 2 - 1) = 1 - right_sum m c / INR (m + 2).
Proof.
  unfold transform, left_sum, right_sum. split.
  - rewrite (sum_eq _ (fun k => c k * INR (m + 1 - k))); [identity|]. intros j J.
    rewrite kernel_kink by lia. replace (1 - (j + 1))%nat with 0%nat by lia. identity.
  - rewrite (sum_eq _ (fun k => c k * INR (k + 1))); [identity|]. intros j J.
    rewrite kernel_kink by lia. identity.
Qed.

Lemma transform_from_h m c : from_h m c (B (m + 2) (transform m c)).
Proof.
  split; [|rewrite bernstein_at_0, bernstein_at_1; apply transform_ends].
  eapply second_ext; [apply bernstein_second | reflexivity |].
  intro. apply bernstein_ext, transform_second.
Qed.

Lemma from_h_transform m c A : from_h m c A -> forall t, A t = B (m + 2) (transform m c) t.
Proof.
  intros (H & E0 & E1). destruct (transform_from_h m c) as (G & F0 & F1).
  apply (same_second _ _ _ H G); lra.
Qed.

Theorem lemma_3_3_proof : lemma_3_3.
Proof. exact from_h_transform. Qed.

(* Equation (3.7). *)
Lemma end_slopes m c A A' : from_h m c A -> derivative A A' ->
  - A' 0 = left_sum m c /\ A' 1 = right_sum m c.
Proof.
  intros H D. pose proof (from_h_transform m c A H) as E.
  destruct (transform_ends m c) as [E0 E1], (transform_next_to_ends m c) as [L Rr].
  replace (m + 2)%nat with (S (S m)) in * by lia.
  apply (derivative_ext _ (B (S (S m)) (transform m c)) _ A') in D; auto.
  rewrite !(derivative_unique _ _ _ D (bernstein_derivative _ _)), bernstein_at_0, bernstein_at_1.
  unfold difference. change (S (S m) - 1)%nat with (S m) in Rr. rewrite E0, E1, L, Rr.
  split; identity.
Qed.

Theorem theorem_3_5 : thm_3_5.
Proof.
  intros m c A H. pose proof H as (S2 & E0 & E1). pose proof S2 as (A' & D & _).
  destruct (end_slopes m c A A' H D).
  rewrite (pickands_by_slopes A A' D), (convex_iff _ _ S2). intuition lra.
Qed.

(* A convex A with A(0) = A(1) = 1 and a flat end is 1, and then h = 0. *)
Lemma sums_positive m c : nonnegative (B m c) -> ~ (forall t, 0 < t < 1 -> B m c t = 0) ->
  0 < left_sum m c /\ 0 < right_sum m c.
Proof.
  intros N Nonzero. pose proof (transform_from_h m c) as H. set (A := B (m + 2) _) in H.
  pose proof H as (S2 & E0 & E1). pose proof S2 as (A' & D & _).
  destruct (end_slopes m c A A' H D) as [<- <-]. apply (convex_iff _ _ S2) in N.
  enough (~ (0 <= A' 0 \/ A' 1 <= 0)) by lra. intros Flat. apply Nonzero.
  assert (One : forall k, (k <= m + 2)%nat -> transform m c k - 1 = 0).
  { apply bernstein_zero. intros t T. rewrite bernstein_minus, bernstein_const. fold A.
    pose proof (below_chord A t N E0 E1 ltac:(lra)).
    pose proof (above_tangent A A' 0 t N D ltac:(lra) ltac:(lra)).
    pose proof (above_tangent A A' 1 t N D ltac:(lra) ltac:(lra)). destruct Flat; nra. }
  intros t _. rewrite <- (bernstein_const m 0 t). apply bernstein_ext; intros k K.
  rewrite <- (transform_second m c k K). unfold second_difference.
  rewrite !(fun k K => Rminus_diag_uniq _ _ (One k K)) by lia. ring.
Qed.
