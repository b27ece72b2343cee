"""Strings in parallel, and every maximum of their power.

Between two kinks, of whichever strings, the array's current is falling and concave, so its power
is concave and has one peak at most. At a kink dP/dV jumps upwards, so no peak lies there. A peak
is therefore the root of dP/dV between two neighbouring kinks at which it has opposite signs.

Most of the curve need not be solved to see that it holds none. Along a piece of an arc both I and
dI/dV lie between their values at its ends, and sums of those bound dP/dV = I + V·dI/dV.

Several *scenes*, such as the hours of a year, are solved at once. Each is one array under one
pattern of light, and owns a run of consecutive strings.
"""

from functools import cached_property
from typing import Literal

import numpy as np

from pvcore.arrays.strings import CURRENT, SLOPE, VOLTAGE, Indexes, Mask, Pieces, Strings
from pvcore.roots import falling_root
from pvcore.values import BLOCK, Floats

# Bounds are widened by this share of the largest term in their running sums, for rounding.
_MARGIN = 1e-11
# Arcs run this many volts beyond the last one needed, so that even a dark string has one.
_HEADROOM = 1.0
# With so few distinct substrings, a whole curve costs about as much as three points of it.
_FEW = 15
# A Voc of fewer volts than this is lost in the rounding of the diodes' drops, and counts as dark.
_DARK = 1e-9


