(** At one degree, a family of polynomials has a linear constraint for each coefficient. *)

Definition coefficient_constraints (m : Z) (U V : list Z) :=
  let n := S (Z.to_nat m) in
  flat_map (fun j => exactly_zero (nth j U 0%Z) (nth j V 0%Z)) (seq n (length U + length V))
  ++ flat_map (fun k => let (u, x) := falling U m [Z.of_nat k] in
                        let (v, y) := falling V m [Z.of_nat k] in
                        at_least_zero (y * at_0 u) (x * at_0 v)) (seq 0 n).

Lemma meets_each f n count b : meets (flat_map f (seq n count)) 1 b <->
  forall j, (n <= j < n + count)%nat -> meets (f j) 1 b.
Proof.
  unfold meets; rewrite Forall_forall; split.
  - intros H j Hj; apply Forall_forall; intros c Hc; apply H, in_flat_map.
    exists j; now rewrite in_seq.
  - intros H c Hc; apply in_flat_map in Hc; destruct Hc as [j [Hj Hc]]; apply in_seq in Hj.
    exact (proj1 (Forall_forall _ _) (H j Hj) c Hc).
Qed.

Lemma meets_coefficients m U V b h c : 0 < c -> (forall t, eval U t + b * eval V t = c * h t) ->
  nonnegative_at m h <-> meets (coefficient_constraints (Z.of_nat m) U V) 1 b.
Proof.
  intros Hc E; transitivity (nonnegative_at m (fun t => eval U t + b * eval V t)).
  { split; intro H; [exact (at_scale _ _ _ _ H (Rlt_le _ _ Hc) E) |].
    apply (at_scale _ _ _ _ H (Rlt_le _ _ (Rinv_0_lt_compat _ Hc))); intro; rewrite E; field; lra. }
  unfold coefficient_constraints; rewrite by_coefficients, meets_app, !meets_each, Nat2Z.id.
  assert (Row : forall k, 0 <= coefficient U m (INR k) + b * coefficient V m (INR k) <->
    meets (let (u, x) := falling U (Z.of_nat m) [Z.of_nat k] in
           let (v, y) := falling V (Z.of_nat m) [Z.of_nat k] in
           at_least_zero (y * at_0 u) (x * at_0 v)) 1 b).
  { clear; intro k; pose proof (falling_sound U 0 m [Z.of_nat k]) as HU.
    pose proof (falling_sound V 0 m [Z.of_nat k]) as HV.
    destruct (falling U _ _) as [u x], (falling V _ _) as [v y], HU as [Hx HU], HV as [Hy HV].
    rewrite !eval_0 in HU, HV; unfold at_0; rewrite meets_at_least_zero, !mult_IZR, HU, HV.
    cbn [hd]; rewrite <- INR_IZR_INZ.
    pose proof (Rmult_lt_0_compat _ _ Hx Hy) as Both; split; intro H.
    - pose proof (Rmult_le_pos _ _ (Rlt_le _ _ Both) H); lra.
    - apply (Rmult_le_reg_l _ _ _ Both); lra. }
  split; intros [High Signs]; split; intros j Hj; try (apply Row, Signs; lia).
  - apply meets_exactly_zero, High; lia.
  - destruct (le_lt_dec (length U + length V) j); [rewrite !nth_overflow by lia; ring |].
    apply meets_exactly_zero, High; lia.
Qed.

(** Every divisor is a constant, so the formula is (U + b V) / d for every t. *)

Definition is_constant (p : list Z) : bool := equal p [at_0 p] && negb (Z.eqb (at_0 p) 0).

Definition polynomial_family e U V d : bool :=
  is_pencil e U V [Zpos d]
  && forallb (fun b => forallb (fun y => is_constant (fst (ratio y b))) (divided_by e)) [0; 1]%Z.

Lemma polynomial_family_sound e U V d b t :
  polynomial_family e U V d = true -> meaning e b t = pencil 0 U V [Zpos d] b t.
