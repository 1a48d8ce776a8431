(** The submodel of degree n + 2 holds the functions with right ends whose second derivative has
    no negative coefficient at degree n (Guillotte and Perron 2016, Theorem 4.3). *)

Lemma antiderivative n c F f : derivative F f -> (forall t, f t = bernstein n c t) ->
  exists a, forall t, F t = bernstein (S n) a t.
Proof.
  intros D E; set (a := fix a k := match k with O => F 0 | S k => a k + / INR (S n) * c k end).
  exists a; intro t.
  assert (Flat : forall x, derivable_pt_lim (fun x => F x - bernstein (S n) a x) x 0).
  { intro x; refine (derivative_ext _ _ _ _ x (fun _ => eq_refl) _
      (derivable_pt_lim_minus _ _ x _ _ (D x) (bernstein_derivative (S n) a x))).
    rewrite E, (bernstein_scale _ (/ INR (S n)) c (step a)) by (intros; unfold step; simpl; ring).
    cbn [Nat.pred]; field; now apply not_0_INR. }
  pose proof (proj1 (bernstein_ends (S n) a) : _ = F 0) as Start.
  destruct (Rtotal_order t 0) as [L | [-> | L]]; [| now rewrite Start |];
    destruct (MVT_cor2 _ _ _ _ L (fun x _ => Flat x)) as [x [Same _]]; lra.
Qed.

(** The broken line through the points (k / m, a k), for k up to j + 1. *)

Lemma broken_line m a j : (forall k, (k < j)%nat -> 0 <= step (step a) k) ->
  let line i t := a i + step a i * (m * t - INR i) in
  exists G, convex G /\ (forall t, line O t <= G t /\ line j t <= G t)
    /\ (forall t, INR j <= m * t -> G t = line j t)
    /\ (forall k t, (k <= j)%nat -> m * t = INR k -> G t = a k).
Proof.
  intros Bends line; induction j as [|j IH].
  - exists (line O); unfold convex, line; repeat split; intros; try lra.
    replace k with O in * by lia; replace (m * t) with (INR 0); ring.
  - destruct IH as [G [Convex [Above [Last Through]]]]; [auto |].
    pose proof (Bends j (le_n _)) as Bend; clear Bends.
    set (hinge t := Rmax 0 (step (step a) j * (m * t - INR (S j)))).
    assert (Hinge : forall t, 0 <= hinge t /\ line (S j) t - line j t <= hinge t).
    { intro t; split; [apply Rmax_l |]; eapply Rle_trans; [| apply Rmax_r].
      unfold line, step; rewrite S_INR; lra. }
    assert (Before : forall t, m * t <= INR (S j) -> hinge t = 0).
    { intros t Ht; apply Rmax_left; clear - Ht Bend; nra. }
    exists (fun t => G t + hinge t); split; [| split; [| split]].
    + intros x y w Hx Hy Hw; specialize (Convex x y w Hx Hy Hw).
      assert (hinge (w * x + (1 - w) * y) <= w * hinge x + (1 - w) * hinge y); [| lra].
      pose proof (fun u v => Rmult_le_compat_l w u v (proj1 Hw)) as Left.
      pose proof (fun u v => Rmult_le_compat_l (1 - w) u v ltac:(lra)) as Right.
      apply Rmax_lub; (eapply Rle_trans; [| apply Rplus_le_compat; [apply Left | apply Right]]);
        [| apply Rmax_l | apply Rmax_l | | apply Rmax_r | apply Rmax_r]; apply Req_le; ring.
    + intro t; specialize (Above t); specialize (Hinge t); lra.
    + intros t Ht; unfold hinge; rewrite Rmax_right by (apply Rmult_le_pos; lra).
      rewrite S_INR in Ht; rewrite Last by lra; unfold line, step; rewrite S_INR; ring.
    + intros k t Hk Ht; rewrite Before by (rewrite Ht; now apply le_INR).
      destruct (Nat.eq_dec k (S j)) as [-> | Less]; [| rewrite (Through k); [ring | lia | trivial]].
      rewrite S_INR in Ht; rewrite Last by lra; unfold line, step; rewrite Ht; ring.
