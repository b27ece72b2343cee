"""What can be wrong with a curve although the fit succeeds. Curves are scaled to Isc ≈ 1."""

from collections.abc import Iterator

import numpy as np

from pvcore.values import Floats

_FEW_POINTS = 10
_FEW_ON_A_SIDE = 3
_LEAST_STEP = 0.01  # of Isc
_LARGEST_MISS = 0.02  # of Isc; an outdoor tracer's curves are met within a tenth of this


def thin_coverage(voltage: Floats, current: Floats) -> Iterator[str]:
    """A sentence if the sorted points are too few, in all or on one side of maximum power."""
    fresh = voltage[1:] > voltage[:-1]
    peak = (np.maximum(voltage, 0) * current).argmax()
    below, above = np.count_nonzero(fresh[:peak]), np.count_nonzero(fresh[peak:])
    if below + 1 + above < _FEW_POINTS:
        yield (
            f"{below + 1 + above} different voltages are too few points to trust five parameters "
            f"or their standard errors. Measure at least {_FEW_POINTS}, and better 30."
        )
    elif min(below, above) < _FEW_ON_A_SIDE:
        side, unknown = ("below", "Rsh") if below < above else ("above", "Rs, I0 and nNsVth")
        yield (
            f"Too few points ({min(below, above)}) lie {side} the voltage of maximum power to fix "
            f"{unknown}. Sweep from short circuit to open circuit."
        )


def steps(voltage: Floats, current: Floats, residuals: Floats, volts: float) -> Iterator[str]:
    """A sentence if the curve has a hollow, which no diode curve has, deeper than its noise.

    A hollow is measured from a string stretched over the points, and at right angles to it, so
    that noise in the voltage does not count where the curve is steep. ``volts`` is the scale.
    """
    if residuals.max() - residuals.min() < _LEAST_STEP:
        return  # the points are close to the fitted curve, which has no hollow
    corners = _upper_hull(voltage, current)
    v, i = voltage[corners], current[corners]
    span = np.clip(np.searchsorted(v, voltage) - 1, 0, v.size - 2)
    tilt = np.diff(v)[span] / np.hypot(np.diff(v), np.diff(i))[span]
    depth = (np.interp(voltage, v, i) - current) * tilt
    # Second differences leave the noise, √6 times larger, and their median ignores the steps.
    jitter = np.abs(np.diff(residuals, 2))[tilt[1:-1] >= 0.5 * tilt[1:-1].max()]
    noise = np.median(jitter) / (0.6745 * np.sqrt(6))
    highest_to_lowest = 2 * np.sqrt(2 * np.log(voltage.size)) * noise
    if depth.max() > _LEAST_STEP + highest_to_lowest:
        yield (
            f"The curve has a step near {voltage[depth.argmax()] * volts:.3g} V, which one diode "
            "cannot follow, so these parameters do not describe the cells. Look for shade, dirt, "
            "a damaged cell, a conducting bypass diode, or light that changed during the sweep."
        )


def poor_fit(residuals: Floats, settled: bool) -> Iterator[str]:
    """A sentence if the fit is far from the points, or the points do not pin it down."""
    miss = np.sqrt(residuals @ residuals / residuals.size)
    if miss > _LARGEST_MISS:
        yield (
            f"The best curve misses the points by {100 * miss:.2g} % of Isc (RMS). Check that "
            "they are one sweep in steady light, with no stray values."
        )
    elif not settled:
        yield "Very different parameters fit these points alike. Check that the sweep is whole."


def _upper_hull(voltage: Floats, current: Floats) -> list[int]:
    """The positions of the corners of the least concave curve above the sorted points."""
    v, i = voltage.tolist(), current.tolist()
    corners = [0]
    for new in (np.flatnonzero(np.diff(voltage)) + 1).tolist():
        while len(corners) > 1:
            a, b = corners[-2:]
            if (i[b] - i[a]) * (v[new] - v[a]) > (i[new] - i[a]) * (v[b] - v[a]):
                break
            corners.pop()
        corners.append(new)
    return corners
