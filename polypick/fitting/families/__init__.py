"""Maximum likelihood for parametric families."""
