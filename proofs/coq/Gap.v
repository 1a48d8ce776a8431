(* Section 4.3, Theorem 4.4: the submodels are nested, and what they miss. *)
From Polypick Require Export Submodel.
From Coq Require Import Classical.

Lemma nonnegative_at_ext m h g : nonnegative_at m h -> (forall t, h t = g t) -> nonnegative_at m g.
Proof. intros (c & N & E) F. exists c. split; auto. congruence. Qed.

Lemma nonnegative_at_iff m c : nonnegative_at m (B m c) <-> forall k, (k <= m)%nat -> 0 <= c k.
Proof.
  split; [|now exists c]. intros (d & N & E) k K. rewrite (bernstein_unique m c d); auto.
Qed.

(* A product by a line that is not negative at 0 and 1. *)
Lemma nonnegative_at_times m h a b : 0 <= a -> 0 <= b -> nonnegative_at m h ->
  nonnegative_at (S m) (fun t => (a * t + b * (1 - t)) * h t).
Proof.
  intros Pa Pb (c & N & E).
  exists (fun k => a * (INR k / INR (S m) * c (k - 1)%nat) + b * ((1 - INR k / INR (S m)) * c k)).
  split.
  - intros k K. pose proof (node_in_unit (S m) k ltac:(lia) K).
    apply Rplus_le_le_0_compat; apply Rmult_le_pos; auto.
    + apply Rmult_le_pos; [lra | apply N; lia].
    + destruct (Nat.eq_dec k (S m)) as [->|]; [right; identity|].
      apply Rmult_le_pos; [lra | apply N; lia].
  - intro. rewrite bernstein_plus, 2 bernstein_scale, <- times_t, <- times_complement, E. ring.
Qed.

Lemma nonnegative_at_le m n h : (m <= n)%nat -> nonnegative_at m h -> nonnegative_at n h.
Proof.
  induction 1; auto. intros N.
  eapply nonnegative_at_ext; [apply (nonnegative_at_times _ h 1 1); auto; lra | intro; simpl; ring].
Qed.

Theorem theorem_4_4_nested : thm_4_4_nested.
Proof.
  intros m A M H. destruct (Nat.eq_dec m 1) as [->|]; [now apply submodel_1|].
  apply submodel_at_least_2 in H; auto. destruct (submodel_from_h _ A H) as (c & F & _).
  replace (m + 1)%nat with (m - 1 + 2)%nat by lia. apply (submodel_by_second _ _ _ F) in H.
  apply (submodel_by_second _ _ _ F). split; [|apply (nonnegative_at_le (m - 2)); [lia|]]; apply H.
Qed.

(* The easy half: each basis polynomial is positive inside. *)
Lemma zero_inside m h s : nonnegative_at m h -> 0 < s < 1 -> h s = 0 -> forall t, h t = 0.
Proof.
  intros (c & N & E) S Z t. rewrite E, <- (bernstein_const m 0 t). apply bernstein_ext; intros k K.
  assert (0 < basis m k s).
  { apply Rmult_lt_0_compat; [apply Rmult_lt_0_compat|]; try apply pow_lt; try lra.
    apply binomial_positive. }
  assert (L : B m (fun j => c k * indicator k j) s <= B m c s).
  { apply bernstein_le; [lra|]. intros j J. specialize (N j J). unfold indicator.
    destruct Nat.eq_dec; subst; lra. }
  rewrite bernstein_scale, bernstein_indicator, <- E, Z in L by auto. specialize (N k K). nra.
Qed.

(* The hard half: at a high degree, the coefficients are not far below the values. *)
Definition follows (e : R) (M : nat) (p : R -> R) :=
  exists c, (forall t, p t = B M c t) /\ forall k, (k <= M)%nat -> p (INR k / INR M) - e <= c k.

Lemma nodes_close M k : (1 <= M)%nat -> (k <= M)%nat ->
  Rabs (INR (S k) / INR (S M) - INR k / INR M) <= / INR M.
Proof.
  intros P K. pose proof (node_in_unit (S M) (M - k) ltac:(lia) ltac:(lia)).
  apply INR_positive in P. assert (0 < / INR M) by (apply Rinv_0_lt_compat; lra).
  replace (_ - _) with (INR (M - k) / INR (S M) * / INR M) by identity. rewrite Rabs_right; nra.
Qed.

Lemma coefficients_follow n p : polynomial n p ->
  forall e, 0 < e -> exists N, forall M, (N <= M)%nat -> follows e M p.
