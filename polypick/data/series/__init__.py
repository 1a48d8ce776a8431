"""Dated series: their block maxima, and whether their rows behave as independent draws."""
