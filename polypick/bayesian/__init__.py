"""Bayesian inference for the submodel."""
