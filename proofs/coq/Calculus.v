(* Limits, derivatives, and what they say of convex and of Pickands functions. *)
From Polypick Require Export Sums Statements.

Lemma nonnegative_in_limit f a : continuity_pt f a ->
  (forall d, 0 < d -> exists t, t <> a /\ Rabs (t - a) < d /\ 0 <= f t) -> 0 <= f a.
Proof.
  intros F N. apply Rnot_lt_le; intros A. destruct (F (- f a)) as (d & D & L); [lra|].
  destruct (N d D) as (t & T & Near & P).
  assert (X : Rabs (f t - f a) < - f a) by (apply L; repeat split; auto).
  apply Rabs_def2 in X. lra.
Qed.

Lemma nonnegative_at_ends f a b : continuity f -> a < b ->
  (forall t, a < t < b -> 0 <= f t) -> forall t, a <= t <= b -> 0 <= f t.
Proof.
  intros F L N t T. apply nonnegative_in_limit; [apply F|]. intros d D.
  destruct (Rlt_le_dec t b).
  - exists (t + Rmin d (b - t) / 2). unfold Rmin; destruct Rle_dec;
      repeat split; try apply Rabs_def1; try apply N; lra.
  - exists (t - Rmin d (t - a) / 2). unfold Rmin; destruct Rle_dec;
      repeat split; try apply Rabs_def1; try apply N; lra.
Qed.

(* A bound on the difference quotients along a step d bounds the derivative. *)
Lemma slope_bound f x l d K : derivable_pt_lim f x l -> d <> 0 ->
  (forall w, 0 < w <= 1 -> f (x + w * d) - f x <= w * K) -> l * d <= K.
Proof.
  intros F D Q. apply Rnot_lt_le; intros L. pose proof (Rabs_pos_lt d D) as P.
  destruct (F ((l * d - K) / Rabs d)) as [[r Rpos] Near]; [apply Rdiv_lt_0_compat; lra|].
  set (w := r / (r + Rabs d)). assert (W : w * (r + Rabs d) = r) by (unfold w; field; lra).
  assert (0 < w <= 1) by nra. specialize (Q w ltac:(lra)).
  specialize (Near (w * d) ltac:(nra)). rewrite Rabs_mult, (Rabs_right w) in Near by lra.
  specialize (Near ltac:(simpl; nra)). set (q := (f (x + w * d) - f x) / (w * d)) in *.
  assert (q * d <= K) by (apply Rmult_le_reg_l with w; [lra|];
    replace (w * (q * d)) with (f (x + w * d) - f x) by (unfold q; field; lra); lra).
  apply (Rmult_lt_compat_r (Rabs d)) in Near; [|lra]. rewrite <- Rabs_mult in Near.
  replace ((l * d - K) / Rabs d * Rabs d) with (l * d - K) in Near by (field; lra).
  apply Rabs_def2 in Near. lra.
Qed.

Lemma derivative_ext f g f' g' : derivative f f' ->
  (forall t, f t = g t) -> (forall t, f' t = g' t) -> derivative g g'.
Proof. intros D E E' t. rewrite <- E'. apply (derivable_pt_lim_ext f); auto. Qed.

Lemma derivative_unique f g h : derivative f g -> derivative f h -> forall t, g t = h t.
Proof. intros G H t. exact (uniqueness_limite f t _ _ (G t) (H t)). Qed.

Lemma derivative_const a : derivative (fun _ => a) (fun _ => 0).
Proof. intro. apply derivable_pt_lim_const. Qed.

Lemma derivative_id : derivative (fun t => t) (fun _ => 1).
Proof. intro. apply derivable_pt_lim_id. Qed.

Lemma derivative_plus f g f' g' : derivative f f' -> derivative g g' ->
  derivative (fun t => f t + g t) (fun t => f' t + g' t).
Proof. intros F G t. apply (derivable_pt_lim_plus f g); auto. Qed.

Lemma derivative_minus f g f' g' : derivative f f' -> derivative g g' ->
  derivative (fun t => f t - g t) (fun t => f' t - g' t).
Proof. intros F G t. apply (derivable_pt_lim_minus f g); auto. Qed.

Lemma derivative_mult f g f' g' : derivative f f' -> derivative g g' ->
  derivative (fun t => f t * g t) (fun t => f' t * g t + f t * g' t).
Proof. intros F G t. apply (derivable_pt_lim_mult f g); auto. Qed.

