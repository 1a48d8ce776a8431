(* Theorems 3.5 and 3.6 in the coefficients of P and Q, for both parities at once. *)
From Polypick Require Export Lukacs.

(* The polynomial P^2, t P^2 + (1 - t) Q^2 or P^2 + t (1 - t) Q^2 that suits the degree m. *)
Lemma of_squares_cases m p q c : of_squares m p q c <-> forall t, B m c t =
  let n := Nat.div2 m in
  if Nat.odd m then t * B n p t ^ 2 + (1 - t) * B n q t ^ 2
  else if (m =? 0)%nat then B 0 p t ^ 2 else B n p t ^ 2 + t * (1 - t) * B (n - 1) q t ^ 2.
Proof.
  assert (Same : forall d h, (forall t, h t = B m d t) ->
    (forall k, (k <= m)%nat -> c k = d k) <-> forall t, B m c t = h t).
  { intros d h E. split; [intros; rewrite E; now apply bernstein_ext|].
    intros F. apply bernstein_unique. congruence. }
  apply Same. clear Same. intro t. pose proof (Nat.div2_odd m) as E. revert E.
  generalize (Nat.div2 m) as n. intros n E. cbv zeta. destruct (Nat.odd m); cbn [Nat.b2n] in E.
  - rewrite E. apply lemma_3_4_odd_proof.
  - destruct (Nat.eqb_spec m 0) as [->|]; [apply (bernstein_square 0)|].
    replace n with (n - 1 + 1)%nat at 1 by lia. rewrite lemma_3_4_even_proof.
    replace (2 * (n - 1) + 1)%nat with (m - 1)%nat by lia.
    replace (2 * (n - 1) + 2)%nat with m by lia. now replace (n - 1 + 1)%nat with n by lia.
Qed.

Lemma nonnegative_of_squares m c : nonnegative (B m c) <-> exists p q, of_squares m p q c.
Proof.
  setoid_rewrite of_squares_cases. cbv zeta. pose proof (Nat.div2_odd m) as Parity. split.
  - intros F%(lukacs _ _ (bernstein_polynomial m c)).
    inversion F as [a ? E | ? n P Q ? D PP PQ E | ? n P Q ? D PP PQ E].
    { exists (fun _ => a), (fun _ => 0). intro t. subst m. now rewrite E, !bernstein_0. }
    all: apply bernstein_form in PP as [p EP], PQ as [q EQ]; exists p, q; intro t;
      rewrite E, EP, EQ.
    all: destruct (Nat.odd m); cbn [Nat.b2n] in Parity; try lia.
    + now replace (Nat.div2 m) with n by lia.
    + destruct (Nat.eqb_spec m 0); [lia|]. replace (Nat.div2 m - 1)%nat with n by lia.
      now replace (Nat.div2 m) with (n + 1)%nat by lia.
  - intros (p & q & E) t T. rewrite E. assert (0 <= t * (1 - t)) by nra.
    destruct (Nat.odd m), (m =? 0)%nat;
      repeat first [apply pow2_ge_0 | lra | apply Rplus_le_le_0_compat | apply Rmult_le_pos].
Qed.

Theorem theorem_3_5_squares : thm_3_5_squares.
Proof.
  intros m c. rewrite <- nonnegative_of_squares. split.
  - intros (A & _ & P & H). apply (theorem_3_5 m c A); auto. split; auto using pickands_ends.
  - intros Conditions. pose proof (transform_from_h m c) as F. eexists.
    split; [apply bernstein_polynomial | split; [apply (theorem_3_5 m c _ F), Conditions | apply
      F]].
Qed.

Definition quadratic_in (n : nat) (F : (nat -> R) -> R) := exists M, forall p, F p = gram n M p.

Lemma gram_combination n x y M N p :
  gram n (fun i j => x * M i j + y * N i j) p = x * gram n M p + y * gram n N p.
Proof.
  unfold gram. rewrite <- !sum_scale, <- plus_sum. apply sum_eq; intros.
  rewrite <- !sum_scale, <- plus_sum. apply sum_eq; intros. ring.
Qed.

Lemma quadratic_sum n w F m : (forall k, quadratic_in n (F k)) ->
  quadratic_in n (fun p => sum_f_R0 (fun k => w k * F k p) m).
Proof.
  intros Each. induction m as [|m [M IH]].
  - destruct (Each 0%nat) as [M E]. exists (fun i j => w 0%nat * M i j + 0 * M i j).
    intro. simpl. rewrite gram_combination, E. ring.
  - destruct (Each (S m)) as [N E]. exists (fun i j => 1 * M i j + w (S m) * N i j).
    intro. simpl. rewrite gram_combination, E, IH. ring.
Qed.

