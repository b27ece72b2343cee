"""The least-squares search for five parameters, on a curve scaled to Isc ≈ 1 and Voc ≈ 1.

In the circuit's own parameters the error has a long, bent valley, because I0 must move by
decades to make up for a small change in nNsVth. The unknowns here straighten it:

    I = Iph − exp(c + b·(Vd − 1)) + exp(c − b) − g·Vd,    Vd = V + I·Rs

with b = 1/nNsVth, g = 1/Rsh, and c the logarithm of the diode's current at Vd = 1. Their order
is Iph, c, Rs, g, b. No shunt is the ordinary point g = 0.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy  # its subpackages load on first use

from pvcore.values import Floats

#: From the unknowns and the points, the five derivatives of the residuals, then the residuals.
Objective = Callable[[Floats, Floats, Floats], Floats]

LOWEST = np.array([0.0, -100.0, 0.0, 0.0, 0.5])
HIGHEST = np.array([np.inf, 100.0, np.inf, np.inf, 500.0])  # I0 stays a normal float

_DIAGONAL = np.eye(5)
_MOST_STEPS = 500
_SETTLED = 1e-9  # the share of the sum of squares that a further step may still promise
_ROUNDING = 1e-30  # the square of a residual that is rounding alone

_TRIAL_B, _TRIAL_RS = (
    grid.ravel() for grid in np.meshgrid(np.geomspace(4, 48, 12), np.linspace(0, 0.7, 12) ** 2)
)
_TRIALS = np.column_stack([_TRIAL_B, _TRIAL_B * _TRIAL_RS])
_POINTS_FOR_START = 200


class Solution(NamedTuple):
    """The unknowns, the objective's rows there, and whether the search came to rest."""

    unknowns: Floats
    rows: Floats
    settled: bool


def solve(matrix: Floats, right: Floats) -> Floats:
    """``np.linalg.solve`` for a small positive definite matrix, faster; NaN if it is singular."""
    _, solution, singular = scipy.linalg.lapack.dposv(matrix, right)
    return np.full_like(right, np.nan) if singular else solution


def _rows(unknowns: Floats, v_diode: Floats, current: Floats) -> tuple[Floats, Floats]:
    """The equation's imbalance under its five derivatives, and the junction's conductance."""
    light, c, _, g, b = unknowns.tolist()
    saturation, excess = math.exp(c - b), v_diode - 1
    grown = np.exp(b * excess + c)
    conductance = b * grown + g
    rows = np.empty((6, current.size))
    rows[0] = 1
    rows[1] = saturation - grown
    rows[2] = -conductance * current
    rows[3] = -v_diode
    rows[4] = -saturation - grown * excess
    rows[5] = light + rows[1] - g * v_diode - current
    return rows, conductance


def implicit_residual(unknowns: Floats, voltage: Floats, current: Floats) -> Floats:
    """The equation's right side, with the measured current put into it, less that current."""
    return _rows(unknowns, voltage + unknowns[2] * current, current)[0]


def current_error(unknowns: Floats, voltage: Floats, current: Floats) -> Floats:
    """The current that solves the equation, less the measured one."""
    light, c, series, g, b = unknowns.tolist()
    # Wright's ω gives the solution in one call. On a few dozen points the time goes on calls,
    # and SingleDiode.current, which is built for millions, makes ten times as many.
    divider, total = 1 + series * g, light + math.exp(c - b)
    exponent = voltage * (b / divider) + (c + b * (series * total / divider - 1))
    drop = scipy.special.wrightomega(exponent + np.log(series * b / divider))
    solved = (total - g * voltage - np.exp(exponent - drop)) / divider
    rows, conductance = _rows(unknowns, voltage + series * solved, solved)
    rows /= 1 + series * conductance  # implicit differentiation
    rows[5] = solved - current
    return rows


def start(voltage: Floats, current: Floats) -> Floats:
    """The best of a grid of b and Rs, for each of which the other three unknowns are linear.

    A straight line is taken out of the current and of each trial exponential. The trial whose
    remainder is most nearly parallel to the current's wins.
    """
    stride = 1 + voltage.size // _POINTS_FOR_START
    v, i = voltage[::stride], current[::stride]
    mean = v.sum() / v.size
    centred = v - mean
    line = np.array([np.full(v.size, 1 / v.size), centred / (centred @ centred)])
    shapes = np.exp(np.minimum(_TRIALS @ np.array([v - 1, i]), 100))
    lines, own_line = shapes @ line.T, line @ i
    bends = shapes - lines @ np.array([np.ones(v.size), centred])
    along, length = bends @ i, np.einsum("ij,ij->i", bends, bends) + 1e-300
    best = (along / np.sqrt(length)).argmin()
    size = max(-along[best] / length[best], 1e-12)
    level, slope = own_line + size * lines[best]
    # The line is against V and the shunt against Vd, which divides every term by 1 + Rs·g.
    series = _TRIAL_RS[best]
    divider = 1 / np.clip(1 + series * slope, 0.1, 1)
    light = (level - slope * mean) * divider
    guess = [light, math.log(size * divider), series, -slope * divider, _TRIAL_B[best]]
    return np.array(guess).clip(LOWEST, HIGHEST)


def minimise(objective: Objective, unknowns: Floats, voltage: Floats, current: Floats) -> Solution:
    """Levenberg-Marquardt within the bounds, from ``unknowns``.

    SciPy's bounded solvers only approach a bound, so they cannot return "no shunt", and their
    own bookkeeping takes longer than this whole search.
    """
    rows = objective(unknowns, voltage, current)
    products, damping = rows @ rows.T, 1e-9
    for _ in range(_MOST_STEPS):
        trial = _bounded_step(unknowns, products, damping)
        step = np.append(trial - unknowns, 1.0)
        squares = products[5, 5]
        promised = squares - step @ products @ step
        if not promised > _SETTLED * squares + _ROUNDING * voltage.size:
            return Solution(unknowns, rows, bool(np.isfinite(promised)))
        trial_rows = objective(trial, voltage, current)
        trial_products = trial_rows @ trial_rows.T
        kept = (squares - trial_products[5, 5]) / promised
        if kept > 0:
            unknowns, rows, products = trial, trial_rows, trial_products
        damping = max(damping / 10, 1e-14) if kept > 0.25 else max(damping * 10, 1e-6)
    return Solution(unknowns, rows, False)


def _bounded_step(unknowns: Floats, products: Floats, damping: float) -> Floats:
    """Where the damped linear model leads. An unknown that meets its bound stays there, and
    the others go on."""
    curvature = products[:5, :5] * (1 + damping * _DIAGONAL)
    trial: Floats = unknowns - solve(curvature, products[5, :5])
    if ((trial >= LOWEST) & (trial <= HIGHEST)).all():
        return trial
    here, slope = unknowns, products[5, :5]
    held = ((here == LOWEST) & (slope > 0)) | ((here == HIGHEST) & (slope < 0))
    while True:
        free = ~held
        gradient = (slope + curvature @ (here - unknowns)) * free
        step = -solve(np.where(free & free[:, None], curvature, _DIAGONAL), gradient)
        bound = np.where(step < 0, LOWEST, HIGHEST)
        room = np.where(step == 0, np.inf, (bound - here) / step)
        first = room.argmin()
        if not room[first] < 1:
            return np.asarray(here + step).clip(LOWEST, HIGHEST)
        here = here + room[first] * step
        here[first], held[first] = bound[first], True