Proof.
  revert p; induction n; intros p P e Pe.
  - apply polynomial_0 in P as [a P]. exists 0%nat. intros M _. exists (fun _ => a).
    split; intros; rewrite P, ?bernstein_const; lra.
  - apply horner in P as (a & q & Q & P). destruct (IHn q Q (e / 2)) as [N Follow]; [lra|].
    destruct (Heine q _ (compact_P3 0 1) (fun t _ => polynomial_continuous n q Q t)
      (mkposreal (e / 2) ltac:(lra))) as [[d Pd] Uniform].
    destruct (archimed_cor1 d Pd) as (K & Small & PK). exists (S (N + K)).
    intros [|M] Large; [lia|].
    destruct (Follow M) as (c & E & Near); [lia|].
    exists (fun k => a + INR k / INR (S M) * c (k - 1)%nat). split.
    + intro. now rewrite bernstein_plus, bernstein_const, <- times_t, P, E.
    + intros [|k] L; rewrite P; [simpl (INR 0); lra|]. replace (S k - 1)%nat with k by lia.
      pose proof (node_in_unit (S M) (S k) ltac:(lia) L) as X.
      pose proof (node_in_unit M k ltac:(lia) ltac:(lia)) as Y.
      pose proof (nodes_close M k ltac:(lia) ltac:(lia)).
      assert (/ INR M <= / INR K)
        by (apply Rinv_le_contravar; [apply lt_0_INR | apply le_INR]; lia).
      specialize (Uniform _ _ X Y ltac:(simpl pos; lra)). apply Rabs_def2 in Uniform.
      simpl pos in Uniform. specialize (Near k ltac:(lia)). nra.
Qed.

Lemma positive_on_closed n p : polynomial n p -> (forall t, 0 <= t <= 1 -> 0 < p t) ->
  exists M, nonnegative_at M p.
Proof.
  intros P Pos.
  destruct (continuity_ab_min p 0 1) as (s & Least & Inside);
    [lra | intros; now apply (polynomial_continuous n) |].
  destruct (coefficients_follow n p P (p s) (Pos s Inside)) as [N Follow].
  destruct (Follow (S N)) as (c & E & Near); [lia|]. exists (S N), c. split; auto. intros k K.
  specialize (Near k K). specialize (Least _ (node_in_unit (S N) k ltac:(lia) K)). lra.
Qed.

(* Zeros at the ends are divided out. *)
Lemma positive_inside n p : polynomial n p -> (forall t, 0 < t < 1 -> 0 < p t) ->
  exists M, nonnegative_at M p.
Proof.
  revert p; induction n; intros p P Pos.
  { apply (positive_on_closed 0); auto. apply polynomial_0 in P as [a P].
    intros. rewrite P, <- (P (1 / 2)). apply Pos; lra. }
  destruct (Req_dec (p 0) 0) as [Z|N0]; [|destruct (Req_dec (p 1) 0) as [Z|N1]].
  - destruct (factor_theorem n p 0 P) as (q & Q & E). rewrite Z in E.
    destruct (IHn q Q) as [M N]; [intros t T; specialize (Pos t T); rewrite E in Pos; nra|].
    exists (S M). eapply nonnegative_at_ext; [apply (nonnegative_at_times M q 1 0); auto; lra|].
    intro. rewrite E. simpl; ring.
  - destruct (factor_theorem n p 1 P) as (q & Q & E). rewrite Z in E.
    destruct (IHn (fun t => 0 - q t)) as [M N];
      [count_degree | intros t T; specialize (Pos t T); rewrite E in Pos; nra |].
    exists (S M). eapply nonnegative_at_ext; [refine (nonnegative_at_times M _ 0 1 _ _ N); lra|].
    intro. rewrite E. simpl; ring.
  - apply (positive_on_closed _ _ P). intros t T.
    assert (0 <= p t).
    { apply (nonnegative_at_ends p 0 1); eauto using polynomial_continuous, Rlt_le; lra. }
    destruct (Req_dec t 0) as [->|]; [lra|]. destruct (Req_dec t 1) as [->|]; [lra|].
    apply Pos; lra.
Qed.

Lemma second_polynomial m A h : polynomial m A -> second A h -> polynomial m h.
Proof.
  intros P H. destruct (bernstein_form (m + 2) A) as [c E]; [apply (polynomial_le m); auto; lia|].
  apply (polynomial_ext _ _ _ (bernstein_polynomial m (second_difference m c))), (second_unique A);
    auto.
  eapply second_ext; [apply (bernstein_second m c) | |]; auto.
Qed.

Theorem theorem_4_4_gap : thm_4_4_gap.
Proof.
  intros m A h Poly P H. split.
  - intros Gap.
    assert (Never : forall M, ~ nonnegative_at M h).
    { intros M N. apply (Gap (M + 2)%nat); [lia|]. now apply (submodel_by_second M A h). }
    split; apply NNPP; intros None.
    + apply (Never 0%nat). exists (fun _ => 0). split; intros; [lra|]. rewrite bernstein_0.
      apply NNPP; eauto.
    + destruct (positive_inside m h) as [M N];
        [now apply (second_polynomial m A) | | exact (Never M N)].
      intros t T. destruct (convex_second_nonnegative A h H (proj2 P) t); [lra | auto |].
      exfalso; eauto.
  - intros ((t & Nonzero) & s & Inside & Z) k K Sub%submodel_at_least_2; auto.
    apply (submodel_by_second _ A h H) in Sub as [_ N]. eauto using zero_inside.
Qed.
