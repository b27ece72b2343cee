"""The printed numbers of Ramana and Jena (2015)."""

import numpy as np

from pvcore.constants import STC_IRRADIANCE
from pvcore.errors import unknown_name
from pvcore.values import Floats

#: Table 6: the light on each quarter of a string, in suns. Pattern 10 is mended.
PATTERNS = {
    1: (1, 0.75, 0.5, 0.25),
    2: (0.75, 0.25, 0.25, 0.1),
    3: (1, 0.5, 0.3, 0.1),
    4: (0.8, 0.6, 0.4, 0.2),
    5: (0.9, 0.6, 0.3, 0.1),
    6: (0.6, 0.5, 0.4, 0.3),
    7: (0.75, 0.5, 0.2, 0.1),
    8: (1, 0.6, 0.3, 0.15),
    9: (1, 1, 0.5, 0.25),
    10: (1, 0.5, 0.5, 0.2),
}


def pattern_irradiance(number: int) -> Floats:
    """The irradiance in W/m² on the 3 strings of 20 modules under one of the ``PATTERNS``."""
    if number not in PATTERNS:
        raise unknown_name("pattern", number, map(str, PATTERNS))
    return np.tile(STC_IRRADIANCE * np.repeat(PATTERNS[number], 5), (3, 1))