Proof.
  unfold polynomial_family; rewrite andb_true_iff, forallb_forall; intros [Pencil Divisors].
  assert (Nonzero : forall p, is_constant p = true -> eval p t <> 0).
  { intros p H; apply andb_prop in H; destruct H as [Same H]; rewrite (equal_sound _ _ t Same).
    apply negb_true_iff, Z.eqb_neq, not_0_IZR in H; simpl; lra. }
  apply (is_pencil_sound _ _ _ _ _ _ Pencil); [| | pose proof (positive_real d); simpl; lra];
    apply (defined_by _ _ _ _ Nonzero), Divisors; simpl; auto.
Qed.

Lemma pencil_constant n U V d b t :
  eval U t + b * eval V t = IZR (Zpos d) ^ S n * pencil n U V [Zpos d] b t.
Proof.
  unfold pencil; replace (eval [Zpos d] t) with (IZR (Zpos d)) by (simpl; ring).
  field; apply pow_nonzero, Rgt_not_eq, positive_real.
Qed.

Theorem coefficients_family m e U V d : polynomial_family e U V d = true -> forall b,
  nonnegative_at m (meaning e b) <-> meets (coefficient_constraints (Z.of_nat m) U V) 1 b.
Proof.
  intros H b; apply (meets_coefficients _ _ _ _ _ _ (pow_lt _ 1 (positive_real d))); intro t.
  rewrite (polynomial_family_sound _ _ _ _ _ _ H); apply pencil_constant.
Qed.

Definition submodel_constraints (k : nat) (U V D : list Z) :=
  match k with
  | S (S m) => end_constraints U V D ++
      coefficient_constraints (Z.of_nat m) (slope 1 (slope 0 U D) D) (slope 1 (slope 0 V D) D)
  | _ => coefficient_constraints 0 (mix 1 U (-1) D) V
      ++ coefficient_constraints 0 (mix (-1) U 1 D) (scale (-1) V)
  end.

Theorem submodel_family k e U V d : Nat.leb 1 k && polynomial_family e U V d = true -> forall b,
  submodel k (meaning e b) <-> meets (submodel_constraints k U V [Zpos d]) 1 b.
Proof.
  intros H b; apply andb_prop in H; destruct H as [Hk H].
  pose proof (fun t => polynomial_family_sound _ _ _ _ b t H) as E.
  pose proof (positive_real d) as Hd.
  destruct k as [|[|m]]; [easy | |]; unfold submodel_constraints; rewrite meets_app.
  - assert (Scaled : forall t, eval U t = IZR (Zpos d) * meaning e b t - b * eval V t).
    { intro t; pose proof (pencil_constant 0 U V d b t); rewrite E; lra. }
    rewrite submodel_one, <- (meets_coefficients 0 _ _ b (fun t => meaning e b t - 1) _ Hd),
      <- (meets_coefficients 0 _ _ b (fun t => 1 - meaning e b t) _ Hd)
      by (intro; rewrite eval_mix, ?eval_scale, Scaled; simpl; ring).
    split.
    + intro One; split; exists (fun _ => 0); split; intros; rewrite ?bernstein_0, ?One; lra.
    + intros [[c [Hc Ec]] [c' [Hc' Ec']]] t; specialize (Ec t); specialize (Ec' t).
      rewrite bernstein_0 in Ec, Ec'; specialize (Hc O (le_n _)); specialize (Hc' O (le_n _)); lra.
  - assert (Positive : forall t, 0 < eval [Zpos d] t) by (intro; simpl; lra).
    pose proof (fun n U V t => pencil_slope n U V _ b t (Rgt_not_eq _ _ (Positive t))) as Slope.
    rewrite (submodel_criterion m _ _ _
      (fun t => derivative_ext _ _ _ _ t (fun x => eq_sym (E x)) eq_refl (Slope _ _ _ t))
      (Slope _ _ _)).
    rewrite <- meets_ends,
      (meets_coefficients _ _ _ b _ _ (pow_lt _ 3 Hd) (pencil_constant 2 _ _ d b))
      by apply Positive.
    unfold right_ends; now rewrite !E.
Qed.
