"""The criteria that compare fits."""

from math import log

from polypick.errors import InputError

CRITERIA = ("aic", "bic", "cv")
RANK_CAVEAT = "On ranks this is a pseudo-likelihood, so AIC and BIC are only guides."


def aic(parameters: int, loglik: float) -> float:
    """Return Akaike's criterion. A polynomial has degree − 1 parameters, the coefficients of h."""
    return 2 * parameters - 2 * loglik


def bic(parameters: int, loglik: float, n: int) -> float:
    """Return Schwarz's criterion for n rows."""
    return log(n) * parameters - 2 * loglik


def check_criterion(criterion: str) -> None:
    """Refuse an unknown criterion."""
    if not isinstance(criterion, str) or criterion not in CRITERIA:
        raise InputError(f"criterion must be one of {', '.join(CRITERIA)}, not {criterion!r:.40}")
