"""The five parameters of a measured curve."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from pvcore.diode import PARAMETERS, SingleDiode
from pvcore.errors import InputError, check_name, warn
from pvcore.measured import doubts, search
from pvcore.measured.curve import Curve, tidy
from pvcore.values import Floats, Values

#: What a fit can minimise.
OBJECTIVES: dict[str, search.Objective] = {
    "current": search.current_error,
    "implicit": search.implicit_residual,
}


@dataclass(frozen=True, eq=False)
class CurveFit:
    """What :func:`fit_curve` returns.

    Attributes
    ----------
    diode
        The circuit, at the irradiance and temperature of the measurement.
    rmse
        The root mean square of ``residuals``, in A.
    standard_errors
        One for each of the five parameters, by name and in its unit. They allow for noise whose
        size varies along the curve, but cannot show a slow drift or a bias of the instrument.
    objective
        What was minimised.
    curve
        The points, in order of voltage and with the current positive at short circuit.
    residuals
        The objective at each of those points, model less measurement, in A.
    warnings
        Sentences on whatever makes the parameters doubtful.
    """

    diode: SingleDiode
    rmse: float
    standard_errors: Mapping[str, float]
    objective: str
    curve: Curve = field(repr=False)
    residuals: Floats = field(repr=False)
    warnings: tuple[str, ...] = ()


def fit_curve(voltage: Values, current: Values, *, objective: str = "current") -> CurveFit:
    """Fit the single-diode equation to one measured curve, by least squares.

    It needs no starting values. Neither resistance comes out negative: where the points ask for
    that, Rs is zero or Rsh is infinite.

    Parameters
    ----------
    voltage, current
        The points, in V and A, in any order and with either sign of current. They may repeat,
        and reach into reverse bias and beyond open circuit. The fit does not depend on scale,
        so a current in mA gives currents in mA and resistances in kΩ.
    objective
        ``"current"`` minimises the error of the current that solves the equation at each
        voltage. ``"implicit"`` minimises the equation's residual with the measured current on
        both sides, as many papers do. Their RMSEs cannot be compared.

    Warns
    -----
    PVCoreWarning
        If the curve has steps or too few points for five parameters, or the fit is poor.
    """
    check_name("objective", objective, OBJECTIVES)
    curve = tidy(voltage, current)
    distinct = 1 + np.count_nonzero(curve.voltage[1:] > curve.voltage[:-1])
    if distinct < len(PARAMETERS):
        raise InputError(
            f"Five parameters need points at five or more different voltages, not {distinct}."
        )
    lit = (curve.voltage > 0) & (curve.current > 0)
    volts, amps = float(curve.voltage[lit][-1]), float(curve.current[lit].max())
    with np.errstate(all="ignore"):
        v, i = curve.voltage / volts, curve.current / amps
        solution = search.minimise(OBJECTIVES[objective], search.start(v, i), v, i)
        values, errors = _in_circuit_terms(solution.unknowns, _influences(solution.rows))
        residuals = solution.rows[5]
        rmse = amps * math.sqrt(residuals @ residuals / residuals.size)
    if not math.isfinite(rmse):
        raise InputError("No diode curve comes near these points. Are they voltages and currents?")
    sentences = (*doubts.thin_coverage(v, i), *doubts.steps(v, i, residuals, volts))
    sentences = sentences or tuple(doubts.poor_fit(residuals, solution.settled))
    warn(sentences)
    units = np.array([amps, amps, volts / amps, volts / amps, volts])
    return CurveFit(
        SingleDiode(*(values * units).tolist()),
        rmse,
        dict(zip(PARAMETERS, (errors * units).tolist(), strict=True)),
        objective,
        curve,
        amps * residuals,
        sentences,
    )


def _influences(rows: Floats) -> Floats:
    """How far each point's noise moves each unknown; NaN where the points cannot tell.

    A tracer's noise is not the same along the curve, so each point's own residual stands for
    its noise, enlarged by the share that the fit absorbed (the HC2 sandwich estimator).
    """
    jacobian, residuals = rows[:5], rows[5]
    if residuals.size == len(PARAMETERS):
        return np.full_like(jacobian, np.nan)
    sensitivity = search.solve(jacobian @ jacobian.T, jacobian)
    leverage = (sensitivity * jacobian).sum(axis=0)
    influences: Floats = sensitivity * (residuals / np.sqrt(np.maximum(1 - leverage, 1e-12)))
    return influences


def _in_circuit_terms(unknowns: Floats, influences: Floats) -> tuple[Floats, Floats]:
    """The five parameters and their standard errors, to first order, from the search's own."""
    light, c, series, g, b = unknowns
    saturation = math.exp(c - b)
    influences[1] -= influences[4]  # ln I0 = c − b
    spread = np.sqrt(np.einsum("ij,ij->i", influences, influences))
    slopes = np.array([1, saturation, 1, 1 / g**2, 1 / b**2])
    return np.array([light, saturation, series, 1 / g, 1 / b]), spread * slopes
