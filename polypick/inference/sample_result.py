"""What every result that keeps its sample tells about it."""

from polypick.inference.margins import Sample
from polypick.results import Result


class SampleResult(Result):
    """The base of fits, estimates and posteriors."""

    _sample: Sample

    @property
    def n(self) -> int:
        """The number of complete rows."""
        return self._sample.n

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the variables, in the order of their weights; t is the second's."""
        return self._sample.table.names
