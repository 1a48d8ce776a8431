"""Tests of hypotheses about the dependence between two columns."""
