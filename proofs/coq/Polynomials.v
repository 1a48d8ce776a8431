(* Polynomials of bounded degree: Horner's form, the factor theorem, and the Bernstein form. *)
From Polypick Require Export Bernstein.

Lemma polynomial_ext m p q : polynomial m p -> (forall t, p t = q t) -> polynomial m q.
Proof. intros [a P] E. exists a. intro. rewrite <- E. apply P. Qed.

Lemma polynomial_0 p : polynomial 0 p <-> exists a, forall t, p t = a.
Proof.
  split; intros [a P]; [exists (a 0%nat) | exists (fun _ => a)]; intro; rewrite P; simpl; ring.
Qed.

Lemma horner m p :
  polynomial (S m) p <-> exists a q, polynomial m q /\ forall t, p t = a + t * q t.
Proof.
  assert (H : forall a t, sum_f_R0 (fun k => a k * t ^ k) (S m)
    = a 0%nat + t * sum_f_R0 (fun k => a (S k) * t ^ k) m).
  { intros. rewrite sum_first, <- sum_scale. f_equal; [|apply sum_eq; intros]; simpl; ring. }
  split.
  - intros [a P]. eexists (a 0%nat), _. split; [exists (fun k => a (S k)); reflexivity|].
    intro. now rewrite P, H.
  - intros (a & q & [b Q] & P). exists (fun k => match k with O => a | S j => b j end).
    intro. now rewrite P, Q, H.
Qed.

Lemma polynomial_le m n p : polynomial m p -> (m <= n)%nat -> polynomial n p.
Proof.
  intros [a P] L. exists (fun k => if le_dec k m then a k else 0). intro t.
  rewrite P, (sum_padded _ m n); auto; [apply sum_eq|]; intros; destruct le_dec; try lia; ring.
Qed.

Lemma polynomial_const a : polynomial 0 (fun _ => a).
Proof. apply polynomial_0. now exists a. Qed.

Lemma polynomial_times_t m p : polynomial m p -> polynomial (S m) (fun t => t * p t).
Proof. intros P. apply horner. exists 0, p. split; auto. intro; ring. Qed.

Lemma polynomial_id : polynomial 1 (fun t => t).
Proof. apply (polynomial_ext _ _ _ (polynomial_times_t _ _ (polynomial_const 1))). intro; ring. Qed.

Lemma polynomial_combination x y m n p q : polynomial m p -> polynomial n q ->
  polynomial (Nat.max m n) (fun t => x * p t + y * q t).
Proof.
  intros P Q. destruct (polynomial_le _ (Nat.max m n) _ P) as [a A]; [lia|].
  destruct (polynomial_le _ (Nat.max m n) _ Q) as [b Bq]; [lia|].
  exists (fun k => x * a k + y * b k). intro.
  rewrite A, Bq, <- !sum_scale, <- plus_sum. apply sum_eq; intros; ring.
Qed.

Lemma polynomial_plus p q m n : polynomial m p -> polynomial n q ->
  polynomial (Nat.max m n) (fun t => p t + q t).
Proof.
  intros. apply (polynomial_ext _ _ _ (polynomial_combination 1 1 m n p q H H0)). intro; ring.
Qed.

Lemma polynomial_minus p q m n : polynomial m p -> polynomial n q ->
  polynomial (Nat.max m n) (fun t => p t - q t).
Proof.
  intros. apply (polynomial_ext _ _ _ (polynomial_combination 1 (-1) m n p q H H0)). intro; ring.
Qed.

Lemma polynomial_mult p q m n : polynomial m p -> polynomial n q ->
  polynomial (m + n) (fun t => p t * q t).
Proof.
  intros P Q. revert p P; induction m; intros p P.
  - apply polynomial_0 in P as [a P]. apply polynomial_le with (Nat.max n n); [|lia].
    apply (polynomial_ext _ _ _ (polynomial_combination a 0 n n q q Q Q)). intro; rewrite P; ring.
  - apply horner in P as (a & r & Rr%IHm%polynomial_times_t & P).
    apply polynomial_le with (Nat.max n (S (m + n))); [|lia].
    apply (polynomial_ext _ _ _ (polynomial_combination a 1 _ _ _ _ Q Rr)). intro; rewrite P; ring.
Qed.

Ltac some_degree :=
  lazymatch goal with
  | |- polynomial _ (fun _ => ?a) => apply polynomial_const
  | |- polynomial _ (fun t => t) => apply polynomial_id
  | |- polynomial _ (fun t => @?p t + @?q t) => apply (polynomial_plus p q); some_degree
  | |- polynomial _ (fun t => @?p t - @?q t) => apply (polynomial_minus p q); some_degree
  | |- polynomial _ (fun t => @?p t * @?q t) => apply (polynomial_mult p q); some_degree
  | _ => eassumption
  end.

(* Bound the degree of an expression in polynomials of the context. *)
Ltac count_degree := eapply polynomial_le; [some_degree | lia].

Lemma factor_theorem m p a : polynomial (S m) p ->
  exists q, polynomial m q /\ forall t, p t = p a + (t - a) * q t.
Proof.
  revert p; induction m; intros p (b & r & Rr & P)%horner.
  - exists r. split; auto. apply polynomial_0 in Rr as [c E]. intro. rewrite !P, !E. ring.
  - destruct (IHm r Rr) as (q & Q & E). exists (fun t => r a + t * q t).
    split; [count_degree|]. intro. rewrite !P, (E t). ring.
Qed.

Lemma bernstein_polynomial m c : polynomial m (B m c).
Proof.
  revert c; induction m; intro c.
  - apply polynomial_0. exists (c 0%nat). apply bernstein_0.
  - pose proof (IHm c). pose proof (IHm (fun k => c (S k))).
    eapply polynomial_ext; [|intro; symmetry; apply casteljau]. count_degree.
Qed.

Lemma bernstein_form m p : polynomial m p -> exists c, forall t, p t = B m c t.
Proof.
  revert p; induction m; intros p P.
  - apply polynomial_0 in P as [a P]. exists (fun _ => a). intro. now rewrite bernstein_0.
  - apply horner in P as (a & q & [c Q]%IHm & P).
    exists (fun k => a + INR k / INR (S m) * c (k - 1)%nat). intro.
    now rewrite bernstein_plus, bernstein_const, <- times_t, P, Q.
Qed.

Lemma polynomial_continuous m p : polynomial m p -> continuity p.
Proof.
  intros [c E]%bernstein_form t.
  apply (continuity_pt_locally_ext (B m c) p 1); [lra | auto | apply bernstein_continuous].
Qed.
