(** Polynomials are lists of integers, constant term first. Each test below is a
    boolean function, proved sound once and then computed. *)

Fixpoint eval (p : list Z) (t : R) : R :=
  match p with [] => 0 | c :: p => IZR c + t * eval p t end.

Fixpoint add (p q : list Z) : list Z :=
  match p, q with
  | [], _ => q
  | _, [] => p
  | a :: p, b :: q => (a + b)%Z :: add p q
  end.

Definition scale (c : Z) (p : list Z) : list Z := map (Z.mul c) p.

Fixpoint mul (p q : list Z) : list Z :=
  match p with
  | [] => []
  | [c] => scale c q
  | c :: p => add (scale c q) (0%Z :: mul p q)
  end.

Fixpoint derive (p : list Z) : list Z :=
  match p with [] => [] | _ :: p => add p (0%Z :: derive p) end.

Lemma eval_add p q t : eval (add p q) t = eval p t + eval q t.
Proof.
  revert q; induction p as [|a p IH]; intros [|b q]; simpl; rewrite ?plus_IZR, ?IH; ring.
Qed.

Lemma eval_scale c p t : eval (scale c p) t = IZR c * eval p t.
Proof. induction p as [|a p IH]; simpl; rewrite ?mult_IZR, ?IH; ring. Qed.

Lemma eval_mul p q t : eval (mul p q) t = eval p t * eval q t.
Proof.
  induction p as [|a [|b p] IH]; [simpl; ring | simpl; rewrite eval_scale; ring |].
  change (mul (a :: b :: p) q) with (add (scale a q) (0%Z :: mul (b :: p) q)).
  rewrite eval_add, eval_scale; cbn [eval] in *; rewrite IH; ring.
Qed.

Lemma eval_derive p t : derivable_pt_lim (eval p) t (eval (derive p) t).
Proof.
  induction p as [|c p IH]; [exact (derivable_pt_lim_const 0 t) |].
  replace (eval (derive (c :: p)) t) with (0 + (1 * eval p t + t * eval (derive p) t))
    by (simpl; rewrite eval_add; simpl; ring).
  exact (derivable_pt_lim_plus _ _ t _ _ (derivable_pt_lim_const (IZR c) t)
           (derivable_pt_lim_mult _ _ t _ _ (derivable_pt_lim_id t) IH)).
Qed.

Lemma eval_continuous p : continuity (eval p).
Proof. intro t; apply derivable_continuous_pt; eexists; apply eval_derive. Qed.

Fixpoint power (p : list Z) (n : nat) : list Z :=
  match n with O => [1%Z] | S n => mul p (power p n) end.

Lemma eval_power p n t : eval (power p n) t = eval p t ^ n.
Proof. induction n as [|n IH]; simpl; rewrite ?eval_mul, ?IH; ring. Qed.

Definition mix (x : Z) (p : list Z) (y : Z) (q : list Z) : list Z := add (scale x p) (scale y q).

Lemma eval_mix x p y q t : eval (mix x p y q) t = IZR x * eval p t + IZR y * eval q t.
Proof. unfold mix; now rewrite eval_add, !eval_scale. Qed.

Lemma eval_0 p : eval p 0 = IZR (hd 0%Z p).
Proof. destruct p; simpl; ring. Qed.

Definition equal (p q : list Z) : bool := forallb (Z.eqb 0) (add p (scale (-1) q)).

Lemma equal_sound p q t : equal p q = true -> eval p t = eval q t.
Proof.
  assert (Zero : forall r, forallb (Z.eqb 0) r = true -> eval r t = 0).
  { induction r as [|c r IH]; intro H; [reflexivity |].
    apply andb_prop in H; destruct H as [Hc Hr]; apply Z.eqb_eq in Hc.
    simpl; rewrite <- Hc, (IH Hr); ring. }
  intro H; apply Zero in H; rewrite eval_add, eval_scale in H; lra.
Qed.

Definition size (p : list Z) : Z := Z.max 1 (fold_right Z.max 0%Z (map Z.abs p)).

Definition multiple (p q : list Z) : bool := equal (scale (size q) p) (scale (size p) q).

