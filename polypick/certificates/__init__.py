"""Certificates, their independent checker, and their export. Nothing here searches.

Each kind is one line below. Only `check` is trusted, and it imports nothing from `export`.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from polypick.certificates.check import likelihood, lorentz, lukacs, pickands, region, sign, simplex
from polypick.certificates.check.checker import Kind, register
from polypick.certificates.export import latex
from polypick.certificates.export.coq import polynomials as coq

_MEASURES = "it rests on spectral measures, which Coq's standard library lacks"


def later(module: str, name: str) -> Callable[[Any], Any]:
    """Return a function whose module, and FLINT with it, is loaded only when it is called."""
    return lambda x: getattr(import_module(f"{__name__}.{module}"), name)(x)


register(Kind("pickands", pickands.parse, latex=latex.pickands, coq=coq.pickands))
register(Kind("lorentz", lorentz.parse, latex=latex.lorentz, coq=coq.lorentz))
register(
    Kind(
        "lorentz-steps",
        later("check.lorentz_steps", "parse"),
        latex=later("export.steps_latex", "lorentz_steps"),
        why_not="it rests on a decomposition into cells with algebraic ends",
    )
)
register(Kind("lukacs", lukacs.parse, latex=latex.lukacs, coq=coq.lukacs))
register(Kind("nonnegative", sign.parse, latex=latex.sign, coq=coq.sign))
register(
    Kind(
        "likelihood",
        likelihood.parse,
        latex=later("export.likelihood_latex", "likelihood"),
        why_not="it is a long computation in ball arithmetic",
    )
)
register(
    Kind("simplex", simplex.parse, why_not="it is a long list of coefficients in several variables")
)
register(
    Kind(
        "family-likelihood",
        later("check.family_likelihood.proof", "parse"),
        latex=later("export.family_likelihood_latex", "family_likelihood"),
        why_not="it is a long computation in ball arithmetic",
    )
)
register(
    Kind(
        "closed-form",
        later("check.closed_form.proof", "parse"),
        latex=later("export.closed_form_latex", "closed_form"),
        coq=later("export.coq.formulas", "closed_form"),
    )
)
register(
    Kind(
        "statement",
        later("check.statements.proof", "parse"),
        latex=later("export.statement_latex", "statement"),
        why_not=_MEASURES,
    )
)
register(
    Kind(
        "range",
        later("check.statements.ranges", "parse"),
        latex=later("export.statement_latex", "extremes"),
        why_not=_MEASURES,
    )
)
register(
    Kind(
        "region",
        region.parse,
        latex=later("export.region_latex", "region"),
        coq=later("export.coq.regions", "region"),
    )
)
register(
    Kind(
        "simplex-lorentz",
        later("check.simplex_lorentz.proof", "parse"),
        latex=later("export.simplex_lorentz_latex", "simplex_lorentz"),
        why_not="the lemmas of our Coq exports are for one variable",
    )
)
