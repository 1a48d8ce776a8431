"""Any bivariate copula, its dependence properties, and Sabbagh's transforms A_C."""

from polypick.models.transform.copula import BivariateCopula
from polypick.models.transform.result import Transform, transform
from polypick.models.transform.verdicts import NotCopulaError

__all__ = ["BivariateCopula", "NotCopulaError", "Transform", "transform"]