Lemma multiple_sound p q :
  multiple p q = true -> exists c, 0 < c /\ forall t, eval p t = c * eval q t.
Proof.
  assert (Size : forall r, 0 < IZR (size r)) by (intro; apply IZR_lt; unfold size; lia).
  intro H; exists (IZR (size p) / IZR (size q)); split; [now apply Rdiv_lt_0_compat |].
  intro t; apply (equal_sound _ _ t) in H; rewrite !eval_scale in H; specialize (Size q).
  apply (Rmult_eq_reg_l (IZR (size q))); [rewrite H; field |]; lra.
Qed.

(** The kernel runs a test at Qed, so the tactic need not run it as well. *)

Ltac computed := vm_cast_no_check (eq_refl true).

(** Values at rational points. *)

Fixpoint value (p : list Z) (x : Q) : Q :=
  match p with [] => 0%Q | c :: p => (inject_Z c + x * value p x)%Q end.

Lemma Q2R_integer c : Q2R (inject_Z c) = IZR c.
Proof. unfold Q2R; simpl; field. Qed.

Lemma eval_value p x : eval p (Q2R x) = Q2R (value p x).
Proof.
  induction p as [|c p IH]; cbn [eval value]; [unfold Q2R; simpl; field |].
  now rewrite Q2R_plus, Q2R_mult, Q2R_integer, IH.
Qed.

Lemma at_most_sound x y : Qle_bool x y = true -> Q2R x <= Q2R y.
Proof. intro H; now apply Qle_Rle, Qle_bool_iff. Qed.

Lemma above_sound x y : Qle_bool x y = false -> Q2R y < Q2R x.
Proof.
  intro H; apply Qlt_Rlt, Qnot_le_lt; intro L; apply Qle_bool_iff in L; congruence.
Qed.

Definition inside (x : Q) : bool := Qle_bool (inject_Z 0) x && Qle_bool x (inject_Z 1).

Lemma inside_sound x : inside x = true -> 0 <= Q2R x <= 1.
Proof.
  intro H; apply andb_prop in H; destruct H as [Low High].
  apply at_most_sound in Low, High; now rewrite Q2R_integer in Low, High.
Qed.

Definition signed (strict : bool) (x : R) : Prop := if strict then 0 < x else 0 <= x.

Definition signed_at (strict : bool) (p : list Z) (x : Q) : bool :=
  if strict then negb (Qle_bool (value p x) (inject_Z 0)) else Qle_bool (inject_Z 0) (value p x).

Lemma signed_at_sound strict p x : signed_at strict p x = true -> signed strict (eval p (Q2R x)).
Proof.
  rewrite eval_value; destruct strict; simpl; intro H; rewrite <- (Q2R_integer 0).
  - now apply above_sound, negb_true_iff.
  - now apply at_most_sound.
Qed.

Lemma crossing f x y : continuity f -> f x <= 0 <= f y ->
  exists t, (x <= t <= y \/ y <= t <= x) /\ f t = 0.
Proof.
  intros Hf H; destruct (Rle_dec x y) as [L | L].
  - destruct (IVT_cor f x y Hf L) as [t Ht]; [nra | exists t; tauto].
  - destruct (IVT_cor f y x Hf) as [t Ht]; [lra | nra | exists t; tauto].
Qed.

(** Signs on an interval. [substitute p n d] is p(n/d), as a numerator and a denominator. *)

Fixpoint substitute (p n d : list Z) : list Z * list Z :=
  match p with
  | [] => ([], [1%Z])
  | [c] => ([c], [1%Z])
  | c :: p =>
      let (r, w) := substitute p n d in
      let w := mul d w in (add (mul w [c]) (mul n r), w)
  end.

Lemma substitute_sound p n d s t : 0 < eval d s -> eval n s = t * eval d s ->
  let (r, w) := substitute p n d in 0 < eval w s /\ eval r s = eval w s * eval p t.
Proof.
  intros Hd Hn; induction p as [|a [|b p] IH]; [simpl; lra | simpl; lra |].
  change (substitute (a :: b :: p) n d) with
    (let (r, w) := substitute (b :: p) n d in (add (mul (mul d w) [a]) (mul n r), mul d w)).
  destruct (substitute (b :: p) n d) as [r w], IH as [Hw Hr].
  rewrite eval_add, !eval_mul, Hr, Hn; split; [now apply Rmult_lt_0_compat | simpl; ring].
