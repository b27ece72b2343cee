"""The "Rs model" of Walker (2001), in the form that gives Table 2 of Jha and Triar (2017).

Equation numbers are Jha and Triar's. There is no shunt. The curve passes through the datasheet's
maximum power point, but nothing puts its peak there.
"""

import dataclasses

from pvcore.constants import SI, Constants
from pvcore.datasheet import Datasheet
from pvcore.errors import ExtractionError
from pvcore.laws import OpenCircuitLaw
from pvcore.methods import desoto
from pvcore.methods.ideality import with_ideality
from pvcore.methods.jha2017_flowcharts import Ratings, series_for, without_resistances
from pvcore.model import Model

BAND_GAP = 1.8e-19  # J, which is 1.12 eV


def ideality_from_voc_coefficient(sheet: Datasheet, constants: Constants = SI) -> float:
    """The ideality at which I0 ∝ T³·exp(−Eg/kT) gives the datasheet's Voc coefficient."""
    a = desoto.estimate(sheet, BAND_GAP / constants.charge, constants)
    return float(a / sheet.thermal_voltage(constants))


def extract(sheet: Datasheet, *, ideality: float | None = None, constants: Constants = SI) -> Model:
    """Take Iph = Isc and I0 from Voc, and Rs from the maximum power point (Eq. 17).

    ``ideality`` is by default that of the Voc coefficient, or less if the datasheet rules that
    out. I0 follows the datasheet's Voc and Isc with temperature.
    """

    def attempt(ideality: float) -> Model:
        bare = without_resistances(sheet, ideality * sheet.thermal_voltage(constants))
        series = series_for(Ratings.of(sheet)._replace(p_mp=sheet.p_mp), bare)
        if series < 0:
            raise ExtractionError("Even with Rs = 0 the curve passes below (Vmp, Imp).")
        stc = dataclasses.replace(bare, resistance_series=series)
        return Model(sheet, "walker", OpenCircuitLaw(stc, sheet, constants))

    usual = ideality_from_voc_coefficient(sheet, constants)
    return with_ideality(sheet, ideality, usual, attempt)
