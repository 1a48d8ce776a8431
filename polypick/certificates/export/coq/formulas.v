(** A formula in t and a parameter b, as a tree, and as a quotient of polynomials in t. *)

Inductive tree :=
  | Number (n : Z) | Var_t | Var_b | Opposite (x : tree) | Power (x : tree) (n : nat)
  | Sum (x y : tree) | Product (x y : tree) | Quotient (x y : tree).

Fixpoint meaning (e : tree) (b t : R) : R :=
  match e with
  | Number n => IZR n
  | Var_t => t
  | Var_b => b
  | Opposite x => - meaning x b t
  | Power x n => meaning x b t ^ n
  | Sum x y => meaning x b t + meaning y b t
  | Product x y => meaning x b t * meaning y b t
  | Quotient x y => meaning x b t / meaning y b t
  end.

Fixpoint ratio (e : tree) (b : Z) : list Z * list Z :=
  match e with
  | Number n => ([n], [1])
  | Var_t => ([0; 1], [1])
  | Var_b => ([b], [1])
  | Opposite x => let (p, q) := ratio x b in (scale (-1) p, q)
  | Power x n => let (p, q) := ratio x b in (power p n, power q n)
  | Sum x y =>
      let (p, q) := ratio x b in let (r, s) := ratio y b in (add (mul p s) (mul r q), mul q s)
  | Product x y => let (p, q) := ratio x b in let (r, s) := ratio y b in (mul p r, mul q s)
  | Quotient x y => let (p, q) := ratio x b in let (r, s) := ratio y b in (mul p s, mul q r)
  end%Z.

Fixpoint divided_by (e : tree) : list tree :=
  match e with
  | Opposite x | Power x _ => divided_by x
  | Sum x y | Product x y => divided_by x ++ divided_by y
  | Quotient x y => y :: divided_by x ++ divided_by y
  | _ => []
  end.

Definition defined (e : tree) (b t : R) : Prop :=
  ~ In 0 (map (fun y => meaning y b t) (divided_by e)).

(** A divisor is not zero if either it or its numerator is not. *)

Lemma ratio_sound b t e :
  Forall (fun y => meaning y (IZR b) t <> 0 \/ eval (fst (ratio y b)) t <> 0) (divided_by e) ->
  defined e (IZR b) t /\ eval (snd (ratio e b)) t <> 0
  /\ eval (fst (ratio e b)) t = meaning e (IZR b) t * eval (snd (ratio e b)) t.