(* Find the derivative of a sum or product, from those of its parts in the context. *)
Ltac differentiate :=
  lazymatch goal with
  | |- derivative (fun _ => ?a) _ => apply derivative_const
  | |- derivative (fun t => t) _ => apply derivative_id
  | |- derivative (fun t => @?f t + @?g t) _ => apply (derivative_plus f g); differentiate
  | |- derivative (fun t => @?f t - @?g t) _ => apply (derivative_minus f g); differentiate
  | |- derivative (fun t => @?f t * @?g t) _ => apply (derivative_mult f g); differentiate
  | _ => solve [eauto]
  end.

Ltac by_differentiation := eapply derivative_ext; [|intro; reflexivity|]; [differentiate|];
  cbv beta.

Lemma derivative_continuous f f' : derivative f f' -> continuity f.
Proof. intros D t. apply derivable_continuous_pt. exists (f' t). apply D. Qed.

Lemma mean_value f f' x y : derivative f f' ->
  exists z, (x <= z <= y \/ y <= z <= x) /\ f y - f x = f' z * (y - x).
Proof.
  intros D. destruct (Rtotal_order x y) as [L|[->|L]].
  - destruct (MVT_cor2 f f' x y L) as (z & E & Z); auto. exists z; lra.
  - exists y; lra.
  - destruct (MVT_cor2 f f' y x L) as (z & E & Z); auto. exists z; lra.
Qed.

Lemma same_derivative f g d : derivative f d -> derivative g d ->
  forall t, f t - f 0 = g t - g 0.
Proof.
  intros F G t. destruct (mean_value _ _ 0 t (derivative_minus _ _ _ _ F G)) as (z & _ & E). lra.
Qed.

Lemma second_ext A A2 h g : second A h ->
  (forall t, A t = A2 t) -> (forall t, h t = g t) -> second A2 g.
Proof.
  intros (A' & D & D') E E'. exists A'; split;
    [apply (derivative_ext A _ A') | apply (derivative_ext A' _ h)]; auto.
Qed.

Lemma second_unique A h g : second A h -> second A g -> forall t, h t = g t.
Proof.
  intros (A1 & D1 & H) (A2 & D2 & G). apply (derivative_unique A2); auto.
  apply (derivative_ext A1 A2 h); auto. apply (derivative_unique A); auto.
Qed.

Lemma same_second A A2 h : second A h -> second A2 h -> A 0 = A2 0 -> A 1 = A2 1 ->
  forall t, A t = A2 t.
Proof.
  intros (f & F & F') (g & G & G') E0 E1.
  assert (D : derivative (fun t => A2 t + (f 0 - g 0) * t) f).
  { by_differentiation. intro t. pose proof (same_derivative _ _ _ F' G' t). lra. }
  intro t. pose proof (same_derivative _ _ _ F D t). pose proof (same_derivative _ _ _ F D 1).
  cbv beta in *. assert (Z : f 0 - g 0 = 0) by lra. rewrite Z in *. lra.
Qed.

Lemma above_tangent A A' x y : convex A -> derivative A A' -> 0 <= x <= 1 -> 0 <= y <= 1 ->
  A' x * (y - x) <= A y - A x.
Proof.
  intros V D X Y. destruct (Req_dec x y) as [->|]; [lra|].
  apply (slope_bound A x); [apply D | lra |]. intros w W.
  replace (x + w * (y - x)) with (w * y + (1 - w) * x) by ring.
  pose proof (V y x w Y X). lra.
Qed.

Lemma convex_second_nonnegative A h : second A h -> convex A -> nonnegative h.
Proof.
  intros (A' & D & D') V t T.
  assert (Rise : forall x y, 0 <= x -> x < y <= 1 -> A' x <= A' y).
  { intros x y X Y. pose proof (above_tangent A A' x y V D ltac:(lra) ltac:(lra)).
    pose proof (above_tangent A A' y x V D ltac:(lra) ltac:(lra)). nra. }
  destruct (Req_dec t 0) as [->|].
  - enough (- h 0 * 1 <= 0) by lra.
    apply (slope_bound (fun t => - A' t) 0); [apply (derivable_pt_lim_opp A'), D' | lra |].
    intros w W. pose proof (Rise 0 (0 + w * 1)). lra.
  - enough (h t * - t <= 0) by nra. apply (slope_bound A' t); [apply D' | lra |].
    intros w W. pose proof (Rise (t + w * - t) t ltac:(nra) ltac:(nra)). lra.
Qed.

Lemma second_nonnegative_convex A h : second A h -> nonnegative h -> convex A.
Proof.
  intros (A' & D & D') N.
  assert (Tangent : forall x y, 0 <= x <= 1 -> 0 <= y <= 1 -> A' x * (y - x) <= A y - A x).
  { intros x y X Y. destruct (mean_value A A' x y D) as (z & Z & ->).
    destruct (mean_value A' h x z D') as (u & U & E). assert (0 <= h u) by (apply N; lra).
    assert (0 <= (z - x) * (y - x)) by (destruct Z; nra).
    replace (A' z) with (A' x + h u * (z - x)) by lra. nra. }
  intros x y w X Y W. assert (Z : 0 <= w * x + (1 - w) * y <= 1) by nra.
  pose proof (Tangent _ x Z X). pose proof (Tangent _ y Z Y). nra.
Qed.

Lemma convex_iff A h : second A h -> convex A <-> nonnegative h.
Proof. split; eauto using convex_second_nonnegative, second_nonnegative_convex. Qed.

Lemma pickands_bounds A t : pickands A -> 0 <= t <= 1 -> t <= A t /\ 1 - t <= A t /\ A t <= 1.
Proof.
  intros [P _] T. pose proof (P t T). pose proof (Rmax_l t (1 - t)).
  pose proof (Rmax_r t (1 - t)). lra.
Qed.

Lemma pickands_ends A : pickands A -> A 0 = 1 /\ A 1 = 1.
Proof. intros P. pose proof (pickands_bounds A 0 P). pose proof (pickands_bounds A 1 P). lra. Qed.

Lemma below_chord A t : convex A -> A 0 = 1 -> A 1 = 1 -> 0 <= t <= 1 -> A t <= 1.
Proof.
  intros V E0 E1 T. pose proof (V 1 0 t) as H. replace (t * 1 + (1 - t) * 0) with t in H by ring.
  rewrite E0, E1 in H. lra.
Qed.

Lemma pickands_intro A : convex A -> A 0 = 1 -> A 1 = 1 ->
  (forall t, 0 <= t <= 1 -> t <= A t /\ 1 - t <= A t) -> pickands A.
Proof.
  intros V E0 E1 L. split; auto. intros t T.
  split; [apply Rmax_lub; apply L | apply below_chord]; auto.
Qed.

Lemma pickands_ext A A2 : (forall t, 0 <= t <= 1 -> A t = A2 t) -> pickands A -> pickands A2.
Proof.
  intros E [P V]. split.
  - intros t T. rewrite <- E; auto.
  - intros x y w X Y W. rewrite <- !E by nra. auto.
Qed.

Lemma pickands_by_slopes A A' : derivative A A' ->
  pickands A <-> convex A /\ A 0 = 1 /\ A 1 = 1 /\ -1 <= A' 0 /\ A' 1 <= 1.
Proof.
  intros D. split.
  - intros P. destruct (pickands_ends A P) as [E0 E1].
    assert (Opp := fun x => derivable_pt_lim_opp A x _ (D x)). repeat split; auto; [apply P|..].
    + enough (- A' 0 * 1 <= 1) by lra. apply (slope_bound _ _ _ _ _ (Opp 0)); [lra|].
      intros w W. unfold opp_fct. pose proof (pickands_bounds A (0 + w * 1) P). lra.
    + enough (- A' 1 * -1 <= 1) by lra. apply (slope_bound _ _ _ _ _ (Opp 1)); [lra|].
      intros w W. unfold opp_fct. pose proof (pickands_bounds A (1 + w * -1) P). lra.
  - intros (V & E0 & E1 & S0 & S1). apply pickands_intro; auto. intros t T.
    pose proof (above_tangent A A' 0 t V D ltac:(lra) T).
    pose proof (above_tangent A A' 1 t V D ltac:(lra) T). nra.
Qed.

Lemma pickands_lipschitz A x y : pickands A -> 0 <= x <= 1 -> 0 <= y <= 1 ->
  A y - A x <= Rabs (y - x).
Proof.
  intros P X Y. destruct (pickands_ends A P) as [E0 E1]. pose proof (pickands_bounds A x P X).
  destruct (Rtotal_order x y) as [L|[->|L]].
  - rewrite Rabs_right by lra. set (w := (y - x) / (1 - x)).
    assert (W : w * (1 - x) = y - x) by (unfold w; field; lra).
    assert (U : 0 <= w <= 1) by nra. pose proof (proj2 P 1 x w ltac:(lra) X U) as V.
    replace (w * 1 + (1 - w) * x) with y in V by lra. rewrite E1 in V. nra.
  - pose proof (Rabs_pos (y - y)). lra.
  - rewrite Rabs_left by lra. set (w := (x - y) / x).
    assert (W : w * x = x - y) by (unfold w; field; lra).
    assert (U : 0 <= w <= 1) by nra. pose proof (proj2 P 0 x w ltac:(lra) X U) as V.
    replace (w * 0 + (1 - w) * x) with y in V by lra. rewrite E0 in V. nra.
Qed.
