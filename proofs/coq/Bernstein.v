(* Section 2: Bernstein sums. De Casteljau's recursion frees the inductions of binomials. *)
From Polypick Require Export Calculus.

Notation B := bernstein (only parsing).

Definition difference (c : nat -> R) (k : nat) := c (S k) - c k.

Lemma binomial_positive m k : 0 < C m k.
Proof.
  unfold C. apply Rdiv_lt_0_compat; [|apply Rmult_lt_0_compat]; apply INR_fact_lt_0.
Qed.

Lemma binomial_0 m : C m 0 = 1.
Proof. unfold C. rewrite Nat.sub_0_r. simpl. field. apply INR_fact_neq_0. Qed.

Lemma binomial_diagonal m : C m m = 1.
Proof. rewrite pascal_step1, Nat.sub_diag by lia. apply binomial_0. Qed.

Lemma bernstein_0 c t : B 0 c t = c 0%nat.
Proof. unfold bernstein, basis. simpl. rewrite binomial_0. ring. Qed.

(* Equation (2.1). *)
Lemma casteljau m c t : B (S m) c t = (1 - t) * B m c t + t * B m (fun k => c (S k)) t.
Proof.
  assert (Partial : forall j, (j <= m)%nat ->
    sum_f_R0 (fun k => c k * basis (S m) k t) j + t * c (S j) * basis m j t =
    (1 - t) * sum_f_R0 (fun k => c k * basis m k t) j
    + t * sum_f_R0 (fun k => c (S k) * basis m k t) j).
  { induction j; intros J.
    - unfold basis. cbn [sum_f_R0]. rewrite !binomial_0, !Nat.sub_0_r. simpl; ring.
    - enough (Pascal : basis (S m) (S j) t = (1 - t) * basis m (S j) t + t * basis m j t).
      { rewrite !tech5, Pascal. specialize (IHj ltac:(lia)). lra. }
      unfold basis. rewrite <- pascal, Nat.sub_succ by lia.
      replace (m - j)%nat with (S (m - S j)) by lia. simpl; ring. }
  unfold bernstein. rewrite <- Partial, tech5 by lia. f_equal.
  unfold basis. rewrite !binomial_diagonal, !Nat.sub_diag. simpl; ring.
Qed.

Lemma bernstein_ext m c d t : (forall k, (k <= m)%nat -> c k = d k) -> B m c t = B m d t.
Proof. intros E. apply sum_eq. intros. rewrite E; auto. Qed.

Lemma bernstein_plus m c d t : B m (fun k => c k + d k) t = B m c t + B m d t.
Proof. unfold bernstein. rewrite <- plus_sum. apply sum_eq; intros; ring. Qed.

Lemma bernstein_minus m c d t : B m (fun k => c k - d k) t = B m c t - B m d t.
Proof. unfold bernstein. rewrite <- minus_sum. apply sum_eq; intros; ring. Qed.

Lemma bernstein_scale m a c t : B m (fun k => a * c k) t = a * B m c t.
Proof. unfold bernstein. rewrite <- sum_scale. apply sum_eq; intros; ring. Qed.

Lemma bernstein_const m a t : B m (fun _ => a) t = a.
Proof. induction m; [apply bernstein_0 | rewrite casteljau, IHm; ring]. Qed.

Lemma bernstein_at_0 m c : B m c 0 = c 0%nat.
Proof. induction m; [apply bernstein_0 | rewrite casteljau, IHm; ring]. Qed.

Lemma bernstein_at_1 m c : B m c 1 = c m.
Proof. revert c; induction m; intro c; [apply bernstein_0 | rewrite casteljau, !IHm; ring]. Qed.

Lemma basis_nonnegative m k t : 0 <= t <= 1 -> 0 <= basis m k t.
Proof.
  intros T. pose proof (binomial_positive m k).
  apply Rmult_le_pos; [apply Rmult_le_pos|]; try apply pow_le; lra.
Qed.

Lemma bernstein_le m c d t : 0 <= t <= 1 -> (forall k, (k <= m)%nat -> c k <= d k) ->
  B m c t <= B m d t.
Proof.
  intros T L. apply sum_Rle; intros. apply Rmult_le_compat_r; auto using basis_nonnegative.
Qed.

Lemma bernstein_nonnegative m c : (forall k, (k <= m)%nat -> 0 <= c k) -> nonnegative (B m c).
Proof. intros L t T. rewrite <- (bernstein_const m 0 t). apply bernstein_le; auto. Qed.

Definition indicator (j k : nat) := if Nat.eq_dec k j then 1 else 0.

Lemma bernstein_indicator m j t : (j <= m)%nat -> B m (indicator j) t = basis m j t.
Proof.
  intros J. unfold bernstein, indicator. rewrite (sum_single _ j); auto; intros;
    destruct Nat.eq_dec; try easy; ring.
Qed.

(* Proposition 2.2 (i). *)
Lemma bernstein_derivative m c :
  derivative (B (S m) c) (B m (fun k => INR (S m) * difference c k)).
Proof.
  revert c; induction m; intro c.
  - apply (derivative_ext (fun t => (1 - t) * c 0%nat + t * c 1%nat) _ (fun _ => difference c 0)).
    + by_differentiation. intro. unfold difference; ring.
    + intro. now rewrite casteljau, !bernstein_0.
    + intro. rewrite bernstein_0. simpl; ring.
  - pose proof (IHm c). pose proof (IHm (fun k => c (S k))). clear IHm.
    eapply derivative_ext; [| intro; symmetry; apply casteljau |]; [differentiate|].
    intro t. unfold difference. rewrite !bernstein_scale, !bernstein_minus, !casteljau, !S_INR.
    ring.
Qed.

Lemma bernstein_continuous m c : continuity (B m c).
Proof.
  destruct m; [|eapply derivative_continuous, bernstein_derivative].
  apply continuity_const. intros x y. now rewrite !bernstein_0.
Qed.

Definition second_difference (m : nat) (c : nat -> R) (k : nat) :=
  INR ((m + 2) * (m + 1)) * (c (k + 2)%nat - 2 * c (k + 1)%nat + c k).

Lemma bernstein_second m c : second (B (m + 2) c) (B m (second_difference m c)).
Proof.
  rewrite Nat.add_comm. eexists; split; [apply bernstein_derivative|].
  eapply derivative_ext; [apply bernstein_derivative | reflexivity |].
  intro. apply bernstein_ext; intros. unfold second_difference, difference.
  rewrite !(Nat.add_comm k). cbn [Nat.add]. identity.
Qed.

Lemma bernstein_primitive m c :
  derivative (B (S m) (fun k => sum_below c k / INR (S m))) (B m c).
Proof.
  eapply derivative_ext; [apply bernstein_derivative | reflexivity |].
  intro. apply bernstein_ext; intros. unfold difference. cbn [sum_below]. identity.
Qed.

Lemma bernstein_integral m c F : derivative F (B m c) -> F 1 - F 0 = sum_f_R0 c m / INR (S m).
Proof.
  intros D. rewrite (same_derivative _ _ _ D (bernstein_primitive m c)).
  rewrite bernstein_at_0, bernstein_at_1, sum_below_S. cbn [sum_below]. identity.
Qed.

Lemma bernstein_zero m c : (forall t, 0 < t < 1 -> B m c t = 0) -> forall k, (k <= m)%nat ->
  c k = 0.
Proof.
  revert c; induction m; intros c Z.
  - intros k K. replace k with 0%nat by lia. rewrite <- (bernstein_0 c (1 / 2)). apply Z; lra.
  - assert (Flat : forall k, (k <= m)%nat -> INR (S m) * difference c k = 0).
    { apply IHm. intros t T. apply (uniqueness_limite (fun _ => 0) t); [|apply derivative_const].
      apply (derivable_pt_lim_locally_ext (B (S m) c) _ t 0 1); auto. apply bernstein_derivative. }
    assert (Same : forall k, (k <= S m)%nat -> c k = c 0%nat).
    { induction k; intros K; [reflexivity|]. rewrite <- IHk by lia. specialize (Flat k ltac:(lia)).
      unfold difference in Flat. pose proof (INR_positive (S m) ltac:(lia)). nra. }
    intros k K. rewrite <- (Z (1 / 2)), (bernstein_ext _ _ _ _ Same), bernstein_const by lra. auto.
Qed.

Lemma bernstein_unique m c d : (forall t, B m c t = B m d t) -> forall k, (k <= m)%nat -> c k = d k.
Proof.
  intros E k K. apply Rminus_diag_uniq. revert k K. apply (bernstein_zero m (fun k => c k - d k)).
  intros. rewrite bernstein_minus, E. ring.
Qed.

(* Equation (2.2). *)
Lemma size_bias m f t :
  B (S m) (fun k => INR k * f k) t = INR (S m) * t * B m (fun k => f (S k)) t.
Proof.
  revert f; induction m; intro f; rewrite casteljau.
  - rewrite !bernstein_0. simpl; ring.
  - rewrite (bernstein_ext _ (fun k => INR (S k) * _) (fun k => INR k * f (S k) + f (S k)))
      by (intros; identity).
    rewrite bernstein_plus, !IHm, casteljau. identity.
Qed.

Lemma size_bias_complement m f t :
  B (S m) (fun k => (INR (S m) - INR k) * f k) t = INR (S m) * (1 - t) * B m f t.
Proof.
  rewrite (bernstein_ext _ _ (fun k => INR (S m) * f k - INR k * f k)) by (intros; ring).
  rewrite bernstein_minus, bernstein_scale, size_bias, casteljau. ring.
Qed.

Lemma times_t m c t : t * B m c t = B (S m) (fun k => INR k / INR (S m) * c (k - 1)%nat) t.
Proof.
  rewrite (bernstein_ext (S m) _ (fun k => / INR (S m) * (INR k * c (k - 1)%nat)))
    by (intros; identity).
  rewrite bernstein_scale, size_bias, (bernstein_ext m (fun k => c (S k - 1)%nat) c);
    [identity | intros; f_equal; lia].
Qed.

Lemma times_complement m c t :
  (1 - t) * B m c t = B (S m) (fun k => (1 - INR k / INR (S m)) * c k) t.
Proof.
  rewrite (bernstein_ext (S m) _ (fun k => / INR (S m) * ((INR (S m) - INR k) * c k)))
    by (intros; identity).
  rewrite bernstein_scale, size_bias_complement. identity.
Qed.

Lemma times_both m c t : t * (1 - t) * B m c t =
  B (m + 2) (fun k => INR (k * (m + 2 - k)) / INR ((m + 2) * (m + 1)) * c (k - 1)%nat) t.
Proof.
  rewrite Rmult_assoc, times_complement, times_t. replace (S (S m)) with (m + 2)%nat by lia.
  apply bernstein_ext. intros [|k] K; identity.
Qed.

Definition elevated (m : nat) (c : nat -> R) (k : nat) :=
  INR k / INR (S m) * c (k - 1)%nat + (1 - INR k / INR (S m)) * c k.

Lemma elevation m c t : B m c t = B (S m) (elevated m c) t.
Proof. unfold elevated. rewrite bernstein_plus, <- times_t, <- times_complement. ring. Qed.

Lemma bernstein_mean m t : (1 <= m)%nat -> B m (fun k => INR k / INR m) t = t.
Proof.
  destruct m; [lia|]. intros _. rewrite <- (Rmult_1_r t) at 2.
  rewrite <- (bernstein_const m 1 t), times_t. apply bernstein_ext; intros; ring.
Qed.
