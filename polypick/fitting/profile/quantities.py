"""What can be profiled: parameters, the measures of A(1/2), and any function of the model."""

from collections.abc import Callable, Sequence
from functools import partial
from math import inf

from polypick.arrays import Floats
from polypick.data.holds import Holds, pair_of
from polypick.data.margins import Distributions
from polypick.errors import InputError
from polypick.fitting.chart import Quantity
from polypick.fitting.joint.likelihood import JointLikelihood

Target = Callable[[JointLikelihood], Quantity]
"""A quantity in each chart of a space."""
OfModel = Callable[[Callable[[float], float], Distributions], float]

MEASURES = {"extremal_coefficient": (0, 2), "tail_dependence": (2, -2), "tau1": (2, -2)}
"""Each is the first number, plus the second times A(1/2)."""


def of_model(
    function: OfModel,
    low: float = -inf,
    high: float = inf,
    shown: Callable[[float], float] = float,
    *,
    uses_margins: bool = True,
) -> Target:
    """Return the target of a smooth function of A and the margins. The rest is as in `Quantity`."""

    def target(likelihood: JointLikelihood) -> Quantity:
        chart, margins = likelihood.chart, likelihood.margins if uses_margins else None

        def value(point: Floats) -> float:
            dependence, rest = likelihood.split(point)
            laws = margins.distributions(rest) if margins else None
            return function(chart.sketch(dependence), laws)

        own, others = range(chart.size), range(chart.size, likelihood.size) if margins else ()
        if chart.is_linear:
            return Quantity(value, others, low, high, shown, straight=own)
        return Quantity(value, [*own, *others], low, high, shown)

    return target


def named(name: str, own: Sequence[str], of_margins: Sequence[str]) -> Target:
    """Return the target of a name that `checked_names` has passed."""
    if name in of_margins:
        return partial(_of_margin, name)
    if name in own:
        return partial(_of_dependence, name)
    base, weight = MEASURES[name]
    low, high = sorted((base + weight / 2, base + weight))
    return of_model(lambda A, _: base + weight * A(0.5), low, high, uses_margins=False)


def checked_names(
    asked: Sequence[str], own: Sequence[str], of_margins: Sequence[str], holds: Holds, joint: bool
) -> dict[str, str]:
    """Return for each name to report the parameter or measure that it stands for, or refuse."""
    every, found = (*own, *of_margins), dict[str, str]()
    for name in (name.replace("-", "_") for name in asked):
        if name in every or name in MEASURES:
            found[name] = name
        elif pair := pair_of(name, every):
            found |= {name: pair[0]} if name in holds.shared else {x: x for x in pair}
        else:
            listed = [*own[:2], "…", own[-1], *of_margins] if len(own) > 8 else every
            raise InputError(
                f"there is no {name!r:.40} to profile; choose from "
                f"{', '.join([*listed, *MEASURES])}"
            )
    for name in found.values():
        if name in dict(holds.fixed):
            raise InputError(f"{name} is fixed, so it has no profile")
        if name in of_margins and not joint:
            raise InputError(f"the profile of {name} needs a joint fit: add --joint (joint=True)")
    return found


def _of_margin(name: str, likelihood: JointLikelihood) -> Quantity:
    assert likelihood.margins
    place, low, high, shown = likelihood.margins.coordinate(name)
    i = likelihood.chart.size + place
    return Quantity(lambda point: point[i], (), low, high, shown, straight=[i])


def _of_dependence(name: str, likelihood: JointLikelihood) -> Quantity:
    own = likelihood.chart.quantity(name)
    return own._replace(value=lambda point: own.value(likelihood.split(point)[0]))
