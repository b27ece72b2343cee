"""De Soto, Klein and Beckman (2006): the Voc coefficient as the fifth condition."""

from typing import Any

import numpy as np

from pvcore import family
from pvcore.constants import SI, STC_IRRADIANCE, STC_TEMPERATURE, Constants
from pvcore.datasheet import Datasheet
from pvcore.diode import SingleDiode
from pvcore.errors import ExtractionError
from pvcore.laws import BandGap, BandGapLaw
from pvcore.model import Model
from pvcore.roots import falling_root, with_slope
from pvcore.values import Values, check_range


def band_gap(kelvin: Values) -> Values:
    """Silicon's band gap in eV, linear in temperature."""
    return 1.121 * (1 - 0.0002677 * (kelvin - SI.kelvin()))


def estimate(sheet: Any, gap: float = band_gap(0.0), constants: Constants = SI) -> Values:
    """nNsVth (V) of the ideal diode that has this Voc coefficient, for a datasheet or columns.

    Differentiating Voc = a·ln(Iph/I0) gives Voc − βT = a·(3 + Eg/kT − αT/Isc). ``gap`` is Eg in eV,
    extrapolated to 0 K.
    """
    kelvin = constants.kelvin()
    growth = 3 + gap / constants.thermal_voltage() - sheet.alpha_sc * kelvin / sheet.i_sc
    return (sheet.v_oc - sheet.beta_voc * kelvin) / growth


def meet_voc_coefficient(
    sheet: Datasheet, gap: BandGap, delta_t: float, constants: Constants
) -> SingleDiode:
    """The member of the family whose Voc is the datasheet's ``delta_t`` kelvin above STC."""
    check_range("delta_t", delta_t, 0.001, 75)  # over a smaller step, rounding decides the slope
    warm = np.asarray(STC_IRRADIANCE), np.asarray(STC_TEMPERATURE + delta_t)

    def excess(a: Values) -> Values:
        """The model's Voc coefficient less the datasheet's, in V/K."""
        law = BandGapLaw(family.member(sheet, a).diode(), sheet.alpha_sc, gap, constants)
        return (law(*warm).voltage(0.0) - sheet.v_oc) / delta_t - sheet.beta_voc

    low, high = family.start(sheet), family.end(sheet)
    if high <= low:
        raise ExtractionError(family.too_square(sheet))
    # The coefficient steepens along the family, and at its start Voc rises with temperature.
    if excess(high) > 0:
        raise ExtractionError(
            f"No physical curve through the STC points has a Voc coefficient of "
            f"{1000 * sheet.beta_voc:.4g} mV/K under this band-gap law. The steepest has "
            f"{1000 * (excess(high) + sheet.beta_voc):.4g} mV/K, at ideality "
            f"{high / sheet.thermal_voltage():.3g}; beyond it a resistance is negative. "
            "Use the default method."
        )
    a = falling_root(with_slope(excess), low, high, estimate(sheet), rtol=1e-10)
    return family.member(sheet, a).diode()


def extract(sheet: Datasheet, *, delta_t: float = 2.0, constants: Constants = SI) -> Model:
    """Meet the three STC points, the peak's zero slope, and Voc at ``delta_t`` K above STC.

    The default of 2 K is pvlib's, so that the two agree wherever pvlib converges.
    """
    stc = meet_voc_coefficient(sheet, band_gap, delta_t, constants)
    return Model(sheet, "desoto", BandGapLaw(stc, sheet.alpha_sc, band_gap, constants))
