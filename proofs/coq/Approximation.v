(* Section 5: the error of the Bernstein approximation, and the dependence that it can reach. *)
From Polypick Require Export Submodel MoreStatements.

Lemma jensen A m c t : convex A -> 0 <= t <= 1 -> (forall k, (k <= m)%nat -> 0 <= c k <= 1) ->
  0 <= B m c t <= 1 /\ A (B m c t) <= B m (fun k => A (c k)) t.
Proof.
  intros V T. revert c; induction m; intros c U.
  - rewrite !bernstein_0. split; [apply U; lia | lra].
  - destruct (IHm c) as [X I]; [intros; apply U; lia|].
    destruct (IHm (fun k => c (S k))) as [Y J]; [intros; apply U; lia|].
    rewrite !casteljau, Rplus_comm. pose proof (V _ _ t Y X T). split; nra.
Qed.

Lemma stein n f t :
  B (S n) (fun k => (INR k / INR (S n) - t) * f k) t = t * (1 - t) * B n (difference f) t.
Proof.
  rewrite (bernstein_ext _ _ (fun k => / INR (S n) * (INR k * f k) - t * f k))
    by (intros; identity).
  unfold difference. rewrite !bernstein_minus, !bernstein_scale, size_bias, casteljau. identity.
Qed.

Definition side (j k : nat) := if le_dec k j then -1 else 1.

Lemma signed_deviation n j t : (j <= n)%nat ->
  B (S n) (fun k => (INR k / INR (S n) - t) * side j k) t = 2 * t * (1 - t) * basis n j t.
Proof.
  intros J. rewrite stein, (bernstein_ext _ _ (fun k => 2 * indicator j k)).
  - rewrite bernstein_scale, bernstein_indicator by auto. ring.
  - intros k _. unfold difference, side, indicator.
    repeat destruct le_dec; destruct Nat.eq_dec; lia || lra.
Qed.

Lemma distance_by_side n j k t : INR j <= INR (S n) * t <= INR j + 1 ->
  Rabs (INR k / INR (S n) - t) = (INR k / INR (S n) - t) * side j k.
Proof.
  intros J. pose proof (INR_positive (S n) ltac:(lia)). unfold side.
  destruct le_dec as [L%le_INR | L].
  - assert (INR k / INR (S n) <= t) by (apply div_le; lra). rewrite Rabs_left1; lra.
  - apply not_le, le_INR in L. rewrite S_INR in L.
    assert (t <= INR k / INR (S n)) by (apply le_div; lra). rewrite Rabs_right; lra.
Qed.

Lemma mean_deviation n j t : t < 1 -> INR j <= INR (S n) * t < INR j + 1 ->
  B (S n) (fun k => Rabs (INR k / INR (S n) - t)) t = 2 * t * (1 - t) * basis n j t.
Proof.
  intros T J. pose proof (INR_positive (S n) ltac:(lia)).
  assert (j < S n)%nat by (apply INR_lt; nra). rewrite <- signed_deviation by lia.
  apply bernstein_ext; intros. apply distance_by_side; lra.
Qed.

Theorem theorem_5_1 : thm_5_1.
Proof.
  intros m A t j M P T J. split.
  - rewrite <- (bernstein_mean m t M) at 1. apply jensen; [apply P | lra | auto using node_in_unit].
  - destruct m as [|n]; [lia|]. replace (S n - 1)%nat with n by lia.
    rewrite <- (mean_deviation n j), <- (bernstein_const (S n) (A t) t), <- bernstein_plus by lra.
    apply bernstein_le; [lra|]. intros k K.
    pose proof (pickands_lipschitz A t _ P ltac:(lra) (node_in_unit _ k M K)). lra.
Qed.

Theorem theorem_5_1_at_1 : thm_5_1_at_1.
Proof.
  intros m A M%INR_positive. unfold approximation. rewrite bernstein_at_1. f_equal. identity.
Qed.

