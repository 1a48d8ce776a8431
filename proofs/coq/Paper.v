(* Every statement, with its proof. A reader needs only Statements.v and MoreStatements.v, and
   the axioms that the last line prints. *)
From Polypick Require Import Corollaries Ellipsoids Lorentz Approximation.

(* Statements.v *)

Theorem prop_3_2_holds : prop_3_2. Proof. exact proposition_3_2. Qed.
Theorem lemma_3_3_holds : lemma_3_3. Proof. exact lemma_3_3_proof. Qed.
Theorem lukacs_odd_holds : lukacs_odd. Proof. exact lukacs_odd_proof. Qed.
Theorem lukacs_even_holds : lukacs_even. Proof. exact lukacs_even_proof. Qed.
Theorem lemma_3_4_odd_holds : lemma_3_4_odd. Proof. exact lemma_3_4_odd_proof. Qed.
Theorem lemma_3_4_even_holds : lemma_3_4_even. Proof. exact lemma_3_4_even_proof. Qed.
Theorem thm_3_5_holds : thm_3_5. Proof. exact theorem_3_5. Qed.
Theorem thm_3_6_odd_holds : thm_3_6_odd. Proof. exact theorem_3_6_odd. Qed.
Theorem thm_3_6_even_holds : thm_3_6_even. Proof. exact theorem_3_6_even. Qed.
Theorem lemma_4_1_holds : lemma_4_1. Proof. exact lemma_4_1_proof. Qed.
Theorem prop_4_2_holds : prop_4_2. Proof. exact proposition_4_2. Qed.
Theorem thm_4_3_holds : thm_4_3. Proof. exact theorem_4_3. Qed.
Theorem thm_4_4_nested_holds : thm_4_4_nested. Proof. exact theorem_4_4_nested. Qed.
Theorem thm_4_4_gap_holds : thm_4_4_gap. Proof. exact theorem_4_4_gap. Qed.
Theorem lorentz_formula_holds : lorentz_formula. Proof. exact lorentz_formula_proof. Qed.
Theorem thm_5_1_holds : thm_5_1. Proof. exact theorem_5_1. Qed.
Theorem prop_5_2_tau1_holds : prop_5_2_tau1. Proof. exact proposition_5_2_tau1. Qed.
Theorem prop_5_2_tau2_holds : prop_5_2_tau2. Proof. exact proposition_5_2_tau2. Qed.

(* MoreStatements.v *)

Theorem bernstein_basis_holds : bernstein_basis. Proof. exact bernstein_basis_proof. Qed.
Theorem prop_2_1_holds : prop_2_1. Proof. exact proposition_2_1. Qed.
Theorem prop_2_2_holds : prop_2_2. Proof. exact proposition_2_2. Qed.
Theorem eq_2_1_holds : eq_2_1. Proof. exact equation_2_1. Qed.
Theorem eq_2_2_holds : eq_2_2. Proof. exact equation_2_2. Qed.
Theorem eq_elevation_holds : eq_elevation. Proof. exact equation_elevation. Qed.
Theorem prop_3_2_convex_holds : prop_3_2_convex. Proof. exact pickands_by_coefficients. Qed.
Theorem eq_3_7_holds : eq_3_7. Proof. exact end_slopes. Qed.
Theorem lemma_3_3_converse_holds : lemma_3_3_converse. Proof. exact lemma_3_3_converse_proof. Qed.
Theorem lukacs_constant_holds : lukacs_constant. Proof. exact lukacs_constant_proof. Qed.
Theorem lemma_3_4_constant_holds : lemma_3_4_constant. Proof. exact lemma_3_4_constant_proof. Qed.
Theorem thm_3_5_squares_holds : thm_3_5_squares. Proof. exact theorem_3_5_squares. Qed.
Theorem thm_3_6_ellipsoids_holds : thm_3_6_ellipsoids. Proof. exact theorem_3_6_ellipsoids. Qed.
Theorem lemma_4_1_broken_line_holds : lemma_4_1_broken_line.
Proof. exact lemma_4_1_broken_line_proof. Qed.
Theorem prop_4_2_low_degrees_holds : prop_4_2_low_degrees.
Proof. exact proposition_4_2_low_degrees. Qed.
Theorem eq_4_1_holds : eq_4_1. Proof. exact equation_4_1. Qed.
Theorem quartic_family_holds : quartic_family. Proof. exact quartic_family_proof. Qed.
Theorem eq_4_4_holds : eq_4_4. Proof. exact equation_4_4. Qed.
Theorem quartic_lorentz_holds : quartic_lorentz. Proof. exact quartic_lorentz_proof. Qed.
Theorem thm_5_1_at_1_holds : thm_5_1_at_1. Proof. exact theorem_5_1_at_1. Qed.
Theorem thm_5_1_deviation_holds : thm_5_1_deviation. Proof. exact theorem_5_1_deviation. Qed.
Theorem thm_5_1_mode_holds : thm_5_1_mode. Proof. exact theorem_5_1_mode. Qed.
Theorem eq_5_2_holds : eq_5_2. Proof. exact equation_5_2. Qed.
Theorem prop_5_2_ranges_holds : prop_5_2_ranges. Proof. exact proposition_5_2_ranges. Qed.

Definition everything :=
  (prop_3_2_holds, lemma_3_3_holds, lukacs_odd_holds, lukacs_even_holds, lemma_3_4_odd_holds,
   lemma_3_4_even_holds, thm_3_5_holds, thm_3_6_odd_holds, thm_3_6_even_holds, lemma_4_1_holds,
   prop_4_2_holds, thm_4_3_holds, thm_4_4_nested_holds, thm_4_4_gap_holds, lorentz_formula_holds,
   thm_5_1_holds, prop_5_2_tau1_holds, prop_5_2_tau2_holds, bernstein_basis_holds, prop_2_1_holds,
   prop_2_2_holds, eq_2_1_holds, eq_2_2_holds, eq_elevation_holds, prop_3_2_convex_holds,
   eq_3_7_holds, lemma_3_3_converse_holds, lukacs_constant_holds, lemma_3_4_constant_holds,
   thm_3_5_squares_holds, thm_3_6_ellipsoids_holds, lemma_4_1_broken_line_holds,
   prop_4_2_low_degrees_holds, eq_4_1_holds, quartic_family_holds, eq_4_4_holds,
   quartic_lorentz_holds, thm_5_1_at_1_holds, thm_5_1_deviation_holds, thm_5_1_mode_holds,
   eq_5_2_holds, prop_5_2_ranges_holds).

Print Assumptions everything.
