(* Lukács's theorem (3.11). The two forms are closed under products, and a nonnegative polynomial
   is a product of nonnegative lines and quadratics. *)
From Polypick Require Export Roots Squares MoreStatements.

Inductive form : nat -> (R -> R) -> Prop :=
| constant_form c h : (forall t, h t = c ^ 2) -> form 0 h
| odd_form d n P Q h : d = (2 * n + 1)%nat -> polynomial n P -> polynomial n Q ->
    (forall t, h t = t * P t ^ 2 + (1 - t) * Q t ^ 2) -> form d h
| even_form d n P Q h : d = (2 * n + 2)%nat -> polynomial (n + 1) P -> polynomial n Q ->
    (forall t, h t = P t ^ 2 + t * (1 - t) * Q t ^ 2) -> form d h.

Lemma form_nonnegative d h : form d h -> nonnegative h.
Proof.
  intros [c g E | ? ? P Q g _ _ _ E | ? ? P Q g _ _ _ E] t T; rewrite E; [apply pow2_ge_0|..];
    pose proof (pow2_ge_0 (P t)); pose proof (pow2_ge_0 (Q t)); assert (0 <= t * (1 - t)) by nra;
      nra.
Qed.

Lemma form_scale c d f h : form d f -> (forall t, h t = c ^ 2 * f t) -> form d h.
Proof.
  intros [a g F | e n P Q g D PP PQ F | e n P Q g D PP PQ F] E;
    [ apply (constant_form (c * a))
    | apply (odd_form e n (fun t => c * P t) (fun t => c * Q t))
    | apply (even_form e n (fun t => c * P t) (fun t => c * Q t)) ];
    auto; try count_degree; intro; rewrite E, F; ring.
Qed.

Lemma form_product d e f g h : form d f -> form e g -> (forall t, h t = f t * g t) ->
  form (d + e) h.
Proof.
  intros Ff Fg E. pose proof Ff as Ff'. pose proof Fg as Fg'.
  destruct Ff as [c f F | d m P Q f D PP PQ F | d m P Q f D PP PQ F].
  { apply (form_scale c e g); auto. intro. now rewrite E, F. }
  all: destruct Fg as [c g G | e n U V g D' PU PV G | e n U V g D' PU PV G].
  1, 4: rewrite Nat.add_0_r; apply (form_scale c d f); auto; intro; rewrite E, G; ring.
  1: apply (even_form _ (m + n) (fun t => t * P t * U t - (1 - t) * Q t * V t) (fun t => P t * V t +
    Q t * U t)).
  5: apply (odd_form _ (m + n + 1) (fun t => P t * U t - (1 - t) * Q t * V t) (fun t => Q t * U t +
    t * P t * V t)).
  9: apply (odd_form _ (m + n + 1) (fun t => U t * P t - (1 - t) * V t * Q t) (fun t => V t * P t +
    t * U t * Q t)).
  13: apply (even_form _ (m + n + 1) (fun t => P t * U t - t * (1 - t) * Q t * V t) (fun t => P t *
    V t + Q t * U t)).
  all: lia || count_degree || (intro; rewrite E, F, G; ring).
Qed.

Lemma line_form a b : 0 <= a -> 0 <= b -> form 1 (fun t => t * a + (1 - t) * b).
Proof.
  intros. apply (odd_form 1 0 (fun _ => sqrt a) (fun _ => sqrt b)); auto using polynomial_const.
  intro. now rewrite !pow2_sqrt.
Qed.

Lemma quadratic_form a b : form 2 (quadratic a b).
Proof.
  assert (N : forall t, 0 <= quadratic a b t).
  { intro t. pose proof (pow2_ge_0 (t - a)). unfold quadratic. nra. }
  pose proof (sqrt_sqrt _ (N 0)) as U. pose proof (sqrt_sqrt _ (N 1)) as V.
  pose proof (sqrt_pos (quadratic a b 0)). pose proof (sqrt_pos (quadratic a b 1)).
  set (u := sqrt (quadratic a b 0)) in *. set (v := sqrt (quadratic a b 1)) in *.
  set (c := a * a + b * b - a). unfold quadratic in *.
  assert ((u * v) * (u * v) = c * c + b * b).
  { transitivity ((u * u) * (v * v)); [|rewrite U, V; unfold c]; ring. }
  assert (0 <= u * v) by nra. assert (0 <= 2 * (u * v + c)) by nra.
  apply (even_form 2 0 (fun t => u * (1 - t) - v * t) (fun _ => sqrt (2 * (u * v + c))));
    auto; try count_degree.
  intro. rewrite pow2_sqrt by auto.
  transitivity (u * u * (1 - t) ^ 2 + v * v * t ^ 2 + 2 * c * t * (1 - t));
    [rewrite U, V; unfold c|]; ring.
Qed.

Lemma nonnegative_quotient n q f a : polynomial n q -> (forall t, 0 < t < 1 -> t <> a -> 0 < f t) ->
  nonnegative (fun t => f t * q t) -> nonnegative q.
Proof.
  intros Q%polynomial_continuous Pos N.
  assert (Off : forall t, 0 < t < 1 -> t <> a -> 0 <= q t).
  { intros t T A. specialize (Pos t T A). specialize (N t ltac:(lra)). simpl in N. nra. }
  refine (nonnegative_at_ends q 0 1 Q Rlt_0_1 _). intros t T. destruct (Req_dec t a) as [->|]; auto.
  apply (nonnegative_at_ends q 0 a); auto; try lra. intros; apply Off; lra.
