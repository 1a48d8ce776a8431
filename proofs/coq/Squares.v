(* Section 3.3: the coefficients of weighted squares (Lemma 3.4), and Theorem 3.6. *)
From Polypick Require Export Coefficients.

Lemma basis_product m n i j t : (i <= m)%nat -> (j <= n)%nat ->
  basis m i t * basis n j t = C m i * C n j / C (m + n) (i + j) * basis (m + n) (i + j) t.
Proof.
  intros I J. unfold basis. replace (m + n - (i + j))%nat with (m - i + (n - j))%nat by lia.
  rewrite !pow_add. pose proof (binomial_positive (m + n) (i + j)). field; lra.
Qed.

Lemma bernstein_product m n p q t : B m p t * B n q t =
  B (m + n) (fun k => sum_f_R0 (fun j => hypergeometric m n k j * p j * q (k - j)%nat) k) t.
Proof.
  set (term := fun m (p : nat -> R) j => if (j <=? m)%nat then p j * basis m j t else 0).
  assert (Padded : forall m p N, (m <= N)%nat -> sum_f_R0 (term m p) N = B m p t).
  { intros d c N L. unfold term. rewrite (sum_padded _ d); auto; [apply sum_eq|]; intros k K;
      destruct (Nat.leb_spec k d); lia || reflexivity. }
  transitivity (sum_f_R0 (fun j => term m p j * sum_f_R0 (term n q) (m + n - j)) (m + n)).
  - rewrite <- (Padded m p (m + n)%nat), Rmult_comm, scal_sum by lia. apply sum_eq; intros j J.
    unfold term at 1 2. destruct (Nat.leb_spec j m); [rewrite Padded by lia|]; ring.
  - rewrite <- sum_triangle. apply sum_eq; intros k K. rewrite Rmult_comm, scal_sum.
    apply sum_eq; intros j J. unfold term, hypergeometric.
    destruct (Nat.leb_spec j m), (Nat.leb_spec (k - j) n); cbn [andb]; try ring.
    transitivity (p j * q (k - j)%nat * (basis m j t * basis n (k - j) t)); [ring|].
    rewrite basis_product by lia. replace (j + (k - j))%nat with k by lia. ring.
Qed.

Lemma bernstein_square n p t : B n p t ^ 2 = B (2 * n) (square n p) t.
Proof.
  replace (2 * n)%nat with (n + n)%nat by lia. unfold square. rewrite <- bernstein_product. ring.
Qed.

Theorem lemma_3_4_odd_proof : lemma_3_4_odd.
Proof.
  intros n p q t. rewrite !bernstein_square, times_t, times_complement, <- bernstein_plus.
  rewrite Nat.add_1_r. apply bernstein_ext; intros. identity.
Qed.

Theorem lemma_3_4_even_proof : lemma_3_4_even.
Proof.
  intros n p q t. rewrite !bernstein_square, times_both, bernstein_plus.
  now replace (2 * (n + 1))%nat with (2 * n + 2)%nat by lia.
Qed.

Lemma weighted_squares_zero u v x y : 0 < u -> 0 < v -> u * x ^ 2 + v * y ^ 2 = 0 -> x = 0 /\ y = 0.
Proof.
  intros U V E. pose proof (pow2_ge_0 x). pose proof (pow2_ge_0 y).
  assert (x ^ 2 = 0 /\ y ^ 2 = 0) by nra. nra.
Qed.

Theorem theorem_3_6_odd : thm_3_6_odd.
Proof.
  intros n p q c E (k & K & Nonzero). apply sums_positive.
  - intros t T. rewrite E. pose proof (pow2_ge_0 (B n p t)). pose proof (pow2_ge_0 (B n q t)). nra.
  - intros Z. assert (Both : forall t, 0 < t < 1 -> B n p t = 0 /\ B n q t = 0).
    { intros t T. apply (weighted_squares_zero t (1 - t)); try lra. rewrite <- E; auto. }
    destruct Nonzero as [N|N]; apply N, (bernstein_zero n); auto; apply Both.
Qed.

Theorem theorem_3_6_even : thm_3_6_even.
Proof.
  intros n p q c E Nonzero. apply sums_positive.
  - intros t T. rewrite E. pose proof (pow2_ge_0 (B (n + 1) p t)). pose proof (pow2_ge_0 (B n q t)).
    assert (0 <= t * (1 - t)) by nra. nra.
  - intros Z. assert (Both : forall t, 0 < t < 1 -> B (n + 1) p t = 0 /\ B n q t = 0).
    { intros t T. apply (weighted_squares_zero 1 (t * (1 - t))); try nra.
      rewrite Rmult_1_l, <- E; auto. }
    destruct Nonzero as [(k & K & N)|(k & K & N)]; apply N; revert k K N;
      [pose proof (bernstein_zero (n + 1) p) as Zero | pose proof (bernstein_zero n q) as Zero];
      intros; apply Zero; auto; apply Both.
Qed.
