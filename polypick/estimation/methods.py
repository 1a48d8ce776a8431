"""The table of raw estimators. The command's help reads it, so it must not load NumPy."""

from typing import NamedTuple


class Method(NamedTuple):
    """A raw estimator of A."""

    title: str
    function: str
    """As "module:name". It takes rows of −log u and `corrected`, and returns a `Curve`."""
    is_correctable: bool = False
    """Whether it can miss 1 at the vertices, and so heeds `corrected`."""


_CLASSICAL = "polypick.estimation.classical"
ESTIMATORS = {
    "pickands": Method("Pickands estimate", f"{_CLASSICAL}:pickands", is_correctable=True),
    "cfg": Method("CFG estimate", f"{_CLASSICAL}:cfg", is_correctable=True),
    "cfg-opt": Method("Optimally corrected CFG estimate", f"{_CLASSICAL}:optimal_cfg"),
    "hall-tajvidi": Method("Hall-Tajvidi estimate", f"{_CLASSICAL}:hall_tajvidi"),
    "madogram": Method("Madogram estimate", f"{_CLASSICAL}:madogram", is_correctable=True),
}
REGRESSION = "regression"
"""The one method that fits a polynomial to the data directly, and so has a degree of its own."""


def method_titles() -> dict[str, str]:
    """Return the title of every method that `estimate` takes, by its name."""
    titles = {name: method.title for name, method in ESTIMATORS.items()}
    return titles | {REGRESSION: "Regression on the A-plot"}
