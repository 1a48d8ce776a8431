"""Maximum likelihood, and the proofs of its maxima."""
