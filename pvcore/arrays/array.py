"""Strings of modules in parallel, with bypass and blocking diodes, under any light."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from numbers import Real
from typing import NamedTuple

import numpy as np

from pvcore.arrays.peaks import Parallel
from pvcore.arrays.strings import Strings
from pvcore.constants import STC_IRRADIANCE, STC_TEMPERATURE
from pvcore.diode import KeyPoints
from pvcore.errors import InputError
from pvcore.model import Model, checked_conditions
from pvcore.values import Floats, Layout, Values, as_floats, refuse

# Substrings solved in one go by max_power, which bounds its memory.
_AT_ONCE = 20_000


class Peak(NamedTuple):
    """A local maximum of power, in A, V and W."""

    i_mp: float
    v_mp: float
    p_mp: float


class ArrayCurve:
    """What :meth:`Array.at` returns: the array's curve under one pattern of light."""

    def __init__(self, parallel: Parallel) -> None:
        self._parallel = parallel

    @cached_property
    def _landmarks(self) -> tuple[float, float, Floats, Floats]:
        with np.errstate(all="ignore"):
            return self._parallel.landmarks()

    @property
    def peaks(self) -> tuple[Peak, ...]:
        """Every local maximum of power, by rising voltage. A dark array has none."""
        _, _, voltages, currents = self._landmarks
        pairs = zip(currents.tolist(), voltages.tolist(), strict=True)
        return tuple(Peak(current, voltage, current * voltage) for current, voltage in pairs)

    def key_points(self) -> KeyPoints:
        """Isc, Voc and the global maximum power point. All are zero in the dark."""
        highest = max(self.peaks, key=lambda peak: peak.p_mp, default=Peak(0.0, 0.0, 0.0))
        return KeyPoints(*self._landmarks[:2], *highest)

    def current(self, voltage: Values) -> Values:
        """The array's current in A at ``voltage`` in V, which is zero or more."""
        return Layout.of({"voltage": voltage}).wrap(self.string_currents(voltage).sum(axis=0))

    def string_currents(self, voltage: Values) -> Floats:
        """Each string's current in A at the array's ``voltage`` in V, one string a row.

        Without blocking diodes, it is negative in a string that the others drive backwards.
        """
        volts = as_floats("voltage", voltage)
        refuse("voltage", volts, (volts < 0) | (volts == np.inf), "finite and not negative")
        currents = np.full((self._parallel.per_scene, *volts.shape), np.nan)
        given = ~np.isnan(volts)
        if given.any():
            with np.errstate(all="ignore"):
                currents[:, given] = self._parallel.string_currents(volts[given])
        return currents