Lemma variance n t : B (S n) (fun k => (INR k / INR (S n) - t) ^ 2) t = t * (1 - t) / INR (S n).
Proof.
  erewrite bernstein_ext; [rewrite (stein n (fun k => INR k / INR (S n) - t)) | intros; cbv beta;
    ring].
  rewrite (bernstein_ext _ _ (fun _ => / INR (S n))), bernstein_const; [reflexivity|].
  intros. unfold difference. identity.
Qed.

Theorem theorem_5_1_deviation : thm_5_1_deviation.
Proof.
  intros [|n] t M T d; [lia|]. replace (S n - 1)%nat with n by lia. split.
  - assert (D : 0 <= d) by (apply bernstein_nonnegative; auto using Rabs_pos).
    rewrite <- (sqrt_square d D). apply sqrt_le_1_alt. rewrite <- variance.
    assert (L : B (S n) (fun k => 2 * d * Rabs (INR k / INR (S n) - t) - d * d) t
      <= B (S n) (fun k => (INR k / INR (S n) - t) ^ 2) t).
    { apply bernstein_le; auto. intros k _. rewrite <- pow2_abs.
      pose proof (pow2_ge_0 (Rabs (INR k / INR (S n) - t) - d)). lra. }
    rewrite bernstein_minus, bernstein_const, bernstein_scale in L. fold d in L. lra.
  - intros j J. destruct (Req_dec t 1) as [->|]; [|apply mean_deviation; lra].
    unfold d. rewrite bernstein_at_1. replace (_ - 1) with 0 at 1 by identity. rewrite Rabs_R0.
    ring.
Qed.

Lemma half_floor m : INR (Nat.div2 m) <= INR m * (1 / 2) < INR (Nat.div2 m) + 1.
Proof.
  rewrite (Nat.div2_odd m) at 2 3. destruct (Nat.odd m); cbn [Nat.b2n]; push_INR; lra.
Qed.

Lemma half_below n : (Nat.div2 (S n) <= n)%nat.
Proof. apply Nat.div2_decr. lia. Qed.

Theorem theorem_5_1_mode : thm_5_1_mode.
Proof.
  intros [|n] t j M T J; [lia|]. replace (S n - 1)%nat with n by lia.
  pose proof (half_below n) as Half. destruct (Req_dec t 0) as [->|].
  - assert (j < 1)%nat by (apply INR_lt; simpl (INR 1); lra). replace j with 0%nat by lia.
    rewrite <- !bernstein_indicator, !bernstein_at_0 by lia. unfold indicator.
    repeat destruct Nat.eq_dec; lia || lra.
  - apply Rmult_le_reg_l with (2 * t * (1 - t)); [nra|].
    rewrite <- signed_deviation, <- mean_deviation by (auto; lra). apply bernstein_le; [lra|].
    intros k _. unfold side. destruct le_dec; split_Rabs; lra.
Qed.

Lemma comonotone_distance t : comonotone t = 1 / 2 + Rabs (t - 1 / 2).
Proof. unfold comonotone, Rmax. destruct Rle_dec; split_Rabs; lra. Qed.

Lemma comonotone_approximation n t : approximation (S n) comonotone t =
  1 / 2 + 2 * t * (1 - t) * basis n (Nat.div2 (S n)) t + (t - 1 / 2) * B (S n)
    (side (Nat.div2 (S n))) t.
Proof.
  rewrite <- signed_deviation, <- bernstein_scale by apply half_below.
  rewrite <- (bernstein_const (S n) (1 / 2) t) at 1. rewrite <- !bernstein_plus.
  apply bernstein_ext; intros. pose proof (half_floor (S n)).
  rewrite comonotone_distance, (distance_by_side n (Nat.div2 (S n))) by lra. ring.
Qed.

Lemma mean_side n j t : (j <= n)%nat -> 0 <= t <= 1 ->
  2 * t * basis n j t - 1 <= B (S n) (side j) t <= 1 - 2 * (1 - t) * basis n j t.
