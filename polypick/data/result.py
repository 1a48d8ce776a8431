"""What every result that keeps its sample tells about it."""

from polypick.data.observations import Observations
from polypick.results import Result

VALID_CURVE = (
    "valid curve",
    "proved to be a Pickands function; this says nothing of how well it fits",
)


def untested_fit(advice: str) -> tuple[str, str]:
    """Return the row that points to a test, which no fit or estimate runs by itself."""
    return "goodness of fit", f"not tested; {advice}"


class SampleResult(Result):
    """The base of fits, estimates and posteriors."""

    _sample: Observations

    @property
    def n(self) -> int:
        """The number of complete rows."""
        return self._sample.n

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the variables, in the order of their weights; t is the second's."""
        return self._sample.table.names
