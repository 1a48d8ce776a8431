"""Marcon (2016), Non-Parametric Inference and Simulation in Extreme Value Theory."""
