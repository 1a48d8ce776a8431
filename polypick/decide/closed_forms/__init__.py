"""Whether a closed form is a Pickands function. This searches; the trusted checker decides."""
