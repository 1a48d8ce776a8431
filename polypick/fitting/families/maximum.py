"""The maximum of a family's likelihood."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf, log
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.caching import cached_property
from polypick.fitting.families.coordinates import Coordinates
from polypick.fitting.polynomials.maximum import sorted_rows
from polypick.models import hooks
from polypick.models.censoring import pooled
from polypick.models.pickands import Pickands
from polypick.numerics.box_ascent import Many, Objective, Peak, climb
from polypick.numerics.constrained_ascent import climb_within

# Independence scores 0, and around it a likelihood can be too flat to show the way up.
_NEAR_INDEPENDENCE = 1e-3
_CLIMBS = 4
_BLOCK_NUMBERS = 60_000
_ASYMMETRY = ("psi1", "psi2")
# A coordinate this far out puts its parameter within 10⁻⁵ of an end that it cannot take.
_EDGE = 12
# A peak of h that falls twentyfold within this distance in logit t must hold so many rows.
_NARROW, _FEWEST_IN_PEAK = 0.25, 5
# On rows that all lie on one curve, only a family that can put mass there passes this mean.
_SINGULAR_LOG_DENSITY = 3.0
_PERFECT = "the columns are perfectly dependent, so the likelihood grows without bound"


@dataclass(frozen=True)
class FamilyMaximum:
    """The best regular local maximum found, or else the reason that there is none."""

    space: Coordinates
    point: Floats = field(compare=False)
    loglik: float
    converged: bool
    degenerate: str | None = None
    """Why this is no maximum worth the name; None for a regular one."""

    @cached_property
    def _member(self) -> tuple[list[float], Pickands]:
        return self.space.member(self.point)

    @property
    def pickands(self) -> Pickands:
        """The model, with exact parameters that have been checked."""
        return self._member[1]

    @property
    def parameters(self) -> dict[str, float]:
        """The estimates by name."""
        return self.space.estimates(self._member[0])

    @property
    def is_informative(self) -> bool:
        """Whether this is a regular maximum away from independence."""
        return not self.degenerate and self.loglik > _NEAR_INDEPENDENCE

    @property
    def standing(self) -> int:
        """A regular maximum outranks a degenerate one, unless the dependence is perfect."""
        return 2 if self.degenerate == _PERFECT else int(not self.degenerate)


def maximise_family(
    exponentials: Floats, space: Coordinates, start: Sequence[Any] | None = None
) -> FamilyMaximum:
    """Return the highest regular maximum over rows of (−log u, −log v), whatever their order.

    `start` holds parameters near the answer. The family's own starts are then tried only if that
    one leads to nothing regular, or to independence.
    """
    rows = sorted_rows(pooled(exponentials))
    f, many, ceiling = objective(space, rows), objectives(space, rows), _ceiling(rows)

    def from_point(point: Floats) -> FamilyMaximum:
        peak = _ascend(f, many, space, point, ceiling)
        if peak.value < _NEAR_INDEPENDENCE:
            peak = _onto_face(f, peak, space)
        return FamilyMaximum(space, *peak, degeneracy(space, peak, rows))

    with np.errstate(all="ignore"):
        found = [] if start is None else [from_point(space.point(start))]
        if not (found and found[0].converged and found[0].is_informative):
            enough = 1 if len(space.axes) == 1 and not space.is_held else _CLIMBS
            starts = np.array([*map(space.point, space.start_values)])
            for point in starts[np.argsort(-many(starts), kind="stable")]:
                found.append(from_point(point))
                if sum(m.is_informative for m in found) >= enough:
                    break
        if _is_asymmetric(space):
            symmetric = _symmetric_peak(many, space, ceiling)
            if all(m.degenerate or m.loglik < symmetric.value for m in found):
                found.append(from_point(symmetric.point))
            # A maximum below the family's own symmetric members is no answer.
            found = [m for m in found if m.degenerate or m.loglik > symmetric.value - 1e-6] or found
    return max(found, key=lambda m: (m.standing, m.loglik + 1e-6 * m.converged))


def _is_asymmetric(space: Coordinates) -> bool:
    """Return whether the last two parameters make a smaller family asymmetric, as they leave 1."""
    is_named = space.names[1:][-2:] == _ASYMMETRY and not space.constraints
    return is_named and all(x.high == 1 for x in space.axes[-2:])


def _symmetric_peak(many: Many, space: Coordinates, ceiling: float) -> Peak:
    """Return the maximum with both asymmetry parameters held at 1."""

    def held(points: Floats) -> Floats:
        return many(np.hstack([points, np.ones((len(points), 2))]))

    starts = np.array([space.point(values)[:-2] for values in space.start_values])
    start = starts[held(starts).argmax()]
    low, high = space.box
    peak = climb(held, start, low[:-2], high[:-2], ceiling)
    return peak._replace(point=np.append(peak.point, (1, 1)))


def _ascend(f: Objective, many: Many, space: Coordinates, start: Floats, ceiling: float) -> Peak:
    """Return the local maximum above `start`, within the box and the family's constraints."""
    if space.constraints and f(start) > -inf:
        end, converged = climb_within(f, start, space.box, space.slacks)
        start = space.point(space.member(end)[0])
        if space.pressing(start).any():
            return Peak(start, f(start), converged)
    return climb(many, start, *space.box, ceiling)