@dataclass(frozen=True)
class Array:
    """Equal strings of equal modules, in parallel.

    A conducting diode is a constant voltage. Light is uniform over each substring (or each half of
    one), so single shaded cells and their reverse breakdown are not modelled.

    Parameters
    ----------
    model
        The module, by any method.
    modules_per_string, strings
        How many modules are in series, and how many such strings in parallel.
    substrings
        Bypass diodes in a module, each across an equal share of its cells. If None, the third
        axis of the conditions says how many, and without such an axis there is one.
    half_cut
        Whether each substring is two halves in parallel, which share its bypass diode.
    bypass_drop, blocking_drop
        Forward voltage in V of each bypass diode, and of the blocking diode at the end of each
        string. None means that there is no such diode.
    """

    model: Model
    modules_per_string: int = 1
    strings: int = 1
    _: KW_ONLY
    substrings: int | None = None
    half_cut: bool = False
    bypass_drop: float | None = 0.5
    blocking_drop: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.model, Model):
            raise InputError(f"Array takes a Model, not {self.model!r:.60}. Make one with extract.")
        for name in ("modules_per_string", "strings", "substrings"):
            count = getattr(self, name)
            if count is None and name == "substrings":
                continue
            if not (_is_number(count) and count >= 1 and count == int(count)):
                raise InputError(f"{name} is {count!r:.60}, but it must be a whole number from 1.")
            object.__setattr__(self, name, int(count))
        for name in ("bypass_drop", "blocking_drop"):
            drop = getattr(self, name)
            if drop is not None and not (_is_number(drop) and drop >= 0):
                raise InputError(
                    f"{name} is {drop!r:.60}, but it must be a voltage of zero or more, or None "
                    "for no diode."
                )
        if self.half_cut not in (True, False):
            raise InputError(f"half_cut is {self.half_cut!r:.60}, but it must be True or False.")
        self._check_substrings(self.substrings or 1)

    def at(
        self, irradiance: Values = STC_IRRADIANCE, temp_cell: Values = STC_TEMPERATURE
    ) -> ArrayCurve:
        """The curve at ``irradiance`` (W/m²) and ``temp_cell`` (°C).

        Each is one number, or has the shape (strings, modules), (strings, modules, substrings)
        or, for half-cut modules, (strings, modules, substrings, 2). An axis of length 1, or one
        left off the end, means the same value all along it. A flat list has one value for each
        module of a string, and is refused where it could mean something else.
        """
        light, heat = checked_conditions(irradiance, temp_cell)
        refuse("irradiance", light, np.isnan(light), "a number")
        refuse("temp_cell", heat, np.isnan(heat), "a number")
        return ArrayCurve(self._solver(*self._spread(light[None], heat[None], timed=False)))

    def max_power(self, irradiance: Values, temp_cell: Values = STC_TEMPERATURE) -> Values:
        """The global peak's power in W at many times, far faster than :meth:`at` in a loop.

        The first axis of ``irradiance`` (W/m²) and ``temp_cell`` (°C) is time, and any others
        are those of :meth:`at`. A time with a NaN anywhere gives NaN.
        """
        light, heat = checked_conditions(irradiance, temp_cell)
        given = {"irradiance": (irradiance, light), "temp_cell": (temp_cell, heat)}
        times = Layout.of(
            {f"{k}'s times": v if a.ndim < 2 else np.empty(len(a)) for k, (v, a) in given.items()}
        )
        light, heat = self._spread(np.atleast_1d(light), np.atleast_1d(heat), timed=True)
        power = np.empty(len(light))
        step = 1 + _AT_ONCE // math.prod(light.shape[1:])
        for first in range(0, len(power), step):
            g, t, out = (values[first : first + step] for values in (light, heat, power))
            known = ~np.isnan(g + t).any(axis=(1, 2, 3, 4))
            lit = known & g.any(axis=(1, 2, 3, 4))
            out[:] = np.where(known, 0.0, np.nan)
            if lit.any():
                with np.errstate(all="ignore"):
                    out[lit] = self._solver(g[lit], t[lit]).highest_power()
        return times.wrap(power.reshape(times.shape))

    def _solver(self, light: Floats, heat: Floats) -> Parallel:
        times, strings, modules, substrings, halves = light.shape
        shape = (times * strings, modules * substrings, halves)
        drops = (None if d is None else float(d) for d in (self.bypass_drop, self.blocking_drop))
        with np.errstate(all="ignore"):
            rows = Strings(
                self.model, light.reshape(shape), heat.reshape(shape), substrings, *drops
            )
        return Parallel(rows, strings)

    def _spread(self, light: Floats, heat: Floats, *, timed: bool) -> tuple[Floats, Floats]:
        """Both conditions with the axes (time, string, module, substring, half)."""
        substrings = self.substrings or max((a.shape[3:4] or (1,))[0] for a in (light, heat)) or 1
        self._check_substrings(substrings)
        full = (self.strings, self.modules_per_string, substrings, 2 if self.half_cut else 1)
        light = self._placed("irradiance", light, full, timed)
        heat = self._placed("temp_cell", heat, full, timed)
        times, *_, halves = np.broadcast_shapes(light.shape, heat.shape)
        shape = (times, *full[:3], halves)
        return np.broadcast_to(light, shape), np.broadcast_to(heat, shape)

    def _placed(self, name: str, values: Floats, full: tuple[int, ...], timed: bool) -> Floats:
        """``values`` with five axes, or an InputError that names the shapes it could have."""
        shape, (strings, modules, substrings, _) = values.shape[1:], full
        lead = "times, " if timed else ""
        found = f"{name} has the shape {values.shape if timed else shape}"
        if shape == (modules,) and modules > 1:
            if modules in (strings, substrings):
                other = "string" if modules == strings else "substring"
                axes = f"{strings}, 1" if modules == strings else f"1, 1, {substrings}"
                raise InputError(
                    f"{found}, which could be one value a module or one a {other}. Give it the "
                    f"shape ({lead}1, {modules}) for the first, or ({lead}{axes}) for the second."
                )
            shape = (1, modules)
        fits = all(size in (1, wanted) for size, wanted in zip(shape, full, strict=False))
        if fits and len(shape) <= 3 + self.half_cut and (len(shape) != 1 or shape == (1,)):
            return values.reshape(len(values), *shape, *[1] * (4 - len(shape)))
        start, third = f"({lead}{strings}, {modules}", self.substrings or "substrings"
        if substrings > 1 and shape[2:3] != (substrings,):
            third = substrings
        halves = f", {start}, {third}, 2) for each half" if self.half_cut else ""
        hint = " A fourth axis needs half_cut=True." if len(shape) == 4 and not halves else ""
        raise InputError(
            f"{found}, but {strings} strings of {modules} modules need {start}) for each module, "
            f"{start}, {third}) for each substring{halves}, or one number. An axis of length 1 "
            f"stands for all.{hint}"
        )

    def _check_substrings(self, substrings: int) -> None:
        cells = self.model.sheet.cells_in_series
        if substrings > cells:
            raise InputError(f"A module of {cells} cells cannot have {substrings} substrings.")


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
