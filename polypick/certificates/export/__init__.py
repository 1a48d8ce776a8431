"""Checked certificates as LaTeX and as Coq."""
