(* What the claims of `polypick verify` say beyond Statements.v, in its definitions.
   An integral of a polynomial is stated through any of its primitives. *)
From Polypick Require Export Statements.
From Coq Require Import Reals.
Open Scope R_scope.

(* Section 2 *)

Definition bernstein_basis := forall m p, polynomial m p ->
  exists c, (forall t, p t = bernstein m c t) /\
  forall d, (forall t, p t = bernstein m d t) -> forall k, (k <= m)%nat -> d k = c k.

(* The chance that a binomial count of m trials is above k. *)
Definition above (m k : nat) := bernstein m (fun j => if (k <? j)%nat then 1 else 0).

Definition prop_2_1_derivative := forall m k, (k <= m + 1)%nat ->
  derivative (basis (m + 1) k) (fun t => INR (m + 1) *
    ((if (k =? 0)%nat then 0 else basis m (k - 1) t) - (if (k <=? m)%nat then basis m k t else 0))).

Definition prop_2_1_product := forall m n i j t, (i <= m)%nat -> (j <= n)%nat ->
  basis m i t * basis n j t = C m i * C n j / C (m + n) (i + j) * basis (m + n) (i + j) t.

Definition prop_2_1_integral := forall m k F, (k <= m)%nat -> derivative F (basis m k) ->
  (forall t, F t - F 0 = above (m + 1) k t / INR (m + 1)) /\ F 1 - F 0 = 1 / INR (m + 1).

Definition prop_2_1 := prop_2_1_derivative /\ prop_2_1_product /\ prop_2_1_integral.

Definition prop_2_2_derivatives := forall m c,
  derivative (bernstein (m + 1) c) (bernstein m (fun k => INR (m + 1) * (c (k + 1)%nat - c k))) /\
  second (bernstein (m + 2) c)
    (bernstein m (fun k => INR ((m + 2) * (m + 1)) * (c (k + 2)%nat - 2 * c (k + 1)%nat + c k))).

Definition prop_2_2_integrals := forall m n i j F t, (i <= m)%nat -> (j <= n)%nat ->
  derivative F (fun t => basis m i t * basis n j t) ->
  let whole := C m i * C n j / (C (m + n) (i + j) * INR (m + n + 1)) in
  F t - F 0 = whole * above (m + n + 1) (i + j) t /\
  F 1 - F t = whole * (1 - above (m + n + 1) (i + j) t).

Definition prop_2_2 := prop_2_2_derivatives /\ prop_2_2_integrals.

(* [bernstein m f t] is the mean of f at a binomial count of m trials with the chance t. *)
Definition eq_2_1 := forall m f t,
  bernstein (m + 1) f t = t * bernstein m (fun k => f (k + 1)%nat) t + (1 - t) * bernstein m f t.

Definition eq_2_2 := forall m f t,
  bernstein (m + 1) (fun k => INR k * f k) t =
    INR (m + 1) * t * bernstein m (fun k => f (k + 1)%nat) t /\
  bernstein (m + 1) (fun k => INR (m + 1 - k) * f k) t = INR (m + 1) * (1 - t) * bernstein m f t.

Definition eq_elevation := forall m c t, bernstein m c t =
  bernstein (m + 1) (fun j => (INR j * c (j - 1)%nat + INR (m + 1 - j) * c j) / INR (m + 1)) t.

(* Section 3 *)

Definition prop_3_2_convex := forall m c, (1 <= m)%nat ->
  (pickands (bernstein m c) <-> end_conditions m c /\ convex (bernstein m c)).

Definition eq_3_7 := forall m c A A', from_h m c A -> derivative A A' ->
  - A' 0 = left_sum m c /\ A' 1 = right_sum m c.

(* Each h has an A, which Lemma 3.3 shows to be the only one, and A gives the coefficients back. *)
Definition lemma_3_3_converse := forall m c, (exists A, from_h m c A) /\
  forall a k, from_h m c (bernstein (m + 2) a) -> (k <= m)%nat ->
  c k = INR ((m + 2) * (m + 1)) * (a (k + 2)%nat - 2 * a (k + 1)%nat + a k).

Definition lukacs_constant := forall h, polynomial 0 h ->
  (nonnegative h <-> exists P, polynomial 0 P /\ forall t, h t = P t ^ 2).

Definition lemma_3_4_constant := forall p t, bernstein 0 p t ^ 2 = bernstein 0 (square 0 p) t.

(* The coefficients c are those that Lemma 3.4 gives for p and q. *)
Definition of_squares (m : nat) (p q c : nat -> R) := forall k, (k <= m)%nat ->
  let n := Nat.div2 m in
  c k = if Nat.odd m then (INR k * square n p (k - 1) + INR (m - k) * square n q k) / INR m
        else if (m =? 0)%nat then square 0 p k
        else square n p k + INR (k * (m - k)) / INR (m * (m - 1)) * square (n - 1) q (k - 1).

