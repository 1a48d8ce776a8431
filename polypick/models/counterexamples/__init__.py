"""Searching for an exact counterexample to a conjecture."""
