"""Laws that move the parameters with irradiance and temperature, shared by several methods."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pvcore.constants import SI, STC_IRRADIANCE, STC_TEMPERATURE, Constants
from pvcore.datasheet import Datasheet
from pvcore.diode import Circuit, SingleDiode
from pvcore.values import Floats, Values

#: The band gap in eV at a temperature in K.
BandGap = Callable[[Values], Values]


def saturation_growth(temp_cell: Values, band_gap: BandGap, constants: Constants = SI) -> Values:
    """I0 at ``temp_cell`` (°C) over I0 at STC, for I0 ∝ T³·exp(−Eg/kT)."""
    cell, reference = constants.kelvin(temp_cell), constants.kelvin()
    exponent = band_gap(reference) / reference - band_gap(cell) / cell
    return (cell / reference) ** 3 * np.exp(exponent * constants.charge / constants.boltzmann)


@dataclass(frozen=True)
class BandGapLaw:
    """De Soto's laws: I0 follows the band gap, and the shunt opens as the light fades.

    Iph is linear in temperature (``alpha_sc``, A/K) and in proportion to irradiance, nNsVth is in
    proportion to absolute temperature, and Rs is fixed. Ma et al. (2014), Eqs. 17, 18, 20 and 21.
    """

    stc: Circuit
    alpha_sc: Values
    band_gap: BandGap
    constants: Constants = SI

    def __call__(self, irradiance: Floats, temp_cell: Floats, /) -> SingleDiode:
        stc, constants, suns = self.stc, self.constants, irradiance / STC_IRRADIANCE
        return SingleDiode(
            (stc.photocurrent + self.alpha_sc * (temp_cell - STC_TEMPERATURE)) * suns,
            stc.saturation_current * saturation_growth(temp_cell, self.band_gap, constants),
            stc.resistance_series,
            stc.resistance_shunt / suns,
            stc.nNsVth * constants.kelvin(temp_cell) / constants.kelvin(),
        )


@dataclass(frozen=True)
class OpenCircuitLaw:
    """Villalva's laws: I0 follows the datasheet's Voc and Isc, and both resistances are fixed.

    I0 ∝ (Isc + α·ΔT)/(exp((Voc + β·ΔT)/a) − 1), with a in proportion to absolute temperature.
    Methods that take I0 from this expression at STC get the expression itself. A second diode
    moves with the first.
    """

    stc: Circuit
    sheet: Datasheet
    constants: Constants = SI

    def __call__(self, irradiance: Floats, temp_cell: Floats, /) -> Circuit:
        stc, sheet, rise = self.stc, self.sheet, temp_cell - STC_TEMPERATURE
        warmth = self.constants.kelvin(temp_cell) / self.constants.kelvin()
        growth = (
            (1 + sheet.alpha_sc * rise / sheet.i_sc)
            * np.expm1(sheet.v_oc / stc.nNsVth)
            / np.expm1((sheet.v_oc + sheet.beta_voc * rise) / (stc.nNsVth * warmth))
        )
        moved = stc.parameters()
        suns = irradiance / STC_IRRADIANCE
        moved["photocurrent"] = (stc.photocurrent + sheet.alpha_sc * rise) * suns
        for name in moved:
            if name.startswith("saturation_current"):
                moved[name] = moved[name] * growth
            elif name.startswith("nNsVth"):
                moved[name] = moved[name] * warmth
        return type(stc)(**moved)