Proof.
  intros J T. rewrite casteljau, <- bernstein_indicator by auto.
  rewrite <- !bernstein_scale, <- bernstein_plus.
  split; [rewrite <- (bernstein_const n 1 t) at 1 | rewrite <- (bernstein_const n 1 t) at 1];
    rewrite <- bernstein_minus; apply bernstein_le; auto; intros k _; unfold side, indicator;
    repeat destruct le_dec; destruct Nat.eq_dec; lia || lra.
Qed.

Theorem equation_5_2 : eq_5_2.
Proof.
  intros [|n] t M T; [lia|]. replace (S n - 1)%nat with n by lia. cbv zeta.
  rewrite comonotone_approximation, comonotone_distance.
  pose proof (mean_side n _ t (half_below n) T). split; [|intros ->]; split_Rabs; nra.
Qed.

(* The functions from independence to comonotonicity. *)
Definition blend (s t : R) := 1 - s * (1 - comonotone t).

Lemma blend_pickands s : 0 <= s <= 1 -> pickands (blend s).
Proof.
  intros S. unfold blend. apply pickands_intro.
  - intros x y w _ _ W. enough (comonotone (w * x + (1 - w) * y) <= w * comonotone x + (1 - w) *
      comonotone y) by nra.
    rewrite !comonotone_distance. split_Rabs; nra.
  - rewrite comonotone_distance. split_Rabs; nra.
  - rewrite comonotone_distance. split_Rabs; nra.
  - intros. rewrite comonotone_distance. split_Rabs; nra.
Qed.

Lemma sum_of_tents m :
  sum_f_R0 (fun k => Rmin (INR k) (INR m - INR k)) m =
    INR (Nat.div2 m) * (INR m - INR (Nat.div2 m)).
Proof.
  induction m as [[|[|m]] IH] using lt_wf_ind;
    [simpl; unfold Rmin; repeat destruct Rle_dec; lra ..|].
  rewrite sum_first, tech5, (sum_eq _ (fun k => Rmin (INR k) (INR m - INR k) + 1)).
  - rewrite plus_sum, IH, sum_cte by lia. cbn [Nat.div2]. push_INR. pose proof (pos_INR m).
    rewrite Rmin_left, Rmin_right; lra.
  - intros. push_INR. unfold Rmin. repeat destruct Rle_dec; lra.
Qed.

(* Both measures are linear in 1 - A, with weights at the nodes that are not negative. *)
Section Measure.
  Variables (m : nat) (tau : (R -> R) -> R -> Prop) (mean : (nat -> R) -> R).
  Hypothesis M : (1 <= m)%nat.
  Hypothesis tau_mean : forall A c x, (forall t, A t = B m c t) ->
    tau A x <-> x = mean (fun k => 1 - c k).
  Hypothesis mean_scale : forall s c, mean (fun k => s * c k) = s * mean c.
  Hypothesis mean_le : forall c d, (forall k, (k <= m)%nat -> c k <= d k) -> mean c <= mean d.

  Lemma measure_fills : fills m tau (mean (fun k => 1 - comonotone (INR k / INR m))).
  Proof.
    set (d := fun k => 1 - comonotone (INR k / INR m)). split; [|split].
    - now apply (tau_mean _ (fun k => comonotone (INR k / INR m))).
    - intros (A & (A0 & [P _] & E) & ->%(tau_mean _ _ _ E)).
      rewrite <- (Rmult_0_l (mean d)), <- mean_scale.
      split; apply mean_le; intros k K; pose proof (P _ (node_in_unit m k M K));
        unfold d, comonotone; lra.
    - intros X. assert (exists s, 0 <= s <= 1 /\ x = s * mean d) as (s & S & ->).
      { destruct (Req_dec (mean d) 0); [exists 0; lra|].
        exists (x / mean d). split; [apply ratio_in_unit | field]; lra. }
      exists (approximation m (blend s)). split; [exists (blend s); auto using blend_pickands|].
      apply (tau_mean _ (fun k => blend s (INR k / INR m))); auto. rewrite <- mean_scale.
      apply Rle_antisym; apply mean_le; intros; unfold blend, d; lra.
  Qed.
