"""Pickands functions and their copulas."""
