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

Definition all_nonnegative : list Z -> bool := forallb (Z.leb 0).

Lemma all_nonnegative_sound p t : all_nonnegative p = true -> 0 <= t -> 0 <= eval p t.
Proof.
  intros H Ht; induction p as [|c p IH]; [simpl; lra |].
  apply andb_prop in H; destruct H as [Hc Hp].
  apply Z.leb_le, IZR_le in Hc; specialize (IH Hp); simpl; nra.
Qed.

Definition equal (p q : list Z) : bool := forallb (Z.eqb 0) (add p (scale (-1) q)).

Lemma equal_sound p q t : equal p q = true -> eval p t = eval q t.
Proof.
  assert (Zero : forall r, forallb (Z.eqb 0) r = true -> eval r t = 0).
  { induction r as [|c r IH]; intro H; [reflexivity |].
    apply andb_prop in H; destruct H as [Hc Hr]; apply Z.eqb_eq in Hc.
    simpl; rewrite <- Hc, (IH Hr); ring. }
  intro H; apply Zero in H; rewrite eval_add, eval_scale in H; lra.
Qed.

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

Ltac to_reals :=
  unfold Qminus in *;
  repeat first [ rewrite Q2R_plus in * | rewrite Q2R_mult in * | rewrite Q2R_opp in *
               | rewrite Q2R_integer in * | rewrite <- eval_value in * ].

Local Notation zero := (inject_Z 0).
Local Notation one := (inject_Z 1).

(** Nonnegativity on [0, 1]. [substitute p n d] is p(n/d), as a numerator and a denominator. *)

Fixpoint substitute (p n d : list Z) : list Z * list Z :=
  match p with
  | [] => ([], [1%Z])
  | [c] => ([c], [1%Z])
  | c :: p =>
      let (r, w) := substitute p n d in
      let w := mul d w in (add (mul w [c]) (mul n r), w)
  end.

Lemma substitute_sound p n d s t :
  0 < eval d s -> eval n s = t * eval d s ->
  0 <= eval (fst (substitute p n d)) s -> 0 <= eval p t.
Proof.
  intros Hd Hn.
  assert (H : let (r, w) := substitute p n d in
              0 < eval w s /\ eval r s = eval w s * eval p t).
  { induction p as [|a [|b p] IH]; [simpl; lra | simpl; lra |].
    change (substitute (a :: b :: p) n d) with
      (let (r, w) := substitute (b :: p) n d in
       (add (mul (mul d w) [a]) (mul n r), mul d w)).
    destruct (substitute (b :: p) n d) as [r w], IH as [Hw Hr].
    rewrite eval_add, !eval_mul, Hr, Hn; split; [nra | simpl; ring]. }
  destruct (substitute p n d) as [r w], H as [Hw Hr]; simpl; rewrite Hr; nra.
Qed.

(** As s runs over [0, oo), t = (a + c s) / (b + d s) runs over [a/b, c/d). The numerator
    of p(t) has as coefficients positive multiples of the Bernstein coefficients there. *)

Definition on_interval (p : list Z) (low high : Q) : list Z :=
  fst (substitute p [Qnum low; Qnum high] [Zpos (Qden low); Zpos (Qden high)]).

Lemma quotient x y : 0 < y -> exists s, x = s * y.
Proof. exists (x / y); field; lra. Qed.

Lemma on_interval_sound p low high t :
  all_nonnegative (on_interval p low high) = true -> Q2R low <= t < Q2R high -> 0 <= eval p t.
Proof.
  assert (Parts : forall x, 0 < IZR (Zpos (Qden x)) /\ IZR (Qnum x) = Q2R x * IZR (Zpos (Qden x))).
  { intro x; assert (0 < IZR (Zpos (Qden x))) by now apply IZR_lt.
    split; [assumption | unfold Q2R; field; lra]. }
  intros H Ht; destruct (Parts low) as [Hb Ha], (Parts high) as [Hd Hc]; clear Parts.
  assert (Up : 0 <= (t - Q2R low) * IZR (Zpos (Qden low))) by (apply Rmult_le_pos; lra).
  assert (Down : 0 < (Q2R high - t) * IZR (Zpos (Qden high))) by (apply Rmult_lt_0_compat; lra).
  destruct (quotient ((t - Q2R low) * IZR (Zpos (Qden low))) _ Down) as [s Hs].
  assert (Sign : 0 <= s) by (apply (Rmult_le_reg_r _ _ _ Down); lra).
  refine (substitute_sound p _ _ s t _ _ (all_nonnegative_sound _ _ H Sign)); cbn [eval].
  - pose proof (Rmult_le_pos _ _ Sign (Rlt_le _ _ Hd)); lra.
  - rewrite Ha, Hc; lra.
Qed.

