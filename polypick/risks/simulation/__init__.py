"""Draws from a model or a fit, and simulated probabilities of failure regions."""
