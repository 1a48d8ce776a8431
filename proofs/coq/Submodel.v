(* Section 4.1: the Bernstein approximations of Pickands functions form a polytope. *)
From Polypick Require Export Coefficients.

Definition convex_sequence (m : nat) (c : nat -> R) :=
  forall k, (k + 2 <= m)%nat -> 0 <= c (k + 2)%nat - 2 * c (k + 1)%nat + c k.

Lemma samples_of_pickands m A : (1 <= m)%nat -> pickands A ->
  let c := fun k => A (INR k / INR m) in end_conditions m c /\ convex_sequence m c.
Proof.
  intros M P c. pose proof (INR_positive m M). destruct (pickands_ends A P) as [E0 E1].
  pose proof (fun k K => pickands_bounds A _ P (node_in_unit m k M K)) as Bounds.
  unfold c. repeat split.
  - rewrite <- E0. f_equal. identity.
  - rewrite <- E1. f_equal. identity.
  - apply (Bounds 1%nat M).
  - replace (1 - 1 / INR m) with (INR (m - 1) / INR m) by identity. apply Bounds; lia.
  - intros k K.
    pose proof (proj2 P _ _ (1 / 2) (node_in_unit m k M ltac:(lia)) (node_in_unit m _ M K)) as V.
    replace (1 / 2 * _ + _) with (INR (k + 1) / INR m) in V by identity. lra.
Qed.

Section ControlPolygon.
  Variables (m : nat) (c : nat -> R).
  Hypothesis V : convex_sequence m c.

  (* The line through the points k and k + 1, at the place x = mt. *)
  Definition edge (k : nat) (x : R) := c k + difference c k * (x - INR k).

  Lemma differences_rise j k : (j <= k)%nat -> (k < m)%nat -> difference c j <= difference c k.
  Proof.
    induction 1 as [|k J IH]; intros K; [lra|]. specialize (IH ltac:(lia)).
    pose proof (V k ltac:(lia)) as H. rewrite !(Nat.add_comm k) in H. unfold difference in *.
    simpl in H. lra.
  Qed.

  Lemma edge_step k x : edge (S k) x - edge k x =
    (difference c (S k) - difference c k) * (x - INR (S k)).
  Proof. unfold edge, difference. identity. Qed.

  Lemma edges_rise j k x : (j <= k)%nat -> (k < m)%nat -> INR k <= x -> edge j x <= edge k x.
  Proof.
    induction 1 as [|k J IH]; intros K X; [lra|]. pose proof (edge_step k x). rewrite S_INR in *.
    specialize (IH ltac:(lia) ltac:(lra)). pose proof (differences_rise k (S k) ltac:(lia) K). nra.
  Qed.

  Lemma edges_fall j k x : (j <= k)%nat -> (k < m)%nat -> x <= INR j + 1 -> edge k x <= edge j x.
  Proof.
    induction 1 as [|k J%le_INR IH]; intros K X; [lra|]. pose proof (edge_step k x).
    rewrite S_INR in *. specialize (IH ltac:(lia) X).
    pose proof (differences_rise k (S k) ltac:(lia) K). nra.
  Qed.

  Fixpoint highest (n : nat) (x : R) :=
    match n with O => edge 0 x | S k => Rmax (highest k x) (edge n x) end.

  Lemma highest_above n k x : (k <= n)%nat -> edge k x <= highest n x.
  Proof.
    induction 1; [destruct k; [apply Rle_refl | apply Rmax_r]|].
    eapply Rle_trans; [eassumption | apply Rmax_l].
  Qed.

  Lemma highest_below n x y : (forall k, (k <= n)%nat -> edge k x <= y) -> highest n x <= y.
  Proof. induction n; intros L; simpl; [|apply Rmax_lub]; auto. Qed.

  Definition polygon (t : R) := highest (m - 1) (INR m * t).

  Lemma polygon_convex : convex polygon.
  Proof.
    intros x y w _ _ W. unfold polygon. apply highest_below. intros k K.
    pose proof (highest_above _ k (INR m * x) K). pose proof (highest_above _ k (INR m * y) K).
    replace (edge k _) with (w * edge k (INR m * x) + (1 - w) * edge k (INR m * y))
      by (unfold edge; ring). nra.
  Qed.

  Lemma polygon_on_edge k w : (k < m)%nat -> 0 <= w <= 1 ->
    polygon ((INR k + w) / INR m) = (1 - w) * c k + w * c (S k).
  Proof.
    intros K W. pose proof (INR_positive m ltac:(lia)). unfold polygon.
    replace (INR m * _) with (INR k + w) by (field; lra).
    replace (_ + w * _) with (edge k (INR k + w)) by (unfold edge, difference; ring).
    apply Rle_antisym; [|apply highest_above; lia]. apply highest_below. intros j J.
    destruct (le_lt_dec j k); [apply edges_rise | apply edges_fall]; lia || lra.
  Qed.

  Hypothesis M : (1 <= m)%nat.

  Lemma polygon_at_node k : (k <= m)%nat -> polygon (INR k / INR m) = c k.
  Proof.
    intros K. destruct k.
    - rewrite <- (Rplus_0_r (INR 0)), polygon_on_edge by (lia || lra). ring.
    - rewrite S_INR, polygon_on_edge by (lia || lra). ring.
  Qed.

  Lemma polygon_pickands : end_conditions m c -> pickands polygon.
  Proof.
    intros (E0 & E1 & L0 & L1). pose proof (INR_positive m M).
    apply pickands_intro; [apply polygon_convex|..].
    - rewrite <- E0, <- polygon_at_node by lia. f_equal. identity.
    - rewrite <- E1 at 2. rewrite <- polygon_at_node by lia. f_equal. identity.
    - intros t T. assert (1 / INR m * INR m = 1) by (field; lra). split.
      + eapply Rle_trans; [|apply (highest_above _ (m - 1)); lia]. unfold edge, difference.
        replace (S (m - 1)) with m by lia. rewrite E1. push_INR.
        assert ((1 - c (m - 1)%nat) * INR m <= 1) by nra. nra.
      + eapply Rle_trans; [|apply (highest_above _ 0); lia]. unfold edge, difference.
        rewrite E0. push_INR. assert ((1 - c 1%nat) * INR m <= 1) by nra. nra.
  Qed.
