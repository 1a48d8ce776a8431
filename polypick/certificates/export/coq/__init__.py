"""Checked certificates as Coq proofs. Each .v file here holds lemmas that an export copies."""
