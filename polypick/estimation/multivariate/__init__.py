"""Estimates of A for any number of variables."""
