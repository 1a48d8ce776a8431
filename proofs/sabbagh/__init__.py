"""Sabbagh (2019), *Copula Models and Pickands Dependence Functions*."""
