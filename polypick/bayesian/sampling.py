"""Running the chains."""

import warnings
from numbers import Integral

import numpy as np

from polypick.arrays import Seed
from polypick.bayesian import shapes
from polypick.bayesian.adaptive import AdaptiveSampler
from polypick.bayesian.draws import Chains, Draws
from polypick.bayesian.moves import LocalSampler
from polypick.bayesian.priors import (
    DEFAULT_DEGREE_PRIOR,
    LEAST_DEGREE,
    MOST_DEGREE,
    DegreePrior,
    read_degree_prior,
)
from polypick.bayesian.shape_sampler import ShapeChains
from polypick.bayesian.target import State, Target
from polypick.bayesian.thesis import PriorSampler, PseudoGibbsSampler
from polypick.data.observations import Observations
from polypick.errors import InputError, PolypickWarning
from polypick.limits import require_within
from polypick.models.sampling import random_generator
from polypick.progress import Listener

ALGORITHMS: dict[str, type[LocalSampler]] = {
    "default": AdaptiveSampler,
    "6.1": PseudoGibbsSampler,
    "6.2": LocalSampler,
    "6.3": PriorSampler,
}
CHAINS, DRAWS, WARMUP = 4, 2000, 200
_MOST_CHAINS, _MOST_DRAWS = 1000, 4_000_000
# A block is the work between reports of progress, and the most that an interrupt loses.
_BLOCK_DRAWS, _BLOCK_ROWS = 4000, 4_000_000


def sample_posterior(
    sample: Observations | None,
    *,
    degree: int | None = None,
    degree_prior: str | DegreePrior | None = DEFAULT_DEGREE_PRIOR,
    algorithm: str = "default",
    chains: int = CHAINS,
    draws: int = DRAWS,
    warmup: int = WARMUP,
    rng: Seed = None,
    progress: Listener | None = None,
    extend: Draws | None = None,
) -> Draws:
    """Return `draws` draws a chain from the posterior, or from the prior if `sample` is None.

    The prior is Marcon's, or that of `shapes` if `degree_prior` is None. `extend` is an earlier
    run: its chains go on without a warm-up, and the result starts with its draws. An interrupt
    returns the draws so far, and is raised again if there are none.

    >>> sample_posterior(None, degree=3, chains=2, draws=50, rng=0).masses.shape
    (2, 50, 4)
    """
    if extend is not None:
        chains, warmup = len(extend.degrees), 0
    _require_count("the number of chains", chains, 1, _MOST_CHAINS)
    _require_count("the number of draws a chain", draws, 1, _MOST_DRAWS // chains)
    _require_count("the warm-up", warmup, 0, _MOST_DRAWS // chains)
    if degree is not None:
        most = MOST_DEGREE if degree_prior else shapes.MOST_DEGREE
        _require_count("the degree", degree, LEAST_DEGREE, most)
    block = max(min(_BLOCK_DRAWS, _BLOCK_ROWS // (sample.n if sample else 1)) // chains, 1)
    parts = [] if extend is None else [extend]
    interrupted, done = False, 0
    # Proposals far in the tails overflow; they get no weight.
    with np.errstate(all="ignore"):
        source = extend.source if extend else None
        source = source or _chains(sample, degree, degree_prior, algorithm, chains, rng)
        try:
            while done < warmup + draws:
                warming = done < warmup
                count = min(block, warmup + (0 if warming else draws) - done)
                visited = source.advance(count)
                if not warming:
                    parts.append(visited)
                done += count
                if progress:
                    progress(done, warmup + draws, "warming up" if warming else "")
        except KeyboardInterrupt:
            if not parts:
                raise
            interrupted = True
    return _joined(parts, source, interrupted)


def _chains(
    sample: Observations | None,
    degree: int | None,
    degree_prior: str | DegreePrior | None,
    algorithm: str,
    chains: int,
    rng: Seed,
) -> Chains:
    generator = random_generator(rng)
    if degree_prior is None:
        power = shapes.RANK_POWER if sample and sample.margins.is_ranked else 1
        high = shapes.resolution(sample.exponentials) if sample else shapes.MOST_DEGREE
        parts = shapes.shapes(degree, high)
        return ShapeChains(Target(sample, {}), parts, power, chains, generator)
    prior = read_degree_prior(degree_prior)
    target = Target(sample, prior.log_probabilities if degree is None else {int(degree): 0.0})
    kind = _sampler_class(algorithm, target)
    if kind is PseudoGibbsSampler:
        warnings.warn(
            "Algorithm 6.1 uses a pseudo-likelihood that is inconsistent: as the sample grows it "
            "favours the strongest dependence of the degree, whatever the truth",
            PolypickWarning,
            stacklevel=3,
        )
    return _PolytopeChains(kind(target, generator), chains)


class _PolytopeChains:
    def __init__(self, sampler: LocalSampler, chains: int) -> None:
        self._sampler, self._states = sampler, [sampler.start() for _ in range(chains)]

    @property
    def acceptance(self) -> dict[str, float]:
        return {move: self._sampler.accepted[move] / n for move, n in self._sampler.tried.items()}

    def advance(self, count: int) -> Draws:
        visited = self._sampler.advance(self._states, count)
        self._states = [chain[-1] for chain in visited]
        return _as_draws(visited, self._sampler.target)


def _require_count(what: str, value: object, least: int, most: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} must be a whole number from {least} up, not {value!r:.40}")
    require_within(what, int(value), most)


def _sampler_class(algorithm: str, target: Target) -> type[LocalSampler]:
    name = str(algorithm)
    if name not in ALGORITHMS:
        raise InputError(
            f"the algorithm must be one of {', '.join(ALGORITHMS)}, not {algorithm!r:.40}"
        )
    if name in ("6.1", "6.2") and len(target.degree_logs) > 1:
        raise InputError(f"Algorithm {name} works at one degree; give a degree, such as 7")
    if name == "6.1" and target.margins is not None:
        raise InputError(
            "Algorithm 6.1 cannot infer GEV margins; use the margins 'ranks' or the default "
            "algorithm"
        )
    return ALGORITHMS[name]


def _as_draws(chains: list[list[State]], target: Target) -> Draws:
    rows, points, logliks = zip(*(state for chain in chains for state in chain), strict=True)
    sizes = np.array(list(map(len, rows))).reshape(len(chains), -1)
    masses = np.zeros((*sizes.shape, sizes.max()))
    masses[np.arange(sizes.max()) < sizes[..., None]] = np.concatenate(rows)
    margins = None
    if target.margins is not None:
        margins = target.margins.parameters(np.reshape(points, (*sizes.shape, 6)))
    return Draws(sizes - 1, masses, np.reshape(logliks, sizes.shape), margins, {})


def _joined(parts: list[Draws], source: Chains, interrupted: bool) -> Draws:
    width = max(part.masses.shape[2] for part in parts)
    masses = [p.masses for p in parts]
    if any(x.shape[2] < width for x in masses):
        masses = [np.pad(x, ((0, 0), (0, 0), (0, width - x.shape[2]))) for x in masses]
    margins = [part.margins for part in parts if part.margins is not None]
    return Draws(
        np.hstack([part.degrees for part in parts]),
        np.hstack(masses),
        np.hstack([part.loglik for part in parts]),
        np.hstack(margins) if margins else None,
        source.acceptance,
        interrupted,
        source,
    )