Qed.

Definition signs (strict : bool) (p : list Z) : bool :=
  forallb (Z.leb 0) p && (negb strict || Z.ltb 0 (hd 0%Z p)).

Lemma signs_sound strict p t : signs strict p = true -> 0 <= t -> signed strict (eval p t).
Proof.
  intros H Ht; apply andb_prop in H; destruct H as [All First].
  assert (L : 0 <= IZR (hd 0%Z p) <= eval p t).
  { clear First; induction p as [|c p IH]; [simpl; lra |].
    apply andb_prop in All; destruct All as [Hc Hp]; apply Z.leb_le, IZR_le in Hc.
    specialize (IH Hp); pose proof (Rmult_le_pos t (eval p t)); simpl; lra. }
  destruct strict; [apply Z.ltb_lt, IZR_lt in First |]; simpl; lra.
Qed.

(** As s runs over [0, oo), t = (a + c s) / (b + d s) runs over [a/b, c/d). The numerator
    of p(t) has as coefficients positive multiples of the Bernstein coefficients there. *)

Definition on_interval (strict : bool) (p : list Z) (low high : Q) : bool :=
  signs strict (fst (substitute p [Qnum low; Qnum high] [Zpos (Qden low); Zpos (Qden high)])).

Lemma positive_real d : 0 < IZR (Zpos d).
Proof. now apply IZR_lt. Qed.

Lemma on_interval_sound strict p low high t :
  on_interval strict p low high = true -> Q2R low <= t < Q2R high -> signed strict (eval p t).
Proof.
  unfold on_interval; intros H Ht.
  pose proof (positive_real (Qden low)) as Hb; pose proof (positive_real (Qden high)) as Hd.
  set (s := (t - Q2R low) * IZR (Zpos (Qden low)) / ((Q2R high - t) * IZR (Zpos (Qden high)))).
  assert (Hs : 0 <= s).
  { apply Rmult_le_pos; [apply Rmult_le_pos | left; apply Rinv_0_lt_compat, Rmult_lt_0_compat];
      lra. }
  assert (Top : forall x, IZR (Qnum x) = Q2R x * IZR (Zpos (Qden x))).
  { intro x; pose proof (positive_real (Qden x)); unfold Q2R; field; lra. }
  apply (signs_sound _ _ s) in H; [| exact Hs].
  pose proof (substitute_sound p [Qnum low; Qnum high]
                [Zpos (Qden low); Zpos (Qden high)] s t) as S.
  destruct (substitute p _ _) as [r w], S as [Hw Hr]; cbn [eval fst] in *.
  - pose proof (Rmult_le_pos s (IZR (Zpos (Qden high)))); lra.
  - rewrite !Top; unfold s; field; lra.
  - rewrite Hr in H; clear - H Hw; destruct strict; simpl in *; nra.
Qed.

Fixpoint between (strict : bool) (p : list Z) (low : Q) (cuts : list Q) (high : Q) : bool :=
  match cuts with
  | [] => on_interval strict p low high && signed_at strict p high
  | cut :: cuts => on_interval strict p low cut && between strict p cut cuts high
  end.

Lemma between_sound strict p cuts high t : forall low,
  between strict p low cuts high = true -> Q2R low <= t <= Q2R high -> signed strict (eval p t).
Proof.
  induction cuts as [|cut cuts IH]; intros low H [Low High];
    apply andb_prop in H; destruct H as [First Rest].
  - destruct High as [High | ->]; [now apply (on_interval_sound _ _ _ _ _ First) |].
    now apply signed_at_sound.
  - destruct (Rlt_le_dec t (Q2R cut));
      [now apply (on_interval_sound _ _ _ _ _ First) | now apply (IH _ Rest)].
Qed.

Definition throughout strict p cuts : bool := between strict p (inject_Z 0) cuts (inject_Z 1).

Lemma throughout_sound strict p cuts t :
  throughout strict p cuts = true -> 0 <= t <= 1 -> signed strict (eval p t).
