"""A fitted polynomial refined to any number of digits, with a proof of the local maximum."""