Qed.

Lemma knot k m : (k <= S m)%nat -> 0 <= INR k / INR (S m) <= 1.
Proof.
  intro H; apply le_INR in H; pose proof (pos_INR k).
  assert (0 < INR (S m)) by (apply lt_0_INR; lia).
  assert (INR k = INR k / INR (S m) * INR (S m)) by (field; lra); split; nra.
Qed.

Lemma knots_ends A m : pickands A -> A (INR 0 / INR (S m)) = 1 /\ A (INR (S m) / INR (S m)) = 1.
Proof.
  intro P; unfold Rdiv; rewrite Rinv_r, Rmult_0_l by now apply not_0_INR.
  pose proof (pickands_bounds A 0 P); pose proof (pickands_bounds A 1 P); lra.
Qed.

Theorem submodel_criterion n A A' h : derivative A A' -> derivative A' h ->
  submodel (S (S n)) A <-> right_ends A A' /\ nonnegative_at n h.
Proof.
  intros D D'; set (m := INR (S (S n))).
  assert (Hn : 0 < INR (S n)) by (apply lt_0_INR; lia).
  assert (Hm : m = INR (S n) + 1) by apply S_INR.
  assert (Form : forall a, (forall t, A t = bernstein (S (S n)) a t) ->
    (A 0 = a O /\ A 1 = a (S (S n)) /\ A' 0 = m * step a O /\ A' 1 = m * step a (S n))
    /\ forall t, h t = m * (INR (S n) * bernstein n (step (step a)) t)).
  { intros a E; pose proof (same_derivative _ _ _ _ D (bernstein_derivative _ a) E) as E'; split.
    - rewrite !E, !E'; repeat split; try apply (f_equal (Rmult m)); apply bernstein_ends.
    - exact (same_derivative _ _ _ _ D'
        (fun t => derivable_pt_lim_scal _ _ t _ (bernstein_derivative _ _ t)) E'). }
  unfold right_ends; split.
  - intros [G [P E]]; destruct (Form _ E) as [[-> [-> [-> ->]]] Eh]; clear Form E; split.
    + unfold step; destruct (knots_ends G (S n) P) as [-> ->].
      assert (Low : forall k, (k <= S (S n))%nat ->
                    INR k <= m * G (INR k / m) /\ m - INR k <= m * G (INR k / m)).
      { intros k Hk; destruct (pickands_bounds G _ P (knot k _ Hk)) as [L [M _]]; fold m in L, M.
        apply (Rmult_le_compat_l m) in L, M; try lra.
        assert (INR k = m * (INR k / m)) by (field; lra); lra. }
      pose proof (Low 1%nat ltac:(lia)); pose proof (Low (S n) ltac:(lia)).
      fold m; change (INR 1) with 1 in *; lra.
    + eapply (at_scale _ (m * INR (S n))); [| apply Rmult_le_pos; lra | intro; rewrite Eh].
      2: symmetry; apply Rmult_assoc.
      eexists; split; [intros k Hk | reflexivity]; unfold step.
      pose proof (proj2 P _ _ (/ 2) (knot k (S n) ltac:(lia))
                    (knot (S (S k)) (S n) ltac:(lia))) as Chord.
      fold m in Chord |- *; replace (/ 2 * (INR k / m) + (1 - / 2) * (INR (S (S k)) / m))
        with (INR (S k) / m) in Chord by (rewrite !S_INR; field; lra); lra.
  - intros [Ends [c [Hc Ec]]]; destruct (antiderivative _ _ _ _ D' Ec) as [a' E'].
    destruct (antiderivative _ _ _ _ D E') as [a E]; destruct (Form a E) as [Values Eh]; clear Form.
    destruct (broken_line m a (S n)) as [G [Convex [Above [Last Through]]]].
    { intros k Hk; apply (Rmult_le_reg_l (m * INR (S n))); [apply Rmult_lt_0_compat; lra |].
      rewrite Rmult_0_r, <- (bernstein_unique n c (fun k => m * INR (S n) * step (step a) k));
        [apply Hc; lia | | lia].
      intro t; rewrite <- Ec, Eh.
      rewrite (bernstein_scale n (m * INR (S n)) (step (step a)) (fun k => _ * _)); trivial; ring. }
    assert (Knots : forall k t, (k <= S (S n))%nat -> m * t = INR k -> G t = a k).
    { intros k t Hk Ht; destruct (Nat.eq_dec k (S (S n))) as [-> | Less];
        [| apply Through; trivial; lia].
      fold m in Ht; rewrite Last by lra; rewrite Ht, Hm; unfold step; ring. }
    exists G; split.
    + apply (pickands_intro G Convex); [rewrite (Knots O) | rewrite (Knots (S (S n))) |];
        try lia; try (fold m; change (INR 0) with 0; lra).
      intros t Ht; specialize (Above t); change (INR 0) with 0 in Above.
      assert (0 <= (1 + m * step a O) * t) by (apply Rmult_le_pos; lra).
      assert (0 <= (1 - m * step a (S n)) * (1 - t)) by (apply Rmult_le_pos; lra).
      replace (INR (S n)) with (m - 1) in Above by lra; unfold step in *; lra.
    + intro t; rewrite E; unfold approximation; symmetry; rewrite (bernstein_scale _ 1 a); [ring |].
      intros k Hk; rewrite (Knots k _ Hk); [ring | fold m; field; lra].
Qed.

Lemma submodel_one A : submodel 1 A <-> forall t, A t = 1.
Proof.
  split; [intros [G [P E]] t | intro E; exists (fun _ => 1); split].
  - rewrite E; apply bernstein_constant; intros [|[|k]] Hk; [| | lia]; apply (knots_ends G 0 P).
  - apply pickands_intro; unfold convex; intros; lra.
  - intro t; rewrite E; symmetry; now apply bernstein_constant.
Qed.

Theorem gap_sound A h : second A h -> (forall m, ~ nonnegative_at m h) ->
  forall m, (1 <= m)%nat -> ~ submodel m A.
Proof.
  intros [A' [D D']] None [|[|n]] Hm H; [lia | apply (None O) | apply (None n)].
  - exists (fun _ => 0); split; [intros; lra | intro t; rewrite bernstein_0].
    pose proof (same_derivative _ _ _ _ D (derivable_pt_lim_const 1)
                  (proj1 (submodel_one A) H)) as E.
    exact (same_derivative _ _ _ _ D' (derivable_pt_lim_const 0) E t).
  - now apply (submodel_criterion n A A' h).
Qed.

Theorem least_sound A p d h r k : represents A p d -> pickands A -> second A h ->
  lorentz_degree h (Z.to_nat r) ->
  Z.leb 0 r && Z.eqb k (r + 2) && negb (Qeq_bool (value p (1 # 2)) (inject_Z (Zpos d))) = true ->
  submodel (Z.to_nat k) A /\ forall m, (1 <= m < Z.to_nat k)%nat -> ~ submodel m A.
Proof.
  intros E P [A' [D D']] [Enough Least]; rewrite !andb_true_iff, Z.leb_le, Z.eqb_eq.
  intros [[Hr Hk] Bent]; replace (Z.to_nat k) with (S (S (Z.to_nat r))) by lia; split.
  - apply (submodel_criterion _ A A' h D D'); split; [| exact Enough].
    exact (pickands_ends _ _ (fun t _ => D t) P).
  - intros [|[|n]] Hm H; [lia | |].
    + apply negb_true_iff, Qeq_bool_neq in Bent; apply Bent, eqR_Qeq.
      rewrite <- eval_value, Q2R_integer, E, (proj1 (submodel_one A) H); ring.
    + apply (Least n); [lia | now apply (submodel_criterion n A A' h)].
Qed.
