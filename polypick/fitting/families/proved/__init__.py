"""Proofs about the maximum of a family: its digits, and a bound over its parameters."""