Fixpoint nonnegative (p : list Z) (low : Q) (ends : list Q) : bool :=
  match ends with
  | [] => Qle_bool one low && Qle_bool zero (value p low)
  | high :: ends => all_nonnegative (on_interval p low high) && nonnegative p high ends
  end.

Lemma nonnegative_sound p ends t : forall low,
  nonnegative p low ends = true -> Q2R low <= t <= 1 -> 0 <= eval p t.
Proof.
  induction ends as [|high ends IH]; intros low H Ht; apply andb_prop in H; destruct H as [H1 H2].
  - apply at_most_sound in H1, H2; to_reals; replace t with (Q2R low) by lra; exact H2.
  - destruct (Rlt_dec t (Q2R high)); [apply (on_interval_sound _ _ _ _ H1) | apply (IH _ H2)]; lra.
Qed.

(** A polynomial with a nonnegative second derivative lies above its tangents. *)

Lemma mean_value p x y : x <= y ->
  exists c, x <= c <= y /\ eval p y - eval p x = eval (derive p) c * (y - x).
Proof.
  intros [Less | ->]; [| exists y; lra].
  destruct (MVT_cor2 (eval p) (eval (derive p)) x y Less) as [c [E Hc]].
  - intros; apply eval_derive.
  - exists c; lra.
Qed.

Lemma above_tangent p :
  (forall t, 0 <= t <= 1 -> 0 <= eval (derive (derive p)) t) ->
  forall x y, 0 <= x <= 1 -> 0 <= y <= 1 ->
  eval p x + eval (derive p) x * (y - x) <= eval p y.
Proof.
  intros Convex x y Hx Hy.
  assert (Rising : forall u v, 0 <= u -> u <= v -> v <= 1 ->
                   eval (derive p) u <= eval (derive p) v).
  { intros u v Hu Huv Hv; destruct (mean_value (derive p) u v Huv) as [c [Hc E]].
    assert (0 <= eval (derive (derive p)) c) by (apply Convex; lra); nra. }
  destruct (Rle_dec x y).
  - destruct (mean_value p x y) as [c [Hc E]]; [lra |].
    assert (eval (derive p) x <= eval (derive p) c) by (apply Rising; lra); nra.
  - destruct (mean_value p y x) as [c [Hc E]]; [lra |].
    assert (eval (derive p) c <= eval (derive p) x) by (apply Rising; lra); nra.
Qed.

(** From rational coefficients to integers over one denominator. *)

Definition real (c : Q) : R :=
  match Qden c with 1%positive => IZR (Qnum c) | d => IZR (Qnum c) * / IZR (Zpos d) end.

Fixpoint polynomial (p : list Q) (t : R) : R :=
  match p with [] => 0 | c :: p => real c + t * polynomial p t end.

Fixpoint cleared (d : positive) (p : list Q) (q : list Z) : bool :=
  match p, q with
  | [], [] => true
  | c :: p, z :: q => Qeq_bool (c * inject_Z (Zpos d)) (inject_Z z) && cleared d p q
  | _, _ => false
  end.

Definition represents (A : R -> R) (p : list Z) (d : positive) : Prop :=
  forall t, eval p t = IZR (Zpos d) * A t.

Lemma cleared_sound A p q d :
  (forall t, A t = polynomial p t) -> cleared d p q = true -> represents A q d.
Proof.
  intros E H t; rewrite E; clear E; revert q H.
  induction p as [|c p IH]; intros [|z q] H; try discriminate H; [simpl; ring |].
  apply andb_prop in H; destruct H as [Hc Hp]; apply Qeq_bool_eq, Qeq_eqR in Hc; to_reals.
  assert (Same : real c = Q2R c).
  { unfold real, Q2R; destruct (Qden c); [reflexivity | reflexivity | field]. }
  simpl; rewrite (IH _ Hp), <- Hc, Same; ring.
Qed.

(** The test for "yes", on p = d A: the values and slopes at the ends, and
    k p'' = root^2 rest with rest nonnegative. *)

Definition accepts p d (k : positive) (root rest : list Z) (ends : list Q) : bool :=
  let d := inject_Z (Zpos d) in
  Qeq_bool (value p zero) d && Qeq_bool (value p one) d
  && Qle_bool (- d) (value (derive p) zero) && Qle_bool (value (derive p) one) d
  && equal (scale (Zpos k) (derive (derive p))) (mul (mul root root) rest)
  && nonnegative rest zero ends.

Theorem accepts_sound A p d k root rest ends :
  represents A p d -> accepts p d k root rest ends = true -> pickands A.
