"""The trusted check of a bound on the likelihood of a family with a closed form."""
