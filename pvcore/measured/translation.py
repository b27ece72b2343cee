"""Moving a measured curve to another irradiance and temperature: IEC 60891, procedure 1."""

import numpy as np

from pvcore.constants import STC_IRRADIANCE, STC_TEMPERATURE
from pvcore.errors import InputError
from pvcore.measured.curve import Curve, tidy
from pvcore.model import checked_conditions
from pvcore.values import Values, check_number, check_positive, check_range

_FLAT_PART = 0.3  # of the highest voltage that gives power


def translate_curve(
    voltage: Values,
    current: Values,
    *,
    irradiance: float,
    temp_cell: float,
    alpha_sc: float,
    beta_voc: float,
    resistance_series: float,
    kappa: float = 0.0,
    to_irradiance: float = STC_IRRADIANCE,
    to_temp_cell: float = STC_TEMPERATURE,
) -> Curve:
    """The points of a curve as they would be at another condition, by default STC.

    .. math::

        I_2 = I_1 + I_{sc} (G_2/G_1 - 1) + \\alpha (T_2 - T_1)

        V_2 = V_1 - R_s (I_2 - I_1) - \\kappa I_2 (T_2 - T_1) + \\beta (T_2 - T_1)

    This is procedure 1 of IEC 60891:2009. A curve moved to brighter light ends before open
    circuit; :func:`fit_curve` continues it.

    Parameters
    ----------
    voltage, current
        The points, in V and A. They come back in order of voltage.
    irradiance, temp_cell
        The condition of the measurement, in W/m² and °C.
    alpha_sc, beta_voc
        Temperature coefficients of Isc (A/K) and Voc (V/K).
    resistance_series
        Rs in Ω.
    kappa
        The curve correction factor in Ω/K.
    """
    for name, value in dict(locals()).items():
        if name not in Curve._fields:
            check_number(name, value)
    check_positive("irradiance", irradiance)  # a dark curve has no Isc to scale
    check_range("resistance_series", resistance_series, 0)
    checked_conditions(irradiance, temp_cell)
    checked_conditions(to_irradiance, to_temp_cell, prefix="to_")
    curve = tidy(voltage, current)
    rise = to_temp_cell - temp_cell
    gain = short_circuit_current(curve) * (to_irradiance / irradiance - 1) + alpha_sc * rise
    moved = curve.current + gain
    return Curve(
        curve.voltage - resistance_series * gain + (beta_voc - kappa * moved) * rise, moved
    )


def short_circuit_current(curve: Curve) -> float:
    """Isc in A, from a straight line through the flat part of a tidy curve."""
    flat = np.abs(curve.voltage) <= _FLAT_PART * curve.voltage[curve.current > 0][-1]
    if not flat.any():
        raise InputError("This curve has no point near short circuit, so its Isc is unknown.")
    v, i = curve.voltage[flat], curve.current[flat]
    # Points bunched far from zero would give a wild slope.
    slope = np.polyfit(v, i, 1)[0] if np.ptp(v) > np.abs(v).min() else 0.0
    return float(i.mean() - slope * v.mean())