Proof.
  intros E H; unfold accepts in H; rewrite !andb_true_iff in H.
  destruct H as [[[[[At0 At1] Slope0] Slope1] Factors] Rest].
  assert (Hd : 0 < IZR (Zpos d)) by now apply IZR_lt.
  assert (Convex : forall t, 0 <= t <= 1 -> 0 <= eval (derive (derive p)) t).
  { intros t Ht; apply (equal_sound _ _ t) in Factors.
    rewrite eval_scale, !eval_mul in Factors.
    apply (Rmult_le_reg_l (IZR (Zpos k))); [now apply IZR_lt |].
    rewrite Rmult_0_r, Factors.
    apply Rmult_le_pos; [apply Rle_0_sqr | apply (nonnegative_sound _ _ _ _ Rest)].
    rewrite Q2R_integer; exact Ht. }
  pose proof (above_tangent p Convex) as Tangent; clear Convex Factors Rest.
  assert (Chords : forall x y w, 0 <= x <= 1 -> 0 <= y <= 1 -> 0 <= w <= 1 ->
                   A (w * x + (1 - w) * y) <= w * A x + (1 - w) * A y).
  { intros x y w Hx Hy Hw.
    assert (Hz : 0 <= w * x + (1 - w) * y <= 1) by (split; nra).
    pose proof (Rmult_le_compat_l w _ _ ltac:(lra) (Tangent _ x Hz Hx)) as Left.
    pose proof (Rmult_le_compat_l (1 - w) _ _ ltac:(lra) (Tangent _ y Hz Hy)) as Right.
    rewrite !E in Left, Right; apply (Rmult_le_reg_l _ _ _ Hd); lra. }
  apply Qeq_bool_eq, Qeq_eqR in At0, At1; apply at_most_sound in Slope0, Slope1; to_reals.
  split; [| exact Chords]; intros t Ht; split.
  - pose proof (Tangent 0 t ltac:(lra) Ht) as From0.
    pose proof (Tangent 1 t ltac:(lra) Ht) as From1.
    rewrite (E t) in From0, From1.
    apply Rmax_lub; apply (Rmult_le_reg_l _ _ _ Hd); nra.
  - assert (A0 : A 0 = 1) by (rewrite E in At0; nra).
    assert (A1 : A 1 = 1) by (rewrite E in At1; nra).
    pose proof (Chords 1 0 t ltac:(lra) ltac:(lra) Ht) as Chord.
    replace (t * 1 + (1 - t) * 0) with t in Chord by ring; rewrite A0, A1 in Chord; lra.
Qed.

(** The tests for "no": a point out of bounds, or a midpoint above its chord. *)

Definition inside (x : Q) : bool := Qle_bool zero x && Qle_bool x one.

Lemma inside_sound x : inside x = true -> 0 <= Q2R x <= 1.
Proof.
  intro H; apply andb_prop in H; destruct H as [Low High].
  apply at_most_sound in Low, High; to_reals; lra.
Qed.

Definition out_of_bounds p d (x : Q) : bool :=
  let d := inject_Z (Zpos d) in let v := value p x in
  inside x && negb (Qle_bool (d * x) v && Qle_bool (d * (one - x)) v && Qle_bool v d).

Theorem out_of_bounds_sound A p d x :
  represents A p d -> out_of_bounds p d x = true -> ~ pickands A.
Proof.
  intros E H [Bounds _]; apply andb_prop in H; destruct H as [Hx H].
  assert (Hd : 0 < IZR (Zpos d)) by now apply IZR_lt.
  destruct (Bounds _ (inside_sound _ Hx)) as [Low High].
  pose proof (Rle_trans _ _ _ (Rmax_l _ _) Low).
  pose proof (Rle_trans _ _ _ (Rmax_r _ _) Low).
  rewrite negb_true_iff, !andb_false_iff in H.
  destruct H as [[H | H] | H]; apply above_sound in H; to_reals; rewrite E in H; nra.
Qed.

Definition above_chord p (x m y : Q) : bool :=
  inside x && inside y && Qeq_bool (m + m) (x + y)
  && negb (Qle_bool (inject_Z 2 * value p m) (value p x + value p y)).

Theorem above_chord_sound A p d x m y :
  represents A p d -> above_chord p x m y = true -> ~ pickands A.
Proof.
  intros E H [_ Chords]; unfold above_chord in H; rewrite !andb_true_iff in H.
  destruct H as [[[Hx Hy] Middle] H].
  assert (Hd : 0 < IZR (Zpos d)) by now apply IZR_lt.
  apply negb_true_iff, above_sound in H; apply Qeq_bool_eq, Qeq_eqR in Middle; to_reals.
  specialize (Chords _ _ (1 / 2) (inside_sound _ Hx) (inside_sound _ Hy) ltac:(lra)).
  replace (1 / 2 * Q2R x + (1 - 1 / 2) * Q2R y) with (Q2R m) in Chords by lra.
  rewrite !E in H; nra.
Qed.
