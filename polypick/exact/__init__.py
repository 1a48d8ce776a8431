"""Exact arithmetic on polynomials: no float decides anything here."""