Proof. intros H Ht; apply (between_sound _ _ _ _ _ _ H); now rewrite !Q2R_integer. Qed.

(** p is a positive multiple of root^2 rest, and rest is nonnegative between the cuts. *)

Inductive squares := Squares (root rest : list Z) (cuts : list Q).

Definition shown (p : list Z) (proof : squares) : bool :=
  let (root, rest, cuts) := proof in
  if signs false p then true
  else multiple p (mul (mul root root) rest) && throughout false rest cuts.

Lemma shown_sound p proof : shown p proof = true -> nonnegative (eval p).
Proof.
  destruct proof as [root rest cuts]; unfold shown; intros H t Ht.
  destruct (signs false p) eqn:Plain; [now apply (signs_sound false) |].
  apply andb_prop in H; destruct H as [Same Rest].
  destruct (multiple_sound _ _ Same) as [c [Hc ->]]; rewrite !eval_mul.
  apply Rmult_le_pos; [now left |].
  apply Rmult_le_pos; [apply Rle_0_sqr | exact (throughout_sound _ _ _ _ Rest Ht)].
Qed.

(** Linear constraints on a pair (x, y): each (U, V) asks that x U + y V >= 0 on [0, 1]. *)

Definition meets (constraints : list (list Z * list Z)) (x y : R) : Prop :=
  Forall (fun c => nonnegative (fun t => x * eval (fst c) t + y * eval (snd c) t)) constraints.

Definition member constraints (x y : Z) (proof : squares) : bool :=
  forallb (fun c => shown (mix x (fst c) y (snd c)) proof) constraints.

Lemma member_sound constraints x y proof :
  member constraints x y proof = true -> meets constraints (IZR x) (IZR y).
Proof.
  intro H; apply Forall_forall; intros c Hc t Ht; rewrite <- eval_mix.
  exact (shown_sound _ _ (proj1 (forallb_forall _ _) H c Hc) t Ht).
Qed.

Lemma meets_app first more x y : meets (first ++ more) x y <-> meets first x y /\ meets more x y.
Proof. apply Forall_app. Qed.

Lemma meets_one U V x y :
  meets [(U, V)] x y <-> nonnegative (fun t => x * eval U t + y * eval V t).
Proof. split; intro H; [exact (Forall_inv H) | constructor; [exact H | constructor]]. Qed.

Definition at_least_zero (u v : Z) := [([u], [v])].
Definition exactly_zero (u v : Z) := at_least_zero u v ++ at_least_zero (- u) (- v).

Lemma meets_at_least_zero u v b : meets (at_least_zero u v) 1 b <-> 0 <= IZR u + b * IZR v.
Proof.
  unfold at_least_zero; rewrite meets_one; unfold nonnegative; simpl.
  split; [intro H; specialize (H 0) | intros]; lra.
Qed.

Lemma meets_exactly_zero u v b : meets (exactly_zero u v) 1 b <-> IZR u + b * IZR v = 0.
Proof. unfold exactly_zero; rewrite meets_app, !meets_at_least_zero, !opp_IZR; lra. Qed.

(** From rational coefficients to integers over one denominator. *)

Definition real (c : Q) : R :=
  match Qden c with 1%positive => IZR (Qnum c) | d => IZR (Qnum c) * / IZR (Zpos d) end.

Fixpoint horner (p : list Q) (t : R) : R :=
  match p with [] => 0 | c :: p => real c + t * horner p t end.

Fixpoint cleared (d : positive) (p : list Q) (q : list Z) : bool :=
  match p, q with
  | [], [] => true
  | c :: p, z :: q => Qeq_bool (c * inject_Z (Zpos d)) (inject_Z z) && cleared d p q
  | _, _ => false
  end.

Definition represents (A : R -> R) (p : list Z) (d : positive) : Prop :=
  forall t, eval p t = IZR (Zpos d) * A t.

Lemma cleared_sound A p q d :
  (forall t, A t = horner p t) -> cleared d p q = true -> represents A q d.
