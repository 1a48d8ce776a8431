(** A formula that is affine in b is (U + b V) / D. *)

Fixpoint fixed (e : tree) : bool :=
  match e with
  | Var_b => false
  | Opposite x | Power x _ => fixed x
  | Sum x y | Product x y | Quotient x y => fixed x && fixed y
  | _ => true
  end.

Fixpoint affine (e : tree) : bool :=
  match e with
  | Opposite x => affine x
  | Power x _ => fixed x
  | Sum x y => affine x && affine y
  | Product x y => if fixed x then affine y else affine x && fixed y
  | Quotient x y => affine x && fixed y
  | _ => true
  end.

Lemma fixed_sound e t : fixed e = true -> exists c, forall b, meaning e b t = c.
Proof.
  intro H; exists (meaning e 0 t); intro b; induction e; simpl in *; try easy;
    try (apply andb_prop in H; destruct H); now rewrite ?IHe, ?IHe1, ?IHe2.
Qed.

Lemma affine_sound e b t :
  affine e = true -> meaning e b t = (1 - b) * meaning e 0 t + b * meaning e 1 t.
Proof.
  induction e as [n | | | x IH | x _ n | x IH y IH' | x IH y IH' | x IH y _]; simpl; intro H.
  7: destruct (fixed x) eqn:Fixed.
  6,8,9: apply andb_prop in H; destruct H as [H Fixed'].
  all: try match goal with F : fixed _ = true |- _ =>
         destruct (fixed_sound _ t F) as [c E]; rewrite !E end.
  all: rewrite ?IH, ?IH' by assumption; unfold Rdiv; ring.
Qed.

Definition is_pencil e U V D : bool := affine e && equals e 0 U D && equals e 1 (add U V) D.

Lemma is_pencil_sound e U V D b t : is_pencil e U V D = true ->
  defined e 0 t -> defined e 1 t -> 0 < eval D t -> meaning e b t = pencil 0 U V D b t.
Proof.
  unfold is_pencil, pencil; rewrite !andb_true_iff; intros [[Affine At0] At1] D0 D1 Hd.
  apply (equals_sound _ _ _ _ t) in At0, At1; trivial; rewrite eval_add in At1.
  replace (eval V t) with (meaning e 1 t * eval D t - eval U t) by lra.
  rewrite (affine_sound _ _ _ Affine), At0; field; lra.
Qed.

Definition family e U V D cuts : bool :=
  is_pencil e U V D && regular e 0 cuts && regular e 1 cuts && throughout true D cuts.

Lemma family_sound e U V D cuts b : family e U V D cuts = true ->
  forall t, 0 <= t <= 1 -> 0 < eval D t /\ meaning e b t = pencil 0 U V D b t.
Proof.
  unfold family; rewrite !andb_true_iff; intros [[[Pencil R0] R1] Hd] t Ht.
  apply (throughout_sound _ _ _ t) in Hd; [split; [exact Hd |] | exact Ht].
  apply is_pencil_sound; trivial; eapply regular_sound; eassumption.
Qed.

Theorem pickands_family e U V D cuts : family e U V D cuts = true ->
  forall b, pickands (meaning e b) <-> meets (pickands_constraints U V D) 1 b.
Proof. intros H b; exact (pickands_pencil _ _ _ _ _ (family_sound _ _ _ _ _ b H)). Qed.

Theorem nonnegative_family e U V D cuts : family e U V D cuts = true ->
  forall b, nonnegative (meaning e b) <-> meets [(U, V)] 1 b.
Proof.
  intros H b; pose proof (family_sound _ _ _ _ _ b H) as E.
  rewrite <- (meets_pencil 0 U V D) by apply E.
  split; intros N t Ht; specialize (N t Ht); destruct (E t Ht); congruence.
Qed.

(** The pairs that meet linear constraints form a cone. *)

Theorem spanned constraints x y proof x' y' proof' l l' b :
  member constraints x y proof && member constraints x' y' proof' = true ->
  0 <= l /\ 0 <= l' /\ 1 = l * IZR x + l' * IZR x' /\ b = l * IZR y + l' * IZR y' ->
  meets constraints 1 b.
Proof.
  intros H [Hl [Hl' [-> ->]]]; apply andb_prop in H; destruct H as [H H'].
  apply member_sound in H, H'; unfold meets in *; rewrite Forall_forall in *; intros c Hc t Ht.
  pose proof (Rmult_le_pos _ _ Hl (H c Hc t Ht)); pose proof (Rmult_le_pos _ _ Hl' (H' c Hc t Ht)).
  lra.
Qed.

(** Near a zero of f, on the side where f > 0, X = f^(k+1) r is small beside Y = f^k s > 0.
    So a X + c Y >= 0 needs c >= 0. The zero, which may be irrational, lies between x and y. *)

Inductive contact := Contact (f : list Z) (k : nat) (r s : list Z) (x y : Q).

Definition dominated (X Y : list Z) (proof : contact) : bool :=
  let (f, k, r, s, x, y) := proof in
  if multiple X (mul (power f (S k)) r) then
    multiple Y (mul (power f k) s) && inside x && inside y
    && signed_at false (scale (-1) f) x && signed_at true f y
    && (if Qle_bool x y then between false (add s [-1]%Z) x [] y
        else between false (add s [-1]%Z) y [] x)
  else false.

Lemma dominated_sound X Y proof a c : dominated X Y proof = true ->
  nonnegative (fun t => a * eval X t + c * eval Y t) -> 0 <= c.
Proof.
  destruct proof as [f k r s x y]; unfold dominated.
  destruct (multiple X _) eqn:EX; [| easy]; rewrite !andb_true_iff.
  intros [[[[[EY Hx] Hy] Fx] Fy] Large] N; apply Rnot_lt_le; intro Negative.
  destruct (multiple_sound _ _ EX) as [u [_ Eu]], (multiple_sound _ _ EY) as [v [Hv Ev]].
  apply inside_sound in Hx, Hy; apply signed_at_sound in Fx, Fy; rewrite eval_scale in Fx.
  unfold signed in Fx, Fy; clear EX EY.
  set (w t := 1 + a * u * eval r t * (a * u * eval r t)).
  assert (W : forall t, 0 < w t /\ a * u * eval r t <= w t).
  { intro t; unfold w; generalize (a * u * eval r t); clear; intro z; split; nra. }
  assert (Small : exists e, 0 < e < - c * v /\ e <= eval f (Q2R y) * w (Q2R y)).
  { pose proof (Rmult_lt_0_compat _ _ Fy (proj1 (W (Q2R y)))).
    pose proof (Rmult_lt_0_compat (- c) v).
    destruct (Rle_dec (- c * v) (eval f (Q2R y) * w (Q2R y)));
      [exists (- c * v / 2) | exists (eval f (Q2R y) * w (Q2R y))]; lra. }
  destruct Small as [e [He Reached]].
  destruct (crossing (fun t => eval f t * w t - e) (Q2R x) (Q2R y)) as [t [Ht Level]].
  { pose proof (continuity_scal _ (a * u) (eval_continuous r)) as Cr.
    assert (Cc : forall z, continuity (fun _ => z)) by (intro; now apply continuity_const).
    exact (continuity_minus _ _ (continuity_mult _ _ (eval_continuous f)
             (continuity_plus _ _ (Cc 1) (continuity_mult _ _ Cr Cr))) (Cc e)). }
  { pose proof (Rmult_le_pos _ _ Fx (Rlt_le _ _ (proj1 (W (Q2R x))))); lra. }
  assert (Hs : signed false (eval (add s [-1]%Z) t)).
  { destruct (Qle_bool x y) eqn:Order; [apply at_most_sound in Order | apply above_sound in Order];
      apply (between_sound _ _ _ _ _ _ Large); lra. }
  rewrite eval_add in Hs; simpl in Hs; specialize (N t ltac:(lra)); destruct (W t) as [W0 W1].
  assert (Hf : 0 < eval f t) by (clear - W0 Level He; nra).
  assert (Total : 0 <= eval f t * (a * u * eval r t) + c * v * eval s t).
  { apply (Rmult_le_reg_l _ _ _ (pow_lt _ k Hf)); cbv beta in N.
    rewrite Eu, Ev, !eval_mul, !eval_power in N; simpl in N; lra. }
  apply (Rmult_le_compat_l _ _ _ (Rlt_le _ _ Hf)) in W1.
  pose proof (Rmult_le_pos (- c * v) _ ltac:(lra) Hs); lra.
Qed.

Definition implied constraints (p q : Z) (proof : contact) : bool :=
  existsb (fun c => dominated (mix q (fst c) (- p) (snd c)) (mix p (fst c) q (snd c)) proof)
          constraints.

Theorem implied_sound constraints p q proof b :
  meets constraints 1 b -> implied constraints p q proof = true -> 0 <= IZR p + b * IZR q.
Proof.
  intros M H; apply existsb_exists in H; destruct H as [c [Hc H]].
  apply (dominated_sound _ _ _ (IZR q - b * IZR p) _ H); intros t Ht.
  pose proof (Rmult_le_pos _ _ (Rplus_le_le_0_compat _ _ (Rle_0_sqr (IZR p)) (Rle_0_sqr (IZR q)))
                (proj1 (Forall_forall _ _) M c Hc t Ht)) as Scaled.
  rewrite !eval_mix, opp_IZR; unfold Rsqr in Scaled; lra.
Qed.