Proof.
  unfold defined; induction e as [n | | | x IH | x IH n | x IH y IH' | x IH y IH' | x IH y IH'];
    cbn [divided_by ratio meaning map]; intro H.
  1-3: simpl; split; [tauto | split; lra].
  5: pose proof (Forall_inv H) as Divisor; apply Forall_inv_tail in H; cbn [In] in *.
  3-5: apply Forall_app in H; destruct H as [H H']; destruct (IH' H') as [Dy [Hs Hr]].
  3-5: rewrite map_app, in_app_iff; cbv beta in *; destruct (ratio y b) as [r s]; clear IH' H'.
  all: destruct (IH H) as [Dx [Hq Hp]], (ratio x b) as [p q]; clear IH H; cbn [fst snd] in *.
  5: assert (meaning y (IZR b) t <> 0)
       by (intro Zero; rewrite Hr, Zero, Rmult_0_l in Divisor; tauto).
  all: split; [tauto |]; rewrite ?eval_add, ?eval_mul, ?eval_scale, ?eval_power, Hp, ?Hr.
  all: rewrite ?Rpow_mult_distr; split; [| now field].
  all: auto using pow_nonzero, Rmult_integral_contrapositive_currified.
Qed.

Definition equals (e : tree) (b : Z) (N D : list Z) : bool :=
  let (p, q) := ratio e b in equal (mul p D) (mul N q).

Lemma equals_sound e b N D t : equals e b N D = true -> defined e (IZR b) t ->
  eval N t = meaning e (IZR b) t * eval D t.
Proof.
  unfold equals; intros H Defined; destruct (ratio_sound b t e) as [_ [Hq Hp]].
  - apply Forall_forall; intros y Hy; left; intro Zero; apply Defined, in_map_iff; now exists y.
  - destruct (ratio e b) as [p q]; apply (equal_sound _ _ t) in H; cbn [fst snd] in *.
    rewrite !eval_mul, Hp in H; apply (Rmult_eq_reg_r (eval q t)); lra.
Qed.

Lemma defined_by test e b t : (forall p, test p = true -> eval p t <> 0) ->
  forallb (fun y => test (fst (ratio y b))) (divided_by e) = true -> defined e (IZR b) t.
Proof.
  intros Sound H; apply ratio_sound, Forall_forall; intros y Hy; right.
  exact (Sound _ (proj1 (forallb_forall _ _) H y Hy)).
Qed.

Definition regular (e : tree) (b : Z) (cuts : list Q) : bool :=
  forallb (fun y => (fun p => throughout true (scale (Z.sgn (hd 0%Z p)) p) cuts) (fst (ratio y b)))
          (divided_by e).

Lemma regular_sound e b cuts t : regular e b cuts = true -> 0 <= t <= 1 -> defined e (IZR b) t.
Proof.
  intros H Ht; revert H.
  apply (defined_by (fun p => throughout true (scale (Z.sgn (hd 0%Z p)) p) cuts)).
  intros p H Zero; apply (throughout_sound _ _ _ t) in H; [| exact Ht].
  rewrite eval_scale, Zero in H; simpl in H; lra.
Qed.

(** Yes: N / D is a Pickands function, and is the formula wherever that has a value. *)

Definition accepts_ratio e N D cuts proof : bool :=
  equals e 0 N D && throughout true D cuts && member (pickands_constraints N [] D) 1 0 proof.

Theorem extension_sound e N D cuts proof : accepts_ratio e N D cuts proof = true ->
  exists F, pickands F /\ forall t, 0 <= t <= 1 -> defined e 0 t -> F t = meaning e 0 t.
Proof.
  unfold accepts_ratio; rewrite !andb_true_iff; intros [[Same Positive] H].
  pose proof (fun t => throughout_sound _ _ _ t Positive) as Hd; simpl in Hd.
  exists (pencil 0 N [] D 0); split.
  - apply member_sound in H; revert H; apply pickands_pencil; auto.
  - intros t Ht Defined; specialize (Hd t Ht); unfold pencil.
    rewrite (equals_sound _ _ _ _ _ Same Defined); simpl; field; lra.
Qed.

Theorem accepts_ratio_sound e N D cuts proof :
  regular e 0 cuts && accepts_ratio e N D cuts proof = true -> pickands (meaning e 0).
Proof.
  intro H; apply andb_prop in H; destruct H as [Regular H].
  destruct (extension_sound _ _ _ _ _ H) as [F [P E]]; revert P; apply pickands_ext.
  intros t Ht; symmetry; exact (E t Ht (regular_sound _ _ _ _ Regular Ht)).
Qed.

(** No: it fails at points where it has a value. *)

Definition rejects_ratio e N D x m y : bool :=
  let nonzero z p := negb (Qeq_bool (value p z) (inject_Z 0)) in
  equals e 0 N D && refutes (fun z => value N z / value D z)%Q x m y
  && forallb (fun z => inside z && nonzero z D
                       && forallb (fun y => nonzero z (fst (ratio y 0))) (divided_by e)) [x; m; y].

Theorem no_extension_sound e N D x m y : rejects_ratio e N D x m y = true ->
  ~ exists F, pickands F /\ forall t, 0 <= t <= 1 -> defined e 0 t -> F t = meaning e 0 t.
Proof.
  unfold rejects_ratio; rewrite !andb_true_iff, forallb_forall; intros [[Same H] Points] [F [P E]].
  revert H P; apply refutes_sound; intros z Hz; specialize (Points z Hz).
  rewrite !andb_true_iff in Points; destruct Points as [[Inside Bottom] Defined].
  assert (Nonzero : forall p, negb (Qeq_bool (value p z) (inject_Z 0)) = true ->
    eval p (Q2R z) <> 0).
  { intros p H Zero; apply negb_true_iff, Qeq_bool_neq in H; apply H, eqR_Qeq.
    now rewrite <- eval_value, Q2R_integer. }
  apply (defined_by _ _ _ _ Nonzero) in Defined.
  rewrite Q2R_div by now apply Qeq_bool_neq, negb_true_iff.
  rewrite <- !eval_value, (equals_sound _ _ _ _ _ Same Defined), E by auto using inside_sound.
  field; auto.
Qed.

Theorem rejects_ratio_sound e N D x m y :
  rejects_ratio e N D x m y = true -> ~ pickands (meaning e 0).
Proof. intros H P; apply (no_extension_sound _ _ _ _ _ _ H); now exists (meaning e 0). Qed.