Proof.
  intros E H t; rewrite E; clear E; revert q H.
  induction p as [|c p IH]; intros [|z q] H; try discriminate H; [simpl; ring |].
  apply andb_prop in H; destruct H as [Hc Hp]; apply Qeq_bool_eq, Qeq_eqR in Hc.
  rewrite Q2R_mult, !Q2R_integer in Hc.
  assert (Same : real c = Q2R c).
  { unfold real, Q2R; destruct (Qden c); [reflexivity | reflexivity | field]. }
  simpl; rewrite (IH _ Hp), <- Hc, Same; ring.
Qed.

Lemma represented A p d t : represents A p d -> A t = / IZR (Zpos d) * eval p t.
Proof. intro E; pose proof (positive_real d); rewrite E; field; lra. Qed.

Lemma derivative_ext f g f' g' t : (forall x, f x = g x) -> f' = g' ->
  derivable_pt_lim f t f' -> derivable_pt_lim g t g'.
Proof.
  intros E <- H e He; destruct (H e He) as [delta L]; exists delta; intro x; rewrite <- !E; apply L.
Qed.

Lemma represents_derivative A A' p d :
  represents A p d -> represents A' (derive p) d -> derivative A A'.
Proof.
  intros E E' t; refine (derivative_ext _ _ _ _ t _ _
    (derivable_pt_lim_scal _ (/ IZR (Zpos d)) t _ (eval_derive p t)));
    symmetry; now apply represented.
Qed.

Lemma represents_quotient p d : represents (fun t => eval p t / IZR (Zpos d)) p d.
Proof. intro t; pose proof (positive_real d); field; lra. Qed.

Lemma represents_equal A p d q e : represents A p d ->
  equal (scale (Zpos e) p) (scale (Zpos d) q) = true -> represents A q e.
Proof.
  intros E H t; apply (equal_sound _ _ t) in H; rewrite !eval_scale, E in H.
  pose proof (positive_real d); apply (Rmult_eq_reg_l (IZR (Zpos d))); lra.
Qed.

Theorem second_sound A p d h q e : represents A p d -> represents h q e ->
  equal (scale (Zpos d) q) (scale (Zpos e) (derive (derive p))) = true -> second A h.
Proof.
  intros EA Eh H; pose proof (represents_quotient (derive p) d) as E; eexists; split.
  - exact (represents_derivative _ _ _ _ EA E).
  - exact (represents_derivative _ _ _ _ E (represents_equal _ _ _ _ _ Eh H)).
Qed.

Theorem nonnegative_sound h p d proof : represents h p d -> shown p proof = true -> nonnegative h.
Proof.
  intros E H t Ht; rewrite (represented _ _ _ t E).
  apply Rmult_le_pos; [left; apply Rinv_0_lt_compat, positive_real | now apply (shown_sound _ _ H)].
Qed.

Theorem negative_sound h p d x : represents h p d ->
  inside x && signed_at true (scale (-1) p) x = true -> ~ nonnegative h.
Proof.
  intros E H N; apply andb_prop in H; destruct H as [Hx H]; apply signed_at_sound in H.
  rewrite eval_scale, E in H; simpl in H; specialize (N _ (inside_sound _ Hx)).
  pose proof (positive_real d); nra.
Qed.

(** h = u P^2 + v Q^2, for weights u and v. *)

Theorem squares_sound h p d F f e G g i u v :
  represents h p d -> represents F f e -> represents G g i ->
  equal (scale (Zpos e * Zpos e * (Zpos i * Zpos i)) p)
        (mix (Zpos d * (Zpos i * Zpos i)) (mul u (mul f f))
             (Zpos d * (Zpos e * Zpos e)) (mul v (mul g g))) = true ->
  forall t, h t = eval u t * F t ^ 2 + eval v t * G t ^ 2.
Proof.
  intros Eh EF EG H t; apply (equal_sound _ _ t) in H.
  rewrite eval_scale, eval_mix, !eval_mul, !mult_IZR, Eh, EF, EG in H.
  apply (Rmult_eq_reg_l (IZR (Zpos (d * e * e * i * i)))); [| apply Rgt_not_eq, positive_real].
  rewrite !Pos2Z.inj_mul, !mult_IZR; lra.
Qed.
