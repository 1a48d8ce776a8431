(** A twice differentiable function is a Pickands function exactly when its values and slopes
    at the ends are right and its second derivative is nonnegative. *)

Definition differential (f f' : R -> R) := forall t, 0 <= t <= 1 -> derivable_pt_lim f t (f' t).
Definition right_ends (A A' : R -> R) := A 0 = 1 /\ A 1 = 1 /\ -1 <= A' 0 /\ A' 1 <= 1.

Lemma mean_value f f' x y : differential f f' -> 0 <= x -> x <= y -> y <= 1 ->
  exists c, x <= c <= y /\ f y - f x = f' c * (y - x).
Proof.
  intros D Hx [Less | ->] Hy; [| exists y; lra].
  destruct (MVT_cor2 f f' x y Less) as [c [E Hc]]; [intros; apply D | exists c]; lra.
Qed.

Lemma above_tangent A A' h : differential A A' -> differential A' h -> nonnegative h ->
  forall x y, 0 <= x <= 1 -> 0 <= y <= 1 -> A x + A' x * (y - x) <= A y.
Proof.
  intros D D' Convex x y Hx Hy.
  assert (Rising : forall u v, 0 <= u -> u <= v -> v <= 1 -> A' u <= A' v).
  { intros u v Hu Huv Hv; destruct (mean_value _ _ u v D' Hu Huv Hv) as [c [Hc E]].
    assert (0 <= h c * (v - u)) by (apply Rmult_le_pos; [apply Convex |]; lra); lra. }
  destruct (Rle_dec x y).
  - destruct (mean_value _ _ x y D) as [c [Hc E]]; try lra.
    assert (A' x * (y - x) <= A' c * (y - x)) by (apply Rmult_le_compat_r, Rising; lra); lra.
  - destruct (mean_value _ _ y x D) as [c [Hc E]]; try lra.
    assert (A' c * (x - y) <= A' x * (x - y)) by (apply Rmult_le_compat_r, Rising; lra); lra.
Qed.

(** A bound on the difference quotients in one direction bounds the derivative. *)

Lemma one_sided f x l c d K : derivable_pt_lim f x l -> d <> 0 ->
  (forall w, 0 < w <= 1 -> c * (f (x + w * d) - f x) <= w * K) -> c * l * d <= K.
Proof.
  intros D Hd H; apply Rnot_lt_le; intro Above.
  assert (G : derivable_pt_lim (fun w => c * f (x + w * d)) 0 (c * (l * (0 + (1 * d + 0 * 0))))).
  { apply (derivable_pt_lim_scal (comp f (fun w => x + w * d))), derivable_pt_lim_comp.
    - exact (derivable_pt_lim_plus _ _ 0 _ _ (derivable_pt_lim_const x 0)
        (derivable_pt_lim_mult _ _ 0 _ _ (derivable_pt_lim_id 0) (derivable_pt_lim_const d 0))).
    - now rewrite Rmult_0_l, Rplus_0_r. }
  destruct (G (c * l * d - K)) as [[delta Positive] Near]; [lra |].
  assert (W : exists w, 0 < w <= 1 /\ w < delta).
  { destruct (Rle_dec delta 1); [exists (delta / 2) | exists 1]; lra. }
  destruct W as [w [Hw Small]]; specialize (H w Hw).
  destruct (Rabs_def2 _ _ (Near w ltac:(lra) ltac:(rewrite Rabs_right; simpl; lra))) as [_ L].
  rewrite Rplus_0_l, Rmult_0_l, Rplus_0_r in L.
  assert (Q : (c * f (x + w * d) - c * f x) / w <= K); [| lra].
  apply (Rmult_le_reg_r w); [lra |]; unfold Rdiv; rewrite Rmult_assoc, Rinv_l; lra.
Qed.

Lemma segment x y w : 0 <= x <= 1 -> 0 <= y <= 1 -> 0 <= w <= 1 -> 0 <= w * x + (1 - w) * y <= 1.
Proof. intros; split; nra. Qed.

Lemma pickands_bounds A t : pickands A -> 0 <= t <= 1 -> t <= A t /\ 1 - t <= A t <= 1.
Proof.
  intros [Bounds _] Ht; specialize (Bounds t Ht).
  pose proof (Rmax_l t (1 - t)); pose proof (Rmax_r t (1 - t)); lra.
Qed.

Lemma pickands_intro A : convex A -> A 0 = 1 -> A 1 = 1 ->
  (forall t, 0 <= t <= 1 -> t <= A t /\ 1 - t <= A t) -> pickands A.
Proof.
  intros Chords A0 A1 Low; split; [| exact Chords]; intros t Ht; split.
  - now apply Rmax_lub; apply Low.
  - specialize (Chords 1 0 t); replace (t * 1 + (1 - t) * 0) with t in Chords by ring.
    rewrite A0, A1 in Chords; lra.
Qed.

Lemma pickands_ext A F : (forall t, 0 <= t <= 1 -> A t = F t) -> pickands A <-> pickands F.
Proof.
  intro E; split; intros [Bounds Chords]; split; intro x; intros;
    [rewrite <- E | rewrite <- !E | rewrite E | rewrite !E]; auto using segment.
Qed.

Lemma pickands_ends A A' : differential A A' -> pickands A -> right_ends A A'.
Proof.
  intros D P; pose proof (fun t => pickands_bounds A t P) as Bounds.
  assert (A0 : A 0 = 1) by (specialize (Bounds 0); lra).
  assert (A1 : A 1 = 1) by (specialize (Bounds 1); lra).
  assert (-1 * A' 0 * 1 <= 1).
  { apply (one_sided A 0); [apply D | | intro w; specialize (Bounds (0 + w * 1))]; lra. }
  assert (-1 * A' 1 * -1 <= 1).
  { apply (one_sided A 1); [apply D | | intro w; specialize (Bounds (1 + w * -1))]; lra. }
  unfold right_ends; lra.
Qed.

Lemma convex_bend A A' h : differential A A' -> differential A' h -> convex A -> nonnegative h.
Proof.
  intros D D' Chords.
  assert (Tangent : forall x y, 0 <= x <= 1 -> 0 <= y <= 1 -> y - x <> 0 ->
                    1 * A' x * (y - x) <= A y - A x).
  { intros x y Hx Hy Hxy; apply (one_sided A x); auto; intros w Hw.
    specialize (Chords y x w Hy Hx).
    replace (x + w * (y - x)) with (w * y + (1 - w) * x) by ring; lra. }
  intros t Ht.
  assert (Room : exists d, (d = / 2 \/ d = - / 2) /\ 0 <= t + d <= 1).
  { destruct (Rle_dec t (/ 2)); [exists (/ 2) | exists (- / 2)]; lra. }
  destruct Room as [d [Hd Room]].
  assert (- d * h t * d <= 0); [| destruct Hd; subst d; lra].
  apply (one_sided A' t); [now apply D' | lra |]; intros w Hw.
  assert (Hy : 0 <= t + w * d <= 1 /\ w * d <> 0) by (destruct Hd; subst d; lra).
  pose proof (Tangent t (t + w * d) Ht (proj1 Hy) ltac:(lra)).
  pose proof (Tangent (t + w * d) t (proj1 Hy) Ht ltac:(lra)).
  apply (Rmult_le_reg_l w); lra.
Qed.

Theorem criterion A A' h : differential A A' -> differential A' h ->
  pickands A <-> right_ends A A' /\ nonnegative h.
Proof.
  intros D D'; split.
  { intro P; exact (conj (pickands_ends _ _ D P) (convex_bend _ _ _ D D' (proj2 P))). }
  intros [[A0 [A1 [Slope0 Slope1]]] Convex].
  pose proof (above_tangent _ _ _ D D' Convex) as Tangent; apply pickands_intro; auto.
  - intros x y w Hx Hy Hw; pose proof (segment x y w Hx Hy Hw) as Hz.
    pose proof (Rmult_le_compat_l w _ _ ltac:(lra) (Tangent _ x Hz Hx)).
    pose proof (Rmult_le_compat_l (1 - w) _ _ ltac:(lra) (Tangent _ y Hz Hy)); lra.
  - intros t Ht; pose proof (Tangent 0 t ltac:(lra) Ht); pose proof (Tangent 1 t ltac:(lra) Ht).
    split; nra.
Qed.

(** The derivative of N / D^(n+1) is [slope n N D] / D^(n+2). *)

Definition slope (n : nat) (N D : list Z) : list Z :=
  mix 1 (mul D (derive N)) (- Z.of_nat (S n)) (mul (derive D) N).

Definition pencil (n : nat) (U V D : list Z) (b t : R) : R :=
  (eval U t + b * eval V t) / eval D t ^ S n.

Lemma pencil_slope n U V D b t : eval D t <> 0 ->
  derivable_pt_lim (pencil n U V D b) t (pencil (S n) (slope n U D) (slope n V D) D b t).
Proof.
  intro Hd; pose proof (pow_nonzero _ n Hd).
  refine (derivative_ext _ _ _ _ t (fun _ => eq_refl) _ (derivable_pt_lim_div _ _ t _ _
    (derivable_pt_lim_plus _ _ t _ _ (eval_derive U t)
       (derivable_pt_lim_scal _ b t _ (eval_derive V t)))
    (derivable_pt_lim_comp _ _ t _ _ (eval_derive D t) (derivable_pt_lim_pow _ (S n)))
    (pow_nonzero _ (S n) Hd))).
  unfold pencil, slope, comp, plus_fct, mult_real_fct, Rsqr.
  rewrite !eval_mix, !eval_mul, opp_IZR, <- INR_IZR_INZ; cbn [pow Init.Nat.pred]; now field.
Qed.

Lemma quotient_sign x w : 0 < w -> 0 <= x / w <-> 0 <= x.
Proof. intro H; apply Rinv_0_lt_compat in H; unfold Rdiv; split; nra. Qed.

Lemma meets_pencil n U V D b : (forall t, 0 <= t <= 1 -> 0 < eval D t) ->
  nonnegative (pencil n U V D b) <-> meets [(U, V)] 1 b.
Proof.
  intro Hd; rewrite meets_one; split; intros H t Ht; specialize (H t Ht); revert H; unfold pencil;
    rewrite quotient_sign, Rmult_1_l by (now apply pow_lt, Hd); trivial.
Qed.

Definition at_0 (p : list Z) : Z := hd 0%Z p.
Definition at_1 (p : list Z) : Z := fold_right Z.add 0%Z p.

Lemma eval_1 p : eval p 1 = IZR (at_1 p).
Proof. induction p as [|c p IH]; simpl; rewrite ?plus_IZR, ?IH; ring. Qed.

Definition end_constraints (U V D : list Z) :=
  exactly_zero (at_0 U - at_0 D) (at_0 V) ++ exactly_zero (at_1 U - at_1 D) (at_1 V)
  ++ at_least_zero (at_0 (slope 0 U D) + at_0 D * at_0 D) (at_0 (slope 0 V D))
  ++ at_least_zero (at_1 D * at_1 D - at_1 (slope 0 U D)) (- at_1 (slope 0 V D)).

Lemma meets_ends U V D b : 0 < eval D 0 -> 0 < eval D 1 ->
  right_ends (pencil 0 U V D b) (pencil 1 (slope 0 U D) (slope 0 V D) D b)
  <-> meets (end_constraints U V D) 1 b.
Proof.
  intros D0 D1; unfold end_constraints, right_ends, pencil, at_0.
  rewrite !meets_app, !meets_exactly_zero, !meets_at_least_zero.
  rewrite !minus_IZR, plus_IZR, opp_IZR, !mult_IZR, <- !eval_0, <- !eval_1.
  assert (Scaled : forall x w, 0 < w ->
    (x / w = 1 <-> x = w) /\ (-1 <= x / w <-> - w <= x) /\ (x / w <= 1 <-> x <= w)).
  { clear; intros x w Hw; assert (x = x / w * w) by (field; lra); repeat split; nra. }
  rewrite !(fun x w H => proj1 (Scaled x w H)), (fun x w H => proj1 (proj2 (Scaled x w H))),
    (fun x w H => proj2 (proj2 (Scaled x w H))) by now apply pow_lt.
  clear; simpl; split; intros [? [? [? ?]]]; repeat split; lra.
Qed.

Definition pickands_constraints (U V D : list Z) :=
  end_constraints U V D ++ [(slope 1 (slope 0 U D) D, slope 1 (slope 0 V D) D)].

Theorem pickands_pencil A U V D b :
  (forall t, 0 <= t <= 1 -> 0 < eval D t /\ A t = pencil 0 U V D b t) ->
  pickands A <-> meets (pickands_constraints U V D) 1 b.
Proof.
  intro E; assert (Hd : forall t, 0 <= t <= 1 -> 0 < eval D t) by apply E.
  assert (Slope : forall n U V,
    differential (pencil n U V D b) (pencil (S n) (slope n U D) (slope n V D) D b)).
  { intros n P Q t Ht; now apply pencil_slope, Rgt_not_eq, Hd. }
  rewrite (pickands_ext A (pencil 0 U V D b)), (criterion _ _ _ (Slope _ _ _) (Slope _ _ _))
    by apply E.
  unfold pickands_constraints; rewrite meets_app, meets_ends, (meets_pencil _ _ _ _ _ Hd)
    by (apply Hd; lra); reflexivity.
Qed.

Theorem accepts_sound A p d proof : represents A p d ->
  member (pickands_constraints p [] [Zpos d]) 1 0 proof = true -> pickands A.
Proof.
  intros E H; apply member_sound in H; revert H; apply pickands_pencil; intros t _.
  pose proof (positive_real d); unfold pencil; rewrite E; simpl; split; [| field]; lra.
Qed.

(** The test for "no": the value at x is out of bounds, or that at m is above the chord. *)

Definition refutes (f : Q -> Q) (x m y : Q) : bool :=
  inside x && inside y && Qeq_bool (m + m) (x + y)
  && negb (let u := f x in let v := f m in
           Qle_bool x u && Qle_bool (inject_Z 1) (x + u) && Qle_bool u (inject_Z 1)
           && Qle_bool (v + v) (u + f y)).

Lemma refutes_sound A f x m y : (forall z, In z [x; m; y] -> A (Q2R z) = Q2R (f z)) ->
  refutes f x m y = true -> ~ pickands A.
Proof.
  intros E H P; unfold refutes in H; rewrite !andb_true_iff in H.
  destruct H as [[[Hx Hy] Middle] H]; apply inside_sound in Hx, Hy.
  apply Qeq_bool_eq, Qeq_eqR in Middle; rewrite !Q2R_plus in Middle.
  pose proof (pickands_bounds _ _ P Hx) as Bounds.
  pose proof (proj2 P _ _ (/ 2) Hx Hy) as Chord.
  replace (/ 2 * Q2R x + (1 - / 2) * Q2R y) with (Q2R m) in Chord by lra.
  rewrite (E x), (E m), (E y) in * by (simpl; tauto).
  rewrite negb_true_iff, !andb_false_iff in H.
  destruct H as [[[H | H] | H] | H]; apply above_sound in H;
    rewrite ?Q2R_plus, ?Q2R_integer in H; lra.
Qed.

Theorem rejects_sound A p d x m y : represents A p d ->
  refutes (fun z => (1 # d) * value p z)%Q x m y = true -> ~ pickands A.
Proof.
  intro E; apply refutes_sound; intros z _.
  rewrite Q2R_mult, <- eval_value, (represented _ _ _ _ E); unfold Q2R at 2; simpl; ring.
Qed.
