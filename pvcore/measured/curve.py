"""A measured current-voltage curve."""

from typing import NamedTuple

import numpy as np

from pvcore.errors import InputError, warn
from pvcore.values import Floats, Layout, Values, as_floats, refuse


class Curve(NamedTuple):
    """Points of a curve, in V and A."""

    voltage: Floats
    current: Floats


def tidy(voltage: Values, current: Values) -> Curve:
    """The points in order of voltage, with the current positive where the device gives power.

    Points with a missing value are left out, with a warning.
    """
    v, i = as_floats("voltage", voltage), as_floats("current", current)
    if v.ndim != 1 or v.shape != i.shape:
        raise InputError(
            "voltage and current must be two equally long lists of one curve's points, but "
            f"their shapes are {v.shape} and {i.shape}."
        )
    Layout.of({"voltage": voltage, "current": current})  # two Series must have one index
    whole = np.isfinite(v + i)
    if not whole.all():
        refuse("voltage", v, np.isinf(v), "finite")
        refuse("current", i, np.isinf(i), "finite")
        warn([f"{(~whole).sum()} of {v.size} points lack a value, and are left out."])
        v, i = v[whole], i[whole]
    if v.size < 2:
        raise InputError(f"A curve needs several points, but this has {v.size}.")
    if (v - v.sum() / v.size) @ (i - i[0]) > 0:  # a generator's current falls as its voltage rises
        i = -i
    if not ((v > 0) & (i > 0)).any():
        raise InputError(
            "No point of this curve gives power. It must be measured in the light, and reach "
            "positive voltages below open circuit. If the leads were swapped, negate the voltage."
        )
    order = np.lexsort((-i, v))
    return Curve(v[order], i[order])
