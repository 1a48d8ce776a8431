"""Exceedance probabilities, return periods and return-level curves of a model."""
