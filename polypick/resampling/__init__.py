"""Resampling schemes and bands, in any dimension."""
