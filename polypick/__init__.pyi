from .errors import InputError as InputError
from .errors import LimitError as LimitError
from .errors import NotPickandsError as NotPickandsError
from .errors import PolypickError as PolypickError
from .errors import PolypickWarning as PolypickWarning
from .errors import UndecidedError as UndecidedError
from .exact.bernstein import Bernstein as Bernstein
from .exact.spectral import SpectralMeasure as SpectralMeasure

__version__: str
