(* A function on the plane that is large far away, and has no jump down, attains its infimum. *)
From Polypick Require Export Sums.
From Coq Require Import Classical.

(* Bounded sets that shrink with e, and are not empty, come close to one point. *)
Lemma cluster_point (T : R -> R -> Prop) r :
  (forall e, 0 < e -> exists x, T e x) -> (forall e x, T e x -> - r <= x <= r) ->
  (forall d e x, d <= e -> T d x -> T e x) ->
  exists a, forall e, 0 < e -> exists x, T e x /\ a - e < x < a + e.
Proof.
  intros Some Bounded Shrinks. set (E := fun a => forall e, 0 < e -> exists x, T e x /\ a <= x).
  destruct (completeness E) as (a & Upper & Least).
  { exists r. intros a Ea. destruct (Ea 1) as (x & X%Bounded & L); lra. }
  { exists (- r). intros e (x & X)%Some. exists x. split; auto. apply (Bounded e x X). }
  exists a. intros e Pe. apply NNPP; intros None.
  enough (a <= a - e) by lra. apply Least. intros b Eb. apply Rnot_lt_le; intros Close.
  enough (a + e <= a) by lra. apply Upper. intros d Pd.
  destruct (Eb (Rmin d e)) as (x & X & L); [now apply Rmin_pos|]. exists x.
  split; [apply (Shrinks _ _ _ (Rmin_l d e) X)|]. apply Rnot_lt_le; intros Near.
  apply None. exists x. split; [apply (Shrinks _ _ _ (Rmin_r d e) X) | lra].
Qed.

Lemma infimum (f : R -> R -> R) : (forall x y, 0 <= f x y) ->
  exists m, (forall x y, m <= f x y) /\ forall e, 0 < e -> exists x y, f x y < m + e.
Proof.
  intros N. destruct (completeness (fun v => exists x y, v = - f x y)) as (m & Upper & Least).
  { exists 0. intros v (x & y & ->). specialize (N x y). lra. }
  { now exists (- f 0 0), 0, 0. }
  exists (- m). split.
  - intros x y. enough (- f x y <= m) by lra. apply Upper. eauto.
  - intros e Pe. apply NNPP; intros None. enough (m <= m - e) by lra. apply Least.
    intros v (x & y & ->). apply Rnot_lt_le; intros L. apply None. exists x, y. lra.
Qed.

Lemma minimum_attained (f : R -> R -> R) : (forall x y, 0 <= f x y) ->
  (forall v, exists r, forall x y, f x y < v -> x * x + y * y <= r) ->
  (forall a b e, 0 < e -> exists d, 0 < d /\
    forall x y, a - d < x < a + d -> b - d < y < b + d -> f a b - e < f x y) ->
  exists a b, forall x y, f a b <= f x y.
Proof.
  intros N Far NoJump. destruct (infimum f N) as (m & Lower & Near).
  destruct (Far (m + 1)) as [r Disc].
  set (low := fun e x y => f x y < m + e /\ f x y < m + 1).
  assert (Inside : forall e x y, low e x y -> - (r + 1) <= x <= r + 1 /\ - (r + 1) <= y <= r + 1).
  { intros e x y [_ L%Disc]. nra. }
  destruct (cluster_point (fun e x => exists y, low e x y) (r + 1)) as [a A].
  { intros e Pe. destruct (Near (Rmin e 1)) as (x & y & L); [apply Rmin_pos; lra|].
    exists x, y. pose proof (Rmin_l e 1). pose proof (Rmin_r e 1). split; lra. }
  { intros e x [y L%Inside]. tauto. }
  { intros d e x L [y Y]. exists y. unfold low in *. lra. }
  destruct (cluster_point (fun e y => exists x, low e x y /\ a - e < x < a + e) (r + 1)) as [b Bb].
  { intros e (x & [y L] & X)%A. eauto. }
  { intros e y (x & L%Inside & _). tauto. }
  { intros d e y L [x X]. exists x. unfold low in *. lra. }
  exists a, b. intros u v. apply Rle_trans with m; auto. apply Rnot_lt_le; intros L.
  set (e := (f a b - m) / 2). destruct (NoJump a b e) as (d & Pd & Around); [unfold e; lra|].
  destruct (Bb (Rmin d e)) as (y & (x & [Low _] & X) & Y); [apply Rmin_pos; unfold e; lra|].
  pose proof (Rmin_l d e). pose proof (Rmin_r d e).
  specialize (Around x y ltac:(lra) ltac:(lra)). unfold e in *. lra.
Qed.