Definition thm_3_5_squares := forall m c,
  (exists A, polynomial (m + 2) A /\ pickands A /\ second A (bernstein m c)) <->
  (exists p q, of_squares m p q c) /\ left_sum m c <= 1 /\ right_sum m c <= 1.

Definition gram (n : nat) (M : nat -> nat -> R) (p : nat -> R) :=
  sum_f_R0 (fun i => sum_f_R0 (fun j => M i j * p i * p j) n) n.

(* Each sum is a quadratic form in the coefficients of P and Q, and positive unless all are 0. *)
Definition definite (m : nat) (sum : nat -> (nat -> R) -> R) :=
  exists M N, forall p q c, of_squares m p q c ->
  sum m c = gram (Nat.div2 m) M p + gram (Nat.div2 (m - 1)) N q /\
  ((exists k, (2 * k <= m)%nat /\ p k <> 0 \/ (2 * k < m)%nat /\ q k <> 0) -> 0 < sum m c).

Definition thm_3_6_ellipsoids := forall m, definite m left_sum /\ definite m right_sum.

(* Section 4 *)

Definition broken_line (m : nat) (c : nat -> R) (L : R -> R) := forall k w, (k < m)%nat ->
  0 <= w <= 1 -> L ((INR k + w) / INR m) = (1 - w) * c k + w * c (k + 1)%nat.

Definition lemma_4_1_broken_line := forall m c L, (1 <= m)%nat -> broken_line m c L ->
  (submodel m (bernstein m c) <-> pickands L).

Definition prop_4_2_low_degrees := forall m A, (1 <= m <= 3)%nat ->
  polynomial m A -> pickands A -> submodel m A.

Definition quartic (a b t : R) := 1 - a * (t * (1 - t)) * (1 - b * (t * (1 - t))).

Definition eq_4_1 := polynomial 4 (quartic 1 2) /\ pickands (quartic 1 2) /\
  forall m, (1 <= m)%nat -> ~ submodel m (quartic 1 2).

Definition quartic_family := forall a b, 0 < a ->
  (pickands (quartic a b) <-> a <= 1 /\ -1 <= b <= 2) /\
  (submodel 4 (quartic a b) <-> a <= 1 /\ -1 <= b <= 1 / 2).

Definition eq_4_4 := forall a b m, (2 <= m)%nat -> second (quartic a b)
  (bernstein m (fun k => 2 * a * (1 + b - 6 * b * INR (k * (m - k)) / INR (m * (m - 1))))).

Definition quartic_lorentz := forall a b h, 0 < a -> second (quartic a b) h ->
  (-1 <= b < 0 -> lorentz_degree h 2) /\
  forall j, 0 < b < 2 -> INR j - 1 < (1 + b) / (2 - b) <= INR j ->
  lorentz_degree h (Nat.max 2 (2 * j - 1)).

(* Section 5. In each, j is the floor of mt. At t = 1 the chance of j is 0. *)

Definition thm_5_1_at_1 := forall m A, (1 <= m)%nat -> approximation m A 1 = A 1.

Definition thm_5_1_deviation := forall m t, (1 <= m)%nat -> 0 <= t <= 1 ->
  let deviation := bernstein m (fun k => Rabs (INR k / INR m - t)) t in
  deviation <= sqrt (t * (1 - t) / INR m) /\
  forall j, INR j <= INR m * t < INR j + 1 -> deviation = 2 * t * (1 - t) * basis (m - 1) j t.

Definition thm_5_1_mode := forall m t j, (1 <= m)%nat -> 0 <= t < 1 ->
  INR j <= INR m * t < INR j + 1 -> basis (m - 1) (Nat.div2 m) t <= basis (m - 1) j t.

Definition comonotone (t : R) := Rmax t (1 - t).

Definition eq_5_2 := forall m t, (1 <= m)%nat -> 0 <= t <= 1 ->
  let error := approximation m comonotone t - comonotone t in
  let bound := (1 - comonotone t) * basis (m - 1) (Nat.div2 m) t in
  error <= bound /\ (t = 1 / 2 -> error = bound).

Definition tau1 (A : R -> R) (x : R) := x = 2 * (1 - A (1 / 2)).
Definition tau2 (A : R -> R) (x : R) := exists F, derivative F A /\ x = 4 * (1 - (F 1 - F 0)).

(* The values on the submodel fill [0, top], and the comonotone function's approximation has top. *)
Definition fills (m : nat) (tau : (R -> R) -> R -> Prop) (top : R) :=
  tau (approximation m comonotone) top /\
  forall x, (exists A, submodel m A /\ tau A x) <-> 0 <= x <= top.

Definition prop_5_2_ranges := forall m, (1 <= m)%nat ->
  fills m tau1 (1 - basis (m - 1) (Nat.div2 m) (1 / 2)) /\
  fills m tau2 (INR (Nat.div2 m) / (INR (Nat.div2 m) + 1 / 2)).
