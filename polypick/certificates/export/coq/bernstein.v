(** Bernstein sums obey de Casteljau's recursion, so inductions need no binomials. *)

Lemma binomial_ends m : C m 0 = 1 /\ C m m = 1.
Proof. unfold C; rewrite Nat.sub_0_r, Nat.sub_diag; simpl; split; field; apply INR_fact_neq_0. Qed.

Lemma bernstein_0 c t : bernstein 0 c t = c O.
Proof. unfold bernstein, basis; simpl; rewrite (proj1 (binomial_ends 0)); ring. Qed.

Lemma bernstein_S m c t :
  bernstein (S m) c t = (1 - t) * bernstein m c t + t * bernstein m (fun k => c (S k)) t.
Proof.
  assert (Partial : forall n, (n <= m)%nat ->
    (1 - t) * sum_f_R0 (fun k => c k * basis m k t) n
    + t * sum_f_R0 (fun k => c (S k) * basis m k t) n
    = sum_f_R0 (fun k => c k * basis (S m) k t) n + t * c (S n) * basis m n t).
  { induction n as [|n IH]; intro H; cbn [sum_f_R0].
    - unfold basis; rewrite !(fun m => proj1 (binomial_ends m)), !Nat.sub_0_r; simpl; ring.
    - replace (basis (S m) (S n) t) with (t * basis m n t + (1 - t) * basis m (S n) t).
      + specialize (IH ltac:(lia)); lra.
      + unfold basis; rewrite <- (pascal m n H); cbn [Nat.sub].
        replace (m - n)%nat with (S (m - S n)) by lia; simpl; ring. }
  unfold bernstein; rewrite Partial by lia; cbn [sum_f_R0]; unfold basis.
  rewrite !(fun m => proj2 (binomial_ends m)), !Nat.sub_diag; simpl; ring.
Qed.

Lemma bernstein_affine m x y z : forall c d e t,
  (forall k, (k <= m)%nat -> e k = x * c k + y * d k + z) ->
  bernstein m e t = x * bernstein m c t + y * bernstein m d t + z.
Proof.
  induction m as [|m IH]; intros c d e t H; [rewrite !bernstein_0; now apply H |].
  rewrite !bernstein_S, (IH c d e), (IH (fun k => c (S k)) (fun k => d (S k)) (fun k => e (S k)))
    by (intros; apply H; lia); ring.
Qed.

Lemma bernstein_scale m x c e t :
  (forall k, (k <= m)%nat -> e k = x * c k) -> bernstein m e t = x * bernstein m c t.
Proof.
  intro H; rewrite (bernstein_affine m x 0 0 c c e) by (intros; rewrite H; auto; ring); ring.
Qed.

Lemma bernstein_constant m z c t : (forall k, (k <= m)%nat -> c k = z) -> bernstein m c t = z.
Proof.
  intro H; rewrite (bernstein_affine m 0 0 z c c c) by (intros; rewrite H; auto; ring); ring.
Qed.

Lemma bernstein_ends m : forall c, bernstein m c 0 = c O /\ bernstein m c 1 = c m.
Proof.
  induction m as [|m IH]; intro c; [now rewrite !bernstein_0 |].
  rewrite !bernstein_S; destruct (IH c) as [-> _], (IH (fun k => c (S k))) as [_ ->]; split; ring.
Qed.

Lemma bernstein_times_t m : forall c t,
  bernstein (S m) (fun k => INR k * c (Nat.pred k)) t = INR (S m) * t * bernstein m c t.
Proof.
  induction m as [|m IH]; intros c t; [rewrite bernstein_S, !bernstein_0; simpl; ring |].
  rewrite bernstein_S, (bernstein_affine (S m) 1 1 0 (fun k => INR k * c (S (Nat.pred k))) c
                                         (fun k => INR (S k) * c (Nat.pred (S k)))).
  - rewrite IH, (IH (fun k => c (S k))), bernstein_S, !S_INR; ring.
  - intros [|k] _; rewrite !S_INR; simpl; ring.
Qed.

Definition step (c : nat -> R) (k : nat) : R := c (S k) - c k.

Lemma bernstein_step m c t :
  bernstein m (step c) t = bernstein m (fun k => c (S k)) t - bernstein m c t.
Proof. rewrite (bernstein_affine m 1 (-1) 0 (fun k => c (S k)) c); intros; unfold step; ring. Qed.

Lemma bernstein_derivative m : forall c,
  derivative (bernstein m c) (fun t => INR m * bernstein (Nat.pred m) (step c) t).
Proof.
  induction m as [|m IH]; intros c t.
  - refine (derivative_ext _ _ _ _ t _ _ (derivable_pt_lim_const (c O) t));
      [intro; now rewrite bernstein_0 | simpl; ring].
  - refine (derivative_ext _ _ _ _ t _ _ (derivable_pt_lim_plus _ _ t _ _
      (derivable_pt_lim_mult _ _ t _ _ (eval_derive [1; -1]%Z t) (IH c t))
      (derivable_pt_lim_mult _ _ t _ _ (derivable_pt_lim_id t) (IH (fun k => c (S k)) t)))).
    + intro x; rewrite bernstein_S; unfold plus_fct, mult_fct, id; simpl; ring.
    + rewrite S_INR; unfold id; cbn [Nat.pred]; rewrite (bernstein_step m).
      destruct m as [|m]; cbn [Nat.pred]; [simpl; ring |].
      rewrite !bernstein_step, !bernstein_S; generalize (INR (S m)); intro; simpl; ring.
Qed.

Lemma same_derivative f g f' g' :
  derivative f f' -> derivative g g' -> (forall t, f t = g t) -> forall t, f' t = g' t.
Proof.
  intros Df Dg E t; apply (uniqueness_limite g t); [| apply Dg].
  exact (derivative_ext _ _ _ _ t E eq_refl (Df t)).
Qed.

Lemma bernstein_unique m : forall c d,
  (forall t, bernstein m c t = bernstein m d t) -> forall k, (k <= m)%nat -> c k = d k.
Proof.
  assert (First : forall n c d, (forall t, bernstein n c t = bernstein n d t) -> c O = d O).
  { intros n c d E; specialize (E 0); now rewrite !(fun c => proj1 (bernstein_ends n c)) in E. }
  induction m as [|m IH]; intros c d E k; induction k as [|k Earlier]; intro H;
    try exact (First _ _ _ E); [lia |].
  assert (Step : step c k = step d k).
  { apply IH; [intro t | lia]; apply (Rmult_eq_reg_l (INR (S m))); [| now apply not_0_INR].
    exact (same_derivative _ _ _ _ (bernstein_derivative _ c) (bernstein_derivative _ d) E t). }
  unfold step in Step; rewrite Earlier in Step by lia; lra.
Qed.

(** Nonnegative coefficients: what keeps them, and what they imply. *)

Lemma at_scale m x f g :
  nonnegative_at m f -> 0 <= x -> (forall t, g t = x * f t) -> nonnegative_at m g.
Proof.
  intros [c [Hc Ef]] Hx Eg; exists (fun k => x * c k); split.
  - intros; apply Rmult_le_pos; auto.
  - intro t; now rewrite Eg, Ef, (bernstein_scale m x c (fun k => x * c k)).
Qed.

Lemma at_ext m f g : (forall t, f t = g t) -> nonnegative_at m f <-> nonnegative_at m g.
Proof. intro E; split; intro H; apply (at_scale _ 1 _ _ H Rle_0_1); intro; rewrite E; ring. Qed.

Lemma at_line m x y f g : nonnegative_at m f -> 0 <= x -> 0 <= y ->
  (forall t, g t = (x * (1 - t) + y * t) * f t) -> nonnegative_at (S m) g.
Proof.
  intros [c [Hc Ef]] Hx Hy Eg; assert (Hm : 0 < INR (S m)) by (apply lt_0_INR; lia).
  apply (at_scale _ (/ INR (S m)) (fun t => INR (S m) * g t));
    [| now left; apply Rinv_0_lt_compat | intro; field; lra].
  exists (fun k => x * ((INR (S m) - INR k) * c k) + y * (INR k * c (Nat.pred k))); split.
  - intros k Hk; apply Rplus_le_le_0_compat; apply Rmult_le_pos; trivial.
    + destruct (Nat.eq_dec k (S m)) as [-> | Less]; [lra |].
      apply Rmult_le_pos; [apply le_INR in Hk; lra | apply Hc; lia].
    + apply Rmult_le_pos; [apply pos_INR | apply Hc; lia].
  - intro t; symmetry.
    rewrite (bernstein_affine _ x y 0 (fun k => (INR (S m) - INR k) * c k)
                              (fun k => INR k * c (Nat.pred k))) by (intros; ring).
    rewrite (bernstein_affine _ (INR (S m)) (-1) 0 c (fun k => INR k * c (S (Nat.pred k))))
      by (intros [|k] _; simpl; ring).
    rewrite bernstein_times_t, (bernstein_times_t m (fun k => c (S k))), bernstein_S, Eg, Ef; ring.
Qed.

Lemma at_higher m n h : (m <= n)%nat -> nonnegative_at m h -> nonnegative_at n h.
Proof.
  intros L H; induction L as [|n _ IH]; [exact H |].
  apply (at_line n 1 1 h h IH Rle_0_1 Rle_0_1); intro; ring.
Qed.

Lemma bernstein_sign m t : 0 <= t <= 1 -> forall c,
  (forall k, (k <= m)%nat -> 0 <= c k) ->
  0 <= bernstein m c t /\ (0 < t < 1 -> bernstein m c t = 0 -> forall x, bernstein m c x = 0).
Proof.
  intro Ht; induction m as [|m IH]; intros c H.
  - rewrite bernstein_0; split; [now apply H | intros; now rewrite bernstein_0].
  - destruct (IH c) as [L Left], (IH (fun k => c (S k))) as [M Right]; try (intros; apply H; lia).
    rewrite bernstein_S; split; [clear - Ht L M; nra | intros Inside Zero x].
    rewrite bernstein_S, Left, Right; trivial; [ring | |]; clear - Inside Zero L M; nra.
Qed.

Lemma at_nonnegative m h : nonnegative_at m h -> nonnegative h.
Proof. intros [c [Hc E]] t Ht; rewrite E; now apply bernstein_sign. Qed.

Theorem negative_no_degree h : ~ nonnegative h -> forall m, ~ nonnegative_at m h.
Proof. intros N m H; exact (N (at_nonnegative m h H)). Qed.

(** The factor f has a zero between x and y, inside (0, 1), and p is not zero at z. *)

Definition within (x : Q) : bool := signed_at true [0; 1; -1]%Z x.

Definition has_zero (p f g : list Z) (x y z : Q) : bool :=
  multiple p (mul f g) && within x && within y
  && signed_at false (scale (-1) f) x && signed_at false f y
  && negb (Qeq_bool (value p z) (inject_Z 0)).

Theorem zero_sound h p d f g x y z :
  represents h p d -> has_zero p f g x y z = true -> forall m, ~ nonnegative_at m h.
Proof.
  intros E H m [c [Hc Eh]]; unfold has_zero in H; rewrite !andb_true_iff in H.
  destruct H as [[[[[Factors Hx] Hy] Low] High] Other].
  assert (Within : forall u, within u = true -> 0 < Q2R u < 1).
  { clear; intros u H; apply (signed_at_sound true) in H; simpl in H; split; nra. }
  apply Within in Hx, Hy; apply signed_at_sound in Low, High; rewrite eval_scale in Low.
  destruct (crossing _ (Q2R x) (Q2R y) (eval_continuous f)) as [t [Ht Zero]]; [simpl in *; lra |].
  apply negb_true_iff, Qeq_bool_neq in Other; apply Other, eqR_Qeq.
  rewrite <- eval_value, Q2R_integer, E, Eh.
  rewrite (proj2 (bernstein_sign m t ltac:(lra) c Hc)); [ring | lra |].
  destruct (multiple_sound _ _ Factors) as [s [_ Product]].
  rewrite <- Eh, (represented _ _ _ _ E), Product, eval_mul, Zero; ring.
Qed.

(** Coefficient k of p at degree m is a polynomial in k: the sum over j <= m of
    p_j k (k - 1) ... (k - j + 1) / (m (m - 1) ... (m - j + 1)). *)

Fixpoint coefficient (p : list Z) (m : nat) (k : R) : R :=
  match p, m with
  | [], _ => 0
  | a :: _, O => IZR a
  | a :: p, S n => IZR a + k / INR m * coefficient p n (k - 1)
  end.

Lemma coefficient_sound p t : forall m,
  bernstein m (fun k => coefficient p m (INR k)) t = eval (firstn (S m) p) t.
Proof.
  induction p as [|a p IH]; intro m; [now apply bernstein_constant |].
  destruct m as [|m]; [rewrite bernstein_0; simpl; ring |].
  assert (Hm : INR (S m) <> 0) by now apply not_0_INR.
  set (c := fun k => coefficient p m (INR k)).
  rewrite (bernstein_affine _ (/ INR (S m)) 0 (IZR a) (fun k => INR k * c (Nat.pred k)) c).
  - rewrite bernstein_times_t; unfold c; rewrite IH, firstn_cons; cbn [eval]; now field.
  - intros [|k] _; unfold c; cbn [coefficient Nat.pred]; [change (INR 0) with 0; now field |].
    replace (INR (S k) - 1) with (INR k) by (rewrite S_INR; ring); now field.
Qed.

Local Notation entry j p := (IZR (nth j p 0%Z)).

Lemma entry_add p : forall q j, entry j (add p q) = entry j p + entry j q.
Proof. induction p as [|a p IH]; intros [|b q] [|j]; simpl; rewrite ?plus_IZR, ?IH; ring. Qed.

Lemma entry_derive p : forall j, entry j (derive p) = INR (S j) * entry (S j) p.
Proof.
  induction p as [|a p IH]; intro j; [destruct j; simpl; ring |].
  cbn [derive]; rewrite entry_add, S_INR; destruct j; cbn [nth]; rewrite ?IH; simpl; ring.
Qed.

(** The rest is about u + b v, for a real b, which serves a family as well. *)

Lemma high_entries b j : forall m u v x c,
  (forall t, eval u t + b * eval v t = x * bernstein m c t) ->
  (m < j)%nat \/ x = 0 -> entry j u + b * entry j v = 0.
Proof.
  induction j as [|j IH]; intros m u v x c E H.
  - destruct H as [H | ->]; [lia |]; specialize (E 0); rewrite !eval_0 in E.
    destruct u, v; simpl in *; lra.
  - apply (Rmult_eq_reg_l (INR (S j))); [| now apply not_0_INR].
    transitivity (entry j (derive u) + b * entry j (derive v)); [rewrite !entry_derive; ring |].
    rewrite Rmult_0_r; apply (IH (Nat.pred m) _ _ (x * INR m) (step c)).
    + intro t; rewrite Rmult_assoc.
      exact (same_derivative _ _ _ _
        (fun t => derivable_pt_lim_plus _ _ t _ _ (eval_derive u t)
                    (derivable_pt_lim_scal _ b t _ (eval_derive v t)))
        (fun t => derivable_pt_lim_scal _ x t _ (bernstein_derivative m c t)) E t).
    + destruct H as [H | ->]; [destruct m; [right; simpl | left; lia] | right]; ring.
Qed.

Lemma low_entries b t n : forall u v, (forall j, (n <= j)%nat -> entry j u + b * entry j v = 0) ->
  eval u t + b * eval v t = eval (firstn n u) t + b * eval (firstn n v) t.
Proof.
  assert (Tail : forall p, eval p t = entry 0 p + t * eval (tl p) t) by (intros []; simpl; ring).
  assert (Next : forall p j, entry j (tl p) = entry (S j) p) by now intros [] [].
  induction n as [|n IH]; intros u v H.
  - assert (All : forall j, entry j u + b * entry j v = 0) by (intro; apply H; lia); clear H.
    cbn [firstn eval]; remember (Nat.max (length u) (length v)) as n eqn:L; revert u v L All.
    induction n as [|n IH]; intros u v L All; [destruct u, v; try discriminate L; reflexivity |].
    assert (Rest : eval (tl u) t + b * eval (tl v) t = 0 + b * 0).
    { apply IH; [destruct u, v; simpl in *; lia | intro; now rewrite !Next]. }
    apply (f_equal (Rmult t)) in Rest; rewrite (Tail u), (Tail v); specialize (All O); lra.
  - specialize (IH (tl u) (tl v) ltac:(intros; rewrite !Next; apply H; lia)).
    apply (f_equal (Rmult t)) in IH.
    destruct u, v; cbn [tl] in IH; rewrite ?firstn_nil in IH; simpl in *; lra.
Qed.

Theorem by_coefficients m u v b : nonnegative_at m (fun t => eval u t + b * eval v t) <->
  (forall j, (m < j)%nat -> entry j u + b * entry j v = 0) /\
  (forall k, (k <= m)%nat -> 0 <= coefficient u m (INR k) + b * coefficient v m (INR k)).
Proof.
  set (own := fun k => coefficient u m (INR k) + b * coefficient v m (INR k)).
  assert (Own : (forall j, (m < j)%nat -> entry j u + b * entry j v = 0) ->
                forall t, eval u t + b * eval v t = bernstein m own t).
  { intros High t; rewrite (low_entries b t (S m) u v High), <- !coefficient_sound.
    rewrite (bernstein_affine m 1 b 0 (fun k => coefficient u m (INR k))
               (fun k => coefficient v m (INR k)) own); unfold own; intros; ring. }
  split; [intros [c [Hc E]] | intros [High Signs]; exists own; auto].
  assert (High : forall j, (m < j)%nat -> entry j u + b * entry j v = 0).
  { intros j Hj; apply (high_entries b j m u v 1 c); [intro; rewrite E; ring | now left]. }
  split; [exact High | intros k Hk; change (0 <= own k)].
  rewrite <- (bernstein_unique m c own); auto; intro t; rewrite <- E; auto.
Qed.

Lemma by_own_coefficients m p : nonnegative_at m (eval p) <->
  (forall j, (m < j)%nat -> entry j p = 0) /\
  (forall k, (k <= m)%nat -> 0 <= coefficient p m (INR k)).
Proof.
  rewrite (at_ext m _ (fun t => eval p t + 0 * eval p t)), by_coefficients by (intro; ring).
  split; intros [High Signs]; split; intros j Hj;
    first [specialize (High j Hj) | specialize (Signs j Hj)]; lra.
Qed.

(** The same in integers, where k is itself a polynomial: a numerator and a denominator. *)

Fixpoint falling (p : list Z) (m : Z) (k : list Z) : list Z * Z :=
  match p with
  | [] => ([], 1%Z)
  | a :: p =>
      if Z.eqb m 0 then ([a], 1%Z)
      else let (r, w) := falling p (m - 1) (add k [-1]%Z) in
           (add [a * (m * w)]%Z (mul k r), (m * w)%Z)
  end.

Lemma falling_sound p x : forall m k, let (r, w) := falling p (Z.of_nat m) k in
  0 < IZR w /\ eval r x = IZR w * coefficient p m (eval k x).
Proof.
  induction p as [|a p IH]; intros m k; [simpl; lra |]; destruct m as [|m]; [simpl; lra |].
  cbn [falling coefficient]; destruct (Z.eqb_spec (Z.of_nat (S m)) 0); [lia |].
  replace (Z.of_nat (S m) - 1)%Z with (Z.of_nat m) by lia; specialize (IH m (add k [-1]%Z)).
  destruct (falling p _ _) as [r w], IH as [Hw Hr].
  assert (Hm : 0 < INR (S m)) by (apply lt_0_INR; lia).
  rewrite eval_add, eval_mul, Hr, eval_add; cbn [eval]; rewrite !mult_IZR, <- INR_IZR_INZ.
  replace (eval k x + (-1 + x * 0)) with (eval k x - 1) by ring.
  split; [now apply Rmult_lt_0_compat | field; lra].
Qed.

(** P is nonnegative at the integers from low to high: one by one, or on the whole interval. *)

Definition on_range (P : list Z) (low high : Z) : bool :=
  if Z.leb (high - low) (Z.of_nat (length P))
  then forallb (fun i => signed_at false P (inject_Z (low + Z.of_nat i)))
               (seq 0 (Z.to_nat (high - low + 1)))
  else between false P (inject_Z low) [] (inject_Z high).

Fixpoint covered (P : list Z) (low : Z) (highs : list Z) (top : Z) : bool :=
  match highs with
  | [] => Z.ltb top low
  | high :: highs => on_range P low high && covered P (high + 1) highs top
  end.

Lemma covered_sound P highs top k : forall low,
  covered P low highs top = true -> (low <= k <= top)%Z -> 0 <= eval P (IZR k).
Proof.
  induction highs as [|high highs IH]; intros low H Hk; [apply Z.ltb_lt in H; lia |].
  apply andb_prop in H; destruct H as [H Rest].
  destruct (Z_le_gt_dec k high); [| apply (IH _ Rest); lia].
  unfold on_range in H; destruct (Z.leb _ _).
  - rewrite <- (Q2R_integer k); apply (signed_at_sound false).
    replace k with (low + Z.of_nat (Z.to_nat (k - low)))%Z by lia.
    apply (proj1 (forallb_forall _ _) H), in_seq; lia.
  - apply (between_sound _ _ _ _ _ _ H); rewrite !Q2R_integer; split; apply IZR_le; lia.
Qed.

(** p is a positive multiple of t^a (1 - t)^b core, and no coefficient of the core is negative. *)

Definition suffices (p : list Z) (m : Z) (a b : nat) (core highs : list Z) : bool :=
  let top := (m - Z.of_nat a - Z.of_nat b)%Z in
  multiple p (mul (power [0; 1]%Z a) (mul (power [1; -1]%Z b) core))
  && Z.leb 0 top && Z.leb (Z.of_nat (length core)) (top + 1)
  && covered (fst (falling core top [0; 1]%Z)) 0 highs top.

Lemma suffices_sound p m a b core highs :
  suffices p m a b core highs = true -> nonnegative_at (Z.to_nat m) (eval p).
Proof.
  unfold suffices; rewrite !andb_true_iff, !Z.leb_le; intros [[[Factors Top] Short] Cover].
  set (n := Z.to_nat (m - Z.of_nat a - Z.of_nat b)).
  replace (m - Z.of_nat a - Z.of_nat b)%Z with (Z.of_nat n) in Cover by lia.
  assert (Core : nonnegative_at n (eval core)).
  { apply by_own_coefficients; split; intros k Hk; [now rewrite nth_overflow by lia |].
    apply (covered_sound _ _ _ (Z.of_nat k)) in Cover; [rewrite <- INR_IZR_INZ in Cover | lia].
    pose proof (falling_sound core (INR k) n [0; 1]%Z) as F; destruct (falling _ _ _) as [r w].
    replace (eval [0; 1]%Z (INR k)) with (INR k) in F by (simpl; ring).
    simpl in Cover; clear - Cover F; nra. }
  destruct (multiple_sound _ _ Factors) as [c [Hc E]].
  apply (at_scale _ c (fun t => t ^ a * ((1 - t) ^ b * eval core t))); [| now left |].
  - replace (Z.to_nat m) with (a + (b + n))%nat by lia; clearbody n; clear - Core.
    induction a as [|a IH]; [induction b as [|b IH] |].
    + apply (at_scale _ 1 _ _ Core Rle_0_1); intro; ring.
    + apply (at_line _ 1 0 _ _ IH Rle_0_1 (Rle_refl 0)); intro; simpl; ring.
    + apply (at_line _ 0 1 _ _ IH (Rle_refl 0) Rle_0_1); intro; simpl; ring.
  - intro t; rewrite E, !eval_mul, !eval_power; repeat f_equal; simpl; ring.
Qed.

(** One degree lower, p does not fit, or its coefficient k is negative. *)

Definition needed (p : list Z) (m k : Z) : bool :=
  if Z.eqb m 0 then true
  else if Z.ltb m (Z.of_nat (length p)) then negb (Z.eqb (nth (Z.to_nat m) p 0%Z) 0)
  else Z.leb 0 k && Z.ltb k m && Z.ltb (hd 0%Z (fst (falling p (m - 1) [k]))) 0.

Lemma needed_sound p m k n :
  needed p m k = true -> (n < Z.to_nat m)%nat -> ~ nonnegative_at n (eval p).
Proof.
  unfold needed; intros H Hn N; apply (at_higher n (Z.to_nat (m - 1))) in N; [| lia].
  apply by_own_coefficients in N; destruct N as [High Signs].
  destruct (Z.eqb_spec m 0); [lia |]; destruct (Z.ltb m _).
  - apply negb_true_iff, Z.eqb_neq in H; apply H, eq_IZR, High; lia.
  - rewrite !andb_true_iff, Z.leb_le, !Z.ltb_lt in H; destruct H as [Hk H].
    specialize (Signs (Z.to_nat k) ltac:(lia)); rewrite INR_IZR_INZ, Z2Nat.id in Signs by lia.
    pose proof (falling_sound p 0 (Z.to_nat (m - 1)) [k]) as F; rewrite Z2Nat.id in F by lia.
    destruct (falling _ _ _) as [r w]; rewrite !eval_0 in F; apply IZR_lt in H.
    simpl in F, H; clear - F H Signs; nra.
Qed.

Theorem degree_sound h p d m a b core highs k : represents h p d ->
  suffices p m a b core highs && needed p m k = true -> lorentz_degree h (Z.to_nat m).
Proof.
  intros E H; apply andb_prop in H; destruct H as [Enough Least].
  pose proof (positive_real d) as Hd; split.
  - apply (at_scale _ (/ IZR (Zpos d)) _ _ (suffices_sound _ _ _ _ _ _ Enough)).
    + now left; apply Rinv_0_lt_compat.
    + intro; now apply represented.
  - intros n Hn N; exact (needed_sound _ _ _ _ Least Hn (at_scale _ _ _ _ N (Rlt_le _ _ Hd) E)).
Qed.

(** Another interval: x = line(t) / c runs over it. *)

Theorem rescaled_sound h p d x line c q e : represents h p d -> represents x line c ->
  (let (r, w) := substitute p line [Zpos c] in
   equal (scale (Zpos e) r) (scale (Zpos d) (mul w q))) = true ->
  represents (fun t => h (x t)) q e.
Proof.
  intros E Ex H t; pose proof (substitute_sound p line [Zpos c] t (x t)) as S.
  pose proof (positive_real c); pose proof (positive_real d).
  destruct (substitute _ _ _) as [r w], S as [Hw Hr]; [simpl; lra | rewrite Ex; simpl; ring |].
  apply (equal_sound _ _ t) in H; rewrite !eval_scale, eval_mul, Hr, E in H.
  apply (Rmult_eq_reg_l (IZR (Zpos d) * eval w t)); [lra | now apply Rgt_not_eq, Rmult_lt_0_compat].
Qed.