def objectives(space: Coordinates, rows: Floats) -> Many:
    """Return the log-likelihood as a function of several points, −∞ where floats fail."""
    rows = pooled(rows)

    def logliks(points: Floats) -> Floats:
        step = max(_BLOCK_NUMBERS // len(rows), 1)
        if len(points) > step:
            return np.concatenate([logliks(points[i:][:step]) for i in range(0, len(points), step)])
        totals = space.log_densities(points, rows).sum(axis=1)
        return np.where(totals < inf, totals, -inf)

    return logliks


def objective(space: Coordinates, rows: Floats) -> Objective:
    """Return the log-likelihood as a function of one point."""
    many = objectives(space, rows)
    return lambda point: many(point[None]).item()


def degeneracy(space: Coordinates, peak: Peak, rows: Floats) -> str | None:
    """Return why a peak of the likelihood is no regular maximum, or None."""
    if peak.value == -inf:
        return "the likelihood underflows at every start"
    if peak.value < _NEAR_INDEPENDENCE:
        return None
    if peak.value > _ceiling(rows):
        return _PERFECT
    if len(peak.point) <= 1:
        return None
    if not peak.converged and (far := space.names_of(np.abs(peak.point) > _EDGE)):
        return f"the likelihood keeps rising as {' and '.join(far)} runs to the edge of the family"
    if not len(rows := rows[(rows > 0).all(axis=1)]):
        return None
    A, logits = space.rough(peak.point), np.log(rows[:, 1] / rows[:, 0])
    heights = _log_spectral(A, logits)
    top = heights.argmax()
    if (_log_spectral(A, logits[top] + [-_NARROW, _NARROW]) > heights[top] - log(20)).any():
        return None
    held = logits[heights > heights[top] - log(100)]
    if len(held) >= _FEWEST_IN_PEAK and np.ptp(held) > 1e-12:
        return None
    return "the likelihood grows without bound as a kink of A forms through single observations"


def _ceiling(rows: Floats) -> float:
    """Return the log-likelihood past which perfect dependence explains the fit."""
    ratios = np.abs(rows[:, 1] / rows[:, 0])
    return _SINGULAR_LOG_DENSITY * len(rows) if ratios.max() < ratios.min() * (1 + 1e-12) else inf


def _onto_face(f: Objective, peak: Peak, space: Coordinates) -> Peak:
    """Return the first point straight across on the boundary that is as high, or else the peak."""
    for i, end in space.faces():
        point = peak.point.copy()
        point[i] = end
        if (value := f(point)) >= peak.value - 1e-12:
            return Peak(point, value, peak.converged)
    return peak


def _log_spectral(A: Pickands, logits: Floats) -> Floats:
    """Return the log of the spectral density on the scale of logit t."""
    t, r = 1 / (1 + np.exp(-logits)), 1 / (1 + np.exp(logits))
    return hooks.log_h(A, t, r) + np.log(t * r)
