"""Exact verdicts: no float decides anything here."""
