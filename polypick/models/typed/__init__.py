"""Families that the user types: a formula, and conditions on its parameters."""