class _Stretches:
    """The voltages between consecutive ends of pieces, with bounds on the array's curve there.

    A piece's share enters a running sum at one of its ends and leaves at the other, so one sort
    serves all strings.
    """

    def __init__(self, pieces: Pieces, strings: int) -> None:
        self._ends, size = pieces.ends, pieces.string.size
        voltages = np.maximum(self._ends[VOLTAGE], 0).ravel()
        scenes = np.tile(pieces.string // strings, 2)
        self._order = order = np.lexsort((voltages, scenes))
        self._places = np.empty_like(order)
        self._places[order] = np.arange(order.size)
        ranked = voltages[order]
        self.scene, self.low, self.high = scenes[order[:-1]], ranked[:-1], ranked[1:]
        #: Stretches that have a width, and on which no string's piece has been dropped.
        self.known = (np.where(order < size, 1, -1).cumsum()[:-1] >= strings) & (
            np.diff(ranked) > 0
        )
        self.most, self.least = self._sums(self._ends[CURRENT], [1, -1])
        self.flattest, self.steepest = self._sums(self._ends[SLOPE], [1, -1])
        kinks = np.zeros(order.size, dtype=np.intp)
        kinks[self._places[:size]] = pieces.kinked
        self._kinks_passed = kinks.cumsum()

    def _sums(self, shares: Floats, sides: list[int]) -> Floats:
        """Each row of ``shares`` added up over the strings, and rounded up (1) or down (−1)."""
        changes = np.concatenate([shares, -shares], axis=1).take(self._order[:-1], axis=1)
        margins = _MARGIN * np.abs(shares).max(axis=1) * sides
        return np.asarray(changes.cumsum(axis=1) + margins[:, None])

    def may_peak(self) -> Mask:
        rises, falls = self.most + self.low * self.flattest, self.least + self.high * self.steepest
        return np.asarray(self.known & (rises > 0) & (falls < 0))

    def may_be_highest(self) -> Mask:
        """A concave piece lies above its chord and below its tangents, which bounds the power."""
        (v0, v1), (i0, i1), (s0, s1) = self._ends[VOLTAGE : SLOPE + 1]
        chord = np.clip((i1 - i0) / (v1 - v0), s1, s0)

        def best_on(current: Floats, slope: Floats, side: int) -> Floats:
            at_zero, tilt = self._sums(np.array([current - slope * v0, slope]), [side, side])
            voltage = np.clip(
                np.where(tilt < 0, -0.5 * at_zero / tilt, np.inf), self.low, self.high
            )
            return np.asarray(voltage * (at_zero + tilt * voltage))

        assured = np.zeros(self.scene.max() + 1)
        np.maximum.at(assured, self.scene[self.known], best_on(i0, chord, -1)[self.known])
        possible = np.minimum(best_on(i0, s0, 1), best_on(i1 - s1 * (v1 - v0), s1, 1))
        return np.asarray(self.may_peak() & (possible >= assured[self.scene]))

    def may_be_open(self) -> Mask:
        return np.asarray(self.known & (self.most > 0) & (self.least < 0))

    def pieces_on(self, chosen: Mask) -> Mask:
        """Which pieces overlap a ``chosen`` stretch."""
        start, stop = np.concatenate([[0], chosen.cumsum()])[self._places].reshape(2, -1)
        return np.asarray(stop > start)

    def smooth_spans(self, chosen: Mask) -> tuple[Indexes, Floats, Floats]:
        """Scene, low and high voltage of each run of ``chosen`` stretches that has no kink."""
        which = np.flatnonzero(chosen)
        scene, low, high = self.scene[which], self.low[which], self.high[which]
        apart = np.ones(which.size + 1, dtype=bool)
        kinked = np.diff(self._kinks_passed[which]) > 0
        apart[1:-1] = kinked | (low[1:] != high[:-1]) | (scene[1:] != scene[:-1])
        return scene[apart[:-1]], low[apart[:-1]], high[apart[1:]]


class Parallel:
    """Scenes of ``per_scene`` of the ``strings`` each."""

    def __init__(self, strings: Strings, per_scene: int) -> None:
        self.strings, self.per_scene = strings, per_scene
        highest = strings.v_oc.reshape(-1, per_scene).max(axis=1)
        #: No scene gives current above this voltage. It is zero for a dark one.
        self.ceiling: Floats = np.where(highest > _DARK, highest, 0.0)

    @cached_property
    def _arcs(self) -> Pieces:
        return self.strings.arcs(self.ceiling.repeat(self.per_scene) + _HEADROOM)

    @cached_property
    def _whole(self) -> Pieces:
        """A single scene's curve. Its last arc can run on for kilovolts, and is cut short."""

        def wanted(pieces: Pieces) -> Mask:
            start, stop = pieces.ends[VOLTAGE]
            return np.asarray((stop > 0) & (start < self.ceiling[0] + _HEADROOM))

        return self.strings.refine(self._arcs, wanted)

    def highest_power(self) -> Floats:
        """The power (W) of each scene's global peak."""

        def wanted(pieces: Pieces) -> Mask:
            stretches = _Stretches(pieces, self.per_scene)
            return stretches.pieces_on(stretches.may_be_highest())

        pieces = self.strings.refine(self._arcs, wanted)
        power = np.zeros(self.ceiling.size)
        if pieces.string.size:
            stretches = _Stretches(pieces, self.per_scene)
            scene, voltage, current = self._peaks(pieces, stretches)
            np.maximum.at(power, scene, voltage * current)
        return power

    def landmarks(self) -> tuple[float, float, Floats, Floats]:
        """Isc, Voc, and the voltage and current of every peak, for a single scene."""
        if not self.ceiling[0]:
            return 0.0, 0.0, np.empty(0), np.empty(0)
        # Unless strings can feed one another, the strongest sets the open-circuit voltage.
        feeding = self.strings.blocking_drop is None and self.per_scene > 1

        def wanted(pieces: Pieces) -> Mask:
            stretches = _Stretches(pieces, self.per_scene)
            chosen = stretches.may_peak() | (stretches.known & (stretches.low == 0))
            return stretches.pieces_on(chosen | stretches.may_be_open() if feeding else chosen)

        pieces = self.strings.refine(self._arcs, wanted)
        stretches, scene = _Stretches(pieces, self.per_scene), np.zeros(1, dtype=np.intp)
        v_oc = self.ceiling
        if feeding:
            _, low, high = stretches.smooth_spans(stretches.may_be_open())

            def current(voltage: Floats) -> tuple[Floats, Floats]:
                value, slope, _ = self._total(pieces, scene, voltage)
                return value, slope

            v_oc = falling_root(current, low[:1], high[-1:])
        i_sc = self._total(pieces, scene, np.zeros(1))[0]
        return float(i_sc[0]), float(v_oc[0]), *self._peaks(pieces, stretches)[1:]

    def string_currents(self, voltage: Floats) -> Floats:
        """Current (A) of each string of a single scene, with the axes (string, voltage)."""
        ranked, each = np.sort(voltage), np.arange(self.per_scene)[:, None]

        def wanted(pieces: Pieces) -> Mask:
            start, stop = ranked.searchsorted(pieces.ends[VOLTAGE])
            return np.asarray(stop > start)

        if ranked[-1] >= self.ceiling[0] + _HEADROOM:
            highest = np.full(each.size, ranked[-1] + _HEADROOM)
            pieces = self.strings.refine(self.strings.arcs(highest), wanted)
        elif self.strings.count.size > _FEW:
            pieces = self.strings.refine(self._arcs, wanted)
        else:
            pieces = self._whole
        blocks = np.array_split(voltage, 1 + voltage.size * each.size // BLOCK)
        return np.concatenate([pieces.at(each, block, "right")[0] for block in blocks], axis=1)

    def _peaks(self, pieces: Pieces, stretches: _Stretches) -> tuple[Indexes, Floats, Floats]:
        """Scene, voltage and current of every peak on the ``stretches``."""
        scene, low, high = stretches.smooth_spans(stretches.may_peak())

        def power_slope(
            voltage: Floats, side: Literal["left", "right"] = "right"
        ) -> tuple[Floats, Floats]:
            current, slope, bend = self._total(pieces, scene, voltage, side)
            return current + voltage * slope, 2 * slope + voltage * bend

        rise, fall = power_slope(low)[0], power_slope(high, "left")[0]
        turns = (rise > 0) & (fall <= 0) & (self.ceiling[scene] > 0)
        start = (low + (high - low) * rise / (rise - fall))[turns]
        scene, low, high = scene[turns], low[turns], np.nextafter(high[turns], 0)
        voltage = falling_root(power_slope, low, high, start, rtol=1e-10)
        return scene, voltage, self._total(pieces, scene, voltage)[0]

    def _total(
        self,
        pieces: Pieces,
        scene: Indexes,
        voltage: Floats,
        side: Literal["left", "right"] = "right",
    ) -> Floats:
        """The array's I, dI/dV and d²I/dV² in each ``scene`` at ``voltage``."""
        each, step = np.arange(self.per_scene)[:, None], 1 + 8 * BLOCK // self.per_scene
        total = np.empty((3, scene.size))
        for first in range(0, scene.size, step):
            block = slice(first, first + step)
            strings = scene[block] * self.per_scene + each
            total[:, block] = pieces.at(strings, voltage[block], side).sum(axis=1)
        return total
