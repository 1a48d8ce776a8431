"""Maximum likelihood for families, for GEV margins, and for both together."""
