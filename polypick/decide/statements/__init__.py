"""Statements about every Pickands function of a model, and the ranges of expressions."""
