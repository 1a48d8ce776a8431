"""The rings that formulas expand into, and the exact values of their constants."""
