"""The values of a parameter that give a Pickands function."""
