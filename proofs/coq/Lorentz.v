(* Section 4.2: the quartic family, and the Lorentz degree of its second derivative. *)
From Polypick Require Export Gap MoreStatements.

Definition bend (b t : R) := 1 + b - 6 * b * t * (1 - t).
Definition bend_coefficient (b : R) (m k : nat) :=
  1 + b - 6 * b * INR (k * (m - k)) / INR (m * (m - 1)).

Lemma bend_coefficients b m t : (2 <= m)%nat -> bend b t = B m (bend_coefficient b m) t.
Proof.
  intros M. replace m with (m - 2 + 2)%nat by lia. generalize (m - 2)%nat; clear; intro n.
  transitivity (B (n + 2) (fun _ => 1 + b) t - t * (1 - t) * B n (fun _ => 6 * b) t).
  - rewrite !bernstein_const. unfold bend; ring.
  - rewrite times_both, <- bernstein_minus. apply bernstein_ext; intros.
    unfold bend_coefficient. identity.
Qed.

Lemma bend_nonnegative_at b m : (2 <= m)%nat -> nonnegative_at m (bend b) <->
  forall k, (k <= m)%nat -> 6 * b * (INR k * (INR m - INR k)) <= (1 + b) * (INR m * (INR m - 1)).
Proof.
  intros M. transitivity (nonnegative_at m (B m (bend_coefficient b m))).
  { split; intros N; apply (nonnegative_at_ext _ _ _ N); intro; now rewrite <- bend_coefficients. }
  rewrite nonnegative_at_iff. pose proof (le_INR _ _ M) as L. simpl in L.
  unfold bend_coefficient. split; intros N k K; specialize (N k K); revert N; push_INR; intro N.
  - apply div_le; [nra|]. replace (0 + 1) with 1 in N by ring. lra.
  - apply div_le in N; [|nra]. replace (0 + 1) with 1 by ring. lra.
Qed.

