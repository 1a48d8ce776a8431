"""Margins and dependence, fitted together."""
