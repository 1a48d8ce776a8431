Definition convex (A : R -> R) := forall x y w, 0 <= x <= 1 -> 0 <= y <= 1 -> 0 <= w <= 1 ->
  A (w * x + (1 - w) * y) <= w * A x + (1 - w) * A y.

Definition pickands (A : R -> R) :=
  (forall t, 0 <= t <= 1 -> Rmax t (1 - t) <= A t <= 1) /\ convex A.

Definition nonnegative (h : R -> R) := forall t, 0 <= t <= 1 -> 0 <= h t.

Definition derivative (f f' : R -> R) := forall t, derivable_pt_lim f t (f' t).

Definition second (A h : R -> R) := exists A', derivative A A' /\ derivative A' h.

Definition basis (m k : nat) (t : R) := C m k * t ^ k * (1 - t) ^ (m - k).

Definition bernstein (m : nat) (c : nat -> R) (t : R) := sum_f_R0 (fun k => c k * basis m k t) m.

Definition nonnegative_at (m : nat) (h : R -> R) :=
  exists c, (forall k, (k <= m)%nat -> 0 <= c k) /\ forall t, h t = bernstein m c t.

Definition lorentz_degree (h : R -> R) (r : nat) :=
  nonnegative_at r h /\ forall m, (m < r)%nat -> ~ nonnegative_at m h.

Definition approximation (m : nat) (A : R -> R) := bernstein m (fun k => A (INR k / INR m)).

Definition submodel (m : nat) (A : R -> R) :=
  exists A0, pickands A0 /\ forall t, A t = approximation m A0 t.
