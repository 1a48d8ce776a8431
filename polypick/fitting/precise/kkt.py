"""The Karush–Kuhn–Tucker equations of one active set, and the search for the right set.

Nothing that the search finds is trusted: `proof` verifies it.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from flint import arb, arb_mat, ctx

from polypick.fitting.precise.balls import BallLikelihood, column, dot
from polypick.fitting.precise.constraints import Plane, Region, independent
from polypick.precision import ball_bits

_MOST_STEPS = 60
_NEARLY_SETTLED = 1e-7


class Stuck(Exception):
    """An attempt failed, for the reason given; another start or precision may succeed."""


@dataclass(frozen=True)
class State:
    """The active constraints, and values of the unknowns."""

    planes: list[Plane]
    masses: list[arb]
    touches: list[arb]
    """The t inside (0, 1) where h = h′ = 0."""
    multipliers: list[arb]
    """Those of the planes, then those of the touching points."""

    @property
    def unknowns(self) -> list[arb]:
        return self.masses + self.touches + self.multipliers

    def at(self, unknowns: list[arb]) -> State:
        """Return the same active set with other values."""
        i, j = len(self.masses), len(self.masses) + len(self.touches)
        return State(self.planes, unknowns[:i], unknowns[i:j], unknowns[j:])

    def normals(self, region: Region) -> list[list[arb]]:
        """Return the gradients of the active constraints."""
        flat = [[arb(entry) for entry in plane.row] for plane in self.planes]
        return flat + [region.rows_at(t, 0) for t in self.touches]


def equations(likelihood: BallLikelihood, region: Region, state: State) -> tuple[arb_mat, arb_mat]:
    """Return the residuals and their Jacobian.

    They are ∇ℓ + Σ λ∇c, then h′ at each touching point, then each active constraint c.
    """
    gradient, hessian = likelihood.derivatives(state.masses)
    masses, size, first = state.masses, region.size, len(state.planes)
    normals, start = state.normals(region), size + len(state.touches)
    residuals = [
        gradient[j, 0] + dot(state.multipliers, [normal[j] for normal in normals])
        for j in range(size)
    ]
    jacobian = arb_mat(len(state.unknowns), len(state.unknowns))
    for j in range(size):
        for k in range(size):
            jacobian[j, k] = hessian[j, k]
        for k, normal in enumerate(normals):
            jacobian[j, start + k] = jacobian[start + k, j] = normal[j]
    for k, t in enumerate(state.touches):
        turn = region.rows_at(t, 1)
        residuals.append(dot(turn, masses))
        jacobian[start + first + k, size + k] = residuals[-1]
        jacobian[size + k, size + k] = dot(region.rows_at(t, 2), masses)
        for j in range(size):
            jacobian[size + k, j] = turn[j]
            jacobian[j, size + k] = state.multipliers[first + k] * turn[j]
    residuals += [plane.slack(masses) for plane in state.planes]
    residuals += [dot(normal, masses) for normal in normals[first:]]
    return column(residuals), jacobian


def approximate_solution(matrix: arb_mat, right: arb_mat) -> arb_mat:
    """Return exact numbers close to matrix⁻¹·right."""
    try:
        solution = matrix.mid().solve(right.mid(), algorithm="approx").mid()
    except ZeroDivisionError:
        raise Stuck("the optimality equations are singular") from None
    if not all(entry.is_finite() for entry in solution.entries()):
        raise Stuck("Newton's method diverged")
    return solution


def _newton_step(likelihood: BallLikelihood, region: Region, state: State) -> list[arb]:
    residuals, jacobian = equations(likelihood, region, state)
    return list(approximate_solution(jacobian, -residuals).entries())


def _moved(state: State, step: list[arb], length: arb | int = 1) -> State:
    return state.at([(z + length * d).mid() for z, d in zip(state.unknowns, step, strict=True)])


def polished(likelihood: BallLikelihood, region: Region, state: State, bits: int) -> State:
    """Return a state that was right to `bits`, once it is right to half the working precision.

    Krawczyk's test takes the last step.
    """
    while 2 * bits < ctx.prec:
        with ball_bits(min(3 * bits, ctx.prec)):
            state = _moved(state, _newton_step(likelihood, region, state))
        bits += max(bits * 9 // 10, 1)
    return state


def settled(
    likelihood: BallLikelihood, region: Region, masses: list[arb], near: float
) -> tuple[State, int]:
    """Return a solution that breaks no constraint and has no negative multiplier, and its bits.

    The first guess is that a constraint is active if its slack is below `near`.
    """
    tiny = arb(2) ** -(ctx.prec // 3)
    planes: list[Plane] = []
    for plane in sorted(region.planes, key=lambda plane: float(plane.slack(masses))):
        if plane.slack(masses) < near and independent([*planes, plane]):
            planes.append(plane)
    touches = [t for t, value in region.minima(masses) if value < near]
    state = _with_multipliers(likelihood, region, State(planes, masses, touches, []))
    for _ in range(_MOST_STEPS):
        step = _newton_step(likelihood, region, state)
        stride = max(abs(entry) for entry in step[: region.size + len(state.touches)])
        length, blocking = _first_obstacle(region, state, step[: region.size], tiny)
        state = _moved(state, step, length)
        inside = [t for t in state.touches if 0 < t < 1]
        if blocking is not None:
            changed = replace(state, planes=[*state.planes, blocking], touches=inside)
        elif len(inside) < len(state.touches):
            changed = replace(state, touches=inside)
        elif stride > _NEARLY_SETTLED:
            continue
        elif any(multiplier < 0 for multiplier in state.multipliers):
            changed = _without_worst(state)
        elif stride > tiny:
            continue
        elif dips := [t for t, value in region.minima(state.masses) if value < -tiny]:
            changed = replace(state, touches=state.touches + dips)
        else:
            # A Newton step leaves an error of about its own square.
            lost = (stride**2 + arb(2) ** -(ctx.prec * 5 // 6)).log_base(2)
            return state, -int(float(lost))
        state = _with_multipliers(likelihood, region, changed)
    raise Stuck("the active constraints did not settle")


def _first_obstacle(
    region: Region, state: State, step: list[arb], tiny: arb
) -> tuple[arb, Plane | None]:
    """Return how much of the step can be taken, and the plane that stops the rest."""
    length, blocking = arb(1), None
    for plane in region.planes:
        if plane not in state.planes:
            slack, change = plane.slack(state.masses), dot(plane.row, step)
            if slack + length * change < -tiny and independent([*state.planes, plane]):
                length, blocking = (-slack / change).mid() if slack > 0 else arb(0), plane
    return length, blocking


def _without_worst(state: State) -> State:
    worst = state.multipliers.index(min(state.multipliers))
    return replace(
        state,
        planes=[plane for k, plane in enumerate(state.planes) if k != worst],
        touches=[t for k, t in enumerate(state.touches, len(state.planes)) if k != worst],
    )


def _with_multipliers(likelihood: BallLikelihood, region: Region, state: State) -> State:
    """Return the state with the multipliers of least squares."""
    if not (normals := state.normals(region)):
        return replace(state, multipliers=[])
    rows, (gradient, _) = arb_mat(normals), likelihood.derivatives(state.masses)
    multipliers = approximate_solution(rows * rows.transpose(), -(rows * gradient))
    return replace(state, multipliers=list(multipliers.entries()))
