(* The fundamental theorem of algebra, by Argand's argument, and the real factors that it gives. *)
From Polypick Require Export Polynomials Minimum.
From Coq Require Import List Classical.
Import ListNotations.

Record complex := cx { re : R; im : R }.
Definition real (x : R) := cx x 0.
Definition add z w := cx (re z + re w) (im z + im w).
Definition mul z w := cx (re z * re w - im z * im w) (re z * im w + im z * re w).
Definition norm z := re z * re z + im z * im z.
Definition inner z w := re z * re w + im z * im w.
Infix "+'" := add (at level 50, left associativity).
Infix "*'" := mul (at level 40, left associativity).

Ltac complex_ring := unfold add, mul, real; cbn [re im]; f_equal; ring.
Ltac in_parts := unfold norm, inner, add, mul, real in *; cbn [re im] in *.

Lemma parts z : z = cx (re z) (im z).
Proof. now destruct z. Qed.

Lemma norm_nonnegative z : 0 <= norm z.
Proof. in_parts. nra. Qed.

Lemma norm_mul z w : norm (z *' w) = norm z * norm w.
Proof. in_parts. ring. Qed.

Lemma norm_add z w : norm (z +' w) = norm z + 2 * inner z w + norm w.
Proof. in_parts. ring. Qed.

Lemma inner_bound s z w : 0 <= s * s * norm z + 2 * s * inner z w + norm w.
Proof. pose proof (norm_nonnegative (real s *' z +' w)). in_parts. lra. Qed.

Fixpoint power z k := match k with O => real 1 | S j => z *' power z j end.

(* The monic polynomial with these lower coefficients. *)
Fixpoint monic (l : list complex) z :=
  match l with [] => real 1 | a :: r => a +' z *' monic r z end.

Lemma monic_times_line l : forall a b, exists c r, forall z,
  a +' (b +' z) *' monic l z = monic (c :: r) z.
Proof.
  induction l as [|x l IH]; intros a b.
  - exists (a +' b), []. intro. cbn [monic]. complex_ring.
  - destruct (IH x b) as (c & r & E). exists (a +' b *' x), (c :: r). intro z.
    change (monic (_ :: c :: r) z) with (a +' b *' x +' z *' monic (c :: r) z). rewrite <- E.
    cbn [monic]. complex_ring.
Qed.

Lemma monic_shift l : forall a b, exists r, forall z,
  monic (a :: l) (b +' z) = monic (a :: l) b +' z *' monic r z.
Proof.
  induction l as [|x l IH]; intros a b.
  - exists []. intro. cbn [monic]. complex_ring.
  - destruct (IH x b) as [r E]. destruct (monic_times_line r (monic (x :: l) b) b) as (c & s & F).
    exists (c :: s). intro z. rewrite <- F. remember (x :: l) as tail. cbn [monic]. rewrite E.
    complex_ring.
Qed.

Lemma monic_lowest_term l : exists k r, norm (monic r (real 0)) <> 0 /\
  forall z, monic l z = power z k *' monic r z.
Proof.
  assert (Unit : forall z, z = real 1 *' z) by (intros []; complex_ring).
  induction l as [|a l (k & r & N & E)].
  - exists 0%nat, []. split; [cbn [monic]; in_parts; lra | intro; apply Unit].
  - destruct (Req_dec (norm a) 0) as [Z|Z].
    + exists (S k), r. split; auto. intro z. cbn [monic power]. rewrite E.
      replace a with (real 0) by (destruct a; in_parts; f_equal; nra). complex_ring.
    + exists 0%nat, (a :: l). split; [cbn [monic]; in_parts; lra | intro; apply Unit].
Qed.

Lemma monic_grows l : forall a v, exists r, forall z, r < norm z -> v <= norm (monic (a :: l) z).
Proof.
  assert (Step : forall a v z w, 1 <= norm w -> 2 * (v + norm a) < norm z -> v <= norm (a +' z *'
    w)).
  { intros a v z w W Z. pose proof (inner_bound 2 a (z *' w)). pose proof (norm_nonnegative z).
    rewrite norm_add, norm_mul in *. nra. }
  induction l as [|x l IH]; intros a v.
  - exists (2 * (v + norm a)). intros z. apply Step. cbn [monic]. in_parts. lra.
  - destruct (IH x 1) as [r Far]. exists (Rmax r (2 * (v + norm a))). intros z [L1 L2]%Rmax_Rlt.
    exact (Step _ _ _ _ (Far z L1) L2).
Qed.

Lemma monic_bounded l : exists b, 0 < b /\ forall z, norm z <= 1 -> norm (monic l z) <= b.
Proof.
  induction l as [|a l (b & Pb & IH)]; [exists 1; split; intros; cbn [monic]; in_parts; lra|].
  pose proof (norm_nonnegative a). exists (2 * norm a + 2 * b). split; [lra|]. intros z Z.
  cbn [monic]. pose proof (inner_bound (-1) a (z *' monic l z)). specialize (IH z Z).
  pose proof (norm_nonnegative z). pose proof (norm_nonnegative (monic l z)).
  rewrite norm_add, norm_mul in *. nra.
Qed.

Lemma norm_no_jump p e : 0 < e -> exists d, 0 < d /\ forall w, norm w <= d ->
  norm p - e < norm (p +' w).
Proof.
  intros Pe. pose proof (norm_nonnegative p). set (s := e / (2 * norm p + 1)).
  assert (S : s * (2 * norm p + 1) = e) by (unfold s; field; lra). assert (0 < s) by nra.
  exists (s * e / 2). split; [nra|]. intros w W. rewrite norm_add. pose proof (inner_bound s p w).
  pose proof (norm_nonnegative w). assert (- s * norm p - e / 2 <= 2 * inner p w) by nra. nra.
Qed.

Lemma least_modulus a l : exists b, forall z, norm (monic (a :: l) b) <= norm (monic (a :: l) z).
Proof.
  destruct (minimum_attained (fun x y => norm (monic (a :: l) (cx x y)))) as (x & y & Least).
  - intros. apply norm_nonnegative.
  - intros v. destruct (monic_grows l a v) as [r Far]. exists r. intros x y L.
    apply Rnot_lt_le; intros G%(Far (cx x y)). lra.
  - intros u v e Pe. destruct (monic_shift l a (cx u v)) as [r E], (monic_bounded r)
      as (b & Pb & Bound).
    destruct (norm_no_jump (monic (a :: l) (cx u v)) e Pe) as (d & Pd & Near).
    set (s := d / (2 * (b + d))). assert (S : s * (2 * (b + d)) = d) by (unfold s; field; lra).
    assert (0 < s <= 1 / 2) by nra. exists s. split; [lra|]. intros x y X Y.
    replace (cx x y) with (cx u v +' cx (x - u) (y - v)) by complex_ring. rewrite E. apply Near.
    set (z := cx (x - u) (y - v)). assert (norm z <= s) by (unfold z; in_parts; nra).
    specialize (Bound z ltac:(lra)). pose proof (norm_nonnegative z). rewrite norm_mul. nra.
  - exists (cx x y). intros []. apply Least.
Qed.

Lemma power_polar r x k : power (real r *' cx (cos x) (sin x)) k =
  real (r ^ k) *' cx (cos (INR k * x)) (sin (INR k * x)).
Proof.
  induction k; cbn [power pow].
  - simpl (INR 0). rewrite Rmult_0_l, cos_0, sin_0. complex_ring.
  - rewrite IHk, S_INR, Rmult_plus_distr_r, Rmult_1_l, cos_plus, sin_plus. complex_ring.
Qed.

Lemma monic_along_ray l u : exists n,
  polynomial n (fun r => re (monic l (real r *' u))) /\
    polynomial n (fun r => im (monic l (real r *' u))).
Proof.
  induction l as [|a l (n & Re & Im)]; cbn [monic].
  - exists 0%nat. split; apply (polynomial_const _).
  - exists (S n). in_parts. split; count_degree.
Qed.

(* At a least modulus p, the lowest term q z^k of the rest points nowhere against p. *)
Lemma no_descent p k l x : (forall z, norm p <= norm (p +' power z (S k) *' monic l z)) ->
  0 <= inner p (cx (cos x) (sin x) *' monic l (real 0)).
Proof.
  intros Least. set (u := cx (cos (x / INR (S k))) (sin (x / INR (S k)))).
  set (w := fun r => cx (cos x) (sin x) *' monic l (real r *' u)).
  set (f := fun r => 2 * inner p (w r) + r ^ S k * norm (w r)).
  enough (Z : 0 <= f 0).
  { unfold f, w in Z. replace (real 0 *' u) with (real 0) in Z by complex_ring. simpl pow in Z. lra.
    }
  apply (nonnegative_at_ends f 0 1); try lra.
  - destruct (monic_along_ray l u) as (n & Re & Im).
    assert (Pow : polynomial (S k) (fun r => r ^ S k)).
    { generalize (S k) as j. induction j;
        [apply (polynomial_const 1) | now apply polynomial_times_t]. }
    eapply polynomial_continuous. unfold f, w. in_parts. some_degree.
  - intros r Pr. specialize (Least (real r *' u)). unfold u in Least at 1.
    rewrite power_polar in Least.
    replace (INR (S k) * _) with x in Least by identity. pose proof (pow_lt r (S k) (proj1 Pr)).
    apply Rmult_le_reg_l with (r ^ S k); auto. unfold f, w. in_parts. lra.
Qed.

Theorem fundamental_theorem a l : exists z, norm (monic (a :: l) z) = 0.
Proof.
  destruct (least_modulus a l) as [b Least]. exists b.
  destruct (monic_shift l a b) as [r E], (monic_lowest_term r) as (k & s & Q & F).
  set (p := monic (a :: l) b) in *.
  assert (Along : forall x, 0 <= inner p (cx (cos x) (sin x) *' monic s (real 0))).
  { intro x. apply (no_descent p k). intro z. eapply Rle_trans; [apply (Least (b +' z))|].
    rewrite E, F. right. cbn [power]. in_parts. ring. }
  generalize (Along 0) (Along PI) (Along (PI / 2)) (Along (- (PI / 2))).
  rewrite cos_neg, sin_neg, cos_0, sin_0, cos_PI, sin_PI, cos_PI2, sin_PI2.
  set (q := monic s (real 0)) in *. intros. apply Rmult_eq_reg_r with (norm q); auto.
  transitivity (inner p q ^ 2 + inner p (cx 0 1 *' q) ^ 2); [in_parts; ring|].
  replace (inner p q) with 0 by (in_parts; lra).
  replace (inner p (cx 0 1 *' q)) with 0 by (in_parts; lra). ring.
Qed.

(* Real polynomials *)

Fixpoint real_monic (l : list R) t := match l with [] => 1 | a :: r => a + t * real_monic r t end.

Lemma scaled_monic n p : polynomial n p ->
  exists s l, (length l <= n)%nat /\ forall t, p t = s * real_monic l t.
Proof.
  revert p; induction n; intros p P.
  - apply polynomial_0 in P as [a P]. exists a, []. split; auto. intro. rewrite P. simpl; ring.
  - apply horner in P as (a & q & (s & l & L & Q)%IHn & P). destruct (Req_dec s 0) as [->|].
    + exists a, []. split; [simpl; lia|]. intro. rewrite P, Q. simpl; ring.
    + exists s, (a / s :: l). split; [simpl; lia|]. intro. rewrite P, Q. simpl; now field.
Qed.

Definition quadratic (a b t : R) := (t - a) * (t - a) + b * b.

Lemma quadratic_division a b l : forall c d, exists q r s, polynomial (length l) q /\
  (forall t, real_monic (c :: d :: l) t = quadratic a b t * q t + r + s * t) /\
  monic (map real (c :: d :: l)) (cx a b) = cx (r + s * a) (s * b).
Proof.
  unfold quadratic. induction l as [|x l IH]; intros c d.
  - exists (fun _ => 1), (c - a * a - b * b), (d + 2 * a). cbn [map monic real_monic].
    repeat split; [apply polynomial_const | intro; ring | complex_ring].
  - destruct (IH d x) as (q & r & s & Q & E & F). remember (d :: x :: l) as tail.
    exists (fun t => t * q t + s), (c - s * (a * a + b * b)), (r + 2 * a * s).
    cbn [map monic real_monic length].
    rewrite F. repeat split; [count_degree | intro; rewrite E; ring | complex_ring].
Qed.

Theorem real_factor n p : polynomial n p ->
  polynomial 0 p \/ (exists a, p a = 0) \/
  exists a b q, (2 <= n)%nat /\ b <> 0 /\ polynomial (n - 2) q /\
    forall t, p t = quadratic a b t * q t.
Proof.
  intros (s & [|c [|d l]] & L & P)%scaled_monic.
  - left. apply polynomial_0. exists (s * 1). apply P.
  - right; left. exists (- c). rewrite P. simpl; ring.
  - right. destruct (fundamental_theorem (real c) (map real (d :: l))) as [[a b] Z].
    destruct (quadratic_division a b l c d) as (q & u & v & Q & E & F).
    change (real c :: _) with (map real (c :: d :: l)) in Z. rewrite F in Z. in_parts.
    apply Rplus_sqr_eq_0 in Z as [Z1 Z2]. destruct (Req_dec b 0) as [->|N].
    + left. exists a. rewrite P, E, Rplus_assoc, Z1. unfold quadratic. ring.
    + right. exists a, b, (fun t => s * q t). simpl in L.
      repeat split; [lia | auto | count_degree |].
      assert (v = 0) by (apply Rmult_integral in Z2; tauto). assert (u = 0) by nra.
      intro. rewrite P, E. subst. ring.
Qed.
