"""Nonparametric estimators of A, and their repair into valid models."""