End Measure.

Lemma tau1_fills m : (1 <= m)%nat -> fills m tau1 (1 - basis (m - 1) (Nat.div2 m) (1 / 2)).
Proof.
  intros M. replace (1 - _) with (2 * B m (fun k => 1 - comonotone (INR k / INR m)) (1 / 2)).
  - apply (measure_fills m tau1 (fun c => 2 * B m c (1 / 2)) M).
    + intros A c x E. unfold tau1. now rewrite bernstein_minus, bernstein_const, E.
    + intros. rewrite bernstein_scale. ring.
    + intros. apply Rmult_le_compat_l, bernstein_le; auto; lra.
  - rewrite bernstein_minus, bernstein_const. fold (approximation m comonotone).
    destruct m as [|n]; [lia|]. rewrite comonotone_approximation.
    replace (S n - 1)%nat with n by lia. lra.
Qed.

Lemma tau2_fills m : (1 <= m)%nat -> fills m tau2 (INR (Nat.div2 m) / (INR (Nat.div2 m) + 1 / 2)).
Proof.
  intros M. pose proof (INR_positive m M). set (mean := fun c => 4 / INR (S m) * sum_f_R0 c m).
  replace (_ / _) with (mean (fun k => 1 - comonotone (INR k / INR m))).
  - apply (measure_fills m tau2 mean M); unfold mean.
    + intros A c x E. rewrite minus_sum, sum_cte. split.
      * intros (F & D & ->). rewrite (bernstein_integral m c F); [identity|].
        now apply (derivative_ext _ _ _ _ D).
      * intros ->. pose proof (bernstein_primitive m c) as D. eexists.
        split; [apply (derivative_ext _ _ _ _ D); [reflexivity | auto]|].
        rewrite (bernstein_integral m c _ D). identity.
    + intros. rewrite sum_scale. ring.
    + intros. apply Rmult_le_compat_l, sum_Rle; auto. apply le_div; push_INR; lra.
  - unfold mean. rewrite (sum_eq _ (fun k => / INR m * Rmin (INR k) (INR m - INR k))).
    + rewrite sum_scale, sum_of_tents. pose proof (Nat.div2_odd m) as E. revert E H.
      generalize (Nat.div2 m) as j. intros j E. destruct (Nat.odd m); cbn [Nat.b2n] in E;
        rewrite E; push_INR; intros; pose proof (pos_INR j); field; lra.
    + intros k _. set (x := INR k / INR m).
      replace (INR k) with (x * INR m) by (unfold x; field; lra).
      apply Rmult_eq_reg_l with (INR m); [|lra]. rewrite <- Rmult_assoc, Rinv_r by lra.
      unfold comonotone, Rmax, Rmin. repeat destruct Rle_dec; nra.
Qed.

Theorem proposition_5_2_ranges : prop_5_2_ranges.
Proof. split; auto using tau1_fills, tau2_fills. Qed.

Lemma fills_greatest m tau top :
  fills m tau top -> greatest (fun x => exists A, submodel m A /\ tau A x) top.
Proof.
  intros [Top Range]. split; [|intros y Y; now apply Range].
  exists (approximation m comonotone). split; auto. exists (blend 1).
  split; [apply blend_pickands; lra|]. intro. apply bernstein_ext; intros. unfold blend; ring.
Qed.

Theorem proposition_5_2_tau1 : prop_5_2_tau1.
Proof. intros m M. apply (fills_greatest m tau1), tau1_fills, M. Qed.

Theorem proposition_5_2_tau2 : prop_5_2_tau2.
Proof.
  intros m M. destruct (fills_greatest _ _ _ (tau2_fills m M)) as [(A & Sub & F & Top) Bound].
  split; [now exists A, F|]. intros y (A2 & F2 & Sub2 & Y). apply Bound. exists A2. split; auto.
  now exists F2.
Qed.