Theorem lorentz_formula_proof : lorentz_formula.
Proof.
  intros b j Range [Low High]. change (lorentz_degree (bend b) (2 * j - 1)).
  apply div_le in High; [|lra].
  assert (Low' : (INR j - 1) * (2 - b) < 1 + b).
  { apply Rnot_le_lt. intros X%div_le; lra. }
  assert (J : (1 < j)%nat) by (apply INR_lt; simpl; nra). pose proof (le_INR _ _ J) as L.
  simpl in L.
  split.
  - apply bend_nonnegative_at; [lia|]. intros k K. push_INR.
    assert (Far : 0 <= (INR k - INR j) * (INR k + 1 - INR j)).
    { destruct (le_lt_dec j k) as [X%le_INR | X%le_INR]; [|rewrite S_INR in X]; nra. }
    assert (0 <= (INR j - 1) * (INR j * (2 - b) - (1 + b))) by nra. nra.
  - intros m M N%(nonnegative_at_le m (2 * j - 2)); [|lia]. revert N.
    rewrite bend_nonnegative_at by lia. intros N. specialize (N (j - 1)%nat ltac:(lia)).
    revert N. push_INR. nra.
Qed.

Lemma bend_degree_2 b : -1 <= b <= 1 / 2 -> b <> 0 -> lorentz_degree (bend b) 2.
Proof.
  intros Range Nonzero. split.
  - apply bend_nonnegative_at; [lia|]. intros [|[|[|]]] K; simpl; lra || lia.
  - intros m M (c & _ & E)%(nonnegative_at_le m 1); [|lia].
    generalize (E 0) (E 1) (E (1 / 2)). rewrite !casteljau, !bernstein_0. unfold bend. lra.
Qed.

Lemma lorentz_degree_scale a h g r : 0 < a -> (forall t, g t = a * h t) ->
  lorentz_degree h r -> lorentz_degree g r.
Proof.
  assert (Scale : forall a h g m, 0 < a -> (forall t, g t = a * h t) ->
    nonnegative_at m h -> nonnegative_at m g).
  { intros x u v m X E (c & N & F). exists (fun k => x * c k).
    split; [intros k K; specialize (N k K); nra | intro; now rewrite bernstein_scale, E, F]. }
  intros Pa E [N Least]. split; [eauto|]. intros m M G. apply (Least m M).
  apply (Scale (/ a) g); auto using Rinv_0_lt_compat. intro. rewrite E. field; lra.
Qed.

Lemma quartic_second a b : second (quartic a b) (fun t => 2 * a * bend b t).
Proof.
  exists (fun t => a * (2 * t - 1) * (1 - 2 * b * (t * (1 - t)))).
  unfold quartic, bend. split; by_differentiation; intro; ring.
Qed.

Theorem equation_4_4 : eq_4_4.
Proof.
  intros a b m M. apply (second_ext _ _ _ _ (quartic_second a b)); auto.
  intro. now rewrite bernstein_scale, (bend_coefficients b m).
Qed.

Theorem quartic_lorentz_proof : quartic_lorentz.
Proof.
  intros a b h Pa H. pose proof (second_unique _ _ _ H (quartic_second a b)) as E.
  split; [intros Range | intros j Range J]; apply (lorentz_degree_scale (2 * a) (bend b));
    auto; try lra; [apply bend_degree_2; lra|].
  destruct (Rle_lt_dec b (1 / 2)).
  - assert ((1 + b) / (2 - b) <= 1) by (apply div_le; lra).
    assert (j < 2)%nat by (apply INR_lt; simpl; lra).
    rewrite Nat.max_l by lia. apply bend_degree_2; lra.
  - pose proof (proj2 J) as High. apply div_le in High; [|lra].
    assert (1 < j)%nat by (apply INR_lt; simpl; nra).
    rewrite Nat.max_r by lia. apply lorentz_formula_proof; lra.
Qed.

Theorem quartic_family_proof : quartic_family.
Proof.
  intros a b Pa. set (c := fun k => 2 * a * bend_coefficient b 2 k).
  assert (F : from_h 2 c (quartic a b)).
  { split; [apply (equation_4_4 a b 2%nat); lia | unfold quartic; split; ring]. }
  assert (E : forall t, B 2 c t = 2 * a * bend b t).
  { intro. unfold c. now rewrite bernstein_scale, <- bend_coefficients. }
  assert (left_sum 2 c = a /\ right_sum 2 c = a) as [L Rr].
  { unfold left_sum, right_sum, c, bend_coefficient. simpl. split; field. }
  rewrite (theorem_3_5 2%nat c _ F), (theorem_4_3 2%nat c _ F), L, Rr. split; split.
  - intros (N & S & _). generalize (N 0) (N (1 / 2)). rewrite !E. unfold bend. nra.
  - intros (S & Range). repeat split; auto. intros t T. rewrite E.
    assert (0 <= t * (1 - t) <= 1 / 4) by (pose proof (pow2_ge_0 (t - 1 / 2)); nra).
    assert (0 <= bend b t) by (unfold bend; nra). nra.
  - intros (N & S & _). generalize (N 0%nat ltac:(lia)) (N 1%nat ltac:(lia)).
    unfold c, bend_coefficient. simpl. replace (1 + 1) with 2 by ring. nra.
  - intros (S & Range). repeat split; auto. unfold c, bend_coefficient.
    intros [|[|[|]]] K; try lia; simpl; replace (1 + 1) with 2 by ring; nra.
Qed.

Theorem equation_4_1 : eq_4_1.
Proof.
  assert (Poly : polynomial 4 (quartic 1 2)) by (unfold quartic; count_degree).
  assert (P : pickands (quartic 1 2)) by (apply quartic_family_proof; lra).
  split; [|split]; auto. apply (theorem_4_4_gap _ _ _ Poly P (quartic_second 1 2)). unfold bend.
  split; [exists 0 | exists (1 / 2)]; lra.
Qed.
