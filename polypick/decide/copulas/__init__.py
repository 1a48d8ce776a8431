"""Sabbagh's A_C in closed form, and exact proofs about copulas given by formulas."""