Qed.

(* A zero inside is double, since h has no change of sign there. *)
Lemma zero_is_double n q a : polynomial n q -> 0 < a < 1 ->
  nonnegative (fun t => (t - a) * q t) -> q a = 0.
Proof.
  intros Q A N. assert (Opp : polynomial n (fun t => 0 - q t)) by count_degree.
  apply polynomial_continuous in Q, Opp. enough (0 <= q a /\ 0 <= 0 - q a) by lra.
  split; [apply (nonnegative_at_ends _ a 1 Q) | apply (nonnegative_at_ends _ 0 a Opp)]; try lra;
    intros t T; specialize (N t ltac:(lra)); simpl in N; nra.
Qed.

Lemma nonnegative_factor n h : polynomial (S n) h -> nonnegative h ->
  exists d f q, (1 <= d <= S n)%nat /\ form d f /\ polynomial (S n - d) q /\ nonnegative q /\
  forall t, h t = f t * q t.
Proof.
  intros P N.
  enough (exists d f q a, (1 <= d <= S n)%nat /\ form d f /\ polynomial (S n - d) q /\
    (forall t, 0 < t < 1 -> t <> a -> 0 < f t) /\ forall t, h t = f t * q t)
      as (d & f & q & a & D & F & Q & Pos & E).
  { exists d, f, q. repeat split; auto; try lia. apply (nonnegative_quotient _ q f a Q Pos).
    intros t T. rewrite <- E; auto. }
  destruct (real_factor _ h P) as [Const | [[a Z] | (a & b & q & D & Nonzero & Q & E)]].
  - exists 1%nat, (fun t => t * 1 + (1 - t) * 1), h, 0.
    repeat split; intros; try (lia || lra); [apply line_form; lra | count_degree].
  - destruct (factor_theorem n h a P) as (q & Q & E). rewrite Z in E.
    destruct (Rle_lt_dec a 0); [|destruct (Rle_lt_dec 1 a)].
    + exists 1%nat, (fun t => t * (1 - a) + (1 - t) * - a), q, 0.
      repeat split; intros; rewrite ?E; try (lia || lra); [apply line_form; lra | count_degree].
    + exists 1%nat, (fun t => t * (a - 1) + (1 - t) * a), (fun t => 0 - q t), 0.
      repeat split; intros; rewrite ?E; try (lia || lra); [apply line_form; lra | count_degree].
    + assert (Double : q a = 0).
      { apply (zero_is_double n); auto. intros t T. specialize (N t T). rewrite E in N. lra. }
      destruct n.
      * apply polynomial_0 in Q as [c Q].
        exists 1%nat, (fun t => t * 1 + (1 - t) * 1), (fun _ => 0), 0.
        repeat split; intros; try (lia || lra); [apply line_form; lra | count_degree |].
        rewrite E, Q, <- (Q a), Double. ring.
      * destruct (factor_theorem n q a Q) as (s & Ps & F). rewrite Double in F.
        exists 2%nat, (quadratic a 0), s, a.
        repeat split; try lia; [apply quadratic_form | count_degree |..]; unfold quadratic;
          intros t.
        -- intros _ Off. destruct (Rdichotomy _ _ Off); nra.
        -- rewrite E, F. ring.
  - exists 2%nat, (quadratic a b), q, 0. repeat split; auto using quadratic_form.
    intros t _ _. unfold quadratic. pose proof (pow2_ge_0 (t - a)). nra.
Qed.

Theorem lukacs d h : polynomial d h -> nonnegative h -> form d h.
Proof.
  revert h; induction d as [[|n] IH] using lt_wf_ind; intros h P N.
  - apply polynomial_0 in P as [a P]. apply (constant_form (sqrt a)). intro.
    rewrite pow2_sqrt; auto. rewrite <- (P 0). apply N; lra.
  - destruct (nonnegative_factor n h P N) as (d & f & q & D & F & Q & Nq & E).
    replace (S n) with (d + (S n - d))%nat by lia. apply (form_product _ _ f q); auto.
    apply IH; auto; lia.
Qed.

Theorem lukacs_odd_proof : lukacs_odd.
Proof.
  intros n h Poly. split.
  - intros F%(lukacs _ _ Poly). inversion F as [| ? k P Q |]; try lia.
    replace n with k by lia. now exists P, Q.
  - intros (P & Q & PP & PQ & E). now apply (form_nonnegative (2 * n + 1)), (odd_form _ n P Q).
Qed.

Theorem lukacs_even_proof : lukacs_even.
Proof.
  intros n h Poly. split.
  - intros F%(lukacs _ _ Poly). inversion F as [| | ? k P Q]; try lia.
    replace n with k by lia. now exists P, Q.
  - intros (P & Q & PP & PQ & E). now apply (form_nonnegative (2 * n + 2)), (even_form _ n P Q).
Qed.

Theorem lukacs_constant_proof : lukacs_constant.
Proof.
  intros h Poly. split.
  - intros F%(lukacs _ _ Poly). inversion F as [c | |]; try lia.
    exists (fun _ => c). auto using polynomial_const.
  - intros (P & _ & E) t _. rewrite E. apply pow2_ge_0.
Qed.