End ControlPolygon.

Theorem lemma_4_1_proof : lemma_4_1.
Proof.
  intros m c M. split.
  - intros (A & P & E). destruct (samples_of_pickands m A M P) as [Ends V].
    pose proof (bernstein_unique _ _ _ E) as Same. unfold end_conditions.
    split; [|intros k K]; rewrite !Same by lia; auto.
  - intros [Ends V]. exists (polygon m c). split; [now apply polygon_pickands|].
    intro. apply bernstein_ext; intros. now rewrite polygon_at_node.
Qed.

Lemma submodel_ext m A A2 : (forall t, A t = A2 t) -> submodel m A <-> submodel m A2.
Proof. intros E. split; intros (A0 & P & F); exists A0; split; auto; congruence. Qed.

Theorem theorem_4_3 : thm_4_3.
Proof.
  intros m c A H. rewrite (submodel_ext _ _ _ (from_h_transform m c A H)),
    (lemma_4_1_proof (m + 2)%nat) by lia.
  destruct (transform_ends m c) as [E0 E1], (transform_next_to_ends m c) as [L Rr].
  unfold end_conditions. rewrite E0, E1, L, Rr. unfold Rdiv.
  assert (0 < / INR (m + 2)) by (apply Rinv_0_lt_compat, lt_0_INR; lia).
  assert (0 < INR ((m + 2) * (m + 1))) by (apply lt_0_INR; lia).
  split; [intros ((_ & _ & S) & N) | intros (N & S)]; repeat split; try nra; intros k K;
    specialize (N k ltac:(lia)); pose proof (transform_second m c k ltac:(lia)) as E;
    unfold second_difference in E; nra.
Qed.

Lemma one_pickands : pickands (fun _ => 1).
Proof. apply pickands_intro; unfold convex; intros; lra. Qed.

Lemma submodel_ends m A : (1 <= m)%nat -> submodel m A -> A 0 = 1 /\ A 1 = 1.
Proof.
  intros M (A0 & P & E). unfold approximation in E. rewrite !E, bernstein_at_0, bernstein_at_1.
  split; apply (samples_of_pickands m A0 M P).
Qed.

Lemma submodel_1 A : submodel 1 A -> forall m, submodel m A.
Proof.
  intros H m. destruct (submodel_ends 1 A (le_n 1) H) as [E0 E1], H as (A0 & _ & E).
  exists (fun _ => 1). split; [apply one_pickands|]. intro t. unfold approximation in *.
  rewrite E, casteljau, !bernstein_0 in *. rewrite bernstein_const. nra.
Qed.

Lemma submodel_from_h m A : submodel (m + 2) A -> exists c, from_h m c A.
Proof.
  intros H. pose proof (submodel_ends (m + 2) A ltac:(lia) H). destruct H as (A0 & _ & E).
  eexists. split; auto. eapply second_ext;
    [apply bernstein_second | symmetry; apply E | reflexivity].
Qed.

Lemma submodel_by_second m A h : second A h ->
  submodel (m + 2) A <-> pickands A /\ nonnegative_at m h.
Proof.
  intros H. split.
  - intros Sub. destruct (submodel_from_h m A Sub) as [c F].
    destruct (proj1 (theorem_4_3 m c A F) Sub) as [N Sums]. split.
    + apply (theorem_3_5 m c A F). auto using bernstein_nonnegative.
    + exists c. split; auto. apply (second_unique A); [auto | apply F].
  - intros (P & c & N & E).
    assert (F : from_h m c A) by (split; [eapply second_ext; eauto | now apply pickands_ends]).
    apply (theorem_4_3 m c A F). apply (theorem_3_5 m c A F) in P. tauto.
Qed.

Lemma submodel_at_least_2 m A : (1 <= m)%nat -> submodel m A -> submodel (m - 2 + 2) A.
Proof.
  intros M H. destruct (Nat.eq_dec m 1) as [->|]; [now apply submodel_1|].
  now replace (m - 2 + 2)%nat with m by lia.
Qed.

Theorem proposition_4_2 : prop_4_2.
Proof.
  intros m A M H%submodel_at_least_2; auto. destruct (submodel_from_h _ A H) as (c & F & _).
  now apply (submodel_by_second _ _ _ F) in H.
Qed.
