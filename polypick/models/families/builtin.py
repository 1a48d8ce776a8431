"""The built-in families. One line registers a family, and lists of them follow this order."""

# ruff: noqa: F401, I001
from polypick.models.families.symmetric import Logistic
from polypick.models.families.asymmetric import AsymmetricLogistic
from polypick.models.families.symmetric import Galambos
from polypick.models.families.asymmetric import AsymmetricGalambos
from polypick.models.families.symmetric import HuslerReiss
from polypick.models.families.mixed import Mixed
from polypick.models.families.mixed import AsymmetricMixed
from polypick.models.families.asymmetric import CuadrasAuge
from polypick.models.families.asymmetric import MarshallOlkin
from polypick.models.families.extremal_t import ExtremalT
from polypick.models.families.extremal_t import ExtremalSkewT
from polypick.models.families.tilted_dirichlet import TiltedDirichlet
from polypick.models.families.bilogistic import Bilogistic
from polypick.models.families.bilogistic import NegativeBilogistic
from polypick.models.families.fgm import FGMPickands
from polypick.models.families.fgm import FGMCFG
