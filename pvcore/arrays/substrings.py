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
_LARGEST_SHUNT = 1e40  # Ω; the curvature of a string needs its cube
_JOINT_STEPS = 8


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
        most = np.minimum(thermal / (_LEAST_LEAK * (light + dark)), _LARGEST_SHUNT)
        shunt = np.minimum(module.resistance_shunt, most)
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
        return mean(self.half_currents(voltage))

    def half_currents(self, voltage: Values) -> Floats:
        """The same for each half, at full size."""
        return self._solve(fast_solver.current, solver.current, voltage)

    def carrying(self, current: Floats, lowest: Values) -> tuple[Floats, Floats]:
        """Voltage (V), not below ``lowest``, and half currents (A) at ``current`` (A)."""
        light, series = self.circuits[0], self.circuits[2]
        # Halves that lose equal shares of the light have nearly one voltage, and bracket it.
        halves = current + (light - mean(light))
        alone = np.maximum(self._solve(fast_solver.voltage, solver.voltage, halves), lowest)
        if len(alone) == 1:
            return alone[0], halves
        low, high = np.minimum(*alone), np.maximum(*alone)

        # Newton's method on both junctions at once needs no inner solution, and nearly always ends.
        v_diode, settled = alone + halves * series, 1e-7 * self.thermal_voltage
        for _ in range(_JOINT_STEPS):
            leak, conductance, _bend = self._leakage(v_diode)
            halves, damping = light - leak, 1 + series * conductance
            own, outer = v_diode - halves * series, conductance / damping
            voltage = np.clip((mean(halves + outer * own) - current) / mean(outer), low, high)
            step = (voltage - own) / damping
            v_diode += step
            if (np.abs(step) < settled).all():
                break
        halves -= conductance * step
        hard = np.flatnonzero(~(np.maximum(*np.abs(step)) < settled))
        if hard.size:
            voltage[hard] = self[hard]._between(current[hard], low[hard], high[hard])
            halves[:, hard] = self[hard].half_currents(voltage[hard])
        return voltage, halves

    def derivatives(self, voltage: Floats, halves: Floats) -> tuple[Floats, Floats]:
        """dI/dV (S) and d²I/dV² (S/V), both negative, at ``voltage`` and those half currents."""
        series = self.circuits[2]
        _, conductance, bend = self._leakage(voltage + halves * series)
        share = -1 / (1 + series * conductance)
        return mean(conductance * share), mean(bend * share * share * share)

    def _between(self, current: Floats, low: Floats, high: Floats) -> Floats:
        """The voltage at ``current``, by a search that cannot leave its bracket."""
        rounding = 1e-15 * (np.abs(current) + mean(self.circuits[0]))

        def surplus(voltage: Floats) -> tuple[Floats, Floats]:
            halves = self.half_currents(voltage)
            excess = mean(halves) - current
            return excess * (np.abs(excess) > rounding), self.derivatives(voltage, halves)[0]

        return falling_root(surplus, low, high, high, atol=1e-10)

    def _leakage(self, v_diode: Floats) -> tuple[Floats, Floats, Floats]:
        """The current through junctions and shunt, and its two derivatives against ``v_diode``."""
        slope, bend = 1 / self.circuits[3], np.zeros(1)
        leak = slope * v_diode
        for saturation, thermal in self._junctions:
            grown = saturation * np.exp(v_diode / thermal)
            part = grown / thermal
            leak, slope, bend = leak + (grown - saturation), slope + part, bend + part / thermal
        return leak, slope, bend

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


def mean(halves: Floats) -> Floats:
    """The mean over a first axis of one or two halves."""
    return np.asarray(halves[0] if len(halves) == 1 else 0.5 * (halves[0] + halves[1]))