Lemma quadratic_square n k : quadratic_in n (fun p => square n p k).
Proof.
  destruct (quadratic_sum n (fun _ => 1) (fun j p => hypergeometric n n k j * p j * p (k - j)%nat)
    k) as [M E].
  2: { exists M. intro. rewrite <- E. apply sum_eq; intros; ring. }
  intros a. exists (fun i j => hypergeometric n n k a * indicator a i * indicator (k - a) j).
  intro p.
  unfold gram, hypergeometric, indicator.
  destruct (Nat.leb_spec a n), (Nat.leb_spec (k - a) n); cbn [andb].
  2-4: rewrite sum_eq_R0; intros; [|apply sum_eq_R0; intros]; ring.
  rewrite (sum_single _ a), (sum_single _ (k - a)%nat); auto; intros;
    try apply sum_eq_R0; intros; repeat destruct Nat.eq_dec; lia || ring.
Qed.

(* Each coefficient is a multiple of one of P^2 plus a multiple of one of Q^2. *)
Lemma of_squares_weights m : exists u i v j, forall p q c, of_squares m p q c ->
  forall k, (k <= m)%nat ->
  c k = u k * square (Nat.div2 m) p (i k) + v k * square (Nat.div2 (m - 1)) q (j k).
Proof.
  pose proof (Nat.div2_odd m) as E. pose proof (Nat.div2_odd (m - 1)) as E'. unfold of_squares.
  destruct (Nat.odd m), (Nat.eqb_spec m 0); cbn [Nat.b2n] in E; try lia.
  - replace (Nat.div2 (m - 1)) with (Nat.div2 m) by (destruct Nat.odd; cbn [Nat.b2n] in E'; lia).
    exists (fun k => INR k / INR m), (fun k => k - 1)%nat, (fun k => INR (m - k) / INR m),
      (fun k => k).
    intros p q c F k K. rewrite F by auto. unfold Rdiv; ring.
  - subst m. exists (fun _ => 1), (fun k => k), (fun _ => 0), (fun k => k).
    intros p q c F k K. rewrite F by auto. simpl; ring.
  - replace (Nat.div2 (m - 1)) with (Nat.div2 m - 1)%nat
      by (destruct Nat.odd; cbn [Nat.b2n] in E'; lia).
    exists (fun _ => 1), (fun k => k), (fun k => INR (k * (m - k)) / INR (m * (m - 1))),
      (fun k => k - 1)%nat.
    intros p q c F k K. rewrite F by auto. ring.
Qed.

Lemma weighted_sum_quadratic m w d : exists M N, forall p q c, of_squares m p q c ->
  sum_f_R0 (fun k => c k * w k) m / d = gram (Nat.div2 m) M p + gram (Nat.div2 (m - 1)) N q.
Proof.
  destruct (of_squares_weights m) as (u & i & v & j & E).
  destruct (quadratic_sum (Nat.div2 m) (fun k => u k * w k / d) _ m (fun k => quadratic_square _ (i
    k))) as [M EM].
  destruct (quadratic_sum (Nat.div2 (m - 1)) (fun k => v k * w k / d) _ m (fun k => quadratic_square
    _ (j k))) as [N EN].
  exists M, N. intros p q c F. rewrite <- EM, <- EN, <- plus_sum. unfold Rdiv.
  rewrite Rmult_comm, scal_sum. apply sum_eq; intros. rewrite (E p q c) by auto. ring.
Qed.

Lemma squares_positive m p q c : of_squares m p q c ->
  (exists k, (2 * k <= m)%nat /\ p k <> 0 \/ (2 * k < m)%nat /\ q k <> 0) ->
  0 < left_sum m c /\ 0 < right_sum m c.
Proof.
  rewrite of_squares_cases. pose proof (Nat.div2_odd m) as E. revert E.
  generalize (Nat.div2 m) as n. cbv zeta. intros n E F [k K].
  destruct (Nat.odd m); cbn [Nat.b2n] in E.
  - subst m. apply (theorem_3_6_odd n p q c F). exists k. split; [lia | tauto].
  - destruct (Nat.eqb_spec m 0) as [->|].
    + destruct K as [[K N]|[K _]]; [|lia]. replace k with 0%nat in N by lia. specialize (F 0).
      rewrite !bernstein_0 in F. unfold left_sum, right_sum. simpl. nra.
    + replace m with (2 * (n - 1) + 2)%nat by lia. apply (theorem_3_6_even _ p q).
      * replace (n - 1 + 1)%nat with n by lia. replace (2 * (n - 1) + 2)%nat with m by lia. apply F.
      * destruct K; [left | right]; exists k; (split; [lia | tauto]).
Qed.

Theorem theorem_3_6_ellipsoids : thm_3_6_ellipsoids.
Proof.
  intro m. split;
    [ destruct (weighted_sum_quadratic m (fun k => INR (m + 1 - k)) (INR ((m + 1) * (m + 2)))) as (M
      & N & E)
    | destruct (weighted_sum_quadratic m (fun k => INR (k + 1)) (INR ((m + 1) * (m + 2))))
      as (M & N & E) ];
    exists M, N; intros p q c F; (split; [now apply E | now apply (squares_positive m p q)]).
Qed.
