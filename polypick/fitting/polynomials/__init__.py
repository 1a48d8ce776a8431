"""Maximum likelihood for the two polynomial models."""
