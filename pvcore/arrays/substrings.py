"""The cells that one bypass diode spans: a part of a module, or two halves of it in parallel."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from pvcore import fast_solver, solver
from pvcore.diode import Circuit
from pvcore.roots import falling_root
from pvcore.values import Floats, Values

# With no shunt at all, a shaded substring's voltage is not a function of its current to the
# precision of a float. A conductance of this many (Iph + I0)/a makes it one, and takes about
# 2e-11 of the current.
_LEAST_LEAK = 1e-12


@dataclass(frozen=True)
class Substrings:
    """Many substrings, side by side.

    ``circuits`` has the axes (parameter, half, substring), with the parameters in the order of
    :mod:`pvcore.solver`. A half is stored at full size, so that a substring's current is the mean
    over its one or two halves.
    """

    circuits: Floats

    @classmethod
    def of(cls, module: Circuit, per_module: int) -> "Substrings":
        """One of ``per_module`` equal parts of each ``module``, whose axes are (half, module)."""
        light, (dark, thermal) = module.photocurrent, module.junctions[0]
        shunt = np.minimum(module.resistance_shunt, thermal / (_LEAST_LEAK * (light + dark)))
        in_series = np.array([module.resistance_series, shunt, thermal]) / per_module
        more = [part for i0, a in module.junctions[1:] for part in (i0, a / per_module)]
        return cls(np.array([light, dark, *in_series, *more]))

    def __getitem__(self, which: Any) -> "Substrings":
        return Substrings(self.circuits.take(which, axis=-1))

    @property
    def _junctions(self) -> list[tuple[Floats, Floats]]:
        _, dark, _, _, thermal, *more = self.circuits
        return [(dark, thermal), *zip(more[::2], more[1::2], strict=True)]

    @property
    def thermal_voltage(self) -> Floats:
        """The least nNsVth (V) of each substring: the scale on which its curve can bend."""
        return np.asarray(reduce(np.minimum, (half for _, a in self._junctions for half in a)))

    def current(self, voltage: Values) -> Floats:
        """Current (A) at ``voltage`` (V), with the bypass diode left out."""
        return _mean(self._half_currents(voltage))

    def voltage(self, current: Floats, lowest: Values) -> Floats:
        """Voltage (V) at ``current`` (A), held at ``lowest`` or above by the bypass diode."""
        light = self.circuits[0]
        # Halves that lose equal shares of the light have nearly one voltage, and bracket it.
        shares = current + (light - _mean(light))
        alone = np.maximum(self._solve(fast_solver.voltage, solver.voltage, shares), lowest)
        if len(alone) == 1:
            return np.asarray(alone[0])
        rounding = 1e-15 * (np.abs(current) + _mean(light))

        def surplus(voltage: Floats) -> tuple[Floats, Floats]:
            halves = self._half_currents(voltage)
            excess = _mean(halves) - current
            return excess * (np.abs(excess) > rounding), self._derivatives(voltage, halves)[0]

        low, high = np.minimum(*alone), np.maximum(*alone)
        return falling_root(surplus, low, high, high, atol=1e-10)

    def derivatives(self, voltage: Floats, current: Floats) -> tuple[Floats, Floats]:
        """dI/dV (S) and d²I/dV² (S/V) at a point of the curve. Both are negative."""
        whole = self.circuits.shape[1] == 1
        return self._derivatives(voltage, current if whole else self._half_currents(voltage))

    def _derivatives(self, voltage: Floats, halves: Floats) -> tuple[Floats, Floats]:
        series, conductance, bend = self.circuits[2], 1 / self.circuits[3], np.zeros(1)
        v_diode = voltage + halves * series
        for saturation, thermal in self._junctions:
            part = saturation / thermal * np.exp(v_diode / thermal)
            conductance, bend = conductance + part, bend + part / thermal
        share = -1 / (1 + series * conductance)
        return _mean(conductance * share), _mean(bend * share * share * share)

    def _half_currents(self, voltage: Values) -> Floats:
        return self._solve(fast_solver.current, solver.current, voltage)

    def _solve(
        self,
        fast: Callable[..., fast_solver.Answer],
        exact: Callable[..., Sequence[Floats]],
        given: Values,
    ) -> Floats:
        """The kernels are called directly, as a Circuit's checks would cost more than they do."""
        if len(self._junctions) > 1:
            return exact(given, *self.circuits)[0]
        (answer,), settled = fast(given, *self.circuits)
        if not settled.all():
            hard = np.broadcast_to(given, answer.shape)[~settled]
            answer[~settled] = exact(hard, *self.circuits[:, ~settled])[0]
        return answer


def _mean(halves: Floats) -> Floats:
    return np.asarray(halves[0] if len(halves) == 1 else 0.5 * (halves[0] + halves[1]))
