(* The paper's own wording of results that the other files prove in a handier form. *)
From Polypick Require Export Squares Gap MoreStatements.

Theorem bernstein_basis_proof : bernstein_basis.
Proof.
  intros m p [c E]%bernstein_form. exists c. split; auto. intros d F. apply bernstein_unique.
  congruence.
Qed.

Lemma basis_derivative : prop_2_1_derivative.
Proof.
  intros m k. rewrite Nat.add_1_r. intros K.
  apply (derivative_ext _ _ _ _ (bernstein_derivative m (indicator k))); intro t;
    [now apply bernstein_indicator|].
  unfold difference. rewrite bernstein_scale, bernstein_minus. do 2 f_equal.
  - destruct k; cbn [Nat.eqb]; [apply (bernstein_const m 0)|].
    rewrite <- bernstein_indicator by lia. apply bernstein_ext; intros. unfold indicator.
    repeat destruct Nat.eq_dec; lia || lra.
  - destruct (Nat.leb_spec k m); [now apply bernstein_indicator|].
    rewrite <- (bernstein_const m 0 t). apply bernstein_ext; intros. unfold indicator.
    destruct Nat.eq_dec; lia || lra.
Qed.

Lemma basis_integral a m k F : (k <= m)%nat -> derivative F (fun t => a * basis m k t) ->
  (forall t, F t - F 0 = a / INR (m + 1) * above (m + 1) k t) /\ F 1 - F 0 = a / INR (m + 1).
Proof.
  intros K D. rewrite Nat.add_1_r.
  assert (G : derivative (fun t => a / INR (S m) * above (S m) k t) (fun t => a * basis m k t)).
  { unfold above. pose proof (bernstein_derivative m). by_differentiation. intro t.
    rewrite bernstein_scale, (bernstein_ext m _ (indicator k)), bernstein_indicator;
      [identity | auto |].
    intros j _. unfold difference, indicator.
    destruct (Nat.ltb_spec k j), (Nat.ltb_spec k (S j)), Nat.eq_dec; lia || lra. }
  split; [intro|]; rewrite (same_derivative _ _ _ D G); unfold above;
    rewrite bernstein_at_0, ?bernstein_at_1, ?(proj2 (Nat.ltb_lt k (S m))) by lia;
    change (k <? 0)%nat with false; cbv iota; ring.
Qed.

Theorem proposition_2_1 : prop_2_1.
Proof.
  split; [exact basis_derivative | split; [exact basis_product|]]. intros m k F K D.
  destruct (basis_integral 1 m k F K) as [Part Whole].
  - apply (derivative_ext _ _ _ _ D); intro; ring.
  - split; auto. intro. rewrite Part. identity.
Qed.

Theorem proposition_2_2 : prop_2_2.
Proof.
  split.
  - intros m c. split; [|apply bernstein_second]. rewrite Nat.add_1_r.
    apply (derivative_ext _ _ _ _ (bernstein_derivative m c)); auto.
    intro. apply bernstein_ext; intros. now rewrite Nat.add_1_r.
  - intros m n i j F t I J D whole. pose proof (binomial_positive (m + n) (i + j)).
    destruct (basis_integral (C m i * C n j / C (m + n) (i + j)) (m + n) (i + j) F) as [Part Whole];
      [lia | apply (derivative_ext _ _ _ _ D); auto using basis_product |].
    replace (F 1 - F t) with (F 1 - F 0 - (F t - F 0)) by ring. rewrite Whole, Part.
    unfold whole. split; identity.
Qed.

Theorem equation_2_1 : eq_2_1.
Proof.
  intros m f t. rewrite Nat.add_1_r, casteljau, Rplus_comm. do 2 f_equal.
  apply bernstein_ext; intros. now rewrite Nat.add_1_r.
Qed.

Theorem equation_2_2 : eq_2_2.
Proof.
  intros m f t. rewrite Nat.add_1_r, size_bias, <- size_bias_complement.
  split; [f_equal|]; apply bernstein_ext; intros; [now rewrite Nat.add_1_r | identity].
Qed.

Theorem equation_elevation : eq_elevation.
Proof.
  intros m c t. rewrite elevation, Nat.add_1_r. apply bernstein_ext; intros. unfold elevated.
  identity.
Qed.

Theorem lemma_3_3_converse_proof : lemma_3_3_converse.
Proof.
  intros m c. split; [eexists; apply transform_from_h|]. intros a k [H _].
  apply (bernstein_unique m c (second_difference m a)), (second_unique _ _ _ H), bernstein_second.
Qed.

Theorem lemma_3_4_constant_proof : lemma_3_4_constant.
Proof. exact (bernstein_square 0). Qed.

Lemma on_some_edge m x : (1 <= m)%nat -> 0 <= x <= INR m ->
  exists k w, (k < m)%nat /\ 0 <= w <= 1 /\ x = INR k + w.
Proof.
  induction 1 as [|m M IH]; intros X; [exists 0%nat, x; simpl in *; split; [lia | lra]|].
  rewrite S_INR in X. destruct (Rle_lt_dec x (INR m)).
  - destruct IH as (k & w & K & W); [lra|]. exists k, w. auto.
  - exists m, (x - INR m). split; [lia | lra].
Qed.

Theorem lemma_4_1_broken_line_proof : lemma_4_1_broken_line.
Proof.
  intros m c L M Line. pose proof (INR_positive m M). split.
  - intros Sub. destruct (proj1 (lemma_4_1_proof m c M) Sub) as [Ends V].
    apply (pickands_ext (polygon m c)); [|now apply polygon_pickands].
    intros t T. destruct (on_some_edge m (INR m * t) M) as (k & w & K & W & E); [nra|].
    replace t with ((INR k + w) / INR m) by (rewrite <- E; field; lra).
    now rewrite polygon_on_edge, Line, Nat.add_1_r.
  - intros P. exists L. split; auto. intro t. apply bernstein_ext. intros [|k] K.
    + rewrite <- (Rplus_0_r (INR 0)), Line by (lia || lra). ring.
    + rewrite S_INR, Line, Nat.add_1_r by (lia || lra). ring.
Qed.

Theorem proposition_4_2_low_degrees : prop_4_2_low_degrees.
Proof.
  intros m A M [c E]%bernstein_form P. apply (submodel_ext _ _ _ E), lemma_4_1_proof; [lia|].
  apply (pickands_ext _ (B m c)), pickands_by_coefficients in P as [Ends V]; auto; [|lia].
  split; auto. intros k K. replace m with (m - 2 + 2)%nat in V by lia.
  apply (convex_second_nonnegative _ _ (bernstein_second _ _)) in V.
  generalize (V 0 ltac:(lra)) (V 1 ltac:(lra)). rewrite bernstein_at_0, bernstein_at_1.
  assert (0 < INR ((m - 2 + 2) * (m - 2 + 1))) by (apply lt_0_INR; lia). unfold second_difference.
  assert (k = 0 \/ k = m - 2)%nat as [->| ->] by lia; nra.
Qed.
